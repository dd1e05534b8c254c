"""What a live connection adds to the project. Storing any of it twice changes nothing."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from datetime import datetime, timedelta
from typing import Any

from fieldapp.acquisition.writer import ReadingWriter
from fieldapp.core.project_file import ProjectFile
from fieldapp.db.log import Batch
from fieldapp.devices.events import Detection, GpsFix, Measurement
from fieldapp.forms.form import Row

Reading = Detection | Measurement | GpsFix
_KINDS: dict[str, Any] = {"pit": Detection, "value": Measurement, "fix": GpsFix}
_NAMES = {kind: name for name, kind in _KINDS.items()}
_ACTION = "listen"


@dataclass(frozen=True)
class Arrival:
    at: str
    number: int  # of measurements and fixes before it, which is its key in the project
    reading: Reading


@dataclass(frozen=True)
class Outage:
    id: str
    port: str
    cause: str
    began: str
    ended: str | None = None


Entry = Arrival | Outage


def as_json(entry: Entry) -> list[Any]:
    if isinstance(entry, Outage):
        return ["outage", asdict(entry)]
    return [_NAMES[type(entry.reading)], entry.reading._asdict(), entry.at, entry.number]


def from_json(stored: list[Any]) -> Entry:
    kind, values, *rest = stored
    return (
        Outage(**values) if kind == "outage" else Arrival(rest[0], rest[1], _KINDS[kind](**values))
    )


def count_readings(entries: Iterable[Entry]) -> int:
    return sum(isinstance(entry, Arrival) for entry in entries)


def second(moment: datetime) -> str:
    return moment.isoformat(" ", "seconds")


def next_second(moment: datetime) -> str:
    """An outage's end is rounded up, so that all that it missed falls inside it."""
    return second(moment + timedelta(seconds=1))


def store(project: ProjectFile, log: str, record: Row, entries: Iterable[Entry]) -> int:
    """`record` is the connection's row in `device_logs`. Returns how many readings were new."""
    with project.writing() as batch:
        stored = project.records.get("device_logs", log)
        if stored is None:
            batch.add("device_logs", record, log, _ACTION)
        elif news := {
            n: record[n] for n in ("is_simulated", "ended") if record[n] and not stored[n]
        }:
            batch.edit(log, news, _ACTION)
        writer = ReadingWriter(project, log)
        for entry in entries:
            if isinstance(entry, Outage):
                _store_outage(project, batch, log, record, entry)
            else:
                writer.number = entry.number
                writer.store([entry.reading], entry.at)
        writer.mark_suspect_clocks(f"{datetime.now():%Y-%m-%d}", is_live=True)
        if stored is None or record["ended"]:
            _end_abandoned_outages(project, batch, record)
    return writer.written


def _store_outage(
    project: ProjectFile, batch: Batch, log: str, record: Row, outage: Outage
) -> None:
    stored = project.records.get("device_outages", outage.id)
    if stored is None:
        values = {"log": log, "site": record["site"], "device": record["device"]} | asdict(outage)
        batch.add("device_outages", values, values.pop("id"), _ACTION)
    elif outage.ended and not stored["ended"]:
        batch.edit(outage.id, {"ended": outage.ended}, _ACTION)


def _end_abandoned_outages(project: ProjectFile, batch: Batch, record: Row) -> None:
    """An outage that a crash left open lasts until that device is next connected."""
    same = {name: record[name] for name in ("device", "site")}
    if not (outages := project.records.find("device_outages", same | {"ended": None})):
        return
    same |= {name: record[name] for name in ("antenna", "format")}
    logs = {log["id"]: log for log in project.records.find("device_logs", same)}
    for outage in outages:
        if not (crashed := logs.get(outage["log"])) or not crashed["ended"]:
            continue
        later = [
            log["began"]
            for log in logs.values()
            if log is not crashed
            and log["began"] >= crashed["ended"]
            and log["is_simulated"] == crashed["is_simulated"]
        ]
        if later:
            ended = next_second(datetime.fromisoformat(min(later)))
            batch.edit(outage["id"], {"ended": ended}, _ACTION)
