"""The log's totals equal those of a simulated camp that knows every fish."""

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.support import column
from tests.tagging_camp import Camp

ODD_DAYS = {"failed test", "shared pen", "spool change", "reset", "long hold"}


def totals(project, table="cwt_summary"):
    assert sum(column(project, table, "pending")) == 0
    return tuple(sum(column(project, table, name)) for name in ("released", "valid_tagged"))


@pytest.mark.parametrize("seed", range(12))
def test_a_season_entered_afterward_from_its_paper(unuk, seed):
    camp = Camp(seed, days=14)
    for name, pen in enumerate(camp.pens):
        later = pen.morning | pen.at_release | {"release_date": pen.release}
        # On any one sheet of the pen, or copied onto all of them.
        holders = camp.rng.choice((pen.sheets[:1], pen.sheets[-1:], pen.sheets))
        for sheet in pen.sheets:
            unuk.add(
                "cwt_log", sheet | {"pen": str(name + 1)} | (later if sheet in holders else {})
            )
    assert totals(unuk) == totals(unuk, "cwt_daily") == camp.totals
    assert unuk.check() == []


class Crew:
    """Goes where the banner leads, and takes the numbers that the page offers."""

    def __init__(self, driver, camp):
        self.driver, self.page, self.camp = driver, driver.page, camp
        self.is_sport = "yesterday.overnight_morts" in self.page.editors

    def fill(self, source, values):
        for name, value in values.items():
            box = self.page.editors[f"{source}.{name}"]
            assert box.isVisible(), name
            box.take_focus()
            self.driver.type(f"{value}|")

    def choose(self, key):
        self.driver.press("Alt+U")
        QTest.keyClick(QApplication.activePopupWidget(), key)
        QApplication.processEvents()

    def _pen_on_screen(self, source):
        row = self.page.records.stored[source]
        key = ("date", "machine", "counter_begin")
        return next(
            pen
            for pen in self.camp.pens
            if any(all(sheet[name] == row[name] for name in key) for sheet in pen.sheets)
        )

    def _results(self, source):
        pen, row = self._pen_on_screen(source), self.page.records.stored[source]
        if row["retention"] is None:
            if pen.at_release:
                self.choose("l" if self.is_sport else "h")
                self.fill(source, {"release_date": pen.release})
            self.fill(source, pen.morning)
        else:
            retest = {name: n for name, n in pen.at_release.items() if name != "later_morts"}
            if retest:
                self.choose("r")
            self.fill(source, retest | {"later_morts": pen.at_release["later_morts"]})
        self.driver.press("Ctrl+S")

    def morning(self, day):
        source = "yesterday" if self.is_sport else "own"
        shown = self.page.records.stored.get("yesterday")
        if shown and shown["retention"] is None:
            self._results(source)
        for _ in range(10):
            if not self.page.waiting.text():
                break
            self.driver.press("Alt+Y")
            self._results(source)
        assert (self.page.day, self.page.waiting.text()) == (day, "")

    def tagging(self, day):
        pens = [pen for pen in self.camp.pens if pen.day == day]
        for number, pen in enumerate(pens, 1):
            for sheet in pen.sheets:
                self.driver.press("Ctrl+N")
                header = ("machine", "tag_code", "wire_sample")
                self.fill("own", {name: sheet[name] for name in header})
                if sheet["counter_reset_at"]:
                    self.choose("c")
                    self.fill("own", {"counter_reset_at": sheet["counter_reset_at"]})
                if offered := self.driver.text("own.counter_begin"):
                    assert offered == f"{sheet['counter_begin']:,}"
                else:
                    self.fill("own", {"counter_begin": sheet["counter_begin"]})
                offered = int(self.driver.text("own.retags") or 0)
                assert 0 <= sheet["retags"] - offered < 5  # what is left is the hand counter's
                names = ("counter_end", "retags", "tagging_morts")
                self.fill("own", {name: sheet[name] for name in names})
                if sheet is not pen.sheets[0]:
                    self.choose(str(number))
                self.driver.press("Ctrl+S")


@pytest.mark.parametrize(("layout", "seed"), [("commercial", 4), ("sport", 5)])
def test_a_season_entered_day_by_day_in_the_window(start, unuk, clock, layout, seed):
    camp = Camp(seed, days=5)
    assert camp.happened >= ODD_DAYS
    unuk._file.change_settings({"cwt_layout": layout})
    for day in camp.days:
        clock(f"{day}T08:00")
        crew = Crew(start(unuk, "cwt_log"), camp)
        crew.morning(day)
        crew.tagging(day)
        crew.driver.window.close()
    assert totals(unuk) == camp.totals
    assert unuk.check() == []
