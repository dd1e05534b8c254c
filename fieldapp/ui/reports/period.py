"""Choosing what a printout covers."""

from fieldapp.core.project_file import Book
from fieldapp.forms.values.dates import long_date, season_of, stat_week
from fieldapp.progress import Progress
from fieldapp.reports import catalog
from fieldapp.reports.catalog import Printout, Request
from fieldapp.ui.reports.preview import Preview
from fieldapp.ui.widgets import Picker

BLANK = "blank"


def show_request(preview: Preview, request: Request) -> None:
    def make(book: Book, progress: Progress) -> bytes:
        from fieldapp.reports import render

        return render.render(book, request, progress)

    period = BLANK if request.blank else request.day or request.year or ""
    preview.build(make, f"{request.report} {period}")


class PeriodPicker(Picker):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("What it covers")

    def offer_for(self, printout: Printout, day: str, chosen: object = ...) -> None:
        words = {
            catalog.DAY: long_date(day, weekday=True),
            catalog.WEEK: f"Week {stat_week(day)}",
            catalog.SEASON: f"All of season {season_of(day)}",
            catalog.ALL_YEARS: "All years",
        }
        options = {period: words[period] for period in printout.periods}
        self.offer(options | ({BLANK: "Blank form"} if printout.has_blank else {}), chosen)

    def request(self, report: str, day: str) -> Request:
        period = self.currentData()
        is_dated = period in (catalog.DAY, catalog.WEEK)
        return Request(report, day if is_dated else None, season_of(day), period == BLANK)
