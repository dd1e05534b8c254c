"""Small dialogs: one line of text, and the list of keys."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QLayout, QLineEdit, QWidget

from fieldapp.errors import FieldappError
from fieldapp.ui.widgets import (
    Notice,
    TextBox,
    across,
    button,
    holding,
    label,
    lay_out,
    scrolling,
    table_layout,
)

KEYS = (
    ("Enter", "Next value; at the last one, save"),
    ("Tab, or + on the number pad", "Every field, including those that Enter skips"),
    ("Up, Shift+Enter", "Back a value"),
    ("Down", "Into the day's table; Esc comes back"),
    ("Esc", "Clear the half-typed row"),
    ("Ctrl+S", "Save now"),
    ("Ctrl+Z, Ctrl+Y", "Undo, redo"),
    ("Alt+D", "Type a date"),
    ("PgUp, PgDn", "Day before, day after; with Ctrl, the nearest day with records"),
    ("Alt+Down", "List a field's codes"),
    ("Alt+Y", "Morning results for yesterday's CWT batch"),
    ("Alt+R", "Change who is recording"),
    ("F6", "Header, entry row, table"),
    ("F3, F4, F5", "At a wheel or net: start, live box checked, stop"),
    ("Ctrl+N", "A new spell or set, to type from paper"),
    ("Alt+W, Alt+S", "Wheel or set, species"),
    ("Alt+C, Alt+U, Alt+N", "Recaptured tag, why untagged, number in a tally"),
    ("F7 to F12, Ctrl+T", "Tally a species (Shift takes one off), tally mode"),
    ("Ctrl+D, Ctrl+M, Ctrl+E", "Devices, send and receive, export"),
    ("F3, F7, F8", "On the CWT sheet: count tagging, the retention test, recaptures"),
    ("Ctrl+F", "Find a fish by any of its numbers"),
    ("Ctrl+H", "A record's history"),
    ("Ctrl+P", "Print"),
    ("Ctrl+0, Ctrl+1 to Ctrl+9", "Today, and the forms in the sidebar"),
    ("Ctrl+Shift+P, Ctrl+U, Ctrl+Shift+A", "Every printout, summaries, analysis"),
    ("Ctrl+R, Ctrl+L, Ctrl+K", "Review, all records, verify"),
    ("Ctrl+Up, Ctrl+Down", "The page above or below"),
)


class Dialog(QDialog):
    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(title)
        self.notice = Notice()

    def size_to(self, characters: int, height: int) -> None:
        """As wide as so many characters, but never larger than the window behind."""
        behind = (self.parentWidget() or self).window()
        across = self.fontMetrics().horizontalAdvance("0") * characters
        self.resize(min(across, behind.width() - 40), min(height, behind.height() - 50))


class LineDialog(Dialog):
    """Asks for one line, and stays open for as long as `use` refuses it."""

    def __init__(
        self,
        parent: QWidget,
        title: str,
        question: str,
        use: Callable[[str], object],
        box: QLineEdit | None = None,
        more: QLayout | None = None,
    ) -> None:
        super().__init__(parent, title)
        self._use, self.box = use, box or TextBox()
        self.box.returnPressed.connect(self._answer)
        actions = across(
            None, button("Cancel", self.reject), button(title, self._answer, primary=True)
        )
        lay_out(
            self,
            label(question, wrap=True),
            self.box,
            *([] if more is None else [more]),
            self.notice,
            actions,
        )
        self.box.setFocus()
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("0") * 64)

    def _answer(self) -> None:
        try:
            self._use(self.box.text().strip())
        except FieldappError as refusal:
            self.notice.say("error", str(refusal))
        else:
            self.accept()


class KeysDialog(Dialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, "Keys")
        grid = table_layout(24, 4)
        for index, (keys, meaning) in enumerate(KEYS):
            grid.addWidget(label(keys, "heading"), index, 0)
            grid.addWidget(label(meaning), index, 1)
        lay_out(
            self,
            label("Keys", "title"),
            area := scrolling(holding(grid)),
            across(None, button("Close", self.reject, primary=True)),
            grow=area,
        )
        self.size_to(90, 680)
