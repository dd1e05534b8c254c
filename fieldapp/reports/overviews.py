"""The daily report, and the weekly and season summaries."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from itertools import groupby

from fieldapp.core import review
from fieldapp.core.project_file import ProjectFile
from fieldapp.daily import sign_offs, todo, verification
from fieldapp.forms.catalog import shared
from fieldapp.forms.form import Field, Row, text_columns
from fieldapp.forms.match import Between, in_season, season_through
from fieldapp.forms.values.dates import add_days, long_date, season_of, stat_week
from fieldapp.reports import data_checks, form_printouts
from fieldapp.reports.context import PrintContext
from fieldapp.reports.layouts import overview_paper, shared_pages
from fieldapp.reports.layouts.document import DocumentPart
from fieldapp.reports.layouts.overview_paper import Overview, OverviewSection
from fieldapp.summaries import day_totals, goals, season_charts
from fieldapp.summaries.build import summary_listing
from fieldapp.summaries.catalog import SUMMARIES

_GOALS = text_columns(label="Goal", figure="So far", comments="Status")
_BY_CODE = (
    "tag_code", "species", "stage", "first_date", "last_date", "released", "valid_tagged",
    "retention", "pending",
)  # fmt: skip


def _totals(
    project: ProjectFile, title: str, rows: Sequence[Row], *lead: Field, nothing: str = ""
) -> OverviewSection:
    listing = day_totals.display_listing(project, rows, *lead)
    text = [nothing] if nothing and not rows else []
    if any("hours" in row and row["cpue"] is None for row in rows):
        text.append(
            "CPUE is left blank where fishing has not stopped, or a day's hours are missing."
        )
    return OverviewSection(title, listing.columns, listing.rows, text)


def _goals(project: ProjectFile, day: str) -> OverviewSection:
    rows = [
        {"label": each.label, "figure": each.figure}
        | {"comments": ". ".join(filter(None, (each.remark, each.advice)))}
        for each in goals.progress_as_of(project, day)
    ]
    return OverviewSection(f"The season through {long_date(day)}", _GOALS, rows)


def _verified(project: ProjectFile, year: int, days: Between | str) -> str:
    sheets = verification.sheets(project, year, {"date": days})
    return f"{sum(s['once'] for s in sheets):,} of {sum(s['records'] for s in sheets):,}"


def daily(context: PrintContext) -> list[DocumentPart]:
    project, day = context.project, str(context.day)
    signed, found = sign_offs.for_day(project, day), review.findings_on(project, day)
    earlier = day_totals.finished_on(project, day)
    facts = [
        ("Date", long_date(day, weekday=True)),
        ("Stat week", str(stat_week(day))),
        ("Signed off", signed.describe() if signed else "Not closed"),
        ("Checked against the paper", _verified(project, context.year, day)),
    ]
    sections = [
        OverviewSection("Note", text=[signed.note] if signed and signed.note else []),
        _totals(
            project,
            "Totals for the day",
            day_totals.for_day(project, day),
            nothing="This day's fish count on the day their fishing period began, as below."
            if any("periods" in row for row in earlier)
            else "No fish have been entered.",
        ),
        _totals(project, "Begun on earlier days", earlier, shared.DATE),
        _goals(project, day),
        OverviewSection(
            "Still to do", text=[f"{each.words}." for each in todo.entry_todos(project, day)]
        ),
        data_checks.problem_section(project, "Open problems for this day", found),
        data_checks.accepted_section(project, day),
    ]
    sheets = [
        form_printouts.form_part(context, form.name)
        for form in project.form_pages()
        if form.is_dated
    ]
    cover = overview_paper.overview_part(context.paper, Overview("Daily report", facts, sections))
    return shared_pages.share_pages(context.paper, cover, sheets)


def _facts(project: ProjectFile, year: int, days: Between) -> list[tuple[str, str]]:
    worked = todo.days_with_records(project, days)
    closed = sum(sign_offs.is_closed(project, day) for day in worked)
    span = " to ".join(map(long_date, dict.fromkeys(worked[:1] + worked[-1:])))
    return [
        ("Records from", span or "None"),
        ("Days with records", f"{len(worked):,}"),
        ("Days closed", f"{closed:,}"),
        ("Checked against the paper", _verified(project, year, days)),
    ]


def weekly(context: PrintContext) -> list[DocumentPart]:
    project, day = context.project, str(context.day)
    sunday = add_days(day, -(date.fromisoformat(day).isoweekday() % 7))
    first, last = (
        max(sunday, f"{context.year}-01-01"),
        min(add_days(sunday, 6), f"{context.year}-12-31"),
    )
    span = Between(first, f"{last}~")
    # A week in progress is compared with the plan as of its latest day.
    last = (todo.days_with_records(project, span) or [last])[-1]
    season = day_totals.for_days(project, season_through(last), context.progress)
    week = [row for row in season if row["date"] >= first]
    sections = [
        _totals(
            project,
            "Totals for the week",
            day_totals.sum_days(week),
            nothing="No fish have been entered.",
        ),
        _goals(project, last),
        OverviewSection(
            "", charts=season_charts.charts_through(project, last, context.progress, season)
        ),
        _totals(project, "Day by day", week, shared.DATE),
    ]
    overview = Overview("Weekly summary", _facts(project, context.year, span), sections)
    return [overview_paper.overview_part(context.paper, overview)]


def _summary(context: PrintContext, name: str, names: Sequence[str] = ()) -> OverviewSection:
    def is_in_period(row: Row) -> bool:
        return not context.day or (row.get("date") or "") <= context.day

    listing = summary_listing(
        context.project, SUMMARIES[name], context.year, context.progress, is_in_period
    )
    columns = [column for column in listing.columns_in_use() if not names or column.name in names]
    return OverviewSection(listing.title, columns, listing.rows)


def season(context: PrintContext) -> list[DocumentPart]:
    project = context.project
    span = season_through(context.day) if context.day else in_season(context.year)
    last = context.day or (todo.days_with_records(project, span) or [f"{context.year}-01-01"])[-1]
    days = day_totals.for_days(project, span, context.progress)
    weeks = [
        total | {"stat_week": week}
        for week, own in groupby(days, lambda row: stat_week(row["date"]))
        for total in day_totals.sum_days(list(own))
    ]
    sections = [
        _totals(
            project,
            "Totals for the season",
            day_totals.sum_days(days),
            nothing="No fish have been entered.",
        ),
        replace(_goals(project, last), title="Goals"),
        OverviewSection(
            "", charts=season_charts.charts_through(project, last, context.progress, days)
        ),
        _summary(context, "cwt_summary", _BY_CODE),
        _summary(context, "survey_peaks"),
        _totals(project, "Week by week", weeks, shared.STAT_WEEK),
    ]
    overview = Overview("Season summary", _facts(project, season_of(last), span), sections)
    return [overview_paper.overview_part(context.paper, overview)]
