"""Dialogs for editing every field of a record or a held row, with the record's history."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QHeaderView, QTabWidget, QWidget

from fieldapp.core import editing, held_rows, history
from fieldapp.core.review import NOT_SAVED, Finding
from fieldapp.db.changes import EXTRA
from fieldapp.errors import FieldappError, StorageError
from fieldapp.forms.custom_fields import extra_cells
from fieldapp.forms.form import Field, Form, Row, text_columns
from fieldapp.forms.problem import worst
from fieldapp.forms.values.base import Text
from fieldapp.ui.controller import RECORD_DRAFT, ProjectController
from fieldapp.ui.page import Page
from fieldapp.ui.records.accept_dialog import AcceptDialog
from fieldapp.ui.widgets import (
    Notice,
    TextBox,
    button,
    captioned,
    hbox,
    label,
    lay_out,
    scroll_area,
    table_layout,
    vbox,
    wrap_layout,
)
from fieldapp.ui.widgets.dialogs import Dialog
from fieldapp.ui.widgets.editors import Editor, editor_for
from fieldapp.ui.widgets.table_view import TableView

_ACROSS = 5
_DRAFT_MS = 400
# Stored actions that need other words on screen.
_ACTIONS = {
    "settle": "resolve conflict",
    "keep check": "keep verification",
    "undo: brought back": "undo: restored",
}
_HISTORY = text_columns(when="When", who="Who", laptop="Laptop", action="Action", what="Change")


class FieldsDialog(Dialog):
    """A box for each field, checked as it is typed."""

    def __init__(
        self,
        parent: QWidget,
        controller: ProjectController,
        form: Form,
        title: str,
        record: str = "",
    ) -> None:
        super().__init__(parent, title)
        self.controller, self.project, self.form = controller, controller.project, form
        self.editors: dict[str, Editor] = {}
        self.size_to(122, 640)
        self._record, self._has_draft = record, False
        self._draft_timer = QTimer(self, singleShot=True, interval=_DRAFT_MS)
        self._draft_timer.timeout.connect(self._keep_draft)
        self.finished.connect(self._drop_draft)

    def _note_typing(self) -> None:
        if self._record and not self._draft_timer.isActive():
            self._draft_timer.start()
        self.recheck()

    def _keep_draft(self) -> None:
        draft = {"record": self._record, "texts": self.typed()}
        try:
            self.project.store.drafts.save(RECORD_DRAFT, draft)
            self._has_draft = True
        except StorageError as failure:
            self.notice.show_message(
                "error", f"What you are typing is not protected against a crash. {failure}"
            )

    def _drop_draft(self) -> None:
        self._draft_timer.stop()
        if self._has_draft:
            with suppress(StorageError):
                self.project.store.drafts.save(RECORD_DRAFT, None)

    def restore(self, texts: Mapping[str, str]) -> None:
        self._has_draft = True
        for name in texts.keys() & self.editors.keys():
            self.editors[name].set_text(texts[name], touched=True)
            self.editors[name].setFocus()
        self.recheck()
        words = (
            "These changes were typed last time and not saved. Save them, or close to drop them."
        )
        self.notice.show_message("warning", f"{words}\n{self.notice.text()}".strip())

    def boxes(self, fields: Sequence[Field], texts: Mapping[str, str]) -> QWidget:
        grid = table_layout(10, 6)
        for index, field in enumerate(fields):
            editor = self.editors[field.name] = editor_for(
                field, self.project.parse_options(), menu=True
            )
            editor.set_text(texts.get(field.name, ""))
            editor.typed.connect(self._note_typing)
            editor.entered.connect(self.save)
            span = _ACROSS - index % _ACROSS if field is fields[-1] else 1
            grid.addWidget(
                captioned(field.heading, editor), index // _ACROSS, index % _ACROSS, 1, span
            )
            grid.setColumnStretch(index % _ACROSS, 1)
        return wrap_layout(grid)

    def typed(self) -> dict[str, str]:
        return {name: editor.text() for name, editor in self.editors.items() if editor.is_touched}

    def validate(self) -> editing.Validation:
        raise NotImplementedError

    def save(self) -> None:
        raise NotImplementedError

    def recheck(self) -> None:
        problems = self.validate().problems
        for name, editor in self.editors.items():
            editor.mark(worst(problem for problem in problems if problem.field == name))
        self.notice.show_message(
            worst(problems), "\n".join(problem.message for problem in problems[:4])
        )

    def finish(self, action: Callable[[], str], what: str) -> None:
        try:
            batch = self.controller.with_reason(action)
        except FieldappError as error:
            self.controller.save_failed()
            self.notice.show_message("error", f"Not saved. {error}")
            return
        self.accept()
        self.controller.saved(batch, what)
        if isinstance(page := self.parentWidget(), Page):
            page.notice.show_message("good", f"Saved, {what}. Press Ctrl+Z to undo.")


class RecordDialog(FieldsDialog):
    def __init__(
        self,
        parent: QWidget,
        controller: ProjectController,
        record: str,
        tab: int = 0,
        field: str = "",
    ) -> None:
        form, self._row = editing.require_record(controller.project, record)
        title = f"{form.title}: {form.describe(self._row)}"
        super().__init__(parent, controller, form, title, record)
        extra = extra_cells(form, self._row)
        texts = {each.name: each.show(self._row[each.name]) for each in form.fields}
        parts: list[QWidget] = [
            self.boxes(sorted(form.fields, key=lambda f: f.name == "comments"), texts)
        ]
        if extra:
            kept = [Field(EXTRA + name, name[:40], Text()) for name in extra]
            parts += [
                label("Kept from the imported file", "heading"),
                self.boxes(kept, {EXTRA + n: t for n, t in extra.items()}),
            ]
        self.history = TableView()
        self.history.setWordWrap(True)
        self.history.show_rows(_HISTORY, self._events(record))
        self.history.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.tabs = QTabWidget()
        self.tabs.addTab(scroll_area(wrap_layout(vbox(*parts, None))), "&Values")
        self.tabs.addTab(self.history, "&History")
        self.tabs.setCurrentIndex(tab)
        self.reason = TextBox(placeholderText="Reason for the change (required for a closed day)")
        self.reason.returnPressed.connect(self.save)
        actions = hbox(
            self.reason,
            button("Close", self.reject),
            button("&Save", self.save, "save", primary=True),
            grow=self.reason,
        )
        lay_out(
            self,
            label(self.windowTitle(), "heading", wrap=True),
            self.tabs,
            self.notice,
            actions,
            grow=self.tabs,
        )
        self.recheck()
        (
            self.history if tab else self.editors.get(field, self.editors[form.fields[0].name])
        ).setFocus()

    def recheck(self) -> None:
        super().recheck()
        page = self.parentWidget()
        if isinstance(page, Page) and not self.typed() and self.notice.level == "warning":
            found = [f for f in page.problems.of(self.form, self._row) if not f.problem.is_error]
            if found:
                self.notice.offer("&Accept…", lambda: self._accept(page, found))
            else:
                self.notice.show_message("good", f"Accepted: {self.notice.text()}")

    def _accept(self, page: Page, found: Sequence[Finding]) -> None:
        self.reject()
        AcceptDialog(page, found).open()

    def _events(self, record: str) -> list[Row]:
        return [
            {
                "when": event.when,
                "who": event.who,
                "laptop": event.laptop,
            }
            | {"action": _ACTIONS.get(event.action, event.action)}
            | {
                "what": "\nReason: ".join(
                    filter(
                        None,
                        (
                            history.describe_changes(self.project, self.form.name, event),
                            event.reason,
                        ),
                    )
                )
            }
            for event in reversed(history.history(self.project, record))
        ]

    def validate(self) -> editing.Validation:
        return editing.validate(self.project, self.form, self.typed(), self._row)

    def save(self) -> None:
        def write() -> str:
            reason = self.reason.text().strip()
            return editing.commit(self.project, self.form, self.typed(), self._row["id"], reason)[0]

        if self.typed():
            self.finish(write, f"editing {self.form.describe(self._row)}")
        else:
            self.reject()


class HeldRowDialog(FieldsDialog):
    def __init__(self, parent: QWidget, controller: ProjectController, held_id: str) -> None:
        self._held = held_rows.held_row(controller.project, held_id)
        form = controller.project.form(self._held["form"])
        title = f"Held from {self._held['source']}, line {self._held['line']}"
        if self._held["rule"] == NOT_SAVED:
            title = f"Typed, but not saved: {form.describe_texts(self._held['cells'])}"
        super().__init__(parent, controller, form, title, held_id)
        why = Notice()
        why.show_message("prompt", self._held["message"])
        area = scroll_area(
            wrap_layout(
                vbox(
                    self.boxes(
                        sorted(form.fields, key=lambda f: f.name == "comments"), self._held["cells"]
                    ),
                    None,
                )
            )
        )
        discard = button(
            "&Discard row",
            lambda: self.finish(
                lambda: held_rows.discard(self.project, [held_id]), "discarding a held row"
            ),
            "delete",
        )
        actions = [button("Close", self.reject)]
        if self._held["updates"]:
            actions.append(button(f"&Add as a new {form.noun}", self._add))
        words = f"&Update the saved {form.noun}" if self._held["updates"] else "&Save"
        actions.append(button(words, self.save, "save", primary=True))
        lay_out(
            self,
            label(self.windowTitle(), "heading"),
            why,
            area,
            self.notice,
            hbox(discard, None, *actions),
            grow=area,
        )
        self.recheck()
        self.editors.get(self._held["field"], self.editors[form.fields[0].name]).setFocus()

    def validate(self) -> editing.Validation:
        texts = {name: editor.text() for name, editor in self.editors.items()}
        stored = self.project.records.get(self.form.name, self._held["updates"] or "")
        return editing.validate(
            self.project, self.form, {n: t for n, t in texts.items() if t or not stored}, stored
        )

    def recheck(self) -> None:
        super().recheck()
        if self._held["updates"] and self.notice.level != "error":
            self.notice.show_message(
                "hint", held_rows.differences(self.project, self._held["updates"], self.validate())
            )

    def _add(self) -> None:
        self.finish(
            lambda: held_rows.add(self.project, self._held["id"], self.typed())[1],
            "fixing a held row",
        )

    def save(self) -> None:
        if self._held["updates"]:
            self.finish(
                lambda: held_rows.update(self.project, [self._held["id"]], self.typed()),
                "updating from a held row",
            )
        else:
            self._add()


def dialog_for(page: Page, record: str, tab: int = 0, field: str = "") -> FieldsDialog:
    if page.project.records.get("held_rows", record):
        return HeldRowDialog(page, page.controller, record)
    return RecordDialog(page, page.controller, record, tab, field)


def resume(page: Page) -> None:
    """Bring back the dialog that was being typed in when the power went."""
    drafts = page.project.store.drafts
    draft = drafts.all()[RECORD_DRAFT]
    try:
        dialog = dialog_for(page, draft["record"])
    except FieldappError:
        typed = ", ".join(draft["texts"].values())
        page.notice.show_message(
            "warning",
            f"A record that was being edited has since been deleted. It was given: {typed}",
        )
        drafts.save(RECORD_DRAFT, None)
        return
    dialog.restore(draft["texts"])
    dialog.open()
