"""Finding a project's open problems, and accepting warnings."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from fieldapp import laptop
from fieldapp.core import dependents, lost_copies
from fieldapp.core.project_file import ProjectFile
from fieldapp.db.changes import RecordState
from fieldapp.db.store import setting_id
from fieldapp.errors import FieldappError, counted
from fieldapp.forms import parsing
from fieldapp.forms.checks.common import EVERY_FORM
from fieldapp.forms.context import Context
from fieldapp.forms.form import Form, Row, text_columns
from fieldapp.forms.ids import content_id
from fieldapp.forms.match import Between, Where, in_season
from fieldapp.forms.problem import Problem, error, warning
from fieldapp.forms.protocol_file import join_key
from fieldapp.progress import Progress, no_progress


@dataclass(frozen=True)
class Finding:
    """A problem, and the record or held row that has it."""

    record: str
    form: str
    date: str | None
    place: str
    problem: Problem
    key: str = ""  # the id that its acceptance would have
    is_held: bool = False
    order: int = 0  # of its record's entry, or its line in a file
    held_year: str | None = None  # as far as a held row's date tells


_OF_A_MISSING_RECORD = ("never_put_out", "result_unmatched", "not_in_inventory", "tag_skipped")
NOT_SAVED = "not_saved"  # the rule of a held row that was typed, not imported
_MOST_TO_RECHECK = 100
PROBLEM_COLUMNS = ("id", "form", "field", "level", "rule", "message", "record")


def problem_row(finding: Finding) -> Row:
    problem = finding.problem
    values = (
        finding.record,
        finding.form,
        problem.field,
        problem.level,
        problem.rule,
        problem.message,
        finding.place,
    )
    return dict(zip(PROBLEM_COLUMNS, values, strict=True))


COLUMNS = text_columns(level="Kind", form="Form", place="Record", message="Problem")


def display_row(project: ProjectFile, finding: Finding) -> Row:
    """A finding as the Review page and printouts show it."""
    return {
        "level": "Held" if finding.is_held else finding.problem.level.capitalize(),
        "form": project.forms[finding.form].title if finding.form in project.forms else "Settings",
        "place": finding.place,
        "message": finding.problem.message.removeprefix(f"Held from {finding.place}. "),
    }


def check_row(row: Row, context: Context) -> list[Problem]:
    form, context = context.form, context.of(row)
    problems = parsing.missing(form, row)
    if form.is_dated and row["date"] is None:
        return problems
    for check in (*form.checks, *EVERY_FORM):
        problems += check(row, context)
    for note in row.get("import_notes") or ():
        if row.get(note["field"]) == note["value"]:
            problems.append(warning(note["rule"], note["field"], note["message"]))
    return problems


def acceptance_id(row: Row, problem: Problem) -> str:
    """Hashed from the values in question, so that changing one voids the acceptance."""
    values = [row.get(name) for name in (problem.field, *problem.depends_on)]
    return content_id("accepted", row["id"], problem.rule, problem.field, values)


def _as_stored(form: Form, problem: Problem) -> Problem:
    """A field may have been made required after the record was saved, too late to ask for it."""
    if problem.rule != "required" or not (field := form.entered[problem.field]).is_custom:
        return problem
    words = f"{field.label} is blank, but is now required. Fill it in, or accept this warning."
    return warning(problem.rule, problem.field, words)


def _is_accepted(project: ProjectFile, row: Row, problem: Problem, context: Context) -> bool:
    """Under any name that its site has had."""
    names = context.protocol.names_of_site(row.get("site"))
    keys = {acceptance_id(row | {"site": name}, problem) for name in names}
    return any(project.records.get("accepted_warnings", key) for key in keys)


def findings_of(project: ProjectFile, row: Row, context: Context) -> list[Finding]:
    found = []
    for problem in (_as_stored(context.form, each) for each in check_row(row, context)):
        key = acceptance_id(row, problem)
        if problem.is_error or not _is_accepted(project, row, problem, context):
            form, order = context.form, row.get("entry_order") or 0
            place = form.describe(row)
            found.append(
                Finding(row["id"], form.name, row.get("date"), place, problem, key, order=order)
            )
    return found


def held_findings(project: ProjectFile) -> Iterator[Finding]:
    for held in project.records.stream("held_rows", {}):
        author = project.records.scope and project.log.first_author(held["id"])
        if author and author[1] != laptop.name():
            continue  # a camp fixes only its own imports
        if held["form"] not in project.forms:
            continue  # it waits for its form
        cells, day = held["cells"] or {}, None
        place = f"{held['source']}, line {held['line']}"
        lead = f"Held from {place}."
        if held["rule"] == NOT_SAVED:
            place, day = project.form(held["form"]).describe_texts(cells), cells.get("date")
            lead = "Typed, but not saved."
        problem = error(f"held.{held['rule']}", held["field"], f"{lead} {held['message']}")
        year = re.search(r"\b(19|20)[0-9]{2}\b", str(cells.get("date")))
        yield Finding(
            held["id"],
            held["form"],
            day,
            place,
            problem,
            is_held=True,
            order=held["line"] or 0,
            held_year=year and year[0],
        )


def season_filter(form: Form, year: int | None) -> Where:
    return {"date": in_season(year)} if year and form.is_dated else {}


def lost_findings(project: ProjectFile, where: Where | None = None) -> list[Finding]:
    found = []
    for form in project.forms.values():
        for pair in lost_copies.lost_pairs(project, form, where or {}):
            row, problem = pair.first, lost_copies.as_problem(pair)
            if not project.records.get("accepted_warnings", key := acceptance_id(row, problem)):
                place = form.describe(row)
                found.append(Finding(row["id"], form.name, row["date"], place, problem, key))
    return found


def waiting_for_forms(project: ProjectFile) -> dict[str, str]:
    return {
        name: f"The form {name} is not in this project's settings, so {counted(count, 'record')} "
        "must wait for it, in no table or total. Receive a whole data file from a laptop that "
        "has the form."
        for name, count in project.log.waiting_for_forms().items()
    }


def findings(
    project: ProjectFile, year: int | None = None, progress: Progress = no_progress
) -> list[Finding]:
    """Every open problem: errors and held rows first, then by form and date."""
    return findings_in(project, in_season(year) if year else None, progress)


def findings_in(project: ProjectFile, days: Between | None, progress: Progress) -> list[Finding]:
    dated = {"date": days} if days else {}
    found = [*held_findings(project), *lost_findings(project, dated)]
    for mistake in project.protocol_errors:
        key = join_key(*mistake.path)
        found.append(
            Finding(setting_id(key), "settings", None, key, error("protocol", key, str(mistake)))
        )
    for name, words in waiting_for_forms(project).items():
        key = join_key("own_forms", name)
        found.append(Finding(setting_id(key), "settings", None, key, error("no_form", key, words)))
    forms = {
        form: dated if form.is_dated else {}
        for form in project.forms.values()
        if form.is_dated or not (form.is_for_office and project.records.scope)
    }
    total, done = sum(project.records.count(form.name, where) for form, where in forms.items()), 0
    for form, where in forms.items():
        context = project.cached_context(form)
        for row in project.records.stream(form.name, where):
            found += findings_of(project, row, context)
            done += 1
            if done % 100 == 0:
                progress(done, total)
    return sorted(found, key=lambda finding: not finding.problem.is_error)


def findings_on(project: ProjectFile, day: str) -> list[Finding]:
    """Those of one day's records, errors first."""
    found = [finding for finding in held_findings(project) if finding.date == day]
    found += lost_findings(project, {"date": day})
    for form in (form for form in project.forms.values() if form.is_dated):
        context = project.cached_context(form)
        for row in project.records.stream(form.name, {"date": day}):
            found += findings_of(project, row, context)
    return sorted(found, key=lambda finding: not finding.problem.is_error)


def recheck(
    project: ProjectFile,
    known: dict[str, list[Finding]],
    touched: Iterable[tuple[str, str]],
    is_wanted: Callable[[Row], bool] = lambda row: True,
) -> None:
    """Update the findings for a few changed records, and for the records that they involve."""
    records = set()
    for table, record in touched:
        state = project.log.state(record) if table == "accepted_warnings" else None
        records.add(state.values["record"] if state else record)
        records |= dependents.of(project, table, record, known)
    records |= {
        r
        for r, own in known.items()
        if any(records & set(f.problem.others) for f in own if f.problem.rule == lost_copies.RULE)
    }
    # These are about a missing record, so they name no other. Any edit may supply it.
    waiting = [
        r for r, own in known.items() if any(f.problem.rule in _OF_A_MISSING_RECORD for f in own)
    ]
    if len(waiting) <= _MOST_TO_RECHECK and any(len(project.log.of_record(r)) > 1 for r in records):
        records.update(waiting)
    for _ in range(2):
        involved = set()
        for record in records:
            before = known.pop(record, [])
            was_lost = any(finding.problem.rule == lost_copies.RULE for finding in before)
            state = project.log.state(record)
            after = []
            if state and is_wanted(state.values):
                after = _findings_by_id(project, record, state, was_lost)
            if after:
                known[record] = after
            involved |= {other for finding in (*before, *after) for other in finding.problem.others}
        records = involved - records


def _findings_by_id(
    project: ProjectFile, record: str, state: RecordState, was_lost: bool
) -> list[Finding]:
    if state.is_deleted:
        day = state.values.get("date") if state.form in project.forms else None
        if not (day and was_lost):
            return []
        return [f for f in lost_findings(project, {"date": day}) if f.record == record]
    if state.form == "held_rows":
        return [finding for finding in held_findings(project) if finding.record == record]
    row = project.records.get(state.form, record) if state.form in project.forms else None
    return findings_of(project, row, project.context(project.form(state.form))) if row else []


def accept(
    project: ProjectFile, chosen: Iterable[Finding], note: str, by: str | None = None
) -> str:
    """Accept warnings, by default in the recorder's name. Returns the batch."""
    if not (by := (project.who if by is None else by).strip()):
        raise FieldappError("Enter the name of the person accepting this warning.")
    if not note.strip():
        raise FieldappError("Enter a note that says why the value is correct.")
    with project.writing() as batch:
        for finding in chosen:
            if finding.problem.is_error:
                raise FieldappError(
                    f"An error cannot be accepted. It must be fixed. {finding.problem.message}"
                )
            values = {
                "record": finding.record,
                "rule": finding.problem.rule,
                "field": finding.problem.field,
                "message": finding.problem.message,
                "accepted_by": by,
                "note": note.strip(),
            }
            batch.add("accepted_warnings", values, finding.key)
    return batch.id
