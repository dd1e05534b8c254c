"""The tables and charts that show an abundance estimate's classes, strata and recaptures."""

from fieldapp.estimates import assumptions, count_tables, strata_options
from fieldapp.estimates.count_tables import whole
from fieldapp.estimates.formulas import mark_recapture, periods
from fieldapp.estimates.formulas.darroch import DarrochFit, Strata
from fieldapp.estimates.formulas.mark_recapture import Experiment
from fieldapp.estimates.formulas.periods import Periods
from fieldapp.estimates.result import ESTIMATE_LABELS, EstimateResult, estimate_cells
from fieldapp.estimates.run_model import RunFit
from fieldapp.forms.form import Row
from fieldapp.forms.values.dates import add_days, stat_week
from fieldapp.summaries.chart import Chart, Series

_COUNTS = {"marked": "Marked", "examined": "Examined", "recaptured": "Recaptured"}


def period_names(found: Experiment, strata: Periods) -> tuple[list[str], list[str]]:
    examined = (day for day, count in found.examined.items() if count)
    return (
        strata_options.names(strata.marking, max(fish.date for fish in found.marked), found.as_of),
        strata_options.names(strata.recovery, max(examined), found.as_of),
    )


def week_names(starts: list[str], as_of: str | None) -> tuple[list[str], str]:
    """With their heading."""
    if as_of and periods.week_start(as_of, as_of) != periods.week_start(as_of):
        return [strata_options.short_date(add_days(start, 6)) for start in starts], "Week ending"
    return [str(stat_week(add_days(start, 6))) for start in starts], "Stat week"


def add_counts(result: EstimateResult, found: Experiment) -> None:
    marked, examined, recaptured = found.counts
    result.counts |= {"Marked": len(found.marked), "Examined": whole(sum(found.examined.values()))}
    measured = len(assumptions.lengths(found.sample))
    result.counts |= {"Recaptured": whole(recaptured), "Measured in the second event": measured}
    for words, share, usual in (
        ("Share of the marks that went upriver", found.entered, 1),
        ("Share that kept their tag", found.kept_tag, 1),
        ("Share of those examined that are large enough", found.large_enough, 1),
        ("Dropout", found.dropout, 0),
    ):
        if share.value != usual:
            result.counts |= {words: share.value, f"{words}: seen in": share.sample_size}
    result.counts |= {"M, as used": marked, "C, as used": examined}


def add_classes(result: EstimateResult, fit: RunFit) -> None:
    estimates = mark_recapture.by_class(fit.classified).estimates()
    rows = [
        {"size": each.name}
        | dict(zip(_COUNTS, part.counts, strict=True))
        | estimate_cells(fish.skewed())
        for each, part, fish in zip(fit.classes, fit.classified.parts, estimates, strict=True)
    ]
    result.add(
        "sizes",
        f"{fit.petersen_name}: its classes",
        rows,
        {"size": "Class"} | _COUNTS | ESTIMATE_LABELS,
    )


def add_matrix(result: EstimateResult, strata: Strata, rows: list[str], columns: list[str]) -> None:
    """In SPAS's layout: recaptures, marks never seen again, and a last row of unmarked fish."""
    lines = [
        {"marked_in": name, "not_seen": whole(marks - seen.sum()), "marked": whole(marks)}
        | dict(zip(columns, map(whole, seen), strict=True))
        for name, marks, seen in zip(rows, strata.marks, strata.seen, strict=True)
    ]
    unmarked: Row = dict(
        zip(columns, map(whole, strata.examined - strata.seen.sum(0)), strict=True)
    )
    labels = {"marked_in": "Marked in"} | {name: name for name in columns}
    labels |= {"not_seen": "Not seen", "marked": "Marked"}
    result.add("matrix", "Recapture matrix", [*lines, {"marked_in": "Unmarked"} | unmarked], labels)


def add_strata(
    result: EstimateResult, strata: Strata, fit: DarrochFit, names: tuple[list[str], list[str]]
) -> None:
    for name, words, handled, seen, fish, covers in (
        ("rows", "Marking", strata.marks, strata.seen.sum(1), fit.by_row, names[0]),
        ("columns", "Recovery", strata.examined, strata.seen.sum(0), fit.by_column, names[1]),
    ):
        rows = [
            {"stratum": n + 1, "covers": covers[n], "handled": handled[n], "recaptured": seen[n]}
            | (
                {}
                if fish is None or not fish[n]
                else {"fish": fish[n], "chance": handled[n] / fish[n]}
            )
            for n in range(len(handled))
        ]
        labels = {"stratum": "Stratum", "covers": "Covers"}
        labels |= {
            "handled": "Marked" if name == "rows" else "Examined",
            "recaptured": "Recaptured",
        }
        result.add(
            name,
            f"{words} strata",
            rows,
            labels | {"fish": "Fish", "chance": "Capture probability"},
        )


def add_periods(result: EstimateResult, found: Experiment, chosen: Periods) -> None:
    """The counts behind the tests of equal capture over time, for each event."""
    strata, (rows, columns) = periods.tabulate(found, chosen), period_names(found, chosen)
    by_row, by_column = strata.seen.sum(1), strata.seen.sum(0)
    count_tables.add_counts(
        result,
        "by_marking",
        "Recaptures by marking period",
        {"period": "Marked in", "recaptured": "Recaptured", "not_recaptured": "Not recaptured"},
        dict(zip(rows, zip(by_row, strata.marks - by_row, strict=True), strict=True)),
        "Recapture rate",
    )
    count_tables.add_counts(
        result,
        "by_recovery",
        "Marks by recovery period",
        {"period": "Examined in", "marked": "Marked", "unmarked": "Unmarked"},
        dict(zip(columns, zip(by_column, strata.examined - by_column, strict=True), strict=True)),
        "Marked fraction",
    )


def charts(found: Experiment) -> list[Chart]:
    groups = {"Marked": found.marked, "Examined": found.sample, "Recaptured": found.recaptured}
    curves = []
    for name, fish in groups.items():
        if lengths := sorted(assumptions.lengths(fish)):
            steps = {length: rank / len(lengths) for rank, length in enumerate(lengths, 1)}
            curves.append(Series(name, list(steps.items())))
    shown = (
        [Chart("Cumulative length distribution", curves, {"left": "Proportion"}, "mm")]
        if curves
        else []
    )
    strata = periods.tabulate(found, weeks := periods.weeks_of(found))
    for title, starts, seen, handled in (
        ("Marks recaptured, by week of marking", weeks.marking, strata.seen.sum(1), strata.marks),
        ("Marked fraction, by week examined", weeks.recovery, strata.seen.sum(0), strata.examined),
    ):
        points = [
            (stat_week(add_days(start, 6)), 100 * some / among)
            for start, some, among in zip(starts, seen, handled, strict=True)
            if among
        ]
        shown.append(Chart(title, [Series("%", points, "bars")], {"left": "%"}, "Stat week"))
    return shown
