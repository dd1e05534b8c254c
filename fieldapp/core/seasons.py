"""The settings that each season is run with.

The `settings` table has those of the first season. Starting a later one copies them into
`season_settings`, where they hold until the next start. So a change from a camp that is still in
the old season stays in the old season.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from fieldapp.db.changes import DEFAULT, DELETED, Change
from fieldapp.db.log import Batch
from fieldapp.db.store import Store, setting_id
from fieldapp.errors import FieldappError, counted
from fieldapp.forms import ids
from fieldapp.forms.match import in_season
from fieldapp.forms.protocol import Protocol
from fieldapp.forms.protocol_file import Settings
from fieldapp.forms.protocol_reader import read_changed, read_skipping_errors
from fieldapp.forms.protocol_table import ProtocolError
from fieldapp.forms.scope import CAMP

TABLES = ("settings", "season_settings")
_OF_EVERY_SEASON = ("name", "year", "demo", "fields", "own_forms", "renamed_sites", "rmis")
COPY = "copy"  # the action of a changed setting as a new season takes it over
HELD_YEAR = "season"  # in the file's local values: its season, where the log now says another


def is_seasonal(key: str) -> bool:
    return key.partition(".")[0] not in _OF_EVERY_SEASON


class SeasonProtocol(NamedTuple):
    settings: Settings
    protocol: Protocol
    mistakes: list[ProtocolError]


class SeasonSettings:
    """Reads and writes them. A protocol stays the same object for as long as it is unchanged."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._read: dict[int | None, SeasonProtocol] = {}
        self.reload()

    def reload(self) -> None:
        self.read_at, self._first = self._store.log.length(), self._store.settings()
        if held := self._store.local.get(HELD_YEAR):
            self._first["year"] = held
        # A start has the key "year". Stray keys, from a data file that lacks it, wait for it.
        self.starts: list[int] = self._store.records.distinct(
            "season_settings", "year", {"key": "year"}
        )
        self._fresh: set[int | None] = set()

    @property
    def year(self) -> Any:
        return self._first.get("year")

    def _start_of(self, year: Any) -> int | None:
        return max(
            (each for each in self.starts if isinstance(year, int) and each <= year), default=None
        )

    def of(self, year: int | None = None) -> SeasonProtocol:
        """By default, of the current season."""
        start = self._start_of(year or self.year)
        if start not in self._fresh:
            settings = self._settings(start)
            if start not in self._read or self._read[start].settings != settings:
                self._read[start] = SeasonProtocol(settings, *read_skipping_errors(settings))
            self._fresh.add(start)
        return self._read[start]

    def _settings(self, start: int | None) -> Settings:
        if start is None:
            return self._first
        rows = self._store.records.find("season_settings", {"year": start})
        shared = {key: value for key, value in self._first.items() if not is_seasonal(key)}
        return shared | {row["key"]: row["value"] for row in rows if is_seasonal(row["key"])}

    def start(self, batch: Batch, year: int) -> None:
        """Give a season its own copy of the settings.

        Another laptop may make a copy too, without having heard of every change. So what was
        still a default stays one, which loses to any edit, and what was removed is copied as that.
        """
        if year in self.starts:
            return
        source, log = self._start_of(year), self._store.log

        def copy(key: str, value: Any, action: str) -> str:
            values = {"year": year, "key": key, "value": value}
            return batch.add("season_settings", values, _record_id(year, key), action)

        for key, value in self.of(year).settings.items():
            if is_seasonal(key):
                is_default = all(
                    c.action == DEFAULT for c in log.of_record(_record_id(source, key))
                )
                copy(key, value, DEFAULT if is_default else COPY)
        for record in log.deleted_records("season_settings" if source else "settings"):
            removed = state.values if (state := log.state(record)) else {}
            if removed.get("year") == source and is_seasonal(key := removed.get("key", "year")):
                batch.delete(copy(key, removed.get("value"), COPY), COPY)
        copy("year", year, DEFAULT)
        self.reload()

    def _past_years(self, year: int) -> list[int]:
        """The earlier years that were once the current season, and have records."""
        changes = self._store.log.of_record(setting_id("year"))
        years = {each for c in changes if isinstance(each := c.fields.get("value"), int)}
        dated = [name for name, table in self._store.log.tables.items() if CAMP in table.columns]
        find = self._store.records.find
        return [
            each
            for each in years
            if each < year and any(find(name, {"date": in_season(each)}, limit=1) for name in dated)
        ]

    def _shares_with_a_past_season(self, year: int) -> bool:
        """After the year was simply changed, which is how format 1 began a season."""
        return any(self._start_of(each) == self._start_of(year) for each in self._past_years(year))

    def change(self, batch: Batch, changes: Mapping[str, Any]) -> None:
        """Set keys of the current season, or of the one that they change to. None removes one."""
        year = changes["year"] if isinstance(changes.get("year"), int) else self.year
        stored, _, had = self.of(year)
        self._require_forms_in_use(read_changed(stored, changes, had))
        differing = {key: value for key, value in changes.items() if stored.get(key) != value}
        if any(map(is_seasonal, differing)) and self._shares_with_a_past_season(year):
            self.start(batch, year)
        for key, value in differing.items():
            self._write(batch, self._start_of(year) if is_seasonal(key) else None, key, value)
        if "year" in differing:
            self._store.local.set(HELD_YEAR, None)
        self._store.log.follow_settings()

    def _require_forms_in_use(self, wanted: Protocol) -> None:
        for name, form in self.of().protocol.all_forms.items():
            if name not in wanted.all_forms and (count := self._store.records.count(name, {})):
                raise FieldappError(
                    f"{form.title} has {counted(count, 'record')}, so it cannot be removed. Delete "
                    "them first, if they were only a trial."
                )

    def _write(self, batch: Batch, start: int | None, key: str, value: Any) -> None:
        table, named = ("season_settings", {"year": start}) if start else ("settings", {})
        stored = self._store.records.get(table, record := _record_id(start, key))
        if stored is None and value is not None:
            batch.add(table, named | {"key": key, "value": value}, record)
        elif stored and value is None:
            batch.delete(record)
        # The log may have the year already, while this file was held in another.
        elif stored and (stored["value"] != value or key == "year"):
            batch.edit(record, {"value": value})

    def refile(self, batch: Batch, received: Sequence[Change], first: Settings) -> None:
        """Move into their own season the changes that format 1 made after changing its year.

        It has one set of settings for all years, so they arrive as changes to the first season.
        `first` is what that season had before they came.
        """
        years = self._store.log.of_record(setting_id("year"))
        late: dict[int, Settings] = {}
        first = dict(first)
        for change in received:
            state = self._store.log.state(change.record)
            key = state.values.get("key") if state and change.action != DEFAULT else None
            if key is None or not is_seasonal(key):
                continue
            own = [c for c in years if c.laptop == change.laptop and c.tick < change.tick]
            year = max(own, key=lambda c: c.tick).fields.get("value") if own else None
            value = (
                None
                if change.fields.get(DELETED)
                else change.fields.get("value", state and state.values.get("value"))
            )
            if isinstance(year, int) and self._past_years(year):
                late.setdefault(year, {})[key] = value
            else:
                first[key] = value
        for key in {key for changes in late.values() for key in changes}:
            self._write(batch, None, key, first.get(key))
        for year, changes in sorted(late.items()):
            self.reload()
            self.start(batch, year)
            for key, value in changes.items():
                self._write(batch, year, key, value)


def _record_id(start: int | None, key: str) -> str:
    return ids.content_id("season setting", start, key) if start else setting_id(key)
