"""Conditions on a record, written once for protocol rules and for queries."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Between:
    """From `minimum` up to but not including `below`. With neither, any value that is not blank."""

    minimum: Any = None
    below: Any = None


@dataclass(frozen=True)
class Contains:
    """For queries only: this text anywhere in the value, in either case."""

    text: str


PRESENT = Between()

# Field to: a value, None for blank, a tuple of alternatives, or a Between.
Where = Mapping[str, Any]


def in_season(year: int) -> Between:
    return Between(f"{year}-01-01", f"{year + 1}-01-01")


def from_season(year: int) -> Between:
    """With later years too, so that a date mistyped into the future is not out of sight."""
    return Between(f"{year}-01-01")


def season_through(day: str) -> Between:
    return Between(f"{day[:4]}-01-01", f"{day}~")


def matches(row: Mapping[str, Any], where: Where) -> bool:
    return all(_fits(row.get(name), wanted) for name, wanted in where.items())


def _fits(value: Any, wanted: Any) -> bool:
    if isinstance(wanted, Between):
        return (
            value is not None
            and (wanted.minimum is None or value >= wanted.minimum)
            and (wanted.below is None or value < wanted.below)
        )
    return bool(value in wanted if isinstance(wanted, tuple) else value == wanted)
