"""Importing a spreadsheet, with a preview in which its columns can be remapped."""

from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QCheckBox

from fieldapp import laptop
from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import Cancelled, FieldappError, counted
from fieldapp.formats import columns, table_files
from fieldapp.formats.import_options import ImportOptions, ImportQuestion
from fieldapp.forms.form import Field, Form, Row
from fieldapp.forms.values.base import Text
from fieldapp.forms.values.dates import long_date
from fieldapp.forms.values.numbers import Integer
from fieldapp.imports import importer, preview
from fieldapp.progress import Progress
from fieldapp.ui.controller import ProjectController
from fieldapp.ui.imports.column_map import DATE_ORDERS, ColumnMap
from fieldapp.ui.imports.imports_dialog import ImportsDialog
from fieldapp.ui.imports.lab_dialog import LabDialog
from fieldapp.ui.jobs import ProgressDialog
from fieldapp.ui.open_problems import OpenProblems
from fieldapp.ui.page import Page
from fieldapp.ui.widgets import (
    Notice,
    Picker,
    button,
    captioned,
    file_dialogs,
    hbox,
    label,
    lay_out,
    vbox,
    wrap_layout,
)
from fieldapp.ui.widgets.editors import Editor, editor_for
from fieldapp.ui.widgets.flow import Flow
from fieldapp.ui.widgets.table_view import TableView

_FILES = "Tables (*.csv *.tsv *.txt *.xlsx *.xlsm *.xls *.ods);;All files (*)"
_START = (
    "Choose a CSV, Excel or OpenDocument file, or drop one on this window.\n"
    "You will see how each column is read before anything is saved."
)
_OUTCOMES = {
    importer.ADDED: "New",
    importer.PRESENT: "Duplicate",
    importer.HELD: "Held",
    importer.EMPTY: "Empty",
}


class ImportPage(Page):
    def __init__(self, controller: ProjectController, problems: OpenProblems) -> None:
        super().__init__(controller, problems)
        self._grids: list[table_files.Grid] = []
        self._pause = QTimer(self, singleShot=True, interval=700)
        self._pause.timeout.connect(self._preview)
        self.given: dict[str, Editor] = {}
        self.waiting: ProgressDialog | None = None
        self.forms = Picker({form.name: form.title for form in self.project.forms_in_use()})
        self.sheets = Picker()
        self.dates = Picker(DATE_ORDERS)
        self.repeats = QCheckBox("Add rows even if they seem to be present")
        self.columns, self.table, self.notes = ColumnMap(), TableView(_START), Notice()
        self._choose = button("&Choose a file…", self._ask_for_file, "open")
        self.go = button("&Import", self._import, "import", primary=True)
        self._name = label(role="muted")
        self._sheet_box = captioned("Sheet", self.sheets)
        self._given_row = vbox()
        choices = hbox(
            captioned("Form", self.forms),
            self._sheet_box,
            captioned("Dates", self.dates),
            self._given_row,
            grow=self._given_row,
        )
        self._settings = [wrap_layout(choices), self.columns, self.repeats, self.go]
        body = hbox(self.columns, self.table, grow=self.table)
        title = hbox(
            label("Import", "title"),
            self._choose,
            self._name,
            None,
            button("&Lab results…", lambda: LabDialog(self).open(), "flask"),
            button("Earlier im&ports…", lambda: ImportsDialog(self, controller).open(), "history"),
        )
        lay_out(
            self,
            title,
            self._settings[0],
            body,
            self.notes,
            self.notice,
            hbox(self.repeats, None, self.go),
            grow=body,
        )
        for part in self._settings:
            part.hide()
        self.forms.currentIndexChanged.connect(self._reset_mapping)
        self.sheets.currentIndexChanged.connect(self._reset_mapping)
        for signal in (self.dates.currentIndexChanged, self.repeats.toggled, self.columns.changed):
            signal.connect(self._preview)

    @property
    def form(self) -> Form:
        return self.project.form(self.forms.currentData())

    def enter(self) -> None:
        self._choose.setFocus()

    def _ask_for_file(self) -> None:
        folder = laptop.recall("import_folder", str(self.project.path.resolve().parent))
        if chosen := file_dialogs.file_to_open(self, "Import", folder, _FILES):
            self.open_file(Path(chosen))

    def _wait(
        self, doing: str, work: Callable[[ProjectFile, Progress], Any], done: Callable[[Any], None]
    ) -> None:
        def finish(result: Any) -> None:
            self.waiting = None
            done(result)

        def fail(error: FieldappError) -> None:
            self.waiting = None
            self.notice.show_message(
                "hint" if isinstance(error, Cancelled) else "error", str(error)
            )

        if self.waiting:
            self.waiting.abandon()
        self.go.setEnabled(False)
        self.waiting = ProgressDialog(self, doing, self.controller.in_worker(work), finish, fail)

    def open_dropped_files(self, paths: list[Path]) -> None:
        self.open_file(paths[0])

    def open_file(self, path: Path) -> None:
        def show(grids: list[table_files.Grid]) -> None:
            self._grids = grids
            laptop.remember("import_folder", str(path.resolve().parent))
            self._name.setText(path.name)
            forms = self.project.forms_in_use()
            self.forms.set_options(
                {f.name: f.title for f in forms}, columns.likeliest_form(forms, grids).name
            )
            sheets: dict[object, str] = {grid.sheet: grid.sheet for grid in grids if grid.sheet}
            self.sheets.set_options({None: "Best match"} | sheets)
            self.dates.set_options(DATE_ORDERS)
            self.repeats.blockSignals(True)
            self.repeats.setChecked(False)
            self.repeats.blockSignals(False)
            for part in self._settings:
                part.show()
            self._sheet_box.setVisible(len(sheets) > 1)
            self._reset_mapping()

        self._wait(
            f"Reading {path.name}…", lambda project, progress: table_files.read_file(path), show
        )

    def _reset_mapping(self) -> None:
        """For another form or sheet: use the mapping last used with these headings."""
        form = self.form
        self.columns.mapping, self.columns.units = preview.recall_mapping(
            form, self._grids, self.sheets.currentData()
        )
        fields = [
            f
            for f in form.fields
            if f.required or f.name in ("site", "stage", "length_type", form.unit)
        ]
        self.given = {
            field.name: editor_for(field, self.project.parse_options(), menu=True)
            for field in fields
        }
        for editor in self.given.values():
            editor.typed.connect(lambda _: self.go.setEnabled(False))
            editor.typed.connect(lambda _: self._pause.start())
        if (old := self._given_row.takeAt(0)) and (boxes := old.widget()):
            boxes.deleteLater()
        self._given_row.addWidget(
            Flow(captioned(f"{e.field.label}, if blank", e) for e in self.given.values())
        )
        self._preview()

    def _request(self) -> preview.ImportRequest:
        options = ImportOptions(
            sheet=self.sheets.currentData(),
            mapping=dict(self.columns.mapping),
            values={
                name: editor.text() for name, editor in self.given.items() if editor.text().strip()
            },
            units=dict(self.columns.units),
            dates=self.dates.currentData(),
            keep_repeats=self.repeats.isChecked(),
        )
        return preview.ImportRequest(self.form, self._name.text(), self._grids, options)

    def _preview(self) -> None:
        self._pause.stop()
        self._wait("Reading the rows…", self._request().preview, self._show_preview)

    def _show_preview(self, preview: preview.ImportPreview) -> None:
        if preview.table:
            self.columns.show_table(self.form, preview.table)
        self.columns.setVisible(preview.table is not None)
        if preview.plan is None:
            error = preview.refusal
            self.table.empty = "The rows will show here after you answer the question below."
            self.table.show_rows((), [])
            self.notes.clear()
            self.notice.show_message(
                "warning",
                error.on_screen if isinstance(error, ImportQuestion) else str(error),
            )
            if isinstance(error, ImportQuestion) and error.field in self.given:
                self.given[error.field].setFocus()
            return
        report, rows = preview.plan.report(), list(map(_preview_row, preview.plan.decisions))
        filled = [f for f in self.form.fields if any(row.get(f.name) is not None for row in rows)]
        lead = [Field("_outcome", "Row", Text()), Field("_line", "Line", Integer())]
        remarks = (
            [Field("_remark", "Remark", Text())] if any(row["_remark"] for row in rows) else []
        )
        self.table.empty = "The file has headings but no rows."
        self.table.show_rows(
            [*lead, *filled, *remarks], sorted(rows, key=lambda row: not row["_remark"])
        )
        self.notes.show_message("hint", "\n".join(report.notes[:5]))
        self.notice.show_message(
            "prompt", f"Nothing is saved yet. {importer.summary(asdict(report), 'to add')}."
        )
        self.go.setEnabled(report.added + report.held > 0)

    def _import(self) -> None:
        request = self._request()

        def done(imported: preview.ImportResult) -> None:
            report, unsafe = imported.report, imported.backup_warnings
            preview.remember_mapping(request)
            self.controller.day = imported.first_day or self.controller.day
            warnings = len(report.warnings) + report.held
            self.controller.saved(
                imported.batch,
                f"importing {request.source}",
                "warning" if warnings or unsafe else "saved",
            )
            waiting = (
                f" Review has {counted(len(report.warnings), 'warning')} and {report.held:,} "
                "held from it."
                if warnings
                else ""
            )
            since = f", from {long_date(imported.first_day)} on" if imported.first_day else ""
            self.notice.show_message(
                "warning" if unsafe else "good",
                (
                    f"Imported. {importer.summary(asdict(report))}.{waiting} See them under "
                    f"{self.form.title}{since}. Press Ctrl+Z to undo. {' '.join(unsafe)}"
                ).strip(),
            )

        self.go.setEnabled(False)
        self.controller.write_in_worker(
            self, "Importing…", request.save, done, self._show_rejection
        )

    def _show_rejection(self, error: FieldappError) -> None:
        self.go.setEnabled(True)
        self.notice.show_message("hint" if isinstance(error, Cancelled) else "error", str(error))


def _preview_row(decision: importer.RowDecision) -> Row:
    candidate = decision.candidate
    remarks = (
        [decision.problem.message]
        if decision.problem
        else [str(n["message"]) for n in candidate.notes]
    )
    level = (
        "error"
        if decision.problem
        else "warning"
        if remarks
        else "good"
        if decision.outcome == importer.ADDED
        else "hint"
    )
    return candidate.row | {
        "_line": candidate.line,
        "_outcome": _OUTCOMES[decision.outcome],
        "_remark": " ".join(remarks),
        "_level": level,
    }
