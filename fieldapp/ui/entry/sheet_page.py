"""The page for a form with one sheet per record, in paper order and with live arithmetic."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QPushButton

from fieldapp.clock import today
from fieldapp.core import cwt_batches, cwt_sheet, editing
from fieldapp.core.review import Finding
from fieldapp.errors import FieldappError, StorageError, counted
from fieldapp.forms.form import Field, Form, Row
from fieldapp.forms.problem import Problem, worst
from fieldapp.forms.rules import prompts
from fieldapp.forms.sheet import CONDITIONS, OWN, YESTERDAY
from fieldapp.forms.values.base import TYPED_ON
from fieldapp.forms.values.dates import add_days, long_date
from fieldapp.ui import sounds, theme
from fieldapp.ui.controller import ChangedRecords, ProjectController
from fieldapp.ui.entry import sheet_commands, unusual_menu
from fieldapp.ui.entry.batch_banner import BatchBanner
from fieldapp.ui.entry.form_page import FormPage
from fieldapp.ui.entry.sheet_counts import SheetCounts
from fieldapp.ui.entry.sheet_records import SheetRecords
from fieldapp.ui.entry.sheet_view import SheetView
from fieldapp.ui.open_problems import OpenProblems
from fieldapp.ui.widgets import (
    Notice,
    Picker,
    button,
    hbox,
    keys,
    lay_out,
    scroll_area,
    shortcut,
)
from fieldapp.ui.widgets.editors import Editor


class SheetPage(FormPage):
    """An entry page that shows one record as its paper sheet."""

    def __init__(self, controller: ProjectController, problems: OpenProblems, form: Form) -> None:
        super().__init__(controller, problems, form, Notice(lines=2))
        self._layout = cwt_sheet.layout_of(self.project, form)
        self.records = SheetRecords(self.project, form, self._layout, self.editors)
        self.errand: list[str] = []  # the boxes that an earlier batch was opened for
        self.revealed: set[str] = set()  # the kinds of unusual day that were asked for
        self._shows_all_errors, self._draft_note = False, ""
        self._hint = ""
        self._last_saved: dict[str, editing.Validation] = {}
        self.sheets = Picker()
        self.sheets.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.sheets.setMaximumWidth(
            self.fontMetrics().horizontalAdvance("0") * (22 if theme.is_crowded() else 44)
        )
        self.sheets.setToolTip("This day's sheets (Ctrl+Tab)")
        self.sheets.activated.connect(lambda _: self._open(self.sheets.currentData()))
        self.waiting = BatchBanner(self)
        self.view = SheetView(self._layout, self.records.form_of, self._editor, self.prompt)
        self._area = scroll_area(self.view)
        self.counts = SheetCounts(self)
        save = button("Save", self.finish, "save", "Ctrl+S", primary=True)
        save.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        unusual: QPushButton = button(
            "Unusual day", lambda: unusual_menu.show(self, self._layout, unusual), "down", "Alt+U"
        )
        unusual.setToolTip(
            "Lines for a shared pen, a longer hold, a counter reset or a recheck (Alt+U)"
        )
        title = self.title_row(
            unusual,
            self._tool("New sheet for this day", lambda: self._open(None), "add", "Ctrl+N"),
            self._tool(
                "History and all fields",
                partial(sheet_commands.show_history, self),
                "history",
                "Ctrl+H",
            ),
            self._tool(
                "Move this sheet to another date or site",
                partial(sheet_commands.move, self),
                "move",
                "Ctrl+Shift+M",
            ),
            self._tool(
                "Delete this sheet",
                partial(sheet_commands.delete, self),
                "delete",
                "Ctrl+Shift+Del",
            ),
        )
        lay_out(
            self,
            title,
            self.waiting,
            self.counts,
            self._area,
            self.view.remarks,
            self.season,
            hbox(self.notice, self.sheets, save, grow=self.notice),
            grow=self._area,
        )
        self.chain_tabs()
        shortcut(self, "Ctrl+Tab", self._next_sheet)
        self._start()

    def _tool(
        self, words: str, action: Callable[[], object], picture: str, key: str
    ) -> QPushButton:
        made = button("", action, picture, key)
        made.setToolTip(f"{words} ({made.toolTip()})")
        made.setAccessibleName(words)
        return made

    def _editor(self, source: str, field: Field, menu: bool = False) -> Editor:
        editor = self.add_editor(f"{source}.{field.name}", field, menu)
        editor.focused.connect(lambda: self._area.ensureWidgetVisible(editor, 0, 60))
        return editor

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.view.fit(self.width())

    def _start(self) -> None:
        draft = self.stored_draft()
        self._is_old_draft = self.start_on(draft)
        if draft is None and self.counts.is_counting:
            day, record, yesterday = self.controller.page_state["sheet"]
            self.set_day(day)
            self.load(record, yesterday)
            return
        if draft is None:
            self.load(self._first_of_day())
            return
        if draft["date"] == self.day:
            self.load(draft["record"], draft["yesterday"])
        elif self._first_of_day() is None:
            self.load(None)
        else:
            self.load(self._first_of_day())  # which a header from another day must not change
            return
        self.records.simulated = set(draft["simulated"])
        for key, text in draft["texts"].items():
            if key in self.editors:
                self.editors[key].set_text(text, touched=True)
        self._draft_note = (
            f"This, for {long_date(self.day)}, is not saved yet. Finish it and press Ctrl+S."
        )

    # Which records the paper shows.

    def sheets_of_day(self) -> list[Row]:
        return self.project.editable().records.find(self.form.name, {"date": self.day})

    def _first_of_day(self) -> str | None:
        rows = self.sheets_of_day()
        return next(
            (row["id"] for row in rows if row["site"] == self.project.site),
            rows[0]["id"] if rows else None,
        )

    def load(
        self, record: str | None, yesterday: str | None = None, keep_typing: bool = False
    ) -> None:
        self.records.load(self.day, record, yesterday, keep_typing)
        if not keep_typing:
            self.forget_typing()
            self.revealed.clear()
            self._shows_all_errors, self._draft_note = False, ""
        rows, code = self.sheets_of_day(), self.form.entered["tag_code"]
        has_others = any(row["site"] != self.project.site for row in rows)
        names: dict[object, str] = {
            row["id"]: f"Sheet {n} of {len(rows)}: {code.show(row['tag_code'])}"
            + (f", {row['site']}" if has_others and row["site"] else "")
            for n, row in enumerate(rows, 1)
        }
        own = self.records.id(OWN)
        self.sheets.set_options(names | ({} if own else {None: "New sheet"}), own)
        self.waiting.show_state()

    def _set_day_for_errand(self, day: str) -> None:
        self.note_errand_to(day)
        self.set_day(day)

    def show_record(self, record: Row, field: str) -> None:
        if not self.put_away():
            return
        key = f"{YESTERDAY}.{field}"
        self._set_day_for_errand(
            add_days(record["date"], 1) if key in self.editors else record["date"]
        )
        source = YESTERDAY if key in self.editors else OWN
        names = cwt_batches.fields_beside(field) if self.came_from or source == YESTERDAY else ()
        self.errand = [f"{source}.{name}" for name in names]
        if key in self.editors:
            self.load(self._first_of_day(), record["id"])
        else:
            self.load(record["id"])
        self.recalculate()
        self.editors.get(
            key, self.editors.get(f"{OWN}.{field}", self.editors[f"{OWN}.site"])
        ).setFocus()

    def put_away(self) -> bool:
        """Save what has been typed before the sheet leaves the screen."""
        is_saved = self.save_if_needed()
        if is_saved:
            self.counts.stop()
            self.records.simulated.clear()
        else:
            self._keep_from_typing_over()
        return is_saved

    def save_if_needed(self) -> bool:
        return not self.records.unsaved() or self.save()

    def _open(self, record: str | None) -> None:
        if self.put_away():
            self.errand = []
            self.load(record)
            self.enter()
        else:
            self.sheets.choose(self.records.id(OWN))

    def _keep_from_typing_over(self) -> None:
        """The keys that follow were meant for another sheet."""

        def on_key(event: QKeyEvent) -> bool:
            if not keys.is_enter(event):
                return False
            if self._shows_all_errors or TYPED_ON in box.text():
                sounds.play("error")
            else:
                box.allow_typing()
                box.entered.emit()
            return True

        if key := self.focused_key():
            box = self.editors[key]
            box.refuse(on_key)
            words = f"{self.notice.text()} To change {box.field.label}, press Backspace."
            self.notice.show_message(self.notice.level, words)

    def _next_sheet(self) -> None:
        self._open(self.sheets.itemData((self.sheets.currentIndex() + 1) % self.sheets.count()))

    def go_to_day(self, day: str) -> None:
        if day == self.day:
            self.settle_on(day)
            self.waiting.show_state()
            self.enter()
        elif self.records.id(OWN) is None and OWN in self.records.unsaved():
            self._take_along(day)
        elif self.put_away():
            super().go_to_day(day)
        else:
            self.dates.show_day(self.day)

    def _take_along(self, day: str) -> None:
        """A sheet that has never been saved goes with the date, as a fish does."""
        batch, is_paged = self.records.id(YESTERDAY), bool(self.focused_key())
        has_results = YESTERDAY in self.records.unsaved()
        self.settle_on(day)
        self.set_day(day)
        self.load(None, keep_typing=True)
        if has_results and self.records.id(YESTERDAY) is None:
            self.load(None, batch, keep_typing=True)
        self.keep_draft()
        if not is_paged:
            last = [key for key, box in self.editors.items() if box.is_touched][-1]
            (self.stop_after(last) or self.editors[last]).setFocus()
        self.recalculate()
        self.say_it_moved("sheet")
        if is_paged:
            self._keep_from_typing_over()

    def load_day(self) -> None:
        record, self.errand = self._first_of_day(), []
        # A header typed before the date was corrected moves to the new day.
        self.load(record, keep_typing=record is None and self.records.id(OWN) is None)
        self.enter()

    def arrive(self) -> None:
        day = self.controller.entry_day
        if self.records.unsaved() or self.counts.is_counting:
            self.came_from = day if day != self.day else None
            self._is_old_draft = not self.counts.is_counting
            self.controller.day = self.day
        else:
            self.came_from = None
            if day != self.day:
                self.turn_to(day)
            self.controller.day = day

    def refresh(self, touched: ChangedRecords) -> None:
        own = self.project.records.get(self.form.name, self.records.id(OWN) or "")
        if own and own["date"] != self.day:
            self._set_day_for_errand(own["date"])
        record = (
            own["id"] if own else None if OWN in self.records.unsaved() else self._first_of_day()
        )
        if own is None and record is None and self.records.id(OWN):
            # Deleted by someone else while being edited: what is on screen becomes a new sheet.
            for editor in self.editors.values() if OWN in self.records.unsaved() else ():
                editor.is_touched |= bool(editor.text())
        has_moved = bool(own and (self.records.stored[OWN] or own)["date"] != own["date"])
        self.load(record, None if has_moved else self.records.id(YESTERDAY), keep_typing=True)
        self.recalculate()

    def enter(self) -> None:
        self.recalculate()
        header = [self.editors[f"{OWN}.{name}"] for name in self._layout.header]
        is_first_ever = self.records.id(OWN) is None and not self.editors[f"{OWN}.tag_code"].text()
        lines = [
            e
            for e in (self.editors[key] for key in self.enter_stops(""))
            if e not in header and e.isEnabled() and e.isVisibleTo(self)
        ]
        blank = [
            editor for editor in (header if is_first_ever else []) + lines if not editor.text()
        ]
        usual = (blank if is_first_ever else lines)[0]
        awaited = self.editors.get(self.waiting.first_box(), usual)
        (awaited if awaited.isVisibleTo(self) else usual).take_focus()
        if self._is_old_draft and self.came_from and self.records.unsaved():
            self._keep_from_typing_over()  # with today's numbers
        self._is_old_draft = False

    def leave(self) -> None:
        # If the file cannot be read, the sheet is still kept as a draft.
        with suppress(StorageError):
            if self.records.unsaved() and not any(
                validation.errors
                for validation in self.records.validations(self.day).values()
                if validation
            ):
                self.save()
        self.controller.page_state["sheet"] = (
            self.day,
            self.records.id(OWN),
            self.records.id(YESTERDAY),
        )
        super().leave()

    # Typing and saving.

    def _give_way_to_hints(self) -> None:
        if not self.editors.get(self.focused_key(), self.dates.box).is_refused:
            self._hint = self.notice.text()

    def _typed(self, key: str, before: str) -> None:
        self._give_way_to_hints()
        super()._typed(key, before)

    def _entered(self, key: str) -> None:
        self._give_way_to_hints()
        super()._entered(key)

    def step(self, key: str, direction: int) -> None:
        self._give_way_to_hints()
        super().step(key, direction)

    def enter_stops(self, key: str) -> Sequence[str]:
        """The usual lines take the same keys, whatever other lines are showing."""
        if key in self.errand:
            return self.errand
        passed = [unusual_menu.keys_of(self._layout, event) for event in ("pen", "hold")]
        if self.errand and (own := next((group for group in passed if key in group), [])):
            return [*own, *self.errand]
        if self.day >= today():
            passed.append(
                [f"{OWN}.{name}" for name in cwt_batches.fields_beside("overnight_morts")]
            )
        skipped = {each for group in passed if key not in group for each in group}
        return [each for each in self.editors if each not in skipped]

    def arrow_stops(self, key: str) -> Sequence[str]:
        return self.errand if key in self.errand else list(self.editors)

    def recalculate(self) -> None:
        validations, unsaved = self.records.validations(self.day), self.records.unsaved()
        for source, validation in validations.items():
            for name, text in validation.offers.items() if validation else ():
                self.editors[f"{source}.{name}"].set_text(text, offered=True)
            shown = (
                self._problems_to_show(source, validation, source in unsaved) if validation else []
            )
            row = self.records.as_on_paper(validation) if validation else None
            # An error comes and goes as a number is typed, so it counts only once it is shown.
            warnings = (p for p in validation.problems if not p.is_error) if validation else ()
            rules = {problem.rule for problem in (*warnings, *shown)} | self.revealed
            self.view.show_row(source, row, shown, rules)
            for name, box in self.records.boxes(source).items():
                box.mark(worst(problem for problem in shown if problem.field == name))
            if source == OWN and validation:
                self.show_prompts(prompts(validation.row, self.project.context(self.form)))
        self.counts.show_state()
        if self._shows_all_errors and any(
            validation.errors for validation in validations.values() if validation
        ):
            return
        # What an action has just said stays until the user goes on.
        is_taken = self.notice.text() not in ("", self._hint)
        if (focused := self.focused_key()) and not is_taken:
            state = self._draft_note or (
                "Not saved yet. Press Ctrl+S, or Enter on the last line." if unsaved else ""
            )
            self._hint = f"{self.editors[focused].hint()}    {state}"
            self.notice.show_message("warning" if self._draft_note else "hint", self._hint)
            if not unsaved and self.shown_warnings():
                self.offer_to_accept(self.notice)
            else:
                self.notice.withdraw_offer()

    def shown_warnings(self) -> list[Finding]:
        stored = ((source, row) for source, row in self.records.stored.items() if row)
        found = (
            f for source, row in stored for f in self.problems.of(self.records.form_of(source), row)
        )
        warnings = [each for each in found if not each.problem.is_error]
        here = self.focused_key().partition(".")[2]
        return [each for each in warnings if each.problem.field == here] or warnings

    def _problems_to_show(
        self, source: str, validation: editing.Validation, is_unsaved: bool
    ) -> list[Problem]:
        """Nothing about the value being typed, nor about blanks that typing has yet to reach."""
        stored = self.records.stored[source]
        if not is_unsaved:
            if stored:
                return [finding.problem for finding in self.problems.of(validation.form, stored)]
            return [p for p in validation.errors if p.rule != "required" and not self.is_mid_value]
        keys, focused = list(self.editors), self.focused_key()
        ahead = set(keys[keys.index(focused) :]) if focused else set()

        def is_premature(problem: Problem) -> bool:
            key = f"{source}.{problem.field}"
            if self._shows_all_errors and problem.is_error:
                return False
            if key in ahead and not self.editors[key].text():
                return True
            return self.is_mid_value and (
                key == focused or not self.editors.get(key, self).property("level")
            )

        return [problem for problem in validation.problems if not is_premature(problem)]

    def draft(self) -> dict[str, Any] | None:
        typed = {key: editor.text() for key, editor in self.editors.items() if editor.is_touched}
        return (
            {
                "record": self.records.id(OWN),
                "yesterday": self.records.id(YESTERDAY),
                "texts": typed,
            }
            | {"simulated": sorted(self.records.simulated), "is_header": not self.records.unsaved()}
            if typed
            else None
        )

    def save(self) -> bool:
        if not (unsaved := self.records.unsaved()):
            self.notice.show_message(
                "hint",
                "Everything here is saved."
                if self.records.id(OWN)
                else "No numbers have been typed, so nothing was saved.",
            )
            return True
        saved: dict[str, editing.Validation] = {}
        had_retagged = {s for s, row in self.records.stored.items() if row and row.get("retagged")}

        def write() -> str:
            saved.clear()
            with self.project.writing(draft=self.form.name) as batch:
                for source in unsaved:
                    saved[source] = self.records.save(batch, source, self.day)
            return batch.id

        try:
            batch = self.controller.with_reason(write)
        except FieldappError as error:
            self._show_rejection(error, next((each for each in unsaved if each not in saved), OWN))
            return False
        self.draft_was_saved()
        for source in self.records.sources:
            for box in self.records.boxes(source).values():
                box.is_touched &= source not in saved and not self.records.stored[source]
        self._shows_all_errors, self._draft_note = False, ""
        self.load(
            saved[OWN].row["id"] if OWN in saved else self.records.id(OWN),
            self.records.id(YESTERDAY),
            keep_typing=True,
        )
        self._last_saved = saved
        warnings = sum(len(validation.problems) for validation in saved.values())
        self.controller.saved(
            batch, f"saving the sheet of {long_date(self.day)}", "warning" if warnings else "saved"
        )
        results = [
            cwt_sheet.describe_result(self.project, validation.row)
            for own, validation in saved.items()
            if own != CONDITIONS
        ]
        if any("retagged" in saved[source].changes for source in had_retagged & saved.keys()):
            results.append("Correct the retags on the day of the retagging too.")
        warned = f"{counted(warnings, 'warning')} to check." if warnings else ""
        self.notice.show_message(
            "warning" if warnings else "good", " ".join(["Saved.", *results, warned]).strip()
        )
        if self.shown_warnings():
            self.offer_to_accept(self.notice)
        return True

    def finish(self) -> None:
        self._last_saved = {}
        super().finish()
        own = self._last_saved.get(OWN)
        if self.records.unsaved() or self.counts.is_counting or not self._last_saved:
            return
        if not self.came_from:
            self.errand = []
        is_results = bool(own and own.changes and own.changes.keys() <= set(self.form.later))
        if is_results and self.day == add_days(today(), -1) and not self.came_from:
            # Paging back a day for the morning's results is an errand too.
            self.came_from = self.controller.entry_day = today()
        if self.came_from and not (is_results and own and own.row["retention"] is None):
            level, words = self.notice.level, self.notice.text()
            warnings = [
                problem.message for each in self._last_saved.values() for problem in each.problems
            ]
            self.notice.show_message(level, " ".join([words, *warnings[:1], self.come_back()]))

    def _show_rejection(self, error: FieldappError, source: str) -> None:
        self.controller.save_failed()
        self._shows_all_errors = True
        for problem in error.errors[:1] if isinstance(error, editing.InvalidRecord) else ():
            if editor := self.editors.get(f"{source}.{problem.field}"):
                editor.setFocus()
        self.recalculate()
        self.notice.show_message("error", f"Not saved. {error}")

    def print_out(self) -> None:
        if self.save_if_needed():
            super().print_out()
