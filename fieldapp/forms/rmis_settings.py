"""The protocol's `rmis` table: what the coastwide tag database needs that no sheet says."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field

from fieldapp.errors import quoted
from fieldapp.forms.form import Field
from fieldapp.forms.protocol import Protocol
from fieldapp.forms.protocol_table import ProtocolTable
from fieldapp.forms.values.base import ParseOptions, Unreadable, ValueType
from fieldapp.forms.values.codes import Code, choice
from fieldapp.forms.values.salmon import TAG_CODE

REARING = {"W": "wild", "H": "hatchery", "M": "mixed", "U": "unknown"}
_DEFAULTS = {"rearing_type": "W", "mark": "5000"}
# The first release took any text for these, so a fault in one is a warning on export.
_ANY_TEXT = ("agency", "coordinator", "location")


class RmisCode(ValueType):
    """Checked for its shape. Only RMIS has the lists of codes that exist."""

    def __init__(self, noun: str, pattern: str, shape: str, width: int) -> None:
        self._noun, self._pattern, self._shape, self.width = noun, pattern, shape, width

    def parse(self, text: str, reading: ParseOptions) -> str:
        code = text.upper().zfill(2) if text.isdigit() else text.upper()
        if not re.fullmatch(self._pattern, code):
            raise Unreadable(f"{quoted(text)} is not {self._noun}. Enter {self._shape}.")
        return code

    def describe(self, protocol: Protocol) -> str:
        return self._shape


_AGENCY = RmisCode("an agency code", "[A-Z][A-Z0-9-]{1,9}", "its short name, like ADFG", 6)
_COORDINATOR = RmisCode("a coordinator code", "[0-9]{2}", "two digits, like 01", 3)
_LOCATION = RmisCode(
    "a location code",
    "[1-9][FM][ !#-~]{0,17}",
    "up to 19 characters from RMIS's list, with any spaces, like 1F1NE111 3210320",
    19,
)
_MARK = RmisCode(
    "a mark code",
    "[05][0-9]{3}",
    "four digits that start with 5 for an adipose clip or with 0 for none, like 5000",
    4,
)
OF_A_CODE = (
    Field("location", "Release location", _LOCATION, "RMIS's code for where the fish were let go"),
    Field("stock_location", "Stock location", _LOCATION, "RMIS's code for their home stream"),
    Field(
        "rearing_type",
        "Rearing",
        Code("", *(choice(letter, letter, meaning=word) for letter, word in REARING.items())),
        "W wild, H hatchery, M mixed or U unknown",
    ),
    Field("hatchery_location", "Hatchery", _LOCATION, "RMIS's location code. Needed for H"),
    Field("mark", "Mark", _MARK, "On tagged fish: 5000 is an adipose clip, 0000 no mark"),
    Field("shed_mark", "Shed mark", _MARK, "On fish that lost their tag, if it is not the same"),
)
OF_THE_PROJECT = (
    Field("agency", "Agency", _AGENCY, "Reporting and releasing, like ADFG", required=True),
    Field("coordinator", "Coordinator", _COORDINATOR, "For ADFG, 01 Southeast or 12 Southcentral"),
    *OF_A_CODE,
)


@dataclass(frozen=True)
class RmisSettings:
    project: Mapping[str, str] = field(default_factory=dict)
    codes: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # only what differs

    def of_code(self, code: str) -> dict[str, str]:
        own = self.codes.get(code, {})
        values = {**self.project, **own}
        if own.get("rearing_type", "H") != "H" and "hatchery_location" not in own:
            values.pop("hatchery_location", None)
        return {"shed_mark": values["mark"]} | values


def _values(table: ProtocolTable, reading: ParseOptions) -> dict[str, str]:
    values = {}
    for each in (each for each in OF_THE_PROJECT if each.name in table.values):
        name, written = each.name, table.values[each.name]
        if table.path == ("rmis",) and name in _ANY_TEXT and isinstance(written, str):
            values[name] = written.strip().upper()
            with suppress(Unreadable):
                values[name] = each.kind.read(written, reading) or ""
        else:
            values[name] = table.read(name, each.kind, written, reading)
    return values


def _require_hatchery_fits(table: ProtocolTable, values: Mapping[str, str]) -> None:
    rearing, has_hatchery = values["rearing_type"], "hatchery_location" in values
    if rearing == "H" and not has_hatchery:
        table.fail("rearing_type", "hatchery fish need a hatchery location. Enter both together.")
    if rearing in ("W", "M") and has_hatchery:
        table.fail(
            "hatchery_location",
            f"RMIS takes no hatchery location for {REARING[rearing]} fish. Remove it, or set the "
            "rearing type to H.",
        )


def read_rmis(table: ProtocolTable, reading: ParseOptions) -> RmisSettings:
    table.only([*(each.name for each in OF_THE_PROJECT), "codes"])
    project, codes = _DEFAULTS | _values(table, reading), {}
    _require_hatchery_fits(table, project)
    for written, own in table.tables("codes"):
        code = table.table("codes").read(written, TAG_CODE, written, reading)
        codes[code] = _values(own.only([each.name for each in OF_A_CODE]), reading)
        _require_hatchery_fits(own, RmisSettings(project, codes).of_code(code))
    return RmisSettings(project, codes)
