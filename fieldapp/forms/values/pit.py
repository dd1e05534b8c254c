"""PIT codes: a 10-bit maker number and a 38-bit id, written in hexadecimal or in decimal."""

from __future__ import annotations

import re
from collections.abc import Container
from typing import TYPE_CHECKING

from fieldapp.errors import quoted
from fieldapp.forms.values.base import ParseOptions, Unreadable, ValueType

if TYPE_CHECKING:
    from fieldapp.forms.protocol import Protocol

TEST_MAKER = 999
_FEWEST_DIGITS = 10
# ISO 11784 leaves 900 to 998 to manufacturers. A lower number is a country, not a fish tag.
_MAKERS = range(900, TEST_MAKER + 1)
_HEX = re.compile(r"([0-9A-F]{3})\.([0-9A-F]{10})")
_DECIMAL = re.compile(r"([0-9]{3})[._ ,]?([0-9]{12})")
_NOT_ISO = re.compile(r"0000_([0-9]{12}|[0-9]{16})|[0-9A-F]{10}")


def _parts(text: str) -> tuple[int, int] | None:
    if match := _HEX.fullmatch(text):
        return int(match[1], 16), int(match[2], 16)
    if match := _DECIMAL.fullmatch(text):
        return int(match[1]), int(match[2])
    return None


def standard(text: str) -> str | None:
    """Dotted hex, or as written for a code that is not ISO. None for what is no code at all."""
    text = text.upper()
    if _NOT_ISO.fullmatch(text):
        return text
    parts = _parts(text)
    if parts is None or parts[0] >= 1 << 10 or parts[1] >= 1 << 38:
        return None
    return f"{parts[0]:03X}.{parts[1]:010X}"


def maker(code: str) -> int | None:
    parts = _parts(code)
    return parts and parts[0]


def is_test(code: str, markers: Container[str] = ()) -> bool:
    return code in markers or maker(code) == TEST_MAKER


def has_unknown_maker(code: str) -> bool:
    return maker(code) not in (None, *_MAKERS)


class Pit(ValueType):
    width = 15

    def parse(self, text: str, reading: ParseOptions) -> str:
        written = re.sub(r"(?i)^(LA|LR|TAG:?)\s+", "", text)
        if re.fullmatch(r"\d([.,]\d+)?[eE]\+\d+|\d{13}(\.0)?", written):
            raise Unreadable(
                f"a spreadsheet has read this PIT code as the number {quoted(text)}. "
                "Take it from the reader's own file, with the column formatted as text."
            )
        # A spreadsheet drops a decimal code's last zeros. In hex, no maker starts with 9.
        if reading.from_table and (cut := re.fullmatch(r"(9\d\d)[.,](\d{1,11})", written)):
            # One code in a hundred ends in two zeros. A shorter one was rounded.
            if len(cut[2]) < _FEWEST_DIGITS:
                raise Unreadable(
                    f"{quoted(text)} was rounded by a spreadsheet, and its last "
                    "digits are lost. Take it from the reader's own file, with the column "
                    "formatted as text."
                )
            written = f"{cut[1]}.{cut[2]:0<12}"
        if (code := standard(written)) is None:
            raise Unreadable(
                f"{quoted(text)} is not a PIT code. Scan it again, or type it like "
                "3DD.003BC9A5F2 or 989.001003070962."
            )
        return code

    def describe(self, protocol: Protocol) -> str:
        return "a PIT code, such as 3DD.003BC9A5F2 or 989.001003070962"


PIT_CODE = Pit()
