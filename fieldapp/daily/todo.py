"""The to-do list for a day. Each item names the page where it can be done."""

from collections.abc import Iterator
from dataclasses import dataclass

from fieldapp import clock, laptop
from fieldapp.core import backup_status, cwt_batches, entry_page, fishing, review
from fieldapp.core.project_file import ProjectFile
from fieldapp.daily import sign_offs, verification
from fieldapp.errors import counted
from fieldapp.forms import fishing_periods
from fieldapp.forms.catalog import CATCH_OF
from fieldapp.forms.match import PRESENT, Between, in_season, season_through
from fieldapp.forms.values.dates import add_days, long_date, season_of
from fieldapp.summaries import goals
from fieldapp.sync import changed_settings, conflicts, duplicates, send

_MOST_OF_A_KIND = 3
_DAYS_BACK = 7


@dataclass(frozen=True)
class TodoItem:
    """One line of the to-do list. Its fields are the keys under `owed` in `today --json`."""

    kind: str
    words: str
    page: str  # a form's name, or a page of the window
    day: str | None = None
    record: str | None = None
    field: str = ""


def _limited(items: list[TodoItem], noun: str) -> list[TodoItem]:
    """The latest of many, so that one kind cannot bury the rest."""
    if len(items) <= _MOST_OF_A_KIND + 1:
        return items
    rest = f"And {counted(len(items) - _MOST_OF_A_KIND, f'earlier {noun}')} to finish"
    return [*items[:_MOST_OF_A_KIND], TodoItem(items[0].kind, rest, "review")]


def _batches(project: ProjectFile, day: str) -> list[TodoItem]:
    def as_todo(awaited: cwt_batches.Awaited) -> TodoItem:
        batch, fish = awaited.batch, awaited.pen.tagged
        words = f"The batch from {long_date(batch['date'])} ({fish:,} fish) {awaited.words}"
        return TodoItem(awaited.kind, words, "cwt_log", batch["date"], batch["id"], awaited.field)

    # Today's own batch is tested tomorrow.
    before = min(add_days(day, 1), max(day, clock.today()), f"{season_of(day)}-12-31")
    return _limited(list(map(as_todo, cwt_batches.awaited(project, day, before))), "batch")


def _never_stopped(project: ProjectFile, day: str) -> Iterator[TodoItem]:
    for effort in map(project.form, CATCH_OF):
        where = {"date": season_through(day), "stop": None}
        found = []
        for period in filter(
            fishing_periods.is_running, project.records.find(effort.name, where)[::-1]
        ):
            name = f"{effort.entered[effort.unit].word} {period[effort.unit] or ''}".strip()
            words = (
                f"{name.capitalize()} has been fishing since {period['start']}"
                if fishing.is_live(period)
                else f"{name.capitalize()} started at {period['start']} on "
                f"{long_date(period['date'])} and was never stopped"
            )
            found.append(
                TodoItem("no_stop", words, effort.name, period["date"], period["id"], "stop")
            )
        yield from _limited(found, effort.noun)


def _next_morning(project: ProjectFile, day: str) -> Iterator[TodoItem]:
    """Of the fields that the project declares."""
    days = Between(add_days(day, -_DAYS_BACK), day)
    for form in (form for form in project.forms.values() if form.is_dated):
        for field in (field for field in form.custom_fields if field.name in form.next_morning):
            found = []
            for row in project.records.find(form.name, {"date": days, field.name: None})[::-1]:
                words = f"{form.title}: {field.label} is blank for {long_date(row['date'])}"
                found.append(
                    TodoItem("next_morning", words, form.name, row["date"], row["id"], field.name)
                )
            yield from _limited(found, form.noun)


def days_with_records(project: ProjectFile, days: Between | str) -> list[str]:
    dated = (form.name for form in project.forms.values() if form.is_dated)
    return sorted(
        {d for name in dated for d in project.records.distinct(name, "date", {"date": days})}
    )


def _conditions(project: ProjectFile, day: str) -> Iterator[TodoItem]:
    is_working = day == clock.today() or days_with_records(project, day)
    is_asked = "conditions" in project.protocol.forms and is_working
    if is_asked and not project.records.find("conditions", {"date": day}, limit=1):
        yield TodoItem(
            "conditions", "Weather and water conditions have not been entered", "conditions", day
        )


def _daily_goals(project: ProjectFile, day: str) -> Iterator[TodoItem]:
    for goal in project.protocol.goals:
        is_due = goal.each_day and goals.days_due(project, goal, day)
        if is_due and (done := goals.reached(project, goal, day)) < goal.target:
            words = f"{goal.label}: {done:,} of {goal.target:,} for the day"
            yield TodoItem(f"goal.{goal.name}", words, goal.forms[0], day)


def _antenna_tests(project: ProjectFile, day: str) -> Iterator[TodoItem]:
    """For an array that was reading that day, where no goal of the protocol asks already."""
    if any(
        "test_tag_ok" in goal.records.when and goals.days_due(project, goal, day)
        for goal in project.protocol.goals
    ):
        return
    for site, tests in project.store.detections.tests_on(day).items():
        logged = {"date": day, "site": site, "test_tag_ok": PRESENT}
        if (
            project.covers(logged)
            and not tests
            and not project.records.find("station_check", logged, limit=1)
        ):
            words = f"No antenna test at {site}" if site else "No antenna test"
            yield TodoItem("antenna_test", words, "devices", day)


def _no_site(project: ProjectFile, day: str) -> Iterator[TodoItem]:
    if project.site or project.role.is_confirmed or not send.unsent(project).changes:
        return
    placed = (
        form.name for form in project.forms.values() if form.is_dated and "site" in form.entered
    )
    newest = (
        project.log.first_author(row["id"])
        for name in placed
        for row in project.records.find(
            name, {"date": day, "site": None}, newest_first=True, limit=1
        )
    )
    # The office has no site either, but its records were entered elsewhere.
    if any(author and author[1] == laptop.name() for author in newest):
        words = (
            "This laptop's site is not set, so the office cannot tell which camp its records "
            "came from"
        )
        yield TodoItem("no_site", words, "today", day)


def _unverified(project: ProjectFile, day: str) -> Iterator[TodoItem]:
    if asked := verification.checks_required(project):
        due = sum(
            sheet["due"] for sheet in verification.sheets(project, season_of(day), {"date": day})
        )
        if due:
            check = {1: "a check", 2: "a first or second check"}.get(asked, "more checks")
            verb = "needs" if due == 1 else "need"
            words = f"{counted(due, 'record')} from this day {verb} {check} against the paper"
            yield TodoItem("verify", words, "verify", day)


def _unresolved(project: ProjectFile, day: str) -> Iterator[TodoItem]:
    if count := len(conflicts.list_conflicts(project)):
        words = f"{counted(count, 'value')} in conflict between laptops"
        yield TodoItem("conflicts", words, "exchange")
    season = {name: {"date": in_season(season_of(day))} for name in project.forms}
    if sheets := duplicates.doubled_sheets(project, season):
        words = f"{counted(len(duplicates.pairs_in(sheets)), 'likely duplicate')} to merge or keep"
        named = [sheet.in_brief() for sheet in sorted(sheets, key=lambda each: not each.is_whole)]
        named[_MOST_OF_A_KIND:] = ["and more"] if named[_MOST_OF_A_KIND:] else []
        words += f": {'; '.join(named)}"
        yield TodoItem("duplicates", words, "exchange")
    if lost := review.lost_findings(project, {"date": in_season(season_of(day))}):
        words = f"{counted(len(lost), 'record')} lost, because both copies were deleted"
        yield TodoItem("both_copies_deleted", words, "review")


def entry_todos(project: ProjectFile, day: str) -> list[TodoItem]:
    """To-do items about missing or unverified records."""
    project = project.in_season(season_of(day))
    found = [
        *_batches(project, day),
        *_never_stopped(project, day),
        *_next_morning(project, day),
        *_conditions(project, day),
        *_daily_goals(project, day),
        *_antenna_tests(project, day),
        *_no_site(project, day),
    ]
    for name in entry_page.forms_with_drafts(project):
        form = project.form(name)
        found.append(
            TodoItem(
                "draft", f"{form.title} has a partly entered {form.noun} that is not saved", name
            )
        )
    return [*found, *_unresolved(project, day), *_unverified(project, day)]


def _unclosed(project: ProjectFile, day: str) -> Iterator[TodoItem]:
    if (signed := sign_offs.for_day(project, day)) and signed.has_changed:
        yield TodoItem(
            "changed", "This day has changed since it was closed. Close it again", "today", day
        )
    recent = days_with_records(project, Between(add_days(day, -_DAYS_BACK), day))
    if still_open := [each for each in recent if not sign_offs.is_closed(project, each)]:
        words = (
            f"{len(still_open)} days in the past week have not been closed"
            if len(still_open) > 1
            else f"{long_date(still_open[0], weekday=True)} has not been closed"
        )
        yield TodoItem("not_closed", words, "today", still_open[-1])


def _not_backed_up(project: ProjectFile) -> Iterator[TodoItem]:
    if not any(project.records.find(name, {}, limit=1) for name in (*project.forms, "device_logs")):
        return
    local, second = backup_status.status(project)
    if local.level != "good":
        kind = "backup_failed" if local.level == "error" else "not_backed_up"
        yield TodoItem(kind, local.words, "exchange")
    if second and second.level == "error":
        yield TodoItem("backup_failed", second.words, "exchange")
    elif second and second.level == "warning":
        yield TodoItem("no_second_backup", second.words, "exchange")


def backup_todos(project: ProjectFile, day: str) -> list[TodoItem]:
    """To-do items about closing, sending and backing up."""
    found, unsent = list(_unclosed(project, day)), send.unsent(project)
    if unsent.changes or unsent.has_readings:
        parts = [counted(unsent.changes, "change")] if unsent.changes else []
        if unsent.has_readings:
            parts.append("device readings")
        found.append(TodoItem("not_sent", f"Not yet sent: {' and '.join(parts)}", "exchange"))
    return [*found, *_not_backed_up(project)]


def _news(project: ProjectFile) -> Iterator[TodoItem]:
    for words in changed_settings.unacknowledged(project):
        yield TodoItem("changed_rule", words, "today")
    if later := [year for year in project.seasons.starts if year > project.protocol.year]:
        words = (
            f"The {max(later)} season has been started, but this file is in {project.protocol.year}"
        )
        yield TodoItem("next_season", words, "settings")


def list_todos(project: ProjectFile, day: str) -> list[TodoItem]:
    return list(_news(project)) + entry_todos(project, day) + backup_todos(project, day)
