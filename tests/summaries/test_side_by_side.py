import pytest

CATCH = {
    "2021-07-10": ("sockeye", 4),  # a Saturday, the last day of week 28
    "2021-07-11": ("sockeye", 6),
    "2021-07-12": ("pink", 1),
    "2022-07-10": ("sockeye", 20),  # a Sunday, the first day of week 29
    "2022-07-12": ("sockeye", 30),
}


@pytest.fixture
def compared(project, run):
    for date, (species, count) in CATCH.items():
        project.add("wheel_fish", {"date": date, "site": "A", "species": species, "count": count})
    project.add("wheel_fish", {"date": "2022-07-12", "site": "B", "species": "sockeye", "count": 7})

    def compared(*options):
        rows = run("seasons", "camp.fieldapp", "--json", *options).json
        return [tuple(row.values()) for row in rows]

    return compared


def test_a_day_worked_is_0_and_any_other_is_blank(compared):
    assert compared() == [("10 Jul", 4, 20), ("11 Jul", 6, None), ("12 Jul", 0, 37)]


def test_by_stat_week_site_and_running_total(compared):
    assert compared("--by", "week") == [(28, 4, None), (29, 6, 57)]
    assert compared("--running", "--site", "A") == [
        ("10 Jul", 4, 20),
        ("11 Jul", 10, 20),
        ("12 Jul", 10, 50),
    ]
    assert compared("--species", "humpy", "--by", "week") == [(28, 0, None), (29, 1, 0)]


def test_a_figure_that_no_season_has_is_refused(compared, run):
    assert "wheel sockeye fish" in run("seasons", "camp.fieldapp", "--source", "cwt", status=1).err
