from fieldapp import Project
from fieldapp.forms.match import in_season
from fieldapp.summaries import day_totals, goals, season_charts
from tests.support import SHEET, file_of, rows


def standing(project, day, label):
    return next(
        each for each in goals.progress_as_of(file_of(project), day) if each.label.startswith(label)
    )


def stock(project, form, records):
    with file_of(project).writing() as batch:
        for values in records:
            batch.add(form, {"site": file_of(project).site} | values)


def sockeye(count, radios, day):
    fish = {"date": day, "species": "sockeye", "length_mm": 550, "count": 1}
    return [fish | ({"radio_mhz": 150.0} if n < radios else {}) for n in range(count)]


def test_radios_running_ahead_get_the_rate_that_makes_the_rest_last(taku):
    # Through week 28 the plan has 1 + 5 + 14 + 48 + 50 = 118 of 640. So 1,000 fish foretell
    # 1,000 x 522 / 118 = 4,424 more, for 440 radios: one in 10.
    stock(taku, "wheel_fish", sockeye(1000, 200, "2022-07-05"))
    radios = standing(taku, "2022-07-09", "Sockeye radios")
    assert radios.remark == "82 more than the 118 planned by today"
    assert "every 10th (now every 5th). About 4,424 more fish" in radios.advice
    assert "run out" not in radios.advice


def test_radios_on_plan_get_no_advice_and_those_behind_a_higher_rate(taku):
    stock(taku, "wheel_fish", sockeye(590, 118, "2022-07-05"))
    assert standing(taku, "2022-07-09", "Sockeye radios").advice == ""
    # Through week 29, 199 of 640: 590 x 441 / 199 = 1,307 fish for 522 radios.
    assert "every 3rd" in standing(taku, "2022-07-16", "Sockeye radios").advice


def test_a_suggested_rate_says_when_the_tags_would_not_last(taku):
    # 160 fish foretell 160 x 522 / 118 = 708 more, for 608 radios.
    stock(taku, "wheel_fish", sockeye(160, 32, "2022-07-05"))
    assert standing(taku, "2022-07-09", "Sockeye radios").advice == (
        "Suggested rate: every fish (now every 5th). About 708 more fish are expected, and 608 "
        "tags are left. At that rate the tags would run out early."
    )


def test_a_schedule_says_how_many_have_rolled_on(make_project):
    susitna = make_project("susitna")
    fish = {"date": "2022-05-24", "wheel": "1", "species": "chinook", "length_mm": 800}
    stock(susitna, "wheel_fish", [fish | {"radio_mhz": 151.0}])
    wheel = standing(susitna, "2022-05-27", "Radio wheel 1")
    assert (wheel.figure, wheel.remark) == ("1 of 33", "1 of 4 planned by today")


def test_the_spool_has_its_size_less_every_injection(make_project):
    stikine = make_project("stikine")
    stikine.add("cwt_log", SHEET | {"tag_code": "04-30-47"})
    assert standing(stikine, SHEET["date"], "Spool 04-30-47").remark == "8,750 tags left"
    assert standing(stikine, SHEET["date"], "Measure smolt").figure == "0 of 24"


def test_earlier_seasons_lie_under_this_one(make_project):
    stikine = make_project("stikine")
    for day in ("2020-05-01", "2022-05-02", "2022-05-03", "2022-05-09"):
        stikine.add("cwt_log", SHEET | {"date": day})
    chart = season_charts.charts_through(file_of(stikine), "2022-05-03")[0]
    assert chart.level == ("Goal 40,000", 40_000)
    assert [(series.label, series.points) for series in chart.series] == [
        ("2022", [("2022-05-02", 1221), ("2022-05-03", 2442)]),
        ("2020", [("2022-05-01", 1221)]),
    ]


def test_a_nights_fish_are_charted_on_the_day_that_their_period_began(taku):
    taku.add("wheel_effort", {"date": "2022-07-12", "wheel": "1", "start": "2200", "stop": "0200"})
    for day, time in (("2022-07-12", "2300"), ("2022-07-13", "0100")):
        taku.add("wheel_fish", {"date": day, "time": time, "wheel": "1", "species": "sockeye"})
    taku.add("conditions", {"date": "2022-07-12", "water_level": 6.5})
    catch, cpue, water = season_charts.charts_through(file_of(taku), "2022-07-13")[0].series
    assert [each.points for each in (catch, cpue, water)] == [
        [("2022-07-12", n)] for n in (2, 0.5, 6.5)
    ]


def test_the_days_totals_are_the_summaries(demos):
    with Project.open(demos("taku")) as taku:
        project_file = file_of(taku)
        days = day_totals.for_days(project_file, in_season(project_file.protocol.year))
        summary = {(r["date"], r["species"]): r for r in rows(taku, "wheel_daily") if r["catch"]}
    ours = {(row["date"], row["species"]): row for row in days if row["kind"] == "wheel"}
    assert {key: (row["fish"], row["cpue"]) for key, row in ours.items()} == {
        key: (row["catch"], row["cpue"]) for key, row in summary.items()
    }
    assert sum(row["fish"] for row in day_totals.sum_days(list(ours.values()))) == sum(
        r["catch"] for r in summary.values()
    )


def test_a_goal_of_valid_tags_says_how_many_await_their_test(make_project):
    stikine = make_project("stikine")
    stikine.add("cwt_log", SHEET | dict.fromkeys(("tested_with_cwt", "tested_without_cwt")))
    tagged = standing(stikine, SHEET["date"], "Chinook smolt")
    assert (tagged.figure, tagged.remark) == (
        "0 of 40,000",
        "Valid tags. 1,236 more need a retention test",
    )
