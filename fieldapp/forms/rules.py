"""The protocol's sampling rules: what the fish in hand needs, and whether it got it."""

from collections.abc import Iterator
from dataclasses import dataclass

from fieldapp.forms.context import Context, place, same_season
from fieldapp.forms.form import Row
from fieldapp.forms.match import PRESENT, Between, matches
from fieldapp.forms.problem import Problem, warning
from fieldapp.forms.protocol import Rule
from fieldapp.forms.values.dates import add_days, season_of


@dataclass(frozen=True)
class Prompt:
    rule: str
    text: str
    needs: tuple[str, ...] = ()


def ordinal(number: int) -> str:
    teen = 10 <= number % 100 <= 20
    return f"{number:,}{'th' if teen else {1: 'st', 2: 'nd', 3: 'rd'}.get(number % 10, 'th')}"


def prompts(row: Row, context: Context) -> list[Prompt]:
    """What to do with this fish, as far as its values so far can tell."""
    found = []
    for rule in context.protocol.rules if row.get("date") else ():
        if rule.of_tagged:
            if context.form.name in (*rule.forms, "cwt_log") and rule.fish.takes(row):
                found.append(Prompt(rule.name, _tagging_progress(rule, row, context)))
        elif context.form.name in rule.forms:
            if _is_due(rule, row, context):
                found.append(Prompt(rule.name, rule.say, rule.needs))
            elif rule.otherwise and _is_ruled_out(rule, row):
                found.append(Prompt(rule.name, rule.otherwise))
    return found


def broken_rules(row: Row, context: Context) -> Iterator[Problem]:
    for rule in context.protocol.rules:
        if context.form.name not in rule.forms or not rule.needs or rule.of_tagged:
            continue
        blank = [name for name in rule.needs if row.get(name) is None]
        name = (blank or rule.needs)[0]
        field = context.form.entered[name]
        if blank and _is_due(rule, row, context) and not _given_lately(rule, row, context):
            yield warning(
                f"rule.{rule.name}",
                name,
                f"{field.label} is blank, but the protocol says: {rule.say}. "
                "Fill it in, or accept this with the reason.",
                *rule.fish.fields,
            )
        elif not blank and rule.otherwise and _is_ruled_out(rule, row):
            yield warning(
                f"rule.{rule.name}",
                name,
                f"{field.label} is {field.show(row[name])}, but the protocol says: "
                f"{rule.otherwise}. Check the fish's values, or accept this with the reason.",
                *rule.fish.fields,
            )


def _is_due(rule: Rule, row: Row, context: Context) -> bool:
    if not rule.fish.takes(row):
        return False
    if rule.every == 1:
        return True
    earlier = sum(
        context.records.count(
            form, {**rule.fish.when, **same_season(row)}, any_of=rule.fish.any_of, before=place(row)
        )
        for form in rule.forms
    )
    return (earlier + 1) % rule.every == 0


def _given_lately(rule: Rule, row: Row, context: Context) -> bool:
    """Deleting one fish renumbers all after it, which must not make each of them a miss."""
    if rule.every == 1:
        return False
    recent = [
        fish
        for form in rule.forms
        for fish in context.records.find(
            form,
            {**rule.fish.when, **same_season(row)},
            any_of=rule.fish.any_of,
            before=place(row),
            newest_first=True,
            limit=rule.every - 1,
        )
    ]
    given = dict.fromkeys(rule.needs, PRESENT)
    return any(matches(fish, given) for fish in sorted(recent, key=place)[1 - rule.every :])


def _is_ruled_out(rule: Rule, row: Row) -> bool:
    """True once every alternative has failed on a known value, not merely on a blank."""
    return (
        bool(rule.fish.any_of)
        and matches(row, rule.fish.when)
        and not any(
            matches(row, {name: v for name, v in where.items() if row.get(name) is not None})
            for where in rule.fish.any_of
        )
    )


def _tagging_progress(rule: Rule, row: Row, context: Context) -> str:
    """Only the sampled fish are written down, so the count comes from the CWT log."""
    so_far = Between(f"{season_of(row['date'])}-01-01", add_days(row["date"], 1))
    where = {**rule.fish.when, "date": so_far}
    sheets = context.others(row, where, "cwt_log")
    on_sheet = context.form.name == "cwt_log"
    tagged = sum(max(sheet["tagged"] or 0, 0) for sheet in ([*sheets, row] if on_sheet else sheets))
    given = where | dict.fromkeys(rule.needs, PRESENT)
    done = sum(context.records.count(form, given) for form in rule.forms)
    to_go = rule.every - tagged % rule.every
    counter = row.get("counter_end") or row.get("counter_begin")
    at_counter = f", at counter {counter + to_go:,}" if counter is not None else ""
    return (
        f"{rule.say}: every {ordinal(rule.every)}. Next is the {ordinal(tagged + to_go)} tagged"
        f"{at_counter}. {tagged // rule.every:,} due so far, {done:,} entered"
    )
