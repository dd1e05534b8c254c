"""Applying a lab's file of ages, head results or stocks to the fish."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from fieldapp.core import backups, lab_matching
from fieldapp.core.lab_matching import APPLIED, AS_IT_WAS, NOT_APPLIED, LabMatch
from fieldapp.core.project_file import ProjectFile
from fieldapp.db.log import Batch
from fieldapp.errors import FieldappError, counted, quoted, suggest
from fieldapp.formats import heading_rows, table_files
from fieldapp.formats.import_options import ImportOptions, ImportQuestion
from fieldapp.formats.import_table import ImportTable
from fieldapp.formats.table_rows import RowReader
from fieldapp.forms.catalog.lab_results import AGES
from fieldapp.forms.form import Form
from fieldapp.forms.values.base import number_key
from fieldapp.imports import importer
from fieldapp.progress import Progress, no_progress

KINDS = {"ages": AGES.name, "heads": "head_result", "stocks": "genetic_result"}
Lines = list[tuple[int | None, LabMatch]]


@dataclass
class LabFileResult:
    """The result so far. The table is kept after an error, so that it can be remapped."""

    form: Form
    sheets: list[str] = field(default_factory=list)
    table: ImportTable | None = None
    lines: Lines = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    backup_warnings: list[str] = field(default_factory=list)
    batch: str = ""
    refusal: FieldappError | None = None


def summary(lines: Lines, applied: str = APPLIED) -> str:
    counts = Counter(outcome.status for _, outcome in lines)
    return (
        f"{counted(len(lines), 'result')}: {counts[APPLIED]:,} {applied}, {counts[AS_IT_WAS]:,} "
        f"{AS_IT_WAS}, {counts[NOT_APPLIED]:,} {NOT_APPLIED}"
    )


def apply(
    project: ProjectFile,
    kind: str,
    path: Path | None,
    options: ImportOptions,
    dry_run: bool = False,
    progress: Progress = no_progress,
) -> LabFileResult:
    """With no file, match the stored results again, since their fish may have arrived."""
    if kind not in KINDS:
        raise FieldappError(
            f"There are no results of the kind {quoted(kind)}. {suggest(kind, KINDS)}"
        )
    form = project.forms.get(KINDS[kind], AGES)
    if path is None and form is AGES:
        raise FieldappError(
            "Ages are saved only with their fish, so there are none to match again. Choose the "
            "lab's file."
        )
    results = LabFileResult(form)
    reason = f"Lab results from {path.name}" if path else "Stored lab results"
    try:
        if path:
            grids = table_files.read_file(path)
            results.sheets = [grid.sheet for grid in grids if grid.sheet]
            grid = heading_rows.choose_sheet(form, path.name, grids, options)
            results.table = importer.read_table(project, form, grid, options)
        if not dry_run:
            results.backup_warnings = backups.back_up_if_needed(
                project, "before an import"
            ).warnings
        with project.writing(reason, keep=not dry_run) as batch:
            if results.table is None:
                stored = project.records.find(form.name, {})
                lines: Lines = [(None, lab_matching.apply(project, batch, form, r)) for r in stored]
            else:
                read = _ages if form is AGES else _stored
                lines = list(read(project, batch, form, results.table, options, progress))
        results.lines, results.batch = lines, batch.id
    except ImportQuestion as error:
        results.refusal = error
    results.notes[:0] = results.table.notes if results.table else []
    return results


def _ages(
    project: ProjectFile,
    batch: Batch,
    form: Form,
    table: ImportTable,
    options: ImportOptions,
    progress: Progress,
) -> Iterator[tuple[int, LabMatch]]:
    year = options.year or project.protocol.year
    basis = replace(project.parse_options(), from_table=True, year=year)
    candidates = [each for each in RowReader(form, table, options, basis, None) if each.row]
    names = ("year", "date", "site", "species", "position", "fish_no")
    places = [
        (number_key(each.row["card"] or ""), *(each.row[name] for name in names))
        for each in candidates
    ]
    readings = Counter(
        place
        for place, *_ in {
            (p, c.row["age"], c.row["age_error"]) for p, c in zip(places, candidates, strict=True)
        }
    )
    for done, (place, candidate) in enumerate(zip(places, candidates, strict=True)):
        progress(done, len(candidates))
        # A site or age that could not be read must not be taken for one that was left blank.
        faults = [problem.message for problem in candidate.errors] + [
            str(note["message"]) for note in candidate.notes
        ]
        if readings[place] > 1:
            faults.append("The file has two different ages for this card and position")
        yield (
            candidate.line,
            (
                LabMatch(NOT_APPLIED, f"card {candidate.row['card'] or 'blank'}", faults[0])
                if faults
                else lab_matching.apply(project, batch, form, candidate.row, year)
            ),
        )


def _stored(
    project: ProjectFile,
    batch: Batch,
    form: Form,
    table: ImportTable,
    options: ImportOptions,
    progress: Progress,
) -> Iterator[tuple[int, LabMatch]]:
    """These are kept as records too, so that one whose fish has not arrived can wait for it."""
    if options.year and form.has("year"):
        options = replace(options, values={"year": str(options.year), **options.values})
    planned = importer.plan(project, form, table, options, progress, may_ask=False)
    importer.apply(project, batch, planned, progress, to_fish=False)
    for decision in (each for each in planned.decisions if each.candidate.row):
        row = project.records.get(form.name, decision.record) or decision.candidate.row
        yield (
            decision.candidate.line,
            (
                LabMatch(
                    NOT_APPLIED, form.describe(row), f"Held in Review. {decision.problem.message}"
                )
                if decision.problem
                else lab_matching.apply(project, batch, form, row)
            ),
        )
