"""Detecting rows that have been imported before."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence

from fieldapp.core.history import UNDO
from fieldapp.core.project_file import ProjectFile
from fieldapp.db.changes import EXTRA, fold
from fieldapp.db.log import logged_name
from fieldapp.formats.table_rows import Candidate
from fieldapp.forms import ids
from fieldapp.forms.form import Form, Row
from fieldapp.forms.values.base import normalize_name


def held_id(record: str, candidate: Candidate) -> str:
    return ids.content_id("held", record, candidate.cells)


class RepeatFinder:
    """Decides whether an imported row is already in the project."""

    def __init__(
        self, project: ProjectFile, form: Form, candidates: Sequence[Candidate], dated_by_file: bool
    ) -> None:
        self._project, self._form, self._dated_by_file = project, form, dated_by_file
        self._ids: dict[int, str] = {}
        copies: Counter[str] = Counter()
        for candidate in (candidate for candidate in candidates if candidate.row):
            first = candidate.own_id or self._key(candidate, 0)
            # A row copied within our own export carries its original's id, but is another fish.
            self._ids[candidate.line] = (
                self._key(candidate, copies[first]) if copies[first] else first
            )
            copies[first] += 1
        self._claimed = set(self._ids.values())
        self._unclaimed: dict[str | None, Counter[Hashable]] = {}
        self._is_empty = not project.records.find(form.name, {}, limit=1)

    def _key(self, candidate: Candidate, copy: int) -> str:
        """Part of the file format: a later version must arrive at the same id."""
        # A file with no dates of its own is a different day's fish each time it is given one.
        given_date = None if self._dated_by_file else candidate.row.get("date")
        site = candidate.row.get("site")
        return ids.content_id("row", self._form.name, site, given_date, candidate.cells, copy)

    def id_of(self, candidate: Candidate) -> str:
        return self._ids[candidate.line]

    def unused_id(self, candidate: Candidate, random: bool) -> str:
        record = self.id_of(candidate)
        return ids.random_id(ids.RECORD) if random or self._is_decided(record) else record

    def _is_decided(self, record: str) -> bool:
        """Stored, or deleted on purpose. A row taken out by undoing its import may come back."""
        changes = self._project.log.of_record(record)
        state = fold(changes)
        return state is not None and not (state.is_deleted and changes[-1].action == UNDO)

    def is_present(self, candidate: Candidate) -> bool:
        record = self.id_of(candidate)
        held = self._project.log.of_record(held_id(record, candidate))
        if held and held[-1].action == "delete":
            return True
        if self._is_decided(record):
            return record != candidate.own_id or self._has_had(record, candidate)
        return candidate.own_id is None and not candidate.errors and self._claim_equal(candidate)

    def _has_had(self, record: str, candidate: Candidate) -> bool:
        """Whether an exported row is as the record is or once was, and so brings nothing new."""
        changes = self._project.log.of_record(record)
        states = [state for end in range(len(changes)) if (state := fold(changes[: end + 1]))]
        return states[-1].is_deleted or any(
            all(
                state.values.get(logged_name(state.form, name)) == candidate.row[name]
                for name in candidate.texts
            )
            for state in states
        )

    def _claim_equal(self, candidate: Candidate) -> bool:
        """Excel reformats dates and numbers on every save, which changes the cells but no value."""
        if self._is_empty:
            return False
        day = candidate.row.get("date")
        if day not in self._unclaimed:
            stored = self._project.records.find(self._form.name, {"date": day} if day else {})
            self._unclaimed[day] = Counter(
                self._likeness(values, {k: v for k, v in values.items() if k.startswith(EXTRA)})
                for row in stored
                if row["id"] not in self._claimed
                if (first := self._project.log.of_record(row["id"])[0]).action == "import"
                if (values := first.fields)
            )
        own = {field.name: candidate.row[field.name] for field in self._form.custom_fields}
        likeness = self._likeness(candidate.row, own | candidate.extra)
        self._unclaimed[day][likeness] -= 1
        return self._unclaimed[day][likeness] >= 0

    def _likeness(self, values: Row, extra: Row) -> Hashable:
        entered = (values.get(field.name) for field in self._form.fields if not field.is_custom)
        return (
            tuple(
                value.casefold().lstrip("0") if isinstance(value, str) else value
                for value in entered
            ),
            tuple(sorted(_loosely(str(value)) for value in extra.values() if value is not None)),
        )

    def earlier_version(self, candidate: Candidate) -> tuple[str, Row] | None:
        """A stored record that this row may update, and what the two share."""
        form, row, records = self._form, candidate.row, self._project.records
        if self._is_empty or candidate.errors:
            return None
        if candidate.own_id:
            stored = records.get(form.name, self.id_of(candidate))
            return ("id", stored) if stored else None
        for names in form.same_record:
            if row[names[-1]] is not None and row[names[0]] is not None:
                scope = [name for name in ("date", "site", "species") if name in form.entered]
                where = {name: row[name] for name in (*scope, *names)}
                if form.effort and row[form.unit]:
                    where[form.unit] = (row[form.unit], None)
                for stored in records.find(form.name, where, limit=1):
                    return names[-1], stored
        return None


def _loosely(text: str) -> str:
    """An extra cell, normalized so that a reformatted date or number still matches."""
    parts = re.findall(r"\d+|[^\W\d]+", text)
    if len(parts) == 3 and all(part.isdigit() for part in parts):
        return " ".join(sorted(str(int(part[-2:])) for part in parts))
    return normalize_name(text).lstrip("0")
