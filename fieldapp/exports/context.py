"""The context passed to every export."""

from collections.abc import Callable
from dataclasses import dataclass, field

from fieldapp.core import entry_page
from fieldapp.core.project_file import ProjectFile
from fieldapp.core.record_filter import RecordFilter
from fieldapp.errors import FieldappError, quoted, suggest
from fieldapp.exports import any_table
from fieldapp.forms.form import Row
from fieldapp.progress import Progress
from fieldapp.sync import camps


@dataclass
class ExportContext:
    """The project and filter of one export, and the warnings that it collects."""

    project: ProjectFile
    record_filter: RecordFilter
    sample: int | None
    progress: Progress
    skip_empty: bool = False
    lengths: str = ""  # a size class, as it was typed
    warnings: list[str] = field(default_factory=list)
    # Which of the records that were read went in, if it is not those that pass the filter.
    includes: Callable[[Row], bool] | None = None

    def rows(self, table: str, record_filter: RecordFilter | None = None) -> list[Row]:
        return any_table.filtered_listing(
            self.project, table, record_filter or self.record_filter, self.progress
        ).rows

    def warn(self, count: int, words: str) -> None:
        if count:
            self.warnings.append(f"{words}: {count:,}.")

    def require_known_site(self) -> None:
        """A mistyped site would give an empty export that looks like a true one."""
        if site := self.record_filter.site:
            logs = self.project.records.distinct("device_logs", "site", {})
            known = sorted(
                {camp["site"] for camp in camps.list_camps(self.project) if camp["site"]}
                | {*logs, *entry_page.known_sites(self.project)}
            )
            if site not in known:
                raise FieldappError(
                    f"No record is from the site {quoted(site)}. {suggest(site, known)}"
                )
