"""The data of a chart, separate from how it is drawn."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

Shape = Literal["line", "bars", "points", "plan", "faint", "thread", "specks"]
Axis = Literal["left", "right", "below"]


@dataclass(frozen=True)
class Series:
    label: str
    points: Sequence[tuple[Any, float | None]]  # x is an ISO date, a number or a name
    shape: Shape = "line"
    axis: Axis = "left"
    spread: Sequence[float] = ()  # half the length of each point's error bar


@dataclass(frozen=True)
class Chart:
    """A chart's series and labels, which the window and printouts both draw."""

    title: str
    series: Sequence[Series]
    units: Mapping[Axis, str]
    x_label: str = ""  # what x is, unless it is dates
    level: tuple[str, float] | None = None  # a goal or limit, ruled across
    from_zero: bool = True
    y_names: Sequence[str] = ()  # y is then an index into these
    is_map: bool = False  # x is longitude and y latitude, drawn to one scale

    def describe(self) -> str:
        """For a screen reader."""
        return f"{self.title}: {', '.join(s.label for s in self.series if s.label)}"
