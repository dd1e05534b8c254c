"""Juveniles past a trap, from its catch and its efficiency trials."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fieldapp.errors import CannotEstimate
from fieldapp.estimates import count_tables, precision, time_stratified, trap_records
from fieldapp.estimates.formulas import basics, time_sampler, trap_passage
from fieldapp.estimates.formulas.basics import Estimate
from fieldapp.estimates.formulas.time_stratified import WeeklyCounts
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.estimates.result import ESTIMATE_LABELS, EstimateResult, estimate_cells
from fieldapp.estimates.time_stratified import WeeklyRun
from fieldapp.estimates.trap_records import TrapWeek
from fieldapp.summaries.chart import Chart, Series

_METHOD = (
    f"{time_stratified.METHOD} A trial counts in the stat week of its release. Its marked fish "
    "are already in the catch, so they are not added again. A week's catch is expanded for any "
    "time that the trap did not fish."
)
_BAYESIAN, _STRATIFIED, _POOLED = (
    "Time-stratified Petersen (Bayesian)",
    "Stratified Petersen (Carlson)",
    "Pooled Petersen",
)
_MUCH, _HIGH_EDGE = 0.1, 0.25


def _fit(
    inputs: EstimateInput, weeks: Sequence[TrapWeek], factors: Sequence[Estimate]
) -> WeeklyRun:
    released, recaptured, caught = np.array(
        [(w.released, w.recaptured, w.caught) for w in weeks], float
    ).T
    counts = WeeklyCounts(
        released, recaptured[:, None], caught, np.array([bool(week.catches) for week in weeks])
    )
    rng = inputs.rng()
    fit = time_sampler.sample(
        counts, rng, inputs.choose("draws", time_sampler.DRAWS), inputs.progress
    )
    spread = np.sqrt(np.log1p([each.cv2 for each in factors]))
    scales = rng.lognormal(-(spread**2) / 2, spread, fit.by_recovery.shape)
    passed = (fit.by_recovery - released).clip(min=0) * scales * [each.value for each in factors]
    return WeeklyRun(
        passed, passed, caught, recaptured, fit.r_hat, fit.effective_draws, fit.has_converged
    )


def _add_weeks(
    result: EstimateResult, weeks: Sequence[TrapWeek], found: Sequence[Estimate | None]
) -> None:
    rows = [
        {"week": str(week.number), "days": week.days, "days_fished": round(week.days_fished, 1)}
        | {
            name: count_tables.whole(getattr(week, name))
            for name in ("caught", "released", "recaptured")
        }
        | {"efficiency": week.recaptured / week.released if week.released else None}
        | estimate_cells(estimate)
        for week, estimate in zip(weeks, found, strict=True)
    ]
    labels = {"week": "Stat week", "days": "Days", "days_fished": "Fished", "caught": "Caught"}
    labels |= {"released": "Released", "recaptured": "Recaptured", "efficiency": "Efficiency"}
    result.add("weeks", "Passage by week", rows, labels | ESTIMATE_LABELS | {"estimate": "Passage"})
    if known := [each for each in found if each]:
        points = [(str(week.number), each.value) for week, each in zip(weeks, known, strict=True)]
        bars = Series("Fish", points, "bars", spread=[each.se or 0 for each in known])
        result.charts.append(
            Chart("Passage by week, with standard error", [bars], {"left": "Fish"}, "Stat week")
        )


def _note_gaps(
    result: EstimateResult,
    weeks: Sequence[TrapWeek],
    factors: Sequence[Estimate],
    passed: Sequence[float],
) -> None:
    def note(shares: Sequence[float], words: str) -> None:
        if named := [str(week.number) for week, share in zip(weeks, shares, strict=True) if share]:
            share = float(np.dot(shares, passed) / sum(passed))
            said = words.format(
                weeks=f"{'weeks' if named[1:] else 'week'} {', '.join(named)}",
                share=f"{share:.0%}" if share >= 0.01 else "under 1%",
            )
            (result.warnings if share > _MUCH else result.advice).append(said)

    note(
        [
            1 - 1 / each.value if week.catches else 1
            for week, each in zip(weeks, factors, strict=True)
        ],
        "The trap missed time in {weeks}, and {share} of the estimate is filled in for it. If "
        "fish moved on the high water that stopped it, the estimate is too low.",
    )
    note(
        [float(bool(week.catches) and not week.released) for week in weeks],
        "There was no trial in {weeks}, so {share} of the estimate rests on the efficiency of "
        "other weeks.",
    )
    rates = [fish / week.days for week, fish in zip(weeks, passed, strict=True)]
    for end, rate in (("began", rates[0]), ("ended", rates[-1])):
        if rate > _HIGH_EDGE * max(rates):
            result.warnings.append(
                f"Many fish were passing when trapping {end}. The estimate is only of those that "
                "passed while it went on."
            )


def passage(inputs: EstimateInput) -> EstimateResult:
    catch, trials = trap_records.forms_of(inputs)
    inputs = inputs.with_defaults_from(catch.name)
    result = inputs.new_result(f"Trap passage: {inputs.subject}", _METHOD)
    weeks = trap_records.read_weeks(inputs, result, catch, trials)
    factors = [trap_passage.for_time_missed(w.catches, w.days_fished, w.days) for w in weeks]
    counts = [
        (w.caught * each.value, w.released, w.recaptured)
        for w, each in zip(weeks, factors, strict=True)
    ]
    expanded, released, recaptured = map(sum, zip(*counts, strict=True))
    if not recaptured:
        raise CannotEstimate(
            f"No trial of {inputs.subject} has a recapture, so the trap's efficiency is unknown. "
            f"Fill in Recaptured under {trials.title}, and check that the trials have the "
            f"catch's site and stage."
        )
    totals = {
        "Caught": sum(w.caught for w in weeks),
        "Released": released,
        "Recaptured": recaptured,
    }
    result.counts = {name: count_tables.whole(number) for name, number in totals.items()}
    result.warnings += count_tables.few_recaptures(recaptured)
    found = {
        _STRATIFIED: trap_passage.stratified(counts),
        _POOLED: trap_passage.carlson(expanded, released, recaptured).skewed(),
    }
    run = _fit(inputs, weeks, factors) if sum(bool(week.catches) for week in weeks) > 2 else None
    by_week: list[Estimate | None] = [None] * len(weeks)
    if run and run.has_converged:
        found, result.label = {_BAYESIAN: run.estimate} | found, "Fish past the trap"
        by_week = [basics.from_draws(float(draws.mean()), draws) for draws in run.by_recovery.T]
        result.advice.append(run.convergence())
        _note_gaps(result, weeks, factors, list(run.by_recovery.mean(0)))
    else:
        result.label = f"Fish past the trap: {_STRATIFIED}"
        cause = run.convergence() if run else "The time-stratified model needs 3 weeks of fishing."
        result.warnings.append(
            f"{cause} So weeks are pooled until each has enough recaptures. That leaves out any "
            "week with no fishing, and its interval is too narrow if efficiency changes."
        )
        _note_gaps(result, weeks, factors, [count[0] for count in counts])
    result.estimate, result.convergence = next(iter(found.values())), run.figures() if run else None
    result.compare("Estimates", found)
    _add_weeks(result, weeks, by_week)
    result.put_first("weeks")
    reached = precision.reached(inputs.protocol, "smolt", [result.estimate])
    result.precision += [replace(each, of="Passage") for each in reached]
    return result
