"""The marked fraction (theta) of each brood, with tag ages and strays."""

from collections import Counter
from collections.abc import Collection
from statistics import fmean

import numpy as np

from fieldapp.errors import CannotEstimate
from fieldapp.estimates import broods, count_tables
from fieldapp.estimates.broods import Brood, Broods
from fieldapp.estimates.count_tables import Tests, whole
from fieldapp.estimates.formulas import darroch, significance_tests, wire_tags
from fieldapp.estimates.formulas.basics import Estimate
from fieldapp.estimates.formulas.wire_tags import Returns
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.estimates.result import ESTIMATE_LABELS, EstimateResult, estimate_cells
from fieldapp.forms.catalog import FISH_FORMS
from fieldapp.forms.form import Row
from fieldapp.forms.values.dates import stat_week
from fieldapp.forms.values.salmon import TAG_CODE
from fieldapp.progress import check_cancelled
from fieldapp.summaries.chart import Chart, Series

_DRAWS, _LEAST_EXPECTED = 100_000, 5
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
    draws = wire_tags.theta_draws(years, inputs.rng(), inputs.choose("draws", _DRAWS))
    return Estimate(value, float(draws.var(ddof=1)), maximum=1).skewed(), wire_tags.g_of_inverse(
        value, draws
    )


def _counts(returns: Returns) -> Row:
    return {name: whole(getattr(returns, name)) for name in _COUNTS}


def _clips_over_time(result: EstimateResult, found: Broods) -> Tests:
    """If tagging was even, or the fish mixed, early and late adults have the same clip rate."""
    years: dict[str, dict[int, list[int]]] = {}
    for fish in found.inspected:
        own = years.setdefault(fish["date"][:4], {}).setdefault(stat_week(fish["date"]), [0, 0])
        own[fish["adipose_clip"] != "Y"] += fish["count"]
    groups: dict[str, list[float]] = {}
    tests: Tests = {}
    for year, weeks in years.items():
        numbers, counts = sorted(weeks), np.array([weeks[week] for week in sorted(weeks)], float)
        expected = counts.sum(1) * counts[:, 0].sum() / counts.sum()
        labels, pooled_counts = np.array(darroch.pooling_labels(expected, _LEAST_EXPECTED)), []
        for label in np.unique(labels):
            pooled = np.array(numbers)[labels == label]
            span = "-".join(map(str, dict.fromkeys((pooled[0], pooled[-1]))))
            pooled_counts.append(counts[labels == label].sum(0).tolist())
            groups[f"{year}, week {span}"] = pooled_counts[-1]
        tests[f"The clip rate is steady through {year}"] = significance_tests.chi_square(
            pooled_counts
        )
    labels_of = {"period": "Period", "clipped": "Clipped", "unclipped": "Unclipped"}
    count_tables.add_counts(result, "clips", "Clip rate over time", labels_of, groups, "Clip rate")
    return tests


def _by_code(result: EstimateResult, found: Broods, years: Collection[int]) -> Tests:
    """In the order of tagging. If early smolt come back early, they have not mixed."""
    rows: dict[str, Row] = {}
    for each in sorted(found.batches, key=lambda each: (each.brood, each.day or "")):
        if each.brood in years:
            row = rows.setdefault(
                each.code,
                {"tag_code": TAG_CODE.show(each.code), "valid": 0, "first_date": each.day},
            )
            row |= {
                "brood_year": each.brood,
                "stage": each.stage,
                "valid": row["valid"] + round(each.valid or 0),
            }
    groups: dict[str, list[list[float]]] = {}
    for code, row in rows.items():
        river = [fish["date"] for fish in found.decoded if fish["tag_code"] == code]
        row |= {"river": len(river), "others": sum(r["tag_code"] == code for r in found.recoveries)}
        back = row["river"] + row["others"]
        row["per_thousand"] = 1000 * back / row["valid"] if row["valid"] else None
        row["mean_week"] = fmean(map(stat_week, river)) if river else None
        name = f"Each code is recovered at one rate: {row['stage']} of {row['brood_year']}"
        groups.setdefault(name, []).append([back, row["valid"] - back])
    labels = {
        "tag_code": "Tag code",
        "brood_year": "Brood",
        "stage": "Stage",
        "first_date": "First tagged",
    }
    labels |= {"valid": "Valid tags", "river": "In the river", "others": "Other recoveries"}
    labels |= {"per_thousand": "Per 1,000", "mean_week": "Mean week of return"}
    result.add("codes", "Recovery by tag code", rows.values(), labels)
    return {
        name: significance_tests.chi_square(own) for name, own in groups.items() if len(own) > 1
    }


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
        "weights each year by its own clips. Variances are bootstrapped, and intervals are "
        "log-normal."
    )
    inputs = inputs if inputs.table else inputs.with_defaults_from(*FISH_FORMS)
    result = inputs.new_result("Marked fraction", how, all_seasons=True)
    if inputs.table:
        broods.read_returns(inputs, inputs.table, result, found := Broods())
    else:
        found = broods.from_project(inputs, result)
    chosen, rows, thetas = {y: b for y, b in found.chosen(inputs).items() if b.years}, [], {}
    for year, brood in chosen.items():
        row = {"brood_year": year} | _counts(wire_tags.sum_returns(list(brood.years.values())))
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
    result.counts = {words: whole(getattr(counts, name)) for name, words in _COUNTS.items()}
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
        | _counts(own)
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
    if not inputs.table:
        years = found.chosen(inputs).keys()
        found.account(result, years)
        result.use(found.decoded, "Tag read")
        tests = _clips_over_time(result, found) | _by_code(result, found, years)
        count_tables.add_tests(result, "Tests of mixing", tests, inputs.alpha)
        if uneven := [
            n for n, test in tests.items() if "steady" in n and test and test.p <= inputs.alpha
        ]:
            result.warnings.append(
                f"The clip rate changes through the season in {', '.join(n[-4:] for n in uneven)}. "
                "Theta holds only if the adults were sampled in proportion to the run."
            )
    bars = Series(
        "Theta",
        [(y, t.value) for y, t in thetas.items()],
        "bars",
        spread=[t.se or 0 for t in thetas.values()],
    )
    result.charts.append(Chart("Theta by brood year, with standard error", [bars], {}))
    return result
