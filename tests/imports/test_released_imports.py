"""A file that format 1's release imported into, losing a year's rows and misreading others."""

import shutil

import pytest

from fieldapp import FieldappError, Project
from tests.imports.cases import COHO, FOLDER
from tests.support import column


@pytest.fixture
def old(tmp_path):
    with Project.open(shutil.copy(FOLDER.parent / "format-1-imports.fieldapp", tmp_path)) as opened:
        yield opened


def take(project, form, name, **options):
    report = project.import_tables(form, FOLDER / name, **options)[0]
    return report["added"], report["already_present"]


def test_its_files_are_still_present(old):
    assert take(old, "weir_count", "g5_weir_2024.csv", year=2024, **COHO) == (0, 3)
    assert take(old, "asl", "g3_reimport_day_first.csv") == (0, 2)
    assert take(old, "asl", "a8_merged_cells.xlsx") == (0, 3)


def test_only_the_rows_that_it_lost_are_added(old):
    assert take(old, "weir_count", "g5_weir_2025.csv", year=2025, **COHO) == (2, 1)
    assert sum(column(old, "weir_count", "count")) == 4 + 11


def test_its_swapped_dates_are_replaced(old):
    with pytest.raises(FieldappError, match="--replace"):
        take(old, "asl", "g3_reimport_day_first.csv", dates="dmy")
    take(old, "asl", "g3_reimport_day_first.csv", dates="dmy", replace=True)
    assert sorted(column(old, "asl", "date")) == ["2026-06-03"] * 4 + ["2026-06-04"]


def test_its_ages_are_replaced(old):
    take(old, "spawning", "a2_gilbert_rich_plain.csv", ages="gilbert-rich", replace=True)
    assert column(old, "spawning", "age") == ["1.3", "1.2", "1.4", None]
