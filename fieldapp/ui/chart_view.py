"""Charts on a page, drawn off the window's thread at the size that they are shown."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from PySide6.QtCore import QRectF, Qt, QTimer
from PySide6.QtGui import QImage, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QFrame

from fieldapp.progress import Progress
from fieldapp.ui import theme
from fieldapp.ui.jobs import ReplaceableJob
from fieldapp.ui.page import Page
from fieldapp.ui.widgets.flow import Tiles

if TYPE_CHECKING:
    from fieldapp.summaries.chart import Chart

_MARGIN, _REDRAW_DELAY_MS = 6, 120


class ChartCard(QFrame):
    def __init__(self, chart: Chart, lines: int) -> None:
        super().__init__()
        self.chart, self.image = chart, QImage()
        self.setObjectName("card")
        self.setAccessibleName(chart.describe())
        # So that Tab scrolls down to it.
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setFixedHeight(self.fontMetrics().height() * lines)

    def room(self) -> QRectF:
        return QRectF(self.rect().adjusted(_MARGIN, _MARGIN, -_MARGIN, -_MARGIN))

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        painter = QPainter(self)
        if self.image.isNull():
            painter.setPen(theme.color("muted"))
            painter.drawText(self.room(), Qt.AlignmentFlag.AlignCenter, "Drawing…")
        else:
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.drawImage(self.room(), self.image)
        painter.end()


class Charts(Tiles):
    def __init__(self, page: Page, most_across: int = 3, lines: int = 15) -> None:
        super().__init__(34, most_across)
        self._lines = lines
        self.cards: list[ChartCard] = []
        self._drawing = ReplaceableJob(self, page.show_error)
        self._drawing.bar.setParent(self)
        self._drawing.bar.setFixedWidth(0)
        self._timer = QTimer(self, singleShot=True, interval=_REDRAW_DELAY_MS)
        self._timer.timeout.connect(self._draw_next)

    @property
    def is_drawn(self) -> bool:
        return not self._undrawn()

    def show_charts(self, charts: Sequence[Chart]) -> None:
        if charts != [card.chart for card in self.cards]:
            self._drawing.stop()
            self.cards = [ChartCard(chart, self._lines) for chart in charts]
            self.show_parts(self.cards)
        self._timer.start()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._timer.start()

    def showEvent(self, event: object) -> None:
        self._timer.start()

    def _undrawn(self) -> list[ChartCard]:
        ratio = self.devicePixelRatioF()
        return [c for c in self.cards if abs(c.image.width() - c.room().width() * ratio) > 2]

    def _draw_next(self) -> None:
        """One at a time, so that the first shows at once and leaving the page stops the rest."""
        if not self.isVisible() or self.is_drawn:
            return
        card, per_inch = self._undrawn()[0], self.logicalDpiX()
        chart, room, colors = card.chart, card.room(), theme.chart_colors()
        inches = room.width() / per_inch, room.height() / per_inch
        dpi, points = per_inch * self.devicePixelRatioF(), self.font().pointSizeF() * 0.95

        def work(progress: Progress) -> bytes:
            from fieldapp.reports.layouts import charts

            return charts.png(chart, inches, dpi, points, charts.ChartColors(*colors))

        def done(content: bytes) -> None:
            card.image = QImage.fromData(content)
            card.update()
            self._draw_next()

        self._drawing.run(work, done)
