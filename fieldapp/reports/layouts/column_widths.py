"""Choosing a table's type size and column widths."""

from collections.abc import Sequence
from dataclasses import dataclass

from fieldapp.forms.form import Field
from fieldapp.reports.layouts.text import BOLD, SMALLEST, width

PAD = 3
_SIZES = (11, 10, 9, 8.5, SMALLEST)
_WIDEST_WORD, _WIDEST_CELL = 130, 220
# Text this much wider than its longest word is prose, which gets extra room to wrap in.
_PROSE, _ROOM_FOR_PROSE = 50, 100
_SHARE_OF_SPARE = {"comments": 4, "_tick": 0.01, "_row": 0.01}

Span = tuple[float, float]


@dataclass(frozen=True)
class TableFit:
    size: float
    widths: dict[int, float]  # by the column's index. A column that has no room is left out


def _span(column: Field, texts: Sequence[str], size: float) -> Span:
    """The width below which words would break, and the width at which nothing wraps."""
    heading = max(width(word, size, BOLD) for word in [*column.heading.split(), ""])
    word = max((width(word, size) for text in texts for word in text.split()), default=0)
    whole = max((width(text, size) for text in texts), default=0)
    return (
        min(max(heading, word), _WIDEST_WORD) + 2 * PAD + 1,
        min(max(heading, whole), _WIDEST_CELL) + 2 * PAD + 1,
    )


def _needed(spans: dict[int, Span]) -> float:
    prose = sum(high - low for low, high in spans.values() if high - low > _PROSE)
    return sum(low for low, _ in spans.values()) + min(prose, _ROOM_FOR_PROSE)


def fit(
    columns: Sequence[Field], cells: Sequence[Sequence[str]], room: float, largest: float
) -> TableFit:
    """Past the smallest type, the columns with the fewest values are left out."""
    longest = [sorted({row[i] for row in cells}, key=len)[-20:] for i in range(len(columns))]
    for size in (size for size in _SIZES if size <= largest):
        spans = {i: _span(column, longest[i], size) for i, column in enumerate(columns)}
        if min(sum(high for _, high in spans.values()), _needed(spans) + _PROSE) <= room:
            break
    while _needed(spans) > room and len(spans) > 1:
        del spans[min(list(spans)[:0:-1], key=lambda i: sum(bool(row[i]) for row in cells))]
    least, most = (sum(span[end] for span in spans.values()) for end in (0, 1))
    if most > room:
        share = (room - least) / (most - least)
        return TableFit(size, {i: low + (high - low) * share for i, (low, high) in spans.items()})
    shares = {i: _SHARE_OF_SPARE.get(columns[i].name, 1) for i in spans}
    spare = (room - most) / sum(shares.values())
    return TableFit(size, {i: high + spare * shares[i] for i, (_, high) in spans.items()})
