"""Index counts of spawners from the bank, a boat or the air."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from fieldapp.forms import survey_peaks
from fieldapp.forms.catalog import shared, spawning
from fieldapp.forms.checks.used_twice import entered_once
from fieldapp.forms.context import Context
from fieldapp.forms.form import Calculated, Field, Form, Row, Totals, position
from fieldapp.forms.problem import Problem, warning
from fieldapp.forms.values.base import Text
from fieldapp.forms.values.codes import Code, Person, choice
from fieldapp.forms.values.dates import long_date
from fieldapp.forms.values.numbers import Count

_METHOD = Code(
    "method",
    choice("foot", "f1", "walk"),
    choice("aerial", "a2", "plane, fixed wing, air"),
    choice("helicopter", "h3", "heli"),
    choice("boat", "b4", "float, raft"),
    choice("snorkel", "s5"),
)
_SIZE = Code("size_class", choice("large", "l1"), choice("medium", "m2"), choice("small", "s3"))
_VISIBILITY = Code("visibility", *map(choice, ("excellent", "normal", "poor")), is_open=True)
_LEVEL = Code("water_level", *map(choice, ("low", "normal", "high")), is_open=True)
_ROW = ("reach", "live", "dead", "visibility", "water_level")


def _total(row: Row) -> int | None:
    counts = [row[name] for name in ("live", "dead") if row[name] is not None]
    return sum(counts) if counts else None


def _reach_counted_once(row: Row, context: Context) -> Iterator[Problem]:
    """The same numbers twice have their own warning."""
    if row["total"] is None:
        return
    where = {name: row[name] for name in (*survey_peaks.STREAM, "date", "method", "observer")}
    for other in context.others(row, where):
        is_same_reach = (other["reach"] or "").casefold() == (row["reach"] or "").casefold()
        both = [name for name in ("live", "dead") if None not in (row[name], other[name])]
        is_copy = row["live"] is not None and all(row[n] == other[n] for n in ("live", "dead"))
        if is_same_reach and both and not is_copy and position(other) < position(row):
            yield warning(
                "reach_counted_twice",
                "reach",
                f"This observer also counted {other['total']:,} here on this day, and only the "
                "higher count goes toward the peak. If these are different reaches, name each.",
                "total",
                other=other["id"],
            )
            return


def _totals(rows: Sequence[Row]) -> Totals:
    peaks, lines = survey_peaks.peaks(rows), [("Counts", f"{len(rows):,}")]
    is_one_day = len({row["date"] for row in rows}) == 1
    if len(peaks) == 1:
        (peak,) = peaks
        labels = {"peak": "Peak count", "live": "Live at peak", "dead": "Dead at peak"}
        lines += [(label, f"{peak[n]:,}") for n, label in labels.items() if peak[n] is not None]
        return lines if is_one_day else [*lines, ("Date of peak", long_date(peak["date"]))]
    named: list[str] = []
    for name in survey_peaks.STREAM:
        # Only what tells the peaks apart: a stream code usually says no more than its site.
        before, after = ({tuple(p[n] for n in by) for p in peaks} for by in (named, [*named, name]))
        if len(after) > len(before):
            named.append(name)
    for peak in peaks:
        which = ", ".join(peak[name] or f"no {name.replace('_', ' ')}" for name in named)
        when = "" if is_one_day else f" on {long_date(peak['date'])}"
        lines.append((f"Peak: {which}", f"{peak['peak']:,}{when}"))
    return lines


SURVEY = Form(
    name="survey",
    title="Surveys",
    paper_title="Escapement survey counts",
    noun="count",
    icon="binoculars",
    about="Foot, aerial or boat index counts, one row per reach.",
    fields=(
        shared.DATE,
        shared.SITE,
        replace(spawning.STREAM_CODE, aliases="stream number, stream id"),
        shared.SPECIES,
        Field("size_class", "Size", _SIZE, "Leave blank if all sizes were counted", sticky=True),
        Field(
            "method",
            "Method",
            _METHOD,
            aliases="survey type, survey type name, survey method, type survey",
            sticky=True,
        ),
        Field(
            "observer",
            "Observer",
            Person(),
            aliases="observer initials, observers, surveyor",
            sticky=True,
        ),
        Field("reach", "Reach", Text(14), "Leave blank for the whole stream", "section, segment"),
        shared.count_field("live", "Live", aliases="live count, live fish"),
        shared.count_field("dead", "Dead", aliases="dead count, carcasses, dead fish"),
        Field(
            "visibility", "Visibility", _VISIBILITY, aliases="visibility description", sticky=True
        ),
        Field("water_level", "Water level", _LEVEL, aliases="water level description", sticky=True),
        shared.COMMENTS,
    ),
    calculated=(
        shared.STAT_WEEK,
        Calculated("total", "Total", Count(), "Live plus dead", formula=_total),
    ),
    checks=(
        spawning.stream_code_fits_site,
        _reach_counted_once,
        entered_once(
            "live",
            "dead",
            "date",
            "site",
            "stream_code",
            "reach",
            "species",
            "size_class",
            "method",
            "observer",
        ),
    ),
    header=("site", "stream_code", "species", "size_class", "method", "observer"),
    counts=("live", "dead"),
    ask=_ROW[:3],
    paper=("date", "method", "observer", *_ROW[:3], "total", *_ROW[3:]),
    names_record=("reach", "live"),
    complete=spawning.stream_code,
    totaling=None,
    totals=_totals,
)
