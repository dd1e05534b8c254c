"""Lengths and weights of young salmon."""

from collections.abc import Iterator, Sequence

from fieldapp.forms.catalog import shared
from fieldapp.forms.catalog.adults import mean_of
from fieldapp.forms.catalog.catch import fish_count, tally_has_no_details
from fieldapp.forms.checks.common import within
from fieldapp.forms.checks.used_twice import fish_number_once, used_once
from fieldapp.forms.context import Context
from fieldapp.forms.form import Calculated, Field, Form, Row, Totaling, Totals
from fieldapp.forms.numbering import next_fish
from fieldapp.forms.problem import Problem, warning
from fieldapp.forms.values.numbers import Integer, Number, Rounded, show_rounded


def _condition_factor(row: Row) -> float | None:
    length, weight = row["length_mm"], row["weight_g"]
    return float(100_000 * weight / length**3) if length and weight else None


def _weight_fits_length(row: Row, context: Context) -> Iterator[Problem]:
    factor, limits = row["condition_factor"], context.protocol.limits
    if factor and not limits["condition_factor_min"] <= factor <= limits["condition_factor_max"]:
        yield warning(
            "condition_factor",
            "weight_g",
            f"{row['weight_g']:g} g is {'light' if factor < 1 else 'heavy'} for "
            f"{row['length_mm']} mm (condition factor {show_rounded(factor, 2)}); about "
            f"{show_rounded(row['length_mm'] ** 3 / 100000, 1)} g is usual. Check both numbers "
            "and the balance.",
            "length_mm",
        )


def _offer(row: Row, context: Context) -> Row:
    """The fish measured today are those being tagged today."""
    sheet = context.earlier(row, {"date": row["date"], "species": row["species"]}, 1, "cwt_log")
    tagging = {name: sheet[0][name] for name in ("tag_code", "stage")} if sheet else {}
    return next_fish(row, context) | {name: value for name, value in tagging.items() if value}


def _totals(rows: Sequence[Row]) -> Totals:
    return [
        ("Fish", f"{sum(map(fish_count, rows)):,}"),
        ("Mean length", mean_of(rows, "length_mm", "mm", 1)),
        ("Mean weight", mean_of(rows, "weight_g", "g", 1)),
        ("Vials", f"{sum(row['vial'] is not None for row in rows):,}"),
    ]


JUVENILE = Form(
    name="juvenile",
    title="Juvenile lengths",
    paper_title="Juvenile length and weight",
    noun="fish",
    icon="balance",
    about="Fork length and weight of parr and smolt, one fish per row, and counts of the rest.",
    fields=(
        shared.DATE,
        shared.SITE,
        shared.SPECIES,
        shared.STAGE,
        shared.FISH_NO,
        shared.GEAR,
        Field(
            "length_mm",
            "Length",
            Integer("mm", positive=True),
            "Fork length",
            "FL, fork length, length mm FL, fork, len",
            usual=(20, 400),
        ),
        Field(
            "weight_g",
            "Weight",
            Number("g", places=1, positive=True),
            aliases="wt, mass",
            usual=(0.1, 500),
        ),
        Field(
            "count",
            "Count",
            Integer(width=4),
            "For a row of fish that were counted but not measured. Blank is 1",
            "catch, number of fish, fish count, num fish, quantity, qty, number caught",
            since=2,
        ),
        shared.VIAL,
        shared.CODE,
        shared.STOCK,
        shared.STOCK_PROBABILITY,
        shared.COMMENTS,
    ),
    calculated=(
        shared.STAT_WEEK,
        Calculated(
            "condition_factor",
            "Condition factor",
            Rounded(places=2),
            "Fulton's K: 100,000 × g / mm³",
            formula=_condition_factor,
        ),
    ),
    checks=(
        within("length_mm", "juvenile_length_mm"),
        _weight_fits_length,
        tally_has_no_details,
        fish_number_once,
        used_once("vial"),
    ),
    header=("site", "species", "stage", "gear", "tag_code"),
    ask=("length_mm", "weight_g"),
    paper=("date", "fish_no", "gear", "length_mm", "weight_g", "condition_factor", "comments"),
    blank_rows=50,
    later=("stock", "stock_probability"),
    names_record=("fish_no", "length_mm"),
    indexes=(("vial",), ("fish_no",)),
    same_record=(("vial",),),
    offer=_offer,
    totals=_totals,
    totaling=Totaling(
        count="count",
        figures=lambda rows: {"fish": sum(map(fish_count, rows))},
        reads=("count",),
        kind="juveniles",
        title="Juveniles",
    ),
)
