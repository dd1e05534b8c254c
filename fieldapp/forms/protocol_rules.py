"""Reading a protocol's sampling rules and goals."""

from collections.abc import Mapping, Sequence
from typing import Any

from fieldapp.forms.form import Field, Form
from fieldapp.forms.match import PRESENT, Between, Where
from fieldapp.forms.protocol import Goal, Quota, SamplingRule, Selection, Surge
from fieldapp.forms.protocol_table import ProtocolTable
from fieldapp.forms.values.base import Identifier, ParseOptions
from fieldapp.forms.values.codes import YesNo
from fieldapp.forms.values.dates import Date
from fieldapp.forms.values.salmon import ClipOrHead

_QUOTA_KEYS = ("per_day", "total", "schedule", "surge")
_RULE_KEYS = (
    "on", "forms", "when", "any_of", "say", "needs", "fill", "otherwise", "every", "changes",
    "counted_on", "scales", "first_card", *_QUOTA_KEYS,
)  # fmt: skip
_GOAL_KEYS = (
    "label", "forms", "when", "any_of", "target", "add_up", "less_goal", "survival", "each_day",
    "on_days_of", "by_week",
)  # fmt: skip


def read_rules(
    top: ProtocolTable, forms: Mapping[str, Form], shifts: int, reading: ParseOptions
) -> tuple[SamplingRule, ...]:
    # A rule that is off is read all the same, so that its mistakes show before it is needed.
    read = [(t, _rule(name, t, forms, shifts, reading)) for name, t in top.tables("rules")]
    return tuple(rule for table, rule in read if table.get("on", bool, True))


def read_goals(
    top: ProtocolTable, forms: Mapping[str, Form], reading: ParseOptions
) -> tuple[Goal, ...]:
    tables = dict(top.tables("goals"))
    return tuple(_goal(name, t, list(tables), forms, reading) for name, t in tables.items())


def _listed(table: ProtocolTable, forms: Mapping[str, Form]) -> list[Form]:
    dated = [name for name, form in forms.items() if form.is_dated]
    return [forms[name] for name in table.names("forms", dated, required=True)]


def _shared_columns(forms: Sequence[Form], calculated: bool = True) -> dict[str, Field]:
    """The stored columns that all of these forms have."""
    stored = [
        {field.name: field for field in (*form.fields, *(form.calculated if calculated else ()))}
        for form in forms
    ]
    return {name: field for name, field in stored[0].items() if all(name in s for s in stored)}


def _where(table: ProtocolTable, columns: Mapping[str, Field], reading: ParseOptions) -> Where:
    table.only(columns, "field of every form listed")
    where: dict[str, Any] = {}
    for name, wanted in table.values.items():
        kind = columns[name].kind
        if name == "date":
            table.fail(name, "rules apply to every day. To start or stop one, use `changes`.")
        if isinstance(wanted, bool) and isinstance(kind, YesNo | ClipOrHead):
            table.fail(
                name, 'write "Y" or "N" here. A list such as [false, "N"] also matches blank.'
            )
        if isinstance(wanted, str) and wanted.strip()[:1] in ("<", ">") and kind.is_number:
            table.fail(name, "write a range like { from = 400, below = 660 }, or one end of it.")
        if isinstance(wanted, bool):
            where[name] = PRESENT if wanted else None
        elif isinstance(wanted, dict):
            if isinstance(kind, Identifier):
                table.fail(name, "this field is text, so it cannot have a range. List its values.")
            bounds = table.table(name).only(("from", "below"))
            least, below = (
                bounds.read(key, kind, wanted[key], reading) if key in wanted else None
                for key in ("from", "below")
            )
            where[name] = Between(least, below)
        else:
            listed = wanted if isinstance(wanted, list) else [wanted]
            where[name] = tuple(
                None if each is False else table.read(name, kind, each, reading) for each in listed
            )
    return where


def _selection(table: ProtocolTable, forms: Sequence[Form], reading: ParseOptions) -> Selection:
    columns = _shared_columns(forms)
    return Selection(
        _where(table.table("when"), columns, reading),
        tuple(_where(each, columns, reading) for each in table.listed_tables("any_of")),
    )


def _rule(
    name: str, table: ProtocolTable, known: Mapping[str, Form], shifts: int, how: ParseOptions
) -> SamplingRule:
    table.only(_RULE_KEYS)
    forms = _listed(table, known)
    fields = _shared_columns(forms, calculated=False)
    counted_on = table.one_of("counted_on", [n for n, form in known.items() if form.counted], "")
    fill = table.table("fill").only(fields, "field of every form listed")
    changes, needs = table.table("changes"), table.names("needs", fields)
    if "scales" in table.values and not all(form.is_adult for form in forms):
        table.fail("scales", "only forms for adults have scale cards. Remove it.")
    is_silent = "scales" in table.values and not needs
    return SamplingRule(
        name=name,
        forms=tuple(form.name for form in forms),
        say=table.get("say", str, "" if is_silent else None).removesuffix("."),
        fish=_selection(table, [*forms, known[counted_on]] if counted_on else forms, how),
        needs=needs,
        fill={key: fill.read(key, fields[key].kind, v, how) for key, v in fill.values.items()},
        otherwise=table.get("otherwise", str, "").removesuffix("."),
        every=table.positive("every") or 1,
        changes={changes.read(day, Date(), day, how): changes.whole(day) for day in changes.values},
        quota=_quota(table, needs, shifts, how),
        counted_on=counted_on,
        scales=table.whole("scales") if "scales" in table.values else None,
        first_card=table.positive("first_card") or 1,
    )


def _quota(
    table: ProtocolTable, needs: Sequence[str], shifts: int, reading: ParseOptions
) -> Quota | None:
    given = [key for key in _QUOTA_KEYS if key in table.values]
    if not given:
        return None
    if not needs:
        table.fail(given[0], "this counts the fish that got the first of `needs`. Add `needs`.")
    for key in ("every", "counted_on", *(given if "schedule" in given else ())):
        if key in table.values and key != "schedule":
            other = "schedule" if "schedule" in given else given[0]
            table.fail(key, f"this cannot be used with `{other}`. Remove one of the two.")
    days, schedule = table.table("schedule"), {}
    for day, written in days.values.items():
        numbers = written if isinstance(written, list) else [written]
        if len(numbers) > max(shifts, 1) or any(type(n) is not int or n < 0 for n in numbers):
            days.fail(day, "write a whole number, or a [list] of one for each of [shifts].")
        schedule[days.month_day(day, day, reading)] = tuple(numbers)
    surge = _surge(table.table("surge"), reading) if "surge" in given else None
    if surge and "total" not in given:
        table.fail("total", "this is missing, and `surge` needs it. Add it.")
    return Quota(table.positive("per_day"), table.positive("total"), schedule, surge)


def _surge(table: ProtocolTable, reading: ParseOptions) -> Surge:
    table.only(("catch_per_hour", "share", "days", "begins"))
    begins = table.values.get("begins")
    return Surge(
        table.get("catch_per_hour", float),
        table.proportion("share"),
        table.positive("days") or table.get("days", int),
        table.read("begins", Date(), begins, reading) if begins else "",
    )


def _goal(
    name: str,
    table: ProtocolTable,
    goals: list[str],
    known: Mapping[str, Form],
    reading: ParseOptions,
) -> Goal:
    table.only(_GOAL_KEYS)
    forms = _listed(table, known)
    numbers = [key for key, field in _shared_columns(forms).items() if field.kind.is_number]
    weeks = table.table("by_week").only([str(week) for week in range(1, 55)], "statistical week")
    return Goal(
        name=name,
        label=table.get("label", str, name),
        forms=tuple(form.name for form in forms),
        records=_selection(table, forms, reading),
        target=table.positive("target") or table.get("target", int),
        add_up=table.one_of("add_up", numbers, ""),
        less_goal=table.one_of("less_goal", [goal for goal in goals if goal != name], ""),
        survival=table.proportion("survival", 1.0),
        each_day=table.get("each_day", bool, False),
        on_days_of=table.names("on_days_of", [n for n, form in known.items() if form.is_dated]),
        by_week={int(week): weeks.whole(week) for week in weeks.values},
    )
