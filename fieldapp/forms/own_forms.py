"""Whole forms that a protocol declares, under `[own_forms.NAME]`."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from fieldapp.errors import quoted
from fieldapp.forms.catalog import FORMS, shared
from fieldapp.forms.checks.catch_and_effort import has_its_effort
from fieldapp.forms.checks.custom import counted_once
from fieldapp.forms.context import Context
from fieldapp.forms.custom_fields import CUSTOM_FIELD_NAME, CustomField
from fieldapp.forms.extending import with_custom_fields
from fieldapp.forms.form import Field, Form, Row, Totaling
from fieldapp.forms.protocol_fields import read_fields
from fieldapp.forms.protocol_table import ProtocolTable

MAX_FORMS, MAX_TITLE = 50, 40
_SITE = replace(shared.SITE, aliases=f"{shared.SITE.aliases}, stream, creek, river")
BLANK = Form(
    "",
    "",
    "record",
    "clipboard",
    "",
    (shared.DATE, _SITE, shared.COMMENTS),
    header=("site",),
    is_own=True,
)
GROUPING_TYPES = ("list", "text", "yes_no", "sex", "tag_code")
_KEYS = ("title", "noun", "about", "on", "order", "count", "by", "effort_form", "effort")
# A form's name is also that of its table, page, printout, exported file and word in a message.
_TAKEN = """
    changes drafts this_file contacts conflicts waiting_records deletions settings season_settings
    accepted_warnings held_rows device_logs clock_corrections device_outages camp_sites test_tags
    daily_report verifications fate_overrides closed_days imports import_details pit_reads
    radio_reads other_reads pit_reads_placed radio_reads_placed pit_detections radio_detections
    device_readings cwt_summary survey_peaks fish fish_detections antenna_efficiency
    missed_detections goals duplicates camps problems data_dictionary documentation history daily
    weekly season read_aloud scale_cards genetics bottle_labels today review records verify print
    summaries analysis search devices import exchange setup more ages wheel net cwt weir adults
    juveniles water at dbstat con prn aux nul
"""
_INDEXED = (
    *FORMS, "season_settings", "accepted_warnings", "clock_corrections", "verifications",
    "import_details",
)  # fmt: skip
# std_ is kept for tables that later releases add, so that none can take an own form's name.
_TAKEN_LIKE = re.compile(
    f"(std|sqlite|idx|changes_of|jsonb?|pragma)_.*|.*_(daily|in_order)|(com|lpt)[0-9]|({'|'.join(_INDEXED)})_by_.*"
)
_NAMES_TAKEN = frozenset((*FORMS, *_TAKEN.split()))


def is_free_name(name: str) -> bool:
    """Whether a project's own form may have it. Such a name is safe in SQL and as a file's."""
    is_valid = re.fullmatch(CUSTOM_FIELD_NAME, name) and not _TAKEN_LIKE.fullmatch(name)
    return bool(is_valid) and name not in _NAMES_TAKEN


def _blank(name: str, forms: ProtocolTable) -> Form:
    if not re.fullmatch(CUSTOM_FIELD_NAME, name):
        forms.fail(
            name, "this is not a valid table name. Use only lowercase letters, digits and _."
        )
    if not is_free_name(name):
        forms.fail(name, f"fieldapp uses this name itself. Choose another, like our_{name}_form.")
    table = forms.table(name).only(_KEYS)
    title = " ".join(table.get("title", str).split())
    noun = " ".join(table.get("noun", str, "").split()) or BLANK.noun
    for key, text in (("title", title), ("noun", noun)):
        if not 0 < len(text) <= MAX_TITLE:
            table.fail(key, f"{quoted(text)} does not fit. Use 1 to {MAX_TITLE} characters.")
    about = table.get("about", str, "") or "One of this project's own forms."
    return replace(BLANK, name=name, title=title, noun=noun, about=about)


def _in_order(fields: Sequence[CustomField], table: ProtocolTable) -> tuple[CustomField, ...]:
    """A field that another laptop added or removed meanwhile must not spoil the order."""
    places = {str(name): place for place, name in enumerate(table.get("order", list, []))}
    return tuple(sorted(fields, key=lambda field: places.get(field.name, len(places))))


def _results(row: Row, context: Context) -> Iterator[str]:
    """The formulas' values, while the record is being typed."""
    form = context.form
    known = (each for each in form.calculated if row[each.name] is not None)
    is_begun = any(row[field.name] is not None for field in form.custom_fields if not field.sticky)
    if is_begun and (parts := [f"{each.heading}: {each.show(row[each.name])}" for each in known]):
        yield "  ·  ".join(parts)


def _laid_out(blank: Form, fields: Sequence[CustomField]) -> Form:
    in_row = [field for field in fields if not field.in_header]
    typed = [field for field in in_row if not field.formula]
    unique = tuple((field.name,) for field in typed if field.is_unique)
    naming = sorted(typed, key=lambda field: not (field.counts_up or field.is_unique))
    # With a header, a sheet is one day's. Without, it is a log that runs on for days.
    dated = ("date",) if len(in_row) == len(fields) else ()
    laid_out = replace(
        blank,
        ask=tuple(field.name for field in typed if field.is_asked),
        paper=(*dated, *(field.name for field in in_row)),
        names_record=tuple(field.name for field in naming[:2]),
        same_record=unique,
        indexes=unique,
    )
    form = with_custom_fields(laid_out, [replace(field, is_asked=False) for field in fields])
    return replace(form, remarks=_results)


def _numbers(form: Form) -> dict[str, Field]:
    stored = (*form.fields, *form.calculated)
    return {field.name: field for field in stored if field.kind.is_number}


def _totaled(
    form: Form, fields: Sequence[CustomField], table: ProtocolTable, forms: Mapping[str, Form]
) -> Form:
    whole = [name for name, field in _numbers(form).items() if field.kind.sql == "INTEGER"]
    count = table.one_of("count", whole, "")
    others = [name for name, each in forms.items() if each.is_dated and name != form.name]
    effort_form = table.one_of("effort_form", others, "")
    if ("effort" in table.values) != bool(effort_form):
        given = "effort_form" if effort_form else "effort"
        table.fail(given, "effort_form and effort go together. Use both, or neither.")
    if effort_form and not count:
        table.fail("effort_form", "CPUE needs the number of fish. Name its field as `count`.")
    paired = forms.get(effort_form)
    effort = table.one_of("effort", _numbers(paired), "") if paired else ""
    groups = [f.name for f in fields if f.type in GROUPING_TYPES]
    by = table.one_of("by", groups, "")
    shares = bool(paired and by and by not in paired.entered)
    if paired and by and not shares and paired.entered[by].kind.sql != "TEXT":
        table.fail("by", f"the effort form's {by} is a number. Give both the same type.")
    sums = tuple(field.name for field in fields if field.adds_up and field.name != count)
    totaling = Totaling(count, sums, by, shares, effort_form, effort, chart="Fish" if count else "")
    checks = (*form.checks, counted_once, *([has_its_effort] if paired else []))
    return replace(form, totaling=totaling, checks=checks)


def read_forms(top: ProtocolTable) -> tuple[dict[str, Form], dict[str, tuple[CustomField, ...]]]:
    """Every form as this project has it, and by form the fields that the project declares."""
    own = top.table("own_forms")
    for name in list(own.values)[MAX_FORMS:]:
        own.fail(name, f"a project can have {MAX_FORMS} forms of its own at most. Remove one.")
    blanks = FORMS | {name: _blank(name, own) for name in own.values}
    top.table("fields").only(blanks, "form")
    declared = {name: read_fields(blanks[name], table) for name, table in top.tables("fields")}
    for name, table in top.tables("own_forms"):
        declared[name] = _in_order(declared.get(name, ()), table)
    forms = {
        name: (_laid_out if form.is_own else with_custom_fields)(form, declared.get(name, ()))
        for name, form in blanks.items()
    }
    for name, table in top.tables("own_forms"):
        forms[name] = _totaled(forms[name], declared[name], table, forms)
    return forms, declared
