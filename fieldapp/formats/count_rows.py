"""Making a row of each count, where a row of the file has several."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from fieldapp.errors import counted, quoted
from fieldapp.formats import headers
from fieldapp.formats.columns import MAPPED
from fieldapp.formats.counts_across import Counted, is_sum, sum_at
from fieldapp.formats.import_options import KEEP, PASS_OVER
from fieldapp.formats.import_table import Column, ImportTable
from fieldapp.formats.table_files import listed_lines
from fieldapp.formats.table_layout import is_blank, number_in
from fieldapp.forms.form import Form
from fieldapp.forms.values.base import normalize_name


def _times(
    table: ImportTable, places: Sequence[tuple[int, Counted | None]], periods: int
) -> list[str]:
    """Known only where numbered shifts of so many periods make up the 24 hours."""
    shift = next((c for c in table.columns if normalize_name(c.name) == "shift"), None)
    numbers = [number_in(cell) for cell in shift.cells] if shift else []
    if max(filter(None, numbers), default=0) * periods != 24:
        table.notes.append(
            "The file does not say at what time each period was, so times are blank."
        )
        return [""] * len(places)
    table.notes.append("Each period is taken as an hour, and shift 1 as starting at 00:00.")
    return [
        f"{int(n - 1) * periods + each.heading.period - 1:02}:00"
        if each and (n := numbers[i])
        else ""
        for i, each in places
    ]


def _signed(cell: str, sign: int) -> str:
    return f"-{cell}" if sign < 0 and cell[0].isdigit() and number_in(cell) != 0 else cell


def _wrong_totals(table: ImportTable, counts: Sequence[Counted]) -> Iterator[tuple[int, str]]:
    for column in table.columns:
        is_daily = normalize_name(column.name) in ("total", "totals", "dailytotal", "sum")
        if column.target != PASS_OVER or not is_daily:
            continue
        wrong = {
            index: (theirs, ours)
            for index, cell in enumerate(column.cells)
            if not table.origins[index].is_passed_over
            if (theirs := number_in(cell)) is not None and theirs != (ours := sum_at(counts, index))
        }
        if wrong and not is_sum(column, counts):
            lines = listed_lines([table.origins[index].line for index in wrong])
            table.notes.append(
                f"{quoted(column.name)} is not the sum of the counted columns on {lines}. Unless "
                "it is a running total, check the file."
            )
            continue
        for index, (theirs, ours) in wrong.items():
            yield index, (
                f"The file's {quoted(column.name)} is {theirs:,g}, but this row's counts "
                f"add up to {ours:,g}. Check them against the paper."
            )  # fmt: skip


def one_count_a_row(
    form: Form, table: ImportTable, counts: Sequence[Counted], axis: str
) -> ImportTable:
    """A row for each cell that has a count. The row's other numbers go with its first."""
    field, wrong = headers.count_field(form) or "", dict(_wrong_totals(table, counts))
    places: list[tuple[int, Counted | None]] = []
    for index, origin in enumerate(table.origins):
        own = [
            e for e in counts if not origin.is_passed_over and not is_blank(e.column.cells[index])
        ]
        places += [(index, each) for each in own] or [(index, None)]
    rest = [c for c in table.columns if c.target not in (field, PASS_OVER)]
    for column in (c for c in rest if c.target == axis):
        column.target = KEEP
    long = replace(table, columns=rest).rows_at([index for index, _ in places])
    empty = []
    for at, (index, each) in enumerate(places):
        origin, is_first = long.origins[at], at == 0 or places[at - 1][0] != index
        if each:
            origin = replace(
                origin, context=(*origin.context, each.column.name, each.heading.value)
            )
        elif origin.cells and not origin.is_passed_over and not _says_more(long, at):
            origin = replace(origin, is_passed_over=True)
            empty.append(origin.line)
        if is_first and index in wrong:
            origin = origin.with_remark("import_disagrees", field, wrong[index])
        long.origins[at] = origin
        for column in () if is_first else long.columns:
            if (of := form.entered.get(column.target)) and of.kind.is_number and not of.sticky:
                column.cells[at] = ""
    if empty:
        table.notes.append(f"Passed over, with no counts: {listed_lines(empty)}.")
    numbers = [_signed(e.column.cells[i], e.heading.sign) if e else "" for i, e in places]
    values = [e.heading.value if e else "" for _, e in places]
    if counts[0].heading.period:
        values = _times(table, places, len(counts))
    long.columns.append(Column("count", numbers, field, MAPPED))
    long.columns += [Column(axis, values, axis, MAPPED)] if axis else []
    if len({each.heading.value for each in counts}) < len(counts):
        long.columns.append(Column("Heading", [e.column.name if e else "" for _, e in places]))
    return long


def _says_more(table: ImportTable, index: int) -> bool:
    """Whether a row with no counts has words that someone should read."""
    remarks = (c.cells[index] for c in table.columns if c.role in (KEEP, "comments"))
    return any(
        re.search(r"[^\W\d]{3}", cell) and not is_blank(cell) and cell[0] != "#" for cell in remarks
    )


def with_unmeasured_rows(form: Form, table: ImportTable) -> ImportTable:
    """A count of further fish beside a measured one becomes a row of its own."""
    if (further := table.column(headers.UNMEASURED)) is None:
        return table
    of_one = {f.name for f in form.fields if not f.sticky and f.name not in ("time", "comments")}
    places = []
    for index, cell in enumerate(further.cells):
        has_more = not is_blank(cell) and number_in(cell) != 0
        has_fish = any(not is_blank(c.cells[index]) for c in table.columns if c.target in of_one)
        places += [(index, False)] if has_fish or is_blank(cell) else []
        places += [(index, True)] if has_more or not (has_fish or is_blank(cell)) else []
    long = table.rows_at([index for index, _ in places])
    counts = long.column("count") or Column("count", [""] * len(places), "count", MAPPED)
    long.columns = [c for c in long.columns if c.role not in ("count", headers.UNMEASURED)]
    for at, (index, is_further) in enumerate(places):
        if is_further:
            for column in (c for c in long.columns if c.target in of_one):
                column.cells[at] = ""
            counts.cells[at], origin = further.cells[index], long.origins[at]
            long.origins[at] = replace(origin, context=(*origin.context, further.name))
    long.columns.append(counts)
    rows = counted(sum(is_further for _, is_further in places), "row")
    table.notes.append(f"{quoted(further.name)} gives {rows} of fish that were not measured.")
    return long
