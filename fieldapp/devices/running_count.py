"""Following a counter's display, and questioning a number that cannot have come next."""

from fieldapp.devices.events import Jump, Measurement

# Hours of tagging, for a counter that sends only now and then.
LARGEST_STEP = 5000
_FEW = 10


def _can_follow(before: int | None, now: int, within: int = LARGEST_STEP) -> bool:
    return before is not None and 0 <= now - before <= within


def _looks_joined(before: int, now: int) -> bool:
    """As 4481 does after 480: the start of one line, and then the whole of the next."""
    last, text = str(before), str(now)
    start, end = text[: -len(last)], text[-len(last) :]
    return (
        before >= _FEW
        and bool(start)
        and last[0] == start[0]
        and _can_follow(before, int(end), _FEW)
    )


def drop(before: int, now: int) -> Measurement:
    """For a reset or rollover: the amount to add to later readings so the count continues."""
    top = 10 ** len(str(before))
    is_rollover = top >= 10_000 and before >= 0.99 * top and now < 0.01 * top
    return Measurement("rollover", top) if is_rollover else Measurement("reset", before)


class RunningCount:
    """A far-off number may be two lines joined, or the end of one, so it waits for the next."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._last: int | None = None
        self._held: int | None = None
        self._before_last: int | None = None

    def can_be_next(self, count: int) -> bool:
        last = self._last
        return last is not None and _can_follow(last, count) and not _looks_joined(last, count)

    def take(self, count: int) -> tuple[list[tuple[int | None, int]], Jump | None]:
        """Each count now believed, with the one it continues from, and anything to question."""
        last, held, self._held = self._last, self._held, None
        if last is not None and self._disproves(last, count):
            self._before_last, self._last = None, count
            words = f"The {self._name}'s {last:,} was wrong: it has gone on from {count:,}."
            return [(None, count)], Jump(words, is_confirmed=True)
        if last is None or self.can_be_next(count) or self._starts_over(last, count):
            self._before_last, self._last = last, count
            return [(last, count)], None
        if held is None or not _can_follow(held, count):
            self._held = count
            return [], Jump(
                f"The {self._name} sent {count:,} after {last:,}. That number is not used unless "
                "the next one agrees. Check the cable."
            )
        self._before_last, self._last = held, count
        if held < last and held <= LARGEST_STEP:
            return [(last, held), (held, count)], None
        words = f"The {self._name} jumped from {last:,} to {held:,}."
        return [(None, held), (held, count)], Jump(words, is_confirmed=True)

    def _disproves(self, last: int, count: int) -> bool:
        """Whether it continues from the number before the last, which was then a damaged line."""
        is_far = count >= _FEW and abs(count - last) > _FEW
        return is_far and _can_follow(self._before_last, count, _FEW)

    @staticmethod
    def _starts_over(last: int, count: int) -> bool:
        return count < last and (count < _FEW or drop(last, count).kind == "rollover")
