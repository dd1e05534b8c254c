"""Rows pasted from a spreadsheet into an entry page."""

from dataclasses import asdict

from fieldapp.errors import FieldappError, counted
from fieldapp.formats.import_options import ImportQuestion
from fieldapp.forms.form import Form
from fieldapp.imports import importer
from fieldapp.ui.page import Page


def paste_rows(page: Page, form: Form, text: str, order: list[str], given: dict[str, str]) -> None:
    def done(result: tuple[importer.ImportReport, str]) -> None:
        report, batch = result
        is_clean = not (report.held or report.warnings)
        what = f"pasting {counted(report.rows_read, 'row')}"
        page.controller.saved(batch, what, "saved" if is_clean else "warning")
        warnings = (
            f" See Review for {report.held:,} held and {counted(len(report.warnings), 'warning')}."
        )
        words = f"Pasted. {importer.summary(asdict(report))}.{'' if is_clean else warnings}"
        page.notice.show_message(
            "good" if is_clean else "warning", " ".join([words, *report.notes])
        )

    def failed(error: FieldappError) -> None:
        page.controller.save_failed()
        cause = (
            f"{error.cause} Use Import for these." if isinstance(error, ImportQuestion) else error
        )
        page.notice.show_message("error", f"Nothing was pasted. {cause}")

    page.controller.write_in_worker(
        page,
        "Pasting rows…",
        lambda project, _: importer.paste(project, form, text, order, given),
        done,
        failed,
    )
