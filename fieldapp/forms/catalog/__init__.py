"""Every form. To add one, declare it in a file here and list it below."""

from fieldapp.forms.catalog.asl import ASL
from fieldapp.forms.catalog.conditions import CONDITIONS
from fieldapp.forms.catalog.cwt_log import CWT_LOG
from fieldapp.forms.catalog.juvenile import JUVENILE
from fieldapp.forms.catalog.spawning import SPAWNING
from fieldapp.forms.form import Form

FORMS: dict[str, Form] = {
    form.name: form for form in (CWT_LOG, JUVENILE, CONDITIONS, ASL, SPAWNING)
}
FISH_FORMS = tuple(name for name, form in FORMS.items() if form.is_adult)
