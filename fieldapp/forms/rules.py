"""The protocol's sampling rules: what the fish in hand needs, and whether it got it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from fieldapp.forms import quotas
from fieldapp.forms.catalog.cwt import counters
from fieldapp.forms.context import Context, same_camp, sort_key
from fieldapp.forms.form import Form, Row, position
from fieldapp.forms.match import PRESENT, Between, Where, matches
from fieldapp.forms.problem import Problem, warning
from fieldapp.forms.protocol import SamplingRule
from fieldapp.forms.values.codes import Code
from fieldapp.forms.values.dates import add_days


@dataclass(frozen=True)
class Prompt:
    rule: str
    text: str
    needs: tuple[str, ...] = ()
    is_occasional: bool = False  # not for every such fish, so the crew must be made to notice


def ordinal(number: int) -> str:
    teen = 10 <= number % 100 <= 20
    return f"{number:,}{'th' if teen else {1: 'st', 2: 'nd', 3: 'rd'}.get(number % 10, 'th')}"


def rules_for_form(context: Context) -> list[SamplingRule]:
    """The rules that pick fish on this form."""
    rules = context.protocol.rules
    return [rule for rule in rules if context.form.name in rule.forms and not rule.counted_on]


def due(row: Row, context: Context) -> list[SamplingRule]:
    return [rule for rule in rules_for_form(context) if _is_due(rule, row, context)]


def prompts(row: Row, context: Context) -> list[Prompt]:
    """What to do with this fish, as far as its values so far can tell."""
    found, context = [], context.of(row)
    for rule in context.protocol.rules if row.get("date") else ():
        every, _ = rule.rate_on(row["date"])
        if rule.counted_on:
            is_here = context.form.name in (*rule.forms, rule.counted_on)
            if is_here and every and rule.fish.matches(row):
                found.append(Prompt(rule.name, _progress(rule, every, row, context)))
        elif context.form.name not in rule.forms or not rule.say:
            continue
        elif _is_due(rule, row, context):
            found.append(_prompt(rule, every, row, context))
        elif rule.otherwise and _is_ruled_out(rule, row):
            found.append(Prompt(rule.name, rule.otherwise))
    # A "do not" that several rules share is shown once.
    return sorted({p.text: p for p in found}.values(), key=lambda p: not p.is_occasional)


def _prompt(rule: SamplingRule, every: int, row: Row, context: Context) -> Prompt:
    if rule.quota:
        text = f"{rule.say} ({quotas.remaining(rule, row, context):,} to go)"
    else:
        text = f"{rule.say} (every {ordinal(every)})" if every > 1 else rule.say
    return Prompt(rule.name, text, rule.needs, every > 1 or rule.quota is not None)


def broken_rules(row: Row, context: Context) -> Iterator[Problem]:
    for rule in (rule for rule in rules_for_form(context) if rule.needs):
        blank = [name for name in rule.needs if row.get(name) is None]
        if blank and _is_due(rule, row, context) and not _given_lately(rule, row, context):
            yield warning(
                f"rule.{rule.name}",
                blank[0],
                f"{context.form.entered[blank[0]].label} is blank, but the protocol says: "
                f"{rule.say}. Fill it in, or accept this warning with a reason.",
                *rule.fish.fields,
            )
        elif rule.needs[0] not in blank and rule.otherwise and _is_ruled_out(rule, row):
            field = context.form.entered[rule.needs[0]]
            yield warning(
                f"rule.{rule.name}",
                field.name,
                f"{field.label} is {field.show(row[field.name])}, but the protocol says: "
                f"{rule.otherwise}. Check the fish's values, or accept this warning with a reason.",
                *rule.fish.fields,
            )
        if rule.fish.matches(row):
            yield from _other_than_filled(rule, row, context)


def _other_than_filled(rule: SamplingRule, row: Row, context: Context) -> Iterator[Problem]:
    """Only a code can be wrong: free text, such as the marks, may say more than the rule does."""
    for name, meant in rule.fill.items():
        field = context.form.entered[name]
        if row[name] not in (None, meant) and isinstance(field.kind, Code):
            yield warning(
                f"rule.{rule.name}",
                name,
                f"{field.label} is {row[name]}, but the protocol says: {rule.say}. Check the "
                "fish's values, or accept this warning with a reason.",
                *rule.fish.fields,
            )


def _eligible(rule: SamplingRule, row: Row) -> Where:
    """The fish among which the Nth is counted: this site's, since the rate last changed."""
    _, since = rule.rate_on(row["date"])
    days = Between(since, add_days(row["date"], 1))
    return {"site": row.get("site"), **rule.fish.when, "date": days}


def _is_due(rule: SamplingRule, row: Row, context: Context) -> bool:
    every, _ = rule.rate_on(row["date"])
    if not every or not rule.fish.matches(row):
        return False
    if rule.quota:
        return quotas.remaining(rule, row, context) > 0
    if every == 1:
        return True
    where = _eligible(rule, row)
    earlier = sum(context.count_earlier(row, form, where, rule.fish.any_of) for form in rule.forms)
    return (earlier + 1) % every == 0


def _given_lately(rule: SamplingRule, row: Row, context: Context) -> bool:
    """Deleting one fish renumbers all after it, which must not make each of them a miss."""
    every, _ = rule.rate_on(row["date"])
    if every == 1 or row.get(rule.needs[0]) is not None:
        return False
    recent = [
        fish
        for form in rule.forms
        for fish in context.earlier(row, _eligible(rule, row), every - 1, form, rule.fish.any_of)
    ]
    return any(
        fish[rule.needs[0]] is not None for fish in sorted(recent, key=sort_key)[1 - every :]
    )


def _is_ruled_out(rule: SamplingRule, row: Row) -> bool:
    """True once every alternative has failed on a known value, not merely on a blank."""
    return (
        bool(rule.fish.any_of)
        and matches(row, rule.fish.when)
        and not any(
            matches(row, {name: v for name, v in where.items() if row.get(name) is not None})
            for where in rule.fish.any_of
        )
    )


def reached(row: Row, context: Context) -> list[str]:
    """What is due for the fish that has just been counted into this stored row."""
    shown, context = [], context.of(row)
    for rule in context.protocol.rules:
        every, _ = rule.rate_on(row["date"])
        if rule.counted_on == context.form.name and every and rule.fish.matches(row):
            total = int(_counted_so_far(rule, row, context))
            if total > 0 and total % every == 0:
                shown.append(f"This fish: {rule.say} (the {ordinal(total)})")
    return shown


def counted_column(rule: SamplingRule, forms: Mapping[str, Form]) -> tuple[str, str]:
    """What a rule's Nth is counted by on another form, and the word for those fish."""
    counted = forms[rule.counted_on].counted
    assert counted
    return counted


def _counted(rule: SamplingRule, row: Row) -> Row:
    return {**rule.fish.when, "date": _eligible(rule, row)["date"], **same_camp(row)}


def _counted_so_far(rule: SamplingRule, row: Row, context: Context) -> float:
    column, _ = counted_column(rule, context.forms)
    return context.records.total(rule.counted_on, column, _counted(rule, row))


def _counter_now(row: Row, context: Context) -> int | None:
    """None on a sheet that the machine has since moved on from."""
    ended = counters.last_reading(row) if context.form.layouts else None
    counter: int | None = ended or row.get("counter_begin")
    if counter is None:
        return None
    sheets = context.others(row, {name: row.get(name) for name in ("date", "site", "machine")})
    return None if any(position(sheet) > position(row) for sheet in sheets) else counter


def _progress(rule: SamplingRule, every: int, row: Row, context: Context) -> str:
    """Only the sampled fish are written down, so the count comes from another form."""
    column, word = counted_column(rule, context.forms)
    where, total = _counted(rule, row), _counted_so_far(rule, row, context)
    if context.form.name == rule.counted_on:
        stored = context.records.find(rule.counted_on, where | {"id": row.get("id") or ""})
        total += max(row[column] or 0, 0) - sum(each[column] or 0 for each in stored)
    passed = max(int(total), 0)
    given = where | dict.fromkeys(rule.needs, PRESENT)
    done = sum(context.records.count(form, given) for form in rule.forms)
    to_go = every - passed % every
    counter = _counter_now(row, context)
    at_counter = f", at counter {counter + to_go:,}" if counter is not None else ""
    return (
        f"{rule.say}: every {ordinal(every)}. Next is the {ordinal(passed + to_go)} {word}"
        f"{at_counter}. {passed // every:,} due, {done:,} entered"
    )
