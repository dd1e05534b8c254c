"""Asking why a day is being changed after it has been closed."""

from collections.abc import Mapping
from typing import Any

from fieldapp.db.log import logged_name
from fieldapp.db.records import Records
from fieldapp.errors import ReasonNeeded
from fieldapp.forms.form import Row
from fieldapp.forms.values.dates import add_days, long_date


def describe_closing(closing: Row) -> str:
    return f"{long_date(closing['date'])} was closed by {closing['closed_by']}."


class ClosedDayGuard:
    """Requires a reason for changing a closed day. `reasons` has those already given, by day."""

    def __init__(self, records: Records, reasons: Mapping[str, str]) -> None:
        self._records, self._reasons = records, reasons
        self._closings: dict[str, list[Row]] = {}

    def __call__(self, table: str, old: Mapping[str, Any], new: Mapping[str, Any]) -> str | None:
        form = self._records.tables[table].form
        if form is None or not form.is_dated:
            return None
        later, morning = (
            {logged_name(table, name) for name in names}
            for names in (form.later, form.next_morning)
        )
        if old and all(name in later and name not in old for name in new):
            return None
        places = [(values.get("date"), values.get("site")) for values in (old, {**old, **new})]
        if any(name in morning and name in old for name in new):
            # A batch's morning results were sent with the next day.
            places.append((add_days(old["date"], 1), old.get("site")))
        for day, site in places:
            if closing := self._closing(day, site):
                if closing["date"] not in self._reasons:
                    raise ReasonNeeded(closing["date"], describe_closing(closing))
                return self._reasons[closing["date"]]
        return None

    def _closing(self, day: str | None, site: str | None) -> Row | None:
        if day is None:
            return None
        if day not in self._closings:
            self._closings[day] = self._records.find("closed_days", {"date": day})
        return next((row for row in self._closings[day] if row["site"] == site), None)
