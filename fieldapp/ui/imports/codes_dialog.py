"""Saying what a file's own codes mean."""

from collections.abc import Callable, Mapping, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from fieldapp.formats.cell_codes import meaning_of
from fieldapp.forms.values.base import ParseOptions
from fieldapp.imports.file_codes import FileCode
from fieldapp.ui.widgets import (
    ElidedLabel,
    button,
    hbox,
    label,
    lay_out,
    scroll_area,
    table_layout,
    vbox,
    wrap_layout,
)
from fieldapp.ui.widgets.dialogs import Dialog
from fieldapp.ui.widgets.editors import Editor, editor_for

Codes = dict[str, dict[str, str]]
_NO_VALUE = "-"
_ABOUT = (
    "Type what a code means if it is not known, or is read wrongly. Leave the box empty to read it "
    f"as usual, or type {_NO_VALUE} for no value."
)


class CodesDialog(Dialog):
    def __init__(
        self,
        parent: QWidget,
        found: Sequence[FileCode],
        chosen: Mapping[str, Mapping[str, str]],
        reading: ParseOptions,
        use: Callable[[Codes], None],
    ) -> None:
        super().__init__(parent, "Codes in the file")
        self._use = use
        self.boxes: dict[tuple[str, str], Editor] = {}
        grid = table_layout(14, 4)
        for place, words in enumerate(
            ("Column", "In the file", "Rows", "Usually read as", "Means")
        ):
            grid.addWidget(label(words, "heading"), 0, place)
        for place in (0, 1, 3):
            grid.setColumnStretch(place, 1)
        for row, code in enumerate(found, 1):
            box = self.boxes[code.field.name, code.cell] = editor_for(
                code.field, reading, menu=True
            )
            box.setAccessibleName(f"{code.column}: {code.cell}")
            box.setMinimumWidth(self.fontMetrics().horizontalAdvance("0") * 16)
            box.entered.connect(box.focusNextChild)
            meaning = meaning_of(code.cell, chosen.get(code.field.name, {}))
            box.set_text("" if meaning is None else meaning or _NO_VALUE)
            rows = label(f"{code.rows:,}" if code.rows else "")
            rows.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            usual = ElidedLabel(code.usual, "muted" if code.is_known else "heading")
            cells = ElidedLabel(code.column, ""), ElidedLabel(code.cell, ""), rows, usual, box
            for place, widget in enumerate(cells):
                grid.addWidget(widget, row, place)
        area = scroll_area(wrap_layout(vbox(grid, None), 4))
        done = button("&Use these", self._finish, "save", "Ctrl+S", primary=True)
        about = label(_ABOUT if found else "No column of this file has codes.", wrap=True)
        actions = hbox(None, button("Cancel", self.reject), done)
        lay_out(self, about, area, self.notice, actions, grow=area)
        self.size_to(95, 520)
        next(iter(self.boxes.values()), done).setFocus()

    def _finish(self) -> None:
        codes: Codes = {}
        for (name, cell), box in self.boxes.items():
            if not box.is_readable():
                box.take_focus()
                self.notice.show_message("error", f"That is not a value for {box.hint()}")
                return
            if text := box.text().strip():
                codes.setdefault(name, {})[cell] = "" if text == _NO_VALUE else text
        self.accept()
        self._use(codes)
