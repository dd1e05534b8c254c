"""Colors and text size."""

from importlib.resources import files
from string import Template

from PySide6.QtGui import QColor, QFont, QPalette
from PySide6.QtWidgets import QApplication

from fieldapp import laptop

_ROLES = (
    "page card field text muted line edge accent on_accent tint side side_text "
    "side_muted side_pick "
    "warn warn_tint error error_tint good track other_day on_other_day"
)
_THEMES = {
    "light": "#f2f5f6 #ffffff #ffffff #17242b #566770 #dbe2e5 #aab8be #0b6e7f #ffffff #e1f1f3 "
    "#14323c #e9f1f3 #8fb0ba #0b6e7f #8a5300 #fff3d6 #b3261e #fde7e5 #1b6e3c "
    "#dbe2e5 #ffb703 #1a1200",
    "dark": "#12191d #1b252b #10171a #e4ecef #9bacb4 #2d3b43 #51646e #4fc0d2 #06222a #173b43 "
    "#0c1215 #dbe6ea #8299a2 #1d5562 #f2c063 #3b2f12 #ff9a92 #45201d #74d19a "
    "#2d3b43 #d99100 #120c00",
    "sunlight": "#ffffff #ffffff #ffffff #000000 #000000 #000000 #000000 #0030a8 #ffffff #dfe8ff "
    "#ffffff #000000 #000000 #ffe14d #5c3400 #ffe14d #a00000 #ffd0cc #005a1e "
    "#b8b8b8 #ff9d00 #000000",
}
NAMES = tuple(_THEMES)
TEXT_SIZES = (90, 100, 115, 130, 150)
_POINTS = 10
_colors: dict[str, str] = {}


def name() -> str:
    chosen = laptop.recall("theme", "light")
    return str(chosen) if chosen in _THEMES else "light"


def text_size() -> int:
    chosen = laptop.recall("text_size", 100)
    return int(chosen) if chosen in TEXT_SIZES else 100


def has_large_text() -> bool:
    return text_size() > 115


def has_large_buttons() -> bool:
    return bool(laptop.recall("large_buttons", False))


def is_crowded() -> bool:
    """Whether a page has to leave out what it can, to fit a small screen."""
    return has_large_text() or has_large_buttons()


def color(role: str) -> QColor:
    return QColor(_colors.get(role, "#000000"))


def chart_colors() -> tuple[str, str, str, tuple[str, ...], tuple[str, ...]]:
    """Background, text, grid, lines and bars."""
    ground, accent = color("card"), color("accent")
    is_dark = ground.lightness() < 128
    others = (
        ("#f2a65a", "#c3a6ff", "#8fd694", "#ff9a92")
        if is_dark
        else ("#b85c00", "#6a4bb5", "#2e7d32", "#b3261e")
    )
    lines = (accent.name(), *others)
    bars = tuple(f"{each}{'99' if name() != 'sunlight' else 'aa'}" for each in lines)
    return ground.name(), color("text").name(), color("track").name(), lines, bars


def apply(app: QApplication) -> None:
    _colors.update(zip(_ROLES.split(), _THEMES[name()].split(), strict=True))
    points = _POINTS * text_size() / 100
    font = QFont(app.font())
    font.setPointSizeF(points)
    font.setFeature(QFont.Tag("tnum"), 1)
    app.setFont(font)
    role = QPalette.ColorRole
    palette = QPalette(color("card"), color("page"))
    for part, own in {
        role.Base: "field", role.AlternateBase: "page", role.Text: "text", role.WindowText: "text",
        role.ButtonText: "text", role.Highlight: "accent", role.HighlightedText: "on_accent",
        role.PlaceholderText: "muted", role.Link: "accent", role.Accent: "accent",
    }.items():  # fmt: skip
        palette.setColor(part, color(own))
    app.setPalette(palette)
    sizes = {"small": 0.9, "large": 1.15, "title": 1.6, "day": 1.35, "hero": 2.6}
    style = Template((files("fieldapp.ui") / "style.qss").read_text(encoding="utf-8"))
    app.setStyleSheet(
        style.substitute(_colors, **{key: f"{points * by:.1f}pt" for key, by in sizes.items()})
    )
