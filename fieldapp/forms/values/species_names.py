"""The other names and codes by which US and Canadian agencies know a species."""

import re

from fieldapp.forms.values.base import normalize_name

# Numbers of three digits are DFO's. ADF&G's own codes are with the species field.
_NAMES = {
    "chinook": "CN, CK, K, CHK, CHN, CHNK, chnook, tyee, 124, Oncorhynchus tshawytscha",
    "sockeye": "SK, SX, RS, SOC, sox, reds, blueback, 118, Oncorhynchus nerka",
    "coho": "COH, 115, Oncorhynchus kisutch",
    "pink": "PK, PI, PS, PNK, humpie, humpback, 108, Oncorhynchus gorbuscha",
    "chum": "CM, CHM, 112, Oncorhynchus keta",
    "steelhead": "ST, STH, STL, STLHD, STHD, steelhead trout, 128",
    "rainbow trout": "RB, RBT, Oncorhynchus mykiss",
    "cutthroat trout": "CCT, CUT, CTT, WCT, Oncorhynchus clarkii, Oncorhynchus clarki",
    "bull trout": "BLT, Salvelinus confluentus",
    "dolly varden": "dollies, dolly varden char, Salvelinus malma",
    "arctic char": "Salvelinus alpinus",
    "arctic grayling": "GR, Thymallus arcticus",
    "northern pike": "Esox lucius",
    "burbot": "BB, Lota lota",
    "bering cisco": "Coregonus laurettae",
    "humpback whitefish": "Coregonus pidschian",
    "round whitefish": "RW, Prosopium cylindraceum",
    "longnose sucker": "LSU, Catostomus catostomus",
    "sheefish": "inconnu, Stenodus leucichthys",
    "kokanee": "KO, KOK",
}
# Codes that mean one fish to one agency, and another to the next.
AMBIGUOUS = {
    "ch": ("chinook", "chum"),
    "cs": ("chum", "chinook"),
    "s": ("sockeye", "steelhead"),
    "ss": ("coho", "sockeye"),
    "c": ("coho", "chinook"),
}
# Words that say which fish of a species, and not which species.
KINDS_OF = frozenset(
    [
        "spring",
        "summer",
        "fall",
        "winter",
        "late",
        "early",
        "run",
        "wild",
        "natural",
        "hatchery",
        "hat",
        "adult",
        "adults",
        "jack",
        "jacks",
        "juvenile",
        "juveniles",
        "juv",
        "fry",
        "parr",
        "smolt",
        "smolts",
        "yearling",
        "subyearling",
        "male",
        "males",
        "female",
        "females",
        "large",
        "small",
        "marked",
        "unmarked",
        "clipped",
        "unclipped",
        "coastal",
    ]
)
# PTAGIS writes species, run and rearing as one code, such as 11W.
_PTAGIS = (
    "chinook",
    "coho",
    "steelhead",
    "sockeye",
    "chum",
    "pink",
    "bull trout",
    "cutthroat trout",
)


def _spelled(name: str) -> list[str]:
    genus, _, rest = name.partition(" ")
    is_latin = bool(rest) and genus[0].isupper()
    return [name, f"{genus[0]} {rest}", *([rest] if rest != "lota" else [])] if is_latin else [name]


_KNOWN = {
    normalize_name(spelling): species
    for species, names in _NAMES.items()
    for name in names.split(", ")
    for spelling in _spelled(name)
}


def other_name(text: str) -> str | None:
    return None if "?" in text else _KNOWN.get(normalize_name(text))


def words_of(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).lower())


def bare_name(text: str) -> str:
    """`Wild Spring Chinook` gives `chinook`, and so does `11W`."""
    if match := re.fullmatch(r"([1-8])[0-5][WHU]", text.upper()):
        return _PTAGIS[int(match[1]) - 1]
    words = [word for word in words_of(text) if word not in KINDS_OF]
    return " ".join(words) if "?" not in text and len(words) < len(words_of(text)) else text
