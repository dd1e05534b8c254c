"""Release records of the coastwide tag database, RMIS (Pacific Salmon Commission format 4.1)."""

from fieldapp.exchange.columns import Table

NOTE = (
    "This is an RMIS release file. Released is its tagged fish plus those with an adipose clip "
    "(marks 5000 to 5999) but no tag."
)
_TAGGED = ("cwt_1st_mark_count", "cwt_2nd_mark_count")
_UNTAGGED = ("non_cwt_1st_mark", "non_cwt_2nd_mark")


def is_release_file(table: Table) -> bool:
    return any(column.name.lower() == "tag_code_or_release_id" for column in table.columns)


def clipped_released(table: Table, index: int) -> str:
    """The sum for one row, or nothing where a part of it cannot be read."""
    cells = {column.name.lower(): column.cells[index] for column in table.columns}
    names = [*_TAGGED, *(f"{m}_count" for m in _UNTAGGED if cells.get(m, "").startswith("5"))]
    counts = [
        cells[name].replace(",", "") for name in names if cells.get(name, "NA") not in ("", "NA")
    ]
    if not counts or not all(count.isascii() and count.isdigit() for count in counts):
        return ""
    return str(sum(map(int, counts)))
