import pytest

from tests.support import rows, rules


def add_period(project, date, start, stop, wheel="1", **more):
    return project.add(
        "wheel_effort", {"date": date, "wheel": wheel, "start": start, "stop": stop} | more
    )


def caught(project, date, species="sockeye", form="wheel_fish", **more):
    return project.add(form, {"date": date, "species": species} | more)


def daily(project, *names, species="sockeye", table="wheel_daily"):
    found = (row for row in rows(project, table) if row["species"] == species)
    return [tuple(row[name] for name in names) for row in found]


def test_two_wheels_and_a_night_give_twelve_and_a_half_hours(taku):
    add_period(taku, "2022-07-12", "04:00", "12:00")
    add_period(taku, "2022-07-12", "22:00", "02:30", wheel="2")
    caught(taku, "2022-07-12", wheel="1", count=47)
    caught(taku, "2022-07-12", wheel="2", time="23:10", length_mm=500, tag="20001")
    caught(
        taku,
        "2022-07-13",
        wheel="2",
        time="01:15",
        length_mm=500,
        tag="20002",
        radio_mhz="150.122-4",
    )
    caught(taku, "2022-07-13", wheel="2", time="02:00", recap_tag="20001")
    names = ("date", "catch", "hours", "cpue", "tagged", "radios", "recaptures")
    assert daily(taku, *names) == [("2022-07-12", 50, 12.5, 4.0, 2, 1, 1)]


def test_a_day_fished_with_no_fish_is_zero_and_a_day_not_fished_is_absent(taku):
    for day in ("12", "13", "15"):
        add_period(taku, f"2022-07-{day}", "04:00", "12:00")
    caught(taku, "2022-07-12", count=8)
    caught(taku, "2022-07-15", count=4)
    assert daily(taku, "date", "catch", "cpue", "cumulative_catch") == [
        ("2022-07-12", 8, 1.0, 8),
        ("2022-07-13", 0, 0.0, 8),
        ("2022-07-15", 4, 0.5, 12),
    ]
    assert daily(taku, "catch", species="chum") == [(0,), (0,), (0,)]


def test_catch_with_no_effort_has_no_cpue_and_one_warning(project):
    for _ in range(3):
        caught(project, "2022-07-12")
    assert daily(project, "catch", "hours", "cpue", "site") == [(3, None, None, None)]
    assert rules(project) == ["catch_without_effort"]


def test_a_wheel_never_stopped_leaves_its_day_without_cpue(project):
    add_period(project, "2022-07-12", "04:00", "12:00")
    add_period(project, "2022-07-12", "04:00", None, wheel="2")
    caught(project, "2022-07-12", count=16)
    assert daily(project, "hours", "cpue") == [(8.0, None)]
    assert rules(project) == ["never_stopped"]


def test_with_no_species_listed_those_caught_get_the_zeros(project):
    add_period(project, "2022-07-12", "04:00", "12:00")
    assert daily(project, "catch", "hours", species=None) == [(0, 8.0)]
    add_period(project, "2022-07-13", "04:00", "12:00")
    caught(project, "2022-07-13")
    assert [(r["species"], r["catch"]) for r in rows(project, "wheel_daily")] == [
        ("sockeye", 0),
        ("sockeye", 1),
    ]


def test_sites_and_seasons_are_added_up_apart(project):
    for date, site, count in (
        ("2021-07-12", "A", 5),
        ("2022-07-12", "A", 7),
        ("2022-07-13", "B", 9),
    ):
        caught(project, date, site=site, count=count)
    assert daily(project, "cumulative_catch") == [(5,), (7,), (9,)]


def test_net_sets_add_their_minutes(project):
    for number, start, stop in ((1, "23:00", "23:20"), (2, "23:45", "00:10")):
        project.add(
            "net_set", {"date": "2022-06-20", "set_no": number, "start": start, "stop": stop}
        )
    caught(project, "2022-06-21", form="net_fish", set_no="2", time="00:05", count=3)
    assert daily(project, "date", "hours", "cpue", table="net_daily") == [
        ("2022-06-20", 0.75, pytest.approx(4))
    ]


@pytest.mark.parametrize(
    "table", ["wheel_daily", "net_daily", "weir_daily", "survey_peaks", "fish"]
)
def test_a_summary_of_nothing_is_empty(taku, table):
    assert taku.table(table).empty
