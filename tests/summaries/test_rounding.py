"""Halves round up wherever a figure is shown."""

import pytest

from fieldapp.estimates.result import format_figure
from fieldapp.forms.values.numbers import Rounded
from fieldapp.summaries import day_totals, tables
from tests.support import FISH, file_of, pdf_pages

DAY = FISH["date"]


@pytest.mark.parametrize(
    ("value", "places", "shown"),
    [
        (5 / 8, 2, "0.63"),
        (201 / 200, 2, "1.01"),  # just under the half as a float
        (0.6249, 2, "0.62"),
        (1234.5, 0, "1,235"),
        (-2.5, 0, "-3"),
        (-0.001, 2, "0.00"),
        (1e30, 0, f"{1e30:,.0f}"),
        (float("inf"), 1, "inf"),
    ],
)
def test_a_calculated_figure(value, places, shown):
    assert Rounded(places=places).show(value) == shown


def test_an_estimate():
    assert [format_figure(each) for each in (102.5, 1.125, 0.03125)] == ["103", "1.13", "0.0313"]


@pytest.mark.parametrize("report", ["wheel_fish", "wheel_daily", "daily"])
def test_five_fish_in_eight_hours(project, tmp_path, report):
    project.add("wheel_effort", {"date": DAY, "wheel": "1", "start": "0400", "stop": "1200"})
    project.add("wheel_fish", {"date": DAY, "wheel": "1", "species": "pink", "count": 5})
    project.print(report, tmp_path / "out.pdf", date=DAY)
    text = " ".join(pdf_pages(tmp_path / "out.pdf"))
    assert ("0.63" in text, "0.62" in text) == (True, False)


def test_a_mean_length_and_an_expanded_count(project):
    for length in (800, 805):
        project.add("asl", FISH | {"length_mm": length})
    project.add("weir_count", {"date": DAY, "species": "coho", "count": 1, "minutes_counted": 24})
    project_file = file_of(project)
    asl = project_file.form("asl")
    assert ("Mean length", "803 mm") in asl.totals(tables.day_rows(project_file, asl, DAY))
    assert day_totals.for_day(project_file, DAY)[0]["expanded"] == 3
