import pytest

from fieldapp import FieldappError
from fieldapp.core import corrections, history, season_grid
from tests.support import FISH, SHEET, column, file_of


@pytest.fixture
def three(project):
    project.add("asl", FISH | {"length_mm": 600, "tag": "9", "comments": "100% wet"})
    project.add("asl", FISH | {"length_mm": 700, "tag": "010", "date": "2022-07-13", "sex": "M"})
    project.add("asl", FISH | {"length_mm": 800, "date": "2022-07-14"})
    return file_of(project)


def lengths(project_file, *filters, sort="", descending=False):
    form = project_file.form("asl")
    read = [season_grid.read_filter(project_file, form, name, text, 2022) for name, text in filters]
    found = season_grid.find(project_file, form, 2022, read, sort, descending)
    return [row["length_mm"] for row in season_grid.LazyRows(project_file, form, found.ids)]


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("length_mm", ">700", [800]),
        ("length_mm", ">=700", [700, 800]),
        ("length_mm", "<700", [600]),
        ("length_mm", "600..700", [600, 700]),
        ("date", "<=7/13", [600, 700]),
        ("sex", "male", [700]),
        ("tag", "10", [700]),
        ("tag", "<=9", [600]),
        ("tag", "blank", [800]),
        ("tag", "any", [600, 700]),
        ("comments", "0% W", [600]),
        (None, "%", [600]),
        (None, "'; DROP TABLE asl; --", []),
    ],
)
def test_filters_are_read_like_values(three, name, text, expected):
    assert lengths(three, (name, text)) == expected


def test_filters_add_up_and_numbers_kept_as_text_sort_as_numbers(three):
    assert lengths(three, ("sex", "f"), ("length_mm", ">600")) == [800]
    assert lengths(three, sort="tag") == [600, 700, 800]
    assert lengths(three, sort="tag", descending=True) == [700, 600, 800]


def test_a_filter_that_cannot_be_read_names_its_column(three):
    with pytest.raises(FieldappError, match="Length"):
        lengths(three, ("length_mm", ">long"))


def test_many_edits_are_one_change_to_undo(project, three):
    edits = {record: {"sampler": "CD"} for record in column(project, "asl", "id")}
    done = corrections.apply(three, corrections.Correction(edits))
    assert (len(done.changed), column(project, "asl", "sampler")) == (3, ["CD"] * 3)
    history.undo(three, done.batch)
    assert column(project, "asl", "sampler") == [None] * 3


def test_one_impossible_result_refuses_them_all_and_names_its_record(project):
    ids = [
        project.add("cwt_log", SHEET | {"date": day, "counter_end": end})
        for day, end in (("10/3", 13_000), ("10/4", 12_480))
    ]
    project_file = file_of(project)
    with pytest.raises(FieldappError, match=r"Nothing was changed\. 2022-10-04"):
        corrections.apply(
            project_file, corrections.Correction({each: {"counter_begin": "12500"} for each in ids})
        )
    assert column(project, "cwt_log", "counter_begin") == [11_230] * 2
