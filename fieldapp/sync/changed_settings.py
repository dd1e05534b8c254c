"""What a receive did to the protocol, in words. A changed rule waits to be acknowledged."""

import json
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from fieldapp.core.project_file import ProjectFile
from fieldapp.forms import renamed_sites, selection_text
from fieldapp.forms.protocol import Protocol, SamplingRule
from fieldapp.forms.protocol_file import Settings, join_key, split_key
from fieldapp.forms.setting_words import limit_in_words, nth_in_words, rate_in_words
from fieldapp.forms.values.dates import MONTHS, add_days
from fieldapp.summaries import goals

UNACKNOWLEDGED = "changed_rules"  # in the file's local values
_LISTS = {
    "tag_codes": "Tag code",
    "sites": "Site",
    "crew": "Crew member",
    "goals": "Goal",
    "own_forms": "Form",
}


def _day(day: str, protocol: Protocol) -> str:
    year = "" if day[:4] == str(protocol.year) else f" {day[:4]}"
    return f"{int(day[8:])} {MONTHS[int(day[5:7]) - 1]}{year}"


def _rate_changes(old: SamplingRule, new: SamplingRule, protocol: Protocol) -> Iterator[str]:
    if old.quota != new.quota:
        before, after = rate_in_words(old), rate_in_words(new)
        yield f"{before} becomes {after}" if before != after else "the days have changed"
    if old.every != new.every:
        until = f" until {_day(add_days(min(new.changes), -1), protocol)}" if new.changes else ""
        yield f"{nth_in_words(old.every)} becomes {nth_in_words(new.every)}{until}"
    for day in sorted(old.changes.keys() | new.changes.keys()):
        if old.changes.get(day) != new.changes.get(day):
            before, after = (nth_in_words(rule.rate_on(day)[0]) for rule in (old, new))
            change = f"{before} becomes {after}" if before != after else f"{after} is counted anew"
            yield f"{change} from {_day(day, protocol)}"


def _rule_changes(project: ProjectFile, old: SamplingRule | None, new: SamplingRule) -> list[str]:
    fish = selection_text.describe(new.fish, project.form(new.forms[0]))
    whole = f"{new.say or 'scale cards'}, {rate_in_words(new)} (which fish: {fish})"
    if old is None:
        return [f"new rule: {whole}"]
    found = list(_rate_changes(old, new, project.protocol))
    rates = ("every", "changes", "quota")
    is_same = all(value == getattr(new, n) for n, value in vars(old).items() if n not in rates)
    return found if is_same else [*found, f"the rule is now: {whole}"]


def of_rules(project: ProjectFile, before: Protocol) -> list[str]:
    old, found = {rule.name: rule for rule in before.rules}, []
    for rule in project.protocol.rules:
        changes = _rule_changes(project, old.pop(rule.name, None), rule)
        found += [f"{goals.rule_title(project, rule)}: {words}" for words in changes]
    return found + [
        f"{goals.rule_title(project, rule)}: this rule is no longer in use" for rule in old.values()
    ]


def _shown(value: Any) -> str:
    if value is None:
        return "blank"
    value = int(value) if isinstance(value, float) and value.is_integer() else value
    return (
        f"{value:,}"
        if type(value) is int and value > 9999
        else json.dumps(value, ensure_ascii=False)[:80]
    )


def _of_a_field(before: Settings, after: Settings, key: str) -> str:
    _, form, name, *rest = split_key(key)
    both, start = before | after, join_key("fields", form, name)
    title = both.get(join_key("own_forms", form, "title")) or form.replace("_", " ").capitalize()
    label = f"{title}: the field {(after | before).get(f'{start}.label') or name.replace('_', ' ')}"
    had, has = (any(f"{k}.".startswith(f"{start}.") for k in each) for each in (before, after))
    if had != has:
        return f"{label} is {'added' if has else 'removed'}"
    words = ", ".join((label, *rest)).replace("_", " ")
    return f"{words}: {_shown(before.get(key))} becomes {_shown(after.get(key))}"


def of_the_rest(before: Settings, after: Settings) -> list[str]:
    renamed = {
        split_key(key)[-1]: new
        for key, new in after.items()
        if key.startswith(f"{renamed_sites.KEY}.") and key not in before and isinstance(new, str)
    }
    before = renamed_sites.in_settings(before, renamed)
    entries = [{tuple(split_key(key)[:2]) for key in each} for each in (before, after)]
    found = [f"Site {old} is renamed {new}" for old, new in renamed.items()]
    for key in before | after:
        kind, *rest = path = split_key(key)
        if before.get(key) == after.get(key) or kind in ("rules", renamed_sites.KEY):
            continue
        title = ""
        if kind in _LISTS and rest:
            label = join_key(kind, rest[0], "title" if kind == "own_forms" else "label")
            title = f"{_LISTS[kind]} {after.get(label) or before.get(label) or rest[0]}"
        if kind == "fields" and rest and sum(("own_forms", rest[0]) in e for e in entries) == 1:
            continue  # the whole form has come or gone
        if kind == "own_forms" and rest[1:] == ["order"]:
            continue
        if kind == "fields" and rest[1:]:
            found.append(_of_a_field(before, after, key))
        elif title and not all(tuple(path[:2]) in each for each in entries):
            found.append(f"{title} is {'added' if tuple(path[:2]) in entries[1] else 'removed'}")
        elif {} not in (before.get(key), after.get(key)):
            name = ", ".join((title, *rest[1:])) if title else ", ".join(path).capitalize()
            name = name.replace("_", " ")
            with suppress(KeyError, IndexError):
                name = limit_in_words(rest[0]) if kind == "limits" else name
            found.append(f"{name}: {_shown(before.get(key))} becomes {_shown(after.get(key))}")
    return list(dict.fromkeys(found))


def unacknowledged(project: ProjectFile) -> list[str]:
    return list(project.store.local.get(UNACKNOWLEDGED) or ())


def hold_for_acknowledgment(project: ProjectFile, changes: list[str]) -> None:
    """Inside the receive's transaction."""
    if changes:
        kept = [words for words in unacknowledged(project) if words not in changes]
        project.store.local.set(UNACKNOWLEDGED, [*kept, *changes])


def acknowledge(project: ProjectFile, seen: list[str]) -> None:
    with project.writing():
        left = [words for words in unacknowledged(project) if words not in seen]
        project.store.local.set(UNACKNOWLEDGED, left or None)
