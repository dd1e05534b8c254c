"""Spawning-ground samples."""

import re
from collections.abc import Iterator

from fieldapp.forms.catalog import adults
from fieldapp.forms.catalog.shared import COMMENTS
from fieldapp.forms.context import Context, same_season
from fieldapp.forms.form import Field, Form, Row
from fieldapp.forms.match import PRESENT
from fieldapp.forms.numbering import card_room, fish_per_card, next_adult
from fieldapp.forms.problem import Problem, warning
from fieldapp.forms.protocol import Protocol, SiteDetails
from fieldapp.forms.values.base import Text
from fieldapp.forms.values.codes import Code, YesNo, choice
from fieldapp.forms.values.numbers import Integer

STREAM_CODE = Field(
    "stream_code", "Stream code", Text(), "Filled in from the site", "stream number"
)
SAMPLE_TYPE = Field(
    "sample_type",
    "Sample type",
    Code("sample_type", choice("random", "r1"), choice("select", "s2")),
    "Select means the fish was picked because it was clipped, so it is left out of clip rates",
)
_OWN = (
    STREAM_CODE,
    Field("scale_no", "Scale #", Integer(width=4), "Numbering continues from one card to the next"),
    Field("laa", "LAA", YesNo(), "Y if the left axillary appendage was cut"),
    Field("uop", "UOP", YesNo(), "Y if the upper operculum was punched"),
    Field("llop", "LLOP", YesNo(), "Y if the lower left operculum is punched (already sampled)"),
    Field(
        "gear",
        "Gear",
        Code(
            "gear",
            choice("lure", "l1"),
            choice("snag", "s2"),
            choice("dipnet", "d3", "DN"),
            choice("carcass", "c4"),
        ),
        aliases="gear type",
        sticky=True,
    ),
    Field(
        "condition",
        "Condition",
        Code(
            "condition",
            choice("pre", "p1", "pre-spawn"),
            choice("active", "a2", "spawning"),
            choice("post", "o3", "post-spawn"),
            choice("dead", "d4"),
        ),
        aliases="fish condition, spawning condition",
    ),
    SAMPLE_TYPE,
    COMMENTS,
)
_PAPER = (
    "fish_no", "date", "sex", "length_mm", "card", "scale_no", "age", "age_error",
    "laa", "uop", "adipose_clip", "head_no", "gear", "condition", "comments",
)  # fmt: skip


def stream_code(row: Row, protocol: Protocol) -> Row:
    return {"stream_code": protocol.sites.get(row["site"], SiteDetails()).stream_code or None}


def stream_code_fits_site(row: Row, context: Context) -> Iterator[Problem]:
    listed = stream_code(row, context.protocol)["stream_code"]
    if listed and row["stream_code"] and row["stream_code"].upper() != listed.upper():
        yield warning(
            "stream_code",
            "stream_code",
            f"Stream code {row['stream_code']} does not match {row['site']}, which is {listed}. "
            "Correct the site or the code.",
            "site",
        )


def _remarks_are_marked(row: Row, context: Context) -> Iterator[Problem]:
    """The paper has no column for these, so crews write them under Comments."""
    for word, name, value in (("LLOP", "llop", "Y"), ("SELECT", "sample_type", "select")):
        if row[name] is None and re.search(rf"(?i)\b{word}\b", row["comments"] or ""):
            label = context.form.entered[name].label
            yield warning(
                "remark_not_marked",
                name,
                f"The comment says {word}, but {label} is blank, so the fish would count in "
                f"clip rates. Set {label} to {value} if it should not.",
                "comments",
            )


def _place_on_card(scale_no: int, room: int) -> int:
    return (scale_no - 1) % room + 1


def _offer(row: Row, context: Context) -> Row:
    """Scale # 14 is the fourth fish on its card, so the two numbers are kept in step."""
    offers = next_adult(row, context)
    room = card_room(row | {"card": row["card"] or offers["card"]}, context)
    if row["scale_no"] is not None:
        return offers | {"position": offers["position"] and _place_on_card(row["scale_no"], room)}
    last = context.previous(row, same_season(row, "site", "species") | {"scale_no": PRESENT})
    following, position = last["scale_no"] + 1 if last else 1, row["position"] or offers["position"]
    return offers | {"scale_no": following + ((position - following) % room if position else 0)}


def _complete(row: Row, protocol: Protocol) -> Row:
    # Only a position that is there follows a corrected Scale #. A blank one stays blank.
    position = (
        row["position"]
        and row["scale_no"]
        and _place_on_card(row["scale_no"], fish_per_card(protocol))
    )
    return adults.complete(row, protocol) | stream_code(row, protocol) | {"position": position}


_FIELDS = {field.name: field for field in (*adults.FISH_FIELDS, *_OWN)}

SPAWNING = Form(
    name="spawning",
    title="Spawning grounds",
    paper_title="Spawning grounds age, sex and length",
    noun="fish",
    icon="stream",
    about="Live fish and carcasses sampled on the spawning grounds, one per row.",
    # In the paper's order, so that a crew types straight across its sheet.
    fields=tuple(
        _FIELDS[name] for name in dict.fromkeys(("date", "site", "species", *_PAPER, *_FIELDS))
    ),
    calculated=adults.CALCULATED,
    derived=(adults.SIZE_CLASS,),
    checks=(*adults.CHECKS, stream_code_fits_site, _remarks_are_marked),
    header=("site", "stream_code", "species", "sampler", "bottle"),
    ask=("sex", "length_mm", "laa", "uop", "adipose_clip", "gear", "condition", "comments"),
    hidden=("time", "length_type", "clip_quality", "cwt_detected", "marks", "vial", "position"),
    implied=("position",),
    paper=_PAPER,
    blank_rows=60,
    later=adults.LATER,
    names_record=adults.NAMES_FISH,
    indexes=adults.INDEXES,
    same_record=adults.SAME_FISH,
    complete=_complete,
    offer=_offer,
    totals=adults.totals,
    totaling=adults.TOTALING,
)
