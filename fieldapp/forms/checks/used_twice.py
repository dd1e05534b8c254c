"""Numbers that belong to one fish only, looked for on every form."""

from collections.abc import Iterator

from fieldapp.forms.context import Context, same_season
from fieldapp.forms.form import Check, Form, Row
from fieldapp.forms.match import Where
from fieldapp.forms.problem import Problem, warning


def holder(row: Row, context: Context, where: Where) -> tuple[Form, Row] | None:
    """Another record with these values, on any form that gives such numbers out."""
    for form in context.forms.values():
        if "fish_no" in form.entered and where.keys() <= form.columns.keys():
            for other in context.others(row, where, form.name, limit=1):
                return form, other
    return None


def used_once(name: str) -> Check:
    def check(row: Row, context: Context) -> Iterator[Problem]:
        if row[name] is not None and (found := holder(row, context, same_season(row, name))):
            form, other = found
            field = context.form.entered[name]
            yield warning(
                "used_twice",
                name,
                f"{field.label} {field.show(row[name])} is also on another fish ({form.title}: "
                f"{form.describe(other)}). Check both against the paper.",
                other=other["id"],
            )

    return check


def card_position_once(row: Row, context: Context) -> Iterator[Problem]:
    if row["card"] is None or row["card_position"] is None:
        return
    where = same_season(row, "site", "species", "card", "card_position")
    if found := holder(row, context, where):
        form, other = found
        yield warning(
            "card_position_twice",
            "card",
            f"Card {row['card']} position {row['card_position']} is also on another fish "
            f"({form.title}: {form.describe(other)}). Check both against the scale card.",
            "card_position",
            other=other["id"],
        )
