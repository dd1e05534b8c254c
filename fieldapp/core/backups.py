"""Making, checking, rotating and restoring backups of the project file."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from fieldapp import clock, laptop
from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import DamagedFile, FieldappError, StorageError
from fieldapp.files import replacing, safe_name, write_whole

KEPT_LATEST, KEPT_DAYS = 10, 30
# Numbered, because the laptop's clock cannot be trusted to say which is the oldest.
_NAME = re.compile(r".* no ([0-9]{4,}) ([0-9-]{10}) ([0-9]{4}) (.+)\.fieldapp")
_FINGERPRINT = ".latest"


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


def backup_folders(project_path: Path) -> list[Path]:
    """The second folder is included only if it exists, since it is often on a USB stick."""
    second = second_folder()
    return [
        backup_folder(project_path),
        *([second / laptop.file_key(project_path)] if second and second.is_dir() else []),
    ]


def described(path: Path) -> Backup | None:
    """None for a file that is not named as a backup is."""
    match = _NAME.fullmatch(path.name)
    return Backup(path, int(match[1]), match[2], match[3], match[4]) if match else None


def list_backups(folder: Path) -> list[Backup]:
    """The latest first."""
    found = filter(None, map(described, folder.glob("*.fieldapp")))
    return sorted(found, key=lambda backup: backup.number, reverse=True)


def write(project: ProjectFile, folder: Path, why: str = "by hand") -> Path:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise StorageError(
            f"Cannot back up to {folder}: {error.strerror}. Choose another folder."
        ) from error
    number = max((backup.number for backup in list_backups(folder)), default=0) + 1
    name = safe_name(project.path.stem)[:60]
    path = folder / f"{name} no {number:04} {clock.now():%Y-%m-%d %H%M} {why}.fieldapp"
    with replacing(path) as partial:
        try:
            project.store.copy_to(partial)
        except StorageError as error:
            raise type(error)(f"No backup was made in {folder}. {error}") from error
    return path


def _rotate(folder: Path) -> None:
    found = list_backups(folder)
    last_of_day = {backup.day: backup for backup in reversed(found)}
    days = sorted(last_of_day.values(), key=lambda backup: backup.number)[-KEPT_DAYS:]
    for backup in (each for each in found[KEPT_LATEST:] if each not in days):
        with suppress(OSError):
            backup.path.unlink()


def _is_current(folder: Path, fingerprint: str) -> bool:
    with suppress(OSError, IndexError, UnicodeError):
        return (folder / _FINGERPRINT).read_text(
            "utf-8"
        ) == f"{list_backups(folder)[0].path.name} {fingerprint}"
    return False


def is_current(project: ProjectFile) -> bool:
    """Whether some backup has everything that is in the file."""
    fingerprint = project.store.fingerprint()
    return any(_is_current(folder, fingerprint) for folder in backup_folders(project.path))


def back_up_if_needed(project: ProjectFile, why: str, once_a_day: bool = False) -> BackupResult:
    """Back up to each folder that has no current copy. A failure must not stop the day's work."""
    made, fingerprint = BackupResult(), project.store.fingerprint()
    for folder in backup_folders(project.path):
        has_todays = any(backup.day == clock.today() for backup in list_backups(folder)[:1])
        if _is_current(folder, fingerprint) or (once_a_day and has_todays):
            continue
        try:
            made.paths.append(write(project, folder, why))
            write_whole(folder / _FINGERPRINT, f"{made.paths[-1].name} {fingerprint}".encode())
            _rotate(folder)
        except FieldappError as failure:
            made.warnings.append(str(failure))
            made.found_damage |= isinstance(failure, DamagedFile)
    return made
