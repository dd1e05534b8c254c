"""Importing a table: deciding whether each row is new, present or held, and saving it."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from fieldapp.core import backups, history, lab_matching
from fieldapp.core.project_file import ProjectFile
from fieldapp.core.review import check_row, findings_of
from fieldapp.db.changes import EXTRA
from fieldapp.db.log import Batch, now
from fieldapp.errors import FieldappError, counted, quoted
from fieldapp.formats import columns, heading_rows, table_files
from fieldapp.formats.import_options import KEEP, ImportOptions
from fieldapp.formats.import_table import ImportTable
from fieldapp.formats.table_rows import Candidate, RowReader
from fieldapp.forms.context import Context, NoRecords
from fieldapp.forms.form import Form, Row
from fieldapp.forms.problem import Problem, error
from fieldapp.forms.values.dates import FIRST_YEAR, LAST_YEAR
from fieldapp.imports import earlier_imports, meaning, replacing
from fieldapp.imports.repeats import RepeatFinder
from fieldapp.imports.row_ids import RowId, held_id, row_ids
from fieldapp.progress import Progress, no_progress

ADDED, PRESENT, HELD, EMPTY = "added", "already_present", "held", "skipped_empty"
_SHARED = {
    "row": "came from the same row, read another way",
    "line": "came from this file before its row was changed",
}


@dataclass
class RowDecision:
    candidate: Candidate
    outcome: str
    record: str = ""
    problem: Problem | None = None
    updates: str | None = None  # the stored record that a held row may be a newer version of
    row_id: RowId | None = None


@dataclass
class ImportReport:
    """What an import did. Its fields are the keys of `import --json`."""

    source: str
    form: str
    rows_read: int
    added: int
    already_present: int
    held: int
    skipped_empty: int
    columns: dict[str, str]
    notes: list[str]
    held_rows: list[str]
    id: str | None = None
    warnings: list[str] = field(default_factory=list)
    meaning: list[str] = field(default_factory=list)  # of the rows that are added
    replaced: int = 0  # records of an earlier import that were taken out
    kept: dict[str, str] = field(default_factory=dict)  # those edited since, each with its name
    failure: str | None = None  # why this was no success, although its held rows were saved


def summary(report: Mapping[str, Any], added: str = "added") -> str:
    return (
        f"{counted(report['rows_read'], 'row')} read: {report[ADDED]:,} {added}, "
        f"{report[PRESENT]:,} already present, {report[HELD]:,} held, "
        f"{report[EMPTY]:,} skipped as empty"
        + (" or totals" if any("over as totals: line" in note for note in report["notes"]) else "")
    )


@dataclass
class ImportPlan:
    """What an import would do with each row. Nothing has been written yet."""

    form: Form
    table: ImportTable
    decisions: list[RowDecision]
    signature: Row
    replacement: replacing.Replacement
    kept: dict[str, str]
    about_earlier: list[str]  # notes on the file's other imports

    def report(self) -> ImportReport:
        outcomes = Counter(decision.outcome for decision in self.decisions)
        held = [
            f"line {d.candidate.line}: {d.problem.message}" for d in self.decisions if d.problem
        ]
        # How the file was read is not said where none of that is stored.
        is_stored = outcomes[ADDED] or outcomes[HELD] or not outcomes[PRESENT]
        is_failure = held and not (outcomes[ADDED] or outcomes[PRESENT])
        return ImportReport(
            self.table.grid.source,
            self.form.name,
            rows_read=len(self.decisions),
            added=outcomes[ADDED],
            already_present=outcomes[PRESENT],
            held=outcomes[HELD],
            skipped_empty=outcomes[EMPTY],
            columns={c.name: "id" if c is self.table.ids else c.target for c in self.table.columns},
            notes=[*(self.table.notes if is_stored else ()), *self.about_earlier],
            held_rows=held,
            meaning=meaning.lines(
                self.form, [d.candidate.row for d in self.decisions if d.outcome == ADDED]
            ),
            replaced=len(self.replacement.records),
            kept=self.kept,
            failure=f"No row can be imported as it is. The first is {held[0]}"
            if is_failure
            else None,
        )


def read_table(
    project: ProjectFile, form: Form, grid: table_files.Grid, options: ImportOptions
) -> ImportTable:
    return columns.split_columns(
        form, grid, options, replace(project.parse_options(), from_table=True)
    )


def _notes_on(
    earlier: earlier_imports.EarlierImports, options: ImportOptions, source: str
) -> Iterator[str]:
    for each in [each for each in earlier.of_other_fish if each.row["source"] == source][-1:]:
        yield (
            f"This file was also imported with another species, site, wheel or date "
            f"({each.describe()}). Both count"
            f"{', and it is not replaced' if options.replace else ''}. "
            "If that import was a mistake, undo it."
        )
    for each in earlier.namesakes[-1:] if not earlier.of_this_file else ():
        yield (
            f"A file of this name has other counts for the same days ({each.describe()}). Both "
            "count. If this one corrects it, undo that import."
        )
    if options.replace and not (earlier.of_this_file or earlier.of_other_fish):
        yield "No earlier import of this file was found, so nothing is replaced."
    gone = sum(each.gone for each in earlier.of_this_file)
    if (gone or earlier.changed) and not (options.replace or options.keep_repeats):
        yield (
            f"Since it was imported, this file has changed or lost "
            f"{counted(gone + len(earlier.changed), 'row')}. The old values still count. To take "
            "the file as it is now, replace that import (--replace)."
        )
    misread = sum(each.misread for each in earlier.of_this_file if not each.details)
    if misread and not (options.replace or options.keep_repeats):
        yield (
            f"An earlier version of fieldapp read {counted(misread, 'row')} of this file "
            "differently. They are left as they are. "
            "To read them again, replace that import (--replace)."
        )


def plan(
    project: ProjectFile,
    form: Form,
    table: ImportTable,
    options: ImportOptions,
    progress: Progress = no_progress,
    always_new: bool = False,
    may_ask: bool = True,
    others: Collection[str | None] = (),
) -> ImportPlan:
    """Decide every row. Nothing is written."""
    if options.year is not None and not FIRST_YEAR <= options.year <= LAST_YEAR:
        raise FieldappError(f"{options.year} is not a season. Enter a year such as 2022.")
    basis = replace(
        project.parse_options(), from_table=True, year=options.year or project.protocol.year
    )
    reader, candidates = (
        RowReader(form, table, options, basis, project.site, project.protocol_in),
        [],
    )
    for candidate in reader:
        candidates.append(candidate)
        if len(candidates) % 200 == 0:
            progress(len(candidates), 2 * len(reader.table.origins))
    filled = [candidate for candidate in candidates if candidate.row]
    own_ids = row_ids(form, filled, project.site, basis.year)
    rows = [] if always_new or table.ids else list(zip(filled, own_ids, strict=True))
    earlier = earlier_imports.EarlierImports(project, form, table, options, rows, others)
    if may_ask and not (options.replace or options.keep_repeats):
        earlier.require_a_choice()
    replacement = replacing.plan(form, earlier, options.replace)
    repeats = RepeatFinder(project, form, own_ids, earlier, replacement)
    # Errors never depend on other records, so none need be looked up to find them.
    alone = replace(project.context(form), records=NoRecords())
    decisions, next_id = [], iter(own_ids)
    for index, candidate in enumerate(candidates):
        if index % 200 == 0:
            progress(len(candidates) + index, 2 * len(candidates))
        if not candidate.row:
            decisions.append(RowDecision(candidate, EMPTY))
            continue
        row_id = next(next_id)
        decision = _decide(candidate, row_id, repeats, alone, options.keep_repeats, always_new)
        decisions.append(replace(decision, row_id=row_id))
    kept = {
        r: form.describe(row)
        for r in replacement.kept
        if (row := project.records.get(form.name, r))
    }
    notes = list(_notes_on(earlier, options, table.grid.source))
    return ImportPlan(form, table, decisions, earlier.signature, replacement, kept, notes)


def _decide(
    candidate: Candidate,
    row_id: RowId,
    repeats: RepeatFinder,
    alone: Context,
    keep_repeats: bool,
    always_new: bool,
) -> RowDecision:
    record, stored = repeats.id_of(candidate, row_id), None
    if always_new or keep_repeats:
        record = repeats.unused_id(record, always_new)
    elif repeats.is_present(candidate, row_id, record):
        return RowDecision(candidate, PRESENT, record)
    else:
        stored = repeats.earlier_version(candidate, record)
    errors = candidate.errors or [p for p in check_row(candidate.row, alone) if p.is_error]
    if errors:
        return RowDecision(candidate, HELD, record, errors[0])
    if stored is None:
        return RowDecision(candidate, ADDED, record)
    name, other = stored
    form = alone.form
    shared = _SHARED.get(name, f"has the same {name.replace('_', ' ')}")
    message = (
        f"This may be an update to a saved {form.noun} ({form.describe(other)}), which {shared}. "
        f"In Review, update that {form.noun} or add this as a new one."
    )
    problem = error("possible_update", "id" if name in _SHARED else name, message)
    return RowDecision(candidate, HELD, record, problem, other["id"])


def extra_values(candidate: Candidate) -> dict[str, Any]:
    extra: dict[str, Any] = {EXTRA + name: text for name, text in candidate.extra.items()}
    return extra | {"import_notes": candidate.notes or None}


def apply(
    project: ProjectFile,
    batch: Batch,
    planned: ImportPlan,
    progress: Progress = no_progress,
    to_fish: bool = True,
) -> ImportReport:
    form, report = planned.form, planned.report()
    if report.failure and planned.replacement.records:
        raise FieldappError(f"The earlier import has not been replaced. {report.failure}")
    written_before = batch.written
    planned.replacement.take_out(project, batch)
    waiting = {row["id"] for row in project.records.find("held_rows", {"form": form.name})}
    for index, decision in enumerate(planned.decisions):
        candidate = decision.candidate
        if index % 200 == 0:
            progress(index, 2 * len(planned.decisions))
        if decision.outcome == ADDED:
            values = {name: candidate.row[name] for name in form.entered} | extra_values(candidate)
            batch.add(form.name, values, decision.record, "import")
            if decision.record in planned.replacement.records:
                history.keep_checks(project, batch, decision.record)
            if waiting and (held := held_id(decision.record, candidate)) in waiting:
                batch.delete(held, "import")
        elif decision.problem and (held := held_id(decision.record, candidate)) not in waiting:
            batch.add("held_rows", _held_row(planned, decision, decision.problem), held, "import")
    if batch.written > written_before:
        counts = {name: getattr(report, name) for name in (ADDED, PRESENT, HELD, EMPTY)}
        report.id = batch.add(
            "imports",
            {"form": form.name, "source": report.source, "batch": batch.id, "counts": counts}
            | {"imported_by": project.who, "imported_at": now()},
            action="import",
        )
        batch.add("import_details", _details(planned, report.id), action="import")
    context = project.context(form)
    for index, decision in enumerate(planned.decisions):
        if index % 200 == 0:
            progress(len(planned.decisions) + index, 2 * len(planned.decisions))
        if decision.outcome == ADDED and (row := project.records.get(form.name, decision.record)):
            if to_fish and form.for_fish:
                lab_matching.apply(project, batch, form, row)
            report.warnings += (
                f"line {decision.candidate.line}: {finding.problem.message}"
                for finding in findings_of(project, row, context)
            )
    return report


def _details(planned: ImportPlan, import_id: str) -> Row:
    written = [d for d in planned.decisions if d.outcome in (ADDED, HELD) and d.row_id]
    own = {d.record: d.row_id.key for d in written if d.row_id and not d.updates}
    return {
        "import_id": import_id,
        "headings": earlier_imports.headings_key(planned.table),
        "options": planned.signature,
        "rows": own | planned.replacement.kept,
        "held": [held_id(d.record, d.candidate) for d in written if d.outcome == HELD],
        "stand_ins": planned.replacement.stand_ins,
    }


def _held_row(planned: ImportPlan, decision: RowDecision, problem: Problem) -> dict[str, Any]:
    """Parsed values are stored, so that fixing the row does not need the file's conventions."""
    candidate = decision.candidate
    failed = {each.field for each in candidate.errors if each.field in candidate.texts}
    cells = {
        name: candidate.texts.get(name, "")
        if name in failed
        else declared.show(candidate.row[name])
        for name, declared in planned.form.entered.items()
    }
    return {
        "form": planned.form.name,
        "record": decision.record,
        "updates": decision.updates,
        "source": planned.table.grid.source,
        "line": candidate.line,
        "rule": problem.rule,
        "field": problem.field,
        "message": problem.message,
        "cells": {name: text for name, text in cells.items() if text},
        "kept": extra_values(candidate),
    }


def import_files(
    project: ProjectFile,
    form: Form,
    paths: Sequence[Path],
    options: ImportOptions,
    dry_run: bool = False,
    reason: str | None = None,
) -> list[ImportReport]:
    """All of the files in one transaction, or none of them."""
    grids = [
        heading_rows.choose_sheet(form, path.name, table_files.read_file(path), options)
        for path in paths
    ]
    unsafe = [] if dry_run else backups.back_up_if_needed(project, "before an import").warnings
    with project.writing(reason, keep=not dry_run) as batch:
        reports: list[ImportReport] = []
        for grid in grids:
            table, others = read_table(project, form, grid, options), [r.id for r in reports]
            reports.append(
                apply(project, batch, plan(project, form, table, options, others=others))
            )
    for report in reports[:1]:
        report.notes += unsafe
    return [replace(report, id=None) for report in reports] if dry_run else reports


def _pasted_table(
    project: ProjectFile, form: Form, text: str, options: ImportOptions
) -> ImportTable:
    return read_table(project, form, table_files.read_text("the pasted rows", text, "\t"), options)


def has_headings(project: ProjectFile, form: Form, text: str) -> bool:
    try:
        table = _pasted_table(project, form, text, ImportOptions())
    except FieldappError:
        return False
    named = sum(column.target != KEEP for column in table.columns)
    return bool(table.origins) and named >= min(2, len(table.columns))


def paste(
    project: ProjectFile, form: Form, text: str, values: dict[str, str]
) -> tuple[ImportReport, str]:
    """Rows from a spreadsheet, under their own headings."""
    options = ImportOptions(values=values)
    table = _pasted_table(project, form, text, options)
    with project.writing() as batch:
        report = apply(project, batch, plan(project, form, table, options, always_new=True))
    return report, batch.id


def undo_import(
    project: ProjectFile, import_id: str | None = None, reason: str | None = None
) -> history.UndoResult:
    """Undo an import, by default the latest that has not been undone."""
    found = project.records.find(
        "imports", {"id": import_id} if import_id else {}, newest_first=True, limit=1
    )
    if not found:
        raise FieldappError(
            f"{project.path.name} has no import{f' {quoted(import_id)}' if import_id else ''} to "
            "undo. `fieldapp show FILE imports` lists the ones that can be undone."
        )
    return history.undo(project, found[0]["batch"], reason)
