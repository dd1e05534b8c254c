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

FISH, LAST_YEAR, RUNS, TARGET = 20_000, 2022, 3, 1.5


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
    """Seconds from opening the file until the page is drawn, and until every record is checked."""
    began, window = time.perf_counter(), open_window(path)
    window.show()
    page = window.workspace.page

    def seconds_until(is_done):
        while not is_done():
            app.processEvents()
            time.sleep(0.01)
        return time.perf_counter() - began

    drawn = seconds_until(lambda: page.charts.cards and page.charts.is_drawn)
    checked = seconds_until(lambda: not any(job.is_running for job in window.findChildren(Job)))
    window.close()
    return drawn, checked


def main():
    with tempfile.TemporaryDirectory() as folder:
        app, paths = application(folder), [Path(folder, f"{n}.fieldapp") for n in (1, 10)]
        for path in paths:
            build(path, int(path.stem))
        complete(app, paths[0])  # loads the fonts
        runs = [[complete(app, path) for path in paths] for _ in range(RUNS)]
    is_met = True
    for part, what in enumerate(("To-dos, totals, goals and charts", "With the count of problems")):
        one, ten = (statistics.median(run[file][part] for run in runs) for file in (0, 1))
        is_met &= ten <= TARGET * one
        print(f"{what}: {one:.1f} s with one season, {ten:.1f} s with ten, {ten / one:.2f} times")
    print(f"Target ({TARGET} times): {'met' if is_met else 'MISSED'}")


if __name__ == "__main__":
    main()
