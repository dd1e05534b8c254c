"""A preview over the page that asked for it."""

from PySide6.QtWidgets import QWidget

from fieldapp.reports import catalog
from fieldapp.ui.controller import ProjectController
from fieldapp.ui.jobs import Job
from fieldapp.ui.reports.period import PeriodPicker, show_request
from fieldapp.ui.reports.preview import PdfPreview
from fieldapp.ui.widgets import Picker, button, hbox, lay_out, shortcut
from fieldapp.ui.widgets.dialogs import Dialog


class PreviewDialog(Dialog):
    def __init__(self, parent: QWidget, controller: ProjectController, *choices: QWidget) -> None:
        super().__init__(parent, "Print")
        self.preview = PdfPreview(controller, self.notice, button("Close", self.reject))
        top = [hbox(*choices, None)] if choices else []
        lay_out(self, *top, self.notice, self.preview, grow=self.preview)
        shortcut(self, "Ctrl+P", self.preview.print_out)
        self.preview.shown.connect(self._offer_to_print)
        self.size_to(130, 2000)
        self.finished.connect(self._release)

    def _offer_to_print(self) -> None:
        self.preview.shown.disconnect(self._offer_to_print)
        self.preview.actions_on_pdf[-1].setFocus()

    def _release(self) -> None:
        self.preview.release()
        for job in self.findChildren(Job):
            job.abandon()


class PrintDialog(PreviewDialog):
    def __init__(
        self,
        parent: QWidget,
        controller: ProjectController,
        report: str,
        day: str,
        period: object,
        every_camp: bool,
    ) -> None:
        printout, form = (
            catalog.find_printout(controller.project, report),
            controller.project.forms.get(report),
        )
        reports = {report: printout.title}
        if form and form.is_adult:
            reports["fish"] = catalog.find_printout(controller.project, "fish").title
        report_picker, period_picker = Picker(reports), PeriodPicker()
        super().__init__(parent, controller, report_picker, period_picker)
        self.report, self.period, self._day = report_picker, period_picker, day
        self._is_own = not every_camp
        self.report.setAccessibleName("Printout")
        self.period.offer_for(printout, day, period)
        self.report.currentIndexChanged.connect(self._build)
        self.period.currentIndexChanged.connect(self._build)
        self._build()

    def _build(self) -> None:
        report = self.report.currentData()
        show_request(self.preview, self.period.request(report, self._day, self._is_own))


def preview(
    parent: QWidget,
    controller: ProjectController,
    report: str,
    day: str,
    whole_season: bool = False,
    every_camp: bool = False,
) -> None:
    period = catalog.SEASON if whole_season else ...
    PrintDialog(parent, controller, report, day, period, every_camp).open()
