"""Commands that move data between laptops, and keep it safe."""

from dataclasses import asdict
from pathlib import Path

import click

from fieldapp.cli.common import (
    PATH,
    by_option,
    dry_run_option,
    echo_json,
    echo_note,
    file_argument,
    json_option,
    open_project,
    open_project_file,
    output_option,
    sites_option,
)
from fieldapp.errors import FieldappError


@click.command()
@file_argument
@output_option("The data file to write (.fieldbundle).")
@click.option("--since", metavar="D", help="Send only what was saved on or after this date.")
def send(file: Path, output: Path, since: str | None) -> None:
    """Write a data file for another laptop: everything, unless --since is given."""
    from fieldapp.clock import now
    from fieldapp.core import entry_page
    from fieldapp.sync import send

    with open_project_file(file) as project:
        day = None if since is None else entry_page.read_day(project, since, now().year)
        echo_note(send.send(project, output, day).describe())


@click.command()
@file_argument
@click.argument("paths", metavar="OTHER...", type=PATH, nargs=-1, required=True)
@dry_run_option
@json_option
@by_option
def receive(
    file: Path, paths: tuple[Path, ...], dry_run: bool, as_json: bool, by: str | None
) -> None:
    """Receive data files, project files, satellite messages, or folders of them."""
    from fieldapp.sync import receive, receive_report

    with open_project_file(file, by) as project:
        receipt = receive.receive(project, paths, dry_run=dry_run)
        if as_json:
            echo_json(asdict(receipt))
        else:
            click.echo("\n".join(receive_report.describe(receipt, dry_run)))
    for warning in receipt.warnings:
        echo_note(f"Warning: {warning}")
    for line in receive_report.skipped_messages(receipt):
        echo_note(line)
    if dry_run:
        echo_note("This was a dry run: nothing was saved.")
    if refused := [each.refusal for each in receipt.files if each.refusal]:
        raise click.ClickException(" ".join(refused))


@click.command()
@file_argument
@click.option("--date", required=True, metavar="D")
@sites_option
def message(file: Path, date: str, sites: tuple[str, ...]) -> None:
    """Print a day's totals for a satellite messenger, one part per line."""
    with open_project(file) as project:
        click.echo("\n".join(project.message(date, site=sites)))


@click.command()
@file_argument
@click.argument("record", metavar="ID")
@click.argument("other", metavar="OTHER_ID")
@click.option("--keep-both", is_flag=True, help="Keep both: they are two different records.")
@by_option
def merge(file: Path, record: str, other: str, keep_both: bool, by: str | None) -> None:
    """Merge two copies of one record. Where they differ, ID's values are kept."""
    from fieldapp.sync import duplicates

    with open_project_file(file, by) as project:
        pair = duplicates.pair_of(project, record, other)
        if keep_both:
            duplicates.keep_both(project, [pair])
        else:
            duplicates.merge(project, [pair], prefer_second=pair.second["id"] == record)
            click.echo(pair.first["id"])


@click.command()
@file_argument
@click.argument("folder", type=PATH)
def backup(file: Path, folder: Path) -> None:
    """Make and check a backup in FOLDER, and print its path."""
    with open_project(file) as project:
        click.echo(project.backup(folder))


@click.command()
@click.argument("source", metavar="BACKUP", type=PATH)
@file_argument
@click.option("--force", is_flag=True, help="Restore it even if it is from another project.")
def restore(source: Path, file: Path, force: bool) -> None:
    """Replace FILE with BACKUP. The previous file is kept under another name."""
    from fieldapp.sync import restore

    plan = restore.plan(source, file)
    if plan.mismatch and not force:
        raise FieldappError(
            f"{plan.mismatch} Nothing was restored. Choose another backup, or add --force."
        )
    kept = restore.restore(source, file)
    echo_note(f"Restored {file}." + (f" The previous file was kept as {kept}" if kept else ""))
    if kept:
        echo_note(plan.describe("were"))


COMMANDS = (send, receive, message, merge, backup, restore)
