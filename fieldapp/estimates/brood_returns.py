"""A season's inspected adults, shared out among the broods by the ages of some of them."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from fieldapp.errors import counted
from fieldapp.estimates import adult_samples, tag_lab_totals
from fieldapp.estimates.formulas.wire_tags import Returns, sum_returns
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.estimates.result import EstimateResult
from fieldapp.forms.form import Row

_TOO_MANY_TO_BE_CHANCE = 4


@dataclass
class Group:
    """The clipped or the unclipped fish of one source."""

    aged: Counter[int] = field(default_factory=Counter)  # by brood year
    unaged: int = 0


@dataclass
class Source:
    """One site and form. Each has its own rate of taking scales, and its own mix of ages."""

    clipped: Group = field(default_factory=Group)
    unclipped: Group = field(default_factory=Group)
    fish: list[Row] = field(default_factory=list)
    forms: list[Row] = field(default_factory=list)  # Tag Lab forms that add fish


def _shared_out(group: Group, ages: Counter[int]) -> dict[int, tuple[float, float]]:
    """Each brood's fish and their variance, with the unaged fish in the proportions of `ages`."""
    found, size = {}, ages.total()
    for brood, count in ages.items():
        spread = count / size * (1 - count / size)
        error = spread * (group.unaged**2 / max(size - 1, 1) + group.unaged)
        found[brood] = group.aged[brood] + group.unaged * count / size, error
    return found


def _sources(
    inputs: EstimateInput, result: EstimateResult, broods_of_codes: Mapping[str, int]
) -> dict[tuple[str, str | None], Source]:
    sources: dict[tuple[str, str | None], Source] = {}
    for fish in adult_samples.random_adults(inputs, result):
        # A tally is only counted, unless its clips are written down.
        if fish["adipose_clip"] == "U" or not (
            fish["count"] == 1 or (fish["count"] and fish["adipose_clip"])
        ):
            result.leave_out([fish], "Adults with no full age, or not checked for a clip")
            continue
        source = sources.setdefault((fish["form"], fish["site"]), Source())
        group = source.clipped if fish["adipose_clip"] == "Y" else source.unclipped
        fish["brood"] = fish["brood_year"] or broods_of_codes.get(fish["tag_code"])
        if fish["brood"]:
            group.aged[fish["brood"]] += fish["count"]
        else:
            group.unaged += fish["count"]
        source.fish.append(fish)
    entered = [fish for source in sources.values() for fish in source.fish]
    for more in tag_lab_totals.unwritten(inputs, result, entered):
        source = sources.setdefault(more.source, Source())
        source.clipped.unaged += more.clipped
        source.unclipped.unaged += more.unclipped
        source.forms.append(more.form)
    return sources


def _heads(
    result: EstimateResult, fish: Sequence[Row], ages: Counter[int], codes: Mapping[str, int]
) -> Iterator[tuple[int, Returns]]:
    """A head with neither a scale age nor one of our tags is shared out as the clips are."""
    for each in (each for each in fish if each["adipose_clip"] == "Y"):
        if each["head_status"] not in ("read", "no tag"):
            result.leave_out(
                [each] if each["head_no"] else [], "Heads lost, unreadable or not yet read"
            )
        elif each["brood"]:
            yield each["brood"], Returns(0, 0, 1, int(each["tag_code"] in codes))
        else:
            yield from ((brood, Returns(0, 0, n / ages.total(), 0)) for brood, n in ages.items())


def of_season(
    inputs: EstimateInput, result: EstimateResult, broods_of_codes: Mapping[str, int]
) -> tuple[dict[int, Returns], list[Row]]:
    """By brood year, and the fish that were inspected."""
    parts, inspected = dict[int, list[Returns]](), []
    for (_, site), source in _sources(inputs, result, broods_of_codes).items():
        clipped, unclipped = source.clipped, source.unclipped
        where = f"{inputs.get('year')}{f', {site}' if site else ''}"
        if not unclipped.aged and (unclipped.unaged or not clipped.aged):
            count = counted(clipped.aged.total() + clipped.unaged + unclipped.unaged, "adult")
            reason = "Adults of a site and year with no aged unclipped fish"
            result.leave_out((*source.fish, *source.forms), reason)
            remedy = "Apply their ages." if source.fish else "Check the Tag Lab form's site."
            result.warnings.append(
                f"{where}: {count} cannot be shared among the broods, because no unclipped one "
                f"at that site has an age. They are left out. {remedy}"
            )
            continue
        if not unclipped.aged and clipped.aged.total() >= _TOO_MANY_TO_BE_CHANCE:
            result.warnings.append(
                f"{where}: every adult is clipped. If they were picked for that, set their Sample "
                "type to select, or enter the number checked on the Tag Lab form."
            )
        for brood, (count_of, error) in _shared_out(unclipped, unclipped.aged).items():
            parts.setdefault(brood, []).append(Returns(count_of, 0, 0, 0, unclipped_variance=error))
        for brood, (count_of, error) in _shared_out(
            clipped, ages := clipped.aged or unclipped.aged
        ).items():
            parts.setdefault(brood, []).append(
                Returns(count_of, count_of, 0, 0, clipped_variance=error)
            )
        for brood, head in _heads(result, source.fish, ages, broods_of_codes):
            parts[brood].append(head)
        result.use(source.forms, "Adults inspected")
        result.use((each for each in source.fish if each["brood"]), "Adult inspected and aged")
        result.use((each for each in source.fish if not each["brood"]), "Adult inspected")
        inspected += source.fish
    return {brood: sum_returns(own) for brood, own in parts.items()}, inspected
