"""The columns that the workbook adds to each record: who recorded it, and its checks."""

from collections.abc import Iterable
from dataclasses import replace

from fieldapp.forms.form import Derived, Field
from fieldapp.forms.values.base import Text
from fieldapp.forms.values.numbers import Integer

_COLUMNS = (
    Derived("recorded_by", "Recorded by", Text(), "Who entered or imported the record"),
    Derived(
        "verified",
        "Verified",
        Text(),
        "Y if checked against the paper as many times as the protocol asks, or else N",
    ),
    Derived(
        "times_verified", "Times verified", Integer(), "Checks since the record was last changed"
    ),
)
_SUFFIX = " (fieldapp)"


def beside(names: Iterable[str]) -> list[Field]:
    """Renamed where a crew has a column of its own by the same name."""
    taken = {name.casefold() for name in names}
    added: list[Field] = []
    for column in _COLUMNS:
        name = column.name
        while name in taken:
            name += _SUFFIX
        added.append(replace(column, name=name))
    return added


def among(headings: Iterable[str]) -> set[str]:
    """Which of a sheet's headings `beside` gave."""
    last = {heading.replace(_SUFFIX, ""): heading for heading in sorted(headings, key=len)}
    return {last[column.name] for column in _COLUMNS if column.name in last}
