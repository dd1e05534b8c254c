"""The crew leader's commands: showing, verifying and closing a day."""

from dataclasses import asdict
from pathlib import Path

import click

from fieldapp.cli.common import (
    PATH,
    by_option,
    echo_json,
    echo_note,
    echo_table,
    file_argument,
    json_option,
    open_project_file,
    parse_pairs,
    sites_option,
)
from fieldapp.errors import counted


@click.command()
@file_argument
@click.option("--date", metavar="D", help="Default: today, or the last day of a past season.")
@sites_option
@click.option("--acknowledge", is_flag=True, help="Show the changed rules for the last time.")
@json_option
def today(
    file: Path, date: str | None, sites: tuple[str, ...], acknowledge: bool, as_json: bool
) -> None:
    """Show what is left to do, the day's totals, and progress toward the goals."""
    from fieldapp.core import entry_page
    from fieldapp.daily import sign_offs, todo
    from fieldapp.summaries import day_totals, goals
    from fieldapp.sync import changed_settings

    with open_project_file(file) as whole:
        project = whole.at_sites(entry_page.read_sites(whole, sites))
        day = entry_page.read_day(project, date) if date else entry_page.opening_day(project)
        signed, items = sign_offs.for_day(project, day), todo.list_todos(project, day)
        totals, goal_progress = day_totals.for_day(project, day), goals.progress_as_of(project, day)
        shown = day_totals.display_listing(project, totals, own_site=project.site)
        if acknowledge:
            changed_settings.acknowledge(project, [item.words for item in items])
    if as_json:
        totals = [{key: row[key] for key in row if key != "periods"} for row in totals]
        parts = {"owed": list(map(asdict, items)), "goals": list(map(asdict, goal_progress))}
        echo_json({"date": day, "closed": signed and asdict(signed), "totals": totals} | parts)
        return
    click.echo(f"{day}: {signed.describe() if signed else 'not closed'}")
    for item in items:
        click.echo(f"To do: {item.words}")
    if totals:
        cells = ([c.show(row.get(c.name)) for c in shown.columns] for row in shown.rows)
        echo_table([column.heading for column in shown.columns], cells)
    for each in goal_progress:
        click.echo(f"{each.label}: {each.figure} {each.remark} {each.advice}".rstrip())


@click.command()
@file_argument
@click.argument("record", metavar="ID")
@click.argument("values", metavar="FIELD=VALUE...", nargs=-1, required=True)
@by_option
def verify(file: Path, record: str, values: tuple[str, ...], by: str | None) -> None:
    """Mark a record as verified, if these values from its paper match it."""
    from fieldapp.daily import verification

    with open_project_file(file, by) as project:
        verification.confirm(project, record, parse_pairs(values), project.who)
    echo_note("It matches, and is marked as verified.")


@click.command()
@file_argument
@click.option("--date", metavar="D", required=True)
@click.option(
    "-o", "--output", type=PATH, help="The folder for the daily report, data file and message."
)
@click.option("--note", default="", help="A note for the first page of the daily report.")
@click.option("--since", metavar="D", help="Send only what was saved on or after this date.")
@click.option("--reopen", metavar="REASON", help="Reopen the day instead of closing it.")
@sites_option
@by_option
def close(
    file: Path,
    date: str,
    output: Path | None,
    note: str,
    since: str | None,
    reopen: str | None,
    sites: tuple[str, ...],
    by: str | None,
) -> None:
    """Sign off a day, back up, and write its daily report, data file and satellite message."""
    from fieldapp import close_day
    from fieldapp.clock import now
    from fieldapp.core import entry_page
    from fieldapp.daily import sign_offs, todo

    with open_project_file(file, by) as project:
        day, sites = entry_page.read_day(project, date), entry_page.read_sites(project, sites)
        if reopen is not None:
            sign_offs.reopen(project.at_sites(sites), day, reopen)
            echo_note(f"{day} is open again.")
            return
        first = entry_page.read_day(project, since, now().year) if since else None
        closed = close_day.close_day(project, day, project.who, note, output, first, sites=sites)
        for item in todo.entry_todos(project.at_sites(sites), day):
            echo_note(f"Still to do: {item.words}")
    for path in filter(None, (closed.report, closed.bundle, closed.message)):
        click.echo(path)
    echo_note(f"{day} is closed, with {counted(closed.open_warnings, 'warning')} open.")
    if closed.failures:
        raise click.ClickException("\n".join(closed.failures))


COMMANDS = (today, verify, close)
