"""Running the window, with every unexpected exception logged and shown."""

import logging
import signal
import sys
from logging.handlers import RotatingFileHandler
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from fieldapp import __version__, laptop
from fieldapp.errors import FieldappError
from fieldapp.ui import sounds, theme
from fieldapp.ui.main_window import MainWindow
from fieldapp.ui.widgets import ask

log = logging.getLogger("fieldapp")


def log_file() -> Path:
    return laptop.home() / "fieldapp.log"


class FaultReporter:
    """Qt only prints an exception raised in a slot, which on screen would look like success."""

    def __init__(self, window: MainWindow) -> None:
        self._window = window
        self._is_showing = False

    def __call__(
        self, kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        log.error("Unexpected exception", exc_info=(kind, error, trace))
        self._window.top_bar.status.say("error", "Not saved")
        if not self._is_showing:
            self._is_showing = True
            sounds.play("error")
            QTimer.singleShot(0, self._window, lambda: self._show(error))

    def _show(self, error: BaseException) -> None:
        fault = (
            "Something went wrong in fieldapp, and the last thing you did may not have been "
            f"saved. Check it; everything saved before is safe.\n\n{type(error).__name__}: {error}"
            f"\n\nPlease send {log_file()} to the office."
        )
        ask(self._window, str(error) if isinstance(error, FieldappError) else fault)
        self._is_showing = False


def open_window(path: Path | None) -> MainWindow:
    """On the given project, or else the last one, or else the welcome screen."""
    window = MainWindow()
    recent = laptop.recall("recent", [])
    if path or recent:
        window.open_path(path or Path(recent[0]))
    return window


def run(path: Path | None) -> None:
    handler = RotatingFileHandler(
        log_file(), maxBytes=1_000_000, backupCount=1, encoding="utf-8", delay=True
    )
    handler.setFormatter(logging.Formatter(f"%(asctime)s {__version__} %(message)s"))
    log.addHandler(handler)
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    app = QApplication(["fieldapp"])
    app.setStyle("Fusion")
    theme.apply(app)
    window = open_window(path)
    sys.excepthook = FaultReporter(window)
    room = app.primaryScreen().availableGeometry()
    if room.width() <= 1440:
        window.setGeometry(room)
        window.showMaximized()
    else:
        window.show()
    window.activateWindow()
    app.exec()
