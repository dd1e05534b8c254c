"""Each day's catch rate or passage, by gear and site: the curve of a run."""

from dataclasses import dataclass, field

from fieldapp.estimates import counted_event
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.forms.catalog import CATCH_FORMS
from fieldapp.forms.catalog.weir_count import WEIR_COUNT
from fieldapp.forms.form import Form, Row
from fieldapp.forms.match import in_season
from fieldapp.progress import check_cancelled
from fieldapp.summaries import day_totals, tables

WEIR = day_totals.how_totaled(WEIR_COUNT).kind
_HIGH_EDGE = 0.25


@dataclass
class RunCurve:
    kind: str
    source: str  # the kind's title
    site: str | None
    fish: dict[str, float] = field(default_factory=dict)  # by day
    rates: dict[str, float] = field(default_factory=dict)  # of the days whose effort is known
    records: dict[str, list[Row]] = field(default_factory=dict)  # by day

    @property
    def title(self) -> str:
        return ", ".join(filter(None, (self.source, self.site)))

    @property
    def total(self) -> float:
        return sum(self.fish.values())

    @property
    def all_records(self) -> list[Row]:
        return [row for rows in self.records.values() for row in rows]


def is_cut_short(rates: dict[str, float]) -> bool:
    """Whether many fish were passing on the first or the last day."""
    return max(rates[min(rates)], rates[max(rates)]) > _HIGH_EDGE * max(rates.values())


def curves(inputs: EstimateInput) -> list[RunCurve]:
    """Of the species and season, with the gear that caught most first, and weirs last."""
    project, species, found = (
        inputs.project,
        inputs.get("species"),
        dict[tuple[str, str | None], RunCurve](),
    )

    def of(form: Form, site: str | None) -> RunCurve:
        how = day_totals.how_totaled(form)
        return found.setdefault((how.kind, site), RunCurve(how.kind, how.title, site))

    for name in CATCH_FORMS:
        form, season = project.form(name), {"date": in_season(inputs.get("year"))}
        days = {
            day
            for each in (name, form.effort)
            for day in project.records.distinct(each, "date", season)
        }
        for day in sorted(days):
            check_cancelled(inputs.progress)
            for row in day_totals.for_kind(project, day, [form]):
                curve, fish = of(form, row["site"]), row["fish"] * (row["species"] == species)
                curve.fish[day] = curve.fish.get(day, 0) + fish
                if row.get("cpue") is not None:
                    curve.rates[day] = curve.rates.get(day, 0) + (row["cpue"] if fish else 0)
            for row in tables.day_rows(project, form, day, ("species",)):
                if row["species"] == species:
                    of(form, row["site"]).records.setdefault(day, []).append(row | {"form": name})
    for row in counted_event.daily_passage(inputs):
        if row["passage"] is not None:
            curve = of(WEIR_COUNT, row["site"])
            curve.fish[row["date"]] = max(0, row["count"] or 0)
            curve.rates[row["date"]] = max(0, row["passage"])
    for row in inputs.rows([WEIR_COUNT.name], ()):
        of(WEIR_COUNT, row["site"]).records.setdefault(row["date"], []).append(row)
    return sorted(found.values(), key=lambda c: (not c.total, c.kind == WEIR, -c.total))
