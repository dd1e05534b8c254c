import subprocess
import sys

import pytest

from tests.imports.cases import CASES, FOLDER
from tests.support import file_of


@pytest.fixture
def project(make_project):
    return make_project(year=2026)


def words_for(options):
    for name, value in options.items():
        if isinstance(value, dict):
            flag = {"values": "--set", "mapping": "--map"}[name]
            yield from (word for pair in value.items() for word in (flag, "=".join(pair)))
        else:
            yield from [f"--{name}"] if value is True else [f"--{name}", value]


@pytest.mark.parametrize("name", CASES)
def test_by_command(project, run, name):
    case = CASES[name]
    for step in case.steps:
        words = (file_of(project).path, case.form, FOLDER / step.file, *words_for(step.options))
        result = run("import", *words, status=int(bool(step.asks)))
        assert step.asks in result.err
        assert step.says in result.out + result.err
    case.check(project)


def test_a_negative_extra_value_is_exported_as_a_number(project, run, tmp_path):
    project.import_tables("asl", FOLDER / "c1_negative_extra.csv")
    run("export", file_of(project).path, "csv", "-o", "out")
    assert ",-140.25" in (tmp_path / "out" / "asl.csv").read_text("utf-8-sig")


@pytest.mark.skipif(sys.platform != "linux", reason="limits memory as Linux does")
def test_a_stray_cell_in_the_last_row_takes_little_memory(project):
    limited = (
        "import resource; resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9)); "
        "from fieldapp.cli import fieldapp; fieldapp()"
    )
    words = ["import", file_of(project).path, "asl", FOLDER / "f1_stray_cell_last_row.xlsx"]
    done = subprocess.run(
        [sys.executable, "-c", limited, *words], capture_output=True, text=True, timeout=300
    )
    assert (done.returncode, "1 added" in done.stdout) == (0, True)
