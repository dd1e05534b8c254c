"""An antenna's daily check, filled in from what the reader says, and kept in the logbook."""

from datetime import datetime

from fieldapp.acquisition.device import Device
from fieldapp.core import editing
from fieldapp.ui.page import Page
from fieldapp.ui.records.record_dialog import FieldsDialog
from fieldapp.ui.widgets import button, hbox, label, lay_out

_ASKED = (
    "date", "time", "site", "device", "staff", "battery_v", "test_tag_ok", "clock_offset_s",
    "comments",
)  # fmt: skip


class DailyCheckDialog(FieldsDialog):
    def __init__(self, page: Page, device: Device) -> None:
        super().__init__(page, page.controller, page.project.form("station_check"), "Daily check")
        values = device.state.daily_check(datetime.now())
        values |= {"site": device.setup.site, "device": device.name, "staff": self.project.who}
        fields = [self.form.entered[name] for name in _ASKED]
        boxes = self.boxes(fields, {f.name: f.show(values[f.name]) for f in fields})
        about = (
            "A test tag was read in the last hour."
            if values["test_tag_ok"]
            else "No test tag was read in the last hour. Pass one through each antenna."
        )
        actions = hbox(
            None, button("Cancel", self.reject), button("&Save", self.save, "save", primary=True)
        )
        lay_out(self, label(about, wrap=True), boxes, self.notice, None, actions)
        self.size_to(110, 240)
        self.recheck()
        self.editors["test_tag_ok"].setFocus()

    def typed(self) -> dict[str, str]:
        return {name: editor.text() for name, editor in self.editors.items()}

    def validate(self) -> editing.Validation:
        return editing.validate(self.project, self.form, self.typed())

    def save(self) -> None:
        self.finish(
            lambda: editing.commit(self.project, self.form, self.typed())[0], "the daily check"
        )
