"""A file's own codes: those the user explains, a heading's legend, and codes for no value."""

import re
from collections import Counter
from collections.abc import Mapping

from fieldapp.errors import FieldappError, counted, quoted, suggest
from fieldapp.formats import headers
from fieldapp.formats.import_options import ImportOptions, ImportQuestion
from fieldapp.formats.import_table import Column, ImportTable
from fieldapp.forms.form import Form
from fieldapp.forms.values import species_names
from fieldapp.forms.values.base import ParseOptions, Unreadable, ValueType
from fieldapp.forms.values.codes import Code, Species, YesNo, choice, spellings

DIRECTION = Code(
    "",
    choice("up", also="upstream, u, us, upriver, in, upstream migrant, ups"),
    choice("down", also="downstream, d, ds, dn, downriver, out, fallback, downstream migrant, dwn"),
)
_HELPER_KINDS = {headers.DIRECTION: DIRECTION, headers.ADIPOSE_PRESENT: YesNo()}


def kind_of(form: Form, target: str) -> ValueType | None:
    return form.entered[target].kind if target in form.entered else _HELPER_KINDS.get(target)


def key_of(cell: str) -> str:
    """The same for 1, 01 and 1.0, and for either case."""
    return re.sub(r"^(-?)0*(\d+)([.,]0+)?$", r"\1\2", cell.strip().replace("−", "-")).casefold()


def meaning_of(cell: str, codes: Mapping[str, str]) -> str | None:
    return next((value for code, value in codes.items() if key_of(code) == key_of(cell)), None)


def require_valid(form: Form, options: ImportOptions, reading: ParseOptions) -> None:
    known = headers.targets(form)
    for name, codes in options.codes.items():
        if name not in known:
            raise FieldappError(
                f"A code is given for {quoted(name)}, but the {form.name} form has no such field. "
                f"{suggest(name, known)}"
            )
        for cell, value in codes.items() if (kind := kind_of(form, name)) else ():
            try:
                kind and kind.read(value, reading)
            except Unreadable as cause:
                raise FieldappError(f"The code {name}:{cell} cannot be used: {cause}") from None


def _sexes_in(text: str) -> list[tuple[str, str]]:
    """Only a legend of both sexes is sure to be one."""
    sex, between = r"\b(f|m|female|male)s?\b", r"\s*[=:-]?\s*"
    found = (
        re.findall(p, text, re.IGNORECASE)
        for p in (sex + between + r"(\d)\b", r"\b(\d)" + between + sex)
    )
    return next(
        (pairs for pairs in found if len({min(p).lower() for p in pairs}) == len(pairs) == 2), []
    )


def _legend(
    table: ImportTable, column: Column, kind: Code, reading: ParseOptions
) -> dict[str, str]:
    """Either way around: `f=1` or `1=female`."""
    codes, pairs = {}, headers.legend_of(column.name)
    if kind.list_name == "sex" and not pairs:
        pairs = next(filter(None, map(_sexes_in, (column.name, *table.titles))), [])
    for pair in pairs:
        cell, meaning = sorted(pair, key=lambda side: (not side.lstrip("-").isdigit(), len(side)))
        if kind.read_or_none(meaning, reading) is not None:
            codes[cell] = meaning
        elif any(key_of(each) == key_of(cell) for each in set(column.cells)):
            codes[cell] = f"{cell} ({meaning})"  # so that it is not read by our own list
    return codes


def which_species(source: str, cell: str) -> ImportQuestion:
    one, other = species_names.AMBIGUOUS[cell.lower()]
    return ImportQuestion(
        f"{source}: the species code {quoted(cell)} means {one} to some crews and "
        f"{other} to others.",
        f"Choose with --code species:{cell}={one} or --code species:{cell}={other}.",
        "Choose which under Codes.",
        "codes",
    )


def _require_one_reading(
    table: ImportTable, column: Column, own: set[str], reading: ParseOptions, kind: Code
) -> None:
    """`own` are the cells that nobody has explained."""
    numbers = {key_of(cell) for cell in own if key_of(cell).isdigit()}
    if isinstance(kind, Species):
        for cell in sorted(own):
            if cell.lower() in species_names.AMBIGUOUS and cell.lower() not in spellings(
                kind, reading.protocol
            ):
                raise which_species(table.grid.source, cell)
        unknown = [
            c
            for c in sorted(own)
            if not kind.is_blank(c, reading) and not kind.read_or_none(c, reading)
        ]
        if unknown:
            table.notes.append(
                f"Rows of these species are held: {', '.join(map(quoted, unknown[:8]))}"
                f"{' and more' if unknown[8:] else ''}. Say what each means (--code "
                "species:CELL=coho), or add it to the species under Settings. Then import again."
            )
    elif kind.list_name == "sex" and numbers & {"0", "1", "2"}:
        is_flag = "2" not in numbers and ("0" in numbers or re.search("(?i)male", column.name))
        # Once 1 is female, 2 cannot be left to mean female too.
        is_partly_explained = any(
            key_of(cell) in ("0", "1", "2") for cell in set(column.cells) - own
        )
        if is_flag or (is_partly_explained and numbers & {"1", "2"}):
            raise ImportQuestion(
                f"{table.grid.source}: column {quoted(column.name)} gives sex as "
                f"{' and '.join(sorted(numbers))}, and crews differ on which is female.",
                "Say which, like --code sex:1=F --code sex:0=M.",
                "Say which under Codes.",
                "codes",
            )
        table.notes.append(f"In {quoted(column.name)}, 1 is read as male and 2 as female.")


def apply(
    form: Form, table: ImportTable, options: ImportOptions, reading: ParseOptions
) -> dict[str, set[str]]:
    """Rewrite the cells that are codes. Returns those that were explained, by field."""
    explained: dict[str, set[str]] = {}
    for column in table.columns:
        kind, given = kind_of(form, column.target), options.codes.get(column.target, {})
        legend = _legend(table, column, kind, reading) if isinstance(kind, Code) else {}
        codes = {key_of(cell): value for cell, value in (legend | dict(given)).items()}
        if not codes and not isinstance(kind, Code):
            continue
        cells = Counter(
            c for c, o in zip(column.cells, table.origins, strict=True) if not o.is_passed_over
        )
        new = {cell: codes[key_of(cell)] for cell in cells if key_of(cell) in codes}
        if isinstance(kind, Code) and not table.ids:
            _require_one_reading(table, column, cells.keys() - new.keys() - {""}, reading, kind)
        if new:
            column.cells = [new.get(cell, cell) for cell in column.cells]
            said = (
                f"{cell or 'blank'} as {value or 'blank'} ({counted(cells[cell], 'row')})"
                for cell, value in new.items()
            )
            table.notes.append(f"{quoted(column.name)} is read with {', '.join(said)}.")
            explained[column.target] = set(new.values())
    for name, unused in options.codes.items():
        if name not in explained and name != options.across:
            table.notes.append(f"No {name} in the file is {' or '.join(map(quoted, unused))}.")
    return explained
