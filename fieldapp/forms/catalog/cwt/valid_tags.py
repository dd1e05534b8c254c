"""The arithmetic of the CWT daily log. Letters are the lines of the Commercial Fisheries sheet."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from fieldapp.forms.catalog.cwt.counters import sum_of_columns
from fieldapp.forms.catalog.cwt.pens import Pen, pens_of, split
from fieldapp.forms.context import Context
from fieldapp.forms.form import Row, position
from fieldapp.forms.values.dates import add_days
from fieldapp.forms.values.numbers import round_half_up


def sum_if_both(row: Row, first: str, second: str) -> int | None:
    """A sum that stays blank until both parts are in."""
    return None if row[first] is None or row[second] is None else int(row[first] + row[second])


def deductions(row: Row) -> int:
    """Line d: retags and deaths while tagging."""
    return sum_of_columns(row, "retags") + sum_of_columns(row, "tagging_morts")


def tagged(row: Row) -> int | None:
    """Line e: injections minus deductions."""
    return None if row["injections"] is None else int(row["injections"] - deductions(row))


def _less(fish: Sequence[int], deaths: Sequence[int]) -> list[int]:
    return [number - dead for number, dead in zip(fish, deaths, strict=True)]


def _valid(pen: Pen, live: Sequence[int]) -> Sequence[int | None]:
    """Line o of each sheet."""
    if pen.test is None or pen.valid is None or (pen.live < 0 and pen.sheets[0]["pen"]):
        return [None] * len(live)
    if pen.is_all_tested or pen.count("retagged"):
        # These fish were counted, so rounding each sheet must not change their total.
        return split(pen.valid, live)
    return [round_half_up(Fraction(*pen.test) * fish) for fish in live]


def results(sheets: Sequence[Row]) -> list[Row]:
    """Lines f to o, for each of the sheets of one pen."""
    pen, held = Pen(sheets), [sheet["tagged"] or 0 for sheet in sheets]
    overnight = split(pen.count("overnight_morts"), held)
    # By the survivors, so that two roundings cannot take more from a sheet than it has.
    later = split(pen.count("later_morts"), _less(held, overnight))
    live = _less(_less(held, overnight), later)
    valid, retagged = _valid(pen, live), split(pen.count("retagged"), live)

    def if_entered(name: str, share: int) -> int | None:
        return None if pen.value(name) is None else share

    return [
        {
            "overnight_share": if_entered("overnight_morts", overnight[index]),
            "later_share": if_entered("later_morts", later[index]),
            "retagged_share": if_entered("retagged", retagged[index]),
            "live": None if sheet["tagged"] is None else live[index],
            "test_size": pen.test and pen.test.size,
            "retention": pen.test and pen.test.kept / pen.test.size,
            "valid_tagged": None if sheet["tagged"] is None else valid[index],
            "released_on": pen.released_on,
        }
        for index, sheet in enumerate(sheets)
    ]


def pen_of(row: Row, context: Context) -> Pen:
    return Pen(context.form.sharing_with(row, context.records))


def released_on(row: Row) -> str:
    return str(row["released_on"])


def tested_on(row: Row) -> str:
    """The morning after tagging, unless the fish were let go before it."""
    return min(add_days(row["date"], 1), released_on(row))


def fish_tested(sheets: Iterable[Row]) -> int:
    """In the tests that line n rests on. A pen's test counts once."""
    return sum(pen.sheets[0]["test_size"] or 0 for pen in pens_of(sheets))


def recaptures(sheets: Iterable[Row]) -> int | None:
    """Lines h and i, whichever are filled in."""
    lines = (s[name] for s in sheets for name in ("recaps_with_cwt", "recaps_without_cwt"))
    given = [number for number in lines if number is not None]
    return sum(given) if given else None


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


def cumulative_valid(row: Row, context: Context) -> int | None:
    if not row["tag_code"] or not row["date"]:
        return None
    where = {"tag_code": row["tag_code"]}
    sheets = context.once(("code", row["tag_code"]), lambda: context.records.find("cwt_log", where))
    # What is being typed changes the results of its pen's other sheets too.
    pen = context.form.with_shares(pen_of(row, context).sheets)
    fresh = {sheet.get("id"): sheet for sheet in pen}
    earlier = [
        fresh.get(s["id"], s)
        for s in sheets
        if position(s) < position(row) and s["id"] != row.get("id")
    ]
    valid = [s["valid_tagged"] for s in (*earlier, row) if s["valid_tagged"] is not None]
    return sum(valid) if valid else None
