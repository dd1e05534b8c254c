"""After an exchange, both laptops list a day's records in the order in which they were entered."""

import pytest

from tests.support import FISH, column

# In no order, so that sorting by the value could not pass for the order of entry.
LENGTHS = [830, 610, 905, 720, 655, 880, 700, 945, 590, 815, 760, 675]


def enter(laptop, lengths):
    return [laptop.add("asl", FISH | {"length_mm": length}) for length in lengths]


def listed(laptop):
    return column(laptop, "asl", "length_mm")


@pytest.mark.parametrize("edited", [False, True])
def test_received_records_keep_the_senders_order(project, office, give, edited):
    records = enter(project, LENGTHS)
    for record in reversed(records) if edited else ():
        project.edit(record, {"sex": "M"})
    give(project, office)
    assert listed(office) == listed(project) == LENGTHS


def test_laptops_that_take_turns_list_the_turns_in_order(project, office, give):
    enter(project, LENGTHS[:4])
    give(project, office)
    enter(office, LENGTHS[4:8])
    give(office, project)
    enter(project, LENGTHS[8:])
    give(project, office)
    assert listed(office) == listed(project) == LENGTHS


def test_laptops_that_work_at_once_agree_and_each_keeps_its_own_order(project, office, give):
    ours, theirs = LENGTHS[:6], LENGTHS[6:]
    enter(project, ours)
    enter(office, theirs)
    give(project, office)
    give(office, project)
    merged = listed(project)
    assert listed(office) == merged
    assert [length for length in merged if length in ours] == ours
    assert [length for length in merged if length in theirs] == theirs


def test_what_is_typed_after_a_short_bundle_comes_after_all_of_it(
    project, office, give, monkeypatch
):
    # The sender's log is far longer than what the receiver gets of it.
    monkeypatch.setattr("fieldapp.db.log.now", lambda: "2199-07-12 20:00:00")
    for _ in range(40):
        project.add("spawning", FISH)
    monkeypatch.setattr("fieldapp.db.log.now", lambda: "2199-07-13 20:00:00")
    enter(project, LENGTHS[:6])
    give(project, office, since="2199-07-13")
    assert column(office, "spawning", "id") == []
    enter(office, LENGTHS[6:])
    give(office, project)
    assert listed(office) == listed(project) == LENGTHS
