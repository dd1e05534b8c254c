"""Starting the next season."""

from PySide6.QtWidgets import QWidget

from fieldapp.errors import FieldappError, quoted
from fieldapp.settings import edit_protocol
from fieldapp.ui.controller import ProjectController
from fieldapp.ui.widgets import TextBox
from fieldapp.ui.widgets.dialogs import LineDialog


class NextSeasonDialog(LineDialog):
    def __init__(self, parent: QWidget, controller: ProjectController) -> None:
        self._controller, project = controller, controller.project
        current = project.protocol.year
        started = [year for year in project.seasons.starts if year > current]
        box = TextBox(str(max(started, default=current + 1)))
        box.setAccessibleName("The next season")
        settings = "the settings that were received for it" if started else "a copy of the settings"
        question = (
            f"The new season starts with {settings}, and {current} keeps the tag codes, limits, "
            "rules and goals that it was run with. Today and Review then show the new season. "
            "Every record stays in the file.\n\nWhich year is the new season?"
        )
        super().__init__(parent, "Start next season", question, self._start, box)
        box.selectAll()

    def _start(self, text: str) -> None:
        controller, project = self._controller, self._controller.project
        if not (text.isascii() and text.isdigit() and len(text) == 4):
            raise FieldappError(f"{quoted(text)} is not a year. Type all four digits.")
        edit_protocol.start_season(project, int(text))
        controller.go_home()
        controller.saved_without_undo()
