"""How much room a pencil needs in each column of a blank form."""

from collections.abc import Sequence

from fieldapp.forms.form import Field
from fieldapp.forms.values.codes import Code, Person, Site, Species, YesNo
from fieldapp.forms.values.dates import Date, Time
from fieldapp.forms.values.numbers import Count
from fieldapp.forms.values.salmon import Card, ClipOrHead
from fieldapp.reports.layouts.text import SMALLEST, width

ROW_HEIGHT, PAD = 22, 2
# Points for each letter: at the least, and where there is room.
_TIGHT, _EASY, _NARROWEST = 7, 9.5, 23
# Crews write KS for a Chinook and 0815 for a time, so an entry box's width would be too much.
_LETTERS = ((Species, 3), (ClipOrHead | YesNo, 1), (Date, 7), (Card, 3), (Site, 12), (Person, 8))
_LETTERS_BY_NAME = {"comments": 8, "length_mm": 4, "caf_mm": 3, "vial": 5, "untagged_reason": 5}


def _letters(column: Field) -> int:
    kind = column.kind
    known = next((letters for types, letters in _LETTERS if isinstance(kind, types)), None)
    if letters := _LETTERS_BY_NAME.get(column.name, known):
        return letters
    if isinstance(kind, Time):
        return kind.width - 1
    if isinstance(kind, Count):
        return min(kind.width, 6)
    return min(kind.width, 8 if isinstance(kind, Code) else 18)


def _width(column: Field, letter: float) -> float:
    heading = max((width(word, SMALLEST) for word in column.heading.split()), default=0)
    return max(_NARROWEST, min(heading, 90) + 2 * PAD + 1, _letters(column) * letter + 4)


def least_width(columns: Sequence[Field]) -> float:
    return sum(_width(column, _TIGHT) for column in columns)


def easy_width(columns: Sequence[Field]) -> float:
    return sum(_width(column, _EASY) for column in columns)


def lines(columns: Sequence[Field], room: float) -> list[list[Field]]:
    """A record's columns, on more than one line if they would be too narrow on one."""
    if least_width(columns) <= room:
        return [list(columns)]
    found: list[list[Field]] = [[]]
    for column in columns:
        if found[-1] and easy_width([*found[-1], column]) > room:
            found.append([])
        found[-1].append(column)
    return found


def widths(line: Sequence[Field], room: float) -> list[float]:
    least, easy = least_width(line), easy_width(line)
    if easy > room:
        share = (room - least) / (easy - least)
        return [(1 - share) * _width(c, _TIGHT) + share * _width(c, _EASY) for c in line]
    shares = [4 if column.name == "comments" else 1 for column in line]
    return [
        _width(column, _EASY) + (room - easy) * share / sum(shares)
        for column, share in zip(line, shares, strict=True)
    ]
