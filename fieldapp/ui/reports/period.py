"""Choosing what a printout covers."""

from fieldapp.core.project_file import ProjectFile
from fieldapp.forms.values.dates import long_date, season_of, stat_week
from fieldapp.progress import Progress
from fieldapp.reports import catalog
from fieldapp.reports.catalog import Printout, PrintRequest
from fieldapp.ui.reports.preview import PdfPreview
from fieldapp.ui.widgets import Picker

BLANK = "blank"


def show_request(preview: PdfPreview, request: PrintRequest) -> None:
    def make(project: ProjectFile, progress: Progress) -> bytes:
        from fieldapp.reports import render

        return render.render(project, request, progress)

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
        self.set_options(options | ({BLANK: "Blank form"} if printout.has_blank else {}), chosen)

    def request(self, report: str, day: str, is_own: bool) -> PrintRequest:
        period = self.currentData()
        is_dated = period in (catalog.DAY, catalog.WEEK)
        return PrintRequest(
            report, day if is_dated else None, season_of(day), period == BLANK, is_own=is_own
        )
