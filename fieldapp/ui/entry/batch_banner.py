"""The banner that leads to what an earlier batch is waiting for, and back."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton

from fieldapp.core import cwt_batches
from fieldapp.core.cwt_batches import Awaited
from fieldapp.errors import counted
from fieldapp.forms.catalog.cwt.pens import Pen
from fieldapp.forms.catalog.shared import CODE
from fieldapp.forms.sheet import OWN, YESTERDAY
from fieldapp.forms.values.dates import add_days, long_date
from fieldapp.ui.entry import sheet_commands
from fieldapp.ui.widgets import Notice, button

if TYPE_CHECKING:
    from fieldapp.ui.entry.sheet_page import SheetPage


class BatchBanner(Notice):
    def __init__(self, page: SheetPage) -> None:
        super().__init__()
        self._page = page
        self._same_pen = self._button(self._share_pen, "Alt+P")
        self._same_pen.setText("Same pen  (Alt+P)")
        self._go = self._button(self._go_there, "Alt+Y")
        self.row.setContentsMargins(8, 2, 3, 2)

    def _button(self, action: Callable[[], None], key: str) -> QPushButton:
        made = button("", action, key=key)
        made.setProperty("bare", False)
        made.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.row.addWidget(made)
        return made

    def _awaited(self) -> list[Awaited]:
        page = self._page
        on_screen = page.records.id(YESTERDAY)
        found = cwt_batches.awaited(page.project.own(), page.day)
        return [
            each
            for each in found
            if each.kind != cwt_batches.TEST or all(s["id"] != on_screen for s in each.pen.sheets)
        ]

    def _tested_beside(self, awaited: Awaited) -> Pen | None:
        """The one pen whose test an untested batch could be part of."""
        pens = cwt_batches.other_pens(self._page.project, awaited.batch)
        tested = [pen for pen in pens if pen.test]
        return tested[0] if awaited.kind == cwt_batches.TEST and len(tested) == 1 else None

    def show_state(self) -> None:
        page = self._page
        self._same_pen.hide()
        self._go.show()
        if page.came_from and page.errand:
            self._offer_way_back(page.came_from)
        elif waiting := self._awaited():
            self._offer_batch(*waiting)
        elif copied := cwt_batches.copied_mornings(page.project.own(), page.day):
            self._same_pen.show()
            self._go.hide()
            deaths = counted(copied[0]["overnight_morts"], "death")
            self.show_message(
                "warning",
                f"Two of yesterday's sheets have the same test and {deaths}. "
                "If they were in one pen, the deaths are counted twice.",
            )
        else:
            self.clear()

    def _offer_way_back(self, day: str) -> None:
        page = self._page
        batch = page.records.stored.get(YESTERDAY) or page.records.stored[OWN] or {}
        found = cwt_batches.awaited(page.project.own(), day)
        left = [a for a in found if any(s["id"] == batch.get("id") for s in a.pen.sheets)]
        if left and left[0].kind != cwt_batches.TEST:
            self.show_message("prompt", f"This batch {left[0].words}.")
        elif batch.get("retention") is None:
            self.show_message("prompt", "Enter the morning's results for this batch.")
        else:
            self.show_message("good", "The morning's results for this batch are saved.")
        self._go.setText(f"Back to {long_date(day)}  (Alt+Y)")

    def _offer_batch(self, first: Awaited, *others: Awaited) -> None:
        date = first.batch["date"]
        is_yesterdays = date == add_days(self._page.day, -1)
        whose = "Yesterday's batch" if is_yesterdays else f"The batch from {long_date(date)}"
        others_that_day = cwt_batches.other_pens(self._page.project, first.batch)
        machines = {
            sheet["machine"] for pen in (first.pen, *others_that_day) for sheet in pen.sheets
        }
        words = f"{whose} ({_contents(first.pen, len(machines) > 1)}) {first.words}"
        if tested := self._tested_beside(first):
            words += f", unless it shared a pen with the tested one ({tested.tagged:,} fish)"
            self._same_pen.show()
        state = "untested" if all(each.kind == cwt_batches.TEST for each in others) else "waiting"
        more = f" Also {state}: {counted(len(others), 'other batch')}." if others else ""
        self.show_message("warning", f"{words}.{more}")
        self._go.setText("Enter its results  (Alt+Y)")

    def _go_there(self) -> None:
        page = self._page
        if page.came_from and page.errand:
            if page.put_away():
                page.come_back()
        elif waiting := self._awaited():
            page.show_record(waiting[0].batch, waiting[0].field)
            if page.errand and waiting[0].kind == cwt_batches.TEST:
                next(e for key, e in page.editors.items() if key in page.errand).take_focus()

    def _share_pen(self) -> None:
        if (waiting := self._awaited()) and (tested := self._tested_beside(waiting[0])):
            sheet_commands.share_pen(self._page, waiting[0].pen.sheets, tested)
        elif copied := cwt_batches.copied_mornings(self._page.project.own(), self._page.day):
            sheet_commands.share_pen(self._page, copied[:1], Pen(copied[1:]))

    def first_box(self) -> str:
        """Of the batch that is on the paper, if it is waiting for more than its first test."""
        shown = (a for a in self._awaited() if a.batch["id"] == self._page.records.id(YESTERDAY))
        return next((f"{YESTERDAY}.{each.field}" for each in shown), "")


def _contents(pen: Pen, names_machine: bool) -> str:
    codes = dict.fromkeys(CODE.show(sheet["tag_code"]) for sheet in pen.sheets)
    machines = " and ".join(dict.fromkeys(filter(None, (s["machine"] for s in pen.sheets))))
    machine = f"machine {machines}, " if names_machine and machines else ""
    return f"{' and '.join(codes)}, {machine}{pen.tagged:,} fish"
