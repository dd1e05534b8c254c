"""One figure in every season, by day or by stat week."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import FieldappError
from fieldapp.forms.catalog import shared
from fieldapp.forms.form import Field, Row
from fieldapp.forms.match import PRESENT
from fieldapp.forms.values.base import Text, Unreadable
from fieldapp.forms.values.codes import species_name
from fieldapp.forms.values.dates import long_date, season_of, stat_week
from fieldapp.forms.values.numbers import Count
from fieldapp.progress import Progress, no_progress
from fieldapp.summaries import day_totals
from fieldapp.summaries.chart import Chart, Series
from fieldapp.summaries.tables import Listing

FIGURES = ("fish", "expanded", "tagged", "radios", "recaptures", "valid_tagged")
_LABELS = {column.name: column.label for column in day_totals.COLUMNS} | {"expanded": "Expanded"}
_LEAP_YEAR = 2000  # in which every season's days can be drawn
_MOST_DRAWN = 8


class Measure(NamedTuple):
    kind: str
    species: str
    figure: str
    title: str = ""  # of the kind

    def describe(self) -> str:
        what = _LABELS[self.figure].lower()
        return f"{self.title}, {species_name(self.species)}: {what}"


@dataclass(frozen=True)
class Comparison:
    listing: Listing
    chart: Chart


def all_days(project: ProjectFile, progress: Progress = no_progress) -> list[Row]:
    return day_totals.for_days(project, PRESENT, progress)


def measures(days: Sequence[Row]) -> list[Measure]:
    """Those that have anything to show, the largest first."""
    totals = Counter[Measure]()
    for row in (row for row in days if row["species"]):
        for figure in (figure for figure in FIGURES if row.get(figure)):
            totals[Measure(row["kind"], row["species"], figure, row["title"])] += row[figure]
    return [measure for measure, _ in totals.most_common()]


def find_measure(
    project: ProjectFile,
    days: Sequence[Row],
    source: str | None,
    species: str | None,
    figure: str | None,
) -> Measure:
    """The largest that fits what was asked for."""
    with suppress(Unreadable):
        species = shared.SPECIES.kind.read(species or "", project.parse_options())
    known = measures(days)
    for measure in known:
        if all(
            wanted in (None, own)
            for wanted, own in zip((source, species, figure), measure[:3], strict=True)
        ):
            return measure
    listed = "; ".join(" ".join(measure[:3]) for measure in known) or "none"
    raise FieldappError(
        f"No season has that figure. The source, species and figure can be: {listed}."
    )


def _by_season(
    days: Sequence[Row], measure: Measure, site: str | None, by_week: bool
) -> dict[int, Counter[str | int]]:
    """A day that was worked counts as 0 if it had none of the species. Other days are blank."""
    seasons: dict[int, Counter[str | int]] = {}
    for row in days:
        if row["kind"] == measure.kind and site in (None, row["site"]):
            number = row.get(measure.figure) if row["species"] == measure.species else 0
            if number is None and measure.figure == "valid_tagged":
                continue  # not yet tested
            if number is None and measure.figure == "expanded":
                number = row["fish"]  # whole hours
            period = stat_week(row["date"]) if by_week else row["date"][5:]
            seasons.setdefault(season_of(row["date"]), Counter())[period] += number or 0
    return dict(sorted(seasons.items()))


def compare(
    days: Sequence[Row], measure: Measure, site: str | None, by_week: bool, is_running: bool
) -> Comparison:
    seasons = _by_season(days, measure, site, by_week)
    periods = sorted({period for own in seasons.values() for period in own})
    columns: dict[int, dict[str | int, int]] = {}
    for year, own in seasons.items():
        within = [period for period in periods if min(own) <= period <= max(own)]  # type: ignore[operator]
        running = dict(zip(within, accumulate(own[period] for period in within), strict=True))
        columns[year] = running if is_running else dict(own)

    def place(period: str | int) -> str | int:
        return period if by_week else f"{_LEAP_YEAR}-{period}"

    lead = shared.STAT_WEEK if by_week else Field("day", "Day", Text())
    rows: list[Row] = [
        {lead.name: period if by_week else long_date(str(place(period)))[:-5]}
        | {str(year): own.get(period) for year, own in columns.items()}
        for period in periods
    ]
    title = ", ".join(
        filter(None, (measure.describe(), site, "running total" if is_running else ""))
    )
    series = [
        Series(str(year), [(place(period), own.get(period)) for period in periods])
        for year, own in list(columns.items())[::-1][:_MOST_DRAWN]
    ]
    drawn = f"{title} (latest {_MOST_DRAWN} seasons)" if len(columns) > _MOST_DRAWN else title
    return Comparison(
        Listing("seasons", title, [lead, *(Field(str(y), str(y), Count()) for y in columns)], rows),
        Chart(drawn, series, {"left": _LABELS[measure.figure]}, "Stat week" if by_week else ""),
    )
