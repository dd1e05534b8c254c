"""An open project in the window: the sidebar and its pages."""

from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QMenu, QStackedWidget, QWidget

from fieldapp.errors import FileInUse
from fieldapp.forms.catalog import CATCH_OF
from fieldapp.settings import checklist
from fieldapp.sync import camp_setup
from fieldapp.ui import sounds
from fieldapp.ui.controller import ProjectController
from fieldapp.ui.devices.status import DeviceStatus
from fieldapp.ui.jobs import ui_priority
from fieldapp.ui.open_problems import OpenProblems
from fieldapp.ui.page import Page
from fieldapp.ui.sync.unresolved_count import UnresolvedCount
from fieldapp.ui.widgets import Notice, hbox, no_mnemonic, shortcut, vbox
from fieldapp.ui.window.page_holder import PageHolder
from fieldapp.ui.window.page_table import (
    CAMP_TOOLS,
    CHECKLIST,
    MORE_KEY,
    TODAY,
    TOOL_PAGES,
    PageEntry,
    form_entry,
)
from fieldapp.ui.window.sidebar import FORMS, MORE, TOOLS, TOP, Sidebar
from fieldapp.ui.window.waiting import in_use_message


class Workspace(QWidget):
    """The sidebar and pages of one open project. Pages are built when first shown."""

    def __init__(self, controller: ProjectController, problems: OpenProblems) -> None:
        super().__init__()
        self.controller, self.problems = controller, problems
        self.pages: dict[str, Page] = {}
        self.current = ""
        self.entries: dict[str, PageEntry] = {}
        self._stack = QStackedWidget()
        self.sidebar = Sidebar()
        self._under_more: dict[int, list[PageEntry]] = {TOOLS: [], TOP: [], FORMS: []}
        self._fill_sidebar()
        self.devices = DeviceStatus(controller.hub, partial(self.show_page, "devices"))
        self.devices.setContentsMargins(8, 0, 8, 0)
        self.file_banner = Notice()
        self._show_trouble()
        controller.file_trouble.connect(self._show_trouble)
        controller.waiting.connect(self._show_waiting)
        # Banners go below the page, so that its boxes and buttons stay where they are.
        beside = vbox(self._stack, self.devices, self.file_banner, gap=0, grow=self._stack)
        self.setLayout(hbox(self.sidebar, beside, gap=0, grow=beside))
        self.sidebar.chosen.connect(self._choose)
        shortcut(self, "Ctrl+Up", partial(self._step, -1))
        shortcut(self, "Ctrl+Down", partial(self._step, 1))
        self._unresolved = UnresolvedCount(self, controller)
        self._unresolved.counted.connect(self._show_unresolved)
        problems.changed.connect(self._count_problems)
        controller.page_wanted.connect(self.show_page)
        controller.preview_wanted.connect(self._show_preview)
        controller.record_wanted.connect(self._show_record)
        self._count_problems()

    def _fill_sidebar(self) -> None:
        project = self.controller.project
        own = camp_setup.own_forms(project)
        self._add(TODAY, TOP, True)
        self._add(CHECKLIST, TOP, checklist.is_under_way(project))
        for number, form in enumerate(dict.fromkeys((*own, *project.form_pages())), 1):
            self._add(form_entry(form, number), FORMS, form in own)
        for tool in TOOL_PAGES:
            self._add(tool, TOOLS, not project.role.is_camp or tool.name in CAMP_TOOLS)
        if project.role.is_camp:
            self.sidebar.add(MORE, "More…", "more", MORE_KEY, TOOLS)
            shortcut(self, MORE_KEY, self._show_more)

    def _add(self, entry: PageEntry, group: int, is_listed: bool) -> None:
        self.sidebar.add(entry.name, entry.title, entry.icon, entry.key, group, not is_listed)
        self.entries[entry.name] = entry
        if not is_listed:
            self._under_more[group].append(entry)
        if entry.key:
            shortcut(self, entry.key, partial(self.show_page, entry.name))

    def lacks_a_form(self) -> bool:
        """Whether records have arrived on a form that was not in use."""
        forms = self.controller.project.form_pages()
        return any(form.name not in self.entries for form in forms)

    def _choose(self, name: str) -> None:
        if name == MORE:
            self._show_more()
        else:
            self.show_page(name)

    def _show_more(self) -> None:
        self.sidebar.mark(self.current)
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for entries in self._under_more.values():
            for entry in entries:
                action = menu.addAction(f"{no_mnemonic(entry.title)}\t{entry.key}")
                action.triggered.connect(lambda _=False, name=entry.name: self.show_page(name))
            menu.addSeparator()
        menu.setActiveAction(menu.actions()[0])
        menu.popup(self.sidebar.beside(MORE))

    def _show_waiting(self) -> None:
        name = self.controller.project.path.name
        self.file_banner.show_message(
            "error", f"Another program is using {name}. Stop typing until this bar goes away."
        )
        sounds.play("warning")
        # Drawn at once, without the event loop, which would run other work in mid-save.
        if layout := self.layout():
            layout.activate()
        self.repaint()
        QTimer.singleShot(0, self, self._show_trouble)

    def _show_trouble(self) -> None:
        trouble = self.controller.trouble
        words = str(trouble or "")
        if isinstance(trouble, FileInUse):
            words = (
                f"{in_use_message(self.controller.project.path)} Nothing can be checked or saved "
                "until this bar goes away."
            )
        self.file_banner.show_message("error", words)

    def _count_problems(self) -> None:
        count = self.problems.count()
        self.sidebar.retitle("review", f"Review ({count:,})" if count else "Review")

    def _show_unresolved(self, count: int) -> None:
        self.sidebar.retitle("exchange", f"Send/receive ({count:,})" if count else "Send/receive")

    def _step(self, direction: int) -> None:
        names = self.sidebar.listed()
        self.show_page(names[(names.index(self.current) + direction) % len(names)])

    @property
    def page(self) -> Page:
        return self.pages[self.current]

    @ui_priority.held()
    def show_page(self, name: str = "") -> Page:
        name = CATCH_OF.get(name, name)
        name = name if name in self.entries else next(iter(self.entries))
        if self.current and self.current != name:
            self.page.leave()
            self.controller.forget_consent()
        if name == "today":
            self.controller.go_home()
        is_back = name in self.pages and name != self.current
        if name not in self.pages:
            self.pages[name] = self.entries[name].load()(self.controller, self.problems)
            self._stack.addWidget(PageHolder(self.pages[name], self._stack))
        self.current = name
        self.sidebar.mark(name)
        self._stack.setCurrentIndex(list(self.pages).index(name))
        if is_back:
            self.page.arrive()
        self.page.enter()
        self._unresolved.update()
        return self.page

    def _show_record(self, form: str, record: str, field: str) -> None:
        project = self.controller.project
        row = project.records.get(form, record)
        if row and form in project.forms and not project.own().covers(row):
            from fieldapp.ui.records.record_dialog import RecordDialog

            # This camp's entry pages do not list it.
            RecordDialog(self.page, self.controller, record, field=field).open()
            return
        page = self.show_page("devices" if form in ("device_logs", "clock_corrections") else form)
        if row:
            page.show_record(row, field)

    def _show_preview(self, report: str, day: str, whole_season: bool, every_camp: bool) -> None:
        from fieldapp.ui.reports.dialog import preview

        preview(self.page, self.controller, report, day, whole_season, every_camp)

    def leave(self) -> None:
        for page in self.pages.values():
            page.leave()
