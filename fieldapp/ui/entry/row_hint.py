"""The line under the entry boxes: what is wrong with the record, or else what to type."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from fieldapp.forms.problem import Problem, worst
from fieldapp.ui.widgets import Notice

if TYPE_CHECKING:
    from fieldapp.ui.entry.list_page import ListPage

MOST_MESSAGES = 3
_IN_TABLE = "Type over a value to change it. Right-click to insert, delete or move. Esc goes back"


class RowHint(Notice):
    def __init__(self, page: ListPage, lines: int) -> None:
        super().__init__(lines=lines)
        self._page = page

    def show_problems(self, problems: Sequence[Problem]) -> None:
        page, row = self._page, self._page.row
        focused, typed, has_content = page.focused_key(), row.typed_names(), row.has_content()
        refused = page.refusal.errors = [
            problem for problem in page.refusal.errors if problem in problems
        ]
        shown = [
            problem
            for problem in problems
            if problem in refused
            or (
                problem.rule != "required"
                and not (page.is_mid_value and problem.field == focused)
                # What a rule still needs is in the prompt. It is a fault only once saved without.
                and (
                    problem.field not in row.needed or (problem.is_error and problem.field in typed)
                )
                and (has_content or problem.field in typed)
            )
        ]
        for name, editor in page.editors.items():
            editor.mark(
                worst(problem for problem in shown if problem.field == name) if shown else ""
            )
        if page.day_list.grid.has_cursor():
            self._show_table()
        elif shown:
            self._list([problem for problem in shown if problem.is_error] or shown)
        elif focused:
            self.show_message("hint", self._about(focused))
        else:
            self.show_message("hint", "Esc goes back to the fish." if page.form.has_tally else "")

    def show_message(self, level: str, text: str) -> None:
        super().show_message(level, text)
        # Beside large buttons it shares a line with the prompt, which matters more than a hint.
        page = self._page
        self.setVisible(not (page.pad and page.prompt.text() and self.level in ("hint", "")))

    def _list(self, problems: Sequence[Problem]) -> None:
        words = "\n".join(problem.message for problem in problems[:MOST_MESSAGES])
        self.show_message(worst(problems), words)

    def _about(self, focused: str) -> str:
        page, row = self._page, self._page.row
        saves = "" if page.stop_after(focused) else "     Enter saves."
        jumps = "".join(
            f"     Alt+{key} {page.form.entered[name].label}"
            for name, key in page.form.jumps.items()
            if name in row.names and name not in row.asked and focused == row.asked[0]
        )
        return page.editors[focused].hint() + saves + jumps

    def _show_table(self) -> None:
        page = self._page
        if problems := [finding.problem for finding in page.day_list.grid.current_findings()]:
            self._list(problems)
            if self.level == "warning":
                page.offer_to_accept(self)
        else:
            self.show_message("hint", f"{_IN_TABLE}{' to your day' if page.came_from else ''}.")
