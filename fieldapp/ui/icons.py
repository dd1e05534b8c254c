"""Line icons, drawn on a 24-unit square in the theme's colors."""

from functools import cache
from pathlib import Path

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

from fieldapp.ui import theme

APP_ICON = Path(__file__).with_name("fieldapp.ico")
_RING = "M3 12a9 9 0 1 0 18 0a9 9 0 1 0-18 0"
_PATHS = {
    "fish": "M6 12c3-6 11-7 16 0c-5 7-13 6-16 0zM6 12L2 8v8zM17.5 11v.1",
    "wire": "M5 4h14M5 20h14M8 4v16M16 4v16M8 9l8-2M8 13l8-2M8 17l8-2",
    "ruler": "M2 8h20v8H2zM6 8v4M10 8v3M14 8v4M18 8v3",
    "balance": "M5 20l2-9h10l2 9zM12 11V7M4 4q8 6 16 0M12 17l2-2",
    "thermometer": "M10 14V5a2 2 0 0 1 4 0v9a4 4 0 1 1-4 0zM12 17v-6M17 6h3M17 10h3",
    "stream": "M2 7q2.5-3 5 0t5 0t5 0t5 0M2 12q2.5-3 5 0t5 0t5 0t5 0M2 17q2.5-3 5 0t5 0t5 0t5 0",
    "wheel": "M5 10a7 7 0 1 0 14 0a7 7 0 1 0-14 0M12 3v14M5 10h14M2 21q2.5-2 5 0t5 0t5 0t5 0",
    "net": "M2 5h20M4 5l10 14M12 5l9 12M20 5L10 19M12 5L3 17M4 19h16",
    "binoculars": "M2 16a4 4 0 1 0 8 0a4 4 0 1 0-8 0M14 16a4 4 0 1 0 8 0a4 4 0 1 0-8 0"
    "M2 15L6 5h3l1 10M22 15L18 5h-3l-1 10M10 11h4",
    "weir": "M5 4v12M10 4v12M15 4v12M20 4v12M2 8h20M2 20q2.5-2 5 0t5 0t5 0t5 0",
    "clipboard": "M8 5H5v16h14V5h-3M8 3h8v4H8zM9 12h6M9 16h6",
    "flask": "M9 3h6M10 3v7l-6 10h16l-6-10V3M7 15h10",
    "helix": "M7 2c0 10 10 10 10 20M17 2c0 10-10 10-10 20M8 5h8M8 19h8",
    "tag": "M3 3h8l10 10l-8 8L3 11zM7.5 7.5v.1",
    "return": "M9 4L4 9l5 5M4 9h11a5.5 5.5 0 0 1 0 11H9",
    "boat": "M2 14h20l-4 6H5zM7 14V9h8l2 5M10 9V4",
    "pin": "M12 22C7 16 5 13 5 9a7 7 0 0 1 14 0c0 4-2 7-7 13zM12 9v.1",
    "antenna": "M12 10v11M8 21h8M8 5a6 6 0 0 0 0 8M16 5a6 6 0 0 1 0 8M5 3a10 10 0 0 0 0 12"
    "M19 3a10 10 0 0 1 0 12",
    "archive": "M3 4h18v5H3zM5 9v11h14V9M10 13h4",
    "trend": "M3 3v18h18M7 16l4-5l3 3l6-8",
    "search": "M4 10.5a6.5 6.5 0 1 0 13 0a6.5 6.5 0 1 0-13 0M15.5 15.5L21 21",
    "settings": "M3 6h18M3 12h18M3 18h18M8 3.5v5M16 9.5v5M10 15.5v5",
    "plug": "M9 2v6M15 2v6M6 8h12v4a6 6 0 0 1-12 0zM12 18v4",
    "exchange": "M7 20V4M3 8l4-4l4 4M17 4v16M13 16l4 4l4-4",
    "stop": "M6 6h12v12H6z",
    "table": "M3 5h18v14H3zM3 10h18M9 5v14M3 14.5h18",
    "today": "M4 5h16v16H4zM4 10h16M8 3v4M16 3v4M9 15l2 2l4-4",
    "verify": "M2 13l4 4l9-10M11 16l1 1l10-10",
    "sum": "M18 8V4H6l7 8l-7 8h12v-4",
    "lock": "M5 11h14v10H5zM8 11V7a4 4 0 0 1 8 0v4",
    "review": "M5 21V4M5 5h14l-3 4l3 4H5",
    "import": "M12 3v12M7 10l5 5l5-5M4 16v4h16v-4",
    "export": "M12 15V3M7 8l5-5l5 5M4 16v4h16v-4",
    "print": "M7 8V3h10v5M7 17H3V8h18v9h-4M7 13h10v8H7z",
    "history": _RING + "M12 7v5l3 2",
    "delete": "M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13M10 11v5M14 11v5",
    "edit": "M4 20l1-5L16 4l4 4L9 19zM14 6l4 4",
    "keypad": "M4 4h6v6H4zM14 4h6v6h-6zM4 14h6v6H4zM14 14h6v6h-6z",
    "move": "M4 5h16v16H4zM4 10h16M8 3v4M16 3v4M8 15.5h8M13 13l3 2.5l-3 2.5",
    "more": "M5 11v2M12 11v2M19 11v2",
    "add": "M12 5v14M5 12h14",
    "open": "M3 19V5h6l2 3h10v11z",
    "save": "M5 12l5 5l9-10",
    "previous": "M15 5l-7 7l7 7",
    "next": "M9 5l7 7l-7 7",
    "down": "M7 10l5 5l5-5",
    "prompt": "M7 5l12 7l-12 7z",
    "act": "M4 5l8 7l-8 7zM13 5l8 7l-8 7z",
    "good": _RING + "M8 12l3 3l5-6",
    "hint": _RING + "M12 11v5M12 8v.1",
    "warning": "M12 3L2 20h20zM12 10v4M12 17v.1",
    "error": _RING + "M9 9l6 6M15 9l-6 6",
}
_LEVEL_COLORS = {
    "prompt": "accent",
    "act": "on_accent",
    "good": "good",
    "hint": "muted",
    "warning": "warn",
    "error": "error",
}


def icon(name: str, role: str = "") -> QIcon:
    return _drawn(name, theme.color(role or _LEVEL_COLORS.get(name, "text")).name())


def svg(name: str, color: str) -> QByteArray:
    markup = (
        f'<svg viewBox="0 0 24 24"><path d="{_PATHS[name]}" fill="none" stroke="{color}" '
        'stroke-width="1.9" stroke-linecap="round" stroke-linejoin="round"/></svg>'
    )
    return QByteArray(markup.encode())


@cache
def _drawn(name: str, color: str) -> QIcon:
    pixmap = QPixmap(96, 96)
    pixmap.fill(Qt.GlobalColor.transparent)
    painter = QPainter(pixmap)
    QSvgRenderer(svg(name, color)).render(painter)
    painter.end()
    drawn = QIcon(pixmap)
    drawn.addPixmap(pixmap, QIcon.Mode.Selected)
    return drawn
