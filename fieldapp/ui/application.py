"""Running the window, with every unexpected exception logged and shown."""

import faulthandler
import gc
import logging
import signal
import sys
import threading
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QTimer, qInstallMessageHandler, qVersion
from PySide6.QtWidgets import QApplication

from fieldapp import __version__, log_file
from fieldapp.errors import DamagedFile, FieldappError, FileInUse
from fieldapp.ui import sounds, theme
from fieldapp.ui.jobs import ui_priority
from fieldapp.ui.widgets import ask
from fieldapp.ui.window.main_window import MainWindow

log = logging.getLogger("fieldapp")


class ExceptionReporter:
    """Qt only prints an exception raised in a slot, which on screen would look like success."""

    def __init__(self, window: MainWindow) -> None:
        self._window = window
        self._is_showing = False

    def __call__(
        self, kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        if isinstance(error, FileInUse) and self._window.workspace:
            # Said in a bar, since a dialog would come back at each key.
            self._window.workspace.controller.set_trouble(error)
            sounds.play("error")
            return
        log.error("Unexpected exception", exc_info=(kind, error, trace))
        self._window.top_bar.status.show_message("error", "Not saved")
        if isinstance(error, DamagedFile) and self._window.workspace:
            self._window.restoring.offer_last_good(self._window.workspace.controller.project.path)
        if not self._is_showing:
            self._is_showing = True
            sounds.play("error")
            QTimer.singleShot(0, self._window, lambda: self._show(error))

    def _show(self, error: BaseException) -> None:
        fault = (
            "Something went wrong in fieldapp, and the last thing you did may not have been "
            f"saved. Check it; everything saved before is safe.\n\n{type(error).__name__}: {error}"
            f"\n\nPlease send {log_file.path()} to the office."
        )
        ask(self._window, str(error) if isinstance(error, FieldappError) else fault)
        self._is_showing = False


def open_window(path: Path | None, asks_whose: bool = False) -> MainWindow:
    """For tools that work the window themselves."""
    (window := MainWindow(asks_whose)).start(path)
    return window


def _start_log() -> None:
    """With no console, as from a shortcut, this is the only trace that a fault leaves."""
    if (handler := log_file.start(__version__)) and handler.stream:
        faulthandler.enable(handler.stream)
    logging.captureWarnings(True)
    threading.excepthook = lambda fault: log.error("In a thread", exc_info=fault.exc_value)
    qInstallMessageHandler(lambda kind, place, words: log.warning("Qt: %s", words))
    log.setLevel(logging.INFO)
    log.info(
        "Started on %s with Python %s and Qt %s", sys.platform, sys.version.split()[0], qVersion()
    )


def run(path: Path | None) -> None:
    _start_log()
    if sys.platform == "win32":
        import ctypes

        # Or the taskbar would show Python's icon.
        ctypes.windll.shell32.SetCurrentProcessExplicitAppUserModelID("fieldapp")
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    app = QApplication(["fieldapp"])
    app.setStyle("Fusion")
    theme.apply(app)
    window = MainWindow()
    sys.excepthook = ExceptionReporter(window)
    try:
        window.start(path)
    # Or a project that cannot be shown would keep the window from ever opening again.
    except Exception as fault:
        sys.excepthook(type(fault), fault, fault.__traceback__)
    room = app.primaryScreen().availableGeometry()
    if room.width() <= 1440:
        window.setGeometry(room)
        window.showMaximized()
    else:
        window.show()
    window.activateWindow()
    ui_priority.claim(0.1)
    # What starting up has made lives on, so collections need not keep going through it.
    gc.freeze()
    gc.enable()
    app.exec()
