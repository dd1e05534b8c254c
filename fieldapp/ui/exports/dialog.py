"""Choosing an export's format and filters."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QFormLayout, QWidget

from fieldapp import laptop
from fieldapp.errors import FieldappError, counted, quoted
from fieldapp.exports import exporter
from fieldapp.files import safe_name
from fieldapp.forms.catalog.shared import SITE, SPECIES
from fieldapp.summaries import tables
from fieldapp.ui.controller import ProjectController
from fieldapp.ui.jobs import ProgressDialog
from fieldapp.ui.widgets import Picker, TextBox, button, file_dialogs, hbox, label, lay_out
from fieldapp.ui.widgets.dialogs import Dialog
from fieldapp.ui.widgets.editors import editor_for

_MOST_WARNINGS = 8


class ExportDialog(Dialog):
    def __init__(self, parent: QWidget, controller: ProjectController) -> None:
        super().__init__(parent, "Export")
        self._controller, project = controller, controller.project
        self.format = Picker({name: each.title for name, each in exporter.FORMATS.items()})
        years: dict[object, str] = {year: str(year) for year in tables.seasons(project)}
        self.season = Picker({None: "All"} | years)
        self.first, self.last = (
            TextBox(placeholderText=words) for words in ("First day", "Last day")
        )
        self.site, self.species = (
            editor_for(field, project.parse_options(), menu=True) for field in (SITE, SPECIES)
        )
        for box in (self.site, self.species):
            box.setPlaceholderText("All")
        self.sample = TextBox(
            placeholderText="Blank for all, or a number to sample in proportion to daily catch"
        )
        self.lengths = TextBox(placeholderText="Blank for all, or a size class in mm, like 350-509")
        self.skip_empty = QCheckBox("&Leave out sheets that have no rows")
        self.skip_empty.setChecked(True)
        self._form = QFormLayout(verticalSpacing=7, horizontalSpacing=14)
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self._form.addRow("&Format", self.format)
        self._form.addRow("Seaso&n", self.season)
        self._form.addRow("Dates", hbox(self.first, label("to"), self.last))
        self._form.addRow("&Site", self.site)
        self._form.addRow("S&pecies", self.species)
        self._form.addRow("&Vials", self.sample)
        self._form.addRow("Len&gths", self.lengths)
        self._form.addRow("", self.skip_empty)
        actions = hbox(
            None,
            button("Close", self.reject),
            button("&Export…", self._choose_place, "export", primary=True),
        )
        lay_out(self, self._form, self.notice, None, actions)
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("0") * 76)
        self.format.currentIndexChanged.connect(self._format_chosen)
        self._format_chosen()
        self.format.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._choose_place()
        else:
            super().keyPressEvent(event)

    def _format_chosen(self) -> None:
        self._form.setRowVisible(self.sample, self.format.currentData() == "genetics")
        self._form.setRowVisible(self.lengths, self.format.currentData() in exporter.BY_SIZE)
        self._form.setRowVisible(self.skip_empty, self.format.currentData() == "xlsx")
        self.notice.clear()

    def _choose_place(self) -> None:
        kind, project = self.format.currentData(), self._controller.project
        folder = Path(laptop.recall("export_folder", str(project.path.resolve().parent)))
        suffix = exporter.FORMATS[kind].suffix
        parts = (
            project.protocol.name,
            self.season.currentData(),
            None if suffix == f".{kind}" else kind,
        )
        name = safe_name(" ".join(str(part) for part in parts if part))
        if suffix:
            chosen = file_dialogs.file_to_save(
                self, "Export", str(folder / (name + suffix)), f"*{suffix}"
            )
            path = Path(chosen if chosen.lower().endswith(suffix) else chosen + suffix)
        else:
            chosen = file_dialogs.folder(self, "Where should the export's folder go?", str(folder))
            path = Path(chosen) / name
        if chosen:
            laptop.remember("export_folder", str(path.parent))
            self.export_to(path)

    def export_to(self, path: Path) -> None:
        kind = self.format.currentData()
        sample = self.sample.text().strip() if kind == "genetics" else ""
        try:
            if sample and not sample.isdecimal():
                raise FieldappError(f"Vials: {quoted(sample)} is not a whole number. Correct it.")
            texts = (box.text() for box in (self.first, self.last, self.site, self.species))
            record_filter = exporter.parse_filter(
                self._controller.project, self.season.currentData(), *texts
            )
        except FieldappError as error:
            self._fail(error)
            return

        def done(result: tuple[list[Path], list[str]]) -> None:
            paths, warnings = result
            more = (
                [f"… and {len(warnings) - _MOST_WARNINGS} more."]
                if len(warnings) > _MOST_WARNINGS
                else []
            )
            lines = [
                f"Exported {counted(len(paths), 'file')} to {path}",
                *warnings[:_MOST_WARNINGS],
                *more,
            ]
            self.notice.show_message("warning" if warnings else "good", "\n".join(lines))
            self.adjustSize()

        size = int(sample) if sample else None
        skip_empty = kind == "xlsx" and self.skip_empty.isChecked()
        lengths = self.lengths.text().strip() if kind in exporter.BY_SIZE else None
        work = self._controller.in_worker(
            lambda project, progress: exporter.export(
                project, kind, path, record_filter, size, progress, skip_empty, lengths
            )
        )
        ProgressDialog(self, "Exporting…", work, done, self._fail)

    def _fail(self, error: FieldappError) -> None:
        self.notice.show_message("error", str(error))
