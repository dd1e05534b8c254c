"""The times when a device may have missed readings."""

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
    Field("port", "Port", Text()),
    Field("cause", "Cause", Text()),
]
_ABOUT = (
    "Anything that the device sent in these times may be missing. For an antenna, Download memory "
    "fills the gap."
)


class OutagesDialog(Dialog):
    def __init__(self, page: Page, log: Row) -> None:
        super().__init__(page, "Outages")
        # Of all its logs, since after a crash the outage is in the one before.
        where = {name: log[name] for name in ("device", "site")}
        outages = page.project.records.find("device_outages", where)
        self.table = TableView("There have been no outages.")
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
            label(" · ".join(filter(None, ("Outages", log["format"], log["site"]))), "heading"),
            label(_ABOUT, "muted", wrap=True),
            self.table,
            hbox(None, button("Close", self.accept, primary=True)),
            grow=self.table,
        )
        self.size_to(150, 420)
