"""A map of where each radio-tagged fish ended up, drawn without a connection."""

from collections.abc import Sequence
from pathlib import Path

from fieldapp.estimates.formulas.fates import Sighting
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.estimates.result import EstimateResult
from fieldapp.estimates.tracks import TrackedFish
from fieldapp.formats import map_lines
from fieldapp.summaries.chart import Chart, Series

Position = tuple[float, float]  # latitude and longitude


def final_position(fish: TrackedFish) -> Position | None:
    """Its last fix in the area where it spawned, or else its last of all, or that place's own."""
    track = [each for each in fish.track if each.area == fish.fate.area or not fish.fate.area]

    def center(each: Sighting) -> Position | None:
        return each.place.center if each.place else None

    fixes = [each.position for each in track if each.position] or list(
        filter(None, map(center, track))
    )
    return fixes[-1] if fixes else None


def chart(
    inputs: EstimateInput, result: EstimateResult, fish: Sequence[TrackedFish]
) -> list[Chart]:
    groups: dict[str, list[Position]] = {}
    for each in fish:
        if position := final_position(each):
            groups.setdefault(each.fate.area or each.fate.name.capitalize(), []).append(
                position[::-1]
            )
    if not groups:
        return []
    if missing := len(fish) - sum(map(len, groups.values())):
        result.advice.append(
            f"The map leaves out {missing:,} of {len(fish):,} fish, which have no position."
        )
    rivers = map_lines.read(Path(inputs.get("rivers"))) if inputs.get("rivers") else []
    fixes = [s.position[::-1] for each in fish for s in each.track if s.position]
    series = [
        *(Series("", line, "thread") for line in rivers),
        Series("Other fixes", fixes, "specks"),
        *(Series(f"{name} ({len(own)})", own, "points") for name, own in groups.items()),
    ]
    title = "Where the radio-tagged fish ended up"
    return [Chart(title, series, {"left": "Latitude"}, "Longitude", from_zero=False, is_map=True)]
