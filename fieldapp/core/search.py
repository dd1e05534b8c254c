"""Finding a fish by its numbers, length or comment, and building its history."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import counted
from fieldapp.forms.checks import tags
from fieldapp.forms.context import sort_key
from fieldapp.forms.form import Form, Row
from fieldapp.forms.match import Contains, Where, in_season
from fieldapp.forms.values.base import MultipleValues, Unreadable
from fieldapp.forms.values.dates import season_of

MAX_MATCHES = 200
_SEARCHED = (
    "tag", "recap_tag", "pit", "radio_mhz", "vial", "head_no", "card", "bottle", "tag_code",
    "sample_no",
)  # fmt: skip
_NOT_SHOWN = ("date", "time", "site", "fish_no", "length_type", "shift", "count")
_CARD_AND_POSITION = re.compile(r"(\w+) ?[/-] ?([0-9]{1,2})")

Record = tuple[Form, Row]


@dataclass(frozen=True)
class SearchMatch:
    form: Form
    row: Row
    found_by: str
    field: str = ""  # to go to, for a length or a comment

    def as_row(self) -> Row:
        return _event(self.form, self.row) | {"found_by": self.found_by}


def _queries(project: ProjectFile, form: Form, text: str) -> Iterator[tuple[str, Where]]:
    """Parse the text as each field would, so that a number is found in any format."""
    for field in (form.entered[name] for name in map(form.field_as, _SEARCHED) if name):
        try:
            value = field.kind.read(text, project.parse_options())
        except Unreadable:
            continue
        if isinstance(value, MultipleValues):
            code = {name: value[name] for name in ("radio_code",) if name in value}
            yield field.label, {field.name: value[""]} | code
        elif value is not None:
            yield field.label, {field.name: value}
    if form.is_adult and (match := _CARD_AND_POSITION.fullmatch(text)):
        yield "Card and position", {"card": match[1], "card_position": int(match[2])}


def find(project: ProjectFile, text: str) -> list[SearchMatch]:
    """A match for each fish that has or had this number, the latest season first."""
    found: dict[str, SearchMatch] = {}
    forms = sorted(project.forms.values(), key=lambda form: not _holds_fish(form))
    for form in forms:
        for label, where in _queries(project, form, text.strip()):
            for row in project.records.find(form.name, where, newest_first=True, limit=MAX_MATCHES):
                for its_form, fish in _origins(project, form, row):
                    found.setdefault(fish["id"], SearchMatch(its_form, fish, label))
    # A record that is already in another match's history is not listed separately.
    listed: list[SearchMatch] = []
    covered: set[str] = set()
    for match in list(found.values())[:MAX_MATCHES]:
        if _holds_fish(match.form):
            listed.append(match)
        elif match.row["id"] not in covered:
            listed.append(match)
            covered |= {row["id"] for _, row in _related(project, match.form, match.row)}
    listed.sort(key=lambda match: -season_of(match.row.get("date") or "0"))
    described = (
        m for m in _by_length_or_comment(project, text.strip()) if m.row["id"] not in found
    )
    return [*listed, *described][:MAX_MATCHES]


def _by_length_or_comment(project: ProjectFile, text: str) -> list[SearchMatch]:
    """These belong to no one fish, so they come after the numbers that do, the latest first."""
    found: dict[str, SearchMatch] = {}
    for form in project.forms.values():
        wanted: dict[str, object] = {"comments": Contains(text)} if text else {}
        if form.field_as("length_mm") and re.fullmatch("[1-9][0-9]{1,3}", text):
            wanted[form.field_as("length_mm")] = int(text)
        for name, value in wanted.items():
            for row in project.records.find(
                form.name, {name: value}, newest_first=True, limit=MAX_MATCHES
            ):
                found[row["id"]] = SearchMatch(form, row, form.entered[name].label, name)
    return sorted(found.values(), key=lambda match: sort_key(match.row), reverse=True)


def _holds_fish(form: Form) -> bool:
    return form.has("fish_no")


def _numbers(form: Form, record: Row) -> Iterator[Row]:
    row = {name: form.value(record, name) for name in (*_SEARCHED, "radio_code")}
    yield from (values for _, values in tags.tags_on(row))
    yield from ({name: row[name]} for name in ("vial", "head_no") if row.get(name))


def _with_number(project: ProjectFile, form: Form, values: Row, year: int | None) -> list[Record]:
    """Limited to one season, except for PIT codes and the lab's head numbers."""
    where = {form.field_as(name): value for name, value in values.items()}
    if "" in where:
        return []
    if year and "pit" not in values and form.is_dated:
        where["date"] = in_season(year)
    elif year and form.has("year"):
        where["year"] = year
    return [(form, row) for row in project.records.find(form.name, where)]


def _year(row: Row) -> int | None:
    return season_of(row["date"]) if row.get("date") else row.get("year")


def _origins(project: ProjectFile, form: Form, row: Row) -> list[Record]:
    """The record where this fish was first entered, or else the record itself."""
    seen = [{"tag": row["recap_tag"]}] if form.value(row, "recap_tag") else []
    for values in seen if _holds_fish(form) else _numbers(form, row):
        holders = [
            record
            for other in filter(_holds_fish, project.forms.values())
            for record in _with_number(project, other, values, _year(row))
        ]
        if holders and _holds_fish(form):
            return holders
        if holders:
            return [first for holder in holders for first in _origins(project, *holder)]
    return [(form, row)]


def _related(project: ProjectFile, form: Form, row: Row) -> list[Record]:
    """Follows recaptures, since a recaptured fish may get another tag or a head number."""
    found, waiting = {row["id"]: (form, row)}, [(form, row)]
    while waiting:
        its_form, fish = waiting.pop()
        for values in _numbers(its_form, fish):
            for other in project.forms.values():
                is_fish = _holds_fish(other)
                if is_fish and "tag" not in values:
                    continue
                wanted = {"recap_tag": values["tag"]} if is_fish else values
                for _, each in _with_number(project, other, wanted, _year(fish)):
                    if each["id"] not in found and is_fish:
                        waiting.append((other, each))
                    found.setdefault(each["id"], (other, each))
    return list(found.values())


def fish_with_code(project: ProjectFile, code: str) -> list[Record]:
    adults = [form for form in project.forms.values() if form.is_adult]
    darts = project.records.distinct("tag_inventory", "tag", {"pit": code})
    found = [
        record for form in adults for record in _with_number(project, form, {"pit": code}, None)
    ]
    by_dart = (
        r
        for form in adults
        for tag in darts
        for r in _with_number(project, form, {"tag": tag}, None)
    )
    return found or [(form, row) for form, row in by_dart if not row.get("pit")]


def _detected(project: ProjectFile, form: Form, row: Row) -> Iterator[Row]:
    """One row for each site that detected the fish."""
    for values in _numbers(form, row):
        name = next(iter(values))
        view = {"pit": "pit_detections", "radio_mhz": "radio_detections"}.get(name)
        year = None if name == "pit" else _year(row)
        sites: dict[str | None, list[Row]] = {}
        for each in project.store.detections.passes(view, year, values) if view else ():
            sites.setdefault(each["site"], []).append(each)
        for site, passes in sites.items():
            first, last = passes[0]["first"], max(each["last"] for each in passes)
            times = counted(sum(each["detections"] for each in passes), "time")
            yield {
                "id": None, "date": first[:10], "time": first[11:16], "site": site, "form": view,
                "what": "Detected",
                "details": f"{tags.describe_tag(values)}, {times}, last at {last[:16]}",
            }  # fmt: skip


def _release(project: ProjectFile, code: str) -> list[Record]:
    logged = project.records.find("cwt_log", {"tag_code": code}, limit=1)
    name = "cwt_log" if logged else "past_release"
    return [
        (project.form(name), row)
        for row in logged or project.records.find(name, {"tag_code": code})
    ]


def fish_history(project: ProjectFile, form: Form, row: Row) -> list[Row]:
    """Every event of one fish, from its CWT release as a juvenile to its lab results."""
    records = _related(project, form, row)
    others = (
        (f, each)
        for f, each in records
        if not _holds_fish(f) and not f.has("valid_tagged") and not f.layouts
    )
    codes = {f.value(each, "tag_code") for f, each in others}
    releases = [release for code in sorted(codes - {None}) for release in _release(project, code)]

    def order(event: Row) -> tuple[bool, str, bool, str]:
        is_result = not event["date"] and event["form"] != "tag_inventory"
        return is_result, event["date"] or "", event["id"] != row["id"], event["time"] or ""

    events = [*(_event(*record) for record in records), *_detected(project, form, row)]
    return [*(_event(*record) for record in releases), *sorted(events, key=order)]


def _event(form: Form, row: Row) -> Row:
    shown = (f for f in form.fields if f.name not in _NOT_SHOWN and row[f.name] is not None)
    details = ", ".join(f"{f.word} {f.show(row[f.name])} {f.kind.unit}".strip() for f in shown)
    what = form.title + (": recaptured" if form.value(row, "recap_tag") else "")
    when = {"id": row["id"]} | {name: form.value(row, name) for name in ("date", "time", "site")}
    return when | {"form": form.name, "what": what, "details": details}
