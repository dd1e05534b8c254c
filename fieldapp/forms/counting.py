"""Numbers that count up from one fish to the next."""

from fieldapp.forms.context import Context, same_season
from fieldapp.forms.form import Row
from fieldapp.forms.match import PRESENT
from fieldapp.forms.values.base import next_number

FIRST_CARD = "001"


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


def next_card_position(row: Row, context: Context) -> Row:
    cards = context.protocol.cards
    if cards.skip_fish_without_scales and row.get("no_scale") == "Y":
        return {"card": None, "position": None}
    last = context.previous_fish(row, same_season(row, "site", "species") | {"card": PRESENT})
    if last is None:
        return {"card": FIRST_CARD, "position": 1}
    # With no position the paper's scale or fish number runs on across cards.
    position = last["position"] or ((last["card_position"] or 1) - 1) % cards.fish_per_card + 1
    if position >= cards.fish_per_card or (cards.one_day_per_card and last["date"] != row["date"]):
        following: Row = {"card": next_number(last["card"]), "position": 1}
    else:
        following = {"card": last["card"], "position": position + 1}
    # A card started early, by typing its number, starts at its first position.
    typed = row.get("card")
    if typed and typed.lstrip("0") != (following["card"] or "").lstrip("0"):
        on_card = context.previous_fish(row, same_season(row, "site", "species", "card"))
        following["position"] = (on_card["position"] or 0) + 1 if on_card else 1
    return following
