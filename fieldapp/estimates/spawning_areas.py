"""The run in each spawning area: each stratum's fish, shared out as its radios were."""

from collections import Counter
from dataclasses import replace

import numpy as np

from fieldapp.estimates.experiment import Study
from fieldapp.estimates.formulas import composition, darroch, fates
from fieldapp.estimates.formulas.basics import Estimate
from fieldapp.estimates.formulas.mark_recapture import Parts
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.estimates.result import EstimateResult
from fieldapp.estimates.run_model import RunFit, Weights

_FEWEST_RADIOS = 10  # in a stratum


def _above_tower(
    parts: Parts, areas: list[Counter[str]], area: str, study: Study
) -> composition.Split[str]:
    """The tower's own fish are counted, so only the rest are shared out, with all of the error."""
    found = study.experiment
    counted, run = found.counts[1], parts.values.sum()
    rest = parts.values * [1 - own[area] / own.total() for own in areas]
    rest *= (run - counted) / rest.sum()
    others = [composition.shares({a: n for a, n in own.items() if a != area}) for own in areas]
    # The count's own error scales every area alike.
    covariance = parts.covariance - np.outer(parts.values, parts.values) * found.count_cv2
    split = composition.over_strata(
        [
            (Estimate(counted), {area: Estimate(1)}),
            *zip(map(Estimate, rest.tolist()), others, strict=True),
        ],
        np.pad(covariance, (1, 0)),
    )
    return {
        name: (
            share,
            replace(fish, variance=(fish.variance or 0) + fish.value**2 * found.count_cv2),
        )
        for name, (share, fish) in split.items()
    }


def distribution(
    inputs: EstimateInput, result: EstimateResult, study: Study, fit: RunFit
) -> composition.Split[str]:
    weights = fit.weights or Weights(Parts(np.ones(1), np.zeros((1, 1))), lambda fish: 0, "")
    ids = {fish["id"] for fish in study.marks}
    found = [Counter[str]() for _ in weights.parts.values]
    for each in study.radios:
        if each.fate.name == fates.SPAWNED and each.fish["id"] in ids:
            if (index := weights.stratum_of(each.fish)) is None:
                result.leave_out([each.fish], "Radios in no size or sex class, from the areas")
            else:
                found[index][each.fate.area] += 1
    if not any(found):
        return {}
    labels = darroch.pooling_labels(np.array([own.total() for own in found], float), _FEWEST_RADIOS)
    areas = [Counter[str]() for _ in set(labels)]
    for label, own in zip(labels, found, strict=True):
        areas[label] += own
    if len(areas) > 1:
        result.advice.append(
            f"The spawning areas are weighted by {weights.by}, in {len(areas)} strata."
        )
    elif fit.darroch and fit.name.startswith("Darroch"):
        result.warnings.append(
            "The spawning areas are not weighted by the Darroch strata. That needs radios in each, "
            "and no more marking strata than recovery strata."
        )
    parts, area = (
        weights.parts.pooled(labels).scaled_to(fit.estimate),
        inputs.protocol.abundance.area,
    )
    has_others = any(name != area for own in areas for name in own)
    if study.design == "tower" and has_others and fit.estimate.value > study.experiment.counts[1]:
        return _above_tower(parts, areas, area, study)
    strata = list(zip(parts.estimates(), map(composition.shares, areas), strict=True))
    return composition.over_strata(strata, parts.covariance)
