"""One fish's track, and overriding its fate."""

from fieldapp.errors import FieldappError
from fieldapp.estimates import fate_overrides
from fieldapp.estimates.formulas.fates import FATES
from fieldapp.forms.form import Row
from fieldapp.summaries.chart import Chart
from fieldapp.ui.chart_view import Charts
from fieldapp.ui.jobs import Job
from fieldapp.ui.page import Page
from fieldapp.ui.widgets import Picker, TextBox, button, captioned, hbox, label, lay_out
from fieldapp.ui.widgets.dialogs import Dialog


class FateDialog(Dialog):
    def __init__(self, page: Page, fish: Row, chart: Chart) -> None:
        super().__init__(page, f"Radio {fish['radio']}")
        self._page, self._fish = page, fish
        self.fate, self.area, self.reason = Picker(), TextBox(fish["area"] or ""), TextBox()
        back = {None: f"As proposed: {fish['proposed']}"} if fish["proposed"] else {}
        self.fate.set_options({**back, **{name: name for name in FATES}}, fish["fate"])
        self.reason.returnPressed.connect(self._save)
        charts, reason = Charts(page, 1, 13), captioned("Reason", self.reason)
        track = fish["track"] or "never located"
        lay_out(
            self,
            label(f"Radio {fish['radio']}, tagged {fish['tagged_on']}", "heading"),
            label(track if len(track) < 400 else f"{track[:400]}…", "muted", wrap=True),
            charts,
            hbox(captioned("Fate", self.fate), captioned("Area", self.area), reason, grow=reason),
            self.notice,
            hbox(None, button("Close", self.reject), button("&Override", self._save, primary=True)),
        )
        charts.show_charts([chart])
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("0") * 90)
        self.finished.connect(self._release)
        self.fate.setFocus()

    def _release(self) -> None:
        for job in self.findChildren(Job):
            job.abandon()

    def _save(self) -> None:
        fate, area, reason = self.fate.currentData(), self.area.text(), self.reason.text()
        try:
            batch = fate_overrides.override(
                self._page.project, self._fish["id"], fate, area, reason
            )
        except FieldappError as error:
            self.notice.show_message("error", str(error))
            return
        self.accept()
        self._page.controller.saved(batch, f"overriding the fate of radio {self._fish['radio']}")
