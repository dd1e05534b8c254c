"""What happens after a record is refused. People read from paper, and do not look up."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication

from fieldapp.core import editing, unsaved_rows
from fieldapp.errors import FieldappError
from fieldapp.forms.problem import Problem
from fieldapp.forms.values.base import TYPED_ON
from fieldapp.forms.values.dates import long_date
from fieldapp.ui.widgets import keys
from fieldapp.ui.widgets.editors import Editor

if TYPE_CHECKING:
    from fieldapp.ui.entry.list_page import ListPage


class Refusal:
    """A key that could begin the next record sets the refused one aside."""

    def __init__(self, page: ListPage) -> None:
        self._page = page
        self.errors: list[Problem] = []  # for as long as they hold
        self.typed_over = ""
        self.is_pending = False  # until someone sets about fixing it
        self._cause = ""

    def show(self, error: FieldappError) -> None:
        page = self._page
        page.controller.save_failed()
        self.errors = error.errors if isinstance(error, editing.InvalidRecord) else []
        self._cause, self.is_pending = str(error), True
        aside = (
            "" if page.inserting else f" If you type on, this {page.form.noun} waits in the table."
        )
        page.notice.show_message(
            "error",
            f"Not saved. Press Backspace and type the value again.{aside}"
            if self.errors
            else f"Not saved. {error} Enter tries again.",
        )
        self.guard()
        page.keep_draft()

    def resume(self) -> None:
        """For a refused record that has come back as a draft."""
        page = self._page
        if errors := editing.validate(page.project, page.form, page.texts()).errors:
            self.show(editing.InvalidRecord(errors))
        else:
            self.show(FieldappError("It could not be saved last time."))

    def end(self) -> None:
        self.errors, self.typed_over, self.is_pending = [], "", False

    def make_way(self) -> bool:
        """Before a key that leads on to another record. Whether the row is free for it."""
        if self.is_pending and self.errors and not self._page.inserting:
            return self.set_aside()
        return True

    def guard(self) -> None:
        page = self._page
        names = (*(problem.field for problem in self.errors), page.focused_key(), page.row.asked[0])
        page.editors[next(name for name in names if name in page.editors)].refuse(self.on_key)

    def _is_a_fix(self, box: Editor, key: str) -> bool:
        """No record starts with an 8, so one typed at a refused length is that length again."""
        page = self._page
        return (
            bool(self.errors or page.is_old_draft)
            and TYPED_ON not in box.text()
            and box.accepts_overflow(key)
            and not page.editors[page.row.asked[0]].could_start_with(key)
        )

    def on_key(self, event: QKeyEvent) -> bool:
        page = self._page
        box = page.editors[page.focused_key()]
        if keys.is_enter(event) and (not self.errors or page.inserting):
            box.allow_typing()
            (box.entered.emit if page.is_old_draft else page.finish)()
            return True
        if keys.is_character(event) and self._is_a_fix(box, event.text()):
            self.typed_over = box.selectedText()
            box.allow_typing()
        elif page.inserting or not self.set_aside():
            return False
        QApplication.sendEvent(page.focusWidget(), event)
        return True

    def set_aside(self) -> bool:
        """Keep the record in the table, unsaved, and clear the row for the next."""
        page, form, day = self._page, self._page.form, long_date(self._page.day)
        why = f"It was left partly typed on {day}." if page.is_old_draft else self._cause
        try:
            page.live.catch_up()
            texts = page.live.with_its_numbers(page.texts(), page.row.typed_names())
            with page.project.writing(draft=form.name) as batch:
                unsaved_rows.hold(page.project, batch, form, texts, f"{why} Open it to save it.")
        except FieldappError as error:
            page.controller.save_failed()
            page.notice.show_message("error", f"Not saved, and nor is what you type next. {error}")
            return False
        page.draft_was_saved()
        page.clear_row()
        page.controller.saved(batch.id, f"setting aside a {form.noun}", sound="")
        what = form.describe_texts(texts | {"date": "", "site": ""})
        where = f"under {day}" if page.end_errand() else "in the table"
        page.feed.take()
        page.notice.show_message(
            "error", f"Not saved: {what}. It waits {where}, in red, and in Review."
        )
        return True
