"""Turning what a port gave into lines and readings. Half a line is never a reading."""

import logging
import os
import re
from collections.abc import Callable, Iterator
from datetime import datetime

from fieldapp.devices.drivers import driver_named
from fieldapp.devices.events import (
    DamagedLine,
    DeviceEvent,
    LinkChange,
    LiveEvent,
    Measurement,
    Note,
    ReceivedLine,
    Request,
    SkippedLine,
)
from fieldapp.devices.framing import CUT, Framer
from fieldapp.devices.parser import SIMULATED
from fieldapp.devices.setup import DeviceSetup
from fieldapp.devices.transport import Chunk, Gap, PortEvent, Pulse, Quiet

# A cable pulled behind a USB adapter closes nothing. All that shows is a line with no end.
HALF_LINE_SECONDS = 2.0
_STALLED = "A line broke off, and nothing followed. Check the cable."
_AWAY = "The laptop was asleep, fieldapp was held up, or the clock was set ahead."
_MAY_BE_TAIL = "may be the end of a line that was cut"
# A prompt, or a stray control character, rightly has no line end.
_NO_READING = re.compile(r"[^0-9A-Za-z]*|.*>\s*", re.DOTALL)
_MOST_LOGGED = 10


class Decoder:
    """Frames and parses one connection's bytes, and collects its raw text. It does no I/O."""

    def __init__(self, setup: DeviceSetup, ask: Callable[[str], None]) -> None:
        self._parser, self._ask = driver_named(setup.device).parser(setup), ask
        self._framer = Framer(self._parser.ends)
        self._raw = bytearray()
        self._port = setup.port
        self._fragment = ""  # the line that was cut off, until the next one ends
        self._last: Chunk | None = None
        self._has_just_opened = self._is_stalled = False
        self._failures = 0

    def take_raw(self) -> bytes:
        raw, self._raw = bytes(self._raw), bytearray()
        return raw

    def decode(self, event: PortEvent) -> Iterator[LiveEvent]:
        match event:
            case Chunk():
                yield from self._lines(event)
            case Quiet():
                yield from self._silence(event)
            case Pulse():
                line = f"{event.pin.upper()} closed"
                self._raw += f"{line}\r\n".encode()
                yield ReceivedLine(event.at, line, [Measurement(event.kind, 1)])
            case Gap():
                yield from self._gap(event)
            case LinkChange():
                yield from self._link(event)

    def cut(self, at: datetime) -> Iterator[LiveEvent]:
        """Report any line that has begun as cut off."""
        for line in self._framer.cut():
            self._raw += f"{CUT}\r\n".encode()
            self._fragment = line.removesuffix(CUT).strip()
            yield ReceivedLine(at, line, self._parse(line, at))

    def _link(self, link: LinkChange) -> Iterator[LiveEvent]:
        yield from self.cut(link.at)
        yield link
        if not link.cause:
            if self._port != link.port:
                moved = Note(f"The adapter that was on {self._port} is now on {link.port}.", True)
                yield ReceivedLine(link.at, "", [moved])
            # A wire does not wait for a listener, as a socket or a pty does.
            is_wire = "://" not in link.port and "/pts/" not in os.path.realpath(link.port)
            self._port, self._is_stalled = link.port, False
            self._has_just_opened = is_wire

    def _silence(self, quiet: Quiet) -> Iterator[LiveEvent]:
        if not self._framer.begun:
            self._has_just_opened = False
        elif (
            self._last
            and quiet.moment - self._last.moment >= HALF_LINE_SECONDS
            and not _NO_READING.fullmatch(self._framer.begun)
        ):
            yield from self.cut(quiet.at)
            self._is_stalled = True
            yield LinkChange(self._last.at, self._port, _STALLED)

    def _gap(self, gap: Gap) -> Iterator[LiveEvent]:
        if gap.is_long:
            yield from self.cut(gap.began)
            self._has_just_opened = True
        if not self._is_stalled:
            yield LinkChange(gap.began, self._port, _AWAY)
            yield LinkChange(gap.ended, self._port)
        words = f"Readings may have been missed from {gap.began:%H:%M:%S} to {gap.ended:%H:%M:%S}."
        yield ReceivedLine(gap.ended, "", [Note(f"{words} {_AWAY}", True)])

    def _lines(self, chunk: Chunk) -> Iterator[LiveEvent]:
        self._raw += chunk.data
        self._last = chunk
        if self._is_stalled:
            self._is_stalled = False
            yield LinkChange(chunk.at, self._port)
        if not self._framer.begun and chunk.data[0] in self._parser.ends:
            self._fragment = ""  # its line end came late, so the next line is whole
        for line in self._framer.feed(chunk.data):
            events = self._parse(line, chunk.at)
            self._has_just_opened, self._fragment = False, ""
            yield ReceivedLine(chunk.at, line, events)

    def _may_be_tail(self, line: str) -> bool:
        if not (self._has_just_opened or self._fragment) or line.endswith(CUT) or SIMULATED in line:
            return False
        starts_again = len(self._fragment) > 1 and line.strip().startswith(self._fragment)
        return not (starts_again or self._parser.is_complete_line(line, self._fragment))

    def _parse(self, line: str, at: datetime) -> list[DeviceEvent]:
        try:
            if self._may_be_tail(line):
                return [DamagedLine(_MAY_BE_TAIL) if self._fragment else SkippedLine(_MAY_BE_TAIL)]
            events = self._parser.parse(line, at)
        # A bug that one line meets must cost only that line.
        except Exception:
            self._failures += 1
            if self._failures <= _MOST_LOGGED:
                logging.getLogger("fieldapp").exception("Could not parse %r", line)
            return [DamagedLine("a bug in fieldapp. Send fieldapp.log to the office")]
        for event in events:
            if isinstance(event, Request):
                self._ask(event.purpose)
        return events
