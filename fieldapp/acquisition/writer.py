"""Writing a log's readings, for both loaded files and live connections."""

from collections import Counter
from collections.abc import Iterable, Sequence
from operator import itemgetter
from typing import Any

from fieldapp.core.project_file import ProjectFile
from fieldapp.db.detection_schema import OTHER_READS, PIT_READS, RADIO_READS, RawTable
from fieldapp.devices import clocks
from fieldapp.devices.events import (
    Detection,
    DeviceEvent,
    GpsFix,
    Measurement,
    PlainDetections,
    RadioDetection,
)

_PIT = ("pit", "device_time", "antenna", "reader", "duration_s", "reads", "is_noise")
_RADIO = ("radio_mhz", "radio_code", "device_time", *RadioDetection._fields[3:])
_OTHER = ("number", "device_time", "kind", "value", "latitude", "longitude")


class ReadingWriter:
    """Writes readings, and counts them for the report so that they need not be read back."""

    def __init__(self, project: ProjectFile, log: str) -> None:
        self._project, self._log = project, log
        self.number = 0  # of measurements and fixes so far
        self.written = 0  # rows that were new, or better than those stored
        self.tables: list[RawTable] = []
        self.codes: Counter[str] = Counter()
        self.days: Counter[str] = Counter()
        self.noise = 0
        self.first: str | None = None
        self.last: str | None = None

    def store(self, events: Iterable[DeviceEvent], heard_at: str = "") -> None:
        plain: list[Sequence[Any]] = []
        pits: list[Sequence[Any]] = []
        radios: list[Sequence[Any]] = []
        others: list[Sequence[Any]] = []
        for event in events:
            if isinstance(event, PlainDetections):
                plain += event.rows
            elif isinstance(event, Detection | RadioDetection):
                self.noise += event.is_noise
                (pits if isinstance(event, Detection) else radios).append(
                    event[: len(_PIT)] if isinstance(event, Detection) else event
                )
            elif isinstance(event, Measurement):
                self.number += 1
                others.append((self.number, heard_at, event.kind, event.value, None, None))
            elif isinstance(event, GpsFix):
                self.number += 1
                others.append((self.number, heard_at or event.time, "fix", None, *event[:2]))
        self._add(PIT_READS, _PIT[:4], plain)
        self._add(PIT_READS, _PIT, pits)
        self._add(RADIO_READS, _RADIO, radios)
        self._add(OTHER_READS, _OTHER, others)

    def _add(self, table: RawTable, names: Sequence[str], rows: list[Sequence[Any]]) -> None:
        if not rows:
            return
        self.written += self._project.store.detections.add(table, self._log, names, rows)
        if table not in self.tables:
            self.tables.append(table)
        times = list(map(itemgetter(names.index("device_time")), rows))
        self.days.update(map(itemgetter(slice(10)), times))
        self.first = min(min(times), self.first or "~")
        self.last = max(max(times), self.last or "")
        if table is PIT_READS:
            self.codes.update(map(itemgetter(0), rows))

    def mark_suspect_clocks(self, today: str, is_live: bool = False) -> set[str]:
        """Mark the detections on days that suggest a wrong clock, and return those days."""
        days = {*self.days, *([today] if is_live else [])}
        tables = [table for table in self.tables if table is not OTHER_READS]
        doubted = clocks.suspect_days(days, today, self._project.protocol.year) & self.days.keys()
        for table in tables if doubted else ():
            self._project.store.detections.mark_suspect(table, self._log, doubted)
        return doubted if tables else set()
