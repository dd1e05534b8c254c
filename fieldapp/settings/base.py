"""The base class of settings lists: show rows, and turn an edited row into protocol keys."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import chain, count
from typing import Any

from fieldapp.core import editing
from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import FieldappError, quoted
from fieldapp.forms import parsing
from fieldapp.forms.form import Field, Form, Row
from fieldapp.forms.protocol import Protocol
from fieldapp.forms.protocol_file import Settings, flatten, join_key, nest
from fieldapp.forms.protocol_reader import read_changed
from fieldapp.forms.values.codes import Code, choice
from fieldapp.settings import edit_protocol


def one_of(name: str, label: str, options: Mapping[str, str], about: str = "") -> Field:
    choices = [choice(value, meaning=meaning) for value, meaning in options.items()]
    return Field(name, label, Code("", *choices), about, required=True)


def comma_list(text: str | None) -> list[str]:
    return [word.strip() for word in (text or "").split(",") if word.strip()]


def int_if_whole(number: float | None) -> float | None:
    return int(number) if number is not None and number == int(number) else number


def tables_at(project: ProjectFile, name: str) -> dict[str, Any]:
    """One table of the protocol, with its keys as they were written."""
    return dict(nest(project.settings()).get(name, {}))


def free_key(wanted: str, is_free: Callable[[str], bool]) -> str:
    """The key that is wanted, with a number after it if it is taken."""
    numbered = (f"{wanted[:36]}_{number}" for number in count(2))
    return next(filter(is_free, chain([wanted], numbered)))


def replacing(project: ProjectFile, path: tuple[str, ...], table: Mapping[str, Any]) -> Settings:
    """The changes that leave exactly this table at a path."""
    return dict.fromkeys(edit_protocol.keys_under(project, *path)) | dict(flatten(table, *path))


def tried_with(project: ProjectFile, changes: Settings) -> Protocol:
    """The protocol as it would be. Raises at a mistake that it does not have already."""
    return read_changed(project.settings(), changes, project.protocol_errors)


class SettingList:
    """One list on the Settings page, backed by protocol keys."""

    title: str
    noun: str
    about: str
    columns: Sequence[Field]
    naming: tuple[str, ...] = ()  # given once, when the row is added. With none, none can be added

    def rows(self, project: ProjectFile) -> list[Row]:
        """Each has the `path` of its keys."""
        raise NotImplementedError

    def path(self, values: Row) -> tuple[str, ...]:
        """Where a new row goes."""
        raise NotImplementedError

    def keys(self, project: ProjectFile, path: tuple[str, ...], values: Row) -> Settings:
        """By default, a key for each column below the row's path."""
        own = [column.name for column in self.columns if column.name not in self.naming]
        return {join_key(*path): {}} | {join_key(*path, name): values[name] for name in own}

    def editable_fields(self, project: ProjectFile, row: Row | None) -> list[Field]:
        """The boxes for changing a row, or for adding one."""
        return [column for column in self.columns if row is None or column.name not in self.naming]

    def starting_values(self, project: ProjectFile, row: Row | None, day: str) -> Row:
        return row or {}

    def describe(self, row: Row) -> str:
        named = [c for c in self.columns if c.name in self.naming] or self.columns[:1]
        return " ".join(column.show(row.get(column.name)) for column in named)

    def details(self, row: Row) -> str:
        """Shown under the table for the selected row, where its cells are too long to read."""
        return ""

    def save(
        self, project: ProjectFile, row: Row | None, texts: editing.Texts, reason: str | None = None
    ) -> str:
        asked = tuple(
            replace(f, required=True) if f.name in self.naming else f
            for f in self.editable_fields(project, row)
        )
        form, how = Form("", self.title, self.noun, "", "", asked), project.parse_options()
        parsed = parsing.parse(form, texts, lambda name: how)
        typed = form.calculate(parsed.values)
        if errors := [*parsed.failures.values()] or parsing.missing(form, typed):
            raise editing.InvalidRecord(errors)
        values = (row or {}) | typed
        path = row["path"] if row else self.path(values)
        if row is None and self._is_listed(project, path, values):
            raise FieldappError(
                f"{quoted(self.describe(values))} is already listed. Change that {self.noun}, or "
                "choose another name."
            )
        stored, keys = project.settings(), self.keys(project, path, values)
        # A table's own key is needed only to keep it listed once it has nothing else.
        is_filled = any(value not in (None, {}) for value in keys.values())
        changes = {k: v for k, v in keys.items() if v != {} or not is_filled or k in stored}
        return project.change_settings(changes, reason)

    def _is_listed(self, project: ProjectFile, path: tuple[str, ...], values: Row) -> bool:
        described = {self.describe(row).casefold() for row in self.rows(project)}
        return self.describe(values).casefold() in described or bool(
            edit_protocol.keys_under(project, *path)
        )

    def remove(self, project: ProjectFile, rows: Iterable[Row]) -> str:
        return edit_protocol.set_keys(project, {}, [join_key(*row["path"]) for row in rows])
