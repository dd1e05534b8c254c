"""The two layouts of a CWT record: ADF&G's Commercial Fisheries and Sport Fish sheets."""

from collections.abc import Callable
from functools import partial

from fieldapp.forms.catalog.cwt import valid_tags as cwt
from fieldapp.forms.form import Calculated, Row
from fieldapp.forms.sheet import CONDITIONS, YESTERDAY, SheetLayout, SheetLine, SheetSection
from fieldapp.forms.values.numbers import Count, Proportion

PENDING = "test pending"


def _sum(result: str, first: str, sign: str, second: str) -> Callable[[Row], str]:
    def working(row: Row) -> str:
        return "" if row[result] is None else f"{row[first]:,} {sign} {row[second] or 0:,}"

    return working


def _injections(row: Row) -> str:
    if row["injections"] is None:
        return ""
    return " + ".join(
        f"{row[column + 'counter_end']:,} − {row[column + 'counter_begin']:,}"
        for column in cwt.COLUMNS
        if cwt.is_used(row, column)
    )


def _retention(row: Row) -> str:
    if test := cwt.deciding_test(row):
        return f"{test[0]:,} / {test[1]:,}" + (" (retest)" if _has_retest(row) else "")
    return PENDING if row["live"] is not None else ""


def _valid(row: Row) -> str:
    test = cwt.deciding_test(row)
    if row["valid_tagged"] is None or test is None:
        return PENDING if row["live"] is not None else ""
    exact = test[0] * 10_000 % test[1] == 0
    share = Proportion().show(row["retention"]) if exact else f"{test[0]:,}/{test[1]:,}"
    product = f"{test[0] * row['live'] * 100 // test[1] / 100:,.2f}".removesuffix(".00")
    return f"{share} × {row['live']:,} = {product}"


def _has_retest(row: Row) -> bool:
    return row["retest_with_cwt"] is not None or row["retest_without_cwt"] is not None


def _has_seine(row: Row) -> bool:
    return any(value is not None for name, value in row.items() if name in _SEINE_FIELDS)


def _subtotal(column: str, row: Row) -> int | None:
    injections = cwt.column_injections(row, column)
    return None if injections is None else injections - (row[f"{column}retags"] or 0)


def _column_tagged(column: str, row: Row) -> int | None:
    subtotal = _subtotal(column, row)
    return None if subtotal is None else subtotal - (row[f"{column}tagging_morts"] or 0)


def _per_column(*names: str) -> Callable[[Row], str]:
    def working(row: Row) -> str:
        return ";  ".join(
            " − ".join(f"{row[column + name] or 0:,}" for name in names)
            for column in cwt.COLUMNS
            if row[f"{column}subtotal"] is not None
        )

    return working


def _held(row: Row) -> str:
    parts = [row[f"{column}column_tagged"] for column in cwt.COLUMNS]
    return " + ".join(f"{part:,}" for part in parts) if None not in parts else ""


def _pair(name: str) -> tuple[str, str]:
    return cwt.TRAP + name, cwt.SEINE + name


_SEINE_FIELDS = ("seine_counter_end", "seine_counter_begin", "seine_retags", "seine_tagging_morts")
_RETEST = (
    SheetLine(
        "", "Retest, with CWTs", ("retest_with_cwt",), only_if=_has_retest, or_after="low_retention"
    ),
    SheetLine(
        "",
        "Retest, without CWTs",
        ("retest_without_cwt",),
        only_if=_has_retest,
        or_after="low_retention",
    ),
)
_CUMULATIVE = SheetLine("", "Cumulative for this tag code", ("cumulative_valid",))

COMMERCIAL = SheetLayout(
    "CWT daily log",
    header=("site", "species", "stage", "machine", "head_mold", "tag_code", "wire_sample"),
    sections=(
        SheetSection(
            "Tagging",
            (
                SheetLine("a", "Machine ending number", ("counter_end",)),
                SheetLine("b", "Machine beginning number", ("counter_begin",)),
                SheetLine("", "Seine ending number", ("seine_counter_end",), only_if=_has_seine),
                SheetLine(
                    "", "Seine beginning number", ("seine_counter_begin",), only_if=_has_seine
                ),
                SheetLine("c", "Injections (a − b)", ("injections",), _injections),
                SheetLine("d", "Retags, misses, practice", ("retags",)),
                SheetLine("", "Deaths while tagging", ("tagging_morts",)),
                SheetLine("", "Seine retags", ("seine_retags",), only_if=_has_seine),
                SheetLine("", "Seine deaths", ("seine_tagging_morts",), only_if=_has_seine),
                SheetLine(
                    "e",
                    "Tagged this day (c − d)",
                    ("tagged",),
                    _sum("tagged", "injections", "−", "deductions"),
                ),
                SheetLine("f", "Overnight mortality", ("overnight_morts",)),
                SheetLine(
                    "g",
                    "Total tagged fish (e − f)",
                    ("live",),
                    _sum("live", "tagged", "−", "overnight_morts"),
                ),
            ),
        ),
        SheetSection(
            "Recaptures",
            (
                SheetLine("h", "With CWTs", ("recaps_with_cwt",)),
                SheetLine("i", "Without CWTs", ("recaps_without_cwt",)),
                SheetLine(
                    "j",
                    "Total recaptures (h + i)",
                    ("recaptures",),
                    _sum("recaptures", "recaps_with_cwt", "+", "recaps_without_cwt"),
                ),
            ),
            column=1,
        ),
        SheetSection(
            "24-hour retention",
            (
                SheetLine("k", "With CWTs", ("tested_with_cwt",)),
                SheetLine("l", "Without CWTs", ("tested_without_cwt",)),
                SheetLine(
                    "m",
                    "Total tested (k + l)",
                    ("tested",),
                    _sum("tested", "tested_with_cwt", "+", "tested_without_cwt"),
                ),
                *_RETEST,
                SheetLine("n", "Retention (k / m)", ("retention",), _retention),
                SheetLine("o", "Valid tagged (n × g)", ("valid_tagged",), _valid, is_result=True),
                _CUMULATIVE,
            ),
            column=1,
        ),
    ),
    subtotals=(Calculated("deductions", "d", Count(), formula=cwt.deductions),),
)

SPORT = SheetLayout(
    "Salmon CWT daily log",
    header=("site", "species", "stage", "machine", "head_mold"),
    sections=(
        SheetSection(
            "1  Yesterday's tagging",
            (
                SheetLine("1a", "Number held 24 hours", ("tagged",)),
                SheetLine(
                    "", "Tested, with and without CWTs", ("tested_with_cwt", "tested_without_cwt")
                ),
                SheetLine(
                    "",
                    "Retest, with and without",
                    ("retest_with_cwt", "retest_without_cwt"),
                    only_if=_has_retest,
                    or_after="low_retention",
                ),
                SheetLine("1b", "Tag retention", ("retention",), _retention),
                SheetLine("1c", "Overnight mortalities", ("overnight_morts",)),
                SheetLine(
                    "1d", "Released (1a − 1c) × 1b", ("valid_tagged",), _valid, is_result=True
                ),
                _CUMULATIVE,
            ),
            source=YESTERDAY,
        ),
        SheetSection(
            "Conditions",
            (
                SheetLine("", "Air minimum and maximum (°C)", ("air_min_c", "air_max_c")),
                SheetLine("", "Water temperature (°C)", ("water_temp_c",)),
                SheetLine("", "Water depth and unit", ("water_level", "water_level_unit")),
                SheetLine("", "Precipitation (mm)", ("precipitation_mm",)),
            ),
            source=CONDITIONS,
        ),
        SheetSection(
            "Today's tagging",
            (
                SheetLine("2", "Tag code; wire sample", ("tag_code", "wire_sample")),
                SheetLine("3a", "Recaptures with CWTs", ("recaps_with_cwt",)),
                SheetLine("3b", "Recaptures without CWTs", ("recaps_without_cwt",)),
            ),
            column=1,
        ),
        SheetSection(
            "4  New CWTs applied",
            (
                SheetLine("4a", "Ending number", _pair("counter_end")),
                SheetLine("4b", "Beginning number", _pair("counter_begin")),
                SheetLine("4c", "Retags", _pair("retags")),
                SheetLine(
                    "4d",
                    "Subtotal (a − b − c)",
                    _pair("subtotal"),
                    _per_column("column_injections", "retags"),
                ),
                SheetLine("5", "Post-tagging deaths", _pair("tagging_morts")),
                SheetLine(
                    "6",
                    "Tagged (4d − 5)",
                    _pair("column_tagged"),
                    _per_column("subtotal", "tagging_morts"),
                ),
                SheetLine("7", "Held (sum of line 6)", ("tagged",), _held, is_result=True),
            ),
            heads=("Trap", "Seine"),
            column=1,
        ),
    ),
    subtotals=tuple(
        Calculated(column + name, name, Count(), formula=partial(formula, column))
        for column in cwt.COLUMNS
        for name, formula in (
            ("column_injections", lambda column, row: cwt.column_injections(row, column)),
            ("subtotal", _subtotal),
            ("column_tagged", _column_tagged),
        )
    ),
)

LAYOUTS = {"commercial": COMMERCIAL, "sport": SPORT}
