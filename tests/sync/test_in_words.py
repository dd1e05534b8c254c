"""Receive says what it changes."""

import shutil
from pathlib import Path

from fieldapp import Project
from fieldapp.settings import edit_protocol
from tests.support import FISH, file_of

FIXTURES = Path(__file__).parents[1] / "fixtures"


def office_of(camp, tmp_path):
    return Project.open(shutil.copy(file_of(camp).path, tmp_path / "office.fieldapp"))


def test_it_names_the_fish(unuk, tmp_path, run):
    fixed, gone = (unuk.add("asl", FISH | {"fish_no": number}) for number in (1, 2))
    with office_of(unuk, tmp_path) as office:
        office.edit(fixed, {"length_mm": 740})
        office.delete(gone)
        for _ in range(3):
            office.add("asl", FISH | {"site": "Kerr Creek"})
    said = run("receive", "camp.fieldapp", "office.fieldapp", "--dry-run")
    assert [line.strip() for line in said.out.splitlines()[3:]] == [
        "ASL, 2022-07-12, Clear Creek, fish 1, length 800: Length 800 becomes 740",
        "ASL, 2022-07-12, Clear Creek, fish 2, length 800: deleted",
        "ASL, Kerr Creek: 3 new fish on 12 Jul 2022",
    ]
    assert "separately" not in said.err


def test_a_changed_rule_stays_on_today_until_it_is_acknowledged(taku, tmp_path, run):
    changes = {"rules.sockeye_radio.changes.2022-07-12": 10, "limits.rpm_max": 4}
    with office_of(taku, tmp_path) as office:
        edit_protocol.set_keys(file_of(office), changes | {"crew.GH": ""})
    rule = "Sockeye radios: every 5th becomes every 10th from 12 July"
    assert rule in run("receive", "camp.fieldapp", "office.fieldapp", "--dry-run").out
    assert rule not in run("today", "camp.fieldapp").out

    said = run("receive", "camp.fieldapp", "office.fieldapp").out
    assert "Wheel speed in RPM, maximum: 3 becomes 4" in said
    assert "Crew member GH is added" in said
    run("receive", "camp.fieldapp", "office.fieldapp")
    assert run("today", "camp.fieldapp").out.count(rule) == 1
    assert rule in run("today", "camp.fieldapp", "--acknowledge").out
    assert rule not in run("today", "camp.fieldapp").out


def test_a_file_of_separate_origin_merges_and_is_named_once(project, office, give):
    project.add("asl", FISH)
    assert "started separately" in give(project, office, since="2022-01-01")["warnings"][0]
    assert (len(office.table("asl")), give(project, office)["warnings"]) == (1, [])


def test_the_origin_of_a_format_1_bundle_is_known_too(make_project, tmp_path):
    stranger, bundle = make_project(name="Made-up fixture"), FIXTURES / "format-1.fieldbundle"
    assert stranger.receive(bundle)["files"][0]["is_separate"]
    with Project.open(shutil.copy(FIXTURES / "format-1.fieldapp", tmp_path)) as same:
        assert not same.receive(bundle)["files"][0]["is_separate"]


def test_a_message_that_changes_a_total_says_so(project, office, write):
    tally = project.add("wheel_fish", {"date": FISH["date"], "species": "sockeye", "count": 36})
    office.receive(write("\n".join(project.message(FISH["date"])), "first.txt"))
    project.edit(tally, {"count": 6})
    receipt = office.receive(write("\n".join(project.message(FISH["date"])), "second.txt"))
    assert receipt["files"][0]["details"] == ["12 Jul 2022, Fish wheel, sockeye: Fish 36 becomes 6"]
