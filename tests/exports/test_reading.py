"""The manual's own lines for pandas and R, run on awkward values."""

import csv
import os
import re
import shutil
import subprocess
from functools import cache
from pathlib import Path

import pandas as pd
import pytest

from tests.support import FISH, SHEET, file_of

DOCS = Path(__file__).parents[2] / "docs"
# Each column has only values that a reader left to guess would take for another type.
TEXTS = {
    "tag_code": ["043803", "040101"],
    "sex": ["F", "F"],
    "age": ["1.10", "0.3"],
    "card": ["007", "008"],
    "head_no": ["012345", None],
    "recap_tag": ["00012", "00013"],
    "comments": ["NA", "Łingít ♀"],
    "sampler": ["T", "T"],
    "Boat no.": ["01", "1e3"],
}
NUMBERS = {"length_mm": [800, None], "weight_kg": [7.25, 8.0]}
READ = {
    "exports.md": ("from_csv", "from_workbook"),
    "project-file.md": ("asl",),
}


def lines_for(language, page):
    return "\n".join(
        re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text("utf-8"), re.S)
    )


def wanted(page):
    """The project file keeps an imported file's other columns as JSON."""
    return {k: v for k, v in TEXTS.items() if page == "exports.md" or k != "Boat no."}


@pytest.fixture(autouse=True)
def exported(project, tmp_path, monkeypatch):
    """Under the names that the manual uses."""
    monkeypatch.chdir(tmp_path)
    with file_of(project).writing() as batch:
        for index in range(2):
            values = {name: column[index] for name, column in (TEXTS | NUMBERS).items()}
            batch.add("asl", FISH | values)
    project.add("cwt_log", SHEET)
    project.add("wheel_fish", FISH | {"tag": "001"})
    project.add("recovery", {"date": "7/19", "species": "chinook", "tag": 1, "source": "fishery"})
    project.add("harvest", {"date": "7/19", "species": "chinook", "catch": 10})
    for kind, path in (("csv", "export"), ("xlsx", "season.xlsx")):
        project.export(kind, path)
    with pytest.warns(UserWarning):
        project.export("btspas", "btspas")


def test_no_other_page_has_lines_that_are_not_run_here():
    pages = [*DOCS.glob("**/*.md"), *DOCS.parent.glob("*.md")]
    readers = re.compile(r"read[_.](csv|excel|sql|table)|dbReadTable|dbGetQuery")
    assert {page.name for page in pages if readers.search(page.read_text("utf-8"))} == set(READ)


@pytest.mark.parametrize("page", READ)
def test_pandas_keeps_text_as_text_and_numbers_as_numbers(page):
    made = {}
    exec(lines_for("python", page), made)
    for frame in (made[name] for name in READ[page]):
        for name, values in (wanted(page) | NUMBERS).items():
            assert [None if pd.isna(v) else v for v in frame[name]] == values, name
        assert all(pd.api.types.is_numeric_dtype(frame[name]) for name in NUMBERS)
        assert frame["date"].dt.day.tolist() == [12, 12]


def test_pandas_reads_every_other_table_the_same_way():
    made = {}
    exec(lines_for("python", "exports.md"), made)
    tables = {path.stem: made["read_export"](path.stem) for path in Path("export").glob("*.csv")}
    for name in ("cwt_log", "cwt_summary"):
        assert tables[name][["tag_code", "valid_tagged"]].to_numpy().tolist() == [["043803", 1221]]


@cache
def has_r():
    load = ["Rscript", "-e", "library(readxl); library(RSQLite)"]
    return shutil.which("Rscript") and not subprocess.run(load, check=False).returncode


def run_r(script, locale):
    if not os.environ.get("FIELDAPP_REQUIRE_R") and not has_r():
        pytest.skip("R, with readxl and RSQLite, is not installed")
    Path("lines.R").write_text(f"options(warn = 2)\n{script}\n", "utf-8")
    done = subprocess.run(
        ["Rscript", "--vanilla", "lines.R"],
        env=os.environ | {"LC_ALL": locale},
        capture_output=True,
        check=False,
    )
    assert done.returncode == 0, done.stderr.decode(errors="replace")
    return done.stdout.decode()


# A line for each column: its name, its class and its values, as the bytes that R holds.
DESCRIBE = r"""
describe <- function(table) for (name in names(table)) {
  values <- ifelse(is.na(table[[name]]), "(missing)", as.character(table[[name]]))
  writeLines(paste(c(name, class(table[[name]])[1], values), collapse = "\t"), useBytes = TRUE)
}
"""


def described_by_r(page, table, locale):
    said = run_r(f"{lines_for('r', page)}{DESCRIBE}describe({table})", locale)
    return {
        name: (kind, [None if value == "(missing)" else value for value in values])
        for name, kind, *values in csv.reader(said.splitlines(), delimiter="\t")
    }


# The C locale stands in for an older Windows, where R's own encoding is not UTF-8.
@pytest.mark.parametrize("locale", ["C.UTF-8", "C"])
@pytest.mark.parametrize(("page", "table"), [(p, table) for p in READ for table in READ[p]])
def test_r_keeps_text_as_text_and_numbers_as_numbers(page, table, locale):
    found = described_by_r(page, table, locale)
    assert {name: found[name] for name in wanted(page)} == {
        name: ("character", values) for name, values in wanted(page).items()
    }
    for name, values in NUMBERS.items():
        assert found[name][0] in ("integer", "numeric")
        assert [value and float(value) for value in found[name][1]] == values
    assert found["date"][1] == ["2022-07-12"] * 2 and "id" in found


def test_r_reads_every_other_table_the_same_way():
    every = 'sub(".csv", "", dir("export"), fixed = TRUE)'
    table = f"sapply({every}, read_export, simplify = FALSE)$cwt_summary"
    found = described_by_r("exports.md", table, "C.UTF-8")
    assert (found["tag_code"], found["valid_tagged"], found["first_date"]) == (
        ("character", ["043803"]),
        ("numeric", ["1221"]),
        ("Date", ["2022-10-03"]),
    )
