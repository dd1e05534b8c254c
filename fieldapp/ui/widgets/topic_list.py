"""A list of choices down the side of a page, under optional headings."""

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from fieldapp.ui import theme

_VALUE = Qt.ItemDataRole.UserRole


class TopicList(QListWidget):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setObjectName("topics")
        self.setAccessibleName(name)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def add(self, title: str, value: object = None) -> None:
        """With no value, a heading."""
        item, metrics = (
            QListWidgetItem(title if value is not None else title.upper(), self),
            self.fontMetrics(),
        )
        item.setData(_VALUE, value)
        item.setSizeHint(QSize(0, metrics.height() + 11))
        if value is None:
            font = self.font()
            font.setPointSizeF(font.pointSizeF() * 0.85)
            item.setFont(font)
            item.setForeground(theme.color("muted"))
            item.setFlags(Qt.ItemFlag.NoItemFlags)
        titles = (self.item(row).text() for row in range(self.count()))
        self.setFixedWidth(max(map(metrics.horizontalAdvance, titles)) + 50)

    def value(self) -> object:
        return self.currentItem().data(_VALUE)

    def mark(self, value: object) -> None:
        """Select without a signal. A value that is not listed leaves the selection as it is."""
        if value in (self.item(row).data(_VALUE) for row in range(self.count())):
            with QSignalBlocker(self):
                self.choose(value)

    def choose(self, value: object) -> None:
        values = [self.item(row).data(_VALUE) for row in range(self.count())]
        first = next(row for row, each in enumerate(values) if each is not None)
        self.setCurrentRow(values.index(value) if value is not None and value in values else first)
