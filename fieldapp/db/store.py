"""A project file, created or opened."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from fieldapp.db import migrations, schema
from fieldapp.db.changes import DEFAULT
from fieldapp.db.connection import Connection
from fieldapp.db.detections import Detections
from fieldapp.db.log import Author, Batch, Log
from fieldapp.db.records import Records
from fieldapp.errors import FieldappError, StorageError
from fieldapp.files import is_database
from fieldapp.forms import ids


class Store:
    def __init__(self, connection: Connection) -> None:
        self.path = connection.path
        self.log = Log(connection)
        self.records = Records(connection)
        self.detections = Detections(connection)
        self._connection = connection

    @classmethod
    def create(cls, path: Path, settings: Mapping[str, Any], author: Author) -> "Store":
        try:
            path.touch(exist_ok=False)
        except FileExistsError:
            raise FieldappError(
                f"{path} already exists, and a new project never overwrites a file. "
                "Open it, or choose another name."
            ) from None
        except OSError as error:
            raise StorageError(
                f"Cannot create {path}: {error.strerror}. Check that the folder exists and "
                "that you can write to it."
            ) from error
        store = None
        try:
            store = cls(Connection(path))
            store._lay_out(settings, author)
        except BaseException:
            if store:
                store.close()
            path.unlink()
            raise
        return store

    def _lay_out(self, settings: Mapping[str, Any], author: Author) -> None:
        with self.writing(author) as batch:
            self._connection.write(f"PRAGMA application_id = {schema.APPLICATION_ID}")
            self._connection.write(f"PRAGMA user_version = {migrations.format_version()}")
            schema.create_missing(self._connection.db)
            for key, value in settings.items():
                batch.add("settings", {"key": key, "value": value}, setting_id(key), DEFAULT)

    @classmethod
    def open(cls, path: Path) -> "Store":
        if not path.is_file():
            raise FieldappError(
                f"There is no project file at {path}. Check the spelling, or start a new project."
            )
        foreign = FieldappError(
            f"{path} is not a fieldapp project file, or cannot be read. To bring in a "
            "spreadsheet, open a project and import it."
        )
        if not is_database(path):
            raise foreign
        connection = Connection(path)
        try:
            version = connection.value("PRAGMA user_version")
            if connection.value("PRAGMA application_id") != schema.APPLICATION_ID or version < 1:
                raise foreign
            if version > migrations.format_version():
                raise FieldappError(
                    f"{path} was saved by a newer fieldapp (format {version}; this one reads up "
                    f"to {migrations.format_version()}). It is untouched. Update fieldapp."
                )
            if version < migrations.format_version():
                migrations.migrate(connection)
            # People copy the file by hand, and one in WAL mode leaves its newest rows behind.
            if connection.value("PRAGMA journal_mode") == "wal":
                connection.value("PRAGMA journal_mode = DELETE")
        except BaseException:
            connection.close()
            raise
        return cls(connection)

    def close(self) -> None:
        self._connection.close()

    @contextmanager
    def writing(
        self, author: Author, reason: str | None = None, *, keep: bool = True, draft: str = ""
    ) -> Iterator[Batch]:
        """One transaction. The named draft goes with it, so a crash cannot leave both."""
        with self._connection.transaction(keep):
            yield Batch(self.log, author, reason)
            if draft:
                self._connection.write("DELETE FROM drafts WHERE page = ?", (draft,))

    def is_locked(self) -> bool:
        return self._connection.is_locked()

    def rebuild_tables(self) -> None:
        with self._connection.transaction():
            self.log.rebuild_tables()

    def settings(self) -> dict[str, Any]:
        return {row["key"]: row["value"] for row in self.records.find("settings", {})}

    def drafts(self) -> dict[str, Any]:
        """Half-typed input by page, the most recently typed last."""
        found = self._connection.rows("SELECT page, content FROM drafts ORDER BY rowid")
        return {page: json.loads(content) for page, content in found}

    def keep_draft(self, page: str, content: Any) -> None:
        with self._connection.transaction():
            self._connection.write("DELETE FROM drafts WHERE page = ?", (page,))
            if content is not None:
                self._connection.write(
                    "INSERT INTO drafts VALUES (?, ?)", (page, json.dumps(content))
                )


def setting_id(key: str) -> str:
    return ids.content_id("setting", key)
