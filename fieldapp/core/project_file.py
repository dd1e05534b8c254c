"""An open project: its file, its protocol and the person recording."""

import copy
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, Self

from fieldapp import laptop
from fieldapp.clock import today
from fieldapp.core import roles, seasons
from fieldapp.core.closed_days import ClosedDayGuard
from fieldapp.core.seasons import SeasonSettings
from fieldapp.db.changes import RecordState
from fieldapp.db.log import Author, Batch
from fieldapp.db.query_cache import QueryCache
from fieldapp.db.store import Store
from fieldapp.errors import FieldappError, quoted, suggest
from fieldapp.forms import protocol_file
from fieldapp.forms.catalog import CATCH_OF
from fieldapp.forms.catalog.shared import SITE
from fieldapp.forms.context import Context
from fieldapp.forms.custom_fields import with_custom_values
from fieldapp.forms.form import Form, Row
from fieldapp.forms.match import Where
from fieldapp.forms.protocol import Protocol, Spool
from fieldapp.forms.protocol_file import Settings
from fieldapp.forms.protocol_reader import read_protocol
from fieldapp.forms.protocol_table import ProtocolError
from fieldapp.forms.scope import Scope
from fieldapp.forms.values.base import ParseOptions
from fieldapp.forms.values.dates import FIRST_YEAR
from fieldapp.laptop import Role

_MOST_TO_SCAN = 500


class ProjectFile:
    """An open project: its store, protocol and forms, and who is recording.

    Nearly every function above `core` takes one. Read through `records` and `log`, and write only
    inside `writing()`. It belongs to one thread; a worker opens its own.
    """

    def __init__(self, store: Store, who: str | None = None) -> None:
        self.store, self.path, self.records, self.log = store, store.path, store.records, store.log
        self.who = who or laptop.recorder()
        self._laptop = laptop.name()
        self.has_written = False
        self.reasons: dict[str, str] = {}  # closed day to why it is being changed
        self.unlocked: set[str | None] | None = None  # see `roles.CampStamp`
        self._is_pinned = False
        self._season: int | None = None  # of a view, whose protocol is that season's
        try:
            self._protocol_at, self.seasons = self.log.length(), SeasonSettings(store)
            self._use(self.seasons.of().protocol)
            self.role = roles.find_role(store, self._protocol)
        except BaseException:
            store.close()
            raise

    @classmethod
    def open(
        cls, path: Path, who: str | None = None, patience: float | None = None
    ) -> "ProjectFile":
        return cls(Store.open(path, patience), who)

    @classmethod
    def create(
        cls,
        path: Path,
        protocol: str | Path,
        year: int,
        *,
        name: str | None = None,
        site: str | None = None,
        who: str | None = None,
        is_demo: bool = False,
    ) -> "ProjectFile":
        settings = protocol_file.load(protocol) | {"year": year, "demo": is_demo}
        settings["name"] = name or settings.get("name") or Path(protocol).stem
        try:
            checked = read_protocol(settings)
        except FieldappError as mistake:
            raise FieldappError(f"{protocol}: {mistake}") from None
        site = SITE.kind.read(site or "", ParseOptions(checked, year))
        if site and checked.sites and site not in checked.sites:
            settings[protocol_file.join_key("sites", site)] = {}
        project = cls(
            Store.create(path, settings, Author(who or laptop.recorder(), laptop.name())), who
        )
        project.role = Role()  # whatever another file of this name has
        # A demo shows every page, as the office's laptop does.
        project.set_role(Role((site,) if site else (), is_demo, is_demo or bool(site)))
        return project

    def close(self) -> None:
        self.store.close()

    def _read_protocol(self) -> None:
        self._protocol_at = self.log.length()
        self.seasons.reload()
        if (protocol := self.seasons.of().protocol) is not self._protocol:
            self._use(protocol)

    def _use(self, protocol: Protocol) -> None:
        self._protocol = protocol
        how = ParseOptions(protocol, protocol.year)
        self.records.lift = {
            name: partial(with_custom_values, form, how)
            for name, form in protocol.all_forms.items()
            if form.custom_fields and not form.is_own
        }

    def _reload_settings(self) -> None:
        if not self._is_pinned and (length := self.log.length()) != self._protocol_at:
            touched = self.log.touched_since(self._protocol_at, _MOST_TO_SCAN)
            if len(touched) in (0, _MOST_TO_SCAN) or any(
                table in seasons.TABLES for table, _ in touched
            ):
                self._read_protocol()
            self._protocol_at = length

    @property
    def protocol(self) -> Protocol:
        """The current protocol, including changes made by other windows or commands."""
        return self.protocol_in(self._season)

    def protocol_in(self, year: int | None) -> Protocol:
        """The one that a season is run with. Its `year` is the current season all the same."""
        self._reload_settings()
        return self.seasons.of(year).protocol

    def settings(self) -> Settings:
        """The current season's protocol, as flat keys."""
        self._reload_settings()
        return dict(self.seasons.of().settings)

    def spool(self, code: str, year: int | None) -> Spool:
        """As the season that used a tag code lists it, or else as any season does."""
        years = (year, None, *self.seasons.starts, FIRST_YEAR)
        listed = (self.protocol_in(each).tag_codes.get(code) for each in years)
        return next(filter(None, listed), Spool())

    @property
    def protocol_errors(self) -> list[ProtocolError]:
        self._reload_settings()
        return self.seasons.of().mistakes

    def change_settings(self, changes: Mapping[str, Any], reason: str | None = None) -> str:
        """Set protocol keys, or remove those given None. Returns the batch, for undo."""
        with self.writing(reason) as batch:
            self._reload_settings()
            self.seasons.change(batch, changes)
            self._reload_settings()
        return batch.id

    def hold_season(self, year: int) -> None:
        """Inside a write: stay in this season, whatever has just been received."""
        self.store.local.set(seasons.HELD_YEAR, year)
        self._read_protocol()

    @property
    def role(self) -> Role:
        return self._role.renamed(self._protocol.renamed_sites)

    @role.setter
    def role(self, role: Role) -> None:
        self._role = role

    def set_role(self, role: Role) -> None:
        old, role = self.role, roles.taking_over(self.store, self.role, role)
        sites = role.sites if role.is_camp else ()
        # A site that was mistyped is given up. One with records is still a camp's.
        left = [site for site in old.sites if not self.latest_day(self._dated(), {"site": site})]
        if sites or left:
            with self.store.writing(Author(self.who, self._laptop)) as batch:
                roles.list_camp(batch, self.store.records, sites, left)
        self.role = role
        laptop.set_role(self.path, self.protocol.name, role)

    def _dated(self) -> list[str]:
        return [form.name for form in self.forms.values() if form.is_dated]

    def camp_sites(self) -> tuple[str, ...]:
        return roles.camp_sites(self.records)

    @property
    def site(self) -> str | None:
        """The one that new records start with."""
        return next(iter(self.role.sites), None)

    def within(self, scope: Scope | None) -> Self:
        """A passing view of this project that finds only a scope's records, or with None all."""
        self._reload_settings()
        view = copy.copy(self)
        view.records = self.records.within(scope)
        return view

    def pinned(self) -> Self:
        """A view that does not look for changed settings, for use until the log next grows."""
        view = self.within(self.records.scope)
        view._is_pinned = True
        return view

    def noting_reads(self) -> Self:
        """A view that lists what is read through it, so that a result can say what it rests on."""
        view = self.within(self.records.scope)
        view.records = view.records.noting_reads()
        return view

    def in_season(self, year: int | None) -> Self:
        """A view whose protocol is that of a season, or with None the current one."""
        view = self.within(self.records.scope)
        view._season = year
        return view

    def own(self) -> Self:
        """A view of the records that this laptop covers. At the office, that is all of them."""
        return self.within(roles.scope_of(self.role, self.records))

    def at_sites(self, sites: Iterable[str]) -> Self:
        """A view of the sites that were asked for, or with none of this laptop's records."""
        named = tuple(dict.fromkeys(sites))
        return self.within(Scope(named)) if named else self.own()

    def editable(self) -> Self:
        """This laptop's records, and those of any site that it has agreed to change."""
        scope = roles.scope_of(self.role, self.records)
        return self.within(scope and replace(scope, sites=(*scope.sites, *(self.unlocked or ()))))

    def covers(self, row: Mapping[str, Any]) -> bool:
        """Whether a record is in this view. One with no date is everyone's."""
        scope = self.records.scope
        return scope is None or "date" not in row or scope.covers(row)

    @property
    def forms(self) -> Mapping[str, Form]:
        """With the forms and fields that the project has added."""
        self._reload_settings()
        return self._protocol.all_forms

    def row(self, record: str, state: RecordState) -> Row:
        """A record from the log, as `records` would give it."""
        row, form = self.log.tables[state.form].row_of(record, state), self.forms.get(state.form)
        row = form.among(row, self.store.records) if form and not state.is_deleted else row
        return self.records.lift[state.form](row) if state.form in self.records.lift else row

    def form(self, name: str) -> Form:
        if name not in self.forms:
            raise FieldappError(f"There is no form {quoted(name)}. {suggest(name, self.forms)}")
        return self.forms[name]

    def forms_in_use(self) -> list[Form]:
        """The protocol's forms, plus any other form that has records."""
        listed = self.protocol.forms
        others = [n for n in self.forms if n not in listed and self.records.find(n, {}, limit=1)]
        return [self.forms[name] for name in (*listed, *others)]

    def form_pages(self) -> list[Form]:
        """The forms in use. An effort form shares the page and the printout of its fish."""
        names = dict.fromkeys(CATCH_OF.get(form.name, form.name) for form in self.forms_in_use())
        return list(map(self.form, names))

    def latest_day(self, forms: Iterable[str], where: Where) -> str | None:
        found = (self.records.find(name, where, newest_first=True, limit=1) for name in forms)
        return max((rows[0]["date"] for rows in found if rows), default=None)

    def context(self, form: Form) -> Context:
        """Checks see every camp's records: one tag on two fish is wrong wherever they are."""
        return Context(
            form, self.forms, self.protocol, self.store.records, today(), self.protocol_in
        )

    def cached_context(self, form: Form) -> Context:
        """For checking many stored records, with nothing written meanwhile."""
        return replace(self.context(form), records=QueryCache(self.store.records))

    def parse_options(self, year: int | None = None) -> ParseOptions:
        protocol = self.protocol_in(year or self._season)
        return ParseOptions(protocol, year or protocol.year)

    @contextmanager
    def writing(
        self, reason: str | None = None, *, keep: bool = True, draft: str = ""
    ) -> Iterator[Batch]:
        is_pending = False
        try:
            guard = ClosedDayGuard(self.records, self.reasons) if keep else None
            stamp = roles.CampStamp(self.store.records, self.role, self.unlocked if keep else None)
            with self.store.writing(
                Author(self.who, self._laptop),
                reason,
                keep=keep,
                draft=draft,
                guard=guard,
                stamp=stamp,
            ) as batch:
                is_pending = True
                yield batch
            is_pending = not keep
            self.has_written |= keep
        finally:
            # Settings read inside a transaction that was rolled back are no longer the file's.
            if is_pending and max(self._protocol_at, self.seasons.read_at) > self.log.length():
                self._read_protocol()
