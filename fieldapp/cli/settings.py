"""Commands on the protocol."""

from pathlib import Path

import click

from fieldapp.cli.common import (
    by_option,
    echo_note,
    echo_table,
    file_argument,
    open_project_file,
    parse_pairs,
    reason_option,
)


@click.command("settings")
@file_argument
@click.argument("values", metavar="[KEY=VALUE]...", nargs=-1)
@click.option(
    "--remove", multiple=True, metavar="KEY", help="Remove a key and everything under it."
)
@click.option("--load", metavar="NAME|PATH", help="Replace the protocol with another one.")
@click.option("--history", is_flag=True, help="List the changes made since the project began.")
@reason_option
@by_option
def protocol_settings(
    file: Path,
    values: tuple[str, ...],
    remove: tuple[str, ...],
    load: str | None,
    history: bool,
    reason: str | None,
    by: str | None,
) -> None:
    """Change the project's protocol, or with no change show it as TOML."""
    from fieldapp.settings import edit_protocol

    given = parse_pairs(values, "KEY=VALUE")
    if load and (given or remove):
        raise click.UsageError("Give --load or keys to change, not both.")
    with open_project_file(file, by) as project:
        if load:
            edit_protocol.load(project, load, reason)
        elif given or remove:
            read = {
                key: edit_protocol.read_value(project, key, text) for key, text in given.items()
            }
            edit_protocol.set_keys(project, read, remove, reason)
        elif not history:
            click.echo(edit_protocol.as_text(project), nl=False)
        if history:
            names = [column.name for column in edit_protocol.HISTORY_COLUMNS]
            echo_table(
                names, ([row[n] or "" for n in names] for row in edit_protocol.changes(project))
            )


@click.command("next-season")
@file_argument
@click.option("--year", type=int, metavar="Y", help="Default: the year after the current season.")
@by_option
def next_season(file: Path, year: int | None, by: str | None) -> None:
    """Start a later season. Earlier ones keep the settings that they were run with."""
    from fieldapp.settings import edit_protocol

    with open_project_file(file, by) as project:
        before = project.protocol.year
        edit_protocol.start_season(project, before + 1 if year is None else year)
        echo_note(
            f"The season is now {project.protocol.year}. Changes to tag codes, limits, rules and "
            f"goals leave {before} as it was."
        )


COMMANDS = (protocol_settings, next_season)
