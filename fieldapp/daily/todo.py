"""What is still to be done as of a day, each with the place to do it."""

from collections.abc import Iterator
from dataclasses import dataclass

from fieldapp import clock, laptop
from fieldapp.core import backups, cwt_sheet, fishing
from fieldapp.core.project_file import ProjectFile
from fieldapp.daily import sign_offs, verification
from fieldapp.errors import counted
from fieldapp.forms import fishing_periods
from fieldapp.forms.catalog import CATCH_OF
from fieldapp.forms.catalog.cwt.form import MORNING_FIELDS
from fieldapp.forms.form import Row
from fieldapp.forms.match import PRESENT, Between, season_through
from fieldapp.forms.values.dates import add_days, long_date, season_of
from fieldapp.summaries import goals
from fieldapp.sync import send

_MOST_OF_A_KIND = 3
_DAYS_BACK = 7


@dataclass(frozen=True)
class TodoItem:
    kind: str
    words: str
    page: str  # a form's name, or a page of the window
    day: str | None = None
    record: str | None = None
    field: str = ""


def _few(items: list[TodoItem], noun: str) -> list[TodoItem]:
    """The latest of many, so that one kind cannot bury the rest."""
    if len(items) <= _MOST_OF_A_KIND + 1:
        return items
    rest = f"And {counted(len(items) - _MOST_OF_A_KIND, f'earlier {noun}')} like that"
    return [*items[:_MOST_OF_A_KIND], TodoItem(items[0].kind, rest, "review")]


def _retention_tests(book: ProjectFile, day: str) -> list[TodoItem]:
    def owed(batch: Row) -> TodoItem:
        words = (
            f"The batch of {long_date(batch['date'])} ({batch['tagged']:,} fish) awaits its "
            "retention test"
        )
        return TodoItem(
            "retention_test", words, "cwt_log", batch["date"], batch["id"], MORNING_FIELDS[0]
        )

    # Today's own batch is tested tomorrow.
    before = min(add_days(day, 1), max(day, clock.today()), f"{season_of(day)}-12-31")
    return _few(list(map(owed, cwt_sheet.awaiting_results(book, before))), "batch")


def _never_stopped(book: ProjectFile, day: str) -> Iterator[TodoItem]:
    for effort in map(book.form, CATCH_OF):
        where = {"date": season_through(day), "stop": None}
        found = []
        for spell in filter(
            fishing_periods.is_running, book.records.find(effort.name, where)[::-1]
        ):
            name = f"{effort.entered[effort.unit].word} {spell[effort.unit] or ''}".strip()
            words = (
                f"{name.capitalize()} has been fishing since {spell['start']}"
                if fishing.is_live(spell)
                else f"{name.capitalize()}, begun at {spell['start']} on "
                f"{long_date(spell['date'])}, was never stopped"
            )
            found.append(
                TodoItem("no_stop", words, effort.name, spell["date"], spell["id"], "stop")
            )
        yield from _few(found, effort.noun)


def days_with_records(book: ProjectFile, days: Between | str) -> list[str]:
    dated = (form.name for form in book.forms.values() if form.is_dated)
    return sorted(
        {d for name in dated for d in book.records.distinct(name, "date", {"date": days})}
    )


def _conditions(book: ProjectFile, day: str) -> Iterator[TodoItem]:
    is_working = day == clock.today() or days_with_records(book, day)
    is_asked = "conditions" in book.protocol.forms and is_working
    if is_asked and not book.records.find("conditions", {"date": day}, limit=1):
        yield TodoItem(
            "conditions", "No weather and water conditions are entered", "conditions", day
        )


def _daily_goals(book: ProjectFile, day: str) -> Iterator[TodoItem]:
    for goal in book.protocol.goals:
        is_due = goal.each_day and goals.days_due(book, goal, day)
        if is_due and (done := goals.reached(book, goal, day)) < goal.target:
            words = f"{goal.label}: {done:,} of the day's {goal.target:,}"
            yield TodoItem(f"goal.{goal.name}", words, goal.forms[0], day)


def _antenna_tests(book: ProjectFile, day: str) -> Iterator[TodoItem]:
    """For an array that was reading that day, where no goal of the protocol asks already."""
    if any(
        "test_tag_ok" in goal.records.when and goals.days_due(book, goal, day)
        for goal in book.protocol.goals
    ):
        return
    for site, tests in book.store.detections.tests_on(day).items():
        logged = {"date": day, "site": site, "test_tag_ok": PRESENT}
        if not tests and not book.records.find("station_check", logged, limit=1):
            words = f"No antenna test{f' at {site}' * bool(site)}"
            yield TodoItem("antenna_test", words, "devices", day)


def _no_site(book: ProjectFile, day: str) -> Iterator[TodoItem]:
    if book.site or not send.unsent(book).changes:
        return
    placed = (form.name for form in book.forms.values() if form.is_dated and "site" in form.entered)
    newest = (
        book.log.first_author(row["id"])
        for name in placed
        for row in book.records.find(name, {"date": day, "site": None}, newest_first=True, limit=1)
    )
    # The office has no site either, but its records were entered elsewhere.
    if any(author and author[1] == laptop.name() for author in newest):
        words = "This laptop has no site, so the office cannot tell which camp its records are from"
        yield TodoItem("no_site", words, "today", day)


def _unverified(book: ProjectFile, day: str) -> Iterator[TodoItem]:
    if asked := verification.checks_required(book):
        due = sum(
            sheet["due"] for sheet in verification.sheets(book, season_of(day), {"date": day})
        )
        if due:
            times = f" (each needs {asked})" * (asked > 1)
            words = (
                f"{counted(due, 'record')} of this day still short of a check against the "
                f"paper{times}"
            )
            yield TodoItem("verify", words, "verify", day)


def entry_todos(book: ProjectFile, day: str) -> list[TodoItem]:
    """What the records themselves still lack."""
    found = [
        *_retention_tests(book, day),
        *_never_stopped(book, day),
        *_conditions(book, day),
        *_daily_goals(book, day),
        *_antenna_tests(book, day),
        *_no_site(book, day),
    ]
    for name in book.store.drafts().keys() & book.forms.keys():
        form = book.form(name)
        found.append(
            TodoItem("draft", f"A half-typed {form.noun} is not saved: {form.title}", name)
        )
    if conflicts := book.log.count_conflicts():
        words = f"{counted(conflicts, 'value')} in conflict between laptops"
        found.append(TodoItem("conflicts", words, "exchange"))
    return [*found, *_unverified(book, day)]


def _unclosed(book: ProjectFile, day: str) -> Iterator[TodoItem]:
    if (signed := sign_offs.for_day(book, day)) and signed.has_changed:
        yield TodoItem(
            "changed", "This day has changed since it was closed. Close it again", "today", day
        )
    recent = days_with_records(book, Between(add_days(day, -_DAYS_BACK), day))
    if still_open := [each for each in recent if not sign_offs.is_closed(book, each)]:
        more = f", nor {len(still_open) - 1} more of the past week" * (len(still_open) > 1)
        words = f"{long_date(still_open[-1], weekday=True)} is not closed{more}"
        yield TodoItem("not_closed", words, "today", still_open[-1])


def backup_todos(book: ProjectFile, day: str) -> list[TodoItem]:
    """What closing a day takes care of."""
    found, unsent = list(_unclosed(book, day)), send.unsent(book)
    if unsent.changes or unsent.has_readings:
        parts = [counted(unsent.changes, "change")] * bool(unsent.changes)
        parts += ["devices' readings"] * unsent.has_readings
        found.append(TodoItem("not_sent", f"Not yet sent: {' and '.join(parts)}", "exchange"))
    has_data = any(book.records.find(name, {}, limit=1) for name in book.forms)
    if has_data and not backups.is_current(book):
        found.append(TodoItem("not_backed_up", "The latest changes are in no backup", "exchange"))
    return found


def list_todos(book: ProjectFile, day: str) -> list[TodoItem]:
    return entry_todos(book, day) + backup_todos(book, day)
