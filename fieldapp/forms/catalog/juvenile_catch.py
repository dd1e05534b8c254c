"""The catch and effort of the traps and seines that take parr and smolt."""

from dataclasses import replace

from fieldapp.forms.catalog import shared
from fieldapp.forms.checks.catch_and_effort import has_its_effort
from fieldapp.forms.checks.common import at_most
from fieldapp.forms.checks.used_twice import entered_once
from fieldapp.forms.form import Field, Form, Totaling
from fieldapp.forms.values.base import Text
from fieldapp.forms.values.codes import Code, choice
from fieldapp.forms.values.numbers import Count

# A closed list, since a catch finds its effort by this word.
_GEAR = Field(
    "gear",
    "Gear",
    Code(
        "juvenile_gear",
        choice("trap", "t1", "minnow trap, traps, T"),
        choice("seine", "s2", "beach seine, S"),
    ),
    aliases=shared.GEAR.aliases,
    required=True,
)
_AREA = Field(
    "area", "Area", Text(12), "The trap line or beach, if there are several", "line, reach"
)

JUVENILE_EFFORT = Form(
    name="juvenile_effort",
    title="Juvenile effort",
    noun="record",
    icon="net",
    about="The minnow traps checked, or the seine sets made, each day.",
    fields=(
        shared.DATE,
        shared.SITE,
        _GEAR,
        Field(
            "effort",
            "Traps or sets",
            Count(positive=True, width=5),
            "The number of traps checked, or of seine sets made",
            "traps, sets, hauls, traps checked, traps fished, number of traps, number of sets",
            required=True,
        ),
        _AREA,
        shared.CREW,
        shared.COMMENTS,
    ),
    calculated=(shared.STAT_WEEK,),
    checks=(entered_once("effort", "date", "site", "gear", "area"),),
    header=("site",),
    ask=("gear", "effort"),
    paper=("date", "gear", "effort", "area", "crew"),
    names_record=("gear", "effort"),
    totaling=None,
    totals=lambda rows: [
        (label, f"{sum(row['effort'] or 0 for row in rows if row['gear'] == gear):,}")
        for gear, label in (("trap", "Traps checked"), ("seine", "Seine sets"))
    ],
)

JUVENILE_CATCH = Form(
    name="juvenile_catch",
    title="Juvenile catch",
    noun="catch",
    icon="fish",
    about="Parr and smolt caught each day, by gear and species. CPUE is per trap or per set.",
    fields=(
        shared.DATE,
        shared.SITE,
        _GEAR,
        replace(shared.SPECIES, digits_run_on=True),
        shared.STAGE,
        Field(
            "count",
            "Catch",
            Count(width=6),
            "All of this species, with the recaptures and deaths",
            "number of fish, fish count, number caught, total catch",
            required=True,
        ),
        shared.count_field("recaptures", "Recaptures", "Those with an adipose clip", "recaps"),
        shared.count_field("deaths", "Deaths", "Those found dead", "morts, mortalities, dead"),
        _AREA,
        shared.COMMENTS,
    ),
    calculated=(shared.STAT_WEEK,),
    checks=(
        has_its_effort,
        at_most("recaptures", "count"),
        at_most("deaths", "count"),
        entered_once("count", "date", "site", "gear", "species", "stage", "area"),
    ),
    header=("site", "stage"),
    ask=("gear", "species", "count"),
    paper=("date", "gear", "species", "count", "recaptures", "deaths", "area"),
    names_record=("gear", "species", "count"),
    counts=("count",),
    totaling=Totaling(
        count="count",
        sums=("recaptures", "deaths"),
        by="gear",
        effort_form=JUVENILE_EFFORT.name,
        effort="effort",
        chart="Catch",
    ),
)
