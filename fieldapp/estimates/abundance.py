"""Abundance by mark-recapture: the tests, the plans' decision tree, and each estimate."""

from collections import Counter
from collections.abc import Sequence

from fieldapp.errors import CannotEstimate
from fieldapp.estimates import assumptions, experiment, from_counts, tracks
from fieldapp.estimates.formulas import basics, composition, darroch, fates, mark_recapture
from fieldapp.estimates.formulas.basics import Estimate
from fieldapp.estimates.formulas.mark_recapture import Experiment
from fieldapp.estimates.formulas.significance_tests import SignificanceTest
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.estimates.result import ESTIMATE_LABELS, EstimateResult, estimate_cells
from fieldapp.estimates.tracks import TrackedFish
from fieldapp.progress import check_cancelled
from fieldapp.summaries.chart import Chart, Series

_DRAWS = 1_000_000
_EVENTS = {
    "fishery": "Fish tagged at the wheels or nets, and recovered in a fishery.",
    "weir": "Fish tagged at the wheels or nets, and scanned or seen at a counting weir.",
    "tower": "Radio-tagged fish that went upriver, and those of them that stayed above a counting "
    "tower.",
}
_NAMES = {
    "pooled": "Pooled Petersen",
    "size": "Petersen by size",
    "darroch": "Darroch, by weeks pooled",
}
_DOUBTFUL = ("never put out", "already recaptured", "before their tagging", "used before")


def _note_counts(result: EstimateResult, found: Experiment) -> None:
    marked, examined, recaptured = found.counts
    result.counts |= {"Marked": len(found.marked), "Examined": sum(found.examined.values())}
    result.counts |= {"Recaptured": recaptured, "Measured in the second event": len(found.sample)}
    for words, share, usual in (
        ("Share of the marks that went upriver", found.entered, 1),
        ("Share that kept their tag", found.kept_tag, 1),
        ("Share of those examined that are large enough", found.large_enough, 1),
        ("Dropout", found.dropout, 0),
    ):
        if share.value != usual:
            result.counts |= {words: share.value, f"{words}: seen in": share.sample_size}
    result.counts |= {"M, as used": marked, "C, as used": examined}
    result.warnings += from_counts.few_recaptures(recaptured)
    for why, count in (+result.left_out).items():
        if why.endswith(_DOUBTFUL):
            result.warnings.append(
                f"Left out: {why[0].lower()}{why[1:]} ({count:,}). Fix them in Review."
            )


def _by_size(result: EstimateResult, found: Experiment, length: float) -> dict[str, Estimate]:
    small, large, share = found.split(length)
    if not found.sample or share.value in (0, 1):
        raise CannotEstimate(
            f"Splitting at {length:.0f} mm needs fish of both sizes measured in the second event. "
            "Enter their lengths as ASL records at that site."
        )
    parts = {f"Under {length:.0f} mm": small, f"{length:.0f} mm and over": large}
    try:
        planned = {name: mark_recapture.plain(part) for name, part in parts.items()}
    except CannotEstimate as cause:
        raise CannotEstimate(f"In one size class, split at {length:.0f} mm: {cause}") from None
    rows = [
        {"size": name}
        | dict(zip(("marked", "examined", "recaptured"), part.counts, strict=True))
        | estimate_cells(planned[name])
        for name, part in parts.items()
    ]
    labels = {
        "size": "Size",
        "marked": "Marked",
        "examined": "Examined",
        "recaptured": "Recaptured",
    }
    result.add("sizes", "Size classes", rows, labels | ESTIMATE_LABELS)
    result.left_out["Marked fish with no length, from the size classes"] += sum(
        not f.length for f in found.marked
    )
    for name, part in parts.items():
        result.warnings += from_counts.few_recaptures(len(part.recaptured), f" ({name.lower()})")
    return {
        _NAMES["size"]: mark_recapture.by_size(found, length),
        "Petersen by size, with the plan's variance": basics.total(planned.values()),
    }


def _advise(
    design: str, is_split: bool, validations: Sequence[bool | None], has_darroch: bool
) -> tuple[str, str]:
    """The model to lead with, and why."""
    simple = "size" if is_split else "pooled"
    if False not in validations and None in validations:
        where = " in every size class" if is_split else ""
        return simple, (
            f"Consistency over time cannot be tested{where}, because too few weeks have "
            f"recaptures. It is assumed, so use: {_NAMES[simple]}."
        )
    if False not in validations:
        each = " in each size class" if is_split else ""
        return (
            simple,
            f"At least one consistency test is not rejected{each}, so use: {_NAMES[simple]}.",
        )
    if design == "fishery":
        return simple, (
            "Every consistency test is rejected, so the plan calls for the Bayesian "
            f"{'size- and ' if is_split else ''}time-stratified model. Export as btspas to fit it."
        )
    if has_darroch and not is_split:
        return "darroch", "Every consistency test is rejected, so use the Darroch estimate."
    return simple, (
        "Every consistency test is rejected, but no Darroch estimate fits these strata. "
        "Export as spas, and pool them by hand."
    )


def _by_area(
    result: EstimateResult,
    run: Estimate,
    radios: Sequence[TrackedFish],
    found: Experiment,
    length: float | None,
) -> None:
    spawners = [each for each in radios if each.fate.name == fates.SPAWNED]
    strata = [(run, spawners)]
    if length is not None:
        small = [each for each in spawners if (each.fish["length_mm"] or length) < length]
        own = small, [each for each in spawners if each not in small]
        strata = list(zip(map(mark_recapture.pooled, found.split(length)[:2]), own, strict=True))
    if all(fish for _, fish in strata):
        split = composition.over_strata(
            [
                (size, composition.shares(Counter(each.fate.area for each in fish)))
                for size, fish in strata
            ]
        )
        rows = [
            {"area": area, "share": share.value, "share_se": share.se} | estimate_cells(fish)
            for area, (share, fish) in split.items()
        ]
        labels = (
            {"area": "Area", "share": "Proportion", "share_se": "Standard error"}
            | ESTIMATE_LABELS
            | {"estimate": "Fish"}
        )
        result.add("areas", "The run by spawning area, from the radios", rows, labels)


def _charts(found: Experiment) -> list[Chart]:
    groups = {"Marked": found.marked, "Examined": found.sample, "Recaptured": found.recaptured}
    curves = []
    for name, fish in groups.items():
        if lengths := sorted(assumptions.lengths(fish)):
            steps = {length: rank / len(lengths) for rank, length in enumerate(lengths, 1)}
            curves.append(Series(name, list(steps.items())))
    weeks, rows, columns = found.by_week()
    seen_again = [
        (w, 100 * r / m) for w, r, m in zip(rows, weeks.seen.sum(1), weeks.marks, strict=True)
    ]
    with_marks = [
        (w, 100 * r / n)
        for w, r, n in zip(columns, weeks.seen.sum(0), weeks.examined, strict=True)
        if n
    ]
    return [
        *(
            [Chart("Cumulative length distribution", curves, {"left": "Proportion"}, "mm")]
            if curves
            else []
        ),
        Chart(
            "Marks recaptured, by week of marking",
            [Series("%", seen_again, "bars")],
            {"left": "%"},
            "Stat week",
        ),
        Chart(
            "Marked fraction, by week examined",
            [Series("%", with_marks, "bars")],
            {"left": "%"},
            "Stat week",
        ),
    ]


def _length_to_split_at(
    inputs: EstimateInput, design: str, by_length: assumptions.Selectivity
) -> float | None:
    test = by_length.of_recapture
    is_called_for = (
        bool(test and test.p <= inputs.alpha) if design == "fishery" else by_length.case == "IV"
    )
    if inputs.get("model") in ("pooled", "darroch"):
        return None
    found = test.peak if test and (is_called_for or inputs.get("model") == "size") else None
    return float(inputs.get("split")) if inputs.get("split") else found


def abundance(inputs: EstimateInput) -> EstimateResult:
    inputs = inputs.with_defaults_from(*tracks.TAGGING_FORMS)
    design, alpha = experiment.design_of(inputs), inputs.alpha
    result = EstimateResult(f"Abundance of {inputs.subject}", _EVENTS[design])
    found, radios = experiment.gather(inputs, result)
    estimates = {_NAMES["pooled"]: mark_recapture.pooled(found)}
    estimates["Pooled Petersen, with the plan's variance"] = mark_recapture.plain(found)
    _note_counts(result, found)

    by_length, by_sex = (assumptions.selectivity(found, by, alpha) for by in ("length", "sex"))
    length = _length_to_split_at(inputs, design, by_length)
    result.advice += [by_length.meaning, by_sex.meaning]
    if by_sex.case == "IV":
        result.warnings.append(
            "Both events are selective by sex. These estimates are not stratified by sex."
        )
    if length is not None:
        try:
            estimates |= _by_size(result, found, length)
            result.advice.append(f"The fish are split by size at {length:.0f} mm.")
        except CannotEstimate as cause:
            result.warnings.append(
                f"The tests call for size classes, and the pooled estimate may be biased. {cause}"
            )
            length = None
    parts = (
        {"": found}
        if length is None
        else dict(zip((", small", ", large"), found.split(length)[:2], strict=True))
    )
    tests: dict[str, SignificanceTest | None] = by_length.tests | by_sex.tests
    validations = []
    for words, part in parts.items():
        own = assumptions.consistency(part)
        validations.append(assumptions.allows_pooling(own, design, alpha))
        tests |= {name + words: test for name, test in own.items()}
    if stratified := darroch.admissible(found.by_week()[0]):
        estimates[_NAMES["darroch"]] = mark_recapture.with_shares(stratified[1].abundance, found)

    advised, why = _advise(design, length is not None, validations, bool(stratified))
    result.advice.append(why)
    model = inputs.get("model", advised)
    if _NAMES[model] not in estimates:
        raise CannotEstimate(
            f"These records cannot support that estimate ({_NAMES[model]}). Leave the model blank "
            "to see why."
        )
    if False in validations and model != "darroch":
        result.warnings.append(
            "The consistency tests reject pooling over time, so this estimate may be biased."
        )
    rng, draws = inputs.rng(), inputs.get("draws", _DRAWS)
    of = _NAMES["pooled" if length is None else "size"]
    estimates[f"{of}, bootstrap"] = mark_recapture.bootstrap(found, length, rng, draws)
    if design == "weir":
        check_cancelled(inputs.progress)
        simulated = mark_recapture.simulated_as_planned(list(parts.values()), rng, draws)
        estimates[f"{of}, the plan's simulation"] = simulated
    least = inputs.protocol.abundance.least_length_mm
    result.label = f"Fish{f' of {least} mm or more' if least else ''}: {_NAMES[model]}"
    result.estimate = estimates[_NAMES[model]]
    result.method += (
        " The main variance includes the sampling error of every proportion, some of which the "
        "operational plans leave out. Its interval is log-normal."
    )
    result.compare("Estimates", estimates)
    result.tables.insert(0, result.tables.pop())
    result.add("tests", "Tests", from_counts.test_rows(tests, alpha), from_counts.TEST_LABELS)
    if stratified and model == "darroch":
        from_counts.add_strata(result, *stratified)
    _by_area(result, result.estimate, radios, found, length)
    result.charts += _charts(found)
    return result
