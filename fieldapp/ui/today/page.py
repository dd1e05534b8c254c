"""The Today page: the to-do list, totals, goals and charts."""

from __future__ import annotations

from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QApplication, QWidget

from fieldapp.core import entry_page
from fieldapp.core.project_file import ProjectFile
from fieldapp.daily import sign_offs
from fieldapp.errors import FieldappError, counted
from fieldapp.forms.values.dates import long_date
from fieldapp.progress import Progress
from fieldapp.ui.chart_view import Charts
from fieldapp.ui.controller import ChangedRecords, ProjectController
from fieldapp.ui.goal_cards import GoalCards
from fieldapp.ui.jobs import ReplaceableJob
from fieldapp.ui.open_problems import OpenProblems
from fieldapp.ui.page import Page
from fieldapp.ui.today.link import TodoLink
from fieldapp.ui.widgets import (
    Notice,
    button,
    card,
    hbox,
    label,
    lay_out,
    scroll_area,
    vbox,
    wrap_layout,
)
from fieldapp.ui.widgets.date_bar import DateBar
from fieldapp.ui.widgets.day_bar import DayBar
from fieldapp.ui.widgets.dialogs import LineDialog
from fieldapp.ui.widgets.flow import stack_unless
from fieldapp.ui.widgets.table_view import TableView

# Loaded by the worker, so that the window need not wait for it.
if TYPE_CHECKING:
    from fieldapp.daily.day_view import DayView
    from fieldapp.daily.todo import TodoItem
    from fieldapp.summaries.chart import Chart
    from fieldapp.summaries.tables import Listing

# What closing the day takes care of is a reminder, and the rest a warning.
_REMINDERS = (
    "not_sent",
    "not_backed_up",
    "no_second_backup",
    "not_closed",
    "verify",
    "next_season",
)
_MOST_RULES = 5  # at a time
_TABS = {
    "not_sent": 0,
    "conflicts": 1,
    "duplicates": 2,
    "not_backed_up": 4,
    "no_second_backup": 4,
    "backup_failed": 4,
}


class TodayPage(Page):
    def __init__(self, controller: ProjectController, problems: OpenProblems) -> None:
        super().__init__(controller, problems)
        self.links: list[TodoLink] = []
        self._todos: list[TodoItem] | None = None
        self._adding = ReplaceableJob(self, self.show_error)
        self.dates = DateBar(
            self.project,
            lambda forward: entry_page.neighboring_day(
                self.project, self.project.forms.values(), controller.day, forward
            ),
        )
        self.dates.chosen.connect(self._go_to_day)
        self.dates.left.connect(self.setFocus)
        self.dates.refused.connect(partial(self.notice.show_message, "error"))
        self.signed = Notice()
        self.signed.row.addWidget(button("Re&open…", self._reopen))
        self.signed.row.setContentsMargins(8, 0, 0, 0)
        self.changed_rules = Notice()
        self.changed_rules.row.addWidget(button("&Acknowledge", self._acknowledge))
        self.changed_rules.row.setContentsMargins(8, 3, 3, 3)
        self._rules: list[str] = []
        self._list, self.clear = vbox(gap=0), Notice()
        self.totals = TableView("Calculating…")
        self.totals.setAccessibleName("This day's totals")
        self.others = label(wrap=True)
        self.goals, self.charts = GoalCards(), Charts(self)
        self._season = label(role="heading")
        self._top = hbox(
            card(vbox(label("Still to do", "heading"), self._list, self.clear, None, gap=4)),
            card(vbox(label("This day", "heading"), self.totals, self.others, None, gap=0)),
            gap=8,
        )
        self._area = scroll_area(
            wrap_layout(vbox(self._top, self._season, self.goals, self.charts, None, gap=8))
        )
        self._area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._close = button("&Close the day…", self.close_day, "lock", primary=True)
        report = button("Daily re&port", self.print_out, "print")
        self.day_bar = DayBar("Today", self.dates, self._go_home, report, self._close)
        lay_out(
            self,
            vbox(self.day_bar, self._adding.bar, gap=2),
            self.notice,
            self.changed_rules,
            self.signed,
            self._area,
            grow=self._area,
        )
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        problems.changed.connect(self._show_todos)
        controller.day_passed.connect(self._follow_midnight)
        controller.backed_up.connect(self._after_backup)

    def _after_backup(self) -> None:
        self._on_change([])

    def resizeEvent(self, event: QResizeEvent) -> None:
        fits = self.width() > self.fontMetrics().horizontalAdvance("0") * 125
        stack_unless(fits, self._top)
        self._top.setStretch(0, 2 if fits else 0)
        self._top.setStretch(1, 3 if fits else 0)

    def enter(self) -> None:
        self.setFocus()
        remark, _ = entry_page.season_warning(
            self.project, self.controller.day, self.controller.day == self.controller.home_day
        )
        self.notice.show_message("warning", entry_page.clock_warning(self.project) or remark)
        # Sending and backing up change nothing in the file, so they send no change signal.
        self.refresh(None)

    def leave(self) -> None:
        self._adding.stop()

    def _go_to_day(self, day: str) -> None:
        self.controller.day = day
        self.enter()

    def _go_home(self) -> None:
        self.controller.go_home()
        self.enter()

    def _follow_midnight(self) -> None:
        # Not under a dialog, which may be closing the day that has just ended.
        if self.isVisible() and not QApplication.activeModalWidget():
            self._go_home()

    def refresh(self, touched: ChangedRecords) -> None:
        day = self.controller.day
        self.day_bar.show_day(day, self.controller.today, self.controller.home_day)
        self.day_bar.title.setText("Day" if self.day_bar.is_away else "Today")

        def work(project: ProjectFile, progress: Progress) -> DayView:
            from fieldapp.daily import day_view

            return day_view.build(project.own(), day, progress)

        self._adding.run(self.controller.in_worker(work), self._show)

    def _show(self, found: DayView) -> None:
        from fieldapp.summaries import season_charts

        day = self.controller.day
        self._todos = [each for each in found.todos if each.kind != "changed_rule"]
        self._rules = [each.words for each in found.todos if each.kind == "changed_rule"][
            :_MOST_RULES
        ]
        lines = ["A sampling rule has changed. Tell the crew.", *self._rules] if self._rules else []
        self.changed_rules.show_message("warning", "\n".join(lines))
        self._show_todos()
        self.totals.empty = (
            "No fish have been entered for this day.\nPick a form on the left to begin."
        )
        self._show_totals(found.totals)
        signed = found.sign_off
        self.signed.show_message(
            "warning" if signed and (signed.has_changed or signed.open_sites) else "good",
            signed.describe() if signed else "",
        )
        self._close.setText("&Close it again…" if signed else "&Close the day…")
        self.goals.show_progress(found.goals)
        scope = self.project.own().records.scope
        place = f" at {scope.describe()}" if scope else ""
        self._season.setText(f"The season{place} through {long_date(day)}")
        work = self.controller.in_worker(
            lambda project, progress: season_charts.charts_through(project.own(), day, progress)
        )
        self._adding.run(work, self._show_charts)

    def _show_totals(self, totals: Listing) -> None:
        """Figures with no column of their own go underneath, where they have room to wrap."""
        columns = [column for column in totals.columns if column.name != "others"]
        naming = [column for column in columns if not column.kind.is_number]
        numbers = [column.name for column in columns if column.kind.is_number]
        lines = [
            f"{', '.join(filter(None, (c.show(row.get(c.name)) for c in naming)))}: {row['others']}"
            for row in totals.rows
            if row.get("others")
        ]
        rows = [
            r
            for r in totals.rows
            if not r.get("others") or any(r.get(n) is not None for n in numbers)
        ]
        self.totals.show_rows(columns, rows)
        self.totals.fit_height(most=12)
        self.totals.setVisible(bool(rows or not lines))
        self.others.setText("\n".join(lines))
        self.others.setVisible(bool(lines))

    def _show_charts(self, charts: list[Chart]) -> None:
        self.charts.show_charts(charts)
        self._season.setVisible(bool(charts or self.goals.goals))

    def _review_todos(self) -> list[tuple[str, TodoItem]]:
        from fieldapp.daily.todo import TodoItem

        found = self.problems.all()
        if not found:
            checking = TodoItem("review", "Checking every record…", "review")
            return [("hint", checking)] if self.problems.is_scanning else []
        own = sum(finding.date == self.controller.day for finding in found)
        words = f"{counted(len(found), 'problem')} to fix or accept" + (
            f", {own:,} on this day" if own else ""
        )
        return [(found[0].problem.level, TodoItem("review", words, "review"))]

    def _show_todos(self) -> None:
        if self._todos is None or not self.isVisible():
            return
        items = self._review_todos()
        items += [("hint" if each.kind in _REMINDERS else "warning", each) for each in self._todos]
        at = next((n for n, link in enumerate(self.links) if link is self.focusWidget()), None)
        has_focus = at is not None or self.focusWidget() is self
        if has_focus:
            self.setFocus()
        for link in self.links:
            link.hide()
            link.deleteLater()
        self.links = [
            TodoLink(level, each.words, partial(self._follow, each)) for level, each in items
        ]
        for link in self.links:
            self._list.addWidget(link)
            link.show()
        order: list[QWidget] = [self._close, *self.links, self.totals]
        for first, second in pairwise(order):
            self.setTabOrder(first, second)
        self.clear.show_message("good", "" if items else "Nothing is left to do.")
        if has_focus and self.links:
            self.links[min(at or 0, len(self.links) - 1)].setFocus()

    def _follow(self, item: TodoItem) -> None:
        if item.record:
            self.controller.record_wanted.emit(item.page, item.record, item.field)
        elif item.kind == "no_site":
            self.controller.role_wanted.emit()
        elif item.kind == "next_season":
            self.controller.next_season_wanted.emit()
        elif item.kind == "changed":
            self.close_day()
        elif item.kind == "not_closed":
            self._go_to_day(str(item.day))
        else:
            if item.kind in _TABS:
                self.controller.page_state["exchange"] = _TABS[item.kind]
            self.controller.page_wanted.emit(item.page)

    def _acknowledge(self) -> None:
        from fieldapp.sync import changed_settings

        try:
            changed_settings.acknowledge(self.project, self._rules)
        except FieldappError as error:
            self.show_error(error)
        else:
            self.enter()

    def close_day(self) -> None:
        from fieldapp.ui.today.close_dialog import CloseDialog

        dialog = CloseDialog(self, self.controller, self.controller.day)
        dialog.finished.connect(self.enter)
        dialog.open()

    def _reopen(self) -> None:
        day = self.controller.day

        def reopen(reason: str) -> None:
            self.controller.saved(
                sign_offs.reopen(self.project.own(), day, reason), f"reopening {long_date(day)}"
            )

        LineDialog(self, "Reopen", f"Why is {long_date(day)} being reopened?", reopen).open()

    def print_out(self) -> None:
        self.show_preview("daily", self.controller.day)
