"""The result of an estimate, shared by the window, the commands, the PDF and the workbook."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from fieldapp.core import problem_kinds
from fieldapp.errors import counted
from fieldapp.estimates.formulas.basics import Estimate
from fieldapp.estimates.ledger import Ledger
from fieldapp.estimates.precision import Precision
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
    "Tags with no fishery sample at their site that season": "Tags that no catch sample covers",
    "Adults with no full age, or not checked for a clip": "Adults not checked for a clip",
    "Fish seen before, or selected": "Fish seen before or selected, from the random sample only",
    "Days counted at other sites": "Counts at other sites",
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


def format_option(value: Any) -> str:
    """As it could be typed into its box."""
    return f"{value:.4g}" if isinstance(value, float) and value < 1000 else str(value)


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


def make_table(
    name: str, title: str, rows: Iterable[Row], labels: Mapping[str, str]
) -> ResultTable:
    plain = [{key: _plain(row.get(key)) for key in labels} for row in rows]
    columns = [Field(n, label, _kind(n, [row[n] for row in plain])) for n, label in labels.items()]
    return ResultTable(name, title, columns, plain)


@dataclass(frozen=True)
class Provenance:
    """What a reader needs to check a result, or to get it again."""

    version: str = ""
    options: Row = field(default_factory=dict)  # as they were given
    defaults: Row = field(default_factory=dict)  # as they were chosen for the rest
    seed: int | None = None
    data_digest: str | None = None
    open_problems: list[Row] = field(default_factory=list)
    records: list[Row] = field(default_factory=list)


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
    precision: list[Precision] = field(default_factory=list)
    ledger: Ledger = field(default_factory=Ledger)
    provenance: Provenance = field(default_factory=Provenance)
    form_titles: dict[str, str] = field(default_factory=dict)  # by name
    convergence: Row | None = None  # of a model that is fitted by drawing from it
    projected: Estimate | None = None  # the season's total, beside an estimate to date
    is_bulletin: bool = False  # so printed on one page

    def use(self, rows: Iterable[Row], role: str) -> None:
        for row in rows:
            self.ledger.use(row, role)

    def leave_out(self, rows: Iterable[Row], reason: str) -> None:
        self.left_out[reason] += sum(self.ledger.leave_out(row, reason) for row in rows)

    def table(self, name: str) -> ResultTable | None:
        return next((table for table in self.tables if table.name == name), None)

    def put_first(self, *names: str) -> None:
        self.tables.sort(key=lambda t: names.index(t.name) if t.name in names else len(names))

    def add(self, name: str, title: str, rows: Iterable[Row], labels: Mapping[str, str]) -> None:
        if (table := make_table(name, title, rows, labels)).rows:
            self.tables.append(table)

    def compare(self, title: str, estimates: Mapping[str, Estimate]) -> None:
        rows = (
            {"method": words, "cv": each.cv} | estimate_cells(each)
            for words, each in estimates.items()
        )
        self.add("estimates", title, rows, {"method": "Method"} | ESTIMATE_LABELS | {"cv": "CV"})

    def all_tables(self) -> list[ResultTable]:
        own = EstimateResult("", "")
        counts = ({"what": _SHOWN_AS.get(key, key), "number": n} for key, n in self.counts.items())
        own.add("counts", "Inputs", counts, {"what": "Input", "number": "Number"})
        left = (
            {"why": _SHOWN_AS.get(key, key), "records": n} for key, n in (+self.left_out).items()
        )
        own.add("left_out", "Left out", left, {"why": "Reason", "records": "Records"})
        source = self.provenance
        kinds: dict[tuple[str, str], list[Row]] = {}
        for row in source.open_problems:
            kinds.setdefault((row["form"], row["rule"]), []).append(row)
        problems = (
            rows[0]
            | {
                "form": self.form_titles[form],
                "kind": problem_kinds.title(rule),
                "count": len(rows),
            }
            for (form, rule), rows in kinds.items()
        )
        labels = {"form": "Form", "kind": "Kind", "count": "Number", "record": "The first"}
        own.add("problems", "Open problems", problems, labels | {"message": "Its problem"})
        about = [("Version", f"fieldapp {source.version}"), ("Data digest", source.data_digest)]
        about += [(name, format_option(value)) for name, value in source.options.items()]
        about += [(name, f"{text} (default)") for name, text in self.default_texts().items()]
        rows = (
            {"what": name.replace("_", " ").capitalize(), "value": value}
            for name, value in about
            if value
        )
        own.add("made_with", "Made with", rows, {"what": "What", "value": "Value"})
        return [*self.tables, *own.tables]

    def default_texts(self) -> dict[str, str]:
        return {name: format_option(value) for name, value in self.provenance.defaults.items()}

    def notes(self) -> list[str]:
        """The precision reached, and whether any problem is open."""
        lines = [each.describe() for each in self.precision]
        if problems := self.provenance.open_problems:
            dates = {row["id"]: row["date"] for row in self.provenance.records}
            seasons = {day[:4] for row in problems if (day := dates.get(row["id"]))}
            over = f", over {len(seasons)} seasons" if len(seasons) > 1 else ""
            lines.append(
                f"Its records have {counted(len(problems), 'open problem')} in Review{over}."
            )
        return lines

    @property
    def cv(self) -> float | None:
        """A date has none."""
        return self.estimate.cv if self.estimate and not self.shown else None

    def headline(self) -> tuple[str, str]:
        """The estimate, and its precision."""
        if self.estimate is None:
            return "", ""
        se, (low, high) = self.estimate.se, self.estimate.interval
        parts = [f"SE {format_figure(se)}"] if se is not None else []
        if self.cv:
            parts.append(f"CV {show_rounded(100 * self.cv, 1)}%")
        if low is not None and high is not None and not self.shown:
            parts.append(f"95% interval {format_figure(low)} to {format_figure(high)}")
        return self.shown or format_figure(self.estimate.value), ", ".join(parts)

    def projection(self) -> tuple[str, str]:
        """The projected total, and its interval."""
        if self.projected is None:
            return "", ""
        ends = [format_figure(end) for end in self.projected.interval if end is not None]
        return format_figure(self.projected.value), f"95% interval {' to '.join(ends)}" * bool(ends)

    def as_json(self) -> Row:
        return (
            {"title": self.title, "of": self.label or None}
            | {name: _plain(value) for name, value in estimate_cells(self.estimate).items()}
            | {"warnings": self.warnings, "advice": self.advice, "method": self.method}
            | {"counts": {words: _plain(number) for words, number in self.counts.items()}}
            | {"left_out": dict(+self.left_out)}
            | {"tables": {table.name: table.rows for table in self.tables}}
            | {"cv": _plain(self.cv), "convergence": self.convergence}
            | {"precision": [asdict(each) | {"is_met": each.is_met} for each in self.precision]}
            | vars(self.provenance)
        )
