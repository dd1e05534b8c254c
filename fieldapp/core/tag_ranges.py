"""Adding a whole string of tags, or a box of radios, to the inventory."""

import re

from fieldapp.core import editing
from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import FieldappError, quoted
from fieldapp.forms.form import Form
from fieldapp.forms.values.base import next_number, number_in
from fieldapp.progress import Progress, no_progress

MAX_TAGS = 50_000


def _numbers(first: str, last: str) -> list[str]:
    start, end = number_in(first), number_in(last)
    if not start or not end or start[0] != end[0] or start[1] > end[1]:
        raise FieldappError(
            f"{quoted(first)} to {quoted(last)} is not a range of numbers. Enter the first and "
            "last, like 20001-20500."
        )
    if end[1] - start[1] >= MAX_TAGS:
        raise FieldappError(f"{first} to {last} is over {MAX_TAGS:,} tags. Check both numbers.")
    return [next_number(first, step) or "" for step in range(end[1] - start[1] + 1)]


def parse_range(text: str) -> list[dict[str, str]]:
    """`20001-20500` is tags, and `150.122 1-50` is pulse codes on one frequency."""
    match = re.fullmatch(r"(?:(\d+[.,]\d+)[\s:]+)?(\w+)\s*(?:-|–|\sto\s)\s*(\w+)", text.strip())
    if not match:
        raise FieldappError(
            f"{quoted(text)} is not a range. Enter tags like 20001-20500, or radios like 150.122 "
            "1-50."
        )
    numbers = _numbers(match[2], match[3])
    if match[1]:
        return [{"radio_mhz": match[1], "radio_code": number} for number in numbers]
    return [{"tag": number} for number in numbers]


def add(
    project: ProjectFile,
    form: Form,
    rows: list[dict[str, str]],
    scanned_by: str,
    progress: Progress = no_progress,
) -> tuple[str, int]:
    """Returns the batch and how many were added. Those that are listed already are left out."""
    with project.writing() as batch:
        for done, texts in enumerate(rows):
            progress(done, len(rows))
            values = editing.parse_values(project, form, texts)
            if None in values.values() or not project.records.find(form.name, values, limit=1):
                editing.save(project, batch, form, texts | {"scanned_by": scanned_by})
    return batch.id, batch.written
