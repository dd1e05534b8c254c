"""Matching a spreadsheet's column headings to fields."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import cache

from fieldapp.forms.catalog.adults import LENGTH_HEADERS
from fieldapp.forms.form import Form
from fieldapp.forms.values.base import normalize_name
from fieldapp.forms.values.dates import Date
from fieldapp.forms.values.numbers import unit_named, units_like
from fieldapp.forms.values.salmon import WaterLevel

# Columns that are no field themselves but help to fill one.
YEAR, MONTH, DAY, DAY_OF_YEAR = "year", "month", "day_of_month", "day_of_year"
FW_AGE, SW_AGE, ADIPOSE_PRESENT = "fw_age", "sw_age", "adipose_present"
DIRECTION, UPSTREAM, DOWNSTREAM, UNMEASURED = "direction", "upstream", "downstream", "unmeasured"
HELPERS = {
    YEAR: (
        "date",
        "Year of the date",
        "sample year, yr, season, year tagged, yyyy",
    ),
    MONTH: ("date", "Month", "mo, mon, sample month, sample start month"),
    DAY: ("date", "Day of the month", "sample day, sample start day, dd"),
    DAY_OF_YEAR: ("date", "Day of the year", "DOY, julian, julian day, julian date, jday, yday"),
    FW_AGE: ("age", "Freshwater age", "FW, age fresh, fresh age, freshwater age, age fw"),
    SW_AGE: (
        "age",
        "Ocean age",
        "SW, age salt, salt age, saltwater age, marine age, age sw, ocean age",
    ),
    ADIPOSE_PRESENT: (
        "adipose_clip",
        "Adipose present (opposite of a clip)",
        "adipose fin present, adipose intact, adipose fin intact, ad present",
    ),
    DIRECTION: (
        "tags_seen",
        "Direction, up or down",
        "dir, passage direction, direction of travel, travel direction, movement, up/down, U/D, "
        "fish direction, upstream/downstream",
    ),
    UPSTREAM: (
        "tags_seen",
        "Count going up",
        "up, US, up count, count up, upstream count, fish up",
    ),
    DOWNSTREAM: (
        "tags_seen",
        "Count going down",
        "down, DS, dn, down count, count down, downstream count, fish down",
    ),
    UNMEASURED: (
        "length_mm",
        "Further fish, not measured",
        "plus count, not measured, unmeasured count, unmeasured fish, count unmeasured, "
        "additional count, extra count, plus, tally",
    ),
}
# Headings that are taken only when the cells under them read as the field's values.
_IF_VALUES_FIT = {
    "totalage": "age",
    "scale": "position",
    "hour": "time",
    "start time": "time",
    "time start": "time",
    "n": "count",
    "number": "count",
    "daily": "count",
    "total count": "count",
    "total catch": "count",
    "total caught": "count",
}
_GILBERT_RICH = re.compile(r"(?i)[(\[]?(?<![a-z])(g[-_. /]?r|gilbert[-_. ]?(rich)?)(?![a-z])[)\]]?")
_LEGEND = re.compile(r"([^\s(\[,;=:]+)\s*=\s*([^\s)\],;=]+)")
_YEAR = re.compile(r"(?<!\d)(19[5-9]\d|20\d\d)(?!\d)")
# Headings that could mean either of two opposite things.
_CLIPPED_OR_PRESENT = ("adipose", "adiposefin", "ad", "adfin")

NAME, LABEL, ALIAS, WEAK = 3, 2, 1, 0


@dataclass(frozen=True)
class HeadingMatch:
    target: str
    strength: int
    unit: str | None = None
    length_type: str | None = None
    year: int | None = None


def date_fields(form: Form) -> list[str]:
    return [f.name for f in form.fields if isinstance(f.kind, Date) and not f.is_custom]


def count_field(form: Form) -> str | None:
    """The one that a table of counts fills."""
    return next(iter(form.counts), "count" if form.has("count") else None)


def places(form: Form) -> list[str]:
    """The fields that say where, or in which gear."""
    return [name for name in ("site", "stream", "reach", form.unit) if name in form.entered]


def targets(form: Form) -> dict[str, str]:
    """Everything that a column can be mapped to, with its label."""
    helpers = {
        name: label
        for name, (field, label, _) in HELPERS.items()
        if (date_fields(form) if name == YEAR else form.has(field))
        and name not in form.entered
        and (name != UNMEASURED or form.has("count"))
        and (name not in (MONTH, DAY, DAY_OF_YEAR) or form.is_dated)
    }
    return {field.name: field.heading for field in form.fields} | helpers


def accepted_units(form: Form, target: str) -> tuple[str, ...]:
    if target not in form.entered:
        return ()
    kind = form.entered[target].kind
    return WaterLevel.UNITS if isinstance(kind, WaterLevel) else units_like(kind.unit)


def _key(heading: str) -> str:
    """A heading without the words that crews add or leave out freely."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).lower()
    words = re.sub(
        r"[(\[]?\b(y/n(/u)?|yes/no|m/f|mm/dd(/y+)?|dd/mm(/y+)?|mmddy+|hh:?mm|utc|gmt)\b[)\]]?",
        "",
        words,
    )
    key = normalize_name(words) or normalize_name(heading)
    return re.sub("(?<=...)(number|num|no|nr)$", "", key)


@cache
def _known(form: Form) -> dict[str, HeadingMatch]:
    known: dict[str, HeadingMatch] = {}

    def learn(headings: str, match: HeadingMatch) -> None:
        for heading in headings.split(", "):
            if heading:
                known.setdefault(_key(heading), match)

    for field in form.fields:
        learn(field.name, HeadingMatch(field.name, LABEL))
    for field in form.fields:
        learn(field.label, HeadingMatch(field.name, LABEL))
    for field in form.fields:
        learn(field.aliases, HeadingMatch(field.name, ALIAS))
    for name in targets(form).keys() - form.entered.keys():
        learn(f"{name}, {HELPERS[name][2]}", HeadingMatch(name, ALIAS))
    # An adult is not seen in the year of its release.
    if YEAR in targets(form) and (form.has("stage") or not form.has("length_mm")):
        learn("year released, release year", HeadingMatch(YEAR, ALIAS))
    for length_type, headings in LENGTH_HEADERS.items() if form.has("length_type") else ():
        for heading in headings.split(", "):
            spelled = f"{heading}, {heading} length, length {heading}"
            learn(spelled, HeadingMatch("length_mm", ALIAS, length_type=length_type))
    for heading, name in _IF_VALUES_FIT.items():
        if name in form.entered:
            learn(heading, HeadingMatch(name, WEAK))
    return known


def split_unit(heading: str) -> tuple[str, str | None]:
    """`Length (cm)` gives `Length` and `cm`."""
    match = re.fullmatch(
        r"(.*?)[\s_.,(\[]+(?:in\s+)?((?:deg(?:rees)?\s*|°\s*)?[A-Za-z]+)\.?[)\]]?", heading
    )
    unit = match and unit_named(re.sub(r"(?i)^deg(rees)?", "", match[2]))
    return (match[1], unit) if match and unit else (heading, None)


def match_heading(form: Form, heading: str) -> HeadingMatch | None:
    if heading.lower() in form.entered:
        return HeadingMatch(heading.lower(), NAME)
    known, heading = _known(form), unicodedata.normalize("NFKC", heading)
    if legend_of(heading):
        heading = _LEGEND.sub("", heading).strip(" ([,;:)]")
    if years := _YEAR.findall(heading):
        match = known.get(_key(_YEAR.sub("", heading)))
        if match and match.target in date_fields(form) and len(years) == 1:
            return replace(match, year=int(years[0]))
    if re.fullmatch(r"(?i)(#|no\.?|num(ber)?)[\s_]*(of[\s_]+)?fish", heading) and form.has("count"):
        return HeadingMatch("count", WEAK)
    if heading == "#" and form.has("fish_no"):
        return HeadingMatch("fish_no", WEAK)
    bare, unit = split_unit(heading)
    if unit and (match := known.get(_key(bare))) and unit in accepted_units(form, match.target):
        return replace(match, unit=unit)
    return known.get(_key(heading))


def legend_of(heading: str) -> list[tuple[str, str]]:
    """`Sex f=1 m=0` gives its pairs, as written."""
    return _LEGEND.findall(heading)


def is_gilbert_rich_age(form: Form, heading: str) -> bool:
    rest, found = _GILBERT_RICH.subn("", heading)
    return bool(found) and form.has("age") and _key(rest) in ("", "age")


def ambiguity_of(form: Form, heading: str) -> str | None:
    if form.has("adipose_clip") and _key(heading) in _CLIPPED_OR_PRESENT:
        return f"Y could mean clipped or present. Map it to adipose_clip or {ADIPOSE_PRESENT}"
    if is_gilbert_rich_age(form, heading):
        return "to import its ages, say that they are Gilbert-Rich (--ages gilbert-rich)"
    return None


def calculated_column(form: Form, heading: str) -> str | None:
    """The calculated column that a heading names, whose values can be checked against ours."""
    for column in form.calculated:
        names = (column.name, column.label, *column.aliases.split(", "))
        if _key(heading) and _key(heading) in map(_key, names):
            return column.name
    return None
