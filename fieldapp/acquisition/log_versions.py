"""The logs that one file can become: one for each way to read it, of which one is counted.

Stored readings never change. So a file that is read another way gets another log, and the earlier
one is withdrawn.
"""

import hashlib
from dataclasses import asdict
from typing import Any, NamedTuple

from fieldapp.acquisition.log_text import CHUNK, LogText
from fieldapp.core.project_file import ProjectFile
from fieldapp.devices import files
from fieldapp.devices.date_order import ORDERS
from fieldapp.files import open_input
from fieldapp.forms import ids
from fieldapp.forms.form import Row

Place = tuple[str | None, str | None]  # site and antenna


class Version(NamedTuple):
    order: str
    is_corrected: bool = False  # it has dates or codes that the first release misread


class LogVersions:
    """Ids come from content, so that one file loaded at two camps is one log."""

    def __init__(
        self, project: ProjectFile, text: LogText, kind: files.LogFormat, place: Place
    ) -> None:
        self._project, self._place = project, place
        with open_input(text.path) as file:
            self._digest = hashlib.file_digest(file, "sha256").hexdigest()
        # What goes into an id, and the version that it stands for. The first release's come first.
        self._keys: list[tuple[Any, Version]]
        settings = asdict(project.protocol.radios) if kind.device == "ats" else None
        if settings is not None:
            self._keys = [(settings, Version("mdy"))]
        elif kind is files.HPR:
            proved = files.first_hpr_order(text.opening()[:CHUNK])
            self._keys = [(False, Version(proved or "dmy")), (True, Version(proved or "mdy"))]
        else:
            self._keys = [(False, Version("mdy")), (True, Version("mdy"))]
        versions = (Version(order, flag) for order in ORDERS for flag in (False, True))
        self._keys += [([settings, *version], version) for version in versions]
        self.counted = self._counted(kind, text.path.name)

    def _ids(self, place: Place) -> dict[str, Version]:
        return {
            ids.content_id("load", self._digest, *place, key): version
            for key, version in self._keys
        }

    def _counted(self, kind: files.LogFormat, source: str) -> list[tuple[Row, Version]]:
        """This file's logs that are not withdrawn, at whatever site they were loaded."""
        logs = self._project.records.find("device_logs", {"device": kind.device})
        logs = [log for log in logs if not log["is_withdrawn"]]
        places = {self._place, *((log["site"], log["antenna"]) for log in logs)}
        places |= {self._first_place(log) for log in logs if log["source"] == source}
        known = {log: version for place in places for log, version in self._ids(place).items()}
        return [(log, known[log["id"]]) for log in logs if log["id"] in known]

    def _first_place(self, log: Row) -> Place:
        """Its id was made from these, and they may have been corrected since."""
        changes = self._project.log.of_record(log["id"])
        first = next((each.fields for each in changes if "source" in each.fields), log)
        return first.get("site"), first.get("antenna")

    @property
    def last_order(self) -> str | None:
        return self.counted[-1][1].order if self.counted else None

    def log_for(self, version: Version) -> str:
        """One that is counted already if there is one, since it may hold corrections."""
        fitting = [log for log, each in self._ids(self._place).items() if each == version]
        counted = {log["id"] for log, _ in self.counted}
        return next((log for log in fitting if log in counted), fitting[0])

    def replaced_by(self, version: Version) -> list[Row]:
        return [log for log, each in self.counted if each != version]
