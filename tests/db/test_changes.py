"""The log must give every laptop the same record, whatever the order in which changes arrive."""

from itertools import permutations

from fieldapp.db.changes import DELETED, Change, fold
from tests.support import FISH, file_of


def change(name, fields, *replaces, action="edit", tick=1):
    return Change(name, "r", "asl", action, fields, replaces, "b", tick, "AB", "camp", "2022", None)


ADD = change("add", {"sex": "F", "length_mm": 470})


def state(*changes):
    first, *others = (fold(order) for order in permutations(changes))
    assert all(other == first for other in others)
    return first


def test_edits_to_different_fields_both_hold():
    merged = state(ADD, change("a", {"sex": "M"}, "add"), change("b", {"length_mm": 740}, "add"))
    assert (merged.values, merged.conflicts) == ({"sex": "M", "length_mm": 740}, {})


def test_two_values_conflict_until_an_edit_has_seen_both():
    rivals = [ADD, change("a", {"length_mm": 740}, "add"), change("b", {"length_mm": 745}, "add")]
    assert {c.fields["length_mm"] for c in state(*rivals).conflicts["length_mm"]} == {740, 745}
    settled = state(*rivals, change("c", {"length_mm": 740}, "a", "b", tick=0))
    assert (settled.values["length_mm"], settled.conflicts) == (740, {})


def test_an_edit_beside_a_delete_keeps_the_record():
    delete = change("d", {DELETED: True}, "add")
    assert state(ADD, delete).is_deleted
    merged = state(ADD, delete, change("a", {"sex": "M"}, "add"))
    assert (merged.is_deleted, list(merged.conflicts)) == (False, [DELETED])


def test_a_change_waits_for_its_predecessor():
    assert state(ADD, change("b", {"sex": "M"}, "lost")).values["sex"] == "F"


def test_a_default_loses_to_any_edit():
    edited = [change("a", {"value": 5}, action="default"), change("b", {"value": 6}, "a")]
    merged = state(*edited, change("z", {"value": 4}, action="default", tick=99))
    assert (merged.values, merged.conflicts) == ({"value": 6}, {})


def test_one_row_imported_on_two_laptops_is_no_conflict():
    merged = state(ADD, change("twin", ADD.fields, tick=9), change("a", {"length_mm": 740}, "add"))
    assert (merged.values["length_mm"], merged.conflicts) == (740, {})


def test_each_write_names_the_change_that_it_replaces(project):
    record = project.add("asl", FISH)
    project.edit(record, {"sex": "M"}, reason="milt")
    first, second = file_of(project).log.of_record(record)
    assert (second.replaces, second.fields, second.who, second.reason) == (
        (first.id,),
        {"sex": "M"},
        "AB",
        "milt",
    )
