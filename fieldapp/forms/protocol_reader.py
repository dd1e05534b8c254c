"""From a protocol's keys to a checked `Protocol`."""

import dataclasses
from collections.abc import Iterable, Mapping
from typing import Any

from fieldapp.errors import quoted
from fieldapp.forms import own_forms, protocol_file, renamed_sites, study_design
from fieldapp.forms.catalog import CATCH_OF, FORMS
from fieldapp.forms.catalog.conditions import LEVEL_UNIT
from fieldapp.forms.catalog.cwt.layouts import LAYOUTS
from fieldapp.forms.catalog.shared import SHIFT, SPECIES, STAGE
from fieldapp.forms.form import Form
from fieldapp.forms.protocol import (
    CardSettings,
    EntrySettings,
    LengthLimits,
    Protocol,
    RadioSettings,
    SiteDetails,
    Spool,
)
from fieldapp.forms.protocol_rules import read_goals, read_rules
from fieldapp.forms.protocol_table import ProtocolError, ProtocolTable
from fieldapp.forms.rmis_settings import RmisSettings, read_rmis
from fieldapp.forms.values.base import ParseOptions
from fieldapp.forms.values.codes import Code
from fieldapp.forms.values.dates import FIRST_YEAR, LAST_YEAR, Time
from fieldapp.forms.values.salmon import TAG_CODE

_TOP_KEYS = (
    "name", "about", "year", "demo", "forms", "species", "season", "cwt_layout",
    "water_level_unit", "sites", "codes", "limits", "lengths", "tag_codes", "cards",
    "asl_header", "entry", "rules", "goals", "crew", "shifts", "fields",
    "tag_digits_after_wheel", "clip_means_sampled", "interpolate_counts", "radios", "rmis",
    "abundance", "tracking", "places", "agency", "gear_codes", "objectives", "own_forms",
    renamed_sites.KEY,
)  # fmt: skip
CODE_LISTS = sorted(
    {f.kind.list_name for form in FORMS.values() for f in form.fields if isinstance(f.kind, Code)}
    - {"site", "crew", "yes_no", "water_level_unit"}
)


def read_protocol(settings: Mapping[str, Any]) -> Protocol:
    settings = protocol_file.with_defaults(settings)
    top = ProtocolTable(protocol_file.nest(settings)).only(_TOP_KEYS)
    # Earlier seasons, and laptops that have not heard of a new name, still use the old one.
    if renames := _renames(top):
        top = ProtocolTable(protocol_file.nest(renamed_sites.in_settings(settings, renames)))
    # The code lists and sites come first, because the values in the rest are read by them.
    basis = _basis(top)
    reading = ParseOptions(basis, basis.year)
    species = [top.read("species", SPECIES.kind, n, reading) for n in top.get("species", list, [])]
    forms = basis.all_forms
    shifts = _shifts(top.table("shifts"), reading)
    return dataclasses.replace(
        basis,
        species=tuple(dict.fromkeys(species)),
        season=_season(top.table("season").only(("first", "last")), reading),
        lengths={
            top.table("lengths").read(name, SPECIES.kind, name, reading): _lengths(table)
            for name, table in top.tables("lengths")
        },
        tag_codes={
            top.table("tag_codes").read(code, TAG_CODE, code, reading): _spool(table, reading)
            for code, table in top.tables("tag_codes")
        },
        shifts=shifts,
        rmis=read_rmis(top.table("rmis"), reading),
        entry=_entries(top, forms, reading),
        rules=read_rules(top, forms, len(shifts), reading),
        goals=read_goals(top, forms, reading),
    )


def read_skipping_errors(settings: Mapping[str, Any]) -> tuple[Protocol, list[ProtocolError]]:
    """Two valid changes can merge into an invalid protocol, and the file must still open."""
    kept = dict(settings)
    mistakes: list[ProtocolError] = []
    while True:
        try:
            return read_protocol(kept), mistakes
        except ProtocolError as mistake:
            mistakes.append(mistake)
            # A rule or goal with a part missing could pick the wrong fish, so all of it is dropped.
            depth = 2 if mistake.path[0] in ("rules", "goals", "places") else len(mistake.path)
            # And a formula that was dropped would leave a field to type its result in.
            depth -= mistake.path[0] == "fields" and mistake.path[3:] == ("formula",)
            paths = {key: tuple(protocol_file.split_key(key)) for key in kept}
            nearest = (
                [key for key, path in paths.items() if path[:n] == mistake.path[:n]]
                for n in range(depth, 0, -1)
            )
            if not (dropped := next(filter(None, nearest), None)):
                raise
            kept = {key: value for key, value in kept.items() if key not in dropped}


def read_changed(
    settings: Mapping[str, Any], changes: Mapping[str, Any], had: Iterable[ProtocolError]
) -> Protocol:
    """As it would be, where None removes a key. Raises at a mistake that it has not `had`."""
    wanted = {key: value for key, value in {**settings, **changes}.items() if value is not None}
    protocol, mistakes = read_skipping_errors(wanted)
    known = set(map(str, had))
    if new := [each for each in mistakes if str(each) not in known]:
        raise new[0]
    return protocol


def _basis(top: ProtocolTable) -> Protocol:
    if not FIRST_YEAR <= top.get("year", int) <= LAST_YEAR:
        top.fail("year", f"{top.values['year']} is not a season. Write a year such as 2022.")
    if not top.get("name", str).strip():
        top.fail("name", "the project needs a name. Enter one.")
    top.table("codes").only(CODE_LISTS, "code list")
    forms, fields = own_forms.read_forms(top)
    site_keys = [field.name for field in dataclasses.fields(SiteDetails)]
    cards = top.table("cards").only([field.name for field in dataclasses.fields(CardSettings)])
    radios = top.table("radios").only([field.name for field in dataclasses.fields(RadioSettings)])
    units = [choice.value for choice in LEVEL_UNIT.built_in]
    return Protocol(
        name=top.get("name", str).strip(),
        about=top.get("about", str, ""),
        agency=top.get("agency", str, "").strip(),
        year=top.get("year", int),
        is_demo=top.get("demo", bool, False),
        forms=_forms_used(top, forms),
        cwt_layout=top.one_of("cwt_layout", LAYOUTS),
        water_level_unit=top.one_of("water_level_unit", units, ""),
        tag_digits_after_wheel=top.whole("tag_digits_after_wheel", 0),
        clip_means_sampled=top.get("clip_means_sampled", bool, False),
        interpolate_counts=top.get("interpolate_counts", bool, False),
        crew=top.table("crew").texts(),
        all_forms=forms,
        custom_fields=fields,
        sites={name: SiteDetails(**t.only(site_keys).texts()) for name, t in top.tables("sites")},
        renamed_sites=_renames(top),
        codes={name: table.texts() for name, table in top.tables("codes")},
        limits=_limits(top.table("limits")),
        cards=CardSettings(
            cards.positive("fish_per_card") or 1,
            cards.get("skip_fish_without_scales", bool),
            cards.get("one_day_per_card", bool),
        ),
        radios=RadioSettings(
            radios.get("band_mhz", float, 150), radios.whole("mortality_code_offset", 0)
        ),
        rmis=RmisSettings(),
        asl_header=top.table("asl_header").texts(),
        gear_codes=top.table("gear_codes").texts(),
        abundance=study_design.read_abundance(top),
        tracking=study_design.read_tracking(top),
        objectives=study_design.read_objectives(top),
        species=(),
        shifts={},
        season=("01-01", "12-31"),
        lengths={},
        tag_codes={},
        entry={},
        rules=(),
        goals=(),
    )


def _renames(top: ProtocolTable) -> dict[str, str]:
    table = top.table(renamed_sites.KEY)
    taken: dict[str, str] = {}
    for old, new in sorted(table.texts().items()):
        if not old.strip() or not new.strip():
            table.fail(old, "a site needs a name. Enter one.")
        if taken.setdefault(new, old) != old:
            table.fail(
                old,
                f"both {quoted(taken[new])} and {quoted(old)} were renamed {quoted(new)}. Add the "
                f"site {quoted(old)} again and give it another name. Then check whether any of "
                f"its records were entered under {quoted(new)}.",
            )
    return renamed_sites.resolved(table.texts())


def _forms_used(top: ProtocolTable, forms: Mapping[str, Form]) -> tuple[str, ...]:
    """Listing an effort form or its fish form turns on both. An own form is on until turned off."""
    is_on = {name: table.get("on", bool, True) for name, table in top.tables("own_forms")}
    listed = (
        name for name in (*(top.names("forms", forms) or FORMS), *is_on) if is_on.get(name, True)
    )
    catches = (CATCH_OF.get(name, name) for name in listed)
    return tuple(dict.fromkeys(n for name in catches for n in (forms[name].effort_form, name) if n))


def _limits(table: ProtocolTable) -> dict[str, float]:
    table.only(protocol_file.nest(protocol_file.with_defaults({}))["limits"], "limit")
    limits = {key: table.get(key, float) for key in table.values}
    for key, value in limits.items():
        most = limits.get(key.removesuffix("_min") + "_max", value)
        if value > most:
            table.fail(key, f"{value:g} is above its maximum, {most:g}. Correct one of them.")
        if value < 0 and not key.endswith(("_c_min", "_c_max")):
            table.fail(key, f"{value:g} is negative. Write 0 or more.")
        if value > 1 and ("_share_" in key or key == "retention_min"):
            table.fail(key, f"{value:g} is over 1. Write a proportion, as 0.98 for 98%.")
    return limits


def _season(table: ProtocolTable, reading: ParseOptions) -> tuple[str, str]:
    first, last = (table.month_day(key, table.get(key, str), reading) for key in ("first", "last"))
    return first, last


def _shifts(table: ProtocolTable, reading: ParseOptions) -> dict[str, tuple[str, str]]:
    shifts = {}
    for name in table.values:
        if not isinstance(hours := table.values[name], list) or len(hours) != 2:
            table.fail(name, 'write its start and end, as in ["04:00", "12:00"].')
        start, end = (table.read(name, Time(), time, reading) for time in hours)
        shifts[table.read(name, SHIFT.kind, name, reading)] = start, end
    return dict(sorted(shifts.items(), key=lambda shift: shift[1]))


def _lengths(table: ProtocolTable) -> LengthLimits:
    table.only(("likely", "ocean_age", "medium_from", "large_from"))
    ages = table.table("ocean_age").only([str(years) for years in range(1, 10)], "ocean age")
    return LengthLimits(
        table.span("likely") if "likely" in table.values else None,
        {int(years): ages.span(years) for years in ages.values},
        table.positive("medium_from"),
        table.positive("large_from"),
    )


def _spool(table: ProtocolTable, reading: ParseOptions) -> Spool:
    table.only(("spool", "species", "stage", "brood_year"))
    species, stage = (
        table.read(field.name, field.kind, table.values[field.name], reading)
        if field.name in table.values
        else None
        for field in (SPECIES, STAGE)
    )
    return Spool(table.positive("spool"), species, stage, table.positive("brood_year"))


def _entries(
    top: ProtocolTable, forms: Mapping[str, Form], reading: ParseOptions
) -> dict[str, EntrySettings]:
    top.table("entry").only(forms, "form")
    entries = {}
    for name, table in top.tables("entry"):
        fields = forms[name].entered
        table.only(
            ("show", "hide", "ask", "start_with", *(["tally"] if forms[name].has_tally else []))
        )
        start = table.table("start_with").only(fields, f"field of {name}")
        entries[name] = EntrySettings(
            table.names("show", fields),
            table.names("hide", [key for key, field in fields.items() if not field.required]),
            table.names("ask", fields),
            {key: start.read(key, fields[key].kind, v, reading) for key, v in start.values.items()},
            tuple(
                table.read("tally", SPECIES.kind, n, reading) for n in table.get("tally", list, [])
            ),
        )
    return entries
