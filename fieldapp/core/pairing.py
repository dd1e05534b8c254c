"""Telling which records of one day and site are the same paper typed twice."""

from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import SequenceMatcher, get_close_matches
from functools import cached_property
from itertools import combinations, product
from operator import itemgetter

from fieldapp.db.lineage import Origin
from fieldapp.forms import ids
from fieldapp.forms.custom_fields import extra_cells
from fieldapp.forms.form import Field, Form, Row
from fieldapp.forms.values.base import Identifier, Text, normalize_name, number_key
from fieldapp.forms.values.codes import Code

_MEASURED = ("species", "sex", "length_mm", "count")
_SHARE_ALIKE = 0.6  # of two runs of rows, for them to be one sheet
_ENOUGH_ALIKE = 3
_MOST_COMPARISONS = 4_000_000

Couple = tuple[Row, Row]


@dataclass(frozen=True)
class DuplicatePair:
    """`first` has the lower id, and is the one that a merge keeps on any laptop."""

    form: Form
    first: Row
    second: Row

    @property
    def key(self) -> str:
        return ids.content_id("not a duplicate", self.first["id"], self.second["id"])

    @cached_property
    def differing(self) -> list[Field]:
        filled = (
            f for f in self.form.fields if None not in (self.first[f.name], self.second[f.name])
        )
        return [f for f in filled if _comparable(f, self.first) != _comparable(f, self.second)]

    @property
    def differing_extra(self) -> list[str]:
        """Of the columns that an import kept."""
        ours, theirs = (extra_cells(self.form, row) for row in (self.first, self.second))
        return [name for name in ours if name in theirs and ours[name] != theirs[name]]

    @property
    def is_identical(self) -> bool:
        """One may have values that the other lacks, but not each of them."""
        first, second = (
            {name for name in self.form.entered if row[name] is not None}
            for row in (self.first, self.second)
        )
        return not (self.differing or self.differing_extra) and (first <= second or second <= first)

    @property
    def is_measured_alike(self) -> bool:
        return all(field.name not in _MEASURED for field in self.differing)

    def as_row(self) -> Row:
        sides = [
            f"{f.label} {f.show(self.first[f.name])} or {f.show(self.second[f.name])}"
            for f in self.differing
        ]
        ours, theirs = (extra_cells(self.form, row) for row in (self.first, self.second))
        sides += [f"{name} {ours[name]} or {theirs[name]}" for name in self.differing_extra]
        about = {
            "form": self.form.name,
            "record": self.form.describe(self.first),
            "differences": "; ".join(sides) or None,
        }
        return {"id": self.first["id"], "other_id": self.second["id"]} | about


def _comparable(field: Field, row: Row) -> Hashable:
    """The same for machine M1 and m 1, and for tag 012 and 12."""
    value: Hashable = row[field.name]
    if not isinstance(value, str):
        return value
    if isinstance(field.kind, Identifier):
        return number_key(value if value.isdigit() else normalize_name(value))
    is_free = isinstance(field.kind, Text) or (isinstance(field.kind, Code) and field.kind.is_open)
    return normalize_name(value) or value if is_free else value


def naming_fields(form: Form) -> tuple[tuple[str, ...], ...]:
    """Each set of values that only one record of a day and site should have."""
    return (*form.same_record, *([("fish_no",)] if form.has("fish_no") else []))


def names_of(form: Form, row: Row) -> Iterator[Hashable]:
    for names in naming_fields(form):
        if row[names[0]] is not None and row[names[-1]] is not None:
            yield names, row.get("species"), *(_comparable(form.columns[n], row) for n in names)


def _sharing(rows: Sequence[Row], keys: Callable[[Row], Iterable[Hashable]]) -> Iterator[list[Row]]:
    groups: dict[Hashable, list[Row]] = {}
    for row in sorted(rows, key=lambda row: row["id"]):
        for key in keys(row):
            groups.setdefault(key, []).append(row)
    return (group for group in groups.values() if group[1:])


@dataclass(frozen=True)
class Day:
    """One form's records of a day, and what is known about them."""

    form: Form
    rows: Sequence[Row]
    origins: Mapping[str, Origin]
    deleted: Sequence[Row] = ()  # they still show how two typings of a sheet line up
    listed_sites: Collection[str] = ()
    is_dismissed: Callable[[DuplicatePair], bool] = lambda pair: False


class SheetPairing:
    """Pairs each record of a site once at most, the surest pairs first."""

    def __init__(self, day: Day) -> None:
        self._day, self._form, self._rows = day, day.form, day.rows
        self._is_fish = day.form.has("length_mm")
        self._deleted = {row["id"] for row in day.deleted}
        self._paired: set[str] = set()
        # A record, and a source in which its counterpart is deleted or was kept as another fish.
        self._settled: set[tuple[str, Hashable]] = set()
        self._pairs: list[DuplicatePair] = []

    def pairs(self) -> list[DuplicatePair]:
        form, sources = self._form, self._by_source()
        named = list(_sharing(self._rows, lambda row: names_of(form, row)))
        self._take(self._within(named), lambda pair: not pair.differing and _is_one_site(pair))
        # So many alike show two copies even where the log cannot.
        is_retyped = len(self._pairs) >= _ENOUGH_ALIKE
        if sources[1:]:
            self._pair_across(sources)
        self._take(
            self._within(named),
            lambda pair: _is_one_site(pair) and (is_retyped or self._may_be_apart(pair)),
        )
        if not self._is_fish:
            self._take(self._within(named), lambda pair: self._is_one_slip(pair, 2))
        if not self._is_fish and not form.has_tally and len(self._rows) ** 2 < _MOST_COMPARISONS:
            least = 1 if form.layouts else 2
            for one, other in combinations(sources, 2):
                live = (
                    c for c in product(one, other) if self._deleted.isdisjoint(r["id"] for r in c)
                )
                self._take(live, lambda pair: self._is_one_slip(pair, least))
        return self._pairs

    def _pair_across(self, sources: list[list[Row]]) -> None:
        values = [field for field in self._form.fields if field.name not in ("comments", "site")]
        alike = _sharing(self._rows, lambda row: [tuple(_comparable(f, row) for f in values)])
        self._take(self._within(alike), self._is_apart)
        for one, other in combinations(sources, 2):
            self._take(self._in_step(one, other), lambda pair: True)
        if self._form.has_tally:
            self._take(self._within(_sharing(self._rows, self._tally_of)), self._is_apart)

    def _tally_of(self, row: Row) -> Iterator[Hashable]:
        """What a row of fish that were only counted is the count of."""
        if all(row.get(name) is None for name in ("length_mm", "sex", "tag", "recap_tag")):
            names = (self._form.unit, "shift") if self._form.effort else ("time",)
            yield tuple(
                _comparable(self._form.columns[n], row) for n in ("site", "species", *names)
            )

    def _within(self, groups: Iterable[list[Row]]) -> Iterator[Couple]:
        for group in groups:
            for index, row in enumerate(group):
                for other in group[index + 1 :]:
                    if row["id"] in self._paired:
                        break
                    yield row, other

    def _source(self, row: Row) -> Hashable:
        return source_of(self._day.origins[row["id"]])

    def _take(self, couples: Iterable[Couple], is_likely: Callable[[DuplicatePair], bool]) -> None:
        for one, other in couples:
            both = one["id"], other["id"]
            across = {(one["id"], self._source(other)), (other["id"], self._source(one))}
            if not self._paired.isdisjoint(both) or across & self._settled:
                continue
            pair = DuplicatePair(self._form, *sorted((one, other), key=lambda row: row["id"]))
            if not is_likely(pair):
                continue
            if not self._deleted.isdisjoint(both) or self._day.is_dismissed(pair):
                self._settled |= across
            else:
                self._paired.update(both)
                self._pairs.append(pair)

    def _by_source(self) -> list[list[Row]]:
        sources: dict[Hashable, list[Row]] = {}
        for row in sorted((*self._rows, *self._day.deleted), key=itemgetter("entry_order", "id")):
            sources.setdefault(self._source(row), []).append(row)
        return sorted(sources.values(), key=lambda rows: rows[0]["id"])

    def _is_apart(self, pair: DuplicatePair) -> bool:
        """In one file two fish can look alike, so that alone pairs only those from two files."""
        one, other = (self._day.origins[row["id"]] for row in (pair.first, pair.second))
        return one.is_apart_from(other)

    def _may_be_apart(self, pair: DuplicatePair) -> bool:
        return self._source(pair.first) != self._source(pair.second)

    def _is_one_slip(self, pair: DuplicatePair, least_alike: int) -> bool:
        numbers = (f.name for f in self._form.fields if f.kind.is_number and not f.sticky)
        alike = sum(bool(pair.first[n]) and pair.first[n] == pair.second[n] for n in numbers)
        slips = [field for field in pair.differing if field.name != "comments"]
        return len(slips) <= 1 and alike >= least_alike

    def _measured(self, row: Row) -> Hashable:
        """Without the numbers that the page offers, which another laptop would offer otherwise."""
        return tuple(
            _comparable(field, row)
            for field in self._form.fields
            if field.name in _MEASURED
            or not (self._is_fish or field.sticky or field.name == "comments")
        )

    def _in_step(self, one: list[Row], other: list[Row]) -> Iterator[Couple]:
        """Two runs of rows that mostly agree in order are one sheet, mistyped rows and all."""
        if len(one) * len(other) > _MOST_COMPARISONS:
            return
        ours, theirs = (list(map(self._measured, rows)) for rows in (one, other))
        matcher = SequenceMatcher(None, ours, theirs, autojunk=False)
        blocks = matcher.get_matching_blocks()[:-1]
        alike = sum(block.size for block in blocks)
        if alike < (2 if max(len(one), len(other)) <= _ENOUGH_ALIKE else _ENOUGH_ALIKE):
            return
        first, last = blocks[0], blocks[-1]
        span = max(last.a - first.a, last.b - first.b) + last.size
        if alike < _SHARE_ALIKE * max(span, min(len(one), len(other))):
            return
        steps = [step for step in matcher.get_opcodes() if step[0] in ("equal", "replace")]
        for _, a, a_end, b, b_end in sorted(steps):
            couples = list(zip(one[a:a_end], other[b:b_end], strict=False))
            if a == b == 0:
                # Before the first rows that agree, it is the last of each run that line up.
                couples = list(zip(one[:a_end][::-1], other[:b_end][::-1], strict=False))
            yield from couples


def source_of(origin: Origin) -> Hashable:
    """The same for rows that one person typed at one sitting."""
    return origin.laptop, origin.copy, origin.who, origin.stint


def _site_of(row: Row) -> str:
    return normalize_name(row["site"] or "")


def _is_one_site(pair: DuplicatePair) -> bool:
    return _site_of(pair.first) == _site_of(pair.second)


def pair_up(day: Day) -> list[DuplicatePair]:
    """Site by site. A record whose site is blank or misspelled may be a copy of another site's."""
    listed = set(map(normalize_name, day.listed_sites))
    sites = sorted({_site_of(row) for row in day.rows}, key=lambda s: (not s, s not in listed, s))
    found: list[DuplicatePair] = []
    for site in sites:
        strays = [each for each in sites if site in listed and each not in listed]
        alike = {site, "", *get_close_matches(site, strays, cutoff=0.7)}
        paired = {row["id"] for pair in found for row in (pair.first, pair.second)}
        rows, deleted = (
            [row for row in each if _site_of(row) in alike and row["id"] not in paired]
            for each in (day.rows, day.deleted)
        )
        found += SheetPairing(replace(day, rows=rows, deleted=deleted)).pairs()
    return found
