"""The plans' decision tree: which model a study's tests call for, and fitting it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from fieldapp.errors import BadOption, CannotEstimate
from fieldapp.estimates import assumptions, strata_options, time_stratified
from fieldapp.estimates.assumptions import Selectivity
from fieldapp.estimates.count_tables import Tests, few_recaptures
from fieldapp.estimates.experiment import Study
from fieldapp.estimates.formulas import darroch, fish_classes, mark_recapture, periods
from fieldapp.estimates.formulas.basics import Estimate
from fieldapp.estimates.formulas.darroch import DarrochFit
from fieldapp.estimates.formulas.fish_classes import FishClass
from fieldapp.estimates.formulas.mark_recapture import Classified, Experiment, Parts
from fieldapp.estimates.formulas.periods import Periods
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.estimates.result import EstimateResult
from fieldapp.estimates.time_stratified import WeeklyRun
from fieldapp.forms.form import Row

POOLED, SIZE, DARROCH, BAYESIAN = "pooled", "size", "darroch", "time-stratified"
POOLED_NAME, DARROCH_NAME = "Pooled Petersen", "Darroch, by weeks pooled"
# The fewest recaptures in an added size class: for a Petersen, for a model of weeks, and for tests.
_FEWEST_POOLED, _FEWEST_BY_WEEK, _ONLY_THE_BREAK = 15, 150, 10**9
_STRONG_TESTS = 100  # recaptures


@dataclass(frozen=True)
class Weights:
    """The run in strata, and the stratum that a marked fish stands for."""

    parts: Parts
    stratum_of: Callable[[Row], int | None]
    by: str


@dataclass
class RunFit:
    """The estimate of a run, with what was found on the way to it."""

    by_length: Selectivity
    by_sex: Selectivity
    classes: list[FishClass]  # of the Petersen estimate
    classified: Classified
    tests: Tests
    chosen: Periods | None
    estimates: dict[str, Estimate] = field(default_factory=dict)
    name: str = POOLED_NAME
    darroch: tuple[Periods, DarrochFit] | None = None
    weekly: tuple[list[str], WeeklyRun] | None = None
    weights: Weights | None = None
    model_classes: list[FishClass] | None = None  # of a model of weeks, which can support fewer

    @property
    def estimate(self) -> Estimate:
        return self.estimates[self.name]

    @property
    def petersen_name(self) -> str:
        return f"Petersen by {_kinds(self.classes)}" if len(self.classes) > 1 else POOLED_NAME

    def class_weights(self) -> Weights:
        def class_of(fish: Row) -> int | None:
            held = (each.holds(fish["length_mm"], fish["sex"]) for each in self.classes)
            return next((index for index, is_in in enumerate(held) if is_in), None)

        return Weights(mark_recapture.by_class(self.classified), class_of, _kinds(self.classes))


def _kinds(classes: Sequence[FishClass]) -> str:
    kinds = {"size": any(each.least for each in classes), "sex": any(each.sex for each in classes)}
    return " and ".join(kind for kind, is_used in kinds.items() if is_used)


class _ClassChoice:
    """Whether to divide the fish by size or by sex, as asked or as the tests call for."""

    def __init__(
        self, inputs: EstimateInput, study: Study, by_length: Selectivity, by_sex: Selectivity
    ) -> None:
        model, test, self._found = inputs.get("model"), by_length.of_recapture, study.experiment
        split = str(inputs.get("split", "")).lower()
        if split == strata_options.NONE and model == SIZE:
            raise BadOption("split", "The size model needs size classes. Clear one of the two.")
        is_selective = bool(test and test.p <= inputs.alpha)
        self.is_called_for = by_length.may_be_both or (is_selective and study.design == "fishery")
        # In season, the plan leaves size to the agreed dropout rate.
        follows_tests = model not in (POOLED, DARROCH) and not inputs.get("as_of")
        self.is_asked = (
            model == SIZE
            or split not in ("", strata_options.NONE)
            or inputs.get("sexes") == "apart"
        )
        self._by_size = model != POOLED and (
            split != strata_options.NONE
            if split
            else model == SIZE or (follows_tests and self.is_called_for)
        )
        sexes = inputs.get(
            "sexes", "apart" if follows_tests and by_sex.case == "IV" else "together"
        )
        self._sexes = ("F", "M") if sexes == "apart" and model != POOLED else (None,)
        self._peak = [test.peak] if test and test.peak else []
        self._cuts = (
            self._peak if split == strata_options.PLAN else strata_options.split_lengths(inputs)
        )

    def drop_sexes(self) -> bool:
        had, self._sexes = len(self._sexes) > 1, (None,)
        return had

    def drop_sizes(self) -> bool:
        had, self._by_size = self._by_size, False
        return had

    def classes(self, fewest: int) -> list[FishClass]:
        found = []
        for sex in self._sexes:
            cuts = self._cuts if self._by_size else []
            if self._by_size and not cuts:
                own = FishClass(sex=sex).part_of(self._found)
                cuts = fish_classes.best_cuts(own, fewest) or self._peak
                if not cuts:
                    raise CannotEstimate(
                        "Size classes need the lengths of recaptured fish. Enter them."
                    )
            found += fish_classes.classes_at(cuts, sex)
        return found


def _classify(
    result: EstimateResult, found: Experiment, choice: _ClassChoice
) -> tuple[list[FishClass], Classified]:
    """Falls back to fewer kinds of class where the tests call for more than the data can give."""
    while True:
        try:
            classified = fish_classes.classify(found, classes := choice.classes(_FEWEST_POOLED))
            mark_recapture.by_class(classified)
        except CannotEstimate as cause:
            kind = (
                ""
                if choice.is_asked
                else "sex"
                if choice.drop_sexes()
                else "size"
                if choice.drop_sizes()
                else ""
            )
            if not kind:
                raise
            result.warnings.append(
                f"The tests call for {kind} classes, and this estimate may be biased without them. "
                f"{cause}"
            )
        else:
            return classes, classified


def _darroch(found: Experiment, chosen: Periods | None) -> tuple[Periods, DarrochFit]:
    if chosen is None:
        weeks = periods.weeks_of(found)
        if not (labels := darroch.best_pooling(periods.tabulate(found, weeks))):
            raise CannotEstimate(
                "No pooling of these weeks gives a Darroch estimate with possible capture "
                "probabilities. Choose the strata, or another model."
            )
        chosen = weeks.pooled(*labels)
    try:
        return chosen, darroch.fit(periods.tabulate(found, chosen))
    except CannotEstimate as cause:
        raise CannotEstimate(
            f"{cause} There are {len(chosen.marking)} marking and {len(chosen.recovery)} recovery "
            "strata. A week that is in no range is a stratum of its own."
        ) from None


def _by_period(parts: Parts, starts: Sequence[str]) -> Weights:
    return Weights(parts, lambda fish: periods.period_of(fish["date"], starts), "time of tagging")


def _darroch_weights(found: Experiment, fit: RunFit) -> Weights | None:
    """With more marking strata than recovery strata, the fish in each cannot be told."""
    if not fit.darroch or fit.darroch[1].by_row is None or fit.darroch[1].problems:
        return None
    covariance = darroch.row_covariance(periods.tabulate(found, fit.darroch[0]))
    return _by_period(Parts(fit.darroch[1].by_row, covariance), fit.darroch[0].marking)


def _use_darroch(
    result: EstimateResult, found: Experiment, fit: RunFit, classes: list[FishClass]
) -> None:
    classified = fish_classes.classify(found, classes)
    fits = [_darroch(part, fit.chosen)[1] for part in classified.parts]
    result.warnings += [problem for each in fits for problem in each.problems]
    if found.counts[2] < _STRONG_TESTS:
        result.warnings.append(
            f"With under {_STRONG_TESTS} recaptures, a Darroch estimate tends to be a few percent "
            "high, and its strata may be too coarse to remove all of the bias over time."
        )
    total = mark_recapture.by_class(classified, [each.abundance for each in fits]).total
    fit.name = DARROCH_NAME + (f" and by {_kinds(classes)}" if len(classes) > 1 else "")
    fit.model_classes = classes
    fit.estimates[fit.name], fit.weights = total.skewed(), _darroch_weights(found, fit)


def _use_bayesian(
    inputs: EstimateInput,
    result: EstimateResult,
    found: Experiment,
    fit: RunFit,
    classes: list[FishClass],
) -> None:
    weeks, run = time_stratified.of_experiment(inputs, found, fish_classes.classify(found, classes))
    result.convergence = run.figures()
    if not run.has_converged:
        raise CannotEstimate(run.convergence())
    result.advice += [run.convergence(), time_stratified.RUNS_HIGH]
    fit.name = "Time-stratified Petersen (Bayesian)"
    if len(classes) > 1:
        fit.name += f", by {_kinds(classes)}"
        result.advice.append(f"Its classes are: {'; '.join(each.name for each in classes)}.")
    fit.estimates[fit.name], fit.weekly = run.estimate, (weeks, run)
    fit.weights, fit.model_classes = _by_period(run.parts, weeks), classes


def _advise(design: str, fit: RunFit, verdicts: Sequence[bool | None]) -> tuple[str, str]:
    """The model to lead with, and why."""
    is_split = len(fit.classes) > 1
    simple, where = (SIZE, " in each class") if is_split else (POOLED, "")
    if False not in verdicts and None in verdicts:
        return simple, (
            f"Consistency over time cannot be tested{where}, because too few weeks have "
            f"recaptures. It is assumed, so use: {fit.petersen_name}."
        )
    if False not in verdicts:
        return (
            simple,
            f"At least one consistency test is not rejected{where}, so use: {fit.petersen_name}.",
        )
    rejected = f"Every consistency test is rejected{' in one class or more' if is_split else ''}"
    if design != "fishery" and fit.darroch and not fit.darroch[1].problems and not is_split:
        return DARROCH, f"{rejected}, so use the Darroch estimate."
    return BAYESIAN, f"{rejected}, so use the Bayesian time-stratified estimate."


def _petersens(result: EstimateResult, study: Study, fit: RunFit) -> None:
    fit.estimates[POOLED_NAME] = mark_recapture.pooled(study.experiment)
    if len(fit.classes) > 1:
        fit.estimates[fit.petersen_name] = mark_recapture.by_class(fit.classified).total.skewed()
        class_of = fit.class_weights().stratum_of
        unclassed = (fish for fish in study.marks if class_of(fish) is None)
        what = "length" if _kinds(fit.classes) == "size" else "length or sex"
        result.leave_out(unclassed, f"Marked fish with no {what}, from the size classes")
        for each, part in zip(fit.classes, fit.classified.parts, strict=True):
            result.warnings += few_recaptures(part.counts[2], f" ({each.name.lower()})")
        result.advice.append(
            f"The Petersen estimate is made in {len(fit.classes)} classes of "
            f"{_kinds(fit.classes)}. Its interval does not allow for selectivity within a class, "
            "so it can be a little too narrow."
        )
    fit.name = fit.petersen_name


def fit_run(inputs: EstimateInput, result: EstimateResult, study: Study) -> RunFit:
    found, alpha = study.experiment, inputs.alpha
    mark_recapture.pooled(found)  # explains why nothing at all can be estimated
    result.warnings += few_recaptures(found.counts[2])
    by_length, by_sex = (assumptions.selectivity(found, by, alpha) for by in ("length", "sex"))
    result.advice += [by_length.meaning, by_sex.meaning]
    choice = _ClassChoice(inputs, study, by_length, by_sex)
    if choice.is_called_for and not by_length.may_be_both and not inputs.get("as_of"):
        result.advice.append(
            "In a fishery, the plan stratifies by size whenever marked and recaptured lengths "
            "differ."
        )
    classes, classified = _classify(result, found, choice)
    chosen = strata_options.chosen_periods(inputs, found)
    fit = RunFit(by_length, by_sex, classes, classified, by_length.tests | by_sex.tests, chosen)
    _petersens(result, study, fit)
    verdicts, tested = [], choice.classes(_ONLY_THE_BREAK)
    for each, part in zip(tested, fish_classes.classify(found, tested).parts, strict=True):
        verdicts.append(
            assumptions.allows_pooling(
                own := assumptions.consistency(part, chosen), study.design, alpha
            )
        )
        words = f", {each.name.lower()}" if len(tested) > 1 else ""
        fit.tests |= {name + words: test for name, test in own.items()}
    try:
        fit.darroch = _darroch(found, chosen)
        if not fit.darroch[1].problems:
            fit.estimates[DARROCH_NAME] = mark_recapture.with_shares(
                fit.darroch[1].abundance, found
            )
        elif chosen:
            result.warnings += fit.darroch[1].problems
    except CannotEstimate as cause:
        result.warnings += [f"Darroch: {cause}"] if chosen else []

    advised, why = _advise(study.design, fit, verdicts)
    if inputs.get("as_of"):
        advised, why = BAYESIAN, "In season, the plan uses the Bayesian time-stratified estimate."
    if chosen:
        result.advice.append("The consistency tests are made on the strata that you entered.")
    result.advice.append(why)
    model = inputs.choose("model", advised)
    if model != advised:
        result.advice.append(f"The {model} model was chosen instead.")
    if model == POOLED:
        fit.name = POOLED_NAME
    elif model == DARROCH:
        _use_darroch(result, found, fit, choice.classes(_FEWEST_BY_WEEK))
    elif model == BAYESIAN:
        try:
            _use_bayesian(inputs, result, found, fit, choice.classes(_FEWEST_BY_WEEK))
        except CannotEstimate as cause:
            if False in verdicts and (inputs.get("model") or inputs.get("as_of")):
                raise CannotEstimate(f"{cause} {time_stratified.NO_FALLBACK}") from None
            result.warnings.append(f"{cause} {time_stratified.FALLBACK}")
    if fit.name in (POOLED_NAME, fit.petersen_name):
        _finish_petersen(inputs, result, study, fit, False in verdicts)
    if (
        (choice.is_called_for or by_sex.case == "IV")
        and len(classes) == 1
        and not inputs.get("as_of")
    ):
        result.warnings.append(
            "The tests call for classes of size or sex, and this estimate has none."
        )
    return fit


def _finish_petersen(
    inputs: EstimateInput, result: EstimateResult, study: Study, fit: RunFit, is_rejected: bool
) -> None:
    if is_rejected:
        result.warnings.append(
            "The consistency tests reject pooling over time, so this estimate may be biased."
        )
    elif (other := fit.estimates.get(DARROCH_NAME)) and study.experiment.counts[2] < _STRONG_TESTS:
        pooled = fit.estimates[POOLED_NAME].value
        words = (
            f"With under {_STRONG_TESTS} recaptures, the tests can miss a change in capture over "
            "time. Then this estimate and its parts are biased, and their intervals too narrow. "
            "The Darroch estimate, which allows for that, differs from the pooled by "
            f"{other.value / pooled - 1:+.0%}."
        )
        is_far = abs(other.value - pooled) > (fit.estimate.se or 0)
        (result.warnings if is_far else result.advice).append(words)
    marked_fraction = assumptions.consistency(study.experiment, fit.chosen)["Equal proportions"]
    if len(fit.classes) > 1:
        fit.weights = fit.class_weights()
    elif marked_fraction and marked_fraction.p <= inputs.alpha:
        # The total may hold, but some weeks' tags stand for more fish than others.
        fit.weights = _darroch_weights(study.experiment, fit)
