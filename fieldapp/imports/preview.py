"""Previewing one file's import before it is saved."""

from dataclasses import dataclass, field, replace
from typing import Any

from fieldapp import laptop
from fieldapp.core import backups
from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import Cancelled, FieldappError
from fieldapp.formats import heading_rows
from fieldapp.formats.import_options import ImportOptions
from fieldapp.formats.import_table import ImportTable
from fieldapp.formats.table_files import Grid
from fieldapp.forms.form import Form
from fieldapp.forms.ids import content_id
from fieldapp.imports import file_codes, importer
from fieldapp.progress import Progress


@dataclass
class ImportPreview:
    """The result so far. The table is kept after an error, so that it can be remapped."""

    table: ImportTable | None = None
    plan: importer.ImportPlan | None = None
    refusal: FieldappError | None = None
    codes: list[file_codes.FileCode] = field(default_factory=list)


@dataclass
class ImportResult:
    report: importer.ImportReport
    batch: str
    first_day: str | None
    backup_warnings: list[str]


@dataclass
class ImportRequest:
    form: Form
    source: str
    grids: list[Grid]
    options: ImportOptions

    def _plan(self, project: ProjectFile, progress: Progress) -> ImportPreview:
        preview = ImportPreview()
        try:
            grid = heading_rows.choose_sheet(self.form, self.source, self.grids, self.options)
            preview.table = importer.read_table(project, self.form, grid, self.options)
            preview.plan = importer.plan(project, self.form, preview.table, self.options, progress)
        except Cancelled:
            raise
        except FieldappError as error:
            preview.refusal = error
        return preview

    def preview(self, project: ProjectFile, progress: Progress) -> ImportPreview:
        preview = self._plan(project, progress)
        if preview.table:
            reading = replace(project.parse_options(), from_table=True)
            preview.codes = file_codes.find(self.form, preview.table, self.options, reading)
        return preview

    def save(self, project: ProjectFile, progress: Progress) -> ImportResult:
        unsafe = backups.back_up_if_needed(project, "before an import").warnings
        # Planned again under the lock, in case the project has changed since the preview.
        with project.writing() as batch:
            preview = self._plan(project, progress)
            if preview.plan is None:
                raise preview.refusal or Cancelled
            report = importer.apply(project, batch, preview.plan, progress)
        added = (d for d in preview.plan.decisions if d.outcome == importer.ADDED)
        days = filter(None, (decision.candidate.row.get("date") for decision in added))
        return ImportResult(report, batch.id, min(days, default=None), unsafe)


def _headings(form: Form, grids: list[Grid], sheet: str | None) -> str:
    chosen = [grid for grid in grids if grid.sheet == sheet and sheet]
    likely = chosen or heading_rows.likely_sheets(form, grids, ImportOptions())
    return content_id(form.name, heading_rows.heading_cells(form, likely[0]) if likely else [])


def recall_choices(form: Form, grids: list[Grid], sheet: str | None) -> dict[str, Any]:
    """Those last used on this laptop with these headings."""
    return dict(laptop.recall("mappings", {}).get(_headings(form, grids, sheet), {}))


def remember_choices(request: ImportRequest) -> None:
    """Not the year or the values for all rows, which the next file will not share."""
    options = request.options
    headings = _headings(request.form, request.grids, options.sheet)
    chosen = {
        name: getattr(options, name) for name in ("mapping", "units", "codes", "ages", "across")
    }
    laptop.remember("mappings", laptop.recall("mappings", {}) | {headings: chosen})
