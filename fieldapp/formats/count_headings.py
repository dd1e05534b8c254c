"""Headings over columns of counts: a year, a species or an hour, and totals."""

import re
from dataclasses import dataclass
from itertools import pairwise

from fieldapp.forms.catalog.shared import SPECIES_CODE
from fieldapp.forms.values import species_names
from fieldapp.forms.values.base import ParseOptions, Unreadable
from fieldapp.forms.values.dates import Time

TOTALS = frozenset(
    [
        "total",
        "totals",
        "tot",
        "ttl",
        "subtotal",
        "sum",
        "cum",
        "cumul",
        "cumulative",
        "cummulative",
        "cumm",
        "mean",
        "average",
        "avg",
        "median",
        "todate",
        "ytd",
    ]
)
UP, DOWN = frozenset(("up", "upstream", "us")), frozenset(("down", "downstream", "dn", "ds"))
_COUNTING = frozenset(
    [
        "daily",
        "today",
        "day",
        "count",
        "counts",
        "counted",
        "number",
        "no",
        "n",
        "num",
        "of",
        "fish",
        "salmon",
        "passage",
        "passed",
        "pass",
        "catch",
        "caught",
        "expand",
        "expanded",
        "estimate",
        "estimated",
        "est",
        "net",
        "live",
        "x",
        "year",
        "yr",
        "hour",
        "hr",
        "h",
        "ending",
    ]
)
_PARTS = species_names.KINDS_OF | {"m", "f", "um"}
_YEARS = range(1950, 2100)


@dataclass(frozen=True)
class CountHeading:
    value: str
    is_total: bool = False
    is_part: bool = False  # of a species: its jacks, say, or those going up
    sign: int = 1
    period: int = 0  # its place in a shift, where it has no time


def is_total(text: str) -> bool:
    words = species_names.words_of(text)
    is_share = re.search(r"(?i)%|percent|\b(pct|prop|proportion|cpue)\b", text.replace("_", " "))
    return bool(is_share) or not TOTALS.isdisjoint(words) or "to date" in " ".join(words)


def is_tally(heading: str) -> bool:
    return bool(
        re.search(
            r"(?i)^(n|(fe)?males|jacks|adults)$|count|catch|total|caught|quantity|(number|num|no|#).?of",
            heading,
        )
    )


def species_in(text: str, reading: ParseOptions) -> str | None:
    """One digit is a species code only in a column of them."""
    try:
        return str(SPECIES_CODE.parse(text, reading)) if text[1:] or text.isalpha() else None
    except Unreadable:
        return None


def _hour(heading: str, reading: ParseOptions) -> str | None:
    """Of a span such as 0600-0700, its start."""
    text = re.sub(r"(?i)^(hour|hr|h|x|time)(\s*ending)?[\s_.]*", "", heading.strip())
    words = "|".join(_COUNTING | UP | DOWN)
    text = re.sub(rf"(?i)\s+({words})$", "", text)
    start = re.split(r"\s*(?:-|–|to)\s*(?=\d)", text)[0]
    if span := re.fullmatch(
        r"(?i)(\d\d?)(:\d\d)?\s*(?:-|–|to)\s*(\d\d?)(?::\d\d)?\s*([ap])\.?m\.?", text
    ):
        is_same_half = int(span[1]) % 12 <= int(span[3]) % 12
        start += " PM" if is_same_half == (span[4] in "pP") else " AM"
    for written in (text, start):
        try:
            return str(Time().parse(re.sub(r"^(\d\d)\.(00|30)\.00$", r"\1:\2", written), reading))
        except Unreadable:
            continue
    return None


def read(heading: str, axis: str, reading: ParseOptions) -> CountHeading | None:
    words = species_names.words_of(heading)
    rest = " ".join(w for w in words if w not in _COUNTING | TOTALS | UP | DOWN | _PARTS)
    rest = rest.removesuffix(" to date")
    if axis == "year":
        value = rest if re.fullmatch(r"\d{4}", rest) and int(rest) in _YEARS else None
    elif axis == "species":
        value = species_in(rest, reading) if rest and not rest[0].isdigit() else None
    else:
        value = _hour(heading, reading) if re.search(r"\d", heading) else None
    if value is None:
        return None
    is_part = not (_PARTS | UP | DOWN).isdisjoint(words)
    return CountHeading(value, is_total(heading), is_part, 1 if DOWN.isdisjoint(words) else -1)


def axis_of(headings: list[str], reading: ParseOptions, fewest: int = 2) -> str | None:
    """What a row of headings counts by, if enough of them are different years, species or hours."""
    for axis in ("year", "species", "time"):
        found = (read(text, axis, reading) for text in headings if 0 < len(text) < 60)
        values = list(dict.fromkeys(each.value for each in found if each))
        if axis == "species" and len(values) >= fewest:
            return axis
        # Counts can look like years or hours, but seldom in order. A night's hours pass midnight.
        falls = sum(a > b for a, b in pairwise(values))
        is_ordered = falls in (0, len(values) - 1) or (axis == "time" and falls == 1 and values[3:])
        if axis != "species" and len(values) >= 2 and is_ordered:
            return axis
    return None
