"""Drawing a chart, the same for the window and for paper."""

import io
import math
import re
import textwrap
import threading
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from typing import Any

from matplotlib import dates, rc_context, rcParams, ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from mpl_toolkits.axes_grid1.anchored_artists import AnchoredSizeBar

from fieldapp.reports.layouts.text import printable
from fieldapp.summaries.chart import Chart, Series

# matplotlib's settings are global, and charts are drawn off the window's thread.
_ONE_AT_A_TIME = threading.Lock()
_DASHES = ("-", "--", "-.", ":")
_MARKERS = "os^Dv<>P"
_MOST_IN_LEGEND = 12
_BACKDROPS = ("thread", "specks")
_KM_PER_DEGREE = 111.2


@dataclass(frozen=True)
class ChartColors:
    background: str
    text: str
    grid: str
    lines: tuple[str, ...]
    bars: tuple[str, ...]


# Told apart by dashes, markers and shades, since camp printers have no color.
PRINT_COLORS = ChartColors(
    "#ffffff", "#000000", "#d8d8d8", ("#000000", "#555555"), ("#b4b4b4", "#666666", "#dddddd")
)
_HUES = ("#0b6e7f", "#b85c00", "#6a4bb5", "#2e7d32", "#b3261e")
SAVED_COLORS = ChartColors(
    "#ffffff", "#000000", "#d8d8d8", _HUES, tuple(f"{hue}aa" for hue in _HUES)
)


def picture(
    chart: Chart,
    inches: tuple[float, float],
    dpi: float,
    points: float,
    inks: ChartColors,
    kind: str = "png",
) -> bytes:
    """`kind` is png, svg or pdf."""
    style: dict[Any, Any] = {
        "font.size": points,
        "text.parse_math": False,  # a site may have a $ in its name
        "axes.facecolor": inks.background,
        "axes.edgecolor": inks.grid,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.axisbelow": True,
        "grid.color": inks.grid,
        "ytick.major.size": 0,
        "lines.markersize": points * 0.45,
    }
    style |= dict.fromkeys(
        ("text.color", "axes.labelcolor", "xtick.color", "ytick.color"), inks.text
    )
    out = io.BytesIO()
    with _ONE_AT_A_TIME, rc_context(style):
        figure = Figure(inches, dpi, facecolor=inks.background, layout="constrained")
        _draw(figure, chart, inks)
        quickly: dict[str, Any] = {"pil_kwargs": {"compress_level": 1}} if kind == "png" else {}
        figure.savefig(out, format=kind, **quickly)
    return out.getvalue()


def _x(value: Any) -> Any:
    if isinstance(value, str) and re.fullmatch(r"\d{4}-\d\d-\d\d", value):
        return date.fromisoformat(value)
    return printable(value) if isinstance(value, str) else value


def _draw(figure: Figure, chart: Chart, inks: ChartColors) -> None:
    used = {series.axis for series in chart.series}
    ratios = [3, 1] if "below" in used else [1]
    panels = figure.subplots(len(ratios), 1, sharex=True, squeeze=False, height_ratios=ratios)[:, 0]
    axes: dict[str, Axes] = {"left": panels[0]}
    if "below" in used:
        axes["below"] = panels[1]
    if "right" in used:
        axes["right"] = panels[0].twinx()
    bars = [series for series in chart.series if series.shape == "bars"]
    lines = [series for series in chart.series if series.shape != "bars"]
    for number, series in enumerate(bars):
        _bars(axes[series.axis], series, number, len(bars), inks)
    named_lines = [series for series in lines if series.shape not in _BACKDROPS]
    for series in (series for series in lines if series.shape in _BACKDROPS):
        _line(axes[series.axis], series, 0, inks)
    for number, series in enumerate(named_lines):
        _line(axes[series.axis], series, number, inks)
    if chart.level:
        words, height = chart.level
        panels[0].axhline(
            height, color=inks.text, linewidth=0.9, linestyle=":", label=printable(words)
        )
    for name, own in axes.items():
        _scale(own, chart, name)
    # Wrapped here, because matplotlib's own wrapping would read a $ as mathematics.
    room = figure.get_figwidth() * 72 / rcParams["font.size"]
    _label_across(panels[-1], chart, room - 6 - 0.5 * max(map(len, chart.y_names), default=0))
    if chart.is_map:
        _as_map(panels[0], chart, inks)
    title = textwrap.fill(printable(chart.title), int(room / 0.64))
    figure.suptitle(title, x=0.01, ha="left", weight="bold", size="medium")
    named = [
        pair
        for name, own in axes.items()
        for pair in zip(*own.get_legend_handles_labels(), strict=True)
        if name != "below"
    ]
    if 1 < len(named) <= _MOST_IN_LEGEND:
        across = max(1, int(room / (0.46 * max(len(words) for _, words in named) + 3)))
        figure.legend(
            *zip(*named, strict=True), loc="outside lower center", ncols=across, frameon=False,
            fontsize="small", columnspacing=1.2, borderpad=0,
        )  # fmt: skip


def _bars(axes: Axes, series: Series, number: int, count: int, inks: ChartColors) -> None:
    known = [(_x(x), y) for x, y in series.points if y is not None]
    places = [x for x, _ in known]
    axes.xaxis.update_units(places)  # type: ignore[no-untyped-call]
    at = [float(x) for x in axes.convert_xunits(places)] if places else []  # type: ignore[no-untyped-call]
    is_daily = bool(places) and isinstance(places[0], date)
    step = 1 if is_daily else min((b - a for a, b in pairwise(sorted(set(at)))), default=1)
    width = step * 0.86 / count
    axes.bar(
        [x + width * (number - (count - 1) / 2) for x in at], [y for _, y in known], width,
        color=inks.bars[number % len(inks.bars)], label=printable(series.label),
        yerr=list(series.spread) or None, ecolor=inks.text, error_kw={"linewidth": 0.9},
    )  # fmt: skip


def _line(axes: Axes, series: Series, number: int, inks: ChartColors) -> None:
    xs = [_x(x) for x, _ in series.points]
    ys = [float("nan") if y is None else y for _, y in series.points]
    color, is_plain = inks.lines[number % len(inks.lines)], inks is PRINT_COLORS
    style: dict[str, Any] = {"color": color, "label": printable(series.label), "linewidth": 1.7}
    if series.shape == "points":
        style |= {"linestyle": "", "marker": _MARKERS[number % len(_MARKERS)]}
    elif series.shape == "plan":
        style |= {"linestyle": "--", "linewidth": 1, "color": inks.text}
    elif series.shape == "thread":
        style = {"color": inks.lines[0], "linewidth": 0.6, "alpha": 0.3}
    elif series.shape == "specks":
        style |= {"linestyle": "", "marker": ".", "markersize": 2, "color": inks.text, "alpha": 0.3}
    elif series.shape == "faint":
        style |= {"linestyle": _DASHES[number % len(_DASHES)], "linewidth": 0.9, "alpha": 0.75}
        style["marker"] = "." if len(xs) == 1 else ""
    else:
        dashes = _DASHES[number % len(_DASHES)] if is_plain and series.axis != "below" else "-"
        # A line through one point, or between gaps, would not show at all.
        style |= {
            "linestyle": dashes,
            "marker": "." if len(xs) < 15 or None in dict(series.points).values() else "",
        }
    axes.plot(xs, ys, **style)
    if series.spread:
        axes.errorbar(xs, ys, list(series.spread), fmt="none", ecolor=color, linewidth=0.9)


def _as_map(axes: Axes, chart: Chart, inks: ChartColors) -> None:
    """Framed on the fish, with a kilometer as long east as it is north, and a bar to measure by."""
    xs, ys = zip(*(p for s in chart.series if s.shape != "thread" for p in s.points), strict=True)
    squeeze = max(math.cos(math.radians((min(ys) + max(ys)) / 2)), 0.05)
    reach = max((max(xs) - min(xs)) * squeeze, max(ys) - min(ys), 0.02)
    axes.ignore_existing_data_limits = True
    margin = 0.1 * reach
    axes.update_datalim(
        [
            (min(xs) - margin / squeeze, min(ys) - margin),
            (max(xs) + margin / squeeze, max(ys) + margin),
        ]
    )
    axes.set_aspect(1 / squeeze, adjustable="datalim")
    axes.autoscale_view()
    axes.grid(True)
    wanted = reach * _KM_PER_DEGREE / 3
    km = max(
        step * 10.0**power
        for power in range(-1, 5)
        for step in (1, 2, 5)
        if step * 10.0**power <= wanted
    )
    bar = AnchoredSizeBar(
        axes.transData, km / _KM_PER_DEGREE / squeeze, f"{km:g} km", "lower left", frameon=False,
        color=inks.text, label_top=True, fontproperties=FontProperties(size="small"),
    )  # fmt: skip
    axes.add_artist(bar)


def _scale(axes: Axes, chart: Chart, name: Any) -> None:
    axes.set_ylabel(printable(chart.units.get(name, "")), size="small")
    axes.grid(name != "right", axis="y")
    axes.tick_params(labelsize="small")
    if chart.y_names and name == "left":
        axes.set_yticks(range(len(chart.y_names)), [printable(each) for each in chart.y_names])
        axes.set_ylim(-0.4, len(chart.y_names) - 0.6)
        return
    values = [y for s in chart.series if s.axis == name for _, y in s.points if y is not None]
    is_whole = all(y == int(y) for y in values)
    ticks = ticker.MaxNLocator(2 if name == "below" else 5, steps=[1, 2, 5, 10], integer=is_whole)
    axes.yaxis.set_major_locator(ticks)
    axes.yaxis.set_major_formatter(ticker.StrMethodFormatter("{x:,.10g}"))
    if chart.from_zero and name != "below" and min(values, default=0) >= 0:
        axes.set_ylim(0, max(axes.get_ylim()[1], 0 if any(values) else 1))


def _label_across(axes: Axes, chart: Chart, room: float) -> None:
    """`room` is the width of the axis, in letters' heights."""
    most = min(6, max(2, int(room / 4.2)))
    places = [_x(x) for series in chart.series for x, _ in series.points]
    axes.set_xlabel(printable(chart.x_label), size="small")
    if places and isinstance(places[0], date):
        first, last = axes.convert_xunits([min(places), max(places)])  # type: ignore[no-untyped-call]
        margin = max(1, (last - first) * 0.03, (6 - (last - first)) / 2)
        axes.set_xlim(first - margin, last + margin)
        axes.xaxis.set_major_locator(
            ticker.MaxNLocator(most, integer=True, steps=[1, 2, 3, 5, 7, 10])
        )
        axes.xaxis.set_major_formatter(lambda x, _: f"{dates.num2date(x):%d %b}".lstrip("0"))  # type: ignore[no-untyped-call]
    elif places and isinstance(places[0], str):
        if max(map(len, places)) * len(set(places)) * 0.52 > room:
            axes.tick_params(axis="x", labelrotation=30, labelrotation_mode="xtick")
    else:
        is_whole = all(x == int(x) for x in places)
        axes.xaxis.set_major_locator(
            ticker.MaxNLocator(most + 1 if is_whole else most, integer=is_whole, min_n_ticks=1)
        )
        axes.xaxis.set_major_formatter(ticker.StrMethodFormatter("{x:.10g}"))
