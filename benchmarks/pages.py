"""Opening each page, and building a day's packet: python -m benchmarks.pages"""

import tempfile
import time
from contextlib import closing
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QProgressBar

from benchmarks import seasons
from benchmarks.entry import LARGE, USUAL, application, timed, wheel_window
from fieldapp.core.project_file import ProjectFile
from fieldapp.forms.values.dates import add_days
from fieldapp.reports import render
from fieldapp.reports.catalog import PrintRequest
from fieldapp.ui.jobs import Job

TARGET_MS, TARGET_REPORT_MS = 300, 2000
_GIVE_UP_SECONDS = 20


def watch(window, is_busy):
    """How long the work behind a page took, and the longest that the window did not answer."""
    loop, ticks = QEventLoop(), [time.perf_counter()]

    def tick():
        ticks.append(time.perf_counter())
        if not is_busy() or ticks[-1] - ticks[0] > _GIVE_UP_SECONDS:
            loop.quit()

    timer = QTimer(window, interval=10, timeout=tick)
    timer.start()
    loop.exec()
    timer.stop()
    return 1000 * (ticks[-1] - ticks[0]), 1000 * max(b - a for a, b in pairwise(ticks))


def open_page(app, window, name):
    def show():
        window.show_page(name)
        app.processEvents()

    opening, page = timed(show), window.workspace.page
    has_progress = any(bar.isVisible() for bar in page.findChildren(QProgressBar))
    filled, frozen = watch(window, lambda: any(job.is_running for job in page.findChildren(Job)))
    return opening, filled, frozen, has_progress


def pages(app, path):
    """While every record is being checked in the background, as it is after each start."""
    window, is_met, worst = wheel_window(path), True, 0
    for name in [*window.workspace.entries][::-1]:
        opening, filled, frozen, has_progress = open_page(app, window, name)
        is_met &= max(opening, frozen) <= TARGET_MS and (has_progress or filled <= TARGET_MS)
        worst = max(worst, opening, frozen)
        more = f", filled {filled:,.0f} ms later behind a progress bar" if has_progress else ""
        print(f"  {name}: opens in {opening:.0f} ms{more}; longest pause {frozen:.0f} ms")
    window.close()
    return is_met, worst


def packet(path, day):
    with closing(ProjectFile.open(path)) as project_file:
        fish = project_file.records.count("wheel_fish", {"date": day})
        return fish, timed(lambda: render.render(project_file, PrintRequest("daily", day)))


def main():
    with tempfile.TemporaryDirectory() as folder:
        app, is_met = application(folder), True
        small = Path(folder, "small.fieldapp")
        seasons.tagged_sockeye(small, seasons.ON_LAST_DAY + seasons.DAYS).close()
        packet(small, seasons.LAST_DAY)  # loads the fonts
        _, baseline = packet(small, seasons.LAST_DAY)
        print(f"Baseline, the same packet from a file of little else: {baseline:.0f} ms")
        for fish in (USUAL, LARGE):
            path = Path(folder, f"{fish}.fieldapp")
            seasons.tagged_sockeye(path, fish).close()
            print(f"{fish:,} fish")
            for day in (seasons.LAST_DAY, add_days(seasons.LAST_DAY, -1)):
                count, took = packet(path, day)
                is_met &= took <= TARGET_REPORT_MS
                print(
                    f"  packet of {count:,} fish: {took:.0f} ms, {took / baseline:.1f} times "
                    "the baseline"
                )
            are_quick, worst = pages(app, path)
            is_met &= are_quick
            print(f"  longest wait on any page: {worst:.0f} ms")
    print(
        f"Target ({TARGET_MS} ms a page, {TARGET_REPORT_MS} ms a packet): "
        f"{'met' if is_met else 'MISSED'}"
    )


if __name__ == "__main__":
    main()
