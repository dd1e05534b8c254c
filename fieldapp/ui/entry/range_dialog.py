"""Asks for a run of tag numbers, and adds them to the inventory."""

from fieldapp.core import editing, tag_ranges
from fieldapp.errors import FieldappError, counted
from fieldapp.forms.form import Form
from fieldapp.ui.jobs import ProgressDialog
from fieldapp.ui.page import Page
from fieldapp.ui.widgets.dialogs import LineDialog


class RangeDialog(LineDialog):
    def __init__(self, page: Page, form: Form, texts: editing.Texts) -> None:
        def add(text: str) -> None:
            rows, who = tag_ranges.parse_range(text), texts.get("scanned_by", "")

            def done(result: tuple[str, int]) -> None:
                batch, added = result
                page.controller.saved(batch, f"adding {counted(added, 'tag')}")
                rest = f" {len(rows) - added:,} were already listed." if added < len(rows) else ""
                page.notice.show_message(
                    "good", f"Added {counted(added, 'tag')}.{rest} Press Ctrl+Z to undo."
                )

            def failed(error: FieldappError) -> None:
                page.controller.save_failed()
                page.notice.show_message("error", f"Nothing was added. {error}")

            work = page.controller.in_worker(
                lambda project, progress: tag_ranges.add(project, form, rows, who, progress)
            )
            ProgressDialog(page, "Adding tags…", work, done, failed)

        question = (
            "Enter the first and last tag, like 20001-20500.\nFor radios, enter the frequency "
            "and then the pulse codes, like 150.122 1-50."
        )
        super().__init__(page, "Add range", question, add)
