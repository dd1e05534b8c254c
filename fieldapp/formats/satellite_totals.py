"""The words of a satellite message: totals into parts that each stand alone, and back.

2022-07-12 / at Canyon Island / wheel / sockeye fish:50 hours:12.5 / water level:6.5ft

A form with figures of its own goes by its name, and so do they:

2022-07-12 / at Upper / juvenile-catch / chinook by:seine fish:1200 effort:6 recaptures:4
"""

import base64
import hashlib
import re
import textwrap
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import groupby
from typing import Any

from fieldapp.forms.form import Row

KINDS = ("wheel", "net", "cwt", "weir", "adults", "juveniles")
WATER = "water"  # the kind of a site's row that holds its water level
# Column to its word in a message.
_NUMBERS = {
    "fish": "fish", "hours": "hours", "tagged": "tagged", "radios": "radios",
    "recaptures": "recaps", "retention": "retention", "valid_tagged": "valid",
}  # fmt: skip
_COLUMNS = {word.upper(): name for name, word in _NUMBERS.items()}
FIGURES = (*_NUMBERS, "tag_code", "water_level", "water_level_unit", "totals")
OWN_WORDS = ("by", "fish", "records", "effort")  # of such a form, apart from its fields
_LONGEST_WORD, _ANY_SPECIES = 15, "all"
CODE_SEPARATOR = ", "
DAY = "[0-9]{4}-[0-9]{2}-[0-9]{2}"
_NUMBER = r"-?[0-9]{1,15}(?:\.[0-9]+)?"
_PLACE = ("date", "site", "kind")
_LONGEST_NAME, _CUT = 80, ".."


def hash_letters(text: str) -> str:
    return base64.b32encode(hashlib.sha256(text.upper().encode()).digest()).decode()[:3]


def message_safe(name: str | None) -> str:
    """A site or species in the letters that a message allows, and short enough for one part."""
    letters = unicodedata.normalize("NFKD", name or "").encode("ascii", "ignore").decode()
    words = re.findall("[A-Za-z0-9.+-]+", letters.replace("'", ""))
    safe = " ".join(word[:40] for word in words)[:_LONGEST_NAME].strip()
    return safe or (hash_letters(name) if name else "-")


def as_word(name: str) -> str:
    """A form, field or group in one short word, which is its own word too."""
    word = re.sub("[ _]", "-", name).lower()
    return (
        word
        if len(word) <= _LONGEST_WORD
        else word[: _LONGEST_WORD - 3] + hash_letters(word).lower()
    )


def as_sent(name: str, value: Any) -> Any:
    """A figure at the precision of a message."""
    if isinstance(value, dict):
        return {as_word(key): round(number, 3) for key, number in value.items()}
    if isinstance(value, float):
        return round(value, 4 if name in ("retention", "water_level") else 2)
    return value


def _number(name: str, value: float) -> str:
    number = as_sent(name, value) * (100 if name == "retention" else 1)
    return f"{number:.4f}".rstrip("0").rstrip(".")


def _words(row: Row) -> tuple[str, list[str]]:
    """A pattern that says what some figures are of, and the row's figures."""
    if row["kind"] == WATER:
        level = _number("water_level", row["water_level"])
        return f"{WATER} {{}}", [f"level:{level}{row['water_level_unit'] or ''}"]
    if row["kind"] not in KINDS:
        figures = {"fish": row["fish"]} | as_sent("totals", row["totals"] or {})
        subject = message_safe(row["species"] or _ANY_SPECIES)
        by = f" by:{row['part']}" if row["part"] else ""
        return f"{subject}{by} {{}}", [
            f"{word}:{f'{number:.3f}'.rstrip('0').rstrip('.')}"
            for word, number in figures.items()
            if number is not None
        ]
    words = [
        f"{word}:{_number(name, row[name])}"
        for name, word in _NUMBERS.items()
        if row.get(name) is not None
    ]
    codes = row["tag_code"].split(CODE_SEPARATOR) if row.get("tag_code") else ()
    # A messenger may not have the star of a reused code.
    named = [f"code:{code.replace('*', '.')}" for code in codes]
    species = message_safe(row["species"])
    if len(named) == 1:
        return f"{species} {{}} {named[0]}", words
    return f"{species} {{}}", words + named


def _labels(row: Row, before: Row) -> list[str]:
    """The day, site and kind, where they are not those of the row before."""
    words = {"date": row["date"], "site": f"at {message_safe(row['site'])}"}
    words["kind"] = as_word(row["kind"])
    changed = [name for name in _PLACE if row[name] != before.get(name)]
    return [words[name] for name in changed if words[name] != WATER]


def _pieces(row: Row, room: int) -> Iterator[str]:
    """A row is cut only if it is too long for a part, and each piece says what it is of."""
    pattern, words = _words(row)
    width = room - len(pattern.format(""))
    runs = [words]
    if len(" ".join(words)) > width:
        # Beside only some of their codes, the totals would read as those codes' own.
        runs = [list(run) for _, run in groupby(words, lambda word: word.startswith("code:"))]
    for run in runs:
        for figures in textwrap.wrap(
            " ".join(run), max(width, 1), break_long_words=False, break_on_hyphens=False
        ):
            yield pattern.format(figures)


def _room_left(row: Row, room: int) -> int:
    return room - sum(len(f"{label} / ") for label in _labels(row, {}))


def parts(totals: Sequence[Row], room: int) -> list[str]:
    """Each starts with its own day, site and kind."""
    made: list[str] = []
    before: Row = {}
    spelled = None
    for row in totals:
        pattern, words = _words(row)
        lacking = len(pattern.format(max(words, key=len))) - _room_left(row, room)
        if lacking > 0:
            # The site's name leaves no room for a figure, so it is given once and then cut short.
            site = message_safe(row["site"])
            if site != spelled:
                made.append(f"{row['date']} / at {site}")
                spelled, before = site, {}
            row = row | {"site": site[: -lacking - len(_CUT)].strip() + _CUT}
        for piece in _pieces(row, _room_left(row, room)):
            longer = " / ".join((*made[-1:], *_labels(row, before), piece))
            if before and len(longer) <= room:
                made[-1] = longer
            else:
                made.append(" / ".join((*_labels(row, {}), piece)))
            before = row
    return made


def _read_figure(row: Row, word: str, text: str) -> Row:
    if row["kind"] not in (*KINDS, WATER) and word != "FISH":
        if not re.fullmatch(_NUMBER, text):
            raise ValueError(text)
        number = float(text) if "." in text else int(text)
        return {"totals": row.get("totals", {}) | {word.lower().replace("-", "_"): number}}
    if word == "CODE" and re.fullmatch(r"[0-9A-Z]{6,10}(\.[0-9]{1,2})?", text):
        codes = (*row.get("tag_code", "").split(CODE_SEPARATOR), text.replace(".", "*"))
        return {"tag_code": CODE_SEPARATOR.join(filter(None, dict.fromkeys(codes)))}
    if word == "LEVEL" and (level := re.fullmatch(f"({_NUMBER})(IN|FT|CM|M)?", text)):
        return {"water_level": float(level[1]), "water_level_unit": level[2] and level[2].lower()}
    name = _COLUMNS[word]
    if not re.fullmatch(_NUMBER, text):
        raise ValueError(text)
    if name == "retention":
        return {name: round(float(text) / 100, 4)}
    return {name: float(text) if name == "hours" else int(text)}


def totals(bodies: Iterable[str]) -> list[Row]:
    """From parts in capitals. Raises ValueError or KeyError at words that it does not know."""
    rows: dict[tuple[str | None, ...], Row] = {}
    spelled = ""
    for body in bodies:
        where: Row = {"site": None}
        for piece in body.split(" / "):
            if re.fullmatch(DAY, piece):
                where["date"] = date.fromisoformat(piece).isoformat()
            elif re.fullmatch("[A-Z][A-Z0-9-]*", piece):
                where["kind"] = piece.lower().replace("-", "_")
            elif ":" not in piece:
                site = piece.removeprefix("AT ")
                if site.endswith(_CUT) and spelled.startswith(site.removesuffix(_CUT)):
                    site = spelled
                elif body.partition(" / ")[2] == piece:
                    spelled = site
                where["site"] = None if site == "-" else site
            else:
                subject = re.sub(r" \S+:\S+", "", piece).lower()
                of = where | ({"kind": WATER} if subject == WATER else {})
                row = {name: of[name] for name in _PLACE}
                row["species"] = None if subject in ("-", WATER, _ANY_SPECIES) else subject
                figures = re.findall(r"(\S+):(\S+)", piece)
                if figures[:1] and figures[0][0] == "BY":
                    row["part"] = figures.pop(0)[1].lower()
                row = rows.setdefault(tuple(row.values()), row)
                for word, text in figures:
                    row |= _read_figure(row, word, text)
    return list(rows.values())
