"""The boxes that describe one field, in the form designer. Only those that apply are shown."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QWidget

from fieldapp.forms import custom_fields
from fieldapp.forms.custom_fields import TYPES, CustomField
from fieldapp.forms.form import Field, Row
from fieldapp.forms.protocol_fields import COUNTING_TYPES, UNIQUE_TYPES
from fieldapp.forms.values.base import ParseOptions
from fieldapp.forms.values.numbers import Number
from fieldapp.settings.base import comma_list, int_if_whole
from fieldapp.settings.form_draft import FORMULA, FieldDraft
from fieldapp.ui.settings.dialogs import value_in
from fieldapp.ui.widgets import Picker, TextBox, captioned, hbox, label, table_layout, vbox
from fieldapp.ui.widgets.editors import editor_for

TYPE_TITLES = custom_fields.TYPE_TITLES | {FORMULA: "Formula"}
_MEASURED = ("number", "whole", FORMULA)
_NUMBERS = (*_MEASURED, "length", "weight", "latitude", "longitude")
_TYPED = tuple(TYPES)
# Each key's words, the types that have it, and its attribute on a field that has been read.
_TICKS = {
    "required": ("Required", _TYPED, "required"),
    "ask": ("Enter stops here", _TYPED, "is_asked"),
    "header": ("In the header, typed once", _TYPED, "in_header"),
    "sticky": ("Carries over to the next row", _TYPED, "sticky"),
    "count_up": ("Counts up by itself", COUNTING_TYPES, "counts_up"),
    "restart": ("Starts again each day", COUNTING_TYPES, "restarts"),
    "unique": ("Warn if used twice", (*COUNTING_TYPES, *UNIQUE_TYPES), "is_unique"),
    "add_up": ("Added up in the totals", (*_MEASURED, "weight"), "adds_up"),
    "next_morning": ("Filled in the next day", _TYPED, "is_next_morning"),
}
_TYPES_WITH = {"unit": (*_MEASURED, "weight"), "choices": ("list",), FORMULA: (FORMULA,)}
_TYPES_WITH |= {"min": _NUMBERS, "max": _NUMBERS, "places": (FORMULA,)}
_TYPES_WITH |= {key: types for key, (_, types, _) in _TICKS.items()}
_ADVICE = {
    "length": "In mm. With no limits, it is checked as an adult's. A measuring board fills it in.",
    "weight": "In g or kg. A balance fills it in.",
    "pit": "A PIT reader fills it in.",
    "latitude": "A GPS fills it in.",
    "longitude": "A GPS fills it in.",
    "tag_code": "Checked against the project's tag codes.",
    "species": "Totals are given for each species.",
}


class FieldBoxes(QWidget):
    changed = Signal()

    def __init__(self, how: ParseOptions) -> None:
        super().__init__()
        self._draft: FieldDraft | None = None
        self.type = Picker(TYPE_TITLES)
        self.texts = {key: TextBox() for key in ("label", "unit", "choices", FORMULA, "help")}
        self.limits = {
            key: editor_for(Field(key, words, Number(least=None, width=7)), how)
            for key, words in (("min", "Warn under"), ("max", "Warn over"))
        }
        self.ticks = {key: QCheckBox(words) for key, (words, _, _) in _TICKS.items()}
        self.texts["unit"].setFixedWidth(self.limits["min"].sizeHint().width())
        self._advice = label(role="caption", wrap=True)
        captions = {"label": "Label", "unit": "Unit", "choices": "Choices, with commas between"}
        captions |= {FORMULA: "Formula, such as recaptured / released", "help": "Hint for the crew"}
        self._cells: dict[str, QWidget] = {
            k: captioned(captions[k], box) for k, box in self.texts.items()
        }
        self._cells |= {key: captioned(box.field.label, box) for key, box in self.limits.items()}
        self._cells |= self.ticks
        cells, grid = self._cells, table_layout(14, 2)
        for index, tick in enumerate(self.ticks.values()):
            grid.addWidget(tick, index % 3, index // 3)
        first = (
            cells["label"],
            captioned("Type", self.type),
            cells["unit"],
            cells["min"],
            cells["max"],
        )
        second = hbox(cells["choices"], cells[FORMULA], cells["help"])
        self.setLayout(vbox(hbox(*first, grow=first[0]), second, grid, self._advice, None, gap=5))
        self.type.currentIndexChanged.connect(self._follow_type)
        for key, box in self.texts.items():
            box.textEdited.connect(lambda text, key=key: self._set_text(key, text))
        for editor in self.limits.values():
            editor.textEdited.connect(self.changed)
        for key, tick in self.ticks.items():
            tick.clicked.connect(lambda is_on, key=key: self._set_tick(key, is_on))

    def in_order(self) -> list[QWidget]:
        texts = self.texts
        rest = (texts["choices"], texts[FORMULA], texts["help"], *self.ticks.values())
        return [texts["label"], self.type, texts["unit"], *self.limits.values(), *rest]

    @property
    def _keys(self) -> Row:
        assert self._draft
        return self._draft.keys

    def show_field(self, draft: FieldDraft | None) -> None:
        self._draft = draft
        self.setEnabled(draft is not None)
        keys, kind = (draft.keys, draft.type) if draft else ({}, "text")
        self.type.set_options(TYPE_TITLES, kind)
        for key, box in self.texts.items():
            value = keys.get(key, "")
            box.setText(", ".join(map(str, value)) if isinstance(value, list) else value)
        for key, editor in self.limits.items():
            editor.set_text(editor.field.show(keys.get(key)))
        for key, cell in self._cells.items():
            is_shown = kind in _TYPES_WITH.get(key, (kind,))
            cell.setEnabled(is_shown) if key in self.ticks else cell.setVisible(is_shown)
        for key, tick in self.ticks.items():
            tick.setChecked(bool(keys.get(key)))
        self._advice.setText(_ADVICE.get(kind, ""))

    def show_as_read(self, field: CustomField, is_asked: bool) -> None:
        """The ticks that nobody has set follow from the field's type and its other ticks."""
        for key, (_, _, attribute) in _TICKS.items():
            self.ticks[key].setChecked(is_asked if key == "ask" else getattr(field, attribute))

    def show_names(self, names: list[str]) -> None:
        if self._draft and self._draft.type == FORMULA:
            self._advice.setText(
                f"Use {', '.join(names) or 'the fields of numbers'}, with + - * / and parentheses. "
                "A blank gives a blank, but sum(a, b) passes over blanks."
            )

    def read_limits(self) -> None:
        for key, editor in self.limits.items() if self._draft else ():
            self._put(key, int_if_whole(value_in(editor)))

    def _put(self, key: str, value: object) -> None:
        if value is None:
            self._keys.pop(key, None)
        else:
            self._keys[key] = value

    def _set_text(self, key: str, text: str) -> None:
        value = (
            list(dict.fromkeys(comma_list(text))) if key == "choices" else " ".join(text.split())
        )
        self._put(key, value if key in ("label", FORMULA) else value or None)
        self.changed.emit()

    def _set_tick(self, key: str, is_on: bool) -> None:
        self._put(key, is_on)
        if (key, is_on) in (("restart", True), ("count_up", False)):
            self._keys.update(count_up=is_on, restart=is_on)
        self.changed.emit()

    def _follow_type(self) -> None:
        kind, keys = self.type.currentData(), self._keys
        for key in [key for key in keys if kind not in _TYPES_WITH.get(key, (kind,))]:
            del keys[key]
        self._put("type", None if kind == FORMULA else kind)
        keys |= {FORMULA: ""} if kind == FORMULA else {}
        self.show_field(self._draft)
        self.changed.emit()
