"""Satellite messages: composing, receiving, and comparing them with the records."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from fieldapp.core import history
from fieldapp.core.project_file import ProjectFile
from fieldapp.db.log import Batch, now
from fieldapp.errors import FieldappError
from fieldapp.formats import satellite_message
from fieldapp.formats.satellite_totals import (
    CODE_SEPARATOR,
    FIGURES,
    KINDS,
    OWN_WORDS,
    WATER,
    as_sent,
    as_word,
    message_safe,
)
from fieldapp.forms import ids
from fieldapp.forms.catalog.conditions import CONDITIONS
from fieldapp.forms.form import Field, Row
from fieldapp.forms.match import PRESENT
from fieldapp.forms.values.base import Text, normalize_name
from fieldapp.forms.values.dates import long_date
from fieldapp.forms.values.numbers import Integer
from fieldapp.summaries import day_totals

SENDER = "satellite"
AWAITED, AGREES = "records awaited", "agrees with the records"
_LEVEL = ("water_level", "water_level_unit")
COLUMNS = (
    *(
        replace(column, help=f"{column.help}, {WATER}") if column.name == "kind" else column
        for column in day_totals.COLUMNS
    ),
    Field(
        "is_provisional",
        "Provisional",
        Integer(),
        "Always 1: these totals are never added to real records",
    ),
    Field("status", "Compared with records", Text()),
    Field("tag_code", "Tag code", Text(), "The day's codes for the species, separated by commas"),
    *(CONDITIONS.entered[name] for name in _LEVEL),
    Field("part", "Part", Text(), "Such as the gear, where a form is totaled in parts"),
    Field("others", "Totals", Text(24), "Those of a form that has figures of its own"),
)
_FIGURE_COLUMNS = [column for column in COLUMNS if column.name in FIGURES]


def _mark(project: ProjectFile) -> str:
    return satellite_message.project_mark(project.protocol.name, project.protocol.is_demo)


def _part(group: str, groups: Iterable[str | None]) -> str:
    """Groups that differ only in what a message cannot carry are numbered."""
    word = as_word(message_safe(group))
    alike = sorted({each for each in groups if each and as_word(message_safe(each)) == word})
    return f"{word[:-2]}.{alike.index(group) + 1}" if alike[1:] else word


def _with_codes(project: ProjectFile, totals: Iterable[Row]) -> list[Row]:
    """And with all else that a message has, beside the usual figures."""
    found = list(totals)
    for row in (row for row in found if row["kind"] not in (*KINDS, WATER)):
        figures = day_totals.other_figures(project, row)
        row["totals"] = {name: value for name, (_, value) in figures.items()} or None
        row["part"] = row["group"] and _part(
            row["group"], (each.get("group") for each in found if each["kind"] == row["kind"])
        )
    for row in (row for row in found if row["kind"] == "cwt"):
        batch = {name: row[name] for name in ("date", "site", "species")}
        codes = project.records.distinct("cwt_log", "tag_code", batch)
        row["tag_code"] = CODE_SEPARATOR.join(codes)
    return found


def _water_levels(project: ProjectFile, day: str) -> list[Row]:
    """Every reading of the day, the latest last."""
    readings = project.records.find("conditions", {"date": day, "water_level": PRESENT})
    return [
        {name: row[name] for name in ("date", "site", *_LEVEL)} | {"kind": WATER, "species": None}
        for row in sorted(readings, key=lambda row: row["time"] or "")
    ]


def totals_to_send(project: ProjectFile, day: str) -> list[Row]:
    """With the earlier days that this one has completed, which were last sent unfinished."""
    before = day_totals.finished_on(project, day)
    levels = {row["site"]: row for row in _water_levels(project, day)}
    today = [*day_totals.for_day(project, day), *levels.values()]
    today.sort(key=lambda row: row["site"] or "")
    return _with_codes(
        project, [*today, *(b for b in before if b["kind"] != "cwt" or b["retention"] is not None)]
    )


def compose(project: ProjectFile, day: str) -> list[str]:
    if not (totals := totals_to_send(project, day)):
        place = f" at {project.records.scope.describe()}" if project.records.scope else ""
        raise FieldappError(
            f"Nothing is entered for {long_date(day)}{place}, so there is nothing to send. "
            "Check the date."
        )
    return satellite_message.compose(_mark(project), totals)


def _key(row: Row) -> tuple[str, ...]:
    return (
        row["date"],
        normalize_name(message_safe(row["site"])),
        as_word(row["kind"]),
        normalize_name(message_safe(row["species"])),
        *([row["part"]] if row.get("part") else []),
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
        normalize_name(message_safe(site)): site
        for site in (*project.records.distinct("daily_report", "site", {}), *project.protocol.sites)
    }
    renames = project.protocol.renamed_sites.items()
    known |= {
        normalize_name(message_safe(name)): new for old, new in renames for name in (old, new)
    }
    kinds = {as_word(kind): kind for kind in day_totals.kinds(project)}
    for row in (row for _, rows in found.messages for row in rows):
        site = row["site"] and known.get(normalize_name(row["site"]), row["site"].title())
        named = {"site": site, "kind": kinds.get(as_word(row["kind"]), row["kind"])}
        _store(project, batch, dict.fromkeys(FIGURES) | row | named | {"is_provisional": 1}, taken)
        project.store.note_contact(SENDER, site, now(), {})
        taken.days.add(row["date"])
    return taken


def _in_words(project: ProjectFile, report: Row) -> str | None:
    """The totals of a form that has figures of its own."""
    form = project.forms.get(report["kind"])
    labels = {as_word(name): each.heading for name, each in form.columns.items()} if form else {}
    labels |= {word: word.capitalize() for word in OWN_WORDS} | {
        f"{w}+": labels.get(w, w) for w in OWN_WORDS
    }
    figures = as_sent("totals", report.get("totals") or {}).items()
    return day_totals.in_words((labels.get(word, word), value) for word, value in figures)


def _store(project: ProjectFile, batch: Batch, row: Row, taken: MessageResult) -> None:
    sites = project.protocol.names_of_site(row["site"])
    records = [ids.content_id("daily report", *_key(row | {"site": site})) for site in sites]
    record = next(filter(project.log.of_record, records), records[0])
    changes, stored = project.log.of_record(record), project.records.get("daily_report", record)
    earlier = (history.values_after(changes[:end]) for end in range(1, len(changes) + 1))
    # A message from before codes were sent says nothing of them.
    names = [name for name in FIGURES if name != "tag_code" or row[name]]
    if stored is None:
        batch.add("daily_report", row, record, "message")
        taken.added += 1
    # An older message that is pasted again must not undo the one that corrected it.
    elif not any(all(values.get(name) == row[name] for name in names) for values in earlier):
        batch.edit(record, {name: row[name] for name in names}, "message")
        taken.changed += 1
        kinds = day_totals.kinds(project)
        place = (
            row["site"],
            long_date(row["date"]),
            *(day_totals.how_totaled(f).title for f in kinds.get(row["kind"], [])[:1]),
            row.get("part"),
            row["species"],
        )
        old, new = (each | {"others": _in_words(project, each)} for each in (stored, row))
        figures = (
            f"{c.label} {c.show(old[c.name]) or 'blank'} becomes {c.show(new[c.name]) or 'blank'}"
            for c in COLUMNS
            if c.name in (*names, "others") and old[c.name] != new[c.name]
        )
        taken.corrections.append(f"{', '.join(filter(None, place))}: {'; '.join(figures)}")


def _differences(project: ProjectFile, report: Row, own: Row) -> list[str]:
    # A batch that was still pending is no disagreement, nor is what the first release never sent.
    unsent = ["retention", "valid_tagged"]
    if report["kind"] == "cwt" and report["tag_code"] is None:
        unsent += ["tag_code", "recaptures"]
    sent, ours = (as_sent("totals", each.get("totals") or {}) for each in (report, own))
    # What is found next morning was not yet known.
    form = project.forms.get(own["kind"])
    late = set(map(as_word, form.next_morning if form else ())) - sent.keys()
    is_same = sent == {word: value for word, value in ours.items() if word not in late}
    return ([] if is_same else [_in_words(project, own) or "no other totals"]) + [
        f"{column.label.lower()} {column.show(value) or 'blank'}"
        for column in _FIGURE_COLUMNS
        for value in [own.get(column.name) or (0 if column.kind.is_number else None)]
        if (as_sent(column.name, value) or 0) != (report[column.name] or 0)
        and not (report[column.name] is None and column.name in unsent)
    ]


def _status(project: ProjectFile, report: Row, real: list[Row]) -> str:
    """The gauge may be read again after the message has gone, so any of its readings can agree."""
    differing = [_differences(project, report, own) for own in real]
    if not differing:
        return AWAITED
    return f"differs: the records have {', '.join(differing[-1])}" if all(differing) else AGREES


def compare_with_records(project: ProjectFile) -> list[Row]:
    reports, kinds = project.records.find("daily_report", {}), day_totals.kinds(project)
    real: dict[tuple[str, ...], list[Row]] = {}
    # A message may have come before its form did.
    named = {as_word(kind): kind for kind in kinds}
    for report in reports:
        report["kind"] = named.get(as_word(report["kind"] or ""), report["kind"])
    for day, kind in {(report["date"], report["kind"]) for report in reports}:
        if kind == WATER:
            rows = _water_levels(project, day)
        elif kind in kinds:
            rows = _with_codes(project, day_totals.for_kind(project, day, kinds[kind]))
        else:
            continue
        for row in rows:
            real.setdefault(_key(row), []).append(row)
    for report in reports:
        report["others"] = _in_words(project, report)
        report["status"] = _status(project, report, real.get(_key(report), []))
    return reports
