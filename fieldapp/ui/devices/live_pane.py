"""One live device: its raw text, how that was parsed, and an antenna's status."""

from collections.abc import Callable
from datetime import datetime

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QTabWidget, QWidget

from fieldapp.acquisition import device_state
from fieldapp.acquisition.device import Device
from fieldapp.devices.events import Alarm, DamagedLine, ReceivedLine, describe
from fieldapp.devices.simulator import Simulator
from fieldapp.errors import counted
from fieldapp.forms.form import Field, Row
from fieldapp.forms.values.base import Text
from fieldapp.forms.values.numbers import Count
from fieldapp.ui.devices.check_dialog import DailyCheckDialog
from fieldapp.ui.page import Page
from fieldapp.ui.widgets import Notice, button, card, hbox, label, vbox, wrap_layout
from fieldapp.ui.widgets.table_view import TableView

_REDRAW_MS, _ANSWER_MS, _ROWS = 400, 1200, 60
_NONE_YET = (
    "No devices are set up on this laptop.\nPress Alt+A to add a PIT reader, tag counter, "
    "detector, balance, measuring board or GPS.\nEach one can be simulated, for training without "
    "the hardware."
)
_FIGURES = (
    ("Last test tag", "", ""),
    ("Battery", "battery_v", "{:.1f} V"),
    ("Noise", "noise_pct", "{:.0f}%"),
    ("Memory", "memory_pct", "{:.0f}% full"),
    ("Clock", "clock_offset_s", "{:+,.0f} s"),
)


def _texts(*labels: str) -> list[Field]:
    return [Field(words.lower(), words, Text()) for words in labels]


def visible(line: str) -> str:
    return "".join(
        c if c.isprintable() else " " if c == "\t" else f"<{ord(c):02X}>" for c in line[:200]
    )


def _line_row(heard: ReceivedLine) -> Row:
    words = "; ".join(filter(None, map(describe, heard.events)))
    level = "warning" if any(isinstance(e, DamagedLine | Alarm) for e in heard.events) else ""
    return {
        "time": f"{heard.at:%H:%M:%S}",
        "raw text": visible(heard.line),
        "read as": words,
        "_level": level,
    }


class LivePane(QWidget):
    def __init__(self, page: Page) -> None:
        super().__init__()
        self._page = page
        self.device: Device | None = None
        self._drawn: object = None
        self._whose: dict[str, str] = {}
        self.state, self.note = Notice(), Notice()
        self.figures = {words: label(role="figure") for words, _, _ in _FIGURES}
        cards = (
            card(vbox(label(words, "caption"), value, gap=2))
            for words, value in self.figures.items()
        )
        self._health = wrap_layout(hbox(*cards))
        self.lines, self.detections = TableView(), TableView("No tags have been detected yet.")
        self.lines.widest = 64
        self.alarms = TableView("No alarms.")
        self.tabs = QTabWidget()
        for table, title in (
            (self.detections, "Detections"),
            (self.alarms, "Alarms"),
            (self.lines, "Raw text"),
        ):
            self.tabs.addTab(table, title)
        self._check = button("&Daily check…", self._begin_check, "clipboard")
        self._download = button("Do&wnload memory", lambda: self._ask("download"), "import")
        self._reading = button("&Generate a reading", lambda: self._play(Simulator.give_reading))
        self._plug = button("&Unplug", lambda: self._play(Simulator.toggle_plug), "plug")
        top = hbox(
            self.state,
            self._reading,
            self._plug,
            self._download,
            self._check,
            gap=6,
            grow=self.state,
        )
        self.setLayout(vbox(top, self.note, self._health, self.tabs, gap=6, grow=self.tabs))
        self._timer = QTimer(self, interval=_REDRAW_MS)
        self._timer.timeout.connect(self.redraw)
        self._timer.start()

    def show_device(self, device: Device | None) -> None:
        is_antenna = bool(device and device.is_antenna)
        is_on = bool(device and device.listener)
        if device is not self.device or device is None:
            self.tabs.setCurrentIndex(0 if is_antenna else 2)
        self.device, self._drawn = device, None
        self.tabs.tabBar().setVisible(is_antenna)
        self._health.setVisible(is_antenna)
        self._check.setVisible(is_antenna and is_on)
        self._download.setVisible(bool(device and is_on and "download" in device.driver.commands))
        self._reading.setVisible(
            bool(device and device.simulator and device.simulator.seconds is None)
        )
        self._plug.setVisible(bool(device and device.simulator))
        self._plug.setText("&Unplug" if device and device.state.is_up else "Pl&ug in")
        self.redraw()

    def redraw(self) -> None:
        device = self.device
        if not self.isVisible() or self._page.project.store.is_locked():
            return
        self.lines.empty = (
            "Nothing has been received yet. Scan, count or weigh something."
            if device
            else _NONE_YET
        )
        if device is None:
            self.state.clear()
            self.note.clear()
            self.lines.show_rows((), [])
            return
        state = device.state
        self._show_state(device)
        if self._drawn != (drawn := (state.lines[-1] if state.lines else None,)):
            self._drawn = drawn
            self.lines.show_rows(
                _texts("Time", "Raw text", "Read as"),
                [_line_row(each) for each in list(state.lines)[:-_ROWS:-1]],
            )
            if device.is_antenna:
                self._show_antenna(state)

    def _show_state(self, device: Device) -> None:
        state = device.state
        quiet = int((datetime.now() - (state.last_line_at or state.since)).total_seconds() // 60)
        remarks = (
            f"Connected since {state.since:%H:%M}",
            quiet and f"no data for {quiet:,} min",
            state.outages and counted(state.outages, "outage"),
            state.damaged and counted(state.damaged, "damaged line"),
        )
        if state.is_up:
            self.state.show_message("good", "  ·  ".join(str(each) for each in remarks if each))
        else:
            self.state.show_message(
                "hint", "Waiting for the device." if device.listener else "Not connected."
            )
        note = state.note
        self.note.show_message(
            "warning" if note and note.is_warning else "hint", note.text if note else ""
        )

    def _show_antenna(self, state: device_state.DeviceState) -> None:
        for words, name, shape in _FIGURES[1:]:
            self.figures[words].setText(
                shape.format(state.status[name]) if name in state.status else "–"
            )
        self.figures["Last test tag"].setText(
            f"{state.test_tag_at:%d %b %H:%M}" if state.test_tag_at else "none yet"
        )
        rows = []
        for seen in list(state.detections)[:-_ROWS:-1]:
            if seen.pit not in self._whose:
                self._whose[seen.pit] = device_state.describe_tag(self._page.project, seen.pit)
            fish = (
                "Noise"
                if seen.is_noise
                else "Test tag"
                if state.is_test(seen.pit)
                else self._whose[seen.pit]
            )
            rows.append(
                {
                    "time": seen.time[:19],
                    "antenna": seen.antenna,
                    "pit code": seen.pit,
                    "fish": fish,
                }
            )
        self.detections.show_rows(_texts("Time", "Antenna", "PIT code", "Fish"), rows)
        alarms = sorted(state.alarms.values(), key=lambda alarm: alarm["last"], reverse=True)
        self.alarms.show_rows(
            [*_texts("Alarm", "Antenna"), Field("times", "Times", Count()), *_texts("Last")], alarms
        )
        self.tabs.setTabText(1, f"Alarms ({len(alarms)})" if alarms else "Alarms")

    def _play(self, action: Callable[[Simulator], None]) -> None:
        if self.device and self.device.simulator:
            action(self.device.simulator)

    def forget_fish(self) -> None:
        self._whose.clear()

    def _ask(self, purpose: str) -> bool:
        device = self.device
        if device and device.listener and purpose in device.driver.commands:
            device.listener.transport.ask(purpose)
            return True
        return False

    def _begin_check(self) -> None:
        device = self.device
        if device:
            self._check.setEnabled(False)
            QTimer.singleShot(
                _ANSWER_MS if self._ask("status") else 0, self, lambda: self._open_check(device)
            )

    def _open_check(self, device: Device) -> None:
        self._check.setEnabled(True)
        DailyCheckDialog(self._page, device).open()
