import pytest

from tests.support import file_of


@pytest.fixture
def export(run, tmp_path):
    def export(project, kind, *options):
        said = run("export", file_of(project).path, kind, "-o", tmp_path / kind, *options)
        return tmp_path / kind, said.err

    return export
