"""The seasons side by side, as a table and a chart."""

from PySide6.QtWidgets import QWidget

from fieldapp.forms.form import Row
from fieldapp.summaries import side_by_side
from fieldapp.summaries.side_by_side import Measure
from fieldapp.ui.chart_view import Charts
from fieldapp.ui.page import Page
from fieldapp.ui.widgets import Picker, hbox, vbox, with_mnemonic
from fieldapp.ui.widgets.table_view import TableView

TITLE = "Seasons side by side"
ABOUT = "A blank is a day or week with no records. Ctrl+C copies the selected rows."


class SeasonsTab(QWidget):
    def __init__(self, page: Page) -> None:
        super().__init__()
        self._days: list[Row] = []
        self._measures: list[Measure] = []
        self.what, self.site = Picker(), Picker()
        self.by = Picker({False: "Day", True: "Stat week"})
        self.running = Picker({False: "Each by itself", True: "Running total"})
        self.table, self.charts = TableView("Calculating…"), Charts(page, 1, 26)
        pickers = {"&What": self.what, "&Site": self.site, "&By": self.by, "&As": self.running}
        for picker in pickers.values():
            picker.currentIndexChanged.connect(self._show)
        body = hbox(self.table, vbox(self.charts, None))
        body.setStretch(0, 2)
        body.setStretch(1, 3)
        choices = hbox(*(with_mnemonic(*pair) for pair in pickers.items()), None, gap=14)
        self.setLayout(vbox(choices, body, grow=body))

    def show_days(self, days: list[Row]) -> None:
        self._days, self._measures = days, side_by_side.measures(days)
        named = {each.describe(): each.describe() for each in self._measures}
        self.what.set_options(named, self.what.currentData())
        sites = sorted({row["site"] for row in days if row["site"]})
        self.site.set_options({None: "All sites"} | {s: s for s in sites}, self.site.currentData())
        self.table.empty = "No fish have been entered for this."
        self._show()

    def _show(self) -> None:
        if not self._measures:
            self.table.show_rows((), [])
            return
        found = side_by_side.compare(
            self._days,
            self._measures[self.what.currentIndex()],
            *(picker.currentData() for picker in (self.site, self.by, self.running)),
        )
        self.table.show_rows(found.listing.columns, found.listing.rows)
        self.charts.show_charts([found.chart] if found.listing.rows else [])
