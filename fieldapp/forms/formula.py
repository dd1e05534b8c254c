"""A field's formula. It comes from other laptops, so it is never run as code."""

import ast
import math
import operator
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Any

from fieldapp.errors import quoted, suggest
from fieldapp.forms.fishing_periods import MINUTES_PER_DAY
from fieldapp.forms.values.base import ValueType
from fieldapp.forms.values.dates import Time, minute_of
from fieldapp.forms.values.numbers import MAX_NUMBER, rounded

MAX_LENGTH = 200
_PREFIX = "_"  # on every name, so that a field may be called `class` or `in`
_EXAMPLE = "Use fields' names, numbers, + - * / ^ and parentheses, as in recaptured / released."

_OPERATORS: dict[type, Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
}
# These pass over blanks, as a spreadsheet's do.
_OF_MANY: dict[str, Callable[[Sequence[float]], float]] = {
    "sum": sum,
    "mean": fmean,
    "min": min,
    "max": max,
}
_OF_ONE: dict[str, Callable[[float], float]] = {"abs": abs, "round": rounded, "sqrt": math.sqrt}
FUNCTIONS = (*_OF_MANY, "count", *_OF_ONE, "hours")

Values = Mapping[str, Any]
Evaluate = Callable[[Values], float | None]


class BadFormula(ValueError):
    """Its message gives the cause and the remedy."""


@dataclass(frozen=True)
class Formula:
    evaluate: Evaluate
    is_whole: bool  # whatever the values

    def __call__(self, row: Values) -> float | None:
        """Blank where a value is blank, or there is no answer, as in dividing by zero."""
        try:
            value = self.evaluate(row)
        except (ArithmeticError, ValueError):
            return None
        if value is None or not abs(value) < MAX_NUMBER:
            return None
        return int(value) if self.is_whole else value + 0.0


def names_in(text: str) -> list[str]:
    """The fields that it reads, in order."""
    return list(dict.fromkeys(re.findall(r"\b[a-z_]\w*\b(?!\s*\()", text.lower())))


def parse(text: str, kinds: Mapping[str, ValueType]) -> Formula:
    """`kinds` has the fields that it may read."""
    if len(text) > MAX_LENGTH:
        raise BadFormula(f"it is over {MAX_LENGTH} characters long. Split it between two fields.")
    plain = " ".join(text.lower().split()).removeprefix("=").strip().replace("^", "**")
    unknown = BadFormula(f"{quoted(text)} cannot be calculated. {_EXAMPLE}")
    if re.search(r"[^a-z0-9_ +*/().,-]|\b[0-9][0-9.]*[a-z_]", plain):
        raise unknown
    try:
        tree = ast.parse(re.sub(r"\b(?=[a-z_])", _PREFIX, plain), mode="eval")
    except (SyntaxError, MemoryError, RecursionError):
        raise unknown from None
    if not names_in(plain):
        raise BadFormula(f"{quoted(text)} uses no field. {_EXAMPLE}")
    return _Compiler(kinds, unknown).compile(tree.body)


def _applied(work: Callable[..., float], parts: Sequence[Formula], is_whole: bool) -> Formula:
    def evaluate(row: Values) -> float | None:
        values = [part.evaluate(row) for part in parts]
        return None if None in values else work(*values)

    return Formula(evaluate, is_whole and all(part.is_whole for part in parts))


class _Compiler:
    def __init__(self, kinds: Mapping[str, ValueType], unknown: BadFormula) -> None:
        self._kinds, self._unknown = kinds, unknown

    def compile(self, node: ast.expr) -> Formula:
        match node:
            case ast.Constant(value=int(number) | float(number)):
                return Formula(lambda row: float(number), isinstance(number, int))
            case ast.Name():
                return self._field(self._name(node))
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                return _applied(operator.neg, [self.compile(operand)], True)
            case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
                parts = [self.compile(left), self.compile(right)]
                return _applied(_OPERATORS[type(op)], parts, not isinstance(op, ast.Div | ast.Pow))
            case ast.Call(func=ast.Name(id=name), args=args, keywords=[]) if args:
                return self._call(name.removeprefix(_PREFIX), args)
        raise self._unknown

    def _name(self, node: ast.expr) -> str:
        if not isinstance(node, ast.Name):
            raise self._unknown
        if (name := node.id.removeprefix(_PREFIX)) not in self._kinds:
            numbers = [each for each, kind in self._kinds.items() if kind.is_number]
            remedy = suggest(name, numbers) if numbers else "Add a field for the number first."
            raise BadFormula(f"the form has no field {quoted(name)}. {remedy}")
        return name

    def _field(self, name: str) -> Formula:
        if not (kind := self._kinds[name]).is_number:
            raise BadFormula(f"{name} is not a number. Change its type, or use another field.")
        return Formula(
            lambda row: None if row.get(name) is None else float(row[name]), kind.sql == "INTEGER"
        )

    def _call(self, name: str, args: Sequence[ast.expr]) -> Formula:
        if name not in FUNCTIONS:
            raise BadFormula(f"there is no function {quoted(name)}. {suggest(name, FUNCTIONS)}")
        if name == "hours":
            return self._hours([self._name(each) for each in args])
        if name == "count":
            names = [self._name(each) for each in args]
            return Formula(lambda row: float(sum(row.get(n) is not None for n in names)), True)
        parts = [self.compile(each) for each in args]
        if name in _OF_ONE:
            if len(parts) > 1:
                raise BadFormula(f"{name} takes one value. Remove the others.")
            found = _applied(_OF_ONE[name], parts, name == "abs")
            return Formula(found.evaluate, found.is_whole or name == "round")

        def of_many(row: Values) -> float | None:
            values = [value for part in parts if (value := part.evaluate(row)) is not None]
            return _OF_MANY[name](values) if values else None

        return Formula(of_many, name != "mean" and all(part.is_whole for part in parts))

    def _hours(self, names: Sequence[str]) -> Formula:
        if len(names) != 2 or not all(isinstance(self._kinds[name], Time) for name in names):
            raise BadFormula("hours takes two fields of time. Write it like hours(start, stop).")

        def evaluate(row: Values) -> float | None:
            if any(row.get(name) is None for name in names):
                return None
            start, stop = (minute_of(row[name]) for name in names)
            return (stop - start) % MINUTES_PER_DAY / 60

        return Formula(evaluate, False)
