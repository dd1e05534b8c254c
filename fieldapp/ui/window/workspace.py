"""An open project in the window: the sidebar and its pages."""

from functools import partial
from pkgutil import resolve_name
from typing import NamedTuple

from PySide6.QtWidgets import QStackedWidget, QWidget

from fieldapp.forms.catalog import CATCH_OF
from fieldapp.forms.form import Form
from fieldapp.ui.controller import Desk
from fieldapp.ui.devices.status import DeviceStatus
from fieldapp.ui.jobs import right_of_way
from fieldapp.ui.open_problems import OpenProblems
from fieldapp.ui.page import Page
from fieldapp.ui.widgets import across, down, shortcut
from fieldapp.ui.window.new_day_banner import NewDayBanner
from fieldapp.ui.window.page_holder import PageHolder
from fieldapp.ui.window.sidebar import FORMS, TOOLS, TOP, Sidebar

# Name, title, icon, page and key. A page is imported and made only when it is first shown.
_TOOLS = (
    ("review", "Review", "review", "records.review_page:ReviewPage", "Ctrl+R"),
    ("records", "All records", "table", "records.page:RecordsPage", "Ctrl+L"),
    ("verify", "Verify", "verify", "verify.page:VerifyPage", "Ctrl+K"),
    ("print", "Print", "print", "reports.page:PrintPage", "Ctrl+Shift+P"),
    ("summaries", "Summaries", "sum", "summaries.page:SummariesPage", "Ctrl+U"),
    ("analysis", "Analysis", "trend", "estimates.page:AnalysisPage", "Ctrl+Shift+A"),
    ("search", "Search", "search", "records.search_page:SearchPage", "Ctrl+F"),
    ("devices", "Devices", "plug", "devices.page:DevicesPage", "Ctrl+D"),
    ("import", "Import", "import", "imports.page:ImportPage", "Ctrl+I"),
    ("exchange", "Send/receive", "exchange", "sync.page:ExchangePage", "Ctrl+M"),
    ("settings", "Settings", "settings", "settings.page:SettingsPage", "Ctrl+,"),
)


def _page_of(form: Form) -> str:
    if form.layouts:
        return "entry.sheet_page:SheetPage"
    return "entry.catch_page:CatchPage" if form.effort else "entry.list_page:ListPage"


class _Detour(NamedTuple):
    """Going to a record moves every page to its day. Today goes back to the day being closed."""

    from_day: str
    had_moved: bool
    to_day: str


class Workspace(QWidget):
    def __init__(self, desk: Desk, problems: OpenProblems) -> None:
        super().__init__()
        self.desk, self.problems = desk, problems
        self.pages: dict[str, Page] = {}
        self.current = ""
        self._makers: dict[str, str] = {}
        self._detour: _Detour | None = None
        self._stack = QStackedWidget()
        self.sidebar = Sidebar()
        self._add("today", "Today", "today", "today.page:TodayPage", "Ctrl+0")
        used = dict.fromkeys(CATCH_OF.get(f.name, f.name) for f in desk.book.forms_in_use())
        for number, form in enumerate(map(desk.book.form, used), 1):
            key = f"Ctrl+{number}" if number < 10 else ""
            self._add(form.name, form.title, form.icon, _page_of(form), key)
        for tool in _TOOLS:
            self._add(*tool)
        self.devices = DeviceStatus(desk.hub, partial(self.show_page, "devices"))
        self.devices.setContentsMargins(8, 0, 8, 0)
        self.new_day = NewDayBanner(desk, lambda: self.page.enter())
        beside = down(self.devices, self.new_day, self._stack, gap=0, grow=self._stack)
        self.setLayout(across(self.sidebar, beside, gap=0, grow=beside))
        self.sidebar.chosen.connect(self.show_page)
        shortcut(self, "Ctrl+Up", partial(self._step, -1))
        shortcut(self, "Ctrl+Down", partial(self._step, 1))
        problems.changed.connect(self._count_problems)
        desk.page_wanted.connect(self.show_page)
        desk.preview_wanted.connect(self._show_preview)
        desk.record_wanted.connect(self._show_record)
        self._count_problems()

    def _add(self, name: str, title: str, picture: str, make: str, key: str) -> None:
        self.sidebar.add(
            name,
            title,
            picture,
            key,
            TOP if name == "today" else FORMS if name in self.desk.book.forms else TOOLS,
        )
        self._makers[name] = make
        if key:
            shortcut(self, key, partial(self.show_page, name))

    def _count_problems(self) -> None:
        count = self.problems.count()
        disputes = self.desk.book.log.count_conflicts()
        self.sidebar.retitle(
            "exchange", f"Send/receive ({disputes:,})" if disputes else "Send/receive"
        )
        self.sidebar.retitle("review", f"Review ({count:,})" if count else "Review")

    def _step(self, direction: int) -> None:
        names = list(self._makers)
        self.show_page(names[(names.index(self.current) + direction) % len(names)])

    @property
    def page(self) -> Page:
        return self.pages[self.current]

    @right_of_way.held()
    def show_page(self, name: str = "") -> Page:
        name = CATCH_OF.get(name, name)
        name = name if name in self._makers else next(iter(self._makers))
        if self.current and self.current != name:
            self.page.leave()
            self.desk.book.reasons.clear()
        if name == "today":
            self.desk.day, self.desk.has_moved = self._place_before_detour()
            self._detour = None
        if name not in self.pages:
            form = [self.desk.book.forms[name]] if name in self.desk.book.forms else []
            make = resolve_name(f"fieldapp.ui.{self._makers[name]}")
            self.pages[name] = make(self.desk, self.problems, *form)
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
