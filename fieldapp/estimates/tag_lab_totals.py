"""The adults that a Tag Lab form counts, beyond those that were written down one by one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from fieldapp.estimates.inputs import EstimateInput
from fieldapp.estimates.places import site_key
from fieldapp.estimates.result import EstimateResult
from fieldapp.forms.form import Row
from fieldapp.forms.values.dates import long_date

_NOTHING_MORE = "Tag Lab forms that add no fish to those entered"


@dataclass(frozen=True)
class Unwritten:
    form: Row
    source: tuple[str, str | None]  # the form and site of the fish whose ages they share
    clipped: int
    unclipped: int


def _counts(fish: Sequence[Row]) -> tuple[int, int]:
    clips = sum(each["count"] for each in fish if each["adipose_clip"] == "Y")
    return sum(each["count"] for each in fish), clips


def _site_of(result: EstimateResult, form: Row, fish: Sequence[Row]) -> str:
    """A blank site, on the form or on the fish, can mean only the season's one site."""
    own, sites = site_key(form["site"]), {site_key(each["site"]) for each in fish}
    if len(sites) != 1 or own in sites or (own and sites != {""}):
        return own
    result.warnings.append(
        f"The Tag Lab form of {long_date(form['date'])} is assumed to be of the same place as "
        "that season's fish. To confirm that, enter the site on both."
    )
    return sites.pop()


def _forms(
    inputs: EstimateInput, result: EstimateResult, fish: Sequence[Row]
) -> dict[str, dict[str, Row]]:
    """By site and day. Two of one day are most likely one form twice, which Review asks about."""
    found: dict[str, dict[str, Row]] = {}
    rows = inputs.rows(["rack_sample"], ("sample_type", "checked", "clips_seen"))
    for row in sorted(rows, key=lambda row: (row["date"], -(row["checked"] or 0))):
        if row["sample_type"] == "select" or row["checked"] is None:
            result.leave_out([row], "Tag Lab forms of selected fish, or with a blank count")
        elif found.setdefault(_site_of(result, row, fish), {}).setdefault(row["date"], row) != row:
            result.leave_out([row], _NOTHING_MORE)
    return found


def _covered(
    result: EstimateResult, form: Row, days: Sequence[str], fish: Sequence[Row]
) -> list[Row]:
    """Its day's fish. With more clips than those, it may also total days that have no form."""
    own = [each for each in fish if each["date"] == form["date"]]

    def form_day(day: str) -> str:
        return next((each for each in days if each >= day), days[-1])

    wider = [each for each in fish if form_day(each["date"]) == form["date"]]
    checked, clips = _counts(wider)
    if not _counts(own)[1] < clips <= (form["clips_seen"] or 0) or checked > form["checked"]:
        return own
    result.warnings.append(
        f"The Tag Lab form of {long_date(form['date'])} has more clips than that day's fish, so it "
        f"is assumed to include the fish of {long_date(min(each['date'] for each in wider))} to "
        f"{long_date(max(each['date'] for each in wider))}. If not, enter a form for each day."
    )
    return wider


def unwritten(
    inputs: EstimateInput, result: EstimateResult, entered: Sequence[Row]
) -> Iterator[Unwritten]:
    for site, forms in _forms(inputs, result, entered).items():
        at_site = [each for each in entered if site_key(each["site"]) == site]
        for day, form in forms.items():
            checked, clips = _counts(fish := _covered(result, form, list(forms), at_site))
            if (more := form["checked"] - checked) <= 0:
                result.leave_out([form], _NOTHING_MORE)
                continue
            if form["clips_seen"] is None:
                result.warnings.append(
                    f"The Tag Lab form of {long_date(day)} has no Clips seen, so the {clips} "
                    "clipped fish entered that day are assumed to be all. Enter the number."
                )
            more_clips = min(max(0, (form["clips_seen"] or 0) - clips), more)
            like = next(iter((*fish, *at_site)), form)
            yield Unwritten(form, (like["form"], like["site"]), more_clips, more - more_clips)
