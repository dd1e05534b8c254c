"""The context passed to every printout."""

from dataclasses import dataclass

from fieldapp.core import review
from fieldapp.core.project_file import ProjectFile
from fieldapp.forms.form import Form, Row
from fieldapp.forms.match import Where
from fieldapp.progress import Progress
from fieldapp.reports.layouts.document import PageSetup
from fieldapp.summaries import tables


@dataclass(frozen=True)
class PrintContext:
    """The project, period and page setup of one printout."""

    project: ProjectFile
    paper: PageSetup
    day: str | None
    year: int
    progress: Progress
    records: tuple[str, ...]

    def where(self, form: Form) -> Where:
        is_one_day = self.day and form.is_dated
        return {"date": self.day} if is_one_day else review.season_filter(form, self.year)

    def rows(self, form: Form, among: Where | None = None) -> list[Row]:
        if self.paper.is_blank:
            return []
        return tables.form_rows(
            self.project, form, {**self.where(form), **(among or {})}, self.progress
        )
