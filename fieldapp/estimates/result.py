"""The result of an estimate, shared by the window, the commands, the PDF and the workbook."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from fieldapp.estimates.formulas.basics import Estimate
from fieldapp.forms.form import Field, Row
from fieldapp.forms.values.base import Text, ValueType
from fieldapp.forms.values.numbers import Count, Integer, Rounded, rounded, show_rounded
from fieldapp.summaries.chart import Chart

ESTIMATE_LABELS = {"estimate": "Estimate", "se": "SE", "lower": "95% lower", "upper": "95% upper"}
_NOT_AMOUNTS = ("year", "brood_year", "week")
# `counts` and `left_out` have phrases for keys. Scripts read those in JSON, so they cannot change,
# and the unclear ones get other words here for tables and printouts.
_SHOWN_AS = {
    "Share of the marks that went upriver": "Proportion of marked fish that went upriver",
    "Share that kept their tag": "Proportion that kept their tag",
    "Share of those examined that are large enough": "Proportion of examined fish large enough",
    "Rows whose counts cannot be": "Rows with impossible counts",
    "Recaptures of a tag that was never put out": "Recaptures of a tag that was never applied",
    "PIT codes at the weir that are on no marked fish": "Weir PIT codes not on a marked fish",
    "Radios put out": "Radios deployed",
    "Radios behind the dropout rate": "Radios used for the dropout rate",
    "Radios behind the dropout": "Radios used for the dropout rate",
    "Years outside those asked for": "Years outside the chosen range",
    "Counted share": "Proportion from counted stocks",
    "Counted share of the catch": "Proportion of the catch from counted stocks",
    "Counted share of the run": "Proportion of the run from counted stocks",
    "Draws of the burn-in": "Burn-in draws",
    "Days' records of a radio from before it was put out": "Radio-days from before deployment",
    "Days' records of a radio that is on no fish": "Radio-days of a radio that is not on a fish",
}


def format_figure(value: float) -> str:
    """To three figures or more, which is as far as any of these can be trusted."""
    if abs(value) >= 100 or value == int(value):
        return show_rounded(value)
    if abs(value) < 1e-4:
        return f"{value:.0e}"
    return f"{rounded(value, 2 - math.floor(math.log10(abs(value)))):#.3g}".removesuffix(".")


class RoundedFigure(Rounded):
    def show(self, value: Any) -> str:
        return format_figure(value)


def estimate_cells(estimate: Estimate | None) -> Row:
    if estimate is None:
        return dict.fromkeys(ESTIMATE_LABELS)
    return dict(
        zip(ESTIMATE_LABELS, (estimate.value, estimate.se, *estimate.interval), strict=True)
    )


def _plain(value: Any) -> Any:
    value = value.item() if hasattr(value, "item") else value
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _kind(name: str, values: list[Any]) -> ValueType:
    if any(isinstance(value, str) for value in values):
        return Text()
    if any(isinstance(value, float) for value in values):
        return RoundedFigure()
    return Integer() if name in _NOT_AMOUNTS else Count()


@dataclass(frozen=True)
class ResultTable:
    name: str
    title: str
    columns: list[Field]
    rows: list[Row]

    def columns_in_use(self) -> list[Field]:
        named = (column for column in self.columns if column.name != "id")
        return [c for c in named if any(row[c.name] not in (None, "") for row in self.rows)]


@dataclass
class EstimateResult:
    """An estimate with its warnings, advice, inputs, tables and charts."""

    title: str
    method: str
    label: str = ""
    estimate: Estimate | None = None
    shown: str = ""  # the estimate in words, where it is no plain number
    advice: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    counts: dict[str, float] = field(default_factory=dict)
    left_out: Counter[str] = field(default_factory=Counter)
    tables: list[ResultTable] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)
    charts_by_id: dict[str, Chart] = field(default_factory=dict)  # of single rows

    def add(self, name: str, title: str, rows: Iterable[Row], labels: Mapping[str, str]) -> None:
        plain = [{key: _plain(row.get(key)) for key in labels} for row in rows]
        columns = [
            Field(n, label, _kind(n, [row[n] for row in plain])) for n, label in labels.items()
        ]
        if plain:
            self.tables.append(ResultTable(name, title, columns, plain))

    def compare(self, title: str, estimates: Mapping[str, Estimate]) -> None:
        rows = ({"method": words} | estimate_cells(each) for words, each in estimates.items())
        self.add("estimates", title, rows, {"method": "Method"} | ESTIMATE_LABELS)

    def all_tables(self) -> list[ResultTable]:
        own = EstimateResult("", "")
        counts = ({"what": _SHOWN_AS.get(key, key), "number": n} for key, n in self.counts.items())
        own.add("counts", "Inputs", counts, {"what": "Input", "number": "Number"})
        left = (
            {"why": _SHOWN_AS.get(key, key), "records": n} for key, n in (+self.left_out).items()
        )
        own.add("left_out", "Left out", left, {"why": "Reason", "records": "Records"})
        return [*self.tables, *own.tables]

    def headline(self) -> tuple[str, str]:
        """The estimate, and its precision."""
        if self.estimate is None:
            return "", ""
        se, (low, high) = self.estimate.se, self.estimate.interval
        parts = [f"SE {format_figure(se)}"] if se is not None else []
        if low is not None and high is not None and not self.shown:
            parts.append(f"95% interval {format_figure(low)} to {format_figure(high)}")
        return self.shown or format_figure(self.estimate.value), ", ".join(parts)

    def as_json(self) -> Row:
        return (
            {"title": self.title, "of": self.label or None}
            | {name: _plain(value) for name, value in estimate_cells(self.estimate).items()}
            | {"warnings": self.warnings, "advice": self.advice, "method": self.method}
            | {"counts": {words: _plain(number) for words, number in self.counts.items()}}
            | {"left_out": dict(+self.left_out)}
            | {"tables": {table.name: table.rows for table in self.tables}}
        )
