"""Closing a day in one step: checks, sign-off, backup, and the files for the office."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from fieldapp import laptop
from fieldapp.core import backups
from fieldapp.core.project_file import ProjectFile
from fieldapp.daily import sign_offs
from fieldapp.errors import Cancelled, FieldappError, StorageError
from fieldapp.files import safe_name, write_whole
from fieldapp.progress import Progress, no_progress
from fieldapp.reports import catalog
from fieldapp.sync import satellite, send


@dataclass
class CloseResult:
    """What closing a day made, and which steps failed."""

    date: str
    folder: Path
    open_warnings: int
    backup: Path | None = None
    report: Path | None = None
    bundle: Path | None = None
    message: Path | None = None
    parts: list[str] = field(default_factory=list)  # of the satellite message
    failures: list[str] = field(default_factory=list)


def outbox(project: ProjectFile) -> Path:
    """The folder where bundles were last sent, unless it is on a USB stick that is unplugged."""
    chosen = laptop.recall("send_folder", "")
    beside = project.path.resolve().with_name(f"{project.path.stem} outbox")
    return Path(chosen) if chosen and Path(chosen).is_dir() else beside


def close_day(
    project: ProjectFile,
    day: str,
    by: str,
    note: str = "",
    folder: Path | None = None,
    since: str | None = None,
    progress: Progress = no_progress,
    sites: tuple[str, ...] = (),
) -> CloseResult:
    """For the sites given, or else this laptop's.

    Once the day is signed, a step that fails is reported and the others are still done.
    """
    from fieldapp.reports import render

    folder = folder or outbox(project)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise StorageError(
            f"Cannot make the folder {folder}: {error.strerror}. Choose another."
        ) from error
    covered, place = project.at_sites(sites), " ".join(sites)[:60] or project.site
    closed = CloseResult(day, folder, len(sign_offs.sign(covered, day, by, note)))
    name = safe_name(" ".join(filter(None, (project.protocol.name[:60], place, day))))

    def back_up() -> None:
        closed.failures += backups.back_up_if_needed(project, "closing the day").warnings
        closed.backup = backups.current(project)

    def packet() -> None:
        path = folder / f"{name} packet.pdf"
        write_whole(
            path, render.render(project, catalog.PrintRequest("daily", day, sites=sites), progress)
        )
        closed.report = path

    def message() -> None:
        if satellite.totals_to_send(covered, day):
            closed.parts, path = satellite.compose(covered, day), folder / f"{name} message.txt"
            write_whole(path, "".join(f"{part}\n" for part in closed.parts).encode("ascii"))
            closed.message = path

    def bundle() -> None:
        closed.bundle = send.send(
            project, folder / send.default_file_name(project), since, progress
        ).path

    steps: dict[str, Callable[[], None]] = {
        "backup": back_up,
        "daily report": packet,
        "satellite message": message,
        "data file": bundle,
    }
    for what, step in steps.items():
        try:
            step()
        except Cancelled:
            closed.failures.append(f"No {what} was made, because it was canceled.")
        except FieldappError as failure:
            closed.failures.append(f"No {what} was made. {failure}")
    return closed
