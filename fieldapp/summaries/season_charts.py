"""The charts that fit a project's protocol and its records."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate
from statistics import fmean

from fieldapp.core.project_file import ProjectFile
from fieldapp.forms.catalog import FISH_FORMS, VIAL_FORMS
from fieldapp.forms.form import Form, Row
from fieldapp.forms.match import PRESENT, Between, in_season, season_through
from fieldapp.forms.protocol import Goal, Selection
from fieldapp.forms.values.codes import species_name
from fieldapp.forms.values.dates import every_day, season_of
from fieldapp.progress import Progress, check_cancelled, no_progress
from fieldapp.summaries import day_totals, goals
from fieldapp.summaries.chart import Axis, Chart, Series

_EARLIER_SEASONS = 4
_MOST_BARS = 30


def _running(by_day: Mapping[str, float], year: int) -> list[tuple[str, float]]:
    """Moved into one year, so that seasons lie over each other."""
    days = (f"{year}{day[4:]}".replace("-02-29", "-02-28") for day in by_day)
    return list(zip(days, accumulate(by_day.values()), strict=True))


def _seasons(project: ProjectFile, goal: Goal, day: str) -> list[Series]:
    year = season_of(day)
    series = [Series(str(year), _running(goals.by_day(project, goal, season_through(day)), year))]
    before = f"{year}-01-01"
    while len(series) <= _EARLIER_SEASONS and (
        last := project.latest_day(goal.forms, {"date": Between(None, before)})
    ):
        if earlier := goals.by_day(project, goal, in_season(season_of(last))):
            series.append(Series(last[:4], _running(earlier, year), "faint"))
        before = f"{last[:4]}-01-01"
    return series


def _plan(project: ProjectFile, goal: Goal, year: int) -> list[tuple[str, float]]:
    if goal.by_week:
        due = [
            (day, goals.planned(goal, day)) for day in every_day(f"{year}-01-01", f"{year}-12-31")
        ]
        return [(day, number) for day, number in due if 0 < number < due[-1][1]]
    scheduled = Counter[str]()
    for rule in project.protocol.rules:
        if rule.quota and rule.needs[0] in goal.records.when and set(rule.forms) <= set(goal.forms):
            scheduled.update({f"{year}-{d}": sum(n) for d, n in rule.quota.schedule.items()})
    return _running(dict(sorted(scheduled.items())), year)


def _toward_goals(project: ProjectFile, day: str) -> Iterator[Chart]:
    wanted = [
        goal
        for goal in project.protocol.goals
        if not goal.each_day and (goal.add_up or goal.by_week or "radio_mhz" in goal.records.when)
    ]
    if not any("cwt_log" in goal.forms for goal in wanted):
        wanted.insert(0, Goal("", "Valid tags", ("cwt_log",), Selection({}), 0, "valid_tagged"))
    for goal in wanted:
        series, target = (
            _seasons(project, goal, day),
            goals.target(project, goal, season_through(day)),
        )
        if series[0].points:
            plan = _plan(project, goal, season_of(day))
            yield Chart(
                f"{goal.label}, running total",
                [*series, *([Series("Plan", plan, "plan")] if plan else [])],
                {"left": "Valid tags" if goals.counts_valid_tags(project, goal) else ""},
                level=(f"Goal {target:,}", target) if target else None,
            )


def _retention(project: ProjectFile, day: str) -> Iterator[Chart]:
    where = {"date": season_through(day), "retention": PRESENT}
    if tested := project.records.some_columns("cwt_log", ("date", "retention"), where):
        least = 100 * project.protocol.limits["retention_min"]
        points = [(batch["date"], 100 * batch["retention"]) for batch in tested]
        yield Chart(
            "Retention by day",
            [Series("Each batch", points, "points")],
            {"left": "%"},
            level=(f"Recheck under {least:g}%", least),
            from_zero=False,
        )


def _water_level(
    project: ProjectFile, days: Sequence[str], site: str | None
) -> tuple[list[Series], str]:
    where = {"date": Between(days[0], f"{days[-1]}~"), "water_level": PRESENT}
    read = project.records.find("conditions", where | {"site": site}) or project.records.find(
        "conditions", where
    )
    if not read:
        return [], ""
    # Gauges differ, so only the latest one's readings make a line.
    gauge = {name: read[-1][name] for name in ("site", "water_level_unit")}
    levels: dict[str, list[float]] = {}
    for row in (row for row in read if gauge.items() <= row.items()):
        levels.setdefault(row["date"], []).append(row["water_level"])
    points = [(day, fmean(own)) for day, own in levels.items()]
    return [
        Series("Water level", points, axis="below")
    ], f"Water\n{gauge['water_level_unit'] or ''}"


def _catch(project: ProjectFile, day: str, form: Form, totals: Sequence[Row]) -> Iterator[Chart]:
    """Of the protocol's first species, at this laptop's site or else at the busiest."""
    how = day_totals.how_totaled(form)
    own = [row for row in totals if row["kind"] == how.kind and row["fish"] is not None]
    caught = Counter[tuple[str | None, str | None, str | None]]()
    for row in (row for row in own if row["species"] or not form.field_as("species")):
        caught[row["site"], row["species"], row.get("group")] += row["fish"]
    if not caught:
        return
    first = project.protocol.species[:1]
    site, species, group = max(
        caught, key=lambda key: (key[1] in first, key[0] == project.site, caught[key])
    )
    own = [row for row in own if row.get("group") == group]
    at_site = {row["date"]: row for row in own if row["site"] == site}
    rows = {row["date"]: row for row in own if (row["site"], row["species"]) == (site, species)}
    days = every_day(min(at_site), max(at_site))
    word = how.chart
    series = [Series(word, [(d, row["fish"]) for d, row in rows.items()], "bars")]
    units: dict[Axis, str] = {"left": word}
    if any(row.get("cpue") for row in rows.values()):
        none_caught = {d: 0.0 for d, row in at_site.items() if row.get("cpue") is not None}
        cpue = [(d, rows[d].get("cpue") if d in rows else none_caught.get(d)) for d in days]
        series.append(Series("CPUE", cpue, axis="right"))
        units["right"] = "Fish per hour" if form.effort else "CPUE"
    water, units["below"] = _water_level(project, days, site)
    name = f"{how.title}: {species_name(species)}"
    name = ", ".join(filter(None, (name, group, site)))
    yield Chart(name, [*series, *water], units)
    if group:
        return
    where = Selection({"site": site} | ({form.field_as("species"): species} if species else {}))
    seasons = _seasons(project, Goal("", "", (form.name,), where, 0, how.count), day)
    if len(seasons) > 1:
        yield Chart(f"{name}, running total by season", seasons, {"left": word})


def _lengths(
    project: ProjectFile, days: Between, forms: Sequence[str], what: str
) -> Iterator[Chart]:
    where = {"date": days, "length_mm": PRESENT}
    counts = Counter[str]()
    for form in forms:
        counts.update(project.records.tally(form, "species", where))
    if not counts:
        return
    first = project.protocol.species[:1]
    species, lengths = max(counts, key=lambda name: (name in first, counts[name])), Counter[int]()
    for form in forms:
        lengths.update(project.records.tally(form, "length_mm", where | {"species": species}))
    spread = max(lengths) - min(lengths)
    step = next((s for s in (2, 5, 10, 25, 50) if spread / s < _MOST_BARS), spread // _MOST_BARS)
    bars = Counter[float]()
    for length, fish in lengths.items():
        bars[(length // step + 0.5) * step] += fish
    # An empty bar beside the first fixes the width of all.
    bars[min(bars) + step] += 0
    title = f"Lengths of {counts[species]:,} {what} {species_name(species)}"
    yield Chart(title, [Series("Fish", sorted(bars.items()), "bars")], {"left": "Fish"}, "mm")


def _by_year(project: ProjectFile, day: str) -> Iterator[Chart]:
    """Years that have only their totals."""
    logged = set(project.records.distinct("cwt_log", "tag_code", {}))
    valid = Counter[int]()
    for row in project.records.find("past_release", {"valid_tagged": PRESENT}):
        if row["tag_code"] not in logged and (date := row["last_date"] or row["first_date"]):
            valid[season_of(date)] += row["valid_tagged"]
    if valid:
        daily = project.records.tally(
            "cwt_log", "date", {"date": Between(None, f"{day}~")}, (), "valid_tagged"
        )
        for date, number in daily.items():
            valid[season_of(date)] += int(number)
        yield Chart("Valid tags by year", [Series("Valid tags", sorted(valid.items()), "bars")], {})
    past = project.records.find("past_escapement", {"estimate": PRESENT})
    if own := [
        r for r in past if (r["site"], r["species"]) == (past[0]["site"], past[0]["species"])
    ]:
        series = Series(
            "Escapement",
            [(row["year"], row["estimate"]) for row in own],
            "bars",
            spread=[row["se"] or 0 for row in own],
        )
        yield Chart("Escapement in earlier years, with standard error", [series], {})


def charts_through(
    project: ProjectFile,
    day: str,
    progress: Progress = no_progress,
    totals: Sequence[Row] | None = None,
) -> list[Chart]:
    """The season up to a day. `totals` are its days' totals, if those are at hand."""
    project, days = project.in_season(season_of(day)), season_through(day)
    totals = day_totals.for_days(project, days, progress) if totals is None else totals
    firsts = (forms[0] for forms in day_totals.kinds(project).values())
    charted = [form for form in firsts if day_totals.how_totaled(form).chart]
    juvenile = [name for name in VIAL_FORMS if name not in FISH_FORMS]
    sources = (
        *(_catch(project, day, form, totals) for form in charted),
        _toward_goals(project, day),
        _retention(project, day),
        _lengths(project, days, juvenile, "juvenile"),
        _lengths(project, days, FISH_FORMS, "adult"),
        _by_year(project, day),
    )
    found: list[Chart] = []
    for source in sources:
        check_cancelled(progress)
        found += source
    return found
