"""The checklist that a new project opens on."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLabel

from fieldapp.settings import checklist, goals, names, rmis, sampling, sites
from fieldapp.ui.controller import ChangedRecords, ProjectController
from fieldapp.ui.icons import icon
from fieldapp.ui.open_problems import OpenProblems
from fieldapp.ui.page import Page
from fieldapp.ui.settings.choosing import FormsDialog, SpeciesDialog
from fieldapp.ui.settings.dialogs import SettingDialog
from fieldapp.ui.settings.list_panel import SettingListDialog
from fieldapp.ui.widgets import button, card, hbox, label, lay_out, table_layout

_TITLES = {
    "sites": "&1  Sites…",
    "species": "&2  Species…",
    "forms": "&3  Forms…",
    "rules": "&4  Sampling rules…",
    "goals": "&5  Goals…",
    "tag_codes": "&6  Tag codes…",
    "rmis": "&7  RMIS codes…",
    "copy": "&8  Make a camp's copy…",
}
_LISTS = {
    "sites": sites.SiteList(),
    "rules": sampling.RateList(),
    "goals": goals.GoalList(),
    "tag_codes": names.TagCodeList(),
}


class ChecklistPage(Page):
    def __init__(self, controller: ProjectController, problems: OpenProblems) -> None:
        super().__init__(controller, problems, notice_keeps_space=True)
        self.buttons = {
            name: button(text, partial(self.open_step, name)) for name, text in _TITLES.items()
        }
        self._marks = {name: QLabel() for name in _TITLES}
        self.states = {name: label(role="caption") for name in _TITLES}
        self.words = {name: label(wrap=True) for name in _TITLES}
        grid = table_layout(12, 10)
        grid.setColumnStretch(3, 1)
        for row, name in enumerate(_TITLES):
            self.buttons[name].setProperty("step", True)
            parts = (self.buttons[name], self._marks[name], self.states[name], self.words[name])
            for column, part in enumerate(parts):
                grid.addWidget(part, row, column)
        about = (
            "Work down the list, and skip what the project does not need. All of it can be changed "
            "later, here or under Settings."
        )
        leave = button("Go to &Today", lambda: controller.page_wanted.emit("today"), "today")
        title = hbox(label(f"Set up {self.project.protocol.name}", "title", wrap=True), leave)
        title.setStretch(0, 1)
        lay_out(self, title, label(about, "muted", wrap=True), card(grid), self.notice, None)
        self.setTabOrder(self.buttons["copy"], leave)

    def enter(self) -> None:
        self.buttons[self.controller.page_state.get("setup", "sites")].setFocus()

    def refresh(self, touched: ChangedRecords) -> None:
        size = self.fontMetrics().height() + 2
        for step in checklist.steps(self.project):
            is_done = step.state == checklist.DONE
            self._marks[step.name].setPixmap(icon("good", "good").pixmap(size * is_done))
            self.states[step.name].setText(step.state.capitalize())
            self.words[step.name].setText(step.words)

    def open_step(self, name: str) -> None:
        self.controller.page_state["setup"] = name
        self.buttons[name].setFocus()
        self.notice.clear()
        if name in _LISTS:
            SettingListDialog(self, _LISTS[name]).open()
        elif name == "rmis":
            SettingDialog(self, listed := rmis.RmisList(), listed.rows(self.project)[0]).open()
        elif name == "copy":
            self.controller.camp_copy_wanted.emit()
        else:
            (SpeciesDialog if name == "species" else FormsDialog)(self).open()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Down, Qt.Key.Key_Up):
            self.focusNextPrevChild(event.key() == Qt.Key.Key_Down)
