"""The window, `listen` and other commands, each working on one file until it is killed.

Each says what it has confirmed, as a crew would see it: `saved NAME` or a reading's own line.
"""

import itertools
import os
import shutil
import sys
import time
from contextlib import redirect_stderr, redirect_stdout
from io import StringIO

import click
from PySide6.QtCore import Qt, QTimer, qInstallMessageHandler
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMessageBox

from fieldapp import FieldappError, Project
from fieldapp.cli import fieldapp
from fieldapp.devices.setup import DeviceSetup
from fieldapp.sync import receive
from fieldapp.ui.application import ExceptionReporter, open_window
from fieldapp.ui.sync.auto_backup import AutoBackup

ROWS = 20  # in each imported or received file


def names(kind):
    return (f"{kind}-{os.getpid()}-{number}" for number in itertools.count())


def command(*words):
    """Whether it succeeded."""
    try:
        with redirect_stdout(StringIO()), redirect_stderr(StringIO()):
            fieldapp.main([str(word) for word in words], standalone_mode=False)
    except click.ClickException:
        return False
    return True


def table(folder, name):
    rows = (f"2022-07-11,coho,{name},{name}-{number}\n" for number in range(ROWS))
    (path := folder / f"{name}.csv").write_text("date,species,comments,vial\n" + "".join(rows))
    return path


def camp_file(folder, name):
    path = shutil.copy(folder / "empty.fieldapp", folder / f"{name}.fieldapp")
    return path if command("import", path, "asl", table(folder, name)) else None


def add_fish(path, say):
    for name in names("one"):
        if command("add", path, "asl", "date=2022-07-10", "species=chum", f"comments={name}"):
            say(f"saved {name}")
        time.sleep(0.05)


def take_files(path, others, say):
    for number, name in enumerate(names("many")):
        try:
            if number % 2:
                is_saved = command("import", path, "asl", table(others, name))
            else:
                # With the project's own file first, as when a whole folder is given.
                camp = camp_file(others, name)
                is_saved = camp and command("receive", path, path, camp)
        except OSError:
            is_saved = False  # the disk was full for the trial's own file
        if is_saved:
            say(f"saved {name}")
        time.sleep(0.2)


def listen(path, port, say):
    class Terminal(StringIO):
        def write(self, text):
            say(text.removesuffix("\n"))
            return len(text)

    sys.stdout = sys.stderr = Terminal()
    words = ["listen", str(path), port, "--device", "counter"]
    while True:
        try:
            fieldapp.main(words, standalone_mode=False)
        except click.ClickException:
            time.sleep(0.1)


class Crew:
    """Types fish in the real window, while it listens to an antenna, backs up and receives."""

    def __init__(self, path, port, others, say):
        self._port, self._others, self._say = port, others, say
        self._fish, self._files, self._shown = names("one"), names("many"), set()
        self._window = open_window(path)
        report = ExceptionReporter(self._window)

        def on_error(kind, error, trace):
            if not isinstance(error, FieldappError):
                say(f"CRASHED {error!r}")
            report(kind, error, trace)

        sys.excepthook = on_error
        self._window.show()
        self._timers = []
        for work, milliseconds in ((self._type, 60), (self._back_up, 700), (self._receive, 2500)):
            self._timers.append(timer := QTimer(interval=milliseconds))
            timer.timeout.connect(lambda work=work: self._window.workspace and work())
            timer.start()
        self._timers[1].timeout.connect(lambda: self._window.workspace or self._open_again(path))

    def _open_again(self, path):
        """A save that a kill cut off cannot be undone until the disk has room."""
        words = self._window.body.notice.text()
        if "has room" in words or "is full" in words:
            self._window.open_path(path)
        elif "is in use" not in words:
            self._say(f"CRASHED at opening: {words}")

    def _type(self):
        if isinstance(box := QApplication.activeModalWidget(), QMessageBox):
            box.reject()
        self._watch_antenna()
        if self._window.workspace.current != "asl":
            self._window.show_page("asl")
        boxes = self._window.workspace.page.editors
        # A row that failed to save, or came back after a kill, is still there to be saved.
        if not boxes["comments"].text():
            for name, text in (("comments", next(self._fish)), ("species", "coho"), ("sex", "F")):
                boxes[name].type_in(text)
        boxes["length_mm"].type_in("600")
        name = boxes["comments"].text()
        QTest.keyClick(boxes["comments"], Qt.Key.Key_Return)
        if not boxes["comments"].text():
            self._say(f"saved {name}")

    def _watch_antenna(self):
        hub = self._window.workspace.controller.hub
        if not hub.of_kind("is1001"):
            hub.add(DeviceSetup("is1001", self._port), next(iter(hub.devices), None))
        state = hub.devices[0].state
        seen = {f"Tag {each.pit}" for each in state.detections}
        for line in (seen | ({"Listening"} if state.is_up else set())) - self._shown:
            self._shown.add(line)
            self._say(line)

    def _back_up(self):
        self._window.findChild(AutoBackup).run("daily", once_a_day=False)

    def _receive(self):
        name = next(self._files)

        def work(project, progress):
            try:
                path = shutil.copy(self._others / "empty.fieldapp", self._others / name)
                with Project.open(path) as camp:
                    camp.import_tables("asl", table(self._others, name))
            except OSError as error:
                raise FieldappError("The disk was full for the trial's own file.") from error
            receive.receive(project, [project.path, path], progress=progress)

        self._window.workspace.controller.write_in_worker(
            self._window, "Receiving…", work, lambda _: self._say(f"saved {name}"), str
        )


def window(path, port, others, say):
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    qInstallMessageHandler(lambda *message: None)
    app = QApplication([])
    crew = Crew(path, port, others, say)
    app.exec()
    del crew
