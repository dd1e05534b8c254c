"""The export formats, and running one. A failed export leaves no partial file."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from fieldapp.core import entry_page
from fieldapp.core.project_file import ProjectFile
from fieldapp.core.record_filter import RecordFilter
from fieldapp.errors import FieldappError, quoted, suggest
from fieldapp.exports import all_tables, genetics, positions, releases, workbook
from fieldapp.exports.context import ExportContext
from fieldapp.files import write_folder, write_whole
from fieldapp.forms.catalog.shared import SPECIES
from fieldapp.forms.values.base import Unreadable
from fieldapp.progress import Progress, no_progress
from fieldapp.sync import unresolved


@dataclass(frozen=True)
class ExportFormat:
    title: str
    suffix: str  # none for a folder
    build: Callable[[ExportContext], bytes | dict[str, bytes]]


def _btspas(context: ExportContext) -> dict[str, bytes]:
    from fieldapp.exports import mark_recapture  # SciPy is slow to import

    return mark_recapture.btspas(context)


def _spas(context: ExportContext) -> bytes:
    from fieldapp.exports import mark_recapture

    return mark_recapture.spas(context)


BY_SIZE = ("btspas", "spas")  # the formats that can be of one size class
FORMATS = {
    "xlsx": ExportFormat("Excel workbook of every table", ".xlsx", workbook.master_workbook),
    "csv": ExportFormat("CSV files of every table", "", all_tables.csv_files),
    "rmis": ExportFormat("RMIS: draft coded wire tag releases", ".csv", releases.rmis),
    "btspas": ExportFormat("BTSPAS: releases, recoveries and catch", "", _btspas),
    "spas": ExportFormat("SPAS: the matrix of recaptures", ".csv", _spas),
    "pitcleanr": ExportFormat("PITcleanr: PIT detections", ".csv", positions.pitcleanr),
    "genetics": ExportFormat("Genetics: the lab's sample list", ".csv", genetics.sample_list),
    "geojson": ExportFormat("GeoJSON: radio fixes and net sets", ".geojson", positions.geojson),
}


def parse_filter(
    project: ProjectFile,
    year: int | None,
    first: str | None,
    last: str | None,
    site: str | None,
    species: str | None,
) -> RecordFilter:
    try:
        named = SPECIES.kind.read(species or "", project.parse_options())
    except Unreadable as cause:
        raise FieldappError(f"Species: {cause}") from None
    start, end = (entry_page.read_day(project, day, year) if day else None for day in (first, last))
    return RecordFilter(year, start, end, entry_page.read_site(project, site or ""), named)


def export(
    project: ProjectFile,
    kind: str,
    path: Path,
    record_filter: RecordFilter,
    sample: int | None = None,
    progress: Progress = no_progress,
    skip_empty: bool = False,
    lengths: str | None = None,
) -> tuple[list[Path], list[str]]:
    """Returns the files written, and warnings of what was left out or is in doubt."""
    if kind not in FORMATS:
        raise FieldappError(f"There is no export format {quoted(kind)}. {suggest(kind, FORMATS)}")
    if sample is not None and (kind != "genetics" or sample < 1):
        raise FieldappError(
            "A sample size applies only to the genetics list, and must be 1 or more."
        )
    if skip_empty and kind != "xlsx":
        raise FieldappError("Empty sheets can be left out only from a workbook. Export as xlsx.")
    if lengths and kind not in BY_SIZE:
        raise FieldappError("A size class applies only to btspas and spas. Leave it out.")
    season = project.in_season(record_filter.year).noting_reads()
    context = ExportContext(season, record_filter, sample, progress, skip_empty, lengths or "")
    context.require_known_site()
    content = FORMATS[kind].build(context)
    includes = context.includes or record_filter.matches
    context.warnings[:0] = unresolved.warnings(context.project, includes, progress)
    if isinstance(content, bytes):
        write_whole(path, content)
        if project.protocol.is_demo:
            context.warnings.append("This is the demo: all of its data is made up.")
        return [path], context.warnings
    if project.protocol.is_demo:
        content["DEMO.txt"] = (
            b"These files come from the fieldapp demo. All of the data is made up.\r\n"
        )
    return write_folder(path, content), context.warnings
