"""Small pieces that every page is built from."""

import html
import re
from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import (
    QKeyEvent,
    QKeySequence,
    QPainter,
    QPaintEvent,
    QPen,
    QShortcut,
    QWheelEvent,
)
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QMessageBox,
    QProgressBar,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from fieldapp.ui import theme
from fieldapp.ui.icons import icon
from fieldapp.ui.widgets.message import Message

GAP = 10
_NOTICE_GROUNDS = {"prompt": "tint", "act": "accent", "warning": "warn_tint", "error": "error_tint"}
Part = QWidget | QLayout | None


def label(text: str = "", role: str = "", wrap: bool = False) -> QLabel:
    made = QLabel()
    # Qt would otherwise guess that a comment such as <b> is markup.
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setText(text)
    made.setProperty("role", role)
    made.setWordWrap(wrap)
    return made


def tooltip_text(text: str) -> str:
    """Users' text for a tooltip, which has no plain-text mode."""
    return f"<p style='white-space:pre-wrap'>{html.escape(text)}</p>" if text else ""


def no_mnemonic(text: str) -> str:
    return text.replace("&", "&&")


def restyle(widget: QWidget, name: str, value: object) -> None:
    was = widget.property(name)
    widget.setProperty(name, value)
    if was != value and (was or value):  # never set and blank look alike
        for part in (widget, *widget.findChildren(QLabel)):
            part.style().unpolish(part)
            part.style().polish(part)


class _Button(QPushButton):
    def event(self, event: QEvent) -> bool:
        # Qt would act on an Alt key only after 0.1 s, and the next keys would land elsewhere.
        if event.type() == QEvent.Type.Shortcut:
            self.click()
            return True
        return super().event(event)


def button(
    text: str, action: Callable[[], object], picture: str = "", key: str = "", primary: bool = False
) -> QPushButton:
    made = _Button(text)
    made.setProperty("primary", primary)
    made.setProperty("bare", not text)
    made.setAutoDefault(False)
    if picture:
        made.setIcon(icon(picture, "on_accent" if primary else "text"))
    if key:
        shortcut(made, key, made.click)
        made.setToolTip(QKeySequence(key).toString(QKeySequence.SequenceFormat.NativeText))
    # Enter presses the button that has the focus, as it does in a dialog.
    for enter in ("Return", "Enter"):
        shortcut(made, enter, made.click).setContext(Qt.ShortcutContext.WidgetShortcut)
    made.clicked.connect(lambda: action())
    return made


def shortcut(owner: QWidget, key: str, action: Callable[[], object]) -> QShortcut:
    """Live whenever its owner is showing. A held key counts once."""
    made = QShortcut(QKeySequence(key), owner)
    made.setAutoRepeat(False)
    made.activated.connect(action)
    return made


def _fill(layout: QBoxLayout, parts: tuple[Part, ...], gap: int, grow: Part) -> None:
    layout.setSpacing(gap)
    layout.setContentsMargins(0, 0, 0, 0)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part, int(part is grow))
        else:
            layout.addWidget(part, int(part is grow))


def hbox(*parts: Part, gap: int = GAP, grow: Part = None) -> QHBoxLayout:
    """A row. None is a gap that stretches."""
    layout = QHBoxLayout()
    _fill(layout, parts, gap, grow)
    return layout


def vbox(*parts: Part, gap: int = GAP, grow: Part = None) -> QVBoxLayout:
    layout = QVBoxLayout()
    _fill(layout, parts, gap, grow)
    return layout


def table_layout(gap_across: int, gap_down: int) -> QGridLayout:
    layout = QGridLayout()
    layout.setHorizontalSpacing(gap_across)
    layout.setVerticalSpacing(gap_down)
    return layout


def wrap_layout(layout: QLayout, margin: int = 0) -> QWidget:
    widget = QWidget()
    layout.setContentsMargins(margin, margin, margin, margin)
    widget.setLayout(layout)
    return widget


def card(layout: QLayout, is_tight: bool = False) -> QFrame:
    frame = QFrame()
    frame.setObjectName("card")
    across, down = (8, 4) if is_tight else (14, 10)
    layout.setContentsMargins(across, down, across, down)
    frame.setLayout(layout)
    return frame


def scroll_area(content: QWidget) -> QScrollArea:
    area = QScrollArea()
    content.setObjectName("scrolled")
    area.setWidget(content)
    area.setWidgetResizable(True)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    return area


def lay_out(page: QWidget, *parts: Part, grow: Part = None) -> None:
    layout = vbox(*parts, grow=grow, gap=8)
    layout.setContentsMargins(18, 10, 18, 12)
    page.setLayout(layout)


def captioned(text: str, widget: QWidget, role: str = "caption") -> QWidget:
    widget.setAccessibleName(text)
    return wrap_layout(vbox(label(text, role), widget, gap=2))


def ask(parent: QWidget | None, text: str, yes: str = "", is_risky: bool = False) -> bool:
    """A plain message, or a question if there is a way to say yes. Enter declines a risky one."""
    box = QMessageBox(parent)
    box.setWindowTitle("fieldapp")
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    agreed = box.addButton(yes, QMessageBox.ButtonRole.AcceptRole) if yes else None
    declined = box.addButton("Cancel" if yes else "Close", QMessageBox.ButtonRole.RejectRole)
    if is_risky:
        box.setDefaultButton(declined)
    box.exec()
    answer = agreed is not None and box.clickedButton() is agreed
    box.deleteLater()
    return answer


class TextBox(QLineEdit):
    def keyPressEvent(self, event: QKeyEvent) -> None:
        is_alt = event.modifiers() == Qt.KeyboardModifier.AltModifier
        if is_alt and re.fullmatch("[A-Za-z]", event.text()):
            event.ignore()  # Qt would type the letter of an Alt key that has no use just now
        else:
            super().keyPressEvent(event)


def busy_bar() -> QProgressBar:
    """Keeps its place while hidden, so that the page does not jump."""
    bar = QProgressBar(textVisible=False, maximum=0)
    policy = bar.sizePolicy()
    policy.setRetainSizeWhenHidden(True)
    bar.setSizePolicy(policy)
    bar.setAccessibleName("Working")
    bar.setObjectName("busy")
    return bar


def with_mnemonic(text: str, widget: QWidget) -> QHBoxLayout:
    """A caption before a control, whose Alt key goes to it."""
    caption = label(text, "caption")
    caption.setBuddy(widget)
    widget.setAccessibleName(text.replace("&", ""))
    return hbox(caption, widget, gap=5, grow=widget)


class Picker(QComboBox):
    """A drop-down list that scrolling past cannot change."""

    def __init__(self, options: Mapping[Any, str] | None = None) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.setMaxVisibleItems(20)
        self.set_options(options or {})

    def set_options(self, options: Mapping[Any, str], chosen: object = ...) -> None:
        was_blocked = self.blockSignals(True)
        self.clear()
        for value, text in options.items():
            self.addItem(text, value)
        self.setCurrentIndex(list(options).index(chosen) if chosen in options else 0)
        self.blockSignals(was_blocked)

    def choose(self, value: object) -> None:
        self.setCurrentIndex(self.findData(value))

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def paintEvent(self, event: QPaintEvent) -> None:
        """Qt marks the focus only once Tab has been pressed, and faintly."""
        super().paintEvent(event)
        if self.hasFocus():
            with QPainter(self) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setPen(QPen(self.palette().highlight(), 2))
                painter.drawRoundedRect(self.rect().adjusted(1, 1, -1, -1), 3, 3)


class Notice(QFrame):
    """A message with an icon and a color: hint, prompt, act, good, warning or error.

    Given a number of `lines`, it keeps that height whatever it says, so that nothing around moves.
    """

    def __init__(self, keeps_space: bool = False, lines: int = 0) -> None:
        super().__init__()
        self.level = ""
        self._keeps_space = keeps_space or bool(lines)
        self._offer: QPushButton | None = None
        self.words = Message(self._keeps_space, lines)
        self.row = hbox(self.words, gap=8, grow=self.words)
        self.setLayout(self.row)
        if lines:
            self.row.setContentsMargins(8, 2, 3, 2)
            self.setFixedHeight(self.words.sizeHint().height() + 4)
            self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        else:
            self.row.setContentsMargins(8, 5, 8, 5)
            self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        if not self._keeps_space:
            self.hide()

    def sizeHint(self) -> QSize:
        """This is also its greatest height. Qt's own would be that of a single long line."""
        return self.row.sizeHint().grownBy(self.contentsMargins())

    def text(self) -> str:
        return self.words.text

    def offer(self, words: str, action: Callable[[], object]) -> None:
        """A button beside this message, which goes when the message does."""
        if self._offer:
            return
        self._offer = button(words, action)
        self._offer.setProperty("slim", True)
        self._offer.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.row.addWidget(self._offer)
        self._offer.show()

    def withdraw_offer(self) -> None:
        if self._offer:
            self._offer.hide()
            self._offer.deleteLater()
            self._offer = None

    def show_message(self, level: str, text: str) -> None:
        level = level if text else ""
        if (level, text) == (self.level, self.words.text):
            return
        self.withdraw_offer()
        self.level = level
        self.words.show_text(level, text)
        self.update()
        if not self._keeps_space:
            self.setVisible(bool(text))

    def clear(self) -> None:
        self.show_message("", "")

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.words.is_colored and (ground := _NOTICE_GROUNDS.get(self.level)):
            with QPainter(self) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(theme.color(ground))
                painter.drawRoundedRect(self.rect(), 6, 6)


class ElidedLabel(QLabel):
    """Gives up room to its neighbors, and is then shortened in the middle."""

    def __init__(self, text: str, role: str, indent: int = 0) -> None:
        super().__init__()
        self._indent = indent
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setText(text)
        self.setProperty("role", role)

    def minimumSizeHint(self) -> QSize:
        return QSize(0, super().minimumSizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        room = self.rect().adjusted(self._indent, 0, 0, 0)
        shown = self.fontMetrics().elidedText(
            self.text(), Qt.TextElideMode.ElideMiddle, room.width() + 1
        )
        with QPainter(self) as painter:
            painter.drawText(room, Qt.AlignmentFlag.AlignVCenter, shown)
