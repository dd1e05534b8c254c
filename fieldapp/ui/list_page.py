"""A form with one row to a fish: a header, an entry row, the day's grid and its totals."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QWidget

from fieldapp.core import entry, importing, pages
from fieldapp.errors import FieldappError, counted
from fieldapp.exchange.import_options import Question
from fieldapp.forms.form import Field, Form, Row
from fieldapp.forms.problem import Problem, worst
from fieldapp.ui.day_list import DayList
from fieldapp.ui.desk import Desk, Touched
from fieldapp.ui.flow import Flow
from fieldapp.ui.form_page import FormPage
from fieldapp.ui.jobs import Waiting
from fieldapp.ui.open_problems import OpenProblems
from fieldapp.ui.widgets import Notice, button, captioned, card, down, lay_out, shortcut

_MOST_MESSAGES = 3


class ListPage(FormPage):
    def __init__(self, desk: Desk, problems: OpenProblems, form: Form) -> None:
        super().__init__(desk, problems, form)
        fields = {field.name: field for field in pages.shown_fields(self.book, form)}
        self._header = [name for name in form.header if name in fields]
        self._row = sorted((n for n in fields if n not in self._header), key="comments".__eq__)
        self._asked = [
            name for name in self._row if name in pages.stops(self.book, form)
        ] or self._row
        self._needed: set[str] = set()
        self._refused: list[Problem] = []
        self._is_recalculating = False
        cells = {name: self._cell(fields[name]) for name in (*self._header, *self._row)}
        self.hint = Notice(keeps_space=True)
        self.day_list = DayList(self, form)
        self.day_list.grid.left_at_top.connect(self.enter)
        self.day_list.grid.moved.connect(self.recalculate)
        self.day_list.grid.rows_pasted.connect(self.paste)
        self.body = down(
            Flow([cells[name] for name in self._row], stretch_last=self._row[-1] == "comments"),
            self.hint,
            self.prompt,
            gap=4,
        )
        lay_out(
            self,
            self.title_row(
                button("History", lambda: self.day_list.open_record(tab=1), "history", "Ctrl+H"),
                button("Delete", self.day_list.delete, "delete"),
            ),
            self.season,
            Flow(cells[name] for name in self._header),
            card(self.body),
            self.notice,
            self.day_list,
            grow=self.day_list,
        )
        self.chain_tabs()
        self.setTabOrder(self.editors[self._row[-1]], self.day_list.grid)
        shortcut(self, "Ctrl+S", self.save)
        shortcut(self, "F6", self._next_area)
        self._start()

    def _cell(self, field: Field) -> QWidget:
        editor = self.add_editor(field.name, field, menu=field.name in self._header)
        editor.rows_pasted.connect(self.paste)
        is_stop = field.name in self._asked
        editor.setProperty("stop", is_stop)
        return captioned(field.heading, editor, "stop" if is_stop else "caption")

    def _start(self) -> None:
        draft = self.stored_draft()
        self.set_day(draft["date"] if draft else self.day)
        self._take_sticky_values()
        for name, text in (draft or {}).get("texts", {}).items():
            if name in self.editors:
                self.editors[name].put(text, touched=name in draft["touched"] if draft else False)
        if draft:
            self.notice.say(
                "warning",
                f"This half-typed {self.form.noun} is not saved yet. Finish it, or press Esc "
                "to clear it.",
            )

    def _take_sticky_values(self) -> None:
        self._starting = pages.starting_values(
            self.book, self.form, self.day if self.form.is_dated else None
        )
        for name, editor in self.editors.items():
            if not editor.is_touched:
                editor.put(editor.field.show(self._starting.get(name)))

    # The page's part of FormPage.

    def enter(self) -> None:
        if self.day != self.desk.day and not self._has_content():
            self.go_to_day(self.desk.day)
        self.desk.day = self.day
        lacking = [
            n for n in self._header if self.editors[n].field.required and not self.editors[n].text()
        ]
        unfilled = (
            [n for n in self._asked if not self.editors[n].is_touched]
            if self._has_content()
            else []
        )
        editor = self.editors[
            (lacking or unfilled or self._asked[-1 if self._has_content() else 0 :])[0]
        ]
        editor.take_focus()
        if editor.is_touched and editor.field.kind.is_number:
            editor.end(False)

    def refresh(self, touched: Touched) -> None:
        if touched is None:
            self.day_list.load(self.day if self.form.is_dated else None)
            self._take_sticky_values()
        else:
            self.day_list.refresh(touched)
        self.recalculate()

    def load_day(self) -> None:
        self.refresh(None)
        self.notice.clear()
        self.keep_draft()
        if not self.day_list.grid.hasFocus():
            self.enter()

    def show_record(self, record: Row, field: str) -> None:
        if self.form.is_dated:
            self.go_to_day(record["date"])
        if not self.day_list.grid.go_to(record["id"], field) and field in self.form.entered:
            self.day_list.open_record(field=field)

    def stops(self, key: str) -> Sequence[str]:
        return [*(self._header if key in self._header else ()), *self._asked, *self._needed]

    def step(self, key: str, direction: int) -> None:
        if direction > 0 and key in self._row:
            self.day_list.grid.focus_row(0, self._grid_column(key))
        elif direction > 0:
            self.enter()
        else:
            names = list(self.editors)
            earlier = [
                n for n in names[: names.index(key)] if n in self._asked or n in self._header
            ]
            (self.editors[earlier[-1]] if earlier else self.dates.box).setFocus()

    def _grid_column(self, name: str) -> int:
        names = [column.name for column in self.day_list.grid.table.columns]
        return names.index(name) if name in names else 0

    def _next_area(self) -> None:
        key = self.focused_key()
        if key in self._row:
            self.day_list.grid.focus_row()
        elif key or not self._header:
            self.enter()
        else:
            self.editors[self._header[0]].setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self.focused_key():
            for name in (name for name in self._row if self._is_content(name)):
                self.editors[name].type_in("")
                self.editors[name].is_touched = False
            self._refused = []
            self.notice.clear()
            self.recalculate()
            self.keep_draft()
            self.enter()

    def _is_content(self, name: str) -> bool:
        editor = self.editors[name]
        return editor.is_touched and (not editor.field.sticky or name in self._asked[:1])

    def _has_content(self) -> bool:
        return any(
            self._is_content(name) and self.editors[name].text().strip() for name in self._row
        )

    def draft(self) -> dict[str, Any] | None:
        if not self._has_content():
            return None
        return {
            "texts": {name: editor.text() for name, editor in self.editors.items()},
            "touched": [name for name, editor in self.editors.items() if editor.is_touched],
        }

    def texts(self) -> dict[str, str]:
        unseen = {
            n: self.form.entered[n].show(v)
            for n, v in self._starting.items()
            if n not in self.editors
        }
        day = {"date": self.day} if self.form.is_dated else {}
        return unseen | day | {name: editor.text() for name, editor in self.editors.items()}

    def recalculate(self) -> None:
        if self._is_recalculating:
            return
        verdict = pages.with_offers(self.book, self.form, self.texts(), self._typed_names())
        for name, text in verdict.offers.items():
            if name in self.editors:
                self.editors[name].put(text, offered=True)
        prompts = self.show_prompts(verdict.row, "This fish:  " if "sex" in self._row else "")
        self._needed = {
            name for prompt in prompts for name in prompt.needs if verdict.row[name] is None
        }
        self._show_problems(verdict.problems)

    def _typed_names(self) -> set[str]:
        return {name for name, editor in self.editors.items() if editor.is_touched}

    def _show_problems(self, problems: list[Problem]) -> None:
        focused, typed = self.focused_key(), self._typed_names()
        self._refused = [problem for problem in self._refused if problem in problems]
        shown = [
            problem
            for problem in problems
            if problem in self._refused
            or (
                problem.rule != "required"
                and not (self.is_mid_value and problem.field == focused)
                # What a rule still needs is in the prompt. It is a fault only once saved without.
                and problem.field not in self._needed
                and (self._has_content() or problem.field in typed)
            )
        ]
        for name, editor in self.editors.items():
            editor.mark(worst(problem for problem in shown if problem.field == name))
        if shown:
            shown.sort(key=lambda problem: not problem.is_error)
            self.hint.say(
                worst(shown), "\n".join(problem.message for problem in shown[:_MOST_MESSAGES])
            )
        elif focused:
            saves = "" if self.stop_after(focused) else "     Enter saves."
            self.hint.say("hint", self.editors[focused].hint() + saves)
        elif doubts := self.day_list.current_problems():
            self.hint.say(worst(doubts), "\n".join(p.message for p in doubts[:_MOST_MESSAGES]))
        else:
            self.hint.say(
                "hint",
                "In the table: type to change a value, Enter opens the record, Delete "
                "removes it, Esc comes back.",
            )

    def save(self) -> bool:
        if not self._has_content():
            self.notice.say("hint", f"Nothing is typed yet, so no {self.form.noun} was saved.")
            self.enter()
            return False
        try:
            with self.book.writing(draft=self.form.name) as batch:
                verdict = entry.save(self.book, batch, self.form, self.texts())
        except FieldappError as refusal:
            self._refuse(refusal)
            return False
        self.draft_was_saved()
        what = f"{self.form.noun} " + self.form.describe(
            verdict.row | {"date": None, "site": None}
        ).removeprefix(f"{self.form.noun} ")
        self._is_recalculating = True
        self._clear_row()
        self.editors[self._asked[0]].take_focus()
        self._is_recalculating = False
        self.desk.saved(
            batch.id, f"adding {what.strip()}", "warning" if verdict.problems else "saved"
        )
        doubts = [problem.message for problem in verdict.problems[:_MOST_MESSAGES]]
        self.notice.say(
            "warning" if doubts else "good", " ".join([f"Saved {what.strip()}.", *doubts])
        )
        return True

    def _refuse(self, refusal: FieldappError) -> None:
        self.desk.refused()
        self._refused = refusal.errors if isinstance(refusal, entry.Refused) else []
        self.notice.say(
            "error",
            "Not saved. Mend the marked value and press Enter."
            if self._refused
            else f"Not saved. {refusal}",
        )
        for problem in self._refused[:1]:
            if problem.field in self.editors:
                self.editors[problem.field].take_focus()
        self.recalculate()

    def _clear_row(self) -> None:
        for name in self._row:
            editor = self.editors[name]
            kept = (
                editor.text()
                if editor.field.sticky
                else editor.field.show(self._starting.get(name))
            )
            editor.put(kept)

    def paste(self, text: str) -> None:
        """Rows without headings are read in the order of the table's columns."""
        order = [c.name for c in self.day_list.grid.table.columns if c.name in self.form.entered]
        given = {n: t for n, t in self.texts().items() if t and n in (*self._header, "date")}
        form = self.form

        def done(result: tuple[importing.ImportReport, str]) -> None:
            report, batch = result
            self.desk.saved(
                batch,
                f"pasting {counted(report.rows_read, 'row')}",
                "warning" if report.held or report.warnings else "saved",
            )
            doubts = (
                f" See Review for {report.held:,} held and "
                f"{counted(len(report.warnings), 'warning')}."
            )
            is_clean = not (report.held or report.warnings)
            words = f"Pasted. {importing.summary(asdict(report))}.{'' if is_clean else doubts}"
            self.notice.say("good" if is_clean else "warning", " ".join([words, *report.notes]))

        def failed(error: FieldappError) -> None:
            self.desk.refused()
            cause = f"{error.cause} Use Import for these." if isinstance(error, Question) else error
            self.notice.say("error", f"Nothing was pasted. {cause}")

        work = self.desk.apart(lambda book, _: importing.paste(book, form, text, order, given))
        Waiting(self, "Pasting rows…", work, done, failed)
