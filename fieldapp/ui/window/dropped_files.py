"""Choosing the page that handles files dropped on the window."""

from pathlib import Path

from fieldapp.acquisition import log_files
from fieldapp.files import is_database
from fieldapp.sync import receive


def page_for(paths: list[Path], current: str) -> str | None:
    """None for one project file, which is opened unless it is dropped on Send/receive."""
    is_one_project = len(paths) == 1 and is_database(paths[0])
    is_ours = any(path.is_dir() or receive.can_receive(path) for path in paths)
    if current == "exchange" or (is_ours and not is_one_project):
        return "exchange"
    if is_one_project:
        return None
    if log_files.is_device_file(paths[0]):
        return "devices"
    return "import" if len(paths) == 1 else None
