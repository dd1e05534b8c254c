"""The mark that is given with every tag, as a check on tags that are lost or not turned in."""

import re
from collections.abc import Sequence

from scipy import stats

from fieldapp.estimates.count_tables import whole
from fieldapp.estimates.formulas import periods
from fieldapp.estimates.formulas.basics import Share
from fieldapp.estimates.formulas.mark_recapture import Experiment
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.estimates.result import EstimateResult
from fieldapp.forms.form import Row
from fieldapp.forms.values.dates import stat_week
from fieldapp.forms.values.numbers import show_rounded

_LABELS = {
    "weeks": "Stat week", "sampled": "Sampled", "marked": "With the mark", "mark_rate": "Mark rate",
    "examined": "Catch", "recaptured": "Tags returned", "tag_rate": "Return rate",
}  # fmt: skip


def _has_mark(inputs: EstimateInput, row: Row) -> bool:
    mark = re.escape(inputs.protocol.abundance.secondary_mark)
    return bool(mark and re.search(rf"(?i)(?<!\w)(?<!\bno ){mark}(?!\w)", row["marks"] or ""))


def _has_tag(row: Row) -> bool:
    return bool(row["recap_tag"] or row["tag"])


def kept_tag(inputs: EstimateInput, result: EstimateResult, sampled: Sequence[Row]) -> Share:
    """Among sampled fish that were marked, those that still have their tag."""
    if not (mark := inputs.protocol.abundance.secondary_mark):
        if any(row["marks"] for row in sampled):
            result.warnings.append(
                "Some sampled fish have Marks, but no secondary mark is named, so tag loss is "
                "not checked. Name it under Settings, Study design."
            )
        return Share()
    lost = sum(_has_mark(inputs, row) and not _has_tag(row) for row in sampled)
    kept = sum(map(_has_tag, sampled))
    if lost:
        result.warnings.append(
            f"{lost} of {kept + lost} marked fish in the ASL sample have the {mark} mark but no "
            "tag number, and are taken as lost tags. If they had tags, enter their numbers, or "
            "enter 0 as the tag loss."
        )
    return Share.of(kept, kept + lost) if lost else Share()


def compare_with_returns(
    inputs: EstimateInput, result: EstimateResult, found: Experiment, sampled: Sequence[Row]
) -> None:
    """Fishers pull the tags before landing, so more marks than tags means some never came in."""
    marked = [row for row in sampled if _has_mark(inputs, row) or _has_tag(row)]
    if not any(row["marks"] for row in sampled) or not inputs.protocol.abundance.secondary_mark:
        return
    weeks = periods.weeks_of(found)
    strata, rows = periods.tabulate(found, weeks), list[Row]()
    for start, examined, seen in zip(
        weeks.recovery, strata.examined, strata.seen.sum(0), strict=True
    ):
        own, hits = (
            sum(periods.week_start(row["date"], found.as_of) == start for row in each)
            for each in (sampled, marked)
        )
        row: Row = {"weeks": str(stat_week(start)), "sampled": own, "marked": hits}
        rows.append(row | {"examined": whole(examined), "recaptured": whole(seen)})
    # Each week's sample is the same size whatever its catch, so it is set against its own week.
    expected = sum(row["sampled"] * row["recaptured"] / (row["examined"] or 1) for row in rows)
    rows.append({"weeks": "All"} | {n: sum(r[n] for r in rows) for n in rows[0] if n != "weeks"})
    for row in rows:
        row["mark_rate"] = row["marked"] / row["sampled"] if row["sampled"] else None
        row["tag_rate"] = row["recaptured"] / row["examined"] if row["examined"] else None
    result.add("secondary_marks", "Secondary marks and tag returns", rows, _LABELS)
    hits, size = rows[-1]["marked"], rows[-1]["sampled"]
    if not size:
        return
    p = stats.binomtest(hits, size, min(1, expected / size), alternative="greater").pvalue
    words = (
        f"The secondary mark is on {hits:,} of the sampled fish, where the tags returned would "
        f"give {show_rounded(expected, 1)} (P = {p:.2g} for so many or more)."
    )
    if p <= inputs.alpha and inputs.get("tag_loss") is None:
        result.warnings.append(
            f"{words} Tags may be lost or not turned in, which makes this estimate too high. To "
            f"allow for that, enter a tag loss of {show_rounded(1 - expected / hits, 2)}."
        )
    else:
        result.advice.append(words)
