"""A wheel's or a net's effort and its fish on one page, as on the paper."""

from functools import partial
from itertools import pairwise

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QWidget

from fieldapp.clock import today
from fieldapp.core import editing, fishing
from fieldapp.core.review import Finding
from fieldapp.errors import FieldappError
from fieldapp.forms import fishing_periods
from fieldapp.forms.form import Form, Row
from fieldapp.forms.values.dates import add_days, long_date
from fieldapp.forms.values.numbers import show_rounded
from fieldapp.ui import sounds
from fieldapp.ui.controller import ChangedRecords, ProjectController
from fieldapp.ui.entry.device_feed import mark_as_simulated
from fieldapp.ui.entry.effort_bar import EffortBar
from fieldapp.ui.entry.effort_panel import EffortPanel
from fieldapp.ui.entry.list_page import ListPage
from fieldapp.ui.entry.row_draft import OF_ONE_DAY
from fieldapp.ui.open_problems import OpenProblems
from fieldapp.ui.records.delete_dialog import DeleteDialog
from fieldapp.ui.records.record_dialog import RecordDialog
from fieldapp.ui.widgets import shortcut
from fieldapp.ui.widgets.editors import Editor

_TICK_MS = 5000
_STAMPED = {"start": "Started", "checks": "Live box checked", "stop": "Stopped"}


class CatchPage(ListPage):
    """A list page with a wheel's or net's effort above the fish."""

    def __init__(self, controller: ProjectController, problems: OpenProblems, form: Form) -> None:
        self._is_old_period = False  # a draft of one, left on an earlier day
        # Periods timed by this clock, whatever their date, and the day on which it timed the start.
        self._stamped: dict[str, str | None] = {}
        super().__init__(controller, problems, form)
        before = [self.editors[name] for name in form.header if name in self.editors]
        for first, second in pairwise(
            [before[-1], *self.effort.editors.values()] if before else []
        ):
            self.setTabOrder(first, second)
        self.effort.finished.connect(self._focus_fish_row)
        self.effort.shift_found.connect(lambda shift: self._put_header({"shift": shift}))
        problems.changed.connect(self._show_effort_problems)
        self._clock = QTimer(self, interval=_TICK_MS)
        self._clock.timeout.connect(self.tick)
        self._clock.start()
        for key, field in (("F3", "start"), ("F4", "checks"), ("F5", "stop")):
            if field in self.effort.form.entered:
                shortcut(self, key, partial(self.stamp, field))
        shortcut(self, "Ctrl+N", self.new_period)
        shortcut(self, "Alt+P", self.unfold)
        self.banners.insertWidget(0, self.effort.notice)
        if draft := self.project.store.drafts.all().get(form.effort):
            if not self.row.has_content():
                self._is_old_period = self.start_on(draft | {"date": draft["under"]["date"]})
                self._put_header(draft["under"])
            self.effort.restore(draft)
        elif self.day == today() and not self.row.has_content() and self._is_night_shift():
            self.set_day(add_days(self.day, -1))

    def _is_night_shift(self) -> bool:
        """Whether a period that began yesterday is still fishing, and none has begun today."""
        own, effort = self.project.own().records, self.form.effort
        last_night = own.find(effort, {"date": add_days(today(), -1), "stop": None})
        return any(map(fishing.is_live, last_night)) and not own.find(effort, {"date": today()})

    def heading(self, cells: list[QWidget]) -> QWidget:
        self.effort = EffortBar(self, self.project.form(self.form.effort), self._header_texts)
        self.panel = EffortPanel(self, cells)
        self.timer = self.panel.timer
        return self.panel

    def unfold(self) -> None:
        self._first_effort_box().take_focus()

    def _header_texts(self) -> dict[str, str]:
        texts = super().texts()
        return {name: texts.get(name, "") for name in ("date", *self.form.header)}

    def _put_header(self, texts: Row, is_typed: bool = True) -> None:
        for name in (name for name in self.form.header if name in texts and name in self.editors):
            self.editors[name].set_text(texts[name] or "", touched=is_typed)

    def _show_effort_problems(self) -> None:
        if self.isVisible() and not self.effort.typed():
            self.effort.show_problems()

    # The clock.

    def tick(self) -> None:
        if self.project.store.is_locked():
            return
        site = editing.parse_values(self.project, self.form, self._header_texts())["site"]
        timer = fishing.timer(self.project, self.effort.form, self.day, site, self._stamped)
        if timer.is_overdue and self.timer.level != "warning":
            sounds.play("warning")
        stopped = fishing.stopped_note(self.project, self.effort.period)
        level = "warning" if timer.is_overdue else "prompt" if stopped else "hint"
        self.timer.show_message(level, "  ·  ".join(filter(None, (stopped, timer.text))))
        self._offer_time()

    def _offer_time(self) -> None:
        if "time" in self.editors and not self.editors["time"].is_touched:
            now = fishing.when_caught(
                None if self.inserting else self.effort.period, self.day, None
            )
            self.editors["time"].set_text(now.get("time", ""), offered=True)

    def stamp(self, field: str) -> None:
        self._is_old_period = False
        if not (self.dates.settle() and self.effort.save() and self.ready_to_save()):
            return
        period = self.effort.period
        if field == "start" and not (period and fishing_periods.is_running(period)):
            self._ready_to_start(period)
        try:
            if field != "start" and period is None:
                header = self.effort.header_values()
                fishing.require_none_left_turning(self.project, self.effort.form, header)
            text = fishing.with_time_now(self.effort.form, self.effort.period, field)
        except FieldappError as error:
            self.controller.save_failed()
            self.notice.show_message("error", str(error))
            return
        is_other_day = self.day != today() and not fishing.is_live(self.effort.period)
        if field == "stop" and self.row.has_content() and (time := self.editors.get("time")):
            time.set_text(time.text(), touched=bool(time.text()))  # the fish in hand keeps its time
        self.effort.editors[field].set_text(text, touched=True)
        if field == "start":
            self._note_position()
        elif field == "stop" and period and (box := self.effort.editors.get("stop_date")):
            stop_date = fishing.stop_date_now(period, self._stamped.get(period["id"]))
            box.set_text(stop_date, touched=True)
        if self.effort.save() and (period := self.effort.period):
            self._stamped.setdefault(period["id"], today() if field == "start" else None)
            if field == "stop" and period["stop_date"] == today():
                hours = fishing_periods.hours_fished([period])
                text, is_other_day = f"{text} today after {show_rounded(hours, 1)} hours", False
            self.tick()
            if self.effort.has_focus():
                self._focus_fish_row()
            warning = (
                f" This page is on {long_date(self.day)}, which is not today."
                if is_other_day
                else ""
            )
            message = f"{_STAMPED[field]} at {text.split(', ')[-1]}.{warning} Press Ctrl+Z to undo."
            self.notice.show_message("warning" if warning else "good", message)

    def _note_position(self) -> None:
        boxes, position = self.effort.editors, self.controller.hub.position()
        if (
            position
            and "latitude" in boxes
            and "longitude" in boxes
            and not boxes["latitude"].text()
        ):
            fix, is_simulated = position
            for name in ("latitude", "longitude"):
                boxes[name].set_text(boxes[name].field.show(getattr(fix, name)), touched=True)
            mark_as_simulated(boxes.get("comments") if is_simulated else None)

    def _ready_to_start(self, period: Row | None) -> None:
        """A start time never goes into a period that has one, or under the previous shift."""
        if period is None or period["start"]:
            if self.day == today() and (
                shift := fishing.shift_of(self.project, fishing.time_now(self.effort.form))
            ):
                self._put_header({"shift": shift})
            self.effort.follow_header()
            if self.effort.period and self.effort.period["stop"]:
                self._blank_period()

    def _blank_period(self) -> None:
        if self.form.unit == "set_no" and self.effort.period:
            header = self.effort.header_values()
            self._put_header({"set_no": fishing.next_set(self.project, self.effort.form, header)})
            self.effort.follow_header()
        self.effort.choose("")

    def new_period(self) -> None:
        if self.refusal.make_way() and self.effort.save():
            self._blank_period()
            self._first_effort_box().setFocus()

    def _first_effort_box(self) -> Editor:
        return next(iter(self.effort.editors.values()))

    def _stored_period(self) -> str:
        if self.effort.period is None:
            self.notice.show_message("hint", f"No {self.effort.form.noun} has been saved here yet.")
        return self.effort.period["id"] if self.effort.period else ""

    def open_period(self) -> None:
        if record := self._stored_period():
            RecordDialog(self, self.controller, record, tab=1).open()

    def delete_period(self) -> None:
        if record := self._stored_period():
            self.effort.discard_typing()
            form = self.effort.form
            DeleteDialog(self, form, [record], [form.describe(self.effort.period or {})]).open()

    # Where this differs from a plain list.

    def texts(self) -> dict[str, str]:
        texts = super().texts()
        box = self.editors.get("time")
        if self.inserting and (box is None or not box.is_touched):
            # Not caught just now. After midnight it needs a time to stay with its night's catch.
            before = self.inserting.before
            is_night = before["date"] != self.day
            return texts | {"date": before["date"], "time": before["time"] if is_night else ""}
        if box is None or not box.is_touched:
            return texts | {"time": ""} | fishing.when_caught(self.effort.period, self.day, None)
        time = editing.parse_values(self.project, self.form, {"time": box.text()})["time"]
        return texts | (fishing.when_caught(self.effort.period, self.day, time) if time else {})

    def recalculate(self) -> None:
        self.effort.follow_header()
        self._offer_time()
        super().recalculate()
        self.panel.show_state()

    def refresh(self, touched: ChangedRecords) -> None:
        super().refresh(touched)
        if touched is None or any(table == self.form.effort for table, _ in touched):
            self.effort.follow_header(again=True)
            self.tick()

    def arrive(self) -> None:
        # A night's fishing stays on the page of the day that it began.
        is_night = self.controller.entry_day == today() and fishing.is_live(self.effort.period)
        if self.effort.typed() or (is_night and not self.came_from):
            self.controller.day = self.day
        else:
            super().arrive()

    def end_visit(self) -> None:
        if not self._is_old_period or not self.effort.has_focus():
            self._is_old_period = False
            super().end_visit()

    def go_to_day(self, day: str) -> None:
        is_new = self.effort.period is None and bool(self.effort.typed())
        if not is_new and not self.effort.save():
            self.dates.show_day(self.day)
            return
        was, self._is_old_period = self.day, False
        if is_new:
            self.effort.move_to(day)
        super().go_to_day(day)
        if is_new and day != was:
            self.say_it_moved(self.effort.form.noun)

    def turn_to(self, day: str) -> None:
        for name in self.editors.keys() & OF_ONE_DAY:
            self.editors[name].is_touched &= self.row.has_content() or bool(self.effort.typed())
        super().turn_to(day)

    def stop_after(self, key: str) -> Editor | None:
        following = super().stop_after(key)
        leaves_header = (
            key in self.form.header and following and following.field.name not in self.form.header
        )
        if leaves_header and self.effort.period is None and not self.row.has_content():
            return self._first_effort_box()
        return following

    def enter(self) -> None:
        if self.effort.typed() and not self.row.has_content():
            self.effort.resume_typing()
        else:
            super().enter()

    def _focus_fish_row(self) -> None:
        super().enter()

    def save(self) -> bool:
        if not self.effort.has_focus():
            return super().save()
        is_saved = self.effort.save()
        if is_saved and self.pad:
            self._focus_fish_row()
        return is_saved

    def shown_warnings(self) -> list[Finding]:
        if self.effort.has_focus():
            return self.effort.findings()
        return super().shown_warnings() or self.effort.findings()

    def undo_typing(self) -> bool:
        if self.effort.typed():
            self.effort.discard_typing()
            return True
        return super().undo_typing()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self.effort.has_focus():
            self.effort.discard_typing()
            self.enter()
        else:
            super().keyPressEvent(event)

    def leave(self) -> None:
        self.effort.keep_draft()
        super().leave()

    def show_record(self, record: Row, field: str) -> None:
        if "species" in record:
            day = fishing_periods.fishing_date(record, self.project.context(self.form))
            super().show_record(record | {"date": day}, field)
            return
        self.visit(record["date"])
        self._put_header(record, is_typed=not self.came_from)
        self.effort.follow_header()
        self.effort.choose(record["id"])
        self.effort.editors.get(field, self._first_effort_box()).take_focus()
