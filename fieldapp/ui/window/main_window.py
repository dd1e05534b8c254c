"""The window: the welcome screen, or one open project."""

from contextlib import closing, suppress
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import QApplication, QMainWindow, QWidget

from fieldapp import laptop, risky_places
from fieldapp.clock import today
from fieldapp.core import backups, entry_page
from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import DamagedFile, FieldappError, FileInUse, StorageError, counted
from fieldapp.progress import Progress
from fieldapp.settings import checklist
from fieldapp.sync import camp_setup
from fieldapp.ui import theme
from fieldapp.ui.controller import RECORD_DRAFT, ChangedRecords, ProjectController
from fieldapp.ui.icons import APP_ICON
from fieldapp.ui.jobs import Job, ProgressDialog, ui_priority
from fieldapp.ui.open_problems import OpenProblems
from fieldapp.ui.sync.auto_backup import AutoBackup
from fieldapp.ui.widgets import ask, file_dialogs, vbox, wrap_layout
from fieldapp.ui.window import menus
from fieldapp.ui.window.restoring import RestoreQuestions
from fieldapp.ui.window.top_bar import TopBar
from fieldapp.ui.window.waiting import FileWaiter, in_use_message
from fieldapp.ui.window.welcome import SUFFIX, NewProjectDialog, WelcomeScreen
from fieldapp.ui.window.workspace import Workspace

_PATIENCE_SECONDS = 1.0  # with a file that is in use, when opening or closing it


def _restored(kept: Path | None) -> str:
    if kept is None:
        return "Restored."
    return f"Restored. To get back what was set aside, receive the previous file: {kept}"


def _first_page(project: ProjectFile, usual: str = "today") -> str:
    """A new project opens on its checklist, and a camp's new copy ready to type."""
    if not (project.role.is_camp and project.role.copy):
        return "setup" if checklist.is_under_way(project) else usual
    own = project.own().records
    dated = [form.name for form in camp_setup.own_forms(project) if form.is_dated]
    return dated[0] if dated and not any(own.find(n, {}, limit=1) for n in dated) else usual


class MainWindow(QMainWindow):
    """The application's window. It opens and closes projects, and owns the menus."""

    def __init__(self, asks_whose: bool = True) -> None:
        super().__init__()
        self._asks_whose = asks_whose
        self.workspace: Workspace | None = None
        self.body: QWidget = QWidget()
        self.restoring = RestoreQuestions(self)
        self.restoring.agreed.connect(self._restore, Qt.ConnectionType.QueuedConnection)
        self.restoring.failed.connect(partial(self._show_message, "error"))
        self._waiter = FileWaiter(self)
        self._waiter.freed.connect(self.open_path)
        self.top_bar = TopBar()
        self.top_bar.recorder_chosen.connect(lambda: self.workspace and self.workspace.page.enter())
        self._column = vbox(self.top_bar, self.body, gap=0, grow=self.body)
        self.setCentralWidget(wrap_layout(self._column))
        self.large_buttons = QAction("Large &buttons", self)
        self._project_actions = menus.build(self)
        self.setWindowIcon(QIcon(str(APP_ICON)))
        self.setAcceptDrops(True)
        self.resize(1366, 740)

    def start(self, path: Path | None) -> None:
        """On the given project, or else the last one, or else the welcome screen."""
        path = path or next(map(Path, laptop.recall("recent", [])), None)
        try:
            if path:
                self.open_path(path)
        finally:
            self._welcome_if_empty()

    def _welcome_if_empty(self) -> None:
        if not self.workspace and not isinstance(self.body, WelcomeScreen):
            self._show_welcome()

    def _show(self, body: QWidget, project: ProjectFile | None) -> None:
        old, self.body = self.body, body
        self._column.replaceWidget(old, body)
        old.hide()
        old.deleteLater()
        body.show()
        self.top_bar.show_project(project)
        self.setWindowTitle(f"{project.path.name} – fieldapp" if project else "fieldapp")
        for action in self._project_actions:
            action.setEnabled(project is not None)

    def _show_welcome(self) -> None:
        welcome = WelcomeScreen(
            self.new_project, self.choose_project, lambda: self.open_demo(""), self.open_path
        )
        self._show(welcome, None)
        welcome.buttons[0].setFocus()

    # Opening and closing.

    def open_path(self, path: Path) -> bool:
        self._waiter.stop()
        try:
            project = ProjectFile.open(path, patience=_PATIENCE_SECONDS)
        except FieldappError as error:
            self._cannot_open(path, error)
            return False
        try:
            self.show_project(project)
        except StorageError as error:
            self._abandon(project)
            self._cannot_open(path, error)
            return False
        return bool(self.workspace and self.workspace.controller.project is project)

    def _cannot_open(self, path: Path, error: FieldappError) -> None:
        if not isinstance(error, FileInUse):
            self._show_message("error", str(error))
        elif self.workspace:
            # Not waited for, since it would open in the middle of someone's typing.
            self._show_message("warning", f"{in_use_message(path)} Try again in a moment.")
        else:
            self._show_message("warning", f"{in_use_message(path)} It will open when it is free.")
            self._waiter.wait_for(path)
        if isinstance(error, DamagedFile):
            self.restoring.offer_last_good(path, even_again=True)

    def _abandon(self, project: ProjectFile) -> None:
        """A file can open, and prove to be damaged or held only as its first page is read."""
        for job in self.findChildren(Job):
            job.abandon()
        for controller in self.findChildren(ProjectController):
            if controller.project is project:
                controller.hub.close()
                controller.close()
                controller.deleteLater()
        project.close()
        self.workspace = None
        self._show_welcome()

    @ui_priority.held()
    def show_project(self, project: ProjectFile) -> None:
        if not self._may_close():
            project.close()
            return
        self._waiter.stop()
        self._put_away()
        controller = ProjectController(project, self)
        problems = OpenProblems(controller)
        controller.status.connect(self.top_bar.status.show_message)
        controller.protocol_changed.connect(self._rebuild, Qt.ConnectionType.QueuedConnection)
        path = str(project.path.resolve())
        laptop.remember(
            "recent", [path, *(p for p in laptop.recall("recent", []) if p != path)][:8]
        )
        self.top_bar.status.clear()
        problems.scan()
        controller.restore_wanted.connect(lambda backup: self.restoring.ask(backup, project.path))
        controller.warned.connect(partial(self._show_message, "warning"))
        controller.large_buttons_wanted.connect(
            self.toggle_large_buttons, Qt.ConnectionType.QueuedConnection
        )
        controller.undo_wanted.connect(self.undo)
        controller.role_wanted.connect(self.choose_role)
        controller.next_season_wanted.connect(self.start_next_season)
        controller.camp_copy_wanted.connect(self.make_camp_copy)
        controller.changed.connect(self._follow_forms, Qt.ConnectionType.QueuedConnection)
        controller.damage_found.connect(self.restoring.offer_last_good)
        AutoBackup(controller, partial(self._show_message, "warning"))
        drafts = entry_page.forms_with_drafts(project, or_header_from=today())
        controller.page_state["resumed"] = drafts[-1] if drafts else None
        self._show_workspace(controller, problems, drafts[-1] if drafts else _first_page(project))
        del controller.page_state["resumed"]
        controller.hub.start()

        if risk := risky_places.warning_for(project.path):
            self._show_message("warning", risk)
        if project.store.drafts.prefix:
            self._show_message(
                "warning",
                "This project is also open in another window. Both can save, and each sees the "
                "other's changes.",
            )
        if self._asks_whose and not project.protocol.is_demo:
            if not project.role.is_confirmed:
                QTimer.singleShot(0, controller, self.choose_role)
            elif not laptop.recall("recorder", ""):
                QTimer.singleShot(0, controller, self.top_bar.ask_who)

    def _resume_edit(self) -> None:
        store = self.workspace and self.workspace.controller.project.store
        if (
            self.workspace
            and store
            and not store.is_locked()
            and RECORD_DRAFT in store.drafts.all()
        ):
            from fieldapp.ui.records.record_dialog import resume

            resume(self.workspace.page)

    def _show_workspace(
        self, controller: ProjectController, problems: OpenProblems, page: str
    ) -> None:
        self.workspace = Workspace(controller, problems)
        self._show(self.workspace, controller.project)
        self.top_bar.chips.addWidget(self.workspace.devices.chip)
        self.workspace.devices.show_state()
        self.workspace.show_page(page)
        QTimer.singleShot(0, self.workspace, self._resume_edit)

    def _follow_forms(self, touched: ChangedRecords) -> None:
        if touched is None and self.workspace and self.workspace.lacks_a_form():
            self._rebuild()

    def _rebuild(self, page: str = "") -> None:
        if old := self.workspace:
            old.leave()
            for job in old.findChildren(Job):
                job.abandon()
            drafts = entry_page.forms_with_drafts(old.controller.project)
            message = old.page.notice.level, old.page.notice.text()
            self._show_workspace(old.controller, old.problems, page or old.current)
            if message[0] == "good" and old.current not in drafts:
                self._show_message(*message)

    def _put_away(self, back_up: bool = True) -> None:
        if old := self.workspace:
            project = old.controller.project
            project.store.set_patience(_PATIENCE_SECONDS)
            old.leave()
            for job in self.findChildren(Job):
                job.abandon()
            self.workspace = None
            self._show(QWidget(), None)
            old.problems.stop()
            old.controller.hub.close()
            # A failure is not worth trapping someone in the window: Today reports it next time.
            with suppress(FieldappError):
                if back_up:
                    backups.back_up_if_needed(project, "at closing")
            old.controller.close()
            old.controller.deleteLater()

    def _may_close(self) -> bool:
        count = self.workspace.controller.hub.only_in_memory() if self.workspace else 0
        question = (
            f"{counted(count, 'device reading')} could not be saved anywhere, and will be lost. "
            "To keep them, press Cancel and free some space on the disk."
        )
        return not count or ask(self, question, "Close and lose them", is_risky=True)

    def close_project(self) -> None:
        if self._may_close():
            self._put_away()
            self._show_welcome()

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self._may_close())
        if event.isAccepted():
            self._put_away()

    def new_project(self) -> None:
        NewProjectDialog(self, self.show_project).open()

    def choose_project(self) -> None:
        kinds = f"Projects (*{SUFFIX} *.db *.sqlite);;All files (*)"
        if chosen := file_dialogs.file_to_open(self, "Open a project", "", kinds):
            self.open_path(Path(chosen))

    def open_demo(self, protocol: str) -> None:
        def work(progress: Progress) -> Path:
            from fieldapp.demo import open_demo

            with closing(open_demo(None, protocol, progress)) as project:
                return project.path

        ProgressDialog(self, "Building the demo…", work, self.open_path)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(any(url.isLocalFile() for url in event.mimeData().urls()))

    def dropEvent(self, event: QDropEvent) -> None:
        self.open_dropped_files([Path(url.toLocalFile()) for url in event.mimeData().urls()])

    def open_dropped_files(self, paths: list[Path]) -> None:
        from fieldapp.ui.window.dropped_files import page_for

        try:
            page = self.workspace and page_for(paths, self.workspace.current)
        except FieldappError as error:
            self._show_message("error", str(error))
            return
        if self.workspace and page:
            self.workspace.show_page(page).open_dropped_files(paths)
        elif len(paths) > 1:
            self._show_message("warning", "Drop one file at a time, so you can check each one.")
        else:
            self.open_path(paths[0])

    # Menu actions.

    def _show_message(self, level: str, text: str) -> None:
        self._welcome_if_empty()
        if self.workspace:
            self.workspace.page.notice.show_message(level, text)
        elif isinstance(self.body, WelcomeScreen):
            self.body.notice.show_message(level, text)

    def restyle(self) -> None:
        if isinstance(app := QApplication.instance(), QApplication):
            theme.apply(app)
        if self.workspace:
            self._rebuild()
        else:
            self._show_welcome()

    def toggle_large_buttons(self) -> None:
        laptop.remember("large_buttons", not theme.has_large_buttons())
        self.large_buttons.setChecked(theme.has_large_buttons())
        if self.workspace:
            self._rebuild()

    def show_page(self, name: str) -> None:
        if self.workspace:
            self.workspace.show_page(name)

    def print_out(self) -> None:
        if self.workspace:
            self.workspace.page.print_out()

    def undo(self) -> None:
        if self.workspace and not self.workspace.page.undo_typing():
            self.workspace.controller.undo(self._show_message)

    def redo(self) -> None:
        if self.workspace:
            self.workspace.controller.redo(self._show_message)

    def show_manual(self, target: str = "") -> None:
        from fieldapp.ui.help.manual_window import ManualWindow, page_for

        name = self.workspace.current if self.workspace else ""
        form = self.workspace.controller.project.forms.get(name) if self.workspace else None
        for window in self.findChildren(ManualWindow):
            window.close()
        ManualWindow(self, target or page_for(name, form))

    def run_self_check(self) -> None:
        from fieldapp.ui.help.self_check_dialog import SelfCheckDialog

        SelfCheckDialog(self, self.workspace.controller if self.workspace else None).open()

    def show_deleted(self) -> None:
        from fieldapp.ui.records.deleted_dialog import DeletedDialog

        if self.workspace:
            DeletedDialog(self, self.workspace.controller).open()

    def choose_role(self) -> None:
        from fieldapp.ui.window.role_dialogs import RoleDialog

        if self.workspace:
            dialog = RoleDialog(self, self.workspace.controller)
            dialog.finished_with.connect(self._take_role)
            dialog.open()

    def _take_role(self, words: str) -> None:
        if self.workspace:
            controller = self.workspace.controller
            self._rebuild(_first_page(controller.project, self.workspace.current))
            controller.poll_changes()
            controller.changed.emit(None)
            self._show_message("good", words)

    def make_camp_copy(self) -> None:
        from fieldapp.ui.window.role_dialogs import CampCopyDialog

        if self.workspace:
            dialog = CampCopyDialog(self, self.workspace.controller)
            dialog.finished_with.connect(partial(self._show_message, "good"))
            dialog.open()

    def start_next_season(self) -> None:
        from fieldapp.ui.settings.next_season import NextSeasonDialog

        if self.workspace:
            dialog = NextSeasonDialog(self, self.workspace.controller)
            dialog.accepted.connect(self._show_new_season)
            dialog.open()

    def _show_new_season(self) -> None:
        if self.workspace:
            project = self.workspace.controller.project
            self._rebuild("today" if project.role.is_camp else "settings")
            advice = "" if project.role.is_camp else " Check its tag codes, rates and goals."
            self._show_message("good", f"The season is now {project.protocol.year}.{advice}")

    def choose_export(self) -> None:
        from fieldapp.ui.exports.dialog import ExportDialog

        if self.workspace:
            self.workspace.leave()
            ExportDialog(self, self.workspace.controller).open()

    def _restore(self, backup: Path, path: Path) -> None:
        """With the project closed, since Windows cannot replace a file that is open."""
        from fieldapp.sync import restore

        if not self._may_close():
            return
        self._put_away(back_up=False)

        def reopen(level: str, words: str) -> None:
            self._show_welcome()
            if self.open_path(path):
                self._show_message(level, words)

        ProgressDialog(
            self,
            "Restoring…",
            lambda progress: restore.restore(backup, path),
            lambda kept: reopen("good", _restored(kept)),
            lambda error: reopen("error", f"Nothing was restored. {error}"),
        )
