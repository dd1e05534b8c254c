"""Layouts that wrap like words, so that large text and long forms are never clipped."""

from collections.abc import Iterable, Sequence

from PySide6.QtCore import QEvent, QRect, QSize
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QSizePolicy, QWidget

from fieldapp.ui.widgets import table_layout

_GAP, _LINE_GAP = 8, 6


def stack_unless(fits: bool, row: QBoxLayout) -> None:
    """A row's parts stand side by side if they fit, and otherwise one above the other."""
    row.setDirection(QBoxLayout.Direction.LeftToRight if fits else QBoxLayout.Direction.TopToBottom)


class Flow(QWidget):
    def __init__(self, parts: Iterable[QWidget] = (), stretch_last: bool = False) -> None:
        super().__init__()
        self._parts, self._stretch_last = list(parts), stretch_last
        self._folded: set[QWidget] = set()
        self._reserved: Sequence[Sequence[QWidget]] = ()
        self._keeps_reserve = True
        self._least: tuple[int, int] | None = None  # the reserved height, at a width
        for part in self._parts:
            part.setParent(self)

    def fold(self, parts: Iterable[QWidget]) -> None:
        """Hide these, and show the rest."""
        if (folded := set(parts)) != self._folded:
            changed, self._folded = folded ^ self._folded, folded
            for part in changed:
                part.setVisible(part not in folded)
            self._arrange()

    def reserve(self, *choices: Sequence[QWidget]) -> None:
        """Keep room for any of these sets of parts, so that what is below stays put."""
        self._reserved, self._least = choices, None

    def keep_reserve(self, is_kept: bool) -> None:
        if is_kept != self._keeps_reserve:
            self._keeps_reserve = is_kept
            self._arrange()

    def minimumSizeHint(self) -> QSize:
        return QSize(max((part.sizeHint().width() for part in self._parts), default=0), 0)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.LayoutRequest:
            self._arrange()
        return super().event(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _places(self, parts: Sequence[QWidget]) -> list[QRect]:
        """Each line's parts stand on one floor, so that a button lines up with a captioned box."""
        lines: list[list[QRect]] = [[]]
        x, width = 0, self.width()
        for part in parts:
            size = part.sizeHint().expandedTo(part.minimumSize()).boundedTo(part.maximumSize())
            if x and x + size.width() > width:
                x = 0
                lines.append([])
            fills = self._stretch_last and part is self._parts[-1]
            lines[-1].append(QRect(x, 0, width - x if fills else size.width(), size.height()))
            x += size.width() + _GAP
        floor = -_LINE_GAP
        for line in lines:
            floor += _LINE_GAP + max((place.height() for place in line), default=0)
            for place in line:
                place.moveTop(floor - place.height())
        return [place for line in lines for place in line]

    def _arrange(self) -> None:
        def height(places: list[QRect]) -> int:
            return places[-1].bottom() + 1 if places else 0

        shown = [part for part in self._parts if part not in self._folded]
        places = self._places(shown)
        for part, place in zip(shown, places, strict=True):
            part.setGeometry(place)
        if self._least is None or self._least[0] != self.width():
            reserved = (height(self._places(parts)) for parts in self._reserved)
            self._least = self.width(), max(reserved, default=0)
        self.setFixedHeight(max(height(places), self._least[1] if self._keeps_reserve else 0))


class Tiles(QWidget):
    """Parts of equal width, as many to a row as have room for so many characters each."""

    def __init__(self, characters: int, most_across: int) -> None:
        super().__init__()
        self._characters, self._most = characters, most_across
        self.parts: list[QWidget] = []
        self._columns = 0
        self._grid = table_layout(_GAP, _GAP)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self.setLayout(self._grid)

    def show_parts(self, parts: Iterable[QWidget]) -> None:
        for old in self.parts:
            self._grid.removeWidget(old)
            old.hide()
            old.deleteLater()
        self.parts, self._columns = list(parts), 0
        for part in self.parts:
            part.setSizePolicy(QSizePolicy.Policy.Ignored, part.sizePolicy().verticalPolicy())
        self._arrange()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _arrange(self) -> None:
        least = self.fontMetrics().horizontalAdvance("0") * self._characters
        columns = max(
            1, min(self._most, self.width() // least, max(len(self.parts), self._most - 1))
        )
        if columns != self._columns:
            self._columns = columns
            for index, part in enumerate(self.parts):
                self._grid.addWidget(part, index // columns, index % columns)
            for column in range(self._most):
                self._grid.setColumnStretch(column, int(column < columns))
