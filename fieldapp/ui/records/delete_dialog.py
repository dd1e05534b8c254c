"""Names the records that are about to be deleted."""

from collections.abc import Callable, Sequence

from fieldapp.core.corrections import Correction
from fieldapp.core.renumbering import Renumbering
from fieldapp.errors import counted
from fieldapp.forms.form import Form
from fieldapp.ui.page import Page
from fieldapp.ui.records.correcting import correct
from fieldapp.ui.records.renumber_boxes import RenumberBoxes
from fieldapp.ui.widgets import button, hbox, label, lay_out
from fieldapp.ui.widgets.dialogs import Dialog

DELETE_KEYS = ("Ctrl+-", "Ctrl+Shift+Del")
MOST_NAMED = 6


class DeleteDialog(Dialog):
    def __init__(
        self,
        page: Page,
        form: Form,
        ids: Sequence[str],
        names: Sequence[str],
        planned: Sequence[Renumbering] = (),
        then: Callable[[], object] = lambda: None,
    ) -> None:
        super().__init__(page, "Delete")
        self._page, self._form, self._ids, self._then = page, form, ids, then
        self._what = f"{form.noun} ({names[0]})" if len(ids) == 1 else counted(len(ids), form.noun)
        listed = [*names[:MOST_NAMED]]
        listed += [f"and {len(ids) - len(listed):,} more"] if len(ids) > len(listed) else []
        question = f"Delete {f'this {form.noun}' if len(ids) == 1 else self._what}?"
        self.words = label("\n".join([question, "", *listed]), wrap=True)
        self.renumbering = RenumberBoxes(planned, is_checked=False)
        delete = button("&Delete", self._delete, "delete", primary=True)
        closing = button("Delete and &renumber all", self._renumber_all)
        advice = label(
            f"If it was typed twice, the later {form.noun} can move back:",
            "muted",
            wrap=True,
        )
        lay_out(
            self,
            self.words,
            *((advice, self.renumbering) if planned else ()),
            hbox(None, button("Cancel", self.reject), *([closing] if planned else []), delete),
        )
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("0") * 60)
        delete.setFocus()

    def _renumber_all(self) -> None:
        self.renumbering.check_all()
        self._delete()

    def _delete(self) -> None:
        edits = self.renumbering.edits()
        rest = f", and renumbered {counted(len(edits), self._form.noun)}" if edits else ""
        what = f"deleted {self._what}{rest}"
        self.accept()
        correct(self._page, Correction(edits, self._ids), lambda done: what, self._then)
