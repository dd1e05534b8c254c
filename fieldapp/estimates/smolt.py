"""Parr and smolt abundance, survival and exploitation of a brood."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from fieldapp.errors import CannotEstimate, counted
from fieldapp.estimates import adult_samples, apportioning, broods, count_tables, harvest, precision
from fieldapp.estimates.adult_samples import ALL
from fieldapp.estimates.broods import Brood, Broods
from fieldapp.estimates.count_tables import whole
from fieldapp.estimates.formulas import basics, significance_tests, wire_tags
from fieldapp.estimates.formulas.basics import Estimate
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.estimates.result import ESTIMATE_LABELS, EstimateResult, estimate_cells
from fieldapp.forms.catalog import FISH_FORMS
from fieldapp.forms.values.numbers import show_rounded
from fieldapp.forms.values.salmon import total_age
from fieldapp.progress import check_cancelled
from fieldapp.summaries.chart import Chart, Series

_DRAWS, _YEARS_OF_RETURN, _FEW_TAGS = 100_000, 3, 7
_SMOLT, _PARR, _SURVIVAL = "Smolt", "Parr", "Overwinter survival"
_AS_PLANNED = "Smolt, by the plan's formula"


def _estimates(inputs: EstimateInput, brood: Brood) -> dict[str, Estimate]:
    if not brood.years or not any(brood.released.values()):
        raise CannotEstimate(
            "It has no aged adults yet." if brood.released else "It has no releases."
        )
    adults = wire_tags.sum_returns(list(brood.years.values()))
    if inputs.get("examined_se") is not None:
        adults = replace(adults, unclipped_variance=inputs.get("examined_se") ** 2)
    fall, spring = map(brood.of_stage, ("parr", "smolt"))
    if not fall.clipped:
        draws = inputs.choose("draws", _DRAWS)
        return {
            _SMOLT: wire_tags.smolt_from_spring(
                spring.clipped, adults, inputs.rng(), draws
            ).skewed()
        }
    survival = wire_tags.overwinter_survival(fall, spring)
    found = {
        _SMOLT: wire_tags.juveniles(spring, fall, adults),
        _SURVIVAL: survival.skewed(),
        _PARR: wire_tags.juveniles(fall, spring, adults),
    }
    if spring.recovered < wire_tags.ENOUGH_TAGS:
        found[_AS_PLANNED] = wire_tags.juveniles(spring, fall, adults, as_planned=True)
    return found


def _escaped(
    inputs: EstimateInput, result: EstimateResult, year: int, brood: Brood
) -> Estimate | None:
    """Each return year's escapement, times this brood's share of it."""
    parts, past = [], inputs.rows_of_all_seasons("past_escapement")
    for season in brood.years:
        own, notes = inputs.for_part(year=season), EstimateResult("", "")
        fish = adult_samples.sampled_adults(own, notes)
        if known := [row for row in past if row["year"] == season and row["estimate"] is not None]:
            name = "large" if any(each["size"] for each in fish) else "abundance"
            own = own.with_options(**{name: known[0]["estimate"], "se": known[0]["se"]})
            notes.use(known[:1], "Escapement")
        if len(known) > 1:
            result.warnings.append(
                f"{season} has more than one past escapement, and only the first is used. To use "
                "another figure, enter the brood's escapement."
            )
        if not fish or not (
            split := apportioning.split(own, notes, apportioning.basis(own, notes, fish))
        ):
            result.advice.append(
                f"There is no escapement of {season} to divide by age. Enter its surveys, or a "
                "past escapement."
            )
            return None
        notes.use(fish, "Escapement by age")
        result.ledger.include(notes.ledger)
        result.warnings += [f"Escapement of {season}: {words}" for words in notes.warnings]
        parts += [
            n
            for (sex, age), (_, n) in split.items()
            if sex == ALL and total_age(age) == season - year
        ]
    return basics.total(parts).skewed()


def _fate(
    inputs: EstimateInput, result: EstimateResult, found: Broods, year: int, smolts: Estimate
) -> dict[str, Estimate]:
    caught, escaped = (
        inputs.given("harvest", "harvest_se"),
        inputs.given("escapement", "escapement_se"),
    )
    if inputs.project_or_none:
        with suppress(CannotEstimate):
            if not caught:
                notes = EstimateResult("", "")
                caught = harvest.brood_harvest(
                    inputs.for_part(draws=inputs.get("draws")), notes, found, year
                )
                result.ledger.include(notes.ledger)
                result.warnings += [f"Harvest: {words}" for words in notes.warnings]
            escaped = escaped or _escaped(inputs, result, year, found.of(year))
    if not (caught and escaped and caught.value + escaped.value):
        result.advice.append(
            "For exploitation and marine survival, enter the brood's harvest and escapement."
        )
        return {}
    for name, each in (("harvest", caught), ("escapement", escaped)):
        inputs.choose(name, round(each.value))
        inputs.choose(f"{name}_se", round(each.se or 0))
    run = basics.total([caught, escaped])
    if run.value > smolts.value:
        result.warnings.append(
            f"Marine survival of brood year {year} is over 1, which is impossible. Check its "
            "releases, harvest and escapement."
        )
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
    result.counts = {
        "Adults examined": whole(adults.examined),
        "Adults clipped": whole(adults.clipped),
    }
    if adults.age_cv2:
        result.counts["SE of adults examined"] = adults.unclipped_variance**0.5
        result.advice.append(
            "Adults with no age are shared among the broods as the aged ones are, by year and "
            "site, with clipped and unclipped fish apart."
        )
    for stage in ("parr", "smolt"):
        if brood.released.get(stage):
            result.counts |= {
                f"Clipped {stage} released": brood.released[stage],
                f"Of those {stage}, with valid tags": brood.valid[stage],
            }
            result.counts[f"Tags of {stage} recovered"] = brood.recovered[stage]
    result.warnings += count_tables.few_recaptures(adults.clipped)
    if _AS_PLANNED in own:
        result.advice.append(
            f"With under {wire_tags.ENOUGH_TAGS} smolt tags back, the plan's formula runs high, so "
            "1 is added to those tags, as in Chapman's. The plan's figure is listed too."
        )
    if (
        _SURVIVAL in own
        and (fewest := min(brood.recovered[s] for s in ("parr", "smolt"))) < _FEW_TAGS
    ):
        result.warnings.append(
            f"Only {counted(fewest, 'tag')} came back from one of the two releases. With so few, "
            "the estimate runs low and its interval is only a rough guide."
        )
    if len(brood.years) < _YEARS_OF_RETURN and min(brood.years) > 0:
        result.warnings.append(
            f"Brood year {year} has returns from only {', '.join(map(str, brood.years))}. Its "
            "harvest, escapement and marine survival cover only those years."
        )
    test = significance_tests.chi_square(
        [[y.clipped, y.examined - y.clipped] for y in brood.years.values()]
    )
    tests = {"The clipped share is the same at every age": test}
    count_tables.add_tests(result, "Test before pooling the years", tests, inputs.alpha)
    if test and test.p <= inputs.alpha:
        result.warnings.append(
            "The clipped fraction differs by age. Pool the years only if each was sampled "
            "representatively. Otherwise use Darroch."
        )


def smolt(inputs: EstimateInput) -> EstimateResult:
    how = (
        "Chapman's estimate, with clipped juveniles as the marks and aged adults as the second "
        "event. Parr are adjusted for overwinter survival, estimated by comparing their tag "
        "recovery rate with that of smolt. Intervals are log-normal."
    )
    inputs = inputs if inputs.table else inputs.with_defaults_from(*FISH_FORMS, "cwt_log")
    result = inputs.new_result("Smolt and parr abundance", how, all_seasons=True)
    if inputs.table:
        broods.read_releases(inputs, inputs.table, result, found := Broods())
        broods.read_returns(
            inputs,
            Path(inputs.require("returns", "a table of returns as well as the table of releases")),
            result,
            found,
        )
    else:
        found = broods.from_project(inputs, result)
    chosen, estimates, rows = found.chosen(inputs), {}, []
    found.account(result, chosen)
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
        if _SURVIVAL in own and own[_SURVIVAL].value > 1:
            row["flag"] = "Survival over 1"
            result.warnings.append(
                f"Overwinter survival of brood year {year} is "
                f"{show_rounded(own[_SURVIVAL].value, 2)}, which is impossible. Too few tags are "
                "back, or some are under the wrong release, so its smolt are too many and its "
                "parr too few."
            )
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
            "flag": "Doubt",
            "why": "Why there is no estimate",
        },
    )
    _warnings(inputs, result, best, chosen[best], own)
    result.precision += precision.reached(inputs.protocol, "smolt", [own[_SMOLT]])
    smolts = {year: each[_SMOLT] for year, each in estimates.items()}
    bars = Series(
        _SMOLT,
        [(y, e.value) for y, e in smolts.items()],
        "bars",
        spread=[e.se or 0 for e in smolts.values()],
    )
    result.charts.append(Chart("Smolt by brood year, with standard error", [bars], {}))
    return result
