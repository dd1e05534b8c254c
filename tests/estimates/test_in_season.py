"""The estimate to date, its projection, and the timing of earlier years."""

import pytest
from pytest import approx

from fieldapp.forms.values.dates import add_days
from tests.estimates.records import FISHERY, row_of, said, store, taku_season, week
from tests.support import file_of, pdf_pages


def earlier(project, year, first, form="wheel_fish", site=None):
    """100 fish a day for 40 days, between two days of one fish."""
    days = (
        {"date": add_days(f"{year}-{first}", n), "count": 100 if 0 <= n < 40 else 1}
        for n in range(-1, 41)
    )
    store(project, form, days, species="sockeye", site=site)


def test_the_run_to_date_is_projected_and_printed_on_one_page(taku, run, tmp_path):
    taku_season(taku)
    for year, first in ((2019, "06-27"), (2020, "07-01"), (2021, "07-05")):
        earlier(taku, year, first)
    file_of(taku).change_settings({"abundance.in_season_dropout": 0.2})
    words = ("estimate", "abundance", file_of(taku).path, "--as-of", "7/23", "--draws", 100)
    found = run(*words, "-o", "week.pdf", "--json").json
    # Three weeks of 125 marks and 500 caught, of which 25 have tags.
    assert found["estimate"] == approx(0.8 * 7500, rel=0.03)
    assert found["left_out"]["Records outside the chosen dates"] == 151
    # Tags take 3 days, so these fish had passed the wheels by 20 July: 24, 20 and 16 days in.
    (projection,) = found["tables"]["projection"]
    assert projection["estimate"] == approx(found["estimate"] / 0.5)
    assert (
        projection["lower"]
        < found["estimate"] / 0.6
        < found["estimate"] / 0.4
        < projection["upper"]
    )
    moved = found["tables"]["moved"]
    assert [row["as_of"] for row in moved] == ["2022-07-09", "2022-07-16", "2022-07-23"]
    last_week = taku.estimate("abundance", as_of="7/16", draws=100)
    assert (moved[1]["estimate"], moved[1]["upper"]) == (last_week["estimate"], last_week["upper"])
    (page,) = pdf_pages(tmp_path / "week.pdf")
    assert all(
        words in page
        for words in (
            "Projected season total",
            "percent high",
            "has moved",
            found["data_digest"][:20],
        )
    )


def test_with_no_earlier_year_there_is_no_projection_until_a_table_gives_one(taku, write):
    found = taku_season(taku, (500, 500)).estimate("bulletin")
    assert "as of 13 Jul 2022" in found["title"]
    assert "not projected" in " ".join(found["warnings"])
    table = write("date,cpue\n2020-06-01,0\n2020-07-01,1\n2020-08-01,3\n2020-09-01,0\n")
    (projection,) = taku.estimate("bulletin", timing=table)["tables"]["projection"]
    assert (projection["estimate"], projection["se"]) == (approx(4 * found["estimate"]), None)


def test_a_date_in_the_middle_of_a_weekly_catch_stops_at_the_saturday_before(taku):
    found = taku_season(taku).estimate("abundance", as_of=week(2, 2), draws=100)
    assert "as of 16 Jul 2022" in found["title"]
    assert "One catch covers the whole week" in said(found)


def test_with_daily_catches_the_weeks_end_on_the_date(taku):
    taku_season(taku, (250,) * 4)
    store(taku, "harvest", ({"date": week(n, 3)} for n in range(4)), catch=250, **FISHERY)
    found = taku.estimate("abundance", as_of=week(2, 4), draws=100)
    assert [row["weeks"] for row in found["tables"]["weeks"]] == ["7/7", "7/14", "7/21"]


@pytest.mark.parametrize("from_table", [False, True])
def test_the_dates_and_spans_of_earlier_runs(project, run, write, from_table):
    for year, first, later in ((2019, "06-01", "06-21"), (2020, "06-11", "06-21")):
        earlier(project, year, first, "net_fish", "Test net")
        earlier(project, year, later, "weir_count", "Tower")
    source = file_of(project).path
    if from_table:
        lines = (
            f"{row['date']},{name},{row['count']}"
            for form, name in (("net_fish", "Net"), ("weir_count", "Tower"))
            for row in file_of(project).records.find(form, {})
        )
        source = write("\n".join(("date,site,count", *lines)))
    found = run("estimate", "timing-history", source, "--json").json
    net = "Net" if from_table else "Gillnet, Test net"
    middle = row_of(found, "dates", source=net, percent=50)
    assert (middle["earliest"], middle["average"], middle["latest"]) == (
        "20 Jun",
        "25 Jun",
        "30 Jun",
    )
    assert row_of(found, "spans", source=net, percent=50)["estimate"] == 21
    # The tower reaches 10% on 24 June, which is 24 and 14 days into the net's 40.
    pair = row_of(found, "pairs", percent=10)
    assert (pair["least"], pair["most"]) == approx((14 / 40, 24 / 40), abs=0.001)
