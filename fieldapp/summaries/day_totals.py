"""Days' totals by site and species, for Today, the printouts and the satellite message."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from fieldapp.core.project_file import ProjectFile
from fieldapp.formats import satellite_totals
from fieldapp.forms import totaling
from fieldapp.forms.catalog import shared
from fieldapp.forms.catalog.cwt.valid_tags import mean_retention
from fieldapp.forms.fishing_periods import cpue, days_spanned, hours_fished, running_into
from fieldapp.forms.form import Field, Form, Row, Totaling
from fieldapp.forms.match import Between
from fieldapp.forms.values.base import Text
from fieldapp.forms.values.dates import add_days, season_of
from fieldapp.forms.values.numbers import Count, Proportion, Rounded, rounded
from fieldapp.progress import Progress, no_progress
from fieldapp.summaries import tables
from fieldapp.summaries.tables import Listing

COLUMNS = (
    shared.DATE,
    shared.SITE,
    Field("kind", "Source", Text(), f"{', '.join(satellite_totals.KINDS)}, a form's name"),
    shared.SPECIES,
    Field("fish", "Fish", Count(), "Caught, counted or sampled"),
    Field("hours", "Hours", Rounded(places=2)),
    Field("tagged", "Tagged", Count()),
    Field("radios", "Radios", Count()),
    Field("recaptures", "Recaptures", Count()),
    Field("retention", "Retention", Proportion()),
    Field("valid_tagged", "Valid tagged", Count()),
)
_CPUE = Field("cpue", "CPUE", Rounded(places=2), "Fish per hour, or per unit of the effort shown")
_EXPANDED = Field("expanded", "Expanded", Count(), "With partial hours expanded to full hours")
_OTHERS = Field("others", "Totals", Text(24))
_ADDED = ("fish", "expanded", "tagged", "radios", "recaptures", "valid_tagged", "released")


def how_totaled(form: Form) -> Totaling:
    how = form.totaling or Totaling()
    return replace(how, kind=how.kind or form.name, title=how.title or form.title)


def kinds(project: ProjectFile) -> dict[str, list[Form]]:
    """The forms that are added up together, in the order in which they are listed."""
    found: dict[str, list[Form]] = {kind: [] for kind in satellite_totals.KINDS}
    for form in project.forms.values():
        if form.totaling and form.is_dated:
            found.setdefault(form.totaling.kind or form.name, []).append(form)
    return found


def _by_figures(project: ProjectFile, day: str, forms: Sequence[Form]) -> Iterator[Row]:
    how, effort = how_totaled(forms[0]), forms[0].effort
    assert how.figures
    groups: dict[tuple[str | None, str | None], list[Row]] = {}
    for form in forms:
        for row in tables.day_rows(project, form, day, ("species", *how.reads)):
            groups.setdefault((row["site"], row["species"]), []).append(row)
    periods = project.records.find(effort, {"date": day}) if effort else []
    for site in {period["site"] for period in periods} - {site for site, _ in groups}:
        groups[site, _usual_species(project, day)] = []
    for (site, species), rows in groups.items():
        row = {"site": site, "species": species} | how.figures(rows)
        if fished := [period for period in periods if period["site"] == site]:
            hours = hours_fished(fished)
            row |= {"hours": rounded(hours, 2), "cpue": cpue(row["fish"], fished)}
            row |= {"exact_hours": hours, "periods": fished}
        yield row


def _usual_species(project: ProjectFile, day: str) -> str | None:
    return next(iter(project.protocol_in(season_of(day)).species), None)


def _as_declared(project: ProjectFile, day: str, form: Form) -> list[Row]:
    rows, efforts = (
        project.records.find(name, {"date": day}) if name else []
        for name in (form.name, form.effort_form)
    )
    return totaling.add_up(form, rows, efforts, _usual_species(project, day) if efforts else None)


def for_kind(project: ProjectFile, day: str, forms: Sequence[Form]) -> list[Row]:
    """`forms` are those of one kind."""
    how = how_totaled(forms[0])
    rows = _by_figures(project, day, forms) if how.figures else _as_declared(project, day, forms[0])
    return [{"date": day, "site": None, "kind": how.kind, "title": how.title} | row for row in rows]


def _in_order(rows: Iterable[Row]) -> list[Row]:
    def place(row: Row) -> tuple[object, ...]:
        rank = (*satellite_totals.KINDS, row["kind"]).index(row["kind"])
        return row["site"] or "", rank, row["title"], row.get("group") or "", row["species"] or ""

    return sorted(rows, key=place)


def for_day(project: ProjectFile, day: str) -> list[Row]:
    return _in_order(row for own in kinds(project).values() for row in for_kind(project, day, own))


def _days_finished(project: ProjectFile, form: Form, day: str) -> Iterator[str]:
    yesterday = add_days(day, -1)
    if form.next_morning:
        yield yesterday
    if form.finished_on:
        yield from project.records.distinct(form.name, "date", {form.finished_on: day})
    if form.effort:
        last_night = project.records.find(form.effort, {"date": yesterday})
        running = running_into(project.records, form.effort, day)
        yield from (period["date"] for period in (*running, *filter(days_spanned, last_night)))


def finished_on(project: ProjectFile, day: str) -> list[Row]:
    """Earlier days' totals that this day's work completes: a test, a release or a long period."""
    known = kinds(project)
    earlier = {
        (date, kind)
        for kind, forms in known.items()
        for date in _days_finished(project, forms[0], day)
        if date < day
    }
    return [row for date, kind in sorted(earlier) for row in for_kind(project, date, known[kind])]


def kind_for_days(
    project: ProjectFile, forms: Sequence[Form], days: Between, progress: Progress = no_progress
) -> Iterator[Row]:
    names = filter(None, (*(form.name for form in forms), forms[0].effort_form))
    dates = {d for name in names for d in project.records.distinct(name, "date", {"date": days})}
    for done, day in enumerate(sorted(dates)):
        progress(done, len(dates))
        yield from for_kind(project, day, forms)


def for_days(project: ProjectFile, days: Between, progress: Progress = no_progress) -> list[Row]:
    each = (kind_for_days(project, forms, days, progress) for forms in kinds(project).values())
    return sorted(_in_order(row for rows in each for row in rows), key=lambda row: row["date"])


def _summed(rows: Sequence[Row], of_gear: Sequence[Row]) -> Row:
    """`of_gear` has every species' rows, since a day with none of this one was still fished."""
    total: Row = {name: rows[0].get(name) for name in ("site", "kind", "title", "group", "species")}
    total |= {name: totaling.sum_of(rows, name) for name in _ADDED}
    if total["released"]:
        total["retention"] = mean_retention(row | {"live": row["released"]} for row in rows)
    if "sums" in rows[0]:
        sums = [row["sums"] for row in rows]
        total["sums"] = {name: totaling.sum_of(sums, name) for own in sums for name in own}
        total["records"] = totaling.sum_of(rows, "records")
    # Fish from a day with no effort would be divided by the other days' effort alone.
    has_effort = all(row.get("cpue") is not None for row in rows if row.get("fish"))
    if periods := {row["date"]: row["periods"] for row in of_gear if "hours" in row}:
        fished = [period for own in periods.values() for period in own]
        total["hours"] = rounded(hours_fished(fished), 2)
        total["cpue"] = cpue(total["fish"], fished) if has_effort else None
    elif "effort" in rows[0]:
        days = list({row["date"]: row for row in of_gear}.values())
        total["effort"] = effort = totaling.sum_of(days, "effort")
        total["cpue"] = (
            total["fish"] / effort if effort and has_effort and total["fish"] is not None else None
        )
    return total


def sum_days(days: Sequence[Row]) -> list[Row]:
    """A row for each site, kind, group and species. Effort is all that the site fished."""
    gears: dict[tuple[str | None, ...], list[Row]] = {}
    for row in days:
        gear = row.get("gear", row.get("group"))
        gears.setdefault((row["site"], row["kind"], gear), []).append(row)
    return _in_order(
        _summed([row for row in of_gear if (row.get("group"), row["species"]) == key], of_gear)
        for of_gear in gears.values()
        for key in dict.fromkeys((row.get("group"), row["species"]) for row in of_gear)
    )


def other_figures(project: ProjectFile, row: Row) -> dict[str, tuple[str, float]]:
    """Those that have no column of their own, by name, each with its label."""
    form = project.forms.get(row["kind"])
    if form is None or "sums" not in row:
        return {}
    how, found = how_totaled(form), {}
    if row["fish"] is None:
        found["records"] = "Records", row["records"]
    if row.get("effort") is not None:
        found["effort"] = project.form(how.effort_form).columns[how.effort].heading, row["effort"]
    for name, value in row["sums"].items():
        found[f"{name}+" if name in satellite_totals.OWN_WORDS else name] = (
            form.columns[name].heading,
            value,
        )
    return found


def in_words(figures: Iterable[tuple[str, float]]) -> str | None:
    return "; ".join(f"{label} {totaling.show_sum(value)}" for label, value in figures) or None


def display_listing(
    project: ProjectFile, rows: Sequence[Row], *lead: Field, own_site: str | None = None
) -> Listing:
    """Without the columns that say nothing, such as the site where it is only the laptop's."""
    named = [
        row
        | {"kind": ", ".join(filter(None, (row["title"], row.get("group"))))}
        | {"others": in_words(other_figures(project, row).values())}
        for row in rows
    ]
    figures = (*COLUMNS[2:5], _EXPANDED, COLUMNS[5], _CPUE, *COLUMNS[6:], _OTHERS)
    site = [shared.SITE] if {row["site"] for row in rows} - {own_site} else []
    used = [column for column in figures if any(row.get(column.name) is not None for row in named)]
    return Listing("totals", "Totals", [*lead, *site, *used], named)
