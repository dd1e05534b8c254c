import os
import shutil
from contextlib import ExitStack, closing
from datetime import datetime
from pathlib import Path

import pytest
from hypothesis import settings

from fieldapp import Project
from fieldapp.cli import fieldapp
from fieldapp.demo import open_demo
from fieldapp.devices.virtual_ports import new_virtual_port
from tests.support import Result

os.environ["QT_QPA_PLATFORM"] = "offscreen"
settings.register_profile("quick", derandomize=True, max_examples=60, deadline=None, database=None)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def own_laptop(tmp_path, monkeypatch):
    monkeypatch.setenv("FIELDAPP_HOME", str(tmp_path / "laptop"))
    monkeypatch.setattr("fieldapp.ui.sounds._player", lambda: None)
    # So that no test can open a real port of the machine that it runs on.
    monkeypatch.setattr("serial.tools.list_ports.comports", list)
    monkeypatch.setattr("fieldapp.devices.keep_awake.COMMANDS", ())


@pytest.fixture
def make_project(tmp_path):
    with ExitStack() as opened:

        def make(protocol="general", year=2022, file="camp.fieldapp", **options):
            created = Project.create(
                tmp_path / file, protocol=protocol, year=year, who="AB", **options
            )
            return opened.enter_context(created)

        yield make


@pytest.fixture
def project(make_project):
    return make_project()


@pytest.fixture
def unuk(make_project):
    return make_project("unuk", site="Clear Creek")


@pytest.fixture
def office(make_project):
    """Another laptop's file of the same project as `project`, started by itself."""
    made = make_project(file="office.fieldapp")
    made._file.who = "CD"
    return made


@pytest.fixture
def give(tmp_path):
    def give(sender, receiver, **options):
        sender.send(tmp_path / "given.fieldbundle", **options)
        return receiver.receive(tmp_path / "given.fieldbundle")

    return give


@pytest.fixture
def taku(make_project):
    return make_project("taku", site="Canyon Island")


@pytest.fixture
def clock(monkeypatch):
    """Sets the laptop's clock."""

    def set_to(moment):
        monkeypatch.setattr("fieldapp.clock.now", lambda: datetime.fromisoformat(moment))

    return set_to


@pytest.fixture
def make_wire(monkeypatch):
    """The device's end of a real pty or loopback socket."""
    monkeypatch.setattr("fieldapp.acquisition.listener.STORE_SECONDS", 0.05)
    monkeypatch.setattr("fieldapp.devices.transport.RETRY_SECONDS", 0.05)
    with ExitStack() as opened:
        yield lambda on_socket=False: opened.enter_context(closing(new_virtual_port(on_socket)))


@pytest.fixture
def write(tmp_path):
    def write(content, name="table.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def run(tmp_path, monkeypatch):
    """The command line, in a scratch folder. A traceback fails the test."""
    from click.testing import CliRunner

    monkeypatch.chdir(tmp_path)

    def run(*words, status=0):
        result = CliRunner().invoke(fieldapp, [str(word) for word in words], catch_exceptions=False)
        assert result.exit_code == status, result.output
        return Result(result.stdout, result.stderr)

    return run


@pytest.fixture(scope="session")
def built_demos(tmp_path_factory):
    return tmp_path_factory.mktemp("demos")


@pytest.fixture
def demos(built_demos, tmp_path):
    """A fresh copy of a protocol's demo, which is built only once."""

    def copy_of(protocol):
        open_demo(built_demos / protocol, protocol).close()
        return Path(shutil.copy(built_demos / protocol, tmp_path / f"{protocol}.fieldapp"))

    return copy_of
