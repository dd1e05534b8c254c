"""Changing the protocol in season, key by key or as text, and who changed what."""

import json
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from fieldapp.core import history, seasons
from fieldapp.core.project_file import ProjectFile
from fieldapp.db.changes import DEFAULT, DELETED
from fieldapp.errors import FieldappError, quoted, suggest
from fieldapp.forms import protocol_file, renamed_sites
from fieldapp.forms.form import Field, Row
from fieldapp.forms.protocol_file import Settings, flatten, join_key, split_key
from fieldapp.forms.values.base import Text
from fieldapp.forms.values.dates import LAST_YEAR

HISTORY_COLUMNS = tuple(
    Field(name, label, Text())
    for name, label in (
        ("when", "When"),
        ("who", "Who"),
        ("key", "Setting"),
        ("old", "Old value"),
        ("new", "New value"),
        ("reason", "Reason"),
    )
)
# What makes this file this project's, and so stays when another protocol is loaded over it.
_IDENTITY = ("name", "year", "demo")


def as_text(project: ProjectFile) -> str:
    stored = project.settings()
    return protocol_file.as_text({key: value for key, value in stored.items() if key != "demo"})


def replace_with_text(
    project: ProjectFile, text: str, before: str, reason: str | None = None
) -> str:
    """Only what differs from `before` is written, so a change made meanwhile is not undone."""
    old, new = (
        protocol_file.with_defaults(protocol_file.from_text(each, "The protocol"))
        for each in (before, text)
    )
    differing = {key: new.get(key) for key in old | new if old.get(key) != new.get(key)}
    return _change(project, differing, reason)


def load(project: ProjectFile, source: str | Path, reason: str | None = None) -> str:
    """Sites' new names stay, and so do own forms with records, whatever the new protocol has."""
    loaded = protocol_file.load(source)
    changes = dict.fromkeys(project.settings()) | loaded
    changes |= keys_under(project, renamed_sites.KEY)
    for form in project.forms_in_use():
        is_gone = form.is_own and join_key("own_forms", form.name, "title") not in loaded
        if is_gone and project.store.records.find(form.name, {}, limit=1):
            for name in filter(None, (form.name, form.effort_form)):
                changes |= keys_under(project, "own_forms", name) | keys_under(
                    project, "fields", name
                )
    try:
        return _change(project, {k: v for k, v in changes.items() if k not in _IDENTITY}, reason)
    except FieldappError as mistake:
        raise FieldappError(f"{source}: {mistake}") from None


def start_season(project: ProjectFile, year: int) -> str:
    """Make a later season the current one. It starts with a copy of the settings."""
    with project.writing() as batch:
        current = project.protocol.year
        if not current < year <= LAST_YEAR:
            raise FieldappError(
                f"The current season is {current}, so {year} cannot be the next. Enter a later "
                "year, or to go back change the season under Settings."
            )
        project.seasons.start(batch, year)
        project.seasons.change(batch, {"year": year})
    return batch.id


def keys_under(project: ProjectFile, *path: str) -> Settings:
    """The stored keys at or below a path."""
    stored = project.settings().items()
    return {key: value for key, value in stored if tuple(split_key(key)[: len(path)]) == path}


def set_keys(
    project: ProjectFile,
    values: Mapping[str, Any],
    removed: Iterable[str] = (),
    reason: str | None = None,
) -> str:
    changes: Settings = {}
    for key in removed:
        if not (found := keys_under(project, *_path(key))):
            remedy = suggest(key, project.settings()).partition("Use one of")[0]
            raise FieldappError(
                f"The protocol has no key {quoted(key)}. "
                + (remedy or "`fieldapp settings FILE` lists them.")
            )
        changes |= dict.fromkeys(found)
    for key, value in values.items():
        *outer, last = _path(key)
        changes |= dict.fromkeys(keys_under(project, *outer, last)) | dict(
            flatten({last: value}, *outer)
        )
    return _change(project, changes, reason)


def _path(key: str) -> list[str]:
    with suppress(ValueError):
        if parts := split_key(key):
            return parts
    raise FieldappError(f"{quoted(key)} is not a key. Write one like limits.rpm_max.")


def _change(project: ProjectFile, changes: Settings, reason: str | None) -> str:
    if "demo" in changes and changes["demo"] != project.protocol.is_demo:
        raise FieldappError(
            "Protocol key demo: made-up and real data are never mixed, so this cannot change. "
            "Start a new project."
        )
    return project.change_settings(changes, reason)


def read_value(project: ProjectFile, key: str, text: str) -> Any:
    """As TOML reads it. Bare words, and anything for a key that holds text, are text."""
    try:
        value = protocol_file.nest(protocol_file.from_text(f"value = {text}", key))["value"]
    except FieldappError:
        return text
    holds_text = isinstance(project.settings().get(join_key(*_path(key))), str)
    return text if holds_text and not isinstance(value, str) else value


def changes(project: ProjectFile) -> list[Row]:
    """Every change since the project was made, the latest first."""
    found = []
    for record in project.log.setting_records():
        entries = project.log.of_record(record)
        value: Any = None
        key = next(entry.fields["key"] for entry in entries if entry.fields.get("key"))
        if season := next(
            (each.fields["year"] for each in entries if each.fields.get("year")), None
        ):
            key = f"{key} (from {season})"
        for index, entry in enumerate(entries):
            old, value = value, history.values_after(entries[: index + 1]).get("value")
            value = None if entry.fields.get(DELETED) else value
            if entry.action not in (DEFAULT, seasons.COPY) and old != value:
                reason = "undo" if entry.action == history.UNDO else entry.reason
                row = {"when": entry.made_at, "who": entry.who, "key": key, "reason": reason}
                found.append((entry.tick, row | {"old": _shown(old), "new": _shown(value)}))
    return [row for _, row in sorted(found, key=lambda pair: pair[0], reverse=True)]


def _shown(value: Any) -> str | None:
    if value in ({}, ""):
        return "listed"
    return (
        value if value is None or isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    )
