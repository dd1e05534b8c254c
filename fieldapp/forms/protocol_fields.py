"""Reading the fields that a protocol declares, under `[fields.FORM]`."""

import re
from collections.abc import Sequence
from dataclasses import replace

from fieldapp.errors import quoted
from fieldapp.forms import custom_fields, formula
from fieldapp.forms.custom_fields import TYPES, CustomField
from fieldapp.forms.form import Form
from fieldapp.forms.protocol_table import ProtocolTable
from fieldapp.forms.values.numbers import Count, Rounded

MAX_FIELDS = 100
_OURS = " (own)"  # beside the form's field of the same name
_OF_ANY = ("label", "type", "unit", "help", "min", "max", "add_up")
_OF_ENTERED = (
    "choices", "sticky", "ask", "required", "count_up", "restart", "header", "unique",
    "next_morning",
)  # fmt: skip
_OF_FORMULA = ("formula", "places")
_UNITS = {"length": ("mm",), "weight": ("g", "kg")}
_MOST_PLACES = 6
COUNTING_TYPES = ("whole", "text", "tag")
UNIQUE_TYPES = ("tag", "pit")


def _limits(table: ProtocolTable, is_number: bool) -> tuple[float | None, float | None]:
    for key in table.values.keys() & {"min", "max", "add_up"} if not is_number else ():
        table.fail(key, "this is only for a number. Remove it, or change the field's type.")
    least, most = (table.get(key, float) if key in table.values else None for key in ("min", "max"))
    if least is not None and most is not None and least > most:
        table.fail("min", f"{least:g} is above the maximum, {most:g}. Correct one of them.")
    return least, most


def _entered(form: Form, field: CustomField, table: ProtocolTable) -> CustomField:
    flags = {key: table.get(key, bool, False) for key in _OF_ENTERED if key != "choices"}
    if flags["count_up"] and field.type not in COUNTING_TYPES:
        table.fail("count_up", "only a whole number, a tag number or text can count up. Remove it.")
    if flags["restart"] and not flags["count_up"]:
        table.fail("restart", "only a field that counts up can start again each day. Remove it.")
    for key in ("sticky", "header") if flags["count_up"] or flags["unique"] else ():
        if flags[key]:
            table.fail(key, "a value that differs for each record cannot carry over. Remove one.")
    if flags["next_morning"] and flags["required"]:
        table.fail("required", "a value that is not known until morning cannot be required.")
    is_sticky = flags["sticky"] or flags["header"]
    is_offered = field.type in ("latitude", "longitude") or (
        flags["count_up"] and field.type == "whole"
    )
    is_asked = form.is_own and not (is_offered or flags["next_morning"] or flags["header"])
    is_count = field.type == "whole" and not (field.kind.unit or is_sticky or flags["count_up"])
    return replace(
        field,
        required=flags["required"],
        sticky=is_sticky,
        digits_run_on=is_sticky,
        is_asked=table.get("ask", bool, is_asked or (flags["required"] and not is_sticky)),
        counts_up=flags["count_up"],
        restarts=flags["restart"],
        in_header=flags["header"],
        is_unique=table.get(
            "unique", bool, field.type in UNIQUE_TYPES and not (is_sticky or flags["restart"])
        ),
        adds_up=table.get("add_up", bool, is_count and not flags["unique"]),
        is_next_morning=flags["next_morning"],
    )


def _field(form: Form, name: str, fields: ProtocolTable) -> CustomField:
    if not re.fullmatch(custom_fields.CUSTOM_FIELD_NAME, name):
        fields.fail(
            name, "this is not a valid column name. Use only lowercase letters, digits and _."
        )
    column = custom_fields.field_name(form, name)
    if column in (*form.columns, *custom_fields.RESERVED) or (
        form.is_own and column == "fishing_date"
    ):
        fields.fail(
            name, f"the {form.name} form already has a field with this name. Choose another."
        )
    table = fields.table(name).only((*_OF_ANY, *_OF_ENTERED, *_OF_FORMULA))
    is_formula = "formula" in table.values
    for key in table.values.keys() & set(_OF_ENTERED if is_formula else _OF_FORMULA):
        if table.values[key] is not False:
            cause = "a formula is never typed" if is_formula else "this is only for a formula"
            table.fail(key, f"{cause}. Remove this key.")
    types = ("number", "whole") if is_formula else TYPES
    kind, unit = table.one_of("type", types, next(iter(types))), table.get("unit", str, "")
    if unit and unit not in _UNITS.get(kind, (unit,)):
        table.fail("unit", f"a {kind} is stored in {' or '.join(_UNITS[kind])}. Use that unit.")
    choices = [str(each) for each in table.get("choices", list, [])]
    if (kind == "list") != bool(choices):
        table.fail("choices", 'choices are for the type "list". Use both, or neither.')
    label = table.get("label", str, "").strip() or name.replace("_", " ").capitalize()
    like, value_type = TYPES[kind].like, TYPES[kind].kind(unit, choices)
    least, most = _limits(table, value_type.is_number)
    field = CustomField(
        column,
        label if column == name or label.endswith(_OURS) else label + _OURS,
        value_type,
        table.get("help", str, like.help if like else ""),
        like.aliases if like else "",
        is_custom=True,
        role=like.name if like else "",
        type=kind,
        minimum=least,
        maximum=most,
    )
    if not is_formula:
        return _entered(form, field, table)
    return replace(
        field, written=table.get("formula", str), adds_up=table.get("add_up", bool, False)
    )


def _with_formula(
    form: Form, field: CustomField, table: ProtocolTable, known: Sequence[CustomField], step: int
) -> CustomField:
    kinds = {each.name: each.kind for each in (*form.fields, *form.calculated, *known)}
    try:
        parsed = formula.parse(field.written, kinds)
    except formula.BadFormula as cause:
        table.fail("formula", str(cause))
    if field.type == "whole" and not parsed.is_whole:
        table.fail("formula", "this can give a fraction. Put it in round(), or make it a number.")
    if (places := table.whole("places", 3)) > _MOST_PLACES:
        table.fail("places", f"{places} is too many. Write {_MOST_PLACES} or fewer.")
    unit = field.kind.unit
    kind = Count(unit, least=None) if parsed.is_whole else Rounded(unit, places=places, least=None)
    return replace(field, kind=kind, formula=parsed, step=step, help=field.help or field.written)


def read_fields(form: Form, fields: ProtocolTable) -> tuple[CustomField, ...]:
    for name in list(fields.values)[MAX_FIELDS:] if form.is_own else ():
        fields.fail(name, f"a form can have {MAX_FIELDS} fields at most. Split it in two.")
    read = {key: _field(form, key, fields) for key in fields.values}
    waiting = [key for key in read if "formula" in fields.values[key]]
    for step in range(1, len(waiting) + 1):
        later = {read[key].name for key in waiting}
        ready = (key for key in waiting if later.isdisjoint(formula.names_in(read[key].written)))
        if (key := next(ready, None)) is None:
            fields.table(waiting[0]).fail(
                "formula",
                f"{quoted(read[waiting[0]].written)} goes in a circle, since a field is "
                "calculated from itself. Use other fields.",
            )
        known = [field for field in read.values() if field.name not in later]
        read[key] = _with_formula(form, read[key], fields.table(key), known, step)
        waiting.remove(key)
    return tuple(read.values())
