import pytest

from fieldapp import FieldappError, Project
from fieldapp.sync import restore
from tests.support import FISH, SHEET, file_of, locked, rows


def test_what_would_be_set_aside_is_listed(project, tmp_path, write):
    first = project.add("asl", FISH)
    project.add("asl", FISH | {"date": "2022-07-01"})
    backup, path = project.backup(tmp_path / "safe"), file_of(project).path
    assert restore.plan(backup, path).set_aside == []
    project.edit(first, {"sex": "M"})
    for day in ("2022-07-13", "2022-07-14"):
        project.edit(project.add("asl", FISH | {"date": day}), {"sex": "M"})
    project.add("cwt_log", SHEET)
    project.load(write("TAG: 01 07/12/2022 08:00:00.000 3DD.003BC9A5F2\n", "reader.log"))
    assert restore.plan(backup, path).set_aside == [
        "CWT daily log: 1 added, dated 3 Oct 2022",
        "ASL: 2 added, 1 changed or deleted, dated 12 Jul 2022 to 14 Jul 2022",
        "Device logs: 1 added",
        "1 device reading",
    ]


def test_the_command_says_what_it_set_aside(project, run, tmp_path):
    backup = project.backup(tmp_path / "safe")
    project.add("asl", FISH)
    project.close()
    assert "ASL: 1 added" in run("restore", backup, file_of(project).path).err


def test_another_projects_file_is_restored_only_by_force(project, make_project, run):
    project.add("asl", FISH)
    project.close()
    path, other = file_of(project).path, make_project("taku", file="taku.fieldapp")
    before = path.read_bytes()
    assert "another project, “Taku" in run("restore", file_of(other).path, path, status=1).err
    assert path.read_bytes() == before
    run("restore", file_of(other).path, path, "--force")
    with Project.open(path) as restored:
        assert rows(restored, "asl") == []


def test_a_file_in_the_middle_of_a_save_is_not_replaced(project, tmp_path, monkeypatch):
    monkeypatch.setattr("fieldapp.db.connection.BUSY_SECONDS", 0.01)
    backup, path = project.backup(tmp_path / "safe"), file_of(project).path
    project.add("asl", FISH)
    with locked(path), pytest.raises(FieldappError, match="another program"):
        restore.restore(backup, path)
    assert (len(rows(project, "asl")), list(tmp_path.glob("*replaced*"))) == (1, [])
