"""Gathering a season's marks, recaptures and second event from the ordinary records."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from fieldapp.errors import CannotEstimate, counted
from fieldapp.estimates import counted_event, fishery_event, places, secondary_marks, tracks
from fieldapp.estimates.formulas import fates, mark_recapture
from fieldapp.estimates.formulas.basics import Share
from fieldapp.estimates.formulas.mark_recapture import Experiment, Fish
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.estimates.marks import Marks
from fieldapp.estimates.places import site_key
from fieldapp.estimates.result import EstimateResult
from fieldapp.estimates.second_event import SecondEvent
from fieldapp.estimates.tracks import TrackedFish
from fieldapp.forms.form import Row
from fieldapp.forms.values.dates import add_days

_FEWEST_PAIRS = 30
_DAYS_TO_SETTLE = 14  # after tagging, before a radio that is still downriver has dropped out
_SAMPLE_FIELDS = ("length_mm", "caf_mm", "length_type", "sex", "marks", "tag", "recap_tag")


@dataclass(frozen=True)
class Study:
    """An experiment, with the records behind it."""

    design: str
    experiment: Experiment
    event: SecondEvent
    marks: list[Row]
    sampled: list[Row]  # the second event's ASL fish, each with its `metf`
    radios: list[TrackedFish]


def design_of(inputs: EstimateInput) -> str:
    likely = "fishery" if next(inputs.rows(["harvest"], ()), None) else "weir"
    return str(inputs.choose("design", inputs.protocol.abundance.design or likely))


def _sampled(
    inputs: EstimateInput, result: EstimateResult, event: SecondEvent, marks: Marks
) -> list[Row]:
    """The second event's ASL fish: those of its own sites, or else any away from the tagging."""
    plan, rows = inputs.protocol.abundance, inputs.rows_in_dates(result, ["asl"], _SAMPLE_FIELDS)
    wanted = set(map(site_key, plan.sample_sites or event.sites))
    own = [row for row in rows if site_key(row["site"]) in wanted]
    if not own and not plan.site:
        tagging = {fish["site"] for fish in marks.fish}
        own = [
            r
            for r in rows
            if r["site"] not in tagging and places.is_upriver(inputs, r["site"]) is not False
        ]
        if own:
            result.warnings.append(
                f"No ASL fish is from the second event's site, so those from "
                f"{places.site_names(row['site'] for row in own)} stand for its fish. If they "
                "should not, name its ASL sites under Settings, Study design."
            )
    ids = {row["id"] for row in own}
    result.leave_out((row for row in rows if row["id"] not in ids), "ASL fish from other sites")
    return own


def _measure(result: EstimateResult, sampled: Sequence[Row], marks: Marks) -> list[Fish]:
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
    for row in sampled:
        row["metf"] = row["length_mm"] if row["length_type"] in ("METF", None) else None
        if row["caf_mm"] and not row["metf"]:
            row["metf"] = mark_recapture.metf_of(row["caf_mm"], line)
            result.counts |= {"METF from CAF: intercept": line[0], "METF from CAF: slope": line[1]}
    result.use(sampled, "Second-event sample")
    unmeasured = (row for row in sampled if not row["metf"])
    result.leave_out(unmeasured, "Second-event samples with no METF or CAF length")
    return [Fish(row["metf"], row["sex"], row["date"]) for row in sampled]


def _dropout_so_far(inputs: EstimateInput, radios: list[TrackedFish]) -> Share:
    """Before the flights, a station hears the fish that go up, and nothing hears the rest."""
    latest = add_days(inputs.get("as_of"), -_DAYS_TO_SETTLE)
    settled = [each for each in radios if each.fish["date"] <= latest]
    if any(sighting.by == fates.STATION for each in settled for sighting in each.track):
        return Share.of(sum(each.fate.name not in fates.ENTERED for each in settled), len(settled))
    return tracks.dropout(inputs, settled)


def _dropout(inputs: EstimateInput, result: EstimateResult, radios: list[TrackedFish]) -> Share:
    plan, as_of = inputs.protocol.abundance, inputs.get("as_of")
    if dropout := inputs.dropout():
        return dropout
    if as_of and plan.in_season_dropout is not None:
        dropout = Share(plan.in_season_dropout, plan.in_season_dropout_of)
    else:
        dropout = _dropout_so_far(inputs, radios) if as_of else tracks.dropout(inputs, radios)
        if not dropout.sample_size:
            how_long = f" for {_DAYS_TO_SETTLE} days" if as_of else ""
            result.warnings.append(
                f"No radios have been tracked{how_long}, so there is no adjustment for dropouts. "
                "Enter an agreed rate if there is one."
            )
        elif as_of:
            result.warnings.append(
                f"The dropout is from radios that have been out {_DAYS_TO_SETTLE} days or more, "
                "and may change. To use an agreed rate, enter it here or under Settings, Study "
                "design."
            )
    inputs.choose("dropout", dropout.value)
    inputs.choose("dropout_of", dropout.sample_size or None)
    return dropout


def _with_losses(inputs: EstimateInput, result: EstimateResult, study: Study) -> Experiment:
    found, kept = study.experiment, Share(1 - inputs.get("tag_loss", 0))
    if not study.event.sees_tags:
        secondary_marks.compare_with_returns(inputs, result, found, study.sampled)
    elif inputs.get("tag_loss") is None:
        kept = secondary_marks.kept_tag(inputs, result, study.sampled)
    inputs.choose("tag_loss", 1 - kept.value)
    dropout = _dropout(inputs, result, study.radios)
    if 0 in (1 - dropout.value, kept.value):
        raise CannotEstimate(
            "According to these records, every marked fish dropped out or lost its tag. Check the "
            "fates and the ASL fish, or enter the dropout and tag loss."
        )
    if study.design == "weir":
        return replace(found, kept_tag=kept, entered=Share(1 - dropout.value, dropout.sample_size))
    return replace(found, kept_tag=kept, dropout=dropout)


def _report(result: EstimateResult, found: Experiment) -> None:
    if unread := round(sum(found.unread.values())):
        result.counts["Recaptures with no tag number"] = unread
        result.warnings.append(
            f"Counted as recaptures of unknown release week: {counted(unread, 'recovery')} with no "
            "tag number."
        )


def gather(inputs: EstimateInput, result: EstimateResult) -> Study:
    design, marks = design_of(inputs), Marks(inputs, result)
    if not marks.fish:
        raise CannotEstimate(
            f"No fish were tagged at a wheel or net for {inputs.subject}. Choose another species "
            "or season."
        )
    if design == "fishery":
        event = fishery_event.gather(inputs, result, marks)
        result.leave_out(inputs.rows_in_dates(result, ["weir_count"], ()), "Counts at weirs")
    else:
        event = counted_event.count(inputs, result)
        result.leave_out(inputs.rows_in_dates(result, ["harvest"], ()), "Catches in fisheries")
    if (total := sum(event.examined.values())) <= 0:
        form = "Harvest" if design == "fishery" else "Weir counts"
        raise CannotEstimate(
            f"No fish were examined in a second event for {inputs.subject}. "
            f"Enter them under {form}."
        )
    radios, sampled = tracks.tracked_fish(inputs, result), _sampled(inputs, result, event, marks)
    if design == "tower":
        counted_event.radios_above_tower(inputs, result, marks, radios, event)
    else:
        if design == "weir":
            counted_event.weir_recaptures(inputs, result, marks, event)
        unseen = [fish for fish in marks.fish if not fish["seen_on"]]
        for row in (row for row in sampled if row["recap_tag"] and event.covers(row["date"])):
            if why := marks.see({"tag": row["recap_tag"]}, row["date"], may_repeat=True):
                result.leave_out([row], why)
        if design == "weir":
            counted_event.not_twice(result, marks, [f["seen_on"] for f in unseen if f["seen_on"]])
    if design != "fishery":
        event = counted_event.line_up(result, marks, event)
    sample, least = _measure(result, sampled, marks), inputs.protocol.abundance.least_length_mm
    lengths = [fish.length for fish in sample if fish.length]
    if least and not lengths:
        result.warnings.append(
            f"No fish were measured in the second event, so all are assumed to be {least} mm or "
            "more."
        )
    elif lengths and max(lengths) < least:
        raise CannotEstimate(
            f"No fish measured in the second event is {least} mm or more. Check the lengths."
        )
    found = Experiment(
        marks.as_fish(),
        event.examined,
        [fish for fish in sample if (fish.length or least) >= least],
        Share.of(sum(length >= least for length in lengths), len(lengths)),
        unread=dict(marks.unread),
        count_cv2=event.count_variance / total**2,
        as_of=inputs.get("as_of") if event.is_daily else None,
    )
    _report(result, found)
    study = Study(design, found, event, marks.fish, sampled, radios)
    if design == "tower":
        return study
    return replace(study, experiment=_with_losses(inputs, result, study))
