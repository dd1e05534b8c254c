"""The list of pages. The forms scroll when there are many, and the tools below them stay put."""

from PySide6.QtCore import QPoint, QSize, Qt, Signal
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem

from fieldapp.ui.icons import icon
from fieldapp.ui.widgets import label, vbox

_NAME = Qt.ItemDataRole.UserRole


TOP, FORMS, TOOLS = range(3)
MORE = "more"


class Sidebar(QFrame):
    chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("pages")  # Qt's file dialog has a part named "sidebar"
        self._items: dict[str, QListWidgetItem] = {}
        self._tucked: set[str] = set()  # listed only while they are the page in view
        # Large text must still leave room for some forms.
        self._row_height = max(26, self.fontMetrics().height() + 5)
        top, forms, tools = self._lists = self._list(), self._list(), self._list()
        for fixed in (top, tools):
            fixed.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        column = vbox(
            top, label("FORMS", "side"), forms, label("SEASON", "side"), tools, gap=0, grow=forms
        )
        column.setContentsMargins(8, 8, 8, 6)
        self.setLayout(column)

    def _list(self) -> QListWidget:
        pages = QListWidget()
        pages.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        pages.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        pages.setIconSize(QSize(1, 1) * (self.fontMetrics().height() + 2))
        pages.itemPressed.connect(lambda item: self.chosen.emit(item.data(_NAME)))
        return pages

    def add(
        self, name: str, title: str, picture: str, key: str, group: int, is_tucked: bool = False
    ) -> None:
        pages = self._lists[group]
        item = self._items[name] = QListWidgetItem(icon(picture, "side_text"), f" {title}", pages)
        item.setData(_NAME, name)
        item.setToolTip(key)
        item.setSizeHint(QSize(0, self._row_height))
        if is_tucked:
            self._tucked.add(name)
        metrics, titles = self.fontMetrics(), (each.text().strip() for each in self._items.values())
        widest = max(map(metrics.horizontalAdvance, (*titles, "Send/receive (00)")))
        self.setFixedWidth(widest + metrics.height() + 62)

    def titles(self) -> list[str]:
        return [item.text().strip() for item in self._items.values() if not item.isHidden()]

    def listed(self) -> list[str]:
        return [name for name, item in self._items.items() if not item.isHidden() and name != MORE]

    def beside(self, name: str) -> QPoint:
        pages = self._items[name].listWidget()
        return pages.mapToGlobal(pages.visualItemRect(self._items[name]).topRight())

    def retitle(self, name: str, title: str) -> None:
        self._items[name].setText(f" {title}")

    def mark(self, name: str) -> None:
        for each in self._tucked:
            self._items[each].setHidden(each != name)
        for pages in self._lists:
            pages.clearSelection()
        for fixed in (self._lists[TOP], self._lists[TOOLS]):
            shown = sum(not fixed.isRowHidden(row) for row in range(fixed.count()))
            fixed.setFixedHeight(shown * self._row_height + 2)
        self._items[name].listWidget().setCurrentItem(self._items[name])
        self._items[name].setSelected(True)
