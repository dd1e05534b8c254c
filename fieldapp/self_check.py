"""The self-check: testing everything a camp will need, while there is time to fix it."""

import shutil
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from fieldapp import laptop, manual, risky_places
from fieldapp.acquisition.listener import Listener
from fieldapp.clock import now
from fieldapp.core import backups, editing, entry_page
from fieldapp.core.project_file import ProjectFile
from fieldapp.core.record_filter import RecordFilter
from fieldapp.devices import ports
from fieldapp.devices.setup import DeviceSetup
from fieldapp.devices.simulated_lines import SimulatedLines
from fieldapp.devices.simulator import Simulator
from fieldapp.devices.virtual_ports import new_virtual_port
from fieldapp.errors import FieldappError
from fieldapp.estimates import runner
from fieldapp.exports import exporter
from fieldapp.formats.import_options import ImportOptions
from fieldapp.forms import protocol_file
from fieldapp.imports import importer
from fieldapp.progress import Progress, no_progress
from fieldapp.reports import render
from fieldapp.reports.catalog import PrintRequest
from fieldapp.sync import receive, send

GOOD, WARNING, ERROR = "good", "warning", "error"
_LEAST_FREE_MB, _WAIT_SECONDS = 500, 10
_SHEET = {
    "date": "2022-10-03", "species": "chinook", "tag_code": "043803", "counter_end": "12480",
    "counter_begin": "11230", "retags": "14", "overnight_morts": "3", "tested_with_cwt": "99",
    "tested_without_cwt": "1", "comments": "Łingít ♀",
}  # fmt: skip
LevelAndMessage = tuple[str, str]  # level and message


@dataclass(frozen=True)
class CheckResult:
    name: str
    level: str
    message: str


def _require(is_so: object, otherwise: str) -> None:
    if not is_so:
        raise FieldappError(otherwise)


def _scratch(folder: Path, name: str) -> closing[ProjectFile]:
    return closing(
        ProjectFile.create(folder / f"{name}.fieldapp", "general", 2022, name="Self-check")
    )


def _saving(project: ProjectFile) -> LevelAndMessage:
    record = editing.commit(project, project.form("cwt_log"), _SHEET)[1].row["id"]
    with closing(ProjectFile.open(project.path)) as again:
        _require(
            editing.require_record(again, record)[1]["valid_tagged"] == 1221, "The sum is wrong."
        )
    return (
        GOOD,
        f"A sheet was saved and read back. There are {len(protocol_file.built_in_names())} "
        "protocols.",
    )


def _printing(project: ProjectFile) -> LevelAndMessage:
    import pypdfium2

    with closing(pypdfium2.PdfDocument(render.render(project, PrintRequest("season")))) as pdf:
        _require(
            "1,221" in pdf[0].get_textpage().get_text_range(), "The page is missing its totals."
        )
    return GOOD, "A page with charts was made and read back."


def _spreadsheets(project: ProjectFile) -> LevelAndMessage:
    path = project.path.with_suffix(".xlsx")
    exporter.export(project, "xlsx", path, RecordFilter(), None)
    with _scratch(path.parent, "imported") as other:
        (report,) = importer.import_files(
            other, other.form("cwt_log"), [path], ImportOptions("cwt_log"), True
        )
    _require(report.added == 1, "The workbook's row was not read back.")
    return GOOD, "A workbook was written and read back."


def _sending(project: ProjectFile) -> LevelAndMessage:
    sent = send.send(project, project.path.with_suffix(".fieldbundle"))
    with _scratch(sent.path.parent, "office") as office:
        receipt = receive.receive(office, [sent.path], dry_run=True)
    _require(
        receipt.files[0].added.get("cwt_log") == 1, "The record in the data file did not arrive."
    )
    return GOOD, "A data file was sent and received."


def _estimates(project: ProjectFile) -> LevelAndMessage:
    found = runner.run("petersen", None, {"marked": 100, "examined": 100, "recaptured": 20})
    _require(found.headline()[0] == "485", "A test calculation gave the wrong answer.")
    return GOOD, "A test calculation gave the right answer."


def _devices(project: ProjectFile) -> LevelAndMessage:
    simulator, events = (
        Simulator(SimulatedLines("is1001"), new_virtual_port(on_socket=True), 0.05, None),
        list[object](),
    )
    listening = Listener(project, DeviceSetup(device="is1001", port=simulator.port), events.extend)
    try:
        listening.start()
        give_up = time.monotonic() + _WAIT_SECONDS
        while not project.store.detections.has_any("pit_detections") and time.monotonic() < give_up:
            time.sleep(0.05)
    finally:
        listening.stop()
        simulator.stop()
        listening.raw_file.path.unlink(missing_ok=True)
    _require(
        project.store.detections.has_any("pit_detections"),
        "Nothing was received from a simulated reader.",
    )
    found = (
        ", ".join(port.name for port in ports.list_ports())
        or "none. Plug the adapters in, and check again"
    )
    return GOOD, f"A simulated reader works. Serial ports: {found}."


def _manual(project: ProjectFile) -> LevelAndMessage:
    _require((manual.folder() / "index.md").is_file(), "It is missing.")
    return GOOD, "It is installed, so F1 works without internet."


def _room(project: ProjectFile | None) -> LevelAndMessage:
    places = [laptop.home(), *([project.path.resolve().parent] if project else [])]
    free = min(shutil.disk_usage(place).free for place in places) // 10**6
    if free < _LEAST_FREE_MB:
        return WARNING, f"Only {free:,} MB are free. Make room for the season and its backups."
    return GOOD, f"{free / 1000:,.1f} GB are free."


def _clock(project: ProjectFile | None) -> LevelAndMessage:
    if warning := project and entry_page.clock_warning(project):
        return WARNING, warning
    return GOOD, f"It says {now():%A %d %B %Y, %H:%M}. Compare it with a watch."


def _project(project: ProjectFile) -> LevelAndMessage:
    project.store.check()
    with project.writing(keep=False) as batch:
        batch.add("test_tags", {"note": "Self-check"})
    if risk := risky_places.warning_for(project.path):
        return WARNING, risk
    return GOOD, f"{project.path.name} is undamaged, and can be saved to."


def _backups(project: ProjectFile) -> LevelAndMessage:
    if failures := backups.back_up_if_needed(project, "self-check").warnings:
        return ERROR, failures[0]
    if len(backups.backup_folders(project.path)) == 1:
        return (
            WARNING,
            "They are only on this laptop. Plug in a USB stick, and choose it under "
            "Send/receive, Backups.",
        )
    return GOOD, "There is a current backup on this laptop and in the second folder."


def _checks(
    scratch: ProjectFile, project: ProjectFile | None
) -> Iterator[tuple[str, Callable[[], LevelAndMessage]]]:
    of_the_program = {
        "Saving": _saving,
        "Printouts": _printing,
        "Spreadsheets": _spreadsheets,
        "Sending": _sending,
        "Estimates": _estimates,
        "Devices": _devices,
        "Manual": _manual,
    }
    for what, check in of_the_program.items():
        yield what, partial(check, scratch)
    yield "Disk", partial(_room, project)
    yield "Clock", partial(_clock, project)
    if project:
        yield "This project", partial(_project, project)
        yield "Backups", partial(_backups, project)


def run(project: ProjectFile | None, progress: Progress = no_progress) -> list[CheckResult]:
    """On a scratch project. The real one is only read and backed up."""
    found: list[CheckResult] = []
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        _scratch(Path(folder), "camp") as scratch,
    ):
        checks = list(_checks(scratch, project))
        for what, check in checks:
            progress(len(found), len(checks))
            try:
                found.append(CheckResult(what, *check()))
            except FieldappError as error:
                found.append(CheckResult(what, ERROR, str(error)))
            # Anything at all: a missing library is just what this is here to find.
            except Exception as fault:
                found.append(CheckResult(what, ERROR, f"{fault!r}. Install fieldapp again."))
    return found
