from fieldapp.forms.match import in_season
from fieldapp.summaries import day_totals
from tests.support import FISH, SHEET, file_of

DAY, NEXT_DAY = "2022-07-12", "2022-07-13"


def figures(rows, *names):
    return [tuple(row.get(name) for name in names) for row in rows]


def of_day(project, *names):
    return figures(day_totals.for_day(file_of(project), DAY), *names)


def of_season(project, *names):
    days = day_totals.for_days(file_of(project), in_season(2022))
    return figures(day_totals.sum_days(days), *names)


def test_a_weirs_day_shows_an_expanded_count_only_where_an_hour_was_cut_short(project):
    for species, count, minutes in (
        ("chinook", 10, 20),
        ("chinook", 5, None),
        ("chum", 7, 60),
        ("chum", None, None),
        ("coho", -4, 30),
    ):
        watch = {"date": DAY, "time": "0800", "minutes_counted": minutes}
        project.add("weir_count", watch | {"species": species, "count": count})
    assert of_day(project, "species", "fish", "expanded") == [
        ("chinook", 15, 35),
        ("chum", 7, None),
        ("coho", -4, -8),
    ]


def test_a_site_that_fished_and_caught_nothing_has_its_hours(taku):
    for site, stop in (("Upper", "10:00"), ("Lower", "08:20")):
        taku.add("wheel_effort", {"date": DAY, "site": site, "start": "08:00", "stop": stop})
    taku.add("wheel_fish", {"date": DAY, "site": "Upper", "species": "pink", "count": 5})
    assert of_day(taku, "site", "fish", "hours", "cpue") == [
        ("Lower", 0, 0.33, 0),
        ("Upper", 5, 2, 2.5),
    ]


def test_a_seasons_hours_are_all_that_the_site_fished_whatever_it_caught(project):
    for day, stop in ((DAY, "08:20"), (NEXT_DAY, "10:15")):
        project.add("wheel_effort", {"date": day, "start": "08:00", "stop": stop})
        project.add("wheel_fish", FISH | {"date": day, "tag": day[-2:]})
    project.add("wheel_fish", {"date": DAY, "species": "pink", "count": 5})
    project.add("wheel_fish", FISH | {"date": NEXT_DAY, "recap_tag": "12"})
    assert of_season(project, "species", "fish", "hours", "tagged", "radios", "recaptures") == [
        ("chinook", 3, 2.58, 2, None, 1),
        ("pink", 5, 2.58, None, None, None),
    ]


def test_samples_are_counted_by_kind_and_an_untested_batch_has_no_valid_tags(project):
    for form in ("asl", "spawning", "asl"):
        project.add(form, FISH)
    project.add("juvenile", {"date": DAY, "species": "chinook", "length_mm": 70})
    untested = dict.fromkeys(("tested_with_cwt", "tested_without_cwt"))
    project.add("cwt_log", SHEET | untested | {"date": DAY})
    project.add("cwt_log", SHEET | {"date": NEXT_DAY})
    names = ("kind", "fish", "tagged", "valid_tagged")
    samples = [("adults", 3, None, None), ("juveniles", 1, None, None)]
    assert of_day(project, *names) == [("cwt", None, 1236, None), *samples]
    assert of_season(project, *names) == [("cwt", None, 2472, 1221), *samples]


def test_the_site_is_listed_unless_it_is_the_laptops_and_a_column_only_if_used(project):
    listed = []
    for site in ("Upper", "Lower"):
        project.add("asl", FISH | {"site": site})
        listing = day_totals.display_listing(
            file_of(project), day_totals.for_day(file_of(project), DAY), own_site="Upper"
        )
        listed.append([column.name for column in listing.columns])
    assert listed == [["kind", "species", "fish"], ["site", "kind", "species", "fish"]]


def test_each_figure_of_a_wheels_day_is_listed_once(project):
    project.add("wheel_effort", {"date": DAY, "start": "08:00", "stop": "08:20"})
    project.add("wheel_fish", FISH | {"tag": "1"})
    listing = day_totals.display_listing(
        file_of(project), day_totals.for_day(file_of(project), DAY)
    )
    shown = [(column.name, column.show(listing.rows[0][column.name])) for column in listing.columns]
    assert shown[2:] == [("fish", "1"), ("hours", "0.33"), ("cpue", "3.00"), ("tagged", "1")]
