"""The box that one value is typed into."""

import re
from collections.abc import Callable

from PySide6.QtCore import QEvent, QSize, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QKeySequence, QMouseEvent
from PySide6.QtWidgets import QApplication, QCompleter, QLineEdit, QMenu, QWidget

from fieldapp.forms.code_keys import by_key, by_prefix, key_hints
from fieldapp.forms.form import Field
from fieldapp.forms.values.base import (
    TYPED_ON,
    Identifier,
    MultipleValues,
    ParseOptions,
    Text,
    Unreadable,
)
from fieldapp.forms.values.codes import Code
from fieldapp.forms.values.numbers import Count
from fieldapp.forms.values.salmon import ClipOrHead
from fieldapp.forms.values.tags import TagNumber
from fieldapp.ui.icons import icon
from fieldapp.ui.widgets import TextBox, keys, no_mnemonic, restyle, tooltip_text

_MOST_CHARACTERS, _MOST_OF_A_DEFAULT = 60, 110  # that a box widens to


class Editor(TextBox):
    """Always text, because a spin box would clamp a value without saying so."""

    typed = Signal(str)  # with the text as it was before
    entered = Signal()
    stepped = Signal(int)
    focused = Signal()
    rows_pasted = Signal(str)

    def __init__(self, field: Field, reading: ParseOptions, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.field, self.parse_options = field, reading
        self.is_touched = False
        self.next_editor: Callable[[], Editor | None] = lambda: None
        self.pass_back: Callable[[QKeyEvent], bool] = lambda event: False  # to an earlier box
        self._before = self._level = ""
        self.is_offered = self.is_run_into = False
        self._menu_room = self._grown_to = self._default_width = 0
        self._on_refused_key: Callable[[QKeyEvent], bool] | None = None
        self._is_marked = False
        self.setAccessibleName(field.heading)
        self.setToolTip(tooltip_text(field.help))
        if field.kind.is_number:
            self.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.textEdited.connect(self._note_typing)
        if not isinstance(field.kind, Text):
            self.textChanged.connect(self._make_room)

    def sizeHint(self) -> QSize:
        across = self.fontMetrics().horizontalAdvance("0") * max(3, self.field.kind.width)
        widest = max(across, self._grown_to, self._default_width)
        return QSize(widest + 18 + self._menu_room, super().sizeHint().height())

    def _make_room(self, text: str) -> None:
        """A number with an end out of sight reads as another number."""
        is_long = len(text) >= self.field.kind.width
        needed = self.fontMetrics().horizontalAdvance(text[:_MOST_CHARACTERS]) if is_long else 0
        if needed != self._grown_to:
            self._grown_to = needed
            self.updateGeometry()

    def show_default(self, text: str) -> None:
        """What a blank stands for, in gray, with room to read it."""
        self.setPlaceholderText(text)
        self._default_width = self.fontMetrics().horizontalAdvance(text[:_MOST_OF_A_DEFAULT])
        self.updateGeometry()

    def hint(self) -> str:
        kind, protocol = self.field.kind, self.parse_options.protocol
        is_plain = isinstance(kind, Text | Count | Identifier) and bool(self.field.help)
        is_plain = is_plain and not (
            isinstance(kind, TagNumber) and protocol.tag_digits_after_wheel
        )
        hint_parts = [
            part for part in (self.field.help, "" if is_plain else self._accepts()) if part
        ]
        return (
            f"{self.field.label}: "
            + ". ".join(part[0].upper() + part[1:] for part in hint_parts)
            + "."
        )

    def _accepts(self) -> str:
        return self.field.kind.describe(self.parse_options.protocol)

    def set_text(self, text: str, touched: bool = False, offered: bool = False) -> None:
        """Set the text on the program's behalf."""
        if text != self.text():
            self.setText(text)
            self.setCursorPosition(0)
            if self.hasFocus():
                self.selectAll()
        self._before, self.is_touched = text, touched
        if text:  # a blank looks the same either way, and restyling is slow
            self._show_offered(offered)

    def _show_offered(self, is_offered: bool) -> None:
        if is_offered != self.is_offered:
            self.is_offered = is_offered
            restyle(self, "offered", is_offered)

    def type_in(self, text: str) -> None:
        """Set the text as if the user had typed it."""
        self.setText(text)
        self._note_typing()

    def _note_typing(self) -> None:
        before, self._before, self.is_touched = self._before, self.text(), True
        self._show_offered(False)
        self.typed.emit(before)

    def mark(self, level: str) -> None:
        if level != self._level:
            self._level = level
            restyle(self, "level", level)

    def show_parsed(self) -> None:
        """Show how the text was understood: 0815 becomes 08:15."""
        try:
            value = self.field.kind.read(self.text(), self.parse_options)
        except Unreadable:
            return
        if self.is_touched and value is not None and not isinstance(value, MultipleValues):
            self.set_text(self.field.show(value), touched=True)

    def is_readable(self) -> bool:
        try:
            self.field.kind.read(self.text(), self.parse_options)
        except Unreadable:
            return False
        return True

    def take_focus(self) -> None:
        self.setFocus()
        self.selectAll()

    def accepts_overflow(self, key: str) -> bool:
        return self.field.kind.is_number and key.isdigit()

    def could_start_with(self, key: str) -> bool:
        return not self.field.kind.is_number or key in "0123456789.-"

    def refuse(self, on_key: Callable[[QKeyEvent], bool]) -> None:
        """Keep what is here from being typed over by someone who has not looked up.

        Each character and Enter goes to `on_key`. What that does not take is added after a mark,
        where it can be read but not saved. Any key that edits or moves, or a click, ends this.
        """
        if TYPED_ON not in self.text() or not self.hasFocus():
            self.take_focus()
        self._on_refused_key, self._is_marked = on_key, False

    @property
    def is_refused(self) -> bool:
        return self._on_refused_key is not None

    def allow_typing(self) -> None:
        self._on_refused_key = None

    def _while_refused(self, event: QKeyEvent, on_key: Callable[[QKeyEvent], bool]) -> bool:
        if not keys.is_character(event) and not keys.is_enter(event):
            if not keys.is_modifier(event):
                self.allow_typing()
            return False
        if event.isAutoRepeat():
            return True
        is_added = not on_key(event) and keys.is_character(event)
        if is_added:
            self.type_in(self.text() + ("" if self._is_marked else TYPED_ON) + event.text())
        self._is_marked = is_added
        return True

    def event(self, event: QEvent) -> bool:
        if not isinstance(event, QKeyEvent):
            return super().event(event)
        digit = keys.as_digit(event)
        if event.type() == QEvent.Type.ShortcutOverride:
            if digit:
                event.accept()
                return True
            # A plain box would keep Ctrl+Z from the page, and on Linux take Ctrl+U to erase.
            is_control = event.modifiers() & Qt.KeyboardModifier.ControlModifier
            if is_control and self.receivers("2typed(QString)"):
                return False
        elif event.type() == QEvent.Type.KeyPress:
            if digit:
                return QApplication.sendEvent(self, digit)
            if self._on_refused_key and self._while_refused(event, self._on_refused_key):
                return True
            if event.isAutoRepeat() and keys.is_character(event):
                return True  # a held key counts once
        return super().event(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.allow_typing()
        super().mousePressEvent(event)

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        # After a switch from another window, the next key must not replace a partial value.
        if event.reason() not in (
            Qt.FocusReason.ActiveWindowFocusReason,
            Qt.FocusReason.PopupFocusReason,
        ):
            self.selectAll()
        # A key that runs on into this box is about to say more than its getting the focus would.
        if not self.is_run_into:
            self.focused.emit()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() not in (
            Qt.FocusReason.ActiveWindowFocusReason,
            Qt.FocusReason.PopupFocusReason,
        ):
            self.allow_typing()
            self.show_parsed()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, held = event.key(), event.modifiers()
        pasted = (
            QApplication.clipboard().text() if event.matches(QKeySequence.StandardKey.Paste) else ""
        )
        if key in keys.ENTER and self.receivers("2entered()"):
            if held & Qt.KeyboardModifier.ShiftModifier:
                self.stepped.emit(-1)
            elif not event.isAutoRepeat():
                self.entered.emit()
        elif keys.is_character(event) and self.pass_back(event):
            return
        elif key in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            self.stepped.emit(-1 if key == Qt.Key.Key_Up else 1)
        elif (
            key == Qt.Key.Key_Plus
            and held & Qt.KeyboardModifier.KeypadModifier
            and not isinstance(self.field.kind, Text)
        ):
            self.focusNextChild()
        elif re.search("[\t\n]", pasted.rstrip("\r\n")) and self.receivers("2rows_pasted(QString)"):
            self.rows_pasted.emit(pasted)
        elif pasted:
            # Several cells run together could read as one number, so they stay apart.
            self.insert(re.sub("[\t\r\n]+", " | ", pasted.strip()))
        else:
            super().keyPressEvent(event)


class ListEditor(Editor):
    """Offers its list, and takes other text too."""

    def __init__(
        self, field: Field, kind: Code, reading: ParseOptions, parent: QWidget | None
    ) -> None:
        super().__init__(field, reading, parent)
        self.kind = kind
        self.choices = kind.choices(reading.protocol)
        if kind.is_open:
            completer = QCompleter([choice.value for choice in self.choices], self)
            completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
            completer.setCompletionMode(QCompleter.CompletionMode.InlineCompletion)
            self.setCompleter(completer)

    def add_menu_button(self) -> None:
        if self.choices:
            self._menu_room = 28
            self.addAction(
                icon("down", "muted"), QLineEdit.ActionPosition.TrailingPosition
            ).triggered.connect(self._show_menu)

    def _show_menu(self) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for choice in self.choices:
            action = menu.addAction(no_mnemonic(f"{choice.value}  {choice.meaning}".strip()))
            action.triggered.connect(lambda _=False, value=choice.value: self.type_in(value))
        menu.popup(self.mapToGlobal(self.rect().bottomLeft()))

    def _accepts(self) -> str:
        return "type it, or press Alt+Down for the list" if self.choices else "any text"

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Down and event.modifiers() & Qt.KeyboardModifier.AltModifier:
            self._show_menu()
        else:
            super().keyPressEvent(event)


class CodeEditor(ListEditor):
    """One key picks a code. More keys complete its name, or run into the next field."""

    _keys = ""
    _is_picked = False

    def _accepts(self) -> str:
        return key_hints(self.kind, self.parse_options.protocol)

    def accepts_overflow(self, key: str) -> bool:
        return by_key(self.kind, self.parse_options.protocol, key) is not None

    def could_start_with(self, key: str) -> bool:
        following = self.next_editor()
        runs_on = bool(self.field.sticky and following and following.accepts_overflow(key))
        return runs_on or self.accepts_overflow(key)

    def set_text(self, text: str, touched: bool = False, offered: bool = False) -> None:
        if text != self.text():
            self._keys = ""
        super().set_text(text, touched, offered)

    def focusInEvent(self, event: QFocusEvent) -> None:
        self._keys = ""
        super().focusInEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = event.text()
        if event.key() in (Qt.Key.Key_Backspace, Qt.Key.Key_Delete):
            self._keys = ""
            self.type_in("")
        elif keys.is_character(event) and key != "+":
            self._pick(key, event)
        else:
            super().keyPressEvent(event)

    def _pick(self, key: str, event: QKeyEvent) -> None:
        protocol, following = self.parse_options.protocol, self.next_editor()
        spelled = by_prefix(self.kind, protocol, self._keys + key) if self._keys else None
        picked = by_key(self.kind, protocol, key)
        if (
            self.field.digits_run_on
            and self.text()
            and key.isdigit()
            and following
            and following.field.kind.is_number
            and not by_prefix(self.kind, protocol, key)
        ):
            picked = None
        is_settled = self._is_picked if self._keys else bool(self.text()) and picked is None
        if (
            spelled is None
            and is_settled
            and following
            and following.accepts_overflow(key)
            and (picked is None or following.field.kind.is_number)
        ):
            following.is_run_into = True
            following.setFocus()
            following.is_run_into = False
            following.keyPressEvent(event)
            return
        if (
            spelled is None
            and picked
            and (not self._keys or (len(self._keys) == 1 and self._is_picked))
        ):
            self._keys, value = key, picked
        else:
            self._keys, value = self._keys + key, spelled or ""
        self._is_picked = bool(value)
        self.type_in(value or self._keys)
        self.setCursorPosition(0)


def editor_for(
    field: Field, reading: ParseOptions, parent: QWidget | None = None, menu: bool = False
) -> Editor:
    kind = field.kind
    if not isinstance(kind, Code) or isinstance(kind, ClipOrHead):
        return Editor(field, reading, parent)
    editor = (ListEditor if kind.is_open else CodeEditor)(field, kind, reading, parent)
    if menu:
        editor.add_menu_button()
    return editor
