import pytest

from fieldapp import FieldappError
from tests.support import column, rows

INCHES = "Date,Species,Length\n7/14/2022,coho,240\n7/15/2022,coho,250\n7/16/2022,coho,260\n"
SWAPPED = "Date,Species,Length\n3/6/2022,coho,600\n4/6/2022,coho,610\n5/6/2022,coho,620\n"
WEIR = "Date,Count\n1-Jun,0\n2-Jun,0\n3-Jun,4\n"


@pytest.fixture
def take(project, write):
    def take(content, form="asl", name="table.csv", into=project, **options):
        return into.import_tables(form, write(content, name), **options)[0]

    return take


def test_other_choices_stop_and_change_nothing(project, take):
    take(SWAPPED)
    before = rows(project, "asl")
    with pytest.raises(FieldappError, match=r"other choices \(date order\), and 3 records"):
        take(SWAPPED, dates="dmy")
    assert rows(project, "asl") == before


def test_a_choice_that_changes_nothing_is_not_said_to_be_applied(take):
    take(SWAPPED)
    report = take(SWAPPED, dates="mdy", codes={"species": {"coho": "coho"}})
    assert (report["already_present"], report["notes"], report["meaning"]) == (3, [], [])


def test_both_can_be_kept_and_neither_comes_again(project, take):
    take(SWAPPED)
    take(SWAPPED, dates="dmy", keep_repeats=True)
    assert [take(SWAPPED, **options)["added"] for options in ({}, {"dates": "dmy"})] == [0, 0]
    assert len(rows(project, "asl")) == 6


def test_replacing_keeps_and_lists_what_people_have_done(project, take):
    take(SWAPPED)
    edited, deleted, _ = column(project, "asl", "id")
    project.edit(edited, {"sex": "F"})
    project.delete(deleted)
    report = take(SWAPPED, dates="dmy", replace=True)
    assert (report["added"], report["replaced"], list(report["kept"])) == (1, 1, [edited])
    assert take(SWAPPED, dates="dmy")["added"] == 0
    assert [(row["date"], row["length_mm"]) for row in rows(project, "asl")] == [
        ("2022-03-06", 600),
        ("2022-06-05", 620),
    ]


def test_a_replacement_can_be_replaced_by_the_first_reading(project, take):
    for options in ({}, {"dates": "dmy", "replace": True}, {"replace": True}):
        take(SWAPPED, **options)
    assert column(project, "asl", "date") == ["2022-03-06", "2022-04-06", "2022-05-06"]


def test_units_are_corrected_in_a_sheet_that_has_grown(project, take):
    take(INCHES, form="juvenile", units={"length_mm": "mm"})
    take(INCHES + "7/17/2022,coho,20\n", form="juvenile", units={"length_mm": "cm"}, replace=True)
    assert column(project, "juvenile", "length_mm") == [2400, 2500, 2600, 200]


def test_nothing_is_replaced_by_an_import_that_holds_every_row(project, take):
    take("Date,Species,Length\n7/14/2022,coho,600\n")
    with pytest.raises(FieldappError, match="has not been replaced"):
        take("Date,Species,Length\n7/14/2022,coho,600\n", dates="dmy", replace=True)
    assert column(project, "asl", "length_mm") == [600]


def test_held_rows_come_in_once_their_code_is_explained(project, take):
    table = "Date,Species,Length\n7/14/2022,coho,600\n7/14/2022,zz,610\n"
    assert take(table)["held"] == 1
    take(table, codes={"species": {"zz": "chum"}})
    assert (column(project, "asl", "species"), project.check()) == (["coho", "chum"], [])


def test_two_years_with_the_very_same_rows_are_both_kept(project, take):
    for year in (2020, 2021):
        take(WEIR, "weir_count", f"weir {year}.csv", year=year, values={"species": "coho"})
    assert sum(column(project, "weir_count", "count")) == 8


def test_another_wheel_is_another_record(project, take):
    for wheel in "12":
        take(SWAPPED, "wheel_fish", values={"wheel": wheel})
    assert sorted(column(project, "wheel_fish", "wheel")) == list("111222")


def test_a_correction_reaches_a_laptop_that_imported_the_same_file(project, office, give, take):
    for laptop in (project, office):
        take(SWAPPED, into=laptop)
    take(SWAPPED, dates="dmy", replace=True)
    give(project, office)
    give(office, project)
    for laptop in (project, office):
        assert column(laptop, "asl", "date") == ["2022-06-03", "2022-06-04", "2022-06-05"]


def counts(take, table, name="weir.csv", **options):
    options.setdefault("values", {"species": "coho"})
    return take(table.replace("|", "\n"), "weir_count", name, **options)


@pytest.mark.parametrize("name", ["weir.csv", "next.csv"])
def test_another_days_rows_under_a_date_written_once_are_not_replaced(project, take, name):
    counts(take, "Date,Time,Count|7/1,0800,1|,0900,2|,1000,0")
    counts(take, "Date,Time,Count|7/2,0800,3|,0900,2|,1000,0", name, replace=True)
    assert column(project, "weir_count", "count") == [1, 2, 0, 3, 2, 0]


def test_another_sites_rows_under_a_site_written_once_are_added(project, take):
    for site in ("Left", "Right"):
        counts(take, f"Site,Date,Count|{site},7/1,0|,7/2,3|,7/3,1")
    assert sorted(column(project, "weir_count", "site")) == ["Left"] * 3 + ["Right"] * 3


def test_another_reach_is_not_the_same_file(project, take):
    for reach in ("upper", "lower"):
        take("Date,Species,Live\n8/1/2022,coho,2\n", "survey", values={"reach": reach})
    assert len(rows(project, "survey")) == 2


@pytest.mark.parametrize(
    ("again", "held", "replaced"),
    [
        ("Date,Count,Cum|7/1,3,3|7/2,50,53|7/3,4,57|7/4,1,58", 2, [3, 50, 4, 1]),
        ("Date,Count,Cum|7/1,4,4|7/2,5,9|7/3,4,13|7/4,1,14", 3, [4, 5, 4, 1]),
    ],
)
def test_a_changed_count_is_not_added_to_the_old_one(project, take, again, held, replaced):
    counts(take, "Date,Count,Cum|7/1,3,3|7/2,5,8|7/3,4,12")
    report = counts(take, again)
    assert (report["added"], report["held"]) == (1, held)
    assert "replace that import" in report["notes"][-1]
    counts(take, again, replace=True)
    assert (column(project, "weir_count", "count"), project.check()) == (replaced, [])


def test_ages_added_to_fish_with_no_card_do_not_double_them(project, take):
    take("Date,Species,Length\n7/1/2022,coho,550\n7/1/2022,coho,520\n")
    aged = "Date,Species,Length,Age\n7/1/2022,coho,550,1.1\n7/1/2022,coho,520,2.1\n"
    assert take(aged)["held"] == 2
    take(aged, replace=True)
    assert (column(project, "asl", "age"), project.check()) == (["1.1", "2.1"], [])


def test_other_fish_under_the_same_file_name_are_added(take):
    take("Date,Species,Length\n7/1/2022,coho,550\n")
    assert take("Date,Species,Length\n7/1/2022,coho,560\n")["added"] == 1


def test_a_new_row_that_proves_day_first_offers_to_correct_the_others(project, take):
    take(SWAPPED)
    with pytest.raises(FieldappError, match="--replace"):
        take(grown := SWAPPED + "13/6/2022,coho,630\n")
    take(grown, replace=True)
    assert {day[:7] for day in column(project, "asl", "date")} == {"2022-06"}


ZEROS = "Date,Count|" + "".join(f"7/{day},0|" for day in range(13, 23))


@pytest.mark.parametrize(
    ("first", "second", "name"),
    [
        ("Date,Count|7/14,40|7/15,3", "Date,Count|7/14,25|7/15,7", "weir.csv"),
        (
            "Date,Bank,Count|7/14,Left,40|7/15,Left,3",
            "Date,Bank,Count|7/14,Right,29|7/15,Right,3",
            "weir.csv",
        ),
        (ZEROS + "7/23,43", ZEROS + "7/23,32", "right.csv"),
        ("Date,Count|7/13,40|7/14,1|7/15,2", "Date,Count|7/14,1|7/15,2|7/16,32", "weir.csv"),
    ],
)
def test_replacing_spares_another_camps_counts_and_older_days(project, take, first, second, name):
    counts(take, first)
    counts(take, second, name, replace=True)
    assert sum(column(project, "weir_count", "count")) == 75


def test_other_counts_under_the_same_name_are_added_with_a_note(take):
    counts(take, "Date,Count|7/14,40")
    assert "If this one corrects it" in counts(take, "Date,Count|7/14,25")["notes"][-1]


def test_files_in_one_command_do_not_replace_each_other(project, write):
    paths = [write(SWAPPED, "a.csv"), write(SWAPPED + "6/6/2022,coho,630\n", "b.csv")]
    reports = project.import_tables("asl", paths, replace=True)
    assert [(report["added"], report["replaced"]) for report in reports] == [(3, 0), (1, 0)]


def test_another_hour_for_all_rows_is_another_count(project, take):
    for time in ("08:00", "09:00"):
        counts(take, "Species,Count|sockeye,4|chum,0", values={"date": "7/14", "time": time})
    assert column(project, "weir_count", "count") == [4, 0, 4, 0]


def test_a_sheet_may_grow_with_its_dates_written_another_way(take):
    take(table := "Date,Species,Length\n7/14/2022,coho,550\n,coho,520\n,coho,530\n")
    report = take(table + "7/15/2022,coho,560\n7/15/2022,coho,500\n")
    assert (report["added"], report["already_present"], report["held"]) == (2, 3, 0)
