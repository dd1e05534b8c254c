"""Saving a correction from a page, and saying how it went."""

from collections.abc import Callable

from fieldapp.core import corrections, unsaved_rows
from fieldapp.core.corrections import Corrected, Correction
from fieldapp.errors import Declined, FieldappError
from fieldapp.ui.page import Page

_AT_ONCE = 50  # records. More are changed in the background
_MOST_WARNINGS = 2


def show_failure(page: Page, error: FieldappError, advice: str = "") -> None:
    if isinstance(error, Declined):
        page.notice.show_message("hint", f"Nothing was changed. {error}")
    else:
        page.controller.save_failed()
        page.notice.show_message("error", f"{error} {advice}".strip())


def _warnings(correction: Correction, done: Corrected) -> list[str]:
    """Those about the values that were changed, or about all of a record that is new."""
    names = {name for texts in correction.edits.values() for name in texts}
    return [
        problem.message
        for each in done.changed
        for problem in each.problems
        if problem.field in names or problem.is_error or each.row["id"] not in correction.edits
    ]


def correct(
    page: Page,
    correction: Correction,
    describe: Callable[[Corrected], str],
    then: Callable[[], object] = lambda: None,
    failed: Callable[[FieldappError], object] | None = None,
) -> None:
    """A few records are saved before this returns, so that the next key finds them changed."""
    controller, failed = page.controller, failed or (lambda error: show_failure(page, error))

    def saved(done: Corrected) -> None:
        what = describe(done)
        # While numbers are moved along one by one, each is briefly on two fish.
        warnings = _warnings(correction, done) if len(correction) <= 1 else []
        is_unsaved = any(unsaved_rows.HELD in each.row for each in done.changed)
        controller.saved(done.batch, what, "warning" if warnings else "saved")
        then()
        said = [f"{what[0].upper()}{what[1:]}.", *warnings[:_MOST_WARNINGS]]
        said += ["It is still not saved."] if is_unsaved and len(correction) == 1 else []
        page.notice.show_message(
            "warning" if warnings else "good",
            " ".join(said if warnings else [*said, "Ctrl+Z undoes it."]),
        )

    if len(correction) > _AT_ONCE:
        controller.write_in_worker(
            page,
            "Changing the records…",
            lambda project, progress: corrections.apply(project, correction, progress),
            saved,
            failed,
        )
        return
    try:
        done = controller.with_reason(lambda: corrections.apply(page.project, correction))
    except FieldappError as error:
        failed(error)
    else:
        saved(done)
