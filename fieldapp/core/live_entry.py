"""Suggestions, prompts and checks for the record being typed, quick enough for every key."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from typing import Any, TypeVar, cast

from fieldapp.clock import today
from fieldapp.core import editing, entry_page, unsaved_rows
from fieldapp.core.project_file import ProjectFile
from fieldapp.db.records import Records
from fieldapp.db.schema import TableSchema
from fieldapp.forms import rules
from fieldapp.forms.context import SortKey, same_season, sort_key
from fieldapp.forms.form import Form, Row
from fieldapp.forms.match import PRESENT, Between, Where, matches
from fieldapp.forms.scope import OWNER, owner_of
from fieldapp.forms.values.base import number_key

T = TypeVar("T")
Insertion = tuple[str, editing.PlaceInDay]  # the day, or a blank for a form with none


class _EntryRecords:
    """The records as the next one sees them. It remembers its answers.

    Unsaved rows count, since they have used their numbers. For an insertion, later ones do not.
    """

    def __init__(
        self, records: Records, table: str, unsaved: Sequence[Row], at: Insertion | None
    ) -> None:
        self._records, self._table = records, table
        self._until = at and (at[0], at[1].order + 1)
        # Records can share an `entry_order`, and then go by their ids.
        sharing = records.find(table, {"entry_order": at[1].order}) + list(unsaved) if at else []
        self._later = {
            row["id"]
            for row in sharing
            if at and row["entry_order"] == at[1].order and row["id"] > at[1].record
        }
        self._unsaved = [row | {OWNER: owner_of(row)} if "date" in row else row for row in unsaved]
        self._mark = repr([row[unsaved_rows.HELD] for row in unsaved])
        self._known: dict[str, dict[Hashable, Any]] = defaultdict(dict)  # by table, or by day

    def _once(self, about: str, key: Hashable, work: Callable[[], T]) -> T:
        known = self._known[about]
        if key not in known:
            known[key] = work()
        return cast(T, known[key])

    def note_added(self, row: Row) -> None:
        """Forget only what a new record of its own form can have changed."""
        day = row.get("date") or ""
        for about in [each for each in self._known if each[:1].isdigit() and each > day]:
            del self._known[about]
        self._known.pop(self._table, None)

    def _limit(self, table: str, before: SortKey | None) -> SortKey | None:
        if self._until is None or (
            "date" not in self._records.tables[table].columns and table != self._table
        ):
            return before
        return min(before or self._until, self._until)

    def _unsaved_among(
        self, table: str, where: Where, any_of: Sequence[Where], before: SortKey | None
    ) -> list[Row]:
        return [
            row
            for row in (self._unsaved if table == self._table else ())
            if _is_match(self._records.tables[table], row, where)
            and (
                not any_of
                or any(_is_match(self._records.tables[table], row, each) for each in any_of)
            )
            and (before is None or sort_key(row) < before)
        ]

    def find(
        self,
        table: str,
        where: Where,
        *,
        any_of: Sequence[Where] = (),
        before: SortKey | None = None,
        newest_first: bool = False,
        limit: int | None = None,
    ) -> list[Row]:
        def work() -> list[Row]:
            found, most = [], limit and limit + len(self._later)
            if self._once(table, "any", lambda: self._records.find(table, {}, limit=1)):
                found = self._records.find(
                    table, where, any_of=any_of, before=end, newest_first=newest_first, limit=most
                )
            if more := self._unsaved_among(table, where, any_of, end):
                found = sorted(found + more, key=sort_key, reverse=newest_first)
            return [row for row in found if row["id"] not in self._later][:limit]

        end = self._limit(table, before)
        return list(self._once(table, (_key(where, any_of), end, newest_first, limit), work))

    def count(
        self,
        table: str,
        where: Where,
        *,
        any_of: Sequence[Where] = (),
        before: SortKey | None = None,
    ) -> int:
        end = self._limit(table, before)
        return self._once(
            table,
            (_key(where, any_of), end),
            lambda: (
                self._records.count(table, where, any_of=any_of, before=end)
                + len(self._unsaved_among(table, where, any_of, end))
            ),
        )

    def total(self, table: str, column: str, where: Where, any_of: Sequence[Where] = ()) -> float:
        key = ("total", column, _key(where, any_of))
        return self._once(table, key, lambda: self._records.total(table, column, where, any_of))

    def has(self, table: str, column: str) -> bool:
        return self._once(table, ("has", column), lambda: self._records.has(table, column))

    def before_day(self, day: str, key: Hashable, work: Callable[[], T]) -> T:
        shared = (key, self._mark) if self._unsaved else key
        return self._once(day, key, lambda: self._records.before_day(day, shared, work))


def _is_match(table: TableSchema, row: Row, where: Where) -> bool:
    """As a query would have it, for which 012 and 12 are one number."""
    row, wanted = dict(row), dict(where)
    for name in (name for name in where if table.is_identifier(name) and row[name] is not None):
        if isinstance(where[name], Between):
            row[name] = int(row[name]) if row[name].isdecimal() else 0
        elif isinstance(where[name], str):
            row[name], wanted[name] = number_key(row[name]), number_key(where[name])
    return matches(row, wanted)


def _key(where: Where, any_of: Sequence[Where]) -> Hashable:
    return tuple(where.items()), tuple(tuple(each.items()) for each in any_of)


class LiveEntry:
    """For one form. Call `catch_up` before each use."""

    def __init__(self, project: ProjectFile, form: Form) -> None:
        self._project, self._form = project, form
        self._state: tuple[object, ...] = ()
        self._is_ahead = False  # it has caught up with its own save, and not said so yet

    def catch_up(self, at: Insertion | None = None) -> bool:
        """Whether anything has changed. The new record goes last, or else `at`."""
        project, form = self._project, self._form
        state = project.log.length(), today(), project.role, set(project.unlocked or ()), at
        was_ahead, self._is_ahead = self._is_ahead, False
        if state == self._state:
            return was_ahead
        view = self.view = project.pinned()
        editable, context = view.editable(), view.context(form)
        unsaved = [self._with_stand_ins(row) for row in unsaved_rows.rows_of(editable, form)]
        every = _EntryRecords(project.store.records, form.name, unsaved, at)
        self.context = self._own = replace(context, records=every)
        if editable.records.scope:
            # Another camp's numbers come off its own cards, tags and vials.
            own = _EntryRecords(editable.records, form.name, unsaved, at)
            self._own = replace(context, records=own)
        self._state = state
        return True

    def _with_stand_ins(self, row: Row) -> Row:
        """A fish whose length is unreadable is taken to get what the last one got."""
        if not row.get("date"):
            return row
        like = same_season(row, *(name for name in ("site", "species") if name in row))
        context = self.view.context(self._form)
        for name in row[unsaved_rows.UNREAD]:
            last = context.previous(row, like | {name: PRESENT})
            row = row | {name: last and last[name]}
        return row

    def offers(self, texts: editing.Texts, typed: set[str]) -> dict[str, str]:
        return entry_page.offered_texts(self.view, self._own, texts, typed)

    def validate(self, texts: editing.Texts, is_checked: bool = True) -> editing.Validation:
        return editing.validate(self.view, self._form, texts, None, self.context, is_checked)

    def prompts(self, row: Row) -> list[rules.Prompt]:
        return rules.prompts(row, self.context)

    def commit(self, texts: editing.Texts) -> tuple[str, editing.Validation]:
        """Save it, and end its draft. Its checks reuse what they have read, if that still holds."""
        with self._project.writing(draft=self._form.name) as batch:
            self.catch_up()
            validation = editing.save(self.view, batch, self._form, texts, context=self.context)
            length = self._project.log.length()
        if batch.written == 1:
            self.context, self._own = (replace(c, _memory={}) for c in (self.context, self._own))
            for context in (self.context, self._own):
                cast(_EntryRecords, context.records).note_added(validation.row)
            self._state, self._is_ahead = (length, *self._state[1:]), True
        return batch.id, validation

    def with_its_numbers(self, texts: editing.Texts, typed: set[str]) -> dict[str, str]:
        """A refused record's texts, with the numbers that it would have had without the slip."""
        read = self.validate(texts, is_checked=False)
        unread = {problem.field for problem in read.problems}
        row = self._with_stand_ins(read.row | {unsaved_rows.UNREAD: unread})
        likely = {name: self._form.entered[name].show(row[name]) for name in unread}
        return dict(texts) | self.offers(dict(texts) | likely, typed)
