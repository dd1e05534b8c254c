"""A season of made-up data for each built-in protocol."""

from datetime import date
from pathlib import Path

from fieldapp import laptop
from fieldapp.core.project_file import ProjectFile
from fieldapp.demo import seasons
from fieldapp.demo.crew import DemoCrew
from fieldapp.errors import FieldappError, quoted, suggest
from fieldapp.progress import Progress, no_progress


def open_demo(
    path: Path | None, protocol: str = "", progress: Progress = no_progress
) -> ProjectFile:
    """Build the demo, or open it as it was left. A file that is not the demo is never touched."""
    protocol = protocol.lower() or seasons.FIRST_SHOWN
    if protocol not in seasons.SEASONS:
        raise FieldappError(
            f"There is no demo of {quoted(protocol)}. {suggest(protocol, seasons.SEASONS)}"
        )
    path = path or laptop.home() / f"demo-{protocol}.fieldapp"
    name = f"{protocol.replace('-', ' ').capitalize()} demo (made-up data)"
    if path.is_file():
        project = ProjectFile.open(path)
        if project.protocol.is_demo and project.protocol.name == name:
            return project
        project.close()
    site, fill = seasons.SEASONS[protocol]
    # Last year, so that no day of the season is in the future.
    project = ProjectFile.create(
        path, protocol, date.today().year - 1, name=name, site=site, who="Demo", is_demo=True
    )
    try:
        with project.writing() as batch:
            fill(DemoCrew(project, batch, progress))
    except BaseException:
        project.close()
        path.unlink()
        raise
    project.who = laptop.recorder()
    return project
