"""Fields that a project adds to a form. Their values are stored in the `extra` column."""

import re
import unicodedata
import zlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

from fieldapp.forms.form import Field, Form, Row
from fieldapp.forms.values.base import MultipleValues, ParseOptions, Text, Unreadable, ValueType
from fieldapp.forms.values.codes import Code, YesNo, choice
from fieldapp.forms.values.dates import Date, Time
from fieldapp.forms.values.numbers import Integer, Number

CUSTOM_FIELD_NAME = r"[a-z][a-z0-9_]{0,39}"
_OWN = "own_"
RESERVED = ("id", "extra", "entry_order", "import_notes", "form")
# Each type's kind of value, from the field's unit and choices.
TYPES: dict[str, Callable[[str, Sequence[str]], ValueType]] = {
    "text": lambda unit, choices: Text(10),
    "number": lambda unit, choices: Number(unit, least=None),
    "whole": lambda unit, choices: Integer(unit, least=None),
    "yes_no": lambda unit, choices: YesNo(),
    "list": lambda unit, choices: Code("", *map(choice, choices)),
    "date": lambda unit, choices: Date(),
    "time": lambda unit, choices: Time(),
}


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


def with_custom_fields(form: Form, added: Sequence[Field]) -> Form:
    if not added:
        return form
    usual = [field for field in form.fields if field.name != "comments"]
    return replace(form, fields=(*usual, *added, form.entered["comments"]))


def with_custom_values(form: Form, added: Sequence[Field], how: ParseOptions, row: Row) -> Row:
    """Read again from text, since a field's type can be changed after values were stored."""
    for field in added:
        row[field.name] = None
        if (stored := (row["extra"] or {}).get(key_of(form, field.name))) is not None:
            with suppress(Unreadable):
                value = field.kind.read(str(stored), how)
                row[field.name] = None if isinstance(value, MultipleValues) else value
    return row


def extra_cells(form: Form, row: Row) -> dict[str, str]:
    """What `extra` holds that no field shows."""
    shown = {key_of(form, f.name) for f in form.custom_fields if row[f.name] is not None}
    return {name: str(value) for name, value in (row["extra"] or {}).items() if name not in shown}
