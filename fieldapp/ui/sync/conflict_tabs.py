"""The Conflicts and Duplicates tabs, each of which offers a choice between two sides."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from PySide6.QtCore import QElapsedTimer
from PySide6.QtWidgets import QApplication, QWidget

from fieldapp.core.pairing import DuplicatePair
from fieldapp.db.changes import DELETED, Change
from fieldapp.errors import FieldappError, counted
from fieldapp.forms.custom_fields import extra_cells
from fieldapp.forms.form import Field, Row
from fieldapp.forms.values.base import Text
from fieldapp.sync import conflicts, duplicates
from fieldapp.ui.jobs import Job
from fieldapp.ui.page import Page
from fieldapp.ui.widgets import Notice, button, card, hbox, label, vbox, wrap_layout
from fieldapp.ui.widgets.table_view import TableView


def _columns(**labels: str) -> list[Field]:
    return [Field(name, words, Text()) for name, words in labels.items()]


class _Side(QWidget):
    def __init__(self, words: str, choose: Callable[[], None]) -> None:
        super().__init__()
        self.heading, self.value, self.author = (
            label(role="caption"),
            label(role="result", wrap=True),
            label(role="muted", wrap=True),
        )
        self.choose = button(words, choose)
        self.setLayout(
            vbox(
                card(
                    vbox(
                        self.heading,
                        self.value,
                        self.author,
                        None,
                        hbox(self.choose, None),
                        gap=6,
                    )
                )
            )
        )

    def show_side(self, heading: str, value: str, author: str) -> None:
        for part, text in (
            (self.heading, heading),
            (self.value, value[:600]),
            (self.author, author),
        ):
            part.setText(text)


class _Chooser(QWidget):
    def __init__(self, page: Page, empty: str, *words: str) -> None:
        super().__init__()
        self.page = page
        self._since_choice = QElapsedTimer()
        self.table = TableView(empty)
        self.table.widest = 64
        self.sides = [
            _Side(text, partial(self._choose_once, bool(index))) for index, text in enumerate(words)
        ]
        self.extras = hbox(label("Ctrl+A selects all", "caption"), None)
        self._below = wrap_layout(vbox(hbox(*self.sides), self.extras))
        self.table.selectionModel().currentRowChanged.connect(self._show_sides)
        self.column = vbox(self.table, self._below, grow=self.table)
        self.setLayout(self.column)

    def _choose_once(self, other: bool) -> None:
        """The second half of a double click would decide the next row, unseen."""
        last = self._since_choice
        if not last.isValid() or last.hasExpired(QApplication.doubleClickInterval()):
            self.choose(other)
        last.start()

    def choose(self, other: bool) -> None:
        raise NotImplementedError

    def show_sides(self, row: Row) -> None:
        raise NotImplementedError

    def _show_sides(self) -> None:
        if self.table.table.rows:
            self.show_sides(self.table.table.rows[max(self.table.currentIndex().row(), 0)])

    def show_rows(self, columns: list[Field], rows: list[Row]) -> None:
        self.table.show_rows(columns, rows)
        self._below.setVisible(bool(rows))
        self.table.ensure_current_row()
        self._show_sides()


class ConflictsTab(_Chooser):
    def __init__(self, page: Page) -> None:
        empty = (
            "No conflicts.\nIf two laptops change the same value differently, both values wait "
            "here until someone chooses."
        )
        super().__init__(page, empty, "&Keep this one", "&Use this one")
        self.extras.addWidget(button("&Go to record", self._go))

    def refresh(self) -> None:
        rows = [
            conflicts.in_words(self.page.project, each)
            for each in conflicts.list_conflicts(self.page.project.own())
        ]
        self.show_rows(
            _columns(
                title="Form",
                record="Record",
                label="Field",
                value_shown="Current value",
                other_value_shown="Other value",
            ),
            rows,
        )

    def show_sides(self, row: Row) -> None:
        reasons, before = conflicts.background(self.page.project, row)
        was = "".join(
            f". It was {conflicts.shown(self.page.project, row, value)[:60]}" for value in before
        )
        for side, own, heading, reason in zip(
            self.sides, ("", "other_"), ("current value", "other value"), reasons, strict=True
        ):
            author = f"By {row[own + 'who']} on {row[own + 'laptop']}, {row[own + 'made_at'][:16]}"
            why = f"\nReason: {reason[:300]}" if reason else ""
            about = row["label"]
            if row["logged_field"] != DELETED:
                about += f", {heading}{was}"
            side.show_side(about, row[f"{own}value_shown"], author + why)

    def choose(self, other: bool) -> None:
        rows = self.table.selected_rows()
        self.page.try_write(
            lambda: conflicts.resolve(self.page.project, rows, other),
            f"resolved {counted(len(rows), 'conflict')}",
        )

    def _go(self) -> None:
        for row in self.table.selected_rows()[:1]:
            self.page.controller.record_wanted.emit(row["form"], row["id"], row["field"])


class DuplicatesTab(_Chooser):
    def __init__(self, page: Page) -> None:
        super().__init__(
            page, "Searching…", "&Merge, with these values", "Merge, &with these values"
        )
        self._job: Job | None = None
        self.asked_for: tuple[str, ...] = ()  # two records that Review says are alike
        self.sheets = Notice()
        self.column.insertWidget(0, self.sheets)
        self.extras.addWidget(button("&Keep both: they are different records", self._keep_both))

    def refresh(self) -> None:
        if self._job:
            self._job.abandon()
        work = self.page.controller.in_worker(
            lambda project, progress: duplicates.of_every_season(project.own(), progress)
        )
        self._job = Job(self, work, self._show, self._fail)

    def _fail(self, error: FieldappError) -> None:
        self.page.notice.show_message("error", str(error))

    def _show(self, sheets: list[duplicates.DoubledSheet]) -> None:
        self.table.empty = (
            "No likely duplicates.\nA sheet that was typed twice would be listed here."
        )
        whole = [f"{sheet.describe()}." for sheet in sheets if sheet.is_whole]
        if len(whole) > 4:
            whole = [*whole[:3], f"And {counted(len(whole) - 3, 'more sheet')}."]
        self.sheets.show_message("warning", "\n".join(whole))
        pairs = duplicates.pairs_in(sheets)
        with suppress(FieldappError):
            if self.asked_for:
                asked = duplicates.pair_of(self.page.project, *self.asked_for)
                pairs = [asked, *(pair for pair in pairs if pair.key != asked.key)]
        rows = [self._row(pair) for pair in pairs]
        self.show_rows(_columns(title="Form", record="Record", differences="Differences"), rows)

    def _row(self, pair: DuplicatePair) -> Row:
        """With differing values in the order of the two cards."""
        shown = (
            DuplicatePair(pair.form, *(row for _, row in self._in_order(pair)))
            if pair.differing
            else pair
        )
        return shown.as_row() | {"pair": pair, "title": pair.form.title}

    def _in_order(self, pair: DuplicatePair) -> list[tuple[Change, Row]]:
        """The earlier entry on the left, so that each typing of a sheet keeps to its side."""
        log = self.page.project.log
        sides = [(log.of_record(row["id"])[0], row) for row in (pair.first, pair.second)]
        return sorted(sides, key=lambda side: (side[0].made_at, side[0].laptop))

    def show_sides(self, row: Row) -> None:
        pair: DuplicatePair = row["pair"]
        unequal = [f for f in pair.form.fields if pair.first[f.name] != pair.second[f.name]]
        for side, (first, own) in zip(self.sides, self._in_order(pair), strict=True):
            values = [
                f"{f.label} {f.show(own[f.name])}" for f in unequal if own[f.name] is not None
            ]
            values += [
                f"{name} {extra_cells(pair.form, own)[name]}" for name in pair.differing_extra
            ]
            author = f"By {first.who} on {first.laptop}, {first.made_at[:16]}"
            side.show_side("Only in this copy", ", ".join(values) or "Nothing", author)

    def _pairs(self) -> list[DuplicatePair]:
        return [row["pair"] for row in self.table.selected_rows()]

    def choose(self, other: bool) -> None:
        if not (chosen := self._pairs()):
            return
        pairs = [pair for pair in chosen if pair.is_identical] if chosen[1:] else chosen
        prefer_second = self._in_order(chosen[0])[other][1] is chosen[0].second
        is_merged = pairs and self.page.try_write(
            lambda: duplicates.merge(self.page.project, pairs, prefer_second),
            f"merged {counted(len(pairs), 'duplicate')}"
            + ("" if pairs[1:] else f" ({pairs[0].form.describe(pairs[0].first)})"),
        )
        if (is_merged or not pairs) and (left := len(chosen) - len(pairs)):
            self.page.notice.show_message(
                "warning",
                f"Merged {counted(len(pairs), 'identical pair')}. Left {counted(left, 'pair')} "
                "with differences: check each against the paper, and merge it by itself.",
            )

    def _keep_both(self) -> None:
        pairs, self.asked_for = self._pairs(), ()
        self.page.try_write(
            lambda: duplicates.keep_both(self.page.project, pairs),
            f"kept {counted(len(pairs), 'pair')}",
        )
