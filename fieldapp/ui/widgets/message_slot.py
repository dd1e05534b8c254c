"""A message in a space of fixed height, so that nothing around it moves."""

from collections.abc import Callable

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QFont, QFontMetrics, QResizeEvent
from PySide6.QtWidgets import QSizePolicy

from fieldapp.ui.widgets import Notice, restyle, tooltip_text

SMALLER = 0.8  # of the usual text. The stylesheet's `tight` is the same
_MARGIN = 2


class MessageSlot(Notice):
    """A long message is set smaller. One that is still too long loses whole words from its end."""

    def __init__(self, lines: int = 2) -> None:
        super().__init__(keeps_space=True)
        self._usual, smaller = QFont(self.font()), QFont(self.font())
        smaller.setPointSizeF(smaller.pointSizeF() * SMALLER)
        self._smaller = smaller
        self.row.setContentsMargins(8, _MARGIN, 3, _MARGIN)
        self.setFixedHeight(QFontMetrics(smaller).lineSpacing() * lines + 2 * _MARGIN + 2)
        self._words.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)

    def sizeHint(self) -> QSize:
        return QSize(1, self.maximumHeight())

    def _fits(self, font: QFont, text: str) -> bool:
        font.setBold(self.level in ("prompt", "act"))
        beside = self.fontMetrics().height() + 24
        beside += self._offer.sizeHint().width() + 8 if self._offer else 0
        room = QRect(0, 0, max(1, self.width() - beside), self.height() - 2 * _MARGIN)
        needed = QFontMetrics(font).boundingRect(room, Qt.TextFlag.TextWordWrap, text)
        return needed.height() <= room.height()

    def _show_text(self) -> None:
        text = whole = self.text()
        is_tight = not self._fits(self._usual, text)
        if is_tight:
            words = text.replace("\n", "  ")[:600].split(" ")
            text = " ".join(words)
            while len(words) > 1 and not self._fits(self._smaller, text):
                words.pop()
                text = f"{' '.join(words)} …"
        restyle(self._words, "tight", is_tight)
        self._words.setText(text)
        self.setToolTip(tooltip_text(whole) if is_tight else "")

    def offer(self, words: str, action: Callable[[], object]) -> None:
        super().offer(words, action)
        self._show_text()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._show_text()
