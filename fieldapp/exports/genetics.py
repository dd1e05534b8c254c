"""The sample list for the genetics lab."""

from collections import Counter
from collections.abc import Mapping
from fractions import Fraction

from fieldapp.exports.context import ExportContext
from fieldapp.formats.csv_out import csv_bytes
from fieldapp.forms.catalog import CATCH_FORMS, VIAL_FORMS
from fieldapp.forms.catalog.catch import fish_count
from fieldapp.forms.form import Row

_COLUMNS = ("vial", "bottle", "date", "site", "species", "sex", "length_mm", "id")
Day = tuple[str, str, str]


def _day(row: Row) -> Day:
    return row.get("fishing_date") or row["date"], row["site"] or "", row["species"]


def shares(size: int, catch: Mapping[Day, int], available: Mapping[Day, int]) -> dict[Day, int]:
    """By largest remainder. What a day cannot supply is shared among the others."""
    given: dict[Day, int] = {}
    while open_days := [day for day in available if day not in given]:
        left, total = size - sum(given.values()), sum(catch[day] for day in open_days)
        due = {day: Fraction(left * catch[day], total) for day in open_days}
        if full := [day for day in open_days if due[day] >= available[day]]:
            given |= {day: available[day] for day in full}
            continue
        given |= {day: int(due[day]) for day in open_days}
        for day in sorted(open_days, key=lambda day: (-(due[day] % 1), day))[
            : size - sum(given.values())
        ]:
            given[day] += 1
    return given


def _subsample(context: ExportContext, vials: list[Row], size: int) -> list[Row]:
    available = Counter(map(_day, vials))
    caught: Counter[Day] = Counter()
    for row in (row for form in CATCH_FORMS for row in context.rows(form)):
        caught[_day(row)] += fish_count(row)
    for row in context.rows("weir_count"):
        caught[_day(row)] += row["count"] or 0
    # Where no catch is written down, the fish sampled are all that is known of it.
    left = shares(
        size, {day: max(caught[day], count) for day, count in available.items()}, available
    )
    context.warn(size - len(vials) if size > len(vials) else 0, "Vials short of the sample size")
    picked = []
    # Ids are random, so their order is a random draw that comes out the same every time.
    for row in sorted(vials, key=lambda row: row["id"]):
        left[_day(row)] -= 1
        if left[_day(row)] >= 0:
            picked.append(row)
    return picked


def sample_list(context: ExportContext) -> bytes:
    rows = [
        row for form in VIAL_FORMS for row in context.rows(form) if row["vial"] or row.get("bottle")
    ]
    if context.sample:
        vials = [row for row in rows if row["vial"]]
        context.warn(
            len(rows) - len(vials),
            "Fish in bulk bottles, which cannot be subsampled and are left out",
        )
        rows = _subsample(context, vials, context.sample)
    rows.sort(key=lambda row: (row["date"], row["entry_order"]))
    return csv_bytes(_COLUMNS, ([row.get(name) for name in _COLUMNS] for row in rows))
