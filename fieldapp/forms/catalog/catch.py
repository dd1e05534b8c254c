"""Fish caught in a wheel or a gillnet."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from fieldapp.forms import fishing_periods
from fieldapp.forms.catalog import adults, shared
from fieldapp.forms.catalog.effort import NET_SET, SET_NO, WHEEL, WHEEL_EFFORT
from fieldapp.forms.checks import recaptures, tags
from fieldapp.forms.checks.catch_and_effort import caught_while_fishing
from fieldapp.forms.checks.common import together
from fieldapp.forms.checks.lengths import caf_shorter
from fieldapp.forms.checks.used_twice import used_once
from fieldapp.forms.context import Context
from fieldapp.forms.form import Derived, Field, Form, Row, Totaling, Totals
from fieldapp.forms.numbering import next_adult
from fieldapp.forms.problem import Problem, warning
from fieldapp.forms.protocol import Protocol
from fieldapp.forms.values.codes import Code, choice, species_title
from fieldapp.forms.values.dates import Date, Time
from fieldapp.forms.values.numbers import Integer, show_rounded
from fieldapp.forms.values.tags import TagNumber

_COLORS = ("orange", "blue", "yellow", "green", "red", "white", "pink", "grey")
_OWN = (
    Field(
        "count",
        "Count",
        Integer(width=3),
        "1, or the number of fish in a tally of unmeasured fish",
        "catch, number of fish, fish count, num fish, quantity, qty, number caught",
    ),
    Field(
        "tag_color",
        "Color",
        Code("tag_color", *map(choice, _COLORS), is_open=True, width=6),
        aliases="tag color, tag colour, colour",
    ),
    shared.PIT,
    shared.RADIO_MHZ,
    shared.RADIO_CODE,
    adults.CAF,
    adults.RECAP_TAG,
    Field(
        "untagged_reason",
        "Untagged",
        Code(
            "untagged_reason",
            choice("INJ", "i1", "unhealthy", "injured"),
            choice("ESC", "e2", "", "escaped"),
            choice("REC", "r3", "recap, recapture", "recaptured"),
            choice(">1HR", "h4", "", "held over an hour"),
            choice("too small", "s5", "small, <500, <350"),
            width=6,
        ),
        "Why the fish was not tagged. Leave blank for a healthy fish",
        "reason, not tagged",
    ),
    Field("release_time", "Released", Time(), aliases="time released"),
    shared.SHIFT,
    shared.COMMENTS,
)
# In the order in which a fish is worked up.
_ORDER = (
    "species", "sex", "length_mm", "adipose_clip", "clip_quality", "cwt_detected", "head_no",
    "tag", "tag_color", "pit", "radio_mhz", "radio_code", "caf_mm", "card", "position", "vial",
    "marks", "recap_tag", "untagged_reason", "count", "time",
)  # fmt: skip
# All that `fish_count` and `tag_counts` read.
COUNTED_FIELDS = ("count", "tag", "pit", "radio_mhz", "recap_tag", "untagged_reason")
ONE_FISH_ONLY = ("length_mm", "tag", "pit", "radio_mhz", "recap_tag", "vial", "head_no", "card")


def tally_has_no_details(row: Row, context: Context) -> Iterator[Problem]:
    own = [name for name in ONE_FISH_ONLY if row.get(name) is not None]
    if row["count"] not in (None, 1) and own:
        yield warning(
            "tally_with_details",
            "count",
            f"This row counts {row['count']} fish but has a {context.form.entered[own[0]].word} "
            "for just one. Put that fish in its own row.",
            *own,
        )


def _reason_fits(row: Row, context: Context) -> Iterator[Problem]:
    reason = row["untagged_reason"]
    if reason and reason != "REC" and (row["tag"] or row["radio_mhz"]):
        yield warning(
            "tagged_and_untagged",
            "untagged_reason",
            f"The fish is marked untagged ({reason}) but has a tag. Clear one of the two.",
            "tag",
        )
    elif reason == "REC" and not row["recap_tag"] and not row["marks"]:
        yield warning(
            "recapture_without_tag",
            "recap_tag",
            "The fish is marked as recaptured, but its tag number is blank. Enter the number. If "
            "it lost its tag, enter the scar or other mark under Marks.",
            "untagged_reason",
        )


def _complete(row: Row, protocol: Protocol) -> Row:
    reason = row["recap_tag"] and "REC"
    return adults.complete(row, protocol) | {"count": 1, "untagged_reason": reason}


def fish_count(row: Row) -> int:
    return 1 if row["count"] is None else int(row["count"])


def is_tagged(row: Row) -> bool:
    return any(row[name] is not None for name in ("tag", "pit"))


def is_recapture(row: Row) -> bool:
    return row["recap_tag"] is not None or row["untagged_reason"] == "REC"


def tag_counts(rows: Sequence[Row]) -> dict[str, int]:
    return {
        "tagged": sum(map(is_tagged, rows)),
        "radios": sum(row["radio_mhz"] is not None for row in rows),
        "recaptures": sum(fish_count(row) for row in rows if is_recapture(row)),
    }


def _day_figures(rows: Sequence[Row]) -> Row:
    counts = {name: n or None for name, n in tag_counts(rows).items()}
    return {"fish": sum(map(fish_count, rows))} | counts


def _totals(rows: Sequence[Row], periods: Sequence[Row]) -> Totals:
    """The day's catch. Given its fishing periods, also each site's hours and CPUE."""
    sites = dict.fromkeys(row["site"] for row in (*rows, *periods))
    lines: Totals = []
    for site in sites:
        prefix = f"{site or 'No site'}: " if len(sites) > 1 else ""
        fish, fished = ([row for row in each if row["site"] == site] for each in (rows, periods))
        lines += [(prefix + label, figure) for label, figure in _catch_and_effort(fish, fished)]
    return lines + [(name.capitalize(), f"{n:,}") for name, n in tag_counts(rows).items()]


def _catch_and_effort(rows: Sequence[Row], periods: Sequence[Row]) -> Iterator[tuple[str, str]]:
    if periods:
        yield "Hours fished", show_rounded(fishing_periods.hours_fished(periods), 2)
    catch: Counter[str] = Counter()
    for row in rows:
        catch[row["species"]] += fish_count(row)
    for species, fish in catch.most_common():
        cpue = fishing_periods.cpue(fish, periods)
        yield (
            species_title(species),
            f"{fish:,}" if cpue is None else f"{fish:,}  (CPUE {show_rounded(cpue, 2)})",
        )


def _form(name: str, title: str, paper_title: str, effort: Form, unit: Field) -> Form:
    fields = {field.name: field for field in (*adults.FISH_FIELDS, *_OWN)}
    fields["tag"] = replace(shared.TAG, kind=TagNumber(gives_wheel=unit is WHEEL))
    fields[unit.name] = unit
    order = dict.fromkeys(("date", "site", unit.name, "shift", *_ORDER, *fields))
    return Form(
        name=name,
        title=title,
        paper_title=paper_title,
        noun="fish",
        icon=effort.icon,
        about=f"{paper_title}: one row per fish, or per tally of unmeasured fish.",
        fields=tuple(fields[each] for each in order),
        calculated=adults.CALCULATED,
        derived=(
            adults.SIZE_CLASS,
            Derived(
                "fishing_date",
                "Fishing date",
                Date(),
                f"The start date of the {effort.noun} when the fish was caught",
                formula=fishing_periods.fishing_date,
            ),
        ),
        checks=(
            *adults.CHECKS,
            caf_shorter,
            used_once("pit", any_season=True),
            used_once("radio_mhz", "radio_code"),
            together("radio_mhz", "radio_code"),
            tags.likely_pit,
            recaptures.check,
            caught_while_fishing,
            tally_has_no_details,
            _reason_fits,
        ),
        header=("site", unit.name, "shift"),
        ask=("species", "sex", "length_mm"),
        hidden=(
            "fish_no", "length_type", "no_scale", "age", "age_error", "clip_quality",
            "cwt_detected", "bottle", "sampler", "release_time",
        ),
        paper=(unit.name, "time", "species", "count", "sex", "length_mm", "tag"),
        later=adults.LATER,
        names_record=("species", "tag", "length_mm"),
        indexes=(*adults.INDEXES, ("pit",), ("radio_mhz", "radio_code"), ("recap_tag",)),
        same_record=adults.SAME_FISH,
        jumps={
            unit.name: "W", "species": "S", "recap_tag": "C", "untagged_reason": "U", "count": "N",
        },
        effort=effort.name,
        unit=unit.name,
        has_tally=True,
        remarks=recaptures.describe_recaptures,
        complete=_complete,
        offer=next_adult,
        totals_with_effort=_totals,
    )  # fmt: skip


_TOTALING = Totaling(count="count", figures=_day_figures, reads=COUNTED_FIELDS, chart="Catch")
WHEEL_FISH = replace(
    _form("wheel_fish", "Fish wheel", "Fish wheel catch and effort", WHEEL_EFFORT, WHEEL),
    totaling=replace(_TOTALING, kind="wheel", table="Daily wheel catch"),
    blank_rows=100,
    blank_periods=8,
)
NET_FISH = replace(
    _form("net_fish", "Gillnet", "Gillnet catch and effort", NET_SET, SET_NO),
    totaling=replace(_TOTALING, kind="net", table="Daily gillnet catch"),
    blank_rows=40,
    blank_periods=30,
)
