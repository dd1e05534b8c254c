"""The fish that a sampling rule picks, in words."""

from typing import Any

from fieldapp.forms.form import Field, Form
from fieldapp.forms.match import PRESENT, Between, Where
from fieldapp.forms.protocol import Selection

HEALTH = ("untagged_reason", "recap_tag")  # both are blank for a healthy fish


def describe(selection: Selection, form: Form) -> str:
    """Such as: chinook, ad clip Y, and either (sex M) or (length under 660 mm)."""
    parts = _conditions(selection.when, form)
    options = [_conditions(where, form) for where in selection.any_of]
    if len(options) == 1:
        parts += options[0]
    elif options:
        either = " or ".join(f"({', '.join(option)})" for option in options)
        parts.append(f"{'and ' if parts else ''}either {either}")
    return ", ".join(parts) or "all"


def _conditions(where: Where, form: Form) -> list[str]:
    is_healthy = all(name in where and where[name] is None for name in HEALTH)
    return [
        f"{form.columns[name].word} {_wanted(form.columns[name], wanted)}".strip()
        for name, wanted in where.items()
        if not (is_healthy and name in HEALTH)
    ] + (["healthy"] if is_healthy else [])


def _wanted(field: Field, wanted: Any) -> str:
    if wanted is None:
        return "blank"
    if wanted == PRESENT:
        return "entered"
    if isinstance(wanted, tuple):
        return " or ".join(_wanted(field, each) for each in wanted)
    if isinstance(wanted, Between):
        least = "" if wanted.minimum is None else f"at least {_wanted(field, wanted.minimum)}"
        below = "" if wanted.below is None else f"under {_wanted(field, wanted.below)}"
        return " and ".join(filter(None, (least, below)))
    return f"{field.show(wanted)} {field.kind.unit}".strip()
