"""A counter and a detector counting into the CWT sheet on screen."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton, QWidget

from fieldapp.acquisition.device import Device
from fieldapp.acquisition.live_counts import (
    CounterReadingCount,
    DetectorCount,
    FieldCounts,
    InjectionCount,
    LiveCount,
)
from fieldapp.forms.values.base import Unreadable
from fieldapp.ui import sounds
from fieldapp.ui.widgets import Notice, button, card, hbox, label, vbox
from fieldapp.ui.widgets.editors import Editor

if TYPE_CHECKING:
    from fieldapp.ui.entry.sheet_page import SheetPage

# The device, key and words of each job, and the two fields that it fills.
_JOBS = (
    ("counter", "F3", "Count tagging", ("counter_begin", "counter_end")),
    ("counter", "F4", "Count seined fish", ("seine_counter_begin", "seine_counter_end")),
    ("detector", "F7", "Retention test", ("tested_with_cwt", "tested_without_cwt")),
    ("detector", "F8", "Recaptures", ("recaps_with_cwt", "recaps_without_cwt")),
    ("detector", "F9", "Retest", ("retest_with_cwt", "retest_without_cwt")),
)
_AFTER_A_JUMP = "Counting has stopped. Check its display, and type the right numbers."


@dataclass
class _ActiveCount:
    fields: tuple[str, str]
    following: LiveCount
    has_signalled: bool = False
    carried: int = 0  # over the resets that have been noted


class SheetCounts(QWidget):
    """Only when asked, because the sheet on screen may be last week's."""

    def __init__(self, page: SheetPage) -> None:
        super().__init__()
        self._page, self._hub = page, page.controller.hub
        # Kept on the controller, since a change of settings rebuilds the page.
        self._following: dict[str, _ActiveCount] = page.controller.page_state.setdefault(
            "counting", {}
        )
        self._is_filling = False
        self._buttons: dict[tuple[str, str], QPushButton] = {}
        self._states = {name: label(role="figure") for name in ("counter", "detector")}
        self.notice = Notice()
        row: list[QWidget | None] = []
        for device, key, words, fields in _JOBS:
            made = self._buttons[fields] = button(
                f"{key}  {words}", partial(self.toggle, device, fields), key=key
            )
            made.setCheckable(True)
            made.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            row += [made] if self._states[device] in row else [self._states[device], made]
        self.setLayout(vbox(card(vbox(hbox(*row, None, gap=6), self.notice, gap=4))))
        for editor in page.editors.values():
            editor.typed.connect(partial(self._typed_over, editor.field.name))
        self._hub.changed.connect(self.show_state)
        self._hub.events_received.connect(self._count)

    @property
    def is_counting(self) -> bool:
        return bool(self._following)

    def _box(self, name: str) -> Editor | None:
        page = self._page
        boxes = (box for box in page.editors.values() if box.field.name == name)
        return next((box for box in boxes if box.isEnabled() and box.isVisibleTo(page)), None)

    def _number(self, name: str) -> int | None:
        box = self._box(name)
        try:
            return box.field.kind.read(box.text(), box.parse_options) if box else None
        except Unreadable:
            return None

    def show_state(self) -> None:
        for kind, running in list(self._following.items()):
            device = self._hub.of_kind(kind)
            if device is None or device.state is not running.following.state:
                del self._following[kind]
                self.notice.show_message(
                    "warning", f"The {kind} was disconnected, so counting has stopped."
                )
        for kind, _, _, fields in _JOBS:
            device, job = self._hub.of_kind(kind), self._following.get(kind)
            self._buttons[fields].setVisible(bool(device and self._box(fields[0])))
            self._buttons[fields].setChecked(job is not None and job.fields == fields)
            self._states[kind].setVisible(device is not None)
            count = device.state.count if device else None
            self._states[kind].setText(
                kind.capitalize() + (f" at {count:,}" if count is not None else "")
            )
        self.setVisible(any(map(self._hub.of_kind, self._states)))

    def toggle(self, kind: str, fields: tuple[str, str]) -> None:
        self._hub.drain()
        before, device = self._following.pop(kind, None), self._hub.of_kind(kind)
        self.notice.clear()
        if before and before.fields == fields:
            self._page.finish()
        elif before:
            self._page.save()
        if device and not (before and before.fields == fields):
            self._following[kind] = _ActiveCount(fields, self._follow(device, fields))
            self.notice.show_message(
                "prompt", "Counting on this sheet. Press the same key to stop and save."
            )
        self._count()

    def _follow(self, device: Device, fields: tuple[str, str]) -> LiveCount:
        first, second = map(self._number, fields)
        if device.setup.device == "detector":
            return DetectorCount(device.state, (first, second))
        if device.setup.counting_mode != "reading":
            return InjectionCount(device.state, (first, second))
        # The last sheet's ending number is only a guess at where the counter stands.
        box = self._box(fields[0])
        return CounterReadingCount(
            device.state, (None if box and box.property("offered") else first, second)
        )

    def _sample(self) -> int:
        return int(self._page.project.protocol.limits["retention_sample"])

    def stop(self) -> None:
        """Another sheet is coming on screen."""
        if self._following:
            self._following.clear()
            self.notice.show_message(
                "hint", "Counting has stopped, because you moved to another sheet."
            )

    def _typed_over(self, name: str, before: str) -> None:
        for kind, job in list(self._following.items()):
            if name in job.fields and not self._is_filling:
                del self._following[kind]
                self.notice.show_message(
                    "warning", f"You typed over the {kind}'s number, so counting has stopped."
                )
                self.show_state()

    def _count(self) -> None:
        for kind, job in list(self._following.items()):
            if jump := job.following.new_jump():
                sounds.play("error" if jump.is_confirmed else "warning")
                self.notice.show_message("warning", jump.text)
                if jump.is_confirmed:
                    del self._following[kind]
                    self.notice.show_message("error", f"{jump.text} {_AFTER_A_JUMP}")
                    continue
            numbers = job.following.numbers()
            self._fill(job, numbers)
            self._signal(job, numbers)
        self.show_state()

    def _signal(self, job: _ActiveCount, numbers: FieldCounts) -> None:
        is_test = isinstance(job.following, DetectorCount) and "recaps" not in job.fields[0]
        if carried := job.following.carried - job.carried:
            job.carried += carried
            words = (
                f"The counter went back to 0 at {carried:,}. The ending number continues from "
                "there."
            )
            self._remark(words)
            self.notice.show_message("warning", words)
        elif is_test and not job.has_signalled and sum(filter(None, numbers)) >= self._sample():
            job.has_signalled = True
            self.notice.show_message(
                "act",
                f"{self._sample():,} fish have been tested. Press the same key to stop and save.",
            )
        else:
            return
        sounds.play("warning")

    def _fill(self, job: _ActiveCount, numbers: FieldCounts) -> None:
        self._is_filling = True
        for name, number in zip(job.fields, numbers, strict=True):
            box = self._box(name)
            if (
                box
                and number is not None
                and (self._number(name) != number or box.property("offered"))
            ):
                box.type_in(box.field.show(number))
                if job.following.state.is_simulated:
                    self._page.records.mark_as_simulated(box)
        self._is_filling = False

    def _remark(self, words: str) -> None:
        if box := self._box("comments"):
            box.type_in(f"{box.text()} {words}".strip())
