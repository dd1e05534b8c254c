"""Following a counter's display, and questioning a number that cannot have come next."""

from fieldapp.devices.events import Jump, Measurement

# Hours of tagging, for a counter that sends only now and then.
LARGEST_STEP = 5000


def _can_follow(before: int, now: int) -> bool:
    return 0 <= now - before <= LARGEST_STEP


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

    def can_be_next(self, count: int) -> bool:
        return self._last is not None and _can_follow(self._last, count)

    def take(self, count: int) -> tuple[list[tuple[int | None, int]], Jump | None]:
        """Each count now believed, with the one it continues from, and anything to question."""
        last, held, self._held = self._last, self._held, None
        if last is None or _can_follow(last, count) or self._starts_over(last, count):
            self._last = count
            return [(last, count)], None
        if held is None or not _can_follow(held, count):
            self._held = count
            return [], Jump(
                f"The {self._name} sent {count:,} after {last:,}. That number is not used unless "
                "the next one agrees. Check the cable."
            )
        self._last = count
        if held < last and held <= LARGEST_STEP:
            return [(last, held), (held, count)], None
        words = f"The {self._name} jumped from {last:,} to {held:,}."
        return [(None, held), (held, count)], Jump(words, is_confirmed=True)

    @staticmethod
    def _starts_over(last: int, count: int) -> bool:
        return count < last and (count < 10 or drop(last, count).kind == "rollover")
