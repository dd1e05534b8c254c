"""`Project`: the public Python API."""

from __future__ import annotations

import logging
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from fieldapp.acquisition import log_files, spools
from fieldapp.clock import now
from fieldapp.core import backups, editing, entry_page, history, review
from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import FieldappError, StorageError, quoted
from fieldapp.estimates import runner
from fieldapp.exports import any_table, exporter
from fieldapp.formats.import_options import ImportOptions
from fieldapp.forms.parsing import as_text
from fieldapp.imports import importer
from fieldapp.reports.catalog import PrintRequest
from fieldapp.sync import receive, satellite, send

if TYPE_CHECKING:
    import pandas as pd

AnyPath = str | PathLike[str]


def _listed(paths: AnyPath | Iterable[AnyPath]) -> list[Path]:
    return [Path(path) for path in ([paths] if isinstance(paths, str | PathLike) else paths)]


class Project:
    """A project file. A request that fails raises `FieldappError` and changes nothing."""

    def __init__(self, file: ProjectFile) -> None:
        """Private: use `open` or `create`."""
        self._file = file

    @classmethod
    def open(cls, path: AnyPath, *, who: str | None = None) -> Self:
        """Open an existing file. `who` is the name that history gives to changes."""
        file = ProjectFile.open(Path(path), who)
        for words in spools.replay(file).messages:
            logging.getLogger("fieldapp").warning(words)
        return cls(file)

    @classmethod
    def create(
        cls,
        path: AnyPath,
        *,
        protocol: AnyPath,
        year: int,
        name: str | None = None,
        site: str | None = None,
        who: str | None = None,
    ) -> Self:
        """Start a new file from a built-in protocol's name or a TOML file's path."""
        chosen = protocol if isinstance(protocol, str) else Path(protocol)
        return cls(ProjectFile.create(Path(path), chosen, year, name=name, site=site, who=who))

    def close(self) -> None:
        """If anything was written, this also makes the day's backup."""
        try:
            if self._file.has_written:
                self._file.has_written = False
                self._back_up()
        finally:
            self._file.close()

    def _back_up(self) -> None:
        """A failure is only a warning, so that what has been saved does not look lost."""
        try:
            failures = backups.back_up_if_needed(self._file, "daily", once_a_day=True).warnings
        except StorageError as error:
            failures = [f"No backup was made. {error}"]
        for failure in failures:
            logging.getLogger("fieldapp").warning(failure)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def add(self, form: str, values: Mapping[str, Any], *, reason: str | None = None) -> str:
        """Save a record and return its id. Values are read as if they had been typed."""
        texts = editing.as_texts(values)
        _, validation = editing.commit(self._file, self._file.form(form), texts, reason=reason)
        return str(validation.row["id"])

    def edit(self, record: str, values: Mapping[str, Any], *, reason: str | None = None) -> None:
        """Change some fields. None or empty text makes a field blank."""
        form, _ = editing.require_record(self._file, record)
        editing.commit(self._file, form, editing.as_texts(values), record, reason)

    def delete(self, record: str, *, reason: str | None = None) -> None:
        editing.delete(self._file, [record], reason)

    def undelete(self, record: str, *, reason: str | None = None) -> None:
        editing.undelete(self._file, [record], reason)

    def history(self, record: str) -> list[dict[str, Any]]:
        """Each change to a record, oldest first. `values` maps a field to its old and new value."""
        return [asdict(event) for event in history.history(self._file, record)]

    def table(self, name: str, *, year: int | None = None) -> pd.DataFrame:
        """A form with its calculated columns, or a summary: every season unless one is given."""
        return any_table.listing(self._file, name, year).frame()

    def check(self, *, year: int | None = None, record: str | None = None) -> list[dict[str, Any]]:
        """The open problems, each with `id`, `form`, `field`, `level`, `rule` and `message`."""
        found = self._findings(record) if record else review.findings(self._file, year)
        return [review.problem_row(finding) for finding in found]

    def accept(self, record: str, rule: str, *, note: str) -> None:
        """Accept a record's warnings under one rule, until their values change."""
        found = [finding for finding in self._findings(record) if finding.problem.rule == rule]
        if not found:
            raise FieldappError(
                f"Record {record} has no open warning under the rule {quoted(rule)}. "
                "`fieldapp check FILE` lists each warning's rule."
            )
        review.accept(self._file, found, note)

    def _findings(self, record: str) -> list[review.Finding]:
        if editing.state_of(self._file, record).is_deleted and (
            lost := [each for each in review.lost_findings(self._file) if each.record == record]
        ):
            return lost
        form, row = editing.require_record(self._file, record)
        return review.findings_of(self._file, row, self._file.context(form))

    def import_tables(
        self,
        form: str,
        paths: AnyPath | Iterable[AnyPath],
        *,
        sheet: str | None = None,
        mapping: Mapping[str, str] | None = None,
        values: Mapping[str, Any] | None = None,
        units: Mapping[str, str] | None = None,
        dates: str | None = None,
        year: int | None = None,
        keep_repeats: bool = False,
        dry_run: bool = False,
        reason: str | None = None,
        codes: Mapping[str, Mapping[Any, Any]] | None = None,
        ages: str | None = None,
        across: str | None = None,
        fill_down: bool | None = None,
        replace: bool = False,
    ) -> list[dict[str, Any]]:
        """Import spreadsheets in one transaction, and return a report on each."""
        explained = {
            name: {as_text(cell): as_text(value) for cell, value in own.items()}
            for name, own in (codes or {}).items()
        }
        options = ImportOptions(
            sheet,
            mapping or {},
            editing.as_texts(values or {}),
            units or {},
            dates,
            year,
            keep_repeats,
            explained,
            ages,
            across,
            fill_down,
            replace,
        )
        reports = importer.import_files(
            self._file, self._file.form(form), _listed(paths), options, dry_run, reason
        )
        return [asdict(report) for report in reports]

    def undo_import(self, import_id: str | None = None, *, reason: str | None = None) -> list[str]:
        """Undo an import, by default the latest. Returns the ids kept because they were edited."""
        return [record for _, record in importer.undo_import(self._file, import_id, reason).kept]

    def load(
        self,
        paths: AnyPath | Iterable[AnyPath],
        *,
        site: str | None = None,
        antenna: str | None = None,
        offset: int | str | None = None,
        dates: str | None = None,
    ) -> list[dict[str, Any]]:
        """Load devices' files in one transaction. `offset` is added to a wrong clock's times.

        `dates` is `mdy` or `dmy`, for a file that does not show its order.
        """
        shift = None if offset is None else str(offset)
        options = log_files.LoadOptions(site, antenna, shift, dates=dates)
        reports, _ = log_files.load_files(self._file, _listed(paths), options)
        return [asdict(report) for report in reports]

    def print(
        self,
        report: str,
        path: AnyPath,
        *,
        date: Any = None,
        year: int | None = None,
        blank: bool = False,
        paper: str | None = None,
        site: str | Iterable[str] | None = None,
    ) -> None:
        """Write a printout as a PDF, for one day or else for one season, on `letter` or `a4`."""
        from fieldapp.reports import render

        day = None if date is None else entry_page.read_day(self._file, as_text(date))
        request = PrintRequest(report, day, year, blank, paper or "", sites=self._sites(site))
        render.print_to(self._file, request, Path(path))

    def export(
        self,
        format: str,
        path: AnyPath,
        *,
        year: int | None = None,
        first: Any = None,
        last: Any = None,
        site: str | None = None,
        species: str | None = None,
        sample: int | None = None,
        skip_empty: bool = False,
        lengths: str | None = None,
    ) -> list[Path]:
        """Write an export, and return the files written. What it leaves out is a `UserWarning`."""
        record_filter = exporter.parse_filter(
            self._file, year, as_text(first), as_text(last), site, species
        )
        paths, messages = exporter.export(
            self._file,
            format,
            Path(path),
            record_filter,
            sample,
            skip_empty=skip_empty,
            lengths=lengths,
        )
        for message in messages:
            warnings.warn(message, stacklevel=2)
        return paths

    def estimate(self, method: str, **options: Any) -> dict[str, Any]:
        """What `fieldapp estimate METHOD --json` gives. Options have `_` in place of `-`."""
        return runner.run(method, self._file, options).as_json()

    def send(self, path: AnyPath, *, since: Any = None) -> None:
        """Write a bundle of everything, or of what this file has stored since a date."""
        day = None if since is None else entry_page.read_day(self._file, as_text(since), now().year)
        send.send(self._file, Path(path), day)

    def receive(
        self, paths: AnyPath | Iterable[AnyPath], *, dry_run: bool = False
    ) -> dict[str, Any]:
        """Receive bundles, project files, satellite messages, or folders of them."""
        return asdict(receive.receive(self._file, _listed(paths), dry_run=dry_run))

    def message(self, date: Any, *, site: str | Iterable[str] | None = None) -> list[str]:
        """The parts of a day's satellite message, for this laptop's sites unless any are given."""
        day = entry_page.read_day(self._file, as_text(date))
        return satellite.compose(self._file.at_sites(self._sites(site)), day)

    def _sites(self, site: str | Iterable[str] | None) -> tuple[str, ...]:
        return entry_page.read_sites(self._file, [site] if isinstance(site, str) else site or ())

    def backup(self, folder: AnyPath) -> Path:
        return backups.write(self._file, Path(folder))
