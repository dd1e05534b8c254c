"""Signing a day off, and telling whether it has changed since."""

from dataclasses import dataclass

from fieldapp import clock
from fieldapp.core import review
from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import FieldappError, counted
from fieldapp.forms.form import Row
from fieldapp.forms.ids import content_id
from fieldapp.forms.values.dates import add_days, long_date


@dataclass(frozen=True)
class SignOff:
    by: str
    at: str
    note: str | None
    has_changed: bool

    def in_words(self) -> str:
        return f"Closed by {self.by}, {self.at}" + ", and changed since" * self.has_changed


def _digests(book: ProjectFile, day: str) -> dict[str | None, str]:
    """By site. A batch's test belongs to the morning on which it is done, and ages to no day."""
    values: dict[str | None, list[Row]] = {}
    for form in (form for form in book.forms.values() if form.is_dated):
        names = ["id", *(name for name in form.entered if name not in form.later)]
        rows = book.records.some_columns(form.name, names, {"date": day})
        if form.layouts:
            mornings = {"date": add_days(day, -1)}
            rows += book.records.some_columns(form.name, ["id", "site", *form.later], mornings)
        for row in rows:
            given = {name: value for name, value in row.items() if value is not None}
            values.setdefault(row["site"], []).append(given)
    return {
        site: content_id(sorted(rows, key=lambda row: row["id"])) for site, rows in values.items()
    }


def _covering(book: ProjectFile, day: str) -> list[Row]:
    """Another camp's closing, come in by a merge, does not close this camp's day."""
    found = book.records.find("closed_days", {"date": day})
    has_own = book.site is not None and any(
        book.records.find(form.name, {"date": day, "site": book.site}, limit=1)
        for form in book.forms.values()
        if form.is_dated
    )
    return [] if has_own and all(row["site"] != book.site for row in found) else found


def is_closed(book: ProjectFile, day: str) -> bool:
    return bool(_covering(book, day))


def for_day(book: ProjectFile, day: str) -> SignOff | None:
    if not (found := _covering(book, day)):
        return None
    now = _digests(book, day)
    has_changed = any(row["digest"] != now.get(row["site"]) for row in found)
    last = max(found, key=lambda row: (row["site"] == book.site, row["closed_at"] or ""))
    return SignOff(last["closed_by"], last["closed_at"], last["note"], has_changed)


def sign(book: ProjectFile, day: str, by: str, note: str = "") -> list[review.Finding]:
    """Close the day at each site that has records of it. Returns the warnings left open."""
    if not by.strip():
        raise FieldappError("A day is signed off by name. Say who is closing it.")
    if day > clock.today():
        raise FieldappError(f"{long_date(day)} has not come yet. Check the date, or the clock.")
    with book.writing() as batch:
        found = review.findings_on(book, day)
        if errors := [finding for finding in found if finding.problem.is_error]:
            raise FieldappError(
                f"{long_date(day)} has {counted(len(errors), 'error')} to mend in Review before "
                f"it can be closed. {errors[0].place}: {errors[0].problem.message}"
            )
        digests = _digests(book, day)
        signed: Row = {"closed_by": by.strip(), "closed_at": f"{clock.now():%Y-%m-%d %H:%M}"}
        signed |= {"date": day, "note": note.strip() or None}
        closed = {row["site"]: row for row in book.records.find("closed_days", {"date": day})}
        for site in dict.fromkeys((*digests, book.site, *closed)):
            is_anothers = site in closed and closed[site]["digest"] == digests.get(site)
            if site == book.site or not is_anothers:
                values = {"site": site, "digest": digests.get(site), "open_problems": len(found)}
                batch.add("closed_days", signed | values, content_id("closed", day, site), "close")
    return found


def reopen(book: ProjectFile, day: str, reason: str) -> str:
    if not reason.strip():
        raise FieldappError("A closed day is reopened with a reason. Say why.")
    with book.writing(reason.strip()) as batch:
        for closing in book.records.find("closed_days", {"date": day}):
            batch.delete(closing["id"])
        if not batch.written:
            raise FieldappError(f"{long_date(day)} is not closed, so there is nothing to reopen.")
    return batch.id
