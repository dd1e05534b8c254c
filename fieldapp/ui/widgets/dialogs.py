"""The base dialog, and one that asks for a line of text."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QLayout, QLineEdit, QWidget

from fieldapp.errors import FieldappError
from fieldapp.ui.widgets import Notice, TextBox, button, hbox, label, lay_out


class Dialog(QDialog):
    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(title)
        self.notice = Notice()

    def size_to(self, characters: int, height: int) -> None:
        """As wide as so many characters, but never larger than the main window."""
        behind: QWidget = self
        while parent := behind.parentWidget():
            behind = parent
        across = self.fontMetrics().horizontalAdvance("0") * characters
        self.resize(min(across, behind.width() - 40), min(height, behind.height() - 50))


class LineDialog(Dialog):
    """Asks for one line, and stays open for as long as `use` rejects it."""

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
        actions = hbox(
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
        except FieldappError as error:
            self.notice.show_message("error", str(error))
        else:
            self.accept()
