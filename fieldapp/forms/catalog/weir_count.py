"""Fish counted past a weir or a tower."""

from collections import Counter
from collections.abc import Iterator, Sequence

from fieldapp.forms.catalog import shared
from fieldapp.forms.context import Context
from fieldapp.forms.form import Calculated, Field, Form, Row, Totaling, Totals
from fieldapp.forms.problem import Problem, warning
from fieldapp.forms.values.codes import species_title
from fieldapp.forms.values.numbers import Count, Number, Rounded, rounded


def _expanded(row: Row) -> float | None:
    if row["count"] is None:
        return None
    return float(row["count"] * max(1, 60 / (row["minutes_counted"] or 60)))


def _tags_among_fish(row: Row, context: Context) -> Iterator[Problem]:
    if row["tags_seen"] and row["count"] is not None and row["tags_seen"] > abs(row["count"]):
        yield warning(
            "more_than_whole",
            "tags_seen",
            f"Tags seen is {row['tags_seen']}, but only {abs(row['count'])} fish were counted. "
            "The count includes tagged fish. Check both.",
            "count",
        )


def _heading(row: Row) -> object:
    """An import keeps it where one species has several columns, such as adults and jacks."""
    return (row.get("extra") or {}).get("Heading")


def _counted_once(row: Row, context: Context) -> Iterator[Problem]:
    """Tallies add up, but a timed count or a day's total entered twice would double the run."""
    if row["count"] and (row["minutes_counted"] or not row["time"]):
        same = ("date", "time", "site", "species", "count", "minutes_counted")
        others = context.others(row, {name: row[name] for name in same}, limit=20)
        for other in [each for each in others if _heading(each) == _heading(row)][:1]:
            yield warning(
                "entered_twice",
                "count",
                "Another count has the same date, time, site, species and number, so these fish "
                "are counted twice. Merge the two in Review, or enter the time of each.",
                "time",
                other=other["id"],
            )


def _totals(rows: Sequence[Row]) -> Totals:
    counts: Counter[str] = Counter()
    for row in rows:
        counts[row["species"]] += row["count"] or 0
    tags = sum(row["tags_seen"] or 0 for row in rows)
    listed = [(species_title(name), f"{count:,}") for name, count in counts.most_common()]
    return [*listed, ("Tags seen", f"{tags:,}")]


def _day_figures(rows: Sequence[Row]) -> Row:
    fish, expanded = (sum(row[name] or 0 for row in rows) for name in ("count", "expanded"))
    is_expanded = any(row["expanded"] != row["count"] for row in rows)
    return {"fish": fish, "expanded": int(rounded(expanded)) if is_expanded else None}


WEIR_COUNT = Form(
    name="weir_count",
    title="Weir counts",
    paper_title="Weir and tower counts",
    noun="count",
    icon="weir",
    about="Fish past a weir or tower, by the hour or by the day.",
    fields=(
        shared.DATE,
        shared.SITE,
        shared.TIME,
        shared.SPECIES,
        Field(
            "count",
            "Count",
            Count(least=None, width=6),
            "Fish going upstream minus fish going downstream",
            "passage, daily count, fish counted, daily passage, number, net count, "
            "net upstream, net passage, fish count, number of fish, weir count",
        ),
        Field(
            "minutes_counted",
            "Minutes counted",
            Number(positive=True, most=24 * 60, width=4),
            "If under 60, the count is expanded to a full hour. Blank means no fish were missed",
            "minutes, duration",
            sticky=True,
        ),
        shared.count_field(
            "tags_seen", "Tags seen", "How many of the counted fish had tags", "tags"
        ),
        shared.COMMENTS,
    ),
    calculated=(
        shared.STAT_WEEK,
        Calculated(
            "expanded",
            "Expanded",
            Rounded(),
            "The count expanded to a full hour",
            formula=_expanded,
        ),
    ),
    checks=(_tags_among_fish, _counted_once),
    header=("site",),
    ask=("time", "species", "count"),
    paper=("date", "time", "species", "count", "minutes_counted", "expanded", "tags_seen"),
    blank_rows=48,
    names_record=("time", "species", "count"),
    has_tally=True,
    counts=("count",),
    totals=_totals,
    totaling=Totaling(
        count="count",
        figures=_day_figures,
        reads=("count", "expanded"),
        kind="weir",
        title="Weir",
        chart="Counted",
    ),
    counted=("count", "counted"),
)
