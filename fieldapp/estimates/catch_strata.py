"""A fishery's catch samples as strata, and the one that each recovered tag came from."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from fieldapp.estimates.formulas.periods import week_start
from fieldapp.estimates.places import site_key
from fieldapp.forms.form import Row
from fieldapp.forms.values.base import number_key
from fieldapp.forms.values.dates import add_days, days_between

_WEEK, _FORTNIGHT = 7, 14
_LONGEST = 250  # days that a period is assumed to run: the winter troll's is about 200


@dataclass
class CatchStratum:
    """The samples of one date, site, fishery and period."""

    rows: list[Row]
    first: str = ""
    last: str = ""
    sure_until: str = ""  # later days are in it only if it is dated on its first day
    tags: list[Row] = field(default_factory=list)

    @property
    def sample(self) -> Row:
        return self.rows[0]


def _set_days(series: Sequence[CatchStratum]) -> None:
    """With no last day, a sample covers its stat week, its fortnight, or the time to the next."""
    dates = sorted({each.sample["date"] for each in series})
    gaps = [days_between(a, b) for a, b in pairwise(dates)]
    for each in sorted(series, key=lambda each: each.sample["date"]):
        index = dates.index(day := each.sample["date"])
        covered = max((o.last for o in series if o.sample["date"] < day), default="1900-01-01")
        # A long gap in a weekly series is a closure, not a long period.
        step = min(
            (gaps[n] for n in (index - 1, index, index + 1) if 0 <= n < len(gaps)), default=_LONGEST
        )
        before_next = add_days(dates[index + 1], -1) if index < len(gaps) else "9999"
        each.first, week = day, week_start(day)
        if ends := [row["last_date"] for row in each.rows if row["last_date"]]:
            each.last = each.sure_until = max(day, *ends)
        elif step <= _WEEK:
            # It may be dated on any day of its week, unless an earlier sample covers those days.
            each.first = max(week, min(day, add_days(covered, 1)))
            each.last = each.sure_until = min(before_next, add_days(week, 6))
        else:
            length = _FORTNIGHT - 1 if step <= _FORTNIGHT else _LONGEST
            each.last = min(before_next, add_days(day, length))
            each.sure_until = day if gaps else add_days(week, 6)


def strata_of(samples: Sequence[Row]) -> list[CatchStratum]:
    found: dict[tuple[str, ...], CatchStratum] = {}
    for row in samples:
        key = (
            site_key(row["site"]),
            site_key(row["fishery"]),
            number_key(row["period"] or ""),
            row["date"],
        )
        found.setdefault(key, CatchStratum([])).rows.append(row)
    for fishery in {key[:2] for key in found}:
        _set_days([each for key, each in found.items() if key[:2] == fishery])
    return list(found.values())


def candidates(strata: Sequence[CatchStratum], tag: Row) -> list[CatchStratum]:
    """Those that a recovery could be from. With several, it needs a fishery or period."""
    day = tag["date"]
    own = [
        each
        for each in strata
        if site_key(each.sample["site"]) == site_key(tag["site"])
        and site_key(tag["fishery"]) in ("", site_key(each.sample["fishery"]))
    ]
    if tag["period"]:
        # Period numbers come round each year, and a tag may be landed after its period closes.
        own = [
            each
            for each in own
            if number_key(each.sample["period"] or "") == number_key(tag["period"])
            and -_WEEK < days_between(each.sample["date"], day) <= _LONGEST
        ]
    holding = [each for each in own if each.first <= day <= each.last]
    if holding or not tag["period"]:
        return holding
    return own[-1:] if len({site_key(each.sample["fishery"]) for each in own}) == 1 else own
