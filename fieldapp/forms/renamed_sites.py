"""Sites that have been renamed. The log keeps the name that each record was entered under.

So a camp that has not heard of the new name loses nothing, and no check against paper is voided.
"""

from collections.abc import Mapping
from typing import Any

from fieldapp.forms.protocol_file import Settings, join_key, split_key

KEY = "renamed_sites"
_BY_SITE = ("sites", "places")
_SITE_VALUES = ("site", "sample_sites", "index_sites")


def resolved(renames: Mapping[str, str]) -> dict[str, str]:
    """Each former name, to the name that its site has now."""
    found = {}
    for old in renames:
        names = [old]
        while names[-1] in renames and renames[names[-1]] not in names:
            names.append(renames[names[-1]])
        # Two laptops can each rename a site to the other's name for it, and must still agree.
        is_circle = names[-1] in renames
        found[old] = min(names[names.index(renames[names[-1]]) :]) if is_circle else names[-1]
    return {old: new for old, new in found.items() if old != new}


def _value(value: Any, name: str, renames: Mapping[str, str]) -> Any:
    if isinstance(value, list):
        return [_value(each, name, renames) for each in value]
    if isinstance(value, dict):
        return {key: _value(each, key, renames) for key, each in value.items()}
    return renames.get(value, value) if name in _SITE_VALUES and isinstance(value, str) else value


def in_settings(settings: Mapping[str, Any], renames: Mapping[str, str]) -> Settings:
    """With the new names wherever a site is named. A key that has a new name already is kept."""
    found: Settings = {}
    for key, value in settings.items():
        kind, *rest = split_key(key)
        if kind in _BY_SITE and rest and rest[0] in renames:
            found.setdefault(join_key(kind, renames[rest[0]], *rest[1:]), value)
        else:
            is_other = kind in (KEY, "crew", "codes") or not rest
            found[key] = value if is_other else _value(value, rest[-1], renames)
    return found
