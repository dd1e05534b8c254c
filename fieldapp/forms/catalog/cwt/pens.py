"""A holding pen: the sheets whose fish are tested, counted and released together."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from fieldapp.forms.form import Row
from fieldapp.forms.values.base import number_key
from fieldapp.forms.values.dates import add_days
from fieldapp.forms.values.numbers import round_half_up

KEY = ("date", "site", "pen")
FIRST_TEST = ("tested_with_cwt", "tested_without_cwt")
RECHECK = ("retest_with_cwt", "retest_without_cwt")
# What is entered once for a pen, on any of its sheets. A test's two numbers go together.
ENTERED_ONCE = (
    ("overnight_morts",), FIRST_TEST, RECHECK, ("retagged",), ("later_morts",), ("release_date",),
)  # fmt: skip


class RetentionTest(NamedTuple):
    kept: int
    size: int

    @property
    def shed(self) -> int:
        return self.size - self.kept


def split(total: int, weights: Sequence[int]) -> list[int]:
    """Whole fish in proportion that add up. Those left over go to the largest remainders."""
    weights = [max(weight, 0) for weight in weights]
    weights = weights if any(weights) else [1] + [0] * (len(weights) - 1)
    parts = [divmod(total * weight, sum(weights)) for weight in weights]
    in_line = sorted(range(len(parts)), key=lambda index: -parts[index][1])
    lucky = in_line[: total - sum(whole for whole, _ in parts)]
    return [whole + (index in lucky) for index, (whole, _) in enumerate(parts)]


@dataclass(frozen=True)
class Pen:
    """Its sheets are in order of entry. A sheet that names no pen is a pen by itself."""

    sheets: Sequence[Row]

    def holders(self, *names: str) -> list[Row]:
        """The sheets with these values. Zeros count only if no sheet has more."""
        filled = [s for s in self.sheets if all(s[name] is not None for name in names)]
        return [s for s in filled if any(s[name] for name in names)] or filled

    def holder(self, *names: str) -> Row | None:
        """The sheet whose values are used. Copies on the others count once."""
        return next(iter(self.holders(*names)), None)

    def value(self, name: str) -> Any:
        holder = self.holder(name)
        return holder and holder[name]

    def count(self, name: str) -> int:
        return int(self.value(name) or 0)

    def test_of(self, names: tuple[str, str]) -> RetentionTest | None:
        holder = self.holder(*names)
        kept, shed = (holder[name] if holder else 0 for name in names)
        return RetentionTest(kept, kept + shed) if kept + shed else None

    @cached_property
    def test(self) -> RetentionTest | None:
        """The one that line n rests on: the recheck if there is one."""
        return self.test_of(RECHECK) or self.test_of(FIRST_TEST)

    @cached_property
    def tagged(self) -> int:
        """A sheet that a merge has left with an error takes no fish from the others."""
        held = [sheet["tagged"] or 0 for sheet in self.sheets]
        return int(sum(max(fish, 0) for fish in held) if held[1:] else held[0])

    @cached_property
    def live(self) -> int:
        return self.tagged - self.count("overnight_morts") - self.count("later_morts")

    @property
    def is_all_tested(self) -> bool:
        return self.test is not None and self.test.size >= self.live

    @cached_property
    def share_with_cwt(self) -> Fraction | None:
        """After retagging. It is over 1 if more were retagged than the test found without a CWT."""
        if self.test is None:
            return None
        # Fish that died after they were rechecked take their part of the retagged with them.
        rechecked = max(self.test.size, self.live)
        return Fraction(*self.test) + Fraction(self.count("retagged"), rechecked)

    @cached_property
    def valid(self) -> int | None:
        """Exact fractions, because a float can put a true half on either side."""
        share = self.share_with_cwt
        return None if share is None else round_half_up(min(share, Fraction(1)) * self.live)

    @property
    def released_on(self) -> str | None:
        day = self.sheets[0]["date"]
        released: str | None = self.value("release_date") or (day and add_days(day, 1))
        return released


def pens_of(sheets: Iterable[Row]) -> list[Pen]:
    groups: dict[object, list[Row]] = {}
    for index, sheet in enumerate(sheets):
        key = (sheet["date"], sheet["site"], number_key(sheet["pen"])) if sheet["pen"] else index
        groups.setdefault(key, []).append(sheet)
    return list(map(Pen, groups.values()))
