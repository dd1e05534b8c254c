"""Ticking the project's species, and its forms."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListView

from fieldapp.errors import FieldappError
from fieldapp.forms.catalog.shared import SPECIES_CODE
from fieldapp.forms.values.codes import species_title
from fieldapp.settings import form_draft
from fieldapp.settings.base import comma_list
from fieldapp.settings.form_draft import FormDraft
from fieldapp.settings.project import FormList, use_forms, use_species
from fieldapp.ui.settings.designer import FormDesigner
from fieldapp.ui.settings.dialogs import ChangeDialog, SettingsHost, say_saved
from fieldapp.ui.widgets import TextBox, button, captioned, hbox, label, lay_out, shortcut
from fieldapp.ui.widgets.ticks import Ticks


class SpeciesDialog(ChangeDialog):
    def __init__(self, host: SettingsHost) -> None:
        super().__init__(host, "Species")
        protocol = self.project.protocol
        known = {each.value: species_title(each.value) for each in SPECIES_CODE.choices(protocol)}
        self.ticks, self.others = Ticks(known, protocol.species), TextBox()
        self.ticks.setAccessibleName("Species")
        self.ticks.setFlow(QListView.Flow.TopToBottom)
        self.ticks.setWrapping(True)
        self.ticks.setResizeMode(QListView.ResizeMode.Adjust)
        self.ticks.setCurrentRow(0)
        about = (
            "Tick the species that the project is about (Space ticks). With only one, records "
            "start with it. A crew can always enter any other that it catches."
        )
        lay_out(
            self,
            label("Species", "title"),
            label(about, "muted", wrap=True),
            self.ticks,
            captioned("Others that are not listed, with commas between", self.others),
            self.notice,
            self.foot,
            grow=self.ticks,
        )
        self.setTabOrder(self.ticks, self.others)
        self.setTabOrder(self.others, self.reason)
        self.size_to(80, 520)
        self.ticks.setFocus()

    def save(self) -> None:
        ticked, others = self.ticks.ticked(), comma_list(self.others.text())
        self.finish(lambda why: use_species(self.project, ticked, others, why), "set the species")


class FormsDialog(ChangeDialog):
    def __init__(self, host: SettingsHost) -> None:
        super().__init__(host, "Forms")
        self.ticks, self._listed = Ticks({}, ()), set[str]()
        self.ticks.setAccessibleName("Forms")
        self.ticks.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._of_own = [
            button("&Change this form…", self._change, "edit"),
            button("Re&move it", self._remove, "delete"),
        ]
        actions = hbox(
            button("&Untick all", lambda: self.ticks.tick(())),
            None,
            *self._of_own,
            button("&New form…", lambda: self._design(FormDraft(self.project)), "add"),
            button("New from a s&preadsheet…", self._from_sheet, "import"),
        )
        about = (
            "Tick the forms that the project uses (Space ticks). One that has records is always "
            "shown. If none fits a sheet of yours, make a new form."
        )
        title, about_label = label("Forms", "title"), label(about, "muted", wrap=True)
        lay_out(
            self, title, about_label, self.ticks, actions, self.notice, self.foot, grow=self.ticks
        )
        self.ticks.currentRowChanged.connect(self._follow_row)
        self.controller.changed.connect(self._list)
        shortcut(self, "Ctrl+Z", lambda: self.controller.undo(self.notice.show_message))
        self._list()
        self.size_to(124, 680)
        self.ticks.setFocus()

    def _list(self) -> None:
        """The ticks stay as they are, and a form that is new to the list comes as it is set."""
        rows = {row["path"][0]: row for row in FormList().rows(self.project)}
        new = [
            name for name, row in rows.items() if name not in self._listed and row["used"] == "Y"
        ]
        current = new[0] if new and self._listed else self.ticks.current()
        options = {name: f"{row['title']}:  {row['about']}" for name, row in rows.items()}
        self.ticks.set_options(options, [*self.ticks.ticked(), *new])
        self.ticks.setCurrentRow(list(rows).index(current) if current in rows else 0)
        self._listed = set(rows)

    def _follow_row(self) -> None:
        form = self.project.forms.get(self.ticks.current() or "")
        for each in self._of_own:
            each.setEnabled(bool(form and form.is_own))

    def _design(self, draft: FormDraft) -> FormDesigner:
        designer = FormDesigner(self, draft)
        designer.accepted.connect(self.ticks.setFocus)
        designer.open()
        return designer

    def _from_sheet(self) -> None:
        self._design(FormDraft(self.project)).choose_sheet()

    def _change(self) -> None:
        self._design(FormDraft.of(self.project, self.ticks.current() or ""))

    def _remove(self) -> None:
        try:
            batch = form_draft.remove_form(self.project, self.ticks.current() or "")
        except FieldappError as error:
            self.notice.show_message("error", str(error))
        else:
            say_saved(self, batch, "removed a form")

    def save(self) -> None:
        ticked = self.ticks.ticked()
        self.finish(lambda why: use_forms(self.project, ticked, why), "chose the forms")
