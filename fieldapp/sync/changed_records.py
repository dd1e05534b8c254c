"""Which records a receive adds, changes and deletes, in words."""

from collections import Counter
from collections.abc import Iterator

from fieldapp.core.project_file import ProjectFile
from fieldapp.db.changes import RecordState
from fieldapp.db.merge import MergeResult
from fieldapp.errors import counted
from fieldapp.forms.form import Form, Row
from fieldapp.forms.values.dates import long_date

_MOST_LINES = 60
_MOST_DAYS = 7


def _edits(form: Form, old: Row, new: Row) -> Iterator[str]:
    for field in form.fields:
        if old[field.name] != new[field.name]:
            before, after = (field.show(row[field.name])[:60] or "blank" for row in (old, new))
            yield f"{field.label} {before} becomes {after}"


def _changed(project: ProjectFile, record: str, before: RecordState) -> str:
    form, old = project.form(before.form), project.row(record, before)
    place, new = f"{form.title}, {form.describe(old)}", project.records.get(form.name, record)
    if new is None:
        is_merged = project.log.of_record(record)[-1].action == "merge"
        return f"{place}: {'merged with its duplicate' if is_merged else 'deleted'}"
    return f"{place}: {'; '.join(_edits(form, old, new)) or 'its extra columns change'}"


def _added(project: ProjectFile, merged: MergeResult) -> Iterator[str]:
    sheets: dict[tuple[str, str], Counter[str]] = {}
    for (table, day, site), count in merged.days.items():
        if table in project.forms and day:
            sheets.setdefault((table, site or "no site"), Counter())[day] += count
    for (table, site), days in sorted(sheets.items()):
        form = project.form(table)
        each_day = (f"{days[day]:,} on {long_date(day)}" for day in sorted(days))
        span = f"from {long_date(min(days))} to {long_date(max(days))}"
        when = ", ".join(each_day) if len(days) <= _MOST_DAYS else span
        when = f"on {long_date(min(days))}" if len(days) == 1 else f"({when})"
        noun = "row" if form.has_tally else form.noun  # a tally is many fish
        yield f"{form.title}, {site}: {counted(days.total(), f'new {noun}')} {when}"


def describe(project: ProjectFile, merged: MergeResult) -> list[str]:
    """Changes to this laptop's own records come first."""
    own = project.own()
    changed = sorted(
        (
            (record, state)
            for record, state in merged.before.items()
            if state.form in project.forms and record in merged.records
        ),
        key=lambda pair: (
            not own.covers(pair[1].values),
            pair[1].values.get("date", ""),
            pair[1].entry_order,
        ),
    )
    lines = [_changed(project, record, state) for record, state in changed[:_MOST_LINES]]
    if changed[_MOST_LINES:]:
        lines.append(f"And {len(changed) - _MOST_LINES:,} more records changed or deleted")
    return [*lines, *_added(project, merged)]
