"""Shows which numbers move along to make room for a skipped fish."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QWidget

from fieldapp.core import renumbering
from fieldapp.ui.records.renumber_boxes import RenumberBoxes
from fieldapp.ui.widgets import button, hbox, label, lay_out
from fieldapp.ui.widgets.dialogs import Dialog


class InsertDialog(Dialog):
    def __init__(
        self,
        parent: QWidget,
        what: str,
        planned: Sequence[renumbering.Renumbering],
        insert: Callable[[renumbering.Edits], object],
    ) -> None:
        super().__init__(parent, "Insert")
        self.renumbering, self._insert = RenumberBoxes(planned, is_ticked=True), insert
        go = button("&Insert and renumber", self._answer, primary=True)
        lay_out(
            self,
            label(f"Insert {what}. The later fish move up by one:", wrap=True),
            self.renumbering,
            label("Uncheck any that already match the paper.", "muted"),
            hbox(None, button("Cancel", self.reject), go),
        )
        go.setFocus()

    def _answer(self) -> None:
        edits = self.renumbering.edits()
        self.accept()
        self._insert(edits)
