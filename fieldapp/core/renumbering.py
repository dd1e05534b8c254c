"""Moving later fish's numbers along, when one is put in among them or taken out."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from fieldapp.core import unsaved_rows
from fieldapp.core.editing import PlaceInDay
from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import counted
from fieldapp.forms import ids
from fieldapp.forms.context import Context
from fieldapp.forms.form import Form, Row
from fieldapp.forms.match import PRESENT, Between, matches
from fieldapp.forms.numbering import card_room, card_series
from fieldapp.forms.values.base import next_number, number_key
from fieldapp.forms.values.dates import long_date, season_of

Edits = dict[str, dict[str, str]]  # record to its new texts


@dataclass(frozen=True)
class Renumbering:
    """What happens to one kind of number."""

    description: str
    edits: Edits


def in_order(row: Row) -> tuple[str, int, str]:
    return row.get("date") or "", row["entry_order"], row["id"]


def place_before(row: Row, rows: Sequence[Row]) -> PlaceInDay:
    """`rows` are those of its day."""
    order = row["entry_order"]
    on_date = (each for each in rows if each.get("date") == row.get("date"))
    earlier = (each for each in on_date if in_order(each) < in_order(row))
    last = max(earlier, key=in_order, default=None)
    if last is None or last["entry_order"] < order - 1:
        return PlaceInDay(order - 1, ids.random_id(ids.RECORD))
    is_tied = last["entry_order"] == order
    return PlaceInDay(
        last["entry_order"], ids.record_id_between(last["id"], row["id"] if is_tied else None)
    )


def _following(names: tuple[str, ...], row: Row, context: Context) -> Row:
    if names != ("card", "position"):
        value = row[names[0]]
        return {names[0]: value + 1 if isinstance(value, int) else next_number(value)}
    if row["position"] < card_room(row, context):
        return {"card": row["card"], "position": row["position"] + 1}
    return {"card": next_number(row["card"]), "position": 1}


def _moves(
    names: tuple[str, ...], fish: Row, later: Sequence[Row], context: Context, is_added: bool
) -> Iterator[tuple[Row, Row]]:
    """Each later fish and its new values, for as long as the numbers run on without a gap."""

    def key(row: Row) -> list[str]:
        return [number_key(str(row[name])) for name in names]

    ends_with_day = "card" in names and context.protocol.cards.one_day_per_card
    last = fish
    for row in later:
        if any(row[name] is None for name in names):
            continue
        wanted = last if is_added else _following(names, last, context)
        is_same_day = row["date"] == last["date"]
        if key(row) == key(wanted) and (is_same_day or not ends_with_day):
            new = _following(names, row, context) if is_added else {n: last[n] for n in names}
            yield row, new
            last = row | new if is_added else row
        elif not is_same_day:
            return


def _run_on(
    names: tuple[str, ...], fish: Row, later: Sequence[Row], context: Context
) -> Iterator[tuple[Row, Row]]:
    """The rest of its day's fish, numbered on from it whatever they have now."""

    def series(row: Row) -> object:
        return (
            card_series(row, context)
            if "card" in names
            else "tag" in names and row.get("tag_color")
        )

    last = fish
    for row in later:
        if (
            row["date"] == fish["date"]
            and None not in (row[n] for n in names)
            and series(row) == series(fish)
        ):
            new = _following(names, last, context)
            if None in new.values():
                return
            last = row | new
            if last != row:
                yield row, new


def plan(project: ProjectFile, form: Form, fish: Row, is_added: bool) -> list[Renumbering]:
    """For a fish that is about to be added, with its place as id and order, or to be deleted."""
    return _plan(project, form, fish, partial(_moves, is_added=is_added))


def plan_from(project: ProjectFile, form: Form, fish: Row) -> list[Renumbering]:
    """For a fish whose own numbers have been put right."""
    return _plan(project, form, fish, _run_on)


def _plan(
    project: ProjectFile, form: Form, fish: Row, moves_of: Callable[..., Iterator[tuple[Row, Row]]]
) -> list[Renumbering]:
    if not form.has("fish_no"):
        return []
    view, context = project.editable(), project.context(form).of(fish)
    days = Between(fish["date"], f"{season_of(fish['date']) + 1}")
    where = {"site": fish["site"], "species": fish["species"]}
    rows = view.records.find(form.name, where | {"date": days})
    rows += (
        row for row in unsaved_rows.rows_of(view, form) if matches(row, where | {"date": days})
    )
    later = sorted((row for row in rows if in_order(row) > in_order(fish)), key=in_order)

    def moved(*names: str) -> list[tuple[Row, Row]]:
        if any(fish.get(name) is None for name in names):
            return []
        return list(moves_of(names, fish, later, context))

    kinds = [
        moved("fish_no"),
        _together(moved("card", "position"), moved("scale_no")),
        [(row, new | _paired_pit(project, row, new["tag"])) for row, new in moved("tag")],
        moved("vial"),
    ]
    return [_described(form, fish, moves) for moves in kinds if moves]


def _together(*kinds: list[tuple[Row, Row]]) -> list[tuple[Row, Row]]:
    merged: dict[str, tuple[Row, Row]] = {}
    for row, new in (move for moves in kinds for move in moves):
        merged.setdefault(row["id"], (row, {}))[1].update(new)
    return list(merged.values())


def _paired_pit(project: ProjectFile, row: Row, tag: str) -> Row:
    """A PIT code that the inventory pairs with the dart tag goes with it."""

    def pit_of(number: str) -> str | None:
        pairs = project.records.find("tag_inventory", {"tag": number, "pit": PRESENT}, limit=1)
        return next((pair["pit"] for pair in pairs), None)

    return {"pit": pit_of(tag)} if row.get("pit") and row["pit"] == pit_of(row["tag"]) else {}


def _described(form: Form, fish: Row, moves: list[tuple[Row, Row]]) -> Renumbering:
    (first, first_new), (last, last_new) = moves[0], moves[-1]
    changed = dict.fromkeys(name for _, new in moves for name in new)
    names = [name for name in changed if name not in (*form.implied, "pit")]

    def span(start: Row, end: Row) -> str:
        ends = (
            "/".join(form.entered[name].show(row[name]) for name in names) for row in (start, end)
        )
        return "–".join(dict.fromkeys(ends))

    label = " and ".join(form.entered[name].label for name in names)
    through = f", through {long_date(last['date'])}" if last["date"] != fish["date"] else ""
    return Renumbering(
        f"{label}: {span(first, last)} {'becomes' if len(moves) == 1 else 'become'} "
        f"{span(first | first_new, last | last_new)} ({counted(len(moves), form.noun)}{through})",
        {row["id"]: {n: form.entered[n].show(v) for n, v in new.items()} for row, new in moves},
    )


def edits_of(chosen: Sequence[Renumbering]) -> Edits:
    edits: Edits = {}
    for each in chosen:
        for record, texts in each.edits.items():
            edits.setdefault(record, {}).update(texts)
    return edits
