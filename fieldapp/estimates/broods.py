"""Each brood's tag codes and recoveries, from the project or from tables."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from fieldapp.errors import CannotEstimate
from fieldapp.estimates import composition
from fieldapp.estimates.formulas.wire_tags import Returns, sum_returns
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.estimates.result import EstimateResult
from fieldapp.formats import number_tables
from fieldapp.forms.catalog import FISH_FORMS
from fieldapp.forms.catalog.brood_years import YEARS_TO_TAGGING
from fieldapp.forms.form import Row
from fieldapp.forms.match import PRESENT
from fieldapp.forms.values.base import normalize_name
from fieldapp.summaries.build import summary_listing
from fieldapp.summaries.catalog import SUMMARIES

_RETURNS = {
    "brood_year": "brood", "year": "year_sampled return_year", "examined": "sampled n",
    "clipped": "clips adipose_clips", "heads": "sacrificed heads_checked",
    "tags": "cwt_total cwt valid_tags", "parr": "cwt_fall", "smolt": "cwt_spring",
}  # fmt: skip
_RELEASES = {
    "brood_year": "brood",
    "released": "released_clipped total_released",
    "valid_tagged": "released_valid_cwt clipped_tagged",
}
_STAGES = {"fall": "parr", "parr": "parr", "spring": "smolt", "smolt": "smolt", "": "smolt"}


@dataclass
class Brood:
    years: dict[int, Returns] = field(default_factory=dict)  # by year of return
    released: Counter[str] = field(default_factory=Counter)  # by stage, as the next two are
    valid: Counter[str] = field(default_factory=Counter)
    recovered: Counter[str] = field(default_factory=Counter)


@dataclass
class Broods:
    by_year: dict[int, Brood] = field(default_factory=dict)
    codes: dict[str, tuple[int, str]] = field(default_factory=dict)  # to brood year and stage
    decoded: list[Row] = field(default_factory=list)  # adults in the river whose wire was read

    def of(self, year: int) -> Brood:
        return self.by_year.setdefault(year, Brood())

    def chosen(self, inputs: EstimateInput) -> dict[int, Brood]:
        found = {y: b for y, b in sorted(self.by_year.items()) if inputs.get("brood") in (None, y)}
        if not found:
            which = f"brood year {inputs.get('brood')}" if inputs.get("brood") else "any brood"
            raise CannotEstimate(
                f"There are no releases or aged adults for {which}. Enter them, or choose another "
                "brood year."
            )
        return found

    def release(self, row: Row, brood: int, stage: str) -> None:
        own = self.of(brood)
        own.released[stage] += int(row["released"] or row["valid_tagged"] or 0)
        own.valid[stage] += int(row["valid_tagged"] or 0)


def _releases(inputs: EstimateInput, result: EstimateResult, broods: Broods) -> None:
    project, species = inputs.project, inputs.get("species")
    logged = [
        row
        for row in summary_listing(project, SUMMARIES["cwt_summary"]).rows
        if row["species"] == species
    ]
    past = project.records.find("past_release", {"species": species})
    for code, row in {row["tag_code"]: row for row in (*past, *logged)}.items():
        stage = "parr" if row["stage"] in ("fry", "parr") else "smolt"
        day = row["first_date"] or row["last_date"]
        brood = row.get("brood_year") or project.spool(code, day and int(day[:4])).brood_year
        if not brood and day:
            brood = int(day[:4]) - YEARS_TO_TAGGING[stage]
        if brood:
            broods.codes[code] = brood, stage
            broods.release(row, brood, stage)
        else:
            result.left_out["Tag codes with no brood year or date"] += 1


def from_project(inputs: EstimateInput, result: EstimateResult) -> Broods:
    project, broods = inputs.project, Broods()
    _releases(inputs, result, broods)
    days = (
        day
        for form in FISH_FORMS
        for day in project.records.distinct(form, "date", {"species": inputs.get("species")})
    )
    for year in sorted({int(day[:4]) for day in days}):
        counts: dict[int, Counter[str]] = {}
        for fish in composition.sampled_adults(inputs.with_options(year=year), result):
            if fish["brood_year"] is None or fish["adipose_clip"] == "U":
                result.left_out["Adults with no full age, or not checked for a clip"] += 1
                continue
            is_clipped = fish["adipose_clip"] == "Y"
            is_checked = is_clipped and fish["head_status"] in ("read", "no tag")
            result.left_out["Heads lost, unreadable or not yet read"] += (
                bool(fish["head_no"]) and not is_checked
            )
            seen = {
                "examined": 1,
                "clipped": is_clipped,
                "heads": is_checked,
                "tags": is_checked and fish["tag_code"] in broods.codes,
            }
            counts.setdefault(fish["brood_year"], Counter()).update(
                {name: int(n) for name, n in seen.items()}
            )
        for brood, own in counts.items():
            broods.of(brood).years[year] = Returns(**own)
    where = {"species": inputs.get("species"), "tag_code": PRESENT}
    broods.decoded = [fish for form in FISH_FORMS for fish in project.records.find(form, where)]
    for row in (*broods.decoded, *project.records.find("recovery", where)):
        if row["tag_code"] in broods.codes:
            brood, stage = broods.codes[row["tag_code"]]
            broods.of(brood).recovered[stage] += 1
    return broods


def read_returns(inputs: EstimateInput, path: Path, result: EstimateResult, broods: Broods) -> None:
    table = number_tables.read(path, inputs.parse_options)
    for row in table.rows(_RETURNS, needs="brood_year examined clipped heads tags"):
        if row["brood_year"] is None or not row["examined"]:
            result.left_out["Rows with no brood year, or no fish examined"] += 1
            continue
        if None in (row["clipped"], row["heads"], row["tags"]):
            result.warnings.append(
                f"{table.source}, line {row['line']} has a blank count, which is treated as 0."
            )
        returns = Returns(
            *(int(row[name] or 0) for name in ("examined", "clipped", "heads", "tags"))
        )
        if not returns.examined >= returns.clipped >= returns.heads >= returns.tags:
            result.warnings.append(
                f"{table.source}, line {row['line']} is left out. It cannot have more clips than "
                "fish examined, more heads than clips, or more tags than heads."
            )
            result.left_out["Rows whose counts cannot be"] += 1
            continue
        brood = broods.of(int(row["brood_year"]))
        key = int(row["year"] or -len(brood.years) - 1)
        # Ages 1.2 and 2.1 of a brood, say, return in the same year.
        brood.years[key] = (
            sum_returns([brood.years[key], returns]) if key in brood.years else returns
        )
        brood.recovered.update({stage: int(row[stage] or 0) for stage in ("parr", "smolt")})


def read_releases(
    inputs: EstimateInput, path: Path, result: EstimateResult, broods: Broods
) -> None:
    table = number_tables.read(path, inputs.parse_options)
    for row in table.rows(_RELEASES, {"stage": "season"}, "brood_year released valid_tagged"):
        stage = _STAGES.get(normalize_name(row["stage"] or ""))
        if row["brood_year"] is None or stage is None:
            result.left_out["Releases with no brood year, or of neither parr nor smolt"] += 1
        else:
            broods.release(row, int(row["brood_year"]), stage)
