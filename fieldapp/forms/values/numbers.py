"""Counts and measurements, with thousands separators, decimal commas and units."""

from __future__ import annotations

import math
import re
import unicodedata
from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from fieldapp.errors import quoted
from fieldapp.forms.values.base import (
    BLANK_WORDS,
    Impossible,
    ParseOptions,
    Unreadable,
    ValueType,
    normalize_name,
)

if TYPE_CHECKING:
    from fieldapp.forms.protocol import Protocol

MAX_NUMBER = 10**12
_MOST_METERS = 10

_MILLIMETRES = {"mm": "1", "cm": "10", "m": "1000", "in": "25.4", "ft": "304.8"}
_GRAMS = {"g": "1", "kg": "1000", "lb": "453.59237", "oz": "28.349523125"}
_DEGREES = ("°C", "°F")
_SPELLINGS = {
    "mm": "mm millimetre millimetres millimeter millimeters",
    "cm": "cm centimetre centimetres centimeter centimeters",
    "m": "m metre metres meter meters",
    "in": "in inch inches",
    "ft": "ft foot feet",
    "g": "g gram grams",
    "kg": "kg kgs kilogram kilograms",
    "lb": "lb lbs pound pounds",
    "oz": "oz ounce ounces",
    "V": "v volt volts",
    "min": "min mins minute minutes",
    "s": "s sec secs second seconds",
    "°C": "c oc degc celsius",
    "°F": "f of degf fahrenheit",
}
_UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
_NUMBER_AND_UNIT = re.compile(r"([+-]?[\d.,'’ /]*\d\.?)\s*([^\d]*)", re.ASCII)


def unit_named(text: str) -> str | None:
    return {'"': "in", "”": "in"}.get(text.strip()) or _UNITS.get(normalize_name(text))


def units_like(unit: str) -> tuple[str, ...]:
    """The units that can be converted to this one."""
    return next((tuple(group) for group in (_MILLIMETRES, _GRAMS, _DEGREES) if unit in group), ())


def convert(value: Fraction, unit: str, wanted: str) -> Fraction:
    if unit == wanted:
        return value
    if unit in _DEGREES:
        return (value - 32) * 5 / 9 if unit == "°F" else value * 9 / 5 + 32
    sizes = _MILLIMETRES | _GRAMS
    return value * Fraction(sizes[unit]) / Fraction(sizes[wanted])


def round_half_up(value: Fraction) -> int:
    return math.floor(value + Fraction(1, 2))


def rounded(value: float, places: int = 0) -> float:
    """Halves go away from zero, as by hand. Python's own rounding makes 0.625 into 0.62."""
    if not abs(value) < MAX_NUMBER:
        return value
    # Cut to 14 figures first, because a float holds 1.005 as 1.00499999999999989.
    shifted = Decimal(f"{value:.14g}").scaleb(places)
    return float(shifted.to_integral_value(ROUND_HALF_UP).scaleb(-places)) or 0.0


def show_rounded(value: float, places: int = 0) -> str:
    return f"{rounded(value, places):,.{places}f}"


def split_unit(text: str) -> tuple[str, str]:
    """`7¼ in` gives `7 1/4` and `in`."""
    spelled = re.sub("([¼½¾⅛⅜⅝⅞])", r" \1", text).replace("−", "-")
    spelled = unicodedata.normalize("NFKC", spelled).replace("⁄", "/").strip()
    match = _NUMBER_AND_UNIT.fullmatch(spelled) if len(spelled) < 60 else None
    if not match:
        raise Unreadable(f"{quoted(text)} is not a number. Type digits, or leave it blank.")
    return match[1], match[2].strip()


def _amount(digits: str, decimal_comma: bool | None, whole: bool) -> Fraction | None:
    """The number written with these digits and separators, or None if it is not one."""
    if match := re.fullmatch(r"(?:(\d+) +)?([1-7])/([248])", digits):
        return int(match[1] or 0) + Fraction(int(match[2]), int(match[3]))
    grouped = r"[+-]?[1-9]\d{0,2}(%s\d{3})+(%s\d+)?"
    if decimal_comma is None and not whole and re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", digits):
        raise Unreadable(
            f"{quoted(digits)} could be {digits.replace(',', '')} or {digits.replace(',', '.')}. "
            "Enter it without the comma."
        )
    if re.fullmatch(grouped % ("[ '’]", "[.,]"), digits):
        digits = re.sub("[ '’]", "", digits)
    elif re.fullmatch(grouped % (",", r"\."), digits) and (whole or not decimal_comma):
        digits = digits.replace(",", "")
    elif re.fullmatch(grouped % (r"\.", ","), digits) and (decimal_comma or "," in digits):
        digits = digits.replace(".", "")
    if re.fullmatch(r"[+-]?(\d+[.,]?\d*|[.,]\d+)", digits):
        return Fraction(digits.replace(",", "."))
    return None


class Number(ValueType):
    """A measurement. `places` is how many decimals it is shown with at the least."""

    sql = "REAL"
    is_number = True

    def __init__(
        self,
        unit: str = "",
        *,
        places: int = 0,
        least: float | None = 0,
        most: float | None = None,
        positive: bool = False,
        width: int = 5,
    ) -> None:
        self.unit, self.places, self.width = unit, places, width
        self.minimum, self.maximum, self.positive = least, most, positive

    def is_blank(self, text: str, reading: ParseOptions) -> bool:
        # Databases write -1 for "unknown"; typed in, it is a slip that deserves a message.
        unknown = reading.from_table and self.minimum is not None and self.minimum >= 0
        return text.lower() in BLANK_WORDS or (unknown and text in ("-1", "-1.0", "-1,0", "−1"))

    def parse(self, text: str, reading: ParseOptions) -> Any:
        value, unit = self._measure(text, reading)
        converted = unit != self.unit
        if (unit, self.unit) == ("m", "mm") and value >= _MOST_METERS and not reading.from_table:
            # The M of the next fish, after a missed Enter.
            raise Unreadable(f"{quoted(text)} is not a number of mm. Type digits only.")
        value = convert(value, unit, self.unit)
        self._require_possible(text, value)
        if self.sql == "REAL":
            return round(float(value), 3) if converted else float(value)
        if value.denominator != 1 and not converted:
            raise Unreadable(
                f"{quoted(text)} is not a whole number{f' of {self.unit}' if self.unit else ''}. "
                + ("Round it, or add its unit." if self.unit else "Check it against the paper.")
            )
        return round_half_up(value)

    def _measure(self, text: str, reading: ParseOptions) -> tuple[Fraction, str]:
        if re.fullmatch(r"[+-]?\d(\.\d{1,17})?[eE][+-]\d\d", text):
            return Fraction(text), reading.unit or self.unit
        digits, suffix = split_unit(text)
        unit = unit_named(suffix) if suffix else reading.unit or self.unit
        if unit is None or (unit != self.unit and unit not in units_like(self.unit)):
            raise Unreadable(
                f"{quoted(text)} is not a number{f' of {self.unit}' if self.unit else ''}. "
                "Type digits only, and put remarks under Comments."
            )
        whole = self.sql == "INTEGER" and unit == self.unit
        value = _amount(digits, reading.decimal_comma, whole)
        if value is None:
            raise Unreadable(f"{quoted(text)} is not a number. Check the decimal point and commas.")
        return value, unit

    def _require_possible(self, text: str, value: Fraction) -> None:
        if self.minimum == 0 and value < 0:
            cause = "cannot be negative"
        elif self.positive and value == 0:
            cause = "cannot be zero"
        elif self.minimum is not None and value < self.minimum:
            cause = f"cannot be under {self.minimum:g}"
        elif self.maximum is not None and value > self.maximum:
            cause = f"cannot be over {self.maximum:g}"
        elif abs(value) >= MAX_NUMBER:
            cause = "is too large"
        else:
            return
        raise Impossible(f"{quoted(text)} {cause}. Correct it, or leave it blank if unknown.")

    def show(self, value: Any) -> str:
        fixed = f"{value:.{self.places}f}"
        return fixed if float(fixed) == value else repr(float(value))

    def describe(self, protocol: Protocol) -> str:
        return "a number" + (f", in {self.unit}" if self.unit else "")


class Integer(Number):
    sql = "INTEGER"

    def show(self, value: Any) -> str:
        return str(int(value))

    def describe(self, protocol: Protocol) -> str:
        return "a whole number" + (f" of {self.unit}" if self.unit else "")


class Count(Integer):
    """A whole number large enough to need its thousands marked."""

    def show(self, value: Any) -> str:
        return f"{int(value):,}"


class Rounded(Number):
    """A calculated figure: stored in full, shown to `places` decimals."""

    def show(self, value: Any) -> str:
        return show_rounded(value, self.places)


class Proportion(Number):
    def show(self, value: Any) -> str:
        # Cut, not rounded, so that a batch under a limit never displays as on it.
        return f"{math.floor(round(value * 10000, 6)) / 100:g}%"

    def describe(self, protocol: Protocol) -> str:
        return "a proportion from 0 to 1, shown as a percentage"
