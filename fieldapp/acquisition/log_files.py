"""Loading a reader's or receiver's log file."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from fieldapp.acquisition import device_logs
from fieldapp.acquisition.log_text import CHUNK, LogText
from fieldapp.acquisition.log_versions import LogVersions, Version
from fieldapp.acquisition.writer import ReadingWriter
from fieldapp.clock import today
from fieldapp.core import entry_page
from fieldapp.core.project_file import ProjectFile
from fieldapp.db.detection_schema import RAW_TABLES
from fieldapp.db.log import Batch, now
from fieldapp.devices import files
from fieldapp.devices.date_order import ORDERS, DateSurvey, OrderChoice
from fieldapp.devices.drivers.gps import NO_FIX
from fieldapp.devices.events import (
    Alarm,
    DamagedLine,
    DeviceEvent,
    Note,
    OtherLine,
    Simulated,
    SkippedLine,
)
from fieldapp.devices.parser import Parser
from fieldapp.devices.setup import DeviceSetup
from fieldapp.devices.times import EITHER_ORDER, DateReader
from fieldapp.errors import FieldappError, counted, quoted
from fieldapp.files import is_database
from fieldapp.forms.form import Row
from fieldapp.forms.values import pit
from fieldapp.progress import Progress, no_progress

_MOST_DAMAGED_KEPT, _MOST_RANGES_SHOWN = 10_000, 8


@dataclass(frozen=True)
class LoadOptions:
    site: str | None = None  # None is this laptop's
    antenna: str | None = None
    offset: str | None = None
    within: Row | None = None
    dates: str | None = None  # mdy or dmy, for a file that does not prove its order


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
    other: int = 0
    other_lines: list[int] = field(default_factory=list)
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


def other_lines_in_words(report: dict[str, Any]) -> list[str]:
    ranges: list[list[int]] = []
    for line in report["other_lines"]:
        if ranges and ranges[-1][1] == line - 1:
            ranges[-1][1] = line
        else:
            ranges.append([line, line])
    shown = [str(a) if a == b else f"{a}-{b}" for a, b in ranges[:_MOST_RANGES_SHOWN]]
    more = " and more" if len(ranges) > _MOST_RANGES_SHOWN else ""
    where = f"{'line' if report['other'] == 1 else 'lines'} {', '.join(shown)}{more}"
    return [f"Skipped as headings or other text: {where}."] if shown else []


def is_device_file(path: Path) -> bool:
    try:
        return not is_database(path) and files.recognize(LogText(path).opening()) is not None
    except FieldappError:
        return False


def load_files(
    project: ProjectFile,
    paths: Sequence[Path],
    options: LoadOptions,
    progress: Progress = no_progress,
) -> tuple[list[LoadReport], str]:
    """All of the files in one transaction, or none of them. Returns the batch too."""
    if options.dates not in (None, *ORDERS):
        raise FieldappError(
            f"{quoted(str(options.dates))} is not a date order. Use mdy for month first, or dmy "
            "for day first."
        )
    found = [_recognized(path) for path in paths]
    site = entry_page.read_site(project, options.site)
    offset = device_logs.read_offset(options.offset, options.within)
    with project.writing() as batch:
        reports = [
            _FileLoader(project, batch, text, kind, site, options, progress).run(offset)
            for text, kind in found
        ]
    return reports, batch.id


def _recognized(path: Path) -> tuple[LogText, files.LogFormat]:
    if not is_database(path) and (kind := files.recognize((text := LogText(path)).opening())):
        return text, kind
    if not path.stat().st_size:
        raise FieldappError(f"{path.name} is empty, so nothing was loaded. Download it again.")
    known = ", ".join(dict.fromkeys(each.title for each in files.FORMATS))
    raise FieldappError(
        f"{path.name} is not a device file that fieldapp can read, so nothing was loaded. It can "
        f"read: {known}. For a crew's spreadsheet, use Import."
    )


class _FileLoader:
    def __init__(
        self,
        project: ProjectFile,
        batch: Batch,
        text: LogText,
        kind: files.LogFormat,
        site: str | None,
        options: LoadOptions,
        progress: Progress,
    ) -> None:
        self._project, self._batch, self._text, self._kind = project, batch, text, kind
        self._options, self._progress = options, progress
        self._chunks = text.path.stat().st_size // CHUNK + 1
        versions = LogVersions(project, text, kind, (site, options.antenna))
        choice, was_misread = self._survey(versions.last_order)
        version = Version(choice.order, choice.is_swapped or was_misread)
        self._dates = DateReader(choice.order, choice.is_swapped)
        self._replaced = versions.replaced_by(version)
        log = versions.log_for(version)
        self.report = LoadReport(
            text.path.name, kind.title, site, log, notes=choice.notes, warnings=choice.warnings
        )
        self._storer = ReadingWriter(project, log)
        self._alarms: Counter[str] = Counter()
        self._is_simulated = self._has_no_fix = False
        self._first_uncounted: int | None = None  # the line of a tag that was rightly skipped

    def _parser(self) -> Parser:
        return self._kind.parser(DeviceSetup(self._kind.device), self._project.protocol.radios)

    def _survey(self, last_order: str | None) -> tuple[OrderChoice, bool]:
        """A first pass, since the date that proves the order may be on the last line."""
        kind, text, survey, parser = self._kind, self._text, DateSurvey(), self._parser()
        either = re.compile(rf"(?<![0-9]){EITHER_ORDER}")
        if not kind.is_mostly_year_first or any(map(either.search, text.chunks())):
            for chunk in text.chunks():
                self._progress(0, self._chunks)
                parser.survey(chunk, survey)
        choice = survey.choose(
            kind.usual_order,
            kind.has_fixed_order,
            self._options.dates,
            last_order,
            text.is_workbook,
        )
        return choice, parser.was_misread

    def run(self, offset: int | None) -> LoadReport:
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
        self._read()
        if not self._storer.tables:
            self._explain_no_readings()
        self._withdraw_replaced()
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

    def _read(self) -> None:
        line, parser = 1, self._parser()
        parser.dates = self._dates
        for done, chunk in enumerate(self._text.chunks()):
            self._progress(done, self._chunks)
            self._take(list(parser.parse_text(chunk, line)))
            line += chunk.count("\n")
        self._take([(line - 1, event) for event in parser.finish()])
        self.report.warnings += parser.losses(self._text.is_workbook)

    def _explain_no_readings(self) -> None:
        """A quiet day's log is sound, but one whose every record was passed over is not."""
        report = self.report
        start = f"{report.source} looks like this format: {report.format}. But"
        if report.damaged and not self._has_no_fix:
            line, cause = next(iter(report.damaged_lines.items()))
            raise FieldappError(
                f"{start} none of its records can be read (line {line}: {cause}), so nothing was "
                "loaded. Load the original file from the device's software."
            )
        if self._first_uncounted and self._kind.device == "oregon-rfid":
            raise FieldappError(
                f"{start} it has only single reads (as on line {self._first_uncounted}) and no "
                "summary of them, so nothing was loaded. Upload the reader's summary records."
            )
        report.notes.append("This file holds no readings.")

    def _withdraw_replaced(self) -> None:
        for log in self._replaced:
            self._batch.edit(log["id"], {"is_withdrawn": 1}, "load")
            site = f" at {log['site']}" if log["site"] else ""
            self.report.warnings.append(
                f"This replaces the earlier load of {log['source']}{site}, which read its dates "
                "or codes differently. That log is withdrawn, with any correction to its clock."
            )

    def _take(self, events: list[tuple[int, DeviceEvent]]) -> None:
        report = self.report
        self._storer.store(event for _, event in events)
        for line, event in events:
            match event:
                case DamagedLine() if line not in report.damaged_lines:
                    report.damaged += 1
                    if report.damaged <= _MOST_DAMAGED_KEPT:
                        report.damaged_lines[line] = event.cause
                case OtherLine():
                    report.other += 1
                    if report.other <= _MOST_DAMAGED_KEPT:
                        report.other_lines.append(line)
                case SkippedLine():
                    self._has_no_fix |= event is NO_FIX
                    if event.has_tag:
                        self._first_uncounted = self._first_uncounted or line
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
                "source": self.report.source,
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
