"""What can be done to whole records in the day's table: insert, delete, move and open."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from fieldapp.core import renumbering, unsaved_rows
from fieldapp.core.corrections import Correction
from fieldapp.errors import counted
from fieldapp.forms.form import Row
from fieldapp.ui.entry.renumber_dialog import RenumberDialog
from fieldapp.ui.records.correcting import correct
from fieldapp.ui.records.delete_dialog import DELETE_KEYS, DeleteDialog
from fieldapp.ui.records.record_dialog import dialog_for
from fieldapp.ui.records.record_grid import GridCommand, RecordGrid

if TYPE_CHECKING:
    from fieldapp.ui.entry.list_page import ListPage


class DayCommands:
    def __init__(self, page: ListPage, grid: RecordGrid) -> None:
        self._page, self._grid, self._form = page, grid, page.form
        noun = page.form.noun
        grid.opened.connect(lambda: self.open_record(field=grid.current_name()))
        grid.record_commands = [
            GridCommand("&History", lambda: self.open_record(tab=1), ("Ctrl+H",)),
            GridCommand(
                f"&Insert a skipped {noun} before this one", self.insert, ("Ins", "Ctrl++")
            ),
            GridCommand(f"&Delete the {noun}…", self.delete, DELETE_KEYS),
        ]
        if page.form.has("fish_no"):
            grid.record_commands.append(
                GridCommand("&Renumber the later fish from this one…", self.renumber)
            )
        if page.form.is_dated:
            grid.record_commands.append(
                GridCommand("&Move to another date or site…", self.move, ("Ctrl+Shift+M",))
            )

    def _picked(self) -> list[Row]:
        if not (rows := self._grid.selected_rows()):
            self._page.notice.show_message(
                "hint", f"First select a {self._form.noun} in the table."
            )
        return rows

    def open_record(self, tab: int = 0, field: str = "") -> None:
        if chosen := self._grid.current_row() or next(iter(self._grid.table.rows), None):
            dialog_for(self._page, chosen["id"], tab, field).open()
        else:
            self._page.notice.show_message("hint", f"There is no {self._form.noun} here yet.")

    def insert(self) -> None:
        if self._picked() and (row := self._grid.current_row()):
            self._page.start_inserting(row)

    def renumber(self) -> None:
        if not self._picked() or not (row := self._grid.current_row()):
            return
        page, name = self._page, self._grid.name_of(row)

        def use(edits: renumbering.Edits) -> None:
            what = f"renumbered {counted(len(edits), self._form.noun)}"
            correct(page, Correction(edits), lambda done: what)

        if planned := renumbering.plan_from(page.project, self._form, row):
            words = f"Number the rest of this day's fish on from {name}:"
            RenumberDialog(page, "Renumber", words, planned, use).open()
        else:
            page.notice.show_message("hint", f"The later fish already run on from {name}.")

    def _describe(self, row: Row) -> str:
        if held := row.get(unsaved_rows.HELD):
            return self._form.describe_texts(held["cells"] | {"date": "", "site": ""})
        count = row.get("count") if self._form.effort else None
        more = (
            (sex := self._form.value(row, "sex")) and f"sex {sex}",
            "" if count in (None, 1) else f"count {count}",
        )
        return ", ".join(filter(None, (self._form.describe(row | {"date": "", "site": ""}), *more)))

    def delete(self) -> None:
        if rows := self._picked():
            page, form = self._page, self._form
            planned = renumbering.plan(page.project, form, rows[0], False) if len(rows) == 1 else []
            ids, names = [row["id"] for row in rows], [self._describe(row) for row in rows]
            DeleteDialog(page, form, ids, names, planned).open()

    def move(self) -> None:
        from fieldapp.ui.entry.move_dialog import MoveDialog

        page, form, every = self._page, self._form, list(self._grid.table.rows)
        view = page.project.editable()
        periods = view.records.find(form.effort, {"date": page.day}) if form.effort else []
        if not every and not periods:
            page.notice.show_message(
                "hint", "Nothing has been saved on this day, so there is nothing to move."
            )
            return

        def words(rows: Sequence[Row], fished: Sequence[Row]) -> str:
            effort = fished and f" and {counted(len(fished), page.project.form(form.effort).noun)}"
            return f"{counted(len(rows), form.noun)}{effort or ''}"

        choices = {f"the day's {words(every, periods)}": [*every, *periods]}
        sites = dict.fromkeys(row["site"] for row in (*every, *periods))
        for site in sites if len(sites) > 1 else ():
            rows, fished = (
                [row for row in each if row["site"] == site] for each in (every, periods)
            )
            choices[f"the {words(rows, fished)} at {site or 'no site'}"] = [*rows, *fished]
        picked = self._grid.selected_rows()
        if 0 < len(picked) < len(every) + len(periods):
            one = self._grid.name_of(picked[0])
            own = {
                f"only {one if len(picked) == 1 else f'the {words(picked, [])} selected'}": picked
            }
            choices = own | choices if len(picked) > 1 else choices | own

        def follow(day: str, moved: Sequence[Row]) -> None:
            # A whole day's records were typed under the wrong date, and so would the next be.
            if len(moved) == len(every) + len(periods):
                page.follow_move(day)

        MoveDialog(page, form, page.day, choices, follow).open()
