import hashlib
import lzma
import random
import shutil
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path

import pytest

from fieldapp import FieldappError, Project
from fieldapp.db.migrations import format_version
from fieldapp.formats import bundle
from fieldapp.sync import conflicts
from tests.support import FISH, SHEET, column, dump, file_of, rows, rules, wait_for

FIXTURES = Path(__file__).parents[1] / "fixtures"


@pytest.fixture
def exchange(project, office, give):
    def exchange():
        give(project, office)
        give(office, project)
        assert dump(project) == dump(office)

    return exchange


@pytest.fixture
def fish(project, exchange):
    record = project.add("asl", FISH)
    exchange()
    return record


@pytest.mark.parametrize("side", ["value", "other_value"])
def test_two_lengths_are_a_conflict_on_both_until_either_is_chosen(
    project, office, fish, exchange, side
):
    project.edit(fish, {"length_mm": 740})
    office.edit(fish, {"length_mm": 745})
    exchange()
    [conflict] = rows(office, "conflicts")
    assert (conflict["id"], conflict["form"], conflict["field"]) == (fish, "asl", "length_mm")
    assert {
        (conflict["value"], conflict["who"]),
        (conflict["other_value"], conflict["other_who"]),
    } == {(740, "AB"), (745, "CD")}
    assert column(project, "asl", "length_mm") == [conflict["value"]]
    office.edit(fish, {"comments": "An edit of another field settles nothing"})
    assert len(rows(office, "conflicts")) == 1
    office.edit(fish, {"length_mm": conflict[side]})
    exchange()
    assert (rows(project, "conflicts"), column(project, "asl", "length_mm")) == (
        [],
        [conflict[side]],
    )


def test_edits_of_different_fields_both_hold(project, office, fish, exchange):
    project.edit(fish, {"length_mm": 740})
    office.edit(fish, {"sex": "M"})
    exchange()
    assert [(row["sex"], row["length_mm"]) for row in rows(office, "asl")] == [("M", 740)]
    assert rows(office, "conflicts") == []


@pytest.mark.parametrize(("use_other", "left"), [(False, 1), (True, 0)])
def test_an_edit_beside_a_delete_keeps_the_record(project, office, fish, exchange, use_other, left):
    project.edit(fish, {"length_mm": 740})
    office.delete(fish)
    exchange()
    assert [(c["field"], c["value"], c["other_value"]) for c in rows(office, "conflicts")] == [
        ("deleted", "kept", "deleted")
    ]
    conflicts.resolve(file_of(office), conflicts.list_conflicts(file_of(office)), use_other)
    exchange()
    assert (len(rows(project, "asl")), rows(project, "conflicts")) == (left, [])


def test_a_merge_that_adds_up_to_an_error_is_stored_and_listed(project, office, exchange):
    sheet = project.add("cwt_log", SHEET)
    exchange()
    project.edit(sheet, {"counter_end": 11_500})
    office.edit(sheet, {"counter_begin": 12_000})
    exchange()
    assert "error" in [problem["level"] for problem in office.check()]


def test_settings_that_merge_into_a_mistake_still_open_and_can_be_fixed(project, office, exchange):
    file_of(project).change_settings({"limits.rpm_min": 4})
    file_of(office).change_settings({"limits.rpm_max": 3})
    exchange()
    with Project.open(file_of(office).path) as reopened:
        assert rules(reopened) == ["protocol"]
        file_of(reopened).change_settings({"limits.rpm_max": 5})
        assert (rules(reopened), file_of(reopened).protocol.limits["rpm_min"]) == ([], 4)


def test_a_default_loses_to_an_edit_and_the_later_season_holds(project, make_project, give):
    file_of(project).change_settings({"limits.rpm_max": 3, "name": "Renamed"})
    later = make_project(year=2023, file="later.fieldapp")
    give(project, later)
    protocol = file_of(later).protocol
    assert (protocol.name, protocol.year, protocol.limits["rpm_max"], rows(later, "conflicts")) == (
        "Renamed",
        2023,
        3,
        [],
    )


def test_a_short_bundle_reports_its_gap_and_all_heals_when_the_rest_comes(
    project, office, give, monkeypatch, tmp_path
):
    monkeypatch.setattr("fieldapp.db.log.now", lambda: "2199-07-12 20:00:00")
    fish = project.add("asl", FISH | {"site": "Weir"})
    project.send(tmp_path / "lost")
    monkeypatch.setattr("fieldapp.db.log.now", lambda: "2199-07-13 20:00:00")
    project.edit(fish, {"length_mm": 740})
    project.add("asl", FISH | {"site": "Weir", "date": "2022-07-01"})
    receipt = give(project, office, since="2199-07-13")
    assert column(office, "asl", "date") == ["2022-07-01"]
    assert [
        "there is a gap" in receipt["warnings"][0],
        "1 change must wait" in receipt["warnings"][1],
    ] == [True, True]
    assert office.receive(tmp_path / "lost")["warnings"] == []
    assert column(office, "asl", "length_mm") == [800, 740]
    assert column(office, "camps", "latest_date")[-1] == "2022-07-12"


def test_detections_and_their_corrections_travel(project, office, exchange, write, run):
    [report] = project.load(write("TAG: 01 01/01/2012 08:00:00.000 3DD.003BC9A5F2\n"), site="Weir")
    exchange()
    assert column(office, "pit_detections", "is_doubtful_clock") == [1]
    run("edit-log", file_of(office).path, report["id"], "--offset", "3845d")
    exchange()
    assert column(project, "pit_detections", "time") == ["2022-07-12 08:00:00.000"]


def test_a_preview_changes_nothing_and_a_repeat_adds_nothing(project, office, run):
    project.add("asl", FISH)
    before, paths = dump(office), (file_of(office).path, file_of(project).path)
    assert "ASL: 1 to add" in run("receive", *paths, "--dry-run").out
    assert dump(office) == before
    assert "ASL: 1 added" in run("receive", *paths).out
    assert "Nothing new" in run("receive", *paths).out


def test_a_folder_gives_all_that_is_sound_and_names_the_rest(project, office, tmp_path, run):
    (inbox := tmp_path / "inbox/camp").mkdir(parents=True)
    project.add("asl", FISH)
    project.send(inbox / "good")
    (inbox / "cut").write_bytes((inbox / "good").read_bytes()[:-40])
    (inbox / "photo.jpg").write_bytes(b"\xff\xd8")
    said = run("receive", file_of(office).path, inbox.parent, status=1)
    assert ("cut is damaged" in said.err, "photo.jpg" in said.err, len(rows(office, "asl"))) == (
        True,
        True,
        1,
    )


def test_a_sheet_typed_twice_is_a_likely_duplicate_that_can_be_merged_or_kept(
    project, office, give, exchange, run
):
    ours = project.add("cwt_log", SHEET | {"head_mold": "200"})
    theirs = office.add("cwt_log", SHEET | {"retags": 41, "comments": "rain"})
    for laptop in (project, project, office):
        laptop.add("asl", FISH)
    assert give(project, office)["likely_duplicates"] == 2
    sheets, fish = rows(office, "duplicates")
    assert sheets["differences"] in ("Retags 14 or 41", "Retags 41 or 14")
    run("merge", file_of(office).path, ours, theirs)
    run("merge", file_of(office).path, fish["id"], fish["other_id"], "--keep-both")
    exchange()
    assert [(r["retags"], r["head_mold"], r["comments"]) for r in rows(project, "cwt_log")] == [
        (14, "200", "rain")
    ]
    assert (rows(project, "duplicates"), len(rows(project, "asl"))) == ([], 3)


# What is refused.


def resealed(good, change):
    """A bundle with a sound checksum and altered content."""
    head, _, body = good.partition(b"\n")
    content = head + b"\n" + lzma.compress(change(lzma.decompress(body[:-32])), preset=0)
    return content + hashlib.sha256(content).digest()


def replaced(old, new):
    return lambda good: resealed(good, lambda text: text.replace(old, new))


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda good: good[:-1], "cut off"),
        (lambda good: good[:20], "cut off"),
        (lambda good: good[:900] + bytes([good[900] ^ 1]) + good[901:], "checksum"),
        (lambda good: b"", "not a fieldapp data file"),
        (lambda good: good.replace(b"BUNDLE 1", b"BUNDLE 2"), "newer"),
        (replaced(b'"format":%d' % format_version(), b'"format":99'), "newer"),
        (replaced(b'["General"]', b'["Taku"]'), "project “Taku”"),
        (replaced(b'"is_demo":false', b'"is_demo":true'), "cannot be mixed"),
        (replaced(b'"asl"', b'"asl]; DROP TABLE asl; --"'), "damaged"),
        (replaced(b'length_mm\\":800', b'length_mm\\":NaN'), "damaged"),
        (replaced(b'length_mm\\":800', b'length_mm\\":\\"long\\"'), "impossible length_mm"),
        (replaced(b"2022-07-12", b"2022-02-30"), "damaged"),
        (replaced(b'["changes"', b'["drafts"'), "damaged"),
        (lambda good: resealed(good, lambda text: text + b" " * 60_000_000), "too large to be"),
    ],
)
def test_a_bad_bundle_is_refused_and_changes_nothing(
    project, office, write, tmp_path, spoil, words
):
    project.add("cwt_log", SHEET)
    project.send(tmp_path / "good")
    project.add("asl", FISH)
    project.send(tmp_path / "later")
    before = file_of(office).path.read_bytes()
    with pytest.raises(FieldappError, match=words):
        office.receive([tmp_path / "good", write(spoil((tmp_path / "later").read_bytes()), "bad")])
    assert file_of(office).path.read_bytes() == before


@pytest.mark.parametrize(
    ("sql", "words"),
    [
        ("PRAGMA user_version = 99", "newer"),
        ("PRAGMA application_id = 7", "not a fieldapp project"),
        ("ALTER TABLE changes RENAME TO c; CREATE VIEW changes AS SELECT * FROM c", "altered"),
        ("ALTER TABLE changes ADD COLUMN x TEXT AS (hex(zeroblob(9)))", "altered"),
        ("UPDATE changes SET fields = '[' WHERE form = 'asl'", "damaged"),
        ("", "damaged or cut off"),
    ],
)
def test_a_bad_project_file_is_refused_and_neither_file_changes(
    project, office, tmp_path, sql, words
):
    project.add("asl", FISH)
    other = Path(shutil.copy(file_of(project).path, tmp_path / "other"))
    with closing(sqlite3.connect(other)) as plain:
        plain.executescript(sql)
    other.write_bytes(other.read_bytes()[: None if sql else -9000])
    before = file_of(office).path.read_bytes(), other.read_bytes()
    with pytest.raises(FieldappError, match=words):
        office.receive(other)
    assert (file_of(office).path.read_bytes(), other.read_bytes()) == before


def test_an_oversized_bundle_is_refused_unread(office, tmp_path):
    with (tmp_path / "huge").open("wb") as file:
        file.write(bundle.MAGIC + b"1\n")
        file.truncate(bundle.MAX_FILE_BYTES + 100)
    with pytest.raises(FieldappError, match="too large to be"):
        office.receive(tmp_path / "huge")


def test_a_full_disk_leaves_the_project_and_an_earlier_bundle_whole(
    project, office, tmp_path, monkeypatch
):
    project.send(tmp_path / "sent")
    earlier, before = (tmp_path / "sent").read_bytes(), dump(office)
    project.add("asl", FISH | {"comments": "x" * 30_000})
    file_of(office).store._connection.raw.execute("PRAGMA max_page_count = 1")
    with pytest.raises(FieldappError, match="disk is full"):
        office.receive(file_of(project).path)

    def pulled_out(descriptor):
        raise OSError(5, "Input/output error")

    monkeypatch.setattr("os.fsync", pulled_out)
    with pytest.raises(FieldappError, match="Input/output error"):
        project.send(tmp_path / "sent")
    assert (dump(office), (tmp_path / "sent").read_bytes()) == (before, earlier)


RECEIVER = """
import sys
from fieldapp import Project
with Project.open(sys.argv[1]) as office:
    office._file.store._connection.raw.execute("PRAGMA cache_size = 5")  # so that it writes early
    office.receive(sys.argv[2])
"""


def test_a_receive_killed_at_any_moment_is_all_or_nothing(project, office, tmp_path):
    with file_of(project).writing() as batch:
        for number in range(3000):
            batch.add("asl", FISH | {"fish_no": number})
    project.send(tmp_path / "sent")
    before, rng, outcomes = dump(office), random.Random(5), []
    copies = [Path(shutil.copy(file_of(office).path, tmp_path / f"copy{n}")) for n in range(4)]
    office.receive(tmp_path / "sent")
    for copy, delay in zip(copies, (0, *(rng.uniform(0, 0.5) for _ in range(3))), strict=True):
        with subprocess.Popen([sys.executable, "-c", RECEIVER, copy, tmp_path / "sent"]) as child:
            wait_for(lambda copy=copy: Path(f"{copy}-journal").exists() or child.poll() is not None)
            time.sleep(delay)
            child.kill()
        with Project.open(copy) as killed:
            outcomes.append([before, dump(office)].index(dump(killed)))
            killed.receive(tmp_path / "sent")
            assert dump(killed) == dump(office)
    assert 0 in outcomes


@pytest.mark.parametrize("version", range(1, format_version() + 1))
def test_what_every_format_wrote_is_still_taken_in(make_project, version):
    for suffix in ("fieldbundle", "fieldapp"):
        office = make_project(name="Made-up fixture", file=suffix)
        office.receive([FIXTURES / f"format-{version}.{each}" for each in (suffix, "txt")])
        assert column(office, "asl", "length_mm")[0] == 740
        assert column(office, "pit_detections", "pit") == ["3DD.00FFFF0001"]
        assert [(r["valid_tagged"], r["status"]) for r in rows(office, "daily_report")] == [
            (1221, "agrees with the records")
        ]
    assert file_of(make_project(FIXTURES / "format-1.toml")).protocol.rules[1].quota.total == 150
