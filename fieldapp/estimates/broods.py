"""Each brood's tag codes and recoveries, from the project or from tables."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path

from fieldapp.errors import CannotEstimate
from fieldapp.estimates import brood_returns, releases
from fieldapp.estimates.formulas.wire_tags import Release, Returns, sum_returns
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.estimates.releases import ReleasedFish
from fieldapp.estimates.result import EstimateResult
from fieldapp.formats import number_tables
from fieldapp.forms.catalog import FISH_FORMS
from fieldapp.forms.form import Row
from fieldapp.forms.match import PRESENT
from fieldapp.forms.values.base import normalize_name
from fieldapp.forms.values.dates import season_of
from fieldapp.forms.values.salmon import TAG_CODE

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
    released: dict[str, float] = field(default_factory=dict)  # by stage, as the next two are
    valid: dict[str, float] = field(default_factory=dict)
    recovered: Counter[str] = field(default_factory=Counter)

    def release(self, stage: str, released: float, valid: float) -> None:
        self.released[stage] = self.released.get(stage, 0) + released
        self.valid[stage] = self.valid.get(stage, 0) + valid

    def of_stage(self, stage: str) -> Release:
        return Release(self.released.get(stage, 0), self.valid.get(stage, 0), self.recovered[stage])


@dataclass
class Broods:
    by_year: dict[int, Brood] = field(default_factory=dict)
    codes: dict[str, tuple[int, str]] = field(default_factory=dict)  # to brood year and stage
    batches: list[ReleasedFish] = field(default_factory=list)
    inspected: list[Row] = field(default_factory=list)  # adults in the random samples
    decoded: list[Row] = field(default_factory=list)  # adults in the river whose wire was read
    recoveries: list[Row] = field(default_factory=list)

    def of(self, year: int) -> Brood:
        return self.by_year.setdefault(year, Brood())

    def brood_of(self, code: str | None) -> int | None:
        return self.codes[code][0] if code in self.codes else None

    def chosen(self, inputs: EstimateInput) -> dict[int, Brood]:
        found = {y: b for y, b in sorted(self.by_year.items()) if inputs.get("brood") in (None, y)}
        if not found:
            which = f"brood year {inputs.get('brood')}" if inputs.get("brood") else "any brood"
            raise CannotEstimate(
                f"There are no releases or aged adults for {which}. Enter them, or choose another "
                "brood year."
            )
        return found

    def account(self, result: EstimateResult, years: Collection[int]) -> None:
        """For the releases and the tags, once it is known which broods are estimated."""
        for batch in self.batches:
            # Any code of ours makes a head's tag valid, whatever brood its scale says.
            result.use(
                [batch.record], "Release" if batch.brood in years else "Tag code of another brood"
            )
            result.warnings += batch.doubts if batch.brood in years else []
        for row in (*self.decoded, *self.recoveries):
            if self.brood_of(row["tag_code"]) in years:
                result.use([row], "Tag recovered")
            elif row["form"] == "recovery":
                reason = (
                    "Tags of other broods or rivers"
                    if row["tag_code"]
                    else "Recoveries with no tag code"
                )
                result.leave_out([row], reason)


def _add_releases(broods: Broods) -> None:
    by_code: dict[str, Counter[tuple[int, str]]] = {}
    for each in broods.batches:
        broods.of(each.brood).release(each.stage, each.released, each.valid or 0)
        by_code.setdefault(each.code, Counter())[each.brood, each.stage] += int(each.released)
    broods.codes = {code: groups.most_common(1)[0][0] for code, groups in by_code.items()}
    for each in (each for each in broods.batches if len(by_code[each.code]) > 1):
        brood, stage = broods.codes[each.code]
        each.doubts.append(
            f"Tag code {TAG_CODE.show(each.code)} is on more than one brood or stage, and its "
            f"recoveries all count for the {stage} of {brood}. Check its sheets' stages and dates."
        )


def from_project(inputs: EstimateInput, result: EstimateResult) -> Broods:
    broods, where = (
        Broods(batches=releases.batches(inputs, result)),
        {"species": inputs.get("species")},
    )
    _add_releases(broods)
    records, of_codes = inputs.project.records, {code: own[0] for code, own in broods.codes.items()}
    days = (
        day
        for form in (*FISH_FORMS, "rack_sample")
        for day in records.distinct(form, "date", where)
    )
    for year in sorted(set(map(season_of, days))):
        returns, fish = brood_returns.of_season(inputs.with_options(year=year), result, of_codes)
        broods.inspected += fish
        for brood, own in sorted(returns.items()):
            broods.of(brood).years[year] = own
    broods.decoded = [
        fish | {"form": form}
        for form in FISH_FORMS
        for fish in records.find(form, where | {"tag_code": PRESENT})
    ]
    broods.recoveries = inputs.rows_of_all_seasons("recovery")
    for row in (*broods.decoded, *broods.recoveries):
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
        examined, clipped, heads, tags = (
            int(row[name] or 0) for name in ("examined", "clipped", "heads", "tags")
        )
        returns = Returns(examined, clipped, heads, tags)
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
            released, valid = (
                row["released"] or row["valid_tagged"],
                row["valid_tagged"] or row["released"],
            )
            broods.of(int(row["brood_year"])).release(stage, int(released or 0), int(valid or 0))
        if stage is None or None in (row["brood_year"], row["released"], row["valid_tagged"]):
            result.warnings.append(
                f"{table.source}, line {row['line']} lacks a brood year, a season of fall or "
                "spring, or a count. A missing count is taken from the other, and otherwise it is "
                "left out."
            )
