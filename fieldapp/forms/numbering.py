"""Numbers that count up from one fish to the next."""

from collections.abc import Sequence

from fieldapp.forms import rules
from fieldapp.forms.context import Context, same_season
from fieldapp.forms.form import Row
from fieldapp.forms.match import PRESENT, Between, Where, matches
from fieldapp.forms.protocol import Protocol, SamplingRule
from fieldapp.forms.values.base import next_number, number_in, number_key

MOST_PASSED_OVER = 50
_ONE_SCALE_PER_CARD, _SEVERAL_SCALES_PER_CARD = 40, 10
_HEALTHY = {"untagged_reason": None, "recap_tag": None, "length_mm": PRESENT}


def next_fish(row: Row, context: Context) -> Row:
    """Fish and vial numbers, running on through the season at one site for one species."""
    last = context.previous(row, same_season(row, "site", "species"))
    if last is None:
        return {"fish_no": 1}
    return {
        "fish_no": last["fish_no"] and last["fish_no"] + 1,
        # Only after a fish that gave one: a vial number must never appear unasked.
        "vial": last["vial"] and next_number(last["vial"]),
    }


def next_adult(row: Row, context: Context) -> Row:
    """What the rules fill in, and the next number of each thing that this fish is to get."""
    ruling, due = rules.rules_for_form(context), rules.due(row, context)
    offers: Row = {name: None for rule in ruling for name in rule.fill}
    offers |= {name: value for rule in due for name, value in rule.fill.items()}
    row = row | {name: value for name, value in offers.items() if row[name] is None}
    wanted = _wanted(row, context, ruling, due)
    offers["fish_no"] = next_fish(row, context)["fish_no"]
    offers["tag"] = _next_tag(row, context) if "tag" in wanted else None
    offers["vial"] = _next_unused(row, context, "vial", _vials(row)) if "vial" in wanted else None
    offers |= dict.fromkeys(("card", "position"))
    if "card" in wanted:
        offers |= _next_card_position(row, context, ruling, due)
    if row.get("pit") and (
        darts := context.records.find("tag_inventory", {"pit": row["pit"], "tag": PRESENT})
    ):
        offers["tag"] = darts[0]["tag"] if len({number_key(d["tag"]) for d in darts}) == 1 else None
    if "radio_mhz" in row:
        offers |= dict.fromkeys(("radio_mhz", "radio_code"))
        offers |= _next_radio(row, context) if "radio_mhz" in wanted else {}
        paired = (tag := row["tag"] or offers["tag"]) and context.records.find(
            "tag_inventory", {"tag": tag, "pit": PRESENT}
        )
        # Left blank where two scans of the pair disagree.
        offers["pit"] = paired[0]["pit"] if len({p["pit"] for p in paired or ()}) == 1 else None
    return offers


def _wanted(
    row: Row, context: Context, ruling: Sequence[SamplingRule], due: Sequence[SamplingRule]
) -> set[str]:
    """From the rules where they mention a field, and otherwise like the previous fish."""

    def named(among: Sequence[SamplingRule]) -> set[str]:
        on_cards = any(rule.scales is not None for rule in among)
        return {name for rule in among for name in rule.needs} | ({"card"} if on_cards else set())

    is_catch, where = bool(context.form.effort), same_season(row, "site", "species")
    wanted = named(due) | (set() if is_catch else {"card"})
    if not is_catch or matches(row, _HEALTHY):
        last = context.previous(row, where | _HEALTHY if is_catch else where) or {}
        wanted |= {name for name in ("tag", "vial", "card") if last.get(name)} - named(ruling)
    return wanted


def _vials(row: Row) -> Where:
    return same_season(row, "site", "species") | {"vial": PRESENT}


def tag_string(row: Row) -> Where:
    """The fish whose tags come off one numbered string."""
    names = [name for name in ("site", "species", "tag_color") if name in row]
    return same_season(row, *names) | {"tag": PRESENT}


def _next_unused(row: Row, context: Context, name: str, series: Where) -> str | None:
    """The next after this form's last, skipping any that another fish has used since."""
    last = context.previous(row, series)
    number = last and next_number(last[name])
    for _ in range(MOST_PASSED_OVER):
        if not number or not context.adults(same_season(row) | {name: number}, 1):
            return number or None
        number = next_number(number)
    return None


def _next_tag(row: Row, context: Context) -> str | None:
    return _next_unused(row, context, "tag", tag_string(row))


def _next_radio(row: Row, context: Context) -> Row:
    """The next in the inventory, or with no inventory the next code on the last frequency."""
    names = ("radio_mhz", "radio_code")
    last = context.previous(
        row, same_season(row, "site", "species") | dict.fromkeys(names, PRESENT)
    )
    if last is None:
        return {}
    listed = context.records.find("tag_inventory", {name: last[name] for name in names}, limit=1)
    following = [last | {"radio_code": last["radio_code"] + 1}]
    if listed:
        later = {"radio_mhz": PRESENT, "entry_order": Between(listed[0]["entry_order"] + 1)}
        following = context.records.find("tag_inventory", later, limit=MOST_PASSED_OVER)
    for radio in ({name: each[name] for name in names} for each in following):
        if not context.adults(same_season(row) | radio, 1):
            return radio
    return {}


def fish_per_card(protocol: Protocol, rule: SamplingRule | None = None) -> int:
    if chosen := int(protocol.limits["fish_per_card"]):
        return chosen
    if rule is None:
        return protocol.cards.fish_per_card
    return _SEVERAL_SCALES_PER_CARD if (rule.scales or 0) > 1 else _ONE_SCALE_PER_CARD


def card_series(row: Row, context: Context) -> Between:
    """The card numbers that run on together with this fish's."""
    number = (number_in(row["card"]) or ("", 1))[1]
    firsts = {rule.first_card for rule in rules.rules_for_form(context)} - {1}
    return Between(
        max((first for first in firsts if first <= number), default=None),
        min((first for first in firsts if first > number), default=None),
    )


def card_room(row: Row, context: Context) -> int:
    """How many fish go on this fish's card. The card's series tells, whichever Nth the fish was."""
    number = number_in(row["card"])
    on_cards = (rule for rule in rules.rules_for_form(context) if rule.scales is not None)
    rule = max(
        (r for r in on_cards if number and r.first_card <= number[1] and r.fish.matches(row)),
        key=lambda r: (r.first_card, r.scales or 0),
        default=None,
    )
    return fish_per_card(context.protocol, rule)


def _next_card_position(
    row: Row, context: Context, ruling: Sequence[SamplingRule], due: Sequence[SamplingRule]
) -> Row:
    cards = context.protocol.cards
    if cards.skip_fish_without_scales and row["no_scale"] == "Y":
        return {}
    rule = max((r for r in due if r.scales is not None), key=lambda r: r.scales or 0, default=None)
    first, room = (rule.first_card if rule else 1), fish_per_card(context.protocol, rule)
    # Fish without scales can have a series of their own, further up.
    above = min((other.first_card for other in ruling if other.first_card > first), default=None)
    series = Between(first if first > 1 else None, above)
    last = context.previous_fish(row, same_season(row, "site", "species") | {"card": series})
    following: Row = {"card": f"{first:03}", "position": 1}
    if last:
        # With no position the paper's scale or fish number runs on across cards.
        position = last["position"] or ((last["card_position"] or 1) - 1) % room + 1
        if position >= room or (cards.one_day_per_card and last["date"] != row["date"]):
            following = {"card": next_number(last["card"]), "position": 1}
        else:
            following = {"card": last["card"], "position": position + 1}
    # A card started early, by typing its number, starts at its first position.
    if row["card"] and row["card"].lstrip("0") != (following["card"] or "").lstrip("0"):
        on_card = context.previous_fish(row, same_season(row, "site", "species", "card"))
        following["position"] = (on_card["position"] or 0) + 1 if on_card else 1
    return following
