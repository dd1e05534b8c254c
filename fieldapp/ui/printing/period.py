"""Choosing what a printout covers."""

from fieldapp.core import printouts
from fieldapp.core.book import Book, Progress
from fieldapp.core.printouts import Printout, Request
from fieldapp.forms.values.dates import long_date, season_of, stat_week
from fieldapp.ui.printing.preview import Preview
from fieldapp.ui.widgets import Picker

BLANK = "blank"


def show_request(preview: Preview, request: Request) -> None:
    def make(book: Book, progress: Progress) -> bytes:
        from fieldapp.core import printing  # reportlab is slow to import

        return printing.render(book, request, progress)

    period = BLANK if request.blank else request.day or request.year or ""
    preview.build(make, f"{request.report} {period}")


class PeriodPicker(Picker):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("What it covers")

    def offer_for(self, printout: Printout, day: str, chosen: object = ...) -> None:
        words = {
            printouts.DAY: long_date(day, weekday=True),
            printouts.WEEK: f"Week {stat_week(day)}",
            printouts.SEASON: f"All of season {season_of(day)}",
            printouts.ALL_YEARS: "All years",
        }
        options = {period: words[period] for period in printout.periods}
        self.offer(options | ({BLANK: "Blank form"} if printout.has_blank else {}), chosen)

    def request(self, report: str, day: str) -> Request:
        period = self.currentData()
        is_dated = period in (printouts.DAY, printouts.WEEK)
        return Request(report, day if is_dated else None, season_of(day), period == BLANK)
