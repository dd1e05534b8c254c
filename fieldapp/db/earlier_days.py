"""A cache of results that depend only on earlier days, so a save costs the same all season."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar, cast

from fieldapp.db.connection import Connection

T = TypeVar("T")
_MOST_TO_TRACE = 500


class EarlierDaysCache:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._known: dict[str, dict[Hashable, Any]] = {}
        self._last_change = (0, "")

    def get(self, day: str, key: Hashable, work: Callable[[], T]) -> T:
        """`work` may read only dated records from before `day`, and `key` must name all it uses."""
        self._drop_stale()
        known = self._known.setdefault(day, {})
        if key not in known:
            known[key] = work()
        return cast(T, known[key])

    def _drop_stale(self) -> None:
        found = self._connection.rows("SELECT seq, id FROM changes ORDER BY seq DESC LIMIT 1")
        (seq, change), self._last_change = self._last_change, found[0] if found else (0, "")
        if self._last_change == (seq, change) or not self._known:
            return
        # After a rollback the same place in the log can hold another change.
        is_intact = self._connection.value("SELECT id FROM changes WHERE seq = ?", (seq,)) == change
        if not is_intact or self._last_change[0] - seq > _MOST_TO_TRACE:
            self._known = {}
        elif earliest := self._connection.value(
            "SELECT min(json_extract(fields, '$.date')) FROM changes "
            "WHERE record IN (SELECT record FROM changes WHERE seq > ?)",
            (seq,),
        ):
            self._known = {day: known for day, known in self._known.items() if day <= earliest}
