"""An open project in the window: the sidebar and its pages."""

from functools import partial
from typing import NamedTuple

from PySide6.QtWidgets import QStackedWidget, QWidget

from fieldapp.forms.catalog import CATCH_OF
from fieldapp.ui.controller import ProjectController
from fieldapp.ui.devices.status import DeviceStatus
from fieldapp.ui.jobs import ui_priority
from fieldapp.ui.open_problems import OpenProblems
from fieldapp.ui.page import Page
from fieldapp.ui.widgets import hbox, shortcut, vbox
from fieldapp.ui.window.new_day_banner import NewDayBanner
from fieldapp.ui.window.page_holder import PageHolder
from fieldapp.ui.window.page_table import TODAY, TOOL_PAGES, PageEntry, form_entry
from fieldapp.ui.window.sidebar import FORMS, TOOLS, TOP, Sidebar


class _Detour(NamedTuple):
    """Going to a record moves every page to its day. Today goes back to the day being closed."""

    from_day: str
    had_moved: bool
    to_day: str


class Workspace(QWidget):
    def __init__(self, desk: ProjectController, problems: OpenProblems) -> None:
        super().__init__()
        self.desk, self.problems = desk, problems
        self.pages: dict[str, Page] = {}
        self.current = ""
        self.entries: dict[str, PageEntry] = {}
        self._detour: _Detour | None = None
        self._stack = QStackedWidget()
        self.sidebar = Sidebar()
        self._add(TODAY, TOP)
        used = dict.fromkeys(CATCH_OF.get(f.name, f.name) for f in desk.book.forms_in_use())
        for number, form in enumerate(map(desk.book.form, used), 1):
            self._add(form_entry(form, number), FORMS)
        for tool in TOOL_PAGES:
            self._add(tool, TOOLS)
        self.devices = DeviceStatus(desk.hub, partial(self.show_page, "devices"))
        self.devices.setContentsMargins(8, 0, 8, 0)
        self.new_day = NewDayBanner(desk, lambda: self.page.enter())
        beside = vbox(self.devices, self.new_day, self._stack, gap=0, grow=self._stack)
        self.setLayout(hbox(self.sidebar, beside, gap=0, grow=beside))
        self.sidebar.chosen.connect(self.show_page)
        shortcut(self, "Ctrl+Up", partial(self._step, -1))
        shortcut(self, "Ctrl+Down", partial(self._step, 1))
        problems.changed.connect(self._count_problems)
        desk.page_wanted.connect(self.show_page)
        desk.preview_wanted.connect(self._show_preview)
        desk.record_wanted.connect(self._show_record)
        self._count_problems()

    def _add(self, entry: PageEntry, group: int) -> None:
        self.sidebar.add(entry.name, entry.title, entry.icon, entry.key, group)
        self.entries[entry.name] = entry
        if entry.key:
            shortcut(self, entry.key, partial(self.show_page, entry.name))

    def _count_problems(self) -> None:
        count = self.problems.count()
        disputes = self.desk.book.log.count_conflicts()
        self.sidebar.retitle(
            "exchange", f"Send/receive ({disputes:,})" if disputes else "Send/receive"
        )
        self.sidebar.retitle("review", f"Review ({count:,})" if count else "Review")

    def _step(self, direction: int) -> None:
        names = list(self.entries)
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
            self.desk.book.reasons.clear()
        if name == "today":
            self.desk.day, self.desk.has_moved = self._place_before_detour()
            self._detour = None
        if name not in self.pages:
            self.pages[name] = self.entries[name].load()(self.desk, self.problems)
            self._stack.addWidget(PageHolder(self.pages[name], self._stack))
        self.current = name
        self.sidebar.mark(name)
        self._stack.setCurrentIndex(list(self.pages).index(name))
        self.page.enter()
        return self.page

    def _place_before_detour(self) -> tuple[str, bool]:
        if self._detour and self._detour.to_day == self.desk.day:
            return self._detour.from_day, self._detour.had_moved
        return self.desk.day, self.desk.has_moved

    def _show_record(self, form: str, record: str, field: str) -> None:
        before = self._place_before_detour()
        page, row = (
            self.show_page("devices" if form in ("device_logs", "clock_corrections") else form),
            self.desk.book.records.get(form, record),
        )
        if row:
            page.show_record(row, field)
            self._detour = _Detour(*before, self.desk.day)

    def _show_preview(self, report: str, day: str, whole_season: bool) -> None:
        from fieldapp.ui.reports.dialog import preview

        preview(self.page, self.desk, report, day, whole_season)

    def leave(self) -> None:
        for page in self.pages.values():
            page.leave()
