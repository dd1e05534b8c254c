"""The row of choices about how a file is read."""

from collections.abc import Callable, Mapping
from itertools import pairwise

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QWidget

from fieldapp.errors import FieldappError
from fieldapp.formats import headers
from fieldapp.formats.import_options import EUROPEAN, GILBERT_RICH, ImportOptions
from fieldapp.forms.form import Field, Form
from fieldapp.forms.values.base import ParseOptions, Unreadable
from fieldapp.forms.values.dates import Year
from fieldapp.ui.imports.column_map import DATE_ORDERS
from fieldapp.ui.widgets import Picker, button, captioned, vbox
from fieldapp.ui.widgets.editors import Editor, editor_for
from fieldapp.ui.widgets.flow import Flow

AGES: dict[object, str] = {None: "Detect", EUROPEAN: "European", GILBERT_RICH: "Gilbert-Rich"}
_ACROSS: dict[object, str] = {
    None: "Fields",
    "year": "Years",
    "species": "Species",
    "time": "Hours",
}
_BLANK_DATES: dict[object, str] = {None: "Detect", True: "Same as above", False: "Hold the row"}
_YEAR = Field("year", "Year", Year(), "For dates that have no year")


class Choices(QWidget):
    """Shows only those that the form has a use for."""

    changed = Signal()
    typed = Signal()

    def __init__(
        self, reading: ParseOptions, first: list[QWidget], explain: Callable[[], None]
    ) -> None:
        super().__init__()
        self._reading = reading
        self.pickers = {
            "dates": Picker(DATE_ORDERS),
            "fill_down": Picker(_BLANK_DATES),
            "ages": Picker(AGES),
            "across": Picker(_ACROSS),
        }
        self.year, self.given = self._box(_YEAR), dict[str, Editor]()
        self.codes = button("Co&des…", explain)
        self.codes.setToolTip("Say what the file's own codes mean")
        captions = ("Dates", "Blank dates", "Ages", "Across the top")
        self._cells = {
            name: captioned(words, picker)
            for words, (name, picker) in zip(captions, self.pickers.items(), strict=True)
        }
        for picker in self.pickers.values():
            picker.currentIndexChanged.connect(self.changed)
        self._row = Flow([*first, *self._cells.values(), captioned(" ", self.codes)])
        self.codes.setAccessibleName("Codes")
        self._year_cell = captioned("Year, if none", self.year)
        self._given_row = vbox()
        self.setLayout(vbox(self._row, self._given_row, gap=4))

    def _box(self, field: Field) -> Editor:
        box = editor_for(field, self._reading, menu=True)
        box.typed.connect(lambda _: self.typed.emit())
        return box

    def start_over(
        self, form: Form, remembered: Mapping[str, object], hidden: list[QWidget]
    ) -> None:
        for name, picker in self.pickers.items():
            picker.blockSignals(True)
            picker.setCurrentIndex(
                max(picker.findData(remembered.get(name)), 0) if remembered.get(name) else 0
            )
            picker.blockSignals(False)
        is_used = {
            "ages": form.has("age"),
            "across": headers.count_field(form),
            "fill_down": form.is_dated,
        }
        self._row.fold(
            [*hidden, *(self._cells[name] for name, used in is_used.items() if not used)]
        )
        names = ("site", "stage", "length_type", form.unit, headers.count_field(form))
        self.given = {f.name: self._box(f) for f in form.fields if f.required or f.name in names}
        self.year.set_text("")
        self._year_cell.setParent(self)
        if (old := self._given_row.takeAt(0)) and (boxes := old.widget()):
            boxes.deleteLater()
        cells = [captioned(f"{box.field.label}, if blank", box) for box in self.given.values()]
        self._given_row.addWidget(Flow([self._year_cell, *cells]))
        self._year_cell.show()
        for before, after in pairwise([self.codes, self.year, *self.given.values()]):
            self.setTabOrder(before, after)

    def focus_on(self, name: str) -> None:
        """The choice that answers a question."""
        if widget := (self.pickers | self.given | {"codes": self.codes}).get(name):
            widget.setFocus(Qt.FocusReason.TabFocusReason)

    def options(self) -> ImportOptions:
        try:
            year = _YEAR.kind.read(self.year.text(), self._reading)
        except Unreadable as cause:
            raise FieldappError(f"Year: {cause}") from None
        return ImportOptions(
            values={name: box.text() for name, box in self.given.items() if box.text().strip()},
            year=year,
            **{name: picker.currentData() for name, picker in self.pickers.items()},
        )
