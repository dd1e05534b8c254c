"""Reading release records of the coastwide tag database, RMIS (formats 4.1 and 4.2)."""

from fieldapp.formats.import_table import ImportTable
from fieldapp.forms.values.base import ParseOptions, Unreadable, normalize_name
from fieldapp.forms.values.numbers import Count

NOTE = (
    "This is an RMIS release file. Released is its tagged fish plus those with an adipose clip "
    "(marks 5000 to 5999) but no tag."
)
_TAGGED = ("cwt_1st_mark_count", "cwt_2nd_mark_count")
_UNTAGGED = ("non_cwt_1st_mark", "non_cwt_2nd_mark")


def is_release_file(table: ImportTable) -> bool:
    return any(
        normalize_name(column.name) == normalize_name("tag_code_or_release_id")
        for column in table.columns
    )


def clipped_released(table: ImportTable, index: int, reading: ParseOptions) -> str:
    """The sum for one row, or nothing where a part of it cannot be read."""
    cells = {normalize_name(column.name): column.cells[index] for column in table.columns}
    clipped = [
        f"{mark}_count" for mark in _UNTAGGED if cells.get(normalize_name(mark), "").startswith("5")
    ]
    try:
        read = [
            Count().read(cells.get(normalize_name(name), ""), reading)
            for name in (*_TAGGED, *clipped)
        ]
    except Unreadable:
        return ""
    counts = [count for count in read if count is not None]
    return str(sum(counts)) if counts else ""
