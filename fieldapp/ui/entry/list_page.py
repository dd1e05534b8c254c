"""The page for a form with one row per fish: header, entry row, the day's grid and totals."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QWidget

from fieldapp.core import editing, entry_page
from fieldapp.errors import FieldappError, FileInUse
from fieldapp.forms.form import Field, Form, Row
from fieldapp.forms.problem import Problem, worst
from fieldapp.forms.values.base import MultipleValues, Unreadable
from fieldapp.forms.values.codes import Code
from fieldapp.ui.controller import ChangedRecords, ProjectController
from fieldapp.ui.entry.day_list import DayList
from fieldapp.ui.entry.device_feed import DeviceFeed
from fieldapp.ui.entry.form_page import FormPage
from fieldapp.ui.entry.range_dialog import RangeDialog
from fieldapp.ui.entry.tally_bar import TallyBar
from fieldapp.ui.open_problems import OpenProblems
from fieldapp.ui.widgets import Notice, button, captioned, card, lay_out, shortcut, vbox
from fieldapp.ui.widgets.editors import Editor
from fieldapp.ui.widgets.flow import Flow

_MOST_MESSAGES = 3


class ListPage(FormPage):
    """An entry page with one row per record."""

    def __init__(self, controller: ProjectController, problems: OpenProblems, form: Form) -> None:
        super().__init__(controller, problems, form)
        fields = {field.name: field for field in entry_page.shown_fields(self.project, form)}
        self._header = [name for name in form.header if name in fields]
        self._row = sorted(
            (n for n in fields if n not in self._header), key=lambda name: name == "comments"
        )
        self._asked = [
            name for name in self._row if name in entry_page.enter_stops(self.project, form)
        ] or self._row
        self._needed: set[str] = set()  # blank, though a rule asks for them
        self._confirmed: set[str] = set()  # filled in, but for the odd fish, so Enter stops there
        self._last_typed = ""  # where a half-typed row is taken up again
        self._jump = ("", "")  # the box that an Alt key went to, and the one that it left
        self._refused: list[Problem] = []
        self._is_recalculating = False
        self._sticky_seen: tuple[str, Row] | None = None
        cells = {name: self._cell(fields[name]) for name in (*self._header, *self._row)}
        self.hint = Notice(keeps_space=True)
        self.day_list = DayList(self, form)
        self.day_list.grid.left_at_top.connect(self.enter)
        self.day_list.grid.moved.connect(self.recalculate)
        self.day_list.grid.rows_pasted.connect(self.paste)
        self.recapture_notice, self.feed = Notice(), DeviceFeed(self)
        self.tally = TallyBar(self, form, self.texts) if form.has_tally else None
        self.body = vbox(
            Flow([cells[name] for name in self._row], stretch_last=self._row[-1] == "comments"),
            self.hint,
            self.prompt,
            self.recapture_notice,
            self.feed,
            gap=4,
        )
        buttons = [
            button("History", lambda: self.day_list.open_record(tab=1), "history", "Ctrl+H"),
            button("Delete", self.day_list.delete, "delete"),
        ]
        if form.has_ranges:
            buttons.insert(0, button("&Add a range…", self._add_range, "add"))
        lay_out(
            self,
            self.title_row(*buttons),
            self.season,
            self.heading([cells[name] for name in self._header]),
            card(self.body),
            *([self.tally] if self.tally else []),
            self.notice,
            self.day_list,
            grow=self.day_list,
        )
        self.chain_tabs()
        self.setTabOrder(self.editors[self._row[-1]], self.day_list.grid)
        shortcut(self, "Ctrl+S", self.save)
        shortcut(self, "F6", self._next_area)
        for name in form.jumps.keys() & self.editors.keys():
            shortcut(self, f"Alt+{form.jumps[name]}", partial(self._jump_to, name))
        self._start()

    def heading(self, cells: list[QWidget]) -> QWidget:
        return Flow(cells)

    def _add_range(self) -> None:
        RangeDialog(self, self.form, self.texts()).open()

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
                self.editors[name].set_text(
                    text, touched=name in draft["touched"] if draft else False
                )
        if draft:
            self._last_typed = draft["last"]
            self.notice.show_message(
                "warning",
                f"This {self.form.noun} is partly entered and not saved yet. Finish it, or press "
                "Esc to clear it.",
            )

    def _sticky_values(self) -> tuple[str, Row]:
        day = self.day if self.form.is_dated else None
        return self.day, entry_page.starting_values(self.project, self.form, day)

    def _take_sticky_values(self) -> None:
        # A change elsewhere in the file, such as another camp's records, leaves the boxes alone.
        if (sticky := self._sticky_values()) == self._sticky_seen:
            return
        self._sticky_seen, self._starting = sticky, sticky[1]
        for name, editor in self.editors.items():
            if not editor.is_touched:
                editor.set_text(editor.field.show(self._starting.get(name)))

    # The page's part of FormPage.

    def enter(self) -> None:
        if self.day != self.controller.day and not self._has_content():
            self.go_to_day(self.controller.day)
        self.controller.day = self.day
        lacking = [
            n for n in self._header if self.editors[n].field.required and not self.editors[n].text()
        ]
        begun = [self._last_typed] if self._has_content() and self._last_typed in self._row else []
        editor = self.editors[(lacking or begun or self._asked)[0]]
        editor.take_focus()
        if begun and editor.is_touched and not isinstance(editor.field.kind, Code):
            editor.end(False)
        self.feed.take()

    def refresh(self, touched: ChangedRecords) -> None:
        if touched is None:
            self.day_list.load(self.day if self.form.is_dated else None)
            self._take_sticky_values()
        else:
            self.day_list.refresh(touched)
        if self.tally:
            self.tally.show_counts(self.day_list.rows)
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

    def enter_stops(self, key: str) -> Sequence[str]:
        header = self._header if key in self._header else ()
        asked = (name for name in self._asked if name not in self.feed.filled.values())
        return [*header, *asked, *self._needed, *self._confirmed]

    def _typed(self, key: str, before: str) -> None:
        if key in self._row and self.editors[key].hasFocus():
            self._last_typed = key
        super()._typed(key, before)

    def _entered(self, key: str) -> None:
        self._spread(self.editors[key])
        super()._entered(key)

    def _spread(self, editor: Editor) -> None:
        """Show each part of a value such as 150.122-34 in its own box, unless one disagrees."""
        with suppress(Unreadable):
            parts = editor.field.kind.read(editor.text(), editor.parse_options)
            if isinstance(parts, MultipleValues) and all(
                name in self._row and not self.editors[name].is_touched for name in parts if name
            ):
                for name, value in parts.items():
                    box = self.editors[name] if name else editor
                    box.set_text(box.field.show(value), touched=True)

    def _jump_to(self, name: str) -> None:
        self._jump = name, self.focused_key()
        self.editors[name].take_focus()

    def stop_after(self, key: str) -> Editor | None:
        target, source = self._jump
        if key != target or key in self._asked:
            return super().stop_after(key)
        # Back to the fish, at what it still lacks.
        own = {
            f.name
            for f in self.form.custom_fields
            if f.name in self._asked and not self.editors[f.name].text()
        }
        lacking = [n for n in self._row if n in self._needed | own and n != key]
        if source in self._asked and not self.editors[source].is_touched and source != "species":
            lacking.insert(0, source)
        if key in self._header:
            lacking.insert(0, source if source in self._row else self._asked[0])
        return self.editors[lacking[0]] if lacking else None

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
            self._refused, self._jump = [], ("", "")
            self.feed.filled.clear()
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
            "last": self._last_typed,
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
        validation = entry_page.validate_with_offers(
            self.project, self.form, self.texts(), self._typed_names()
        )
        remarks = self.form.remarks(validation.row, self.project.context(self.form))
        self.recapture_notice.show_message("good", "\n".join(remarks))
        for name, text in validation.offers.items():
            if name in self.editors:
                self.editors[name].set_text(text, offered=True)
        prompts = self.show_prompts(validation.row, "This fish:  " if self.form.is_adult else "")
        self._needed = {
            name for prompt in prompts for name in prompt.needs if validation.row[name] is None
        }
        self._confirmed = {name for p in prompts if p.is_occasional for name in p.needs[:1]}
        self._show_problems(validation.problems)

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
                and (
                    problem.field not in self._needed
                    or (problem.is_error and problem.field in typed)
                )
                and (self._has_content() or problem.field in typed)
            )
        ]
        for name, editor in self.editors.items():
            editor.mark(worst(problem for problem in shown if problem.field == name))
        if shown:
            shown = [problem for problem in shown if problem.is_error] or shown
            self.hint.show_message(
                worst(shown), "\n".join(problem.message for problem in shown[:_MOST_MESSAGES])
            )
        elif focused:
            saves = "" if self.stop_after(focused) else "     Enter saves."
            jumps = "".join(
                f"     Alt+{key} {self.form.entered[name].label}"
                for name, key in self.form.jumps.items()
                if name in self._row and name not in self._asked and focused == self._asked[0]
            )
            self.hint.show_message("hint", self.editors[focused].hint() + saves + jumps)
        elif not self.day_list.grid.hasFocus():
            self.hint.show_message(
                "hint", "Esc goes back to the fish." if self.form.has_tally else ""
            )
        elif warnings := self.day_list.current_problems():
            self.hint.show_message(
                worst(warnings), "\n".join(p.message for p in warnings[:_MOST_MESSAGES])
            )
        else:
            self.hint.show_message(
                "hint",
                "In the table: type to change a value, Enter opens the record, Delete removes "
                "it, Esc goes back.",
            )

    def save(self) -> bool:
        is_offered = self.form.saves_offers and any(self.editors[n].text() for n in self._asked[1:])
        if not self._has_content() and not is_offered:
            self.notice.show_message(
                "hint", f"Nothing has been typed, so no {self.form.noun} was saved."
            )
            self.enter()
            return False
        self.feed.before_saving()
        try:
            batch, validation = self.controller.commit(
                self.form, self.texts(), draft=self.form.name
            )
        except FieldappError as error:
            self._show_rejection(error)
            return False
        self.draft_was_saved()
        what = self.form.describe(validation.row | {"date": None, "site": None})
        if not what.startswith((self.form.noun, validation.row.get("species") or self.form.noun)):
            what = f"{self.form.noun} {what}"
        if self.project.role.is_camp and validation.row.get("site") not in (
            None,
            self.project.site,
        ):
            what = f"{what.strip()} at {validation.row['site']}"
        self._is_recalculating = True
        self._clear_row()
        self.editors[self._asked[0]].take_focus()
        self._is_recalculating = False
        with suppress(FileInUse):
            self._sticky_seen = self._sticky_values()
        self.controller.saved(
            batch, f"adding {what.strip()}", "warning" if validation.problems else "saved"
        )
        warnings = [problem.message for problem in validation.problems[:_MOST_MESSAGES]]
        self.notice.show_message(
            "warning" if warnings else "good", " ".join([f"Saved {what.strip()}.", *warnings])
        )
        self.feed.take()
        return True

    def _show_rejection(self, error: FieldappError) -> None:
        self.controller.save_failed()
        self._refused = error.errors if isinstance(error, editing.InvalidRecord) else []
        self.notice.show_message(
            "error",
            "Not saved. Fix the highlighted value and press Enter."
            if self._refused
            else f"Not saved. {error}",
        )
        for problem in self._refused[:1]:
            if problem.field in self.editors:
                self.editors[problem.field].take_focus()
        self.recalculate()

    def _clear_row(self) -> None:
        self._last_typed = ""
        self._jump = "", ""
        self.feed.filled.clear()
        if self.project.role.is_camp and self.form.is_dated and (site := self.editors.get("site")):
            # A blank site must not take the rest of the day with it, nor a stream the next day.
            site.set_text(site.text().strip() or self.project.site or "")
        if "species" in self._row and "species" not in self._asked:
            # Enter skips it, so one stray fish must not change the species of all that follow.
            self.editors["species"].set_text(
                self.project.protocol.only_species or self.editors["species"].text()
            )
        for name in self._row:
            editor = self.editors[name]
            kept = (
                editor.text()
                if editor.field.sticky
                else editor.field.show(self._starting.get(name))
            )
            editor.set_text(kept)

    def paste(self, text: str) -> None:
        """Rows without headings are read in the order of the table's columns."""
        from fieldapp.ui.entry.pasting import paste_rows

        order = [c.name for c in self.day_list.grid.table.columns if c.name in self.form.entered]
        given = {n: t for n, t in self.texts().items() if t and n in (*self._header, "date")}
        paste_rows(self, self.form, text, order, given)
