"""Choosing among the columns that match one field."""

from collections import Counter

from fieldapp.errors import quoted
from fieldapp.formats import headers
from fieldapp.formats.columns import MAPPED, sample_of, value_of
from fieldapp.formats.import_options import (
    KEEP,
    PASS_OVER,
    ImportQuestion,
)
from fieldapp.formats.import_table import Column, ImportTable
from fieldapp.forms.form import Form
from fieldapp.forms.values.base import ParseOptions, Unreadable


def resolve_competing_columns(form: Form, table: ImportTable, reading: ParseOptions) -> None:
    """Leave one column for each field. The others are kept as extra columns, with a note."""
    for target in dict.fromkeys(column.target for column in table.columns):
        rivals = [column for column in table.columns if column.target == target]
        if target in (KEEP, PASS_OVER) or len(rivals) == 1:
            continue
        rivals.sort(key=lambda c: _unreadable(form, target, c, reading))
        rivals.sort(key=lambda c: (c.strength == MAPPED, any(c.cells), c.strength), reverse=True)
        if all(c.length_type and c.strength != MAPPED for c in rivals):
            rivals.sort(key=_filled, reverse=True)
        winner = rivals[0]
        for loser in rivals[1:]:
            outranked = winner.strength > loser.strength and (
                winner.strength >= headers.NAME or loser.strength == headers.WEAK
            )
            outranked |= target == "comments" or _is_side_length(winner, loser)
            if not outranked and not _is_redundant(form, target, winner, loser, reading):
                raise ImportQuestion(
                    f"{table.grid.source}: columns {quoted(winner.name)} and {quoted(loser.name)} "
                    f"could both be {target}, and they differ.",
                    f'Choose with --map "{winner.name}={target}" or --map "{loser.name}={target}".',
                    "Set one of them to “(keep as extra)”.",
                )
            loser.target = KEEP
            table.notes.append(
                f"{quoted(winner.name)} is used for {target}. {quoted(loser.name)} also matches, "
                "and is kept as an extra column."
            )
    for column in table.columns:
        if column.role == headers.ADIPOSE_PRESENT:
            table.notes.append(
                f"{quoted(column.name)} is the opposite of adipose_clip, so N in that column "
                "means clipped."
            )
        elif column.target == KEEP and (warning := headers.ambiguity_of(form, column.name)):
            table.notes.append(f"{quoted(column.name)} is kept as an extra column: {warning}.")


def _unreadable(form: Form, target: str, column: Column, reading: ParseOptions) -> int:
    cells = Counter(sample_of(column))
    return sum(
        n for c, n in cells.items() if isinstance(value_of(form, target, c, reading), Unreadable)
    )


def _filled(column: Column) -> int:
    return sum(map(bool, column.cells))


def _is_side_length(main: Column, other: Column) -> bool:
    """A second kind of length, taken from a few fish so as to convert between the two."""
    kinds = {main.length_type, other.length_type}
    return len(kinds - {None}) == 2 and _filled(other) * 2 < _filled(main)


def _is_redundant(
    form: Form, target: str, winner: Column, loser: Column, reading: ParseOptions
) -> bool:
    for ours, theirs in set(zip(winner.cells, loser.cells, strict=True)):
        own, other = (value_of(form, target, cell, reading) for cell in (ours, theirs))
        # A code that is not known says nothing against the name beside it.
        is_silent = other is None or (isinstance(other, Unreadable) and own is not None)
        if ours != theirs and not is_silent and other != own:
            return False
    return True
