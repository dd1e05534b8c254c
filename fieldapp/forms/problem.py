"""Errors, which stop a save, and warnings, which are saved and wait in Review."""

from collections.abc import Iterable
from dataclasses import dataclass

ERROR, WARNING = "error", "warning"


@dataclass(frozen=True)
class Problem:
    """An error or warning about one field. `rule` is its permanent id."""

    level: str
    rule: str
    field: str
    message: str
    depends_on: tuple[str, ...] = ()  # changing one of these, or `field`, voids an acceptance
    others: tuple[str, ...] = ()  # ids of the other records involved

    @property
    def is_error(self) -> bool:
        return self.level == ERROR


def error(rule: str, field: str, message: str) -> Problem:
    return Problem(ERROR, rule, field, message)


def warning(
    rule: str, field: str, message: str, *depends_on: str, other: str | None = None
) -> Problem:
    return Problem(WARNING, rule, field, message, depends_on, (other,) if other else ())


def worst(problems: Iterable[Problem]) -> str:
    levels = {problem.level for problem in problems}
    return ERROR if ERROR in levels else WARNING if levels else ""
