"""Going back to a backup: finding a sound one, saying what it would undo, and swapping it in."""

import sys
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass, field
from operator import itemgetter
from pathlib import Path

from fieldapp import clock
from fieldapp.core import backups
from fieldapp.db import external_file
from fieldapp.db.connection import Connection
from fieldapp.db.external_file import ChangeSummary, Contents
from fieldapp.errors import DamagedFile, FieldappError, FileInUse, counted, quoted
from fieldapp.files import rename, replacing
from fieldapp.forms.transfer import TransferHeader
from fieldapp.forms.values.dates import long_date
from fieldapp.progress import Progress, check_cancelled, no_progress
from fieldapp.sync.receive_report import TABLE_TITLES, title_of

_MOST_LISTED = 8
_TITLES = TABLE_TITLES | {
    "accepted_warnings": "Accepted warnings",
    "held_rows": "Held rows",
    "device_outages": "Outages",
}
_OTHER = "Other records"


def last_good(project_path: Path, progress: Progress = no_progress) -> backups.Backup | None:
    """The newest that passes the check made by restoring, on this laptop or the second folder."""
    sound: dict[backups.Backup, int] = {}
    for folder in backups.backup_folders(project_path):
        for backup in backups.list_backups(folder):
            check_cancelled(progress)
            with suppress(FieldappError, OSError):
                sound[backup] = external_file.check(backup.path)
                break
    # By how much each holds, since the clock cannot be trusted.
    return max(sound, key=lambda backup: sound[backup], default=None)


@dataclass
class RestorePlan:
    """What restoring a backup over a project file would do."""

    project_name: str  # the backup's
    mismatch: str = ""  # why it does not seem to be a backup of this project
    set_aside: list[str] | None = field(default_factory=list)  # None if that cannot be told

    def describe(self, verb: str) -> str:
        if self.set_aside is None:
            return (
                "The current file cannot be read, so its newer records cannot be listed. "
                f"Everything entered after the backup was made {verb} set aside."
            )
        if not self.set_aside:
            return "The backup has every record that is in the current file."
        lines = "".join(f"\n    {line}" for line in self.set_aside)
        return f"These are not in the backup, and {verb} set aside:{lines}"


def _require_restorable(backup: Path, project_path: Path) -> None:
    if project_path.is_dir() or not project_path.parent.is_dir():
        raise FieldappError(
            f"Cannot restore to {project_path}. Enter a file name in a folder that exists."
        )
    if project_path.exists() and backup.exists() and project_path.samefile(backup):
        raise FieldappError(f"{backup} is the project file itself. Choose a backup.")


def plan(backup: Path, project_path: Path, progress: Progress = no_progress) -> RestorePlan:
    _require_restorable(backup, project_path)
    external_file.check(backup)
    theirs, held = external_file.header(backup), external_file.contents(backup)
    planned = RestorePlan(next(iter(theirs.names), ""))
    if project_path.exists():
        with _locked(project_path):
            pass  # only to find out now if it is in use, and to undo a save that a crash cut off
        planned.set_aside = None
        with suppress(FieldappError):
            planned.mismatch = _mismatch(backup, theirs, external_file.header(project_path))
            planned.set_aside = _missing_from(held, external_file.contents(project_path))
    check_cancelled(progress)
    return planned


def _mismatch(backup: Path, theirs: TransferHeader, ours: TransferHeader) -> str:
    if not theirs.shares_a_name(ours.names):
        names = [quoted(next(iter(each.names), "")) for each in (theirs, ours)]
        return f"{backup.name} is from another project, {names[0]}. This one is {names[1]}."
    if theirs.is_demo != ours.is_demo:
        kinds = ("made-up", "real") if theirs.is_demo else ("real", "made-up")
        return f"{backup.name} has {kinds[0]} data, and this project has {kinds[1]} data."
    return ""


def _missing_from(backup: Contents, current: Contents) -> list[str]:
    changes, records = ({getattr(c, part) for c in backup.changes} for part in ("id", "record"))
    dates = {c.record: c.date for c in current.changes if c.date}
    by_table: dict[str, list[ChangeSummary]] = {title: [] for title in (*_TITLES.values(), _OTHER)}
    for change in current.changes:
        if change.id not in changes:
            title = _TITLES.get(change.table) or title_of(change.table) or _OTHER
            by_table.setdefault(title, []).append(change)
    lines = []
    for title, missing in filter(itemgetter(1), by_table.items()):
        touched = {change.record for change in missing}
        counts = {"added": len(touched - records), "changed or deleted": len(touched & records)}
        parts = [f"{count:,} {verb}" for verb, count in counts.items() if count]
        if days := sorted(dates[record] for record in touched & dates.keys()):
            parts.append(f"dated {' to '.join(map(long_date, sorted({days[0], days[-1]})))}")
        lines.append(f"{title}: {', '.join(parts)}")
    if len(lines) > _MOST_LISTED:
        lines[_MOST_LISTED - 1 :] = [f"And {len(lines) - _MOST_LISTED + 1} more kinds of record"]
    if current.readings > backup.readings:
        lines.append(counted(current.readings - backup.readings, "device reading"))
    return lines


@contextmanager
def _locked(project_path: Path) -> Iterator[None]:
    """So that nobody is in the middle of a save. Nobody can save to a file that will not open."""
    with ExitStack() as held:
        with suppress(DamagedFile):
            connection = held.enter_context(closing(Connection(project_path)))
            held.enter_context(connection.exclusively("replace"))
        if sys.platform == "win32":
            held.close()  # there, a file cannot be renamed while anyone has it open
        yield


def restore(backup: Path, project_path: Path) -> Path | None:
    """Replace the project file with a backup. Returns the path where the old file was kept."""
    _require_restorable(backup, project_path)
    path = project_path.resolve()
    stamp = f"{clock.now():%Y-%m-%d %H%M%S %f}"
    kept = path.with_name(f"{path.stem} replaced {stamp}{path.suffix}")
    has_file = path.exists()
    try:
        with ExitStack() as held, replacing(path, even_a_project=True) as partial:
            external_file.copy_checked(backup, partial)
            if has_file:
                held.enter_context(_locked(path))
                _set_aside(path, kept)
            # A journal left beside it by a crash would be played into the restored file.
            for ending in ("-journal", "-wal"):
                with suppress(FileNotFoundError):
                    Path(f"{path}{ending}").replace(f"{kept}{ending}")
    except BaseException:
        if kept.exists() and not path.exists():
            rename(kept, path)
        raise
    return kept if has_file else None


def _set_aside(path: Path, kept: Path) -> None:
    try:
        rename(path, kept)
    except PermissionError as error:
        raise FileInUse(
            f"Cannot replace {path}: it is open in another window or program. Close that, and "
            "try again."
        ) from error
