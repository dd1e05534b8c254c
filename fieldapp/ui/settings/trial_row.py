"""Entry boxes to try things in. Nothing typed in them is saved."""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from fieldapp.forms.form import Calculated, Field
from fieldapp.forms.values.base import ParseOptions
from fieldapp.ui.widgets import captioned, vbox
from fieldapp.ui.widgets.editors import Editor, editor_for
from fieldapp.ui.widgets.flow import Flow


class TrialRow(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.editors: dict[str, Editor] = {}
        self._boxes = QWidget()
        self._column = vbox(self._boxes)
        self.setLayout(self._column)

    def show_fields(
        self, fields: Sequence[Field], how: ParseOptions, stops: Sequence[str] = ()
    ) -> None:
        """What has been typed stays. A calculated field shows its result."""
        texts, self.editors, cells = self.texts(), {}, []
        for field in fields:
            editor = self.editors[field.name] = editor_for(field, how, menu=field.sticky)
            editor.set_text(texts.get(field.name, ""))
            editor.setEnabled(not isinstance(field, Calculated))
            editor.setProperty("stop", field.name in stops)
            editor.typed.connect(self.changed)
            cells.append(
                captioned(field.heading, editor, "stop" if field.name in stops else "caption")
            )
        for earlier, later in pairwise(
            editor for editor in self.editors.values() if editor.isEnabled()
        ):
            earlier.next_editor = partial(self.editors.get, later.field.name)
        old, self._boxes = self._boxes, Flow(cells)
        self._column.replaceWidget(old, self._boxes)
        old.hide()
        old.deleteLater()

    def texts(self) -> dict[str, str]:
        return {name: editor.text() for name, editor in self.editors.items() if editor.isEnabled()}
