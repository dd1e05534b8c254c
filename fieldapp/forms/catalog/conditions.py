"""Weather and water at camp."""

from collections.abc import Iterator

from fieldapp.forms.catalog.shared import COMMENTS, DATE, SITE, STAT_WEEK, TIME
from fieldapp.forms.checks.common import in_steps, within
from fieldapp.forms.context import Context
from fieldapp.forms.form import Field, Form, Row
from fieldapp.forms.match import PRESENT, Between
from fieldapp.forms.problem import Problem, error, warning
from fieldapp.forms.protocol import Protocol
from fieldapp.forms.values.base import Text
from fieldapp.forms.values.codes import Code, choice
from fieldapp.forms.values.dates import add_days, long_date
from fieldapp.forms.values.numbers import Number
from fieldapp.forms.values.salmon import WaterLevel

_DEGREES = Number("°C", least=None)
_CM = {"in": 2.54, "ft": 30.48, "cm": 1, "m": 100}
_DAYS_TO_COMPARE = 14
LEVEL_UNIT = Code(
    "water_level_unit",
    choice("in", "i", "inch, inches"),
    choice("ft", "f", "foot, feet"),
    choice("cm", "c"),
    choice("m", "m"),
)


def _minimum_below_maximum(row: Row, context: Context) -> Iterator[Problem]:
    least, most = row["air_min_c"], row["air_max_c"]
    if least is not None and most is not None and least > most:
        yield error(
            "min_over_max",
            "air_min_c",
            f"The minimum air temperature, {least:g} °C, is above the maximum, {most:g} °C. "
            "Swap them, or check for a missing minus sign.",
        )


def _level_in_protocol_unit(row: Row, context: Context) -> Iterator[Problem]:
    unit, wanted = row["water_level_unit"], context.protocol.water_level_unit
    if row["water_level"] is not None and unit != wanted and (wanted or not unit):
        yield warning(
            "level_unit",
            "water_level_unit",
            f"The water level is in {unit}, but this project reads its gauge in {wanted}. "
            "Check the unit."
            if unit
            else "The water level has no unit. Enter in, ft, cm or m.",
        )


def _level_near_the_last(row: Row, context: Context) -> Iterator[Problem]:
    most = context.protocol.limits["water_level_change_cm"]
    if not most or row["water_level"] is None or row["water_level_unit"] not in _CM:
        return
    days = Between(add_days(row["date"], -_DAYS_TO_COMPARE), add_days(row["date"], 1))
    where = {"date": days, "site": row["site"], "water_level": PRESENT}
    earlier = context.earlier(row, where | {"water_level_unit": tuple(_CM)}, 2)

    def cm(reading: Row) -> float:
        return float(reading["water_level"] * _CM[reading["water_level_unit"]])

    # The last two, so that the reading after a slip is not doubted as well.
    if earlier and all(abs(cm(row) - cm(each)) > most for each in earlier):
        last = earlier[0]
        yield warning(
            "level_jump",
            "water_level",
            f"Water level {row['water_level']:g} {row['water_level_unit']} is far from the last "
            f"reading, {last['water_level']:g} {last['water_level_unit']} on "
            f"{long_date(last['date'])}. Check the digits and the decimal point.",
            "water_level_unit",
            other=last["id"],
        )


def _one_reading_at_a_time(row: Row, context: Context) -> Iterator[Problem]:
    same = {name: row[name] for name in ("date", "time", "site")}
    for other in context.others(row, same, limit=1):
        yield warning(
            "same_reading_twice",
            "time",
            "Another reading has the same date, time and site. Enter the time of each, or delete "
            "one.",
            other=other["id"],
        )


def _complete(row: Row, protocol: Protocol) -> Row:
    has_level = row["water_level"] is not None
    return {"water_level_unit": protocol.water_level_unit or None} if has_level else {}


_READINGS = (
    "time",
    "air_min_c",
    "air_max_c",
    "water_temp_c",
    "water_level",
    "precipitation_mm",
    "weather",
)

CONDITIONS = Form(
    name="conditions",
    title="Conditions",
    paper_title="Weather, water temperature and depth",
    noun="reading",
    icon="thermometer",
    about="Air and water temperature, water level and rain.",
    fields=(
        DATE,
        TIME,
        SITE,
        Field("air_min_c", "Air min", _DEGREES, aliases="min air temp, air temp min, minimum"),
        Field("air_max_c", "Air max", _DEGREES, aliases="max air temp, air temp max, maximum"),
        Field("water_temp_c", "Water temp", _DEGREES, aliases="water temperature", usual=(-5, 30)),
        Field(
            "water_level",
            "Water level",
            WaterLevel(),
            "Staff gauge reading",
            "depth, water depth, gauge, gauge height",
        ),
        Field("water_level_unit", "Level unit", LEVEL_UNIT, sticky=True),
        Field("precipitation_mm", "Precipitation", Number("mm"), aliases="precip, rain, rainfall"),
        Field("weather", "Weather", Text(14)),
        COMMENTS,
    ),
    calculated=(STAT_WEEK,),
    checks=(
        _minimum_below_maximum,
        within("air_min_c", "air_temp_c"),
        within("air_max_c", "air_temp_c"),
        within("water_temp_c", "water_temp_c"),
        in_steps("water_temp_c", "temperature_step_c"),
        in_steps("water_level", "water_level_step"),
        _level_in_protocol_unit,
        _level_near_the_last,
        _one_reading_at_a_time,
    ),
    header=("site", "water_level_unit"),
    ask=_READINGS,
    paper=("date", *_READINGS, "comments"),
    names_record=("time",),
    complete=_complete,
    offer=lambda row, context: _complete({"water_level": 0}, context.protocol),
    totaling=None,
    totals=lambda rows: [("Readings", f"{len(rows):,}")],
)
