"""An estimate on screen: the figure, its warnings and advice, the charts and the tables."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtWidgets import QTabWidget, QWidget

from fieldapp.ui.chart_view import Charts
from fieldapp.ui.estimates.fate_dialog import FateDialog
from fieldapp.ui.page import Page
from fieldapp.ui.widgets import Notice, Picker, card, hbox, label, no_mnemonic, vbox
from fieldapp.ui.widgets.table_view import TableView

if TYPE_CHECKING:
    from fieldapp.estimates.result import EstimateResult


class ResultView(QWidget):
    def __init__(self, page: Page) -> None:
        super().__init__()
        self._page = page
        self.result: EstimateResult | None = None
        self.title, self.figure = label(role="heading", wrap=True), label(role="hero")
        self.precision, self._advice = label(wrap=True), label(wrap=True)
        self._method = label(role="caption", wrap=True)
        self.warnings, self.charts, self.tabs = Notice(), Charts(page, 3, 13), QTabWidget()
        # There can be more tables than there is room for tabs.
        self._list = Picker()
        self._list.setAccessibleName("Table")
        self._list.activated.connect(self.tabs.setCurrentIndex)
        self.tabs.currentChanged.connect(self._list.setCurrentIndex)
        self.tabs.setCornerWidget(self._list)
        self.tables: dict[str, TableView] = {}
        headline = hbox(self.figure, self.precision, gap=14, grow=self.precision)
        self.projected, self._about_projected = label(role="hero"), label(wrap=True)
        about = self._about_projected
        projection = hbox(self.projected, about, gap=14, grow=about)
        top = card(vbox(self.title, headline, projection, self.warnings, self._advice, gap=4))
        self.setLayout(vbox(top, self.charts, self.tabs, self._method, None, gap=8))

    def show_result(self, result: EstimateResult) -> None:
        is_again = self.result is not None and self.result.title == result.title
        tab, rows = (
            self.tabs.currentIndex(),
            {n: t.currentIndex().row() for n, t in self.tables.items()},
        )
        had_focus = any(table.hasFocus() for table in self.tables.values())
        self.result, (value, precision) = result, result.headline()
        self.title.setText(result.title)
        self.figure.setText(value)
        self.precision.setText(f"{result.label}\n{precision}".strip() if value else "")
        total, interval = result.projection()
        self._about_projected.setText(f"Projected season total\n{interval}".strip())
        self.projected.setText(total)
        for each in (self.projected, self._about_projected):
            each.setVisible(bool(total))
        advice = [*result.notes(), *result.advice]
        if result.charts_by_id:
            advice.append(
                "In the Each fish table, press Enter to see a fish's movement or override its fate."
            )
        self._advice.setText("\n".join(advice))
        self._advice.setVisible(bool(advice))
        self.warnings.show_message("warning", "\n".join(result.warnings))
        self._method.setText(f"Method: {result.method}")
        self.tabs.clear()
        for old in self.tables.values():
            old.deleteLater()
        self.tables, tables = {}, result.all_tables()
        for table in tables:
            view = self.tables[table.name] = TableView()
            view.setAccessibleName(table.title)
            view.widest = 60
            view.show_rows(table.columns_in_use(), table.rows)
            self.tabs.addTab(view, no_mnemonic(table.title))
            if is_again and 0 <= (row := rows.get(table.name, -1)) < len(table.rows):
                view.select_row(row)
        self._list.set_options({table.name: table.title for table in tables})
        tallest = max((len(table.rows) for table in tables), default=0)
        for view in self.tables.values():
            view.fit_height(9, tallest)
        self.tabs.setCurrentIndex(tab if is_again else 0)
        self._list.setCurrentIndex(self.tabs.currentIndex())
        if had_focus and (current := self.tabs.currentWidget()):
            current.setFocus()
        if "fish" in self.tables:
            self.tables["fish"].opened.connect(self._open_fish)
        self.charts.show_charts(result.charts)

    def _open_fish(self) -> None:
        if self.result and (chosen := self.tables["fish"].selected_rows()):
            FateDialog(self._page, chosen[0], self.result.charts_by_id[chosen[0]["id"]]).open()
