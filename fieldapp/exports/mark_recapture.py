"""One species' season of tagging and fishery recoveries, for BTSPAS and SPAS."""

from collections import Counter
from dataclasses import dataclass, replace

from fieldapp.errors import FieldappError
from fieldapp.exports.context import ExportContext
from fieldapp.formats.csv_out import csv_text
from fieldapp.forms.catalog import CATCH_OF
from fieldapp.forms.form import Row
from fieldapp.forms.values.base import number_key
from fieldapp.forms.values.codes import species_name
from fieldapp.forms.values.dates import add_days, days_between, season_of, stat_week


@dataclass
class TaggingSeason:
    year: int
    released: dict[str, Row]  # by tag
    recovered: dict[str, Row]
    catch: Counter[str]  # by day, with the tagged fish

    @property
    def releases(self) -> Counter[int]:
        return Counter(fish["stat_week"] for fish in self.released.values())

    @property
    def recaptures(self) -> Counter[tuple[int, int]]:
        return Counter(
            (self.released[tag]["stat_week"], row["stat_week"])
            for tag, row in self.recovered.items()
        )

    @property
    def unmarked(self) -> Counter[int]:
        weeks: Counter[int] = Counter()
        for day, fish in self.catch.items():
            weeks[stat_week(day)] += fish
        weeks.subtract(row["stat_week"] for row in self.recovered.values())
        return weeks


def _season(context: ExportContext) -> TaggingSeason:
    """A site chooses among the releases only, since the fishery is somewhere else."""
    tagged = [row for form in CATCH_OF.values() for row in context.rows(form) if row["tag"]]
    if not tagged:
        raise FieldappError(
            "The filters leave no tagged fish from a wheel or net. Widen the filters."
        )
    year = max(season_of(row["date"]) for row in tagged)
    tagged = sorted(
        (row for row in tagged if season_of(row["date"]) == year), key=lambda row: row["date"]
    )
    species = Counter(row["species"] for row in tagged).most_common(1)[0][0]
    if any(row["species"] != species for row in tagged):
        context.warnings.append(
            f"This export covers {species_name(species)}, the species with the most tags. Use the "
            "species filter to choose another."
        )
    own = [row for row in tagged if row["species"] == species]
    released = {number_key(row["tag"]): row for row in reversed(own)}
    context.warn(len(own) - len(released), "Releases left out because their tag was used before")
    record_filter = replace(context.record_filter, year=year, species=species, site=None)
    returned = [
        row
        for row in context.rows("recovery", record_filter)
        if row["source"] == "fishery" and row["tag"]
    ]
    recovered = {
        tag: row
        for row in reversed(returned)
        if (tag := number_key(row["tag"])) in released and row["date"] >= released[tag]["date"]
    }
    context.warn(
        len(returned) - len(recovered),
        "Recoveries left out as repeats, or because the tag had not been released yet",
    )
    samples = context.rows("harvest", record_filter)
    catch: Counter[str] = Counter()
    for row in samples:
        catch[row["date"]] += row["catch"] or 0
    context.warn(
        sum(row["inspected"] not in (None, row["catch"]) for row in samples),
        "Harvest records with a partly inspected catch, exported as the full catch",
    )
    season = TaggingSeason(
        year, dict(reversed(released.items())), dict(reversed(recovered.items())), catch
    )
    if short := [str(week) for week, fish in sorted(season.unmarked.items()) if fish < 0]:
        context.warnings.append(
            f"Week {', '.join(short)} has more recoveries than catch, so its unmarked catch "
            "is given as 0. Enter the harvest."
        )
    return season


def _american(day: str) -> str:
    return f"{day[5:7]}/{day[8:]}/{day[:4]}"


def _table(columns: list[str], rows: list[list[object]]) -> bytes:
    # With no byte-order mark, which R would take for part of the first column's name.
    return csv_text(columns, rows).encode()


def btspas(context: ExportContext) -> dict[str, bytes]:
    season = _season(context)
    dates = [
        *season.catch,
        *(row["date"] for row in (*season.released.values(), *season.recovered.values())),
    ]
    days = [add_days(min(dates), n) for n in range(days_between(min(dates), max(dates)) + 1)]
    releases, recaptures, unmarked = season.releases, season.recaptures, season.unmarked
    marking = range(stat_week(days[0]), max(releases) + 1)
    lags = range(max((to - since for since, to in recaptures), default=0) + 1)

    def tags(found: dict[str, Row]) -> list[list[object]]:
        return [
            [season.year, season.released[tag]["tag"], _american(row["date"]), row["stat_week"]]
            for tag, row in found.items()
        ]

    return {
        "release_data.csv": _table(
            ["Year", "TagID", "ReleaseDate", "ReleaseStatWeek"], tags(season.released)
        ),
        "recovery_data.csv": _table(
            ["Year", "TagID", "RecoveryDate", "RecoveryStatWeek"], tags(season.recovered)
        ),
        "catch_data.csv": _table(
            ["Year", "Date", "StatWeek", "CdnCommCt"],
            [[season.year, _american(day), stat_week(day), season.catch[day]] for day in days],
        ),
        "n1.csv": _table(["StatWeek", "n1"], [[week, releases[week]] for week in marking]),
        "m2.csv": _table(
            ["StatWeek", *(f"lag{lag}" for lag in lags)],
            [[week, *(recaptures[week, week + lag] for lag in lags)] for week in marking],
        ),
        "u2.csv": _table(
            ["StatWeek", "u2"],
            [[week, max(0, unmarked[week])] for week in range(marking[0], stat_week(days[-1]) + 1)],
        ),
    }


def spas(context: ExportContext) -> bytes:
    season = _season(context)
    releases, recaptures, unmarked = season.releases, season.recaptures, season.unmarked
    weeks = sorted(
        {to for _, to in recaptures} | {week for week, fish in unmarked.items() if fish > 0}
    )
    rows = [[recaptures[since, to] for to in weeks] for since in sorted(releases)]
    rows = [
        [*row, releases[since] - sum(row)]
        for since, row in zip(sorted(releases), rows, strict=True)
    ]
    rows.append([*(max(0, unmarked[week]) for week in weeks), 0])
    axes = (", ".join(map(str, each)) or "none" for each in (sorted(releases), weeks))
    context.warnings.append(
        "The matrix has no headings. Its rows are weeks {}, and its columns weeks {}.".format(*axes)
    )
    return "".join(",".join(map(str, row)) + "\r\n" for row in rows).encode()
