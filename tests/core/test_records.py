import datetime

import numpy as np
import pytest

import fieldapp
from fieldapp import FieldappError, Project
from fieldapp.core import editing, history
from tests.support import FISH, column, file_of, rows, rules


def last_batch(project, record):
    return file_of(project).log.of_record(record)[-1].batch


def test_the_public_api_is_what_was_declared():
    assert fieldapp.__all__ == ["FieldappError", "Project", "__version__"]
    assert {name for name in vars(Project) if not name.startswith("_")} >= {
        "open", "create", "close", "add", "edit", "delete", "undelete", "history", "table",
        "check", "accept", "import_tables", "undo_import", "print", "export",
    }  # fmt: skip


def test_a_table_is_a_typed_frame(project):
    project.add(
        "asl",
        {
            "date": datetime.date(2022, 7, 1),
            "species": "coho",
            "length_mm": np.int64(600),
            "card": "007",
            "age": "1.10",
        },
    )
    project.add("asl", FISH | {"date": "2021-07-01", "length_mm": float("nan")})
    frame = project.table("asl")
    assert [str(frame[name].dtype) for name in ("date", "length_mm", "weight_kg")] == [
        "datetime64[s]",
        "Int64",
        "Float64",
    ]
    assert frame.loc[1, ["length_mm", "card", "age"]].tolist() == [600, "007", "1.10"]
    assert len(project.table("asl", year=2021)) == 1


@pytest.mark.parametrize("table", ["cwt_summary", "cwt_daily", "fish", "held_rows", "juvenile"])
def test_an_empty_table_still_has_its_columns(project, table):
    frame = project.table(table)
    assert len(frame) == 0 < len(frame.columns)


def test_history_has_old_and_new_values(project):
    record = project.add("asl", FISH)
    project.edit(record, {"length_mm": 805, "sex": "F"}, reason="misread")
    project.delete(record)
    project.undelete(record)
    events = project.history(record)
    assert [event["action"] for event in events] == ["add", "edit", "delete", "undelete"]
    assert (events[1]["values"], events[1]["reason"]) == ({"length_mm": (800, 805)}, "misread")
    assert column(project, "asl", "length_mm") == [805]


def test_a_refused_edit_changes_nothing(project):
    record = project.add("asl", FISH)
    with pytest.raises(FieldappError, match="Length"):
        project.edit(record, {"sex": "M", "length_mm": "long"})
    assert column(project, "asl", "sex") == ["F"]


def test_an_edited_date_keeps_its_own_year(project):
    project.edit(project.add("asl", FISH | {"date": "2019-06-01"}), {"date": "6/2"})
    assert column(project, "asl", "date") == ["2019-06-02"]


def test_undo_is_a_new_change_and_can_itself_be_undone(project):
    project_file, record = file_of(project), project.add("asl", FISH)
    added = last_batch(project, record)
    project.edit(record, {"length_mm": 805, "tag": "1"})
    assert history.undo(project_file, added).kept == [("asl", record)]
    history.undo(project_file, last_batch(project, record))
    assert [(row["length_mm"], row["tag"]) for row in rows(project, "asl")] == [(800, None)]
    removed = history.undo(project_file, added)
    assert rows(project, "asl") == []
    assert [row["id"] for row in editing.deleted_rows(project_file, project_file.form("asl"))] == [
        record
    ]
    history.undo(project_file, removed.batch)
    assert (column(project, "asl", "id"), len(project.history(record))) == ([record], 5)


def test_an_acceptance_holds_until_the_value_changes(project):
    record = project.add("asl", FISH | {"length_mm": 470, "age": "1.4"})
    with pytest.raises(FieldappError, match="Enter a note"):
        project.accept(record, "length_for_age", note=" ")
    project.accept(record, "length_for_age", note="Measured twice")
    project.edit(record, {"comments": "runt"})
    assert rules(project) == []
    assert column(project, "accepted_warnings", "accepted_by") == ["AB"]
    project.edit(record, {"length_mm": 475})
    assert rules(project) == ["length_for_age"]


def test_a_setting_changed_by_one_writer_reaches_another(project):
    with Project.open(file_of(project).path) as other:
        file_of(other).change_settings({"limits.adult_length_step_mm": 5})
    assert rules(project, project.add("asl", FISH | {"length_mm": 801})) == ["step"]
