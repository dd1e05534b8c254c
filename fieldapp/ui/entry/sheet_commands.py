"""What can be done to the whole sheet on screen: see its history, move, delete or pen it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from fieldapp.core import corrections, cwt_batches, cwt_sheet, editing
from fieldapp.forms.catalog.cwt.pens import Pen
from fieldapp.forms.form import Row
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


def _name_pen(page: SheetPage, sheets: Sequence[Row], name: str) -> bool:
    correction = corrections.Correction({sheet["id"]: {"pen": name} for sheet in sheets})
    return page.try_write(
        lambda: corrections.apply(page.project, correction).batch, f"put the sheets in pen {name}"
    )


def share_pen(page: SheetPage, sheets: Sequence[Row], other: Pen) -> None:
    """For sheets that are saved."""
    name = cwt_batches.pen_to_share(page.project, sheets[0], other)
    if _name_pen(page, [*sheets, *other.sheets], name):
        row = editing.require_record(page.project, sheets[0]["id"])[1]
        result = (
            cwt_sheet.describe_result(page.project, row) if row["retention"] is not None else ""
        )
        page.notice.show_message(
            "good",
            " ".join(filter(None, (f"They are in pen {name}.", result, "Press Ctrl+Z to undo."))),
        )


def join_pen(page: SheetPage, source: str, row: Row, other: Pen) -> None:
    """For a sheet on screen, which may be partly typed."""
    if page.records.id(source) and source not in page.records.unsaved():
        share_pen(page, [row], other)
        return
    name = cwt_batches.pen_to_share(page.project, row, other)
    if other.sheets[0]["pen"] or _name_pen(page, other.sheets, name):
        page.editors[f"{source}.pen"].type_in(name)
