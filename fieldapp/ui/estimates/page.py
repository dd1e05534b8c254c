"""Choosing an estimate, entering its options, and printing or saving the result."""

from __future__ import annotations

import re
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import BadOption, FieldappError
from fieldapp.estimates import runner
from fieldapp.estimates.methods import METHODS, PROJECT, TABLE, TABLE_FILES, FilePath, Method
from fieldapp.files import safe_name, write_whole
from fieldapp.progress import Progress
from fieldapp.ui.controller import ChangedRecords, ProjectController
from fieldapp.ui.estimates.result_view import ResultView
from fieldapp.ui.icons import icon
from fieldapp.ui.jobs import ProgressDialog, ReplaceableJob
from fieldapp.ui.open_problems import OpenProblems
from fieldapp.ui.page import Page
from fieldapp.ui.reports.dialog import PreviewDialog
from fieldapp.ui.widgets import (
    Notice,
    button,
    captioned,
    file_dialogs,
    hbox,
    label,
    lay_out,
    scroll_area,
    shortcut,
    vbox,
    wrap_layout,
)
from fieldapp.ui.widgets.editors import Editor, editor_for
from fieldapp.ui.widgets.flow import Flow
from fieldapp.ui.widgets.topic_list import TopicList

if TYPE_CHECKING:
    from fieldapp.estimates.result import EstimateResult


class EstimatesPage(Page):
    def __init__(self, controller: ProjectController, problems: OpenProblems) -> None:
        super().__init__(controller, problems)
        self.editors: dict[str, Editor] = {}
        self.tables: dict[
            str, Path
        ] = {}  # by method, where a table is used in place of the project
        self._typed: dict[str, dict[str, str]] = {}
        self._shown = ""
        self._working = ReplaceableJob(self, self._show_rejection)
        self.topics = TopicList("Estimate")
        self._list_methods()
        self.topics.currentRowChanged.connect(self._turn)
        self._about, self._options, self._hint = (
            label(role="muted", wrap=True),
            vbox(),
            label(role="caption", wrap=True),
        )
        self._choose = button("&Use a table…", self._choose_table, "open")
        self._forget = button("Use the pro&ject", self._use_project)
        self._outputs = [
            button("&Workbook…", self._choose_workbook, "export"),
            button("&Print…", self.print_out, "print"),
        ]
        self._run = button("&Calculate", self.run, primary=True)
        self.view, self.status = ResultView(self), Notice()
        body = vbox(self._about, self._options, self._hint, self.status, self.view, None, gap=6)
        self._area = scroll_area(wrap_layout(body))
        right = vbox(self._working.bar, self._area, gap=2, grow=self._area)
        title = hbox(
            label("Analysis", "title"),
            None,
            self._choose,
            self._forget,
            *self._outputs,
            self._run,
            gap=6,
        )
        sides = hbox(self.topics, right, grow=right)
        lay_out(self, title, self.notice, sides, grow=sides)
        for key, step in (("PgUp", -1), ("PgDown", 1)):
            shortcut(self, key, partial(self._scroll, step))

    def _scroll(self, step: int) -> None:
        bar = self._area.verticalScrollBar()
        bar.setValue(bar.value() + step * bar.pageStep() * 3 // 4)

    def _list_methods(self) -> None:
        def group(method: Method) -> str:
            forms = method.in_project(self.project).forms
            if any(self.project.records.find(form, {}, limit=1) for form in forms):
                return "This project"
            return "Others" if PROJECT in method.sources else "Calculators"

        groups = {name: group(method) for name, method in METHODS.items()}
        for heading in ("This project", "Calculators", "Others"):
            if names := [name for name, own in groups.items() if own == heading]:
                self.topics.add(heading)
                for name in names:
                    self.topics.add(METHODS[name].title, name)
        self.topics.choose(self.controller.page_state.get("analysis"))

    @property
    def method(self) -> Method:
        return METHODS[str(self.topics.value())]

    def enter(self) -> None:
        self.topics.setFocus()

    def leave(self) -> None:
        self.controller.page_state["analysis"] = self.method.name
        self._is_stale |= self._working.stop()

    def refresh(self, touched: ChangedRecords) -> None:
        if self._shown:
            self._run_if_ready()
        else:
            self._turn()

    def _texts(self) -> dict[str, str]:
        return {name: editor.text() for name, editor in self.editors.items()}

    def _turn(self) -> None:
        self._typed[self._shown], method = self._texts(), self.method
        self._shown, self.editors = method.name, {}
        if (old := self._options.takeAt(0)) and (widget := old.widget()):
            widget.hide()
            widget.deleteLater()
        for option in method.options:
            editor = self.editors[option.name] = editor_for(
                option, self.project.parse_options(), menu=True
            )
            editor.set_text(self._typed.get(method.name, {}).get(option.name, ""))
            editor.entered.connect(self.run)
            editor.focused.connect(lambda own=editor: self._hint.setText(own.hint()))
            if isinstance(option.kind, FilePath):
                browse = editor.addAction(icon("open"), Editor.ActionPosition.TrailingPosition)
                browse.triggered.connect(partial(self._browse, editor, option.kind.kinds))
                shortcut(editor, "Alt+Down", browse.trigger).setContext(
                    Qt.ShortcutContext.WidgetShortcut
                )
        boxes = [
            captioned(e.field.heading, e, "stop" if e.field.required else "caption")
            for e in self.editors.values()
        ]
        self._options.addWidget(flow := Flow(boxes))
        flow.show()
        order: list[QWidget] = [self.topics, *self.editors.values(), self.view.tabs]
        for first, second in pairwise(order):
            self.setTabOrder(first, second)
        self._hint.setText(
            "Tab moves to the options, and Enter calculates. A gray value is the default. PgDn "
            "scrolls."
        )
        self._show_source()
        self._run_if_ready()

    def _show_source(self) -> None:
        method, table = self.method, self.tables.get(self.method.name)
        self._about.setText(method.about + (f" From {table.name}." if table else ""))
        self._choose.setText("&Use a folder…" if method.files else "&Use a table…")
        self._choose.setVisible(TABLE in method.sources)
        self._forget.setVisible(table is not None and PROJECT in method.sources)
        self._offer(None)

    def _ask_for_file(self, kinds: str) -> str:
        return file_dialogs.file_to_open(self, "Choose a file", "", f"{kinds};;All files (*)")

    def _browse(self, editor: Editor, kinds: str) -> None:
        editor.set_text(self._ask_for_file(kinds) or editor.text())

    def _choose_table(self) -> None:
        if self.method.files:
            chosen = file_dialogs.folder(
                self, f"Choose the folder with {', '.join(self.method.files)}"
            )
        else:
            chosen = self._ask_for_file(TABLE_FILES)
        if chosen:
            self.use_table(Path(chosen))

    def use_table(self, path: Path) -> None:
        self.tables[self.method.name] = path
        self._show_source()
        self.run()

    def _use_project(self) -> None:
        del self.tables[self.method.name]
        self._show_source()
        self.run()

    def _run_if_ready(self) -> None:
        method = self.method
        self._working.stop()
        if method.sources == (TABLE,) and method.name not in self.tables:
            what = (
                "a folder to choose the export" if method.files else "a table to choose the matrix"
            )
            self.status.show_message("prompt", f"Press Use {what}.")
        elif any(editor.field.required and not editor.text() for editor in self.editors.values()):
            self.status.show_message("prompt", "Fill in the options, and press Enter.")
        else:
            self.run()

    def run(self) -> None:
        name, table, texts = self.method.name, self.tables.get(self.method.name), self._texts()
        for editor in self.editors.values():
            editor.mark("")
        self.notice.clear()
        self.status.show_message("hint", "Calculating…" if self.view.isHidden() else "")
        work = self.controller.in_worker(
            lambda project, progress: runner.run(name, table or project, texts, progress)
        )
        self._working.run(work, self._offer)

    def _offer(self, result: EstimateResult | None) -> None:
        """A result never stays on screen beside options that gave another, or none."""
        self.status.clear()
        self.view.setVisible(result is not None)
        for output in self._outputs:
            output.setEnabled(result is not None)
        defaults = result.default_texts() if result else {}
        for name, editor in self.editors.items():
            editor.show_default(defaults.get(name, ""))
        if result:
            self.view.show_result(result)

    def _show_rejection(self, error: FieldappError) -> None:
        self._offer(None)
        self.status.show_message("warning", re.sub(r" \(--[a-z-]+\)", "", str(error)))
        if isinstance(error, BadOption) and error.name in self.editors:
            self.editors[error.name].mark("error")
            self.editors[error.name].take_focus()

    def print_out(self) -> None:
        if self.view.isHidden() or (result := self.view.result) is None:
            return

        def make(project: ProjectFile, progress: Progress) -> bytes:
            from fieldapp.estimates import output

            return output.pdf(result, project.protocol, progress)

        dialog = PreviewDialog(self, self.controller)
        dialog.preview.build(make, self.method.name)
        dialog.open()

    def _choose_workbook(self) -> None:
        name = safe_name(f"{self.project.protocol.name[:70]} {self.method.name}") + ".xlsx"
        start = str(self.project.path.resolve().with_name(name))
        if chosen := file_dialogs.file_to_save(self, "Save workbook", start, "Workbook (*.xlsx)"):
            self.save_workbook(
                Path(chosen if chosen.lower().endswith(".xlsx") else f"{chosen}.xlsx")
            )

    def save_workbook(self, path: Path) -> None:
        result, protocol = self.view.result, self.project.protocol

        def work(progress: Progress) -> None:
            from fieldapp.estimates import output

            if result:
                write_whole(path, output.workbook(result, protocol))

        ProgressDialog(
            self,
            "Writing…",
            work,
            lambda _: self.notice.show_message("good", f"Saved as {path}"),
            self.show_error,
        )
