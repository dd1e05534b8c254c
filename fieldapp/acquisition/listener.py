"""Listening to a device, and saving its readings in the project file.

Three threads share the work, so that none can hold up the one before it. The transport's reads the
port. The next decodes what was read, and puts it on the laptop's disk. The last saves it in the
project, which another program may have locked.
"""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from queue import Empty

from fieldapp.acquisition.backlog import Backlog
from fieldapp.acquisition.raw_file import RawFile
from fieldapp.core.project_file import ProjectFile
from fieldapp.devices.decoder import Decoder
from fieldapp.devices.events import LiveEvent, Note, ReceivedLine
from fieldapp.devices.keep_awake import keeping_awake
from fieldapp.devices.setup import DeviceSetup
from fieldapp.devices.transport import PortEvent, Quiet, Transport
from fieldapp.errors import FileInUse

# Each commit locks the file for a moment, so a busy antenna must not commit at every line.
STORE_SECONDS = 1.0
# A lock that is shorter than this is an ordinary save by someone else, and not worth an alarm.
USUAL_LOCK_SECONDS = 5.0
_TICK_SECONDS, _PATIENCE_SECONDS = 0.05, 0.5
_CRASHED = "A bug stopped the listening. Connect again, and send fieldapp.log to the office."


class Listener:
    """Reads one device, and saves its readings within a second.

    `on_events` is called on another thread, once the events are on the disk. It must not wait.
    """

    def __init__(
        self,
        project: ProjectFile,
        setup: DeviceSetup,
        on_events: Callable[[list[LiveEvent]], None],
    ) -> None:
        self.transport = Transport(setup)
        self.backlog = Backlog(project, setup)
        self.raw_file = RawFile(setup, self.backlog.log)
        self._path, self._who, self._on_events = project.path, project.who, on_events
        self._decoder = Decoder(setup, self.transport.ask)
        self._has_read_all, self._giving_up = threading.Event(), threading.Event()
        self._recorder = threading.Thread(target=self._record, daemon=True)
        self._storer = threading.Thread(target=self._store, daemon=True)
        self._store_error = self._spool_error = self._raw_error = self._crash = ""

    def start(self) -> None:
        self._storer.start()
        self._recorder.start()
        self.transport.start()

    def disconnect(self, seconds: float = 0.2) -> None:
        """Stop reading, and wait at most so long for the last lines. Saving goes on behind."""
        self.transport.stop()
        self._has_read_all.wait(seconds)

    def stop(self, seconds: float = 10.0) -> None:
        """Also wait so long for the project. What it still lacks then stays in the spool."""
        self.transport.stop()
        if self._recorder.is_alive():
            self._has_read_all.wait()
            self._storer.join(seconds)
            self._giving_up.set()
            self._recorder.join()

    @property
    def has_finished(self) -> bool:
        return not self._recorder.is_alive()

    @property
    def failure(self) -> str:
        """Why readings are not reaching the project, and where they are instead."""
        if not self._store_error:
            return self._crash
        if self._spool_error and (count := self.backlog.count(only_in_memory=True)):
            fate = "were lost" if self.has_finished else "will be lost if fieldapp is closed"
            return (
                f"Readings cannot be saved anywhere, and {count:,} {fate}. {self._store_error} "
                f"{self._spool_error}"
            )
        return (
            "Readings are safe on this laptop, but are not in the project yet. They will be saved "
            f"as soon as it can be written. {self._store_error}"
        )

    # Decoding and spooling.

    def _record(self) -> None:
        try:
            with keeping_awake():
                while not self.transport.has_stopped:
                    self._keep(self._decoded(self._arrivals(_TICK_SECONDS)))
                    self.transport.note_twins()
            last = [*self._decoded(self._arrivals(0)), *self._decoder.cut(now := datetime.now())]
            self._keep(last, ended_at=now)
        # A thread that died would look like a river with no fish.
        except Exception:
            logging.getLogger("fieldapp").exception("Listening failed")
            self._crash = _CRASHED
            self.transport.stop()
            self.backlog.break_off(_CRASHED)
        self._has_read_all.set()
        while self._storer.is_alive():
            self._storer.join(_TICK_SECONDS)
            self._keep([])
        self.backlog.close()

    def _arrivals(self, wait: float) -> list[PortEvent]:
        queue, found = self.transport.events, []
        with suppress(Empty):
            found.append(queue.get(timeout=wait))
        return found + [queue.get() for _ in range(queue.qsize())]

    def _decoded(self, arrivals: list[PortEvent]) -> list[LiveEvent]:
        events: list[LiveEvent] = []
        for arrival in arrivals:
            events += self._decoder.decode(arrival)
            if isinstance(arrival, Quiet):
                self.backlog.read_until = arrival.at
        return events

    def _keep(self, events: list[LiveEvent], ended_at: datetime | None = None) -> None:
        for event in events:
            self.backlog.add(event)
        if ended_at:
            self.backlog.end(ended_at)
        had = self._spool_error, self._raw_error
        self._spool_error = _error_from(self.backlog.spool, self._spool_error)
        if raw := self._decoder.take_raw():
            self._raw_error = _error_from(lambda: self.raw_file.append(raw), self._raw_error)
        if self._spool_error and not had[0]:
            events.append(_warning(f"Readings have no safety copy. {self._spool_error}"))
        if self._raw_error and not had[1]:
            events.append(_warning(f"The raw text is not being kept. {self._raw_error}"))
        if events:
            self._on_events(events)

    # Saving in the project.

    def _store(self) -> None:
        project: ProjectFile | None = None
        stored_at = time.monotonic()
        while not (self._has_read_all.is_set() and self.backlog.is_stored):
            self._has_read_all.wait(STORE_SECONDS)
            if self._giving_up.wait(_PATIENCE_SECONDS if self._store_error else 0):
                break
            try:
                if not self.backlog.is_stored:
                    project = project or ProjectFile.open(self._path, self._who, _PATIENCE_SECONDS)
                    project.store.set_patience(_PATIENCE_SECONDS)
                    self.backlog.store(project)
                stored_at, self._store_error = time.monotonic(), ""
            # Catch everything: the readings must wait, and the crew must be told.
            except Exception as error:
                if project:
                    project.close()  # it may have been replaced by a backup
                project = None
                self._note_failure(error, time.monotonic() - stored_at)
        if project:
            project.close()

    def _note_failure(self, error: Exception, seconds: float) -> None:
        words = str(error)
        if isinstance(error, FileInUse):
            is_usual = seconds < USUAL_LOCK_SECONDS and not self._has_read_all.is_set()
            if is_usual or not self.backlog.count():
                return
            words = f"Another program is using {self._path.name}."
        is_first, self._store_error = not self._store_error, words
        if is_first:
            logging.getLogger("fieldapp").exception("Readings could not be stored")
            self._on_events([_warning(self.failure)])


def _warning(words: str) -> ReceivedLine:
    return ReceivedLine(datetime.now(), "", [Note(words, is_warning=True)])


def _error_from(write: Callable[[], None], previous: str) -> str:
    try:
        write()
    # Catch everything: the other copies must still be made.
    except Exception as error:
        if not previous:
            logging.getLogger("fieldapp").exception("Readings could not be kept on the laptop")
        return str(error)
    return ""
