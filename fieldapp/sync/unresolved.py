"""Naming the open duplicates and conflicts that an export, printout or estimate rests on."""

from collections.abc import Callable

from fieldapp.core import editing, review, seasons
from fieldapp.core.project_file import ProjectFile
from fieldapp.forms.form import Row
from fieldapp.forms.match import Between, Where, matches
from fieldapp.progress import Progress, no_progress
from fieldapp.sync import conflicts, duplicates

_MOST_NAMED = 25
# The settings that results are calculated with, unlike those for checks and entry.
_BEHIND_FIGURES = (
    "tag_codes",
    "rmis",
    "lengths",
    "goals",
    "abundance",
    "objectives",
    "tracking",
    "places",
    "interpolate",
)


def _span(queries: list[Where]) -> Where:
    """Dates that include those of all the queries."""
    dates = [where.get("date") for where in queries]
    spans = [Between(each, f"{each}~") if isinstance(each, str) else each for each in dates]
    bounded = [each for each in spans if isinstance(each, Between) and each.minimum and each.below]
    if len(bounded) < len(spans):
        return {}
    return {"date": Between(min(s.minimum for s in bounded), max(s.below for s in bounded))}


def warnings(
    view: ProjectFile,
    keep: Callable[[Row], bool] = lambda row: True,
    progress: Progress = no_progress,
) -> list[str]:
    """About the records that have been read through a view from `noting_reads`."""
    read: dict[str, list[Where]] = {}
    for table, where in view.records.reads or ():
        read.setdefault(table, []).append(where)

    def is_used(table: str, row: Row | None) -> bool:
        is_kept = row and view.covers(row) and keep(row)
        return bool(row and is_kept and any(matches(row, where) for where in read.get(table, ())))

    wanted = {name: _span(queries) for name, queries in read.items() if name in view.forms}
    found = []
    for sheet in duplicates.doubled_sheets(view, wanted, progress):
        used = [p for p in sheet.pairs if any(is_used(p.form.name, r) for r in (p.first, p.second))]
        if used:
            part = duplicates.DoubledSheet(used, sheet.is_whole and used == sheet.pairs)
            found.append(
                f"Open duplicate, counted twice here. {part.describe()}. Merge or keep both under "
                "Send/receive, Duplicates."
            )
    found += [
        f"Open conflict. {conflicts.describe(view, each)}. Choose under Send/receive, Conflicts."
        for each in conflicts.list_conflicts(view)
        if is_used(each["form"], view.records.get(each["form"], each["id"]))
        or (
            read
            and each["form"] in seasons.TABLES
            and str(each["record"]).startswith(_BEHIND_FIGURES)
        )
    ]
    for lost in review.lost_findings(view) if wanted else ():
        if is_used(lost.form, view.row(lost.record, editing.state_of(view, lost.record))):
            found.append(lost.problem.message)
    if len(found) > _MOST_NAMED:
        rest = len(found) - _MOST_NAMED
        found[_MOST_NAMED:] = [f"And {rest:,} more, under Send/receive, Duplicates and Conflicts."]
    return found
