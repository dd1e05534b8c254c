"""Folders in which a live SQLite file gets damaged."""

import os
import re
import sys
from contextlib import suppress
from pathlib import Path

_CLOUD = re.compile(
    r"(?i)(onedrive|dropbox|google ?drive|my drive|icloud ?drive|mobile documents|cloudstorage"
    r"|box sync|nextcloud)\b.*"
)
_NETWORK_SYSTEMS = ("nfs", "nfs4", "cifs", "smb3", "smbfs", "fuse.sshfs")
_DRIVE_REMOTE = 4


def _is_on_network(path: Path) -> bool:
    if sys.platform == "win32":
        import ctypes

        return (
            path.drive.startswith("\\\\")
            or ctypes.windll.kernel32.GetDriveTypeW(path.anchor) == _DRIVE_REMOTE
        )
    with suppress(OSError, ValueError, IndexError):
        mounts = (line.split() for line in Path("/proc/mounts").read_text("utf-8").splitlines())
        holding = [mount for mount in mounts if path.is_relative_to(mount[1].replace("\\040", " "))]
        return max(holding, key=lambda mount: len(mount[1]))[2] in _NETWORK_SYSTEMS
    return False


def warning_for(project_path: Path) -> str:
    path = project_path.resolve()
    synced = [
        os.environ[name] for name in ("OneDrive", "OneDriveCommercial") if os.environ.get(name)
    ]
    is_synced = any(map(_CLOUD.fullmatch, path.parent.parts)) or any(
        map(path.is_relative_to, synced)
    )
    if not is_synced and not _is_on_network(path):
        return ""
    return (
        f"{project_path.name} is "
        f"{'in a cloud-synced folder' if is_synced else 'on a network share'}, where an open file "
        "can be damaged. Close it, and move it to this laptop's own disk."
    )
