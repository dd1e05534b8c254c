"""Bringing an older project file up to this version's format."""

from collections.abc import Callable
from datetime import datetime
from pathlib import Path

from fieldapp.db import schema
from fieldapp.db.connection import Connection
from fieldapp.db.log import ChangeLog
from fieldapp.files import replacing

Step = Callable[[Connection], None]

# STEPS[0] takes format 1 to format 2, and so on. New tables, columns, indexes and calculations
# follow from the declarations, so a step for those alone is `lambda connection: None`.
STEPS: list[Step] = [lambda connection: None]


def format_version() -> int:
    return len(STEPS) + 1


def migrate(connection: Connection) -> Path:
    """Back the file up beside itself, then upgrade it in one transaction. Returns the backup."""
    path, version = connection.path, connection.value("PRAGMA user_version")
    stamp = datetime.now().strftime("%Y%m%d-%H%M%S-%f")
    backup = path.with_name(f"{path.stem}.format-{version}.{stamp}{path.suffix}")
    with replacing(backup) as partial:
        connection.copy_to(partial)
    with connection.transaction():
        # Read again: another window may have migrated it while this one waited for the lock.
        for step in STEPS[connection.value("PRAGMA user_version") - 1 :]:
            step(connection)
        schema.create_missing(connection.schema_editor())
        ChangeLog(connection).rebuild_tables()
        connection.write(f"PRAGMA user_version = {format_version()}")
    return backup
