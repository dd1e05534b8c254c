"""Catches and counts that look like a total of other rows, or like a slip of the finger."""

from collections.abc import Iterator, Mapping, Sequence

from fieldapp.estimates.formulas.periods import week_start
from fieldapp.estimates.places import site_key
from fieldapp.estimates.result import EstimateResult
from fieldapp.forms.form import Row
from fieldapp.forms.values.dates import long_date, season_of

_SPIKE, _NEAR, _MATTERS = 5, 3, 0.05  # times the largest of the days on each side; of the total
_LEAST_TOTAL = 100  # under this, a row can equal the sum of others by chance


def some_dates(days: Sequence[str]) -> str:
    listed = sorted(set(days))
    return ", ".join(map(long_date, listed[:4])) + (" and more days" if listed[4:] else "")


def _sums(rows: Sequence[Row], name: str) -> Iterator[Row]:
    """The rows that equal the rest of their week, or of their season."""
    for period, fewest in ((week_start, 3), (season_of, 4)):
        groups: dict[object, list[Row]] = {}
        for row in rows:
            groups.setdefault(period(row["date"]), []).append(row)
        for own in (own for own in groups.values() if len(own) >= fewest):
            largest = max(own, key=lambda row: row[name])
            if _LEAST_TOTAL <= largest[name] == sum(row[name] for row in own) / 2:
                yield largest


def _overlapping(rows: Sequence[Row]) -> Iterator[Row]:
    """The rows whose days take in those of a shorter one."""
    spans = {(row["date"], row.get("last_date") or row["date"]): row for row in rows}
    for (first, last), row in spans.items():
        if first < last and any(first <= a <= b <= last for a, b in spans.keys() - {(first, last)}):
            yield row


def warn_of_totals(result: EstimateResult, rows: Sequence[Row], name: str) -> None:
    """`name` is the field with the fish: the catch, or the count."""
    series: dict[tuple[str, str], list[Row]] = {}
    for row in rows:
        if row[name]:
            series.setdefault((site_key(row["site"]), site_key(row.get("fishery"))), []).append(row)
    found = (row for own in series.values() for row in (*_sums(own, name), *_overlapping(own)))
    if days := [row["date"] for row in found]:
        result.warnings.append(
            f"The {name} of {some_dates(days)} covers the days of other rows, or equals their sum, "
            "and all are counted. If it is a total of them, delete it or them."
        )


def warn_of_spikes(result: EstimateResult, by_day: Mapping[str, float], name: str) -> None:
    days, whole = sorted(day for day, fish in by_day.items() if fish > 0), sum(by_day.values())
    for index, day in enumerate(days):
        near = [by_day[d] for d in days[max(0, index - _NEAR) : index + _NEAR + 1] if d != day]
        if len(near) >= _NEAR and by_day[day] > max(_SPIKE * max(near), _MATTERS * whole):
            result.warnings.append(
                f"The {name} of {long_date(day)} is {by_day[day]:,.0f}, where the days near it "
                f"have {max(near):,.0f} at most. Check that it is not a total, or mistyped."
            )
