"""Which verifications are still current."""

import json
from collections.abc import Sequence

from fieldapp.db.connection import Connection
from fieldapp.db.records import Records
from fieldapp.forms.match import Where

# A check lists the changes that it saw, so an edit clears it on whichever laptop the two meet.
# A first change is no edit: it is the same row, imported by another laptop too.
_STANDS = (
    "NOT EXISTS (SELECT 1 FROM changes c WHERE c.record = v.record AND c.replaces <> '[]' "
    "AND c.id NOT IN (SELECT value FROM json_each(v.changes)))"
)


class Verifications:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def times(self, records: Sequence[str]) -> dict[str, int]:
        """How often each has been checked since it last changed. Unchecked ones are left out."""
        sql = (
            "SELECT record, count(*) FROM verifications v WHERE record NOTNULL AND record IN "
            f"(SELECT value FROM json_each(?)) AND {_STANDS} GROUP BY record"
        )
        return dict(self._connection.rows(sql, (json.dumps(list(records)),)))

    def current(self) -> set[str]:
        sql = f"SELECT id FROM verifications v WHERE {_STANDS}"
        return {check for (check,) in self._connection.rows(sql)}

    def by_day(
        self, records: Records, table: str, where: Where
    ) -> list[tuple[str | None, str | None, int, int]]:
        """Date, site, times checked, and how many records have been checked so often."""
        own = records.tables[table]
        date, site = (name if name in own.columns else "NULL" for name in ("date", "site"))
        among, parameters = records.condition(table, where)
        return self._connection.rows(
            f"SELECT {date}, {site}, (SELECT count(*) FROM verifications v WHERE record NOTNULL "
            f"AND record = t.id AND {_STANDS}), count(*) FROM [{table}] t WHERE {among} "
            "GROUP BY 1, 2, 3 ORDER BY 1, 2",
            parameters,
        )
