"""Today with ten seasons in the file, against one: python -m benchmarks.many_seasons"""

import statistics
import tempfile
import time
from contextlib import closing
from pathlib import Path

from benchmarks import seasons
from benchmarks.entry import application
from fieldapp.core import backups
from fieldapp.core.project_file import ProjectFile
from fieldapp.settings import edit_protocol
from fieldapp.ui.application import open_window
from fieldapp.ui.jobs import Job

FISH, LAST_YEAR, RUNS, TARGET = 20_000, 2022, 5, 1.5


def build(path, count):
    first = LAST_YEAR - count + 1
    with closing(ProjectFile.create(path, "taku", first, site=seasons.SITE)) as project_file:
        project_file.change_settings({"tag_digits_after_wheel": 0})
        for year in range(first, LAST_YEAR + 1):
            if year > first:
                edit_protocol.start_season(project_file, year)
            seasons.add_season(project_file, FISH, seasons.SITE, f"{year}{seasons.LAST_DAY[4:]}")
        backups.back_up_if_needed(project_file, "daily")


def complete(app, path):
    """Seconds from opening the file until every record is checked and every chart is drawn."""
    began, window = time.perf_counter(), open_window(path)
    window.show()
    page = window.workspace.page
    while not (page.charts.cards and page.charts.is_drawn) or any(
        job.is_running for job in window.findChildren(Job)
    ):
        app.processEvents()
        time.sleep(0.02)
    took, problems = time.perf_counter() - began, page.problems.count()
    window.close()
    return took, problems


def main():
    with tempfile.TemporaryDirectory() as folder:
        app, paths = application(folder), {n: Path(folder, f"{n}.fieldapp") for n in (1, 10)}
        for count, path in paths.items():
            build(path, count)
        complete(app, paths[1])  # loads the fonts
        runs = [{count: complete(app, path) for count, path in paths.items()} for _ in range(RUNS)]
    one, ten = (statistics.median(run[count][0] for run in runs) for count in paths)
    print(f"One season of {FISH:,} fish: {one:.1f} s, with {runs[0][1][1]:,} problems")
    print(f"Ten seasons: {ten:.1f} s, with {runs[0][10][1]:,} problems: {ten / one:.2f} times")
    print(f"Target ({TARGET} times): {'met' if ten <= TARGET * one else 'MISSED'}")


if __name__ == "__main__":
    main()
