"""Every page of every demo, on a 1366 x 768 laptop."""

import re
from collections import Counter

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QShortcut
from PySide6.QtWidgets import QAbstractButton, QApplication, QLabel, QTabBar, QTabWidget, QWidget

from fieldapp import Project, laptop
from fieldapp.forms import protocol_file
from fieldapp.ui import theme
from fieldapp.ui.jobs import ui_priority
from fieldapp.ui.widgets.message import Message

# What the title bar and the taskbar leave of the screen.
WINDOW = (1366, 700)
USUAL_TEXT, LARGEST_TEXT = 100, max(theme.TEXT_SIZES)


@pytest.fixture
def text_size(request, start, qapp):
    if request.param == USUAL_TEXT:
        yield request.param
        return
    laptop.remember("text_size", request.param)
    theme.apply(qapp)
    yield request.param
    laptop.remember("text_size", USUAL_TEXT)
    theme.apply(qapp)


def overflow(page):
    """Pixels out of sight, across and down. A page scrolls, so the window's size cannot tell."""
    # A change of size climbs one layout in each round of events, and is wrong on the way.
    for _ in range(20):
        QApplication.processEvents()
    beyond = page.size().expandedTo(page.minimumSizeHint()) - page.parentWidget().size()
    return beyond.width(), beyond.height()


def cut_messages(page):
    shown = (each for each in page.findChildren(Message) if each.isVisible())
    return [each.text for each in shown if not each.is_whole()]


def keys_with_two_uses(window):
    """Qt then does neither."""
    shown = [each for each in window.findChildren(QWidget) if each.isVisible()]
    texts = [action.text() for action in window.top_bar.menus.actions()]
    texts += [each.text() for each in shown if isinstance(each, QAbstractButton)]
    texts += [each.text() for each in shown if isinstance(each, QLabel) and each.buddy()]
    texts += [t.tabText(n) for t in shown if isinstance(t, QTabBar) for n in range(t.count())]
    keys = [f"Alt+{found[1].upper()}" for text in texts if (found := re.search(r"&(\w)", text))]
    keys += [
        each.key().toString()
        for each in window.findChildren(QShortcut)
        if each.parent() in shown and each.context() == Qt.ShortcutContext.WindowShortcut
    ]
    return sorted(key for key, count in Counter(keys).items() if count > 1)


def visit_every_page_and_tab(crew):
    for _ in crew.sidebar():
        crew.press("Ctrl+Down")
        crew.settle()
        name = crew.window.workspace.current
        yield name, None
        for tabs in crew.page.findChildren(QTabWidget):
            for index in range(tabs.count()):
                tabs.setCurrentIndex(index)
                crew.settle()
                yield name, index


@pytest.mark.parametrize("text_size", [USUAL_TEXT, LARGEST_TEXT], indirect=True)
@pytest.mark.parametrize("protocol", protocol_file.built_in_names())
def test_every_page_fits_the_smallest_screen_and_no_key_has_two_uses(
    start, demos, monkeypatch, protocol, text_size
):
    # Or each page's loading would stand aside for more typing, which never comes.
    monkeypatch.setattr(ui_priority, "claim", lambda seconds=0: None)
    path = demos(protocol)
    crew, visited = start(path), set()
    crew.window.resize(*WINDOW)
    for place in visit_every_page_and_tab(crew):
        visited.add(place[0])
        # The mark of a closed day makes a page's heading as wide as it gets.
        if closed_mark := getattr(crew.page, "_closed", None):
            closed_mark.show()
            crew.settle()
        across, down = overflow(crew.page)
        assert crew.window.size().toTuple() == WINDOW, place
        assert across == 0, place
        # Large text may scroll down, but never sideways.
        assert down == 0 or text_size == LARGEST_TEXT, place
        assert keys_with_two_uses(crew.window) == [], place
        assert cut_messages(crew.page) == [], place
    assert visited == set(crew.window.workspace.entries) - {"setup"}  # only in a new project
    with Project.open(path) as demo:
        problems = len(demo.check())
    assert 3 <= problems <= 15
    assert crew.window.workspace.problems.count() == problems
    assert any(title.endswith(f"({problems})") for title in crew.sidebar())
