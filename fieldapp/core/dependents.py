"""The records whose warnings can come or go when another record changes."""

from collections.abc import Container

from fieldapp.core.project_file import ProjectFile
from fieldapp.forms.catalog import CATCH_OF
from fieldapp.forms.fishing_periods import running_into
from fieldapp.forms.form import Form
from fieldapp.forms.match import Between
from fieldapp.forms.values.dates import add_days

_NEXT_SHEETS = 12


def _days(project: ProjectFile, record: str, name: str = "date") -> set[str]:
    """Every one that it has had, since it may have just been moved."""
    return {day for change in project.log.of_record(record) if (day := change.fields.get(name))}


def _fish(project: ProjectFile, form: Form, days: Between, warned: Container[str]) -> set[str]:
    """Those with a warning, and the first of each wheel and shift, which is the one to get one."""
    names = ("date", "site", form.unit, "shift")
    fish = project.store.records.some_columns(form.name, ("id", *names), {"date": days})
    firsts = {tuple(row[name] for name in names): row["id"] for row in reversed(fish)}
    return {*firsts.values(), *(row["id"] for row in fish if row["id"] in warned)}


def _first_catches(project: ProjectFile, form: Form, days: set[str]) -> set[str]:
    """Those that are warned of when their effort is missing."""
    assert form.totaling
    names = form.totaling.effort_key
    rows = project.store.records.some_columns(form.name, ["id", *names], {"date": tuple(days)})
    firsts: dict[tuple[object, ...], list[str]] = {}
    for row in rows:
        firsts.setdefault(tuple(row[name] for name in names), []).append(row["id"])
    return {record for own in firsts.values() for record in own[:2]}


def periods_of(project: ProjectFile, table: str, record: str) -> set[str]:
    """The fishing periods that a fish could be from, which are checked against their catch."""
    effort = project.forms[table].effort if table in project.forms else ""
    days = _days(project, record) if effort else ()
    records = project.store.records
    return {
        period["id"]
        for day in days
        for period in (
            *records.find(effort, {"date": Between(add_days(day, -1), add_days(day, 1))}),
            *running_into(records, effort, day),
        )
    }


def of(project: ProjectFile, table: str, record: str, warned: Container[str]) -> set[str]:
    form, find = project.forms.get(table), project.store.records.find
    found = periods_of(project, table, record)
    if form and form.sharing:
        for day in _days(project, record):
            found |= {row["id"] for row in find(table, {"date": Between(day)}, limit=_NEXT_SHEETS)}
    elif form and form.totaling and form.totaling.effort_form:
        found |= _first_catches(project, form, _days(project, record))
    elif table in CATCH_OF:
        stops = _days(project, record, "stop_date")
        for day in _days(project, record):
            after = add_days(max([add_days(day, 1), *stops]), 1)
            found |= _fish(project, project.form(CATCH_OF[table]), Between(day, after), warned)
            found |= {row["id"] for row in find(table, {"date": Between(add_days(day, -1), after)})}
    for catch in project.forms.values():
        if catch.totaling and catch.totaling.effort_form == table:
            found |= _first_catches(project, catch, _days(project, record))
    return found
