"""The menu that brings up the lines of a sheet that a usual day does not need."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu, QWidget

from fieldapp.core import cwt_batches
from fieldapp.forms.sheet import OWN, YESTERDAY, SheetLayout
from fieldapp.ui.entry import sheet_commands
from fieldapp.ui.widgets import no_mnemonic

if TYPE_CHECKING:
    from fieldapp.ui.entry.sheet_page import SheetPage


def keys_of(layout: SheetLayout, event: str) -> list[str]:
    """The boxes for one kind of unusual day."""
    return [
        f"{section.source}.{name}"
        for section in layout.sections
        for line in section.lines
        if event in line.or_after
        for name in line.cells
    ]


def _reveal(page: SheetPage, event: str, key: str) -> None:
    page.revealed.add(event)
    page.recalculate()
    page.editors[key].take_focus()


def show(page: SheetPage, layout: SheetLayout, below: QWidget) -> None:
    menu = QMenu(page)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    for (source, event), words in layout.unusual.items():
        key = next((key for key in keys_of(layout, event) if key.startswith(f"{source}.")), None)
        if key and page.editors[key].isEnabled():
            menu.addAction(words, partial(_reveal, page, event, key))
    menu.addSeparator()
    number = 0
    for source, validation in page.records.validations(page.day).items():
        if validation is None or source not in (OWN, YESTERDAY):
            continue
        for pen in cwt_batches.other_pens(page.project, validation.row):
            number += 1
            name = page.form.describe(pen.sheets[0] | {"date": None, "site": None})
            whose = "Yesterday's batch was" if source == YESTERDAY else "This batch is"
            menu.addAction(
                f"&{number}  {whose} in one pen with the sheet of {no_mnemonic(name)}",
                partial(sheet_commands.join_pen, page, source, validation.row, pen),
            )
    menu.popup(below.mapToGlobal(below.rect().bottomLeft()))
