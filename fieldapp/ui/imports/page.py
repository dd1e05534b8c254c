"""Importing a spreadsheet, with a preview in which its columns can be remapped."""

from collections.abc import Callable
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtGui import QResizeEvent

from fieldapp import laptop
from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import Cancelled, FieldappError, counted
from fieldapp.formats import heading_rows, table_files
from fieldapp.formats.import_options import ImportOptions, ImportQuestion, without_options
from fieldapp.forms.form import Field, Form, Row
from fieldapp.forms.values.base import Text
from fieldapp.forms.values.dates import long_date
from fieldapp.forms.values.numbers import Integer
from fieldapp.imports import importer, preview
from fieldapp.imports.file_codes import FileCode
from fieldapp.progress import Progress
from fieldapp.ui.controller import ProjectController
from fieldapp.ui.imports.choices import Choices
from fieldapp.ui.imports.codes_dialog import Codes, CodesDialog
from fieldapp.ui.imports.column_map import ColumnMap
from fieldapp.ui.imports.imports_dialog import ImportsDialog
from fieldapp.ui.imports.lab_dialog import LabDialog
from fieldapp.ui.jobs import ProgressDialog
from fieldapp.ui.open_problems import OpenProblems
from fieldapp.ui.page import Page
from fieldapp.ui.widgets import (
    ElidedLabel,
    Picker,
    button,
    captioned,
    card,
    file_dialogs,
    hbox,
    label,
    lay_out,
    scroll_area,
    vbox,
    with_mnemonic,
    wrap_layout,
)
from fieldapp.ui.widgets.editors import Editor
from fieldapp.ui.widgets.table_view import TableView

_FILES = "Tables (*.csv *.tsv *.txt *.xlsx *.xlsm *.xls *.ods);;All files (*)"
_START = (
    "Choose a CSV, Excel or OpenDocument file, or drop one on this window.\n"
    "You will see how each column is read before anything is saved."
)
_EARLIER: dict[object, str] = {
    None: "Add only new rows",
    "replace": "Replace it",
    "keep": "Keep both",
}
_REMEMBERED = {"mapping": "columns", "units": "units", "codes": "codes", "ages": "ages"}
_OUTCOMES = {
    importer.ADDED: "New",
    importer.PRESENT: "Duplicate",
    importer.HELD: "Held",
    importer.EMPTY: "Skipped",
}


class ImportPage(Page):
    def __init__(self, controller: ProjectController, problems: OpenProblems) -> None:
        super().__init__(controller, problems)
        self._grids: list[table_files.Grid] = []
        self._pause = QTimer(self, singleShot=True, interval=700)
        self._pause.timeout.connect(self._preview)
        self.waiting: ProgressDialog | None = None
        self._remembered: dict[str, Any] = {}
        self._likely: list[Form] = []
        self._codes: Codes = {}
        self._found_codes: list[FileCode] = []
        self.forms = Picker({form.name: form.title for form in self.project.forms_in_use()})
        self.sheets, self.earlier = Picker(), Picker(_EARLIER)
        self.sheets.setMaximumWidth(self.fontMetrics().horizontalAdvance("0") * 22)
        self.columns, self.table = ColumnMap(), TableView(_START)
        self.meaning, self.notes = label(wrap=True), label(role="muted", wrap=True)
        self._choose = button("&Choose a file…", self._ask_for_file, "open")
        self.go = button("&Import", self._import, "import", primary=True)
        self._name = ElidedLabel("", "muted")
        self._sheet_box = captioned("Sheet", self.sheets)
        first = [captioned("Form", self.forms), self._sheet_box]
        self.choices = Choices(self.project.parse_options(), first, self._explain_codes)
        self._about = scroll_area(
            wrap_layout(vbox(card(vbox(self.meaning, self.notes, None, gap=6), is_tight=True)))
        )
        earlier = wrap_layout(with_mnemonic("If imported &before", self.earlier))
        self._settings = [self.choices, self.columns, self._about, earlier, self.go]
        right = vbox(self._about, self.table, gap=6)
        right.setStretch(0, 1)
        right.setStretch(1, 1)
        body = hbox(self.columns, right, grow=right)
        title = hbox(
            label("Import", "title"),
            self._choose,
            self._name,
            None,
            button("&Lab results…", lambda: LabDialog(self).open(), "flask"),
            button("Earlier im&ports…", lambda: ImportsDialog(self, controller).open(), "history"),
        )
        last = hbox(self.notice, earlier, self.go, grow=self.notice)
        lay_out(self, title, self.choices, body, last, grow=body)
        for part in self._settings:
            part.hide()
        self.columns.changed.connect(lambda: self._remembered.pop("units", None))
        self.forms.currentIndexChanged.connect(self._start_over)
        self.sheets.currentIndexChanged.connect(self._start_over)
        for signal in (
            self.choices.changed,
            self.earlier.currentIndexChanged,
            self.columns.changed,
        ):
            signal.connect(self._preview)
        self.choices.typed.connect(self._preview_soon)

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
            likely = heading_rows.likeliest_forms(forms, grids, self.project.parse_options())
            likely = [f for f in likely if preview.recall_choices(f, grids, None)] or likely
            self._likely = likely
            self.forms.set_options({f.name: f.title for f in forms}, likely[0].name)
            sheets: dict[object, str] = {grid.sheet: grid.sheet for grid in grids if grid.sheet}
            self.sheets.set_options({None: "Best match"} | sheets)
            for part in self._settings:
                part.show()
            self._start_over()

        self._wait(
            f"Reading {path.name}…", lambda project, progress: table_files.read_file(path), show
        )

    def _start_over(self) -> None:
        """For another file, form or sheet: use the choices last made with these headings."""
        form = self.form
        kept = preview.recall_choices(form, self._grids, self.sheets.currentData())
        self.columns.mapping, self.columns.units, self._codes = (
            dict(kept.get(name) or {}) for name in ("mapping", "units", "codes")
        )
        self._remembered = kept
        self.choices.start_over(form, kept, [self._sheet_box] if self.sheets.count() < 3 else [])
        self.earlier.set_options(_EARLIER, None)
        self._preview()

    def _explain_codes(self) -> None:
        def use(codes: Codes) -> None:
            self._codes = codes
            self._preview()

        reading = self.project.parse_options()
        CodesDialog(self, self._found_codes, self._codes, reading, use).open()

    def _request(self) -> preview.ImportRequest:
        options = replace(
            self.choices.options(),
            sheet=self.sheets.currentData(),
            mapping=dict(self.columns.mapping),
            units=dict(self.columns.units),
            codes=self._codes,
            doubted=set(self._remembered.get("units") or ()),
            replace=self.earlier.currentData() == "replace",
            keep_repeats=self.earlier.currentData() == "keep",
        )
        return preview.ImportRequest(self.form, self._name.text(), self._grids, options)

    def _preview_soon(self) -> None:
        self.go.setEnabled(False)
        self._pause.start()

    def _preview(self) -> None:
        self._pause.stop()
        try:
            request = self._request()
        except FieldappError as error:
            self._ask(error)
            return
        self.columns.is_across = request.options.across is not None
        self._wait(
            "Reading the rows…", request.preview, partial(self._show_preview, request.options)
        )

    def _ask(self, error: FieldappError | None) -> None:
        self.go.setEnabled(False)
        self.table.empty = "The rows will show here after you answer the question below."
        self.table.show_rows((), [])
        self._about.hide()
        if not isinstance(error, ImportQuestion):
            self.notice.show_message("warning", str(error))
            return
        self.notice.show_message("warning", error.on_screen)
        # Not out of a box that is being typed in.
        if not (isinstance(box := self.focusWidget(), Editor) and box.text()):
            self.choices.focus_on(error.field)
            self.columns.focus_on_unit(error.field)
            if error.field == "replace":
                self.earlier.setFocus()

    def _show_preview(self, options: ImportOptions, preview: preview.ImportPreview) -> None:
        self._found_codes = preview.codes
        if preview.table:
            self.columns.show_table(self.form, preview.table)
        self.columns.setVisible(preview.table is not None)
        if preview.plan is None:
            self._ask(preview.refusal)
            return
        report, rows = preview.plan.report(), list(map(_preview_row, preview.plan.decisions))
        filled = [f for f in self.form.fields if any(row.get(f.name) is not None for row in rows)]
        lead = [Field("_outcome", "Row", Text()), Field("_line", "Line", Integer())]
        remarks = (
            [Field("_remark", "Remark", Text())] if any(row["_remark"] for row in rows) else []
        )
        self.table.empty = "The file has headings but no rows."
        self.table.show_rows(
            [*lead, *remarks, *filled], sorted(rows, key=lambda row: not row["_remark"])
        )
        self._show_report(report, options)
        words = f"Nothing is saved yet. {importer.summary(asdict(report), 'to add')}."
        if report.replaced:
            words += f" They replace {counted(report.replaced, 'record')}."
        if report.failure:
            self.notice.show_message("error", without_options(report.failure))
        else:
            self.notice.show_message("prompt", words)
        self.go.setText("Hold &in Review" if report.failure else "&Import")
        self.go.setEnabled(bool(report.added or report.held or report.replaced))

    def _show_report(self, report: importer.ImportReport, options: ImportOptions) -> None:
        kept = [f"Kept, because it was edited since: {name}" for name in report.kept.values()]
        notes = [*kept, *map(without_options, report.notes)]
        lines = list(report.meaning)
        if self._likely[1:] and self._likely[0].name == report.form:
            others = ", ".join(form.title for form in self._likely[1:5])
            lines.insert(0, f"Is {self.form.title} the right form? The columns also fit {others}.")
        now = asdict(options)
        if same := [
            w for n, w in _REMEMBERED.items() if now[n] and now[n] == self._remembered.get(n)
        ]:
            lines.insert(0, f"Read like the last file with these headings: its {', '.join(same)}.")
        self.meaning.setText("\n".join(lines))
        self.notes.setText("\n".join(notes))
        self.meaning.setVisible(bool(lines))
        self._about.setVisible(bool(lines or notes))
        self._fit_about()

    def _fit_about(self) -> None:
        """It takes only the room that its words need, and at most half."""
        if words := self._about.widget():
            self._about.setMaximumHeight(words.heightForWidth(self.table.width() - 20) + 4)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_about()

    def _import(self) -> None:
        request = self._request()

        def done(imported: preview.ImportResult) -> None:
            report, unsafe = imported.report, imported.backup_warnings
            preview.remember_choices(request)
            self.controller.day = imported.first_day or self.controller.day
            warnings = len(report.warnings) + report.held
            self.controller.saved(
                imported.batch,
                f"importing {request.source}",
                "warning" if warnings or unsafe else "saved",
            )
            since = f", from {long_date(imported.first_day)} on" if imported.first_day else ""
            said = [
                f"{'Nothing was imported' if report.failure else 'Imported'}.",
                f"{importer.summary(asdict(report))}.",
            ]
            if report.replaced or report.kept:
                said.append(
                    f"Replaced {counted(report.replaced, 'record')}, "
                    f"and kept {len(report.kept):,} edited since."
                )
            if warnings:
                said.append(
                    f"Review has {counted(len(report.warnings), 'warning')} "
                    f"and {report.held:,} held from it."
                )
            if report.added:
                said.append(f"See them under {self.form.title}{since}.")
            self.notice.show_message(
                "warning" if unsafe or report.failure else "good",
                " ".join((*said, "Press Ctrl+Z to undo.", *unsafe)),
            )
            self.earlier.set_options(_EARLIER, None)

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
        "_remark": without_options(" ".join(remarks)),
        "_level": level,
    }
