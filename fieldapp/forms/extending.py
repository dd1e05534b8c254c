"""A form with the fields that a project gives it: their columns, checks and offered numbers."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from fieldapp.forms import rules
from fieldapp.forms.checks.custom import checks_of, series_of
from fieldapp.forms.context import Context
from fieldapp.forms.custom_fields import CustomField
from fieldapp.forms.form import Calculated, Derived, Form, Row
from fieldapp.forms.match import PRESENT
from fieldapp.forms.numbering import MOST_PASSED_OVER
from fieldapp.forms.values.base import next_number


def _next_number(field: CustomField, row: Row, context: Context) -> Any:
    """At one site. A number that must be unique skips any that is in use."""
    season = series_of(field, row, context)
    at_site = {"site": row["site"]} if context.form.is_dated else {}
    if (last := context.previous(row, season | at_site | {field.name: PRESENT})) is None:
        return 1 if field.kind.is_number else None
    number = last[field.name]
    for _ in range(MOST_PASSED_OVER):
        number = number + 1 if field.kind.is_number else number and next_number(number)
        if not (field.is_unique and number and context.others(row, season | {field.name: number})):
            return number
    return None


def _offers(form: Form, added: Sequence[CustomField]) -> Callable[[Row, Context], Row]:
    def offer(row: Row, context: Context) -> Row:
        offers = form.offer(row, context)
        if form.is_dated and row["date"] is None:
            return offers
        ruling = rules.rules_for_form(context)
        due = rules.due(row, context) if ruling else []
        if form.is_own:
            offers |= {name: None for rule in ruling for name in rule.fill}
            offers |= {name: value for rule in due for name, value in rule.fill.items()}
        # A number that a rule gives out must not appear on the fish that do not get one.
        ruled, wanted = ({name for rule in each for name in rule.needs} for each in (ruling, due))
        for field in (field for field in added if field.counts_up):
            is_wanted = field.name in wanted or field.name not in ruled
            offers[field.name] = _next_number(field, row, context) if is_wanted else None
        return offers

    return offer


def _calculated(form: Form, field: CustomField) -> Calculated | Derived:
    """A built-in form's table has no column to store it in, so there it is derived when read."""
    formula, parts = field.formula, (field.name, field.label, field.kind, field.help)
    assert formula
    if form.is_own:
        return Calculated(*parts, formula=formula)
    return Derived(*parts, formula=lambda row, context: formula(row))


def with_custom_fields(form: Form, added: Sequence[CustomField]) -> Form:
    if not added and not form.is_own:
        return form
    usual = [field for field in form.fields if field.name != "comments"]
    entered = [field for field in added if not field.formula]
    formulas = sorted((field for field in added if field.formula), key=lambda field: field.step)
    results = [_calculated(form, field) for field in formulas]
    morning = tuple(field.name for field in entered if field.is_next_morning)
    whole = replace(
        form,
        fields=(*usual, *entered, form.entered["comments"]),
        calculated=(*form.calculated, *(each for each in results if isinstance(each, Calculated))),
        derived=(*form.derived, *(each for each in results if isinstance(each, Derived))),
        header=(*form.header, *(field.name for field in entered if field.in_header)),
        paper=tuple(dict.fromkeys((*form.paper, *(field.name for field in formulas)))),
        later=(*form.later, *morning),
        next_morning=(*form.next_morning, *morning),
    )
    has_offers = form.is_own or any(field.counts_up for field in added)
    offer = _offers(form, added) if has_offers else form.offer
    return replace(whole, checks=(*form.checks, checks_of(whole, added)), offer=offer)
