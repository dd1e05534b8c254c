"""Validating each row that comes from another laptop, before it is stored."""

import json
import math
import re
from collections.abc import Callable
from datetime import date
from functools import lru_cache
from typing import Any, NoReturn

from fieldapp.db.changes import DELETED, EXTRA, ORDER, Change
from fieldapp.db.schema import JSON, logged_table
from fieldapp.forms.catalog import FORMS
from fieldapp.forms.own_forms import is_free_name
from fieldapp.forms.values.dates import FIRST_YEAR, LAST_YEAR, Date, Time, Times

_ID = re.compile("[a-z][a-z2-7]{16}").fullmatch
_TIME = "[0-2][0-9]:[0-5][0-9](:[0-5][0-9])?"
_LARGEST = 10**13
Validator = Callable[[Any], object]


class InvalidData(ValueError):
    """Something that no fieldapp would have written."""


def _no_constant(name: str) -> NoReturn:
    raise InvalidData(f"a value is {name}")


_decode = json.JSONDecoder(parse_constant=_no_constant).decode


@lru_cache(maxsize=4096)
def _is_day(text: str) -> bool:
    return (
        len(text) == 10
        and text[4] == "-"
        and FIRST_YEAR <= date.fromisoformat(text).year <= LAST_YEAR
    )


def _text(pattern: str) -> Validator:
    fits = re.compile(pattern).fullmatch
    return lambda value: type(value) is str and fits(value)


def _is_texts(value: Any) -> bool:
    return type(value) is list and all(type(each) is str for each in value)


def _is_mapping(value: Any) -> bool:
    return type(value) is dict and _is_texts(list(value.values()))


def _is_notes(value: Any) -> bool:
    return all(
        isinstance(note[name], str) and "value" in note
        for note in value
        for name in ("field", "rule", "message")
    )


_BY_TYPE: dict[str, Validator] = {
    "TEXT": lambda value: type(value) is str,
    "INTEGER": lambda value: type(value) is int and abs(value) < _LARGEST,
    "REAL": lambda value: (
        type(value) in (int, float) and math.isfinite(value) and abs(value) < _LARGEST
    ),
    JSON: lambda value: True,
}


def _is_extra(value: Any) -> bool:
    return type(value) is str or bool(_BY_TYPE["REAL"](value))


_BY_KIND: dict[type, Validator] = {
    Date: _is_day,
    Time: _text(_TIME),
    Times: _text(f"{_TIME}(, {_TIME})*"),
}
_BY_NAME: dict[str, Validator] = {
    DELETED: lambda value: type(value) is bool,
    ORDER: lambda value: type(value) is int and abs(value) < 1 << 40,
    "import_notes": _is_notes,
    "date": _is_day,
    "form": lambda value: value in FORMS or is_free_name(value),
    "key": lambda value: type(value) is str and value.strip('."'),
    "cells": _is_mapping,
    "totals": lambda value: type(value) is dict and all(map(_BY_TYPE["REAL"], value.values())),
    "options": lambda value: type(value) is dict,
    "rows": _is_mapping,
    "stand_ins": _is_mapping,
    "held": _is_texts,
    "kept": lambda value: type(value) is dict,
    "fields": _is_texts,
    "changes": _is_texts,
}


@lru_cache(maxsize=256)
def _tests(table: str) -> dict[str, Validator]:
    if (logged := logged_table(table)) is None:
        raise InvalidData("it refers to an unknown table")
    form, columns = logged.form, logged.columns
    tests = {
        name: _BY_NAME.get(name, _BY_TYPE[sql]) for name, sql in columns.items() if name != "extra"
    }
    for field in form.fields if form else ():
        own = (test for kind, test in _BY_KIND.items() if isinstance(field.kind, kind))
        tests[field.name] = next(own, tests[field.name])
    return tests | {name: _BY_NAME[name] for name in (DELETED, ORDER)}


def checked_change(row: Any) -> Change:
    change, record, table, action, fields, replaces, batch, tick, who, laptop, made_at, reason = row
    values, earlier = _decode(fields), () if replaces == "[]" else tuple(_decode(replaces))
    tests = _tests(table)
    if not (
        _ID(change)
        and _ID(record)
        and all(map(_ID, earlier))
        and type(tick) is int
        and 0 < tick < 1 << 40
    ):
        raise InvalidData("an id is malformed")
    if {type(action), type(batch), type(who), type(laptop), type(made_at), type(reason or "")} != {
        str
    }:
        raise InvalidData(f"change {change} does not say who made it")
    for name, value in values.items():
        test = tests.get(name)
        if test is None and not (name.startswith(EXTRA) and "import_notes" in tests):
            raise InvalidData(f"{table} has no field {name[:40]!r}")
        if value is not None and not (test or _is_extra)(value):
            raise InvalidData(f"record {record} has an impossible {name[:40]}")
    if "date" in tests and values.get("date", "" if earlier else None) is None:
        raise InvalidData(f"record {record} has no date")
    if table == "season_settings" and any(
        values.get(name, "" if earlier else None) is None for name in ("year", "key")
    ):
        raise InvalidData(f"setting {record} has no name or year")
    return Change(
        change, record, table, action, values, earlier, batch, tick, who, laptop, made_at, reason
    )
