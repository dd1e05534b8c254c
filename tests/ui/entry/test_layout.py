"""Every entry page on a 1366 x 768 laptop, with usual and large text and buttons."""

from itertools import combinations

import pytest
from PySide6.QtCore import QPoint, QRect
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QComboBox,
    QLabel,
    QLineEdit,
    QScrollArea,
    QTableView,
    QWidget,
)

from fieldapp import laptop
from fieldapp.ui import theme
from fieldapp.ui.entry.list_page import ListPage
from fieldapp.ui.jobs import ui_priority
from fieldapp.ui.widgets import ElidedLabel
from fieldapp.ui.widgets.message import Message

WINDOW = (1366, 700)  # what the title bar and the taskbar leave
LEAVES = (QLabel, QLineEdit, QAbstractButton, QComboBox, QTableView, Message)
WITH_LARGE_BUTTONS = ("wheel_fish", "net_fish", "asl", "spawning", "weir_count")


@pytest.fixture(params=[(100, False), (150, False), (100, True), (150, True)], ids=str)
def look(request, start, qapp, monkeypatch):
    monkeypatch.setattr(ui_priority, "claim", lambda seconds=0: None)
    size, is_large = request.param
    laptop.remember("large_buttons", is_large)
    laptop.remember("text_size", size)
    theme.apply(qapp)
    yield is_large
    laptop.remember("text_size", 100)
    theme.apply(qapp)


def ancestors(widget, page):
    while (widget := widget.parentWidget()) is not page:
        yield widget


def name_of(widget):
    words = widget.text() if callable(getattr(widget, "text", None)) else ""
    return f"{type(widget).__name__} {widget.accessibleName() or words}"


def needed_width(widget):
    if isinstance(widget, ElidedLabel | Message | QTableView | QComboBox):
        return 0
    metrics, lines = widget.fontMetrics(), widget.text().replace("&", "").split("\n")
    if isinstance(widget, QLabel) and widget.wordWrap():
        lines = widget.text().split()
    if isinstance(widget, QLineEdit) and widget.field.name == "comments":
        return 0
    return max(map(metrics.horizontalAdvance, lines), default=0)


def faults(page):
    """What overlaps, runs outside what holds it, or has no room for its text."""
    for _ in range(20):  # a change of size climbs one layout in each round of events
        QApplication.processEvents()
    found, places = [], {}
    if page.size().expandedTo(page.minimumSizeHint()) != page.parentWidget().size():
        found.append("the page needs scrolling")
    for widget in page.findChildren(QWidget):
        above = list(ancestors(widget, page))
        if (
            not isinstance(widget, LEAVES)
            or not widget.isVisible()
            or any(isinstance(each, LEAVES) for each in above)
        ):
            continue
        area = next((each for each in above if isinstance(each, QScrollArea)), None)
        places[widget] = area, QRect(widget.mapTo(page, QPoint()), widget.size())
        for holder in above[: above.index(area) - 1] if area else above:
            if not holder.rect().contains(QRect(widget.mapTo(holder, QPoint()), widget.size())):
                found.append(f"{name_of(widget)} is cut off")
        if area and area.horizontalScrollBar().maximum():
            found.append(f"{name_of(widget)} scrolls sideways")
        if needed_width(widget) > widget.width():
            found.append(f"{name_of(widget)} is too narrow")
        if (
            isinstance(widget, QLabel)
            and widget.wordWrap()
            and widget.text()
            and widget.heightForWidth(widget.width()) > widget.height()
        ):
            found.append(f"{name_of(widget)} is too low")
    found += [f"{name_of(m)} is cut" for m in places if isinstance(m, Message) and not m.is_whole()]
    for (first, (area, place)), (second, (other_area, other)) in combinations(places.items(), 2):
        if area is other_area and place.intersects(other):
            found.append(f"{name_of(first)} overlaps {name_of(second)}")
    return found


@pytest.mark.parametrize("protocol", ["taku", "unuk", "susitna", "unalakleet", "stikine"])
def test_no_entry_page_overlaps_or_overflows(start, demos, look, protocol):
    crew = start(demos(protocol))
    crew.window.resize(*WINDOW)
    for form in crew.window.workspace.controller.project.form_pages():
        if look and form.name not in WITH_LARGE_BUTTONS:
            continue
        page = crew.window.workspace.show_page(form.name)
        crew.press("Ctrl+PgUp")
        page.day_bar.closed.setVisible(form.is_dated)
        if form.is_adult:
            crew.type(
                "kf800"
                if protocol == "taku" and form.effort
                else "800"
                if protocol == "susitna" and form.effort
                else "f800"
            )
        assert faults(page) == [], form.name
        title = page.day_bar.title
        assert form.is_dated or title.width() >= title.sizeHint().width()
        if isinstance(page, ListPage) and not look:
            grid = page.day_list.grid
            assert grid.viewport().height() >= 2 * grid.verticalHeader().defaultSectionSize(), (
                form.name
            )
            crew.press("Esc")
        if form.effort:
            page.unfold()
            assert faults(page) == [], f"{form.name}, unfolded"
        crew.press("Alt+0")
    assert crew.window.size().toTuple() == WINDOW


def test_the_check_notices_overlap_and_overflow(typist):
    page = typist.page
    page.editors["sex"].setFixedWidth(4)
    page.editors["sex"].setText("F")
    page.hint.setFixedHeight(900)
    stray = QLabel("stray", page)
    stray.show()
    assert any("too narrow" in each for each in faults(page))
    stray.move(page.editors["length_mm"].mapTo(page, QPoint(2, 2)))
    assert "the page needs scrolling" in faults(page)
    assert any("overlaps QLabel stray" in each for each in faults(page))
