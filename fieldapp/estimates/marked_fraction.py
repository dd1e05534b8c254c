"""The marked fraction (theta) of each brood, with tag ages and strays."""

from collections import Counter
from dataclasses import asdict

from fieldapp.errors import CannotEstimate
from fieldapp.estimates import broods
from fieldapp.estimates.broods import Brood, Broods
from fieldapp.estimates.formulas import basics, wire_tags
from fieldapp.estimates.formulas.basics import Estimate
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.estimates.result import ESTIMATE_LABELS, EstimateResult, estimate_cells
from fieldapp.forms.catalog import FISH_FORMS
from fieldapp.forms.values.salmon import TAG_CODE
from fieldapp.progress import check_cancelled
from fieldapp.summaries.chart import Chart, Series

_DRAWS = 100_000
_COUNTS = {"examined": "Examined", "clipped": "Clipped", "heads": "Heads", "tags": "Valid tags"}


def theta_of(
    inputs: EstimateInput, brood: Brood, pooled: bool = True
) -> tuple[Estimate, float] | None:
    """With G(1/theta)."""
    years = list(brood.years.values())
    years = [wire_tags.sum_returns(years)] if pooled and years else years
    if (value := wire_tags.theta(years)) is None:
        return None
    check_cancelled(inputs.progress)
    draws = wire_tags.theta_draws(years, inputs.rng(), inputs.get("draws", _DRAWS))
    return basics.from_draws(value, draws), wire_tags.g_of_inverse(value, draws)


def _ages_and_strays(result: EstimateResult, found: Broods) -> None:
    pairs = Counter(
        (int(fish["date"][:4]) - found.codes[fish["tag_code"]][0], fish["total_age"])
        for fish in found.decoded
        if fish["tag_code"] in found.codes and fish["total_age"]
    )
    rows = [
        {"tag_age": a, "scale_age": b, "fish": n, "agrees": "yes" if a == b else "no"}
        for (a, b), n in sorted(pairs.items())
    ]
    labels = {
        "tag_age": "Age from the tag",
        "scale_age": "Age from the scale",
        "fish": "Fish",
        "agrees": "Agrees",
    }
    result.add("ages", "Tag age compared with scale age", rows, labels)
    if pairs:
        agreed = sum(count for (a, b), count in pairs.items() if a == b)
        result.advice.append(f"The scale agrees with the tag in {agreed} of {pairs.total()} fish.")
    strays = [
        fish | {"tag_code": TAG_CODE.show(fish["tag_code"])}
        for fish in found.decoded
        if fish["tag_code"] not in found.codes
    ]
    result.add(
        "strays",
        "Strays: tag codes from other rivers",
        strays,
        {"date": "Date", "site": "Site", "head_no": "Head", "tag_code": "Tag code"},
    )
    if found.decoded:
        result.advice.append(
            f"Strays are {len(strays)} of {len(found.decoded)} decoded tags. They do not "
            "count as valid."
        )


def marked_fraction(inputs: EstimateInput) -> EstimateResult:
    how = (
        "Pooled over return years, as in the plan's totals, and also by its equation 16, which "
        "weights each year by its own clips. Variances are bootstrapped."
    )
    result = EstimateResult("Marked fraction", how)
    if inputs.table:
        broods.read_returns(inputs, inputs.table, result, found := Broods())
    else:
        found = broods.from_project(inputs.with_defaults_from(*FISH_FORMS), result)
    chosen, rows, thetas = {y: b for y, b in found.chosen(inputs).items() if b.years}, [], {}
    for year, brood in chosen.items():
        row = {"brood_year": year} | asdict(wire_tags.sum_returns(list(brood.years.values())))
        if (pooled := theta_of(inputs, brood)) and (
            by_year := theta_of(inputs, brood, pooled=False)
        ):
            thetas[year] = pooled[0]
            row |= estimate_cells(pooled[0]) | {
                "g_theta": pooled[1],
                "eq16": by_year[0].value,
                "eq16_se": by_year[0].se,
            }
        rows.append(row)
    if not thetas:
        raise CannotEstimate(
            "No clipped, aged adult has a head result, so theta is undefined. Apply the ages and "
            "head results from the labs."
        )
    best = max(
        thetas,
        key=lambda year: (
            bool(inputs.table) and year,
            sum(y.heads for y in chosen[year].years.values()),
        ),
    )
    result.label, result.estimate = f"Theta for brood year {best}", thetas[best]
    counts = wire_tags.sum_returns(list(chosen[best].years.values()))
    result.counts = {words: getattr(counts, name) for name, words in _COUNTS.items()}
    if counts.tags < 7:
        result.warnings.append(
            f"Brood year {best} has only {counts.tags} valid tags, so its theta is uncertain."
        )
    if undefined := [str(year) for year in chosen if year not in thetas]:
        result.warnings.append(
            f"No heads from brood year {', '.join(undefined)} were read, so theta is undefined "
            "for them."
        )
    labels = {"brood_year": "Brood"} | _COUNTS | ESTIMATE_LABELS | {"estimate": "Theta, pooled"}
    result.add(
        "broods",
        "By brood",
        rows,
        labels | {"g_theta": "G(1/theta)", "eq16": "Equation 16", "eq16_se": "Standard error"},
    )
    yearly = (
        {"brood_year": brood, "year": year if year > 0 else None, "theta": wire_tags.theta([own])}
        | asdict(own)
        for brood in chosen
        for year, own in chosen[brood].years.items()
    )
    result.add(
        "years",
        "By year of return",
        yearly,
        {"brood_year": "Brood", "year": "Year"} | _COUNTS | {"theta": "Theta"},
    )
    _ages_and_strays(result, found)
    bars = Series(
        "Theta",
        [(y, t.value) for y, t in thetas.items()],
        "bars",
        spread=[t.se or 0 for t in thetas.values()],
    )
    result.charts.append(Chart("Theta by brood year, with standard error", [bars], {}))
    return result
