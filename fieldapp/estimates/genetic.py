"""Genetic mark-recapture, from assigned fish, weekly stock shares, or posterior draws."""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from fieldapp.errors import CannotEstimate, quoted, suggest
from fieldapp.estimates import counted_event, places
from fieldapp.estimates.count_tables import whole
from fieldapp.estimates.formulas import basics, darroch
from fieldapp.estimates.formulas import genetic as formulas
from fieldapp.estimates.formulas.basics import Estimate, Numbers
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.estimates.result import EstimateResult, format_figure
from fieldapp.estimates.run_timing import SURE_OF_STOCK
from fieldapp.estimates.second_event import weeks_in_words
from fieldapp.formats import number_tables
from fieldapp.formats.number_tables import NumberTable
from fieldapp.forms.catalog import CATCH_FORMS
from fieldapp.forms.catalog.catch import fish_count
from fieldapp.forms.form import Row
from fieldapp.forms.values.base import normalize_name
from fieldapp.forms.values.dates import stat_week
from fieldapp.forms.values.numbers import show_rounded
from fieldapp.summaries.chart import Chart, Series

_DRAWS, _FEWEST_IN_STRATUM, _LEAST_MARKED = 100_000, 31, 0.2
_STOCK = ("stock", "stock_probability")
_NOT_STOCKS = ("", "sweep", "draw", "iteration", "iter", "chain", "mixturecollection", "line")


def _names(inputs: EstimateInput, option: str, usual: Sequence[str]) -> set[str]:
    inputs.choose(option, ", ".join(usual) or None)
    return {
        normalize_name(name)
        for name in (inputs.get(option).split(",") if inputs.get(option) else usual)
    } - {""}


def _counted(inputs: EstimateInput, known: Sequence[str]) -> set[str]:
    names = _names(inputs, "stocks", inputs.protocol.abundance.counted_stocks)
    asked = _names(inputs, "stocks", ())
    if not names & set(map(normalize_name, known)) or asked - set(map(normalize_name, known)):
        given = inputs.get("stocks") or ", ".join(inputs.protocol.abundance.counted_stocks)
        cause = (
            f"The stocks here do not match {quoted(given)}."
            if given
            else "Enter the counted stocks (--stocks)."
        )
        raise CannotEstimate(f"{cause} {suggest(given, sorted(set(known)))}")
    return names


def _from_shares(
    inputs: EstimateInput,
    result: EstimateResult,
    shares: dict[str, Numbers],
    weir: float,
    mixture: int,
) -> None:
    """One row of shares is redrawn as a sample of `mixture` fish."""
    counted, outside = (
        _counted(inputs, list(shares)),
        _names(inputs, "outside", inputs.protocol.abundance.outside_stocks),
    )
    marked, others = (
        sum((own for name, own in shares.items() if normalize_name(name) in names), np.zeros(1))
        for names in (counted, outside - counted)
    )
    if not marked.mean() or not mixture:
        raise CannotEstimate(
            "The counted stocks are 0% of the sample, so the run cannot be estimated."
        )
    runs = formulas.from_weir(weir, mixture, marked, 1 - others)
    value = float(runs.mean())
    if len(runs) == 1:
        chances = np.array([marked[0], others[0], max(0, 1 - marked[0] - others[0])])
        drawn = (
            inputs.rng().multinomial(
                mixture, chances / chances.sum(), inputs.choose("draws", _DRAWS)
            )
            / mixture
        )
        runs = formulas.from_weir(weir, mixture, drawn[:, 0], 1 - drawn[:, 1])
        result.warnings.append(
            "These proportions are treated as a simple random sample, which leaves out "
            "assignment error. Posterior draws would include it."
        )
    result.method = (
        "Chapman's estimate, with the weir count as the marks and the "
        "genotyped fish as the second event."
    )
    result.estimate = basics.from_draws(value, runs)
    low, high = np.quantile(runs, [0.05, 0.95])
    result.advice += [
        f"The 90% interval, as the plan reports it, is "
        f"{format_figure(low)} to {format_figure(high)}.",
        "This holds only if none of the counted stock was harvested below the weir.",
    ]
    result.counts |= {
        "Weir count": weir,
        "Fish genotyped": mixture,
        "Draws": len(runs),
        "Counted share": float(marked.mean()),
    }
    result.add(
        "stocks",
        "Stocks",
        ({"stock": n, "share": own.mean()} for n, own in shares.items()),
        {"stock": "Stock", "share": "Mean proportion"},
    )
    heights, edges = np.histogram(runs[runs <= np.quantile(runs, 0.995)], 25)
    bars = Series(
        "Draws",
        list(zip(((edges[:-1] + edges[1:]) / 2).tolist(), heights.tolist(), strict=True)),
        "bars",
    )
    result.charts.append(Chart("Draws of the abundance", [bars], {"left": "Draws"}, "Fish"))


def _read_draws(
    inputs: EstimateInput, result: EstimateResult, table: NumberTable
) -> dict[str, Numbers]:
    """A column for each stock, or a row for each draw and stock as rubias writes them."""
    if table.find("repunit", "stock") is not None:
        rows = table.rows(
            {"share": "pi repprop proportion mean", "sweep": "draw iteration"},
            {"stock": "repunit"},
            "share",
        )
        draws: dict[float | None, dict[str, float]] = {}
        for row in rows:
            own = draws.setdefault(row["sweep"], {})
            own[row["stock"] or ""] = own.get(row["stock"] or "", 0) + (row["share"] or 0)
        listed = list(draws.values())
    else:
        names = [name for name in table.headings if normalize_name(name) not in _NOT_STOCKS]
        listed = [
            {name: row[name] or 0 for name in names} for row in table.rows(dict.fromkeys(names, ""))
        ]
    result.left_out["Draws of the burn-in"] = min(len(listed), inputs.get("burn_in", 0))
    if not (listed := listed[inputs.get("burn_in", 0) :]):
        raise CannotEstimate(f"{table.source} has no draws left after the burn-in. Drop fewer.")
    if off := next((draw for draw in listed if abs(sum(draw.values()) - 1) > 0.02), None):
        raise CannotEstimate(
            f"In {table.source}, the proportions in one draw add up to {sum(off.values()):.2f}, "
            "not 1. Include a proportion for every stock, and no other columns."
        )
    return {
        name: np.array([draw.get(name, 0) for draw in listed])
        for name in dict.fromkeys(n for draw in listed for n in draw)
    }


def _from_weeks(
    inputs: EstimateInput,
    result: EstimateResult,
    weeks: Sequence[Row],
    weir: float,
    catch: float,
    in_catch: Estimate | None,
) -> None:
    shares = [
        (
            row["catch"] or 0,
            basics.proportion(row["share"] * row["fish"], row["fish"])
            if row["fish"]
            else Estimate(row["share"], None),
        )
        for row in weeks
    ]
    in_run = formulas.marked_share(shares)
    if inputs.get("catch_share") is not None:
        in_catch = Estimate(inputs.get("catch_share"))
    elif in_catch is None:
        in_catch = Estimate(in_run.value)
        if catch:
            result.warnings.append(
                "The catch has no stock proportions of its own, so those of the run are used."
            )
    if inputs.get("reached") == 0:
        raise CannotEstimate(
            "If no fish reach a weir, its count cannot be used. Check that proportion."
        )
    result.estimate = formulas.from_lakes(
        weir / inputs.get("reached", 1), catch, in_catch, in_run
    ).skewed()
    if result.estimate.variance is None:
        result.warnings.append(
            "There is no standard error. Add the number of fish assigned each week, in a column "
            "named n."
        )
    result.method = (
        "The escapement plus catch of the counted stocks, divided by their proportion of the "
        "run. The plan gives no variance, so this one is the sampling error of the proportions."
    )
    result.counts |= {
        "Weir counts": weir,
        "River catch": catch,
        "Counted share of the catch": in_catch.value,
        "Counted share of the run": in_run.value,
    }
    if in_run.value < _LEAST_MARKED:
        result.warnings.append(
            f"The counted stocks are only {show_rounded(100 * in_run.value)}% of the run. The "
            "plan calls for about 20% or more."
        )
    result.add(
        "weeks",
        "Stock proportions",
        weeks,
        {
            "weeks": "Weeks",
            "catch": "Wheel catch",
            "fish": "Fish assigned",
            "share": "Counted share",
        },
    )
    result.charts.append(
        Chart(
            "Proportion from counted stocks",
            [Series("Proportion", [(row["weeks"], row["share"]) for row in weeks], "bars")],
            {},
            "Stat weeks",
        )
    )


def _assigned(result: EstimateResult, rows: Iterable[Row]) -> list[Row]:
    sure = []
    for row in rows:
        if not row["stock"]:
            result.leave_out([row], "Fish with no stock, from the stock proportions")
        elif row["stock_probability"] is not None and row["stock_probability"] < SURE_OF_STOCK:
            result.leave_out([row], f"Fish assigned with a probability under {SURE_OF_STOCK}")
        else:
            sure.append(row)
    result.use(sure, "Stock")
    return sure


def _weir_count(inputs: EstimateInput, result: EstimateResult) -> float:
    """A weir on a stock that is not among the counted ones must not add to them."""
    if inputs.get("weir") is not None:
        result.leave_out(inputs.rows(["weir_count"], ()), "Counts, since a total was entered")
        return float(inputs.get("weir"))
    days = counted_event.counted_days(inputs, result, "Weir count")
    if len(sites := {row["site"] for row in days}) > 1:
        result.advice.append(
            f"The weir count is that of {places.site_names(sites)}. If those are not the counted "
            "stocks' weirs, enter their total."
        )
    return float(inputs.choose("weir", whole(sum(row["passage"] or 0 for row in days))))


def _river_catch(inputs: EstimateInput, result: EstimateResult) -> tuple[float, list[Row]]:
    """The upriver fisheries' catch, and their fish with a stock."""
    sites = places.fishery_sites(inputs)
    rows, sampled = (list(inputs.rows([form], ("catch", *_STOCK))) for form in ("harvest", "asl"))
    others = [row for row in rows if row["site"] not in sites]
    result.leave_out(others, "Catches that are not listed as upriver")
    result.leave_out(
        (row for row in sampled if row["site"] not in sites), "ASL fish from other sites"
    )
    fish = _assigned(result, (row for row in sampled if row["site"] in sites))
    own = [row for row in rows if row["site"] in sites]
    if inputs.get("catch") is not None:
        result.leave_out(own, "Catches, since a total was entered")
        return inputs.get("catch"), fish
    result.use(own, "River catch")
    if unlisted := [
        row["site"] for row in others if places.is_upriver(inputs, row["site"]) is None
    ]:
        result.warnings.append(
            f"The catch at {places.site_names(unlisted)} is left out, because that is not listed "
            f"as upriver of the tagging. {places.HOW_TO_LIST}"
        )
    if blank := [row["date"] for row in own if row["catch"] is None]:
        result.warnings.append(
            f"A catch is blank in {weeks_in_words(blank)}, so this estimate is too low. Enter it."
        )
    return inputs.choose("catch", sum(row["catch"] or 0 for row in own)), fish


def _from_project(inputs: EstimateInput, result: EstimateResult) -> None:
    if not (fish := _assigned(result, inputs.rows(CATCH_FORMS, _STOCK))):
        raise CannotEstimate(
            f"No tagged fish has a confident stock assignment for {inputs.subject}. Apply the "
            "lab's results, or use a table of draws."
        )
    plan = inputs.protocol.abundance
    if not (weir := _weir_count(inputs, result)):
        raise CannotEstimate(
            "The counted stocks have no weir count. Enter it on the Weir counts form, or as an "
            "option (--weir)."
        )
    if plan.design == "weir":
        result.leave_out(
            inputs.rows(["harvest", "asl"], ()),
            "Catches and ASL fish, which a weir design does not use",
        )
        stocks = Counter(row["stock"] for row in fish)
        _from_shares(
            inputs,
            result,
            {name: np.array([n / len(fish)]) for name, n in stocks.items()},
            weir,
            len(fish),
        )
        return
    counted, catch = _counted(inputs, [row["stock"] for row in fish]), Counter[int]()
    for row in inputs.rows(CATCH_FORMS, ("count",)):
        catch[stat_week(row["date"])] += fish_count(row)
        result.use([row], "Weekly catch")
    assigned, weeks = Counter(stat_week(row["date"]) for row in fish), sorted(catch)
    labels, rows = (
        darroch.pooling_labels(
            np.array([assigned[week] for week in weeks], float), _FEWEST_IN_STRATUM
        ),
        [],
    )
    for label in dict.fromkeys(labels):
        own = [week for week, its in zip(weeks, labels, strict=True) if its == label]
        marks = [
            normalize_name(row["stock"]) in counted for row in fish if stat_week(row["date"]) in own
        ]
        name = "–".join(map(str, dict.fromkeys((own[0], own[-1]))))
        rows.append(
            {
                "weeks": name,
                "catch": sum(catch[w] for w in own),
                "fish": len(marks),
                "share": sum(marks) / len(marks),
            }
        )
    harvest, sampled = _river_catch(inputs, result)
    caught = [normalize_name(row["stock"]) in counted for row in sampled]
    _from_weeks(
        inputs,
        result,
        rows,
        weir,
        harvest,
        basics.proportion(sum(caught), len(caught)) if len(caught) > 1 else None,
    )


def genetic(inputs: EstimateInput) -> EstimateResult:
    inputs = inputs if inputs.table else inputs.with_defaults_from(*CATCH_FORMS)
    result = inputs.new_result("Genetic mark-recapture")
    result.label = "Fish in the run"
    if not inputs.table:
        result.title += f" of {inputs.subject}"
        _from_project(inputs, result)
        return result
    table, weir = (
        number_tables.read(inputs.table, inputs.parse_options),
        inputs.require("weir", "the counted stocks' weir count"),
    )
    if table.find("catch", "wheel_catch") is None:
        _from_shares(
            inputs,
            result,
            _read_draws(inputs, result, table),
            weir,
            inputs.require("mixture", "the number of fish genotyped"),
        )
        return result
    rows = table.rows(
        {"catch": "wheel_catch", "share": "lake_share proportion", "fish": "n"},
        {"weeks": "week stat_week"},
        "share",
    )
    for row in (row for row in rows if row["share"] is None or row["share"] > 1):
        raise CannotEstimate(
            f"{table.source}, line {row['line']} needs a proportion from 0 to 1. If the week has "
            "none, pool it with the next week."
        )
    _from_weeks(
        inputs,
        result,
        [row | {"weeks": row["weeks"] or f"line {row['line']}"} for row in rows],
        weir,
        inputs.get("catch", 0),
        None,
    )
    return result
