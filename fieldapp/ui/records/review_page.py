"""The open problems and held rows of a season."""

import re
from collections import Counter
from collections.abc import Callable
from contextlib import suppress

from PySide6.QtWidgets import QProgressBar

from fieldapp.core import editing, entry_page, held_rows, lost_copies, problem_kinds, review
from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import FieldappError, counted
from fieldapp.summaries import tables
from fieldapp.ui.controller import ProjectController
from fieldapp.ui.open_problems import OpenProblems
from fieldapp.ui.page import Page
from fieldapp.ui.records.accept_dialog import AcceptDialog
from fieldapp.ui.records.record_dialog import HeldRowDialog, RecordDialog
from fieldapp.ui.widgets import Notice, Picker, TextBox, button, hbox, label, lay_out, with_mnemonic
from fieldapp.ui.widgets.table_view import TableView

_OF_TWINS = (
    "same_sheet_twice",
    "entered_twice",
    "recovered_twice",
    "used_twice",
    "card_position_twice",
    "fish_number_twice",
)
_ALL_CLEAR = (
    "There is nothing to review.\nWarnings, and rows held back from an import, wait here until "
    "they are fixed or accepted."
)
_OTHER_SEASONS = "\nOther seasons are checked separately. Choose one under Show."


class ReviewPage(Page):
    def __init__(self, controller: ProjectController, problems: OpenProblems) -> None:
        super().__init__(controller, problems)
        self.kinds, self.shown = Picker(), Picker()
        self._others: list[tuple[int | None, bool]] = []
        self.shown.activated.connect(self._show_other)
        self.kinds.currentIndexChanged.connect(self._show)
        self.box = TextBox(placeholderText="A date, site, number or word")
        self.box.textChanged.connect(self._show)
        self.table = TableView()
        self.table.widest = 46
        self.box.returnPressed.connect(self.table.focus_row)
        self.table.opened.connect(self.fix)
        self.table.selectionModel().selectionChanged.connect(self._show_choice)
        self.detail = Notice()
        self._bar = QProgressBar(textVisible=False)
        self._fix = button("Fi&x…", self.fix, primary=True)
        self._go = button("&Go to record", self._go_to_record)
        self._merge = button("&Merge…", self._go_to_merge)
        self._restore = button("Rest&ore one copy", self.fix, primary=True)
        self._accept = button("&Accept…", self._ask_for_note, "save")
        self._accept_kind = button("Accept all of &this kind…", self._ask_about_kind)
        self._update = button(
            "&Update saved records", lambda: self._on_held(held_rows.update, "updated from")
        )
        self._discard = button(
            "&Discard", lambda: self._on_held(held_rows.discard, "discarded"), "delete"
        )
        words = with_mnemonic("&Search", self.box)
        self.kinds.setMaximumWidth(self.fontMetrics().horizontalAdvance("0") * 44)
        actions = hbox(
            self._fix,
            self._restore,
            self._go,
            self._merge,
            self._accept,
            self._accept_kind,
            self._update,
            self._discard,
            None,
            button("Print", self.print_out, "print"),
        )
        lay_out(
            self,
            hbox(
                label("Review", "title"),
                words,
                with_mnemonic("&Kind", self.kinds),
                with_mnemonic("Sho&w", self.shown),
                gap=16,
                grow=words,
            ),
            self._bar,
            self.table,
            self.detail,
            self.notice,
            actions,
            grow=self.table,
        )
        problems.changed.connect(self._show_if_visible)
        problems.progressed.connect(self._show_progress)

    def enter(self) -> None:
        # Updating record by record can miss a side effect, so this list is rebuilt.
        if not self.problems.is_scanning:
            self.problems.scan()
        self.notice.clear()
        self._offer_others()
        self._show()
        self.table.focus_row()

    def leave(self) -> None:
        self.problems.show_other(None, False)

    def _offer_others(self) -> None:
        current, is_camp = self.project.protocol.year, self.project.role.is_camp
        earlier = [year for year in tables.seasons(self.project)[::-1] if year < current]
        self._others = [
            (year, has_all) for year in (None, *earlier) for has_all in (False, True)[: 1 + is_camp]
        ]
        names = (
            f"Season {year or current}{', all camps' if has_all else ''}"
            for year, has_all in self._others
        )
        chosen = self.problems.season, self.problems.has_every_camp
        self.shown.set_options(
            dict(enumerate(names)), self._others.index(chosen) if chosen in self._others else 0
        )

    def _show_other(self) -> None:
        self.problems.show_other(*self._others[self.shown.currentIndex()])

    def _show_progress(self, done: int, total: int) -> None:
        self._bar.setRange(0, total)
        self._bar.setValue(done)

    def _show_if_visible(self) -> None:
        if self.isVisible():
            self._show()

    def _kind_of(self, finding: review.Finding) -> str:
        form = review.display_row(self.project, finding)["form"]
        return f"{form}: {problem_kinds.title(finding.problem.rule)}"

    def _show(self) -> None:
        found = self.problems.all()
        kinds = Counter(map(self._kind_of, found))
        listed: dict[object, str] = {
            kind: f"{kind} ({count:,})" for kind, count in sorted(kinds.items())
        }
        self.kinds.set_options(
            {None: f"All problems ({len(found):,})"} | listed, self.kinds.currentData()
        )
        wanted, words = self.kinds.currentData(), self.box.text().casefold().split()
        with suppress(FieldappError):
            if re.fullmatch(r"[0-9]+/[0-9/]+", self.box.text().strip()):
                words = [entry_page.read_day(self.project, self.box.text())]
        shown = (
            (f, review.display_row(self.project, f))
            for f in found
            if wanted in (None, self._kind_of(f))
        )
        rows = [
            row | {"finding": finding, "_level": finding.problem.level}
            for finding, row in shown
            if all(word in " ".join(row.values()).casefold() for word in words)
        ]
        self._bar.setVisible(self.problems.is_scanning)
        self.table.empty = self.problems.failure or (
            "Checking every record…"
            if self.problems.is_scanning
            else "No problems match the filters."
            if found
            else _ALL_CLEAR + (_OTHER_SEASONS if any(year for year, _ in self._others) else "")
        )
        picked = {finding.key or finding.record for finding in self._chosen()}
        if [row["finding"] for row in self.table.table.rows] != [
            row["finding"] for row in rows
        ] or not picked:
            self.table.show_rows(review.COLUMNS, rows)
        if self.table.hasFocus():
            self.table.focus_row()
        self._show_choice()

    def _chosen(self) -> list[review.Finding]:
        return [row["finding"] for row in self.table.selected_rows()]

    def _show_choice(self) -> None:
        chosen = self._chosen()
        all_held = bool(chosen) and all(finding.is_held for finding in chosen)
        are_lost = bool(chosen) and all(f.problem.rule == lost_copies.RULE for f in chosen)
        self._fix.setEnabled(len(chosen) == 1)
        self._fix.setVisible(not are_lost)
        self._restore.setVisible(are_lost)
        self._go.setEnabled(len(chosen) == 1 and not all_held and not are_lost)
        self._merge.setVisible(len(chosen) == 1 and self._has_a_twin(chosen[0]))
        self._accept.setEnabled(
            bool(chosen) and not any(finding.problem.is_error for finding in chosen)
        )
        self._accept_kind.setVisible(not all_held)
        self._accept_kind.setEnabled(self._accept.isEnabled())
        self._update.setVisible(
            all_held and all(f.problem.rule == "held.possible_update" for f in chosen)
        )
        self._discard.setVisible(all_held)
        if len(chosen) == 1:
            self.detail.show_message(
                chosen[0].problem.level, f"{chosen[0].place}\n{chosen[0].problem.message}"
            )
        else:
            self.detail.show_message("hint", f"{len(chosen):,} selected" if chosen else "")

    def _has_a_twin(self, finding: review.Finding) -> bool:
        others = finding.problem.others if finding.problem.rule in _OF_TWINS else ()
        return bool(others and self.project.records.get(finding.form, others[0]))

    def _go_to_merge(self) -> None:
        for finding in self._chosen()[:1]:
            pair = finding.record, finding.problem.others[0]
            self.controller.page_state |= {"exchange": 2, "duplicate": pair}
            self.controller.page_wanted.emit("exchange")

    def fix(self) -> None:
        if lost := [f.record for f in self._chosen() if f.problem.rule == lost_copies.RULE]:
            restored = f"restored {counted(len(lost), 'record')}"
            self.try_write(lambda: editing.undelete(self.project, lost), restored)
            return
        for finding in self._chosen()[:1]:
            if finding.form not in self.project.forms:
                self._go_to_record()
            elif finding.is_held:
                HeldRowDialog(self, self.controller, finding.record).open()
            else:
                RecordDialog(
                    self, self.controller, finding.record, field=finding.problem.field
                ).open()

    def _go_to_record(self) -> None:
        for finding in self._chosen()[:1]:
            self.controller.record_wanted.emit(finding.form, finding.record, finding.problem.field)

    def _ask_for_note(self) -> None:
        self._ask_to_accept(self._chosen())

    def _ask_about_kind(self) -> None:
        """Those that the filters leave, so that nothing unseen is accepted."""
        kinds = set(map(self._kind_of, self._chosen()))
        listed = (row["finding"] for row in self.table.table.rows)
        self._ask_to_accept([finding for finding in listed if self._kind_of(finding) in kinds])

    def _ask_to_accept(self, chosen: list[review.Finding]) -> None:
        kinds = "; ".join(list(dict.fromkeys(map(self._kind_of, chosen)))[:4])
        AcceptDialog(self, chosen, kinds).open()

    def print_out(self) -> None:
        season = self.problems.season
        day = f"{season}-12-31" if season else self.controller.day
        self.show_preview("problems", day, every_camp=self.problems.has_every_camp)

    def _on_held(self, action: Callable[[ProjectFile, list[str]], str], verb: str) -> None:
        ids = [finding.record for finding in self._chosen()]
        self.try_write(lambda: action(self.project, ids), f"{verb} {counted(len(ids), 'held row')}")
