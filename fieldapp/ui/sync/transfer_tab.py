"""The tab for sending, receiving, satellite messages and each camp's status."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QPlainTextEdit, QWidget

from fieldapp import laptop
from fieldapp.clock import today
from fieldapp.errors import FieldappError
from fieldapp.forms.form import Row
from fieldapp.forms.values.dates import add_days
from fieldapp.sync import camps, satellite, send
from fieldapp.ui.jobs import Job, ProgressDialog
from fieldapp.ui.page import Page
from fieldapp.ui.sync.receive_dialog import ReceiveDialog
from fieldapp.ui.widgets import Picker, button, card, file_dialogs, hbox, label, vbox
from fieldapp.ui.widgets.date_bar import DateBar
from fieldapp.ui.widgets.table_view import TableView

_SPANS: dict[object, str] = {
    None: "Everything (safest)",
    0: "Today only, for a slow connection",
    2: "The last 3 days",
    6: "The last week",
}


def _text_box(lines: int, hint: str = "") -> QPlainTextEdit:
    box = QPlainTextEdit(placeholderText=hint, readOnly=not hint)
    box.setTabChangesFocus(True)
    box.setFixedHeight(box.fontMetrics().lineSpacing() * lines + 22)
    return box


class TransferTab(QWidget):
    def __init__(self, page: Page) -> None:
        super().__init__()
        self._page, self._project = page, page.project
        self._job: Job | None = None
        self.span, self._where = Picker(_SPANS), label(role="muted", wrap=True)
        self.span.setAccessibleName("What to send")
        self._send = button("&Send", self.send, "export", primary=True)
        self.dates = DateBar(self._project, lambda forward: None)
        self.dates.chosen.connect(self._compose)
        self.dates.refused.connect(lambda words: page.notice.show_message("error", words))
        self.parts, self.pasted = (
            _text_box(7),
            _text_box(7, "Paste a satellite message here, or the whole email"),
        )
        self._copy = button("Cop&y", self.copy)
        self.camps = TableView("Calculating…")
        sending_card = vbox(
            label("Send", "heading"),
            label("Makes one data file to carry on a USB stick or attach to an email.", wrap=True),
            hbox(self._send, self.span, button("F&older…", self._choose_folder, "open"), None),
            self._where,
            hbox(label("By satellite", "heading"), None, self.dates, self._copy),
            self.parts,
            gap=6,
        )
        receiving_card = vbox(
            label("Receive", "heading"),
            label("Drop data files, project files or a whole folder on this page.", wrap=True),
            hbox(
                button("F&iles…", self._choose_files, "import"),
                button("A fo&lder…", self._choose_inbox, "open"),
                None,
            ),
            label("You will see what would change before anything is saved.", "muted", wrap=True),
            hbox(label("By satellite", "heading"), None, button("Re&ad it", self.read_pasted)),
            self.pasted,
            gap=6,
        )
        cards = hbox(card(sending_card), card(receiving_card))
        cards.setStretch(0, 1)
        cards.setStretch(1, 1)
        make_copy = button("&Make a camp's copy…", page.controller.camp_copy_wanted.emit, "add")
        heading = hbox(label("Camps", "heading"), None, make_copy)
        self.setLayout(vbox(cards, heading, self.camps, gap=8, grow=self.camps))
        make_copy.setVisible(not self._project.role.is_camp)
        self.dates.box.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.dates.show_day(page.controller.day)

    def enter(self) -> None:
        self._send.setFocus()
        self._compose(self._page.controller.day)

    def refresh(self) -> None:
        folder = laptop.recall("send_folder", "")
        self._where.setText(
            f"To {folder}" if folder else "You will be asked for a folder the first time."
        )
        self._compose(self.dates.day)
        if self._job:
            self._job.abandon()
        work = self._page.controller.in_worker(lambda project, _: camps.list_camps(project))
        self._job = Job(self, work, self._show_camps, self._fail)

    def _show_camps(self, rows: list[Row]) -> None:
        self.camps.empty = (
            "Each site will be listed here, with the date its data was last received."
        )
        self.camps.show_rows(
            camps.COLUMNS, [row | {"_level": "warning" if row["gap"] else ""} for row in rows]
        )

    def _fail(self, error: FieldappError) -> None:
        self._page.notice.show_message("error", str(error))

    def _choose_folder(self) -> bool:
        start = laptop.recall("send_folder", str(self._project.path.resolve().parent))
        if chosen := file_dialogs.folder(self, "Where should data files be saved?", start):
            laptop.remember("send_folder", chosen)
            self.refresh()
        return bool(chosen)

    def send(self) -> None:
        folder = laptop.recall("send_folder", "")
        if not (folder and Path(folder).is_dir()) and not self._choose_folder():
            return
        path, days = (
            Path(laptop.recall("send_folder", "")) / send.default_file_name(self._project),
            self.span.currentData(),
        )
        since = None if days is None else add_days(today(), -days)
        work = self._page.controller.in_worker(
            lambda project, progress: send.send(project, path, since, progress).describe()
        )
        ProgressDialog(
            self,
            "Making the data file…",
            work,
            lambda words: self._page.notice.show_message("good", words),
            self._fail,
        )

    def _compose(self, day: str) -> None:
        self.dates.show_day(day)
        try:
            self.parts.setPlainText("\n".join(satellite.compose(self._project.own(), day)))
        except FieldappError as error:
            self.parts.clear()
            self.parts.setPlaceholderText(str(error))
        self._copy.setEnabled(bool(self.parts.toPlainText()))

    def copy(self) -> None:
        QApplication.clipboard().setText(text := self.parts.toPlainText())
        count = len(text.splitlines())
        self._page.notice.show_message(
            "good",
            f"Copied. Send each of the {count} parts as a separate message."
            if count > 1
            else "Copied.",
        )

    def _choose_files(self) -> None:
        if chosen := file_dialogs.files_to_open(self, "Receive", laptop.recall("inbox", "")):
            laptop.remember("inbox", str(Path(chosen[0]).parent))
            self.receive([Path(name) for name in chosen])

    def _choose_inbox(self) -> None:
        if chosen := file_dialogs.folder(self, "Receive a folder", laptop.recall("inbox", "")):
            laptop.remember("inbox", chosen)
            self.receive([Path(chosen)])

    def receive(self, paths: list[Path]) -> None:
        ReceiveDialog(self.window(), self._page.controller, paths).open()

    def read_pasted(self) -> None:
        if text := self.pasted.toPlainText().strip():
            dialog = ReceiveDialog(self.window(), self._page.controller, [], text)
            dialog.received.connect(self.pasted.clear)
            dialog.open()
        else:
            self._page.notice.show_message("hint", "First paste the message into the box.")
            self.pasted.setFocus()
