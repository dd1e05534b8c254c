"""Each brood's releases of clipped juveniles, from the daily logs and from past years' totals."""

from collections import Counter
from dataclasses import dataclass

from fieldapp.errors import counted
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.estimates.result import EstimateResult
from fieldapp.forms.catalog.brood_years import YEARS_TO_TAGGING, brood_year
from fieldapp.forms.form import Row
from fieldapp.forms.values.codes import species_name
from fieldapp.forms.values.dates import season_of
from fieldapp.forms.values.salmon import TAG_CODE

_STAGES = {"fry": "parr", "parr": "parr", "smolt": "smolt"}
_FIRST_FALL_DAY = "07-15"


@dataclass
class ReleasedFish:
    """One sheet's or one past release's fish."""

    record: Row
    code: str
    day: str | None
    brood: int
    stage: str
    released: float
    valid: float | None  # None until it is tested
    doubts: list[str]


def _batch(
    inputs: EstimateInput, result: EstimateResult, row: Row, day: str | None, released: int | None
) -> ReleasedFish | None:
    species, spool = (
        inputs.get("species"),
        inputs.project.spool(row["tag_code"], season_of(day) if day else None),
    )
    code, doubts = TAG_CODE.show(row["tag_code"]), []
    if not (stage := _STAGES.get(row["stage"] or spool.stage or "")):
        stage = "parr" if day and day[5:] >= _FIRST_FALL_DAY else "smolt"
        doubts.append(
            f"Tag code {code} has fish that are not entered as parr or smolt. They are taken as "
            f"{stage}{', from their date' if day else ''}. Enter their stage."
        )
    brood = row.get("brood_year") or spool.brood_year
    if not brood and day and not (brood := brood_year(spool, species, stage, season_of(day))):
        brood = season_of(day) - YEARS_TO_TAGGING[stage]
        doubts.append(
            f"Tag code {code} has no brood year, and is taken as {brood}, as for Chinook. Enter "
            f"the brood year of these {species_name(species)} under Settings, Tag codes."
        )
    if released is None and row["valid_tagged"] is not None:
        released = row["valid_tagged"]
        doubts.append(
            f"Tag code {code} has no number released, so its valid tags are used. Enter it."
        )
    if brood and released is not None:
        return ReleasedFish(
            row, row["tag_code"], day, brood, stage, released, row["valid_tagged"], doubts
        )
    result.leave_out(
        [row],
        "Releases with no number of fish" if brood else "Tag codes with no brood year or date",
    )
    result.warnings.append(
        f"A release of tag code {code} is left out, because it has no "
        f"{'number of fish' if brood else 'brood year or date'}. Enter that, or the estimate may "
        "be too low."
    )
    return None


def _fill_in_untested(batches: list[ReleasedFish]) -> None:
    """They are clipped and in the river, so only their retention is unknown."""
    released, valid, untested = Counter[int](), Counter[int](), Counter[tuple[int, str]]()
    for each in batches:
        if each.valid is None:
            untested[each.brood, each.code] += int(each.released)
        else:
            released[each.brood] += int(each.released)
            valid[each.brood] += int(each.valid)
    for each in (each for each in batches if each.valid is None):
        retention = valid[each.brood] / released[each.brood] if released[each.brood] else 1
        each.valid = each.released * retention
        each.doubts.append(
            f"Tag code {TAG_CODE.show(each.code)} has "
            f"{counted(untested[each.brood, each.code], 'fish')} with no retention test. They "
            f"count as released, at a retention of {retention:.1%}. Enter the test and any deaths."
        )


def batches(inputs: EstimateInput, result: EstimateResult) -> list[ReleasedFish]:
    sheets, past = map(inputs.rows_of_all_seasons, ("cwt_log", "past_release"))
    logged = {sheet["tag_code"] for sheet in sheets}
    doubled = [row for row in past if row["tag_code"] in logged]
    result.leave_out(doubled, "Past releases of a code that has daily logs")
    found = [_batch(inputs, result, row, row["date"], row["live"]) for row in sheets]
    for row in (row for row in past if row["tag_code"] not in logged):
        if row["tag_code"] in {each.code for each in found if each}:
            result.leave_out([row], "Past releases of a code that is listed twice")
            result.warnings.append(
                f"Tag code {TAG_CODE.show(row['tag_code'])} is listed twice under Past releases, "
                "and only the first is used. Delete or merge the other."
            )
        else:
            found.append(
                _batch(inputs, result, row, row["first_date"] or row["last_date"], row["released"])
            )
    _fill_in_untested(kept := [each for each in found if each])
    return kept
