"""What can be done to the whole sheet on screen: see its history, move it or delete it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fieldapp.core import editing
from fieldapp.forms.sheet import CONDITIONS, OWN
from fieldapp.ui.records.record_dialog import RecordDialog
from fieldapp.ui.widgets import ask

if TYPE_CHECKING:
    from fieldapp.ui.entry.sheet_page import SheetPage


def show_history(page: SheetPage) -> None:
    if page.save_if_needed() and (record := page.records.id(OWN)):
        RecordDialog(page, page.controller, record, tab=1).open()
    elif not page.records.unsaved():
        page.notice.show_message("hint", "This sheet is not saved yet, so it has no history.")


def move(page: SheetPage) -> None:
    from fieldapp.ui.entry.move_dialog import MoveDialog

    if not (sheet := page.records.stored[OWN]):
        page.notice.show_message(
            "hint", "This sheet is not saved yet, so just change its date or site."
        )
    elif page.put_away():
        choices = {"this sheet": [sheet]}
        if conditions := page.records.stored.get(CONDITIONS):
            both = {"this sheet and its weather": [sheet, conditions]}
            choices = both | choices if len(page.sheets_of_day()) == 1 else choices | both
        MoveDialog(page, page.form, page.day, choices, lambda day, moved: page.enter()).open()


def delete(page: SheetPage) -> None:
    sheet, record = page.records.stored[OWN], page.records.id(OWN)
    what = f"the sheet ({page.form.describe(sheet)})" if sheet else ""
    question = f"Delete {what}?" if sheet else "Clear what is typed on this unsaved sheet?"
    if not ask(page, question, "Delete it" if sheet else "Clear it"):
        return
    page.counts.stop()
    page.load(record)
    page.keep_draft()
    page.recalculate()
    if record:
        page.try_write(lambda: editing.delete(page.project, [record]), f"deleted {what}")
