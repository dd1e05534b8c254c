"""Parsing one record's texts into values. Typing, importing and scripts all use this."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date, time
from functools import lru_cache
from typing import Any

from fieldapp.errors import quoted
from fieldapp.forms.form import Form, Row
from fieldapp.forms.problem import Problem, error
from fieldapp.forms.protocol import Protocol
from fieldapp.forms.values.base import (
    Impossible,
    MultipleValues,
    ParseOptions,
    Unreadable,
    ValueType,
)


@dataclass
class Parsed:
    values: Row = field(default_factory=dict)
    failures: dict[str, Problem] = field(default_factory=dict)


def as_text(value: Any) -> str:
    """A script's or a workbook's value as the text that a person would have typed."""
    if isinstance(value, str):
        return value
    if value is None or str(value) in ("nan", "NaT", "<NA>"):
        return ""
    if isinstance(value, bool):
        return "Y" if value else "N"
    if isinstance(value, date | time):
        return value.isoformat().removesuffix("T00:00:00").replace("T", " ")
    # Fifteen digits are what a spreadsheet shows; the rest is binary noise.
    return f"{value:.15g}" if isinstance(value, float) else str(value)


@lru_cache(maxsize=512)
def _read(kind: ValueType, text: str, reading: ParseOptions) -> Any:
    """Remembered, since every box of a row is read again at each key."""
    return kind.read(text, reading)


def parse(form: Form, texts: Mapping[str, str], reading: Callable[[str], ParseOptions]) -> Parsed:
    """Read each text by its field. A field that fails is blank, and listed under `failures`."""
    parsed = Parsed()
    spilled: list[tuple[str, str, Any]] = []
    for name, text in texts.items():
        declared = form.field(name)
        try:
            value = _read(declared.kind, text, reading(name)) if text else None
        except Unreadable as cause:
            rule = "impossible" if isinstance(cause, Impossible) else "unreadable"
            parsed.failures[name] = error(rule, name, f"{declared.label}: {cause}")
            value = None
        if isinstance(value, MultipleValues):
            spilled += [(name, other, v) for other, v in value.items() if other in form.entered]
            value = value[""]
        parsed.values[name] = value
    for source, name, value in spilled:
        own = parsed.values.get(name)
        if own is None:
            parsed.values[name] = value
        elif own != value:
            parsed.failures[source] = error(
                "unreadable",
                source,
                f"{form.entered[source].label}: {quoted(texts[source])} disagrees with "
                f"{form.entered[name].label} {quoted(own)}. Correct one of them.",
            )
    return parsed


def with_defaults(form: Form, values: Row, protocol: Protocol, site: str | None) -> Row:
    """A new record's values, with what the laptop and the protocol supply for those left out."""
    filled = dict(values)
    if form.has("site"):
        filled.setdefault("site", site)
    if (species := form.field_as("species")) and filled.get(species) is None:
        filled[species] = protocol.only_species
    return filled


def completed(form: Form, values: Row, protocol: Protocol) -> Row:
    """The whole row, with blanks filled where they follow from other values."""
    row = form.calculate(values)
    follows = {
        name: value for name, value in form.complete(row, protocol).items() if row[name] is None
    }
    return form.calculate(row | follows) if follows else row


def missing(form: Form, row: Row) -> list[Problem]:
    return [
        error(
            "required", field.name, f"{field.label} is blank. Fill it in to save the {form.noun}."
        )
        for field in form.fields
        if field.required and row[field.name] is None
    ]
