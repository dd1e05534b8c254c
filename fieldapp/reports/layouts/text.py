"""Fonts and text for printouts. Users' text is never read as markup."""

from collections.abc import Sequence
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import Literal
from xml.sax.saxutils import escape

from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import Paragraph

REGULAR, BOLD = "DejaVuSans", "DejaVuSans-Bold"
SMALLEST = 8  # points. Smaller type cannot be read in a tent, or after a photocopier
Align = Literal["left", "center", "right"]
_ALIGNMENT: dict[Align, Literal[0, 1, 2]] = {"left": 0, "center": 1, "right": 2}


@cache
def _glyphs(font: str) -> frozenset[int]:
    """Load a font. The built-in ones draw most of the world's letters as black boxes."""
    spec = find_spec("matplotlib")  # found but not imported, which would take half a second
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("matplotlib, which holds the printouts' fonts, is not installed")
    loaded = TTFont(font, str(Path(spec.origin).parent / "mpl-data/fonts/ttf" / f"{font}.ttf"))
    pdfmetrics.registerFont(loaded)
    return frozenset(loaded.face.charToGlyph)


def printable(text: str, font: str = REGULAR) -> str:
    """A character that the font lacks is printed as its code point, never dropped."""
    glyphs = _glyphs(font)
    if text.isascii() and text.isprintable():
        return text
    return "".join(c if ord(c) in glyphs or c.isspace() else f"[U+{ord(c):04X}]" for c in text)


@lru_cache(maxsize=8192)
def width(text: str, size: float, font: str = REGULAR) -> float:
    return pdfmetrics.stringWidth(printable(text, font), font, size)


@cache
def _style(size: float, bold: bool, align: Align) -> ParagraphStyle:
    font = BOLD if bold else REGULAR
    _glyphs(font)  # loads it, which text that is empty has not done
    return ParagraphStyle(
        "", fontName=font, fontSize=size, leading=size * 1.25, alignment=_ALIGNMENT[align]
    )


def _markup(text: str, font: str) -> str:
    return escape(printable(text, font)).replace("\n", "<br/>").replace("  ", " &nbsp;")


def paragraph(text: str, size: float = 9, bold: bool = False, align: Align = "left") -> Paragraph:
    return Paragraph(_markup(text, BOLD if bold else REGULAR), _style(size, bold, align))


def labeled_paragraph(pairs: Sequence[tuple[str, str]]) -> Paragraph:
    """In small type, with each text after its label in bold."""
    parts = (
        f'<font name="{BOLD}">{_markup(label, BOLD)}:</font> {_markup(text, REGULAR)}.'
        for label, text in pairs
    )
    return Paragraph(" &nbsp;".join(parts), _style(SMALLEST, False, "left"))
