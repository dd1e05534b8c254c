import shutil
from pathlib import Path

import pytest

from tests.support import file_of


@pytest.fixture
def today(clock):
    clock("2022-07-12 10:00")


@pytest.fixture
def typist(start, unuk, today):
    return start(unuk, "asl")


@pytest.fixture
def after_a_kill(start, tmp_path, qtbot):
    """Opens the file as a power cut would leave it, once some typing has reached it."""

    def reopen(project, typed, before_opening=lambda: None):
        qtbot.waitUntil(lambda: typed in str(file_of(project).store.drafts.all()))
        path = Path(shutil.copy(file_of(project).path, tmp_path / "killed.fieldapp"))
        before_opening()
        return start(path)

    return reopen
