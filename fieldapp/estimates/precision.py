"""The precision that an estimate reached, beside the plan's objective."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from scipy import special

from fieldapp.estimates.formulas.basics import Z95, Estimate
from fieldapp.forms.protocol import Protocol
from fieldapp.forms.study_design import OBJECTIVES
from fieldapp.forms.values.numbers import show_rounded


@dataclass(frozen=True)
class Precision:
    of: str
    within: float
    confidence: float
    objective: float | None
    is_relative: bool  # a share of the estimate, and otherwise of the whole

    @property
    def is_met(self) -> bool | None:
        return None if self.objective is None else bool(self.within <= self.objective)

    def describe(self) -> str:
        unit = "%" if self.is_relative else " points"
        words = (
            f"{self.of}: within {show_rounded(100 * self.within, 1)}{unit}, "
            f"{100 * self.confidence:g}% of the time."
        )
        if self.objective is None:
            return words
        verdict = "is met" if self.is_met else "is not met"
        return f"{words} The objective of {100 * self.objective:g}{unit} {verdict}."


def reached(
    protocol: Protocol, name: str, estimates: Iterable[Estimate], is_relative: bool = True
) -> list[Precision]:
    """That of the least precise of these estimates. Empty if none has a standard error."""
    objective = protocol.objectives.get(name)
    confidence = objective.confidence if objective else 0.95
    z = Z95 if confidence == 0.95 else special.ndtri((1 + confidence) / 2)
    reaches = [
        error * (z if each.df == math.inf else special.stdtrit(each.df, (1 + confidence) / 2))
        for each in estimates
        if (error := each.cv if is_relative else each.se) is not None
    ]
    if not reaches:
        return []
    aim = objective.within if objective else None
    return [Precision(OBJECTIVES[name], float(max(reaches)), confidence, aim, is_relative)]
