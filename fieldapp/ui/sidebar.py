"""The list of pages. The forms scroll when there are many, and the tools below them stay put."""

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem

from fieldapp.ui.icons import icon
from fieldapp.ui.widgets import down, label

_NAME = Qt.ItemDataRole.UserRole


class Sidebar(QFrame):
    chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("sidebar")
        self._items: dict[str, QListWidgetItem] = {}
        self._row_height = self.fontMetrics().height() + 12
        self._forms, self._tools = self._list(), self._list()
        self._tools.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        column = down(
            label("FORMS", "side"), self._forms, label("SEASON", "side"), self._tools,
            gap=0, grow=self._forms,
        )  # fmt: skip
        column.setContentsMargins(8, 0, 8, 8)
        self.setLayout(column)

    def _list(self) -> QListWidget:
        pages = QListWidget()
        pages.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        pages.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        pages.setIconSize(QSize(1, 1) * (self.fontMetrics().height() + 2))
        pages.itemPressed.connect(lambda item: self.chosen.emit(item.data(_NAME)))
        return pages

    def add(self, name: str, title: str, picture: str, key: str, is_form: bool) -> None:
        pages = self._forms if is_form else self._tools
        item = self._items[name] = QListWidgetItem(icon(picture, "side_text"), f" {title}", pages)
        item.setData(_NAME, name)
        item.setToolTip(key)
        item.setSizeHint(QSize(0, self._row_height))
        self._tools.setFixedHeight(self._tools.count() * self._row_height + 2)
        metrics = self.fontMetrics()
        widest = max(map(metrics.horizontalAdvance, (*self.titles(), "Send/receive (00)")))
        self.setFixedWidth(widest + metrics.height() + 62)

    def titles(self) -> list[str]:
        return [item.text().strip() for item in self._items.values()]

    def retitle(self, name: str, title: str) -> None:
        self._items[name].setText(f" {title}")

    def mark(self, name: str) -> None:
        for pages in (self._forms, self._tools):
            pages.clearSelection()
        self._items[name].listWidget().setCurrentItem(self._items[name])
        self._items[name].setSelected(True)
