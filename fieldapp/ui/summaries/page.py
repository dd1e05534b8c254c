"""The season's summary tables and goals."""

from PySide6.QtWidgets import QTabBar

from fieldapp.core.project_file import ProjectFile
from fieldapp.progress import Progress
from fieldapp.summaries import goals, side_by_side, tables
from fieldapp.summaries.build import summaries_in_use, summary_listing
from fieldapp.ui.controller import ChangedRecords, ProjectController
from fieldapp.ui.goal_cards import GoalCards
from fieldapp.ui.jobs import ReplaceableJob
from fieldapp.ui.open_problems import OpenProblems
from fieldapp.ui.page import Page
from fieldapp.ui.summaries import seasons_tab
from fieldapp.ui.summaries.seasons_tab import SeasonsTab
from fieldapp.ui.widgets import Picker, button, hbox, label, lay_out, vbox
from fieldapp.ui.widgets.table_view import TableView


class SummariesPage(Page):
    def __init__(self, controller: ProjectController, problems: OpenProblems) -> None:
        super().__init__(controller, problems)
        self._summaries = summaries_in_use(self.project)
        self._adding = ReplaceableJob(self, self.show_error)
        self.season, self.table, self._about = Picker(), TableView(), label(role="muted", wrap=True)
        self.season.setAccessibleName("Season")
        self.tabs = QTabBar(expanding=False)
        for summary in self._summaries:
            self.tabs.addTab(summary.title)
        self.tabs.addTab(seasons_tab.TITLE)
        self._goals, self.seasons = GoalCards(), SeasonsTab(self)
        self._print = button("Print", self.print_out, "print")
        self.tabs.currentChanged.connect(self._load)
        self.season.currentIndexChanged.connect(self._load)
        title = hbox(label("Summaries", "title"), self.season, None, self._print)
        body = vbox(self.table, self.seasons)
        lay_out(
            self,
            title,
            self._goals,
            self.tabs,
            self._about,
            self.notice,
            self._adding.bar,
            body,
            grow=body,
        )

    def enter(self) -> None:
        self.tabs.setFocus()

    def refresh(self, touched: ChangedRecords) -> None:
        years = tables.seasons(self.project)
        self.season.set_options(
            {year: f"Season {year}" for year in years},
            self.season.currentData() or int(self.controller.day[:4]),
        )
        self._load()

    def leave(self) -> None:
        self._is_stale |= self._adding.stop()

    def _load(self) -> None:
        is_side_by_side = self.tabs.currentIndex() == len(self._summaries)
        self.seasons.setVisible(is_side_by_side)
        for part in (self.table, self.season, self._goals, self._print):
            part.setVisible(not is_side_by_side)
        if is_side_by_side:
            self._about.setText(seasons_tab.ABOUT)
            work = self.controller.in_worker(side_by_side.all_days)
            self._adding.run(work, self.seasons.show_days)
        else:
            self._load_summary()

    def _load_summary(self) -> None:
        summary, year = self._summaries[self.tabs.currentIndex()], self.season.currentData()

        def work(
            project: ProjectFile, progress: Progress
        ) -> tuple[tables.Listing, list[goals.GoalProgress]]:
            return summary_listing(project, summary, year, progress), goals.season_progress(
                project, year
            )

        self._about.setText(summary.about)
        self.table.empty = "Calculating…"
        self.table.show_rows((), [])
        self._adding.run(self.controller.in_worker(work), self._show)

    def _show(self, result: tuple[tables.Listing, list[goals.GoalProgress]]) -> None:
        listing, goal_progress = result
        self.table.empty = f"Nothing has been entered for this in {self.season.currentData()}."
        self.table.show_rows(listing.columns_in_use(), listing.rows)
        self._goals.show_progress(goal_progress)

    def print_out(self) -> None:
        if self.tabs.currentIndex() < len(self._summaries):
            self.show_preview(
                self._summaries[self.tabs.currentIndex()].name,
                f"{self.season.currentData()}-12-31"
                if self.season.currentData() != int(self.controller.day[:4])
                else self.controller.day,
                whole_season=True,
                every_camp=True,
            )
