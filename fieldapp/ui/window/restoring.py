"""Asking before a backup is restored, and offering one for a damaged file."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from fieldapp.core import backups
from fieldapp.errors import Cancelled, FieldappError, counted, quoted
from fieldapp.ui.jobs import ProgressDialog
from fieldapp.ui.widgets import ask


class RestoreQuestions(QObject):
    agreed = Signal(object, object)  # the paths of the backup and of the project
    failed = Signal(str)

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self._offered: set[Path] = set()

    def offer_last_good(self, path: Path, even_again: bool = False) -> None:
        """Once the window is on screen. Damage found in the background is offered only once."""
        from fieldapp.sync import restore

        def offer(backup: backups.Backup | None) -> None:
            if backup is None:
                return
            newer = backups.list_backups(backup.path.parent).index(backup)
            skipped = f" {counted(newer, 'newer backup')} could not be read." if newer else ""
            self.ask(backup.path, path, f"{path.name} is damaged.{skipped}", "last good backup")

        def search() -> None:
            ProgressDialog(
                self._window, "Checking the backups…", partial(restore.last_good, path), offer
            )

        if even_again or path not in self._offered:
            self._offered.add(path)
            QTimer.singleShot(0, self, search)

    def ask(self, backup: Path, path: Path, why: str = "", noun: str = "backup") -> None:
        from fieldapp.sync import restore

        def confirm(plan: restore.RestorePlan) -> None:
            known = backups.described(backup)
            which = f"from {known.made}" if known else f"in {backup.name}"
            paragraphs = (
                f"{why} {plan.mismatch}".strip(),
                f"Restore the {noun} of {quoted(plan.project_name)}, {which}?",
                plan.describe("will be"),
                "The current file will be kept in the same folder, under another name.",
            )
            # No shortcut letter: in a message box it works without Alt, and someone may be typing.
            yes = "Restore it anyway" if plan.mismatch else "Restore"
            if ask(self._window, "\n\n".join(filter(None, paragraphs)), yes, is_risky=True):
                self._offered.discard(path)
                self.agreed.emit(backup, path)

        def fail(error: FieldappError) -> None:
            if not isinstance(error, Cancelled):
                self.failed.emit(f"Nothing was restored. {error}")

        ProgressDialog(
            self._window, "Comparing…", partial(restore.plan, backup, path), confirm, fail
        )
