"""Every printout, with its preview."""

from itertools import groupby

from fieldapp.core import entry_page
from fieldapp.reports import catalog
from fieldapp.ui.controller import ChangedRecords, ProjectController
from fieldapp.ui.open_problems import OpenProblems
from fieldapp.ui.page import Page
from fieldapp.ui.reports.period import BLANK, PeriodPicker, show_request
from fieldapp.ui.reports.preview import PdfPreview
from fieldapp.ui.widgets import Picker, hbox, label, lay_out, with_mnemonic
from fieldapp.ui.widgets.date_bar import DateBar
from fieldapp.ui.widgets.topic_list import TopicList


class PrintPage(Page):
    def __init__(self, controller: ProjectController, problems: OpenProblems) -> None:
        super().__init__(controller, problems)
        self.topics, self.period = TopicList("Printout"), PeriodPicker()
        for group, own in groupby(
            catalog.available_printouts(self.project), lambda each: each.group
        ):
            self.topics.add(group)
            for printout in own:
                self.topics.add(printout.title, printout.name)
        self.topics.choose(controller.page_state.get("print"))
        self.topics.currentRowChanged.connect(self._turn)
        self.period.currentIndexChanged.connect(self._build)
        scope = self.project.own().records.scope
        self.whose = Picker({True: scope.describe()[:30] if scope else "", False: "All camps"})
        self.whose.setAccessibleName("Whose records")
        self.whose.currentIndexChanged.connect(self._build)
        # PgUp and PgDn turn the pages here.
        self.dates = DateBar(self.project, self._day_with_records, has_keys=False)
        self.dates.chosen.connect(self._go_to_day)
        self.dates.refused.connect(lambda words: self.notice.show_message("error", words))
        self.preview = PdfPreview(controller, self.notice)
        body = hbox(self.topics, self.preview, grow=self.preview)
        title = hbox(
            label("Print", "title"),
            self.dates,
            None,
            self.whose,
            with_mnemonic("Day, season or &blank", self.period),
        )
        lay_out(self, title, self.notice, body, grow=body)
        self.setTabOrder(self.topics, self.period)
        self.setTabOrder(self.period, self.whose)

    def _day_with_records(self, forward: bool) -> str | None:
        return entry_page.neighboring_day(
            self.project, self.project.forms.values(), self.controller.day, forward
        )

    def enter(self) -> None:
        self.topics.setFocus()
        if self.dates.day != self.controller.day:
            self._turn()

    def refresh(self, touched: ChangedRecords) -> None:
        self._turn()

    def leave(self) -> None:
        self.controller.page_state["print"] = self.topics.value()
        self.preview.release()
        self._is_stale = True

    def _go_to_day(self, day: str) -> None:
        self.controller.day = day
        self._turn()
        self.topics.setFocus()

    def _turn(self) -> None:
        self.dates.show_day(self.controller.day)
        self.whose.setVisible(self.project.role.is_camp and self.topics.value() != "daily")
        # Someone printing blank forms wants the next one blank too.
        kept = BLANK if self.period.currentData() == BLANK else ...
        self.period.offer_for(
            catalog.find_printout(self.project, str(self.topics.value())), self.controller.day, kept
        )
        self._build()

    def _build(self) -> None:
        self.notice.clear()
        report, is_own = str(self.topics.value()), self.whose.currentData()
        show_request(self.preview, self.period.request(report, self.controller.day, is_own))

    def print_out(self) -> None:
        self.preview.print_out()
