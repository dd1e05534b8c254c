"""A connection's readings on their way to the project, kept in memory and in a spool."""

import threading
import time
from dataclasses import asdict, replace
from datetime import datetime
from itertools import islice

from fieldapp.acquisition import live_log
from fieldapp.acquisition.live_log import Arrival, Entry, Outage, Reading
from fieldapp.acquisition.spools import Header, Owner, new_spool
from fieldapp.core.project_file import ProjectFile
from fieldapp.db.spool import ReadingSpool
from fieldapp.devices.drivers import driver_named
from fieldapp.devices.events import Detection, LinkChange, LiveEvent, Simulated
from fieldapp.devices.parser import stamp
from fieldapp.devices.setup import DeviceSetup
from fieldapp.forms import ids
from fieldapp.forms.form import Row

# With nothing to add, the spool only notes that the device is still being read.
ALIVE_SECONDS = 10.0
_MOST_AT_ONCE = 5000


class Backlog:
    """One thread adds to it and spools it. Another takes from it, and says what it has stored."""

    def __init__(self, project: ProjectFile, setup: DeviceSetup) -> None:
        self.log, self._setup = ids.random_id(ids.RECORD), setup
        self._owner = Owner.of(project)
        self._lock = threading.Lock()
        self._entries: dict[int, Entry] = {}
        # Replaced and never changed, so that the other thread can hold on to it.
        self._record: Row | None = None
        self._stored_record: Row | None = None
        self._spooled_record: Row | None = None
        self._added = self._spooled = self._stored = self._measurements = 0
        self._outage: Outage | None = None
        self._spool: ReadingSpool | None = None
        self._spooled_at = 0.0
        self.read_until = datetime.now()

    def _append(self, entry: Entry) -> None:
        with self._lock:
            self._added += 1
            self._entries[self._added] = entry

    def add(self, event: LiveEvent) -> None:
        if isinstance(event, LinkChange):
            self._note_link(event)
            return
        for parsed in event.events:
            if isinstance(parsed, Simulated) and self._record and not self._record["is_simulated"]:
                self._record = self._record | {"is_simulated": 1}
            elif isinstance(parsed, Reading):
                self._append(Arrival(stamp(event.at), self._measurements, parsed))
                self._measurements += not isinstance(parsed, Detection)

    def _note_link(self, link: LinkChange) -> None:
        if link.cause and self._record and not self._outage:
            began = live_log.second(link.at)
            self._outage = Outage(ids.random_id(ids.RECORD), link.port, link.cause, began)
            self._append(self._outage)
        elif not link.cause:
            self._end_outage(link.at)
            self._record = self._record or self._new_record(link)

    def _new_record(self, link: LinkChange) -> Row:
        self.read_until = link.at
        return {
            "source": link.port,
            "format": driver_named(self._setup.device).title,
            "device": self._setup.device,
            "site": self._setup.site,
            "antenna": self._setup.antenna,
            "began": live_log.second(link.at),
            "ended": None,
            "is_simulated": None,
        }

    def _end_outage(self, at: datetime) -> None:
        if self._outage:
            self._append(replace(self._outage, ended=live_log.next_second(at)))
        self._outage = None

    def end(self, at: datetime) -> None:
        self._end_outage(at)
        self._record = self._record and self._record | {"ended": live_log.second(at)}

    def break_off(self, cause: str) -> None:
        """End it with an outage that lasts until the device is next connected."""
        self._note_link(LinkChange(self.read_until, self._setup.port, cause))
        self._outage = None
        self.end(self.read_until)

    def spool(self) -> None:
        """Put everything on the laptop's disk. If it raises, the next call tries it all again."""
        is_due = time.monotonic() - self._spooled_at >= ALIVE_SECONDS
        has_news = self._spooled < self._added or self._record is not self._spooled_record
        if self._record is None or not (has_news or is_due):
            return
        is_new = self._spool is None
        self._spool = self._spool or new_spool(self.log)
        with self._lock:
            numbers = range(max(self._spooled, self._stored) + 1, self._added + 1)
            added, stored = [(number, self._entries[number]) for number in numbers], self._stored
        header = Header(self._owner, self.log, self._record, live_log.second(self.read_until))
        self._spool.write(asdict(header), ((n, live_log.as_json(e)) for n, e in added), stored)
        self._spooled, self._spooled_record = self._added, self._record
        self._spooled_at = time.monotonic()
        if is_new:
            self._spool.reserve_room()

    def close(self) -> None:
        """A spool that is left behind is replayed the next time the project is opened."""
        if self._spool and self.is_stored:
            self._spool.discard()
        elif self._spool:
            self._spool.close()

    def store(self, project: ProjectFile) -> None:
        with self._lock:
            record, taken = self._record, dict(islice(self._entries.items(), _MOST_AT_ONCE))
        if record is None:
            return
        live_log.store(project, self.log, record, taken.values())
        with self._lock:
            for number in taken:
                del self._entries[number]
            self._stored_record, self._stored = record, max(taken, default=self._stored)

    @property
    def is_stored(self) -> bool:
        return not self._entries and self._record is self._stored_record

    @property
    def is_simulated(self) -> bool:
        return bool(self._record and self._record["is_simulated"])

    def count(self, only_in_memory: bool = False) -> int:
        """The readings that the project lacks."""
        with self._lock:
            after = self._spooled if only_in_memory else 0
            return live_log.count_readings(e for n, e in self._entries.items() if n > after)
