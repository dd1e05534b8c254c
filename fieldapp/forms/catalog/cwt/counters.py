"""A tagging machine's counter: the injections on a sheet, and how sheets follow one another."""

from collections.abc import Sequence

from fieldapp.forms.context import Context, same_camp, same_season
from fieldapp.forms.form import Row, position

TRAP, SEINE = "", "seine_"
COLUMNS = (TRAP, SEINE)


def column_injections(row: Row, column: str) -> int | None:
    end, begin = row[f"{column}counter_end"], row[f"{column}counter_begin"]
    if end is None or begin is None:
        return None
    return int(end - begin + (row[f"{column}counter_reset_at"] or 0))


def is_used(row: Row, column: str) -> bool:
    return row[f"{column}counter_end"] is not None or row[f"{column}counter_begin"] is not None


def was_reset(row: Row) -> bool:
    return any(row[f"{column}counter_reset_at"] for column in COLUMNS)


def injections(row: Row) -> int | None:
    """Line c. Blank while any column that has been started lacks one of its two numbers."""
    parts = [column_injections(row, column) for column in COLUMNS if is_used(row, column)]
    return None if not parts or None in parts else sum(part or 0 for part in parts)


def sum_of_columns(row: Row, name: str) -> int:
    return sum(row[column + name] or 0 for column in COLUMNS)


def readings(row: Row, name: str) -> list[int]:
    return [row[column + name] for column in COLUMNS if row[column + name] is not None]


def columns_in_order(row: Row) -> tuple[str, str]:
    """After a reset the numbers do not rise, so the first is the one that the other starts near."""

    def step(first: str, second: str) -> float:
        end, begin = row[f"{first}counter_end"], row[f"{second}counter_begin"]
        return float("inf") if end is None or begin is None else abs(begin - end)

    return (TRAP, SEINE) if step(TRAP, SEINE) <= step(SEINE, TRAP) else (SEINE, TRAP)


def _in_order(row: Row, name: str) -> list[int]:
    if not was_reset(row):
        return sorted(readings(row, name))
    return [row[each + name] for each in columns_in_order(row) if row[each + name] is not None]


def first_reading(row: Row) -> int | None:
    return next(iter(_in_order(row, "counter_begin")), None)


def last_reading(row: Row) -> int | None:
    return next(reversed(_in_order(row, "counter_end")), None)


def follows(sheet: Row, other: Row) -> bool:
    return last_reading(other) in readings(sheet, "counter_begin")


def same_machine(row: Row) -> Row:
    """Two camps may each have a machine 1. Unnamed machines are told apart by their site."""
    return same_season(row, "machine") | (
        same_camp(row) if row["machine"] else {"site": row["site"]}
    )


def camps_season(row: Row, context: Context) -> list[Row]:
    """The sheets of this one's camp and season, in order, with this one as it stands."""
    where = same_season(row) | (same_camp(row) or {"site": None})
    found = context.once(("camp", repr(where)), lambda: context.records.find("cwt_log", where))
    return sorted([*context.besides(row, found), row], key=position)


def last_of(newest_first: Sequence[Row]) -> Row | None:
    """The sheet that no other continues, since a day's sheets may be typed in any order."""
    ends = (s for s in newest_first if not any(follows(o, s) for o in newest_first if o is not s))
    return next(ends, None)


def previous_sheet(row: Row, others: Sequence[Row]) -> Row | None:
    """Among the same machine's other sheets, the one that this should continue."""
    done = [s for s in others if s["date"] <= row["date"] and last_reading(s) is not None]
    for sheet in done:
        if sheet["date"] == row["date"] and last_reading(sheet) == first_reading(row):
            return sheet
    before = [
        s
        for s in done
        if s["date"] < row["date"] or (position(s) < position(row) and not follows(s, row))
    ]
    if not before:
        return None
    return last_of([s for s in reversed(before) if s["date"] == before[-1]["date"]]) or before[-1]


def gap(row: Row, previous: Row | None) -> int:
    """Injections between two sheets. Negative where they overlap."""
    begin, end = first_reading(row), last_reading(previous) if previous else None
    return 0 if begin is None or end is None else begin - end
