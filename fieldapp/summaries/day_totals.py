"""Days' totals by site and species, for Today, the printouts and the satellite message."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from fieldapp.core.project_file import ProjectFile
from fieldapp.formats import satellite_totals
from fieldapp.forms.catalog import catch, shared
from fieldapp.forms.catalog.cwt.valid_tags import mean_retention, recaptures
from fieldapp.forms.fishing_periods import cpue, days_spanned, hours_fished, running_into
from fieldapp.forms.form import Field, Row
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
    Field("kind", "Source", Text(), ", ".join(satellite_totals.KINDS)),
    shared.SPECIES,
    Field("fish", "Fish", Count(), "Caught, counted or sampled"),
    Field("hours", "Hours", Rounded(places=2)),
    Field("tagged", "Tagged", Count()),
    Field("radios", "Radios", Count()),
    Field("recaptures", "Recaptures", Count()),
    Field("retention", "Retention", Proportion()),
    Field("valid_tagged", "Valid tagged", Count()),
)
_CPUE = Field("cpue", "CPUE", Rounded(places=2), "Fish per hour. Blank until fishing has stopped")
_EXPANDED = Field("expanded", "Expanded", Count(), "With partial hours expanded to full hours")
TITLES = {
    "wheel": "Fish wheel",
    "net": "Gillnet",
    "cwt": "CWT",
    "weir": "Weir",
    "adults": "Adults",
    "juveniles": "Juveniles",
}
_READ = (
    "species",
    *catch.COUNTED_FIELDS,
    "tagged",
    "recaps_with_cwt",
    "recaps_without_cwt",
    "live",
    "retention",
    "valid_tagged",
    "expanded",
)


def _sum(rows: Sequence[Row], name: str) -> int:
    return sum(row[name] or 0 for row in rows)


def _catch_totals(rows: Sequence[Row]) -> Row:
    counts = {name: n or None for name, n in catch.tag_counts(rows).items()}
    return {"fish": sum(map(catch.fish_count, rows))} | counts


def _count_totals(rows: Sequence[Row]) -> Row:
    fish, expanded = _sum(rows, "count"), int(rounded(_sum(rows, "expanded")))
    return {
        "fish": fish,
        "expanded": expanded if any(row["expanded"] != row["count"] for row in rows) else None,
    }


def _batch_totals(rows: Sequence[Row]) -> Row:
    tested = [row for row in rows if row["valid_tagged"] is not None]
    return {
        "tagged": _sum(rows, "tagged"),
        "recaptures": recaptures(rows) or None,
        "retention": mean_retention(tested),
        "valid_tagged": _sum(tested, "valid_tagged") if tested else None,
        "released": _sum(tested, "live"),
    }


_KINDS: dict[str, tuple[tuple[str, ...], Callable[[Sequence[Row]], Row]]] = {
    "wheel": (("wheel_fish",), _catch_totals),
    "net": (("net_fish",), _catch_totals),
    "cwt": (("cwt_log",), _batch_totals),
    "weir": (("weir_count",), _count_totals),
    "adults": (("asl", "spawning"), lambda rows: {"fish": len(rows)}),
    "juveniles": (("juvenile",), lambda rows: {"fish": sum(map(catch.fish_count, rows))}),
}


def for_kind(project: ProjectFile, day: str, kind: str) -> Iterator[Row]:
    names, figures = _KINDS[kind]
    groups: dict[tuple[str | None, str | None], list[Row]] = {}
    for row in (
        row for name in names for row in tables.day_rows(project, project.form(name), day, _READ)
    ):
        groups.setdefault((row["site"], row["species"]), []).append(row)
    effort = project.form(names[0]).effort
    periods = project.records.find(effort, {"date": day}) if effort else []
    for site in {period["site"] for period in periods} - {site for site, _ in groups}:
        groups[site, next(iter(project.protocol_in(season_of(day)).species), None)] = []
    for (site, species), rows in groups.items():
        fished = [period for period in periods if period["site"] == site]
        row = {"date": day, "site": site, "kind": kind, "species": species} | figures(rows)
        if fished:
            hours = hours_fished(fished)
            row |= {"hours": rounded(hours, 2), "cpue": cpue(row["fish"], fished)}
            row |= {"exact_hours": hours, "periods": fished}
        yield row


def _in_order(rows: Iterable[Row]) -> list[Row]:
    return sorted(
        rows,
        key=lambda row: (row["site"] or "", list(_KINDS).index(row["kind"]), row["species"] or ""),
    )


def for_day(project: ProjectFile, day: str) -> list[Row]:
    return _in_order(row for kind in _KINDS for row in for_kind(project, day, kind))


def finished_on(project: ProjectFile, day: str) -> list[Row]:
    """Earlier days' totals that this day's work completes: a test, a release or a long period."""
    held = project.records.distinct("cwt_log", "date", {"released_on": day})
    earlier = {(date, "cwt") for date in (add_days(day, -1), *held) if date < day}
    for kind, (names, _) in _KINDS.items():
        if effort := project.form(names[0]).effort:
            last_night = project.records.find(effort, {"date": add_days(day, -1)})
            periods = (
                *running_into(project.records, effort, day),
                *filter(days_spanned, last_night),
            )
            earlier |= {(period["date"], kind) for period in periods}
    return [row for date, kind in sorted(earlier) for row in for_kind(project, date, kind)]


def for_days(project: ProjectFile, days: Between, progress: Progress = no_progress) -> list[Row]:
    found: list[Row] = []
    for kind, (names, _) in _KINDS.items():
        forms = filter(None, (*names, project.form(names[0]).effort))
        dates = {
            day for form in forms for day in project.records.distinct(form, "date", {"date": days})
        }
        for done, day in enumerate(sorted(dates)):
            progress(done, len(dates))
            found += for_kind(project, day, kind)
    return sorted(_in_order(found), key=lambda row: row["date"])


def sum_days(days: Sequence[Row]) -> list[Row]:
    """A row for each site, kind and species. Hours are all that the site fished."""
    groups: dict[tuple[str | None, ...], list[Row]] = {}
    periods: dict[tuple[str | None, str], dict[str, list[Row]]] = {}
    for row in days:
        groups.setdefault((row["site"], row["kind"], row["species"]), []).append(row)
        if "hours" in row:
            periods.setdefault((row["site"], row["kind"]), {})[row["date"]] = row["periods"]
    found = []
    for rows in groups.values():
        total = {name: rows[0][name] for name in ("site", "kind", "species")}
        for name in (
            "fish",
            "expanded",
            "tagged",
            "radios",
            "recaptures",
            "valid_tagged",
            "released",
        ):
            given = [row[name] for row in rows if row.get(name) is not None]
            total[name] = sum(given) if given else None
        if total["released"]:
            total["retention"] = mean_retention(row | {"live": row["released"]} for row in rows)
        if by_day := periods.get((total["site"], total["kind"])):
            fished = [period for own in by_day.values() for period in own]
            total["hours"] = rounded(hours_fished(fished), 2)
            # Fish from a day with no hours would be divided by the other days' hours alone.
            has_hours = all(row.get("cpue") is not None for row in rows if row["fish"])
            total["cpue"] = cpue(total["fish"], fished) if has_hours else None
        found.append(total)
    return _in_order(found)


def display_listing(rows: Sequence[Row], *lead: Field, own_site: str | None = None) -> Listing:
    """Without the columns that say nothing, such as the site where it is only the laptop's."""
    figures = (*COLUMNS[2:5], _EXPANDED, COLUMNS[5], _CPUE, *COLUMNS[6:])
    site = [shared.SITE] if {row["site"] for row in rows} - {own_site} else []
    used = [column for column in figures if any(row.get(column.name) is not None for row in rows)]
    named = [row | {"kind": TITLES[row["kind"]]} for row in rows]
    return Listing("totals", "Totals", [*lead, *site, *used], named)
