"""A brood's harvest, from its CWTs in fishery samples."""

import math
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from fieldapp.errors import BadOption, CannotEstimate, counted
from fieldapp.estimates import broods, catch_strata, double_counts, marked_fraction, precision
from fieldapp.estimates.broods import Broods
from fieldapp.estimates.catch_strata import CatchStratum
from fieldapp.estimates.formulas import basics, wire_tags
from fieldapp.estimates.formulas.basics import Estimate
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.estimates.result import ESTIMATE_LABELS, EstimateResult, estimate_cells
from fieldapp.formats import number_tables
from fieldapp.forms.catalog import FISH_FORMS
from fieldapp.forms.form import Row
from fieldapp.forms.values.dates import long_date
from fieldapp.forms.values.numbers import show_rounded
from fieldapp.summaries.chart import Chart, Series

_COUNTS = (
    "catch",
    "catch_variance",
    "inspected",
    "clips_seen",
    "heads_received",
    "tags_detected",
    "tags_decoded",
)
_COLUMNS = dict.fromkeys(_COUNTS, "") | {
    "catch_variance": "var_catch", "m": "tags", "r": "", "phi": "", "phi_pct": "", "lambda": "",
    "g_theta": "g_inv_theta",
}  # fmt: skip
_NAMES = {"fishery": "", "year": "", "period": "", "area": "site"}
_SHARED, _APART = (
    "With one theta shared by all strata",
    "With independent strata, as the plans print it",
)


def _sampling(row: Row) -> tuple[float, float]:
    """Phi and lambda. A decoding step with no count is assumed to have lost nothing."""
    sampled = row.get("phi") or (row.get("phi_pct") or 0) / 100
    if not sampled:
        sampled = 1.0 if row["inspected"] is None else row["inspected"] / (row["catch"] or math.inf)
    steps = (("heads_received", "clips_seen"), ("tags_decoded", "tags_detected"))
    decoded = math.prod(
        row[some] / row[of] for some, of in steps if row[of] and row[some] is not None
    )
    return sampled, row.get("lambda") or decoded


def _as_row(stratum: CatchStratum) -> Row:
    sample, row = stratum.sample, dict.fromkeys(_COUNTS)
    for each in stratum.rows:
        each = each | {
            "inspected": each["catch"] if each["inspected"] is None else each["inspected"]
        }
        row |= {name: (row[name] or 0) + each[name] for name in _COUNTS if each[name] is not None}
    place = ", ".join(filter(None, (sample["date"], sample["site"], sample["fishery"])))
    row |= {
        "m": len(stratum.tags),
        "line": place,
        "first_date": stratum.first,
        "last_date": stratum.last,
    }
    return row | {
        "fishery": sample["fishery"],
        "year": sample["date"][:4],
        "period": sample["period"],
        "area": sample["site"],
    }


def _name_tags(tags: Sequence[Row]) -> str:
    places = list(
        dict.fromkeys(f"{tag['site'] or 'no site'} on {long_date(tag['date'])}" for tag in tags)
    )
    return (
        f"{counted(len(tags), 'tag')} ({'; '.join(places[:3])}{'; and more' if places[3:] else ''})"
    )


def _place_tags(
    result: EstimateResult, strata: Sequence[CatchStratum], tags: Sequence[Row]
) -> None:
    unplaced, unclear, assumed = list[Row](), list[Row](), list[Row]()
    for tag in tags:
        found = catch_strata.candidates(strata, tag)
        if len(found) == 1:
            found[0].tags.append(tag)
            result.use([tag], "Tag in a fishery's sample")
            assumed += [tag] if tag["date"] > found[0].sure_until and not tag["period"] else []
        else:
            (unclear if found else unplaced).append(tag)
    result.leave_out(unplaced, "Tags with no fishery sample at their site that season")
    result.leave_out(unclear, "Tags that could be from more than one fishery or period")
    causes = [
        words.format(_name_tags(own))
        for own, words in (
            (
                unplaced,
                "No catch sample covers {}. Enter the sample or its last day, or correct the "
                "tags' site, fishery or period.",
            ),
            (
                unclear,
                "More than one catch sample covers {}. Enter each recovery's fishery or period.",
            ),
        )
        if own
    ]
    if causes and not any(stratum.tags for stratum in strata):
        raise CannotEstimate(" ".join(causes))
    result.warnings += [
        f"{words} Until then they are left out, and this harvest is too low." for words in causes
    ]
    if assumed:
        result.warnings.append(
            f"A catch sample with no last day is assumed to run until the next one, which places "
            f"{_name_tags(assumed)}. To confirm that, enter its last day under Harvest."
        )


def _from_project(
    inputs: EstimateInput, result: EstimateResult, found: Broods, brood: int
) -> list[Row]:
    samples, tags = inputs.rows_of_all_seasons("harvest"), []
    if not samples:
        raise CannotEstimate(
            "There are no fishery samples of this species. Enter them under Harvest."
        )
    for row in (row for row in found.recoveries if found.brood_of(row["tag_code"]) == brood):
        if row["source"] not in ("fishery", None):
            result.leave_out([row], "Tags that are not from a fishery")
        elif row["sample_type"] == "select":
            result.leave_out([row], "Tags that are not from a random sample")
        else:
            tags.append(row)
    result.use(samples, "Catch sample")
    double_counts.warn_of_totals(result, samples, "catch")
    _place_tags(result, strata := catch_strata.strata_of(samples), tags)
    return list(map(_as_row, strata))


def _expand(
    result: EstimateResult, strata: Sequence[Row], theta: float | None, g_theta: float
) -> Estimate:
    rows, parts = [], []
    for row in strata:
        (sampled, decoded), tags, place = (
            _sampling(row),
            row["m"] or 0,
            f"The stratum at {row['line']}",
        )
        if tags and not sampled * decoded:
            raise CannotEstimate(
                f"{place} has tags, but a blank catch, no fish inspected or no heads decoded. "
                "Check its counts."
            )
        if sampled > 1:
            result.warnings.append(
                f"{place} has more fish inspected than caught ({show_rounded(100 * sampled)}%)."
            )
        fish = wire_tags.contribution(tags, sampled, decoded, theta) if theta else row["r"] or 0
        g_catch = (row["catch_variance"] or 0) / row["catch"] ** 2 if row["catch"] else 0
        parts.append(wire_tags.harvest(fish, tags, g_theta, g_catch))
        rows.append(
            row
            | {"phi": sampled, "lambda": decoded, "chance": 1 - math.exp(-tags)}
            | estimate_cells(parts[-1].skewed())
        )
    totals = {
        _SHARED: wire_tags.with_shared_theta(parts, g_theta).skewed(),
        _APART: basics.total(parts).skewed(),
    }
    result.compare("Total harvest", totals)
    labels = {name: name.capitalize() for name in _NAMES} | {
        "first_date": "From",
        "last_date": "To",
        "catch": "Catch",
        "phi": "Phi",
        "lambda": "Lambda",
        "m": "Tags",
    }
    result.add(
        "strata",
        "By stratum",
        rows,
        labels | ESTIMATE_LABELS | {"estimate": "Harvest", "chance": "P(a tag)"},
    )
    by_fishery = Counter[str]()
    for row in rows:
        by_fishery[row["fishery"] or "Not named"] += row["estimate"]
    result.charts.append(
        Chart(
            "Harvest by fishery",
            [Series("Fish", by_fishery.most_common(12), "bars")],
            {"left": "Fish"},
        )
    )
    result.counts |= {
        "Strata": len(rows),
        "Tags": sum(row["m"] or 0 for row in rows),
        "G(1/theta)": g_theta,
    }
    if not result.counts["Tags"]:
        result.warnings.append(
            "No tags from this brood were found. That means the harvest was small, not that it "
            "was zero."
        )
    if not g_theta:
        result.warnings.append(
            "Theta is treated as exact, so the SE is too small. Enter G(1/theta)."
        )
    return totals[_SHARED]


def brood_harvest(
    inputs: EstimateInput, result: EstimateResult, found: Broods, brood: int
) -> Estimate:
    theta, g_theta = inputs.get("theta"), inputs.get("g_theta", 0)
    if not theta:
        if not (own := marked_fraction.theta_of(inputs, found.of(brood))) or not own[0].value:
            raise CannotEstimate(
                f"No valid tags from brood year {brood} have been found in the river, so theta is "
                "unknown. Enter it."
            )
        theta, g_theta = inputs.choose("theta", own[0].value), inputs.choose("g_theta", own[1])
    result.counts["Theta"] = theta
    return _expand(result, _from_project(inputs, result, found, brood), theta, g_theta)


def _from_table(inputs: EstimateInput, result: EstimateResult, path: Path) -> Estimate:
    strata = number_tables.read(path, inputs.parse_options).rows(_COLUMNS, _NAMES, "m")
    if not inputs.get("theta") and any(row["m"] and row["r"] is None for row in strata):
        raise BadOption(
            "theta", "This estimate needs the brood's marked fraction. Enter it (--theta)."
        )
    if inputs.get("theta"):
        result.counts["Theta"] = inputs.get("theta")
    else:
        result.advice.append("No theta was entered, so the harvests in the table (r) are used.")
    g_theta = inputs.choose(
        "g_theta", next((row["g_theta"] for row in strata if row["g_theta"]), 0)
    )
    strata = [row | {"line": f"line {row['line']}"} for row in strata]
    return _expand(result, strata, inputs.get("theta"), g_theta)


def _of_brood(inputs: EstimateInput, result: EstimateResult) -> Estimate:
    found = broods.from_project(inputs, adults := inputs.new_result())
    back = Counter(filter(None, (found.brood_of(row["tag_code"]) for row in found.recoveries)))
    if not back and not inputs.get("brood"):
        raise CannotEstimate(
            "No recovery has one of this river's tag codes. Enter the releases and the tags from "
            "the fisheries."
        )
    brood = inputs.choose("brood", next((year for year, _ in back.most_common(1)), None))
    result.label = f"Fish harvested from brood year {brood}"
    total = brood_harvest(inputs, result, found, brood)
    result.use((batch.record for batch in found.batches), "Tag code")
    others = [row for row in found.recoveries if found.brood_of(row["tag_code"]) != brood]
    result.leave_out((row for row in others if row["tag_code"]), "Tags of other broods or rivers")
    result.leave_out((row for row in others if not row["tag_code"]), "Recoveries with no tag code")
    result.warnings += [words for b in found.batches if b.brood == brood for words in b.doubts]
    if not inputs.get("theta"):
        result.ledger.include(adults.ledger)
        result.warnings += adults.warnings
    if years := sorted(back.keys() - {brood}):
        result.advice.append(f"There are also tags from brood year {', '.join(map(str, years))}.")
    return total


def harvest(inputs: EstimateInput) -> EstimateResult:
    inputs = inputs if inputs.table else inputs.with_defaults_from("harvest", *FISH_FORMS)
    result = inputs.new_result(
        "Harvest from coded wire tags",
        "The tags in each stratum, divided by the fractions inspected, decoded and marked: m / "
        "(phi lambda theta). Intervals are log-normal.",
        all_seasons=True,
    )
    result.label = "Fish harvested"
    result.estimate = (
        _from_table(inputs, result, inputs.table) if inputs.table else _of_brood(inputs, result)
    )
    result.precision += precision.reached(inputs.protocol, "harvest", [result.estimate])
    return result
