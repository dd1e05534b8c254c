"""Reading users' files without disturbing a database, and writing files atomically.

On Linux and macOS, closing any handle on a file drops every lock that the process holds on it. So
only SQLite may open a database, and any other file that a user names goes through `open_input`.
"""

import os
import re
import sqlite3
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager, suppress
from io import BufferedReader
from pathlib import Path

from fieldapp.errors import FieldappError, StorageError

_SQLITE_MAGIC, _SQLITE_HEADER_BYTES = b"SQLite format 3\x00", 100
_RENAME_RETRIES = 20
_SHARE_ALL, _ACCESS_DENIED = 7, 5  # Windows' own numbers


def sqlite_uri(path: Path, mode: str, immutable: bool = False) -> str:
    """An immutable file is read as it stands, with no lock and no look at its journal."""
    # The empty authority keeps a Windows network path from being read as a host name.
    whole = path.resolve()
    is_on_network = whole.drive.startswith("\\\\")
    uri = whole.as_uri().replace("file://", "file:////", is_on_network)
    return f"{uri}?mode={mode}&immutable={immutable:d}"


def is_permitted(path: Path, to_write: bool = False) -> bool:
    """If so, and it will not open, another program is holding it."""
    is_allowed = os.access(path, os.W_OK if to_write else os.R_OK)
    if sys.platform == "win32" and is_allowed:
        import _winapi

        # `access` knows nothing of Windows' permissions. Opening the file drops no locks there.
        wanted = _winapi.GENERIC_WRITE if to_write else _winapi.GENERIC_READ
        try:
            _winapi.CloseHandle(
                _winapi.CreateFile(str(path), wanted, _SHARE_ALL, 0, _winapi.OPEN_EXISTING, 0, 0)
            )
        except OSError as error:
            return error.winerror != _ACCESS_DENIED
    return is_allowed


def _cannot_read(path: Path, error: OSError) -> FieldappError:
    if isinstance(error, PermissionError) and is_permitted(path):
        return FieldappError(
            f"Cannot read {path}: another program is using it. Close that program, or wait for "
            "it, and try again."
        )
    return FieldappError(f"Cannot read {path}: {error.strerror}. Check the path.")


def is_database(path: Path) -> bool:
    """Whether this is a SQLite file, even a damaged one. Raises if it cannot be read."""
    try:
        if not path.is_file() or path.stat().st_size < _SQLITE_HEADER_BYTES:
            return False
        try:
            with closing(sqlite3.connect(sqlite_uri(path, "ro", immutable=True), uri=True)) as db:
                db.execute("PRAGMA schema_version")
        except sqlite3.DatabaseError as error:
            if error.sqlite_errorcode in (sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_CANTOPEN):
                # What SQLite cannot open, it cannot be writing.
                with path.open("rb") as file:
                    return file.read(len(_SQLITE_MAGIC)) == _SQLITE_MAGIC
    except OSError as error:
        raise _cannot_read(path, error) from error
    return True


def open_input(path: Path) -> BufferedReader:
    if is_database(path):
        raise FieldappError(
            f"{path.name} is a project file or other database, so it cannot be read here. To "
            "bring in another laptop's records, use Receive."
        )
    try:
        return path.open("rb")
    except OSError as error:
        raise _cannot_read(path, error) from error


def read_input(path: Path, most: int = -1) -> bytes:
    with open_input(path) as file:
        try:
            return file.read(most)
        except OSError as error:
            raise _cannot_read(path, error) from error


def sync(handle: int) -> None:
    """Wait until what was written is on the disk."""
    if sys.platform == "darwin":
        import fcntl

        # There, fsync leaves it in the drive's cache. Some file systems have only fsync.
        with suppress(OSError):
            fcntl.fcntl(handle, fcntl.F_FULLFSYNC)
            return
    os.fsync(handle)


def sync_folder(folder: Path) -> None:
    """Make a new name survive a power cut. Windows, and some file systems, cannot be asked to."""
    with suppress(OSError):
        handle = os.open(folder, os.O_RDONLY)
        try:
            sync(handle)
        finally:
            os.close(handle)


def rename(source: Path, target: Path) -> None:
    # On Windows, a virus scanner holds each new file for a moment.
    for _ in range(_RENAME_RETRIES if sys.platform == "win32" else 0):
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(0.05)
    source.replace(target)
    sync_folder(target.parent)


@contextmanager
def replacing(path: Path, even_a_project: bool = False) -> Iterator[Path]:
    """Yield a temporary path that takes the place of `path` once it is safely on disk."""
    if not path.parent.is_dir():
        raise FieldappError(
            f"Cannot write {path}: there is no folder {path.parent}. Check the spelling."
        )
    if path.is_dir():
        raise FieldappError(f"Cannot write {path}: it is a folder. Enter a file name.")
    if not even_a_project and is_database(path):
        raise FieldappError(f"{path} is a project file and is never overwritten. Use another name.")
    partial = path.with_name(f".{os.urandom(4).hex()}.partial")
    try:
        yield partial
        with partial.open("rb+") as file:
            sync(file.fileno())
        rename(partial, path)
    except OSError as error:
        raise StorageError(
            f"Cannot write {path}: {error.strerror or error}. Close it in other programs, "
            "check that the disk has room, or choose another place."
        ) from error
    finally:
        with suppress(OSError):
            partial.unlink()


def write_whole(path: Path, content: bytes) -> None:
    with replacing(path) as partial:
        partial.write_bytes(content)


def write_folder(folder: Path, contents: Mapping[str, bytes]) -> list[Path]:
    """Write a set of files, replacing none until all of them have been written."""
    is_new = not folder.is_dir()
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise StorageError(
            f"Cannot make the folder {folder}: {error.strerror}. Choose another name or place."
        ) from error
    try:
        for name in contents:
            _require_not_in_use(folder / name)
        with ExitStack() as pending:
            for name, content in contents.items():
                pending.enter_context(replacing(folder / name)).write_bytes(content)
    except FieldappError:
        if is_new:
            with suppress(OSError):
                folder.rmdir()
        raise
    return [folder / name for name in contents]


def _require_not_in_use(path: Path) -> None:
    # Excel on Windows locks an open file; finding that out midway would leave a mixed set.
    try:
        if path.is_file() and not is_database(path):
            path.open("rb+").close()
    except OSError as error:
        raise StorageError(
            f"Cannot write {path}: {error.strerror}. Close it in other programs and try again."
        ) from error


def safe_name(text: str) -> str:
    """Users' text as a file name that Windows accepts and that cannot leave its folder."""
    name = re.sub(r'[<>:"/\\|?*\x00-\x1f]', "_", text).strip(" .")[:120].rstrip(" .")
    is_device = re.fullmatch(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\..*)?", name)
    return f"_{name}" if is_device or not name else name
