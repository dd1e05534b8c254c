"""Gathering what each printout needs."""

from pathlib import Path

from fieldapp.analysis.summaries import SUMMARIES
from fieldapp.core import review, sheets, tables
from fieldapp.core.book import Book, Progress, no_progress
from fieldapp.errors import FieldappError, quoted, suggest
from fieldapp.files import write_whole
from fieldapp.forms.catalog import CATCH_OF, FISH_FORMS
from fieldapp.forms.form import Form, Row
from fieldapp.forms.match import Where
from fieldapp.forms.sheet import CONDITIONS, OWN, YESTERDAY
from fieldapp.forms.values.dates import long_date, season_of
from fieldapp.reports import catch_paper, code_summary, document, list_paper, sheet_paper


def render(
    book: Book,
    report: str,
    day: str | None = None,
    year: int | None = None,
    progress: Progress = no_progress,
) -> bytes:
    """A form or summary as a PDF: one day, or else one season, by default the latest with data."""
    if report not in book.forms and report not in SUMMARIES:
        known = [*book.forms, *SUMMARIES]
        raise FieldappError(f"There is no printout {quoted(report)}. {suggest(report, known)}")
    forms = SUMMARIES[report].forms if report in SUMMARIES else (report,)
    dated = [name for name in forms if book.form(name).is_dated]
    latest = day or (None if year else book.latest_day(dated, {}))
    year = season_of(latest) if latest else year or book.protocol.year
    period = long_date(day, weekday=True) if day else f"Season {year}"
    paper = document.Paper(book.protocol, period if dated else "All years", lambda: progress(0, 0))
    if report == "fish":
        return _asl_sheets(book, paper, day, year)
    if report in SUMMARIES:
        return _summary(book, paper, report, day, year)
    form = book.form(CATCH_OF.get(report, report))
    where = {"date": day} if day and form.is_dated else review.season_filter(form, year)
    if form.layouts:
        return sheet_paper.render(paper, book.forms, form, _sheets(book, form, where, day))
    if form.effort:
        fish = tables.day_rows(book, form, day) if day else tables.form_rows(book, form, where)
        effort = book.form(form.effort)
        return catch_paper.render(paper, form, effort, fish, tables.form_rows(book, effort, where))
    return list_paper.render_form(paper, form, tables.form_rows(book, form, where))


def _asl_sheets(book: Book, paper: document.Paper, day: str | None, year: int) -> bytes:
    """A fish is entered once, so the sheets take the sampled ones from every form."""
    asl = book.form("asl")
    where = {"date": day} if day else review.season_filter(asl, year)
    rows = [
        dict.fromkeys(asl.columns) | {"gear": book.form(name).title.lower()} | row
        for name in FISH_FORMS
        for row in tables.form_rows(book, book.form(name), where)
        if any(row[each] for each in ("sex", "length_mm", "card"))
        and row.get("untagged_reason") != "REC"
    ]
    rows.sort(key=lambda row: (row["date"], row["card"] or "~", row["card_position"] or 0))
    return list_paper.render_form(paper, asl, rows)


def _summary(book: Book, paper: document.Paper, name: str, day: str | None, year: int) -> bytes:
    if name == "cwt_summary":
        # A code's totals run over every season in which it was used.
        log = book.form("cwt_log")
        in_period = {"date": day} if day else review.season_filter(log, year)
        codes = book.records.distinct(log.name, "tag_code", in_period)
        listing = tables.summary_listing(book, SUMMARIES[name])
        rows = [row for row in listing.rows if row["tag_code"] in codes]
        batches = tables.form_rows(book, log, {"tag_code": tuple(codes)})
        return code_summary.render(paper, listing.columns, rows, log, batches)
    listing = tables.summary_listing(book, SUMMARIES[name], year)
    rows = [row for row in listing.rows if day is None or row.get("date", day) == day]
    return list_paper.render_table(paper, listing.title, listing.columns_in_use(), rows)


def _sheets(book: Book, form: Form, where: Where, day: str | None) -> list[sheet_paper.Sheet]:
    own: list[Row | None] = [*book.records.find(form.name, where)]
    layout = sheets.layout_of(book, form)
    # On the Sport Fish sheet a morning's results stand on that day's paper, tagging or none.
    shows_yesterday = any(section.source == YESTERDAY for section in layout.sections)
    if not own and day and shows_yesterday and sheets.yesterdays_batch(book, day, None):
        own = [None]
    found = []
    context = book.context(form)
    for row in own:
        date = row["date"] if row else str(day)
        before = sheets.yesterdays_batch(book, date, row)
        site = (row or before or {}).get("site")
        sources = {
            OWN: sheets.worked_out(book, form, row or form.calculate({"date": date, "site": site})),
            YESTERDAY: before and sheets.worked_out(book, form, before),
            CONDITIONS: sheets.days_conditions(book, date, site),
        }
        problems = (
            [f.problem.message for f in review.findings_of(book, row, context)] if row else []
        )
        found.append(sheet_paper.Sheet(layout, sources, problems))
    return found


def print_to(
    book: Book, report: str, path: Path, day: str | None = None, year: int | None = None
) -> None:
    write_whole(path, render(book, report, day, year))
