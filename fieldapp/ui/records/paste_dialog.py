"""Shows where pasted cells would land, when some of them cannot."""

from collections.abc import Callable, Sequence

from fieldapp.core.pasted_cells import PastedCell
from fieldapp.errors import counted
from fieldapp.forms.form import Row, text_columns
from fieldapp.ui.page import Page
from fieldapp.ui.widgets import button, hbox, label, lay_out
from fieldapp.ui.widgets.dialogs import Dialog
from fieldapp.ui.widgets.table_view import TableView

_COLUMNS = text_columns(record="Record", column="Column", now="Now", text="Pasted", fault="Problem")
_MOST_SHOWN = 1000


class PasteDialog(Dialog):
    def __init__(
        self,
        page: Page,
        cells: Sequence[PastedCell],
        describe: Callable[[PastedCell], Row],
        paste: Callable[[], object],
        add: tuple[str, Callable[[], object]] | None,
    ) -> None:
        """`describe` gives a cell's record and present value. `add` makes new records instead."""
        super().__init__(page, "Paste")
        faults = sum(bool(cell.fault) for cell in cells)
        shown = sorted(cells, key=lambda cell: not cell.fault) if cells[_MOST_SHOWN:] else cells
        self.table = TableView()
        self.table.show_rows(
            _COLUMNS,
            [
                describe(cell)
                | {"column": cell.column and cell.column.label, "text": cell.text}
                | {"fault": cell.fault, "_level": "error" if cell.fault else "good"}
                for cell in shown[:_MOST_SHOWN]
            ],
        )
        fitting = button(
            f"&Paste what fits ({counted(len(cells) - faults, 'cell')})", self._then(paste)
        )
        fitting.setEnabled(faults < len(cells))
        adding = [button(add[0], self._then(add[1]))] if add else []
        cancel = button("Cancel", self.reject)
        share = f"{faults:,} of {counted(len(cells), 'cell')}"
        words = f"Nothing is pasted yet. Starting at the cursor, {share} would not fit."
        lay_out(
            self,
            label(words, wrap=True),
            self.table,
            hbox(*adding, None, cancel, fitting),
            grow=self.table,
        )
        self.size_to(120, 460)
        cancel.setFocus()

    def _then(self, action: Callable[[], object]) -> Callable[[], None]:
        def act() -> None:
            self.accept()
            action()

        return act
