"""Fields that a project adds to a form. The log holds their values as `extra.NAME`."""

import re
import unicodedata
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from fieldapp.forms.catalog import adults, shared
from fieldapp.forms.form import Field, Form, Row
from fieldapp.forms.formula import Formula
from fieldapp.forms.parsing import as_text
from fieldapp.forms.values.base import (
    Identifier,
    MultipleValues,
    ParseOptions,
    Text,
    ValueType,
)
from fieldapp.forms.values.codes import Code, YesNo, choice
from fieldapp.forms.values.dates import Date, Time
from fieldapp.forms.values.numbers import Integer, Number

CUSTOM_FIELD_NAME = r"[a-z][a-z0-9_]{0,39}"
_OWN = "own_"
RESERVED = ("id", "extra", "entry_order", "import_notes", "form")


class FieldType(NamedTuple):
    title: str
    kind: Callable[[str, Sequence[str]], ValueType]  # from the field's unit and choices
    like: Field | None = None  # the built-in field whose checks and device input it gets


def _like(title: str, field: Field) -> FieldType:
    return FieldType(title, lambda unit, choices: field.kind, field)


TYPES = {
    "text": FieldType("Text", lambda unit, choices: Text(10)),
    "number": FieldType("Number", lambda unit, choices: Number(unit, least=None)),
    "whole": FieldType("Whole number", lambda unit, choices: Integer(unit, least=None)),
    "yes_no": FieldType("Yes or no", lambda unit, choices: YesNo()),
    "list": FieldType("List", lambda unit, choices: Code("", *map(choice, choices))),
    "date": FieldType("Date", lambda unit, choices: Date()),
    "time": FieldType("Time", lambda unit, choices: Time()),
    "species": _like("Species", shared.SPECIES),
    "sex": _like("Sex", adults.SEX),
    "length": _like("Fish length", adults.LENGTH),
    "weight": FieldType(
        "Fish weight",
        lambda unit, choices: Number(unit or "g", positive=True),
        Field("weight_g", "Weight", Number("g"), aliases="wt, mass"),
    ),
    "tag": _like("Tag number", replace(shared.TAG, kind=Identifier(), help="")),
    "pit": _like("PIT code", shared.PIT),
    "tag_code": _like("CWT tag code", shared.CODE),
    "latitude": _like("Latitude", shared.LATITUDE),
    "longitude": _like("Longitude", shared.LONGITUDE),
}
TYPE_TITLES = {name: each.title for name, each in TYPES.items()}


@dataclass(frozen=True)
class CustomField(Field):
    """A field as a protocol declares it."""

    type: str = "text"
    minimum: float | None = None
    maximum: float | None = None
    counts_up: bool = False
    restarts: bool = False  # its counting, each day
    in_header: bool = False
    is_unique: bool = False
    adds_up: bool = False
    is_next_morning: bool = False
    written: str = ""  # its formula, if it is calculated
    formula: Formula | None = None
    step: int = 0  # a formula is calculated after those of lower steps


def name_for(label: str) -> str:
    """A key or column name for what a person has called something."""
    plain = unicodedata.normalize("NFKD", label).encode("ascii", "ignore").decode().lower()
    name = "_".join(re.findall("[a-z0-9]+", plain))
    return (name if name[:1].isalpha() else f"x{name or zlib.crc32(label.encode())}")[:40]


def _is_newer(form: Form, name: str) -> bool:
    return name in form.columns and form.columns[name].since > 1


def field_name(form: Form, key: str) -> str:
    """A project may have added its own `pen` before the form had one. It becomes `own_pen`."""
    return _OWN + key if _is_newer(form, key) else key


def key_of(form: Form, name: str) -> str:
    """Under which an added field is kept, in the protocol and in `extra`."""
    return name.removeprefix(_OWN) if _is_newer(form, name.removeprefix(_OWN)) else name


def as_its_type(field: Field, stored: Any, how: ParseOptions) -> Any:
    """A logged value, whose field's type may have been changed since. None if it does not fit."""
    kind = field.kind
    if isinstance(kind, Text):
        return as_text(stored)
    if kind.is_number and not isinstance(stored, str):
        if kind.sql == "REAL":
            return float(stored)
        return int(stored) if stored == int(stored) else None
    value = kind.read_or_none(as_text(stored), how)
    if value is None and isinstance(kind, Code):
        return as_text(stored)  # such as a choice that has been taken off its list
    return None if isinstance(value, MultipleValues) else value


def with_custom_values(form: Form, how: ParseOptions, row: Row) -> Row:
    for field in form.custom_fields:
        stored = (row["extra"] or {}).get(key_of(form, field.name))
        row[field.name] = None if stored is None else as_its_type(field, stored, how)
    return row


def extra_cells(form: Form, row: Row) -> dict[str, str]:
    """What `extra` holds that no field shows."""
    shown = {key_of(form, f.name) for f in form.custom_fields if row[f.name] is not None}
    return {name: str(value) for name, value in (row["extra"] or {}).items() if name not in shown}
