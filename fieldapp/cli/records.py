"""Commands on single records."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from fieldapp.cli.common import (
    by_option,
    echo_json,
    echo_note,
    echo_table,
    file_argument,
    json_option,
    open_project,
    open_project_file,
    parse_pairs,
    reason_option,
)
from fieldapp.errors import quoted

if TYPE_CHECKING:
    from fieldapp.project import Project

id_argument = click.argument("record", metavar="ID")
values_argument = click.argument("values", metavar="FIELD=VALUE...", nargs=-1, required=True)


def _echo_problems(project: Project, record: str) -> None:
    for problem in project.check(record=record):
        echo_note(f"{problem['level'].capitalize()}: {problem['field']}: {problem['message']}")


@click.command()
@file_argument
@click.argument("form")
@values_argument
@reason_option
@by_option
def add(file: Path, form: str, values: tuple[str, ...], reason: str | None, by: str | None) -> None:
    """Add a record, and print its id."""
    given = parse_pairs(values)
    with open_project(file, by) as project:
        record = project.add(form, given, reason=reason)
        click.echo(record)
        _echo_problems(project, record)


@click.command()
@file_argument
@id_argument
@values_argument
@reason_option
@by_option
def edit(
    file: Path, record: str, values: tuple[str, ...], reason: str | None, by: str | None
) -> None:
    """Change a record. FIELD= with no value makes a field blank."""
    given = parse_pairs(values)
    with open_project(file, by) as project:
        project.edit(record, given, reason=reason)
        _echo_problems(project, record)


@click.command()
@file_argument
@id_argument
@reason_option
@by_option
def delete(file: Path, record: str, reason: str | None, by: str | None) -> None:
    """Mark a record as deleted. `undelete` restores it."""
    with open_project(file, by) as project:
        project.delete(record, reason=reason)


@click.command()
@file_argument
@id_argument
@reason_option
@by_option
def undelete(file: Path, record: str, reason: str | None, by: str | None) -> None:
    """Restore a deleted record."""
    with open_project(file, by) as project:
        project.undelete(record, reason=reason)


@click.command()
@file_argument
@id_argument
@json_option
def history(file: Path, record: str, as_json: bool) -> None:
    """Show every change to a record: who, when, what and why."""
    with open_project(file) as project:
        events = project.history(record)
    if as_json:
        echo_json(events)
        return
    for event in events:
        reason = f": {event['reason']}" if event["reason"] else ""
        click.echo(
            f"{event['when']}  {event['action']} by {event['who']} on {event['laptop']}{reason}"
        )
        for name, (old, new) in event["values"].items():
            was = "" if old is None else f"{old} -> "
            click.echo(f"    {name}: {was}{'(blank)' if new is None else new}")


@click.command()
@file_argument
@id_argument
@click.argument("rule")
@click.option("--note", required=True, help="Why the value is correct.")
@by_option
def accept(file: Path, record: str, rule: str, note: str, by: str | None) -> None:
    """Accept a record's warning. `check` gives its ID and RULE."""
    with open_project(file, by) as project:
        project.accept(record, rule, note=note)


@click.command()
@file_argument
@click.argument("number")
@json_option
def find(file: Path, number: str, as_json: bool) -> None:
    """Find a tag, PIT code, radio, vial, card or head, and show the history of each fish."""
    from fieldapp.core import search

    with open_project_file(file) as project:
        stories = [
            search.fish_history(project, m.form, m.row) for m in search.find(project, number)
        ]
    if as_json:
        echo_json(stories)
        return
    names = ("id", "date", "time", "site", "what", "details")
    for story in stories:
        echo_table(names, ([event[name] or "" for name in names] for event in story))
        click.echo()
    if not stories:
        echo_note(f"No record has the number {quoted(number)}.")


COMMANDS = (add, edit, delete, undelete, history, accept, find)
