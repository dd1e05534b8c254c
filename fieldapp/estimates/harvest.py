"""A brood's harvest, from its CWTs in fishery samples."""

import math
from collections import Counter
from collections.abc import Sequence

from fieldapp.errors import BadOption, CannotEstimate
from fieldapp.estimates import broods, marked_fraction
from fieldapp.estimates.broods import Broods
from fieldapp.estimates.formulas import basics, wire_tags
from fieldapp.estimates.formulas.basics import Estimate
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.estimates.result import ESTIMATE_LABELS, EstimateResult, estimate_cells
from fieldapp.formats import number_tables
from fieldapp.forms.catalog import FISH_FORMS
from fieldapp.forms.form import Row
from fieldapp.forms.match import PRESENT
from fieldapp.forms.values.dates import days_between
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


def _from_project(
    inputs: EstimateInput, result: EstimateResult, found: Broods, brood: int
) -> list[Row]:
    """A recovery goes with the nearest sample of its site and season. A day's are pooled."""
    where, strata = {"species": inputs.get("species")}, dict[tuple[str, str | None], Row]()
    for row in inputs.project.records.find("harvest", where):
        own = strata.setdefault(
            (row["date"], row["site"]), dict.fromkeys(_COUNTS) | {"m": 0, "line": row["date"]}
        )
        row["inspected"] = row["catch"] if row["inspected"] is None else row["inspected"]
        own |= {name: (own[name] or 0) + row[name] for name in _COUNTS if row[name] is not None}
        own |= {
            "fishery": row["fishery"],
            "year": row["date"][:4],
            "period": row["period"],
            "area": row["site"],
        }
    for row in inputs.project.records.find(
        "recovery", where | {"tag_code": PRESENT, "source": ("fishery", None)}
    ):
        near = [key for key in strata if key[1] == row["site"] and key[0][:4] == row["date"][:4]]
        if found.codes.get(row["tag_code"], (None,))[0] != brood:
            result.left_out["Tags of other broods or rivers"] += 1
        elif row["sample_type"] == "select":
            result.left_out["Tags that are not from a random sample"] += 1
        elif not near:
            result.left_out["Tags with no fishery sample at their site that season"] += 1
        else:
            strata[min(near, key=lambda key: abs(days_between(key[0], row["date"])))]["m"] += 1
    return list(strata.values())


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
                f"{place} has tags, but no catch inspected or no heads decoded. Check its counts."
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
            | estimate_cells(parts[-1])
        )
    totals = {_SHARED: wire_tags.with_shared_theta(parts, g_theta), _APART: basics.total(parts)}
    result.compare("Total harvest", totals)
    labels = {name: name.capitalize() for name in _NAMES} | {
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
    if (whole := totals[_SHARED]).value and whole.se is not None:
        result.advice.append(
            "The relative precision at 95% is "
            f"{show_rounded(100 * basics.Z95 * whole.se / whole.value)}%."
        )
    return whole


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
        theta, g_theta = own[0].value, inputs.get("g_theta", own[1])
    if not (strata := _from_project(inputs, result, found, brood)):
        raise CannotEstimate(
            "There are no fishery samples of this species. Enter them under Harvest."
        )
    result.counts["Theta"] = theta
    return _expand(result, strata, theta, g_theta)


def harvest(inputs: EstimateInput) -> EstimateResult:
    result = EstimateResult(
        "Harvest from coded wire tags",
        "The tags in each stratum, divided by the fractions inspected, decoded and marked: m / "
        "(phi lambda theta).",
    )
    if inputs.table:
        strata = number_tables.read(inputs.table, inputs.parse_options).rows(_COLUMNS, _NAMES, "m")
        if not inputs.get("theta") and any(row["m"] and row["r"] is None for row in strata):
            raise BadOption(
                "theta", "This estimate needs the brood's marked fraction. Enter it (--theta)."
            )
        if inputs.get("theta"):
            result.counts["Theta"] = inputs.get("theta")
        else:
            result.advice.append("No theta was entered, so the harvests in the table (r) are used.")
        g_theta = inputs.get(
            "g_theta", next((row["g_theta"] for row in strata if row["g_theta"]), 0)
        )
        strata = [row | {"line": f"line {row['line']}"} for row in strata]
        result.label, result.estimate = (
            "Fish harvested",
            _expand(result, strata, inputs.get("theta"), g_theta),
        )
        return result
    inputs = inputs.with_defaults_from("harvest", *FISH_FORMS)
    found = broods.from_project(inputs, EstimateResult("", ""))
    where = {"species": inputs.get("species"), "tag_code": PRESENT}
    back = Counter(
        found.codes[r["tag_code"]][0]
        for r in inputs.project.records.find("recovery", where)
        if r["tag_code"] in found.codes
    )
    if not back and not inputs.get("brood"):
        raise CannotEstimate(
            "No recovery has one of this river's tag codes. Enter the releases and the tags from "
            "the fisheries."
        )
    brood = inputs.get("brood") or back.most_common(1)[0][0]
    result.label, result.estimate = (
        f"Fish harvested from brood year {brood}",
        brood_harvest(inputs, result, found, brood),
    )
    if others := sorted(back.keys() - {brood}):
        result.advice.append(f"There are also tags from brood year {', '.join(map(str, others))}.")
    return result
