"""The input to an estimate: its data source and options."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress
from pathlib import Path
from typing import Any

import numpy as np

from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import BadOption, CannotEstimate, quoted, suggest
from fieldapp.estimates.formulas.basics import Estimate, Share
from fieldapp.estimates.result import EstimateResult
from fieldapp.forms.form import Row
from fieldapp.forms.match import PRESENT, Where, in_season
from fieldapp.forms.protocol import Protocol
from fieldapp.forms.values.base import ParseOptions, normalize_name
from fieldapp.forms.values.codes import species_name
from fieldapp.forms.values.dates import season_of
from fieldapp.progress import Progress, check_cancelled


@dataclass(frozen=True)
class EstimateInput:
    """The project or table that an estimate reads, with its parsed options."""

    project_or_none: ProjectFile | None
    table: Path | None
    protocol: Protocol
    options: dict[str, Any]
    progress: Progress
    defaults: dict[str, Any] = field(default_factory=dict)  # shared with every copy
    # Slow to add up, and needed again by an estimate that this one draws on. By season and signal.
    radio_days: dict[tuple[int, float | None], list[Row]] = field(default_factory=dict)

    @property
    def project(self) -> ProjectFile:
        assert self.project_or_none is not None
        return self.project_or_none

    def get(self, name: str, default: Any = None) -> Any:
        return default if self.options.get(name) is None else self.options[name]

    def choose(self, name: str, default: Any) -> Any:
        """As `get`, but the default is shown in the option's box and kept with the result."""
        if self.get(name) is None:
            self.defaults.setdefault(name, default)
        return self.get(name, default)

    def require(self, name: str, what: str) -> Any:
        if self.get(name) is None:
            raise BadOption(
                name, f"This estimate needs {what}. Enter it (--{name.replace('_', '-')})."
            )
        return self.get(name)

    def with_options(self, **options: Any) -> "EstimateInput":
        return replace(self, options=self.options | options)

    def without_defaults(self) -> "EstimateInput":
        """A copy whose choices are not shown as this estimate's."""
        return replace(self, defaults={})

    def for_part(self, **options: Any) -> "EstimateInput":
        """For an estimate that this one draws on, run as its own page would run it."""
        kept = {name: self.get(name) for name in ("species", "year", "seed")}
        return replace(self, options=kept | options, defaults={})

    @property
    def parse_options(self) -> ParseOptions:
        return ParseOptions(self.protocol, self.protocol.year)

    def rng(self) -> np.random.Generator:
        return np.random.default_rng(self.choose("seed", 1))

    @property
    def alpha(self) -> float:
        alpha = float(self.choose("alpha", self.protocol.abundance.alpha))
        if not 0 < alpha < 1:
            raise BadOption("alpha", "Alpha must be between 0 and 1, such as 0.05.")
        return alpha

    def given(self, name: str, se: str) -> Estimate | None:
        value = self.get(name)
        return None if value is None else Estimate(value, self.get(se, 0) ** 2).skewed()

    def dropout(self) -> Share | None:
        if self.get("dropout") == 1:
            raise CannotEstimate("A dropout of 1 leaves no marked fish. Enter 22% as 0.22.")
        return (
            None
            if self.get("dropout") is None
            else Share(self.get("dropout"), self.get("dropout_of", 0))
        )

    def with_defaults_from(self, *forms: str) -> "EstimateInput":
        """With the species and season filled in, by default from these forms' records."""
        counts = Counter[str]()
        among = {"date": in_season(year)} if (year := self.get("year")) else {}
        columns = {form: self.project.form(form).field_as("species") for form in forms}
        for form in filter(columns.get, forms):
            counts.update(
                self.project.store.records.tally(
                    form, columns[form], {**among, columns[form]: PRESENT}
                )
            )
        listed = [name for name in self.protocol.species if counts[name]]
        usual = listed or [name for name, _ in counts.most_common(1)] or self.protocol.species
        species = self.choose("species", next(iter(usual), "chinook"))
        days = (self.project.latest_day([f], {c: species} if c else {}) for f, c in columns.items())
        latest = max(filter(None, days), default=None)
        year = self.choose("year", season_of(latest) if latest else self.protocol.year)
        seasonal = self.project.in_season(year)
        filled = self.with_options(species=species, year=year)
        return replace(filled, project_or_none=seasonal, protocol=seasonal.protocol)

    def new_result(
        self, title: str = "", method: str = "", all_seasons: bool = False
    ) -> EstimateResult:
        result = EstimateResult(title, method)
        result.ledger.species = self.get("species")
        result.ledger.year = None if all_seasons else self.get("year")
        return result

    @property
    def subject(self) -> str:
        return f"{species_name(self.get('species'))}, {self.get('year')}"

    def rows(
        self, forms: Sequence[str], names: Sequence[str], among: Where | None = None
    ) -> Iterator[Row]:
        """The season's records of the species. A column that a form lacks is blank."""
        for form in map(self.project.form, forms):
            where: Row = {"date": in_season(self.get("year"))} | dict(among or {})
            where |= {"species": self.get("species")} if form.has("species") else {}
            own = ["id", *(name for name in ("date", "site", *names) if name in form.columns)]
            blank = dict.fromkeys(names) | {"form": form.name}
            for day in self.project.records.distinct(form.name, "date", where):
                check_cancelled(self.progress)
                found = self.project.records.some_columns(form.name, own, where | {"date": day})
                yield from (blank | row for row in found)

    def rows_in_dates(
        self, result: EstimateResult, forms: Sequence[str], names: Sequence[str]
    ) -> list[Row]:
        """Of `rows`, those up to the date of an in-season estimate, or within an export's dates."""
        rows = list(self.rows(forms, names))
        reason = "Records outside the chosen dates"
        result.leave_out((row for row in rows if not self.is_in_dates(row["date"])), reason)
        return [row for row in rows if self.is_in_dates(row["date"])]

    def is_in_dates(self, day: str) -> bool:
        return bool(self.get("first", day) <= day <= self.get("as_of", self.get("last", day)))

    def rows_of_all_seasons(self, form: str) -> list[Row]:
        found = self.project.records.find(form, {"species": self.get("species")})
        return [row | {"form": form} for row in found]

    def at_site(self, rows: Sequence[Row], result: EstimateResult | None = None) -> list[Row]:
        """Those of the site that was asked for, if one was."""
        if not (site := self.get("site")):
            return list(rows)
        is_own = [normalize_name(row["site"] or "") == normalize_name(site) for row in rows]
        if not any(is_own):
            known = sorted({row["site"] for row in rows if row["site"]})
            raise CannotEstimate(
                f"None of these records is from {quoted(site)}. {suggest(site, known)}"
            )
        if result:
            others = (row for row, own in zip(rows, is_own, strict=True) if not own)
            result.leave_out(others, "Records of other sites")
        return list(compress(rows, is_own))
