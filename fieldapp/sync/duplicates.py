"""Finding and merging records that were entered twice."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass

from fieldapp.core import editing, pairing
from fieldapp.core.lost_copies import deleted_by_day
from fieldapp.core.pairing import DuplicatePair
from fieldapp.core.project_file import ProjectFile
from fieldapp.db.lineage import Lineage
from fieldapp.db.log import logged_name
from fieldapp.errors import FieldappError, counted
from fieldapp.forms.form import Field, Form, Row
from fieldapp.forms.match import Where, from_season
from fieldapp.forms.scope import CAMP
from fieldapp.forms.values.base import Text, normalize_name
from fieldapp.forms.values.dates import long_date
from fieldapp.progress import Progress, check_cancelled, no_progress

COLUMNS = tuple(
    Field(name, name.replace("_", " ").capitalize(), Text())
    for name in ("id", "other_id", "form", "record", "differences")
)


_SHARE_OF_A_SHEET = 0.6


@dataclass(frozen=True)
class DoubledSheet:
    """The open pairs of one form, day and site."""

    pairs: list[DuplicatePair]
    is_whole: bool

    def _place(self) -> str:
        form, row = self.pairs[0].form, self.pairs[0].first
        return ", ".join(filter(None, (form.title, long_date(row["date"]), row["site"])))

    def in_brief(self) -> str:
        return self._place() + (" (the whole sheet)" if self.is_whole else "")

    def describe(self) -> str:
        form, place = self.pairs[0].form, self._place()
        names = [form.describe(p.first | {"date": None, "site": None}) for p in self.pairs]
        if self.is_whole and len(names) > 1:
            return f"{place}: the whole sheet looks entered twice ({counted(len(names), 'pair')})"
        listed = "; ".join(filter(None, names[:5])) + ("; …" if names[5:] else "")
        noun = "row" if form.has_tally else form.noun  # a tally is many fish
        what = f"{counted(len(names), noun)} {'look' if names[1:] else 'looks'} entered twice"
        return f"{place}: {what}" + (f" ({listed})" if listed else "")


def _is_worth_pairing(form: Form, rows: list[Row], lineage: Lineage, listed: Set[str]) -> bool:
    """Most days each site's rows were typed at one sitting, and share no number."""
    sources: dict[str | None, set[Hashable]] = {}
    for row in rows:
        sources.setdefault(row["site"], set()).add(pairing.source_of(lineage.entered[row["id"]]))
    has_strays = len(sources) > len({normalize_name(site) for site in sources if site}) or (
        listed and not sources.keys() <= listed
    )
    if any(len(own) > 1 for own in sources.values()) or (len(sources) > 1 and has_strays):
        return True
    names = [(row["site"], name) for row in rows for name in pairing.names_of(form, row)]
    return len(set(names)) < len(names)


def _listed_sites(project: ProjectFile) -> set[str]:
    return {*project.protocol.sites, *project.camp_sites()}


def _sheets(
    project: ProjectFile, form: Form, rows: list[Row], deleted: list[Row], lineage: Lineage
) -> list[DoubledSheet]:
    def is_dismissed(pair: DuplicatePair) -> bool:
        return project.records.get("accepted_warnings", pair.key) is not None

    listed = _listed_sites(project)
    sites: dict[str, list[DuplicatePair]] = {}
    for pair in pairing.pair_up(
        pairing.Day(form, rows, lineage.entered, deleted, listed, is_dismissed)
    ):
        if project.covers(pair.first) or project.covers(pair.second):
            names = [row["site"] or "" for row in (pair.first, pair.second)]
            site = max(names, key=lambda name: (name in listed, name))
            sites.setdefault(normalize_name(site), []).append(pair)
    sizes = Counter(normalize_name(row["site"] or "") for row in rows)
    return [
        DoubledSheet(
            sorted(pairs, key=lambda p: min(p.first["entry_order"], p.second["entry_order"])),
            2 * sum(pair.is_measured_alike for pair in pairs) >= _SHARE_OF_A_SHEET * sizes[site],
        )
        for site, pairs in sites.items()
    ]


def doubled_sheets(
    project: ProjectFile, wanted: Mapping[str, Where], progress: Progress = no_progress
) -> list[DoubledSheet]:
    """`wanted` has the forms to search, each with its dates."""
    every, listed = project.store.records, _listed_sites(project)
    forms = [project.forms[name] for name in wanted if project.forms[name].is_dated]
    deleted = {form: deleted_by_day(project, form, wanted[form.name]) for form in forms}
    ticks = [
        row["entry_order"] for days in deleted.values() for own in days.values() for row in own
    ]
    ticks += filter(None, (every.first_entered(form.name, wanted[form.name]) for form in forms))
    if not ticks:
        return []
    lineage, found = project.log.lineage(min(ticks)), []

    def known(rows: list[Row]) -> list[Row]:
        """Any that were saved since the log was read wait for the next search."""
        return [row for row in rows if row["id"] in lineage.entered]

    for form in forms:
        named = {name for names in pairing.naming_fields(form) for name in names}
        outline = list({"id", "site", *named, *({"species"} & form.entered.keys())})
        for day in every.distinct(form.name, "date", wanted[form.name]):
            check_cancelled(progress)
            rows = known(every.some_columns(form.name, outline, {"date": day}))
            if _is_worth_pairing(form, rows, lineage, listed):
                rows = known(every.find(form.name, {"date": day}))
                found += _sheets(project, form, rows, deleted[form].get(day, []), lineage)
    return found


def of_season(project: ProjectFile, progress: Progress = no_progress) -> list[DoubledSheet]:
    """Those of the current season, or any later."""
    where = {"date": from_season(project.protocol.year)}
    return doubled_sheets(project, dict.fromkeys(project.forms, where), progress)


def of_every_season(project: ProjectFile, progress: Progress = no_progress) -> list[DoubledSheet]:
    return doubled_sheets(project, {name: {} for name in project.forms}, progress)


def pairs_in(sheets: Iterable[DoubledSheet]) -> list[DuplicatePair]:
    return [pair for sheet in sheets for pair in sheet.pairs]


def pair_of(project: ProjectFile, record: str, other: str) -> DuplicatePair:
    (form, first), (other_form, second) = (
        editing.require_record(project, each) for each in sorted((record, other))
    )
    if form.name != other_form.name or record == other:
        raise FieldappError(
            f"{record} and {other} are not two records on the same form. Check the ids."
        )
    return DuplicatePair(form, first, second)


def _usual_spelling(project: ProjectFile, *copies: Row) -> Row:
    """Of a site that two copies write differently: the listed one, or else the camp's."""
    listed = _listed_sites(project)
    named = [each for each in copies if each.get("site")]
    best = max(named, key=lambda each: (each["site"] in listed, CAMP in each), default=None)
    return {"site": best["site"]} if best else {}


def merge(project: ProjectFile, pairs: Sequence[DuplicatePair], prefer_second: bool = False) -> str:
    """Blanks are filled from the other copy, which is deleted and so stays in history."""
    if len(pairs) > 1 and not all(pair.is_identical for pair in pairs):
        raise FieldappError("Pairs that differ are merged one at a time, so that someone looks.")
    with project.writing("Merged with its duplicate") as batch:
        for pair in pairs:
            kept, gone = (editing.state_of(project, row["id"]) for row in (pair.first, pair.second))
            if kept.is_deleted or gone.is_deleted:
                raise FieldappError(
                    "One of the two has already been deleted. Look at the list again."
                )
            merged = kept.values | gone.values if prefer_second else gone.values | kept.values
            if not any(field.name == "site" for field in pair.differing):
                merged |= _usual_spelling(project, kept.values, gone.values)
            # A choice is written even if the kept copy has it, so that another choice conflicts.
            chosen = {logged_name(pair.form.name, field.name) for field in pair.differing}
            if changes := {
                name: value
                for name, value in merged.items()
                if kept.values.get(name) != value or name in chosen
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
