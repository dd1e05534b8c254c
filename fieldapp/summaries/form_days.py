"""A table of days for each form that is totaled as its declaration says."""

from collections import Counter

from fieldapp.core.project_file import ProjectFile
from fieldapp.forms.catalog.shared import DATE, SITE, SPECIES
from fieldapp.forms.form import Field, Form, Row
from fieldapp.forms.match import PRESENT, in_season
from fieldapp.forms.values.base import Text
from fieldapp.forms.values.numbers import Count, Rounded
from fieldapp.progress import Progress
from fieldapp.summaries import day_totals
from fieldapp.summaries.summary import RowFilter, Summary

_OURS = ("species", "records", "catch", "effort", "cpue", "cumulative_catch")


def _column(name: str) -> str:
    return f"{name}_" if name in _OURS else name


def _summary(project: ProjectFile, form: Form) -> Summary:
    how = day_totals.how_totaled(form)
    columns = [DATE, SITE]
    if how.by:
        columns.append(Field(_column(how.by), form.columns[how.by].label, Text()))
    columns += [SPECIES] if form.field_as("species") else []
    columns.append(Field("records", "Records", Count()))
    if how.count:
        columns.append(Field("catch", "Fish", Count(), f"Sum of {how.count}"))
    if how.effort_form:
        effort = project.form(how.effort_form).columns[how.effort]
        columns += [
            Field(
                "effort",
                effort.heading,
                Rounded(places=1) if effort.kind.sql == "REAL" else Count(),
                "Blank if any is missing",
            ),
            Field("cpue", "CPUE", Rounded(places=2), "Fish / effort"),
        ]
    for each in (form.columns[name] for name in how.sums):
        kind = (
            Count(each.kind.unit)
            if each.kind.sql == "INTEGER"
            else Rounded(each.kind.unit, places=2)
        )
        columns.append(Field(_column(each.name), each.label, kind, "The day's sum"))
    if how.count:
        columns.append(Field("cumulative_catch", "Cumulative", Count(), "For the site and season"))
    about = f"The totals of {form.title} for each day and site."
    forms = tuple(filter(None, (form.name, how.effort_form)))
    return Summary(f"{form.name}_daily", f"{form.title} by day", about, forms, tuple(columns))


def summaries(project: ProjectFile) -> dict[str, Summary]:
    forms = (forms[0] for forms in day_totals.kinds(project).values())
    made = (_summary(project, form) for form in forms if not day_totals.how_totaled(form).figures)
    return {summary.name: summary for summary in made}


def rows(
    project: ProjectFile, form: Form, year: int | None, progress: Progress, keep: RowFilter | None
) -> list[Row]:
    by, running = day_totals.how_totaled(form).by, Counter[tuple[object, ...]]()
    found = []
    for total in day_totals.kind_for_days(
        project, [form], in_season(year) if year else PRESENT, progress
    ):
        row = {name: total.get(name) for name in ("date", "site", "records", "effort", "cpue")}
        row |= {"species": total["species"]} if form.field_as("species") else {}
        row |= {_column(name): value for name, value in total["sums"].items()}
        row |= {_column(by): total["group"], "catch": total["fish"]}
        if keep is None or keep(row):
            series = total["date"][:4], total["site"], total["group"], total["species"]
            running[series] += total["fish"] or 0
            found.append(row | {"cumulative_catch": running[series]})
    return found
