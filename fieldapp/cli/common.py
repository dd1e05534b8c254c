"""Arguments and output that the commands share."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from fieldapp.errors import quoted

if TYPE_CHECKING:
    from fieldapp.core.project_file import ProjectFile
    from fieldapp.project import Project

Command = TypeVar("Command", bound=Callable[..., Any])
PROJECT_FILE = "fieldapp.file"  # in click's context, so that an error can name the project's backup
PATH = click.Path(path_type=Path, readable=False)
file_argument = click.argument("file", type=PATH)
by_option = click.option("--by", metavar="NAME", help="Who is recording. Saved in the history.")
reason_option = click.option("--reason", help="The reason for the change. Saved in the history.")
year_option = click.option(
    "--year", type=click.IntRange(1900, 2199), metavar="Y", help="One season only."
)
sites_option = click.option(
    "--site",
    "sites",
    metavar="NAME",
    multiple=True,
    help="Default: this laptop's sites. Can be repeated.",
)
dry_run_option = click.option("--dry-run", is_flag=True, help="Report, but save nothing.")
json_option = click.option("--json", "as_json", is_flag=True, help="Write JSON.")


def output_option(about: str) -> Callable[[Command], Command]:
    return click.option("-o", "--output", type=PATH, required=True, help=about)


def open_project(file: Path, who: str | None = None) -> Project:
    from fieldapp.project import Project

    click.get_current_context().meta[PROJECT_FILE] = file
    return Project.open(file, who=who)


@contextmanager
def open_project_file(file: Path, who: str | None = None) -> Iterator[ProjectFile]:
    from fieldapp.acquisition import spools
    from fieldapp.core.project_file import ProjectFile

    click.get_current_context().meta[PROJECT_FILE] = file
    with closing(ProjectFile.open(file, who)) as project:
        for words in spools.replay(project).messages:
            echo_note(words)
        yield project


def parse_pairs(
    words: Iterable[str], shape: str = "FIELD=VALUE", from_right: bool = False
) -> dict[str, str]:
    found: dict[str, str] = {}
    for word in words:
        name, equals, value = word.rpartition("=") if from_right else word.partition("=")
        if not equals or not name.strip():
            raise click.UsageError(
                f"{quoted(word)} is not {shape}. Put quotes around values that have spaces."
            )
        if found.setdefault(name.strip(), value) != value:
            raise click.UsageError(f"{name} is given twice, with different values. Keep one.")
    return found


def echo_note(message: str) -> None:
    """Print to standard error, so that scripts reading the output do not see it."""
    click.echo(message, err=True)


def echo_json(value: Any) -> None:
    click.echo(json.dumps(value, indent=1, ensure_ascii=False, allow_nan=False))


def echo_table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    lines = [headings, *([" ".join(cell.split()) for cell in row] for row in rows)]
    widths = [min(60, max(len(line[index]) for line in lines)) for index in range(len(headings))]
    padded = ("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)
    click.echo("\n".join(padded))
