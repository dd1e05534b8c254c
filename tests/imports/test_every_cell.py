"""Each cell of a table is stored, held or reported, and none is read as something else."""

import random
from collections import Counter

import pytest

from tests.imports.layouts import LAYOUTS
from tests.support import file_of, rows

pytestmark = pytest.mark.parametrize("layout", LAYOUTS)


def stored(project, sheet):
    return Counter(
        tuple(row[name] for name in sheet.records[0]) for row in rows(project, sheet.form)
    )


def expected(sheet):
    return Counter(tuple(record.values()) for record in sheet.records)


def take(project, sheet, path):
    (report,) = project.import_tables(sheet.form, path, **sheet.options)
    outcomes = ("added", "already_present", "held", "skipped_empty")
    assert sum(report[name] for name in outcomes) == report["rows_read"]
    return report


@pytest.mark.parametrize("seed", range(12))
def test_a_table_gives_its_records_once(project, tmp_path, layout, seed):
    sheet = layout(rng := random.Random(seed))
    sheet.headings[:0] = rng.choice([[], [["Made-up Creek, 2022"], []]])
    path = sheet.write(tmp_path, rng)
    assert take(project, sheet, path)["held"] == 0
    assert stored(project, sheet) == expected(sheet)
    assert take(project, sheet, path)["added"] == 0


@pytest.mark.parametrize("seed", range(12))
def test_stray_words_are_kept_or_reported_and_change_no_other_value(
    project, tmp_path, layout, seed
):
    sheet = layout(rng := random.Random(seed))
    width, body = len(sheet.body[0]), [cells for cells in sheet.body if cells[0] != "Total"]
    last = width - (sheet.headings[0][-1] == "Total")
    cells = rng.choice(body)
    cells[rng.choice([n for n in range(sheet.days, last) if cells[n] != ""])] = "smudged"
    rng.choice(body).append("aside")
    sheet.body.append([""] * width + ["afterthought"])
    report = take(project, sheet, sheet.write(tmp_path, rng))
    kept = str(
        [report, *(list(file_of(project).records.find(t, {})) for t in (sheet.form, "held_rows"))]
    )
    assert [word for word in ("smudged", "aside", "afterthought") if word not in kept] == []
    lost, new = expected(sheet) - stored(project, sheet), stored(project, sheet) - expected(sheet)
    assert lost.total() <= 2
    for values in new:
        assert any(all(a in (b, None) for a, b in zip(values, own, strict=True)) for own in lost)
