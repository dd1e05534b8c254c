"""Tag machine counters and CWT detectors. They have no public protocol, so both are set up."""

import re
from collections.abc import Iterator
from datetime import datetime

from fieldapp.devices.events import DeviceEvent, Measurement, Note, SkippedLine
from fieldapp.devices.parser import Parser
from fieldapp.devices.running_count import RunningCount, drop
from fieldapp.devices.setup import DeviceSetup
from fieldapp.errors import FieldappError, quoted

# Not a part of a time, a date or a decimal.
WHOLE_NUMBER = (
    r"(?<![0-9])(?<![0-9][.:/,-])([0-9]{1,3}(?:,[0-9]{3}){1,3}|[0-9]{1,12})(?![0-9]|[.:/,-][0-9])"
)
_AFTER_COMMA = r"(?<![0-9.:/])([0-9]{1,12})(?![0-9.:/])"
_TAG, _NO_TAG = r"(?i)\btag(ged)?\b", r"(?i)\b(not?[ _-]?|un)tag(ged)?\b"


def _whole_numbers(line: str) -> list[int]:
    written = re.findall(WHOLE_NUMBER, line) or re.findall(_AFTER_COMMA, line)
    return [int(number.replace(",", "")) for number in written]


def _number(pattern: str, line: str) -> int | None:
    match = re.search(pattern, line)
    numbers = _whole_numbers(match[1 if match.re.groups else 0] or "") if match else []
    return numbers[-1] if numbers else None


class TagCounter(Parser):
    def __init__(self, setup: DeviceSetup) -> None:
        super().__init__(setup)
        self._display = RunningCount("counter")

    def read(self, line: str, now: datetime | None) -> Iterator[DeviceEvent]:
        pattern = self.setup.pattern
        if self.setup.counting_mode != "reading":
            if re.search(pattern, line):
                yield Measurement("injection", 1)
            return
        count = _number(pattern or ".*", line)
        if count is None:
            return
        steps, jump = self._display.take(count)
        if jump:
            yield jump
        for before, after in steps:
            if before is not None and after < before:
                yield drop(before, after)
            is_repeat = after == before and self.setup.poll
            yield SkippedLine("no change") if is_repeat else Measurement("count", after)

    def is_complete_line(self, line: str, cut: str) -> bool:
        if self.setup.counting_mode != "reading" or re.search(r"[A-Za-z].*[0-9]", line):
            return True
        return self._can_be_next(line) and not (cut and self._can_be_next(cut + line))

    def _can_be_next(self, line: str) -> bool:
        count = _number(self.setup.pattern or ".*", line)
        return count is not None and self._display.can_be_next(count)


class CwtDetector(Parser):
    def __init__(self, setup: DeviceSetup) -> None:
        super().__init__(setup)
        self._displays = {kind: RunningCount("detector") for kind in ("tag", "no_tag")}

    def read(self, line: str, now: datetime | None) -> Iterator[DeviceEvent]:
        tag, no_tag = self.setup.pattern, self.setup.no_tag_pattern
        if self.setup.counting_mode == "reading":
            yield from self._from_totals(line)
        elif re.search(no_tag or _NO_TAG, line):
            yield Measurement("no_tag", 1)
        elif re.search(tag or _TAG, line):
            yield Measurement("tag", 1)

    def _from_totals(self, line: str) -> Iterator[DeviceEvent]:
        """Running totals: by default a line's last two whole numbers, tag and then no tag."""
        patterns = {"tag": self.setup.pattern, "no_tag": self.setup.no_tag_pattern}
        if any(patterns.values()):
            totals = {kind: _number(pattern, line) for kind, pattern in patterns.items() if pattern}
        else:
            numbers = _whole_numbers(line)[-2:]
            totals = dict(zip(patterns, numbers, strict=True)) if len(numbers) == 2 else {}
        for kind, total in totals.items():
            if total is None:
                continue
            steps, jump = self._displays[kind].take(total)
            if jump:
                yield jump
            for before, after in steps:
                yield from self._step(kind, before, after)

    @staticmethod
    def _step(kind: str, before: int | None, total: int) -> Iterator[DeviceEvent]:
        if before is None:
            yield SkippedLine(f"{kind.replace('_', ' ')} starts from {total:,}")
        elif total < before:
            yield Note(f"The detector's count was reset at {before:,}.")
            if total:
                yield Measurement(kind, total)
        elif total > before:
            yield Measurement(kind, total - before)

    def is_complete_line(self, line: str, cut: str) -> bool:
        return self.setup.counting_mode == "event" and bool(
            re.search(self.setup.no_tag_pattern or _NO_TAG, line)
        )


def _loosely(text: str) -> str:
    """A pattern for this text, whatever its spacing and its numbers."""
    parts = re.findall(r"[0-9]+|\s+|.", text)
    return "".join(
        "[0-9]+" if p.isdigit() else r"\s*" if p.isspace() else re.escape(p) for p in parts
    )


def number_pattern(line: str, shown: str) -> str:
    """From one line, and the number that the device's display showed when it sent it."""
    line, digits = line.strip(), re.sub(r"[,\s]", "", shown).lstrip("0")
    numbers = (*re.finditer(WHOLE_NUMBER, line), *re.finditer("[0-9]+", line))
    places = {m.span() for m in numbers if m[0].replace(",", "").lstrip("0") == digits}
    if not shown.strip() or not places:
        raise FieldappError(
            f"The number {quoted(shown)} is not in the line {quoted(line)}. Type it as the "
            "display showed it when that line was sent."
        )
    if len(places) > 1:
        raise FieldappError(
            f"The number {shown} is in that line twice. Count one more fish, and use the new line."
        )
    start, end = places.pop()
    # A comma inside a number is for thousands only where commas do not part the values.
    number = "[0-9]+" if "," in line[:start] + line[end:] else "[0-9]+(?:,[0-9]{3})*"
    return rf"^\s*{_loosely(line[:start])}\s*({number}){_loosely(line[end:])}\s*$"


def line_patterns(*examples: str) -> list[str]:
    """For each example, a pattern that takes lines like it and none like the others."""
    lines = [example.strip() for example in examples]
    loose = [_loosely(line) for line in lines]
    if len(set(lines)) < len(lines) or not all(lines):
        raise FieldappError("Pick an example of each kind of line. The two must be different.")
    if len(set(loose)) < len(lines):
        # They differ only in a number, as 1 and 0 do. The shortest is assumed to be the result.
        numbers = list(zip(*(re.findall("[0-9]+", line) for line in lines), strict=True))
        differing = [index for index, values in enumerate(numbers) if len(set(values)) > 1]
        at = min(reversed(differing), key=lambda index: len("".join(numbers[index])), default=-1)
        loose = [_keeping(line, at) for line in lines]
    return [rf"^\s*{pattern}\s*$" for pattern in loose]


def _keeping(line: str, at: int) -> str:
    parts = re.split("([0-9]+)", line)
    return "".join(
        part if index == 2 * at + 1 else _loosely(part) for index, part in enumerate(parts)
    )
