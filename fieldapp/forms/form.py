"""The declaration of a form, from which its table, page, import and printout are generated."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from dataclasses import field as default
from functools import cached_property
from typing import TYPE_CHECKING, Any

from fieldapp.errors import FieldappError, quoted, suggest
from fieldapp.forms.values.base import Text, ValueType

if TYPE_CHECKING:
    from fieldapp.forms.context import Context, RecordSource
    from fieldapp.forms.problem import Problem
    from fieldapp.forms.protocol import Protocol
    from fieldapp.forms.sheet import SheetLayout

Row = dict[str, Any]
Check = Callable[[Row, "Context"], Iterable["Problem"]]
Totals = list[tuple[str, str]]


def position(row: Mapping[str, Any]) -> tuple[str, int, str]:
    """A record's place in the tables' order. Two laptops can give the same `entry_order`."""
    return row.get("date") or "", row.get("entry_order") or sys.maxsize, row.get("id") or ""


@dataclass(frozen=True)
class Field:
    """One column of a form or table: its stored name, label, value type and hint."""

    name: str
    label: str
    kind: ValueType
    help: str = ""
    aliases: str = ""  # other headers that mean this field in a spreadsheet, split by commas
    required: bool = False
    sticky: bool = False  # the next record starts with this value
    is_custom: bool = False  # declared by the project's protocol
    is_asked: bool = False  # of such a field: Enter stops at it
    digits_run_on: bool = False  # of a sticky code: once filled, a digit starts the next number
    role: str = ""  # of such a field: the built-in one that it works like, such as "species"
    since: int = 1  # the file format that first had it
    usual: tuple[float, float] | None = (
        None  # a column whose median is outside this is in another unit
    )

    def show(self, value: Any) -> str:
        return "" if value is None else self.kind.show(value)

    @property
    def heading(self) -> str:
        return f"{self.label} ({self.kind.unit})" if self.kind.unit else self.label

    @property
    def word(self) -> str:
        """The label as it goes before the value in a sentence. A species needs none."""
        label = "" if self.name == "species" else self.label.removesuffix(" #")
        return label if label[:2].isupper() else label.lower()

    @property
    def source(self) -> str:
        if isinstance(self, Calculated | Derived):
            return "calculated"
        return "required" if self.required else "entered"


@dataclass(frozen=True)
class Calculated(Field):
    """A column calculated from its own record, or by its form's `Sharing`, and stored with it."""

    formula: Callable[[Row], Any] = lambda row: None


@dataclass(frozen=True)
class Derived(Field):
    """A column that depends on the protocol or on other records, calculated when it is read."""

    formula: Callable[[Row, Context], Any] = lambda row, context: None


@dataclass(frozen=True)
class Sharing:
    """Records with the same key share some values, so their results are calculated together."""

    key: tuple[str, ...]  # a record with the last of these blank shares with none
    results: Callable[[Sequence[Row]], list[Row]]

    def group_of(self, row: Mapping[str, Any]) -> Row | None:
        """A query for the records that share with this one."""
        return None if row.get(self.key[-1]) is None else {name: row.get(name) for name in self.key}


@dataclass(frozen=True)
class Totaling:
    """How a day's records are added up, for Today, the reports and the satellite message.

    They are always counted, by site and by any species.
    """

    count: str = ""  # the column with a row's number of fish
    sums: tuple[str, ...] = ()  # other columns to add up
    by: str = ""  # a field to total apart, such as the gear
    shares_effort: bool = False  # among those groups, since the effort form has no such field
    effort_form: str = ""  # whose records of the same day and site these fish were caught by
    effort: str = ""  # its column that CPUE divides by
    # In place of those: the figures of `day_totals.COLUMNS`, and the columns that they come from.
    figures: Callable[[Sequence[Row]], Row] | None = None
    reads: tuple[str, ...] = ()
    kind: str = ""  # forms of one kind are added together. By default, the form's name
    title: str = ""  # of that kind
    table: str = ""  # the title of its table of days
    chart: str = ""  # what a chart of each day's fish calls them. With none, there is no chart

    @property
    def effort_key(self) -> tuple[str, ...]:
        """The fields by which a catch finds its effort."""
        return ("date", "site", *([self.by] if self.by and not self.shares_effort else []))


def text_columns(**labels: str) -> tuple[Field, ...]:
    return tuple(Field(name, label, Text()) for name, label in labels.items())


@dataclass(frozen=True, eq=False)
class Form:
    """One kind of record: its fields, calculations, checks and page layout."""

    name: str
    title: str
    noun: str
    icon: str
    about: str
    fields: tuple[Field, ...]
    calculated: tuple[Calculated, ...] = ()
    derived: tuple[Derived, ...] = ()
    sharing: Sharing | None = None
    checks: tuple[Check, ...] = ()
    header: tuple[str, ...] = ()  # typed once, above the rows
    same_record: tuple[tuple[str, ...], ...] = ()  # on one day and site, these mark a newer version
    ask: tuple[str, ...] = ()  # where Enter stops; Tab reaches the rest
    hidden: tuple[str, ...] = ()  # off the entry row unless the protocol shows them
    implied: tuple[str, ...] = ()  # hidden, and filled in from a value that is shown
    paper: tuple[str, ...] = ()  # columns that print even when empty
    later: tuple[str, ...] = ()  # known only after the day, so filling them changes no closed day
    next_morning: tuple[str, ...] = ()  # those of them that are part of the next day's work
    finished_on: str = ""  # the column with the day whose work the rest of them are
    paper_title: str = ""
    paper_facts: tuple[str, ...] = ()  # derived columns that print above the rows
    blank_rows: int = 25  # a blank form has at least this many: a busy day's
    blank_periods: int = 0  # and this many rows of effort
    names_record: tuple[str, ...] = ()  # what tells one record from the next in a message
    indexes: tuple[tuple[str, ...], ...] = ()
    layouts: Mapping[str, SheetLayout] = default(
        default_factory=dict
    )  # only for a one-record sheet
    jumps: Mapping[str, str] = default(default_factory=dict)  # field to the letter of its Alt key
    totaling: Totaling | None = default(default_factory=Totaling)  # None keeps it out of the totals
    # Of fish that are not written down one by one, from which a rule can take every Nth:
    # the column that counts them, and the word for it.
    counted: tuple[str, str] | None = None
    effort: str = ""  # the form of the periods or sets that share this form's page
    unit: str = ""  # the field that names a period's wheel or set
    is_own: bool = False  # declared by the project's protocol
    is_for_office: bool = False  # so left out of a camp's sidebar
    counts: tuple[str, ...] = ()  # of a form that counts fish: a file must fill one of these
    has_tally: bool = False
    has_ranges: bool = False  # a run of numbers can be added at once
    saves_scans: bool = False  # a PIT scan completes a record
    saves_offers: bool = False  # a row of nothing but offered values is a record
    remarks: Callable[[Row, Context], Iterable[str]] = lambda row, context: ()  # shown during entry
    for_fish: Callable[[Row, Context], Row] | None = None  # of a lab's result: the fish's values
    complete: Callable[[Row, Protocol], Row] = lambda row, protocol: {}  # filled-in values
    offer: Callable[[Row, Context], Row] = lambda row, context: {}  # suggested numbers
    # Under a sheet, in place of what `totaling` gives. The second also gets the fishing periods.
    totals: Callable[[Sequence[Row]], Totals] | None = None
    totals_with_effort: Callable[[Sequence[Row], Sequence[Row]], Totals] | None = None

    @cached_property
    def entered(self) -> dict[str, Field]:
        return {field.name: field for field in self.fields}

    @cached_property
    def columns(self) -> dict[str, Field]:
        return {field.name: field for field in (*self.fields, *self.calculated, *self.derived)}

    @cached_property
    def _roles(self) -> dict[str, str]:
        added = {f.role: f.name for f in reversed(self.fields) if f.is_custom and f.role}
        return added | {f.name: f.name for f in self.fields if not f.is_custom}

    def field_as(self, role: str) -> str:
        """The field that works as a built-in one, such as "species", if there is one.

        A name alone does not tell: a project's `count` may be text, and its species be `fish`.
        """
        return self._roles.get(role, "")

    def has(self, name: str) -> bool:
        """Whether it has a field of this name, with the meaning that it has on built-in forms."""
        return self.field_as(name) == name

    def value(self, row: Mapping[str, Any], role: str) -> Any:
        return row.get(self.field_as(role))

    @property
    def effort_form(self) -> str:
        return self.effort or (self.totaling.effort_form if self.totaling else "")

    @property
    def is_dated(self) -> bool:
        return self.has("date")

    @property
    def is_adult(self) -> bool:
        return self.has("card")

    @cached_property
    def custom_fields(self) -> tuple[Field, ...]:
        return tuple(field for field in self.fields if field.is_custom)

    def field(self, name: str) -> Field:
        if name in self.entered:
            return self.entered[name]
        if name in self.columns:
            raise FieldappError(
                f"{name} is calculated, so it cannot be set. Enter the values it is calculated "
                f"from: see `fieldapp forms {self.name}`."
            )
        raise FieldappError(
            f"The {self.name} form has no field {quoted(name)}. {suggest(name, self.entered)}"
        )

    def calculate(self, values: Mapping[str, Any]) -> Row:
        """A whole row as if it stood alone: every field, and the calculated columns."""
        row = dict.fromkeys(self.entered) | dict(values)
        for column in self.calculated:
            row[column.name] = column.formula(row)
        return self.with_shares([row])[0] if self.sharing else row

    def with_shares(self, group: Sequence[Row]) -> list[Row]:
        """Records that share, each with its part of their results."""
        results = self.sharing.results(group) if self.sharing else [{}] * len(group)
        return [row | own for row, own in zip(group, results, strict=True)]

    def sharing_with(self, row: Row, records: RecordSource) -> list[Row]:
        """This row as it stands, among the stored records that share with it."""
        where = self.sharing and self.sharing.group_of(row)
        others = (
            [s for s in records.find(self.name, where) if s["id"] != row.get("id")] if where else []
        )
        return sorted([*others, row], key=position)

    def among(self, row: Row, records: RecordSource) -> Row:
        """A calculated row, with the results that it has beside the stored records."""
        if not self.sharing:
            return row
        group = self.sharing_with(row, records)
        return self.with_shares(group)[next(i for i, s in enumerate(group) if s is row)]

    def derive(self, row: Row, context: Context) -> Row:
        context = context.of(row)
        for column in self.derived:
            row[column.name] = column.formula(row, context)
        return row

    def describe(self, row: Mapping[str, Any]) -> str:
        """A few words by which a person finds the record on paper."""
        parts = [row.get("date"), row.get("site")] + [
            f"{field.word} {field.show(row[field.name])}".strip()
            for field in (self.columns[name] for name in self.names_record)
            if row.get(field.name) is not None
        ]
        return ", ".join(part for part in parts if part)

    def describe_texts(self, texts: Mapping[str, str]) -> str:
        """The same, for values that are still as they were typed."""
        named = (
            f"{self.columns[name].word} {texts[name]}".strip()
            for name in self.names_record
            if texts.get(name)
        )
        return ", ".join(filter(None, (texts.get("date"), texts.get("site"), *named)))
