"""The manual, opened at the page for what is on screen."""

import posixpath
import re
from itertools import product

from PySide6.QtCore import QUrl
from PySide6.QtGui import (
    QColor,
    QKeyEvent,
    QTextBlock,
    QTextCursor,
    QTextDocument,
    QTextFrameFormat,
    QTextTable,
)
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QTextBrowser, QWidget

from fieldapp import manual
from fieldapp.forms.form import Form
from fieldapp.ui import theme
from fieldapp.ui.widgets import TextBox, button, hbox, lay_out, shortcut, with_mnemonic
from fieldapp.ui.widgets.dialogs import Dialog
from fieldapp.ui.widgets.topic_list import TopicList

PAGE_OF = {
    "": "quick-start.md",
    "today": "crew-leader.md",
    "review": "crew-leader.md#2-clear-the-problems",
    "records": "crew-leader.md#2-clear-the-problems",
    "verify": "crew-leader.md#3-verify-against-the-paper",
    "print": "crew-leader.md#5-print",
    "summaries": "office.md",
    "analysis": "estimates.md",
    "search": "entering.md#find-a-fish",
    "devices": "devices.md",
    "import": "spreadsheets.md",
    "exchange": "sending.md",
    "settings": "protocols.md",
    "setup": "new-river.md",
}
_PRINTED_POINTS = 9.5


def page_for(name: str, form: Form | None) -> str:
    if form is None:
        return PAGE_OF[name]
    return "cwt-log.md" if form.layouts else "fishing.md" if form.has_tally else "entering.md"


def _anchor(heading: str) -> str:
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


def _blocks(document: QTextDocument) -> list[QTextBlock]:
    return [document.findBlockByNumber(number) for number in range(document.blockCount())]


def _rule(table: QTextTable, ink: str) -> None:
    """A line under each row. With collapsed borders, Qt draws only those of the cells."""
    style = table.format()
    style.setBorderCollapse(True)
    style.setBorder(0)
    style.setCellPadding(3)
    style.setCellSpacing(0)
    style.setBottomMargin(8)
    table.setFormat(style)
    for row, column in product(range(table.rows()), range(table.columns())):
        cell = table.cellAt(row, column)
        own = cell.format().toTableCellFormat()
        own.setBottomBorder(0.5)
        own.setBottomBorderBrush(QColor(ink))
        own.setBottomBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
        own.setRightPadding(14)
        cell.setFormat(own)


def _typeset(document: QTextDocument, widest: float, ink: str) -> None:
    """Qt leaves no room around headings, rules no tables, and shows pictures full size."""
    for frame in document.rootFrame().childFrames():
        if isinstance(frame, QTextTable):
            _rule(frame, ink)
    for block in _blocks(document):
        cursor, style_of_block = QTextCursor(block), block.blockFormat()
        if style_of_block.headingLevel() and block.blockNumber():
            style_of_block.setTopMargin(14)
            style_of_block.setBottomMargin(4)
            cursor.setBlockFormat(style_of_block)
        cursor.movePosition(QTextCursor.MoveOperation.Right, QTextCursor.MoveMode.KeepAnchor)
        if cursor.charFormat().isImageFormat():
            picture = cursor.charFormat().toImageFormat()
            picture.setWidth(widest)
            cursor.setCharFormat(picture)


class ManualWindow(Dialog):
    def __init__(self, parent: QWidget, target: str) -> None:
        super().__init__(parent, "Manual")
        self.shown = ""
        self.topics, self.text, self.box = TopicList("Contents"), QTextBrowser(), TextBox()
        contents = (manual.folder() / "index.md").read_text("utf-8")
        for heading, title, page in re.findall(
            r"^## (.+)$|^\| \[(.+?)\]\((.+?)\)", contents, re.MULTILINE
        ):
            self.topics.add(heading or title, page or None)
        self.topics.currentRowChanged.connect(lambda: self.show_page(str(self.topics.value())))
        self.text.setAccessibleName("The page")
        self.text.setOpenLinks(False)
        self.text.anchorClicked.connect(self._follow)
        self.text.document().setDocumentMargin(16)
        self.box.returnPressed.connect(self.find_next)
        finder = with_mnemonic("&Find", self.box)
        body = hbox(self.topics, self.text, grow=self.text)
        actions = hbox(
            finder,
            button("&Print this page…", self._print, "print"),
            button("Close", self.reject),
            grow=finder,
        )
        lay_out(self, body, self.notice, actions, grow=body)
        shortcut(self, "Ctrl+F", self.box.setFocus)
        self.size_to(140, 2000)
        self.show()
        self.show_page(target)
        self.text.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.text().isalnum() and not self.box.hasFocus():
            self.box.setFocus()
            self.box.setText(event.text())
        else:
            super().keyPressEvent(event)

    def _follow(self, link: QUrl) -> None:
        page = (
            posixpath.normpath(posixpath.join(posixpath.dirname(self.shown), link.path()))
            if link.path()
            else self.shown
        )
        self.show_page(f"{page}#{link.fragment()}")

    def _load(self, document: QTextDocument, widest: float, ink: str) -> None:
        path = manual.folder() / self.shown
        document.setBaseUrl(QUrl.fromLocalFile(f"{path.parent}/"))
        document.setMarkdown(path.read_text("utf-8"))
        _typeset(document, widest, ink)

    def show_page(self, target: str) -> None:
        self.shown, _, anchor = target.partition("#")
        self.notice.clear()
        self.topics.mark(self.shown)
        self._load(self.text.document(), self.text.width() - 70, theme.color("edge").name())
        headings = (b for b in _blocks(self.text.document()) if b.blockFormat().headingLevel())
        wanted = next((block for block in headings if _anchor(block.text()) == anchor), None)
        self.text.setTextCursor(QTextCursor(wanted or self.text.document().firstBlock()))
        layout = self.text.document().documentLayout()
        layout.documentSize()  # lays out the whole page, without which it cannot be scrolled
        self.text.verticalScrollBar().setValue(
            int(layout.blockBoundingRect(wanted).top()) if wanted else 0
        )

    def find_next(self) -> None:
        """On this page, and then on the others."""
        words = self.box.text().strip()
        if not words or self.text.find(words):
            return
        names = sorted(
            path.relative_to(manual.folder()).as_posix() for path in manual.folder().rglob("*.md")
        )
        after = names.index(self.shown) + 1
        for name in names[after:] + names[:after]:
            if words.lower() in (manual.folder() / name).read_text("utf-8").lower():
                self.show_page(name)
                self.text.find(words)
                return
        self.notice.show_message("hint", "No page has those words.")

    def send_to(self, printer: QPrinter) -> None:
        document, font = QTextDocument(), self.font()
        font.setPointSizeF(_PRINTED_POINTS)
        document.setDefaultFont(font)
        self._load(document, 600, "#808080")
        document.print_(printer)

    def _print(self) -> None:
        printer = QPrinter(QPrinter.PrinterMode.HighResolution)
        if QPrintDialog(printer, self).exec():
            self.send_to(printer)
