"""Checking stored records against the paper that they were typed from."""

import random
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from fieldapp.core import editing, entry_page
from fieldapp.core.cwt_sheet import layout_of
from fieldapp.core.project_file import ProjectFile
from fieldapp.core.review import season_filter
from fieldapp.db.log import Batch
from fieldapp.errors import FieldappError
from fieldapp.forms import parsing
from fieldapp.forms.catalog import shared
from fieldapp.forms.form import Field, Form, Row
from fieldapp.forms.match import Where
from fieldapp.forms.values.base import Identifier, Text, number_key
from fieldapp.forms.values.dates import long_date, season_of
from fieldapp.forms.values.numbers import Count, Integer
from fieldapp.summaries import tables
from fieldapp.summaries.tables import Listing

RETYPED, READ_ALOUD = "retyped", "read aloud"
_CORRECTED = "Corrected against the paper"
# These find the row on the paper, so they are shown and not retyped.
_FINDS_ROW = ("date", "site", "fish_no")
# Not on most paper sheets, since the page fills them in.
_NOT_WRITTEN = ("time", "position", "scale_no", "shift", "sampler", "crew", "checks", "comments")
SHEET_COLUMNS = (
    shared.DATE,
    Field("title", "Form", Text()),
    shared.SITE,
    Field("records", "Records", Count()),
    Field("once", "Checked once", Count()),
    Field("twice", "Checked twice", Count()),
    Field("state", "Status", Text()),
)


def checks_required(project: ProjectFile) -> int:
    return int(project.protocol.limits["times_verified"])


def sheets(project: ProjectFile, year: int, where: Where | None = None) -> list[Row]:
    """A row for each form, day and site, the latest first. `due` records lack a check."""
    found: dict[tuple[str, str | None, str | None], Counter[int]] = {}
    for form in project.forms_in_use():
        if form.is_dated or where is None:
            among = season_filter(form, year) if where is None else where
            for day, site, times, count in project.store.verified.by_day(
                project.records, form.name, among
            ):
                found.setdefault((form.name, day, site), Counter())[times] = count
    asked, rows = max(1, checks_required(project)), []
    for (name, day, site), counts in found.items():
        once, twice, enough = (
            sum(count for times, count in counts.items() if times >= least)
            for least in (1, 2, asked)
        )
        due = counts.total() - enough
        state = (
            f"{due:,} to check{' again' if once == counts.total() else ''}" if due else "Verified"
        )
        rows.append(
            {"form": name, "title": project.form(name).title, "date": day, "site": site}
            | {"records": counts.total(), "once": once, "twice": twice, "due": due, "state": state}
        )
    return sorted(rows, key=lambda row: row["date"] or "", reverse=True)


@dataclass(frozen=True)
class PaperRow:
    """A record, and its position on its paper sheet."""

    form: str
    record: str
    number: int
    total: int


def rows_to_verify(
    project: ProjectFile, chosen: Sequence[Row], sample: int | None = None, every: bool = False
) -> list[PaperRow]:
    """The records of some `sheets` that have been checked least often, or a sample of those."""
    lines = []
    for sheet in sorted(chosen, key=lambda sheet: sheet["date"] or ""):
        form = project.form(sheet["form"])
        where: Row = {name: sheet[name] for name in ("date", "site") if name in form.entered}
        ids = project.records.ids(form.name, [(where, ())])
        times = project.store.verified.times(ids)
        least = min((times.get(record, 0) for record in ids), default=0)
        lines += [
            PaperRow(form.name, record, number, len(ids))
            for number, record in enumerate(ids, 1)
            if every or times.get(record, 0) == least
        ]
    if sample is None or sample >= len(lines):
        return lines
    return [lines[index] for index in sorted(random.sample(range(len(lines)), sample))]


def where_on_paper(form: Form, row: Row, line: PaperRow) -> str:
    parts = (
        form.title,
        row.get("date") and long_date(row["date"], weekday=True),
        row.get("site"),
        f"{'sheet' if form.layouts else 'row'} {line.number:,} of {line.total:,}",
        f"fish {row['fish_no']}" if row.get("fish_no") and not form.effort else None,
    )
    return "  ·  ".join(filter(None, parts))


def fields_to_retype(
    project: ProjectFile, form: Form, lines: Sequence[PaperRow]
) -> dict[str, bool]:
    """The same for every row, so that the boxes give nothing away. True means usually asked."""
    ids = [line.record for line in lines if line.form == form.name]
    rows = project.records.by_ids(form.name, ids[:2000]).values()
    protocol, blank = project.protocol, form.calculate({})
    supplied = {*_NOT_WRITTEN, *form.complete(blank, protocol)} - {
        "adipose_clip",
        "untagged_reason",
    }
    supplied |= {name for rule in protocol.rules if form.name in rule.forms for name in rule.fill}
    supplied |= {"species"} if protocol.only_species else set()
    if any(row.get("count") not in (None, 1) for row in rows):
        supplied.discard("count")
    stops = set(entry_page.enter_stops(project, form)) - {"comments"}
    # A line that was skipped at entry must be asked for too.
    for section in layout_of(project, form).sections if form.layouts else ():
        stops |= {name for line in section.lines if not line.only_if for name in line.cells}
    return {
        name: name in stops or name not in supplied
        for name in form.entered
        if name not in _FINDS_ROW and (name in stops or any(row[name] is not None for row in rows))
    }


def _agrees(field: Field, typed: object, stored: object) -> bool:
    if isinstance(typed, str) and isinstance(stored, str):
        if isinstance(field.kind, Identifier):
            return number_key(typed) == number_key(stored)
        return typed.casefold().split() == stored.casefold().split()
    return typed == stored


def mismatches(project: ProjectFile, form: Form, stored: Row, texts: editing.Texts) -> list[str]:
    """The fields whose retyped value differs from the stored one. Unreadable text raises."""
    how = project.parse_options(season_of(stored["date"]) if form.is_dated else None)
    parsed = parsing.parse(form, texts, lambda name: how)
    if parsed.failures:
        raise editing.InvalidRecord(list(parsed.failures.values()))
    # A box left blank because its value follows from another, as a count of 1 does, is no error.
    row = parsing.completed(form, stored | parsed.values, project.protocol)
    return [
        name
        for name in parsed.values
        if not any(
            _agrees(form.entered[name], typed, stored[name])
            for typed in (parsed.values[name], row[name])
        )
    ]


def _mark(
    project: ProjectFile, batch: Batch, record: str, by: str, method: str, names: Sequence[str]
) -> None:
    if not by.strip():
        raise FieldappError("Enter the name of the person checking against the paper.")
    changes = project.log.of_record(record)
    values = {"record": record, "form": changes[0].form, "verified_by": by.strip()}
    seen = [change.id for change in changes]
    batch.add("verifications", values | {"method": method, "fields": list(names), "changes": seen})


def confirm(
    project: ProjectFile, record: str, texts: editing.Texts, by: str, paper_wins: Sequence[str] = ()
) -> str:
    """Mark a retyped record as verified, after correcting the fields where the paper is right."""
    with project.writing(_CORRECTED if paper_wins else None) as batch:
        form, row = editing.require_record(project, record)
        if paper_wins:
            row = editing.save(project, batch, form, {n: texts[n] for n in paper_wins}, record).row
        if differing := mismatches(project, form, row, texts):
            labels = ", ".join(form.entered[name].label for name in differing)
            raise FieldappError(
                f"This does not match the saved record: {labels}. Look at the paper again."
            )
        _mark(project, batch, record, by, RETYPED, list(texts))
    return batch.id


def confirm_read_aloud(project: ProjectFile, records: Sequence[str], by: str) -> str:
    with project.writing() as batch:
        for record in records:
            form, row = editing.require_record(project, record)
            _mark(
                project,
                batch,
                record,
                by,
                READ_ALOUD,
                [n for n in form.entered if row[n] is not None],
            )
    return batch.id


def entered_by(project: ProjectFile, record: str) -> str | None:
    author = project.log.first_author(record)
    return author[0] if author else None


def listing(project: ProjectFile) -> Listing:
    checks, still_valid = (
        tables.internal_table(project, "verifications"),
        project.store.verified.current(),
    )
    column = Field("is_current", "is_current", Integer(), "0 if the record has been edited since")
    rows = [row | {"is_current": int(row["id"] in still_valid)} for row in checks.rows]
    return Listing(checks.name, checks.title, [*checks.columns, column], rows)
