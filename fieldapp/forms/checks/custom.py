"""The checks of the fields that a project declares."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from fieldapp.errors import quoted
from fieldapp.forms.checks import lengths, tags
from fieldapp.forms.checks.common import outside
from fieldapp.forms.context import Context, same_season
from fieldapp.forms.custom_fields import CustomField, as_its_type, key_of
from fieldapp.forms.form import Check, Form, Row
from fieldapp.forms.formula import names_in
from fieldapp.forms.match import PRESENT
from fieldapp.forms.problem import Problem, warning
from fieldapp.forms.values.base import ParseOptions
from fieldapp.forms.values.codes import Code

_LARGE = 10


def _typed_at(form: Form, field: CustomField, added: Sequence[CustomField]) -> str:
    """Where a formula's warning shows: at the first value that it is calculated from."""
    by_name = {each.name: each for each in added}
    while field.formula and (first := names_in(field.written)[0]) in by_name:
        field = by_name[first]
    name = names_in(field.written)[0] if field.formula else field.name
    return name if name in form.entered else "comments"


def _in_range(field: CustomField, at: str, row: Row) -> Iterator[Problem]:
    if words := outside(field, row[field.name], field.minimum, field.maximum):
        yield warning("out_of_range", at, words, *names_in(field.written))


def series_of(field: CustomField, row: Row, context: Context) -> Row:
    """A query for the records among which its number is used once."""
    if not context.form.is_dated:
        return {}
    return {name: row[name] for name in ("date", "site")} if field.restarts else same_season(row)


def _used_once(field: CustomField, row: Row, context: Context) -> Iterator[Problem]:
    where = {field.name: row[field.name]}
    where |= series_of(field, row, context) if field.type != "pit" else {}
    for other in context.others(row, where, limit=1):
        yield warning(
            "used_twice",
            field.name,
            f"{field.label} {field.show(row[field.name])} is also on another "
            f"{context.form.noun} ({context.form.describe(other)}). Check both against the paper.",
            other=other["id"],
        )


def _of_type(field: CustomField, row: Row, context: Context) -> Iterator[Problem]:
    """The checks of the built-in field that it is like."""
    form, protocol, value = context.form, context.protocol, row[field.name]
    found: Iterator[Problem] = iter(())
    if field.type == "length" and field.minimum is None and field.maximum is None:
        species = form.value(row, "species") or protocol.only_species
        found = lengths.likely_length({"length_mm": value, "species": species}, context)
    elif field.type == "pit":
        found = tags.likely_pit({"pit": value}, context)
    elif field.type == "tag_code":
        found = tags.listed_code({"tag_code": value}, context)
    elif field.type in ("latitude", "longitude"):
        found = _same_side(field, row, context)
    depends_on = tuple(filter(None, [form.field_as("species")] if field.type == "length" else []))
    return (replace(problem, field=field.name, depends_on=depends_on) for problem in found)


def _fits_its_type(field: CustomField, row: Row, context: Context) -> Iterator[Problem]:
    """A value stays as it was entered when its field's type or list is changed."""
    value, kind = row[field.name], field.kind
    kept = (row.get("extra") or {}).get(key_of(context.form, field.name))
    if isinstance(kind, Code) and value is not None:
        kept = None if value in (each.value for each in kind.choices(context.protocol)) else value
    elif value is not None or kept is None:
        return
    elif (
        as_its_type(field, kept, ParseOptions(context.protocol, context.protocol.year)) is not None
    ):
        return  # it is being cleared
    if kept is not None:
        yield warning(
            "type_changed",
            field.name,
            f"{field.label} was entered as {quoted(kept)}, but it now takes "
            f"{kind.describe(context.protocol)}. Enter it again, or accept this warning.",
        )


def _left_out(field: CustomField, form: Form, row: Row) -> Iterator[Problem]:
    """A total of a formula would be short by this record, with nothing to show it."""
    names = names_in(field.written)
    blank = [name for name in names if row[name] is None and name in form.entered]
    is_added = field.adds_up or bool(form.totaling and form.totaling.count == field.name)
    is_awaited = any(name in form.later for name in blank)
    is_begun = any(row[name] for name in names)
    if is_added and row[field.name] is None and blank and is_begun and not is_awaited:
        yield warning(
            "left_out_of_total",
            blank[0],
            f"{form.entered[blank[0]].label} is blank, so {field.label} is too, and its total "
            "leaves this out. Enter 0 if there were none.",
            *names,
        )


def _same_side(field: CustomField, row: Row, context: Context) -> Iterator[Problem]:
    last = context.previous(row, {field.name: PRESENT})
    if (
        last
        and min(abs(last[field.name]), abs(row[field.name])) > 1
        and last[field.name] * row[field.name] < 0
    ):
        yield warning(
            "wrong_sign",
            field.name,
            f"{field.label} is {field.show(row[field.name])}, but the one before is "
            f"{field.show(last[field.name])}. Check the minus sign: west and south have one.",
        )


def checks_of(form: Form, added: Sequence[CustomField]) -> Check:
    places = {field.name: _typed_at(form, field, added) for field in added}
    in_steps = sorted(added, key=lambda field: field.step)

    def check(row: Row, context: Context) -> Iterator[Problem]:
        known = dict(row)
        for field in in_steps:
            if field.formula:
                known[field.name] = field.formula(known)
            yield from _in_range(field, places[field.name], known)
            if field.formula:
                yield from _left_out(field, context.form, known)
                continue
            yield from _fits_its_type(field, row, context)
            if row[field.name] is not None:
                yield from _of_type(field, row, context)
                yield from _used_once(field, row, context) if field.is_unique else ()

    return check


def counted_once(row: Row, context: Context) -> Iterator[Problem]:
    """Of a project's own form. Two fish can be alike, but two large counts seldom are."""
    form, how = context.form, context.form.totaling
    assert how
    added = (name for name in (how.count, *how.sums) if name)
    if not (large := [name for name in added if (row[name] or 0) >= _LARGE]):
        return
    where = {name: row[name] for name in form.entered if name != "comments"}
    at = next((name for name in (*large, *form.entered) if name in form.ask), "comments")
    for other in context.others(row, where, limit=1):
        yield warning(
            "entered_twice",
            at,
            f"Another {form.noun} has all the same values ({form.describe(other)}), and both are "
            "added up. If it is the same one, delete this.",
            *where,
            other=other["id"],
        )
