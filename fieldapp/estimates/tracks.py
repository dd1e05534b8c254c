"""Each radio-tagged fish's track, from stations, flights, hand-written fixes and recoveries."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cache

from fieldapp.estimates import places as fisheries
from fieldapp.estimates.formulas import fates
from fieldapp.estimates.formulas.basics import Share
from fieldapp.estimates.formulas.fates import Fate, Sighting
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.estimates.result import EstimateResult
from fieldapp.forms.catalog import CATCH_FORMS
from fieldapp.forms.form import Row
from fieldapp.forms.match import PRESENT
from fieldapp.forms.study_design import Place
from fieldapp.forms.values.base import normalize_name, number_key
from fieldapp.progress import check_cancelled

_RADIO = ("radio_mhz", "radio_code")
_UNLISTED_AREA = 99


@dataclass
class TrackedFish:
    fish: Row
    track: list[Sighting] = field(default_factory=list)
    proposed: Fate = field(default_factory=lambda: Fate(fates.NEVER_LOCATED))
    override: Row | None = None

    @property
    def radio(self) -> str:
        return f"{self.fish['radio_mhz']:.3f}-{self.fish['radio_code']}"

    @property
    def released(self) -> str:
        return _moment(self.fish, "00:00")

    @property
    def fate(self) -> Fate:
        return (
            Fate(self.override["fate"], self.override["area"] or "")
            if self.override
            else self.proposed
        )


def _moment(row: Row, otherwise: str = "12:00") -> str:
    time = row.get("time") or otherwise
    return f"{row['date']} {'23:59' if time.startswith('24') else time}:00"[:19]


class _Places:
    def __init__(self, inputs: EstimateInput) -> None:
        self.tracking = inputs.protocol.tracking
        self._known = {
            normalize_name(name): (name, place) for name, place in self.tracking.places.items()
        }
        self._fisheries = set(map(fisheries.site_key, fisheries.fishery_sites(inputs)))
        self.unlisted: set[str] = set()
        self._key = cache(normalize_name)

    def sighting(self, first: str, last: str, name: str | None, by: str, row: Row) -> Sighting:
        has_position = None not in (row.get("latitude"), row.get("longitude"))
        position = (row["latitude"], row["longitude"]) if has_position else None
        name = name or (position and fates.place_at(self.tracking, position)) or ""
        place: Place | None = None
        if (key := self._key(name)) in self._known:
            name, place = self._known[key]
        elif by == fates.CATCH and key in self._fisheries:
            place = Place(1)
        elif name or by != fates.FIX:
            self.unlisted.add(name or "(no site)")
            is_area = by in (fates.FIX, fates.FOUND) and bool(name)
            place = Place(_UNLISTED_AREA, name) if is_area else Place(1)
        is_back = by == fates.STATION and row["antenna"] == self.tracking.downstream_antenna
        return Sighting(
            first, last, name, place, by, is_back, position, row.get("mortality") in (1, "Y")
        )

    def confirmed(self, track: list[Sighting]) -> list[Sighting]:
        """A catch at an unlisted place is upriver only if the fish was already known to be."""
        if self.tracking.rules == "residence":
            return track
        return [
            replace(each, place=None)
            if each.by == fates.CATCH
            and (each.name or "(no site)") in self.unlisted
            and not any(earlier.is_upriver for earlier in track[:index])
            else each
            for index, each in enumerate(track)
        ]


def _sightings(
    inputs: EstimateInput, places: _Places, by_tag: dict[str, Row]
) -> Iterator[tuple[Row, Sighting]]:
    year, least = inputs.get("year"), places.tracking.least_signal
    if (year, least) not in inputs.radio_days:
        inputs.radio_days[year, least] = list(
            inputs.project.store.detections.radio_days(
                year, least, lambda: check_cancelled(inputs.progress)
            )
        )
    for row in inputs.radio_days[year, least]:
        name, by = (None, fates.FIX) if "latitude" in row else (row["site"], fates.STATION)
        yield row, places.sighting(row["first"], row["last"], name, by, row)
    for row in inputs.rows(
        ["radio_fix"], ("time", *_RADIO, "latitude", "longitude", "area", "mortality")
    ):
        yield row, places.sighting(_moment(row), _moment(row), row["area"], fates.FIX, row)
    for row in inputs.rows(["recovery"], ("source", "tag", *_RADIO)):
        radio = row if row["radio_mhz"] else by_tag.get(number_key(row["tag"] or ""))
        if radio:
            by = fates.FOUND if row["source"] in ("weir", "spawning ground") else fates.CATCH
            moment = _moment(row, "23:59")
            own = {name: radio[name] for name in _RADIO}
            yield row | own, places.sighting(moment, moment, row["site"], by, row)


def _visits(sightings: list[Sighting]) -> list[Sighting]:
    """Records in a row at one station are one visit, which ends as its last record does."""
    visits: list[Sighting] = []
    for each in sorted(sightings, key=lambda each: (each.last, each.first)):
        before = visits[-1] if visits else None
        is_same = before and before.by == each.by == fates.STATION and before.name == each.name
        if before and is_same and fates.days_between(before.last, each.first) < 1:
            visits[-1] = replace(each, first=min(before.first, each.first))
        else:
            visits.append(each)
    return visits


def tracked_fish(inputs: EstimateInput, result: EstimateResult) -> list[TrackedFish]:
    """Of the study's species and season. What is left out is noted in `result`."""
    project, on_radio, own = inputs.project, dict[tuple[float, int], list[TrackedFish]](), []
    names = ("time", "species", "sex", "length_mm", "age", "total_age", "tag", "wheel", *_RADIO)
    everyones = {"radio_mhz": PRESENT}
    for species in {
        s for form in CATCH_FORMS for s in project.records.distinct(form, "species", everyones)
    }:
        for fish in inputs.with_options(species=species).rows(CATCH_FORMS, names, everyones):
            is_own = species == inputs.get("species")
            if not inputs.is_in_dates(fish["date"]):
                continue
            if fish["radio_code"] is None:
                result.leave_out([fish] if is_own else [], "Radios with no pulse code")
                continue
            on_radio.setdefault((fish["radio_mhz"], fish["radio_code"]), []).append(
                each := TrackedFish(fish)
            )
            if is_own:
                own.append(each)
    if not own:
        return []
    places, by_tag = (
        _Places(inputs),
        {number_key(t.fish["tag"]): t.fish for t in own if t.fish["tag"]},
    )
    for radio, sighting in _sightings(inputs, places, by_tag):
        if not inputs.is_in_dates(sighting.last[:10]):
            continue
        carriers = on_radio.get((radio["radio_mhz"], radio["radio_code"]), [])
        # A radio that comes back is put on another fish.
        if out := [each for each in carriers if each.released <= sighting.last]:
            (carrier := max(out, key=lambda each: each.released)).track.append(sighting)
            if carrier.fish["species"] != inputs.get("species"):
                continue
            if "id" in radio:
                result.use([radio], "Radio track")
            result.left_out["Fixes in no known area, which are only plotted"] += (
                sighting.place is None
            )
        else:
            why = "from before it was put out" if carriers else "that is on no fish"
            result.left_out[f"Days' records of a radio {why}"] += 1
    overrides = {
        row["fish"]: row for row in project.records.find("fate_overrides", {"fate": PRESENT})
    }
    for each in own:
        each.track = places.confirmed(_visits(each.track))
        each.proposed, each.override = (
            fates.propose(each.track, places.tracking),
            overrides.get(each.fish["id"]),
        )
        result.use([each.fish], "Radio track")
        result.ledger.readings += [
            (each.radio, s.name, s.first, s.last, s.position, s.turned_back) for s in each.track
        ]
        if each.override:
            result.ledger.readings.append((each.radio, each.fate))
    if used := sorted(
        places.unlisted & {s.name or "(no site)" for each in own for s in each.track}
    ):
        result.warnings.append(
            f"These are not under Settings, Places: {', '.join(used[:8])}. A station is assumed "
            "to be upriver, and a place where a fish was found to be a spawning area. A catch "
            "counts only if the fish was already known to be upriver. List each, to be sure."
        )
    return sorted(own, key=lambda each: each.released)


def dropout(inputs: EstimateInput, fish: list[TrackedFish]) -> Share:
    """Only the `stations` rules count a fish that was never located as a dropout."""
    names = [each.fate.name for each in fish]
    located = len(names) - names.count(fates.NEVER_LOCATED)
    among = len(names) if located and inputs.protocol.tracking.rules == "stations" else located
    return (
        Share.of(among - sum(name in fates.ENTERED for name in names), among) if among else Share(0)
    )
