"""Protocols as TOML text, and as the flat keys under which a project file stores them."""

import json
import re
import tomllib
from collections.abc import Iterator, Mapping
from datetime import date, time
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import tomli_w

from fieldapp.errors import FieldappError, quoted, suggest
from fieldapp.files import read_input

_FOLDER = files("fieldapp.forms") / "protocols"
_LARGEST_FILE = 1_000_000
# Facts of each plan that its built-in protocol lacked in format 1.
_ADDED_KEYS = (
    "objectives.",
    "abundance.secondary_mark",
    "abundance.tags_from",
    "abundance.index_sites",
)

Settings = dict[str, Any]


def built_in_names() -> list[str]:
    names = (entry.name.removesuffix(".toml") for entry in _FOLDER.iterdir())
    return sorted(set(names) - {"defaults"}, key=lambda name: (name != "general", name))


def load(name_or_path: str | Path) -> Settings:
    """Load a built-in protocol or a TOML file, with defaults for any missing keys."""
    if (name := str(name_or_path).lower()) in built_in_names():
        text = (_FOLDER / f"{name}.toml").read_text(encoding="utf-8")
    else:
        text = _read_file(Path(name_or_path))
    return with_defaults(from_text(text, str(name_or_path)))


def from_text(text: str, source: str) -> Settings:
    try:
        return dict(flatten(tomllib.loads(text)))
    except tomllib.TOMLDecodeError as error:
        raise FieldappError(
            f'{source} is not valid TOML: {error}. Correct that line; text needs "straight quotes".'
        ) from error
    except ValueError as error:
        raise FieldappError(
            f"{source} has a number thousands of digits long. Correct it."
        ) from error
    except RecursionError:
        raise FieldappError(f"{source} has brackets nested too deeply. Remove them.") from None


def as_text(settings: Mapping[str, Any]) -> str:
    """TOML, without the keys that only repeat a default."""
    defaults = _defaults()
    return tomli_w.dumps(nest({k: v for k, v in settings.items() if defaults.get(k) != v}))


def _read_file(path: Path) -> str:
    if not path.is_file():
        raise FieldappError(
            f"There is no protocol or file called {quoted(path)}. "
            f"{suggest(str(path), built_in_names())} Or use the path of a .toml file."
        )
    if len(raw := read_input(path, _LARGEST_FILE + 1)) > _LARGEST_FILE:
        raise FieldappError(f"{path} is too large to be a protocol. Choose a .toml file.")
    try:
        text = raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = error.object[: error.start].count(b"\n") + 1
        raise FieldappError(f"{path}, line {line}, is not UTF-8. Save it as UTF-8.") from error
    return re.sub("\r\n?", "\n", text)


@cache
def _defaults() -> Settings:
    return dict(flatten(tomllib.loads((_FOLDER / "defaults.toml").read_text(encoding="utf-8"))))


@cache
def _added_keys() -> dict[str, Settings]:
    """By `about`, which tells the built-in protocol that a project was made from."""
    texts = ((_FOLDER / f"{name}.toml").read_text(encoding="utf-8") for name in built_in_names())
    return {
        table["about"]: {key: v for key, v in flatten(table) if key.startswith(_ADDED_KEYS)}
        for table in map(tomllib.loads, texts)
    }


def with_defaults(settings: Mapping[str, Any]) -> Settings:
    added = _added_keys().get(str(settings["about"]), {}) if "about" in settings else {}
    return _defaults() | added | dict(settings)


def join_key(*parts: str) -> str:
    """A dotted TOML key, such as `sites."Cripple Creek".stream_code`."""
    return ".".join(
        part if re.fullmatch(r"[A-Za-z0-9_-]+", part) else json.dumps(part, ensure_ascii=False)
        for part in parts
    )


def split_key(key: str) -> list[str]:
    parts = re.findall(r'"(?:[^"\\]|\\.)*"|[^."]+', key)
    return [json.loads(part) if part.startswith('"') else part for part in parts]


def flatten(table: Mapping[str, Any], *path: str) -> Iterator[tuple[str, Any]]:
    """One key for each value, so that two people can change a protocol without colliding."""
    for name, value in table.items():
        if isinstance(value, dict) and value:
            yield from flatten(value, *path, name)
        else:
            yield join_key(*path, name), _storable(value)


def _storable(value: Any) -> Any:
    """TOML's own dates and times become the text that the rest of a protocol uses."""
    if isinstance(value, list):
        return [_storable(each) for each in value]
    if isinstance(value, dict):
        return {name: _storable(each) for name, each in value.items()}
    return value.isoformat() if isinstance(value, date | time) else value


def nest(settings: Mapping[str, Any]) -> dict[str, Any]:
    root: dict[str, Any] = {}
    for key, value in settings.items():
        *path, last = split_key(key)
        table = root
        for name in path:
            if not isinstance(table.get(name), dict):
                table[name] = {}
            table = table[name]
        if value == {}:
            table.setdefault(last, {})
        elif value is not None:
            table[last] = value
    return root
