"""Asks for one value to give to many records."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import counted
from fieldapp.forms.form import Form
from fieldapp.forms.values.base import Unreadable
from fieldapp.ui.widgets import Picker, TextBox, button, captioned, hbox, label, lay_out, vbox
from fieldapp.ui.widgets.dialogs import Dialog
from fieldapp.ui.widgets.editors import editor_for


class SetDialog(Dialog):
    def __init__(
        self,
        parent: QWidget,
        project: ProjectFile,
        form: Form,
        field: str,
        count: int,
        use: Callable[[str, str, str], None],
    ) -> None:
        super().__init__(parent, "Set a value")
        self._project, self._form, self._use = project, form, use
        self.field = Picker()
        self.field.set_options({each.name: each.heading for each in form.fields}, field)
        self.field.currentIndexChanged.connect(self._make_box)
        self._place = vbox()
        self.reason = TextBox(placeholderText="Optional, unless a day is closed")
        self.reason.returnPressed.connect(self._answer)
        self._go = button("", self._answer, primary=True)
        self._count = counted(count, form.noun)
        lay_out(
            self,
            label(f"Change {self._count} at once. Ctrl+Z undoes the whole change.", wrap=True),
            hbox(captioned("Field", self.field), self._place, grow=self._place),
            captioned("Reason", self.reason),
            self.notice,
            hbox(None, button("Cancel", self.reject), self._go),
        )
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("0") * 70)
        self._make_box()
        self.box.setFocus()

    def _make_box(self) -> None:
        if (old := self._place.takeAt(0)) and (widget := old.widget()):
            widget.hide()
            widget.deleteLater()
        field = self._form.entered[self.field.currentData()]
        self.box = editor_for(field, self._project.parse_options(), menu=True)
        self.box.entered.connect(self._answer)
        self.box.typed.connect(self._update_button)
        self._place.addWidget(captioned("New value", self.box))
        self.setTabOrder(self.field, self.box)
        self.setTabOrder(self.box, self.reason)
        self._update_button()

    def _update_button(self) -> None:
        self._go.setText(
            f"Set it in {self._count}" if self.box.text() else f"Clear it in {self._count}"
        )
        self.notice.show_message("hint", self.box.hint())

    def _answer(self) -> None:
        field, text = self.box.field, self.box.text()
        try:
            field.kind.read(text, self.box.parse_options)
        except Unreadable as cause:
            self.notice.show_message("error", f"{field.label}: {cause}")
            return
        # An Enter too many must not wipe a column.
        if not text.strip() and not self._go.hasFocus():
            self._go.setFocus()
            return
        self.accept()
        self._use(field.name, text, self.reason.text().strip())
