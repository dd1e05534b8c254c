"""Large buttons that do what the keys do, for gloves and touch screens."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QHBoxLayout, QMenu, QPushButton, QSizePolicy, QWidget

from fieldapp.core import tally
from fieldapp.forms.values.codes import Choice, Code, species_title
from fieldapp.ui.widgets import button, hbox, no_mnemonic, table_layout, vbox
from fieldapp.ui.widgets.editors import CodeEditor, Editor
from fieldapp.ui.widgets.keys import Key

if TYPE_CHECKING:
    from fieldapp.ui.entry.list_page import ListPage

TOUCH_PIXELS = 48
_GAP = 4
_MOST_SPECIES, _MOST_CHOICES = 5, 6
_DIGITS = ("789", "456", "123")


def _key(words: str, action: Callable[[], object], primary: bool = False) -> QPushButton:
    made = button(no_mnemonic(words), action, primary=primary)
    made.setProperty("touch", True)
    made.setProperty("bare", False)
    made.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    made.setMinimumWidth(TOUCH_PIXELS)
    made.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Expanding)
    return made


class LargePad(QWidget):
    """Species, sex, the codes of whichever box has the cursor, and a number pad."""

    def __init__(self, page: ListPage) -> None:
        super().__init__()
        self._page = page
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.setFixedHeight(3 * TOUCH_PIXELS + 2 * _GAP)
        self.picks: dict[tuple[str, str], QPushButton] = {}
        self._codes: list[tuple[str, str]] = []
        self.codes = [_key("", partial(self._pick_code, n)) for n in range(_MOST_CHOICES)]
        lines = [self._species_line(), self._sex_line(), self._line(self.codes)]
        choices = vbox(*lines, gap=_GAP)
        for line in lines:
            choices.setStretchFactor(line, 1)
        self.keys = {
            "Back": _key("Back", partial(self._press, Key.Key_Backspace)),
            "Next": _key("Next", self._next),
            "Clear": _key("Clear", partial(self._press, Key.Key_Escape)),
            "Undo": _key("Undo", page.controller.undo_wanted.emit),
            "Save": _key("Save", page.finish, primary=True),
        }
        self.keys |= {each: _key(each, partial(self._type, each)) for each in "0123456789.-"}
        numbers = table_layout(_GAP, _GAP)
        last = ("-", "Back", "Undo"), (".", "Next", "Clear"), ("0",)
        for down, (digits, rest) in enumerate(zip(_DIGITS, last, strict=True)):
            for across, name in enumerate((*digits, *rest)):
                numbers.addWidget(self.keys[name], down, across)
        numbers.addWidget(self.keys["Save"], 2, 4, 1, 2)
        for across in range(6):
            numbers.setColumnStretch(across, 3 if across < 4 else 4)
        row = hbox(choices, numbers, gap=4 * _GAP)
        row.setStretch(0, 3)
        row.setStretch(1, 2)
        self.setLayout(row)

    def _line(self, keys: Sequence[QPushButton]) -> QHBoxLayout:
        line = hbox(gap=_GAP)
        for each in keys:
            line.addWidget(each, 1)
        line.addStretch(0)
        return line

    def _choices(self, name: str) -> tuple[Choice, ...]:
        box = self._page.editors.get(name)
        kind = box and box.field.kind
        return kind.choices(self._page.project.protocol) if isinstance(kind, Code) else ()

    def _pick_key(self, name: str, value: str, words: str) -> QPushButton:
        made = self.picks[name, value] = _key(words, partial(self.pick, name, value))
        made.setCheckable(True)
        return made

    def _species_line(self) -> QHBoxLayout:
        if "species" not in self._page.editors or not self._page.form.has("species"):
            return self._line([])
        listed = tally.usual_species(self._page.project, self._page.form)[:_MOST_SPECIES]
        usual = [
            self._pick_key("species", each, species_title(each).replace(" ", "\n"))
            for each in listed
        ]
        self.other = _key("Other…", self._show_species)
        return self._line([*usual, self.other])

    def _sex_line(self) -> QHBoxLayout:
        words = {"M": "Male", "F": "Female", "U": "Unknown"}
        sexes = self._choices("sex")[:_MOST_CHOICES]
        return self._line(
            [self._pick_key("sex", c.value, words.get(c.value, c.value)) for c in sexes]
        )

    def _show_species(self) -> None:
        menu = QMenu(self)
        menu.setObjectName("touch")
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for choice in self._choices("species"):
            if ("species", choice.value) not in self.picks:
                action = menu.addAction(no_mnemonic(species_title(choice.value)))
                action.triggered.connect(lambda _=False, v=choice.value: self.pick("species", v))
        menu.popup(self.other.mapToGlobal(self.other.rect().bottomLeft()))

    def show_state(self) -> None:
        editors, grid = self._page.editors, self._page.day_list.grid
        focused = grid.current_name() if grid.has_cursor() else self._page.focused_key()
        for (name, value), made in self.picks.items():
            made.setChecked(editors[name].text() == value)
        choices = () if focused in ("species", "sex") else self._choices(focused)
        self._codes = [(focused, choice.value) for choice in choices[:_MOST_CHOICES]]
        for number, made in enumerate(self.codes):
            made.setVisible(number < len(self._codes))
            if number < len(self._codes):
                choice = choices[number]
                words = choice.meaning if len(choice.value) == 1 and len(choice.meaning) < 9 else ""
                made.setText(no_mnemonic(words.capitalize() or choice.value))

    def _pick_code(self, number: int) -> None:
        self.pick(*self._codes[number])

    def pick(self, name: str, value: str) -> None:
        page, grid = self._page, self._page.day_list.grid
        if grid.has_cursor() and grid.current_name() == name:
            grid.put(value)
            self.show_state()
            return
        box = page.editors[name]
        box.take_focus()
        box.allow_typing()
        box.type_in(value)
        onward = (
            page.editors[n] for n in page.row.asked if n != name and not page.editors[n].text()
        )
        following = next(onward, None) if name in page.row.header else page.stop_after(name)
        (following or box).take_focus()
        page.recalculate()

    def _focused(self) -> QWidget:
        page = self._page
        if not isinstance(page.focusWidget(), Editor) and not page.day_list.grid.hasFocus():
            page.enter()
        if isinstance(box := page.focusWidget(), Editor):
            box.allow_typing()  # whoever presses these is looking at the screen
        return box

    def _press(self, key: int, text: str = "") -> None:
        event = QKeyEvent(QEvent.Type.KeyPress, key, Qt.KeyboardModifier.NoModifier, text)
        QApplication.sendEvent(self._focused(), event)

    def _type(self, character: str) -> None:
        # Here a 1 is a digit, and never the key for male or Chinook.
        page = self._page
        while isinstance(self._focused(), CodeEditor) and page.focused_key() in page.row.names:
            if (following := page.stop_after(page.focused_key())) is None:
                return
            following.setFocus()
        self._press(ord(character), character)

    def _next(self) -> None:
        self._focused()
        if (key := self._page.focused_key()) and self._page.stop_after(key) is None:
            self._page.focusNextChild()
        else:
            self._press(Key.Key_Return)
