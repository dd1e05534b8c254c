"""Fitting the Bayesian time-stratified model, to a project's experiment or to exported files."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fieldapp.errors import CannotEstimate
from fieldapp.estimates import assumptions, count_tables, precision
from fieldapp.estimates.formulas import basics, mark_recapture, periods, time_sampler
from fieldapp.estimates.formulas.basics import Estimate, Numbers
from fieldapp.estimates.formulas.darroch import Strata
from fieldapp.estimates.formulas.mark_recapture import Classified, Experiment, Parts
from fieldapp.estimates.formulas.time_stratified import WeeklyCounts
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.estimates.result import ESTIMATE_LABELS, EstimateResult, estimate_cells
from fieldapp.formats import weekly_tables
from fieldapp.forms.form import Row
from fieldapp.forms.values.numbers import show_rounded
from fieldapp.summaries.chart import Chart, Series

METHOD = (
    "The time-stratified model is Bonner and Schwarz's (2011). Its estimate is the posterior mean, "
    "its SE the posterior SD, and its interval the central 95% of the draws."
)
FALLBACK = "So the pooled Petersen is used in its place, as the plan allows."
NO_FALLBACK = (
    "The consistency tests reject the pooled Petersen too, so the plan gives no estimate. Wait for "
    "more recaptures, or choose the pooled model and allow for its bias."
)
RUNS_HIGH = "In simulated seasons, this model and its projections run a few percent high."
_MUCH_UNSEEN = 0.1


@dataclass(frozen=True)
class WeeklyRun:
    """Draws of a run, with a column for each week."""

    by_recovery: Numbers
    by_release: Numbers
    examined: Numbers
    recaptured: Numbers
    r_hat: float
    effective_draws: float
    has_converged: bool

    @property
    def estimate(self) -> Estimate:
        return _of_draws(self.by_recovery.sum(1))

    @property
    def parts(self) -> Parts:
        """By week of release."""
        return Parts(self.by_release.mean(0), np.atleast_2d(np.cov(self.by_release.T)))

    def figures(self) -> Row:
        names = ("has_converged", "r_hat", "effective_draws")
        return {name: getattr(self, name) for name in names}

    def convergence(self) -> str:
        verdict = "converged" if self.has_converged else "did not converge"
        if not self.has_converged and self.r_hat <= time_sampler.MOST_R_HAT:
            return (
                f"The time-stratified model {verdict}: there are so few recaptures that a few "
                "very large draws sway its mean."
            )
        return (
            f"The time-stratified model {verdict}: R-hat {show_rounded(self.r_hat, 3)} (the limit "
            f"is {time_sampler.MOST_R_HAT}), with {show_rounded(self.effective_draws)} effective "
            "draws."
        )


def _of_draws(draws: Numbers) -> Estimate:
    return basics.from_draws(float(draws.mean()), draws)


def _fit(
    inputs: EstimateInput,
    counts: Sequence[tuple[int, WeeklyCounts]],
    weeks: int,
    classified: Classified,
    draws: int,
) -> WeeklyRun:
    """`counts` has each class's, with the place of its first week among the `weeks` of them all."""
    rng = inputs.rng()
    fits = [time_sampler.sample(own, rng, draws, inputs.progress) for _, own in counts]
    draws, first = min(len(fit.totals) for fit in fits), classified.parts[0]
    scales = mark_recapture.class_scales(classified, rng, draws)
    scales *= mark_recapture.shared_scales(first, rng, draws)[:, None]
    scales *= first.entered.value * first.kept_tag.value
    by_recovery, by_release = np.zeros((2, draws, weeks))
    examined, recaptured = np.zeros((2, weeks))
    for (start, own), fit, scale in zip(counts, fits, scales.T, strict=True):
        span = slice(start, start + len(own.unmarked))
        by_recovery[:, span] += fit.by_recovery[-draws:] * scale[:, None]
        by_release[:, start : start + len(own.marks)] += fit.by_release[-draws:] * scale[:, None]
        examined[span] += own.unmarked + own.recovered
        recaptured[span] += own.recovered
    return WeeklyRun(
        by_recovery,
        by_release,
        examined,
        recaptured,
        max(fit.r_hat for fit in fits),
        min(fit.effective_draws for fit in fits),
        all(fit.has_converged for fit in fits),
    )


def of_experiment(
    inputs: EstimateInput, whole: Experiment, classified: Classified
) -> tuple[list[str], WeeklyRun]:
    """With the first day of each week."""
    weeks, counts = periods.weekly_counts(whole)[0], map(periods.weekly_counts, classified.parts)
    placed = [(weeks.index(own[0]), each) for own, each in counts]
    return weeks, _fit(inputs, placed, len(weeks), classified, time_sampler.DRAWS)


def describe(result: EstimateResult, run: WeeklyRun, names: Sequence[str], heading: str) -> None:
    """Adds the weekly table, the run curve and the figures of convergence."""
    weekly = [_of_draws(draws) for draws in run.by_recovery.T]
    passed = np.cumsum([each.value for each in weekly])
    rows = [
        {"weeks": name, "examined": count_tables.whole(run.examined[n])}
        | {"recaptured": count_tables.whole(run.recaptured[n]), "cumulative": passed[n]}
        | {"chance": run.examined[n] / weekly[n].value if run.examined[n] else None}
        | estimate_cells(weekly[n])
        for n, name in enumerate(names)
    ]
    labels = {"weeks": heading, "examined": "Examined", "recaptured": "Recaptured"}
    labels |= {"chance": "Capture probability"} | ESTIMATE_LABELS | {"estimate": "Fish"}
    result.add("weeks", "The run by week", rows, labels | {"cumulative": "Cumulative"})
    points = list(zip(names, (each.value for each in weekly), strict=True))
    bars = Series("Fish", points, "bars", spread=[each.se or 0 for each in weekly])
    result.charts.insert(
        0, Chart("The run by week, with standard error", [bars], {"left": "Fish"}, heading)
    )
    result.counts |= {"R-hat": run.r_hat, "Effective draws": round(run.effective_draws)}
    if closed := [n for n, count in enumerate(run.examined) if not count]:
        share = sum(weekly[n].value for n in closed) / passed[-1]
        words = (
            f"No fish were examined in {heading.lower()} {', '.join(names[n] for n in closed)}. "
            f"The run curve fills in {share:.0%} of the estimate there."
        )
        if share > _MUCH_UNSEEN:
            result.warnings.append(f"{words} So it, and any projection from it, may be far off.")
        else:
            result.advice.append(words)


def from_folder(inputs: EstimateInput) -> EstimateResult:
    assert inputs.table is not None
    weeks, *tables = weekly_tables.read(inputs.table, inputs.parse_options)
    counts = WeeklyCounts(*(np.array(each, float) for each in tables))
    totals = (
        counts.marks.sum(),
        counts.unmarked.sum() + counts.recaptures.sum(),
        counts.recaptures.sum(),
    )
    dropout = inputs.dropout() or basics.Share(0)
    losses = Experiment([], {}, dropout=dropout)
    pooled = mark_recapture.with_shares(basics.chapman(*totals), losses)
    draws = inputs.choose("draws", time_sampler.DRAWS)
    run = _fit(inputs, [(0, counts)], len(weeks), Classified([losses], np.ones(1), 1), draws)
    result = EstimateResult("Time-stratified Petersen estimate", METHOD, "Fish in the run")
    result.counts = dict(
        zip(("Marked", "Examined", "Recaptured"), map(count_tables.whole, totals), strict=True)
    )
    if inputs.get("dropout") is None:
        result.warnings.append(
            "These files do not hold the dropout, so there is no adjustment for it. Enter it, or "
            "0 for none. An export's fit.R has the radios, and how many of them were available."
        )
    if dropout.value:
        result.counts |= {
            "Dropout": dropout.value,
            "Radios behind the dropout": dropout.sample_size,
        }
    rows = np.repeat(np.eye(len(counts.marks)), counts.recaptures.shape[1], 1)
    seen = rows * counts.recaptures.ravel() @ counts.arrivals
    tests = assumptions.consistency_of(
        Strata(counts.marks, counts.unmarked + counts.recovered, seen)
    )
    found = {"Time-stratified Petersen (Bayesian)": run.estimate, "Pooled Petersen": pooled}
    if run.has_converged:
        result.estimate = run.estimate
        result.advice += [run.convergence(), RUNS_HIGH]
    elif assumptions.allows_pooling(tests, "fishery", inputs.alpha) is False:
        raise CannotEstimate(f"{run.convergence()} {NO_FALLBACK}")
    else:
        result.label, result.estimate = "Fish in the run: Pooled Petersen", pooled
        result.warnings.append(f"{run.convergence()} {FALLBACK}")
        found = {"Pooled Petersen": pooled}
    result.compare("Estimates", found)
    if run.has_converged:
        describe(result, run, list(map(str, weeks)), "Stat week")
    result.convergence = run.figures()
    count_tables.add_tests(result, "Consistency tests", tests, inputs.alpha)
    result.warnings += count_tables.few_recaptures(totals[2])
    result.precision += precision.reached(inputs.protocol, "abundance", [result.estimate])
    return result
