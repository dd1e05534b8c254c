"""Loading a reader's or receiver's log file."""

import codecs
import hashlib
import io
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from fieldapp.acquisition import device_logs
from fieldapp.acquisition.writer import ReadingWriter
from fieldapp.clock import today
from fieldapp.core import entry_page
from fieldapp.core.project_file import ProjectFile
from fieldapp.db.detection_schema import RAW_TABLES
from fieldapp.db.log import Batch, now
from fieldapp.devices import files
from fieldapp.devices.events import Alarm, DamagedLine, DeviceEvent, Note, Simulated
from fieldapp.devices.framing import CUT, MAX_LINE_BYTES
from fieldapp.devices.setup import DeviceSetup
from fieldapp.errors import FieldappError, counted
from fieldapp.files import is_database, open_input, read_input
from fieldapp.formats import table_files
from fieldapp.forms import ids
from fieldapp.forms.form import Row
from fieldapp.forms.values import pit
from fieldapp.progress import Progress, no_progress

_CHUNK, _OPENING = 1 << 18, 1 << 21
_MOST_DAMAGED_KEPT = 10_000
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


@dataclass(frozen=True)
class LoadOptions:
    site: str | None = None  # None is this laptop's
    antenna: str | None = None
    offset: str | None = None
    within: Row | None = None
    month_first: bool = False


@dataclass
class LoadReport:
    """What loading one file found. Its fields are the keys of `load --json`."""

    source: str
    format: str
    site: str | None
    id: str
    detections_read: int = 0
    added: int = 0
    already_present: int = 0
    test_tags: int = 0
    doubtful_clocks: int = 0
    noise: int = 0
    damaged: int = 0
    damaged_lines: dict[int, str] = field(default_factory=dict)
    first: str | None = None
    last: str | None = None
    alarms: dict[str, int] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def summary(report: dict[str, Any]) -> str:
    read = counted(report["detections_read"], "fix" if "GPS" in report["format"] else "detection")
    return (
        f"{read} read: {report['added']:,} added, {report['already_present']:,} already present. "
        f"{report['test_tags']:,} from test tags, {report['doubtful_clocks']:,} with a suspect "
        f"clock, {report['noise']:,} noise, {counted(report['damaged'], 'damaged line')}"
    )


def _opened(path: Path) -> io.TextIOBase:
    start = read_input(path, 4)
    if start.startswith(_WORKBOOKS):
        rows = (row for grid in table_files.read_file(path) for _, row in grid.rows)
        return io.StringIO("".join("\t".join(cells) + "\n" for cells in rows))
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    else:
        encoding = "utf-16-le" if start[1::2] == b"\0\0" and start[0] else "utf-8-sig"
    return io.TextIOWrapper(open_input(path), encoding=encoding, errors="replace")


def _chunks(text: io.TextIOBase) -> Iterator[str]:
    """Whole lines, with an endless one cut short."""
    while chunk := text.read(_CHUNK):
        chunk += "" if chunk.endswith("\n") else text.readline(MAX_LINE_BYTES)
        if not chunk.endswith("\n"):
            is_endless = False
            while rest := text.readline(_CHUNK):
                is_endless = True
                if rest.endswith("\n"):
                    break
            chunk += f"{CUT}\n" if is_endless else "\n"
        yield chunk.replace("\xa0", " ")


def format_of(path: Path) -> files.LogFormat | None:
    if is_database(path):
        return None
    with _opened(path) as text:
        return files.recognize(text.read(_OPENING).replace("\xa0", " "))


def is_device_file(path: Path) -> bool:
    try:
        return format_of(path) is not None
    except FieldappError:
        return False


def load_files(
    project: ProjectFile,
    paths: Sequence[Path],
    options: LoadOptions,
    progress: Progress = no_progress,
) -> tuple[list[LoadReport], str]:
    """All of the files in one transaction, or none of them. Returns the batch too."""
    formats = [_required_format(path) for path in paths]
    site = entry_page.read_site(project, options.site)
    offset = device_logs.read_offset(options.offset, options.within)
    with project.writing() as batch:
        reports = [
            _FileLoader(project, batch, path, kind, site, options).run(offset, progress)
            for path, kind in zip(paths, formats, strict=True)
        ]
    return reports, batch.id


def _required_format(path: Path) -> files.LogFormat:
    if kind := format_of(path):
        return kind
    if not path.stat().st_size:
        raise FieldappError(f"{path.name} is empty, so nothing was loaded. Download it again.")
    known = ", ".join(each.title for each in files.FORMATS)
    raise FieldappError(
        f"{path.name} is not a device file that fieldapp can read, so nothing was loaded. It can "
        f"read: {known}. For a crew's spreadsheet, use Import."
    )


class _FileLoader:
    def __init__(
        self,
        project: ProjectFile,
        batch: Batch,
        path: Path,
        kind: files.LogFormat,
        site: str | None,
        options: LoadOptions,
    ) -> None:
        self._project, self._batch, self._path, self._kind, self._options = (
            project,
            batch,
            path,
            kind,
            options,
        )
        with open_input(path) as file:
            digest = hashlib.file_digest(file, "sha256").hexdigest()
        # The same on every laptop, so that one file loaded at two camps is one log.
        read_by = asdict(project.protocol.radios) if kind.device == "ats" else options.month_first
        log = ids.content_id("load", digest, site, options.antenna, read_by)
        self.report = LoadReport(path.name, kind.title, site, log)
        self._storer = ReadingWriter(project, log)
        self._alarms: Counter[str] = Counter()
        self._is_simulated = False

    def run(self, offset: int | None, progress: Progress) -> LoadReport:
        project, report, stored = self._project, self.report, self._project.store.detections
        before = project.records.get("device_logs", report.id)
        was_shown = before is not None and not before["is_withdrawn"]
        # Rows of a load that was undone or withdrawn are still there, but count as new.
        hidden = (
            0
            if was_shown or not project.log.of_record(report.id)
            else sum(stored.size(t, report.id) for t in RAW_TABLES)
        )
        size = sum(map(stored.size, RAW_TABLES))
        self._read(progress)
        if report.damaged and not self._storer.tables and self._kind.device != "gps":
            line, cause = next(iter(report.damaged_lines.items()))
            raise FieldappError(
                f"{report.source} looks like a {report.format}, but none of its records can be "
                f"read (line {line}: {cause}). Load the original file from the device's software."
            )
        self._record(before, offset)
        report.added = sum(map(stored.size, RAW_TABLES)) - size + hidden
        if not was_shown and project.records.count("device_logs", {"site": report.site}) > 1:
            report.added -= sum(
                stored.held_elsewhere(table, report.id) for table in self._storer.tables
            )
        self._finish_report(
            is_corrected=offset is not None or bool(before and before["clock_offset_s"] is not None)
        )
        return report

    def _read(self, progress: Progress) -> None:
        setup = DeviceSetup(self._kind.device, month_first=self._options.month_first)
        line, size, parser = 1, self._path.stat().st_size // _CHUNK + 1, None
        with _opened(self._path) as text:
            for done, chunk in enumerate(_chunks(text)):
                progress(done, size)
                parser = parser or self._kind.parser(
                    files.with_date_order(setup, chunk), self._project.protocol.radios
                )
                self._take(list(parser.parse_text(chunk, line)))
                line += chunk.count("\n")
        self._take([(line, event) for event in parser.finish()] if parser else [])

    def _take(self, events: list[tuple[int, DeviceEvent]]) -> None:
        report = self.report
        self._storer.store(event for _, event in events)
        for line, event in events:
            match event:
                case DamagedLine():
                    report.damaged += 1
                    if report.damaged <= _MOST_DAMAGED_KEPT:
                        report.damaged_lines[line] = event.cause
                case Alarm():
                    self._alarms[event.text] += event.count
                case Note() if not event.text.startswith("The reader is"):
                    messages = report.warnings if event.is_warning else report.notes
                    if len(messages) < _MOST_DAMAGED_KEPT:
                        messages.append(f"Line {line}: {event.text}")
                case Simulated():
                    self._is_simulated = True

    def _record(self, before: Row | None, offset: int | None) -> None:
        log, within = self.report.id, self._options.within
        whole = {} if offset is None or within else {"clock_offset_s": offset}
        if before is None:
            values: Row = {
                "source": self._path.name,
                "format": self._kind.title,
                "device": self._kind.device,
            }
            values |= {"site": self.report.site, "antenna": self._options.antenna, "began": now()}
            self._batch.add(
                "device_logs",
                values | whole | {"is_simulated": 1 if self._is_simulated else None},
                log,
                "load",
            )
        elif changed := {
            n: v for n, v in (whole | {"is_withdrawn": None}).items() if before[n] != v
        }:
            self._batch.edit(log, changed, "load")
        if within:
            device_logs.correct_span(self._batch, log, within, offset)

    def _finish_report(self, is_corrected: bool) -> None:
        report, storer = self.report, self._storer
        report.detections_read, report.noise = storer.days.total(), storer.noise
        report.already_present = report.detections_read - report.added
        report.first, report.last, report.alarms = (
            storer.first,
            storer.last,
            dict(self._alarms.most_common()),
        )
        markers = device_logs.test_tags(self._project)
        codes = storer.codes
        report.test_tags = sum(n for code, n in codes.items() if pit.is_test(code, markers))
        if doubted := storer.mark_suspect_clocks(today()):
            report.doubtful_clocks = sum(storer.days[day] for day in doubted)
            if not is_corrected:
                days = " to ".join(dict.fromkeys((min(doubted), max(doubted))))
                report.warnings.append(
                    f"The clock looks wrong for {days}. Those detections stay out of summaries "
                    "until it is corrected."
                )
        if unknown := [
            code for code in codes if pit.standard(code) and pit.has_unknown_maker(code)
        ]:
            report.warnings.append(
                f"{counted(len(unknown), 'code')} from no known manufacturer, such as {unknown[0]}."
            )
        if self._is_simulated:
            report.warnings.append("This file came from a simulator, and is marked as made up.")
        if report.site is None:
            report.notes.append(
                "No site was entered. Enter one, so this reader can be told apart from others."
            )
