"""How one device is connected and read."""

import re
from dataclasses import dataclass, fields
from typing import Any

from fieldapp.errors import FieldappError, quoted

UNITS = {"balance": ("g", "kg"), "board": ("mm", "cm", "in")}
PINS = ("cts", "dsr", "dcd")
# Erase or reset a PIT reader. A poll command can end up on the wrong port.
_DESTRUCTIVE = re.compile(r"(?i)(?<![a-z])(MEE|RDP|ER|erase|reset|clear)(?![a-z])")


@dataclass(frozen=True)
class DeviceSetup:
    """The port and parsing settings of one device, as stored on the laptop."""

    device: str
    port: str = ""
    baud: int = 0  # 0 is the driver's usual
    framing: str = "8N1"
    adapter: str = ""  # finds a USB adapter again when its port's name changes
    site: str | None = None
    antenna: str | None = None  # for a reader that does not name its own
    is_antenna: bool | None = None  # unattended, so its tags do not go into the fish being entered
    month_first: bool = False
    unit: str = ""  # of a bare number
    mode: str = ""  # by default reading for a counter, and event for a detector
    pattern: str = ""
    no_tag_pattern: str = ""
    poll: str = ""
    pin: str = "cts"
    no_tag_pin: str = "dsr"
    debounce_ms: int = 20
    twins: str | None = None  # other adapters that only their sockets tell from it; None if unknown

    @property
    def counting_mode(self) -> str:
        if self.device not in ("counter", "detector"):
            return ""
        return self.mode or ("reading" if self.device == "counter" else "event")

    @classmethod
    def from_stored(cls, stored: dict[str, Any]) -> "DeviceSetup":
        return cls(**{f.name: stored[f.name] for f in fields(cls) if f.name in stored})

    def check(self) -> None:
        if not re.fullmatch("[78][NEO][12]", self.framing):
            raise FieldappError(f"Framing {quoted(self.framing)} is not valid. Enter it like 8N1.")
        if self.poll and not self.counting_mode:
            raise FieldappError("Only a counter or detector can be polled. Remove the command.")
        if _DESTRUCTIVE.search(self.poll) or not (self.poll.isascii() and self.poll.isprintable()):
            raise FieldappError(
                f"The poll command {quoted(self.poll)} could erase or reset a device, so it is "
                "never sent. Enter a command that only asks for the count."
            )
        if self.device == "detector" and self.mode == "pulse" and self.pin == self.no_tag_pin:
            raise FieldappError(
                '"Tag" and "no tag" are on the same pin. Choose a different pin for one of them.'
            )
        if self.unit not in ("", *UNITS.get(self.device, ())):
            raise FieldappError(
                f"A {self.device} does not read in {self.unit}. Choose another unit."
            )
        for pattern in (self.pattern, self.no_tag_pattern):
            try:
                re.compile(pattern)
            except re.error as error:
                raise FieldappError(
                    f"The pattern {quoted(pattern)} is not a regular expression: {error}. "
                    "Correct it, or set the device up by example in the window."
                ) from None
