"""The Devices page: live devices, and the logs that have been loaded or listened to."""

from pathlib import Path

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QTabWidget

from fieldapp import laptop
from fieldapp.acquisition.device import SIMULATED_PORT, Device
from fieldapp.errors import FieldappError
from fieldapp.ui.controller import ChangedRecords, ProjectController
from fieldapp.ui.devices.live_pane import LivePane
from fieldapp.ui.devices.load_dialog import LoadDialog
from fieldapp.ui.devices.logs_tab import LogsTab
from fieldapp.ui.devices.setup_dialog import SetupDialog
from fieldapp.ui.icons import icon
from fieldapp.ui.open_problems import OpenProblems
from fieldapp.ui.page import Page
from fieldapp.ui.widgets import button, file_dialogs, hbox, label, lay_out, vbox, wrap_layout


class DevicesPage(Page):
    def __init__(self, controller: ProjectController, problems: OpenProblems) -> None:
        super().__init__(controller, problems)
        self.hub = controller.hub
        self.list = QListWidget()
        self.list.setObjectName("topics")
        self.list.setAccessibleName("Devices")
        self.list.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 24)
        self.pane, self.logs = LivePane(self), LogsTab(self)
        self._add = button("&Add a device…", lambda: self._set_up(None), "add", primary=True)
        self._toggle = button("Dis&connect", self._toggle_device)
        self._own = [
            self._toggle,
            button("&Set up…", lambda: self._set_up(self.device), "settings"),
            button("Re&move", self._remove, "delete"),
        ]
        self.tabs = QTabWidget()
        left = vbox(self.list, *self._own, gap=6, grow=self.list)
        self.tabs.addTab(wrap_layout(hbox(left, self.pane, grow=self.pane)), "L&ive")
        self.tabs.addTab(self.logs, "L&ogs and detections")
        self.tabs.currentChanged.connect(lambda: self.refresh(None))
        load = button("&Load files…", self._choose_files, "import")
        lay_out(
            self,
            hbox(label("Devices", "title"), None, load, self._add),
            self.notice,
            self.tabs,
            grow=self.tabs,
        )
        self.list.currentRowChanged.connect(self._show_device)
        self.hub.changed.connect(self._show_list)
        self._show_list()

    @property
    def device(self) -> Device | None:
        return dict(enumerate(self.hub.devices)).get(self.list.currentRow())

    def enter(self) -> None:
        (self.list if self.hub.devices and not self.tabs.currentIndex() else self._add).setFocus()
        self.hub.is_being_set_up = True
        self.pane.redraw()

    def leave(self) -> None:
        self.hub.drain()
        self.hub.is_being_set_up = False
        self.logs.release()
        self._is_stale = True

    def refresh(self, touched: ChangedRecords) -> None:
        self.pane.forget_fish()
        if self.tabs.currentWidget() is self.logs:
            self.logs.refresh()

    def _show_list(self) -> None:
        row = max(self.list.currentRow(), 0)
        self.list.blockSignals(True)
        self.list.clear()
        for device in self.hub.devices:
            level = "error" if device.problems else "good" if device.state.is_up else "hint"
            port = "Simulated" if device.setup.port == SIMULATED_PORT else device.setup.port
            state = "off" if not device.listener else "lost" if device.state.cause else "on"
            item = QListWidgetItem(
                icon(level), f"{device.name}: {state}\n{port.rpartition('/')[2]}", self.list
            )
            item.setSizeHint(QSize(0, 2 * self.fontMetrics().height() + 14))
        self.list.setCurrentRow(min(row, self.list.count() - 1))
        self.list.blockSignals(False)
        self._show_device()

    def _set_up(self, device: Device | None) -> None:
        dialog = SetupDialog(self, self.project, self.hub, device)
        dialog.connected.connect(self.pick)
        dialog.open()

    def pick(self, device: Device) -> None:
        self.tabs.setCurrentIndex(0)
        self.list.setCurrentRow(self.hub.devices.index(device))
        self.list.setFocus()

    def _show_device(self) -> None:
        device = self.device
        for part in (self.list, *self._own):
            part.setVisible(device is not None)
        self._toggle.setText("Dis&connect" if device and device.listener else "&Connect")
        self.pane.show_device(device)

    def _toggle_device(self) -> None:
        self.notice.clear()
        try:
            if self.device:
                self.hub.toggle(self.device)
        except FieldappError as error:
            self.notice.show_message("error", str(error))

    def _remove(self) -> None:
        if self.device:
            self.hub.remove(self.device)

    def _choose_files(self) -> None:
        folder = laptop.recall("load_folder", str(self.project.path.resolve().parent))
        if chosen := file_dialogs.files_to_open(self, "Load devices' files", folder):
            laptop.remember("load_folder", str(Path(chosen[0]).parent))
            self.load([Path(name) for name in chosen])

    def load(self, paths: list[Path]) -> None:
        self.tabs.setCurrentWidget(self.logs)
        LoadDialog(self, paths).open()

    def open_dropped_files(self, paths: list[Path]) -> None:
        self.load(paths)
