"""Choosing a device, its port and how it is read."""

from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFormLayout, QWidget

from fieldapp.acquisition.device import SIMULATED_PORT, Device
from fieldapp.core import entry_page
from fieldapp.core.project_file import ProjectFile
from fieldapp.devices import ports
from fieldapp.devices.drivers import DRIVERS
from fieldapp.devices.setup import PINS, UNITS, DeviceSetup
from fieldapp.errors import FieldappError
from fieldapp.forms.catalog.shared import SITE
from fieldapp.ui.device_hub import DeviceHub
from fieldapp.ui.devices.example_boxes import ExampleBoxes
from fieldapp.ui.widgets import Picker, TextBox, button, hbox, lay_out, wrap_layout
from fieldapp.ui.widgets.dialogs import Dialog
from fieldapp.ui.widgets.editors import editor_for

_TYPED = "typed"
_BAUDS = (1200, 2400, 4800, 9600, 19_200, 38_400, 57_600, 115_200)
_FRAMINGS: dict[object, str] = {name: name for name in ("8N1", "7E1", "7O1", "7N2", "8E1")}
_MODES: dict[object, str] = {
    "reading": "Each line has the running count",
    "event": "Each line is one fish",
    "pulse": "A contact closes for each fish",
}


class SetupDialog(Dialog):
    connected = Signal(object)  # the device

    def __init__(
        self, parent: QWidget, project: ProjectFile, hub: DeviceHub, device: Device | None
    ) -> None:
        super().__init__(parent, f"Set up the {device.name}" if device else "Add a device")
        self._project, self._hub, self._device = project, hub, device
        self._before = device.setup if device else DeviceSetup("is1001", site=project.site)
        self.kind = Picker({name: driver.title for name, driver in DRIVERS.items()})
        self.port, self.baud, self.unit = Picker(), Picker(), Picker()
        self.framing, self.mode = Picker(_FRAMINGS), Picker(_MODES)
        self.address = TextBox(placeholderText="COM3, /dev/ttyUSB0 or socket://192.168.0.7:10001")
        self.site = editor_for(SITE, project.parse_options(), menu=True)
        self.antenna = TextBox(
            placeholderText="Only needed if the reader does not name its antennas"
        )
        self.use = Picker({True: "An antenna in the river", False: "Scanning fish in hand"})
        self.dates = Picker({False: "Day first", True: "Month first"})
        self.pin, self.no_tag_pin = (Picker({pin: pin.upper() for pin in PINS}) for _ in range(2))
        self.debounce = Picker({ms: f"{ms} ms" for ms in (20, 5, 50, 200)})
        self.poll = TextBox(placeholderText="Only needed if the device must be asked for its count")
        self.examples = ExampleBoxes(device)
        self._speed = wrap_layout(hbox(self.baud, self.framing, None))
        self._form = QFormLayout(verticalSpacing=7, horizontalSpacing=14)
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self._form.addRow("&Device", self.kind)
        self._form.addRow(
            "Port", hbox(self.port, button("&Look again", self._list_ports), grow=self.port)
        )
        rows: tuple[tuple[str, QWidget], ...] = (
            ("&Address", self.address), ("Speed", self._speed), ("&Site", self.site),
            ("&Used as", self.use), ("A&ntenna", self.antenna), ("Da&tes", self.dates),
            ("Num&bers are in", self.unit), ("&What it sends", self.mode), ("P&in", self.pin),
            ("Pin f&or no tag", self.no_tag_pin), ("Debounce", self.debounce),
            ("&Poll command", self.poll),
            ("By example", self.examples),
        )  # fmt: skip
        for words, part in rows:
            self._form.addRow(words, part)
        actions = hbox(
            None,
            button("Cancel", self.reject),
            button("&Connect", self.connect_device, "plug", primary=True),
        )
        lay_out(self, self._form, self.notice, None, actions)
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("0") * 80)
        self._start()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.focusNextChild()
        else:
            super().keyPressEvent(event)

    def _start(self) -> None:
        setup = self._before
        self.kind.choose(setup.device)
        self.kind.setEnabled(self._device is None)
        self._list_ports()
        self._take_defaults()
        self.site.set_text(setup.site or "")
        self.antenna.setText(setup.antenna or "")
        self.poll.setText(setup.poll)
        chosen = (
            (self.framing, setup.framing),
            (self.dates, setup.month_first),
            (self.pin, setup.pin),
        )
        for picker, value in (
            *chosen,
            (self.no_tag_pin, setup.no_tag_pin),
            (self.debounce, setup.debounce_ms),
        ):
            picker.choose(value)
        self.kind.currentIndexChanged.connect(self._take_defaults)
        for picker in (self.port, self.mode, self.use):
            picker.currentIndexChanged.connect(self._show_what_applies)
        (self.port if self._device else self.kind).setFocus()

    def _list_ports(self) -> None:
        # None is picked beforehand: a guess could open another device's port and write to it.
        options: dict[object, str] = {"": "Pick a port…"}
        options |= {port.name: port.description for port in ports.list_ports()}
        options |= {
            _TYPED: "Another port, or a network address…",
            SIMULATED_PORT: "Simulated, for training",
        }
        wanted = self.port.currentData() or self._before.port
        self.port.set_options(options, wanted if wanted in options or not wanted else _TYPED)
        self.address.setText(
            self.address.text() or ("" if self._before.port in options else self._before.port)
        )

    def _take_defaults(self) -> None:
        driver = DRIVERS[self.kind.currentData()]
        setup = replace(self._before, device=driver.name)
        self.baud.set_options(
            {rate: f"{rate:,} baud" for rate in _BAUDS}, setup.baud or driver.baud
        )
        self.unit.set_options({unit: unit for unit in UNITS.get(driver.name, ())}, setup.unit)
        self.use.choose(driver.is_antenna if setup.is_antenna is None else setup.is_antenna)
        self.mode.choose(setup.counting_mode or "reading")
        self._show_what_applies()

    def _show_what_applies(self) -> None:
        kind, port = self.kind.currentData(), self.port.currentData()
        is_real, is_pit = port != SIMULATED_PORT, DRIVERS[kind].gives == "pit"
        mode = self.mode.currentData() if kind in ("counter", "detector") and is_real else ""
        self.examples.ask_for(kind, mode)
        applies: dict[QWidget, object] = {
            self.address: port == _TYPED,
            self._speed: is_real and mode != "pulse",
            self.use: is_pit,
            self.antenna: is_pit and self.use.currentData(),
            self.dates: is_real and kind == "biomark-handheld",
            self.unit: is_real and kind in UNITS,
            self.mode: mode,
            self.pin: mode == "pulse",
            self.debounce: mode == "pulse",
            self.no_tag_pin: mode == "pulse" and kind == "detector",
            self.poll: mode == "reading",
            self.examples: mode in ("reading", "event"),
        }
        for part, is_shown in applies.items():
            self._form.setRowVisible(part, bool(is_shown))
        self.adjustSize()

    def _setup(self) -> DeviceSetup:
        port = (
            self.address.text().strip()
            if self.port.currentData() == _TYPED
            else self.port.currentData()
        )
        if not port:
            raise FieldappError(
                "No port is selected. Plug the device in, press Look again, and select it."
            )
        if port != SIMULATED_PORT:
            ports.check_name(port)
        mode = self.mode.currentData() if self.mode.isVisibleTo(self) else ""
        same_mode = mode == self._before.counting_mode
        kept = (self._before.pattern, self._before.no_tag_pattern) if same_mode else ("", "")
        pattern, no_tag_pattern = self.examples.patterns() or kept
        return DeviceSetup(
            self.kind.currentData(),
            port,
            self.baud.currentData(),
            self.framing.currentData(),
            ports.adapter_on(port) or (self._before.adapter if port == self._before.port else ""),
            entry_page.read_site(self._project, self.site.text()),
            self.antenna.text().strip() or None,
            self.use.currentData(),
            self.dates.currentData(),
            self.unit.currentData() or "",
            mode,
            pattern,
            no_tag_pattern,
            self.poll.text().strip() if mode == "reading" else "",
            self.pin.currentData(),
            self.no_tag_pin.currentData(),
            self.debounce.currentData(),
        )

    def connect_device(self) -> None:
        try:
            setup = self._setup()
            setup.check()
            device = self._hub.add(setup, self._device)
        except FieldappError as error:
            self.notice.show_message("error", str(error))
            return
        self.accept()
        self.connected.emit(device)
