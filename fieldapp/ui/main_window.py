"""The window: the welcome screen, or one open project."""

from contextlib import closing, suppress
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QFileDialog, QMainWindow, QWidget

from fieldapp import laptop, risky_places
from fieldapp.core import backups, loading, receiving
from fieldapp.core.book import Book, Progress
from fieldapp.errors import FieldappError
from fieldapp.files import is_database
from fieldapp.forms.catalog.shared import SITE
from fieldapp.ui import menus, theme
from fieldapp.ui.deleted_dialog import DeletedDialog
from fieldapp.ui.desk import Desk
from fieldapp.ui.devices.page import DevicesPage
from fieldapp.ui.dialogs import LineDialog
from fieldapp.ui.editors import editor_for
from fieldapp.ui.exchange.auto_backup import AutoBackup
from fieldapp.ui.exchange.export_dialog import ExportDialog
from fieldapp.ui.exchange.page import ExchangePage
from fieldapp.ui.icons import icon
from fieldapp.ui.import_page import ImportPage
from fieldapp.ui.jobs import Job, Waiting
from fieldapp.ui.open_problems import OpenProblems
from fieldapp.ui.top_bar import TopBar
from fieldapp.ui.welcome import SUFFIX, NewProjectDialog, Welcome
from fieldapp.ui.widgets import down, holding
from fieldapp.ui.workspace import Workspace


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.workspace: Workspace | None = None
        self.body: QWidget = QWidget()
        self.top_bar = TopBar()
        self.top_bar.recorder_chosen.connect(lambda: self.workspace and self.workspace.page.enter())
        self._column = down(self.top_bar, self.body, gap=0, grow=self.body)
        self.setCentralWidget(holding(self._column))
        self._project_actions = menus.build(self)
        self.setWindowIcon(icon("fish", "accent"))
        self.setAcceptDrops(True)
        self.resize(1366, 740)
        self._show_welcome()

    def _show(self, body: QWidget, book: Book | None) -> None:
        old, self.body = self.body, body
        self._column.replaceWidget(old, body)
        old.hide()
        old.deleteLater()
        body.show()
        self.top_bar.show_book(book)
        self.setWindowTitle(f"{book.path.name} – fieldapp" if book else "fieldapp")
        for action in self._project_actions:
            action.setEnabled(book is not None)

    def _show_welcome(self) -> None:
        welcome = Welcome(
            self.new_project, self.choose_project, lambda: self.open_demo(""), self.open_path
        )
        self._show(welcome, None)
        welcome.buttons[0].setFocus()

    # Opening and closing.

    def open_path(self, path: Path) -> bool:
        try:
            book = Book.open(path)
        except FieldappError as refusal:
            self._tell("error", str(refusal))
            return False
        self.open_book(book)
        return True

    def open_book(self, book: Book) -> None:
        self._put_away()
        desk = Desk(book, self)
        problems = OpenProblems(desk)
        desk.status.connect(self.top_bar.status.say)
        desk.protocol_changed.connect(self._rebuild, Qt.ConnectionType.QueuedConnection)
        path = str(book.path.resolve())
        laptop.remember(
            "recent", [path, *(p for p in laptop.recall("recent", []) if p != path)][:8]
        )
        self.top_bar.status.clear()
        problems.scan()
        desk.restore_wanted.connect(self.restore, Qt.ConnectionType.QueuedConnection)
        AutoBackup(desk, partial(self._tell, "warning"))
        drafts = [name for name in book.store.drafts() if name in book.forms]
        self._show_workspace(desk, problems, drafts[-1] if drafts else "today")

        if risk := risky_places.warning_for(book.path):
            self._tell("warning", risk)

    def _show_workspace(self, desk: Desk, problems: OpenProblems, page: str) -> None:
        self.workspace = Workspace(desk, problems)
        self._show(self.workspace, desk.book)
        self.top_bar.chips.addWidget(self.workspace.devices.chip)
        self.workspace.devices.show_state()
        self.workspace.show_page(page)

    def _rebuild(self) -> None:
        if old := self.workspace:
            old.leave()
            for job in old.findChildren(Job):
                job.abandon()
            said = old.page.notice.level, old.page.notice.text()
            self._show_workspace(old.desk, old.problems, old.current)
            if said[0] == "good":
                self._tell(*said)

    def _put_away(self, back_up: bool = True) -> None:
        if old := self.workspace:
            old.leave()
            for job in self.findChildren(Job):
                job.abandon()
            book = old.desk.book
            self.workspace = None
            self._show(QWidget(), None)
            old.problems.stop()
            old.desk.hub.close()
            # A failure is not worth trapping someone in the window: the daily one has said it.
            with suppress(FieldappError):
                if back_up:
                    backups.automatic(book, "at closing")
            old.desk.close()
            old.desk.deleteLater()

    def close_project(self) -> None:
        self._put_away()
        self._show_welcome()

    def closeEvent(self, event: QCloseEvent) -> None:
        self._put_away()

    def new_project(self) -> None:
        NewProjectDialog(self, self.open_book).open()

    def choose_project(self) -> None:
        kinds = f"Projects (*{SUFFIX} *.db *.sqlite);;All files (*)"
        if chosen := QFileDialog.getOpenFileName(self, "Open a project", "", kinds)[0]:
            self.open_path(Path(chosen))

    def open_demo(self, protocol: str) -> None:
        def work(progress: Progress) -> Path:
            from fieldapp.demo import open_demo

            with closing(open_demo(None, protocol, progress)) as book:
                return book.path

        Waiting(self, "Making up a season…", work, self.open_path)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(any(url.isLocalFile() for url in event.mimeData().urls()))

    def dropEvent(self, event: QDropEvent) -> None:
        self.take_files([Path(url.toLocalFile()) for url in event.mimeData().urls()])

    def take_files(self, paths: list[Path]) -> None:
        if self.workspace and self._are_to_receive(self.workspace, paths):
            if isinstance(exchange := self.workspace.show_page("exchange"), ExchangePage):
                exchange.transfer.receive(paths)
        elif self.workspace and not is_database(paths[0]) and loading.is_device_file(paths[0]):
            if isinstance(devices := self.workspace.show_page("devices"), DevicesPage):
                devices.load(paths)
        elif len(paths) > 1:
            self._tell(
                "warning", "Drop one spreadsheet at a time, so that each can be looked over."
            )
        elif self.workspace is None or is_database(paths[0]):
            self.open_path(paths[0])
        elif isinstance(page := self.workspace.show_page("import"), ImportPage):
            page.open_file(paths[0])

    def _are_to_receive(self, workspace: Workspace, paths: list[Path]) -> bool:
        """One project file is opened, unless it is dropped on Send/receive."""
        is_one_project = len(paths) == 1 and is_database(paths[0])
        is_ours = any(path.is_dir() or receiving.can_take(path) for path in paths)
        return workspace.current == "exchange" or (is_ours and not is_one_project)

    # Menu actions.

    def _tell(self, level: str, text: str) -> None:
        if self.workspace:
            self.workspace.page.notice.say(level, text)
        elif isinstance(self.body, Welcome):
            self.body.notice.say(level, text)

    def restyle(self) -> None:
        if isinstance(app := QApplication.instance(), QApplication):
            theme.apply(app)
        if self.workspace:
            self._rebuild()
        else:
            self._show_welcome()

    def show_page(self, name: str) -> None:
        if self.workspace:
            self.workspace.show_page(name)

    def print_out(self) -> None:
        if self.workspace:
            self.workspace.page.print_out()

    def undo(self) -> None:
        if self.workspace and not self.workspace.page.undo_typing():
            self.workspace.desk.undo(self._tell)

    def redo(self) -> None:
        if self.workspace:
            self.workspace.desk.redo(self._tell)

    def show_deleted(self) -> None:
        if self.workspace:
            DeletedDialog(self, self.workspace.desk).open()

    def choose_site(self) -> None:
        if self.workspace is None:
            return
        book = self.workspace.desk.book
        box = editor_for(SITE, book.reading(), menu=True)
        box.put(book.site or "")

        def use(text: str) -> None:
            book.set_site(SITE.kind.read(text, book.reading()))
            self._rebuild()

        LineDialog(
            self, "Set site", "New records on this laptop start with this site.", use, box
        ).open()

    def choose_export(self) -> None:
        if self.workspace:
            self.workspace.leave()
            ExportDialog(self, self.workspace.desk).open()

    def restore(self, backup: Path) -> None:
        """With the project closed, since Windows cannot replace a file that is open."""
        if self.workspace is None:
            return
        path = self.workspace.desk.book.path
        self._put_away(back_up=False)

        def reopen(level: str, words: str) -> None:
            self._show_welcome()
            if self.open_path(path):
                self._tell(level, words)

        Waiting(
            self,
            "Restoring…",
            lambda progress: backups.restore(backup, path),
            lambda kept: reopen("good", f"Restored. The file that it replaced is kept as {kept}"),
            lambda error: reopen("error", f"Nothing was restored. {error}"),
        )
