"""The codes that a crew may write on a blank form."""

import re
from collections.abc import Sequence

from fieldapp.forms.form import Field
from fieldapp.forms.protocol import Protocol
from fieldapp.forms.values.codes import Code, Person, Site, Species, YesNo, species_name

_MOST_CODES = 12


def _species(kind: Species, protocol: Protocol) -> str:
    short = (
        (next((word for word in choice.also if word.isupper()), None), choice.value)
        for choice in kind.choices(protocol)
    )
    return ", ".join(f"{code} {species_name(name)}" for code, name in short if code)


def _explained(column: Field, protocol: Protocol) -> str:
    kind = column.kind
    if isinstance(kind, Species):
        return _species(kind, protocol)
    if isinstance(kind, Code) and not isinstance(kind, YesNo | Site | Person):
        choices = kind.choices(protocol)
        listed = ", ".join(f"{choice.value} {choice.meaning}".strip() for choice in choices)
        return listed if len(choices) <= _MOST_CODES else ""
    is_abbreviation = re.fullmatch("[A-Z]{3,}", column.label) and column.help != column.label
    is_coded = isinstance(kind, YesNo) or column.name in ("marks", "count")
    return column.help if is_abbreviation or is_coded else ""


def legend(columns: Sequence[Field], protocol: Protocol) -> list[tuple[str, str]]:
    """Each column's label, with its codes or what it means."""
    explained = ((column.label, _explained(column, protocol)) for column in columns)
    return [(label, words) for label, words in dict.fromkeys(explained) if words]
