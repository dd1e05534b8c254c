"""What a camp's tagged batches are still waiting for, and putting two of them in one pen."""

from dataclasses import dataclass
from itertools import combinations, count

from fieldapp.core import review
from fieldapp.core.project_file import ProjectFile
from fieldapp.forms.catalog.cwt.form import HOLD_FIELDS, MORNING_FIELDS, RECHECK_FIELDS
from fieldapp.forms.catalog.cwt.pens import FIRST_TEST, RECHECK, Pen, pens_of
from fieldapp.forms.form import Row
from fieldapp.forms.match import Between
from fieldapp.forms.values.base import number_key
from fieldapp.forms.values.dates import add_days, long_date, season_of

TEST, RETAGGING, END_OF_HOLD = "retention_test", "recheck", "end_of_hold"
_DAYS_TO_REMIND = 3


@dataclass(frozen=True)
class Awaited:
    kind: str
    pen: Pen
    batch: Row  # the sheet to enter it on
    field: str
    words: str  # they follow the batch's name


def fields_beside(field: str) -> tuple[str, ...]:
    """What is entered at the same time as this, on a day after the tagging."""
    groups = ((*MORNING_FIELDS, *RECHECK_FIELDS), HOLD_FIELDS)
    return next((group for group in groups if field in group), ())


def _retagging(project: ProjectFile, pen: Pen) -> Awaited | None:
    batch = pen.holder(*(RECHECK if pen.test_of(RECHECK) else FIRST_TEST)) or pen.sheets[0]
    found = review.findings_of(project, batch, project.context(project.form("cwt_log")))
    if not any(each.problem.rule == "low_retention" for each in found):
        return None
    if pen.test and pen.is_all_tested:
        words = f"has {pen.test.shed - pen.count('retagged'):,} fish without CWTs to retag"
        return Awaited(RETAGGING, pen, batch, "retagged", words)
    words = "failed its test: recheck every fish, and retag those without CWTs"
    return Awaited(RETAGGING, pen, batch, RECHECK[0], words)


def _awaited(project: ProjectFile, pen: Pen, day: str) -> Awaited | None:
    first, released = pen.sheets[0], pen.released_on or ""
    if pen.test is None:
        return Awaited(TEST, pen, first, MORNING_FIELDS[0], "needs its retention test")
    is_low = first["retention"] < project.protocol.limits["retention_min"]
    # Once the fish have surely gone, only Review has to keep the warning.
    if (
        is_low
        and day <= add_days(released, _DAYS_TO_REMIND)
        and (retagging := _retagging(project, pen))
    ):
        return retagging
    if add_days(first["date"], 1) < released <= day and pen.value("later_morts") is None:
        words = f"was held until {long_date(released)}, and needs its later deaths (0 if none)"
        return Awaited(END_OF_HOLD, pen, pen.holder("release_date") or first, "later_morts", words)
    if pen.count("later_morts") and pen.value("release_date") is None:
        batch = pen.holder("later_morts") or first
        return Awaited(END_OF_HOLD, pen, batch, "release_date", "needs its release date")
    return None


def awaited(project: ProjectFile, day: str, before: str = "") -> list[Awaited]:
    """Of this season's batches from before a day: the latest day first, and its untested first."""
    where = {"date": Between(f"{season_of(day)}-01-01", before or day)}
    pens = (pen for pen in pens_of(project.records.find("cwt_log", where)) if pen.tagged > 0)
    found = filter(None, (_awaited(project, pen, day) for pen in pens))
    return sorted(found, key=lambda each: (each.batch["date"], each.kind == TEST), reverse=True)


def copied_mornings(project: ProjectFile, day: str) -> tuple[Row, Row] | None:
    """Two of yesterday's sheets with no pen, and the same deaths and test."""
    where = {"date": add_days(day, -1), "pen": None, "overnight_morts": Between(1)}
    tested = [s for s in project.records.find("cwt_log", where) if s["retention"] is not None]
    names = ("site", *MORNING_FIELDS)
    return next(
        (p for p in combinations(tested, 2) if all(p[0][n] == p[1][n] for n in names)), None
    )


def other_pens(project: ProjectFile, batch: Row) -> list[Pen]:
    """Those of its day and site that it is not in."""
    sheets = project.records.find("cwt_log", {name: batch[name] for name in ("date", "site")})
    others = [sheet for sheet in sheets if sheet["id"] != batch.get("id")]
    return [pen for pen in pens_of([*others, batch]) if all(s is not batch for s in pen.sheets)]


def pen_to_share(project: ProjectFile, batch: Row, other: Pen) -> str:
    """The name that either has, or else the day's first free number."""
    used = {number_key(pen.sheets[0]["pen"] or "") for pen in other_pens(project, batch)}
    free = next(str(number) for number in count(1) if str(number) not in used)
    return str(other.sheets[0]["pen"] or batch["pen"] or free)
