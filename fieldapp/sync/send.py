"""Writing the bundle that carries this file's data to another laptop."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from fieldapp import laptop
from fieldapp.clock import now
from fieldapp.core.project_file import ProjectFile
from fieldapp.db import migrations
from fieldapp.db.store import setting_id
from fieldapp.errors import counted
from fieldapp.files import safe_name
from fieldapp.formats import bundle
from fieldapp.forms.transfer import RowPage, Transfer, TransferHeader
from fieldapp.progress import Progress, check_cancelled, no_progress


@dataclass
class SendResult:
    path: Path
    changes: int = 0
    readings: int = 0
    has_settings: bool = False

    def describe(self) -> str:
        readings = f" and {counted(self.readings, 'device reading')}" if self.readings else ""
        size = -(-self.path.stat().st_size // 1000)
        changes = counted(self.changes, "change") + (
            " (settings included)" if self.has_settings else ""
        )
        return f"Wrote {self.path} ({size:,} KB), with {changes}{readings}."


def all_project_names(project: ProjectFile) -> list[str]:
    """A camp that has not yet heard of a new name must still be able to merge."""
    earlier = (change.fields.get("value") for change in project.log.of_record(setting_id("name")))
    return list(
        dict.fromkeys([project.protocol.name, *(name for name in earlier if isinstance(name, str))])
    )


def default_file_name(project: ProjectFile) -> str:
    whose = project.site or ("office" if project.role.is_office else laptop.name())
    return safe_name(f"{project.protocol.name} {whose} {now():%Y-%m-%d %H%M%S}") + bundle.SUFFIX


@dataclass(frozen=True)
class UnsentChanges:
    changes: int  # of this laptop's own making
    since: str | None  # the day on which the first was stored
    has_readings: bool


def unsent(project: ProjectFile) -> UnsentChanges:
    """What has been stored since this laptop last wrote a bundle that left nothing behind."""
    last, *readings = str(
        laptop.recall("sent", {}).get(str(project.path.resolve()), "- 0 0 0")
    ).split()
    changes, first = project.log.made_after(last, laptop.name())
    return UnsentChanges(
        changes, first and first[:10], readings != project.store.fingerprint().split()[1:]
    )


def send(
    project: ProjectFile, path: Path, since: str | None = None, progress: Progress = no_progress
) -> SendResult:
    store, sent = project.store, SendResult(path, has_settings=not since)
    held = store.outgoing.changes_held() if since else []
    readings = (
        {log: row["readings"] for log, row in store.detections.by_log().items()} if since else {}
    )
    label = TransferHeader(
        all_project_names(project),
        project.protocol.is_demo,
        migrations.format_version(),
        laptop.name(),
        project.site,
        since,
        held,
        readings,
        store.origin(),
    )

    def pages() -> Iterator[RowPage]:
        for name, rows in store.outgoing.pages(since):
            check_cancelled(progress)
            if name == "changes":
                sent.changes += len(rows)
            else:
                sent.readings += len(rows)
            yield name, rows

    fingerprint, unsent_since = store.fingerprint(), since and unsent(project).since
    bundle.write(path, Transfer(label, pages()))
    if not since or not unsent_since or since <= unsent_since:
        laptop.remember(
            "sent", laptop.recall("sent", {}) | {str(project.path.resolve()): fingerprint}
        )
    return sent
