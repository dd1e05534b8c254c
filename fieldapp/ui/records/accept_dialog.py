"""Accepting warnings, with a name and a note."""

from collections.abc import Sequence

from fieldapp.core import review
from fieldapp.errors import counted
from fieldapp.ui.page import Page
from fieldapp.ui.widgets import TextBox, with_mnemonic
from fieldapp.ui.widgets.dialogs import LineDialog

_MOST_SHOWN = 4


class AcceptDialog(LineDialog):
    def __init__(self, page: Page, chosen: Sequence[review.Finding], about: str = "") -> None:
        """`about` says what they are, in place of their messages."""
        what, name = counted(len(chosen), "warning"), TextBox(page.project.who)

        def accept(note: str) -> None:
            batch = review.accept(page.project, chosen, note, name.text())
            page.controller.saved(batch, f"accepting {what}")
            page.notice.show_message("good", f"Accepted {what}. Press Ctrl+Z to undo.")

        listed = "".join(f"\n• {each.problem.message}" for each in chosen[:_MOST_SHOWN])
        listed += f"\n• and {len(chosen) - _MOST_SHOWN:,} more" if chosen[_MOST_SHOWN:] else ""
        question = (
            f"Accept {what}{f' ({about}).' if about else f':{listed}'}\nWhy is the value correct?"
        )
        super().__init__(page, "Accept", question, accept, more=with_mnemonic("Accepted &by", name))
