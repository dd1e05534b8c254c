"""The list of a file's columns, each with the field that it fills and its unit."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QScrollArea, QSizePolicy, QWidget

from fieldapp.formats import headers
from fieldapp.formats.import_options import KEEP, PASS_OVER
from fieldapp.formats.import_table import Column, ImportTable
from fieldapp.forms.form import Form
from fieldapp.ui import theme
from fieldapp.ui.widgets import Picker, card, label, table_layout, tooltip_text, vbox, wrap_layout

DATE_ORDERS: dict[object, str] = {
    None: "Detect",
    "mdy": "Month first",
    "dmy": "Day first",
}


class ColumnMap(QScrollArea):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.mapping: dict[str, str] = {}  # only what the user chose
        self.units: dict[str, str] = {}
        self.pickers: dict[str, Picker] = {}
        self.unit_pickers: dict[str, Picker] = {}
        self._shape: object = None
        self._count: str | None = None
        self.is_across = False
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setFixedWidth(
            self.fontMetrics().horizontalAdvance("0") * (44 if theme.has_large_text() else 60)
        )

    def show_table(self, form: Form, table: ImportTable) -> None:
        shape = (form.name, table.grid.source, [(c.name, c.cells[:200]) for c in table.columns])
        # Rebuilt only for another file, so that the focus stays on the list being changed.
        if shape != self._shape:
            self._shape = shape
            self._build(table)
        targets: dict[object, str] = {KEEP: "(keep as extra)"}
        targets.update(headers.targets(form).items())
        targets[PASS_OVER] = "(pass over)"
        self._count = headers.count_field(form)
        for column in table.columns:
            self.pickers[column.name].set_options(targets, column.target)
            units = headers.accepted_units(form, column.target)
            picker = self.unit_pickers[column.name]
            options: dict[object, str] = {None: column.unit or "unit"}
            picker.set_options(
                options | {unit: unit for unit in units}, self.units.get(column.target)
            )
            picker.setVisible(bool(units))

    def focus_on_unit(self, field: str) -> None:
        for name, picker in self.unit_pickers.items():
            if self.pickers[name].currentData() == field and not picker.isHidden():
                picker.setFocus(Qt.FocusReason.TabFocusReason)
                self.ensureWidgetVisible(picker)

    def _build(self, table: ImportTable) -> None:
        grid = table_layout(8, 4)
        grid.addWidget(label("Column in the file", "heading"), 0, 0)
        grid.addWidget(label("Goes to", "heading"), 0, 1)
        grid.setColumnStretch(0, 1)
        self.pickers, self.unit_pickers = {}, {}
        for row, column in enumerate(table.columns, 1):
            name = column.name
            target, unit = self.pickers[name], self.unit_pickers[name] = Picker(), Picker()
            target.setAccessibleName(f"Field for {name}")
            target.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 19)
            unit.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 7 + 4)
            target.view().setMinimumWidth(self.fontMetrics().horizontalAdvance("0") * 36)
            target.currentIndexChanged.connect(lambda _, name=name: self._remap(name))
            unit.currentIndexChanged.connect(lambda _, name=name: self._choose_unit(name))
            # Choosing what is already shown answers a question too.
            target.activated.connect(lambda _, name=name: self._confirm(name))
            unit.activated.connect(lambda _, name=name: self._choose_unit(name))
            for place, widget in enumerate((self._describe(column), target, unit)):
                grid.addWidget(widget, row, place)
        content = wrap_layout(vbox(card(vbox(grid, None))))
        content.setObjectName("scrolled")
        self.setWidget(content)

    def _describe(self, column: Column) -> QWidget:
        samples = ", ".join(list(dict.fromkeys(filter(None, column.cells[:200])))[:4]) or "(empty)"
        both = wrap_layout(
            vbox(label(column.name), label(" ".join(samples.split())[:60], "caption"), gap=0)
        )
        both.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        both.setToolTip(tooltip_text(f"{column.name}\n{samples}"))
        return both

    def _remap(self, name: str) -> None:
        target = self.pickers[name].currentData()
        for other, picker in self.pickers.items():
            if (
                target == self._count
                and self.mapping.get(other, self.is_across and target) == target
            ):
                continue  # each of several columns can be a count
            if other != name and target not in (KEEP, PASS_OVER) and picker.currentData() == target:
                self.mapping[other] = KEEP
        self.mapping[name] = target
        self.changed.emit()

    def _confirm(self, name: str) -> None:
        if name not in self.mapping:
            self._remap(name)

    def _choose_unit(self, name: str) -> None:
        target, unit = self.pickers[name].currentData(), self.unit_pickers[name].currentData()
        self.units = {field: own for field, own in (self.units | {target: unit}).items() if own}
        self.changed.emit()
