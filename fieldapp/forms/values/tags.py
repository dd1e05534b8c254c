"""External tag numbers and radio frequencies."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from fieldapp.errors import quoted
from fieldapp.forms.values.base import Identifier, MultipleValues, ParseOptions, Unreadable
from fieldapp.forms.values.numbers import Number

if TYPE_CHECKING:
    from fieldapp.forms.protocol import Protocol


class TagNumber(Identifier):
    """Some sheets write the wheel's number in front of the tag's, as one number."""

    def __init__(self, gives_wheel: bool = False) -> None:
        super().__init__()
        self.gives_wheel = gives_wheel

    def is_blank(self, text: str, reading: ParseOptions) -> bool:
        return super().is_blank(text, reading) or text.lower() in ("nt", "no tag")

    def parse(self, text: str, reading: ParseOptions) -> Any:
        if not re.search(r"\d", text):
            raise Unreadable(
                f"{quoted(text)} is not a tag number. Enter only the number, and put remarks "
                "under Comments."
            )
        tag, digits = super().parse(text, reading), reading.protocol.tag_digits_after_wheel
        if digits and re.fullmatch(rf"[1-9][0-9]{{{digits}}}", tag):
            return MultipleValues({"": tag[1:], "wheel": tag[0]}) if self.gives_wheel else tag[1:]
        return tag

    def describe(self, protocol: Protocol) -> str:
        if not (digits := protocol.tag_digits_after_wheel):
            return super().describe(protocol)
        tag = "20417305816"[:digits]
        return f"of {digits + 1} digits the first is the wheel: 1{tag} is wheel 1, tag {tag}"


class Frequency(Number):
    """In MHz. `150122` is taken as kHz, and `150.122-34` gives the pulse code too."""

    def __init__(self) -> None:
        super().__init__(places=3, positive=True, width=7)

    def parse(self, text: str, reading: ParseOptions) -> Any:
        match = re.fullmatch(r"(\d{2,3})[.,]?(\d{3})\s*(?:khz)?", text.lower())
        pair = re.fullmatch(r"([\d.,]{5,})\s*[-/ ]\s*(\d{1,4})", text)
        if pair:
            return MultipleValues({"": self.parse(pair[1], reading), "radio_code": int(pair[2])})
        written = f"{match[1]}.{match[2]}" if match else re.sub(r"(?i)\s*mhz$", "", text)
        mhz = super().parse(
            written,
            replace(reading, unit=None, decimal_comma=False if match else reading.decimal_comma),
        )
        if not 25 <= mhz <= 500:
            raise Unreadable(
                f"{quoted(text)} is not a radio frequency. Enter it in MHz, like 150.122."
            )
        return mhz

    def describe(self, protocol: Protocol) -> str:
        return "MHz, such as 150.122, or 150.122-34 to include the pulse code"
