"""Numbers that belong to one fish only, looked for on every form."""

from collections.abc import Iterator

from fieldapp.errors import joined
from fieldapp.forms.context import Context, same_camp, same_season, sort_key
from fieldapp.forms.form import Check, Form, Row
from fieldapp.forms.match import Where
from fieldapp.forms.problem import Problem, warning

_MOST_ALIKE = 3


def other_record_with(row: Row, context: Context, where: Where) -> tuple[Form, Row] | None:
    """Another record with these values, on any form that gives such numbers out."""
    for form in context.forms.values():
        if form.has("fish_no") and where.keys() <= form.columns.keys():
            for other in context.others(row, where, form.name, limit=1):
                return form, other
    return None


def used_once(name: str, *with_it: str, any_season: bool = False) -> Check:
    def check(row: Row, context: Context) -> Iterator[Problem]:
        names = (name, *with_it)
        if any(row[each] is None for each in names):
            return
        where = {each: row[each] for each in names} | ({} if any_season else same_season(row))
        if found := other_record_with(row, context, where):
            form, other = found
            fields = context.form.entered
            shown = "-".join(fields[each].show(row[each]) for each in names)
            yield warning(
                "used_twice",
                name,
                f"{fields[name].label} {shown} is also on another fish ({form.title}: "
                f"{form.describe(other)}). Check both against the paper.",
                *with_it,
                other=other["id"],
            )

    return check


def entered_once(*names: str) -> Check:
    """Warn of a second record with the same values, which would count twice."""

    def check(row: Row, context: Context) -> Iterator[Problem]:
        form = context.form
        if row[names[0]] is None:
            return
        for other in context.others(row, {name: row[name] for name in names}, limit=1):
            labels = [form.entered[name].label.lower() for name in names]
            yield warning(
                "entered_twice",
                names[0],
                f"Another {form.noun} has the same {joined(labels)} "
                f"({form.describe(other)}). Merge the two in Review, or correct one.",
                *names[1:],
                other=other["id"],
            )

    return check


def card_position_once(row: Row, context: Context) -> Iterator[Problem]:
    if row["card"] is None or row["card_position"] is None:
        return
    where = same_season(row, "site", "species", "card", "card_position")
    if found := other_record_with(row, context, where):
        form, other = found
        yield warning(
            "card_position_twice",
            "card",
            f"Card {row['card']} position {row['card_position']} is also on another fish "
            f"({form.title}: {form.describe(other)}). Check both against the scale card.",
            "card_position",
            other=other["id"],
        )


def fish_number_once(row: Row, context: Context) -> Iterator[Problem]:
    """Some crews start again from 1 each day, or on each card."""
    if row["fish_no"] is None:
        return
    series = same_season(row, "site", "species") | same_camp(row)
    alike = series | {"fish_no": row["fish_no"]}
    is_by_card = row.get("card") and row["card_position"] == row["fish_no"]

    def starts_from_one(fish: Row) -> bool:
        first = series | {"date": fish["date"], "fish_no": 1}
        return fish["fish_no"] == 1 or bool(context.others(row, first, limit=1))

    on_day = context.others(row, alike | {"date": row["date"]})
    for other in on_day or context.others(row, alike, limit=_MOST_ALIKE):
        # On one card, its position being used twice says it already.
        if is_by_card and other["card"] and other["card_position"] == other["fish_no"]:
            continue
        if not on_day and starts_from_one(max(row, other, key=sort_key)):
            continue
        yield warning(
            "fish_number_twice",
            "fish_no",
            f"Fish # {row['fish_no']} is also on another fish ({context.form.describe(other)}). "
            "Check both against the paper.",
            other=other["id"],
        )
        return
