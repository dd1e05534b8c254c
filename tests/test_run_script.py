"""run.py, with a stand-in for apt-get and a real terminal."""

import os
import sys

import pytest

import run

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="apt-get is for Linux")


@pytest.fixture
def apt_log(tmp_path, monkeypatch):
    """Root on a machine that lacks one library, until the stand-in has been run."""
    log, apt = tmp_path / "apt.log", tmp_path / "apt-get"
    apt.write_text(f'#!/bin/sh\necho "$@" >> "{log}"\n')
    apt.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(os, "geteuid", lambda: 0)
    libraries = run.runpy.run_path(str(run.ROOT / "fieldapp/ui/system_libraries.py"))
    libraries["missing_packages"] = lambda with_x11: [] if log.exists() else ["libegl1"]
    monkeypatch.setattr(run.runpy, "run_path", lambda path: libraries)
    return log


@pytest.fixture
def answer(monkeypatch):
    keyboard, terminal = os.openpty()
    with os.fdopen(keyboard, "w") as keys, os.fdopen(terminal) as stdin:
        monkeypatch.setattr(sys, "stdin", stdin)
        yield lambda text: print(text, end="", file=keys, flush=True)


def test_with_no_terminal_the_libraries_are_installed(apt_log):
    run.install_qt_libraries(for_tests=True)
    assert apt_log.read_text().splitlines()[-1] == "install -y -qq libegl1"


@pytest.mark.parametrize("keys", ["\n", "y\n", "Yes\n"])
def test_in_a_terminal_it_asks_first(apt_log, answer, capfd, keys):
    answer(keys)
    run.install_qt_libraries(for_tests=True)
    assert "libegl1\nInstall them with apt-get?" in capfd.readouterr().err
    assert apt_log.exists()


@pytest.mark.parametrize("keys", ["n\n", "\x04"], ids=["no", "Ctrl+D"])
def test_a_no_installs_nothing_and_names_the_packages(apt_log, answer, keys):
    answer(keys)
    with pytest.raises(SystemExit, match="apt-get install libegl1"):
        run.install_qt_libraries(for_tests=True)
    assert not apt_log.exists()
