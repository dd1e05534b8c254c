"""Age, sex and length samples."""

from fieldapp.forms.catalog import adults
from fieldapp.forms.catalog.shared import COMMENTS, GEAR, MESH
from fieldapp.forms.checks import recaptures
from fieldapp.forms.checks.common import within
from fieldapp.forms.checks.lengths import caf_shorter
from fieldapp.forms.form import Field, Form
from fieldapp.forms.numbering import next_adult
from fieldapp.forms.values.numbers import Number

ASL = Form(
    name="asl",
    title="ASL",
    paper_title="Age, sex and length samples",
    noun="fish",
    icon="ruler",
    about="Age, sex and length of adults, one fish per row.",
    fields=(
        *adults.FISH_FIELDS,
        GEAR,
        MESH,
        adults.CAF,
        Field("weight_kg", "Weight", Number("kg", positive=True), aliases="wt", usual=(0.05, 60)),
        adults.RECAP_TAG,
        COMMENTS,
    ),
    calculated=adults.CALCULATED,
    derived=(adults.SIZE_CLASS,),
    checks=(
        *adults.CHECKS,
        caf_shorter,
        within("weight_kg", "adult_weight_kg"),
        within("mesh_in", "mesh_in"),
        recaptures.check,
    ),
    remarks=recaptures.describe_recaptures,
    header=("site", "species", "gear", "mesh_in", "length_type", "sampler", "bottle"),
    ask=("sex", "length_mm"),
    hidden=("time", "clip_quality", "cwt_detected"),
    paper=(
        "fish_no",
        "sex",
        "length_mm",
        "card",
        "position",
        "no_scale",
        "age",
        "age_error",
        "comments",
    ),
    blank_rows=60,
    later=adults.LATER,
    names_record=adults.NAMES_FISH,
    indexes=(*adults.INDEXES, ("recap_tag",)),
    same_record=adults.SAME_FISH,
    complete=adults.complete,
    offer=next_adult,
    totals=adults.totals,
    totaling=adults.TOTALING,
)
