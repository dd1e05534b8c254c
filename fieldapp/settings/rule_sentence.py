"""A sampling rule as a sentence, which a person builds from parts and tries a fish against."""

from dataclasses import dataclass, replace
from typing import Any

from fieldapp.core import entry_page
from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import FieldappError, joined
from fieldapp.forms import selection_text
from fieldapp.forms.custom_fields import name_for
from fieldapp.forms.form import Field, Form, Row
from fieldapp.forms.match import matches
from fieldapp.forms.protocol import SamplingRule, Selection
from fieldapp.forms.protocol_file import Settings
from fieldapp.forms.protocol_table import ProtocolError
from fieldapp.forms.rules import ordinal
from fieldapp.forms.selection_text import HEALTH
from fieldapp.forms.values.codes import Code, species_name
from fieldapp.settings.base import free_key, replacing, tables_at, tried_with

# In this order, because the first that a rule gives tells whether a fish got the rule.
_GETS = {
    "radio_mhz": "a radio",
    "tag": "a tag",
    "pit": "a PIT tag",
    "head_no": "its head taken",
    "vial": "a vial",
    "card": "scales",
    "caf_mm": "a CAF length",
    "length_mm": "a length",
    "weight_g": "a weight",
    "weight_kg": "a weight",
}
_NOT_OF_THE_FISH = (*HEALTH, "length_type", "no_scale", "age_error", "clip_quality")
_SET_ELSEWHERE = ("on", "changes")


def forms_for_rules(project: ProjectFile) -> list[Form]:
    forms = (form for form in project.forms_in_use() if form.is_dated and not form.layouts)
    fitting = (form for form in forms if gets_of(project, form) and not form.is_for_office)
    return sorted(fitting, key=lambda form: not form.effort)


def gets_of(project: ProjectFile, form: Form) -> dict[str, str]:
    """What a fish on this form can be given: each field, in words."""
    shown = {field.name: field for field in entry_page.shown_fields(project, form)}
    ours = {name: words for name, words in _GETS.items() if name in shown and form.has(name)}
    own = (f for f in form.custom_fields if f.name in shown and not f.sticky and f.word)
    return ours | {field.name: field.word for field in own if field.name not in ours}


def traits_of(project: ProjectFile, form: Form) -> dict[tuple[str, str], str]:
    """The values of short lists that can pick a fish: each field and value, in words."""
    return {
        (field.name, each.value): f"{field.word} {each.value}"
        for field in entry_page.shown_fields(project, form)
        if isinstance(field.kind, Code) and not field.kind.is_open
        if field.name not in (*_NOT_OF_THE_FISH, form.field_as("species"))
        for each in field.kind.choices(project.protocol)
    }


def can_be_healthy(form: Form) -> bool:
    return all(map(form.has, HEALTH))


@dataclass(frozen=True)
class RuleSentence:
    form: str
    every: int = 1
    per_day: int | None = None  # in place of every Nth: the first so many
    counted_on: str = ""
    is_healthy: bool = False
    species: str | None = None
    from_mm: int | None = None
    below_mm: int | None = None
    traits: tuple[tuple[str, str], ...] = ()
    gets: tuple[str, ...] = ()
    scales: int = 1
    say: str = ""  # by default, what it gets

    def _gets_in_words(self, project: ProjectFile) -> str:
        form = project.form(self.form)
        words = gets_of(project, form)
        words |= (
            {"card": f"{self.scales} scale{'' if self.scales == 1 else 's'}"}
            if form.is_adult
            else {}
        )
        return joined([words.get(name, name) for name in self.gets])

    def prompt(self, project: ProjectFile) -> str:
        gets = self._gets_in_words(project)
        return self.say or gets[:1].upper() + gets[1:]

    def in_words(self, project: ProjectFile) -> str:
        form = project.form(self.form)
        is_fish = self.species or form.field_as("species") or form.field_as("length_mm")
        fish = species_name(self.species) if is_fish else form.noun
        sizes = (
            self.from_mm and f"of {self.from_mm} mm or more",
            self.below_mm and f"under {self.below_mm} mm",
        )
        traits = [f"{form.entered[name].word} {value}" for name, value in self.traits]
        nth = "Every" if self.every == 1 else f"Every {ordinal(self.every)}"
        parts = (
            f"Each of the day's first {self.per_day:,}" if self.per_day else nth,
            self.is_healthy and "healthy",
            fish,
            " and ".join(str(size) for size in sizes if size),
            traits and f"with {joined(traits)}",
            self.counted_on and f"on {project.form(self.counted_on).title}",
            f"gets {self._gets_in_words(project) or '…'}",
        )
        return " ".join(str(part) for part in parts if part) + ("." if self.gets else "")

    def _when(self, form: Form) -> Row:
        when: Row = {form.field_as("species"): self.species} if self.species else {}
        bounds = {"from": self.from_mm, "below": self.below_mm}
        if bounds := {key: value for key, value in bounds.items() if value}:
            when[form.field_as("length_mm")] = bounds
        elif form.has_tally and form.has("length_mm") and "length_mm" not in self.gets:
            when["length_mm"] = True  # a tally of fish that were never in hand gets nothing
        return when | dict(self.traits) | dict.fromkeys(HEALTH if self.is_healthy else (), False)

    def as_table(self, project: ProjectFile) -> Row:
        form = project.form(self.form)
        table: Row = {"forms": [self.form], "when": self._when(form), "say": self.prompt(project)}
        # A radio is known by its frequency and code together.
        code = ["radio_code"] if "radio_mhz" in self.gets and form.has("radio_code") else []
        table |= {
            "needs": [*self.gets[:1], *code, *self.gets[1:]],
            "per_day": self.per_day,
            "counted_on": self.counted_on,
        }
        table["every"] = self.every if self.every > 1 and not self.per_day else None
        table["scales"] = self.scales if "card" in self.gets and form.is_adult else None
        return {key: value for key, value in table.items() if value}

    def require_sense(self) -> None:
        if not self.gets:
            raise FieldappError("Tick what such a fish gets.")
        if self.from_mm and self.below_mm and self.from_mm >= self.below_mm:
            raise FieldappError(
                f"No fish is both {self.from_mm} mm or more and under {self.below_mm} mm. Correct "
                "one of the two."
            )
        if len(dict(self.traits)) < len(set(self.traits)):
            raise FieldappError("No fish has both of those values. Clear one of the two.")


def from_table(project: ProjectFile, table: Row) -> RuleSentence | None:
    """None if the rule says more than a sentence can."""
    if len(names := table.get("forms", ())) != 1 or names[0] not in project.forms:
        return None
    form, when = project.form(names[0]), table.get("when", {})
    bounds = when.get(form.field_as("length_mm"))
    bounds = bounds if isinstance(bounds, dict) else {}
    species, traits = when.get(form.field_as("species")), traits_of(project, form)
    sentence = RuleSentence(
        form.name,
        table.get("every", 1),
        table.get("per_day"),
        table.get("counted_on", ""),
        can_be_healthy(form) and all(when.get(name) is False for name in HEALTH),
        species if isinstance(species, str) else None,
        bounds.get("from"),
        bounds.get("below"),
        tuple(pair for pair in when.items() if isinstance(pair[1], str) and pair in traits)[:2],
        tuple(name for name in gets_of(project, form) if name in table.get("needs", ())),
        table.get("scales") or 1,
    )
    if table.get("say") != sentence.prompt(project):
        sentence = replace(sentence, say=table.get("say", ""))
    written = {key: value for key, value in table.items() if key not in _SET_ELSEWHERE}
    return sentence if sentence.as_table(project) == written else None


def changes(project: ProjectFile, sentence: RuleSentence, name: str = "") -> tuple[str, Settings]:
    """The rule's name, and the keys to change. With no name it is a new rule."""
    sentence.require_sense()
    rules, form = tables_at(project, "rules"), project.form(sentence.form)
    first = (
        "scales"
        if form.is_adult and sentence.gets[0] == "card"
        else form.entered[sentence.gets[0]].label
    )
    wanted = name_for(f"{sentence.species or ''} {first}")
    name = name or free_key(wanted, lambda key: key not in rules)
    kept: dict[str, Any] = {k: v for k, v in rules.get(name, {}).items() if k in _SET_ELSEWHERE}
    return name, replacing(project, ("rules", name), sentence.as_table(project) | kept)


def as_rule(project: ProjectFile, sentence: RuleSentence) -> SamplingRule:
    """As the entry page would have it."""
    name, keys = changes(project, sentence)
    try:
        return next(rule for rule in tried_with(project, keys).rules if rule.name == name)
    except ProtocolError as mistake:
        if sentence.counted_on and "when" in mistake.path:
            raise FieldappError(
                f"{project.form(sentence.counted_on).title} does not record that about each fish. "
                "Clear the condition, or count this form's own fish."
            ) from None
        raise


def fields_to_try(project: ProjectFile, sentence: RuleSentence) -> list[Field]:
    form = project.form(sentence.form)
    names = [form.field_as(role) for role in ("species", "length_mm")]
    names += [*dict(sentence.traits), *(HEALTH if can_be_healthy(form) else ())]
    return [form.entered[name] for name in dict.fromkeys(names) if name]


def try_fish(rule: SamplingRule, form: Form, row: Row) -> tuple[bool, str]:
    """Whether the rule picks such a fish, and what would happen."""
    if lacking := {n: v for n, v in rule.fish.when.items() if not matches(row, {n: v})}:
        needs = selection_text.describe(Selection(lacking), form)
        return False, f"The rule passes over this one. It takes only: {needs}."
    if rule.quota:
        return True, f"It counts. The day's first {rule.quota.per_day:,} of these get: {rule.say}."
    if rule.every == 1:
        return True, f"It gets: {rule.say}."
    nths = ", ".join(ordinal(rule.every * times) for times in (1, 2, 3))
    return True, f"It counts. The season's {nths} and so on of these get: {rule.say}."


def describe(project: ProjectFile, rule: SamplingRule) -> str:
    """As its sentence, or else by its prompt."""
    sentence = None if rule.changes else from_table(project, tables_at(project, "rules")[rule.name])
    return sentence.in_words(project).removesuffix(".") if sentence else rule.say
