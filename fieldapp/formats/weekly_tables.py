"""Reading the n1.csv, m2.csv and u2.csv of a time-stratified estimate."""

from itertools import pairwise
from pathlib import Path

from fieldapp.errors import FieldappError
from fieldapp.formats import number_tables
from fieldapp.forms.values.base import ParseOptions, normalize_name

_MOST_WEEKS = 60


def _table(folder: Path, name: str, how: ParseOptions) -> tuple[list[int], list[list[float]]]:
    """Its weeks, and each week's numbers."""
    if not (path := folder / f"{name}.csv").is_file():
        raise FieldappError(
            f"{folder} has no {path.name}. Choose the folder of a BTSPAS export, which has n1.csv, "
            "m2.csv and u2.csv."
        )
    table = number_tables.read(path, how)
    headings = [heading for heading in table.headings if heading.strip()]
    is_lags = [normalize_name(each) for each in headings[1:]] == [
        normalize_name(f"lag{lag}") for lag in range(len(headings) - 1)
    ]
    if len(headings) < 2 or not (is_lags if name == "m2" else table.find(name) == 1):
        wanted = "lag0, lag1 and so on" if name == "m2" else name
        raise FieldappError(
            f"{table.source} must have the columns StatWeek, {wanted}. Rename them."
        )
    rows = []
    for row in table.rows(dict.fromkeys(headings if name == "m2" else headings[:2], "")):
        line, numbers = row.pop("line"), list(row.values())
        if None in numbers:
            raise FieldappError(
                f"{table.source}, line {line} has a blank cell. Enter 0 where there were no fish."
            )
        if any(number != int(number) for number in numbers):
            raise FieldappError(f"{table.source}, line {line} has a fraction. Enter whole numbers.")
        rows.append(numbers)
    weeks = [int(row[0]) for row in rows]
    if not 0 < len(weeks) <= _MOST_WEEKS or len(headings) > _MOST_WEEKS:
        raise FieldappError(
            f"{table.source} must have 1 to {_MOST_WEEKS} strata. Pool days into weeks."
        )
    for before, after in (pair for pair in pairwise(weeks) if pair[1] != pair[0] + 1):
        raise FieldappError(
            f"In {table.source}, week {after} follows week {before}. List every week in order, "
            "with 0 where there were no fish."
        )
    return weeks, [row[1:] for row in rows]


def read(
    path: Path, how: ParseOptions
) -> tuple[list[int], list[float], list[list[float]], list[float]]:
    """The weeks, marks, recaptures by lag and unmarked fish, from a folder or a file in it."""
    if not path.exists():
        raise FieldappError(f"There is no folder {path}. Check its name.")
    folder = path if path.is_dir() else path.parent
    (released, marks), (rows, lags), (weeks, unmarked) = (
        _table(folder, name, how) for name in ("n1", "m2", "u2")
    )
    if released != rows or weeks[: len(released)] != released:
        raise FieldappError(
            f"n1.csv has weeks {released[0]} to {released[-1]}, m2.csv {rows[0]} to {rows[-1]}, "
            f"and u2.csv {weeks[0]} to {weeks[-1]}. The first two must match, and u2.csv must "
            "start with the same weeks. Add rows of 0."
        )
    for week, (count,), seen in zip(released, marks, lags, strict=True):
        if sum(seen) > count:
            raise FieldappError(
                f"Week {week} has {sum(seen):.0f} recaptures in m2.csv, but only {count:.0f} marks "
                "in n1.csv. Check both."
            )
        if any(seen[weeks[-1] - week + 1 :]):
            raise FieldappError(
                f"In m2.csv, week {week} has recaptures after week {weeks[-1]}, where u2.csv ends. "
                "Add those weeks' unmarked fish."
            )
    return weeks, [count for (count,) in marks], lags, [count for (count,) in unmarked]
