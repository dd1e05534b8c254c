"""What a receipt counts, and which changes from another laptop are believed."""

import json

import pytest

from fieldapp.db.detection_schema import PIT_READS
from fieldapp.db.incoming import InvalidData, checked_change
from tests.support import FISH, column, file_of

CHANGE, RECORD, EARLIER = "c" + "a" * 16, "r" + "a" * 16, "c" + "b" * 16


def change(table="asl", values=FISH, replaces=(), **other):
    row = {
        "id": CHANGE,
        "record": RECORD,
        "table": table,
        "action": "add",
        "fields": json.dumps(values),
        "replaces": json.dumps(replaces),
        "batch": "b" + "a" * 16,
        "tick": 1,
        "who": "AB",
        "laptop": "Weir",
        "made_at": "2022-07-12 08:00:00",
        "reason": None,
    }
    return list((row | other).values())


NOTE = {"field": "sex", "rule": "unreadable", "message": "?", "value": "Q"}
DAY = {"date": "2022-07-12"}


@pytest.mark.parametrize(
    ("table", "name", "good", "bad"),
    [
        ("asl", "date", ["1900-01-01", "2022-07-12", "2199-12-31"], ["1899-12-31", "2200-01-01"]),
        ("asl", "date", ["2022-07-02"], ["20220712", "2022-7-2", "2022-07-12 08:00", None]),
        ("asl", "time", ["08:15", "24:00", "08:15:30"], ["8:15", "08:60", 815]),
        ("asl", "comments", ["", "8", None], [8, ["a"], True]),
        ("weir_count", "count", [0, -3, 10**13 - 1], [1.5, "3", True, 10**13, -(10**13) - 1]),
        ("asl", "weight_kg", [2, 2.5, 10**13 - 1], ["2.5", True, 1e13, 2e13]),
        ("wheel_effort", "checks", ["08:00", "08:00, 09:00"], ["08:00 09:00"]),
        ("asl", "_deleted", [True, False], [1, "yes"]),
        ("asl", "extra.seal_bite", ["Y", 3, 2.5], [["Y"], {}]),
        ("asl", "seal_bite", [], ["Y", None]),
        ("asl", "import_notes", [[NOTE]], [[NOTE | {"rule": 3}], [dict(list(NOTE.items())[:3])]]),
        ("settings", "value", [3, "a", [1], {}], []),
        ("settings", "extra.seal_bite", [], ["Y"]),
        ("held_rows", "form", ["asl"], ["settings"]),
        ("held_rows", "cells", [{"Sex": "Q"}], [["Q"]]),
        ("held_rows", "kept", [{"sex": "F"}], [["F"]]),
        ("verifications", "fields", [[], ["sex"]], ["sex", ["sex", 1]]),
    ],
)
def test_only_values_that_a_field_can_hold_are_believed(table, name, good, bad):
    others = {} if table in ("settings", "held_rows", "verifications") else DAY
    for value in good:
        assert checked_change(change(table, others | {name: value})).fields[name] == value
    for value in bad:
        with pytest.raises(InvalidData):
            checked_change(change(table, others | {name: value}))


@pytest.mark.parametrize(
    "wrong",
    [
        {"id": "c"},
        {"record": RECORD.upper()},
        {"replaces": ["c"]},
        *({"tick": tick} for tick in (0, -1, 1.0, 2**40, 2**40 + 1)),
        *({name: 7} for name in ("action", "batch", "who", "laptop", "made_at", "reason")),
        {"table": "drafts"},
        {"values": {"sex": "F"}},
    ],
    ids=str,
)
def test_a_malformed_change_is_refused(wrong):
    with pytest.raises(InvalidData):
        checked_change(change(**wrong))


def test_an_edit_needs_no_date_but_cannot_clear_it():
    edit = checked_change(change(values={"sex": "M"}, replaces=[EARLIER], tick=2**40 - 1))
    assert (edit.fields, edit.replaces, edit.tick) == ({"sex": "M"}, (EARLIER,), 2**40 - 1)
    with pytest.raises(InvalidData):
        checked_change(change(values={"date": None}, replaces=[EARLIER]))


def outcomes(receipt):
    [file] = receipt["files"]
    return [file[outcome].get("asl", 0) for outcome in ("added", "changed", "deleted")]


@pytest.mark.parametrize("page", [1, 1000])
def test_a_receipt_counts_what_became_of_each_record(project, office, give, monkeypatch, page):
    # On pages of one change, a record's history arrives a piece at a time.
    monkeypatch.setattr("fieldapp.db.outgoing.PAGE", page)

    def add(number):
        return project.add("asl", FISH | {"fish_no": number})

    edited, deleted, restored, _, long_gone = map(add, range(1, 6))
    project.delete(restored)
    project.delete(long_gone)
    assert outcomes(give(project, office)) == [3, 0, 0]
    before = file_of(project).log.length()
    project.edit(edited, {"length_mm": 740})
    project.delete(deleted)
    project.undelete(restored)
    add(6)
    project.edit(add(7), {"length_mm": 750})
    project.delete(add(8))
    receipt = give(project, office)
    assert outcomes(receipt) == [3, 1, 1]
    assert receipt["files"][0]["changes"] == file_of(project).log.length() - before == 8
    assert column(office, "asl", "fish_no") == [1, 3, 4, 6, 7]
    assert column(office, "asl", "length_mm") == [740, 800, 800, 800, 750]
    [again] = give(project, office)["files"]
    assert (again["changes"], again["readings"], again["added"]) == (0, 0, {})


def test_an_edit_that_was_taken_back_changes_no_record(project, office, give):
    fish = project.add("asl", FISH)
    give(project, office)
    for length in (740, FISH["length_mm"]):
        project.edit(fish, {"length_mm": length})
    assert outcomes(give(project, office)) == [0, 0, 0]


def test_one_record_cannot_be_in_two_tables(project):
    pages = [("changes", [change(), change("spawning", id=EARLIER)])]
    with pytest.raises(InvalidData), file_of(project).writing():
        file_of(project).store.merge(pages, lambda: None)
    assert column(project, "asl", "id") == column(project, "spawning", "id") == []


def test_a_receipt_counts_only_the_detections_that_are_new(project, office, give, write):
    counts = []
    for seconds in ((1, 2, 3), (4, 5), ()):
        if lines := [f"TAG: 01 07/12/2022 08:00:0{n}.000 3DD.003BC9A5F2\n" for n in seconds]:
            project.load(write("".join(lines), f"{seconds[0]}.log"), site="Weir")
        counts.append(give(project, office)["files"][0]["readings"])
    assert counts == [3, 2, 0]
    assert column(office, "pit_detections", "is_doubtful_clock") == [0] * 5


def test_a_doubt_about_a_clock_reaches_detections_that_were_sent_before_it(
    project, office, give, write
):
    [log] = project.load(write("TAG: 01 07/12/2022 08:00:00.000 3DD.003BC9A5F2\n"), site="Weir")
    give(project, office)
    assert column(office, "pit_detections", "is_doubtful_clock") == [0]
    with file_of(project).writing():
        file_of(project).store.detections.mark_suspect(PIT_READS, log["id"], ["2022-07-12"])
    give(project, office)
    assert column(office, "pit_detections", "is_doubtful_clock") == [1]


def test_a_change_that_comes_twice_on_one_page_is_stored_once(project):
    with file_of(project).writing():
        merged = file_of(project).store.merge([("changes", [change(), change()])], lambda: None)
    assert (merged.changes, len(project.history(RECORD))) == (1, 1)
    assert merged.days == {("asl", FISH["date"], None): 1}
