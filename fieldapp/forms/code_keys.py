"""Picking a code with one key, or with the start of its name."""

from fieldapp.forms.protocol import Protocol
from fieldapp.forms.values.base import normalize_name
from fieldapp.forms.values.codes import Code, spellings

_MOST_HINTED = 5


def by_prefix(kind: Code, protocol: Protocol, keys: str) -> str | None:
    """The code that matches these keys, or else the first that starts with them."""
    known, start = spellings(kind, protocol), normalize_name(keys)
    if not start or "?" in keys:
        return None
    if start in known:
        return known[start]
    fits = {value for word, value in known.items() if word.startswith(start)}
    return next((choice.value for choice in kind.choices(protocol) if choice.value in fits), None)


def by_key(kind: Code, protocol: Protocol, key: str) -> str | None:
    keyed = (choice.value for choice in kind.choices(protocol) if key.lower() in choice.keys)
    return next(keyed, None) or by_prefix(kind, protocol, key)


def key_hints(kind: Code, protocol: Protocol) -> str:
    choices = kind.choices(protocol)
    keyed = [
        f"{' or '.join(choice.keys.upper())} {choice.meaning or choice.value}"
        for choice in choices
        if choice.keys
    ]
    if len(keyed) > _MOST_HINTED:
        return "  ·  ".join((*keyed[:_MOST_HINTED], "or type a name"))
    others = [choice.value for choice in choices if not choice.keys]
    rest = f"or type {', '.join(others[:4])}{'…' if len(others) > 4 else ''}" if others else ""
    return "  ·  ".join(filter(None, (*keyed, rest)))
