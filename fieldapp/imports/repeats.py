"""Detecting rows that have been imported before."""

from collections import Counter
from collections.abc import Hashable, Sequence

from fieldapp.core.project_file import ProjectFile
from fieldapp.db.changes import fold
from fieldapp.db.log import logged_name
from fieldapp.formats.table_rows import Candidate
from fieldapp.forms import ids
from fieldapp.forms.form import Form, Row
from fieldapp.imports.changed_rows import naming_fields
from fieldapp.imports.earlier_imports import EarlierImports
from fieldapp.imports.replacing import Replacement
from fieldapp.imports.row_ids import RowId, held_id
from fieldapp.imports.stored_rows import StoredRow, as_logged, differing, likeness


class RepeatFinder:
    """Decides whether an imported row is already in the project."""

    def __init__(
        self,
        project: ProjectFile,
        form: Form,
        row_ids: Sequence[RowId],
        earlier: EarlierImports,
        replacement: Replacement,
    ) -> None:
        self._project, self._form, self._earlier, self._leaving = (
            project,
            form,
            earlier,
            replacement.records,
        )
        self._stand_ins = earlier.stand_ins | replacement.stand_ins
        self._of_this_file = {record for each in earlier.of_this_file for record in each.rows}
        self._claimed = {record for each in row_ids for record in each.every} | self._leaving
        self._parts: set[str] = set()
        self._unclaimed: dict[str | None, Counter[Hashable]] = {}
        self._is_empty = not project.records.find(form.name, {}, limit=1)

    def _stored(self, record: str) -> StoredRow | None:
        return None if record in self._leaving else self._earlier.stored(record)

    def _is_of_other_fish(self, stored: StoredRow, candidate: Candidate) -> bool:
        """The same text in another file, with another year or species."""
        if stored.id in self._of_this_file or candidate.own_id or not stored.is_imported:
            return False
        names = {*naming_fields(self._form), *candidate.given}
        return not names.isdisjoint(
            differing(self._form, stored.values, as_logged(self._form, candidate))
        )

    def id_of(self, candidate: Candidate, row_id: RowId) -> str:
        stored = self._stored(row_id.own)
        if stored and self._is_of_other_fish(stored, candidate):
            return ids.content_id(
                row_id.own, [candidate.row.get(n) for n in naming_fields(self._form)]
            )
        return row_id.own

    def unused_id(self, record: str, random: bool) -> str:
        return ids.random_id(ids.RECORD) if random or self._stored(record) else record

    def is_present(self, candidate: Candidate, row_id: RowId, record: str) -> bool:
        if self._stored(self._stand_ins.get(record, "")):
            return True
        is_whole_line = len(self._earlier.by_key.get(row_id.key, ())) <= 1
        for each in dict.fromkeys((record, *row_id.first_release)):
            if each != record and each in self._earlier.since_format_2:
                continue
            if each != record and not is_whole_line:
                if self._claim_part(each, candidate):
                    return True
                continue
            held = self._project.log.of_record(held_id(each, candidate))
            is_ours = each == record or not self._earlier.of_other_fish
            if held and held[-1].action == "delete" and is_ours:
                return True
            if (stored := self._stored(each)) and not self._is_of_other_fish(stored, candidate):
                if each == candidate.own_id:
                    return self._has_had(each, candidate)
                return not self._is_read_differently(stored, candidate)
        return candidate.own_id is None and not candidate.errors and self._claim_equal(candidate)

    def _claim_part(self, record: str, candidate: Candidate) -> bool:
        """Of the several records that a line gives, format 1 stored at most one."""
        stored = None if record in self._parts else self._stored(record)
        if not stored or differing(self._form, stored.values, as_logged(self._form, candidate)):
            return False
        self._parts.add(record)
        return True

    def _is_read_differently(self, stored: StoredRow, candidate: Candidate) -> bool:
        """The same row in another file, with other options. Only a person can choose."""
        return (
            stored.id in self._earlier.since_format_2
            and stored.id not in self._of_this_file
            and not (stored.is_edited or stored.is_deleted)
            and bool(differing(self._form, stored.values, as_logged(self._form, candidate)))
        )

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
            found = self._project.records.find(self._form.name, {"date": day} if day else {})
            self._unclaimed[day] = Counter(
                likeness(self._form, stored.values)
                for row in found
                if row["id"] not in self._claimed
                if (stored := self._stored(row["id"])) and stored.is_imported
            )
        own = likeness(self._form, as_logged(self._form, candidate))
        self._unclaimed[day][own] -= 1
        return self._unclaimed[day][own] >= 0

    def earlier_version(self, candidate: Candidate, record: str) -> tuple[str, Row] | None:
        """A stored record that this row may update, and what the two share."""
        form, row, records = self._form, candidate.row, self._project.records
        if self._is_empty or candidate.errors:
            return None
        if self._stored(record) and (stored := records.get(form.name, record)):
            return ("id" if candidate.own_id else "row", stored)
        for names in () if candidate.own_id else form.same_record:
            if row[names[-1]] is not None and row[names[0]] is not None:
                scope = [name for name in ("date", "site", "species") if name in form.entered]
                where = {name: row[name] for name in (*scope, *names)}
                if form.effort and row[form.unit]:
                    where[form.unit] = (row[form.unit], None)
                for stored in records.find(form.name, where, limit=None if self._leaving else 1):
                    if stored["id"] not in self._leaving:
                        return names[-1], stored
        before = self._earlier.changed.get(record, "")
        if self._stored(before) and (stored := records.get(form.name, before)):
            return "line", stored
        return None
