"""Any form's records for a whole season: sorted, filtered, copied, and edited many at a time."""

from fieldapp.core import season_grid
from fieldapp.core.corrections import Correction
from fieldapp.errors import FieldappError, counted
from fieldapp.forms.form import Form
from fieldapp.forms.values.dates import season_of
from fieldapp.summaries import tables
from fieldapp.ui.controller import ChangedRecords, ProjectController
from fieldapp.ui.jobs import ReplaceableJob
from fieldapp.ui.open_problems import OpenProblems
from fieldapp.ui.page import Page
from fieldapp.ui.records.correcting import correct
from fieldapp.ui.records.delete_dialog import DELETE_KEYS, MOST_NAMED, DeleteDialog
from fieldapp.ui.records.record_dialog import RecordDialog
from fieldapp.ui.records.record_grid import GridCommand
from fieldapp.ui.records.season_grid import SeasonGrid
from fieldapp.ui.records.set_dialog import SetDialog
from fieldapp.ui.widgets import Picker, TextBox, button, hbox, label, lay_out, vbox, with_mnemonic


class RecordsPage(Page):
    def __init__(self, controller: ProjectController, problems: OpenProblems) -> None:
        super().__init__(controller, problems, notice_keeps_space=True)
        self.filters: list[season_grid.ColumnFilter] = []
        self._sort, self._is_descending = "", False
        self._finding = ReplaceableJob(self, self.show_error)
        self.forms, self.season, self.column = Picker(), Picker(), Picker()
        used = self.project.forms_in_use()
        busiest = next((form for form in used if form.effort), used[0])
        self.forms.set_options(
            {form.name: form.title for form in used},
            controller.page_state.get("records", busiest.name),
        )
        self.forms.currentIndexChanged.connect(self._turn)
        self.season.setAccessibleName("Season")
        self.season.currentIndexChanged.connect(self._find)
        self.box = TextBox(placeholderText="Type a value, >600, 500..600, blank or any, then Enter")
        self.box.returnPressed.connect(self._add_filter)
        self._count = label(role="muted")
        self._count.setWordWrap(True)
        self._clear = button("C&lear filters", self._clear_filters)
        self.grid = SeasonGrid(self, self.form)
        self.grid.opened.connect(self._open)
        self.grid.record_commands = [
            GridCommand("&Go to its page", self._go),
            GridCommand("&Delete the records…", self.delete, DELETE_KEYS),
        ]
        self.grid.sort_wanted.connect(self.sort_by)
        self.grid.left_at_top.connect(self.box.setFocus)
        shows = with_mnemonic("&with value", self.box)
        actions = hbox(
            button("&Set a value…", self._ask_for_value, primary=True),
            button("Sor&t by this column", self._sort_here),
            button("Cop&y", self.grid.copy_rows),
            button("&Go to its page", self._go),
            button("Delete…", self.delete, "delete"),
            None,
        )
        lay_out(
            self,
            hbox(
                label("All records", "title"), with_mnemonic("F&orm", self.forms), self.season, None
            ),
            hbox(with_mnemonic("Filter &by", self.column), shows, self._clear, grow=shows),
            vbox(self._count, self._finding.bar, gap=2),
            self.grid,
            self.notice,
            actions,
            grow=self.grid,
        )
        self.setTabOrder(self.box, self.grid)
        self._offer_columns()

    @property
    def form(self) -> Form:
        return self.project.form(self.forms.currentData())

    def enter(self) -> None:
        self.grid.focus_row()
        self.notice.show_message(
            "hint",
            "Type over a value to change it. Shift+arrow keys select. Right-click for more.",
        )

    def leave(self) -> None:
        self.grid.finish_cell()
        self.controller.page_state["records"] = self.form.name
        self._is_stale |= self._finding.stop()

    def refresh(self, touched: ChangedRecords) -> None:
        """An edited row stays where it is, though it may no longer fit the sort or the filter."""
        own = [record for table, record in touched or () if table == self.form.name]
        still_there = self.project.records.by_ids(self.form.name, own)
        if touched is not None and set(own) <= still_there.keys() & set(self.grid.ids()):
            self.grid.reload()
            return
        years = {year: f"Season {year}" for year in tables.seasons(self.project)}
        chosen = (
            self.season.currentData() if self.season.count() else season_of(self.controller.day)
        )
        self.season.set_options({**years, None: "Every season"}, chosen)
        self._find()

    def _offer_columns(self) -> None:
        columns = season_grid.stored_columns(self.form)
        self.column.set_options({None: "Any column", **{c.name: c.label for c in columns}})
        self.season.setEnabled(self.form.is_dated)

    def _turn(self) -> None:
        self.filters, self._sort = [], ""
        self.grid.show_found(self.form, season_grid.GridResult([], [], 0), "", False)
        self._offer_columns()
        self._find()

    def _find(self) -> None:
        form, year, filters = self.form, self.season.currentData(), list(self.filters)
        sort, descending = self._sort, self._is_descending

        def show(found: season_grid.GridResult) -> None:
            self.grid.empty = (
                "No records match the filters."
                if found.total
                else "Nothing has been entered on this form."
            )
            self.grid.show_found(form, found, sort, descending)
            of = f" of {found.total:,}" if filters else ""
            words = (f"{len(found.ids):,}{of} records", *(each.description for each in filters))
            self._count.setText("  ·  ".join(words))
            if self.grid.hasFocus():
                self.grid.focus_row()

        self._clear.setEnabled(bool(filters))
        work = self.controller.in_worker(
            lambda project, _: season_grid.find(project, form, year, filters, sort, descending)
        )
        self._finding.run(work, show)

    def _add_filter(self) -> None:
        if text := self.box.text().strip():
            name, year = self.column.currentData(), self.season.currentData()
            try:
                self.filters.append(
                    season_grid.read_filter(self.project, self.form, name, text, year)
                )
            except FieldappError as error:
                self.show_error(error)
                return
            self.box.clear()
            self._find()
        self.enter()

    def _clear_filters(self) -> None:
        self.filters = []
        self._find()
        self.enter()

    def _sort_here(self) -> None:
        self.grid.sort_here()
        self.grid.setFocus()

    def sort_by(self, name: str) -> None:
        """Again for the other way round."""
        if name in (column.name for column in season_grid.stored_columns(self.form)):
            self._is_descending = name == self._sort and not self._is_descending
            self._sort = name
        else:
            self.notice.show_message(
                "hint", "That column cannot be sorted. Use the Review or Verify page instead."
            )
        self._find()

    def _picked(self) -> list[str]:
        if not (ids := self.grid.selected_ids()):
            self.notice.show_message("hint", "First select some rows in the table.")
        return ids

    def _open(self) -> None:
        for record in self._picked()[:1]:
            RecordDialog(self, self.controller, record, field=self.grid.current_name()).open()

    def _go(self) -> None:
        for record in self._picked()[:1]:
            self.controller.record_wanted.emit(self.form.name, record, self.grid.current_name())

    def _ask_for_value(self) -> None:
        def use(name: str, text: str, reason: str) -> None:
            what = f"{self.form.entered[name].label} set to {text.strip() or 'blank'}"
            correct(
                self,
                Correction({record: {name: text} for record in ids}, reason=reason),
                lambda done: f"{what} in {counted(len(done.changed), self.form.noun)}",
                self.grid.setFocus,
            )

        if ids := self._picked():
            SetDialog(self, self.project, self.form, self.grid.current_name(), len(ids), use).open()

    def delete(self) -> None:
        if ids := self._picked():
            numbers = self.grid.selected_row_numbers()[:MOST_NAMED]
            names = [self.form.describe(self.grid.rows[number]) for number in numbers]
            DeleteDialog(self, self.form, ids, names, then=self.grid.setFocus).open()
