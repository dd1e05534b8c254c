"""Checks that apply to every form with the field in question."""

import re
from collections.abc import Iterator
from difflib import SequenceMatcher

from fieldapp.errors import quoted, suggest
from fieldapp.forms.context import Context, same_season
from fieldapp.forms.form import Check, Field, Row
from fieldapp.forms.match import PRESENT, Between
from fieldapp.forms.problem import Problem, warning
from fieldapp.forms.rules import broken_rules
from fieldapp.forms.scope import CAMP
from fieldapp.forms.values.base import normalize_name
from fieldapp.forms.values.codes import species_name
from fieldapp.forms.values.dates import MONTHS, long_date
from fieldapp.forms.values.salmon import is_multiple

SIMULATED_MARK = "SIMULATED readings"
_NEARLY_THE_SAME = 0.8


def _month_day(text: str) -> str:
    return f"{int(text[3:])} {MONTHS[int(text[:2]) - 1]}"


def likely_date(row: Row, context: Context) -> Iterator[Problem]:
    if not (day := row.get("date")):
        return
    first, last = context.protocol.season

    def is_inside(month_day: str) -> bool:
        return first <= month_day <= last if first <= last else not last < month_day < first

    if day > context.today:
        yield warning(
            "future_date",
            "date",
            f"{long_date(day)} is in the future: this laptop says that today is "
            f"{long_date(context.today)}. Correct the date, or the laptop's clock.",
        )
    elif not is_inside(day[5:]):
        could_be_swapped = day[8:] <= "12" and is_inside(f"{day[8:]}-{day[5:7]}")
        yield warning(
            "outside_season",
            "date",
            f"{long_date(day)} is outside the season, {_month_day(first)} to {_month_day(last)}. "
            + (
                "Are the day and month swapped?"
                if could_be_swapped
                else "Correct the date, or the season under Settings."
            ),
        )


def _is_a_slip_for(site: str, camp: str | None) -> bool:
    """Site 2 is no slip for Site 1."""
    typed, meant = normalize_name(site), normalize_name(camp or "")
    has_same_digits = re.findall("[0-9]", typed) == re.findall("[0-9]", meant)
    return has_same_digits and SequenceMatcher(None, typed, meant).ratio() >= _NEARLY_THE_SAME


def listed_site_and_species(row: Row, context: Context) -> Iterator[Problem]:
    protocol = context.protocol
    if row.get("site") and protocol.sites and row["site"] not in protocol.sites:
        yield warning(
            "unlisted_site",
            "site",
            f"Site {quoted(row['site'])} is not on this project's list. "
            + suggest(row["site"], protocol.sites),
        )
    elif row.get("site") and not protocol.sites and _is_a_slip_for(row["site"], row.get(CAMP)):
        yield warning(
            "unlisted_site",
            "site",
            f"Site {quoted(row['site'])} is counted apart from this camp's own. "
            f"Did you mean {row[CAMP]}?",
        )
    # Gear catches whatever swims by, and past records may be of anything.
    is_sample = context.form.is_dated and not context.form.has_tally
    is_sample &= not context.form.effort_form
    species = context.form.value(row, "species")
    if is_sample and protocol.only_species and species not in (None, protocol.only_species):
        yield warning(
            "unlisted_species",
            context.form.field_as("species"),
            f"This project samples {species_name(protocol.only_species)} only, but the species is "
            f"{species_name(species)}. Correct it, or accept this warning.",
        )


def has_a_site(row: Row, context: Context) -> Iterator[Problem]:
    """A project that never names its one site is left in peace."""
    if not context.form.is_dated or row["site"] is not None:
        return
    day, name, find = row["date"], context.form.name, context.records.find

    def has_any(days: Between | str) -> bool:
        return bool(find(name, {"date": days, "site": PRESENT}, limit=1))

    def is_usual() -> bool:
        earlier = Between(same_season(row)["date"].minimum, day)
        key = ("has sites", name)
        return has_any(day) or context.records.before_day(day, key, lambda: has_any(earlier))

    if row.get(CAMP) or context.once(("has sites", day), is_usual):
        yield warning(
            "no_site",
            "site",
            f"Site is blank, so this {context.form.noun} is left out of every site's totals. "
            "Fill it in.",
        )


def outside(field: Field, value: float | None, least: float | None, most: float | None) -> str:
    """What to say of a value beyond either limit."""
    is_low = value is not None and least is not None and value < least
    if not is_low and (value is None or most is None or value <= most):
        return ""
    unit = f" {field.kind.unit}".rstrip()
    if least is None or most is None:
        limit = (
            f"under the usual minimum of {least:g}"
            if is_low
            else f"over the usual maximum of {most:g}"
        )
    else:
        limit = f"outside the usual {least:g} to {most:g}"
    return (
        f"{field.label} {field.show(value)}{unit} is {limit}{unit}. Check the digits and the unit."
    )


def within(name: str, limit: str) -> Check:
    """Warn outside the protocol's `<limit>_min` and `<limit>_max`."""

    def check(row: Row, context: Context) -> Iterator[Problem]:
        limits, field = context.protocol.limits, context.form.columns[name]
        least, most = limits[f"{limit}_min"], limits[f"{limit}_max"]
        if words := outside(field, row[name], least, most):
            yield warning("out_of_range", name, words)

    return check


def at_most(name: str, whole: str) -> Check:
    """Warn when a part is more than its whole."""

    def check(row: Row, context: Context) -> Iterator[Problem]:
        if row[name] is not None and row[whole] is not None and row[name] > row[whole]:
            part, of = (context.form.columns[each] for each in (name, whole))
            yield warning(
                "more_than_whole",
                name,
                f"{part.label} {part.show(row[name])} is more than {of.label.lower()} "
                f"{of.show(row[whole])}. Check both, and that they are not swapped.",
                whole,
            )

    return check


def together(*names: str) -> Check:
    """Warn if one value is present without the other."""

    def check(row: Row, context: Context) -> Iterator[Problem]:
        blank = [name for name in names if row[name] is None]
        if 0 < len(blank) < len(names):
            labels = [context.form.entered[name].label for name in names]
            yield warning(
                "half_a_pair",
                blank[0],
                f"{' and '.join(labels)} go together, but one is blank. Fill it in.",
                *names,
            )

    return check


def in_steps(name: str, limit: str) -> Check:
    """Warn of a value more precise than the protocol measures, which is often a typo."""

    def check(row: Row, context: Context) -> Iterator[Problem]:
        step, field = context.protocol.limits[limit], context.form.columns[name]
        if step and row[name] is not None and not is_multiple(row[name], step):
            unit = f" {field.kind.unit}".rstrip()
            yield warning(
                "step",
                name,
                f"{field.label} {field.show(row[name])}{unit} is not to the nearest "
                f"{step:g}{unit}, as the protocol requires. Check the last digit.",
            )

    return check


def not_simulated(row: Row, context: Context) -> Iterator[Problem]:
    if SIMULATED_MARK in (row["comments"] or "") and not context.protocol.is_demo:
        yield warning(
            "simulated",
            "comments",
            f"This {context.form.noun} has made-up values from a simulated device. Correct them, "
            "or delete it if it was only for training.",
        )


EVERY_FORM: tuple[Check, ...] = (
    likely_date,
    has_a_site,
    listed_site_and_species,
    not_simulated,
    broken_rules,
)


def dates_in_order(start: str, end: str) -> Check:
    def check(row: Row, context: Context) -> Iterator[Problem]:
        first, last = row[start], row[end]
        if first and last and first > last:
            yield warning(
                "dates_reversed",
                end,
                f"The last day, {long_date(last)}, is before the first, {long_date(first)}. "
                "Check the month of each.",
                start,
            )

    return check
