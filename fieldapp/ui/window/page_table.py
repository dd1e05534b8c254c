"""Every page in the sidebar. Each is imported when first shown, to keep the start quick."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from fieldapp.forms.form import Form
from fieldapp.ui.controller import ProjectController
from fieldapp.ui.open_problems import OpenProblems
from fieldapp.ui.page import Page

PageMaker = Callable[[ProjectController, OpenProblems], Page]


class PageEntry(NamedTuple):
    """One line of the sidebar. `load` imports the page and returns its constructor."""

    name: str
    title: str
    icon: str
    key: str
    load: Callable[[], PageMaker]


def _today() -> PageMaker:
    from fieldapp.ui.today.page import TodayPage

    return TodayPage


def _review() -> PageMaker:
    from fieldapp.ui.records.review_page import ReviewPage

    return ReviewPage


def _records() -> PageMaker:
    from fieldapp.ui.records.page import RecordsPage

    return RecordsPage


def _verify() -> PageMaker:
    from fieldapp.ui.verify.page import VerifyPage

    return VerifyPage


def _print() -> PageMaker:
    from fieldapp.ui.reports.page import PrintPage

    return PrintPage


def _summaries() -> PageMaker:
    from fieldapp.ui.summaries.page import SummariesPage

    return SummariesPage


def _analysis() -> PageMaker:
    from fieldapp.ui.estimates.page import EstimatesPage

    return EstimatesPage


def _search() -> PageMaker:
    from fieldapp.ui.records.search_page import SearchPage

    return SearchPage


def _devices() -> PageMaker:
    from fieldapp.ui.devices.page import DevicesPage

    return DevicesPage


def _import() -> PageMaker:
    from fieldapp.ui.imports.page import ImportPage

    return ImportPage


def _exchange() -> PageMaker:
    from fieldapp.ui.sync.page import SyncPage

    return SyncPage


def _settings() -> PageMaker:
    from fieldapp.ui.settings.page import SettingsPage

    return SettingsPage


def _checklist() -> PageMaker:
    from fieldapp.ui.settings.checklist_page import ChecklistPage

    return ChecklistPage


def _entry_page(form: Form) -> PageMaker:
    if form.layouts:
        from fieldapp.ui.entry.sheet_page import SheetPage

        return partial(SheetPage, form=form)
    if form.effort:
        from fieldapp.ui.entry.catch_page import CatchPage

        return partial(CatchPage, form=form)
    from fieldapp.ui.entry.list_page import ListPage

    return partial(ListPage, form=form)


TODAY = PageEntry("today", "Today", "today", "Ctrl+0", _today)
CHECKLIST = PageEntry("setup", "Set up", "verify", "", _checklist)
TOOL_PAGES = (
    PageEntry("review", "Review", "review", "Ctrl+R", _review),
    PageEntry("records", "All records", "table", "Ctrl+L", _records),
    PageEntry("verify", "Verify", "verify", "Ctrl+K", _verify),
    PageEntry("print", "Print", "print", "Ctrl+Shift+P", _print),
    PageEntry("summaries", "Summaries", "sum", "Ctrl+U", _summaries),
    PageEntry("analysis", "Analysis", "trend", "Ctrl+Shift+A", _analysis),
    PageEntry("search", "Search", "search", "Ctrl+F", _search),
    PageEntry("devices", "Devices", "plug", "Ctrl+D", _devices),
    PageEntry("import", "Import", "import", "Ctrl+I", _import),
    PageEntry("exchange", "Send/receive", "exchange", "Ctrl+M", _exchange),
    PageEntry("settings", "Settings", "settings", "Ctrl+,", _settings),
)


CAMP_TOOLS = ("review", "print", "devices", "exchange")  # the others are under More
MORE_KEY = "Ctrl+."


def form_entry(form: Form, number: int) -> PageEntry:
    """The first nine forms get Ctrl+1 to Ctrl+9."""
    key = f"Ctrl+{number}" if number < 10 else ""
    return PageEntry(form.name, form.title, form.icon, key, partial(_entry_page, form))
