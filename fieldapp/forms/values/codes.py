"""Values picked from a list, which a protocol can extend."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from fieldapp.errors import quoted, suggest
from fieldapp.forms.values import species_names
from fieldapp.forms.values.base import ParseOptions, Unreadable, ValueType, normalize_name

if TYPE_CHECKING:
    from fieldapp.forms.protocol import Protocol


@dataclass(frozen=True)
class Choice:
    value: str
    meaning: str = ""
    keys: str = ""  # each of these picks it in the window
    also: tuple[str, ...] = ()


def choice(value: str, keys: str = "", also: str = "", meaning: str = "") -> Choice:
    return Choice(value, meaning, keys, tuple(word for word in also.split(", ") if word))


class Code(ValueType):
    """`list_name` is where a protocol adds to it. An open list also takes any other text."""

    def __init__(
        self, list_name: str, *choices: Choice, is_open: bool = False, width: int = 0
    ) -> None:
        self.list_name, self.built_in, self.is_open = list_name, choices, is_open
        self.width = width or max((len(choice.value) for choice in choices), default=8)

    def choices(self, protocol: Protocol) -> tuple[Choice, ...]:
        known = {choice.value for choice in self.built_in}
        added = protocol.codes.get(self.list_name, {})
        return self.built_in + tuple(
            Choice(value, meaning) for value, meaning in added.items() if value not in known
        )

    def is_blank(self, text: str, reading: ParseOptions) -> bool:
        listed = normalize_name(text) in spellings(self, reading.protocol)
        return super().is_blank(text, reading) and (text == "-1" or not listed)

    def parse(self, text: str, reading: ParseOptions) -> Any:
        word = re.sub(r"^0*(\d+)([.,]0+)?$", r"\1", text)
        # Punctuation is ignored in words, but 1.1 and -2 are not the codes 11 and 2, nor M? M.
        doubtful = "?" in word or (normalize_name(word).isdigit() and not word.isdigit())
        known = spellings(self, reading.protocol)
        if (
            found := known.get(text)
            or known.get(word)
            or (not doubtful and known.get(normalize_name(word)))
        ):
            return found
        if self.is_open:
            return text
        remedy = suggest(text, (choice.value for choice in self.choices(reading.protocol)))
        raise Unreadable(f"{quoted(text)} is not on the list. {remedy}")

    def describe(self, protocol: Protocol) -> str:
        listed = ", ".join(
            f"{choice.value} {choice.meaning}".strip() for choice in self.choices(protocol)
        )
        return (f"{listed}, or other text" if listed else "text") if self.is_open else listed


@lru_cache(maxsize=256)
def spellings(kind: Code, protocol: Protocol) -> dict[str, str]:
    """Every accepted spelling and the value that it stands for."""
    choices = kind.choices(protocol)
    meanings = [normalize_name(choice.meaning) for choice in choices]
    known = {
        word: choice.value
        for word, choice in zip(meanings, choices, strict=True)
        if meanings.count(word) == 1
    }
    known |= {normalize_name(word): choice.value for choice in choices for word in choice.also}
    known |= {normalize_name(choice.value): choice.value for choice in choices}
    known |= {choice.value: choice.value for choice in choices}
    known.pop("", None)
    return known


class Site(Code):
    def __init__(self) -> None:
        super().__init__("site", is_open=True, width=18)

    def choices(self, protocol: Protocol) -> tuple[Choice, ...]:
        names = dict.fromkeys((*protocol.sites, *protocol.renamed_sites.values()))
        former = protocol.renamed_sites.items()
        return tuple(Choice(n, also=tuple(old for old, new in former if new == n)) for n in names)

    def describe(self, protocol: Protocol) -> str:
        return "a site name"


class Person(Code):
    def __init__(self) -> None:
        super().__init__("crew", is_open=True, width=10)

    def choices(self, protocol: Protocol) -> tuple[Choice, ...]:
        return tuple(Choice(name, about) for name, about in protocol.crew.items())

    def describe(self, protocol: Protocol) -> str:
        return "names or initials"


class YesNo(Code):
    def __init__(self) -> None:
        super().__init__(
            "yes_no",
            choice("Y", "y1", "true, t, 1, x", "yes"),
            choice("N", "n0", "false, f, 0", "no"),
            choice("U", "u", "unk", "unknown"),
        )


class Species(Code):
    ONE_DIGIT: dict[str, tuple[str, ...]] = {  # noqa: RUF012
        "adfg": ("chinook", "sockeye", "coho", "pink", "chum"),
        "rmis": ("chinook", "coho", "steelhead", "sockeye", "chum", "pink"),
    }

    def __init__(self) -> None:
        super().__init__(
            "species",
            # None may start with M, F or U, since those keys run on into the sex box.
            choice("chinook", "k1", "king, KS, 410, 411, chin"),
            choice("sockeye", "s2", "red, SO, 420, sock"),
            choice("coho", "c3", "silver, CO, 430"),
            choice("pink", "p4", "humpy, P, 440"),
            choice("chum", "d5", "dog, CU, 450"),
            choice("steelhead", "", "540, sthd, SH"),
            choice("northern pike", "n", "NP, pike"),
            choice("burbot", "b", "B"),
            choice("arctic grayling", "g", "AG, grayling"),
            choice("rainbow trout", "", "RT, rainbow"),
            choice("bering cisco", "", "BC"),
            choice("humpback whitefish", "", "HWF"),
            choice("round whitefish", "", "RWF"),
            choice("longnose sucker", "", "LNS"),
            choice("arctic char", "", "AC, char"),
            choice("dolly varden", "", "DV, dolly"),
            choice("cutthroat trout", "", "CT, cutthroat"),
            choice("bull trout"),
            choice("sheefish"),
            choice("kokanee"),
            width=12,
        )

    def parse(self, text: str, reading: ParseOptions) -> Any:
        by_digit = self.ONE_DIGIT[reading.species_codes]
        if re.fullmatch("[1-9]([.,]0+)?", text) and int(text[0]) <= len(by_digit):
            return by_digit[int(text[0]) - 1]
        name = re.sub(r"(?i)[\s_]+salmon\b", "", text)
        try:
            return super().parse(name, reading)
        except Unreadable:
            bare = species_names.bare_name(name) if reading.from_table else name
            listed = spellings(self, reading.protocol)
            # Plurals too, as in a heading.
            for spelling in (
                () if "?" in bare or bare[:1] == "-" else (bare, re.sub("(?<=...)[sS]$", "", bare))
            ):
                is_word = not normalize_name(spelling).isdigit()
                own = listed.get(normalize_name(spelling)) if is_word else None
                if found := own or species_names.other_name(spelling):
                    return found
            raise


def species_name(species: str | None) -> str:
    """As written in a sentence, where only proper names take capitals."""
    return species.title() if species in ("chinook", "dolly varden") else species or "fish"


def species_title(species: str) -> str:
    name = species_name(species)
    return name[0].upper() + name[1:]
