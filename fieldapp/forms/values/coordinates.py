"""Latitude and longitude, as GPS units show them."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from fieldapp.errors import quoted
from fieldapp.forms.values.base import Impossible, ParseOptions, Unreadable, ValueType

if TYPE_CHECKING:
    from fieldapp.forms.protocol import Protocol

_PART = r"(\d{1,3}(?:\.\d+)?)"
_DEGREES = re.compile(
    rf"([NSEW+-]?)\s*{_PART}(?:[°º\s]+{_PART}(?:['′’\s]+{_PART})?)?[°º'′’\"″”\s]*([NSEW]?)"
)


class Coordinate(ValueType):
    sql = "REAL"
    is_number = True
    width = 10

    def __init__(self, sides: str, most: int, example: str) -> None:
        self._sides, self._most, self._example = sides, most, example

    def is_blank(self, text: str, reading: ParseOptions) -> bool:
        return text != "-1" and super().is_blank(text, reading)

    def parse(self, text: str, reading: ParseOptions) -> float:
        match = _DEGREES.fullmatch(text.upper().replace(",", ".").replace("−", "-"))
        signs = set(match[1] + match[5]) if match else set()
        if not match or not any(signs <= set(pair) for pair in zip(self._sides, "+-", strict=True)):
            raise Unreadable(f"{quoted(text)} is not a position. Enter it like {self._example}.")
        degrees, minutes, seconds = (float(part or 0) for part in match.groups()[1:4])
        value = round(degrees + minutes / 60 + seconds / 3600, 7) if match[3] else degrees
        if value > self._most or max(minutes, seconds) >= 60:
            raise Impossible(f"{quoted(text)} is out of range. Enter it like {self._example}.")
        return -value if signs & {"-", self._sides[1]} else value

    def show(self, value: float) -> str:
        return f"{value:.15f}".rstrip("0") if abs(value) < 1e-4 and value else str(value)

    def describe(self, protocol: Protocol) -> str:
        return f"degrees, such as {self._example}"


LATITUDE = Coordinate("NS", 90, "58.5417 or 58 32.5 N")
LONGITUDE = Coordinate("EW", 180, "-133.675 or 133 40.5 W")
