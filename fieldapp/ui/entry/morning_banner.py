"""The banner that leads to a batch's morning results, and back."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt

from fieldapp.errors import counted
from fieldapp.forms.catalog.shared import CODE
from fieldapp.forms.form import Row
from fieldapp.forms.values.dates import add_days, long_date
from fieldapp.ui.widgets import Notice, button


class MorningBanner(Notice):
    def __init__(self, go: Callable[[], None]) -> None:
        super().__init__()
        self._go = button("", go, key="Alt+Y")
        self._go.setProperty("bare", False)
        self._go.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.row.addWidget(self._go)
        self.row.setContentsMargins(8, 2, 3, 2)

    def offer_way_back(self, day: str, is_tested: bool) -> None:
        if is_tested:
            self.show_message("good", "The morning's results for this batch are saved.")
        else:
            self.show_message("prompt", "Enter the morning's results for this batch.")
        self._go.setText(f"Back to {long_date(day)}  (Alt+Y)")

    def offer_batch(self, waiting: Sequence[Row], day: str) -> None:
        if not waiting:
            self.clear()
            return
        batch, *others = waiting
        more = f" Also untested: {counted(len(others), 'other batch')}." if others else ""
        is_yesterdays = batch["date"] == add_days(day, -1)
        whose = (
            "Yesterday's batch" if is_yesterdays else f"The batch from {long_date(batch['date'])}"
        )
        what = f"{CODE.show(batch['tag_code'])}, {batch['tagged']:,} fish"
        self.show_message("warning", f"{whose} ({what}) needs its retention test.{more}")
        self._go.setText("Enter its results  (Alt+Y)")
