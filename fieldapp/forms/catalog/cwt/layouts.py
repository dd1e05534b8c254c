"""The two layouts of a CWT record: ADF&G's Commercial Fisheries and Sport Fish sheets."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from fieldapp.forms.catalog.cwt import counters, working
from fieldapp.forms.catalog.cwt.pens import FIRST_TEST, RECHECK
from fieldapp.forms.catalog.cwt.valid_tags import deductions
from fieldapp.forms.catalog.cwt.working import terms
from fieldapp.forms.form import Calculated, Row
from fieldapp.forms.sheet import CONDITIONS, OWN, YESTERDAY, SheetLayout, SheetLine, SheetSection
from fieldapp.forms.values.numbers import Count

_UNUSUAL = {
    (OWN, "pen"): "Name this batch's &pen",
    (OWN, "hold"): "This batch is &held longer than overnight",
    (OWN, "reset"): "The &counter was reset or rolled over",
    (OWN, "recheck"): "All of this batch was &rechecked",
    (YESTERDAY, "pen"): "Name the pen of &yesterday's batch",
    (YESTERDAY, "hold"): "Yesterday's batch is held &longer than overnight",
    (YESTERDAY, "recheck"): "All of yesterday's batch was &rechecked",
}


def _has(*names: str) -> Callable[[Row], bool]:
    return lambda row: any(row[name] is not None for name in names)


def _if(is_so: Callable[[Row], bool], label: str) -> Callable[[Row], str]:
    return lambda row: label if is_so(row) else ""


def _live_label(row: Row) -> str:
    if working.is_shared(row):
        return "Total (e − share of deaths)"
    return "" if row["later_share"] is None else "Total (e − f − later deaths)"


def _pair(name: str) -> tuple[str, str]:
    return counters.TRAP + name, counters.SEINE + name


def _subtotal(column: str, row: Row) -> int | None:
    injections = counters.column_injections(row, column)
    return None if injections is None else injections - (row[f"{column}retags"] or 0)


def _column_tagged(column: str, row: Row) -> int | None:
    subtotal = _subtotal(column, row)
    return None if subtotal is None else subtotal - (row[f"{column}tagging_morts"] or 0)


def _deductions(row: Row) -> int | None:
    is_begun = _has("injections", *_pair("retags"), *_pair("tagging_morts"))
    return deductions(row) if is_begun(row) else None


def _may_retag(row: Row) -> bool:
    return bool(row["retagged_share"] is not None or row["retest_without_cwt"])


def _seine(mark: str, label: str, name: str) -> SheetLine:
    names = ("counter_end", "counter_begin", "retags", "tagging_morts")
    return SheetLine(
        mark, label, (f"seine_{name}",), only_if=_has(*(f"seine_{each}" for each in names))
    )


def _retest(label: str, *cells: str) -> SheetLine:
    return SheetLine("", label, cells, only_if=_has(*RECHECK), or_after=_AFTER_A_LOW_TEST)


def _reset(label: str, *cells: str) -> SheetLine:
    return SheetLine(
        "", label, cells, only_if=_has(*cells), or_after=("counter_backwards", "reset")
    )


_AFTER_A_LOW_TEST = ("low_retention", "recheck")
_IS_HELD = _has("release_date", "later_share")
_HAS_RETAGGED = _has("retagged_share")
_OVERNIGHT = working.share_of("overnight_morts", "overnight_share")
_PEN = SheetLine("", "Pen", ("pen",), only_if=_has("pen"), or_after=("pen",), note=working.pen_note)
_RETAGGED = SheetLine(
    "",
    "Retagged before release",
    ("retagged",),
    working.share_of("retagged", "retagged_share"),
    only_if=_may_retag,
    or_after=_AFTER_A_LOW_TEST,
)
_HOLD = (
    SheetLine(
        "", "Release date", ("release_date",), working.release, only_if=_IS_HELD, or_after=("hold",)
    ),
    SheetLine(
        "",
        "Later deaths",
        ("later_morts",),
        working.share_of("later_morts", "later_share"),
        only_if=_IS_HELD,
        or_after=("hold",),
    ),
)
_VALID = SheetLine(
    "o",
    "Valid tagged (n × g)",
    ("valid_tagged",),
    working.valid,
    is_result=True,
    note=working.valid_note,
    relabel=_if(_HAS_RETAGGED, "Valid (n × g + retagged)"),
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
                _reset("Counter reset at", "counter_reset_at"),
                _seine("", "Seine ending number", "counter_end"),
                _seine("", "Seine beginning number", "counter_begin"),
                replace(_reset("Seine counter reset at", "seine_counter_reset_at"), or_after=()),
                SheetLine(
                    "c",
                    "Injections (a − b)",
                    ("injections",),
                    working.injections,
                    relabel=_if(counters.was_reset, "Injections (reset + a − b)"),
                ),
                SheetLine("d1", "Retags, misses, practice", ("retags",), note=working.retags_note),
                _seine("d1", "Seine retags", "retags"),
                SheetLine("d2", "Deaths while tagging", ("tagging_morts",)),
                _seine("d2", "Seine deaths", "tagging_morts"),
                SheetLine(
                    "d",
                    "Retags and deaths (d1 + d2)",
                    ("deductions",),
                    terms("deductions", "+", "all_retags", "all_tagging_morts"),
                ),
                SheetLine(
                    "e",
                    "Tagged this day (c − d)",
                    ("tagged",),
                    terms("tagged", "−", "injections", "deductions"),
                ),
                _PEN,
                SheetLine("f", "Overnight mortality", ("overnight_morts",), _OVERNIGHT),
                *_HOLD,
                SheetLine(
                    "g",
                    "Total tagged fish (e − f)",
                    ("live",),
                    terms("live", "−", "tagged", "overnight_share", "later_share"),
                    relabel=_live_label,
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
                    terms("recaptures", "+", "recaps_with_cwt", "recaps_without_cwt"),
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
                    terms("tested", "+", *FIRST_TEST),
                ),
                _retest("Retest of all, with CWTs", "retest_with_cwt"),
                _retest("Retest of all, without CWTs", "retest_without_cwt"),
                _RETAGGED,
                SheetLine("n", "Retention (k / m)", ("retention",), working.retention),
                _VALID,
                _CUMULATIVE,
            ),
            column=1,
        ),
    ),
    subtotals=(
        Calculated("deductions", "d", Count(), formula=_deductions),
        *(
            Calculated(
                f"all_{name}", name, Count(), formula=partial(counters.sum_of_columns, name=name)
            )
            for name in ("retags", "tagging_morts")
        ),
    ),
    unusual=_UNUSUAL,
    surroundings=working.surroundings,
)

SPORT = SheetLayout(
    "Salmon CWT daily log",
    header=("site", "species", "stage", "machine", "head_mold"),
    sections=(
        SheetSection(
            "1  Yesterday's tagging",
            (
                SheetLine("1a", "Number held 24 hours", ("tagged",)),
                _PEN,
                SheetLine("", "Tested, with and without CWTs", FIRST_TEST),
                SheetLine("1b", "Tag retention", ("retention",), working.retention),
                SheetLine("1c", "Overnight mortalities", ("overnight_morts",), _OVERNIGHT),
                _retest("Retest of all, with and without", *RECHECK),
                _RETAGGED,
                *_HOLD,
                replace(
                    _VALID,
                    mark="1d",
                    label="Released (1a − 1c) × 1b",
                    relabel=_if(_has("later_share", "retagged_share"), "Released with CWTs"),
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
                _reset("Counter reset at", *_pair("counter_reset_at")),
                SheetLine("4c", "Retags", _pair("retags"), note=working.retags_note),
                SheetLine(
                    "4d",
                    "Subtotal (a − b − c)",
                    _pair("subtotal"),
                    working.per_column("column_injections", "retags"),
                    relabel=_if(counters.was_reset, "Subtotal (reset + a − b − c)"),
                ),
                SheetLine("5", "Post-tagging deaths", _pair("tagging_morts")),
                SheetLine(
                    "6",
                    "Tagged (4d − 5)",
                    _pair("column_tagged"),
                    working.per_column("subtotal", "tagging_morts"),
                ),
                SheetLine("7", "Held (sum of line 6)", ("tagged",), working.held, is_result=True),
                _PEN,
                _HOLD[0],
            ),
            heads=("Trap", "Seine"),
            column=1,
        ),
    ),
    subtotals=tuple(
        Calculated(column + name, name, Count(), formula=partial(formula, column))
        for column in counters.COLUMNS
        for name, formula in (
            ("column_injections", lambda column, row: counters.column_injections(row, column)),
            ("subtotal", _subtotal),
            ("column_tagged", _column_tagged),
        )
    ),
    unusual=_UNUSUAL,
    surroundings=working.surroundings,
)

LAYOUTS = {"commercial": COMMERCIAL, "sport": SPORT}
