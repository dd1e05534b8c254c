"""Moves saved records to the right date or site."""

from collections.abc import Callable, Mapping, Sequence

from fieldapp.core import corrections, entry_page
from fieldapp.errors import FieldappError, counted
from fieldapp.forms.catalog.shared import SITE
from fieldapp.forms.form import Field, Form, Row
from fieldapp.forms.values.base import Text
from fieldapp.forms.values.dates import long_date, season_of
from fieldapp.ui.page import Page
from fieldapp.ui.records.correcting import correct
from fieldapp.ui.widgets import Picker, button, captioned, hbox, lay_out
from fieldapp.ui.widgets.dialogs import Dialog
from fieldapp.ui.widgets.editors import Editor, editor_for


class MoveDialog(Dialog):
    def __init__(
        self,
        page: Page,
        form: Form,
        day: str,
        choices: Mapping[str, Sequence[Row]],
        then: Callable[[str, Sequence[Row]], object],
    ) -> None:
        """`choices` has the records that can be moved, under words for them. The first is shown."""
        super().__init__(page, "Move to another date or site")
        self._page, self._form, self._day, self._choices, self._then = (
            page,
            form,
            day,
            choices,
            then,
        )
        how = page.project.parse_options()
        self.which = Picker({words: words[0].upper() + words[1:] for words in choices})
        self.date, self.site = (
            Editor(Field("date", "Date", Text(15)), how),
            editor_for(SITE, how, menu=True),
        )
        self.date.set_text(long_date(day, weekday=True))
        self.which.currentIndexChanged.connect(self._show_site)
        for box in (self.date, self.site):
            box.typed.connect(self._preview)
            box.entered.connect(self._move)
        site = captioned("To the site", self.site)
        lay_out(
            self,
            captioned("Move", self.which),
            hbox(captioned("To the date, such as 8/3", self.date), site, grow=site),
            self.notice,
            hbox(None, button("Cancel", self.reject), button("&Move", self._move, primary=True)),
        )
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("0") * 64)
        self._show_site()
        self.date.take_focus()

    @property
    def _rows(self) -> Sequence[Row]:
        return self._choices[self.which.currentData()]

    def _show_site(self) -> None:
        sites = {row["site"] or "" for row in self._rows}
        self.site.setPlaceholderText("Each keeps its own" if len(sites) > 1 else "")
        if not self.site.is_touched:
            self.site.set_text(sites.pop() if len(sites) == 1 else "")
        self._preview()

    def _target(self) -> tuple[str, str | None]:
        """The day, and the site if that changes."""
        project = self._page.project
        day = entry_page.read_day(project, self.date.text(), season_of(self._day))
        site = entry_page.read_site(project, self.site.text())
        return day, None if all(row["site"] == site for row in self._rows) else site

    def _preview(self) -> None:
        try:
            day, site = self._target()
        except FieldappError:
            self.notice.show_message("hint", "Type the right date, such as 8/3.")
            return
        if day == self._day and not site:
            self.notice.show_message("hint", "Type the right date, or the right site.")
            return
        where = {"date": day, "site": tuple({site or row["site"] for row in self._rows})}
        there = self._page.project.records.count(self._form.name, where)
        words = f"To {long_date(day, weekday=True)}{f', {site}' if site else ''}."
        if there:
            words += f" It already has {counted(there, self._form.noun)}, which will stay too."
        self.notice.show_message("warning" if there else "prompt", words)

    def _move(self) -> None:
        try:
            day, site = self._target()
        except FieldappError as error:
            self.notice.show_message("error", str(error))
            return
        if day == self._day and not site:
            self.notice.show_message(
                "error", "That is where they are now. Change the date or the site."
            )
            return
        rows, then = self._rows, self._then
        place = ", ".join(filter(None, (long_date(day), site)))
        what = f"moved {self.which.currentData()} to {place}"
        self.accept()
        correct(
            self._page,
            corrections.moving(rows, self._day, day, site),
            lambda done: what,
            lambda: then(day, rows),
        )
