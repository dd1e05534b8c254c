"""The spools on this laptop, and replaying those that a crash or a locked project left behind."""

import logging
from collections.abc import Container
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

from fieldapp import laptop
from fieldapp.acquisition import live_log
from fieldapp.core import backups
from fieldapp.core.project_file import ProjectFile
from fieldapp.db.spool import ReadingSpool, claim
from fieldapp.errors import DamagedFile, FieldappError, StorageError, counted
from fieldapp.forms import ids
from fieldapp.forms.form import Row

_SUFFIX = ".spool"
_CRASHED = "fieldapp stopped without warning, or the laptop lost power."
_PATIENCE_SECONDS = 1.0


@dataclass(frozen=True)
class Owner:
    """The project file that a spool is for."""

    path: str
    name: str
    origin: str

    @classmethod
    def of(cls, project: ProjectFile) -> Self:
        return cls(str(project.path.resolve()), project.protocol.name, project.store.origin())

    def is_now(self, other: "Owner") -> bool:
        if other.path == self.path:
            return other.origin == self.origin or other.name == self.name
        # Moved or renamed. A copy or a backup must not take the original's readings.
        is_moved = not Path(self.path).exists() and not backups.described(Path(other.path))
        return other.origin == self.origin and is_moved


@dataclass(frozen=True)
class Header:
    owner: Owner
    log: str
    record: Row
    read_until: str  # everything that had arrived by then is in the spool or the project

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        return cls(Owner(**stored["owner"]), stored["log"], stored["record"], stored["read_until"])


def _folder() -> Path:
    return laptop.home() / "spool"


def new_spool(log: str) -> ReadingSpool:
    try:
        _folder().mkdir(exist_ok=True)
    except OSError as error:
        raise StorageError(f"Cannot make {_folder()}: {error.strerror}.") from error
    return ReadingSpool(_folder() / f"{log}{_SUFFIX}", is_new=True)


def find(but_for: Container[str] = ()) -> list[Path]:
    try:
        return [path for path in _folder().glob(f"*{_SUFFIX}") if path.stem not in but_for]
    except OSError:
        return []  # no listener could have written there either


@dataclass
class Replay:
    saved: list[str] = field(default_factory=list)  # what was done, to be said once
    failures: list[str] = field(default_factory=list)

    @property
    def messages(self) -> list[str]:
        return self.saved + self.failures


def replay(project: ProjectFile) -> Replay:
    """Never raises or waits long, because it must not keep a project from opening."""
    done = Replay()
    for path in find():
        try:
            with project.store.waiting_at_most(_PATIENCE_SECONDS):
                done.saved += _replay_file(project, path)
        except Exception as error:
            if not isinstance(error, FieldappError):
                logging.getLogger("fieldapp").exception("Could not replay %s", path)
            done.failures.append(
                f"Device readings from earlier are waiting to be saved. {error} They stay in "
                f"{path.parent} until they are."
            )
    return done


def _replay_file(project: ProjectFile, path: Path) -> list[str]:
    owner = Owner.of(project)
    with ExitStack() as held:
        try:
            if (spool := claim(path)) is None:
                return []
            stored = held.enter_context(closing(spool)).header()
            if stored is None or not (header := Header.from_json(stored)).owner.is_now(owner):
                return []
            entries = [live_log.from_json(each) for each in spool.entries()]
        except (DamagedFile, ValueError):
            held.close()
            path.replace(path.with_suffix(".damaged"))
            return [
                "A file of waiting device readings was damaged, so they could not be saved. The "
                f"project is fine. The devices' own text is in {laptop.home() / 'raw'}."
            ]
        words = _replay(project, header, entries)
        spool.discard()
        return words


def _replay(project: ProjectFile, header: Header, entries: list[live_log.Entry]) -> list[str]:
    record, in_project = header.record, project.records.get("device_logs", header.log) or {}
    words = []
    if not (record["ended"] or in_project.get("ended")):
        record = record | {"ended": header.read_until}
        if not _is_down(project, header.log, entries):
            crash = ids.content_id("crash", header.log)
            entries.append(live_log.Outage(crash, record["source"], _CRASHED, header.read_until))
        words.append(
            f"fieldapp stopped without warning while it was reading {record['source']}. "
            f"Anything sent after {header.read_until} may be missing, and is listed as an outage."
        )
    if added := live_log.store(project, header.log, record, entries):
        words.append(f"Saved {counted(added, 'waiting reading')} from {record['source']}.")
    return words


def _is_down(project: ProjectFile, log: str, entries: list[live_log.Entry]) -> bool:
    outages = project.records.find("device_outages", {"log": log})
    ends = {row["id"]: row["ended"] for row in outages}
    for entry in entries:
        if isinstance(entry, live_log.Outage):
            ends[entry.id] = ends.get(entry.id) or entry.ended
    return None in ends.values()
