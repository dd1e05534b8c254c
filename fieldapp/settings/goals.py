"""The list of goals, and what a new one can count."""

from collections.abc import Iterator
from dataclasses import dataclass

from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import FieldappError, quoted
from fieldapp.forms import selection_text
from fieldapp.forms.custom_fields import name_for
from fieldapp.forms.form import Field, Form, Row, Totaling
from fieldapp.forms.protocol import Goal
from fieldapp.forms.protocol_file import Settings, join_key
from fieldapp.forms.values.base import Text
from fieldapp.forms.values.numbers import Count
from fieldapp.settings.base import SettingList, free_key, replacing, tables_at

TARGET = Field("target", "Target", Count(positive=True, width=7), required=True)
_WITH = {"radio_mhz": "a radio", "vial": "a vial", "card": "scales", "length_mm": "a length"}


def _counts(project: ProjectFile, goal: Goal) -> str:
    forms = [project.form(name) for name in goal.forms]
    parts = (
        ", ".join(form.title for form in forms),
        goal.add_up and f"sum of {forms[0].columns[goal.add_up].word}",
        goal.records.fields and selection_text.describe(goal.records, forms[0]),
        goal.each_day and "each day",
    )
    return "; ".join(str(part) for part in parts if part)


class GoalList(SettingList):
    title, noun = "Goals", "goal"
    about = "Today and Summaries show progress toward these goals."
    columns = (Field("label", "Goal", Text(22)), TARGET, Field("counts", "Counts", Text(40)))
    naming = ("label",)

    def rows(self, project: ProjectFile) -> list[Row]:
        return [
            {"path": ("goals", goal.name), "label": goal.label, "target": goal.target}
            | {"counts": _counts(project, goal)}
            for goal in project.protocol.goals
        ]

    def editable_fields(self, project: ProjectFile, row: Row | None) -> list[Field]:
        return [TARGET]

    def keys(self, project: ProjectFile, path: tuple[str, ...], values: Row) -> Settings:
        return {join_key(*path, "target"): values["target"]}


@dataclass(frozen=True)
class Countable:
    """What a goal can count on a form: the records with a value in any of `filled`, or a sum."""

    words: str
    filled: tuple[str, ...] = ()
    add_up: str = ""


def countables(form: Form) -> Iterator[Countable]:
    how = form.totaling or Totaling()
    # Elsewhere a row with no count is one fish, which a sum would miss.
    if how.count and (form.has_tally or not form.has("fish_no")):
        yield Countable("Valid tags" if form.sharing else "All fish", add_up=how.count)
    else:
        yield Countable("All fish" if form.is_adult else "All records")
    if tags := tuple(filter(None, map(form.field_as, ("tag", "pit")))):
        yield Countable("Tagged fish only (a tag or PIT)", tags)
    for role, words in _WITH.items():
        if name := form.field_as(role):
            yield Countable(f"Fish with {words} only", (name,))
    numbers = (f.name for f in (*form.fields, *form.calculated) if isinstance(f.kind, Count))
    for name in how.sums if form.is_own or form.layouts else numbers:
        if name != how.count:
            yield Countable(f"The sum of {form.columns[name].label}", add_up=name)


def add(
    project: ProjectFile,
    label: str,
    target: int,
    form: Form,
    counts: Countable,
    species: str | None = None,
    each_day: bool = False,
    reason: str | None = None,
) -> str:
    if not (label := " ".join(label.split())):
        raise FieldappError("Enter a name for the goal.")
    if label.casefold() in (goal.label.casefold() for goal in project.protocol.goals):
        raise FieldappError(f"{quoted(label)} is already listed. Choose another name.")
    when: Row = {form.field_as("species"): species} if species else {}
    options = [{name: True} for name in counts.filled]
    table: Row = {"label": label, "target": target, "forms": [form.name], "add_up": counts.add_up}
    table |= {"when": when | options[0]} if len(options) == 1 else {"when": when, "any_of": options}
    table["each_day"] = each_day
    name = free_key(name_for(label), lambda key: key not in tables_at(project, "goals"))
    written = {key: value for key, value in table.items() if value}
    return project.change_settings(replacing(project, ("goals", name), written), reason)
