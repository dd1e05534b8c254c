"""Notations peculiar to salmon work: ages, tag codes and the clip-or-head cell."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from fieldapp.errors import quoted
from fieldapp.forms.values.base import (
    Identifier,
    Impossible,
    MultipleValues,
    ParseOptions,
    Unreadable,
    ValueType,
)
from fieldapp.forms.values.codes import Code, YesNo, choice
from fieldapp.forms.values.dates import Date
from fieldapp.forms.values.numbers import Number, split_unit, unit_named

if TYPE_CHECKING:
    from fieldapp.forms.protocol import Protocol


class AgeError(Code):
    def __init__(self) -> None:
        meanings = (
            "otolith", "inverted", "regenerated", "illegible",
            "missing", "resorbed", "wrong species", "not preferred scale",
        )  # fmt: skip
        listed = (choice(str(n), str(n), meaning=word) for n, word in enumerate(meanings, 1))
        super().__init__("age_error", *listed, width=2)

    def parse(self, text: str, reading: ParseOptions) -> Any:
        return super().parse(re.sub(r"^[eE] ?(?=\d)", "", text), reading)


AGE_ERROR = AgeError()


_DFO_ERRORS = {"ud": "2", "rg": "3", "ns": "5", "rs": "6", "np": "8"}


def gilbert_rich_parts(text: str) -> tuple[int, int] | None:
    """Total age, and the year of life in which the fish went to sea: 52, 5_2, 5(2) or 5 sub 2."""
    plain = unicodedata.normalize("NFKC", text).lower().replace(" ", "")
    match = re.fullmatch(r"([2-9])(?:[._,(-]|sub)?([1-9])\)?", plain)
    return (int(match[1]), int(match[2])) if match and match[1] >= match[2] else None


def _from_gilbert_rich(text: str) -> str:
    if match := re.fullmatch("[sS]([1-9])", text):
        return f"{int(match[1]) - 1}.x"
    if not (parts := gilbert_rich_parts(text)):
        raise Unreadable(f"{quoted(text)} is not a Gilbert-Rich age, such as 42 or 52.")
    return f"{parts[1] - 1}.{parts[0] - parts[1]}"


class Age(ValueType):
    """European age: freshwater years, a point, ocean years. `x` is a part that was not read."""

    width = 4

    def parse(self, text: str, reading: ParseOptions) -> Any:
        word = text.lower().replace(" ", "")
        if word == "nr":
            return None
        if re.fullmatch(r"e\d+", word) or text.upper() in reading.protocol.codes.get(
            "age_error", {}
        ).keys() - set(re.findall(r"\d+", word)):
            try:
                return MultipleValues({"": None, "age_error": AGE_ERROR.parse(text, reading)})
            except Unreadable as error:
                raise Unreadable(f"as an age error code, {error}") from None
        if word == "e":
            raise Unreadable(
                f"{quoted(text)} means the age could not be read, but does not say why. Add the "
                "error code, like E3."
            )
        if reading.from_table and word in _DFO_ERRORS:
            return MultipleValues({"": None, "age_error": _DFO_ERRORS[word]})
        # Canadian labs write M3 or 3M for "marine 3 only" and 1F for "freshwater 1 only".
        is_part = re.fullmatch(r"m\d|\dm|\df", word)
        word = re.sub(r"^m(?=\d$)|(?<=^\d)f$|^r(?=[.,]\d$)", "x", re.sub(r"^(\d)m$", r"m\1", word))
        if reading.is_gilbert_rich and not is_part:
            return _from_gilbert_rich(text)
        match = re.fullmatch(r"([0-9x])[.,]([0-9]{1,2}|x)|([0-9x])([0-9x])", word)
        if not match:
            raise Unreadable(
                f"{quoted(text)} is not a European age. Enter freshwater and ocean years, like "
                "1.3 or x.3."
            )
        fresh, ocean = (part for part in match.groups() if part)
        return None if fresh == ocean == "x" else f"{fresh}.{ocean}"

    def describe(self, protocol: Protocol) -> str:
        return "European age, such as 1.3 or x.3"


def ocean_years(age: str | None) -> int | None:
    return int(age[2:]) if age and age[2:] != "x" else None


def total_age(age: str | None) -> int | None:
    return int(age[0]) + int(age[2:]) + 1 if age and "x" not in age else None


class TagCode(ValueType):
    """A coded wire tag code: six characters, or ten on half-length wire."""

    width = 9

    def parse(self, text: str, reading: ParseOptions) -> str:
        written, star, reuse = text.upper().partition("*")
        parts = re.split(r"[-/ –]+", written.strip())
        if not all(len(part) == 2 for part in parts) and _could_be_date(text, parts, reading):
            raise Impossible(
                f"{quoted(text)} is a date: a spreadsheet has turned the tag code into one. "
                "Type the code from the spool, like 04-38-03."
            )
        code = re.sub(r"\.0+$", "", "".join(parts))
        if code.isdigit() and len(code) in (5, 9):
            code = "0" + code
        pairs = all(len(part) == 2 for part in parts[1:])
        if not (
            pairs
            and re.fullmatch(r"[0-9A-Z]{2}([0-9]{4}|[0-9]{8})", code)
            and re.fullmatch(r"(\*[0-9]{1,2})?", star + reuse)
        ):
            raise Unreadable(
                f"{quoted(text)} is not a tag code. Type its six digits (ten on half-length "
                "wire), like 04-38-03."
            )
        return code + star + reuse

    def show(self, value: Any) -> str:
        code, star, reuse = str(value).partition("*")
        return "-".join(code[i : i + 2] for i in range(0, len(code), 2)) + star + reuse

    def describe(self, protocol: Protocol) -> str:
        return "a coded wire tag code, such as 04-38-03"


def _could_be_date(text: str, parts: list[str], reading: ParseOptions) -> bool:
    for day_first in (False, True) if len(parts) > 1 else ():
        try:
            Date().parse(text, replace(reading, day_first=day_first))
        except Unreadable:
            continue
        return True
    return False


TAG_CODE = TagCode()


class ClipOrHead(YesNo):
    """The paper's one cell for both: YES for a clip, or the number tied to the head."""

    def __init__(self) -> None:
        super().__init__()
        self.width = 6

    def parse(self, text: str, reading: ParseOptions) -> Any:
        if match := re.fullmatch(r"([0-9]{4,})(\.0+)?", text):
            return MultipleValues({"": "Y", "head_no": match[1]})
        return super().parse(text, reading)

    def describe(self, protocol: Protocol) -> str:
        return "Y clipped, N not clipped, U unknown, or the head number"


class HeadNumber(Identifier):
    def parse(self, text: str, reading: ParseOptions) -> Any:
        if text.upper() in ("Y", "YES"):
            return MultipleValues({"": None, "adipose_clip": "Y"})
        if text.upper() in ("N", "NO"):
            return None
        return super().parse(text, reading)


class WaterLevel(Number):
    """A gauge reading, kept in the unit in which it was read."""

    UNITS = ("in", "ft", "cm", "m")

    def __init__(self) -> None:
        super().__init__(least=None)

    def parse(self, text: str, reading: ParseOptions) -> Any:
        digits, suffix = split_unit(text)
        unit = unit_named(suffix) if suffix else reading.unit
        if (suffix or unit) and unit not in self.UNITS:
            raise Unreadable(f"{quoted(text)} has an unknown unit. Use in, ft, cm or m.")
        level = super().parse(digits, replace(reading, unit=None))
        return MultipleValues({"": level, "water_level_unit": unit}) if unit else level


def is_multiple(value: float, step: float) -> bool:
    return Fraction(str(value)) % Fraction(str(step)) == 0


class Card(Identifier):
    def parse(self, text: str, reading: ParseOptions) -> Any:
        if re.fullmatch(r"(?i)no ?scales?", text):
            return MultipleValues({"": None, "no_scale": "Y"})
        return super().parse(text, reading)
