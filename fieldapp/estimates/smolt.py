"""Parr and smolt abundance, survival and exploitation of a brood."""

from contextlib import suppress
from pathlib import Path

from fieldapp.errors import CannotEstimate
from fieldapp.estimates import broods, composition, from_counts, harvest
from fieldapp.estimates.broods import Brood, Broods
from fieldapp.estimates.formulas import basics, significance_tests, wire_tags
from fieldapp.estimates.formulas.basics import Estimate
from fieldapp.estimates.formulas.wire_tags import Release
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.estimates.result import ESTIMATE_LABELS, EstimateResult, estimate_cells
from fieldapp.forms.catalog import FISH_FORMS
from fieldapp.forms.match import PRESENT
from fieldapp.forms.values.salmon import total_age
from fieldapp.progress import check_cancelled
from fieldapp.summaries.chart import Chart, Series

_DRAWS, _YEARS_OF_RETURN = 100_000, 3
_SMOLT, _PARR, _SURVIVAL = "Smolt", "Parr", "Overwinter survival"


def _estimates(inputs: EstimateInput, brood: Brood) -> dict[str, Estimate]:
    if not brood.years or not brood.released.total():
        raise CannotEstimate(
            "It has no aged adults yet." if brood.released else "It has no releases."
        )
    adults = wire_tags.sum_returns(list(brood.years.values()))
    fall, spring = (
        Release(brood.released[s], brood.valid[s], brood.recovered[s]) for s in ("parr", "smolt")
    )
    if not fall.clipped:
        examined = Estimate(adults.examined, inputs.get("examined_se", 0) ** 2)
        draws = inputs.get("draws", _DRAWS)
        return {
            _SMOLT: wire_tags.smolt_from_spring(
                spring.clipped, examined, adults.clipped, inputs.rng(), draws
            )
        }
    smolts = wire_tags.smolt_from_both(fall, spring, adults.examined, adults.clipped)
    survival = wire_tags.overwinter_survival(fall, spring)
    return {
        _SMOLT: smolts.skewed(),
        _SURVIVAL: survival.skewed(),
        _PARR: basics.ratio(smolts, survival).skewed(),
    }


def _escaped(inputs: EstimateInput, year: int, brood: Brood) -> Estimate | None:
    """Each return year's escapement, times this brood's share of it."""
    parts = []
    for season in brood.years:
        own, notes = inputs.with_options(year=season, site=None), EstimateResult("", "")
        past = inputs.project.records.find(
            "past_escapement",
            {"species": inputs.get("species"), "year": season, "estimate": PRESENT},
        )
        fish = composition.sampled_adults(own, notes)
        if past:
            name = "large" if any(each["size"] for each in fish) else "abundance"
            own = own.with_options(**{name: past[0]["estimate"], "se": past[0]["se"]})
        if not (split := composition.escapement(own.with_options(draws=None), notes, fish)):
            return None
        parts += [
            n
            for (sex, age), (_, n) in split.items()
            if sex == composition.ALL and total_age(age) == season - year
        ]
    return basics.total(parts)


def _fate(
    inputs: EstimateInput, result: EstimateResult, found: Broods, year: int, smolts: Estimate
) -> dict[str, Estimate]:
    caught, escaped = (
        inputs.given("harvest", "harvest_se"),
        inputs.given("escapement", "escapement_se"),
    )
    if inputs.project_or_none:
        with suppress(CannotEstimate):
            caught = caught or harvest.brood_harvest(inputs, EstimateResult("", ""), found, year)
            escaped = escaped or _escaped(inputs, year, found.of(year))
    if not (caught and escaped and caught.value + escaped.value):
        result.advice.append(
            "For exploitation and marine survival, enter the brood's harvest and escapement."
        )
        return {}
    run = basics.total([caught, escaped])
    return {
        "Harvest": caught,
        "Escapement": escaped,
        "Exploitation rate": wire_tags.exploitation(caught, escaped),
        "Marine survival": basics.ratio(run, smolts).skewed(),
    }


def _warnings(
    inputs: EstimateInput, result: EstimateResult, year: int, brood: Brood, own: dict[str, Estimate]
) -> None:
    adults = wire_tags.sum_returns(list(brood.years.values()))
    result.counts = {"Adults examined": adults.examined, "Adults clipped": adults.clipped}
    for stage in ("parr", "smolt"):
        if brood.released[stage]:
            result.counts |= {
                f"Clipped {stage} released": brood.released[stage],
                f"Of those {stage}, with valid tags": brood.valid[stage],
            }
            result.counts[f"Tags of {stage} recovered"] = brood.recovered[stage]
    result.warnings += from_counts.few_recaptures(adults.clipped)
    if _SURVIVAL in own and own[_SURVIVAL].value > 1:
        result.warnings.append(
            "Overwinter survival is over 1, which means there are too few recoveries."
        )
    if len(brood.years) < _YEARS_OF_RETURN and min(brood.years) > 0:
        result.warnings.append(
            f"Brood year {year} has returns from only {', '.join(map(str, brood.years))}. Its "
            "harvest, escapement and marine survival cover only those years."
        )
    test = significance_tests.chi_square(
        [[y.clipped, y.examined - y.clipped] for y in brood.years.values()]
    )
    rows = from_counts.test_rows({"The clipped share is the same at every age": test}, inputs.alpha)
    result.add("tests", "Test before pooling the years", rows, from_counts.TEST_LABELS)
    if test and test.p <= inputs.alpha:
        result.warnings.append(
            "The clipped fraction differs by age. Pool the years only if each was sampled "
            "representatively. Otherwise use Darroch."
        )


def smolt(inputs: EstimateInput) -> EstimateResult:
    how = (
        "Chapman's estimate, with clipped juveniles as the marks and aged adults as the second "
        "event. Parr are adjusted for overwinter survival, estimated by comparing their tag "
        "recovery rate with that of smolt."
    )
    result = EstimateResult("Smolt and parr abundance", how)
    if inputs.table:
        broods.read_releases(inputs, inputs.table, result, found := Broods())
        broods.read_returns(
            inputs,
            Path(inputs.require("returns", "a table of returns as well as the table of releases")),
            result,
            found,
        )
    else:
        inputs = inputs.with_defaults_from(*FISH_FORMS, "cwt_log")
        found = broods.from_project(inputs, result)
    chosen, estimates, rows = found.chosen(inputs), {}, []
    for year, brood in chosen.items():
        check_cancelled(inputs.progress)
        try:
            own = estimates[year] = _estimates(inputs, brood)
        except CannotEstimate as cause:
            rows.append({"brood_year": year, "why": str(cause)})
            continue
        row = {"brood_year": year} | estimate_cells(own[_SMOLT])
        for name, key in ((_PARR, "parr"), (_SURVIVAL, "survival")):
            row |= {key: own[name].value, f"{key}_se": own[name].se} if name in own else {}
        rows.append(row)
    if not estimates:
        raise CannotEstimate(
            " ".join(f"Brood year {row['brood_year']}: {row['why']}" for row in rows[-4:])
        )
    best = max(
        estimates, key=lambda year: (sum(y.clipped for y in chosen[year].years.values()), year)
    )
    own = estimates[best]
    result.label, result.estimate = f"Smolt from brood year {best}", own[_SMOLT]
    both = own | _fate(inputs, result, found, best, own[_SMOLT])
    result.add(
        "brood",
        f"Brood year {best}",
        ({"of": name} | estimate_cells(each) for name, each in both.items()),
        {"of": "Quantity"} | ESTIMATE_LABELS,
    )
    labels = (
        {"brood_year": "Brood"}
        | ESTIMATE_LABELS
        | {"estimate": "Smolt", "parr": "Parr", "parr_se": "Standard error"}
    )
    result.add(
        "broods",
        "Every brood",
        rows,
        labels
        | {
            "survival": "Survival",
            "survival_se": "Standard error",
            "why": "Why there is no estimate",
        },
    )
    _warnings(inputs, result, best, chosen[best], own)
    smolts = {year: each[_SMOLT] for year, each in estimates.items()}
    bars = Series(
        _SMOLT,
        [(y, e.value) for y, e in smolts.items()],
        "bars",
        spread=[e.se or 0 for e in smolts.values()],
    )
    result.charts.append(Chart("Smolt by brood year, with standard error", [bars], {}))
    return result
