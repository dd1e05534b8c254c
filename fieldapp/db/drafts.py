"""Input that is not saved yet, kept so that it comes back after a crash."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from fieldapp import laptop
from fieldapp.db.connection import Connection
from fieldapp.errors import FieldappError, StorageError
from fieldapp.files import write_whole

# Typing must not stall behind another program's lock.
_PATIENCE_SECONDS = 0.05
# Names the last waiting file taken in, so that one left by a crash cannot bring back a saved row.
_TAKEN = "last waiting file"


class Drafts:
    """Drafts by page. They wait in a file on the laptop while the project cannot be written."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self.prefix = ""  # keeps a second window's drafts apart from the first's
        self._taken = ""

    def _waiting_file(self) -> Path:
        owner = "second drafts" if self.prefix else "drafts"
        return laptop.home() / f"{laptop.file_key(self._connection.path)} {owner}.json"

    def _waiting(self) -> tuple[str, dict[str, Any]]:
        """The waiting file's token and drafts, unless the project is known to have them."""
        try:
            token, pages = json.loads(self._waiting_file().read_text("utf-8"))
            return ("", {}) if token == self._taken else (str(token), dict(pages))
        except (OSError, ValueError, TypeError):
            return "", {}

    def all(self) -> dict[str, Any]:
        """The most recently typed last."""
        found = self._connection.rows("SELECT page, content FROM drafts ORDER BY rowid")
        stored = {
            page.removeprefix(self.prefix): json.loads(content)
            for page, content in found
            if page.startswith(self.prefix)
        }
        self._taken = stored.pop(_TAKEN, "")
        waiting = self._waiting()[1]
        drafts = {page: each for page, each in stored.items() if page not in waiting} | waiting
        return {page: content for page, content in drafts.items() if content is not None}

    def save(self, page: str, content: Any) -> None:
        """None removes the page's draft."""
        try:
            with self._connection.waiting_at_most(_PATIENCE_SECONDS), self.saving(page, content):
                pass
        except StorageError as error:
            waiting = [os.urandom(8).hex(), self._waiting()[1] | {page: content}]
            try:
                write_whole(self._waiting_file(), json.dumps(waiting).encode())
            except FieldappError:
                raise error from None

    @contextmanager
    def saving(self, page: str, content: Any) -> Iterator[None]:
        """A transaction that ends by storing this draft, and any that were waiting."""
        token, waiting = self._waiting()
        if token:
            waiting[_TAKEN] = token
        with self._connection.transaction():
            yield
            for name, each in (waiting | {page: content}).items():
                self._connection.write("DELETE FROM drafts WHERE page = ?", (self.prefix + name,))
                if each is not None:
                    self._connection.write(
                        "INSERT INTO drafts VALUES (?, ?)", (self.prefix + name, json.dumps(each))
                    )
        if token:
            self._taken = token
            with suppress(OSError):
                self._waiting_file().unlink()
