import pytest

from fieldapp import FieldappError
from fieldapp.core import editing, history
from fieldapp.daily import verification
from tests.support import FISH, SHEET, column, file_of

TYPED = {"sex": "f", "length_mm": "800"}


def times(project, record):
    return file_of(project).store.verified.times([record]).get(record, 0)


def test_a_mismatch_names_the_field_but_not_the_stored_value(project):
    fish = project.add("asl", FISH)
    with pytest.raises(FieldappError, match="Length") as error:
        verification.confirm(file_of(project), fish, TYPED | {"length_mm": "880"}, "CD")
    assert "800" not in str(error.value)
    assert times(project, fish) == 0


def test_values_are_compared_as_values_and_a_blank_is_one(project):
    project_file = file_of(project)
    stored = project_file.records.get(
        "asl", project.add("asl", FISH | {"card": "012", "vial": "7"})
    )
    typed = {"species": "king", "length_mm": "80 cm", "card": "12", "vial": "", "tag": "5"}
    assert verification.mismatches(project_file, project_file.form("asl"), stored, typed) == [
        "vial",
        "tag",
    ]


def test_any_later_edit_clears_the_checks_even_one_made_on_another_laptop(project, office, give):
    fish = project.add("asl", FISH)
    give(project, office)
    for by in ("CD", "EF"):
        verification.confirm(file_of(project), fish, TYPED, by)
    assert times(project, fish) == 2
    office.edit(fish, {"comments": "Scarred"})
    give(office, project)
    assert times(project, fish) == 0
    assert column(project, "verifications", "is_current") == [0, 0]


def test_checks_travel_to_the_office_and_survive_its_import_of_the_same_row(
    project, office, give, write
):
    table = write("date,species,sex,length_mm\n2022-07-12,chinook,F,800\n")
    for laptop in (project, office):
        laptop.import_tables("asl", table)
    (fish,) = column(project, "asl", "id")
    verification.confirm(file_of(project), fish, TYPED, "CD")
    give(project, office)
    assert times(office, fish) == 1


def test_where_the_paper_wins_the_record_is_corrected_and_verified_together(project):
    fish = project.add("asl", FISH | {"length_mm": 470})
    verification.confirm(file_of(project), fish, TYPED | {"length_mm": "740"}, "CD", ["length_mm"])
    _, corrected, checked = project.history(fish)
    assert (corrected["values"], corrected["reason"]) == (
        {"length_mm": (470, 740)},
        "Corrected against the paper",
    )
    assert (checked["action"], checked["who"], times(project, fish)) == ("verify", "CD", 1)


def test_the_unuk_asks_for_two_checks_and_takes_up_where_one_left_off(unuk):
    project_file, fish = file_of(unuk), [unuk.add("asl", FISH) for _ in range(3)]
    verification.confirm(project_file, fish[0], TYPED, "CD")
    (sheet,) = verification.sheets(project_file, 2022)
    assert (sheet["once"], sheet["due"]) == (1, 3)
    assert [
        (line.number, line.total) for line in verification.rows_to_verify(project_file, [sheet])
    ] == [
        (2, 3),
        (3, 3),
    ]
    verification.confirm_read_aloud(project_file, fish, "EF")
    assert verification.sheets(project_file, 2022)[0]["state"] == "2 to check again"


def test_a_random_sample_has_the_size_asked_and_keeps_the_papers_order(project):
    for _ in range(30):
        project.add("asl", FISH)
    project_file = file_of(project)
    draws = [
        [
            line.number
            for line in verification.rows_to_verify(
                project_file, verification.sheets(project_file, 2022), 8
            )
        ]
        for _ in range(3)
    ]
    assert all(len(set(draw)) == 8 and draw == sorted(draw) for draw in draws)
    assert len({tuple(draw) for draw in draws}) > 1


def test_undoing_an_edit_brings_the_checks_back_and_redoing_it_clears_them(project):
    project_file, fish = file_of(project), project.add("asl", FISH)
    verification.confirm(project_file, fish, TYPED, "CD")
    batch, _ = editing.commit(project_file, project_file.form("asl"), {"gear": "seine"}, fish)
    for expected in (1, 0, 1):
        batch = history.undo(project_file, batch).batch
        assert times(project, fish) == expected


def test_a_line_of_the_cwt_sheet_that_was_never_entered_is_asked_for(project):
    project.add("cwt_log", SHEET | {"overnight_morts": None})
    project_file = file_of(project)
    lines = verification.rows_to_verify(project_file, verification.sheets(project_file, 2022))
    assert verification.fields_to_retype(project_file, project_file.form("cwt_log"), lines)[
        "overnight_morts"
    ]
