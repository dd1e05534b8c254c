"""A figure is the same wherever it is shown."""

import pytest

from fieldapp.forms import totaling
from fieldapp.forms.catalog import catch
from fieldapp.forms.match import Between
from fieldapp.summaries import day_totals
from fieldapp.sync import satellite
from tests.support import SHEET, column, file_of, pdf_pages, rows

DAY = SHEET["date"]


def add_batch(project, begin, live, with_cwt, without_cwt, date=DAY):
    counts = {"counter_begin": begin, "counter_end": begin + live, "retags": 0}
    test = {"overnight_morts": 0, "tested_with_cwt": with_cwt, "tested_without_cwt": without_cwt}
    project.add("cwt_log", SHEET | counts | test | {"date": date})


def test_one_batch_shows_its_own_retention_everywhere(project, tmp_path):
    add_batch(project, 0, 120, 98, 2)  # 117.6 valid, rounded to 118, and 118 / 120 is 98.33%
    assert column(project, "cwt_log", "retention") == [0.98]
    assert column(project, "cwt_summary", "valid_tagged") == [118]
    assert column(project, "cwt_summary", "retention") == [0.98]
    assert [row["retention"] for row in day_totals.for_day(file_of(project), DAY)] == [0.98]
    assert "retention:98 " in satellite.compose(file_of(project), DAY)[0]
    project.print("cwt_summary", tmp_path / "codes.pdf")
    printed = pdf_pages(tmp_path / "codes.pdf")[0]
    assert "98%" in printed
    assert "98.3" not in printed


def test_the_retention_of_several_batches_is_weighted_by_their_live_fish(project):
    add_batch(project, 0, 900, 100, 0)
    add_batch(project, 900, 100, 80, 20)
    add_batch(project, 1000, 1000, 90, 10, date="2022-10-04")
    add_batch(project, 2000, 5000, None, None, date="2022-10-04")  # pending, so it has no weight
    days = day_totals.for_days(file_of(project), Between(DAY, "2022-10-31"))
    # (900 + 80) / 1,000, and with the next day (980 + 900) / 2,000. Unweighted, both are 90%.
    assert [day["retention"] for day in days] == pytest.approx([0.98, 0.9])
    assert day_totals.sum_days(days)[0]["retention"] == pytest.approx(0.94)
    assert column(project, "cwt_summary", "retention") == pytest.approx([0.94])


def test_a_code_with_no_tested_batch_has_no_retention(project):
    add_batch(project, 0, 120, None, None)
    assert column(project, "cwt_summary", "retention") == [None]


def test_a_rounded_retention_in_a_message_agrees_with_the_records(project, write):
    add_batch(project, 0, 1000, 101, 2)  # 98.0583%
    project.receive(write("\n".join(satellite.compose(file_of(project), DAY)), "message.txt"))
    (report,) = rows(project, "daily_report")
    assert (report["retention"], report["status"]) == (0.9806, satellite.AGREES)


def test_cpue_divides_each_sites_catch_by_that_sites_hours(project):
    for site, stop, fish in (("Upper", "10:00", 10), ("Lower", "16:00", 8)):
        where = {"date": DAY, "site": site, "wheel": "1"}
        project.add("wheel_effort", where | {"start": "08:00", "stop": stop})
        project.add("wheel_fish", where | {"species": "sockeye", "count": fish})
    expected = {"Upper": 10 / 2, "Lower": 8 / 8}
    daily = (row for row in rows(project, "wheel_daily") if row["species"] == "sockeye")
    assert {row["site"]: row["cpue"] for row in daily} == expected
    today = day_totals.for_day(file_of(project), DAY)
    assert {row["site"]: row["cpue"] for row in today} == expected
    on_entry_page = dict(
        totaling.on_sheet(
            catch.WHEEL_FISH, rows(project, "wheel_fish"), rows(project, "wheel_effort")
        )
    )
    assert on_entry_page["Upper: Sockeye"] == "10  (CPUE 5.00)"
    assert on_entry_page["Lower: Sockeye"] == "8  (CPUE 1.00)"


def test_a_seasons_hours_are_not_a_sum_of_rounded_days(project):
    for day in range(1, 10):
        project.add("net_set", {"date": f"2022-07-{day:02}", "start": "08:00", "stop": "08:20"})
    days = day_totals.for_days(file_of(project), Between("2022-07-01", "2022-08-01"))
    assert day_totals.sum_days(days)[0]["hours"] == 3  # 9 × 0.33 is 2.97


def fish_a_day(project, date, stop, **catch):
    where = {"date": date, "wheel": "1"}
    if stop != "no effort":
        project.add("wheel_effort", where | {"start": "08:00", "stop": stop})
    for species, fish in catch.items():
        project.add("wheel_fish", where | {"species": species, "count": fish})


@pytest.mark.parametrize("report", ["weekly", "season"])
def test_the_cpue_of_several_days_is_their_catch_over_all_their_hours(project, tmp_path, report):
    fish_a_day(project, "2022-07-11", "10:00", pink=4, coho=2)
    fish_a_day(project, "2022-07-12", "14:00", pink=1)
    project.print(report, tmp_path / "out.pdf", date="2022-07-12")
    text = " ".join(pdf_pages(tmp_path / "out.pdf"))
    assert ("pink 5 8.00 0.63" in text, "coho 2 8.00 0.25" in text) == (True, True)


@pytest.mark.parametrize(("stop", "catch"), [(None, {"coho": 1}), ("no effort", {"pink": 9})])
def test_several_days_have_no_cpue_until_all_their_hours_are_known(project, tmp_path, stop, catch):
    fish_a_day(project, "2022-07-11", "10:00", pink=4)
    fish_a_day(project, "2022-07-12", stop, **catch)
    days = day_totals.for_days(file_of(project), Between("2022-07-01", "2022-08-01"))
    assert {row["cpue"] for row in day_totals.sum_days(days)} == {None}
    project.print("weekly", tmp_path / "out.pdf")
    assert "CPUE is left blank" in pdf_pages(tmp_path / "out.pdf")[0]
