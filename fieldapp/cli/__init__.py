"""The `fieldapp` command."""

import io
import os
import sys
from pathlib import Path

import click

from fieldapp import __version__
from fieldapp.cli import days, devices, estimates, exchange, projects, records, settings, tables
from fieldapp.cli.common import PROJECT_FILE
from fieldapp.errors import DamagedFile, FieldappError


def _restore_command(project_path: Path | None) -> str:
    from fieldapp.sync import restore

    if project_path is None or (backup := restore.last_good(project_path)) is None:
        return ""
    command = f'fieldapp restore "{backup.path}" "{project_path}"'
    return f"\nThe last good backup is from {backup.made}: {command}"


class _Commands(click.Group):
    """Opens the window when the first word is not a command."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        first = args[0] if args else ""
        looks_like_file = Path(first).suffix or os.sep in first or Path(first).is_file()
        if not args or (first not in self.commands and first[:1] != "-" and looks_like_file):
            args = ["open", *args]
        return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except DamagedFile as damage:
            raise click.ClickException(
                f"{damage}{_restore_command(ctx.meta.get(PROJECT_FILE))}"
            ) from damage
        except FieldappError as error:
            raise click.ClickException(str(error)) from error


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="fieldapp")
def fieldapp() -> None:
    """Enter, check and print a salmon camp's data.

    With no command, or with only a project FILE, this opens the window.
    """


for _module in (projects, records, tables, days, settings, devices, exchange, estimates):
    for _command in _module.COMMANDS:
        fieldapp.add_command(_command)


def main() -> None:
    # Redirected output on Windows would otherwise be in a code page that lacks users' letters.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    fieldapp(prog_name="fieldapp")
