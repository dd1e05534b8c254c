"""Tables that could pass for right and give a wrong count. `|` ends a line."""

from datetime import date

import pytest
import xlsxwriter

from fieldapp import FieldappError
from tests.support import column, rules

SPECIES, HOURS, YEARS = ({"across": axis} for axis in ("species", "time", "year"))


@pytest.fixture
def take(project, write):
    def take(table, form="weir_count", **options):
        options.setdefault("values", {"species": "coho"})
        return project.import_tables(form, write(table.replace("|", "\n")), **options)[0]

    return take


@pytest.mark.parametrize(
    ("table", "options", "counts"),
    [
        (
            "Date,Species,Count,Notes|7/3,coho,3,|7/4,coho,4,|,coho,7,Total|7/5,coho,1,",
            {},
            [3, 4, 1],
        ),
        ("Date,Count|7/3,3|7/4,4|,7|7/5,1|7/6,2|,3|,10", {}, [3, 4, 1, 2]),
        ("Date,Time,Count|7/3,0800,3|,0900,4|,,7|7/4,0800,1|,0900,2|,,3|,,10", {}, [3, 4, 1, 2]),
        ("Date,Time,Count|7/3,0800,3|,0900,4|,1000,7|7/4,0800,1|,0900,2", {}, [3, 4, 7, 1, 2]),
        ("Date,Shift,Count|7/3,1,1|,2,1|,3,2|7/4,1,1|,2,2|,3,3", {}, [1, 1, 2, 1, 2, 3]),
        (
            "Date,Coho,Chum|7/3,3,1|7/4,4,2|,7,3|7/5,1,1|7/6,2,4|,3,5",
            SPECIES,
            [3, 1, 4, 2, 1, 1, 2, 4],
        ),
        ("Date,2020,2020 cum,2021,2021 %|1-Jun,3,3,4,50|2-Jun,2,5,4,100", YEARS, [3, 2, 4, 4]),
        (
            "Date,Pink,,Coho,|,Today,Total,Today,Total|7/3,1,1,4,4|7/4,2,3,5,9",
            SPECIES,
            [1, 4, 2, 5],
        ),
        ("Date,Pink,,,Coho,,|,Up,Down,Net,Up,Down,Net|7/3,9,1,8,4,2,2", SPECIES, [9, -1, 4, -2]),
    ],
)
def test_totals_and_shares_are_not_fish(project, take, table, options, counts):
    assert take(table, **options)["held"] == 0
    assert sorted(column(project, "weir_count", "count")) == sorted(counts)


@pytest.mark.parametrize("label", ["Total", "TOTALS:", "All reaches"])
def test_a_surveys_total_is_not_a_reach(project, take, label):
    take(f"Date,Reach,Live,Dead|8/1,1,10,2|8/1,2,5,0|8/1,{label},15,2", "survey")
    assert column(project, "survey", "total") == [12, 5]


@pytest.mark.parametrize(
    ("form", "table", "options", "words"),
    [
        (
            "weir_count",
            "Date,Count,Travel|7/3,10,upstream|7/3,2,downstream",
            {},
            "Travel=direction",
        ),
        ("weir_count", "Date,Chum,Chum clipped|7/3,10,3", SPECIES, "may be among those"),
        ("weir_count", "Date,Chum total,Coho|7/3,1,1|7/4,3,0|7/5,8,1", SPECIES, "running total"),
        ("weir_count", "Date,Chum,Coho|7/3,1,9||Date,Coho,Chum|7/4,9,1", SPECIES, "line 4 starts"),
        ("asl", "Date,Fish no,Length|7/3,1,600|Date,Length,Fish no|7/4,610,2", {}, "line 3 starts"),
        ("wheel_fish", "Date,Males,Females|7/1,3,4", {}, "These look like counts"),
    ],
)
def test_a_doubtful_column_stops_the_import(take, form, table, options, words):
    with pytest.raises(FieldappError, match=words):
        take(table, form, **options)


@pytest.mark.parametrize(
    ("form", "table"),
    [
        ("spawning", "Date,Sex,Count|8/1,M,1|8/1,F,30"),
        ("asl", "Date,Length,Frequency|8/1,600,1|8/1,610,12"),
        ("juvenile", "Date,Species,Length,Notes|5/1,coho,80,|5/2,coho,0,no catch"),
    ],
)
def test_a_row_of_many_fish_or_none_is_not_one_fish(take, form, table):
    report = take(table, form)
    assert (report["added"], report["held"]) == (1, 1)


def test_a_radio_frequency_is_no_count(take):
    assert take("Date,Length,Freq|8/1,600,150|8/1,610,151|8/1,610,150", "asl")["added"] == 3


@pytest.mark.parametrize(
    ("headings", "times"),
    [
        ("11:00,12:00,1:00", ["11:00", "12:00", "13:00"]),
        ("11-12 PM,12-1 PM,1-2 PM", ["11:00", "12:00", "13:00"]),
    ],
)
def test_hours_on_a_12_hour_clock(project, take, headings, times):
    take(f"Date,{headings}|7/3,1,2,3", **HOURS)
    assert column(project, "weir_count", "time") == times


@pytest.mark.parametrize("top", ["Date,Sex (female 1; male 2)", "Sex: 1=female 2=male|Date,Sex"])
def test_a_legend_in_other_words_or_in_the_title(project, take, top):
    heading = top.rpartition(",")[2]
    take(f"{top}|7/1,1|7/2,2", "asl", mapping={heading: "sex"})
    assert column(project, "asl", "sex") == ["F", "M"]


def test_a_month_a_year_and_a_wheel_written_once(project, take):
    take(
        "Year,Month,Day,Wheel,Length|2021,June,30,1,600|,July,1,,610|,,2,,620|,,2,2,630",
        "wheel_fish",
    )
    assert column(project, "wheel_fish", "date") == [
        "2021-06-30",
        "2021-07-01",
        *["2021-07-02"] * 2,
    ]
    assert column(project, "wheel_fish", "wheel") == list("1112")


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("Date,Count|8/1,1,200|8/2,950", "split at its comma"),
        ("Date,Count|31-Dec,1|1-Jan,2", "pass New Year"),
        ("Date,Time,Count|7/1,22:00,1|,23:00,2|,00:00,4", "past midnight"),
    ],
)
def test_a_likely_misreading_is_a_warning(take, table, words):
    assert words in " ".join(take(table)["warnings"])


def test_a_total_that_seldom_agrees_is_reported(take):
    report = take("Date,Pink,Coho,Total|7/3,10,1,11|7/4,3,2,50|7/5,4,2,60", **SPECIES)
    assert "not the sum of the counted columns on lines 3" in " ".join(report["notes"])


def test_an_adult_and_a_jack_are_not_one_count_entered_twice(project, take):
    take("Date,Chinook,Chinook jacks|7/3/2022,1,1", **SPECIES)
    assert (column(project, "weir_count", "count"), rules(project)) == ([1, 1], [])


def test_a_release_year_does_not_date_a_recovery(project, take):
    take("Release year,Date,Tag|2019,8/14,600", "recovery")
    assert column(project, "recovery", "date") == ["2022-08-14"]


def test_dates_that_a_spreadsheet_may_have_swapped_are_questioned(project, tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "swapped.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, ["Date", "", "13/06/2022"])
        sheet.write_datetime(1, 0, date(2022, 12, 6), book.add_format({"num_format": "m/d/yyyy"}))
        sheet.write_column(0, 1, ["Count", 4, 5])
    (report,) = project.import_tables("weir_count", path, values={"species": "coho"})
    assert "line 2: The spreadsheet may have swapped" in " ".join(report["warnings"])


@pytest.mark.parametrize(
    ("table", "options"),
    [("Date,Count,Direction|7/3,1.2E+01,down", {}), ("Date,Coho down|7/3,1.2E+01", SPECIES)],
)
def test_a_downstream_count_is_negative_however_it_is_spelled(project, take, table, options):
    take(table, **options)
    assert column(project, "weir_count", "count") == [-12]


@pytest.mark.parametrize(
    ("form", "table", "added", "held"),
    [
        ("asl", "Date,Length,Look|7/14,550,good|,520,poor|,535,average|,510,good", 4, 0),
        ("weir_count", "Date,Count,Notes|7/14,2,|7/15,3,|7/16,5,total includes 1 jack", 3, 0),
        ("survey", "Date,Reach,Live|8/1,1,2|8/2,2,3|8/3,All,5", 3, 0),
        ("juvenile", "Date,Length,Notes|5/3,80,|,84,|,82,mean|5/4,70,|,72,", 4, 0),
        ("juvenile", "Date,Length,Count|5/14,80,1|,85,1|,,2|5/15,80,1|,,9", 4, 1),
    ],
)
def test_a_record_is_not_taken_for_a_total(take, form, table, added, held):
    report = take(table, form)
    assert (report["added"], report["held"]) == (added, held)


def test_a_tag_code_is_not_filled_down_with_the_date(project, take):
    take("Date,Length,Tag code|5/1,80,041234|,60,|,70,", "juvenile")
    assert column(project, "juvenile", "tag_code") == ["041234", None, None]
