"""Stock proportions at each site, such as each section of a sport fishery."""

from collections import Counter

from fieldapp.errors import CannotEstimate, counted
from fieldapp.estimates import adult_samples, count_tables, precision
from fieldapp.estimates.formulas import basics, significance_tests
from fieldapp.estimates.formulas.basics import Estimate
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.estimates.result import ESTIMATE_LABELS, EstimateResult, estimate_cells
from fieldapp.estimates.run_timing import SURE_OF_STOCK
from fieldapp.forms.catalog import FISH_FORMS
from fieldapp.forms.form import Row
from fieldapp.forms.values.base import normalize_name
from fieldapp.settings.base import comma_list
from fieldapp.summaries.chart import Chart, Series

_HOW = (
    "The proportion of each site's genotyped fish that the lab assigned to each stock, with "
    "Wilson's interval. Every assignment counts, since dropping the unsure ones would favor the "
    "stocks that are easy to tell."
)
_LABELS = {"fish": "Fish", "sampled": "Genotyped"} | ESTIMATE_LABELS | {"estimate": "Proportion"}


def _by_site(inputs: EstimateInput, result: EstimateResult) -> dict[str, Counter[str]]:
    fish = adult_samples.random_adults(inputs, result)
    result.leave_out((each for each in fish if not each["stock"]), "Fish with no stock")
    if not (fish := [each for each in fish if each["stock"]]):
        raise CannotEstimate(
            f"No fish has a stock for {inputs.subject}. Apply the lab's results under Import, Lab "
            "results."
        )
    fish, least = inputs.at_site(fish, result), inputs.protocol.abundance.least_length_mm
    result.use(fish, "Stock")
    if unsure := sum((each["stock_probability"] or 1) < SURE_OF_STOCK for each in fish):
        result.warnings.append(
            f"{counted(unsure, 'fish')} of {len(fish):,} had a probability under {SURE_OF_STOCK}. "
            "These intervals leave out assignment error, which the lab's mixture analysis includes."
        )
    found, spelled = dict[str, Counter[str]](), dict[str, str]()
    for each in fish:
        # Small fish at the wheels are sampled at a rate of their own.
        is_small = each["form"] != "asl" and (each["length_mm"] or least) < least
        site = (each["site"] or "No site") + (f", under {least} mm" if is_small else "")
        found.setdefault(site, Counter())[
            spelled.setdefault(normalize_name(each["stock"]), each["stock"])
        ] += 1
    return dict(sorted(found.items()))


def _row(site: str, fish: int, sampled: int) -> tuple[Row, Estimate]:
    share = basics.with_score_interval(fish, sampled)
    return {"site": site, "fish": fish, "sampled": sampled} | estimate_cells(share), share


def stocks(inputs: EstimateInput) -> EstimateResult:
    inputs = inputs.with_defaults_from(*FISH_FORMS)
    result = inputs.new_result(f"Stocks of {inputs.subject}", _HOW)
    sites = _by_site(inputs, result)
    names = sorted({stock for own in sites.values() for stock in own})
    cells = {
        (site, stock): _row(site, own[stock], own.total())
        for site, own in sites.items()
        for stock in names
    }
    home = comma_list(
        inputs.choose("stocks", ", ".join(inputs.protocol.abundance.counted_stocks) or None)
    )
    others = {
        site: _row(
            site,
            sum(
                n
                for stock, n in own.items()
                if normalize_name(stock) not in map(normalize_name, home)
            ),
            own.total(),
        )
        for site, own in (sites.items() if home else ())
    }
    if home and not set(map(normalize_name, home)) & set(map(normalize_name, names)):
        result.warnings.append(
            f"No fish is assigned to {', '.join(home)}. If the lab writes that another way "
            f"({', '.join(names)}), enter it as the counted stocks."
        )
    title = f"Not {home[0]}" if len(home) == 1 else "Not a counted stock"
    result.add("others", title, (row for row, _ in others.values()), {"site": "Site"} | _LABELS)
    rows = (row | {"stock": stock} for (_, stock), (row, _) in cells.items())
    result.add("stocks", "Stocks by site", rows, {"site": "Site", "stock": "Stock"} | _LABELS)
    test = significance_tests.chi_square(
        [[own[stock] for stock in names] for own in sites.values()]
    )
    if len(sites) > 1:
        count_tables.add_tests(result, "Tests", {"Every site has the same mix": test}, inputs.alpha)
    result.counts = {"Fish genotyped": sum(own.total() for own in sites.values())}
    shares = (share for _, share in (others or cells).values())
    result.precision += precision.reached(inputs.protocol, "stocks", shares, is_relative=False)
    bars = [
        Series(site, [(stock, cells[site, stock][1].value) for stock in names], "bars")
        for site in sites
    ]
    result.charts.append(Chart("Stocks by site", bars, {"left": "Proportion"}))
    return result
