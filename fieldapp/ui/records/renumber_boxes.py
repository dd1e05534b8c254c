"""A check box for each kind of number that an insertion or a deletion would move."""

from collections.abc import Sequence

from PySide6.QtWidgets import QCheckBox, QWidget

from fieldapp.core import renumbering
from fieldapp.ui.widgets import no_mnemonic, vbox


class RenumberBoxes(QWidget):
    def __init__(self, planned: Sequence[renumbering.Renumbering], is_checked: bool) -> None:
        super().__init__()
        self._planned = planned
        self.boxes = [QCheckBox(no_mnemonic(each.description)) for each in planned]
        for box in self.boxes:
            box.setChecked(is_checked)
        self.setLayout(vbox(*self.boxes, gap=6))

    def check_all(self) -> None:
        for box in self.boxes:
            box.setChecked(True)

    def edits(self) -> renumbering.Edits:
        pairs = zip(self._planned, self.boxes, strict=True)
        return renumbering.edits_of([each for each, box in pairs if box.isChecked()])
