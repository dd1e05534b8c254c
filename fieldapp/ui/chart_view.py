"""Charts on a page, drawn off the window's thread at the size that they are shown."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QImage, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QFrame, QSizePolicy, QWidget

from fieldapp.files import safe_name, write_whole
from fieldapp.progress import Progress
from fieldapp.ui import theme
from fieldapp.ui.jobs import Job, ProgressDialog, ReplaceableJob
from fieldapp.ui.page import Page
from fieldapp.ui.widgets import button, file_dialogs, hbox, keys, lay_out
from fieldapp.ui.widgets.dialogs import Dialog
from fieldapp.ui.widgets.flow import Tiles

if TYPE_CHECKING:
    from fieldapp.summaries.chart import Chart

_MARGIN, _REDRAW_DELAY_MS = 6, 120
_MORE_FOR_A_MAP = 8  # lines of height
_KINDS = ("png", "svg", "pdf")
_SAVED_INCHES, _SAVED_DPI, _SAVED_POINTS = (9, 5.5), 300, 12


class ChartCard(QFrame):
    opened = Signal()

    def __init__(self, chart: Chart, lines: int) -> None:
        """With no lines, it is as tall as there is room for."""
        super().__init__()
        self.chart, self.image = chart, QImage()
        self.setObjectName("card")
        self.setAccessibleName(chart.describe())
        # So that Tab scrolls down to it.
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        if lines:
            self.setFixedHeight(self.fontMetrics().height() * lines)
            self.setCursor(Qt.CursorShape.PointingHandCursor)
            self.setToolTip("Click, or press Enter, to enlarge or save this chart")
        else:
            self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Expanding)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.opened.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if keys.is_enter(event):
            self.opened.emit()
        else:
            super().keyPressEvent(event)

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
        self._page, self._lines = page, lines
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
            lines = self._lines + (
                _MORE_FOR_A_MAP if self._lines and any(c.is_map for c in charts) else 0
            )
            self.cards = [ChartCard(chart, lines) for chart in charts]
            self.show_parts(self.cards)
            for card in self.cards if self._lines else ():
                card.opened.connect(partial(self._enlarge, card.chart))
        self._timer.start()

    def _enlarge(self, chart: Chart) -> None:
        ChartDialog(self.window(), self._page, chart).open()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._timer.start()

    def showEvent(self, event: object) -> None:
        self._timer.start()

    def _undrawn(self) -> list[ChartCard]:
        ratio = self.devicePixelRatioF()
        return [
            card
            for card in self.cards
            if abs(card.image.width() - card.room().width() * ratio) > 2
            or abs(card.image.height() - card.room().height() * ratio) > 2
        ]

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

            return charts.picture(chart, inches, dpi, points, charts.ChartColors(*colors))

        def done(content: bytes) -> None:
            card.image = QImage.fromData(content)
            card.update()
            self._draw_next()

        self._drawing.run(work, done)


class ChartDialog(Dialog):
    """One chart as large as the window allows, to look at or to save."""

    def __init__(self, parent: QWidget, page: Page, chart: Chart) -> None:
        super().__init__(parent, chart.title)
        self._page, self._chart, self.charts = page, chart, Charts(page, 1, 0)
        save = button("&Save…", self._choose_file, "export", primary=True)
        actions = hbox(self.notice, None, button("Close", self.reject), save, grow=self.notice)
        lay_out(self, self.charts, actions, grow=self.charts)
        self.charts.show_charts([chart])
        self.size_to(200, 1000)
        self.finished.connect(self._release)
        save.setFocus()

    def _release(self) -> None:
        for job in self.findChildren(Job):
            job.abandon()

    def _choose_file(self) -> None:
        start = self._page.project.path.resolve().with_name(
            f"{safe_name(self._chart.title[:80])}.png"
        )
        if chosen := file_dialogs.file_to_save(
            self, "Save chart", start, "Pictures (*.png *.svg *.pdf)"
        ):
            self.save(
                Path(chosen if Path(chosen).suffix[1:].lower() in _KINDS else f"{chosen}.png")
            )

    def save(self, path: Path) -> None:
        """On white, whatever the theme, since it is bound for a report."""
        chart = self._chart
        if self._page.project.protocol.is_demo:
            chart = replace(chart, title=f"{chart.title} (made-up data)")

        def work(progress: Progress) -> None:
            from fieldapp.reports.layouts import charts

            kind, inks = path.suffix[1:].lower(), charts.SAVED_COLORS
            write_whole(
                path, charts.picture(chart, _SAVED_INCHES, _SAVED_DPI, _SAVED_POINTS, inks, kind)
            )

        ProgressDialog(
            self,
            "Saving…",
            work,
            lambda _: self.notice.show_message("good", f"Saved as {path}"),
            lambda error: self.notice.show_message("error", str(error)),
        )
