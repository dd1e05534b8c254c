"""Everything that Today shows about a day, except the charts."""

from dataclasses import dataclass

from fieldapp.core.project_file import ProjectFile
from fieldapp.daily import sign_offs, todo
from fieldapp.daily.todo import TodoItem
from fieldapp.progress import Progress, check_cancelled
from fieldapp.summaries import day_totals, goals
from fieldapp.summaries.tables import Listing


@dataclass(frozen=True)
class DayView:
    todos: list[TodoItem]
    totals: Listing
    goals: list[goals.GoalProgress]
    sign_off: sign_offs.SignOff | None


def build(project: ProjectFile, day: str, progress: Progress) -> DayView:
    items, totals = (
        todo.list_todos(project, day),
        day_totals.display_listing(
            project, day_totals.for_day(project, day), own_site=project.site
        ),
    )
    check_cancelled(progress)
    return DayView(
        items, totals, goals.progress_as_of(project, day), sign_offs.for_day(project, day)
    )
