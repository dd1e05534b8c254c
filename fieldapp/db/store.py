"""Creating and opening a project file."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Any

from fieldapp.db import migrations, schema
from fieldapp.db.changes import DEFAULT
from fieldapp.db.connection import Connection
from fieldapp.db.detection_schema import RAW_TABLES
from fieldapp.db.detections import Detections
from fieldapp.db.drafts import Drafts
from fieldapp.db.local import LocalValues
from fieldapp.db.log import Author, Batch, ChangeLog, Guard, Stamp
from fieldapp.db.merge import Merge, MergeResult
from fieldapp.db.outgoing import Outgoing
from fieldapp.db.records import Records
from fieldapp.db.verified import Verifications
from fieldapp.errors import DamagedFile, FieldappError, StorageError
from fieldapp.files import is_database
from fieldapp.forms import ids
from fieldapp.forms.transfer import RowPage


class Store:
    """One project file on disk: its connection, change log, queries and drafts."""

    def __init__(self, connection: Connection) -> None:
        self.path = connection.path
        self.log = ChangeLog(connection)
        self.records = Records(connection)
        self.detections = Detections(connection)
        self.outgoing = Outgoing(connection)
        self.verified = Verifications(connection)
        self.drafts = Drafts(connection)
        self.local = LocalValues(connection)
        self._connection = connection

    @classmethod
    def create(cls, path: Path, settings: Mapping[str, Any], author: Author) -> "Store":
        try:
            path.touch(exist_ok=False)
        except FileExistsError:
            raise FieldappError(
                f"{path} already exists, and a new project never overwrites a file. Open it, or "
                "choose another name."
            ) from None
        except OSError as error:
            raise StorageError(
                f"Cannot create {path}: {error.strerror}. Check that the folder exists and "
                "that you can write to it."
            ) from error
        store = None
        try:
            store = cls(Connection(path))
            store._create_schema(settings, author)
        except BaseException:
            if store:
                store.close()
            path.unlink()
            raise
        return store

    def _create_schema(self, settings: Mapping[str, Any], author: Author) -> None:
        with self.writing(author) as batch:
            self._connection.write(f"PRAGMA application_id = {schema.APPLICATION_ID}")
            self._connection.write(f"PRAGMA user_version = {migrations.format_version()}")
            schema.create_missing(self._connection.schema_editor())
            for key, value in settings.items():
                batch.add("settings", {"key": key, "value": value}, setting_id(key), DEFAULT)

    @classmethod
    def open(cls, path: Path, patience: float | None = None) -> "Store":
        """`patience` is how long to wait, just for opening, if the file is in use."""
        if not path.is_file():
            raise FieldappError(
                f"There is no project file at {path}. Check the spelling, or start a new project."
            )
        foreign = DamagedFile(
            f"{path} is not a fieldapp project file, or its beginning is damaged. To bring in a "
            "spreadsheet, open a project and import it."
        )
        try:
            connection = Connection(path, patience)
        except DamagedFile:
            if is_database(path):
                raise
            raise foreign from None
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
        connection.set_patience(None)
        return cls(connection)

    def close(self) -> None:
        self._connection.close()

    @contextmanager
    def writing(
        self,
        author: Author,
        reason: str | None = None,
        *,
        keep: bool = True,
        draft: str = "",
        guard: Guard | None = None,
        stamp: Stamp | None = None,
    ) -> Iterator[Batch]:
        """One transaction. The named draft goes with it, so a crash cannot leave both."""
        clears_draft = draft and keep
        with (
            self.drafts.saving(draft, None) if clears_draft else self._connection.transaction(keep)
        ):
            batch = Batch(self.log, author, reason, guard, stamp)
            yield batch
            if batch.has_settings:
                self.log.follow_settings()

    def merge(self, pages: Iterable[RowPage], between: Callable[[], None]) -> MergeResult:
        return Merge(self._connection, self.log).run(pages, between)

    def savepoint(self) -> AbstractContextManager[None]:
        return self._connection.savepoint()

    def waiting_changes(self) -> int:
        """Those whose predecessor has not arrived."""
        return int(
            self._connection.value(
                "SELECT count(*) FROM changes c WHERE replaces <> '[]' AND EXISTS (SELECT 1 FROM "
                "json_each(c.replaces) r WHERE NOT EXISTS (SELECT 1 FROM changes p "
                "WHERE p.record = c.record AND p.id = r.value))"
            )
        )

    def contacts(self) -> list[dict[str, Any]]:
        rows = self._connection.named_rows("SELECT * FROM contacts ORDER BY heard_at")
        renames = self.log.tables.layout().renamed_sites
        return [
            row
            | {
                "site": renames.get(row["site"], row["site"]) or None,
                "expected": json.loads(row["expected"]),
            }
            for row in rows
        ]

    def note_contact(self, laptop: str, site: str | None, heard_at: str, expected: Any) -> None:
        self._connection.write(
            "INSERT OR REPLACE INTO contacts VALUES (?, ?, ?, ?)",
            (laptop, site or "", heard_at, json.dumps(expected)),
        )

    def fingerprint(self) -> str:
        """Differs whenever something has been stored."""
        last = self._connection.value("SELECT id FROM changes ORDER BY seq DESC LIMIT 1")
        return " ".join(map(str, (last, *map(self.detections.size, RAW_TABLES))))

    def origin(self) -> str:
        """Its first change, which is the same in every copy and backup of this file."""
        return str(self._connection.value("SELECT id FROM changes ORDER BY seq LIMIT 1"))

    def copy_to(self, path: Path) -> None:
        self._connection.copy_to(path)

    def start_afresh(self, local: Mapping[str, Any]) -> None:
        """For a copy that goes to another laptop: drop what was only this one's."""
        with self._connection.transaction():
            for table in ("drafts", "contacts"):
                self._connection.write(f"DELETE FROM {table}")
            for key, value in local.items():
                self.local.set(key, value)

    def check(self) -> None:
        self._connection.check()

    def is_locked(self) -> bool:
        """Whether reading would have to wait, or would fail."""
        return self.obstacle() is not None

    def obstacle(self) -> StorageError | None:
        return self._connection.obstacle()

    def set_patience(self, seconds: float | None) -> None:
        """How long to wait for another program, or None for the usual time."""
        self._connection.set_patience(seconds)

    def waiting_at_most(self, seconds: float) -> AbstractContextManager[None]:
        return self._connection.waiting_at_most(seconds)

    def call_before_long_waits(self, on_wait: Callable[[], None]) -> None:
        self._connection.call_before_long_waits(on_wait)

    def rebuild_tables(self) -> None:
        with self._connection.transaction():
            self.log.rebuild_tables()

    def settings(self) -> dict[str, Any]:
        return {row["key"]: row["value"] for row in self.records.find("settings", {})}


def setting_id(key: str) -> str:
    return ids.content_id("setting", key)
