import pytest
from PySide6.QtCore import Qt

from fieldapp import Project
from fieldapp.core import backups
from tests.support import FISH, column, file_of


@pytest.mark.parametrize("kept", [0.001, 0.5])
def test_a_damaged_file_is_offered_its_last_good_backup(start, project, answer, qtbot, kept):
    path = file_of(project).path
    for length in (800, 810):
        project.add("asl", FISH | {"length_mm": length})
        [newest] = backups.back_up_if_needed(file_of(project), "by hand").paths
    project.close()
    newest.write_bytes(newest.read_bytes()[:-4096] + bytes(4096))
    path.write_bytes(damaged := path.read_bytes()[: int(path.stat().st_size * kept)])
    asked = answer(Qt.Key.Key_Tab, Qt.Key.Key_Space)
    crew = start(path)
    qtbot.waitUntil(lambda: crew.window.workspace is not None, timeout=30_000)
    assert "1 newer backup could not be read" in asked[0]
    with Project.open(path) as restored:
        assert column(restored, "asl", "length_mm") == [800]
    assert damaged in [each.read_bytes() for each in path.parent.iterdir() if each.is_file()]


def test_enter_does_not_restore(start, project, answer, qtbot, tmp_path):
    backup = project.backup(tmp_path / "safe")
    project.add("asl", FISH)
    crew, asked = start(project), answer(Qt.Key.Key_R, Qt.Key.Key_Return)
    workspace = crew.window.workspace
    workspace.controller.restore_wanted.emit(backup)
    qtbot.waitUntil(lambda: bool(asked))
    crew.settle()
    assert "ASL: 1 added, dated 12 Jul 2022" in asked[0]
    assert (crew.window.workspace, column(project, "asl", "length_mm")) == (workspace, [800])


def test_another_projects_file_is_questioned(start, project, make_project, answer, qtbot):
    other = make_project("taku", file="taku.fieldapp")
    crew, asked = start(project), answer(Qt.Key.Key_Escape)
    crew.window.workspace.controller.restore_wanted.emit(file_of(other).path)
    qtbot.waitUntil(lambda: bool(asked))
    assert asked[0].startswith("taku.fieldapp is from another project")
