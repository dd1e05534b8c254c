"""A notice's icon and words. Drawn by hand: restyling a label was much of each key's time."""

import html

from PySide6.QtCore import QEvent, QRect, QSize, Qt
from PySide6.QtGui import QFont, QFontMetrics, QHelpEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QToolTip, QWidget

from fieldapp.ui import theme
from fieldapp.ui.icons import icon

_COLORS = {"act": "on_accent", "good": "good", "hint": "muted", "warning": "warn", "error": "error"}
_WRAPPED = Qt.TextFlag.TextWordWrap | Qt.AlignmentFlag.AlignVCenter
_SMALLER, _GAP = 0.8, 8
_USUAL_CHARACTERS, _LEAST_CHARACTERS = 70, 10


class Message(QWidget):
    """With a number of `lines`, a long text is set smaller, and then loses words from its end."""

    def __init__(self, is_steady: bool, lines: int) -> None:
        """One that `is_steady` asks for the same width whatever it says."""
        super().__init__()
        self.level = self.text = ""
        self.is_colored = True  # beyond its icon
        self._is_steady, self._lines, self._height = is_steady, lines, 0
        # Expanding, or a button beside it would hold it to the button's height.
        policy = QSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Expanding)
        policy.setHeightForWidth(not lines)
        self.setSizePolicy(policy)

    def show_text(self, level: str, text: str) -> None:
        self.level, self.text = level, text
        self.setAccessibleName(text)
        self._follow_height()
        if not self._is_steady:
            self.updateGeometry()

    def _follow_height(self) -> None:
        # Until it has been laid out, its width means nothing.
        is_free = not self._lines and self.testAttribute(Qt.WidgetAttribute.WA_Resized)
        if is_free and (height := self.heightForWidth(self.width())) != self._height:
            self._height = height
            self.updateGeometry()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._follow_height()

    def _font(self, scale: float = 1) -> QFont:
        font = QFont(self.font())
        font.setBold(self.level in ("prompt", "act"))
        font.setPointSizeF(font.pointSizeF() * scale)
        return font

    def _indent(self) -> int:
        return self.fontMetrics().height() + _GAP

    def _size_of(self, text: str, font: QFont, width: int) -> QSize:
        room = QRect(0, 0, max(1, width - self._indent()), 0)
        return QFontMetrics(font).boundingRect(room, Qt.TextFlag.TextWordWrap, text or " ").size()

    def heightForWidth(self, width: int) -> int:
        return self._size_of(self.text, self._font(), width).height()

    def minimumSizeHint(self) -> QSize:
        metrics = self.fontMetrics()
        return QSize(metrics.horizontalAdvance("0") * _LEAST_CHARACTERS, metrics.height())

    def sizeHint(self) -> QSize:
        if self._lines:
            return QSize(1, QFontMetrics(self._font(_SMALLER)).lineSpacing() * self._lines + 2)
        usual = self.fontMetrics().horizontalAdvance("0") * _USUAL_CHARACTERS
        size = self._size_of(self.text, self._font(), usual)
        # This is also its notice's greatest height, so it has to allow for the width it has.
        height = max(size.height(), self._height)
        return QSize(usual if self._is_steady else size.width() + self._indent() + 2, height)

    def _as_shown(self) -> tuple[str, QFont]:
        def fits() -> bool:
            return self._size_of(text, font, self.width()).height() <= self.height()

        text, font = self.text, self._font()
        if self._lines and not fits():
            words, font = text.replace("\n", "  ")[:600].split(" "), self._font(_SMALLER)
            text = " ".join(words)
            while len(words) > 1 and not fits():
                words.pop()
                text = f"{' '.join(words)} …"
        return text, font

    def is_whole(self) -> bool:
        text, font = self._as_shown()
        fits = self._size_of(text, font, self.width()).height() <= self.height()
        return fits and text.split() == self.text.split()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and not self.is_whole():
            whole = f"<p style='white-space:pre-wrap'>{html.escape(self.text)}</p>"
            QToolTip.showText(event.globalPos(), whole, self)
            return True
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.text:
            return
        (text, font), side = self._as_shown(), self.fontMetrics().height()
        with QPainter(self) as painter:
            if self.level:
                picture = icon(self.level).pixmap(QSize(side, side), self.devicePixelRatioF())
                painter.drawPixmap(0, (self.height() - side) // 2, picture)
            painter.setFont(font)
            painter.setPen(
                theme.color(_COLORS.get(self.level, "text") if self.is_colored else "text")
            )
            painter.drawText(self.rect().adjusted(self._indent(), 0, 0, 0), _WRAPPED, text)
