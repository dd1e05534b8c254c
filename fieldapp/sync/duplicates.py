"""Finding and merging records that were entered on two laptops."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from fieldapp.core import editing
from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import FieldappError
from fieldapp.forms import ids
from fieldapp.forms.form import Field, Form, Row
from fieldapp.forms.values.base import Identifier, Text, number_key
from fieldapp.progress import Progress, check_cancelled, no_progress

COLUMNS = tuple(
    Field(name, name.replace("_", " ").capitalize(), Text())
    for name in ("id", "other_id", "form", "record", "differences")
)


@dataclass(frozen=True)
class DuplicatePair:
    """`first` has the lower id, and is the one that a merge keeps on any laptop."""

    form: Form
    first: Row
    second: Row

    @property
    def key(self) -> str:
        return ids.content_id("not a duplicate", self.first["id"], self.second["id"])

    @property
    def differing(self) -> list[Field]:
        filled = (
            f for f in self.form.fields if None not in (self.first[f.name], self.second[f.name])
        )
        return [f for f in filled if _comparable(f, self.first) != _comparable(f, self.second)]

    def as_row(self) -> Row:
        sides = (
            f"{f.label} {f.show(self.first[f.name])} or {f.show(self.second[f.name])}"
            for f in self.differing
        )
        about = {
            "form": self.form.name,
            "record": self.form.describe(self.first),
            "differences": "; ".join(sides) or None,
        }
        return {"id": self.first["id"], "other_id": self.second["id"]} | about


def _comparable(field: Field, row: Row) -> Hashable:
    value: Hashable = row[field.name]
    return (
        number_key(value)
        if isinstance(value, str) and isinstance(field.kind, Identifier)
        else value
    )


def _match_keys(form: Form, row: Row) -> Iterator[tuple[bool, Hashable]]:
    """Keys that two copies would share, and whether each key identifies a single record."""
    species = row.get("species")
    for names in (*form.same_record, *([("fish_no",)] if "fish_no" in row else [])):
        if row[names[0]] is not None and row[names[-1]] is not None:
            yield True, (names, species, *(_comparable(form.columns[name], row) for name in names))
    yield False, tuple(_comparable(field, row) for field in form.fields if field.name != "comments")


def _among(project: ProjectFile, form: Form, rows: Sequence[Row]) -> list[DuplicatePair]:
    groups: dict[tuple[bool, Hashable], list[Row]] = {}
    for row in sorted(rows, key=lambda row: row["id"]):
        for mark in _match_keys(form, row):
            groups.setdefault(mark, []).append(row)
    found = []
    paired: set[str] = set()
    for (is_named, _), alike in sorted(groups.items(), key=lambda group: not group[0][0]):
        authors = (
            {row["id"]: project.log.first_author(row["id"]) for row in alike} if alike[1:] else {}
        )
        for index, first in enumerate(alike if is_named or len(set(authors.values())) > 1 else ()):
            for second in alike[index + 1 :]:
                pair, both = DuplicatePair(form, first, second), {first["id"], second["id"]}
                # From one person, two fish can look alike, and two with one number can differ.
                is_likely = authors[first["id"]] != authors[second["id"]] or (
                    is_named and not pair.differing
                )
                if is_likely and not both & paired:
                    paired |= both
                    found.append(pair)
    return [pair for pair in found if not project.records.get("accepted_warnings", pair.key)]


def on_day(
    project: ProjectFile, form: Form, day: str | None, site: str | None
) -> list[DuplicatePair]:
    return _among(project, form, project.records.find(form.name, {"date": day, "site": site}))


def list_duplicates(project: ProjectFile, progress: Progress = no_progress) -> list[DuplicatePair]:
    found = []
    for form in (form for form in project.forms.values() if form.is_dated):
        for _, rows in groupby(project.records.stream(form.name, {}), lambda row: row["date"]):
            check_cancelled(progress)
            sites: dict[str | None, list[Row]] = {}
            for row in rows:
                sites.setdefault(row["site"], []).append(row)
            found += [pair for own in sites.values() for pair in _among(project, form, own)]
    return found


def pair_of(project: ProjectFile, record: str, other: str) -> DuplicatePair:
    (form, first), (other_form, second) = (
        editing.require_record(project, each) for each in sorted((record, other))
    )
    if form.name != other_form.name or record == other:
        raise FieldappError(
            f"{record} and {other} are not two records on the same form. Check the ids."
        )
    return DuplicatePair(form, first, second)


def merge(project: ProjectFile, pairs: Sequence[DuplicatePair], prefer_second: bool = False) -> str:
    """Blanks are filled from the other copy, which is deleted and so stays in history."""
    with project.writing("Merged with its duplicate") as batch:
        for pair in pairs:
            kept, gone = (editing.state_of(project, row["id"]) for row in (pair.first, pair.second))
            if kept.is_deleted or gone.is_deleted:
                raise FieldappError(
                    "One of the two has already been deleted. Look at the list again."
                )
            merged = kept.values | gone.values if prefer_second else gone.values | kept.values
            if changes := {
                name: value for name, value in merged.items() if kept.values.get(name) != value
            }:
                batch.edit(pair.first["id"], changes, "merge")
            batch.delete(pair.second["id"], "merge")
    return batch.id


def keep_both(project: ProjectFile, pairs: Sequence[DuplicatePair]) -> str:
    with project.writing() as batch:
        for pair in pairs:
            values = {
                "record": pair.first["id"],
                "rule": "likely_duplicate",
                "accepted_by": project.who,
            }
            values |= {"message": f"Looks like record {pair.second['id']}", "note": "Both are real"}
            batch.add("accepted_warnings", values, pair.key)
    return batch.id
