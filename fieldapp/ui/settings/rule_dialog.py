"""Building a sampling rule as a sentence, and trying a fish against it."""

from PySide6.QtWidgets import QCheckBox, QWidget

from fieldapp.errors import FieldappError
from fieldapp.forms import parsing
from fieldapp.forms.form import Field, Form
from fieldapp.forms.rules import ordinal
from fieldapp.forms.values.numbers import Integer
from fieldapp.settings import rule_sentence
from fieldapp.settings.rule_sentence import RuleSentence
from fieldapp.ui.settings.dialogs import ChangeDialog, SettingsHost, value_in
from fieldapp.ui.settings.goal_dialog import species_options
from fieldapp.ui.settings.trial_row import TrialRow
from fieldapp.ui.widgets import (
    Notice,
    Picker,
    TextBox,
    card,
    hbox,
    label,
    lay_out,
    no_mnemonic,
    vbox,
    with_mnemonic,
    wrap_layout,
)
from fieldapp.ui.widgets.editors import Editor, editor_for
from fieldapp.ui.widgets.flow import Flow

_EVERY, _FIRST = "every", "first"


class RuleDialog(ChangeDialog):
    def __init__(
        self, host: SettingsHost, name: str = "", start: RuleSentence | None = None
    ) -> None:
        project = host.controller.project
        forms = rule_sentence.forms_for_rules(project)
        if not (forms or start):
            raise FieldappError("A rule picks the fish on a form. First choose a form for fish.")
        super().__init__(host, "Change a sampling rule" if name else "New sampling rule")
        self._name, self._is_filling = name, True
        start = start or RuleSentence(
            forms[0].name, is_healthy=True, species=project.protocol.only_species
        )
        self.form = Picker({f.name: f.title for f in (*forms, project.form(start.form))})
        self.how_often = Picker({_EVERY: "every", _FIRST: "each day, the first"})
        self.number, self.scales = self._number_box("How often"), self._number_box("Scales", most=9)
        self.from_mm, self.below_mm = (
            self._number_box(n, "mm") for n in ("Shortest length", "Length to be under")
        )
        self.health = Picker({True: "healthy", False: "healthy or not"})
        self.health.setToolTip("A healthy fish has no reason under Untagged, and is no recapture")
        self.species, self.counted_on = Picker(species_options(project)), Picker()
        self.traits = [Picker(), Picker()]
        self.gets: dict[str, QCheckBox] = {}
        self.say, self.sentence = TextBox(start.say), label(role="heading", wrap=True)
        self.trial, self.verdict = TrialRow(), Notice(lines=2)
        self._lay_out()
        self._fill(start)
        pickers = (self.how_often, self.health, self.species, self.counted_on, *self.traits)
        for picker in pickers:
            picker.currentIndexChanged.connect(self._follow)
        for box in (self.number, self.scales, self.from_mm, self.below_mm, self.say):
            box.textChanged.connect(self._follow)
        self.form.currentIndexChanged.connect(self._follow_form)
        self.trial.changed.connect(self._try)
        # With room for the boxes that appear once it is shown: growing then can lose its place.
        self.size_to(112, self.fontMetrics().height() * 28)
        self.form.setFocus()

    def _number_box(self, name: str, unit: str = "", most: int | None = None) -> Editor:
        field = Field("number", name, Integer(unit, positive=True, most=most, width=4))
        box = editor_for(field, self.project.parse_options())
        box.setFixedWidth(box.sizeHint().width())
        return box

    def _lay_out(self) -> None:
        self._nth, self._gets = label(), QWidget()
        self._sizes = wrap_layout(
            hbox(
                label("of"),
                self.from_mm,
                label("mm or more, and under"),
                self.below_mm,
                label("mm"),
                None,
                gap=6,
            )
        )
        self._with = wrap_layout(
            hbox(label("with"), self.traits[0], label("and"), self.traits[1], None, gap=6)
        )
        self._among = wrap_layout(hbox(label("counted among"), self.counted_on, None, gap=6))
        self._per_card = wrap_layout(hbox(label("Scales from each fish"), self.scales, None, gap=6))
        self._getting = hbox(label("gets"), self._gets, grow=self._gets)
        often = (self.how_often, self.number, self._nth, self.health, self.species)
        parts = vbox(
            hbox(label("On"), self.form, *often, None, gap=6),
            hbox(self._sizes, self._with, None, gap=14),
            self._among,
            self._getting,
            self._per_card,
            gap=6,
        )
        trial = vbox(
            label("Try a fish. It is not saved", "caption"), self.trial, self.verdict, gap=4
        )
        lay_out(
            self,
            label(self.windowTitle(), "title"),
            card(parts),
            self.sentence,
            with_mnemonic("&Prompt for the crew", self.say),
            card(trial),
            None,
            self.notice,
            self.foot,
        )

    @property
    def _form(self) -> Form:
        return self.project.form(self.form.currentData())

    def _fill(self, start: RuleSentence) -> None:
        self.form.choose(start.form)
        self.how_often.choose(_FIRST if start.per_day else _EVERY)
        self.health.choose(start.is_healthy)
        self.species.choose(start.species) if start.species else self.species.setCurrentIndex(0)
        numbers = (start.per_day or start.every, start.scales, start.from_mm, start.below_mm)
        for box, number in zip(
            (self.number, self.scales, self.from_mm, self.below_mm), numbers, strict=True
        ):
            box.set_text(box.field.show(number))
        self._fill_for_form(start)

    def _follow_form(self) -> None:
        ticked = tuple(name for name, tick in self.gets.items() if tick.isChecked())
        self._fill_for_form(RuleSentence(self._form.name, gets=ticked))

    def _fill_for_form(self, start: RuleSentence) -> None:
        project, form, self._is_filling = self.project, self._form, True
        self._traits = [None, *(words := rule_sentence.traits_of(project, form))]
        for picker, trait in zip(self.traits, (*start.traits, None, None), strict=False):
            picker.set_options(
                dict(enumerate(["anything", *words.values()])), self._traits.index(trait)
            )
        # A form's own rows are every fish that was caught, or only those that were sampled.
        others = [] if form.effort else [f for f in project.forms_in_use() if f.counted]
        among = {f.name: f"the fish {f.counted[1]} on {f.title}" for f in others if f.counted}
        self.counted_on.set_options({"": f"the fish on {form.title}"} | among, start.counted_on)
        gets = rule_sentence.gets_of(project, form)
        self.gets = {name: QCheckBox(no_mnemonic(words)) for name, words in gets.items()}
        for name, tick in self.gets.items():
            tick.setChecked(name in start.gets)
            tick.toggled.connect(self._follow)
        old, self._gets = self._gets, Flow(list(self.gets.values()))
        self._getting.replaceWidget(old, self._gets)
        old.hide()
        old.deleteLater()
        self.health.setVisible(rule_sentence.can_be_healthy(form))
        self.species.setVisible(bool(form.field_as("species")))
        self._sizes.setVisible(bool(form.field_as("length_mm")))
        self._with.setVisible(bool(words))
        self._tried: list[Field] = []
        self._is_filling = False
        self._follow()

    def _read(self) -> RuleSentence:
        form, is_first = self._form, self.how_often.currentData() == _FIRST
        if (number := value_in(self.number)) is None:
            raise FieldappError("Enter how often: 1 for every fish, or 5 for every 5th.")
        has_length = form.field_as("length_mm")
        traits = (self._traits[picker.currentIndex()] for picker in self.traits)
        return RuleSentence(
            form.name,
            1 if is_first else number,
            number if is_first else None,
            "" if is_first else self.counted_on.currentData(),
            rule_sentence.can_be_healthy(form) and self.health.currentData(),
            self.species.currentData() if form.field_as("species") else None,
            value_in(self.from_mm) if has_length else None,
            value_in(self.below_mm) if has_length else None,
            tuple(dict.fromkeys(filter(None, traits))),
            tuple(name for name, tick in self.gets.items() if tick.isChecked()),
            value_in(self.scales) or 1,
            self.say.text().strip(),
        )

    def _follow(self) -> None:
        if self._is_filling:
            return
        try:
            sentence = self._read()
        except FieldappError as error:
            self.notice.show_message("warning", str(error))
            return
        project = self.project
        self.notice.clear()
        self._nth.setText(
            ""
            if sentence.per_day
            else ordinal(sentence.every)[-2:]
            if sentence.every > 1
            else "(each)"
        )
        self._among.setVisible(self.counted_on.count() > 1 and not sentence.per_day)
        self._per_card.setVisible("card" in sentence.gets and self._form.is_adult)
        self.sentence.setText(sentence.in_words(project))
        self.say.setPlaceholderText(sentence.prompt(project))
        if (fields := rule_sentence.fields_to_try(project, sentence)) != self._tried:
            self._tried = fields
            self.trial.show_fields(fields, project.parse_options())
        self.chain(
            self.form, self.how_often, self.number, self.health, self.species, self.from_mm,
            self.below_mm, *self.traits, self.counted_on, *self.gets.values(), self.scales,
            self.say, *self.trial.editors.values(),
        )  # fmt: skip
        self._try()

    def _try(self) -> None:
        form, how, texts = self._form, self.project.parse_options(), self.trial.texts()
        try:
            rule = rule_sentence.as_rule(self.project, self._read())
        except FieldappError as error:
            self.verdict.show_message("hint", str(error))
            return
        parsed = parsing.parse(form, texts, lambda name: how)
        if failure := next(iter(parsed.failures.values()), None):
            self.verdict.show_message("warning", failure.message)
        elif texts and not any(texts.values()):
            self.verdict.show_message(
                "hint", "Type a fish above, to see what the rule does with it."
            )
        else:
            values = parsing.with_defaults(form, parsed.values, self.project.protocol, None)
            counts, words = rule_sentence.try_fish(rule, form, form.calculate(values))
            self.verdict.show_message("good" if counts else "prompt", words)

    def save(self) -> None:
        def write(reason: str) -> str:
            rule_sentence.as_rule(self.project, sentence := self._read())
            _, keys = rule_sentence.changes(self.project, sentence, self._name)
            return self.project.change_settings(keys, reason)

        self.finish(write, "changed a rule" if self._name else "added a rule")
