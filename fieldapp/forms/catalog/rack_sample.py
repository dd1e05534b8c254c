"""The ADF&G Tag Lab's sampling form."""

from collections.abc import Iterator
from dataclasses import replace

from fieldapp.forms.catalog import adults, shared
from fieldapp.forms.catalog.spawning import SAMPLE_TYPE
from fieldapp.forms.checks.common import at_most
from fieldapp.forms.checks.used_twice import entered_once
from fieldapp.forms.context import Context, same_season
from fieldapp.forms.form import Derived, Field, Form, Row
from fieldapp.forms.match import PRESENT
from fieldapp.forms.problem import Problem, warning
from fieldapp.forms.protocol import SiteDetails
from fieldapp.forms.values.base import Identifier, Text, next_number
from fieldapp.forms.values.codes import Code, YesNo, choice

_SAMPLE_NO_DIGITS = 8
_SOURCE = Code(
    "rack_source",
    choice("escapement survey", "e1", "escapement, survey"),
    choice("rack return", "r2", "rack, weir"),
    choice("hatchery", "h3"),
    choice("other", "o4"),
    width=17,
)


def fish_of(row: Row, context: Context) -> list[Row]:
    """The day's adults that this form reports: the random ones, or else the selected."""
    where = {name: row[name] for name in ("date", "site", "species")}
    found = [fish for _, fish in context.adults(where) if fish.get("count") in (None, 1)]
    if row["sample_type"] == "select":
        return [fish for fish in found if fish.get("sample_type") == "select"]
    return [fish for fish in found if adults.is_random_sample(fish, context.protocol)]


def _counts(fish: list[Row]) -> Row:
    return {
        "checked": sum(each["adipose_clip"] != "U" for each in fish),
        "clips_seen": sum(each["adipose_clip"] == "Y" for each in fish),
    }


def _facts(row: Row, context: Context) -> SiteDetails:
    return context.protocol.sites.get(row["site"], SiteDetails())


def _offer(row: Row, context: Context) -> Row:
    last = context.previous(row, same_season(row, "site") | {"sample_no": PRESENT})
    prefix = _facts(row, context).sample_prefix
    first = prefix and next_number(prefix.ljust(max(_SAMPLE_NO_DIGITS, len(prefix) + 1), "0"))
    offers: Row = dict.fromkeys(("checked", "clips_seen", "all_checked"))
    if (fish := fish_of(row, context)) and row["sample_type"] != "select":
        offers = _counts(fish)
        offers["all_checked"] = "Y" if offers["checked"] == len(fish) else "N"
    return offers | {"sample_no": next_number(last["sample_no"]) if last else first or None}


def _heads(row: Row, context: Context) -> str | None:
    return ", ".join(fish["head_no"] for fish in fish_of(row, context) if fish["head_no"]) or None


def _remarks(row: Row, context: Context) -> Iterator[str]:
    if fish := fish_of(row, context):
        yield f"{len(fish)} fish are entered for this day. Heads: {_heads(row, context) or 'none'}"


def _agrees_with_fish(row: Row, context: Context) -> Iterator[Problem]:
    """More may have been checked than were written down one by one, but not fewer."""
    fish = fish_of(row, context) if row["sample_type"] != "select" else []
    for name, entered in _counts(fish).items():
        if row[name] is not None and row[name] < entered:
            yield warning(
                "differs_from_fish",
                name,
                f"{context.form.entered[name].label} is {row[name]}, but the fish entered for "
                f"this day add up to {entered}. Correct this form, or the fish.",
            )


def _number_fits_site(row: Row, context: Context) -> Iterator[Problem]:
    own, number = _facts(row, context).sample_prefix, row["sample_no"]
    if own and number and not number.lstrip("0").startswith(own.lstrip("0")):
        yield warning(
            "sample_prefix",
            "sample_no",
            f"Sample numbers at {row['site']} start with {own}, but this is {number}. "
            "Correct the number or the site.",
            "site",
        )


def _from_site(name: str, label: str) -> Derived:
    def formula(row: Row, context: Context) -> str | None:
        return getattr(_facts(row, context), name) or None

    return Derived(name, label, Text(), "From the site's settings", formula=formula)


RACK_SAMPLE = Form(
    name="rack_sample",
    title="Tag Lab form",
    paper_title="Coded wire tag sampling form",
    noun="sample",
    icon="clipboard",
    about="The day's check for adipose clips, which goes to the Tag Lab with its heads.",
    fields=(
        shared.DATE,
        shared.SITE,
        shared.SPECIES,
        Field("source", "Source", _SOURCE, sticky=True),
        replace(SAMPLE_TYPE, sticky=True),
        adults.SAMPLER,
        Field(
            "sample_no",
            "Sample #",
            Identifier(9),
            "The Tag Lab sample number. It starts with the site's prefix",
        ),
        shared.count_field(
            "checked", "Fish checked", "Number of fish checked for adipose clips", "number checked"
        ),
        shared.count_field("clips_seen", "Clips seen", aliases="ad clips seen"),
        Field("all_checked", "All checked", YesNo(), aliases="were all checked"),
        shared.COMMENTS,
    ),
    calculated=(shared.STAT_WEEK,),
    derived=(
        Derived("heads", "Heads", Text(20), "From the fish entered for this day", formula=_heads),
        _from_site("district", "District"),
        _from_site("water_type", "Water type"),
        _from_site("anadromous_stream", "Anadromous stream #"),
    ),
    checks=(
        at_most("clips_seen", "checked"),
        _agrees_with_fish,
        _number_fits_site,
        entered_once("date", "site", "species", "sample_type"),
    ),
    header=("site", "species", "source", "sample_type", "sampler"),
    ask=("sample_no", "checked", "clips_seen", "all_checked"),
    paper=("sample_no", "checked", "clips_seen", "all_checked", "heads"),
    paper_facts=("district", "water_type", "anadromous_stream"),
    names_record=("sample_no",),
    saves_offers=True,
    remarks=_remarks,
    offer=_offer,
    totaling=None,
    totals=shared.sums("Samples", checked="Fish checked", clips_seen="Clips seen"),
)
