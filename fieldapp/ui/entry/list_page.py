"""The page for a form with one row per fish: header, entry row, the day's grid and totals."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QPushButton, QWidget

from fieldapp.core.live_entry import LiveEntry
from fieldapp.core.review import Finding
from fieldapp.errors import FieldappError, counted
from fieldapp.forms.form import Form, Row
from fieldapp.forms.problem import Problem
from fieldapp.forms.values.codes import Code
from fieldapp.forms.values.dates import long_date
from fieldapp.ui import theme
from fieldapp.ui.controller import ChangedRecords, ProjectController
from fieldapp.ui.entry import row_draft
from fieldapp.ui.entry.day_list import DayList
from fieldapp.ui.entry.device_feed import DeviceFeed
from fieldapp.ui.entry.entry_row import EntryRow
from fieldapp.ui.entry.form_page import FormPage
from fieldapp.ui.entry.insertion import Inserting
from fieldapp.ui.entry.large_pad import LargePad
from fieldapp.ui.entry.late_header import LateHeader
from fieldapp.ui.entry.range_dialog import RangeDialog
from fieldapp.ui.entry.refusal import Refusal
from fieldapp.ui.entry.row_hint import MOST_MESSAGES, RowHint
from fieldapp.ui.entry.tally_bar import TallyBar
from fieldapp.ui.open_problems import OpenProblems
from fieldapp.ui.widgets import Notice, button, card, hbox, shortcut, vbox
from fieldapp.ui.widgets.editors import Editor
from fieldapp.ui.widgets.flow import Flow


class ListPage(FormPage):
    """An entry page with one row per record.

    Messages have fixed spaces or go below the table, so that no box or button moves for one.
    """

    def __init__(self, controller: ProjectController, problems: OpenProblems, form: Form) -> None:
        is_large = theme.has_large_buttons()
        lines = 3 if is_large and not theme.has_large_text() else 2
        super().__init__(controller, problems, form, Notice(lines=lines))
        self.live = LiveEntry(self.project, form)
        self._seen: object = None  # the texts that `_problems` and the offers are for
        self._problems: list[Problem] = []
        self._is_checked = self._is_recalculating = False
        self._implied: dict[str, str] = {}  # offered values that have no box
        self.is_old_draft = False
        self._last_saved, self.refusal = "", Refusal(self)
        self.inserting: Inserting | None = None
        self.row = EntryRow(self)
        self.hint, self.late = RowHint(self, lines), LateHeader(self)
        self.day_list = DayList(self)
        grid = self.day_list.grid
        grid.left_at_top.connect(self.enter)
        grid.moved.connect(self.recalculate)
        grid.add_rows = lambda text, first: self.paste(text, first, is_previewed=True)
        grid.takes_as_rows = self._paste_in_table
        self.recapture_notice, self.feed = Notice(), DeviceFeed(self)
        self.tally = TallyBar(self) if form.has_tally else None
        self.pad = LargePad(self) if is_large else None
        self._lay_out()
        self.chain_tabs()
        self.setTabOrder(self.editors[self.row.names[-1]], grid)
        for name in self.row.names:
            self.editors[name].focused.connect(self.end_visit)
        shortcut(self, "Ctrl+S", self.finish)
        shortcut(self, "F6", self._next_area)
        for command in grid.record_commands:
            for key in (key for key in command.keys if key.startswith("Ctrl")):
                shortcut(self, key, command.action)
        self.day_list.counted.connect(self.row.note_sticky_values)
        if self.tally:
            self.day_list.counted.connect(self.tally.show_counts)
        problems.changed.connect(self._follow_problems)
        row_draft.restore(self)

    def _lay_out(self) -> None:
        row = self.row
        if self.pad:
            messages = vbox(hbox(self.prompt, self.hint, row.more, gap=4))
        else:
            messages = vbox(hbox(self.hint, row.more, gap=4), self.prompt, gap=2)
        entry = card(vbox(row.boxes, messages, gap=3), is_tight=True)
        self.banners = vbox(
            self.recapture_notice, self.feed, self.late, self.season, self.notice, gap=2
        )
        column = vbox(
            self.title_row(*self._tools()),
            self.heading([row.cells[name] for name in row.header]),
            entry,
            *([self.tally] if self.tally and not self.pad else []),
            self.day_list,
            self.banners,
            # At the foot, where nothing that opens or folds above can move them under a finger.
            *(part for part in (self.tally, self.pad) if part and self.pad),
            gap=4 if theme.is_crowded() else 7,
            grow=self.day_list,
        )
        column.setContentsMargins(10, 4, 10, 6 if self.pad else 2)
        self.setLayout(column)

    def _tools(self) -> list[QPushButton]:
        correct = button("Correct", lambda: self._show_menu(correct), "edit")
        correct.setToolTip("Insert, delete, move or accept what is selected in the table")
        large = button("Large buttons", self.controller.large_buttons_wanted.emit, "keypad")
        large.setToolTip("Large buttons, for gloves and touch screens (Ctrl+B)")
        large.setCheckable(True)
        large.setChecked(self.pad is not None)
        ranges = [button("Add a ran&ge…", self._add_range, "add")] if self.form.has_ranges else []
        return [*ranges, correct, large]

    def _show_menu(self, under: QWidget) -> None:
        if self.day_list.grid.finish_cell():
            self.day_list.grid.menu().popup(under.mapToGlobal(under.rect().bottomLeft()))

    def heading(self, cells: list[QWidget]) -> QWidget:
        return Flow(cells)

    def _add_range(self) -> None:
        RangeDialog(self, self.form, self.texts()).open()

    def draft(self) -> dict[str, Any] | None:
        return row_draft.content(self)

    # The day.

    @property
    def _is_visiting(self) -> bool:
        """Whether the table shows another day than the one that the entry row is for."""
        return bool(self.came_from) and not self.is_old_draft and not self.inserting

    @property
    def row_day(self) -> str:
        return self.came_from if self.came_from and self._is_visiting else self.day

    def end_visit(self) -> None:
        if self._is_visiting and self.day_list.grid.finish_cell():
            self.notice.show_message("good", self.come_back())

    def arrive(self) -> None:
        if self.inserting and not self.row.has_content():
            self._stop_inserting()
        day = self.controller.entry_day
        if self.inserting or not self.form.is_dated:
            return
        if self.row.has_content():
            own = self.row_day
            self.is_old_draft, self.came_from = own != day, day if own != day else None
            day = own
        else:
            self.is_old_draft, self.came_from = False, None
        if day != self.day:
            self.turn_to(day)
        self.controller.day = day

    def go_to_day(self, day: str) -> None:
        if not self.day_list.grid.finish_cell() or not (day == self.day or self.refusal.make_way()):
            self.dates.show_day(self.day)
            return
        self._stop_inserting()
        was, self.is_old_draft = self.row_day, False
        self.late.forget()
        super().go_to_day(day)
        if day != was and self.row.has_content():
            self.say_it_moved(self.form.noun)

    def follow_move(self, day: str) -> None:
        if self._is_visiting:
            self.visit(day)
        else:
            self.settle_on(day)
            self.turn_to(day)

    def load_day(self) -> None:
        self.refresh(None)
        self.notice.clear()
        self.keep_draft()
        if not self._is_visiting:
            self.enter()

    def show_record(self, record: Row, field: str) -> None:
        if not self.day_list.grid.finish_cell():
            return
        self._stop_inserting()
        if self.is_old_draft and record.get("date") != self.day and not self.refusal.set_aside():
            return
        if self.form.is_dated and record["date"] != self.day:
            self.visit(record["date"])
        if not self.day_list.grid.go_to(record["id"], field) and field in self.form.entered:
            self.day_list.commands.open_record(field=field)

    def refresh(self, touched: ChangedRecords) -> None:
        if touched is None:
            self.day_list.load(self.day if self.form.is_dated else None)
            if not self.inserting:
                self.row.take_sticky_values()
        else:
            self.day_list.refresh(touched)
        self.recalculate()

    # Moving about.

    def enter(self) -> None:
        self.end_visit()
        if self._is_visiting:  # still, so a cell is refused
            return
        if self.refusal.is_pending:
            self.refusal.guard()
            return
        row, editors = self.row, self.editors
        lacking = [n for n in row.header if editors[n].field.required and not editors[n].text()]
        begun = [row.last_typed] if row.has_content() and row.last_typed in row.names else []
        editor = editors[(lacking or begun or row.asked)[0]]
        editor.take_focus()
        if self.is_old_draft and not self.inserting:
            editor.refuse(self.refusal.on_key)  # the next keys are likely another day's fish
        if begun and editor.is_touched and not isinstance(editor.field.kind, Code):
            editor.end(False)
        self.feed.take()

    def leave(self) -> None:
        self.day_list.grid.finish_cell()
        super().leave()

    def enter_stops(self, key: str) -> Sequence[str]:
        return self.row.stops(key)

    def stop_after(self, key: str) -> Editor | None:
        return (
            self.row.stop_after_jump() if self.row.has_jumped_to(key) else super().stop_after(key)
        )

    def focusNextPrevChild(self, is_forward: bool) -> bool:
        if following := self.row.tab_from(self.focused_key(), is_forward):
            following.setFocus()
            return True
        return super().focusNextPrevChild(is_forward)

    def step(self, key: str, direction: int) -> None:
        row, grid = self.row, self.day_list.grid
        if direction > 0 and key in row.names and grid.table.rows:
            names = [column.name for column in grid.table.columns]
            grid.focus_row(0, names.index(key) if key in names else 0)
        elif direction > 0 and key in row.header:
            self.enter()
        elif direction < 0:
            names = list(self.editors)
            earlier = [n for n in names[: names.index(key)] if n in (*row.asked, *row.header)]
            (self.editors[earlier[-1]] if earlier else self.dates.box).setFocus()

    def _next_area(self) -> None:
        key = self.focused_key()
        if key in self.row.names:
            self.day_list.grid.focus_row()
        elif key or not self.row.header:
            self.enter()
        else:
            self.editors[self.row.header[0]].setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self.focused_key():
            self.row.discard()
            self.refusal.end()
            self.feed.filled.clear()
            self._stop_inserting()
            for editor in self.editors.values():
                editor.allow_typing()
            self.notice.show_message("good", self.end_errand())
            self.recalculate()
            self.keep_draft()
            self.controller.show_status()
            self.enter()

    def end_errand(self) -> str:
        self.is_old_draft = False
        return self.come_back()

    # Typing.

    def _typed(self, key: str, before: str) -> None:
        self.day_list.put_off_totals()
        self.refusal.is_pending &= self.editors[key].is_refused or not self.editors[key].hasFocus()
        if key in self.row.header:
            self.late.note_typing(key)
            self.row.typed_ahead.add(key)
        elif self.editors[key].hasFocus():
            self.row.last_typed = key
            self.row.typed_ahead.add(key)
        super()._typed(key, before)

    def _entered(self, key: str) -> None:
        self.row.spread(self.editors[key])
        super()._entered(key)

    def texts(self) -> dict[str, str]:
        starting = self.row.starting.items()
        unseen = {n: self.form.entered[n].show(v) for n, v in starting if n not in self.editors}
        day = {"date": self.day} if self.form.is_dated else {}
        shown = {name: editor.text() for name, editor in self.editors.items()}
        return unseen | self._implied | day | shown

    def blank_row(self) -> tuple[dict[str, str], set[str]]:
        """The texts that a new record starts with, and which of them were typed."""
        own = [
            name for name in (*self.row.names, *self._implied) if not self.form.entered[name].sticky
        ]
        texts = ListPage.texts(self) | {
            n: self.form.entered[n].show(self.row.starting.get(n)) for n in own
        }
        return texts, self.row.typed_names() - set(own)

    def recalculate(self) -> None:
        if self._is_recalculating:
            return
        live, texts, typed = self.live, self.texts(), self.row.typed_names()
        if (
            live.catch_up(self.inserting.at if self.inserting else None)
            or (texts, typed) != self._seen
        ):
            offers = live.offers(texts, typed)
            for name in offers.keys() & self.editors.keys():
                self.editors[name].set_text(offers[name], offered=True)
            self._implied = {n: text for n, text in offers.items() if n not in self.editors}
            texts, self._is_checked = texts | offers, False
            self._seen = texts, typed
            self._show_needs(live.validate(texts, is_checked=False).row)
        # A value is checked once it is whole. An empty row has nothing to check.
        if not self._is_checked and not self.is_mid_value:
            self._problems, self._is_checked = (
                live.validate(texts).problems if typed - self._settled() else [],
                True,
            )
        self.row.fold()
        self.hint.show_problems(self._problems)
        if not self.is_mid_value:
            self.late.look()
        if self.pad:
            self.pad.show_state()

    def _settled(self) -> set[str]:
        """Header values that are on a saved record as they stand."""
        return set(self.row.header) - self.row.changed_sticky_texts().keys()

    def _show_needs(self, row: Row) -> None:
        remarks = self.form.remarks(row, self.live.context)
        self.recapture_notice.show_message("good", "\n".join(remarks))
        prompts = self.live.prompts(row)
        self.show_prompts(prompts, "This fish:  " if self.form.is_adult else "")
        self.row.follow_prompts(prompts, row)

    def _follow_problems(self) -> None:
        if self.isVisible() and self.day_list.grid.hasFocus():
            self.hint.show_problems(self._problems)

    def shown_warnings(self) -> list[Finding]:
        if self.day_list.grid.has_cursor():
            return self.day_list.grid.current_findings()
        return self._last_warnings()

    def _last_warnings(self) -> list[Finding]:
        row = self.project.records.get(self.form.name, self._last_saved)
        return self.problems.of(self.form, row) if row else []

    def paste(self, text: str, first: str, is_previewed: bool = False) -> None:
        from fieldapp.ui.entry import pasting

        if self.inserting:
            self.notice.show_message(
                "error", f"Nothing was pasted. Insert one {self.form.noun} at a time."
            )
        elif not pasting.paste_under_headings(self, text):
            pasting.paste_at(self, text, first, is_previewed)

    def _paste_in_table(self, text: str) -> bool:
        """Whether it is new rows, not values for those that are there."""
        from fieldapp.ui.entry import pasting

        if self.day_list.rows:
            return pasting.paste_under_headings(self, text)
        self.paste(text, self.row.asked[0], is_previewed=True)
        return True

    # A skipped fish.

    def start_inserting(self, before: Row) -> None:
        self._stop_inserting()
        if self.row.has_content():
            self.notice.show_message(
                "error",
                f"First save the {self.form.noun} that you are typing, or clear it with Esc.",
            )
            return
        self.inserting = Inserting(self, before)
        self.recalculate()
        self.editors[self.row.asked[0]].take_focus()
        self.notice.show_message(
            "act",
            f"Type the {self.form.noun} that goes before {self.inserting.name}. Esc cancels.",
        )

    def _stop_inserting(self) -> None:
        if inserting := self.inserting:
            self.inserting = None
            inserting.end()

    def finish_inserting(self) -> None:
        record = self.inserting.place.record if self.inserting else ""
        self.draft_was_saved()
        self.clear_row()
        self.day_list.grid.go_to(record, self.row.asked[0])
        self._stop_inserting()
        self.recalculate()
        if not self.came_from:
            self.enter()  # or the next fish would be typed over saved ones

    # Saving.

    def describe(self, row: Row) -> str:
        form = self.form
        what = form.describe(row | {"date": None, "site": None})
        if not what.startswith((form.noun, form.value(row, "species") or form.noun)):
            what = f"{form.noun} {what}".strip()
        is_away = self.project.role.is_camp and row.get("site") not in (None, self.project.site)
        return f"{what} at {row['site']}" if is_away else what

    def ready_to_save(self) -> bool:
        """Settle the day, for what is saved without the entry row, such as a tally."""
        if not self.day_list.grid.finish_cell() or not self.dates.settle():
            return False
        if self.inserting and self.row.has_content():
            self.controller.save_failed()
            words = f"First save the {self.form.noun} that you are inserting, or press Esc."
            self.notice.show_message("error", f"That was not saved. {words}")
            return False
        if self.is_old_draft and self.row.has_content() and not self.refusal.set_aside():
            return False
        self._stop_inserting()
        self.end_errand()
        return True

    def finish(self) -> None:
        if self.day_list.grid.is_editing():
            self.day_list.grid.finish_cell()
        else:
            super().finish()

    def save(self) -> bool:
        self.end_visit()
        if self._is_visiting:
            return False
        form, row = self.form, self.row
        is_offered = form.saves_offers and any(self.editors[n].text() for n in row.asked[1:])
        if not row.has_content() and not is_offered:
            self.notice.show_message(
                "hint", f"Nothing has been typed, so no {form.noun} was saved."
            )
            self.enter()
            return False
        self.feed.before_saving()
        if self.inserting:
            self.inserting.save()
            return self.inserting is None
        try:
            batch, validation = self.controller.with_reason(lambda: self.live.commit(self.texts()))
        except FieldappError as error:
            self.show_rejection(error)
            return False
        self._last_saved, typed_over = validation.row["id"], self.refusal.typed_over
        self.draft_was_saved()
        self.clear_row()
        if not validation.problems and not self.day_list.count_unsaved():
            self.problems.note_clean(self._last_saved)
        self.row.is_just_saved = True
        what, warnings = self.describe(validation.row), validation.problems[:MOST_MESSAGES]
        self.controller.saved(
            batch, f"adding {what}", "warning" if warnings or self.came_from else "saved"
        )
        unsaved = self.day_list.count_unsaved()
        words = [
            f"Saved {what}{f' under {long_date(self.day)}' if self.came_from else ''}.",
            typed_over and f"“{typed_over}” was typed over.",
            *(problem.message for problem in warnings),
            self.end_errand(),
            f"Not saved, in red in the table: {counted(unsaved, form.noun)}." if unsaved else "",
        ]
        self.notice.show_message(
            "warning" if warnings or unsaved else "good", " ".join(filter(None, words))
        )
        if warnings:
            self.offer_to_accept(self.notice, self._last_warnings)
        self.feed.take()
        return True

    def clear_row(self) -> None:
        self._is_recalculating = True
        self.refusal.end()
        self.feed.filled.clear()
        self.row.clear()
        self.editors[self.row.asked[0]].take_focus()
        self._is_recalculating = False

    def show_rejection(self, error: FieldappError) -> None:
        self.refusal.show(error)
        self._seen = None
        self.recalculate()
