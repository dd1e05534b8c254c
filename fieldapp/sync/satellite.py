"""Satellite messages: composing, receiving, and comparing them with the records."""

from dataclasses import dataclass, field

from fieldapp.core import history
from fieldapp.core.project_file import ProjectFile
from fieldapp.db.log import Batch, now
from fieldapp.errors import FieldappError
from fieldapp.formats import satellite_message
from fieldapp.forms import ids
from fieldapp.forms.form import Field, Row
from fieldapp.forms.values.base import Text, normalize_name
from fieldapp.forms.values.dates import add_days, long_date
from fieldapp.forms.values.numbers import Integer
from fieldapp.summaries import day_totals

SENDER = "satellite"
AWAITED, AGREES = "records awaited", "agrees with the records"
COLUMNS = (
    *day_totals.COLUMNS,
    Field(
        "is_provisional",
        "Provisional",
        Integer(),
        "Always 1: these totals are never added to real records",
    ),
    Field("status", "Compared with records", Text()),
)


def _mark(project: ProjectFile) -> str:
    return satellite_message.project_mark(project.protocol.name, project.protocol.is_demo)


def totals_to_send(project: ProjectFile, day: str) -> list[Row]:
    """With yesterday's CWT batch too, since its test was done this morning."""
    before = day_totals.for_kind(project, add_days(day, -1), "cwt")
    return [*day_totals.for_day(project, day), *(b for b in before if b["retention"] is not None)]


def compose(project: ProjectFile, day: str) -> list[str]:
    if not (totals := totals_to_send(project, day)):
        place = f" at {project.records.scope.describe()}" if project.records.scope else ""
        raise FieldappError(
            f"Nothing is entered for {long_date(day)}{place}, so there is nothing to send. "
            "Check the date."
        )
    return satellite_message.compose(_mark(project), day, totals)


def _key(row: Row) -> tuple[str, ...]:
    return (
        row["date"],
        normalize_name(satellite_message.message_safe(row["site"])),
        row["kind"],
        normalize_name(satellite_message.message_safe(row["species"])),
    )


@dataclass
class MessageResult:
    added: int = 0
    changed: int = 0
    days: set[str] = field(default_factory=set)
    corrections: list[str] = field(default_factory=list)


def receive_text(project: ProjectFile, batch: Batch, text: str) -> MessageResult:
    found, taken = satellite_message.read(text), MessageResult()
    if any(mark != _mark(project) for mark, _ in found.messages):
        found.errors.append(
            f"A message is from a project other than {project.protocol.name}. Open that project "
            "to receive it."
        )
    if found.errors:
        raise FieldappError(" ".join(found.errors))
    known = {
        normalize_name(satellite_message.message_safe(site)): site
        for site in (*project.records.distinct("daily_report", "site", {}), *project.protocol.sites)
    }
    for row in (row for _, rows in found.messages for row in rows):
        site = row["site"] and known.get(normalize_name(row["site"]), row["site"].title())
        _store(
            project,
            batch,
            dict.fromkeys(satellite_message.FIGURES) | row | {"site": site, "is_provisional": 1},
            taken,
        )
        project.store.note_contact(SENDER, site, now(), {})
        taken.days.add(row["date"])
    return taken


def _store(project: ProjectFile, batch: Batch, row: Row, taken: MessageResult) -> None:
    record = ids.content_id("daily report", *_key(row))
    changes, stored = project.log.of_record(record), project.records.get("daily_report", record)
    earlier = (history.values_after(changes[:end]) for end in range(1, len(changes) + 1))
    if stored is None:
        batch.add("daily_report", row, record, "message")
        taken.added += 1
    # An older message that is pasted again must not undo the one that corrected it.
    elif not any(
        all(values.get(name) == row[name] for name in satellite_message.FIGURES)
        for values in earlier
    ):
        batch.edit(record, {name: row[name] for name in satellite_message.FIGURES}, "message")
        taken.changed += 1
        place = (
            row["site"],
            long_date(row["date"]),
            day_totals.TITLES[row["kind"]],
            row["species"],
        )
        figures = (
            f"{c.label} {c.show(stored[c.name]) or 'blank'} becomes "
            f"{c.show(row[c.name]) or 'blank'}"
            for c in COLUMNS
            if c.name in satellite_message.FIGURES and stored[c.name] != row[c.name]
        )
        taken.corrections.append(f"{', '.join(filter(None, place))}: {'; '.join(figures)}")


def compare_with_records(project: ProjectFile) -> list[Row]:
    reports, labels = (
        project.records.find("daily_report", {}),
        {column.name: column for column in COLUMNS},
    )
    real = {
        _key(row): row
        for day, kind in {
            (report["date"], report["kind"])
            for report in reports
            if report["kind"] in satellite_message.KINDS
        }
        for row in day_totals.for_kind(project, day, kind)
    }
    for report in reports:
        own = real.get(_key(report))
        differing = [
            f"{labels[name].label.lower()} {labels[name].show(own.get(name) or 0)}"
            for name in satellite_message.FIGURES
            if own
            and satellite_message.as_sent(name, own.get(name) or 0) != (report[name] or 0)
            # A batch that was still pending is no disagreement.
            and not (report[name] is None and name in ("retention", "valid_tagged"))
        ]
        report["status"] = (
            AWAITED
            if own is None
            else f"differs: the records have {', '.join(differing)}"
            if differing
            else AGREES
        )
    return reports
