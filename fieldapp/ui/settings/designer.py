"""The form designer: a form's fields, with a preview that can be typed in."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QInputDialog, QListWidget

from fieldapp.errors import FieldappError
from fieldapp.formats import table_files
from fieldapp.forms.own_forms import BLANK, MAX_TITLE
from fieldapp.settings import form_from_sheet
from fieldapp.settings.form_draft import FORMULA, DraftError, FieldDraft, FormDraft
from fieldapp.ui.jobs import ProgressDialog
from fieldapp.ui.settings.dialogs import ChangeDialog, SettingsHost
from fieldapp.ui.settings.field_boxes import TYPE_TITLES, FieldBoxes
from fieldapp.ui.settings.form_preview import FormPreview, TotalsBoxes
from fieldapp.ui.widgets import (
    TextBox,
    ask,
    button,
    card,
    file_dialogs,
    hbox,
    lay_out,
    vbox,
    with_mnemonic,
)

_FIRST_STEP = "Every form has Date, Site and Comments. Press Alt+A to add a field of your own."
_SHEETS = "Spreadsheets (*.xlsx *.xls *.ods *.csv *.tsv *.txt);;All files (*)"


class FormDesigner(ChangeDialog):
    def __init__(self, host: SettingsHost, draft: FormDraft) -> None:
        super().__init__(host, "Change a form" if draft.name else "New form")
        self.draft, self._cautioned = draft, ""
        self.title = TextBox(
            draft.keys.get("title", ""), maxLength=MAX_TITLE, placeholderText="Such as: Redd survey"
        )
        self.noun = TextBox(
            draft.keys.get("noun", ""), maxLength=MAX_TITLE, placeholderText=BLANK.noun
        )
        self.list, self.boxes = QListWidget(), FieldBoxes(self.project.parse_options())
        self.totals, self.preview = TotalsBoxes(draft), FormPreview()
        self._from_sheet = button("From a s&preadsheet…", self.choose_sheet, "import")
        self._lay_out()
        self.list.currentRowChanged.connect(self._pick)
        self.list.itemActivated.connect(lambda: self.boxes.texts["label"].setFocus())
        for box in (self.title, self.noun):
            box.textEdited.connect(self._follow)
        self.boxes.changed.connect(self._follow)
        self.totals.changed.connect(self._follow)
        self._list_fields(0)
        self._at_start = draft.changes()
        self.size_to(160, 700)
        self.title.setFocus()

    def _lay_out(self) -> None:
        self.list.setAccessibleName("Fields")
        self.list.setObjectName("ticks")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setMinimumHeight(self.fontMetrics().height() * 4)
        self._buttons = (
            button("&Add a field", self._add, "add"),
            button("Re&move", self._remove),
            button("&Up", lambda: self._move(-1)),
            button("&Down", lambda: self._move(1)),
        )
        title = with_mnemonic("&Title", self.title)
        top = hbox(title, with_mnemonic("Each &row is a", self.noun), self._from_sheet, grow=title)
        fields = vbox(self.list, hbox(*self._buttons, gap=4), gap=4, grow=self.list)
        right = card(vbox(self.boxes), is_tight=True)
        middle = hbox(fields, right, grow=right)
        lay_out(self, top, middle, self.totals, self.preview, self.notice, self.foot, grow=middle)

    @property
    def _current(self) -> FieldDraft | None:
        row = self.list.currentRow()
        return self.draft.fields[row] if 0 <= row < len(self.draft.fields) else None

    def _list_fields(self, row: int) -> None:
        self.list.blockSignals(True)
        self.list.clear()
        self.list.addItems([""] * len(self.draft.fields))
        self.list.setCurrentRow(min(row, len(self.draft.fields) - 1))
        self.list.blockSignals(False)
        self._from_sheet.setVisible(not self.draft.fields)
        self._pick()

    def _pick(self) -> None:
        self.boxes.show_field(self._current)
        self._follow()

    def _add(self) -> None:
        row = self.list.currentRow() + 1
        self.draft.add({"label": ""}, row)
        self._list_fields(row)
        self.boxes.texts["label"].setFocus()

    def _remove(self) -> None:
        if field := self._current:
            self.draft.remove(field)
            self._list_fields(self.list.currentRow())

    def _move(self, step: int) -> None:
        fields, row = self.draft.fields, self.list.currentRow()
        if row >= 0 and 0 <= row + step < len(fields):
            fields.insert(row + step, fields.pop(row))
            self._list_fields(row + step)

    def _read(self) -> None:
        self.draft.keys |= {
            "title": " ".join(self.title.text().split()),
            "noun": self.noun.text().strip(),
        }
        if field := self._current:
            self.draft.name_anew(field)
        for row, each in enumerate(self.draft.fields):
            kind = TYPE_TITLES[each.type].lower().replace("pit", "PIT").replace("cwt", "CWT")
            place = ", header" if each.keys.get("header") else ""
            self.list.item(row).setText(f"{each.label or '…'}  ({kind}{place})")
        self.boxes.read_limits()

    def _follow(self) -> None:
        draft, current = self.draft, self._current
        numbers = ("number", "whole", "length", "weight", FORMULA)
        self.boxes.show_names(
            [f.name for f in draft.fields if f.type in numbers and f is not current]
        )
        try:
            self._read()
            self.totals.show_options()
            form, protocol = draft.tried()
        except FieldappError as error:
            self.notice.show_message("hint", str(error))
        else:
            self.notice.show_message("hint", "" if draft.fields else _FIRST_STEP)
            self.preview.show_form(form, protocol)
            for field in protocol.custom_fields[form.name]:
                if current and field.name == current.name:
                    self.boxes.show_as_read(field, field.name in form.ask)
        self.chain(
            self.title, self.noun, self._from_sheet, self.list, *self.boxes.in_order(),
            *self._buttons, *self.totals.pickers, *self.preview.editors(),
        )  # fmt: skip

    def choose_sheet(self) -> None:
        if chosen := file_dialogs.file_to_open(self, "A crew's old spreadsheet", "", _SHEETS):
            self.read_sheet(Path(chosen))

    def read_sheet(self, path: Path) -> None:
        ProgressDialog(
            self,
            "Reading…",
            lambda progress: table_files.read_file(path),
            lambda grids: self._use_sheet(path, grids),
            lambda error: self.notice.show_message("error", str(error)),
        )

    def _use_sheet(self, path: Path, grids: list[table_files.Grid]) -> None:
        filled = {grid.sheet: grid for grid in grids if any(cells for _, cells in grid.rows)}
        sheet, is_chosen = next(iter(filled), ""), True
        if len(filled) > 1:
            sheet, is_chosen = QInputDialog.getItem(
                self, "Which sheet?", "The sheet that has the form", list(filled), 0, False
            )
        if not is_chosen:
            return
        try:
            notes = form_from_sheet.fill(self.draft, filled.get(sheet, grids[0]))
        except FieldappError as error:
            self.notice.show_message("error", str(error))
            return
        if not self.title.text():
            name = sheet if len(filled) > 1 else path.stem
            self.title.setText(form_from_sheet.title_from(name))
        self._list_fields(0)
        if not self.notice.text():
            self.notice.show_message("warning", ". ".join(notes) + ".")
        self.title.setFocus()
        self.title.selectAll()

    def reject(self) -> None:
        is_same = self.draft.changes() == self._at_start
        if is_same or ask(
            self, "This form has changes that are not saved.", "Discard them", is_risky=True
        ):
            super().reject()

    def save(self) -> None:
        try:
            self._read()
            cautions = " ".join(self.draft.cautions())
            if cautions and cautions != self._cautioned:
                self._cautioned = cautions
                self.notice.show_message("warning", f"{cautions} To go ahead, save again.")
                return
            batch = self.draft.save(self.reason.text().strip())
        except FieldappError as error:
            if isinstance(error, DraftError) and error.at:
                self.list.setCurrentRow(
                    [each is error.at for each in self.draft.fields].index(True)
                )
            self.show_error(error)
        else:
            self.close_saved(batch, "changed a form" if self.draft.name else "added a form")
