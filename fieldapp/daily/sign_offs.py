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
    """Who closed a day and when, and whether it has changed since."""

    by: str
    at: str
    note: str | None
    has_changed: bool

    def describe(self) -> str:
        return f"Closed by {self.by}, {self.at}" + (
            ", and changed since" if self.has_changed else ""
        )


def _digests(project: ProjectFile, day: str) -> dict[str | None, str]:
    """By site. A retention test belongs to the morning it is done, and ages to no day."""
    values: dict[str | None, list[Row]] = {}
    for form in (form for form in project.forms.values() if form.is_dated):
        names = ["id", *(name for name in form.entered if name not in form.later)]
        rows = project.records.some_columns(form.name, names, {"date": day})
        if form.layouts:
            mornings = {"date": add_days(day, -1)}
            rows += project.records.some_columns(form.name, ["id", "site", *form.later], mornings)
        for row in rows:
            given = {name: value for name, value in row.items() if value is not None}
            values.setdefault(row["site"], []).append(given)
    return {
        site: content_id(sorted(rows, key=lambda row: row["id"])) for site, rows in values.items()
    }


def _covering(project: ProjectFile, day: str) -> list[Row]:
    """A sign-off received from another camp does not close this camp's day."""
    found = project.records.find("closed_days", {"date": day})
    has_own = project.site is not None and any(
        project.records.find(form.name, {"date": day, "site": project.site}, limit=1)
        for form in project.forms.values()
        if form.is_dated
    )
    return [] if has_own and all(row["site"] != project.site for row in found) else found


def is_closed(project: ProjectFile, day: str) -> bool:
    return bool(_covering(project, day))


def for_day(project: ProjectFile, day: str) -> SignOff | None:
    if not (found := _covering(project, day)):
        return None
    now = _digests(project, day)
    has_changed = any(row["digest"] != now.get(row["site"]) for row in found)
    last = max(found, key=lambda row: (row["site"] == project.site, row["closed_at"] or ""))
    return SignOff(last["closed_by"], last["closed_at"], last["note"], has_changed)


def sign(project: ProjectFile, day: str, by: str, note: str = "") -> list[review.Finding]:
    """Close the day at each site that has records of it. Returns the warnings left open."""
    if not by.strip():
        raise FieldappError("Enter the name of the person closing the day.")
    if day > clock.today():
        raise FieldappError(
            f"{long_date(day)} is in the future. Check the date and the laptop's clock."
        )
    with project.writing() as batch:
        found = review.findings_on(project, day)
        if errors := [finding for finding in found if finding.problem.is_error]:
            raise FieldappError(
                f"{long_date(day)} has {counted(len(errors), 'error')} to fix in Review before it "
                f"can be closed. {errors[0].place}: {errors[0].problem.message}"
            )
        digests = _digests(project, day)
        signed: Row = {"closed_by": by.strip(), "closed_at": f"{clock.now():%Y-%m-%d %H:%M}"}
        signed |= {"date": day, "note": note.strip() or None}
        closed = {row["site"]: row for row in project.records.find("closed_days", {"date": day})}
        for site in dict.fromkeys((*digests, project.site, *closed)):
            is_anothers = site in closed and closed[site]["digest"] == digests.get(site)
            if site == project.site or not is_anothers:
                values = {"site": site, "digest": digests.get(site), "open_problems": len(found)}
                batch.add("closed_days", signed | values, content_id("closed", day, site), "close")
    return found


def reopen(project: ProjectFile, day: str, reason: str) -> str:
    if not reason.strip():
        raise FieldappError("Enter a reason for reopening the day.")
    with project.writing(reason.strip()) as batch:
        for closing in project.records.find("closed_days", {"date": day}):
            batch.delete(closing["id"])
        if not batch.written:
            raise FieldappError(f"{long_date(day)} is not closed, so there is nothing to reopen.")
    return batch.id
