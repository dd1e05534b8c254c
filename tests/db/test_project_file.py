import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from fieldapp import FieldappError, Project
from fieldapp.db import connection, migrations
from fieldapp.db.schema import TABLES
from fieldapp.settings import edit_protocol
from fieldapp.settings.project import CustomFieldList
from tests.fixtures.make_current_format import OWN_FORM
from tests.support import FISH, SHEET, column, file_of, locked, rows, values

FIXTURES = Path(__file__).parents[1] / "fixtures"


def sql(path, statement):
    with closing(sqlite3.connect(path)) as plain, plain:
        return plain.execute(statement).fetchall()


def dump(path):
    return {table: sql(path, f"SELECT * FROM {table} ORDER BY id") for table in TABLES}


def shape(path):
    columns = "SELECT t.name, c.name, c.type FROM sqlite_master t, pragma_table_info(t.name) c"
    return set(sql(path, columns)), set(sql(path, "SELECT name FROM sqlite_master"))


def test_the_file_is_plain_sqlite_without_deleted_rows(project):
    project.add("cwt_log", SHEET)
    project.delete(project.add("cwt_log", SHEET))
    path = file_of(project).path
    assert sql(path, "SELECT date, tag_code, valid_tagged FROM cwt_log") == [
        ("2022-10-03", "043803", 1221)
    ]
    assert (
        sql(
            path,
            "SELECT name FROM pragma_table_list WHERE NOT strict AND type = 'table' AND name "
            "NOT LIKE 'sqlite%'",
        )
        == []
    )
    assert sql(path, "PRAGMA journal_mode") == [("delete",)]
    assert file_of(project).store._connection.value("PRAGMA synchronous") == 3


def test_tables_can_be_rebuilt_from_the_log(project, write):
    project.import_tables(
        "asl",
        write("date,species,length,Boat\n2022-07-01,coho,x,A\nnever,coho,1,B"),
        units={"length_mm": "mm"},
    )
    record = project.add("asl", FISH)
    project.edit(record, {"length_mm": None, "comments": "'); DROP TABLE asl; --"})
    project.delete(project.add("cwt_log", SHEET))
    path = file_of(project).path
    before = dump(path)
    sql(path, "UPDATE asl SET sex = 'M'")
    file_of(project).store.rebuild_tables()
    assert dump(path) == before


def test_a_mistyped_path_creates_no_file(tmp_path):
    with pytest.raises(FieldappError, match="no project file"):
        Project.open(tmp_path / "typo.fieldapp")
    assert not (tmp_path / "typo.fieldapp").exists()


@pytest.mark.parametrize("content", [b"", b"date,sex\n", b"SQLite format 3\x00" + b"\xff" * 4000])
def test_other_files_are_neither_opened_nor_overwritten(write, content):
    path = write(content)
    with pytest.raises(FieldappError, match=r"not a fieldapp project|damaged"):
        Project.open(path)
    with pytest.raises(FieldappError, match="never overwrites"):
        Project.create(path, protocol="general", year=2022)
    assert path.read_bytes() == content


def test_a_file_name_is_not_read_as_a_uri(make_project, tmp_path):
    make_project(file="Łingít #1 50%.fieldapp").add("asl", FISH)
    assert sql(tmp_path / "Łingít #1 50%.fieldapp", "SELECT sex FROM asl") == [("F",)]


def test_a_newer_file_is_refused_untouched(project):
    path = file_of(project).path
    sql(path, "PRAGMA user_version = 99")
    before = path.read_bytes()
    with pytest.raises(FieldappError, match="newer fieldapp"):
        Project.open(path)
    assert path.read_bytes() == before


@pytest.mark.parametrize("version", range(1, migrations.format_version() + 1))
def test_every_format_opens_whole_and_as_a_new_file_would_be(project, tmp_path, version):
    """If this fails after a form has changed, see "Add a form" in docs/architecture.md."""
    path = Path(shutil.copy(FIXTURES / f"format-{version}.fieldapp", tmp_path))
    with Project.open(path) as old:
        assert column(old, "cwt_log", "valid_tagged") == [1221]
        assert [(row["length_mm"], row["Boat"]) for row in rows(old, "asl")] == [
            (740, "Red"),
            (470, "Blue"),
        ]
        assert [problem["rule"] for problem in old.check()] == ["held.impossible"]
        again = old.import_tables("asl", FIXTURES / "format-1.csv")[0]
        assert (again["added"], again["already_present"]) == (0, 3)
        if version > 1:
            assert column(old, "redds", "new") == [4]
            edit_protocol.set_keys(file_of(project), OWN_FORM)
    assert shape(path) == shape(file_of(project).path)


def test_an_older_file_is_backed_up_and_then_migrated(project, monkeypatch, tmp_path):
    project.add("cwt_log", SHEET)
    path, version = file_of(project).path, migrations.format_version()
    sql(path, "ALTER TABLE cwt_log DROP COLUMN valid_tagged")
    monkeypatch.setattr(migrations, "STEPS", [*migrations.STEPS, lambda connection: None])
    Project.open(path).close()
    (backup,) = tmp_path.glob("camp.format-*")
    assert [sql(file, "PRAGMA user_version") for file in (backup, path)] == [
        [(version,)],
        [(version + 1,)],
    ]
    assert sql(path, "SELECT valid_tagged FROM cwt_log") == [(1221,)]


def test_a_failed_migration_changes_nothing(project, monkeypatch):
    def fail(connection):
        connection.write("DELETE FROM changes")
        raise RuntimeError

    path = file_of(project).path
    before = path.read_bytes()
    monkeypatch.setattr(migrations, "STEPS", [*migrations.STEPS, fail])
    with pytest.raises(RuntimeError):
        Project.open(path)
    assert path.read_bytes() == before


def test_a_confirmed_record_survives_a_kill_in_the_next_write(project):
    path = file_of(project).path
    script = f"""
import os, fieldapp
project = fieldapp.Project.open({str(path)!r})
project.add("cwt_log", {SHEET!r})
with project._file.writing() as batch:
    batch.add("asl", {FISH!r})
    os._exit(9)
"""
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 9
    assert (column(project, "cwt_log", "valid_tagged"), rows(project, "asl")) == ([1221], [])


def test_a_full_disk_is_explained_and_saves_nothing(project):
    raw = file_of(project).store._connection.raw
    raw.execute("PRAGMA max_page_count = 1")
    with pytest.raises(FieldappError, match="disk is full"):
        project.add("asl", FISH | {"comments": "x" * 30_000})
    assert rows(project, "asl") == []


def test_a_locked_file_is_explained(project, monkeypatch):
    monkeypatch.setattr(connection, "BUSY_SECONDS", 0.01)
    path = file_of(project).path
    with (
        Project.open(path) as second,
        locked(path),
        pytest.raises(FieldappError, match="another program"),
    ):
        second.add("asl", FISH)


def test_a_released_projects_own_field_keeps_its_values_beside_a_newer_one(tmp_path):
    """Its pens are only notes, so they must not start to share tests."""
    path = Path(shutil.copy(FIXTURES / "format-1-own-pen.fieldapp", tmp_path))
    with Project.open(path) as old:
        names = ("own_pen", "pen", "own_retagged", "valid_tagged")
        assert values(old, "cwt_log", *names) == [("A", None, "Y", 1221), ("A", None, None, None)]
        assert file_of(old).protocol_errors == []
        first, second = column(old, "cwt_log", "id")
        old.edit(first, {"own_pen": None, "pen": "2"})
        old.edit(second, {"own_pen": "B"})
        assert values(old, "cwt_log", "own_pen", "pen") == [(None, "2"), ("B", None)]
        assert file_of(old).records.count("cwt_log", {"own_pen": "B"}) == 1
        assert [row["path"][-1] for row in CustomFieldList().rows(file_of(old))] == [
            "pen",
            "retagged",
        ]
