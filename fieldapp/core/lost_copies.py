"""Records that were entered twice and then deleted twice, a different copy on each laptop."""

from collections.abc import Iterator

from fieldapp.core import pairing
from fieldapp.core.pairing import DuplicatePair
from fieldapp.core.project_file import ProjectFile
from fieldapp.forms.form import Form, Row
from fieldapp.forms.match import Where, matches
from fieldapp.forms.problem import Problem, warning

RULE = "both_copies_deleted"


def deleted_by_day(project: ProjectFile, form: Form, where: Where) -> dict[str, list[Row]]:
    days: dict[str, list[Row]] = {}
    for record in project.log.deleted_by_hand(form.name) if form.is_dated else ():
        if (state := project.log.state(record)) and matches(state.values, where):
            days.setdefault(state.values["date"], []).append(project.row(record, state))
    return days


def lost_pairs(project: ProjectFile, form: Form, where: Where) -> Iterator[DuplicatePair]:
    days = {day: rows for day, rows in deleted_by_day(project, form, where).items() if rows[1:]}
    if not days:
        return
    lineage = project.log.lineage(min(row["entry_order"] for rows in days.values() for row in rows))
    for day, rows in days.items():
        for pair in pairing.pair_up(pairing.Day(form, rows, lineage.entered)):
            one, other = (lineage.deleted.get(row["id"]) for row in (pair.first, pair.second))
            is_lost = one and other and one.is_apart_from(other) and project.covers(pair.first)
            if is_lost and not _has_a_third(project, pair, day):
                yield pair


def _has_a_third(project: ProjectFile, pair: DuplicatePair, day: str) -> bool:
    kept = project.store.records.find(pair.form.name, {"date": day, "site": pair.first["site"]})
    copies = (pair.first, pair.second)
    return any(DuplicatePair(pair.form, each, row).is_identical for row in kept for each in copies)


def as_problem(pair: DuplicatePair) -> Problem:
    form = pair.form
    return warning(
        RULE,
        "date",
        f"A {form.noun} that was entered twice ({form.title}: {form.describe(pair.first)}) had a "
        "different copy deleted on each of two laptops, so now it is not counted at all. Restore "
        "one copy in Review.",
        other=pair.second["id"],
    )
