"""An open project in the window: the sidebar and its pages."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStackedWidget, QWidget

from fieldapp.forms.form import Form
from fieldapp.ui.desk import Desk
from fieldapp.ui.form_page import FormPage
from fieldapp.ui.icons import icon
from fieldapp.ui.import_page import ImportPage
from fieldapp.ui.list_page import ListPage
from fieldapp.ui.open_problems import OpenProblems
from fieldapp.ui.page import Page
from fieldapp.ui.review_page import ReviewPage
from fieldapp.ui.sheet_page import SheetPage
from fieldapp.ui.summaries_page import SummariesPage
from fieldapp.ui.widgets import across, shortcut

_NAME = Qt.ItemDataRole.UserRole
Maker = Callable[[Desk, OpenProblems], Page]


def _form_page(form: Form, desk: Desk, problems: OpenProblems) -> Page:
    return (SheetPage if form.layouts else ListPage)(desk, problems, form)


class Workspace(QWidget):
    def __init__(self, desk: Desk, problems: OpenProblems) -> None:
        super().__init__()
        self.desk, self.problems = desk, problems
        self.pages: dict[
            str, Page
        ] = {}  # each made when first shown, so that the window opens fast
        self.current = ""
        self._makers: dict[str, Maker] = {}
        self._items: dict[str, QListWidgetItem] = {}
        self._stack = QStackedWidget()
        self.sidebar = QListWidget()
        self.sidebar.setObjectName("sidebar")
        self.sidebar.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.sidebar.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.sidebar.setIconSize(QSize(1, 1) * (self.fontMetrics().height() + 2))
        self._heading("FORMS")
        for number, form in enumerate(desk.book.forms_in_use(), 1):
            self._entry(
                form.name,
                form.title,
                form.icon,
                partial(_form_page, form),
                f"Ctrl+{number}" if number < 10 else "",
            )
        self._heading("SEASON")
        self._entry("summaries", "Summaries", "table", SummariesPage, "Ctrl+U")
        self._entry("review", "Review", "review", ReviewPage, "Ctrl+R")
        self._entry("import", "Import", "import", ImportPage, "Ctrl+I")
        widest = max(
            self.fontMetrics().horizontalAdvance(item.text()) for item in self._items.values()
        )
        self.sidebar.setFixedWidth(
            max(widest, self.fontMetrics().horizontalAdvance("Review (00,000)"))
            + self.fontMetrics().height()
            + 58
        )
        self.setLayout(across(self.sidebar, self._stack, gap=0, grow=self._stack))
        self.sidebar.currentItemChanged.connect(self._item_chosen)
        shortcut(self, "Ctrl+Up", partial(self._step, -1))
        shortcut(self, "Ctrl+Down", partial(self._step, 1))
        problems.changed.connect(self._count_problems)
        desk.record_wanted.connect(self._show_record)
        self._count_problems()

    def _heading(self, text: str) -> None:
        item = QListWidgetItem(text, self.sidebar)
        item.setFlags(Qt.ItemFlag.NoItemFlags)
        item.setSizeHint(QSize(0, self.fontMetrics().height() + 20))

    def _entry(self, name: str, title: str, picture: str, make: Maker, key: str) -> None:
        item = self._items[name] = QListWidgetItem(
            icon(picture, "side_text"), f" {title}", self.sidebar
        )
        item.setData(_NAME, name)
        item.setToolTip(key)
        item.setSizeHint(QSize(0, self.fontMetrics().height() + 14))
        self._makers[name] = make
        if key:
            shortcut(self, key, partial(self.show_page, name))

    def _count_problems(self) -> None:
        count = self.problems.count()
        self._items["review"].setText(f" Review ({count:,})" if count else " Review")

    def _item_chosen(self, item: QListWidgetItem | None) -> None:
        if item and item.data(_NAME) != self.current:
            self.show_page(item.data(_NAME))

    def _step(self, direction: int) -> None:
        names = list(self._items)
        self.show_page(names[(names.index(self.current) + direction) % len(names)])

    @property
    def page(self) -> Page:
        return self.pages[self.current]

    def show_page(self, name: str = "") -> Page:
        name = name if name in self._makers else next(iter(self._makers))
        if self.current and self.current != name:
            self.page.leave()
        if name not in self.pages:
            self.pages[name] = self._makers[name](self.desk, self.problems)
            self._stack.addWidget(self.pages[name])
        self.current = name
        self.sidebar.setCurrentItem(self._items[name])
        self._stack.setCurrentWidget(self.page)
        self.page.enter()
        return self.page

    def _show_record(self, form: str, record: str, field: str) -> None:
        page, row = self.show_page(form), self.desk.book.records.get(form, record)
        if row and isinstance(page, FormPage):
            page.show_record(row, field)

    def leave(self) -> None:
        for page in self.pages.values():
            page.leave()
