"""What the labs send back about heads and vials."""

from collections.abc import Iterator
from dataclasses import replace

from fieldapp.forms.catalog import adults, shared
from fieldapp.forms.checks.used_twice import entered_once
from fieldapp.forms.context import Context
from fieldapp.forms.form import Field, Form, Row
from fieldapp.forms.match import Where, in_season
from fieldapp.forms.problem import Problem, warning
from fieldapp.forms.values.base import Identifier, Text
from fieldapp.forms.values.numbers import Number


def sampled(row: Row, context: Context) -> list[tuple[Form, Row]]:
    """The fish that a result is about."""
    name = context.form.fields[0].name
    where: Where = {name: row[name]} | ({"date": in_season(row["year"])} if row.get("year") else {})
    forms = [form for form in context.forms.values() if form.is_dated and name in form.entered]
    if row[name] is None:
        return []
    return [(form, fish) for form in forms for fish in context.records.find(form.name, where)]


def _remarks(row: Row, context: Context) -> Iterator[str]:
    for form, fish in sampled(row, context)[:1]:
        yield f"{form.title}: {form.describe(fish)}"


def _has_its_fish(row: Row, context: Context) -> Iterator[Problem]:
    field, found = context.form.fields[0], sampled(row, context)
    if row[field.name] and len(found) != 1:
        yield warning(
            "result_unmatched",
            field.name,
            f"{field.label} {row[field.name]} is on {len(found) or 'no'} "
            f"fish{f' of {year}' if (year := row.get('year')) else ''}, so this result cannot be "
            "matched to a single fish. Check the number against the lab's list and the field "
            "sheet.",
        )


def _code_fits_status(row: Row, context: Context) -> Iterator[Problem]:
    if row["status"] and (row["status"] == "read") != bool(row["tag_code"]):
        yield warning(
            "status_and_code",
            "tag_code",
            f"The status is {row['status']}, but there is {'a' if row['tag_code'] else 'no'} tag "
            "code. Correct one of the two.",
            "status",
        )


def _probabilities_add_up(row: Row, context: Context) -> Iterator[Problem]:
    others = context.others(row, {"vial": row["vial"], "year": row["year"]}) if row["vial"] else []
    total = sum(each["probability"] or 0 for each in (row, *others))
    if total > 1.02:
        yield warning(
            "probabilities_over_one",
            "probability",
            f"The stocks of vial {row['vial']} add up to a probability of {total:.2f}. Is the "
            "vial listed twice?",
            other=others[0]["id"],
        )


def _of_head(row: Row, context: Context) -> Row:
    return {"head_status": row["status"], "tag_code": row["tag_code"]} if row["status"] else {}


def _likeliest_stock(row: Row, context: Context) -> Row:
    """A lab may list every stock for a vial."""
    listed = context.records.find(context.form.name, {name: row[name] for name in ("vial", "year")})
    best = max(listed, key=lambda row: (row["probability"] or 0, row["entry_order"]), default=row)
    found = {"stock": best["stock"], "stock_probability": best["probability"]}
    return found if best["stock"] else {}


def _of_scale(row: Row, context: Context) -> Row:
    """A new reading replaces both fields, so that no age is left next to a stale error."""
    ages = {name: row[name] for name in ("age", "age_error")}
    return ages if any(ages.values()) else {}


HEAD_RESULT = Form(
    name="head_result",
    for_fish=_of_head,
    is_for_office=True,
    title="Head results",
    noun="head",
    icon="flask",
    about="What the Tag Lab found in each head.",
    fields=(
        replace(adults.HEAD_NO, kind=Identifier(), required=True),
        Field("status", "Status", adults.HEAD_STATUS, aliases="tag status, result"),
        replace(shared.CODE, sticky=False),
        shared.COMMENTS,
    ),
    checks=(_has_its_fish, _code_fits_status, entered_once("head_no")),
    ask=("head_no", "status", "tag_code"),
    paper=("head_no", "status", "tag_code"),
    names_record=("head_no",),
    indexes=(("head_no",),),
    same_record=(("head_no",),),
    remarks=_remarks,
    complete=lambda row, protocol: {"status": row["tag_code"] and "read"},
    totals=lambda rows: [
        ("Heads", f"{len(rows):,}"),
        ("Tags read", f"{sum(row['status'] == 'read' for row in rows):,}"),
    ],
)

GENETIC_RESULT = Form(
    name="genetic_result",
    for_fish=_likeliest_stock,
    is_for_office=True,
    title="Genetic results",
    noun="result",
    icon="helix",
    about="The stock that the genetics lab assigned to each vial.",
    fields=(
        replace(shared.VIAL, required=True),
        Field("stock", "Stock", Text(18), aliases="reporting group, repunit, population"),
        Field(
            "probability",
            "Probability",
            Number(most=1),
            "The assignment probability, from 0 to 1",
            "prob, PofZ",
        ),
        replace(shared.YEAR, help="The season when the vial was collected", sticky=True),
        shared.COMMENTS,
    ),
    checks=(_has_its_fish, _probabilities_add_up, entered_once("vial", "year", "stock")),
    header=("year",),
    ask=("vial", "stock", "probability"),
    paper=("vial", "stock", "probability"),
    names_record=("vial", "stock"),
    indexes=(("vial",),),
    same_record=(("vial", "year", "stock"),),
    remarks=_remarks,
    complete=lambda row, protocol: {"year": protocol.year},
    totals=shared.sums("Results"),
)

# Read from a lab's file and written into the fish. It has no table of its own.
AGES = Form(
    name="ages",
    for_fish=_of_scale,
    title="Ages",
    noun="age",
    icon="flask",
    about="The scale reader's ages, by card and position.",
    fields=(
        shared.YEAR,
        replace(shared.DATE, required=False),
        shared.SITE,
        replace(shared.SPECIES, required=False),
        replace(adults.CARD, required=True),
        adults.POSITION,
        shared.FISH_NO,
        adults.AGE,
        adults.AGE_ERROR_CODE,
        shared.COMMENTS,
    ),
)
