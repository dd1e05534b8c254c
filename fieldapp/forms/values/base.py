"""The base class of value types, and the two plain text types."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from fieldapp.errors import quoted

if TYPE_CHECKING:
    from fieldapp.forms.protocol import Protocol

BLANK_WORDS = frozenset(
    {"", "na", "n/a", "n/d", "nd", "-", "--", "?", "none", "null", "nan", "#n/a", "–", "—"}
)
TYPED_ON = "↵"  # parts a refused value from the keys that came after it
MAX_TEXT_LENGTH = 32_000  # just inside what one spreadsheet cell holds


class Unreadable(ValueError):
    """Text that gives no value. An import leaves the field blank and warns."""


class Impossible(Unreadable):
    """Text that gives a value which cannot be true. An import holds the whole row."""


class MultipleValues(dict[str, Any]):
    """One cell that fills other fields too, as `E3` under Age does. `""` is the field itself."""


@dataclass(frozen=True)
class ParseOptions:
    """Options that affect parsing, such as the date order and decimal mark."""

    protocol: Protocol
    year: int
    from_table: bool = False
    day_first: bool = False
    decimal_comma: bool | None = None
    unit: str | None = None
    species_codes: str = "adfg"
    is_gilbert_rich: bool = False
    is_1904: bool = False  # a spreadsheet's serial numbers count days from then


class ValueType:
    """Parses and shows one type of value. Every field has one."""

    sql = "TEXT"
    width = 8  # in characters, for entry boxes and printed columns
    is_number = False
    unit = ""

    def is_blank(self, text: str, reading: ParseOptions) -> bool:
        return text.lower() in BLANK_WORDS or text == "-1"

    def parse(self, text: str, reading: ParseOptions) -> Any:
        raise NotImplementedError

    def show(self, value: Any) -> str:
        """The value for people to read. Parsing it gives the value back."""
        return str(value)

    def describe(self, protocol: Protocol) -> str:
        raise NotImplementedError

    def read_or_none(self, text: str, reading: ParseOptions) -> Any:
        try:
            return self.read(text, reading)
        except Unreadable:
            return None

    def read(self, text: str, reading: ParseOptions) -> Any:
        text = text.strip()
        if self.is_blank(text, reading):
            return None
        if len(text) > MAX_TEXT_LENGTH:
            raise Impossible(f"the text is over {MAX_TEXT_LENGTH:,} characters long. Shorten it.")
        if TYPED_ON in text and not reading.from_table:
            raise Unreadable(
                f"{quoted(text)} has keys in it that were typed after it was refused. Remove "
                f"them, from the first {TYPED_ON} on, and enter them where they belong."
            )
        if not text.isascii() and re.search("[\ud800-\udfff]", text):
            raise Unreadable("the text has unreadable characters. Type it again.")
        if not text.isascii() and not isinstance(self, Text):
            text = re.sub(r"\d", lambda digit: str(int(digit[0])), " ".join(text.split()))
        return self.parse(text, reading)


class Text(ValueType):
    def __init__(self, width: int = 12) -> None:
        self.width = width

    def is_blank(self, text: str, reading: ParseOptions) -> bool:
        # A typed "none" or "?" is a remark; in a spreadsheet it marks an empty cell.
        return super().is_blank(text, reading) if reading.from_table else not text

    def parse(self, text: str, reading: ParseOptions) -> str:
        return text

    def describe(self, protocol: Protocol) -> str:
        return "text"


class Identifier(ValueType):
    """A tag, card, vial or head number: text, so that its zeros survive."""

    def __init__(self, width: int = 6) -> None:
        self.width = width

    def parse(self, text: str, reading: ParseOptions) -> Any:
        if reading.from_table:
            if re.fullmatch(r"\d[.,]\d+[eE]\+\d+", text):
                raise Unreadable(
                    f"a spreadsheet has rounded this number to {quoted(text)}. "
                    "Type it from the paper."
                )
            thousands = "." if reading.decimal_comma else ","
            if re.fullmatch(rf"[1-9]\d{{0,2}}([{thousands}\s]\d{{3}})+", text):
                return re.sub(r"\D", "", text)
            if match := re.fullmatch(r"(\d+)[.,]0+", text):
                return match[1]
        return text

    def describe(self, protocol: Protocol) -> str:
        return "a number, with any leading zeros"


def number_key(identifier: str) -> str:
    """The form in which `012` and `12` are one number."""
    return identifier.lstrip("0").upper()


def next_number(identifier: str, step: int = 1) -> str | None:
    """`CS009` gives `CS010`. None when there is nothing to count."""
    match = re.fullmatch(r"(.*?)(\d{1,18})(\D*)", identifier)
    if not match or int(match[2]) + step < 0:
        return None
    return f"{match[1]}{int(match[2]) + step:0{len(match[2])}d}{match[3]}"


@lru_cache(maxsize=4096)
def normalize_name(text: str) -> str:
    """Text with case, spaces and punctuation taken out, for matching names."""
    return "".join(c for c in unicodedata.normalize("NFKC", text).casefold() if c.isalnum())


def number_in(identifier: str | None) -> tuple[str, int] | None:
    """`CS009` gives `CS` and 9."""
    match = re.fullmatch(r"(.*?)(\d{1,18})", identifier or "")
    return (match[1].upper(), int(match[2])) if match else None
