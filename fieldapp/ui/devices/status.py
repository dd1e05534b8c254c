"""The device status banner, shown above every page."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from fieldapp.errors import counted
from fieldapp.ui.device_hub import DeviceHub
from fieldapp.ui.icons import icon
from fieldapp.ui.widgets import Notice, button, no_mnemonic, restyle, shortcut, tooltip_text, vbox

_MOST_NAMED = 2


class DeviceStatus(QWidget):
    """The banner. Its status chip is in the top bar."""

    def __init__(self, hub: DeviceHub, open_page: Callable[[], object]) -> None:
        super().__init__()
        self._hub = hub
        self.chip = button("", open_page)
        self.chip.setObjectName("chip")
        self.chip.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.chip.hide()
        self.destroyed.connect(self.chip.deleteLater)
        self.banner = Notice()
        # Not in a page's own notice, which the next key would clear.
        self.news = Notice()
        dismiss = button("OK (Alt+8)", self.news.clear, key="Alt+8")
        dismiss.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.news.row.addWidget(dismiss)
        self.news.row.setContentsMargins(8, 2, 3, 2)
        self.setLayout(vbox(self.banner, self.news, gap=2))
        hub.warned.connect(self._show_news)
        shortcut(self, "Ctrl+G", hub.simulate_readings)
        hub.changed.connect(self.show_state)

    def _show_news(self, words: str) -> None:
        self.news.show_message("warning", f"{self.news.text()} {words}".strip())

    def show_state(self) -> None:
        on = [device for device in self._hub.devices if device.listener]
        troubles = self._hub.troubles
        simulated = [device for device in on if device.state.is_simulated]
        names = ", ".join(device.name for device in on)
        level = "error" if troubles else "warning" if simulated else "good"
        self.chip.setText(
            no_mnemonic(names if len(on) <= _MOST_NAMED else counted(len(on), "device"))
        )
        self.chip.setIcon(icon(level))
        self.chip.setToolTip(tooltip_text(f"{names} (Ctrl+D)"))
        self.chip.setVisible(bool(on))
        restyle(self.chip, "level", level)
        is_by_hand = any(d.simulator and d.simulator.seconds is None for d in simulated)
        hint = " Ctrl+G generates a reading." if is_by_hand else ""
        training = (
            f"Training: {', '.join(device.name for device in simulated)} simulated. Simulated "
            f"readings are marked as made up.{hint}"
        )
        self.banner.show_message(level, "\n".join(troubles) or (training if simulated else ""))
