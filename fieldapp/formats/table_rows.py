"""A table's rows as records, with nothing in them dropped."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cache

from fieldapp.errors import FieldappError, quoted
from fieldapp.formats import conventions, headers, helper_columns, reshape, rmis
from fieldapp.formats.csv_out import unescape_formula
from fieldapp.formats.import_options import KEEP, ImportOptions, ImportQuestion
from fieldapp.formats.import_table import ImportTable, RowOrigin
from fieldapp.formats.row_contents import RowContents
from fieldapp.forms import parsing
from fieldapp.forms.custom_fields import RESERVED
from fieldapp.forms.form import Form, Row
from fieldapp.forms.ids import is_record_id
from fieldapp.forms.problem import Problem
from fieldapp.forms.protocol import Protocol
from fieldapp.forms.values import species_names
from fieldapp.forms.values.base import BLANK_WORDS, ParseOptions
from fieldapp.forms.values.dates import (
    FIRST_YEAR,
    LAST_YEAR,
    full_year,
    lacks_year,
    long_date,
    season_of,
)

_LEAP_YEAR = 2000


@dataclass
class Candidate:
    origin: RowOrigin
    own_id: str | None = None
    texts: dict[str, str] = field(default_factory=dict)
    row: Row = field(default_factory=dict)  # empty for a row with nothing to import
    given: dict[str, object] = field(default_factory=dict)  # what its cells do not say
    extra: dict[str, str] = field(default_factory=dict)
    notes: list[dict[str, object]] = field(default_factory=list)
    errors: list[Problem] = field(default_factory=list)

    @property
    def line(self) -> int:
        return self.origin.line

    def note(self, rule: str, name: str, message: str) -> None:
        """Add a warning that lasts as long as the field keeps its current value."""
        self.notes.append(
            {"rule": rule, "field": name, "value": self.row[name], "message": message}
        )


class RowReader:
    """Turns a table's rows into candidate records for one form."""

    def __init__(
        self,
        form: Form,
        table: ImportTable,
        options: ImportOptions,
        basis: ParseOptions,
        site: str | None,
        protocol_in: Callable[[int], Protocol] | None = None,
    ) -> None:
        self._protocol_in = cache(protocol_in or (lambda year: basis.protocol))
        self.form, self.site, self._options = form, site, options
        # Our own export wrote every value as it is meant, "NA" in a comment included.
        self.basis = replace(basis, from_table=True, is_1904=table.grid.is_1904)
        self.is_rmis = rmis.is_release_file(table)
        if self.is_rmis:
            self.basis = replace(self.basis, species_codes="rmis")
            table.notes.append(rmis.NOTE)
        self.table = table = reshape.as_records(form, table, options, self.basis)
        self.readings = conventions.column_parse_options(form, table, options, self.basis)
        if table.ids:
            self.readings |= {
                name: replace(reading, from_table=False)
                for name, reading in self.readings.items()
                if form.entered[name].kind.sql == "TEXT" and not form.entered[name].required
            }
        self.dates = headers.date_fields(form)
        self.given = self._given(options)
        self._require_fields()
        if day := next(filter(None, map(table.column, helper_columns.DAYS)), None):
            conventions.note_assumed_year(table, day, options, basis.year)
        self._helpers = helper_columns.Helpers(form, table, self.basis)
        self._contents = RowContents(form, table, set(self.given), bool(options.across))
        self.checked = {
            column.name: name
            for column in table.columns
            if column.target == KEEP and not table.ids
            if (name := headers.calculated_column(form, column.name))
        }

    def _given(self, options: ImportOptions) -> dict[str, str]:
        typed = replace(self.basis, from_table=False, day_first=options.dates == "dmy")
        parsed = parsing.parse(self.form, options.values, lambda name: typed)
        for failure in parsed.failures.values():
            raise FieldappError(f"The value entered for all rows cannot be used. {failure.message}")
        given = {name: self.form.entered[name].show(v) for name, v in parsed.values.items()}
        for name in (n for n in self.dates if given.get(n) and lacks_year(options.values[n])):
            # Left without its year, which a column may give.
            given[name] = long_date(parsed.values[name]).rpartition(" ")[0]
        return given

    def _require_fields(self) -> None:
        table, form = self.table, self.form
        if all(column.target == KEEP for column in table.columns):
            raise ImportQuestion(
                f"{table.grid.source}: no column heading matches a field of {form.title} "
                f"({', '.join(quoted(column.name) for column in table.columns[:6])}).",
                "Check the form, add a row of headings, or match them with --map COLUMN=FIELD.",
                "Check the form, or choose a field for each column.",
            )
        defaults = parsing.with_defaults(form, {}, self.basis.protocol, None)
        for name in (each.name for each in form.fields if each.required):
            is_in_parts = name == "date" and any(map(table.column, helper_columns.DAYS))
            has_column = any(column.target == name for column in table.columns)
            if not (has_column or is_in_parts or self.given.get(name) or defaults.get(name)):
                raise ImportQuestion(
                    f"{table.grid.source} has no {name} column, and every {form.noun} needs one.",
                    f"Set it with --set {name}={name.upper()}, or name its column with --map.",
                    "Choose its column, or enter one value for all rows.",
                    name,
                )

    def __iter__(self) -> Iterator[Candidate]:
        columns = self.table.columns
        headings = [column.name.casefold() for column in columns if column.target != KEEP]
        for index, origin in enumerate(self.table.origins):
            candidate = Candidate(origin)
            cells = {c.target: c.cells[index] for c in columns if c.target != KEEP}
            is_heading = [cell.casefold() for cell in cells.values()] == headings
            if not (origin.is_passed_over or is_heading) and (origin.cells or any(cells.values())):
                self._read(candidate, index, cells)
            yield candidate

    def _read(self, candidate: Candidate, index: int, cells: dict[str, str]) -> None:
        form, is_ours = self.form, self.table.ids is not None
        texts = {
            name: unescape_formula(cell) for name, cell in cells.items() if name in form.entered
        }
        year = _year(cells.get(headers.YEAR, "")) if headers.YEAR not in form.entered else None
        helping = {name: cell for name, cell in cells.items() if name not in form.entered}
        dated = self.table.column("date")
        assumed = self._options.year or (dated and dated.year) or self.basis.year
        remarks = self._helpers.fill(texts, helping, year or assumed, candidate.errors)
        if self._options.across == "year" and year:
            texts["date"] = self._without_year(texts.get("date", ""))
        if self.is_rmis and form.has("released") and "released" not in texts:
            texts["released"] = rmis.clipped_released(
                self.table, index, self.readings.get("valid_tagged", self.basis)
            )
        for name, text in self.given.items():
            if form.entered[name].kind.is_blank(texts.get(name, ""), self.basis):
                texts[name] = candidate.given[name] = text
        self._helpers.turn_downstream(texts, cells, candidate.errors)
        is_in_parts = any(helping.get(name) for name in helper_columns.DAYS)
        if not year and (is_in_parts or any(lacks_year(texts.get(n, "")) for n in self.dates)):
            candidate.given[headers.YEAR] = assumed
        length = self.table.column("length_mm")
        if (
            length
            and length.length_type
            and not texts.get("length_type")
            and texts["length_mm"].lower() not in BLANK_WORDS
        ):
            texts["length_type"] = length.length_type

        def reading(name: str) -> ParseOptions:
            own = (
                self.readings.get(name, self.basis)
                if cells.get(name) == texts[name] or is_ours
                else self.basis
            )
            return replace(own, year=year or assumed) if name in self.dates else own

        parsed = parsing.parse(form, {name: text for name, text in texts.items() if text}, reading)
        if self.table.ids and is_record_id(own_id := self.table.ids.cells[index].lower()):
            candidate.own_id = own_id
            candidate.row = form.calculate(parsed.values)
        else:
            values = {name: value for name, value in parsed.values.items() if value is not None}
            day = values.get("date")
            protocol = self._protocol_in(season_of(day)) if day else self.basis.protocol
            values = parsing.with_defaults(form, values, protocol, self.site)
            # A species that could not be read must not quietly become the protocol's.
            values |= {name: parsed.values[name] for name in parsed.failures}
            candidate.row = parsing.completed(form, values, protocol)
        candidate.texts = texts
        self._sort_failures(candidate, parsed)
        for name, message in remarks:
            candidate.note("import_disagrees", name, message)
        for remark in candidate.origin.remarks:
            candidate.note(*remark)
        self._keep_extra_cells(candidate, index, year)
        if not is_ours and (lack := self._contents.lack(index)):
            # With no values at all, "Date is blank" would not say what the row does have.
            candidate.errors.insert(0 if lack.rule == "no_values" else len(candidate.errors), lack)

    def _without_year(self, text: str) -> str:
        """Under a heading that gives the year, any in the cell was put there by a spreadsheet."""
        reading = replace(self.readings.get("date", self.basis), year=_LEAP_YEAR)
        day = self.form.entered["date"].kind.read_or_none(text, reading)
        return long_date(day).rpartition(" ")[0] if isinstance(day, str) else text

    def _sort_failures(self, candidate: Candidate, parsed: parsing.Parsed) -> None:
        for name, failure in parsed.failures.items():
            if failure.rule == "impossible" or self.form.entered[name].required:
                candidate.errors.append(failure)
            else:
                candidate.note(
                    "unreadable_cell", name, f"This cell is left blank. {failure.message}"
                )
                if quoted(candidate.texts[name]) != f"“{candidate.texts[name]}”":
                    candidate.extra[f"{name} (unread)"] = candidate.texts[name]
        candidate.errors += (
            problem
            for problem in parsing.missing(self.form, candidate.row)
            if problem.field not in parsed.failures
        )

    def _keep_extra_cells(self, candidate: Candidate, index: int, year: int | None) -> None:
        form, row = self.form, candidate.row
        for column in self.table.columns:
            cell = column.cells[index]
            is_odd_year = (
                column.role == headers.YEAR
                and headers.YEAR not in form.entered
                and year is None
                and cell.lower() not in BLANK_WORDS
            )
            is_kept = column.role in (KEEP, *helper_columns.KEPT_TOO) or (
                column.role == "species" and species_names.bare_name(cell) != cell
            )
            if not cell or column is self.table.ids or not (is_kept or is_odd_year):
                continue
            name = unescape_formula(column.name)
            if name in form.columns or name in RESERVED:
                if self.table.ids and name not in form.entered:
                    continue
                name += " (file)"
            candidate.extra[name] = unescape_formula(cell)
            if ours := self.checked.get(column.name):
                self._compare(candidate, column.name, cell, ours)
        name = next((name for name in self.dates if row[name]), "")
        if name and year and season_of(row[name]) != year and not lacks_year(candidate.texts[name]):
            candidate.note(
                "year_disagrees",
                name,
                f"The date {row[name]} is not in {year}, the year given in the file. Check which "
                "is right.",
            )

    def _compare(self, candidate: Candidate, heading: str, cell: str, name: str) -> None:
        """Compare a figure that the crew calculated with our own."""
        theirs, ours = (
            self.form.columns[name].kind.read_or_none(cell, self.basis),
            candidate.row[name],
        )
        sharing, row = self.form.sharing, candidate.row
        if sharing and sharing.group_of(row) and name in sharing.results([row])[0]:
            return  # it depends on rows that may not have been read yet
        if (
            isinstance(theirs, int)
            and isinstance(ours, int)
            and theirs != ours
            and name != "total_age"
        ):
            shown_on = "date" if name == "stat_week" else name
            candidate.note(
                f"{name}_disagrees",
                shown_on,
                f"The file's {quoted(heading)} is {theirs}, but this {self.form.noun}'s values "
                f"give {ours}. Check them against the paper.",
            )


def _year(cell: str) -> int | None:
    match = re.fullmatch(r"([0-9]{2}|[0-9]{4})([.,]0+)?", cell)
    return full_year(match[1]) if match and FIRST_YEAR <= full_year(match[1]) <= LAST_YEAR else None
