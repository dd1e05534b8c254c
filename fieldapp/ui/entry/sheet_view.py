"""A sheet's boxes and figures, laid out as on its paper."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from fieldapp.forms.catalog.cwt.form import CWT_LOG
from fieldapp.forms.form import Form, Row
from fieldapp.forms.problem import Problem, worst
from fieldapp.forms.sheet import OWN, YESTERDAY, SheetLayout
from fieldapp.ui.entry.sheet_lines import SheetLines
from fieldapp.ui.widgets import Notice, captioned, hbox, label, vbox
from fieldapp.ui.widgets.editors import Editor
from fieldapp.ui.widgets.flow import Flow, stack_unless

_TWO_COLUMNS_CHARACTERS = 112


class SheetView(QWidget):
    def __init__(
        self,
        layout: SheetLayout,
        form_of: Callable[[str], Form],
        make_editor: Callable[..., Editor],
        prompt: QWidget,
    ) -> None:
        super().__init__()
        self._form, self.remarks = form_of(OWN), Notice()
        fields = (self._form.entered[name] for name in layout.header)
        header = Flow([captioned(f.label, make_editor(OWN, f, menu=True)) for f in fields])
        self.sections: list[SheetLines] = []
        for section in layout.sections:
            form = form_of(section.source)
            columns = form.columns | {column.name: column for column in layout.subtotals}
            self.sections.append(
                SheetLines(section, form, columns, partial(make_editor, section.source))
            )
        left, right = (
            [lines for lines in self.sections if lines.section.column == side] for side in (0, 1)
        )
        comments = make_editor(OWN, self._form.entered["comments"])
        self._columns = hbox(vbox(*left, None, gap=8), vbox(*right, None, gap=8))
        self._columns.setStretch(0, 1)
        self._columns.setStretch(1, 1)
        last = hbox(label("Comments", "caption"), comments, grow=comments)
        self.setLayout(vbox(header, prompt, self._columns, last, None, gap=7))

    def fit(self, width: int) -> None:
        """With large text the two columns stand one above the other."""
        fits = width > self.fontMetrics().horizontalAdvance("0") * _TWO_COLUMNS_CHARACTERS
        stack_unless(fits, self._columns)

    def show_row(self, source: str, row: Row | None, shown: list[Problem], rules: set[str]) -> None:
        """A problem that has no line goes below the sheet, so that no box moves for it."""
        sections = [lines for lines in self.sections if lines.section.source == source]
        for lines in sections:
            lines.show_row(row, shown, rules)
            if source == YESTERDAY:
                batch = row and self._form.describe(row | {"site": None, "machine": None})
                lines.heading.setText(f"{lines.section.title}: {batch or 'no batch'}")
        if source == OWN:
            on_lines = set().union(*(lines.names() for lines in sections))
            rest = [
                p
                for p in shown
                if p.field not in on_lines and (p.field not in CWT_LOG.later or p.is_error)
            ]
            self.remarks.show_message(worst(rest), "\n".join(problem.message for problem in rest))
