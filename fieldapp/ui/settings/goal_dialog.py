"""Adding a goal."""

from PySide6.QtWidgets import QCheckBox, QFormLayout

from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import FieldappError
from fieldapp.forms.catalog.shared import SPECIES_CODE
from fieldapp.forms.form import Form
from fieldapp.forms.values.codes import species_title
from fieldapp.settings import goals
from fieldapp.ui.settings.dialogs import ChangeDialog, SettingsHost, value_in
from fieldapp.ui.widgets import Picker, TextBox, label, lay_out
from fieldapp.ui.widgets.editors import editor_for


def species_options(project: ProjectFile) -> dict[str | None, str]:
    """The project's own first."""
    known = (choice.value for choice in SPECIES_CODE.choices(project.protocol))
    names = dict.fromkeys((*project.protocol.species, *known))
    return {None: "Any species"} | {name: species_title(name) for name in names}


class GoalDialog(ChangeDialog):
    def __init__(self, host: SettingsHost) -> None:
        super().__init__(host, "New goal")
        project = self.project
        forms = [form for form in project.forms_in_use() if form.is_dated]
        if not forms:
            self.deleteLater()
            raise FieldappError("A goal counts the records on a form. First choose the forms.")
        forms.sort(key=lambda form: not form.totaling)
        self.name = TextBox(placeholderText="Such as: Sockeye tagged")
        self.target = editor_for(goals.TARGET, project.parse_options())
        self.form = Picker({form.name: form.title for form in forms})
        self.species, self.counts = Picker(species_options(project)), Picker()
        self.species.setCurrentIndex(int(bool(project.protocol.only_species)))
        self.each_day = QCheckBox("The target is for each &day, not the season")
        self._boxes = QFormLayout(verticalSpacing=8, horizontalSpacing=14)
        self._boxes.addRow("&Goal", self.name)
        self._boxes.addRow("&Target", self.target)
        self._boxes.addRow("On the &form", self.form)
        self._boxes.addRow("&Count", self.counts)
        self._boxes.addRow("S&pecies", self.species)
        self._boxes.addRow("", self.each_day)
        lay_out(self, label("New goal", "heading"), self._boxes, None, self.notice, self.foot)
        self.form.currentIndexChanged.connect(self._follow_form)
        self._follow_form()
        self.chain(self.name, self.target, self.form, self.counts, self.species, self.each_day)
        self.name.setFocus()
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("0") * 76)

    @property
    def _form(self) -> Form:
        return self.project.form(self.form.currentData())

    def _follow_form(self) -> None:
        self._countables = list(goals.countables(self._form))
        self.counts.set_options({n: each.words for n, each in enumerate(self._countables)})
        self._boxes.setRowVisible(self.species, bool(self._form.field_as("species")))

    def save(self) -> None:
        def add(reason: str) -> str:
            if (target := value_in(self.target)) is None:
                raise FieldappError("Target is blank. Enter the number to reach.")
            form, counts = self._form, self._countables[self.counts.currentIndex()]
            species = self.species.currentData() if form.field_as("species") else None
            name, each_day = self.name.text(), self.each_day.isChecked()
            return goals.add(self.project, name, target, form, counts, species, each_day, reason)

        self.finish(add, "added a goal")
