import pytest

from fieldapp.forms.match import in_season
from fieldapp.summaries import day_totals
from tests.support import file_of, messages, pdf_pages, rules, values

DAY, NEXT = "2022-04-20", "2022-04-21"


@pytest.fixture
def fished(unuk):
    for day, gear, effort, area in (
        (DAY, "trap", 100, "Upper"),
        (DAY, "trap", 50, "Lower"),
        (DAY, "seine", 4, None),
        (NEXT, "trap", 150, None),
    ):
        unuk.add("juvenile_effort", {"date": day, "gear": gear, "effort": effort, "area": area})
    for gear, species, count in (
        ("trap", "chinook", 600),
        ("trap", "coho", 75),
        ("seine", "chinook", 210),
    ):
        unuk.add("juvenile_catch", {"date": DAY, "gear": gear, "species": species, "count": count})
    return unuk


def test_cpue_is_each_gears_catch_over_its_own_effort(fished):
    assert values(
        fished, "juvenile_catch_daily", "date", "gear", "species", "catch", "effort", "cpue"
    ) == [
        (DAY, "seine", "chinook", 210, 4, 52.5),
        (DAY, "trap", "chinook", 600, 150, 4),
        (DAY, "trap", "coho", 75, 150, 0.5),
        (NEXT, "trap", "chinook", 0, 150, 0),
    ]
    assert rules(fished) == []


def test_a_seasons_cpue_counts_the_days_with_no_catch(fished):
    days = day_totals.for_days(file_of(fished), in_season(2022))
    found = {(row["group"], row["species"]): row["cpue"] for row in day_totals.sum_days(days)}
    assert found == {("seine", "chinook"): 52.5, ("trap", "chinook"): 2, ("trap", "coho"): 0.25}


def test_a_catch_with_no_effort_has_a_warning_and_no_cpue(fished, tmp_path):
    fished.add("juvenile_catch", {"date": NEXT, "gear": "seine", "count": 90})
    assert "no effort for seine" in messages(fished)
    days = day_totals.for_days(file_of(fished), in_season(2022))
    assert [r["cpue"] for r in day_totals.sum_days(days) if r["group"] == "seine"] == [None]
    fished.print("juvenile_catch", tmp_path / "catch.pdf")
    [page] = pdf_pages(tmp_path / "catch.pdf")
    assert "Chinook, trap 600 (CPUE 2.00)" in page
    assert "Chinook, seine 300 Chinook" in page


def test_the_message_gives_each_gear(fished, make_project, write, give):
    parts = fished.message(DAY)
    assert "juvenile-catch / chinook by:seine fish:210 effort:4" in parts[0]
    office = make_project("unuk", file="office.fieldapp")
    office.receive(write("\n".join(parts), "message.txt"))
    give(fished, office)
    assert sorted(values(office, "daily_report", "part", "species", "fish", "status")) == [
        ("seine", "chinook", 210, "agrees with the records"),
        ("trap", "chinook", 600, "agrees with the records"),
        ("trap", "coho", 75, "agrees with the records"),
    ]
