import pytest

from tests.support import column, file_of, rows, rules


def count(project, day, number, species="chinook", **more):
    project.add(
        "weir_count", {"date": f"2022-07-{day:02}", "species": species, "count": number} | more
    )


def passage(project, *names, species="chinook"):
    found = (row for row in rows(project, "weir_daily") if row["species"] == species)
    return [tuple(row[name] for name in names) for row in found]


def test_a_missed_day_is_a_gap_and_downstream_fish_come_off(project):
    count(project, 1, 10, time="0800")
    count(project, 1, -2, time="0900")
    count(project, 4, 20)
    assert passage(project, "passage", "basis", "cumulative_passage") == [
        (8, "counted", 8),
        (None, "gap", 8),
        (None, "gap", 8),
        (20, "counted", 28),
    ]
    file_of(project).change_settings({"interpolate_counts": True})
    assert passage(project, "count", "passage", "basis", "cumulative_passage")[1:] == [
        (None, 12, "interpolated", 20),
        (None, 16, "interpolated", 36),
        (20, 20, "counted", 56),
    ]


def test_a_species_not_seen_on_a_counted_day_is_zero_but_a_blank_count_is_not(project):
    count(project, 1, 5)
    count(project, 2, 7, "chum")
    count(project, 3, 7, "chum")
    count(project, 3, None)
    assert passage(project, "passage", "basis") == [(5, "counted"), (0, "counted"), (None, "gap")]


def test_part_hours_are_expanded_and_missed_hours_are_reported(project):
    for day, each_hour in ((1, 1), (2, 2), (3, 5)):
        for hour in range(24):
            if (day, hour) != (2, 6):
                count(project, day, each_hour, time=f"{hour:02}00", minutes_counted=20)
    assert passage(project, "count", "passage", "basis", "hours_missing") == [
        (24, 72, "expanded", 0),
        (46, 138, "part of the day", 1),
        (120, 360, "expanded", 0),
    ]
    file_of(project).change_settings({"interpolate_counts": True})
    # Midway between that hour's 3 and 15.
    assert passage(project, "passage", "basis")[1] == (138 + 9, "hours interpolated")


def test_two_watches_in_one_hour_are_one_sample_of_it(project):
    count(project, 1, 4, time="0800", minutes_counted=15)
    count(project, 1, 6, time="0830", minutes_counted=15)
    assert passage(project, "passage", "hours_missing") == [(20, 23)]


def test_the_peak_adds_reaches_but_not_observers(project):
    for day, observer, reach, live, dead in (
        ("08-01", "AB", "lower", 40, 1),
        ("08-01", "AB", "upper", 30, None),
        ("08-08", "AB", None, 50, 10),
        ("08-08", "CD", None, 55, 9),
    ):
        survey = {"date": f"2022-{day}", "site": "Kerr", "species": "chinook", "method": "foot"}
        project.add(
            "survey", survey | {"observer": observer, "reach": reach, "live": live, "dead": dead}
        )
    [peak] = rows(project, "survey_peaks")
    assert [peak[n] for n in ("date", "live", "dead", "peak", "surveys")] == [
        "2022-08-01",
        70,
        1,
        71,
        3,
    ]


def test_an_hour_watched_whole_or_nearly_is_expanded_by_no_more_than_was_missed(project):
    for time, minutes in (("0800", 60), ("0900", 40), ("1000", 45), ("1030", 30)):
        count(project, 1, 10, time=time, minutes_counted=minutes)
    assert passage(project, "count", "passage", "hours_missing") == [(40, 10 + 15 + 20, 21)]


def test_of_two_equal_peaks_the_first_is_kept_and_an_uncounted_part_stays_blank(project):
    for day, live in ((15, 70), (8, 70), (1, 20)):
        project.add("survey", {"date": f"2022-08-{day:02}", "species": "chinook", "live": live})
    [peak] = rows(project, "survey_peaks")
    assert (peak["date"], peak["peak"], peak["dead"]) == ("2022-08-08", 70, None)


@pytest.mark.parametrize(
    ("second", "peak", "expected"),
    [
        ({"live": 30}, 40, ["reach_counted_twice"]),
        ({"live": 40}, 40, ["entered_twice"]),
        ({"dead": 3}, 43, []),
        ({"live": 30, "observer": "CD"}, 40, []),
    ],
)
def test_a_second_count_that_is_left_out_of_a_survey_is_questioned(project, second, peak, expected):
    count = {"date": "2022-08-03", "site": "Creek", "species": "chinook", "observer": "AB"}
    project.add("survey", count | {"live": 40})
    record = project.add("survey", count | second)
    assert (column(project, "survey_peaks", "peak"), rules(project, record)) == ([peak], expected)


def test_a_towers_standard_error_is_from_successive_differences(make_project):
    tower = make_project("unalakleet", site="North River tower")
    for day in ("7/1", "7/3"):
        for hour in range(24):
            count = {"count": 2 * (hour % 2), "minutes_counted": 20}
            tower.add("weir_count", {"date": day, "time": f"{hour:02}00"} | count)
    tower.add("weir_count", {"date": "7/4", "count": 50})
    # 24 of the day's 72 periods, with s squared = 23 x 4 / (2 x 23).
    error = ((1 - 24 / 72) * 72**2 * 2 / 24) ** 0.5
    assert column(tower, "weir_daily", "passage_se") == pytest.approx([error] * 3 + [0])
