"""Applying a lab's file to the fish, after seeing what it would do."""

from dataclasses import asdict
from pathlib import Path

from fieldapp import laptop
from fieldapp.core.lab_matching import APPLIED, AS_IT_WAS, NOT_APPLIED
from fieldapp.errors import FieldappError
from fieldapp.formats.import_options import ImportOptions, ImportQuestion
from fieldapp.forms.catalog.shared import SITE, SPECIES
from fieldapp.forms.form import Field, Row
from fieldapp.forms.values.base import Text
from fieldapp.forms.values.numbers import Integer
from fieldapp.imports import lab_files
from fieldapp.summaries import tables
from fieldapp.ui.imports.choices import AGES
from fieldapp.ui.imports.column_map import DATE_ORDERS, ColumnMap
from fieldapp.ui.jobs import ProgressDialog
from fieldapp.ui.page import Page
from fieldapp.ui.widgets import Notice, Picker, button, captioned, file_dialogs, hbox, lay_out
from fieldapp.ui.widgets.dialogs import Dialog
from fieldapp.ui.widgets.editors import editor_for
from fieldapp.ui.widgets.table_view import TableView

_KINDS: dict[object, str] = {
    "ages": "Ages, by card and position",
    "heads": "Head results, by head number",
    "stocks": "Stocks, by vial",
}
_LEVELS = {NOT_APPLIED: "warning", APPLIED: "good", AS_IT_WAS: "hint"}
_COLUMNS = (
    Field("status", "Result", Text()),
    Field("line", "Line", Integer()),
    Field("result", "Fish", Text()),
    Field("remark", "Details", Text()),
)
_START = "Choose the lab's file. You will see the matches before anything is saved."


class LabDialog(Dialog):
    def __init__(self, page: Page) -> None:
        super().__init__(page, "Lab results")
        self._page, project = page, page.project
        self._path: Path | None = None
        self.kind, self.season = (
            Picker(_KINDS),
            Picker({year: str(year) for year in tables.seasons(project)}),
        )
        self.season.choose(project.protocol.year)
        self.given = {
            f.name: editor_for(f, project.parse_options(), menu=True) for f in (SITE, SPECIES)
        }
        self.ages = Picker(AGES)
        self._of_ages = [
            captioned("Ages", self.ages),
            *(captioned(f"{box.field.label}, if blank", box) for box in self.given.values()),
        ]
        self.columns, self.table, self.notes = ColumnMap(), TableView(_START), Notice()
        self.sheets, self.dates = Picker(), Picker(DATE_ORDERS)
        self._sheet_box = captioned("Sheet", self.sheets)
        self.columns.hide()
        self._sheet_box.hide()
        self.table.widest = 50
        self._apply = button("&Apply", lambda: self._run(False), "save", primary=True)
        self._apply.setEnabled(False)
        top = hbox(
            captioned("Results", self.kind),
            captioned("Season of the fish", self.season),
            self._sheet_box,
            captioned("Dates", self.dates),
            *self._of_ages,
            None,
        )
        actions = hbox(
            button("&Choose a file…", self._choose, "open"),
            None,
            button("Close", self.reject),
            self._apply,
        )
        body = hbox(self.columns, self.table, grow=self.table)
        lay_out(self, top, body, self.notes, self.notice, actions, grow=body)
        self.size_to(150, 620)
        self.kind.currentIndexChanged.connect(self._reset_mapping)
        self.sheets.currentIndexChanged.connect(self._reset_mapping)
        for signal in (
            self.dates.currentIndexChanged,
            self.ages.currentIndexChanged,
            self.columns.changed,
            self.season.currentIndexChanged,
            *(box.editingFinished for box in self.given.values()),
        ):
            signal.connect(self._preview)
        for box in self.given.values():
            box.typed.connect(lambda _: self._apply.setEnabled(False))
        self.kind.setFocus()

    def _choose(self) -> None:
        if chosen := file_dialogs.file_to_open(
            self, "The lab's file", laptop.recall("import_folder", "")
        ):
            self.open_file(Path(chosen))

    def open_file(self, path: Path) -> None:
        self._path = path
        self.setWindowTitle(f"Lab results: {path.name}")
        self.sheets.set_options({None: "Best match"})
        self._reset_mapping()

    def _reset_mapping(self) -> None:
        self.columns.mapping, self.columns.units = {}, {}
        self.columns.hide()
        self._preview()

    def _preview(self) -> None:
        """With no file, heads and stocks that are stored are matched to fish that came later."""
        is_ages = self.kind.currentData() == "ages"
        for part in self._of_ages:
            part.setVisible(is_ages)
        self._apply.setEnabled(False)
        self.table.show_rows((), [])
        self.notice.clear()
        self.notes.clear()
        if self._path or not is_ages:
            self._run(True)

    def _run(self, is_preview: bool) -> None:
        kind, path = self.kind.currentData(), self._path
        values = {
            name: box.text() for name, box in self.given.items() if box.text() and kind == "ages"
        }
        options = ImportOptions(
            sheet=self.sheets.currentData(),
            dates=self.dates.currentData(),
            ages=self.ages.currentData(),
            mapping=dict(self.columns.mapping),
            values=values,
            units=dict(self.columns.units),
            year=self.season.currentData(),
        )
        work = self._page.controller.in_worker(
            lambda project, progress: lab_files.apply(
                project, kind, path, options, is_preview, progress
            )
        )
        ProgressDialog(
            self, "Matching…", work, lambda result: self._show(result, is_preview), self._fail
        )

    def _fail(self, error: FieldappError) -> None:
        self.notice.show_message(
            "error", error.on_screen if isinstance(error, ImportQuestion) else str(error)
        )

    def _show(self, found: lab_files.LabFileResult, is_preview: bool) -> None:
        sheets: dict[object, str] = {None: "Best match"}
        self.sheets.set_options(
            sheets | {name: name for name in found.sheets}, self.sheets.currentData()
        )
        self._sheet_box.setVisible(len(found.sheets) > 1)
        if found.table:
            self.columns.show_table(found.form, found.table)
        self.columns.setVisible(found.table is not None)
        self.notes.show_message("hint", "\n".join(found.notes[-4:]))
        if found.refusal:
            self._fail(found.refusal)
            return
        lines = found.lines
        rows: list[Row] = [
            asdict(outcome) | {"line": line, "_level": _LEVELS[outcome.status]}
            for line, outcome in lines
        ]
        rows.sort(key=lambda row: list(_LEVELS).index(row["status"]))
        for row in rows if is_preview else ():
            row["status"] = {APPLIED: "to apply", NOT_APPLIED: "cannot apply"}.get(
                row["status"], row["status"]
            )
        self.table.show_rows(_COLUMNS if rows else (), rows)
        self._apply.setEnabled(is_preview and bool(rows))
        if is_preview:
            self.notice.show_message(
                "prompt",
                f"Nothing is saved yet. {lab_files.summary(lines, 'to apply')}." if rows else "",
            )
        else:
            self._page.controller.saved(found.batch, "applying lab results")
            done = f"{lab_files.summary(lines)}. Press Ctrl+Z to undo."
            self.notice.show_message(
                "warning" if found.backup_warnings else "good",
                " ".join([done, *found.backup_warnings]),
            )
