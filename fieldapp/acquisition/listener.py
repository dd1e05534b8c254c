"""Listening to a device, and saving its readings in the project file."""

import logging
import threading
from collections.abc import Callable
from datetime import datetime
from pathlib import Path

from fieldapp import laptop
from fieldapp.acquisition.writer import ReadingWriter
from fieldapp.core.project_file import ProjectFile
from fieldapp.db.log import Batch
from fieldapp.devices.events import Note, Simulated
from fieldapp.devices.parser import stamp
from fieldapp.devices.setup import DeviceSetup
from fieldapp.devices.transport import LinkChange, ReceivedLine, Transport, TransportEvent
from fieldapp.errors import FieldappError
from fieldapp.files import safe_name
from fieldapp.forms import ids

# Each commit locks the file for a moment, so a busy antenna must not commit at every line.
STORE_SECONDS = 1.0


def raw_folder() -> Path:
    return laptop.home() / "raw"


def _second(moment: datetime) -> str:
    return moment.isoformat(" ", "seconds")


class Listener:
    """Reads one device and saves its readings, in batches, within a second.

    `on_events` is called with events as they arrive, on other threads.
    """

    def __init__(
        self,
        project: ProjectFile,
        setup: DeviceSetup,
        on_events: Callable[[list[TransportEvent]], None],
    ) -> None:
        self.log = ids.random_id(ids.RECORD)
        self._path, self._who, self._on_events = project.path, project.who, on_events
        name = safe_name(
            f"{datetime.now():%Y-%m-%d %H%M%S} {setup.site or ''} {setup.device} {self.log[:5]}"
        )
        try:
            raw_folder().mkdir(exist_ok=True)
        except OSError as error:
            raise FieldappError(
                f"Cannot make {raw_folder()}: {error.strerror}. Free some space."
            ) from error
        self.transport = Transport(
            setup, raw_folder() / f"{' '.join(name.split())}.log", self._collect
        )
        self.unstored: list[TransportEvent] = []
        self._lock, self._stopping = threading.Lock(), threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._readings = 0
        self.failure = ""

    def start(self) -> None:
        self._thread.start()
        self.transport.start()

    def stop(self) -> None:
        self.transport.stop()
        self._stopping.set()
        if self._thread.is_alive():
            self._thread.join()

    def _collect(self, events: list[TransportEvent]) -> None:
        with self._lock:
            self.unstored += events
        self._on_events(events)

    def _run(self) -> None:
        project, is_last = None, False
        while not is_last:
            is_last = self._stopping.wait(STORE_SECONDS)
            with self._lock:
                events = list(self.unstored)
            try:
                if events or is_last:
                    project = project or ProjectFile.open(self._path, self._who)
                    self._store(project, events, is_last)
            # Catch everything: the readings must wait in memory, and the crew must be told.
            except Exception as error:
                if not self.failure:
                    logging.getLogger("fieldapp").exception("Readings could not be stored")
                    kept = f"They are kept in {self.transport.raw_file}."
                    self.failure = f"Readings are not being saved. {error} {kept}"
                    self._on_events(
                        [ReceivedLine(datetime.now(), "", [Note(self.failure, is_warning=True)])]
                    )
            else:
                self.failure = ""
                with self._lock:
                    del self.unstored[: len(events)]
        if project:
            project.close()

    def _store(self, project: ProjectFile, events: list[TransportEvent], is_last: bool) -> None:
        storer = ReadingWriter(project, self.log, self._readings)
        with project.writing() as batch:
            for each in events:
                if isinstance(each, LinkChange):
                    self._note_link(project, batch, each)
                    continue
                storer.store(each.events, stamp(each.at))
                if Simulated() in each.events and not self._record(project)["is_simulated"]:
                    batch.edit(self.log, {"is_simulated": 1}, "listen")
            storer.mark_suspect_clocks(f"{datetime.now():%Y-%m-%d}", is_live=True)
            if is_last and self._record(project):
                self._end_outage(project, batch, datetime.now())
                batch.edit(self.log, {"ended": _second(datetime.now())}, "listen")
        self._readings = storer.number

    def _record(self, project: ProjectFile) -> dict[str, object]:
        return project.records.get("device_logs", self.log) or {}

    def _note_link(self, project: ProjectFile, batch: Batch, link: LinkChange) -> None:
        setup = self.transport.setup
        shared = {"site": setup.site, "device": setup.device, "began": _second(link.at)}
        if not link.cause and not self._record(project):
            about = {
                "source": link.port,
                "format": self.transport.driver.title,
                "antenna": setup.antenna,
            }
            batch.add("device_logs", shared | about, self.log, "listen")
        if not link.cause:
            self._end_outage(project, batch, link.at)
        elif self._record(project):
            outage = {"log": self.log, "port": link.port, "cause": link.cause}
            batch.add("device_outages", shared | outage, action="listen")

    def _end_outage(self, project: ProjectFile, batch: Batch, at: datetime) -> None:
        for outage in project.records.find("device_outages", {"log": self.log, "ended": None}):
            batch.edit(outage["id"], {"ended": _second(at)}, "listen")
