"""One of the project's own forms while it is being designed."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import FieldappError, counted, quoted
from fieldapp.forms import custom_fields, own_forms
from fieldapp.forms.custom_fields import TYPES, as_its_type, name_for
from fieldapp.forms.form import Form, Row
from fieldapp.forms.match import PRESENT
from fieldapp.forms.protocol import Protocol
from fieldapp.forms.protocol_file import Settings, join_key
from fieldapp.forms.protocol_table import ProtocolError
from fieldapp.forms.values.base import normalize_name
from fieldapp.settings import edit_protocol
from fieldapp.settings.base import free_key, replacing, tables_at, tried_with

FORMULA = "formula"  # in place of a type
_TAKEN = (*own_forms.BLANK.entered, *custom_fields.RESERVED, "fishing_date")
_NAMING_A_FIELD = ("count", "by")


@dataclass
class FieldDraft:
    keys: Row  # as in the protocol
    name: str = ""
    is_saved: bool = False  # from then on its name stays, whatever its label

    @property
    def label(self) -> str:
        return str(self.keys.get("label", self.name.replace("_", " ").capitalize()))

    @property
    def type(self) -> str:
        return FORMULA if FORMULA in self.keys else str(self.keys.get("type", "text"))


class DraftError(FieldappError):
    def __init__(self, words: str, at: FieldDraft | None = None) -> None:
        super().__init__(words)
        self.at = at


@dataclass
class FormDraft:
    project: ProjectFile
    name: str = ""  # blank until it has been saved
    keys: Row = field(default_factory=dict)
    fields: list[FieldDraft] = field(default_factory=list)

    @classmethod
    def of(cls, project: ProjectFile, name: str) -> "FormDraft":
        written = tables_at(project, "fields").get(name, {})
        fields = [
            FieldDraft(written[each.name] | {"label": each.label}, each.name, True)
            for each in project.protocol.custom_fields[name]
        ]
        return cls(project, name, dict(tables_at(project, "own_forms")[name]), fields)

    def add(self, keys: Row, at: int | None = None) -> FieldDraft:
        added = FieldDraft(keys)
        self.fields.insert(len(self.fields) if at is None else at, added)
        self.name_anew(added)
        return added

    def remove(self, gone: FieldDraft) -> None:
        self.fields = [each for each in self.fields if each is not gone]
        self.keys = {
            k: v for k, v in self.keys.items() if k not in _NAMING_A_FIELD or v != gone.name
        }

    def name_anew(self, own: FieldDraft) -> None:
        """A new field's name follows its label and unit, and the formulas follow its name."""
        if own.is_saved:
            return
        like = TYPES[own.type].like if own.type in TYPES else None
        is_usual = like and own.keys.get("unit") in (None, like.kind.unit) and own.type != "tag"
        wanted = like.name if like and is_usual else name_for(own.keys.get("label") or "field")
        others = {*_TAKEN, *(each.name for each in self.fields if each is not own)}
        old, own.name = own.name, free_key(wanted, lambda name: name not in others)
        for each in (each for each in self.fields if old and FORMULA in each.keys):
            each.keys[FORMULA] = re.sub(rf"(?i)\b{old}\b(?!\s*\()", own.name, each.keys[FORMULA])
        self.keys |= {key: own.name for key in _NAMING_A_FIELD if old and self.keys.get(key) == old}

    def _table_name(self) -> str:
        wanted = name_for(self.keys.get("title") or "form")
        wanted = wanted if own_forms.is_free_name(wanted) else f"our_{wanted[:30]}_form"
        waiting = self.project.log.waiting_for_forms()
        return self.name or free_key(
            wanted, lambda name: name not in self.project.forms and name not in waiting
        )

    def changes(self) -> Settings:
        name, order = self._table_name(), [each.name for each in self.fields]
        form = {key: value for key, value in (self.keys | {"order": order}).items() if value != ""}
        fields = {each.name: each.keys for each in self.fields}
        return replacing(self.project, ("own_forms", name), form) | replacing(
            self.project, ("fields", name), fields
        )

    def _in_words(self, mistake: ProtocolError) -> DraftError:
        kind, name, key, *_ = (*mistake.path, "", "")
        at = next((each for each in self.fields if kind == "fields" and each.name == key), None)
        if name == self._table_name() and kind in ("fields", "own_forms"):
            cause = mistake.cause.replace("Write", "Enter")
            return DraftError(f"{at.label if at else 'The form'}: {cause}", at)
        user = self.project.forms[name].title if name in self.project.forms else quoted(name)
        noun = {"rules": "sampling rule", "goals": "goal"}.get(kind, "form")
        return DraftError(
            f"The {noun} {user} depends on what was changed ({join_key(*mistake.path[2:])}: "
            f"{mistake.cause}) Change that {noun} first."
        )

    def _require_labels(self) -> None:
        seen = {normalize_name(each.label): each.label for each in own_forms.BLANK.fields}
        for each in self.fields:
            if not each.label.strip():
                raise DraftError("A field has no label. Enter one, or remove the field.", each)
            if (key := normalize_name(each.label) or each.label) in seen:
                raise DraftError(f"The form already has {seen[key]}. Use another label.", each)
            if each.type == "list" and not each.keys.get("choices"):
                raise DraftError(f"{each.label}: enter its choices, with commas between.", each)
            if each.keys.get(FORMULA) == "":
                raise DraftError(f"{each.label}: enter its formula.", each)
            seen[key] = each.label

    def tried(self) -> tuple[Form, Protocol]:
        """As it would be once saved. Until it has a title, it goes by a stand-in."""
        self._require_labels()
        name, changes = self._table_name(), self.changes()
        title = join_key("own_forms", name, "title")
        try:
            protocol = tried_with(self.project, changes | {title: changes.get(title) or "New form"})
        except ProtocolError as mistake:
            raise self._in_words(mistake) from None
        return protocol.all_forms[name], protocol

    def cautions(self) -> Iterator[str]:
        """What saving would mean for the values that are stored."""
        if not self.name:
            return
        old, (new, _) = self.project.form(self.name), self.tried()
        settings = self.project.settings()
        for each in self.fields if self.project.store.records.count(self.name, {}) else ():
            was = settings.get(join_key("fields", self.name, each.name, FORMULA))
            if was and was != each.keys.get(FORMULA, was):
                yield f"{each.label} will be calculated again on every record, in every season."
        for name in {**old.entered, **new.entered}:
            before, after = old.entered.get(name), new.entered.get(name)
            if not (count := self.project.store.records.count(self.name, {name: PRESENT})):
                continue
            values = counted(count, "value")
            if before and not after:
                yield f"{before.label} has {values}. They stay with their records and in exports."
            elif after and not before:
                yield f"{after.label} will show the {values} once stored under its name."
            elif before and after and before.kind.unit != after.kind.unit:
                yield (
                    f"{after.label} has {values} in {before.kind.unit or 'no unit'}, which will "
                    "NOT be converted. To measure in another unit, add a new field."
                )
            elif before and after and type(before.kind) is not type(after.kind):
                rows = self.project.store.records.some_columns(self.name, [name], {name: PRESENT})
                how = self.project.parse_options()
                if misfits := sum(as_its_type(after, row[name], how) is None for row in rows):
                    yield (
                        f"{after.label} has {values}, and its new type does not fit {misfits:,}. "
                        "Those are kept, but are blank in tables and totals until fixed in Review."
                    )

    def save(self, reason: str | None = None) -> str:
        titles = {f.title.casefold() for f in self.project.forms.values() if f.name != self.name}
        if not (title := self.keys.get("title", "")):
            raise DraftError("Enter the form's title.")
        if title.casefold() in titles:
            raise DraftError(f"There is already a form called {quoted(title)}. Use another title.")
        if not self.fields:
            raise DraftError("Add at least one field.")
        self.tried()
        return self.project.change_settings(self.changes(), reason)


def remove_form(project: ProjectFile, name: str) -> str:
    changes: dict[str, Any] = {}
    for kind in ("own_forms", "fields", "entry"):
        changes |= dict.fromkeys(edit_protocol.keys_under(project, kind, name))
    if name in (listed := project.settings().get("forms", ())):
        changes["forms"] = [each for each in listed if each != name]
    try:
        return project.change_settings(changes)
    except ProtocolError as mistake:
        raise FieldappError(
            f"It is still used by {join_key(*mistake.path[:2])}. Change or remove that first."
        ) from None
