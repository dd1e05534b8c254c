"""Lengths of adults that are unlikely, alone or as a run."""

from collections.abc import Iterator
from itertools import takewhile
from statistics import fmean, quantiles

from fieldapp.forms.context import Context, same_season, sort_key
from fieldapp.forms.form import Row
from fieldapp.forms.match import PRESENT
from fieldapp.forms.problem import Problem, warning
from fieldapp.forms.protocol import LengthLimits
from fieldapp.forms.values.codes import species_name
from fieldapp.forms.values.numbers import rounded
from fieldapp.forms.values.salmon import ocean_years

# The protocol's limits are mid-eye to fork. These rough ratios only widen or narrow a warning.
_TO_METF = {"FL": 1.1, "POH": 0.86, "MEH": 0.88}
_UNIT_RUN, _TYPE_RUN = 3, 20
_BASELINE_LEAST, _BASELINE_MOST = 100, 300


def _likely_typos(length: int) -> list[int]:
    """Lengths that could have been meant, with two digits swapped or one dropped or added."""
    digits = str(length)
    swaps = [
        digits[:i] + digits[i + 1] + digits[i] + digits[i + 2 :] for i in range(len(digits) - 1)
    ]
    undoubled = [
        digits[:i] + digits[i + 1 :] for i in range(1, len(digits)) if digits[i] == digits[i - 1]
    ]
    return [int(text) for text in (*swaps, digits + "0", *undoubled, digits[:-1] or "0")]


def likely_length(row: Row, context: Context) -> Iterator[Problem]:
    length = row["length_mm"]
    sizes = context.protocol.lengths.get(row["species"], LengthLimits())
    for_age = sizes.by_ocean_age.get(ocean_years(row.get("age")) or 0)
    limits = for_age or sizes.likely
    if length is None or limits is None:
        return
    least, most = (limit * _TO_METF.get(row.get("length_type") or "", 1) for limit in limits)
    if least <= length <= most:
        return
    fish = species_name(row["species"])
    fits = [slip for slip in _likely_typos(length) if least <= slip <= most]
    yield warning(
        "length_for_age" if for_age else "length_for_species",
        "length_mm",
        f"Length {length} mm is {'short' if length < least else 'long'} for "
        + (f"an age-{row['age']} {fish}. " if for_age else f"an adult {fish}. ")
        + (
            f"Was it {fits[0]}?"
            if fits
            else f"Check the length and the {'age' if for_age else 'species'}."
        ),
        "species",
        *(["age"] if for_age else []),
    )


def caf_shorter(row: Row, context: Context) -> Iterator[Problem]:
    caf, length = row["caf_mm"], row["length_mm"]
    if caf and length and row.get("length_type") in (None, "METF", "FL") and caf >= length:
        yield warning(
            "caf_not_shorter",
            "caf_mm",
            f"CAF {caf} mm should be shorter than the length, {length} mm. Were the two swapped?",
            "length_mm",
        )


def run_of_lengths(row: Row, context: Context) -> Iterator[Problem]:
    """Warn once, at the fish that completes a run, when a crew seems to measure another way."""
    likely = context.protocol.lengths.get(row["species"], LengthLimits()).likely
    if row["length_mm"] is None or likely is None:
        return
    same_kind = {name: row[name] for name in ("site", "species", "length_type")} | {
        "length_mm": PRESENT
    }
    if row["length_mm"] < likely[0] / 2:
        run = _run(row, context, same_kind, _UNIT_RUN, 0, likely[0] / 2)
        if run and (unit := _unit_that_fits(fmean(run), likely)):
            yield warning(
                "run_of_lengths",
                "length_mm",
                f"The last {_UNIT_RUN} lengths ({', '.join(map(str, run))}) look like {unit}, "
                "not mm. Check the measuring board and correct them.",
            )
        return
    key = ("usual", context.form.name, *same_kind.values())
    usual = context.records.before_day(row["date"], key, lambda: _usual(row, context, same_kind))
    if usual is None:
        return
    low, mean, high = usual
    short = row["length_mm"] < low
    run = _run(row, context, same_kind, _TYPE_RUN, *((0, low) if short else (high, float("inf"))))
    # Some files list each day by length, which makes runs of its own.
    if (
        run
        and run not in (sorted(run), sorted(run, reverse=True))
        and 0.09 <= abs(fmean(run) / mean - 1) <= 0.22
    ):
        yield warning(
            "run_of_lengths",
            "length_mm",
            f"The last {_TYPE_RUN} fish average {rounded(fmean(run)):.0f} mm, compared with "
            f"{rounded(mean):.0f} mm on earlier days. Check that they were not measured "
            + ("to the hypural plate." if short else "from the snout."),
        )


def _unit_that_fits(mean: float, likely: tuple[float, float]) -> str | None:
    units = (("centimetres", 10), ("inches", 25.4))
    return " or ".join(name for name, mm in units if likely[0] <= mean * mm <= likely[1]) or None


def _run(
    row: Row, context: Context, same_kind: Row, size: int, above: float, below: float
) -> list[int] | None:
    """The day's last `size` lengths, if they and no more than they lie between two bounds."""
    if not above < row["length_mm"] < below:
        return None
    # Nearly every run ends within a few fish, so only those are read at first.
    for most in (min(3, size), size):
        earlier = context.earlier(row, same_kind | {"date": row["date"]}, most)
        lengths = (fish["length_mm"] for fish in earlier)
        inside = list(takewhile(lambda length: above < length < below, lengths))
        if len(inside) < most:
            break
    return [*inside[::-1], row["length_mm"]] if len(inside) == size - 1 else None


def _usual(row: Row, context: Context, same_kind: Row) -> tuple[float, float, float] | None:
    """Lower quartile, mean and upper quartile of such fish on the days before."""
    earlier = context.records.find(
        context.form.name,
        same_kind | same_season(row),
        before=(sort_key(row)[0], 0),
        newest_first=True,
        limit=_BASELINE_MOST,
    )
    lengths = [fish["length_mm"] for fish in earlier]
    if len(lengths) < _BASELINE_LEAST:
        return None
    low, _, high = quantiles(lengths)
    return low, fmean(lengths), high
