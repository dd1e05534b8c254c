"""Balances and measuring boards. Nothing is ever sent to them: some letters start a calibration."""

import re
from collections.abc import Iterator
from datetime import datetime
from fractions import Fraction

from fieldapp.devices.events import DeviceEvent, Measurement, SkippedLine
from fieldapp.devices.parser import Parser
from fieldapp.devices.setup import DeviceSetup
from fieldapp.forms.values.numbers import convert, round_half_up

_AMOUNT = r"([0-9]{1,9}(?:[.,][0-9]{1,6})?)"
# Mettler's S S or S D, or A&D's ST or US, then the weight, then Ohaus's question mark.
_WEIGHT = re.compile(
    rf"\s*(?:(?P<state>S [SD]|[A-Z]{{2}},)|Net|Gross|N|G)?\s*(?P<sign>[+-]?)\s*{_AMOUNT}"
    r"\s*(?P<unit>g|kg|lb|oz)?(?P<rest>(?:\s*\?)?(?:\s+[A-Za-z]+)?)\s*",
)
_STREAMING_SECONDS, _DRIP_G = 1.5, 0.25
_LENGTH = re.compile(rf"\s*(?:%l,)?\s*\+?{_AMOUNT}\s*(mm|cm|in)?\s*")


class Balance(Parser):
    """One weight a fish, whether the balance sends on a key or all the time."""

    def __init__(self, setup: DeviceSetup) -> None:
        super().__init__(setup)
        self._on_pan: float | None = None
        self._last = 0.0
        self._heard_at: datetime | None = None

    def read(self, line: str, now: datetime | None) -> Iterator[DeviceEvent]:
        if (
            not now
            or not self._heard_at
            or (now - self._heard_at).total_seconds() > _STREAMING_SECONDS
        ):
            self._on_pan = None
        self._heard_at = now
        if re.match(r"\s*(S [+-]|OL,)", line):
            yield SkippedLine("out of range")
        elif (match := _WEIGHT.fullmatch(line)) and (
            match["unit"] or not match["rest"].strip(" ?")
        ):
            amount = Fraction(match["sign"] + match[3].replace(",", "."))
            grams = round(float(convert(amount, match["unit"] or self.setup.unit or "g", "g")), 4)
            is_stable = match["state"] in (None, "S S", "ST,") and "?" not in match["rest"]
            yield self._weighed(grams, is_stable)

    def _weighed(self, grams: float, is_stable: bool) -> DeviceEvent:
        if grams <= 0 or (self._on_pan is not None and grams < self._on_pan / 2):
            self._on_pan = max(grams, 0)
        if not is_stable or grams <= 0:
            return SkippedLine("empty" if is_stable else "not stable")
        # What stays on the pan is water, so the next fish must weigh well over it.
        is_new = self._on_pan is None or grams >= max(2 * self._on_pan, self._on_pan + _DRIP_G)
        is_repeat, self._last = grams == self._last, grams
        self._on_pan = grams if is_new else self._on_pan
        return (
            SkippedLine("the same load")
            if is_repeat and not is_new
            else Measurement("weight_g", grams, is_new)
        )

    def is_complete_line(self, line: str, cut: str) -> bool:
        # If its lines start with their number, padding shows that no digit is missing.
        is_padded = cut[:1].isdigit() and re.match(" {2,}[0-9]", line)
        return bool(is_padded or re.match(r"S [SD] |[A-Z]{2},", line))


class Board(Parser):
    ends = b"\r\n#"

    def read(self, line: str, now: datetime | None) -> Iterator[DeviceEvent]:
        if match := _LENGTH.fullmatch(line):
            unit = match[2] or ("mm" if "%l" in line else self.setup.unit or "mm")
            length = round_half_up(convert(Fraction(match[1].replace(",", ".")), unit, "mm"))
            yield Measurement("length_mm", length) if length else SkippedLine("no length")

    def is_complete_line(self, line: str, cut: str) -> bool:
        return "%l" in line
