"""Every form. To add one, declare it in a file here and list it below."""

from fieldapp.forms.catalog.asl import ASL
from fieldapp.forms.catalog.catch import NET_FISH, WHEEL_FISH
from fieldapp.forms.catalog.conditions import CONDITIONS
from fieldapp.forms.catalog.cwt.form import CWT_LOG
from fieldapp.forms.catalog.effort import NET_SET, WHEEL_EFFORT
from fieldapp.forms.catalog.juvenile import JUVENILE
from fieldapp.forms.catalog.juvenile_catch import JUVENILE_CATCH, JUVENILE_EFFORT
from fieldapp.forms.catalog.lab_results import GENETIC_RESULT, HEAD_RESULT
from fieldapp.forms.catalog.past_years import PAST_ESCAPEMENT, PAST_RELEASE
from fieldapp.forms.catalog.rack_sample import RACK_SAMPLE
from fieldapp.forms.catalog.recovery import HARVEST, RECOVERY
from fieldapp.forms.catalog.spawning import SPAWNING
from fieldapp.forms.catalog.survey import SURVEY
from fieldapp.forms.catalog.tag_inventory import TAG_INVENTORY
from fieldapp.forms.catalog.tracking import RADIO_FIX, STATION_CHECK
from fieldapp.forms.catalog.weir_count import WEIR_COUNT
from fieldapp.forms.form import Form

_IN_ORDER = (
    CWT_LOG, JUVENILE, CONDITIONS, ASL, SPAWNING, WHEEL_EFFORT, WHEEL_FISH, NET_SET, NET_FISH,
    SURVEY, WEIR_COUNT, RACK_SAMPLE, JUVENILE_EFFORT, JUVENILE_CATCH, RECOVERY, HARVEST,
    STATION_CHECK, RADIO_FIX, TAG_INVENTORY, HEAD_RESULT, GENETIC_RESULT, PAST_RELEASE,
    PAST_ESCAPEMENT,
)  # fmt: skip
FORMS: dict[str, Form] = {form.name: form for form in _IN_ORDER}
FISH_FORMS = tuple(name for name, form in FORMS.items() if form.is_adult)
# Each effort form, to the form of its fish. The two share a page and a printout.
CATCH_OF = {form.effort: name for name, form in FORMS.items() if form.effort}
CATCH_FORMS = tuple(CATCH_OF.values())
VIAL_FORMS = (*FISH_FORMS, *(n for n, f in FORMS.items() if f.has("fish_no") and not f.is_adult))
