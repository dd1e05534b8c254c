"""The main window's menus."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QUrl
from PySide6.QtGui import QAction, QActionGroup, QDesktopServices, QKeySequence
from PySide6.QtWidgets import QMenu

from fieldapp import __version__, laptop
from fieldapp.forms import protocol_file
from fieldapp.ui import theme
from fieldapp.ui.widgets import ask

if TYPE_CHECKING:
    from fieldapp.ui.window.main_window import MainWindow


def _add(menu: QMenu, text: str, action: Callable[[], object], *keys: str) -> QAction:
    made = menu.addAction(text)
    made.setShortcuts([QKeySequence(key) for key in keys])
    made.setAutoRepeat(False)  # or holding Ctrl+Z would undo the day
    made.triggered.connect(lambda: action())
    return made


def _one_of(
    menu: QMenu, key: str, options: Mapping[Any, str], chosen: Any, then: Callable[[], None]
) -> None:
    def choose(value: Any) -> None:
        laptop.remember(key, value)
        then()

    group = QActionGroup(menu)
    for value, text in options.items():
        action = group.addAction(_add(menu, text, partial(choose, value)))
        action.setCheckable(True)
        action.setChecked(value == chosen)


def build(window: MainWindow) -> list[QAction]:
    """Fill the menu bar, and return the actions that need an open project."""
    bar = window.top_bar.menus
    file, edit, view, help_menu = map(bar.addMenu, ("&File", "&Edit", "&View", "&Help"))
    _add(file, "&New project…", window.new_project)
    _add(file, "&Open…", window.choose_project, "Ctrl+O")
    demos = file.addMenu("Open a &demo")
    for name in protocol_file.built_in_names():
        _add(demos, name.replace("-", " ").capitalize(), partial(window.open_demo, name))
    file.addSeparator()
    of_project = [
        _add(file, "&Import a spreadsheet…", lambda: window.show_page("import")),
        _add(file, "&Load a device's file…", lambda: window.show_page("devices")),
        _add(file, "&Send, receive or back up", lambda: window.show_page("exchange")),
        _add(file, "&Make a camp's copy…", window.make_camp_copy),
        _add(file, "&Export…", window.choose_export, "Ctrl+E"),
        _add(file, "&Print…", window.print_out, "Ctrl+P"),
        file.addSeparator(),
        _add(file, "&Close project", window.close_project),
        _add(edit, "&Undo", window.undo, "Ctrl+Z"),
        _add(edit, "&Redo", window.redo, "Ctrl+Y", "Ctrl+Shift+Z"),
        _add(edit, "&Deleted records…", window.show_deleted),
        edit.addSeparator(),
        _add(edit, "&Find a fish", lambda: window.show_page("search")),
        _add(edit, "&Set-up checklist", lambda: window.show_page("setup")),
        _add(edit, "&Project settings", lambda: window.show_page("settings")),
        _add(edit, "Start &next season…", window.start_next_season),
        _add(edit, "&This laptop…", window.choose_role),
    ]
    _add(file, "&Quit", window.close, "Ctrl+Q")
    _one_of(
        view,
        "theme",
        {name: f"&{name.capitalize()}" for name in theme.NAMES},
        theme.name(),
        window.restyle,
    )
    view.addSeparator()
    _one_of(
        view,
        "text_size",
        {size: f"Text {size}%" for size in theme.TEXT_SIZES},
        theme.text_size(),
        window.restyle,
    )
    view.addSeparator()
    view.addAction(window.large_buttons)
    window.large_buttons.setShortcut(QKeySequence("Ctrl+B"))
    window.large_buttons.setCheckable(True)
    window.large_buttons.setChecked(theme.has_large_buttons())
    window.large_buttons.triggered.connect(window.toggle_large_buttons)
    sounds = _add(
        view, "S&ounds", lambda: laptop.remember("sounds", not laptop.recall("sounds", True))
    )
    sounds.setCheckable(True)
    sounds.setChecked(laptop.recall("sounds", True))
    _add(help_menu, "&Manual", window.show_manual, "F1")
    _add(help_menu, "&Quick start", lambda: window.show_manual("quick-start.md"))
    _add(help_menu, "&Keys", lambda: window.show_manual("keys.md"), "Shift+F1")
    _add(help_menu, "&Self-check…", window.run_self_check)
    home = QUrl.fromLocalFile(str(laptop.home()))
    _add(help_menu, "Open the &log folder", lambda: QDesktopServices.openUrl(home))
    about = f"fieldapp {__version__}\n\nThis laptop's settings and log are in {laptop.home()}"
    _add(help_menu, "&About", lambda: ask(window, about))
    return of_project
