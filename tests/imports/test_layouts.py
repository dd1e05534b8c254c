import pytest

from fieldapp import FieldappError
from tests.support import column, rows, rules

COHO = {"species": "coho"}


@pytest.fixture
def take(project, write):
    def take(form, content, **options):
        options.setdefault("values", COHO)
        return project.import_tables(form, write(content.replace("|", "\n")), **options)[0]

    return take


@pytest.mark.parametrize(
    ("form", "table", "remedy"),
    [
        ("asl", "Date,Sex,Length|7/14/2022,0,600|7/14/2022,1,610", "--code sex:1=F"),
        ("asl", "Date,Species,Length|7/14/2022,CH,600", "--code species:CH=chum"),
        ("asl", "Date,Age|7/14/2022,42|7/14/2022,53", "--ages gilbert-rich"),
        ("weir_count", "Date,0600,0700,0800|7/14/2022,1,2,3", "--across time"),
        ("weir_count", "Date,Count,Down|7/14/2022,9,2", "Count=upstream"),
        ("juvenile", "Date,Caught in total|7/14/2022,40", "=count"),
    ],
)
def test_two_readings_stop_the_import(project, take, form, table, remedy):
    with pytest.raises(FieldappError, match=remedy):
        take(form, table)
    assert rows(project, form) == []


def test_european_ages_without_their_dot_need_no_question(project, take):
    take("asl", "Date,Age|7/14/2022,12|7/14/2022,13|7/14/2022,22")
    assert column(project, "asl", "age") == ["1.2", "1.3", "2.2"]


def test_a_code_for_a_field_that_the_form_lacks_is_refused(take):
    with pytest.raises(FieldappError, match="no such field"):
        take("asl", "Date,Sex|7/14/2022,1", codes={"sx": {"1": "F"}})


@pytest.mark.parametrize(
    ("species", "options", "last", "warned"),
    [
        ("sockeye", {}, None, False),
        ("chinook", {}, 999, True),
        ("sockeye", {"codes": {"length_mm": {"999": "999"}}}, 999, False),
    ],
)
def test_999_is_a_length_only_where_it_could_be_one(project, take, species, options, last, warned):
    table = "Date,Length|7/14/2022,560|7/14/2022,600|7/14/2022,-99|7/14/2022,999"
    take("asl", table, values={"species": species}, **options)
    assert column(project, "asl", "length_mm") == [560, 600, None, last]
    assert ("missing_code" in rules(project)) == warned


def test_a_count_of_99_is_a_count(project, take):
    take("weir_count", "Date,Count|7/14/2022,99|7/15/2022,4|7/16/2022,-999")
    assert column(project, "weir_count", "count") == [99, 4, None]


def test_a_total_that_disagrees_with_its_rows_is_reported(project, take):
    report = take("weir_count", "Date,Count|7/14/2022,5|7/15/2022,4|Total,19")
    assert column(project, "weir_count", "count") == [5, 4]
    assert "is 19, but its rows add up to 9" in " ".join(report["notes"])


def test_one_blank_date_among_written_ones_is_held_unless_told(project, take):
    table = "Date,Length|7/14/2022,600|7/14/2022,605|,610|7/15/2022,620"
    assert take("asl", table)["held"] == 1
    take("asl", table, fill_down=True)
    assert (column(project, "asl", "date").count("2022-07-14"), project.check()) == (3, [])


def test_a_count_with_no_direction_is_held(project, take):
    report = take("weir_count", "Date,Count,Dir|7/14/2022,5,up|7/15/2022,2,down|7/16/2022,7,")
    assert (column(project, "weir_count", "count"), report["held"]) == ([5, -2], 1)


def test_jacks_and_adults_count_but_their_total_does_not(project, take):
    table = "Date,Chinook adults,Chinook jacks,Chinook total,Coho|7/14/2022,10,3,13,2"
    take("weir_count", table, values={}, across="species")
    assert sorted(column(project, "weir_count", "count")) == [2, 3, 10]


def test_the_report_says_what_the_data_will_mean(take):
    table = "Date,Sex,Length,Age|7/14/2022,F,600,1.1|7/20/2022,M,650,2.1|7/20/2022,M,,"
    assert take("asl", table)["meaning"] == [
        "Dates: 14 Jul 2022 to 20 Jul 2022 (2 days)",
        "Coho: 3 fish (1 female, 2 male); 2 measured, 600 to 650 mm; 2 aged, 1.1 to 2.1",
        "Total count: 3 fish",
    ]


@pytest.mark.parametrize(
    ("form", "table"),
    [("weir_count", "Date,Weather|7/14/2022,rain"), ("asl", "Date,Length|6/31/2022,600")],
)
def test_no_count_or_no_row_is_a_failure(project, run, write, form, table):
    path, words = write(table.replace("|", "\n")), ("--set", "species=coho")
    result = run("import", "camp.fieldapp", form, path, *words, status=1)
    assert ("No row can be imported" in result.err, rows(project, form)) == (True, [])
