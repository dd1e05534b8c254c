"""Fields and checks shared by every form with one adult fish per row."""

from collections import Counter
from collections.abc import Iterator, Sequence
from statistics import fmean

from fieldapp.forms.catalog.shared import (
    DATE,
    FISH_NO,
    SITE,
    SPECIES,
    STAT_WEEK,
    STOCK,
    STOCK_PROBABILITY,
    TAG,
    TIME,
    VIAL,
)
from fieldapp.forms.checks import tags
from fieldapp.forms.checks.common import in_steps
from fieldapp.forms.checks.lengths import likely_length, run_of_lengths
from fieldapp.forms.checks.used_twice import card_position_once, fish_number_once, used_once
from fieldapp.forms.context import Context, same_camp, same_season, sort_key
from fieldapp.forms.form import Calculated, Check, Derived, Field, Row, Totaling, Totals
from fieldapp.forms.numbering import card_room, card_series
from fieldapp.forms.problem import Problem, warning
from fieldapp.forms.protocol import Protocol
from fieldapp.forms.values.base import Identifier, Text, number_in
from fieldapp.forms.values.codes import Code, Person, YesNo, choice
from fieldapp.forms.values.dates import season_of
from fieldapp.forms.values.numbers import Integer, rounded
from fieldapp.forms.values.salmon import (
    AGE_ERROR,
    TAG_CODE,
    Age,
    Card,
    ClipOrHead,
    HeadNumber,
    total_age,
)
from fieldapp.forms.values.tags import TagNumber

_MOST_CARDS_SKIPPED = 100
# Headers that give the length and say how it was measured.
LENGTH_HEADERS = {
    "METF": "METF, MEF, MEFL, ME-fork, mid-eye to fork, mid-eye fork, mid-eye to tail fork, MEFT",
    "FL": "FL, fork length, snout to fork, fork, NF, nose to fork, SNF, SF length, forklgth",
    "POH": "POH, POHL, post-orbital hypural, post-orbital to hypural",
    "MEH": "MEH, mid-eye to hypural, MEHP",
}
SEX = Field(
    "sex",
    "Sex",
    Code(
        "sex",
        choice("M", "m1", "1", "male"),
        choice("F", "f2", "2", "female"),
        choice("U", "u3", "unk", "unknown"),
    ),
    aliases="sex id, sex code, gender, M/F, M/F/U, F/M",
)
LENGTH = Field(
    "length_mm",
    "Length",
    Integer("mm", positive=True),
    aliases="len, fish length, lgth, lngth",
    usual=(150, 2000),
)
LENGTH_TYPE = Field(
    "length_type",
    "Length type",
    Code(
        "length_type",
        choice("METF", "m", "MEF, mid-eye to fork of tail, ME-fork, 2", "mid-eye to fork"),
        choice("FL", "f", "fork length, tip of snout to fork of tail", "snout to fork"),
        choice("POH", "p", "POHL", "post-orbit to hypural"),
        choice("MEH", "h", "mid-eye to hypural plate", "mid-eye to hypural"),
    ),
    aliases="meas type, measurement type, length code, length type code",
    sticky=True,
)
CARD = Field(
    "card",
    "Card",
    Card(5),
    "The scale card's number",
    "scale card, gum card, scale book, scale bk, book, bk",
)
POSITION = Field(
    "position",
    "Position",
    Integer(width=3),
    "The fish's position on the scale card",
    "pos, card position",
)
NO_SCALE = Field("no_scale", "No scale", YesNo(), "Y if no scale was taken", "no scales")
AGE = Field(
    "age",
    "Age",
    Age(),
    aliases="european age, scale age, age class, age european, eu age, euro age, age eu, final age",
)
AGE_ERROR_CODE = Field(
    "age_error",
    "Age error",
    AGE_ERROR,
    "Why the scale could not be aged",
    "AEC, error code, error, age error code, age error id",
)
ADIPOSE_CLIP = Field(
    "adipose_clip",
    "Ad clip",
    ClipOrHead(),
    "Y if the adipose fin is missing",
    "adipose clipped, ad clipped, adipose fin clip, adipose fin missing, clipped, ad clip cinch, "
    "adipose clip, A/clip",
)
CLIP_QUALITY = Field(
    "clip_quality",
    "Clip quality",
    Code("clip_quality", choice("good", "g1"), choice("questionable", "q2", "partial"), width=6),
)
CWT_DETECTED = Field(
    "cwt_detected", "CWT beep", YesNo(), "Y if the wand detected a CWT", "cwt, wand"
)
HEAD_NO = Field(
    "head_no",
    "Head #",
    HeadNumber(),
    "The cinch strap number, if the head was taken",
    "cinch, cinch strap, strap, cwt strap tag",
)
MARKS = Field(
    "marks",
    "Marks",
    Text(7),
    "AD adipose, LO left operculum, UOP upper operculum, UC upper caudal, LAA left axillary, "
    "tag scar",
    "mark, secondary mark",
)
BOTTLE = Field(
    "bottle", "Bottle", Identifier(), "The number of the bulk genetics bottle", sticky=True
)
SAMPLER = Field("sampler", "Sampler", Person(), aliases="sampler name, samplers, crew", sticky=True)
CAF = Field(
    "caf_mm",
    "CAF",
    Integer("mm", positive=True),
    "Length from the cleithral arch to the tail fork",
    "caf length",
    usual=(120, 2000),
)
RECAP_TAG = Field(
    "recap_tag",
    "Recap tag",
    TagNumber(),
    "The number of a tag that the fish already had",
    "recapture tag, recap",
)

# What the labs find, which is never typed while the fish is in hand.
HEAD_STATUS = Code(
    "head_status",
    choice("read", "r1", "decoded, tag read, ok"),
    choice("no tag", "n2", "no cwt"),
    choice("lost", "l3", "tag lost, head lost"),
    choice("unreadable", "u4", "tag unreadable"),
)
FROM_THE_LAB = (
    Field("head_status", "Head result", HEAD_STATUS, "What the Tag Lab found in the head"),
    Field(
        "tag_code", "CWT code", TAG_CODE, "The tag code found in the head", "cwt code, wire code"
    ),
    STOCK,
    STOCK_PROBABILITY,
)
FISH_FIELDS = (
    DATE, TIME, SITE, SPECIES, FISH_NO, SEX, LENGTH, LENGTH_TYPE, CARD, POSITION, NO_SCALE, AGE,
    AGE_ERROR_CODE, ADIPOSE_CLIP, CLIP_QUALITY, CWT_DETECTED, HEAD_NO, TAG, MARKS, VIAL, BOTTLE,
    SAMPLER, *FROM_THE_LAB,
)  # fmt: skip
CALCULATED = (
    STAT_WEEK,
    Calculated(
        "card_position",
        "Place on card",
        Integer(),
        "The position, or the fish number if the position is blank",
        formula=lambda row: row["fish_no"] if row["position"] is None else row["position"],
    ),
    Calculated(
        "total_age",
        "Years since brood",
        Integer(),
        "Freshwater years + ocean years + 1",
        formula=lambda row: total_age(row["age"]),
    ),
    Calculated(
        "brood_year",
        "Brood year",
        Integer(),
        "Sample year minus total age",
        formula=lambda row: (
            row["total_age"] and row["date"] and season_of(row["date"]) - row["total_age"]
        ),
    ),
)
SIZE_CLASS = Derived(
    "size_class",
    "Size",
    Text(6),
    "Small, medium or large, by the protocol's limits",
    formula=lambda row, context: context.protocol.size_class(row["species"], row["length_mm"]),
)
LATER = ("age", "age_error", *(field.name for field in FROM_THE_LAB))
INDEXES = (("card", "card_position"), ("tag",), ("vial",), ("head_no",), ("bottle",), ("fish_no",))
NAMES_FISH = ("fish_no", "card", "tag", "length_mm")
SAME_FISH = (("card", "card_position"), ("tag",))


def complete(row: Row, protocol: Protocol) -> Row:
    return {"length_type": row["length_mm"] and "METF", "adipose_clip": row["head_no"] and "Y"}


def is_random_sample(row: Row, protocol: Protocol) -> bool:
    """Whether a fish counts in clip rates and composition: not picked, and not seen before."""
    seen_before = row.get("llop") == "Y" or row.get("recap_tag") is not None
    seen_before |= protocol.clip_means_sampled and row["adipose_clip"] == "Y"
    return not seen_before and row.get("sample_type") != "select"


def head_from_clipped_fish(row: Row, context: Context) -> Iterator[Problem]:
    if row["head_no"] and row["adipose_clip"] == "N":
        yield warning(
            "head_without_clip",
            "head_no",
            f"Head {row['head_no']} was taken, but the fish is marked as not clipped. Correct one "
            "of the two.",
            "adipose_clip",
        )


def position_on_card(row: Row, context: Context) -> Iterator[Problem]:
    if row["card"] is None or row["position"] is None:
        return
    if not 1 <= row["position"] <= (room := card_room(row, context)):
        yield warning(
            "position_off_card",
            "position",
            f"Position {row['position']} is not on card {row['card']}, which holds {room} fish. "
            "Correct it, or the card's size under Settings, Limits.",
        )


def card_follows_last(row: Row, context: Context) -> Iterator[Problem]:
    """A length typed under Card would be carried on by every fish after it."""
    own = number_in(row["card"])
    # A card that is typed in starts at its first position, and the rest need no search.
    if own is None or own[1] <= _MOST_CARDS_SKIPPED or row["position"] not in (None, 1):
        return
    where = {name: row[name] for name in ("date", "site", "species")} | same_camp(row)
    last = context.previous(row, where | {"card": card_series(row, context)})
    before = last and number_in(last["card"])
    if last and before and before[0] == own[0] and own[1] - before[1] > _MOST_CARDS_SKIPPED:
        yield warning(
            "card_jump",
            "card",
            f"Card {row['card']} follows card {last['card']} on the same day. Check the number.",
            other=last["id"],
        )


def bottle_has_room(row: Row, context: Context) -> Iterator[Problem]:
    if row["bottle"] is None:
        return
    room = int(context.protocol.limits["fish_per_bottle"])
    where = same_season(row, "bottle")
    if context.records.count(context.form.name, where, before=sort_key(row)) == room:
        yield warning(
            "bottle_full",
            "bottle",
            f"Bottle {row['bottle']} already holds {room} fish. Start a new bottle.",
        )


CHECKS: tuple[Check, ...] = (
    likely_length,
    run_of_lengths,
    in_steps("length_mm", "adult_length_step_mm"),
    fish_number_once,
    card_position_once,
    position_on_card,
    card_follows_last,
    used_once("tag"),
    tags.none_skipped,
    tags.in_range,
    tags.in_inventory,
    used_once("vial"),
    used_once("head_no"),
    head_from_clipped_fish,
    bottle_has_room,
)


TOTALING = Totaling(figures=lambda rows: {"fish": len(rows)}, kind="adults", title="Adults")


def mean_of(rows: Sequence[Row], name: str, unit: str, places: int = 0) -> str:
    values = [row[name] for row in rows if row[name] is not None]
    return f"{rounded(fmean(values), places):.{places}f} {unit}" if values else "–"


def totals(rows: Sequence[Row]) -> Totals:
    sexes = Counter(row["sex"] for row in rows)
    sizes = Counter(row["size_class"] for row in rows)
    figures = [
        ("Fish", f"{len(rows):,}"),
        ("Males", f"{sexes['M']:,}"),
        ("Females", f"{sexes['F']:,}"),
        ("Adipose clips", f"{sum(row['adipose_clip'] == 'Y' for row in rows):,}"),
        ("Heads", f"{sum(row['head_no'] is not None for row in rows):,}"),
    ]
    if len({row["species"] for row in rows}) <= 1:
        figures.append(("Mean length", mean_of(rows, "length_mm", "mm")))
    if sizes.keys() - {None}:
        by_size = " / ".join(str(sizes[size]) for size in ("small", "medium", "large"))
        figures.append(("Small / medium / large", by_size))
    return figures
