"""Keeping the stored results of records that share values, so that any reader gets them right."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext

from fieldapp.db.connection import Connection
from fieldapp.db.records import Records
from fieldapp.forms.catalog import FORMS
from fieldapp.forms.form import Form, Sharing


def has_shares(table: str) -> bool:
    form = FORMS.get(table)
    return bool(form and form.sharing)


def kept_current(connection: Connection, table: str, record: str) -> AbstractContextManager[None]:
    """Around a write of one record: recalculates the group that it leaves and the one it joins."""
    form = FORMS.get(table)
    if form and form.sharing:
        return _recalculating(connection, form, form.sharing, record)
    return nullcontext()


@contextmanager
def _recalculating(
    connection: Connection, form: Form, sharing: Sharing, record: str
) -> Iterator[None]:
    records = Records(connection)
    before = records.get(form.name, record)
    yield
    for row in filter(None, (before, records.get(form.name, record))):
        where = sharing.group_of(row)
        if group := records.find(form.name, where) if where else []:
            for member, results in zip(group, sharing.results(group), strict=True):
                settings = ", ".join(f"[{name}] = ?" for name in results)
                connection.write(
                    f"UPDATE [{form.name}] SET {settings} WHERE id = ?",
                    (*results.values(), member["id"]),
                )
