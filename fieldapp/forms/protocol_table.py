"""Typed access to one table of a protocol, with mistakes named by their key."""

import math
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Any, NoReturn, TypeVar

from fieldapp.errors import FieldappError, quoted, suggest
from fieldapp.forms.parsing import as_text
from fieldapp.forms.protocol_file import join_key
from fieldapp.forms.values.base import MultipleValues, ParseOptions, Unreadable, ValueType
from fieldapp.forms.values.codes import Site
from fieldapp.forms.values.dates import Date

T = TypeVar("T")
_WORDS = {
    str: 'text in "quotes"',
    int: "a whole number",
    float: "a number",
    bool: "true or false",
    list: "a [list]",
    dict: "a table of keys",
}


class ProtocolError(FieldappError):
    def __init__(self, path: tuple[str, ...], cause: str) -> None:
        super().__init__(f"Protocol key {join_key(*path)}: {cause}")
        self.path, self.cause = path, cause


class ProtocolTable:
    def __init__(self, values: dict[str, Any], *path: str) -> None:
        self.values, self.path = values, path

    def fail(self, key: str, cause: str) -> NoReturn:
        raise ProtocolError((*self.path, key), cause)

    def only(self, known: Collection[str], what: str = "known key") -> "ProtocolTable":
        for key in self.values:
            if key not in known:
                self.fail(key, f"this is not a {what}. {suggest(key, known)}")
        return self

    def get(self, key: str, kind: type[T], default: T | None = None) -> T:
        """The value at a key, which must be there unless there is a default."""
        value: Any = self.values.get(key, default)
        if value is None:
            self.fail(key, f"this is missing. Add it, as {_WORDS[kind]}.")
        if kind is float and type(value) is int:
            value = float(value)
        if type(value) is not kind or (isinstance(value, float) and not math.isfinite(value)):
            self.fail(key, f"{quoted(value)} is not valid. Write {_WORDS[kind]}.")
        return value

    def positive(self, key: str) -> int | None:
        if key not in self.values:
            return None
        if self.get(key, int) < 1:
            self.fail(key, f"{self.values[key]} is too small. Write 1 or more.")
        return self.get(key, int)

    def one_of(self, key: str, known: Collection[str], default: str | None = None) -> str:
        value = self.get(key, str, default)
        if value != default and value not in known:
            self.fail(key, f"{quoted(value)} is not known. {suggest(value, known)}")
        return value

    def names(self, key: str, known: Collection[str], required: bool = False) -> tuple[str, ...]:
        listed = [str(name) for name in self.get(key, list, [])]
        if required and not listed:
            self.fail(key, f"this is missing or empty. List some of: {', '.join(known)}.")
        for name in listed:
            if name not in known:
                self.fail(key, f"{quoted(name)} is not known. {suggest(name, known)}")
        return tuple(dict.fromkeys(listed))

    def span(self, key: str) -> tuple[float, float]:
        pair = self.get(key, list)
        if len(pair) != 2 or any(type(n) not in (int, float) for n in pair) or pair[0] > pair[1]:
            self.fail(key, f"{pair} is not valid. Write [minimum, maximum], like [250, 700].")
        return pair[0], pair[1]

    def table(self, key: str) -> "ProtocolTable":
        return ProtocolTable(self.get(key, dict, {}), *self.path, key)

    def tables(self, key: str) -> Iterator[tuple[str, "ProtocolTable"]]:
        outer = self.table(key)
        return ((name, outer.table(name)) for name in outer.values)

    def listed_tables(self, key: str) -> Iterator["ProtocolTable"]:
        for number, values in enumerate(self.get(key, list, []), 1):
            yield ProtocolTable({str(number): values}, *self.path, key).table(str(number))

    def read(self, key: str, kind: ValueType, written: Any, reading: ParseOptions) -> Any:
        """Something written at a key, or the key itself, read as a form would read it."""
        try:
            value = kind.read(as_text(written), reading)
        except Unreadable as cause:
            self.fail(key, str(cause))
        if value is None or isinstance(value, MultipleValues):
            self.fail(
                key,
                f"{written!r} is not a valid value here. Write {kind.describe(reading.protocol)}.",
            )
        if isinstance(kind, Site) and (sites := reading.protocol.sites) and value not in sites:
            self.fail(key, f"{quoted(value)} is not under [sites]. {suggest(value, sites)}")
        return value

    def month_day(self, key: str, written: Any, reading: ParseOptions) -> str:
        return str(self.read(key, Date(), written, replace(reading, year=2000)))[5:]

    def whole(self, key: str, default: int | None = None) -> int:
        if self.get(key, int, default) < 0:
            self.fail(key, f"{self.values[key]} is negative. Write 0 or more.")
        return self.get(key, int, default)

    def proportion(self, key: str, default: float | None = None) -> float:
        if not 0 < (value := self.get(key, float, default)) <= 1:
            self.fail(key, f"{value:g} is not valid. Write a proportion above 0, up to 1.")
        return value

    def texts(self) -> dict[str, str]:
        return {key: self.get(key, str) for key in self.values}
