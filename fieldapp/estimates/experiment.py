"""Gathering a season's marks, recaptures and second event from the ordinary records."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from fieldapp.errors import CannotEstimate, counted
from fieldapp.estimates import tracks
from fieldapp.estimates.formulas import fates, mark_recapture
from fieldapp.estimates.formulas.basics import Share
from fieldapp.estimates.formulas.mark_recapture import Experiment, Fish
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.estimates.result import EstimateResult
from fieldapp.estimates.tracks import TAGGING_FORMS, TrackedFish
from fieldapp.forms.form import Row
from fieldapp.forms.match import PRESENT
from fieldapp.forms.values.base import normalize_name, number_key
from fieldapp.progress import check_cancelled
from fieldapp.summaries.build import summary_listing
from fieldapp.summaries.catalog import SUMMARIES

_TAGS = ("tag", "pit", "radio_mhz", "radio_code")
_FEWEST_PAIRS = 30


def design_of(inputs: EstimateInput) -> str:
    if chosen := inputs.get("design", inputs.protocol.abundance.design):
        return str(chosen)
    return "fishery" if next(inputs.rows(["harvest"], ()), None) else "weir"


def _keys(row: Row) -> Iterator[tuple[object, ...]]:
    if row.get("pit"):
        yield "pit", row["pit"]
    if row.get("tag"):
        yield "tag", number_key(row["tag"])
    if row.get("radio_mhz") and row.get("radio_code") is not None:
        yield "radio", row["radio_mhz"], row["radio_code"]


class _Marks:
    """The marked fish, found by any of their tags."""

    def __init__(self, inputs: EstimateInput, result: EstimateResult) -> None:
        self._result, least = result, inputs.protocol.abundance.least_length_mm
        self.fish: list[Row] = []
        self._by_key: dict[tuple[object, ...], Row] = {}
        pairs: dict[str, set[str]] = {}
        for row in inputs.project.records.some_columns(
            "tag_inventory", ("tag", "pit"), {"tag": PRESENT, "pit": PRESENT}
        ):
            pairs.setdefault(number_key(row["tag"]), set()).add(row["pit"])
        found = inputs.rows(TAGGING_FORMS, (*_TAGS, "length_mm", "caf_mm", "sex", "marks"))
        for row in sorted(found, key=lambda row: row["date"]):
            if (
                not row["pit"]
                and len(paired := pairs.get(number_key(row["tag"] or ""), set())) == 1
            ):
                (row["pit"],) = paired
            if not (keys := list(_keys(row))):
                continue
            if keys[0] in self._by_key:
                result.left_out["Marked fish whose tag number was used before"] += 1
                continue
            row |= {"seen_on": None, "counts": (row["length_mm"] or least) >= least}
            self._by_key |= dict.fromkeys(keys, row)
            if row["counts"]:
                self.fish.append(row)
            else:
                result.left_out[f"Marked fish under {least} mm"] += 1

    def recapture(self, row: Row, may_repeat: bool = False) -> None:
        """`may_repeat` is for a second source of the same sighting."""
        if not (keys := list(_keys(row))):
            return
        fish, left_out = (
            next(filter(None, map(self._by_key.get, keys)), None),
            self._result.left_out,
        )
        if fish is None:
            left_out["Recaptures of a tag that was never put out"] += 1
        elif row["date"] < fish["date"]:
            left_out["Recaptures dated before their tagging"] += 1
        elif not fish["counts"]:
            left_out["Recaptures of fish too small to count"] += 1
        elif fish["seen_on"] and not may_repeat:
            left_out["Recaptures of a fish already recaptured"] += 1
        elif not fish["seen_on"]:
            fish["seen_on"] = row["date"]


def _is_below(inputs: EstimateInput, site: str | None) -> bool:
    places = inputs.protocol.tracking.places.items()
    return any(
        normalize_name(name) == normalize_name(site or "") and place.order <= 0
        for name, place in places
    )


def _fishery(
    inputs: EstimateInput, result: EstimateResult, marks: _Marks
) -> tuple[dict[str, float], set[str | None]]:
    examined, sites = Counter[str](), set()
    for row in inputs.rows(["harvest"], ("catch", "inspected")):
        if _is_below(inputs, row["site"]):
            result.left_out["Catches below the tagging site or border"] += 1
        else:
            examined[row["date"]] += (
                row["catch"] if row["inspected"] is None else row["inspected"]
            ) or 0
            sites.add(row["site"])
    for row in inputs.rows(["recovery"], (*_TAGS, "source", "sample_type")):
        if _is_below(inputs, row["site"]):
            result.left_out["Recoveries below the border, which stay among the marks"] += 1
        elif row["source"] not in ("fishery", None) or row["sample_type"] == "select":
            result.left_out["Recoveries that are not from the fishery's random sample"] += 1
        else:
            marks.recapture(row)
    return dict(examined), sites


def _passage(
    inputs: EstimateInput, result: EstimateResult
) -> tuple[dict[str, float], set[str | None]]:
    listing = summary_listing(
        inputs.project, SUMMARIES["weir_daily"], inputs.get("year"), inputs.progress
    )
    days = [row for row in listing.rows if row["species"] == inputs.get("species")]
    site = inputs.protocol.abundance.site
    if any(row["site"] == site for row in days):
        result.left_out["Days counted at other sites"] += sum(row["site"] != site for row in days)
        days = [row for row in days if row["site"] == site]
    for basis, words in (
        ("gap", "no count"),
        ("part of the day", "only some hours counted"),
        ("interpolated", "an interpolated count"),
    ):
        if short := sum(row["basis"] == basis for row in days):
            result.warnings.append(f"The second event has {counted(short, 'day')} with {words}.")
    examined = Counter[str]()
    for row in days:
        examined[row["date"]] += row["passage"] or 0
    return dict(examined), {row["site"] for row in days}


def _weir(
    inputs: EstimateInput, result: EstimateResult, marks: _Marks, sites: set[str | None]
) -> None:
    for row in inputs.rows(["recovery"], (*_TAGS, "source")):
        if row["source"] == "weir" and row["site"] in (*sites, None):
            marks.recapture(row)
    passes = inputs.project.store.detections.passes(
        "pit_detections", inputs.get("year"), None, lambda: check_cancelled(inputs.progress)
    )
    ours = {fish["pit"]: fish for fish in marks.fish}
    at_weir = [row for row in passes if row["site"] in (*sites, None)]
    for row in at_weir:
        if row["pit"] in ours and row["first"][:10] >= ours[row["pit"]]["date"]:
            marks.recapture({"pit": row["pit"], "date": row["first"][:10]}, may_repeat=True)
    result.left_out["PIT codes at the weir that are on no marked fish"] += len(
        {r["pit"] for r in at_weir} - ours.keys()
    )
    result.left_out["PIT codes read only at other sites"] += len(
        {r["pit"] for r in passes} - {r["pit"] for r in at_weir}
    )


def _radios_above_tower(
    inputs: EstimateInput, result: EstimateResult, radios: Sequence[TrackedFish]
) -> list[Fish]:
    area, found = inputs.protocol.abundance.area, []
    if not area:
        raise CannotEstimate(
            "The protocol does not say which area is above the tower. Set `area` under [abundance]."
        )
    for each in radios:
        if each.fate.name not in fates.ENTERED:
            result.left_out[f"Radios whose fate is: {each.fate.name}"] += 1
            continue
        there = sorted(
            (s for s in each.track if s.area == area), key=lambda s: s.by != fates.STATION
        )
        passed = (
            (there[0].last[:10] if there else each.fish["date"]) if each.fate.area == area else None
        )
        found.append(Fish(each.fish["length_mm"], each.fish["sex"], each.fish["date"], passed))
    return found


def _sampled(inputs: EstimateInput, sites: set[str | None], marks: _Marks) -> list[Row]:
    """The second event's ASL fish: those of its own sites, or else any away from the tagging."""
    rows = list(
        inputs.rows(["asl"], ("length_mm", "caf_mm", "length_type", "sex", "marks", "recap_tag"))
    )
    wanted, tagging = (
        inputs.protocol.abundance.sample_sites or sites,
        {fish["site"] for fish in marks.fish},
    )
    own = [row for row in rows if row["site"] in wanted]
    return own or [
        row for row in rows if row["site"] not in tagging and not inputs.protocol.abundance.site
    ]


def _measured(result: EstimateResult, sampled: Sequence[Row], marks: _Marks) -> list[Fish]:
    pairs = [
        (f["caf_mm"], f["length_mm"])
        for f in marks.fish
        if f["caf_mm"] and f["caf_mm"] < (f["length_mm"] or 0)
    ]
    can_refit = len(pairs) >= _FEWEST_PAIRS and len({caf for caf, _ in pairs}) > 5
    line = (
        mark_recapture.fit_lengths(*zip(*pairs, strict=True))
        if can_refit
        else mark_recapture.SOCKEYE_LINE
    )
    found = []
    for row in sampled:
        if row["length_mm"] and row["length_type"] in ("METF", None):
            found.append(Fish(row["length_mm"], row["sex"]))
        elif row["caf_mm"]:
            found.append(Fish(mark_recapture.metf_of(row["caf_mm"], line), row["sex"]))
            result.counts |= {"METF from CAF: intercept": line[0], "METF from CAF: slope": line[1]}
        else:
            result.left_out["Second-event samples with no METF or CAF length"] += 1
    return found


def _kept_tag(inputs: EstimateInput, sampled: Sequence[Row], marks: _Marks) -> Share:
    """Among sampled fish that show the mark given at tagging, those that still have their tag."""
    if inputs.get("tag_loss") is not None:
        return Share(1 - inputs.get("tag_loss"))
    given = {"SCAR"} | {
        word for fish in marks.fish for word in re.findall(r"\w+", (fish["marks"] or "").upper())
    }
    lost = sum(
        not row["recap_tag"] and bool(given & set(re.findall(r"\w+", (row["marks"] or "").upper())))
        for row in sampled
    )
    kept = sum(bool(row["recap_tag"]) for row in sampled)
    return Share.of(kept, kept + lost) if lost else Share()


def gather(inputs: EstimateInput, result: EstimateResult) -> tuple[Experiment, list[TrackedFish]]:
    design, marks = design_of(inputs), _Marks(inputs, result)
    if not marks.fish:
        raise CannotEstimate(
            f"No fish were tagged at a wheel or net for {inputs.subject}. Choose another species "
            "or season."
        )
    examined, sites = (
        _fishery(inputs, result, marks) if design == "fishery" else _passage(inputs, result)
    )
    if not sum(examined.values()):
        form = "Harvest" if design == "fishery" else "Weir counts"
        raise CannotEstimate(
            f"No fish were examined in a second event for {inputs.subject}. "
            f"Enter them under {form}."
        )
    radios, sampled = tracks.tracked_fish(inputs, result), _sampled(inputs, sites, marks)
    if design == "weir":
        _weir(inputs, result, marks, sites)
    for row in sampled:
        marks.recapture({"tag": row["recap_tag"], "date": row["date"]}, may_repeat=True)
    measured, least = _measured(result, sampled, marks), inputs.protocol.abundance.least_length_mm
    sample = [fish for fish in measured if not mark_recapture.is_under(fish, least)]
    if least and not measured:
        result.warnings.append(
            f"No fish were measured in the second event, so all are assumed to be {least} mm or "
            "more."
        )
    if design == "tower":
        return Experiment(
            _radios_above_tower(inputs, result, radios),
            examined,
            sample,
            Share.of(len(sample), len(measured)),
        ), radios
    marked = [
        Fish(fish["length_mm"], fish["sex"], fish["date"], fish["seen_on"]) for fish in marks.fish
    ]
    experiment = Experiment(
        marked,
        examined,
        sample,
        Share.of(len(sample), len(measured)),
        kept_tag=_kept_tag(inputs, sampled, marks),
    )
    dropout = inputs.dropout() or tracks.dropout(inputs, radios)
    if not dropout.sample_size and inputs.get("dropout") is None:
        result.warnings.append(
            "No radios have been tracked, so there is no adjustment for dropouts. Enter an "
            "agreed rate if there is one."
        )
    if 0 in (1 - dropout.value, experiment.kept_tag.value, experiment.large_enough.value):
        raise CannotEstimate(
            "According to these records, every marked fish dropped out or lost its tag, or no "
            "examined fish was large enough. Check the fates and lengths, or enter the dropout "
            "and tag loss."
        )
    if design == "weir":
        return replace(experiment, entered=Share(1 - dropout.value, dropout.sample_size)), radios
    return replace(experiment, dropout=dropout), radios
