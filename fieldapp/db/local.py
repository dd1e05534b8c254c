"""What one file knows about itself. It is outside the log, so it is never sent or received."""

import json
from typing import Any

from fieldapp.db.connection import Connection


class LocalValues:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def get(self, key: str) -> Any:
        stored = self._connection.value("SELECT value FROM this_file WHERE key = ?", (key,))
        return stored and json.loads(stored)

    def set(self, key: str, value: Any) -> None:
        """Inside the caller's transaction. None removes it."""
        self._connection.write("DELETE FROM this_file WHERE key = ?", (key,))
        if value is not None:
            self._connection.write("INSERT INTO this_file VALUES (?, ?)", (key, json.dumps(value)))
