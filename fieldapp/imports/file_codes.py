"""The cells of a file that could be codes, for a person to explain."""

from collections import Counter
from dataclasses import dataclass, replace

from fieldapp.formats import cell_codes, headers, missing_values
from fieldapp.formats.import_options import GILBERT_RICH, KEEP, ImportOptions
from fieldapp.formats.import_table import ImportTable
from fieldapp.forms.form import Field, Form
from fieldapp.forms.values.base import MultipleValues, ParseOptions, Unreadable
from fieldapp.forms.values.codes import Code

_MOST_OF_A_COLUMN, _MOST = 40, 150


@dataclass(frozen=True)
class FileCode:
    field: Field
    column: str
    cell: str
    rows: int
    usual: str  # how it is read unless it is explained
    is_known: bool


def _usual(field: Field, cell: str, reading: ParseOptions) -> tuple[str, bool]:
    try:
        value = field.kind.read(cell, reading)
    except Unreadable:
        return "not known", False
    return field.show(value[""] if isinstance(value, MultipleValues) else value) or "blank", True


def find(
    form: Form, table: ImportTable, options: ImportOptions, reading: ParseOptions
) -> list[FileCode]:
    """Every cell of a list's column. Of other columns, what is unreadable or may mean no value."""
    found, labels = [], headers.targets(form)
    for column in table.columns:
        if (kind := cell_codes.kind_of(form, column.target)) is None or column.target == "date":
            continue
        reading = replace(
            reading,
            unit=options.units.get(column.target, column.unit),
            is_gilbert_rich=options.ages == GILBERT_RICH,
        )
        field = Field(column.target, labels[column.target], kind)
        is_list = isinstance(kind, Code) and not kind.is_open
        given = set(map(cell_codes.key_of, options.codes.get(field.name, ())))
        own, numbers = [], set(map(cell_codes.key_of, set(column.cells)))
        for cell, rows in Counter(filter(None, column.cells)).most_common(2000):
            usual, is_known = _usual(field, cell, reading)
            key = cell_codes.key_of(cell)
            if field.name == "sex" and key == "1" and "2" not in numbers and "0" in numbers:
                usual, is_known = "not known", False
            is_code = key in missing_values.LIKELIEST
            if is_list or is_code or key in given or not is_known:
                usual = "see the notes" if is_code and not is_list else usual
                own.append(FileCode(field, column.name, cell, rows, usual, is_known))
        found += own[:_MOST_OF_A_COLUMN]
    if options.across == "species" and form.has("species"):
        species = form.entered["species"]
        spare = (column.name for column in table.columns if column.target == KEEP)
        found += [FileCode(species, "A heading", name, 0, "not counted", False) for name in spare]
    return sorted(found, key=lambda code: code.is_known)[:_MOST]
