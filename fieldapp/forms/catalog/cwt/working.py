"""A CWT sheet's arithmetic with the numbers put in, and the notes that explain it."""

from collections.abc import Callable

from fieldapp.errors import counted
from fieldapp.forms.catalog.cwt import counters, retags
from fieldapp.forms.catalog.cwt.pens import RECHECK, Pen
from fieldapp.forms.catalog.cwt.valid_tags import pen_of
from fieldapp.forms.context import Context
from fieldapp.forms.form import Row
from fieldapp.forms.values.dates import long_date
from fieldapp.forms.values.numbers import Proportion
from fieldapp.forms.values.salmon import TAG_CODE

PENDING = "test pending"
Words = Callable[[Row], str]


def surroundings(row: Row, context: Context) -> Row:
    return {"its_pen": pen_of(row, context), "retagging": retags.on_day(row, context)}


def is_shared(row: Row) -> bool:
    return len(row["its_pen"].sheets) > 1


def terms(result: str, sign: str, *names: str) -> Words:
    """Terms after the second are left out while they are blank."""

    def working(row: Row) -> str:
        given = [*names[:2], *(name for name in names[2:] if row[name] is not None)]
        numbers = (f"{row[name] or 0:,}" for name in given)
        return "" if row[result] is None else f" {sign} ".join(numbers)

    return working


def injections(row: Row) -> str:
    def of_column(column: str) -> str:
        reset = row[f"{column}counter_reset_at"]
        difference = f"{row[column + 'counter_end']:,} − {row[column + 'counter_begin']:,}"
        return f"{reset:,} + {difference}" if reset else difference

    used = (column for column in counters.COLUMNS if counters.is_used(row, column))
    return "" if row["injections"] is None else " + ".join(map(of_column, used))


def per_column(*names: str) -> Words:
    def working(row: Row) -> str:
        return ";  ".join(
            " − ".join(f"{row[column + name] or 0:,}" for name in names)
            for column in counters.COLUMNS
            if row[f"{column}subtotal"] is not None
        )

    return working


def held(row: Row) -> str:
    parts = [row[f"{column}column_tagged"] for column in counters.COLUMNS]
    return " + ".join(f"{part:,}" for part in parts) if None not in parts else ""


def share_of(name: str, share: str) -> Words:
    def working(row: Row) -> str:
        if not is_shared(row) or row[share] is None:
            return ""
        return f"{row[share]:,} of the pen's {row['its_pen'].count(name):,}"

    return working


def retention(row: Row) -> str:
    pen: Pen = row["its_pen"]
    if pen.test:
        return f"{pen.test.kept:,} / {pen.test.size:,}" + (
            " (retest)" if pen.test_of(RECHECK) else ""
        )
    return PENDING if row["live"] is not None else ""


def valid(row: Row) -> str:
    test = row["its_pen"].test
    if row["valid_tagged"] is None or test is None:
        return PENDING if row["live"] is not None else ""
    exact = test.kept * 10_000 % test.size == 0
    share = Proportion().show(row["retention"]) if exact else f"{test.kept:,}/{test.size:,}"
    if row["retagged_share"]:
        return f"{share} × {row['live']:,} + {row['retagged_share']:,}"
    product = f"{test.kept * row['live'] * 100 // test.size / 100:,.2f}".removesuffix(".00")
    return f"{share} × {row['live']:,} = {product}"


def valid_note(row: Row) -> str:
    """Why line o is not quite its working."""
    pen: Pen = row["its_pen"]
    if row["valid_tagged"] is None or pen.test is None or pen.share_with_cwt is None:
        return ""
    plain = pen.test.kept * row["live"] / pen.test.size + (row["retagged_share"] or 0)
    if abs(row["valid_tagged"] - plain) <= 0.5:
        return ""
    if pen.share_with_cwt > 1:
        return "It cannot be more than the live fish."
    if pen.count("retagged") and pen.test.size > pen.live:
        return "Less the retagged fish's part of the deaths since the retest."
    return f"Rounded so that the pen's sheets add up to its {pen.valid:,} fish with CWTs."


def pen_note(row: Row) -> str:
    pen: Pen = row["its_pen"]
    if not is_shared(row):
        return "No other sheet of this day and site has this pen." if row["pen"] else ""
    return (
        f"{len(pen.sheets)} sheets, {pen.tagged:,} fish. The test and deaths entered on any one of "
        "them count for all."
    )


def release(row: Row) -> str:
    is_elsewhere = row["release_date"] is None and row["released_on"]
    return long_date(row["released_on"]) if is_elsewhere else ""


def retags_note(row: Row) -> str:
    def about(each: retags.Retagging) -> str:
        fish = f"{counted(each.fish, 'fish')} retagged from {long_date(each.batch['date'])}"
        codes = {sheet["tag_code"] for sheet in each.pen.sheets} - {None}
        if each.place == "between sheets":
            return f"The {fish} were done before the beginning number, so are not included."
        words = f"This day's retags {'must ' if each.place == 'missing' else ''}include the {fish}."
        if row["tag_code"] and row["tag_code"] not in codes:
            words += f" They count under {', '.join(map(TAG_CODE.show, sorted(codes)))}."
        return words

    return " ".join(map(about, row["retagging"]))
