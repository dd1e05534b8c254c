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
YEAR, FW_AGE, SW_AGE, ADIPOSE_PRESENT = "year", "fw_age", "sw_age", "adipose_present"
HELPERS = {
    YEAR: (
        "date",
        "Year, for dates without one",
        "sample year, yr, season, year tagged, year released, release year",
    ),
    FW_AGE: ("age", "Freshwater age", "FW, age fresh, fresh age, freshwater age, age fw"),
    SW_AGE: ("age", "Ocean age", "SW, age salt, salt age, saltwater age, marine age, age sw"),
    ADIPOSE_PRESENT: (
        "adipose_clip",
        "Adipose present (opposite of a clip)",
        "adipose fin present, adipose intact, adipose fin intact, ad present",
    ),
}
# Headings that are taken only when the cells under them read as the field's values.
_IF_VALUES_FIT = {"totalage": "age", "scale": "position"}
# Headings that could mean either of two opposite things.
_CLIPPED_OR_PRESENT = ("adipose", "adiposefin", "ad", "adfin")

NAME, LABEL, ALIAS, WEAK = 3, 2, 1, 0


@dataclass(frozen=True)
class HeadingMatch:
    target: str
    strength: int
    unit: str | None = None
    length_type: str | None = None


def date_fields(form: Form) -> list[str]:
    return [f.name for f in form.fields if isinstance(f.kind, Date) and not f.is_custom]


def targets(form: Form) -> dict[str, str]:
    """Everything that a column can be mapped to, with its label."""
    helpers = {
        name: label
        for name, (field, label, _) in HELPERS.items()
        if (date_fields(form) if name == YEAR else field in form.entered)
        and name not in form.entered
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
        r"[(\[]?\b(y/n(/u)?|yes/no|m/f|mm/dd(/y+)?|dd/mm(/y+)?|hh:?mm)\b[)\]]?", "", words
    )
    key = normalize_name(words)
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
    for length_type, headings in LENGTH_HEADERS.items() if "length_type" in form.entered else ():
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
    if heading == "#" and "fish_no" in form.entered:
        return HeadingMatch("fish_no", WEAK)
    bare, unit = split_unit(heading)
    if unit and (match := known.get(_key(bare))) and unit in accepted_units(form, match.target):
        return replace(match, unit=unit)
    return known.get(_key(heading))


def ambiguity_of(form: Form, heading: str) -> str | None:
    if "adipose_clip" in form.entered and _key(heading) in _CLIPPED_OR_PRESENT:
        return f"Y could mean clipped or present. Map it to adipose_clip or {ADIPOSE_PRESENT}"
    return None


def calculated_column(form: Form, heading: str) -> str | None:
    """The calculated column that a heading names, whose values can be checked against ours."""
    for column in form.calculated:
        names = (column.name, column.label, *column.aliases.split(", "))
        if _key(heading) and _key(heading) in map(_key, names):
            return column.name
    return None
