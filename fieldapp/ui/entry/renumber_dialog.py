"""Shows which numbers of later fish are about to change."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QWidget

from fieldapp.core import renumbering
from fieldapp.ui.records.renumber_boxes import RenumberBoxes
from fieldapp.ui.widgets import button, hbox, label, lay_out
from fieldapp.ui.widgets.dialogs import Dialog


class RenumberDialog(Dialog):
    def __init__(
        self,
        parent: QWidget,
        title: str,
        words: str,
        planned: Sequence[renumbering.Renumbering],
        use: Callable[[renumbering.Edits], object],
    ) -> None:
        super().__init__(parent, title)
        self.renumbering, self._use = RenumberBoxes(planned, is_checked=True), use
        go = button(title, self._answer, primary=True)
        lay_out(
            self,
            label(words, wrap=True),
            self.renumbering,
            label("Uncheck any that already match the paper.", "muted"),
            hbox(None, button("Cancel", self.reject), go),
        )
        go.setFocus()

    def _answer(self) -> None:
        edits = self.renumbering.edits()
        self.accept()
        self._use(edits)
