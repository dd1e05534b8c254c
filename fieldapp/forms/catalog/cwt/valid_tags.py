"""The arithmetic of the CWT daily log. Letters are the lines of the Commercial Fisheries sheet."""

from collections.abc import Iterable
from fractions import Fraction

from fieldapp.forms.context import Context, sort_key
from fieldapp.forms.form import Row
from fieldapp.forms.values.numbers import round_half_up

TRAP, SEINE = "", "seine_"
COLUMNS = (TRAP, SEINE)


def sum_if_both(row: Row, first: str, second: str) -> int | None:
    """A sum that stays blank until both parts are in."""
    return None if row[first] is None or row[second] is None else int(row[first] + row[second])


def column_injections(row: Row, column: str) -> int | None:
    end, begin = row[f"{column}counter_end"], row[f"{column}counter_begin"]
    return None if end is None or begin is None else int(end - begin)


def is_used(row: Row, column: str) -> bool:
    return row[f"{column}counter_end"] is not None or row[f"{column}counter_begin"] is not None


def injections(row: Row) -> int | None:
    """Line c. Blank while any column that has been started lacks one of its two numbers."""
    parts = [column_injections(row, column) for column in COLUMNS if is_used(row, column)]
    return None if not parts or None in parts else sum(part or 0 for part in parts)


def sum_of_columns(row: Row, name: str) -> int:
    return sum(row[column + name] or 0 for column in COLUMNS)


def deductions(row: Row) -> int:
    """Line d: retags and deaths while tagging."""
    return sum_of_columns(row, "retags") + sum_of_columns(row, "tagging_morts")


def tagged(row: Row) -> int | None:
    """Line e: injections minus deductions."""
    return None if row["injections"] is None else int(row["injections"] - deductions(row))


def live(row: Row) -> int | None:
    """Line g: tagged minus overnight deaths."""
    return None if row["tagged"] is None else int(row["tagged"] - (row["overnight_morts"] or 0))


def deciding_test(row: Row) -> tuple[int, int] | None:
    """Fish with a CWT and fish tested, from the retest if there is one."""
    for test in ("retest", "tested"):
        if total := sum_if_both(row, f"{test}_with_cwt", f"{test}_without_cwt"):
            return row[f"{test}_with_cwt"], total
    return None


def retention(row: Row) -> float | None:
    """Line n: the proportion of tested fish that kept their CWT."""
    test = deciding_test(row)
    return test[0] / test[1] if test else None


def mean_retention(batches: Iterable[Row]) -> float | None:
    """Line n of the tested batches, weighted by their live fish (line g).

    Every total gets its retention from here. Valid / released would be wrong: line o is rounded to
    whole fish, so a batch of 60 that tested 98% would show 98.33%.
    """
    tested = [row for row in batches if row["retention"] is not None and row["live"]]
    released = sum(row["live"] for row in tested)
    # Exact, so that one batch's mean is its own line n to the last digit.
    retained = sum(Fraction(row["retention"]) * row["live"] for row in tested)
    return float(retained / released) if released else None


def valid_tagged(row: Row) -> int | None:
    """Line o. Exact fractions, because a float can put a true half on either side."""
    test = deciding_test(row)
    if test is None or row["live"] is None:
        return None
    return round_half_up(Fraction(*test) * row["live"])


def cumulative_valid(row: Row, context: Context) -> int | None:
    if not row["tag_code"] or not row["date"]:
        return None
    where = {"tag_code": row["tag_code"]}
    sheets = context.once(("code", row["tag_code"]), lambda: context.records.find("cwt_log", where))
    earlier = [s for s in sheets if sort_key(s) < sort_key(row) and s["id"] != row.get("id")]
    valid = [s["valid_tagged"] for s in (*earlier, row) if s["valid_tagged"] is not None]
    return sum(valid) if valid else None


def counter_readings(row: Row, end: str) -> list[int]:
    return [row[column + end] for column in COLUMNS if row[column + end] is not None]
