"""The times when one connection may have missed readings."""

from operator import itemgetter

from fieldapp.forms.form import Field, Row
from fieldapp.forms.values.base import Text
from fieldapp.ui.page import Page
from fieldapp.ui.widgets import button, hbox, label, lay_out
from fieldapp.ui.widgets.dialogs import Dialog
from fieldapp.ui.widgets.table_view import TableView

_COLUMNS = [
    Field("began", "From", Text()),
    Field("ended", "To", Text()),
    Field("cause", "Cause", Text()),
]
_ABOUT = (
    "Anything that the device sent in these times may be missing. For an antenna, Download memory "
    "fills the gap."
)


class OutagesDialog(Dialog):
    def __init__(self, page: Page, log: Row) -> None:
        super().__init__(page, "Outages")
        outages = page.project.records.find("device_outages", {"log": log["id"]})
        self.table = TableView("This log has no outages.")
        self.table.widest = 90
        self.table.show_rows(
            _COLUMNS,
            [
                outage | {"ended": outage["ended"] or "Not connected since"}
                for outage in sorted(outages, key=itemgetter("began"), reverse=True)
            ],
        )
        lay_out(
            self,
            label(f"Outages of the {log['format']}", "heading"),
            label(_ABOUT, "muted", wrap=True),
            self.table,
            hbox(None, button("Close", self.accept, primary=True)),
            grow=self.table,
        )
        self.size_to(130, 420)
