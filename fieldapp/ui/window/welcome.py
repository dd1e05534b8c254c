"""The first screen, and starting a new project."""

from collections.abc import Callable
from contextlib import suppress
from datetime import date
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, QStandardPaths, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFormLayout, QLabel, QWidget

from fieldapp import laptop, risky_places
from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import FieldappError, quoted
from fieldapp.files import safe_name
from fieldapp.forms import protocol_file
from fieldapp.settings import checklist
from fieldapp.ui.icons import icon
from fieldapp.ui.widgets import (
    Notice,
    Picker,
    TextBox,
    button,
    file_dialogs,
    hbox,
    label,
    lay_out,
    no_mnemonic,
    vbox,
    wrap_layout,
)
from fieldapp.ui.widgets.dialogs import Dialog

SUFFIX = ".fieldapp"
_OWN_FILE = "file"


def protocol_choices() -> dict[object, str]:
    loaded = {name: protocol_file.load(name) for name in protocol_file.built_in_names()}
    return {name: f"{settings['name']}: {settings['about']}" for name, settings in loaded.items()}


class WelcomeScreen(QWidget):
    def __init__(
        self,
        new: Callable[[], None],
        choose: Callable[[], None],
        demo: Callable[[], None],
        open_file: Callable[[Path], object],
    ) -> None:
        super().__init__()
        logo = QLabel()
        logo.setPixmap(icon("fish", "accent").pixmap(QSize(64, 64)))
        self.notice = Notice()
        self.buttons = [
            button("  &New project", new, "add", primary=True),
            button("  &Open a project", choose, "open"),
            button("  &Try the demo, with made-up data", demo, "fish"),
        ]
        for each in self.buttons:
            each.setProperty("big", True)
        recent = [Path(name) for name in laptop.recall("recent", [])[:4] if Path(name).is_file()]
        again = [
            button(no_mnemonic(path.name), partial(open_file, path), "history") for path in recent
        ]
        about = label(
            "Enter, check and print a salmon camp's data. It needs no internet, and "
            "everything stays in one file on this laptop.",
            "muted",
            wrap=True,
        )
        column = wrap_layout(
            vbox(
                hbox(logo, label("fieldapp", "hero"), None),
                about,
                self.notice,
                *self.buttons,
                *([label("Recent", "caption"), *again] if again else []),
                gap=12,
            )
        )
        column.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 56)
        lay_out(self, None, hbox(None, column, None), None)


class NewProjectDialog(Dialog):
    def __init__(self, parent: QWidget, created: Callable[[ProjectFile], None]) -> None:
        super().__init__(parent, "New project")
        self._created = created
        self._own_protocol = ""
        self.protocol = Picker(protocol_choices() | {_OWN_FILE: "A protocol file of your own…"})
        self.name, self.site, self.file = (
            TextBox(),
            TextBox(placeholderText="Your camp. At the office, leave this blank"),
            TextBox(),
        )
        self.year = TextBox(str(date.today().year))
        self.who = TextBox(laptop.recall("recorder", ""), placeholderText="Name or initials")
        form = QFormLayout(verticalSpacing=8, horizontalSpacing=14)
        form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        form.addRow("&Protocol", self.protocol)
        form.addRow("Project &name", self.name)
        form.addRow(
            "",
            label("Use the same name at every camp, so that their files can be merged.", "caption"),
        )
        form.addRow("&Season", self.year)
        form.addRow("This &laptop's site", self.site)
        form.addRow("&Who is recording", self.who)
        form.addRow("File", hbox(self.file, button("&Browse…", self._browse), grow=self.file))
        actions = hbox(
            None,
            button("Cancel", self.reject),
            button("&Create project", self.create_project, primary=True),
        )
        lay_out(self, label("New project", "title"), form, self.notice, actions)
        self.protocol.currentIndexChanged.connect(self._suggest_name)
        self.protocol.activated.connect(self._ask_for_protocol)
        for box in (self.name, self.year, self.site):
            box.textChanged.connect(self._suggest_file)
        self._suggest_name()
        self.protocol.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif self.file.hasFocus():
            self.create_project()
        else:
            self.focusNextChild()

    def _ask_for_protocol(self) -> None:
        if self.protocol.currentData() == _OWN_FILE:
            self._own_protocol = file_dialogs.file_to_open(
                self, "Protocol", "", "Protocols (*.toml)"
            )
            self._suggest_name()

    def _source(self) -> str:
        chosen = str(self.protocol.currentData())
        return self._own_protocol if chosen == _OWN_FILE else chosen

    def _suggest_name(self) -> None:
        self.notice.clear()
        try:
            name = protocol_file.load(self._source()).get("name", "") if self._source() else ""
        except FieldappError as error:
            self.notice.show_message("error", str(error))
            return
        if not self.name.isModified():
            self.name.setText(str(name))

    def _suggest_file(self) -> None:
        if not self.file.isModified():
            documents = Path(
                QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
            )
            name = safe_name(
                " ".join(filter(None, (self.name.text(), self.site.text(), self.year.text())))
            )
            self.file.setText(
                str(
                    (
                        documents
                        if documents.is_dir() and not risky_places.warning_for(documents / name)
                        else Path.home()
                    )
                    / f"{name}{SUFFIX}"
                )
            )

    def _browse(self) -> None:
        if chosen := file_dialogs.file_to_save(
            self, "New project file", self.file.text(), confirm=False
        ):
            self.file.setText(chosen)
            self.file.setModified(True)

    def create_project(self) -> None:
        if not self._source():
            self._ask_for_protocol()
        try:
            project = self._create()
        except FieldappError as error:
            self.notice.show_message("error", str(error))
            return
        if not project.site:
            project.set_role(laptop.Role(is_office=True, is_confirmed=False))
        checklist.begin(project)
        if self.who.text().strip():
            laptop.remember("recorder", project.who)
        self.accept()
        self._created(project)

    def _create(self) -> ProjectFile:
        year, file = self.year.text().strip(), self.file.text().strip()
        if not (year.isascii() and year.isdigit()):
            raise FieldappError(f"Season {quoted(year)} is not a year. Type one such as 2022.")
        if not Path(file).name:
            raise FieldappError("The project needs a file. Type its name, or press Browse.")
        path = Path(file if Path(file).suffix else file + SUFFIX).expanduser()
        # One new folder is meant, and more are likely a slip. Creating the file says what is wrong.
        with suppress(OSError, ValueError):
            path.parent.mkdir(exist_ok=True)
        name, site, who = (box.text().strip() for box in (self.name, self.site, self.who))
        return ProjectFile.create(path, self._source(), int(year), name=name, site=site, who=who)
