"""Choosing the columns that hold counts: by year, species, hour or direction."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from fieldapp.errors import FieldappError, quoted
from fieldapp.formats import cell_codes, count_headings, headers
from fieldapp.formats.columns import MAPPED
from fieldapp.formats.count_headings import CountHeading
from fieldapp.formats.import_options import KEEP, PASS_OVER, ImportOptions, ImportQuestion
from fieldapp.formats.import_table import Column, ImportTable
from fieldapp.formats.table_layout import is_blank, number_in
from fieldapp.forms.form import Form
from fieldapp.forms.values import species_names
from fieldapp.forms.values.base import ParseOptions

_OF_ONE_FISH = ("sex", "length_mm", "tag", "weight_g", "age")
_WAYS = (headers.UPSTREAM, headers.DOWNSTREAM)
_PERIOD = re.compile(r"(?i)(p|per|period)?[ _.]*(\d{1,2})")
_WORDS = {"year": "years", "species": "species", "time": "hours"}


@dataclass(frozen=True)
class Counted:
    column: Column
    heading: CountHeading


def _names(columns: Sequence[Column]) -> str:
    more = f" and {len(columns) - 6} more" if columns[6:] else ""
    return ", ".join(quoted(column.name) for column in columns[:6]) + more


def _has_numbers(column: Column) -> bool:
    filled = [cell for cell in column.cells if not is_blank(cell)]
    return sum(number_in(cell) is not None for cell in filled) >= len(filled) / 2


def _heading(
    column: Column, axis: str, options: ImportOptions, reading: ParseOptions
) -> CountHeading | None:
    codes = options.codes.get(axis, {})
    name = cell_codes.meaning_of(column.name, codes) or column.name
    words = [
        cell_codes.meaning_of(word, codes) or word for word in species_names.words_of(column.name)
    ]
    found = count_headings.read(name, axis, reading) or count_headings.read(
        " ".join(words), axis, reading
    )
    if found or column.strength != MAPPED:
        return found
    # The user has said that it is a count, so its other words do not matter.
    named = (count_headings.read(word, axis, reading) for word in words)
    return next((replace(each, is_part=True) for each in named if each), None)


def _periods(columns: Sequence[Column]) -> list[Counted]:
    """P1, P2, P3, or Period 1, 2, 3: the counts of a shift, which are not hours of the day."""
    found = [(c, m) for c in columns if (m := _PERIOD.fullmatch(c.name))]
    is_run = [int(m[2]) for _, m in found] == list(range(1, len(found) + 1))
    if not (found[1:] and found[0][1][1] and is_run):
        return []
    return [Counted(column, CountHeading("", period=int(m[2]))) for column, m in found]


def require_a_count(form: Form, table: ImportTable, reading: ParseOptions) -> None:
    """Without the question, a table of counts would import as rows with none, or as single fish."""
    field = headers.count_field(form)
    filled = (
        field,
        *form.counts,
        headers.UPSTREAM,
        headers.DOWNSTREAM,
        headers.UNMEASURED,
        *_OF_ONE_FISH,
    )
    # Under each year, "Daily" by itself looks like the count.
    doubtful = [
        c
        for c in table.columns
        if c.target in (field, *_WAYS) and c.other_names and c.strength != MAPPED
        if sum(other.target == c.target for other in table.columns) > 1
    ]
    sure = (c for c in table.columns if not any(c is each for each in doubtful))
    if field is None or table.ids or any(column.target in filled for column in sure):
        return
    spare = [
        c
        for c in table.columns
        if c.target in (KEEP, field, *_WAYS)
        and c.strength != MAPPED
        and any(c.cells)
        and _has_numbers(c)
    ]
    names, periods = [column.name for column in spare], _periods(spare)
    # One short heading, such as P or GR, is too little to go on.
    fewest = (
        1 if any(len(n) > 3 and count_headings.read(n, "species", reading) for n in names) else 2
    )
    axis = count_headings.axis_of(names, reading, fewest)
    if periods and periods[0].column.name[1:2].isalpha():
        axis = "time"
    if axis:
        own = [e.column for e in periods] or [
            c for c in spare if count_headings.read(c.name, axis, reading)
        ]
        raise ImportQuestion(
            f"{table.grid.source} has no count column, but has {_WORDS[axis]} across the top: "
            f"{_names(own)}.",
            f"To import each as a count, use --across {axis}. For just one, use --map "
            f'"{own[0].name}={field}".',
            f"To import each as a count, choose {_WORDS[axis].capitalize()} under Across the top.",
            "across",
        )
    tallies = [c for c in spare if count_headings.is_tally(c.name) and set(c.cells) - {"", "1"}]
    if tallies and not form.counts:
        raise ImportQuestion(
            f"{table.grid.source} has no measured fish and no count column, so each row would be "
            f"one fish. These look like counts: {_names(tallies)}.",
            f'Choose one with --map "{tallies[0].name}={field}", or use --set {field}=1.',
            "Send one of them to Count, or enter 1 as the count.",
        )


def _require_known_species(table: ImportTable, spare: Sequence[Column]) -> None:
    for column in spare:
        word = next(iter(species_names.words_of(column.name)), "")
        if word in species_names.AMBIGUOUS and column.strength != MAPPED and _has_numbers(column):
            raise cell_codes.which_species(table.grid.source, word.upper())


def _without_totals(found: list[Counted]) -> list[Counted]:
    """Of each year's or species' columns, those that are not the sum of its others."""
    kept = []
    for value in dict.fromkeys(each.heading.value for each in found):
        own = [each for each in found if each.heading.value == value]
        words = (set(species_names.words_of(each.column.name)) for each in own)
        plain_totals = [e for e, w in zip(own, words, strict=True) if w & {"total", "totals"}]
        own = [
            e for e in own if not e.heading.is_total or e.column.strength == MAPPED
        ] or plain_totals[:1]
        parts = [each for each in own if each.heading.is_part]
        kept += [e for e in own if e in parts or len(parts) < 2 or not is_sum(e.column, parts)]
    return [each for each in found if any(each is other for other in kept)]


def _require_a_plain_count(
    table: ImportTable, each: Counted, counts: Sequence[Counted], field: str
) -> None:
    column, heading = each.column, each.heading
    numbers = [n for cell in column.cells if (n := number_in(cell)) is not None]
    whole = [e for e in counts if e.heading.value == heading.value and not e.heading.is_part]
    if column.strength == MAPPED:
        return
    if heading.is_total and len(set(numbers)) > 2 and numbers == sorted(numbers):
        doubt = "only grows, so it may be a running total"
    elif heading.is_part and whole and "jack" not in column.name.lower():
        doubt = f"may be among those in {quoted(whole[0].column.name)}, or besides them"
    else:
        return
    raise ImportQuestion(
        f"{table.grid.source}: the count in {quoted(column.name)} {doubt}.",
        f'To count it, use --map "{column.name}={field}". If not, use --map "{column.name}=extra".',
        "To count it, send it to Count. If not, choose “(keep as extra)” for it again.",
    )


def sum_at(counts: Sequence[Counted], index: int) -> float:
    return sum((number_in(e.column.cells[index]) or 0) * e.heading.sign for e in counts)


def is_sum(column: Column, parts: Sequence[Counted]) -> bool:
    numbers = [(n, sum_at(parts, i)) for i, c in enumerate(column.cells) if (n := number_in(c))]
    return sum(theirs == ours for theirs, ours in numbers) > 0.8 * len(numbers)


def columns_across(
    form: Form, table: ImportTable, options: ImportOptions, reading: ParseOptions
) -> list[Counted]:
    """Sets the target of each column of counts, and of the totals beside them."""
    field, axis = headers.count_field(form), options.across or ""
    if field is None or (axis != "year" and axis not in form.entered):
        raise FieldappError(
            f"{form.title} has no count by {axis}, so that cannot go across the top. Choose "
            "another form, such as weir_count."
        )
    spare = [
        c
        for c in table.columns
        if c.target == field
        or (c.target == KEEP and c.strength != MAPPED)
        or (c.target in _WAYS and _heading(c, axis, options, reading))
    ]
    found = [Counted(c, heading) for c in spare if (heading := _heading(c, axis, options, reading))]
    found = (axis == "time" and _periods(spare)) or found
    rest = [c for c in spare if not any(c is each.column for each in found)]
    if axis == "species":
        _require_known_species(table, rest)
    if not (counts := _without_totals(found)):
        raise ImportQuestion(
            f"{table.grid.source} has no heading that is plainly a count by {axis} "
            f"({_names(table.columns)}).",
            f"Check --across, or choose each column of counts with --map COLUMN={field}.",
            "Check the choice under Across the top, or send each column of counts to Count.",
            "across",
        )
    for each in counts:
        _require_a_plain_count(table, each, counts, field)
    totals = [e.column for e in found if not any(e is other for other in counts)]
    totals += [c for c in rest if c.target == field or count_headings.is_total(c.name)]
    for column in totals:
        column.target = PASS_OVER
    for each in counts:
        each.column.target = field
    table.notes.append(f"Counted, by {axis}: {_names([each.column for each in counts])}.")
    if totals:
        table.notes.append(f"Passed over as totals: {_names(totals)}.")
    if others := [c for c in rest if c.target == KEEP and any(c.cells) and _has_numbers(c)]:
        table.notes.append(
            f"Not counted, and kept as extra columns: {_names(others)}. To count one, map it to "
            f"{field}."
        )
    return _hours_from_zero(table, _afternoon(table, counts)) if axis == "time" else counts


def chosen_counts(form: Form, table: ImportTable) -> list[Counted]:
    """Several columns that the user has each sent to the count."""
    chosen = [
        c for c in table.columns if c.target == headers.count_field(form) and c.strength == MAPPED
    ]
    return [Counted(column, CountHeading("")) for column in chosen] if chosen[1:] else []


def _afternoon(table: ImportTable, counts: list[Counted]) -> list[Counted]:
    """On a 12-hour clock, 1:00 follows 12:00."""
    hours = [int(each.heading.value[:2] or 0) for each in counts]
    ones = [n for n in range(1, len(hours)) if hours[n - 1] == 12 and hours[n] < 12]
    if not ones or max(hours) > 12 or re.search(r"(?i)[ap]\.?m", counts[ones[-1]].column.name):
        return counts
    noon = hours.index(12, ones[0] if ones[1:] else 0)
    table.notes.append(
        f"The hours from {quoted(counts[noon].column.name)} on are taken as after noon."
    )
    return [
        replace(
            e,
            heading=replace(
                e.heading, value=f"{hour % 12 + 12 * (n >= noon):02}{e.heading.value[2:]}"
            ),
        )
        for n, (e, hour) in enumerate(zip(counts, hours, strict=True))
    ]


def _hours_from_zero(table: ImportTable, counts: list[Counted]) -> list[Counted]:
    hours = [each.heading.value for each in counts]
    is_ending = any("ending" in each.column.name.lower() for each in counts)
    if "00:00" in hours or "" in hours or not ("24:00" in hours or is_ending):
        return counts
    table.notes.append("Each heading is taken as the end of its hour, so 1 is counted from 00:00.")
    return [
        replace(e, heading=replace(e.heading, value=f"{int(hour[:2]) - 1:02}{hour[2:]}"))
        for e, hour in zip(counts, hours, strict=True)
    ]


def choose_count_of_directions(table: ImportTable) -> None:
    """A count beside columns of fish going up and down may be their sum, and not the net."""
    count, up, down = map(table.column, ("count", headers.UPSTREAM, headers.DOWNSTREAM))
    if count is None or not (up or down):
        if up and down:
            table.notes.append(f"The count is {quoted(up.name)} minus {quoted(down.name)}.")
        return
    if count.strength == MAPPED or "net" in species_names.words_of(count.name) or not down:
        for column in filter(None, (up, down)):
            column.target = KEEP
    elif up:
        count.target = KEEP
        table.notes.append(f"The count is {quoted(up.name)} minus {quoted(down.name)}.")
    else:
        raise ImportQuestion(
            f"{table.grid.source}: the fish in {quoted(down.name)} may or may not have been taken "
            f"off {quoted(count.name)}.",
            f'If not, use --map "{count.name}=upstream". If so, use --map "{count.name}=count".',
            f"If not, send {quoted(count.name)} to Count going up. If so, keep the other as extra.",
        )
