"""Cutting bytes into lines. pyserial's own readline returns half a line at a timeout."""

import re
from dataclasses import dataclass

MAX_LINE_BYTES = 2048
# Ends a line that was broken off, in the raw text too, so that it is never read as whole.
CUT = " [cut off]"


@dataclass
class Framer:
    ends: bytes = b"\r\n"

    def __post_init__(self) -> None:
        self._split = re.compile(b"[" + re.escape(self.ends) + b"]").split
        self._begun = b""

    def feed(self, data: bytes) -> list[str]:
        """The lines that these bytes complete, without the empty ones."""
        *whole, rest = self._split(self._begun + data)
        self._begun = rest[: MAX_LINE_BYTES + 1]
        return [_text(line) for line in whole if line.strip(b" \t\x00")]

    @property
    def begun(self) -> str:
        """The line that has not ended yet."""
        return self._begun.strip().decode("latin-1")

    def cut(self) -> list[str]:
        begun, self._begun = self._begun, b""
        return [_text(begun).removesuffix(CUT) + CUT] if begun.strip() else []


def _text(line: bytes) -> str:
    return line[:MAX_LINE_BYTES].decode("latin-1") + (CUT if len(line) > MAX_LINE_BYTES else "")
