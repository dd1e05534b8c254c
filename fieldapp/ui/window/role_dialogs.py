"""Asking whose laptop this is, and making a camp's copy of the project."""

from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFormLayout, QWidget

from fieldapp import laptop
from fieldapp.core import entry_page
from fieldapp.errors import FieldappError
from fieldapp.forms.catalog.shared import SITE
from fieldapp.laptop import Role
from fieldapp.sync import camp_setup
from fieldapp.ui.controller import ProjectController
from fieldapp.ui.jobs import ProgressDialog
from fieldapp.ui.widgets import (
    Picker,
    TextBox,
    button,
    captioned,
    file_dialogs,
    hbox,
    label,
    lay_out,
    wrap_layout,
)
from fieldapp.ui.widgets.dialogs import Dialog
from fieldapp.ui.widgets.editors import editor_for
from fieldapp.ui.widgets.ticks import Ticks

_LINES = 14
_CAMP, _OFFICE = "camp", "office"
_KINDS = {
    _CAMP: "Camp: enters, totals, closes and reports its own sites",
    _OFFICE: "Office: sees every camp and every page",
}


class _CampDialog(Dialog):
    """The boxes that describe a camp."""

    finished_with = Signal(str)  # what was done, in words

    def __init__(
        self, parent: QWidget, controller: ProjectController, title: str, role: Role
    ) -> None:
        super().__init__(parent, title)
        self.controller, self.project = controller, controller.project
        self._warned = ""
        self.site = editor_for(SITE, self.project.parse_options(), menu=True)
        self.site.set_text(next(iter(role.sites), ""))
        known = entry_page.known_sites(self.project)
        self.more_sites = Ticks({site: site for site in known}, role.sites[1:], _LINES)
        self.more_sites.leave_out(self.site.text())
        self.site.textChanged.connect(self.more_sites.leave_out)
        pages = self.project.form_pages()
        self._usual = [form.name for form in pages if not form.is_for_office]
        self.forms = Ticks(
            {form.name: form.title for form in pages}, role.forms or self._usual, _LINES
        )
        others = captioned("Other sites that are always this camp's (Space ticks)", self.more_sites)
        self.lists = wrap_layout(hbox(captioned("Forms in its sidebar", self.forms), others))
        others.setVisible(bool(set(known) - set(role.sites[:1])))
        self.boxes = QFormLayout(verticalSpacing=8, horizontalSpacing=14)
        self.boxes.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("0") * 84)

    def camp_role(self) -> Role:
        if not self.site.text().strip():
            self.site.setFocus()
            raise FieldappError("Enter the camp's site.")
        if not (forms := self.forms.ticked()):
            raise FieldappError("Tick at least one form.")
        sites = [self.site.text(), *self.more_sites.ticked()]
        role = camp_setup.camp_role(self.project, sites, () if forms == self._usual else forms)
        warning = camp_setup.new_site_warning(self.project, role)
        if warning and warning != self._warned:
            self._warned = warning
            raise FieldappError(f"{warning} To add it as a new site, press Enter again.")
        return role

    def save(self) -> None:
        try:
            self._save()
        except FieldappError as error:
            self.show_error(error)

    def _save(self) -> None:
        raise NotImplementedError

    def show_error(self, error: FieldappError) -> None:
        self.notice.show_message("warning", str(error))


class RoleDialog(_CampDialog):
    def __init__(self, parent: QWidget, controller: ProjectController) -> None:
        role = controller.project.role
        super().__init__(parent, controller, "Whose laptop is this?", role)
        self.kind = Picker(_KINDS)
        self.kind.choose(_OFFICE if role.is_office else _CAMP)
        self.who = TextBox(laptop.recall("recorder", ""), placeholderText="Name or initials")
        self.boxes.addRow("This &laptop", self.kind)
        self.boxes.addRow("Main &site", self.site)
        self.boxes.addRow("&Who is recording", self.who)
        about = label(
            "A camp also covers any other stream on the days that its crew enters records there. "
            "You can change this later under Edit, This laptop.",
            "muted",
            wrap=True,
        )
        done = button("Sa&ve", self.save, primary=True)
        lay_out(
            self,
            label(self.windowTitle(), "title"),
            self.boxes,
            self.lists,
            about,
            None,
            self.notice,
            hbox(None, button("Not now", self.reject), done),
        )
        self.kind.currentIndexChanged.connect(self._follow_kind)
        self.site.entered.connect(self.who.setFocus)
        self.who.returnPressed.connect(self.save)
        self._follow_kind()
        (self.who if role.is_camp else self.kind).setFocus()

    def _follow_kind(self) -> None:
        for part in (self.site, self.lists):
            part.setEnabled(self.kind.currentData() == _CAMP)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.kind.hasFocus():
            self.focusNextChild()
        else:
            super().keyPressEvent(event)

    def _save(self) -> None:
        is_camp = self.kind.currentData() == _CAMP
        # A demo's records go on starting with its made-up site.
        kept = self.project.role.sites if self.project.protocol.is_demo else ()
        role = self.camp_role() if is_camp else Role(kept, is_office=True)
        if not (who := self.who.text().strip()):
            self.who.setFocus()
            raise FieldappError("Enter the name or initials of the person recording.")
        self.project.who = who
        camp_setup.set_up(self.project, role)
        laptop.remember("recorder", who)
        self.accept()
        whose = f"the camp's at {', '.join(role.sites)}" if is_camp else "the office's"
        self.finished_with.emit(f"This laptop is {whose}.")


class CampCopyDialog(_CampDialog):
    def __init__(self, parent: QWidget, controller: ProjectController) -> None:
        super().__init__(parent, controller, "Make a camp's copy", Role())
        self.file = TextBox()
        self.boxes.addRow("Main &site", self.site)
        self.boxes.addRow("File", hbox(self.file, button("&Browse…", self._browse), grow=self.file))
        about = label(
            "The copy has this project's settings and records. On the camp's laptop it opens ready "
            "to type for this site.",
            "muted",
            wrap=True,
        )
        lay_out(
            self,
            label(self.windowTitle(), "title"),
            about,
            self.boxes,
            self.lists,
            self.notice,
            hbox(None, button("Cancel", self.reject), button("&Make it", self.save, primary=True)),
        )
        self.site.textChanged.connect(self._suggest_file)
        self.site.entered.connect(self.save)
        self.file.returnPressed.connect(self.save)
        self.site.setFocus()

    def _suggest_file(self) -> None:
        if not self.file.isModified():
            name = camp_setup.copy_name(self.project, self.site.text().strip())
            self.file.setText(str(self.project.path.resolve().with_name(name)))

    def _browse(self) -> None:
        title = "The camp's file"
        if chosen := file_dialogs.file_to_save(self, title, self.file.text(), confirm=False):
            self.file.setText(chosen)
            self.file.setModified(True)

    def _save(self) -> None:
        role, path = self.camp_role(), Path(self.file.text().strip()).expanduser()
        if not path.name:
            raise FieldappError("The copy needs a file. Type its name, or press Browse.")
        path = path if path.suffix else path.with_suffix(self.project.path.suffix)

        def done(result: None) -> None:
            self.accept()
            self.finished_with.emit(
                f"Made {path}. Copy it to the laptop for {role.sites[0]}, and open it there."
            )

        work = self.controller.in_worker(lambda own, _: camp_setup.make_copy(own, path, role))
        ProgressDialog(self, "Making the copy…", work, done, self.show_error)
