"""How well the project is backed up, in the words that Today and the Backups tab both use."""

from typing import NamedTuple

from fieldapp import laptop
from fieldapp.core import backups
from fieldapp.core.project_file import ProjectFile


class FolderStatus(NamedTuple):
    level: str  # good, warning or error
    words: str


class BackupStatus(NamedTuple):
    local: FolderStatus
    second: FolderStatus | None  # None until a second folder is chosen


def _local(project: ProjectFile, fingerprint: str) -> FolderStatus:
    folder = backups.backup_folder(project.path)
    if backups.current_in(folder, fingerprint):
        return FolderStatus("good", "The latest backup on this laptop has everything")
    if failure := backups.last_attempt(project.path, folder).get("failure"):
        return FolderStatus("error", failure)
    return FolderStatus("warning", "Recent changes are not backed up")


def _second(project: ProjectFile, fingerprint: str) -> FolderStatus | None:
    if (folder := backups.second_backup_folder(project.path)) is None:
        return None
    stick, attempt = folder.parent, backups.last_attempt(project.path, folder)
    if backups.current_in(folder, fingerprint):
        return FolderStatus("good", f"The latest backup in {stick} has everything")
    if not backups.is_plugged_in(stick):
        if attempt.get("fingerprint") == fingerprint:
            return FolderStatus("good", f"{stick} is unplugged. It was given everything first")
        return FolderStatus(
            "error" if "failure" in attempt else "warning",
            f"{stick} cannot be found. Plug in the USB stick to back up recent changes",
        )
    if "failure" in attempt:
        return FolderStatus("error", attempt["failure"])
    if found := backups.list_backups(folder):
        return FolderStatus("warning", f"The latest backup in {stick} is from {found[0].made}")
    return FolderStatus("error", f"{stick} holds no backup of this project")


def status(project: ProjectFile) -> BackupStatus:
    fingerprint = project.store.fingerprint()
    return BackupStatus(_local(project, fingerprint), _second(project, fingerprint))


def is_second_on_same_disk() -> bool:
    second = backups.second_folder()
    try:
        return second is not None and second.stat().st_dev == laptop.home().stat().st_dev
    except OSError:
        return False
