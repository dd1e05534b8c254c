"""Receiving bundles, other laptops' project files and satellite messages."""

import codecs
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import chain, islice
from pathlib import Path

from fieldapp.core import backups, review
from fieldapp.core.project_file import ProjectFile
from fieldapp.db import external_file, migrations
from fieldapp.db.incoming import InvalidData
from fieldapp.db.log import Batch, now
from fieldapp.db.merge import MergeResult
from fieldapp.errors import Cancelled, FieldappError, StorageError, counted, quoted
from fieldapp.files import is_database, read_input
from fieldapp.formats import bundle, satellite_message
from fieldapp.forms.transfer import RowPage, TransferHeader
from fieldapp.forms.values.dates import LAST_YEAR
from fieldapp.progress import Progress, no_progress
from fieldapp.sync import (
    camps,
    changed_records,
    changed_settings,
    duplicates,
    removed_forms,
    satellite,
    send,
)
from fieldapp.sync.receive_report import ReceivedFile, ReceiveReport, separate_messages

MAX_TEXT_BYTES = 5_000_000
_ORIGINS = "origins"  # in the file's local values


def _text_of(path: Path) -> str | None:
    """The text of a file that holds a satellite message."""
    if len(raw := read_input(path, MAX_TEXT_BYTES + 1)) > MAX_TEXT_BYTES:
        return None
    is_wide = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = raw.decode("utf-16" if is_wide else "utf-8-sig", "replace").replace("\ufffd", " ")
    return text if satellite_message.is_message(text) else None


def can_receive(path: Path) -> bool:
    is_named_so = path.suffix.lower() in (bundle.SUFFIX, ".fieldapp")
    try:
        return (
            is_named_so or bundle.is_bundle(path) or is_database(path) or _text_of(path) is not None
        )
    except FieldappError:
        return False


def _files(
    project: ProjectFile, paths: Sequence[Path], receipt: ReceiveReport
) -> Iterator[tuple[Path, bool]]:
    """Each file, and whether it was only found in a folder."""
    for path in paths:
        if not path.is_dir():
            yield path, False
            continue
        found = sorted(
            each for each in path.rglob("*") if each.is_file() and not each.name.startswith(".")
        )
        ours = [each for each in found if can_receive(each)]
        receipt.passed_over += [each.name for each in found if each not in ours]
        if not ours:
            raise FieldappError(
                f"{path} has no data files, project files or messages. Check the folder."
            )
        yield from ((each, True) for each in ours if not each.samefile(project.path))


def receive(
    project: ProjectFile,
    paths: Sequence[Path],
    text: str = "",
    *,
    dry_run: bool = False,
    skip_rejected: bool = False,
    progress: Progress = no_progress,
) -> ReceiveReport:
    """One transaction. A bad file that was named stops it all; one in a folder is only listed."""
    receipt = ReceiveReport()
    files = list(_files(project, paths, receipt))
    receipt.warnings += (
        [] if dry_run else backups.back_up_if_needed(project, "before receiving").warnings
    )
    days: dict[str, set[str]] = {}  # by form, those for which records have come
    deleted: set[str] = set()
    with project.writing(keep=not dry_run) as batch:
        for done, (path, is_found) in enumerate(files):
            arrival = ReceivedFile(path.name)
            try:
                with project.store.savepoint():
                    merged = _take_file(
                        project, batch, path, arrival, partial(progress, done, len(files))
                    )
            except FieldappError as error:
                if isinstance(error, StorageError | Cancelled) or not (is_found or skip_rejected):
                    raise
                arrival, merged = ReceivedFile(path.name, refusal=str(error)), MergeResult()
            receipt.files.append(arrival)
            deleted |= {record for record, (_, how) in merged.records.items() if how == "deleted"}
            for table, day, _ in merged.days:
                if table in project.forms and day:
                    days.setdefault(table, set()).add(day)
        if text:
            receipt.files.append(
                _take_message(project, batch, text, ReceivedFile("The pasted message"))
            )
        receipt.conflicts = len(project.log.conflicts())
        receipt.warnings += _warnings(project)
        own = project.own()
        doubled = duplicates.doubled_sheets(
            own, {name: {"date": tuple(dates)} for name, dates in days.items()}
        )
        receipt.likely_duplicates = len(duplicates.pairs_in(doubled))
        receipt.warnings += [f"{sheet.describe()}." for sheet in doubled]
        receipt.warnings += [
            finding.problem.message
            for finding in (review.lost_findings(own) if deleted else ())
            if deleted & {finding.record, *finding.problem.others}
        ]
        receipt.warnings += separate_messages(receipt)
    return receipt


def _warnings(project: ProjectFile) -> list[str]:
    warnings = [f"{who}: {gap}" for who, gap in camps.gaps(project).items()]
    if waiting := project.store.waiting_changes():
        warnings.append(
            f"{counted(waiting, 'change')} must wait for earlier ones that have not arrived."
        )
    warnings += [
        f"The merged settings have a mistake, which is ignored until it is fixed. {m}"
        for m in project.protocol_errors
    ]
    warnings += review.waiting_for_forms(project).values()
    own = project.own()
    if differing := [
        row
        for row in satellite.compare_with_records(project)
        if row["status"] not in (satellite.AWAITED, satellite.AGREES)
        and row["date"] >= str(project.protocol.year)
        and own.covers(row)
    ]:
        warnings.append(
            f"The records differ from {counted(len(differing), 'total')} sent by satellite. "
            "See Send/receive, Satellite totals."
        )
    return warnings


def _take_message(
    project: ProjectFile, batch: Batch, text: str, arrival: ReceivedFile
) -> ReceivedFile:
    taken = satellite.receive_text(project, batch, text)
    arrival.sender, arrival.changes = (
        f"satellite, for {', '.join(sorted(taken.days))}",
        taken.added + taken.changed,
    )
    arrival.details = taken.corrections
    arrival.added, arrival.changed = (
        {"daily_report": n} if n else {} for n in (taken.added, taken.changed)
    )
    return arrival


def _take_file(
    project: ProjectFile,
    batch: Batch,
    path: Path,
    arrival: ReceivedFile,
    between: Callable[[], None],
) -> MergeResult:
    is_bundle = bundle.is_bundle(path)
    if not is_bundle and not is_database(path):
        if (text := _text_of(path)) is None:
            raise FieldappError(
                f"{path.name} is not a fieldapp data file, project file or satellite message, or "
                "its beginning is damaged. Have it sent again."
            )
        try:
            _take_message(project, batch, text, arrival)
        except FieldappError as fault:
            raise FieldappError(f"{path.name}: {fault}") from None
        return MergeResult()
    if path.samefile(project.path):
        return MergeResult()
    was_demo, disputed = project.protocol.is_demo, project.log.count_conflicts()
    protocol, settings, starts = project.protocol, project.settings(), project.seasons.starts
    last_season = project.seasons.of(LAST_YEAR).settings
    length, first_season = project.log.length(), project.store.settings()
    with (bundle.open_transfer if is_bundle else external_file.open_transfer)(path) as transfer:
        _require_same_project(project, path, transfer.header)
        first_page = list(islice(transfer.pages, 1))
        arrival.is_separate = _is_new_origin(project, _origin(transfer.header, first_page))
        try:
            merged = project.store.merge(chain(first_page, transfer.pages), between)
        except InvalidData as cause:
            raise FieldappError(f"{path.name} is damaged: {cause}. Have it sent again.") from cause
    if transfer.header.format == 1:
        project.seasons.refile(batch, project.log.of_settings_since(length), first_season)
    arrival.details += removed_forms.bring_back(project, batch)
    arrival.details += _hold_season(project, protocol.year, starts)
    if project.protocol.is_demo != was_demo:
        raise FieldappError(
            f"{path.name} cannot be received, because it would mix made-up and real data."
        )
    rules = changed_settings.of_rules(project, protocol)
    changed_settings.hold_for_acknowledgment(project, rules)
    arrival.details += [*rules, *changed_settings.of_the_rest(settings, project.settings())]
    if (latest := max(project.seasons.starts, default=0)) > protocol.year:
        coming = changed_settings.of_the_rest(last_season, project.seasons.of(latest).settings)
        arrival.details += [f"For {latest}: {words}" for words in coming]
    arrival.details += changed_records.describe(project, merged)
    label = transfer.header
    camps.note_contact(project, label, now())
    arrival.sender = f"{label.site} ({label.laptop})" if label.site else label.laptop
    arrival.changes, arrival.readings = merged.changes, merged.readings
    arrival.conflicts = max(0, project.log.count_conflicts() - disputed)
    for (table, outcome), count in Counter(merged.records.values()).items():
        getattr(arrival, outcome)[table] = count
    return merged


def _hold_season(project: ProjectFile, year: int, starts: list[int]) -> list[str]:
    others = {project.protocol.year, *project.seasons.starts} - {year, *starts}
    if project.protocol.year != year:
        project.hold_season(year)
    later = max(others, default=year)
    return (
        [f"Another laptop is in the {later} season. This file stays in {year}"]
        if later > year
        else []
    )


def _origin(label: TransferHeader, first_page: list[RowPage]) -> str:
    """A whole file of format 1 does not name its first change, but begins with it."""
    with suppress(LookupError, TypeError):
        return label.origin or ("" if label.since else str(first_page[0][1][0][0]))
    return ""


def _is_new_origin(project: ProjectFile, origin: str) -> bool:
    """It is noted, because a partial bundle does not bring the first change itself."""
    met = project.store.local.get(_ORIGINS) or []
    if not origin or origin in met or project.log.has_setting_change(origin):
        return False
    project.store.local.set(_ORIGINS, [*met, origin])
    return True


def _require_same_project(project: ProjectFile, path: Path, label: TransferHeader) -> None:
    if label.format > migrations.format_version():
        raise FieldappError(
            f"{path.name} was written by a newer fieldapp (format {label.format}). Update fieldapp."
        )
    if label.is_demo != project.protocol.is_demo:
        theirs, ours = ("made-up", "real") if label.is_demo else ("real", "made-up")
        raise FieldappError(
            f"{path.name} has {theirs} data, and this file has {ours} data. A demo cannot be "
            "mixed with a real project."
        )
    if not label.shares_a_name(send.all_project_names(project)):
        raise FieldappError(
            f"{path.name} is from the project {quoted(next(iter(label.names), ''))}, but this "
            f"file is {quoted(project.protocol.name)}. Open the right project. If they really are "
            "the same project, give both the same name in Settings."
        )
