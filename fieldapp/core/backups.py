"""Making, checking and rotating backups of the project file."""

import errno
import filecmp
import json
import os
import re
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

from fieldapp import clock, laptop
from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import DamagedFile, FieldappError, FileInUse, StorageError
from fieldapp.files import replacing, safe_name, sync, write_whole

KEPT_LATEST, KEPT_DAYS = 10, 30
# Numbered, because the laptop's clock cannot be trusted to say which is the oldest.
_NAME = re.compile(r".* no ([0-9]{4,}) ([0-9-]{10}) ([0-9]{4}) (.+)\.fieldapp")
_FINGERPRINT, _ATTEMPTS = ".latest", ".attempts"
_DAY_SECONDS = 86_400


@dataclass(frozen=True)
class Backup:
    """One backup file, described by its name."""

    path: Path
    number: int
    day: str
    time: str
    reason: str

    @property
    def made(self) -> str:
        return f"{self.day} {self.time[:2]}:{self.time[2:]}"


@dataclass
class BackupResult:
    paths: list[Path] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    found_damage: bool = False


def backup_folder(project_path: Path) -> Path:
    return laptop.home() / "backups" / laptop.file_key(project_path)


def second_folder() -> Path | None:
    chosen = laptop.recall("backup_folder", "")
    return Path(chosen) if chosen else None


def second_backup_folder(project_path: Path) -> Path | None:
    second = second_folder()
    return second / laptop.file_key(project_path) if second else None


def is_plugged_in(folder: Path) -> bool:
    try:
        return folder.is_dir()
    except OSError:
        return False  # a failing stick, or a locked drive


def backup_folders(project_path: Path) -> list[Path]:
    """The second folder is included only if it exists, since it is often on a USB stick."""
    second = second_backup_folder(project_path)
    return [
        backup_folder(project_path),
        *([second] if second and is_plugged_in(second.parent) else []),
    ]


def described(path: Path) -> Backup | None:
    """None for a file that is not named as a backup is."""
    match = _NAME.fullmatch(path.name)
    return Backup(path, int(match[1]), match[2], match[3], match[4]) if match else None


def list_backups(folder: Path) -> list[Backup]:
    """The latest first."""
    try:
        found = list(filter(None, map(described, folder.glob("*.fieldapp"))))
    except OSError:
        return []
    return sorted(found, key=lambda backup: backup.number, reverse=True)


@contextmanager
def _local_copy(project: ProjectFile) -> Iterator[Path | None]:
    """A checked copy on the laptop's own disk, or None if there is no room for one."""
    with ExitStack() as cleanup:
        try:
            folder = cleanup.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
            project.store.copy_to(copy := Path(folder, "copy"))
        except (DamagedFile, FileInUse):
            raise
        except (StorageError, OSError):
            yield None
        else:
            yield copy


def _copy(project: ProjectFile, source: Path | None, target: Path) -> None:
    if source is None:
        project.store.copy_to(target)
        return
    shutil.copyfile(source, target)
    with target.open("rb+") as copy:
        sync(copy.fileno())
        if sys.platform == "linux":  # so that it is read back from the stick, not from memory
            os.posix_fadvise(copy.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
    if not filecmp.cmp(source, target, shallow=False):
        raise StorageError("The copy came out different. Use another USB stick or folder.")


def _next_path(project: ProjectFile, folder: Path, why: str) -> Path:
    number = max((backup.number for backup in list_backups(folder)), default=0) + 1
    name = safe_name(project.path.stem)[:60]
    return folder / f"{name} no {number:04} {clock.now():%Y-%m-%d %H%M} {why}.fieldapp"


def write(
    project: ProjectFile, folder: Path, why: str = "by hand", source: Path | None = None
) -> Path:
    """Back up to a folder. `source` is a checked copy that has just been made, if there is one."""
    with ExitStack() as cleanup:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            # Saving waits while the project is being copied, so never straight to a slow stick.
            if source is None and folder != backup_folder(project.path):
                source = cleanup.enter_context(_local_copy(project))
            path = _next_path(project, folder, why)
            # The name can only be taken by another window's backup of this same minute.
            with replacing(path, even_a_project=True) as partial:
                _copy(project, source, partial)
        except (StorageError, OSError) as error:
            raise _failure(folder, error) from error
    return path


def _failure(folder: Path, error: StorageError | OSError) -> StorageError:
    cause = error if isinstance(error, OSError) else error.__cause__
    if not isinstance(cause, OSError):
        kind = type(error) if isinstance(error, StorageError) else StorageError
        return kind(f"No backup was made in {folder}. {error}")
    if cause.errno == errno.ENOSPC:
        return StorageError(f"No backup was made in {folder}: the disk is full. Free some space.")
    return StorageError(
        f"No backup was made in {folder}: {cause.strerror or cause}. Check that it is plugged in "
        "and has room, or choose another folder."
    )


def _rotate(folder: Path) -> None:
    found = list_backups(folder)
    last_of_day = {backup.day: backup for backup in reversed(found)}
    days = sorted(last_of_day.values(), key=lambda backup: backup.number)[-KEPT_DAYS:]
    for backup in (each for each in found[KEPT_LATEST:] if each not in days):
        with suppress(OSError):
            backup.path.unlink()
    for unfinished in folder.glob(".*.partial"):  # left by a crash or a pulled stick
        with suppress(OSError):
            if time.time() - unfinished.stat().st_mtime > _DAY_SECONDS:
                unfinished.unlink()


def _mark(backup: Path, fingerprint: str) -> bytes:
    """What a backup holds, and enough of its file to notice if it is cut short or rewritten."""
    about = backup.stat()
    return f"{backup.name} {about.st_size} {about.st_mtime:.0f} {fingerprint}".encode()


def current_in(folder: Path, fingerprint: str) -> Path | None:
    """The folder's latest backup, if it has everything that is in the project file."""
    with suppress(OSError, IndexError):
        latest = list_backups(folder)[0].path
        if (folder / _FINGERPRINT).read_bytes() == _mark(latest, fingerprint):
            return latest
    return None


def current(project: ProjectFile) -> Path | None:
    fingerprint = project.store.fingerprint()
    found = (current_in(folder, fingerprint) for folder in backup_folders(project.path))
    return next(filter(None, found), None)


def _attempts(project_path: Path) -> dict[str, dict[str, str]]:
    try:
        return dict(json.loads((backup_folder(project_path) / _ATTEMPTS).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def last_attempt(project_path: Path, folder: Path) -> dict[str, str]:
    """Its `failure` or `fingerprint`. Kept on the laptop, since a stick may be full or away."""
    return _attempts(project_path).get(str(folder), {})


def _note_attempt(project_path: Path, folder: Path, **outcome: str) -> None:
    attempts = _attempts(project_path) | {str(folder): outcome}
    with suppress(FieldappError):
        write_whole(backup_folder(project_path) / _ATTEMPTS, json.dumps(attempts).encode())


def back_up_if_needed(project: ProjectFile, why: str, once_a_day: bool = False) -> BackupResult:
    """Back up to each folder that has no current copy. A failure must not stop the day's work."""
    made, fingerprint = BackupResult(), project.store.fingerprint()
    for folder in backup_folders(project.path):
        has_todays = any(backup.day == clock.today() for backup in list_backups(folder)[:1])
        if current_in(folder, fingerprint) or (
            once_a_day and has_todays and "failure" not in last_attempt(project.path, folder)
        ):
            continue
        try:
            made.paths.append(write(project, folder, why, next(iter(made.paths), None)))
        except FieldappError as failure:
            made.warnings.append(str(failure))
            made.found_damage |= isinstance(failure, DamagedFile)
            _note_attempt(project.path, folder, failure=str(failure))
            continue
        _note_attempt(project.path, folder, fingerprint=fingerprint)
        # Without its mark a backup counts as out of date, which only means another is made.
        with suppress(FieldappError, OSError):
            write_whole(folder / _FINGERPRINT, _mark(made.paths[-1], fingerprint))
        _rotate(folder)
    return made
