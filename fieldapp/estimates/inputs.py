"""The input to an estimate: its data source and options."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import BadOption, CannotEstimate, quoted, suggest
from fieldapp.estimates.formulas.basics import Estimate, Share
from fieldapp.forms.form import Row
from fieldapp.forms.match import Where, in_season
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

    @property
    def project(self) -> ProjectFile:
        assert self.project_or_none is not None
        return self.project_or_none

    def get(self, name: str, default: Any = None) -> Any:
        return default if self.options.get(name) is None else self.options[name]

    def require(self, name: str, what: str) -> Any:
        if self.get(name) is None:
            raise BadOption(
                name, f"This estimate needs {what}. Enter it (--{name.replace('_', '-')})."
            )
        return self.get(name)

    def with_options(self, **options: Any) -> "EstimateInput":
        return replace(self, options=self.options | options)

    @property
    def parse_options(self) -> ParseOptions:
        return ParseOptions(self.protocol, self.protocol.year)

    def rng(self) -> np.random.Generator:
        return np.random.default_rng(self.get("seed", 1))

    @property
    def alpha(self) -> float:
        alpha = float(self.get("alpha", self.protocol.abundance.alpha))
        if not 0 < alpha < 1:
            raise BadOption("alpha", "Alpha must be between 0 and 1, such as 0.05.")
        return alpha

    def given(self, name: str, se: str) -> Estimate | None:
        value = self.get(name)
        return None if value is None else Estimate(value, self.get(se, 0) ** 2)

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
        for form in forms:
            counts.update(self.project.store.records.tally(form, "species", among))
        listed = [name for name in self.protocol.species if counts[name]]
        usual = listed or [name for name, _ in counts.most_common(1)] or self.protocol.species
        species = self.get("species", next(iter(usual), "chinook"))
        latest = self.project.latest_day(forms, {"species": species})
        year = year or (season_of(latest) if latest else self.protocol.year)
        seasonal = self.project.in_season(year)
        filled = self.with_options(species=species, year=year)
        return replace(filled, project_or_none=seasonal, protocol=seasonal.protocol)

    @property
    def subject(self) -> str:
        return f"{species_name(self.get('species'))}, {self.get('year')}"

    def rows(
        self, forms: Sequence[str], names: Sequence[str], among: Where | None = None
    ) -> Iterator[Row]:
        """The season's records of the species. A column that a form lacks is blank."""
        for form in map(self.project.form, forms):
            where: Row = {"date": in_season(self.get("year"))} | dict(among or {})
            where |= {"species": self.get("species")} if "species" in form.entered else {}
            own = ["id", *(name for name in ("date", "site", *names) if name in form.columns)]
            blank = dict.fromkeys(names) | {"form": form.name}
            for day in self.project.records.distinct(form.name, "date", where):
                check_cancelled(self.progress)
                found = self.project.records.some_columns(form.name, own, where | {"date": day})
                yield from (blank | row for row in found)

    def at_site(self, rows: Sequence[Row]) -> list[Row]:
        """Those of the site that was asked for, if one was."""
        if not (site := self.get("site")):
            return list(rows)
        if not (
            own := [
                row for row in rows if normalize_name(row["site"] or "") == normalize_name(site)
            ]
        ):
            known = sorted({row["site"] for row in rows if row["site"]})
            raise CannotEstimate(
                f"None of these records is from {quoted(site)}. {suggest(site, known)}"
            )
        return own
