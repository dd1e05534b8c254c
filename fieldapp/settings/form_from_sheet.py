"""A first draft of a form, from the headings and values of a crew's old spreadsheet."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from statistics import median

from fieldapp.errors import FieldappError, quoted
from fieldapp.formats import count_headings, headers
from fieldapp.formats.table_files import Grid
from fieldapp.forms import own_forms
from fieldapp.forms.catalog.adults import LENGTH_HEADERS
from fieldapp.forms.custom_fields import TYPES
from fieldapp.forms.form import Form, Row
from fieldapp.forms.protocol_fields import COUNTING_TYPES, MAX_FIELDS
from fieldapp.forms.values.base import BLANK_WORDS, ParseOptions, normalize_name, number_in
from fieldapp.settings.form_draft import FieldDraft, FormDraft

_SEARCHED, _MOST_ROWS, _MOST_CHOICES, _MOSTLY, _LONGEST_LABEL = 20, 2000, 10, 0.8, 40
_NUMBER = re.compile(r"-?[\d,.]*\d")
_NAMES_A_THING = re.compile(
    r"(?i)(#|\bno\.?|\bnumber|\bnum)$|\b(id|code|reach|section|segment|unit|zone|week|year|month|"
    r"day|station|transect|pass|set|trap|mile|km|rkm|class|rank|score|temp\w*|depth|width|length|"
    r"level|flow|percent|age)\b|%"
)
_ADULT_MM, _JUVENILE_MM = 250, (20, 300)
# A form with one field of each of our own kinds, whose headings an import would know.
_OUR_KINDS = Form(
    "",
    "",
    "",
    "",
    "",
    tuple(replace(each.like, name=name) for name, each in TYPES.items() if each.like),
)


@dataclass
class SheetColumn:
    heading: str
    cells: list[str]  # one for each row

    @property
    def values(self) -> list[str]:
        return [cell for cell in self.cells if cell.lower() not in BLANK_WORDS]


def _columns(grid: Grid) -> list[SheetColumn]:
    """Under the first full row of words. Titles above it and rows of totals are passed over."""
    rows = [cells for _, cells in grid.rows[:_MOST_ROWS] if any(cells)]
    words = [sum(bool(c) and not _NUMBER.fullmatch(c) for c in cells) for cells in rows[:_SEARCHED]]
    top = next((n for n, count in enumerate(words) if count >= max(2, 0.75 * max(words))), None)
    if top is None:
        raise FieldappError(
            f"{grid.source} has no row of headings. Add one, or choose another file."
        )
    body = [
        cells
        for cells in rows[top + 1 :]
        if cells != rows[top] and not count_headings.is_total(next(filter(None, cells)))
    ]
    return [
        SheetColumn(" ".join(heading.split()), [row[n] if n < len(row) else "" for row in body])
        for n, heading in enumerate(rows[top])
        if heading
    ]


def _reads_as(kind: str, values: Sequence[str], how: ParseOptions, share: float = _MOSTLY) -> bool:
    read = TYPES[kind].kind("", ())
    return sum(read.read_or_none(value, how) is not None for value in values) >= share * len(values)


def _our_kind(
    label: str, unit: str, values: Sequence[str], how: ParseOptions, is_of_fish: bool
) -> Row:
    spelled = {
        normalize_name(word) for each in LENGTH_HEADERS.values() for word in each.split(", ")
    }
    match = headers.match_heading(_OUR_KINDS, label)
    is_measured = normalize_name(label) in spelled
    kind = "length" if is_measured else match and match.target
    if not kind or kind not in TYPES or not _reads_as(kind, values, how):
        return {}
    # A length or a weight may be a redd's or a rock's.
    if kind == "length" and (is_measured or is_of_fish) and unit in ("", "mm"):
        numbers = [float(value) for value in values if value.isdecimal()]
        is_small = bool(numbers) and median(numbers) < _ADULT_MM
        return {"type": kind} | (
            dict(zip(("min", "max"), _JUVENILE_MM, strict=True)) if is_small else {}
        )
    if kind == "weight" and is_of_fish and unit in ("g", "kg"):
        return {"type": kind, "unit": unit}
    return {} if kind in ("length", "weight") else {"type": kind}


def _counting(column: SheetColumn, sheets: Sequence[tuple[str, ...]]) -> Row:
    """Enter stops at it all the same, since the next sheet may skip a number."""
    numbers = [found[1] for cell in column.cells if (found := number_in(cell))]
    if len(numbers) < max(3, len(column.cells)) or not _NAMES_A_THING.search(column.heading):
        return {}
    if all(later == earlier + 1 for earlier, later in pairwise(numbers)):
        return {"count_up": True, "ask": True}
    restarting = [n for _, own in groupby(sheets) for n, _ in enumerate(own, 1)]
    is_daily = numbers == restarting and max(numbers) > 1
    return {"count_up": True, "restart": True, "ask": True} if is_daily else {}


def _by_values(label: str, unit: str, values: Sequence[str], how: ParseOptions) -> Row:
    if not values:
        return {"type": "number", "unit": unit} if unit else {}
    if {value.lower() for value in values} <= {"y", "n", "yes", "no", "u", "true", "false"}:
        return {"type": "yes_no"}
    is_time = re.search("(?i)time|start|stop|end", label) or all(":" in value for value in values)
    if is_time and not unit and _reads_as("time", values, how):
        return {"type": "time"}
    if all(re.search(r"\d[-/ ]\w+[-/ ,]+\d", v) for v in values) and _reads_as("date", values, how):
        return {"type": "date"}
    is_name = bool(_NAMES_A_THING.search(label))
    if _reads_as("number", values, how) and not any(re.match(r"0\d", value) for value in values):
        if unit or any(re.search(r"\.\d*[1-9]", value) for value in values):
            return {"type": "number"} | ({"unit": unit} if unit else {})
        return {"type": "whole"} | ({"add_up": False} if is_name else {"min": 0})
    spellings: dict[str, Counter[str]] = {}
    for value in values:
        spellings.setdefault(value.casefold(), Counter())[value] += 1
    is_list = 1 < len(spellings) <= min(_MOST_CHOICES, len(values) / 2)
    is_person = re.search("(?i)crew|observer|surveyor|sampler|recorder|initials|name", label)
    if is_list and not (is_person or is_name or any("," in value for value in values)):
        return {
            "type": "list",
            "choices": [each.most_common(1)[0][0] for each in spellings.values()],
        }
    return {}


def _is_of_the_sheet(column: SheetColumn, sheets: Sequence[tuple[str, ...]]) -> bool:
    """Whether it never changes within one day at one site."""
    pairs = [(a, b) for a, b in pairwise(zip(sheets, column.cells, strict=True)) if a[0] == b[0]]
    return len(pairs) > 2 and bool(column.values) and all(b[1] in (a[1], "") for a, b in pairs)


def _as_formula(total: FieldDraft, numbers: dict[str, list[str]]) -> None:
    """A column of totals that is the sum of those just before it."""
    names = list(numbers)[: list(numbers).index(total.name)]
    for parts in (names[start:] for start in range(len(names) - 1)):
        rows = zip(numbers[total.name], *(numbers[name] for name in parts), strict=True)
        filled = [
            [int(c) if c.isdecimal() else 0 for c in row] for row in rows if row[0].isdecimal()
        ]
        if len(filled) > 2 and all(row[0] == sum(row[1:]) for row in filled):
            total.keys = {
                "label": total.label,
                "formula": f"sum({', '.join(parts)})",
                "add_up": True,
            }
            return


def fill(draft: FormDraft, grid: Grid) -> list[str]:
    """Add a field for each column. Returns what the person should know."""
    how = replace(draft.project.parse_options(), from_table=True)
    found, usual = _columns(grid), dict[str, SheetColumn]()
    matched = [(headers.match_heading(own_forms.BLANK, c.heading), c) for c in found]
    for match, column in sorted(matched, key=lambda pair: -pair[0].strength if pair[0] else 0):
        if match and match.target in own_forms.BLANK.entered:
            usual.setdefault(match.target, column)
    rest = [column for column in found if all(column is not each for each in usual.values())]
    places = (usual[name].cells for name in ("date", "site") if name in usual)
    sheets = list(zip(*places, strict=True)) if "date" in usual else []
    kinds = (headers.match_heading(_OUR_KINDS, column.heading) for column in rest)
    is_of_fish = any(match and match.target in ("species", "sex") for match in kinds)
    wholes: dict[str, list[str]] = {}
    for column in rest[:MAX_FIELDS]:
        label, unit = headers.split_unit(column.heading)
        values = column.values
        keys = _our_kind(label, unit or "", values, how, is_of_fish)
        keys = keys or _by_values(label, unit or "", values, how)
        is_constant = sheets and _is_of_the_sheet(column, sheets)
        if keys.get("type", "text") in COUNTING_TYPES and (counting := _counting(column, sheets)):
            keys |= counting
        elif is_constant and keys.get("type") not in ("whole", "tag", "pit", "sex", "length"):
            keys["header"] = True
        label = label if "unit" in keys or keys.get("type") == "length" else column.heading
        added = draft.add({"label": label[:_LONGEST_LABEL]} | keys)
        if keys.get("min") == 0:
            wholes[added.name] = column.cells
            if re.search("(?i)total|sum", label):
                _as_formula(added, wholes)
    notes = [
        f"{quoted(c.heading)} is the form's {own_forms.BLANK.entered[n].label}"
        for n, c in usual.items()
        if c.heading.lower() != n
    ]
    notes += [f"Only the first {MAX_FIELDS} columns were taken"] if rest[MAX_FIELDS:] else []
    return ["Each field's type is a guess from its values, so check them all", *notes]


def title_from(name: str) -> str:
    """From a file's or a sheet's name, without its year."""
    words = " ".join(re.sub(r"(19|20)\d\d|[_-]", " ", name).split())
    return (words[:1].upper() + words[1:])[: own_forms.MAX_TITLE].strip()
