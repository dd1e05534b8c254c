"""The strip above every page: menus, project, who is recording, and whether it is saved."""

from PySide6.QtCore import QStringListModel, Qt, Signal
from PySide6.QtWidgets import QCompleter, QFrame, QMenuBar, QSizePolicy

from fieldapp import laptop
from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import FieldappError
from fieldapp.ui import theme
from fieldapp.ui.widgets import (
    ElidedLabel,
    Notice,
    TextBox,
    hbox,
    label,
    shortcut,
    tooltip_text,
    wrap_layout,
)
from fieldapp.ui.widgets.dialogs import LineDialog


class TopBar(QFrame):
    recorder_chosen = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("topbar")
        self._project: ProjectFile | None = None
        self.menus = QMenuBar()
        self.menus.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self.project_name, self._demo = ElidedLabel("", "heading", indent=24), label("", "demo")
        self.project_name.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.who = TextBox()
        self.who.setAccessibleName("Who is recording")
        self.who.setToolTip("Who is recording (Alt+R)")
        self.who.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self._crew = QStringListModel(self)
        completer = QCompleter(self._crew, self.who)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        completer.setCompletionMode(QCompleter.CompletionMode.InlineCompletion)
        self.who.setCompleter(completer)
        self.who.editingFinished.connect(self._take_name)
        self.who.returnPressed.connect(self.recorder_chosen)
        self.status = Notice(keeps_space=True)
        self.chips = hbox()
        self._about = wrap_layout(
            hbox(
                self.project_name,
                self._demo,
                self.chips,
                label("Recording", "caption"),
                self.who,
                self.status,
                grow=self.project_name,
            )
        )
        row = hbox(self.menus, self._about, grow=self._about)
        row.setAlignment(self.menus, Qt.AlignmentFlag.AlignVCenter)
        row.addStretch(0)
        row.setContentsMargins(6, 3, 8, 3)
        self.setLayout(row)
        shortcut(self.who, "Alt+R", self._ask_for_name)

    def show_project(self, project: ProjectFile | None) -> None:
        self._project = project
        self._about.setVisible(project is not None)
        if project:
            protocol, digit = project.protocol, self.fontMetrics().horizontalAdvance("0")
            name = protocol.name.removesuffix(" (made-up data)")
            whose = ", ".join(project.role.sites) or ("Office" if project.role.is_office else "")
            self.project_name.setText(
                "  ·  ".join(filter(None, (f"{name} {protocol.year}", whose)))
            )
            self.project_name.setToolTip(tooltip_text(str(project.path.resolve())))
            self._demo.setText("Made-up data" if theme.has_large_text() else "Demo: made-up data")
            self._demo.setVisible(protocol.is_demo)
            self._crew.setStringList(list(protocol.crew))
            self.who.setText(project.who)
            self.who.setFixedWidth(digit * 11)
            self.status.setFixedWidth(digit * 16)

    def ask_who(self) -> None:
        """On a laptop that has never been told, where the login name would be a guess."""

        def use(name: str) -> None:
            if not name:
                raise FieldappError("Enter your name or initials.")
            self.who.setText(name)
            self._take_name()

        question = "Who is recording? Your name is saved with everything you enter."
        LineDialog(self.window(), "Start recording", question, use).open()

    def _ask_for_name(self) -> None:
        self.who.setFocus()
        self.who.selectAll()

    def _take_name(self) -> None:
        if self._project:
            self._project.who = self.who.text().strip() or self._project.who
            self.who.setText(self._project.who)
            laptop.remember("recorder", self._project.who)
