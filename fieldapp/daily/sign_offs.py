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
    open_sites: tuple[str, ...] = ()  # these have records of the day too, and are not closed

    def describe(self) -> str:
        return (
            f"Closed by {self.by}, {self.at}"
            + (", and changed since" if self.has_changed else "")
            + (f". Not closed at {', '.join(self.open_sites)}" if self.open_sites else "")
        )


def _digests(project: ProjectFile, day: str) -> dict[str | None, list[str]]:
    """By site, one for each name that it has had.

    A retention test belongs to the morning it is done, and ages to no day.
    """
    values: dict[str | None, list[Row]] = {}
    for form in (form for form in project.forms.values() if form.is_dated):
        names = ["id", *(name for name in form.entered if name not in form.later)]
        rows = project.records.some_columns(form.name, names, {"date": day})
        if form.next_morning:
            names = ["id", "site", *form.next_morning]
            rows += project.records.some_columns(form.name, names, {"date": add_days(day, -1)})
        if form.finished_on:
            last = [name for name in form.later if name not in form.next_morning]
            ended = project.records.some_columns(
                form.name, ["id", "site", *last], {form.finished_on: day}
            )
            rows += [row for row in ended if any(row[name] is not None for name in last)]
        for row in rows:
            given = {name: value for name, value in row.items() if value is not None}
            values.setdefault(row["site"], []).append(given)
    return {
        site: [
            content_id(
                [
                    row | ({"site": name} if name else {})
                    for row in sorted(rows, key=lambda row: row["id"])
                ]
            )
            for name in project.protocol.names_of_site(site)
        ]
        for site, rows in values.items()
    }


def sites_worked(project: ProjectFile, day: str) -> set[str | None]:
    """Those that have records of this day, or a batch to test or release."""
    return {
        site
        for form in project.forms.values()
        if form.is_dated
        for date in (day, *([add_days(day, -1)] if form.next_morning else []))
        for site in project.records.tally(form.name, "site", {"date": date})
    } | {
        site
        for form in project.forms.values()
        if form.finished_on
        for site in project.records.tally(form.name, "site", {form.finished_on: day})
    }


def _covering(project: ProjectFile, day: str) -> list[Row]:
    """A sign-off received from another camp does not close this camp's day."""
    found, scope = project.records.find("closed_days", {"date": day}), project.records.scope
    if scope is None or not found:
        return found
    sites = sites_worked(project, day) or set(scope.sites)
    return [row for row in found if row["site"] in sites or row["site"] in scope.camps]


def is_closed(project: ProjectFile, day: str) -> bool:
    return bool(_covering(project, day))


def for_day(project: ProjectFile, day: str) -> SignOff | None:
    if not (found := _covering(project, day)):
        return None
    now = _digests(project, day)
    has_changed = any(row["digest"] not in now.get(row["site"], [None]) for row in found)
    last = max(found, key=lambda row: (row["site"] == project.site, row["closed_at"] or ""))
    still_open = sorted(filter(None, now.keys() - {row["site"] for row in found}))
    # At a camp, a stream that was entered after closing is a change to its day.
    has_changed |= bool(still_open and project.records.scope)
    return SignOff(
        last["closed_by"], last["closed_at"], last["note"], has_changed, tuple(still_open)
    )


def sign(project: ProjectFile, day: str, by: str, note: str = "") -> list[review.Finding]:
    """Close the day at each of this view's sites. Returns the warnings left open."""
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
        closings, scope = _covering(project, day), project.records.scope
        own = (project.site,) if scope is None else scope.camps or scope.sites
        for site in dict.fromkeys((*digests, *own, *(row["site"] for row in closings))):
            # Several, if it was closed under each of two names.
            closed, now = (
                [row for row in closings if row["site"] == site],
                digests.get(site, [None]),
            )
            is_anothers = closed and all(row["digest"] in now for row in closed)
            if scope or site in own or not is_anothers:
                values = {"site": site, "digest": now[0], "open_problems": len(found)}
                for record in [row["id"] for row in closed] or [content_id("closed", day, site)]:
                    batch.add("closed_days", signed | values, record, "close")
    return found


def reopen(project: ProjectFile, day: str, reason: str) -> str:
    if not reason.strip():
        raise FieldappError("Enter a reason for reopening the day.")
    with project.writing(reason.strip()) as batch:
        for closing in _covering(project, day):
            batch.delete(closing["id"])
        if not batch.written:
            raise FieldappError(f"{long_date(day)} is not closed, so there is nothing to reopen.")
    return batch.id
