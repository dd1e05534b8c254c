"""A form's records for a whole season, sorted and filtered, and loaded only when shown."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, overload

from fieldapp.core import entry_page
from fieldapp.core.project_file import ProjectFile
from fieldapp.core.review import season_filter
from fieldapp.errors import FieldappError, quoted
from fieldapp.forms.form import Field, Form, Row
from fieldapp.forms.match import PRESENT, Between, Contains, Where
from fieldapp.forms.values.base import Identifier, MultipleValues, Text, Unreadable
from fieldapp.forms.values.codes import Code
from fieldapp.forms.values.numbers import Count, Proportion

VERIFIED = Field(
    "_verified", "Verified", Count(), "Times checked against the paper since the last edit"
)
_PAGE, _PAGES_KEPT = 100, 40


@dataclass(frozen=True)
class ColumnFilter:
    description: str
    where: Where
    any_of: tuple[Where, ...] = ()


def stored_columns(form: Form) -> list[Field]:
    """The columns that can be sorted and filtered."""
    entered = [field for field in form.fields if field.name != "comments"]
    return [*entered, *form.calculated, form.entered["comments"]]


def _value(project: ProjectFile, field: Field, text: str, year: int | None) -> Any:
    try:
        if isinstance(field.kind, Proportion) and text.strip().endswith("%"):
            return field.kind.read(text.strip()[:-1], project.parse_options()) / 100
        value = field.kind.read(text, project.parse_options(year))
    except (Unreadable, TypeError) as cause:
        raise FieldappError(f"{field.label}: {cause}") from None
    if value is None:
        raise FieldappError(
            f"{field.label}: {quoted(text)} is not a valid value. To find empty cells, type: blank"
        )
    return value[""] if isinstance(value, MultipleValues) else value


def _bound(
    project: ProjectFile, field: Field, text: str, year: int | None, just_above: bool
) -> Any:
    if isinstance(field.kind, Identifier):
        if not re.fullmatch(r"\s*[0-9]{1,18}\s*", text):
            raise FieldappError(f"{field.label}: a range needs plain numbers, not {quoted(text)}.")
        return int(text) + 1 if just_above else int(text)
    value = _value(project, field, text, year)
    if not just_above:
        return value
    return f"{value}\x01" if isinstance(value, str) else math.nextafter(value, math.inf)


def read_filter(
    project: ProjectFile, form: Form, name: str | None, text: str, year: int | None
) -> ColumnFilter:
    """A value, `blank`, `any`, `>600`, `<=8/3` or `500..600`. With no column, text in any."""
    text = text.strip()
    if name is None:
        options = tuple({field.name: Contains(text)} for field in form.fields)
        return ColumnFilter(f"Contains {quoted(text)}", {}, options)
    field = form.columns[name]
    wanted: Any
    compared, span = re.fullmatch(r"([<>])(=?)(.+)", text), re.fullmatch(r"(.+?)\.\.(.+)", text)
    is_code = isinstance(field.kind, Code)
    if text.lower() in ("blank", "any"):
        wanted = None if text.lower() == "blank" else PRESENT
    elif isinstance(field.kind, Text) or (isinstance(field.kind, Code) and field.kind.is_open):
        wanted = Contains(text)
    elif compared and not is_code:
        is_least = compared[1] == ">"
        bound = _bound(project, field, compared[3], year, is_least != bool(compared[2]))
        wanted = Between(bound) if is_least else Between(None, bound)
    elif span and not is_code:
        wanted = Between(
            _bound(project, field, span[1], year, False),
            _bound(project, field, span[2], year, True),
        )
    else:
        wanted = _value(project, field, text, year)
    return ColumnFilter(f"{field.label}: {text}", {name: wanted})


@dataclass(frozen=True)
class GridResult:
    ids: list[str]
    columns: list[Field]
    total: int  # before filtering


def find(
    project: ProjectFile,
    form: Form,
    year: int | None,
    filters: Sequence[ColumnFilter],
    sort: str,
    descending: bool,
) -> GridResult:
    season, records = season_filter(form, year), project.records
    conditions = [(season, ()), *((each.where, each.any_of) for each in filters)]
    stored = stored_columns(form)
    used = records.filled(form.name, [column.name for column in stored], season)
    used |= {*entry_page.enter_stops(project, form), "date", "comments"}
    # Columns calculated only for checks would crowd out what was typed.
    worth_showing = {*form.entered, *form.paper, "stat_week"} if not form.layouts else used
    columns = [column for column in stored if column.name in used & worth_showing]
    ids = records.ids(form.name, conditions, sort, descending)
    return GridResult(ids, columns, records.count(form.name, season))


def rows_of(project: ProjectFile, form: Form, ids: Sequence[str]) -> list[Row]:
    """One that has been deleted meanwhile is blank."""
    stored, times = project.records.by_ids(form.name, ids), project.store.verified.times(ids)
    blank = dict.fromkeys(form.columns)
    return [stored.get(each, blank) | {"id": each, VERIFIED.name: times.get(each)} for each in ids]


class LazyRows(Sequence[Row]):
    """Loads rows a page at a time, since 200,000 whole rows would take half a gigabyte."""

    def __init__(self, project: ProjectFile, form: Form, ids: list[str]) -> None:
        self._project, self._form, self.ids = project, form, ids
        self._pages: dict[int, list[Row]] = {}

    def __len__(self) -> int:
        return len(self.ids)

    @overload
    def __getitem__(self, index: int) -> Row: ...
    @overload
    def __getitem__(self, index: slice) -> list[Row]: ...
    def __getitem__(self, index: int | slice) -> Row | list[Row]:
        if isinstance(index, slice):
            return rows_of(self._project, self._form, self.ids[index])
        page, at = divmod(range(len(self))[index], _PAGE)
        if page not in self._pages:
            if len(self._pages) >= _PAGES_KEPT:
                self.forget()
            self._pages[page] = self[page * _PAGE : (page + 1) * _PAGE]
        return self._pages[page][at]

    def forget(self) -> None:
        self._pages.clear()
