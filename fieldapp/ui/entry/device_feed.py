"""Putting scans, weights, lengths and positions into the record being entered."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt

from fieldapp.acquisition import reading_queue
from fieldapp.clock import today
from fieldapp.forms.checks.common import SIMULATED_MARK
from fieldapp.ui import sounds
from fieldapp.ui.widgets import Notice, button
from fieldapp.ui.widgets.editors import Editor

if TYPE_CHECKING:
    from fieldapp.ui.entry.list_page import ListPage

_UNITS = {"pit": "", "weight_g": " g", "length_mm": " mm"}
_MOST_SHOWN = 3


def mark_as_simulated(comments: Editor | None) -> None:
    if comments and SIMULATED_MARK not in comments.text():
        comments.type_in(f"{comments.text()} {SIMULATED_MARK}".strip())


class DeviceFeed(Notice):
    """Fills in readings, and shows a banner while any are waiting for a later record."""

    def __init__(self, page: ListPage) -> None:
        super().__init__()
        self._page, self._hub = page, page.controller.hub
        self.filled: dict[str, str] = {}  # kind of reading to the field that it is in
        self._is_taking = False
        for each in (button("Use for &this one", self._use_now), button("D&iscard", self._discard)):
            each.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            self.row.addWidget(each)
        self.row.setContentsMargins(8, 2, 3, 2)
        self._hub.events_received.connect(self.take)

    def _box_for(self, reading: reading_queue.QueuedReading) -> tuple[Editor | None, str]:
        name, text = reading_queue.target_field(self._page.project, self._page.form, reading)
        return self._page.editors.get(name), text

    def take(self) -> None:
        page = self._page
        if not page.isVisible() or self._is_taking:
            return
        self._is_taking = True
        try:
            while self._take_one():
                pass
        finally:
            self._is_taking = False
        self._offer_position()
        readings = self._hub.queue.readings
        shown = ", ".join(each.text + _UNITS[each.kind] for each in readings[:_MOST_SHOWN])
        more = f" and {len(readings) - _MOST_SHOWN:,} more" if len(readings) > _MOST_SHOWN else ""
        if readings and readings[0].is_trial:
            lead = "Read while on the Devices page, so not used unless you choose to"
        elif readings and self._box_for(readings[0])[0]:
            lead = f"Waiting for the next {page.form.noun}"
        else:
            lead = "Waiting for a form that has a field for it"
        self.show_message("warning", f"{lead}: {shown}{more}" if readings else "")

    def _take_one(self) -> bool:
        if self._page.refusal.is_pending or self._page.is_old_draft:
            return False  # the fish in hand is the next one
        for reading in filter(None, map(self._hub.queue.first, _UNITS)):
            box, text = self._box_for(reading)
            held = self._page.editors.get(self.filled.get(reading.kind, ""), box)
            if box and held and not any(each.is_touched and each.text() for each in (box, held)):
                self._put(reading, box, text)
                return True
        return False

    def _put(self, reading: reading_queue.QueuedReading, box: Editor, text: str) -> None:
        page = self._page
        self.filled[reading.kind] = box.field.name
        if reading.is_simulated:
            mark_as_simulated(page.editors.get("comments"))
        box.type_in(text)
        box.selectAll() if box.hasFocus() else box.setCursorPosition(0)
        # In the row's draft before it leaves the queue's, so that a crash loses it from neither.
        page.keep_draft()
        self._hub.queue.readings.remove(reading)
        self._hub.keep_queue()
        if page.form.saves_scans and page.editors["tag"].text():
            page.save()
            return
        sounds.play("reading")
        if box.hasFocus() and (following := page.stop_after(box.field.name)):
            following.setFocus()

    def _offer_position(self) -> None:
        page, position = self._page, self._hub.position()
        boxes = [page.editors.get(page.form.field_as(name)) for name in ("latitude", "longitude")]
        is_here = position and page.day == today()
        for box, degrees in zip(boxes, position[0][:2] if position else (0, 0), strict=True):
            if box and not box.is_touched:
                box.set_text(box.field.show(degrees) if is_here else "", offered=True)

    def before_saving(self) -> None:
        self._offer_position()
        box = self._page.editors.get(self._page.form.field_as("latitude"))
        position = self._hub.position()
        if box and box.text() and not box.is_touched and position and position[1]:
            mark_as_simulated(self._page.editors.get("comments"))

    def _use_now(self) -> None:
        for reading in self._hub.queue.readings[:1]:
            box, text = self._box_for(reading)
            if box:
                self._put(reading, box, text)
        self.take()

    def _discard(self) -> None:
        """The first that waits, or all of the trial readings together."""
        readings = self._hub.queue.readings
        is_trial = bool(readings) and readings[0].is_trial
        readings[:] = [each for each in readings if not each.is_trial] if is_trial else readings[1:]
        self._hub.keep_queue()
        self.take()
