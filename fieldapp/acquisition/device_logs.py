"""Device logs, one per loaded file or connection: listing and correcting them."""

from collections.abc import Iterable, Mapping
from typing import Any

from fieldapp.core.project_file import ProjectFile
from fieldapp.db.log import Batch
from fieldapp.devices import clocks
from fieldapp.devices.parser import tag_code
from fieldapp.errors import FieldappError, quoted
from fieldapp.forms import ids
from fieldapp.forms.catalog.shared import PIT
from fieldapp.forms.form import Row
from fieldapp.forms.values.base import Unreadable
from fieldapp.progress import Progress, check_cancelled


def log_row(project: ProjectFile, log: str) -> Row:
    if row := project.records.get("device_logs", log):
        return row
    raise FieldappError(
        f"{project.path.name} has no device log {quoted(log)}. "
        "`fieldapp show FILE device_logs` lists each one's id."
    )


def list_logs(project: ProjectFile, progress: Progress) -> list[Row]:
    """Newest first, each with its counts and time range."""
    held = project.store.detections.by_log(lambda: check_cancelled(progress))
    spans = project.records.find("clock_corrections", {})
    logs = project.records.find("device_logs", {}, newest_first=True)
    return [
        log
        | held.get(log["id"], {"readings": 0})
        | {"corrected_spans": sum(s["log"] == log["id"] for s in spans)}
        for log in logs
    ]


def span(first: str | None, last: str | None) -> Row | None:
    """A time range by the device's clock. Either end can be left open."""
    if not first and not last:
        return None
    ends = {
        "first": clocks.parse_datetime(first) if first else "0000",
        "last": clocks.parse_datetime(last, end_of_day=True) if last else "9999",
    }
    if ends["first"] > ends["last"]:
        raise FieldappError(
            f"The time range from {first} to {last} runs backward. Swap the start and end."
        )
    return ends


def read_offset(offset: str | None, within: Row | None) -> int | None:
    if within and offset is None:
        raise FieldappError("A time range needs a clock offset. Enter how far off the clock was.")
    return None if offset is None else clocks.read_offset(offset)


def correct_span(batch: Batch, log: str, within: Row, seconds: int | None) -> None:
    correction = {"log": log, **within, "offset_s": seconds}
    batch.add("clock_corrections", correction, ids.content_id("span", log, within))


def change(
    project: ProjectFile,
    log: str,
    values: Mapping[str, Any],
    offset: str | None = None,
    within: Row | None = None,
    reason: str | None = None,
) -> str:
    """Set a log's site, antenna or withdrawn mark, or its clock's offset. Returns the batch."""
    seconds = read_offset(offset, within)
    with project.writing(reason) as batch:
        stored = log_row(project, log)
        fields = dict(values) | ({"clock_offset_s": seconds} if offset and not within else {})
        if changed := {name: v for name, v in fields.items() if stored[name] != v}:
            batch.edit(log, changed)
        if within:
            correct_span(batch, log, within, seconds)
    return batch.id


def mark_test_tags(
    project: ProjectFile, codes: Iterable[str], is_test: bool, note: str | None = None
) -> str:
    """List codes as test tags. Nothing in a marker tag's code identifies it as one."""
    with project.writing() as batch:
        for written in codes:
            try:
                code = PIT.kind.read(written, project.parse_options()) or tag_code(written)[0]
            except Unreadable as cause:
                raise FieldappError(f"Test tag: {cause}") from None
            record = ids.content_id("test tag", code)
            is_listed = project.records.get("test_tags", record) is not None
            if is_test and not is_listed:
                batch.add("test_tags", {"pit": code, "note": note}, record)
            elif is_listed and not is_test:
                batch.delete(record)
    return batch.id


def test_tags(project: ProjectFile) -> set[str]:
    return set(project.records.distinct("test_tags", "pit", {}))
