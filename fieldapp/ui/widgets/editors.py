"""The box that one value is typed into."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QSize, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QCompleter, QLineEdit, QMenu, QWidget

from fieldapp.forms.code_keys import by_key, by_prefix, key_hints
from fieldapp.forms.form import Field
from fieldapp.forms.values.base import Identifier, MultipleValues, ParseOptions, Text, Unreadable
from fieldapp.forms.values.codes import Code
from fieldapp.forms.values.numbers import Count
from fieldapp.forms.values.salmon import ClipOrHead
from fieldapp.ui.icons import icon
from fieldapp.ui.widgets import TextBox, no_mnemonic, restyle, tooltip_text

_ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)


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
        self._before = ""
        self._menu_room = 0
        self.setAccessibleName(field.heading)
        self.setToolTip(tooltip_text(field.help))
        if field.kind.is_number:
            self.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.textEdited.connect(self._note_typing)

    def sizeHint(self) -> QSize:
        across = self.fontMetrics().horizontalAdvance("0") * max(3, self.field.kind.width)
        return QSize(across + 18 + self._menu_room, super().sizeHint().height())

    def hint(self) -> str:
        is_plain = isinstance(self.field.kind, Text | Count | Identifier) and self.field.help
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
        restyle(self, "offered", offered and bool(text))

    def type_in(self, text: str) -> None:
        """Set the text as if the user had typed it."""
        self.setText(text)
        self._note_typing()

    def _note_typing(self) -> None:
        before, self._before, self.is_touched = self._before, self.text(), True
        restyle(self, "offered", False)
        self.typed.emit(before)

    def mark(self, level: str) -> None:
        restyle(self, "level", level)

    def show_parsed(self) -> None:
        """Show how the text was understood: 0815 becomes 08:15."""
        try:
            value = self.field.kind.read(self.text(), self.parse_options)
        except Unreadable:
            return
        if self.is_touched and value is not None and not isinstance(value, MultipleValues):
            self.set_text(self.field.show(value), touched=True)

    def take_focus(self) -> None:
        self.setFocus()
        self.selectAll()

    def accepts_overflow(self, key: str) -> bool:
        return self.field.kind.is_number and key.isdigit()

    def event(self, event: QEvent) -> bool:
        # A plain box would keep Ctrl+Z from the page, and on Linux take Ctrl+U or Ctrl+H to erase.
        if (
            event.type() == QEvent.Type.ShortcutOverride
            and isinstance(event, QKeyEvent)
            and event.modifiers() & Qt.KeyboardModifier.ControlModifier
            and self.receivers("2typed(QString)")
        ):
            return False
        return super().event(event)

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        # After a switch from another window, the next key must not replace a partial value.
        if event.reason() not in (
            Qt.FocusReason.ActiveWindowFocusReason,
            Qt.FocusReason.PopupFocusReason,
        ):
            self.selectAll()
        self.focused.emit()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() not in (
            Qt.FocusReason.ActiveWindowFocusReason,
            Qt.FocusReason.PopupFocusReason,
        ):
            self.show_parsed()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, held = event.key(), event.modifiers()
        pasted = (
            QApplication.clipboard().text() if event.matches(QKeySequence.StandardKey.Paste) else ""
        )
        if key in _ENTER and self.receivers("2entered()"):
            if held & Qt.KeyboardModifier.ShiftModifier:
                self.stepped.emit(-1)
            elif not event.isAutoRepeat():
                self.entered.emit()
        elif key in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            self.stepped.emit(-1 if key == Qt.Key.Key_Up else 1)
        elif (
            key == Qt.Key.Key_Plus
            and held & Qt.KeyboardModifier.KeypadModifier
            and not isinstance(self.field.kind, Text)
        ):
            self.focusNextChild()
        elif "\t" in pasted and self.receivers("2rows_pasted(QString)"):
            self.rows_pasted.emit(pasted)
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

    def set_text(self, text: str, touched: bool = False, offered: bool = False) -> None:
        if text != self.text():
            self._keys = ""
        super().set_text(text, touched, offered)

    def focusInEvent(self, event: QFocusEvent) -> None:
        self._keys = ""
        super().focusInEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = event.text()
        is_command = event.modifiers() & (
            Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier
        )
        if event.key() in (Qt.Key.Key_Backspace, Qt.Key.Key_Delete):
            self._keys = ""
            self.type_in("")
        elif key and key.isprintable() and key != "+" and not is_command:
            self._pick(key, event)
        else:
            super().keyPressEvent(event)

    def _pick(self, key: str, event: QKeyEvent) -> None:
        protocol, following = self.parse_options.protocol, self.next_editor()
        spelled = by_prefix(self.kind, protocol, self._keys + key) if self._keys else None
        picked = by_key(self.kind, protocol, key)
        is_settled = self._is_picked if self._keys else bool(self.text()) and picked is None
        if (
            spelled is None
            and is_settled
            and following
            and following.accepts_overflow(key)
            and (picked is None or following.field.kind.is_number)
        ):
            following.setFocus()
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
