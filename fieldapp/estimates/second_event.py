"""What a fishery, a weir and a tower have in common as the second event."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from fieldapp.estimates.marks import TAGS
from fieldapp.forms.values.dates import stat_week

RECOVERY_FIELDS = (*TAGS, "tag_code", "length_mm", "source", "sample_type")


@dataclass(frozen=True)
class SecondEvent:
    examined: dict[str, float]  # by day
    sites: list[str | None]
    covers: Callable[[str], bool]  # whether the fish of a day are among those examined
    is_daily: bool  # and otherwise one figure may stand for a week or more
    count_variance: float = 0
    sees_tags: bool = True  # on the fish. Where fishers pull them, a bare fish has not lost one


def weeks_in_words(days: Iterable[str]) -> str:
    weeks = sorted(set(map(stat_week, days)))
    return f"stat week{'s' if len(weeks) > 1 else ''} {', '.join(map(str, weeks))}"
