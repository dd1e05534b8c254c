"""Commands that read or write whole tables."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from fieldapp.cli.common import (
    PATH,
    by_option,
    dry_run_option,
    echo_json,
    echo_note,
    echo_table,
    file_argument,
    json_option,
    open_project,
    open_project_file,
    output_option,
    parse_pairs,
    reason_option,
    year_option,
)
from fieldapp.errors import counted, quoted

_MOST_LISTED = 20
sheet_option = click.option("--sheet", metavar="S", help="Which sheet of a workbook.")
set_option = click.option(
    "--set",
    "values",
    multiple=True,
    metavar="FIELD=VALUE",
    help="A value to use where the file has none.",
)

if TYPE_CHECKING:
    from fieldapp.core.project_file import ProjectFile
    from fieldapp.summaries.tables import Listing


_ages_option = click.option(
    "--ages",
    type=click.Choice(["european", "gilbert-rich"], case_sensitive=False),
    help="How the file writes ages.",
)
_code_option = click.option(
    "--code",
    "codes",
    multiple=True,
    metavar="FIELD:CELL=VALUE",
    help="What one of the file's own codes means, like sex:1=F.",
)


def _codes(words: tuple[str, ...]) -> dict[str, dict[str, str]]:
    found: dict[str, dict[str, str]] = {}
    for place, value in parse_pairs(words, "FIELD:CELL=VALUE", from_right=True).items():
        name, colon, cell = place.partition(":")
        if not colon:
            raise click.UsageError(
                f"{quoted(f'{place}={value}')} is not FIELD:CELL=VALUE, like sex:1=F."
            )
        found.setdefault(name.strip(), {})[cell] = value
    return found


@click.command("import")
@file_argument
@click.argument("form")
@click.argument("paths", metavar="TABLE...", type=PATH, nargs=-1, required=True)
@sheet_option
@click.option(
    "--map",
    "mapping",
    multiple=True,
    metavar="COLUMN=FIELD",
    help="Send a column to a field, or to `extra`.",
)
@set_option
@click.option(
    "--unit", "units", multiple=True, metavar="FIELD=UNIT", help="The unit that the file uses."
)
@click.option("--dates", type=click.Choice(["mdy", "dmy"]), help="Month first or day first.")
@click.option("--year", type=int, metavar="Y", help="For dates that have no year.")
@_ages_option
@_code_option
@click.option(
    "--across",
    type=click.Choice(["year", "species", "time"]),
    help="What is across the top of a table of counts.",
)
@click.option(
    "--fill-down/--no-fill-down",
    default=None,
    help="Whether a blank date is the one above. By default, where dates look written once.",
)
@click.option("--replace", is_flag=True, help="Replace the earlier import of the same file.")
@click.option("--keep-repeats", is_flag=True, help="Add rows even if they seem to be present.")
@dry_run_option
@json_option
@reason_option
@by_option
def import_tables(
    file: Path,
    form: str,
    paths: tuple[Path, ...],
    mapping: tuple[str, ...],
    values: tuple[str, ...],
    units: tuple[str, ...],
    as_json: bool,
    by: str | None,
    **options: Any,
) -> None:
    """Import CSV, TSV, xlsx, xls or ods files into a form."""
    options |= {
        "mapping": parse_pairs(mapping, "COLUMN=FIELD", from_right=True),
        "values": parse_pairs(values),
        "units": parse_pairs(units, "FIELD=UNIT"),
        "codes": _codes(options["codes"]),
    }
    with open_project(file, by) as project:
        reports = project.import_tables(form, paths, **options)
    if as_json:
        echo_json(reports)
    else:
        for report in reports:
            _echo_report(report)
    if options["dry_run"]:
        echo_note("This was a dry run: nothing was saved.")
    if failed := [report for report in reports if report["failure"]]:
        waiting = "" if options["dry_run"] else " Its rows are held in Review."
        raise click.ClickException(f"{failed[0]['source']}: {failed[0]['failure']}{waiting}")


def _echo_report(report: dict[str, Any]) -> None:
    from fieldapp.imports.importer import summary

    click.echo(f"{report['source']}: {summary(report)}.")
    for line in report["meaning"]:
        click.echo(f"  {line}")
    if report["replaced"] or report["kept"]:
        click.echo(f"Replaced {counted(report['replaced'], 'record')} of the earlier import.")
    for record, name in report["kept"].items():
        click.echo(f"Kept, because it was edited since: {record} ({name})")
    if report["added"] or report["held"]:
        columns = report["columns"].items()
        used = (f"{name} -> {field}" for name, field in columns if field != "extra")
        echo_note(f"Columns: {', '.join(used)}")
        if extra := [name for name, field in columns if field == "extra"]:
            echo_note(f"Kept as extra columns: {', '.join(extra)}")
    elif not report["id"]:
        echo_note("Nothing was stored.")
    for note in report["notes"]:
        echo_note(f"Note: {note}")
    for label, lines in (("Held", report["held_rows"]), ("Warning", report["warnings"])):
        for line in lines[:_MOST_LISTED]:
            echo_note(f"{label}: {line}")
        if len(lines) > _MOST_LISTED:
            echo_note(
                f"... and {len(lines) - _MOST_LISTED:,} more. `fieldapp check` lists them all."
            )
    if report["already_present"] > len(report["kept"]):
        echo_note(
            "If the skipped rows are really different fish, import again with --keep-repeats."
        )
    if report["id"]:
        echo_note(f"To undo this import: fieldapp undo-import FILE {report['id']}")


@click.command("undo-import")
@file_argument
@click.argument("import_id", metavar="[ID]", required=False)
@reason_option
@by_option
def undo_import(file: Path, import_id: str | None, reason: str | None, by: str | None) -> None:
    """Undo an import (default: the latest). Rows edited since then are kept, and listed."""
    with open_project(file, by) as project:
        kept = project.undo_import(import_id, reason=reason)
    echo_note(
        f"The import was undone. Kept {counted(len(kept), 'record')} edited since the import."
    )
    for record in kept:
        click.echo(record)


@click.command()
@file_argument
@click.argument("table")
@click.option("--csv", "as_csv", is_flag=True, help="Write CSV.")
@json_option
@year_option
def show(file: Path, table: str, as_csv: bool, as_json: bool, year: int | None) -> None:
    """Show a form with its calculated columns, or a summary."""
    from fieldapp.exports import any_table
    from fieldapp.summaries.build import all_summaries

    with open_project_file(file) as project:
        listing = any_table.listing(view := project.noting_reads(), table, year)
        if table in all_summaries(project):
            _echo_doubts(view)
    _echo_listing(listing, as_csv, as_json)


@click.command()
@file_argument
@click.option("--source", metavar="S", help="wheel, net, cwt, weir, adults or juveniles.")
@click.option("--species", metavar="S")
@click.option("--figure", metavar="F", help="fish, tagged, radios, recaptures or valid_tagged.")
@click.option("--site", metavar="NAME", help="One site only.")
@click.option("--by", type=click.Choice(["day", "week"]), default="day")
@click.option("--running", is_flag=True, help="Running totals.")
@click.option("--csv", "as_csv", is_flag=True, help="Write CSV.")
@json_option
def seasons(
    file: Path,
    site: str | None,
    by: str,
    running: bool,
    as_csv: bool,
    as_json: bool,
    **wanted: str | None,
) -> None:
    """Set the seasons side by side, by day or stat week. The default is the largest figure."""
    from fieldapp.core import entry_page
    from fieldapp.summaries import side_by_side

    with open_project_file(file) as project:
        sites, view = entry_page.read_sites(project, [site or ""]), project.noting_reads()
        days = side_by_side.all_days(view)
        _echo_doubts(view)
        measure = side_by_side.find_measure(project, days, **wanted)
    found = side_by_side.compare(days, measure, next(iter(sites), None), by == "week", running)
    echo_note(found.listing.title)
    _echo_listing(found.listing, as_csv, as_json)


def _echo_doubts(view: "ProjectFile") -> None:
    from fieldapp.sync import unresolved

    for words in unresolved.warnings(view):
        echo_note(f"Warning: {words}")


def _echo_listing(listing: "Listing", as_csv: bool, as_json: bool) -> None:
    from fieldapp.formats.csv_out import csv_text

    if as_csv and as_json:
        raise click.UsageError("Choose --csv or --json, not both.")
    rows = listing.records()
    if as_json:
        echo_json(rows)
    elif as_csv:
        names = [column.name for column in listing.columns]
        click.echo(csv_text(names, (list(row.values()) for row in rows), "\n"), nl=False)
    else:
        used = [c for c in listing.columns if c.name == "id"] + listing.columns_in_use()
        echo_table([c.name for c in used], ([c.show(row[c.name]) for c in used] for row in rows))


@click.command()
@file_argument
@json_option
@year_option
def check(file: Path, as_json: bool, year: int | None) -> None:
    """List open problems. Exits with 1 if there are errors or held rows."""
    with open_project(file) as project:
        problems = project.check(year=year)
    keys = ("id", "form", "field", "level", "rule", "message")
    if as_json:
        echo_json(problems)
    elif problems:
        echo_table(keys, ([problem[key] for key in keys] for problem in problems))
    errors = sum(problem["level"] == "error" for problem in problems)
    echo_note(f"{counted(errors, 'error')}, {counted(len(problems) - errors, 'warning')}.")
    if errors:
        raise SystemExit(1)


@click.command("print")
@file_argument
@click.argument("report")
@output_option("The PDF to write.")
@click.option("--date", metavar="D", help="One day only.")
@year_option
@click.option("--blank", is_flag=True, help="An empty form, to fill in by hand.")
@click.option("--paper", type=click.Choice(["letter", "a4"], case_sensitive=False))
@click.option("--site", metavar="NAME", multiple=True, help="Only this site. Can be repeated.")
def print_report(file: Path, report: str, output: Path, **options: Any) -> None:
    """Print to a PDF: one day, or else the latest season.

    REPORT is a form, a summary, or one of daily, weekly, season, problems, read_aloud,
    scale_cards, genetics and bottle_labels.
    """
    with open_project(file) as project:
        project.print(report, output, **options)
    echo_note(f"Wrote {output}.")


@click.command()
@file_argument
@click.argument("kind", metavar="FORMAT")
@output_option("The file to write, or for csv and btspas the folder.")
@year_option
@click.option("--from", "first", metavar="D", help="From this date.")
@click.option("--to", "last", metavar="D", help="Up to this date.")
@click.option("--site", metavar="NAME")
@click.option("--species", metavar="S")
@click.option(
    "--sample",
    type=click.IntRange(1),
    metavar="N",
    help="For genetics: the number of vials to sample.",
)
@click.option("--skip-empty", is_flag=True, help="For xlsx: leave out sheets that have no rows.")
@click.option(
    "--lengths", metavar="MM-MM", help="For btspas and spas: one size class, like 350-509."
)
def export(
    file: Path,
    kind: str,
    output: Path,
    sample: int | None,
    skip_empty: bool,
    lengths: str | None,
    **filters: Any,
) -> None:
    """Export as csv, xlsx, rmis, btspas, spas, pitcleanr, genetics or geojson."""
    from fieldapp.exports import exporter

    with open_project_file(file) as project:
        record_filter = exporter.parse_filter(project, **filters)
        paths, warnings = exporter.export(
            project, kind, output, record_filter, sample, skip_empty=skip_empty, lengths=lengths
        )
    for path in paths:
        click.echo(path)
    for warning in warnings:
        echo_note(f"Warning: {warning}")


@click.command()
@file_argument
@click.argument("kind", type=click.Choice(["ages", "heads", "stocks"]))
@click.argument("path", metavar="[TABLE]", type=PATH, required=False)
@sheet_option
@click.option("--map", "mapping", multiple=True, metavar="COLUMN=FIELD")
@set_option
@_ages_option
@_code_option
@click.option(
    "--year",
    type=click.IntRange(1900, 2199),
    metavar="Y",
    help="The season when the fish were sampled.",
)
@dry_run_option
@by_option
def results(
    file: Path, kind: str, path: Path | None, dry_run: bool, by: str | None, **given: Any
) -> None:
    """Apply a lab's results to the fish, and list those that match none or several."""
    from fieldapp.core import lab_matching
    from fieldapp.formats.import_options import ImportOptions
    from fieldapp.imports import lab_files

    mapping = parse_pairs(given["mapping"], "COLUMN=FIELD", from_right=True)
    options = ImportOptions(
        given["sheet"],
        mapping,
        parse_pairs(given["values"]),
        year=given["year"],
        ages=given["ages"],
        codes=_codes(given["codes"]),
    )
    with open_project_file(file, by) as project:
        found = lab_files.apply(project, kind, path, options, dry_run)
    if found.refusal:
        raise found.refusal
    for note in (*found.backup_warnings, *found.notes):
        echo_note(note)
    click.echo(f"{lab_files.summary(found.lines)}.")
    for line, outcome in found.lines:
        if outcome.status == lab_matching.NOT_APPLIED:
            click.echo(
                f"Not applied{f', line {line}' if line else ''}: {outcome.result}. {outcome.remark}"
            )
    if dry_run:
        echo_note("This was a dry run: nothing was saved.")


COMMANDS = (import_tables, undo_import, results, show, seasons, check, print_report, export)
