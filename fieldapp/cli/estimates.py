"""`fieldapp estimate`, with a subcommand generated from each method's declaration."""

from __future__ import annotations

from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from fieldapp.cli.common import (
    PATH,
    by_option,
    echo_json,
    echo_note,
    echo_table,
    file_argument,
    open_project_file,
)
from fieldapp.errors import BadOption
from fieldapp.files import is_database, write_whole

if TYPE_CHECKING:
    from fieldapp.estimates.methods import Method
    from fieldapp.estimates.result import EstimateResult


def _echo(result: EstimateResult) -> None:
    value, precision = result.headline()
    click.echo(result.title)
    if value:
        click.echo(f"{result.label}: {value}" + (f" ({precision})" if precision else ""))
    for words in (*result.notes(), *result.advice):
        click.echo(words)
    for table in result.all_tables():
        columns = table.columns_in_use()
        click.echo(f"\n{table.title}")
        echo_table(
            [c.label for c in columns],
            ([c.show(row[c.name]) for c in columns] for row in table.rows),
        )
    click.echo(f"\nMethod: {result.method}")


def _run(
    method: Method, as_json: bool, output: Path | None, source: Path | None = None, **options: Any
) -> None:
    from fieldapp.estimates import runner

    if output and output.suffix.lower() not in (".pdf", ".xlsx"):
        raise click.UsageError(f"{output.name} must end in .pdf or .xlsx.")
    with ExitStack() as opened:
        is_project = source and (is_database(source) or "table" not in method.sources)
        project = opened.enter_context(open_project_file(source)) if source and is_project else None
        given = {name: value for name, value in options.items() if value is not False}
        try:
            result = runner.run(method.name, project or source, given)
        except BadOption as mistake:
            raise click.UsageError(str(mistake)) from None
        protocol = project.protocol if project else runner.default_protocol()
    if output:
        from fieldapp.estimates.output import pdf, workbook

        write_whole(
            output, (pdf if output.suffix.lower() == ".pdf" else workbook)(result, protocol)
        )
        echo_note(f"Wrote {output}.")
    if as_json:
        echo_json(result.as_json())
    else:
        _echo(result)
    for warning in result.warnings:
        echo_note(f"Warning: {warning}")


def _command(method: Method) -> click.Command:
    from fieldapp.forms.values.codes import YesNo

    names = {"project": "FILE", "table": "FOLDER" if method.files else "TABLE"}
    source = click.Argument(
        ["source"], type=PATH, metavar="|".join(names[each] for each in method.sources)
    )
    params: list[click.Parameter] = [source] if method.sources else []
    for option in method.options:
        if option.name == "kind":
            params.append(click.Argument(["kind"]))
            continue
        flag, about = (
            f"--{option.name.replace('_', '-')}",
            ". ".join(filter(None, (option.label, option.help))),
        )
        is_flag = isinstance(option.kind, YesNo)
        params.append(
            click.Option(
                [flag], help=f"{about}.", required=option.required, is_flag=is_flag or None
            )
        )
    params.append(click.Option(["--json", "as_json"], is_flag=True, help="Write JSON."))
    params.append(click.Option(["-o", "--output"], type=PATH, help="Also write a .pdf or .xlsx."))
    return click.Command(
        method.name, params=params, callback=partial(_run, method), help=method.about
    )


class _Methods(click.Group):
    """Built when asked for, so that the other commands start fast."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        from fieldapp.estimates.methods import METHODS

        return list(METHODS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        from fieldapp.estimates.methods import METHODS

        return _command(METHODS[cmd_name]) if cmd_name in METHODS else None


@click.group(cls=_Methods)
def estimate() -> None:
    """Calculate an estimate, with its standard error and its inputs."""


@click.command("set-fate")
@file_argument
@click.argument("fish", metavar="ID")
@click.argument("fate")
@click.option("--area", default="", help="Where it spawned.")
@click.option("--reason", required=True, help="The evidence for this fate.")
@by_option
def set_fate(file: Path, fish: str, fate: str, area: str, reason: str, by: str | None) -> None:
    """Override a radio-tagged fish's fate. FATE `proposed` removes the override."""
    from fieldapp.estimates import fate_overrides

    with open_project_file(file, by) as project:
        fate_overrides.override(project, fish, None if fate == "proposed" else fate, area, reason)


COMMANDS = (estimate, set_fate)
