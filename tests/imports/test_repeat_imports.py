import pytest

from fieldapp import FieldappError
from fieldapp.core import held_rows
from fieldapp.imports import importer
from tests.support import column, file_of, rows, rules

TWINS = "id,date,species,sex,length\n1,7/14/2022,coho,M,600\n1,7/14/2022,coho,M,600\n"
CARDS = "date,species,card,position,length,age\n7/14/2022,coho,1,1,600,\n"


@pytest.fixture
def take(project, write):
    def take(content, **options):
        report = project.import_tables("asl", write(content), **options)[0]
        return report["added"], report["already_present"], report["held"]

    return take


def test_identical_fish_stay_two_and_a_grown_sheet_adds_only_what_is_new(take):
    assert take(TWINS) == (2, 0, 0)
    assert take(TWINS) == (0, 2, 0)
    assert take(TWINS + TWINS.splitlines()[1]) == (1, 2, 0)
    assert take(TWINS, keep_repeats=True) == (2, 0, 0)


def test_a_sheet_that_excel_has_respelled_adds_nothing(take):
    take(TWINS)
    assert take(TWINS.replace("7/14/2022", "2022-07-14").replace("M", "m")) == (0, 2, 0)


def test_the_same_cells_at_another_site_or_given_date_are_other_fish(take):
    for site, day in (("A", "7/14"), ("B", "7/14"), ("B", "7/15")):
        assert take("species,sex\ncoho,M\n", values={"site": site, "date": day}) == (1, 0, 0)


def test_edits_and_deletions_stand_through_a_second_import(project, take):
    take(TWINS)
    first, second = column(project, "asl", "id")
    project.edit(first, {"length_mm": 605})
    project.delete(second)
    assert take(TWINS) == (0, 2, 0)
    assert column(project, "asl", "length_mm") == [605]


def test_a_dry_run_saves_nothing(project, take):
    assert take(TWINS, dry_run=True) == (2, 0, 0)
    assert rows(project, "asl") == []


def test_undo_keeps_edited_rows_and_a_better_import_brings_the_rest_back(project, take):
    take(TWINS + "2,6/31/2022,coho,F,610\n", mapping={"sex": "comments"})
    edited = column(project, "asl", "id")[0]
    project.edit(edited, {"length_mm": 605})
    assert project.undo_import() == [edited]
    assert (column(project, "asl", "id"), project.check()) == ([edited], [])
    assert take(TWINS) == (1, 1, 0)
    assert [(row["sex"], row["comments"]) for row in rows(project, "asl")] == [
        (None, "M"),
        ("M", None),
    ]


def test_ages_added_to_an_old_sheet_are_held_and_can_update_the_fish(project, take):
    take(CARDS)
    aged = CARDS.replace("600,", "600,1.1")
    assert take(aged) == take(aged) == (0, 0, 1)
    assert rules(project) == ["held.possible_update"]
    held_rows.update(file_of(project), column(project, "held_rows", "id"))
    assert column(project, "asl", "age") == ["1.1"]
    assert take(aged) == (0, 1, 0)


def test_a_fixed_row_keeps_its_extra_columns_and_is_not_held_again(project, take):
    table = "date,species,length (cm),Boat\n6/31/2022,coho,60,Red\n"
    take(table)
    (waiting,) = column(project, "held_rows", "id")
    with pytest.raises(FieldappError, match="30 days"):
        held_rows.add(file_of(project), waiting, {})
    held_rows.add(file_of(project), waiting, {"date": "6/30/2022"})
    assert [(row["length_mm"], row["Boat"]) for row in rows(project, "asl")] == [(600, "Red")]
    assert take(table) == (0, 1, 0)


def test_pasted_rows_are_always_new(project):
    text = "Length\tSex\n600\tM\n600\tM\n"
    project_file = file_of(project)
    for _ in range(2):
        importer.paste(
            project_file,
            project_file.form("asl"),
            text,
            {"date": "7/14", "species": "coho"},
        )
    assert [(row["sex"], row["length_mm"]) for row in rows(project, "asl")] == [("M", 600)] * 4
