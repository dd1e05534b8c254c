"""Recognizing a file by its first bytes, and writing files atomically."""

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from fieldapp.errors import FieldappError, StorageError

SQLITE_MAGIC = b"SQLite format 3\x00"


def starts_with(path: Path, magic: bytes) -> bool:
    try:
        with path.open("rb") as file:
            return file.read(len(magic)) == magic
    except OSError:
        return False


def is_database(path: Path) -> bool:
    return starts_with(path, SQLITE_MAGIC)


@contextmanager
def replacing(path: Path, even_a_project: bool = False) -> Iterator[Path]:
    """Yield a temporary path that takes the place of `path` once it is safely on disk."""
    if not path.parent.is_dir():
        raise FieldappError(
            f"Cannot write {path}: there is no folder {path.parent}. Check the spelling."
        )
    if path.is_dir():
        raise FieldappError(f"Cannot write {path}: it is a folder. Enter a file name.")
    if is_database(path) and not even_a_project:
        raise FieldappError(f"{path} is a project file and is never overwritten. Use another name.")
    partial = path.with_name(f".{os.urandom(4).hex()}.partial")
    try:
        yield partial
        with partial.open("rb+") as file:
            os.fsync(file.fileno())
        partial.replace(path)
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
        if path.is_file():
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
