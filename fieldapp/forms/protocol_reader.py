"""From a protocol's keys to a checked `Protocol`."""

import dataclasses
import re
from collections.abc import Mapping, Sequence
from typing import Any

from fieldapp.forms import protocol_file
from fieldapp.forms.catalog import FORMS
from fieldapp.forms.catalog.conditions import LEVEL_UNIT
from fieldapp.forms.catalog.cwt_layouts import LAYOUTS
from fieldapp.forms.catalog.shared import SPECIES, STAGE
from fieldapp.forms.form import Field
from fieldapp.forms.match import PRESENT, Between, Where
from fieldapp.forms.protocol import (
    Cards,
    Entry,
    Goal,
    Lengths,
    Protocol,
    Rule,
    Selection,
    SiteFacts,
    Spool,
)
from fieldapp.forms.protocol_table import Table
from fieldapp.forms.reading import as_text
from fieldapp.forms.values.base import Kind, Reading, Several, Unreadable
from fieldapp.forms.values.codes import Code
from fieldapp.forms.values.dates import FIRST_YEAR, LAST_YEAR, Date
from fieldapp.forms.values.salmon import TAG_CODE

_TOP_KEYS = (
    "name", "about", "year", "demo", "forms", "species", "season", "cwt_layout",
    "water_level_unit", "sites", "codes", "limits", "lengths", "tag_codes", "cards",
    "asl_header", "entry", "rules", "goals",
)  # fmt: skip
CODE_LISTS = sorted(
    {f.kind.list_name for form in FORMS.values() for f in form.fields if isinstance(f.kind, Code)}
    - {"site", "yes_no", "water_level_unit"}
)


def read_protocol(settings: Mapping[str, Any]) -> Protocol:
    top = Table(protocol_file.nest(protocol_file.with_defaults(settings))).only(_TOP_KEYS)
    # The code lists and sites come first, because the values in the rest are read by them.
    basis = _basis(top)
    reading = Reading(basis, basis.year)
    species = [
        _value(top, "species", SPECIES.kind, n, reading) for n in top.get("species", list, [])
    ]
    goals = dict(top.tables("goals"))
    return dataclasses.replace(
        basis,
        species=tuple(dict.fromkeys(species)),
        season=_season(top.table("season").only(("first", "last")), reading),
        lengths={
            _value(top.table("lengths"), name, SPECIES.kind, name, reading): _lengths(table)
            for name, table in top.tables("lengths")
        },
        tag_codes={
            _value(top.table("tag_codes"), code, TAG_CODE, code, reading): _spool(table, reading)
            for code, table in top.tables("tag_codes")
        },
        entry=_entries(top, reading),
        rules=tuple(
            rule for name, table in top.tables("rules") if (rule := _rule(name, table, reading))
        ),
        goals=tuple(_goal(name, table, list(goals), reading) for name, table in goals.items()),
    )


def _basis(top: Table) -> Protocol:
    if not FIRST_YEAR <= top.get("year", int) <= LAST_YEAR:
        top.fail("year", f"{top.values['year']} is not a season. Write a year such as 2022.")
    if not top.get("name", str).strip():
        top.fail("name", "the project needs a name. Give it one.")
    top.table("codes").only(CODE_LISTS, "code list")
    site_keys = [field.name for field in dataclasses.fields(SiteFacts)]
    cards = top.table("cards").only([field.name for field in dataclasses.fields(Cards)])
    units = [choice.value for choice in LEVEL_UNIT.built_in]
    return Protocol(
        name=top.get("name", str).strip(),
        about=top.get("about", str, ""),
        year=top.get("year", int),
        is_demo=top.get("demo", bool, False),
        forms=top.names("forms", FORMS) or tuple(FORMS),
        cwt_layout=top.one_of("cwt_layout", LAYOUTS),
        water_level_unit=top.one_of("water_level_unit", units, ""),
        sites={name: SiteFacts(**t.only(site_keys).texts()) for name, t in top.tables("sites")},
        codes={name: table.texts() for name, table in top.tables("codes")},
        limits=_limits(top.table("limits")),
        cards=Cards(
            cards.positive("fish_per_card") or 1,
            cards.get("skip_fish_without_scales", bool),
            cards.get("one_day_per_card", bool),
        ),
        asl_header=top.table("asl_header").texts(),
        species=(),
        season=("01-01", "12-31"),
        lengths={},
        tag_codes={},
        entry={},
        rules=(),
        goals=(),
    )


def _limits(table: Table) -> dict[str, float]:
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


def _value(table: Table, key: str, kind: Kind, written: Any, reading: Reading) -> Any:
    try:
        value = kind.read(as_text(written), reading)
    except Unreadable as cause:
        table.fail(key, str(cause))
    if value is None or isinstance(value, Several):
        table.fail(key, f"{written!r} is no value here. Write {kind.describe(reading.protocol)}.")
    return value


def _season(table: Table, reading: Reading) -> tuple[str, str]:
    leap_year = dataclasses.replace(reading, year=2000)
    first, last = (
        _value(table, k, Date(), table.get(k, str), leap_year) for k in ("first", "last")
    )
    return first[5:], last[5:]


def _lengths(table: Table) -> Lengths:
    table.only(("likely", "ocean_age", "medium_from", "large_from"))
    ages = table.table("ocean_age").only([str(years) for years in range(1, 10)], "ocean age")
    return Lengths(
        table.span("likely") if "likely" in table.values else None,
        {int(years): ages.span(years) for years in ages.values},
        table.positive("medium_from"),
        table.positive("large_from"),
    )


def _spool(table: Table, reading: Reading) -> Spool:
    table.only(("spool", "species", "stage"))
    species, stage = (
        _value(table, field.name, field.kind, table.values[field.name], reading)
        if field.name in table.values
        else None
        for field in (SPECIES, STAGE)
    )
    return Spool(table.positive("spool"), species, stage)


def _entries(top: Table, reading: Reading) -> dict[str, Entry]:
    top.table("entry").only(FORMS, "form")
    entries = {}
    for name, table in top.tables("entry"):
        fields = FORMS[name].entered
        table.only(("show", "hide", "ask", "start_with"))
        start = table.table("start_with").only(fields, f"field of {name}")
        entries[name] = Entry(
            table.names("show", fields),
            table.names("hide", [key for key, field in fields.items() if not field.required]),
            table.names("ask", fields),
            {
                key: _value(start, key, fields[key].kind, v, reading)
                for key, v in start.values.items()
            },
        )
    return entries


def _shared_columns(forms: Sequence[str], calculated: bool = True) -> dict[str, Field]:
    """The stored columns that all of these forms have."""
    first = FORMS[forms[0]]
    return {
        field.name: field
        for field in (*first.fields, *(first.calculated if calculated else ()))
        if all(field.name in FORMS[form].columns for form in forms)
    }


def _where(table: Table, columns: Mapping[str, Field], reading: Reading) -> Where:
    table.only(columns, "field of every form listed")
    where: dict[str, Any] = {}
    for name, wanted in table.values.items():
        kind = columns[name].kind
        if isinstance(wanted, bool):
            where[name] = PRESENT if wanted else None
        elif isinstance(wanted, dict):
            bounds = table.table(name).only(("from", "below"))
            least, below = (
                _value(bounds, key, kind, wanted[key], reading) if key in wanted else None
                for key in ("from", "below")
            )
            where[name] = Between(least, below)
        else:
            listed = wanted if isinstance(wanted, list) else [wanted]
            where[name] = tuple(
                None if each is False else _value(table, name, kind, each, reading)
                for each in listed
            )
    return where


def _selection(table: Table, forms: Sequence[str], reading: Reading) -> Selection:
    columns = _shared_columns(forms)
    return Selection(
        _where(table.table("when"), columns, reading),
        tuple(_where(each, columns, reading) for each in table.listed_tables("any_of")),
    )


def _rule(name: str, table: Table, reading: Reading) -> Rule | None:
    table.only(("forms", "say", "when", "any_of", "needs", "otherwise", "every", "of_tagged", "on"))
    forms = table.names("forms", [key for key, form in FORMS.items() if form.is_dated], True)
    of_tagged = table.get("of_tagged", bool, False)
    rule = Rule(
        name=name,
        forms=forms,
        say=re.sub(r"\.$", "", table.get("say", str)),
        fish=_selection(table, (*forms, "cwt_log") if of_tagged else forms, reading),
        needs=table.names("needs", _shared_columns(forms, calculated=False)),
        otherwise=re.sub(r"\.$", "", table.get("otherwise", str, "")),
        every=table.positive("every") or 1,
        of_tagged=of_tagged,
    )
    return rule if table.get("on", bool, True) else None


def _goal(name: str, table: Table, goals: list[str], reading: Reading) -> Goal:
    table.only(("label", "forms", "when", "any_of", "target", "add_up", "less_goal", "survival"))
    forms = table.names("forms", [key for key, form in FORMS.items() if form.is_dated], True)
    numbers = [key for key, field in _shared_columns(forms).items() if field.kind.is_number]
    survival = table.get("survival", float, 1.0)
    if not 0 < survival <= 1:
        table.fail("survival", f"{survival:g} will not do. Write a proportion above 0, up to 1.")
    return Goal(
        name=name,
        label=table.get("label", str, name),
        forms=forms,
        records=_selection(table, forms, reading),
        target=table.positive("target") or table.get("target", int),
        add_up=table.one_of("add_up", numbers, ""),
        less_goal=table.one_of("less_goal", [goal for goal in goals if goal != name], ""),
        survival=survival,
    )
