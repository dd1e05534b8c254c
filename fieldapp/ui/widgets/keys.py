"""What a key press means, whichever widget has it."""

import sys

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent

Key, Modifier = Qt.Key, Qt.KeyboardModifier
ENTER = (Key.Key_Return, Key.Key_Enter)
_COMMAND = Modifier.ControlModifier | Modifier.AltModifier | Modifier.MetaModifier
_NUM_LOCK_OFF = {
    Key.Key_Insert: "0", Key.Key_End: "1", Key.Key_Down: "2", Key.Key_PageDown: "3",
    Key.Key_Left: "4", Key.Key_Clear: "5", Key.Key_Right: "6", Key.Key_Home: "7",
    Key.Key_Up: "8", Key.Key_PageUp: "9", Key.Key_Delete: ".",
}  # fmt: skip


def as_digit(event: QKeyEvent) -> QKeyEvent | None:
    """The digit that is printed on a number-pad key, when Num Lock has made it something else."""
    # A Mac has no Num Lock, and counts its arrow keys as the number pad's.
    if event.modifiers() != Modifier.KeypadModifier or sys.platform == "darwin":
        return None
    digit = _NUM_LOCK_OFF.get(Key(event.key()))
    if digit is None:
        return None
    return QKeyEvent(event.type(), ord(digit), event.modifiers(), digit, event.isAutoRepeat())


def is_command(event: QKeyEvent) -> bool:
    return bool(event.modifiers() & _COMMAND)


def is_character(event: QKeyEvent) -> bool:
    return bool(event.text()) and event.text().isprintable() and not is_command(event)


def is_enter(event: QKeyEvent) -> bool:
    return event.key() in ENTER and not event.modifiers() & (_COMMAND | Modifier.ShiftModifier)


def is_modifier(event: QKeyEvent) -> bool:
    return Key.Key_Shift <= event.key() <= Key.Key_ScrollLock
