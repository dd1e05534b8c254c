"""The season's summary tables and goals."""

from PySide6.QtWidgets import QProgressBar, QTabBar, QWidget

from fieldapp.core import goals, tables
from fieldapp.core.book import Book, Progress
from fieldapp.errors import FieldappError
from fieldapp.ui.desk import Desk, Touched
from fieldapp.ui.flow import Flow
from fieldapp.ui.jobs import Job
from fieldapp.ui.open_problems import OpenProblems
from fieldapp.ui.page import Page
from fieldapp.ui.print_dialog import preview
from fieldapp.ui.table_view import TableView
from fieldapp.ui.widgets import Picker, across, button, card, down, label, lay_out


def goal_card(standing: goals.Standing) -> QWidget:
    bar = QProgressBar(textVisible=False, maximum=max(standing.target, 1))
    bar.setValue(min(standing.reached, standing.target) if standing.target else 1)
    bar.setMinimumWidth(bar.fontMetrics().horizontalAdvance("0") * 24)
    figure = label(f"{standing.reached:,} of {standing.target:,}", "figure")
    figures = across(figure, label(standing.remark, "muted"), None, gap=5)
    return card(down(label(standing.label, "caption"), figures, bar, gap=4))


class SummariesPage(Page):
    def __init__(self, desk: Desk, problems: OpenProblems) -> None:
        super().__init__(desk, problems)
        self._summaries = tables.summaries_in_use(self.book)
        self._job: Job | None = None
        self.season, self.table, self._about = Picker(), TableView(), label(role="muted", wrap=True)
        self.season.setAccessibleName("Season")
        self.tabs = QTabBar(expanding=False)
        for summary in self._summaries:
            self.tabs.addTab(summary.title)
        self._goals = down()
        self.tabs.currentChanged.connect(self._load)
        self.season.currentIndexChanged.connect(self._load)
        title = across(
            label("Summaries", "title"), self.season, None, button("Print", self.print_out, "print")
        )
        lay_out(
            self,
            title,
            self._goals,
            self.tabs,
            self._about,
            self.notice,
            self.table,
            grow=self.table,
        )

    def enter(self) -> None:
        self.tabs.setFocus()

    def refresh(self, touched: Touched) -> None:
        years = tables.seasons(self.book)
        self.season.offer(
            {year: f"Season {year}" for year in years},
            self.season.currentData() or int(self.desk.day[:4]),
        )
        self._load()

    def leave(self) -> None:
        if self._job:
            self._job.abandon()
            self._job, self._is_stale = None, True

    def _load(self) -> None:
        if not self._summaries:
            return
        summary, year = self._summaries[self.tabs.currentIndex()], self.season.currentData()

        def work(book: Book, progress: Progress) -> tuple[tables.Listing, list[goals.Standing]]:
            return tables.summary_listing(book, summary, year, progress), goals.standings(
                book, year
            )

        if self._job:
            self._job.abandon()
        self._about.setText(summary.about)
        self.table.empty = "Adding up…"
        self.table.show_rows((), [])
        self._job = Job(self, self.desk.apart(work), self._show, self._fail)

    def _fail(self, error: FieldappError) -> None:
        self._job = None
        self.notice.say("error", str(error))

    def _show(self, result: tuple[tables.Listing, list[goals.Standing]]) -> None:
        (listing, standings), self._job = result, None
        self.table.empty = f"Nothing has been entered for this in {self.season.currentData()}."
        self.table.show_rows(listing.columns_in_use(), listing.rows)
        if (old := self._goals.takeAt(0)) and (cards := old.widget()):
            cards.deleteLater()
        self._goals.addWidget(Flow(map(goal_card, standings)))

    def print_out(self) -> None:
        if self._summaries:
            preview(
                self,
                self.desk,
                self._summaries[self.tabs.currentIndex()].name,
                None,
                self.season.currentData(),
            )
