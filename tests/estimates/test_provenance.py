"""Every record is accounted for, and a result can be checked and made again."""

import json
import random
from collections import Counter

import pytest
from pytest import approx
from python_calamine import CalamineWorkbook

from fieldapp import Project, __version__
from fieldapp.estimates.methods import METHODS, PROJECT
from fieldapp.estimates.provenance import UNEXPLAINED
from fieldapp.forms.values.dates import add_days
from tests.estimates.records import FISHERY, taku_season, week
from tests.support import file_of, pdf_pages

STUDIES = {
    "taku": "abundance bulletin fates run-timing timing-history composition genetic stocks",
    "susitna": "abundance fates run-timing composition genetic stocks",
    "unalakleet": "abundance fates run-timing timing-history composition",
    "unuk": "smolt marked-fraction harvest expansion composition",
    "stikine": "smolt marked-fraction harvest expansion composition",
    "smolt-trap": "passage",
}
ALL_SEASONS = ("smolt", "marked-fraction", "harvest", "timing-history")
SLIPS = {
    "site": [None, "Elsewhere"], "length_mm": [None, 300], "tag": [None, "99999"],
    "count": [None, 0, 5],
    "adipose_clip": ["U", "Y"], "age": [None], "sample_type": ["select"], "source": [None, "weir"],
    "catch": [None], "tag_code": ["630000"], "radio_code": [None], "stage": [None], "sex": [None],
    "tested_with_cwt": [None], "size_class": ["small"], "stock": [None], "checked": [None, 500],
}  # fmt: skip
REFUSED = {("past_escapement", "site")}  # and a blank catch that has coded wire tags


def spoil(project_file, seed):
    """A few records of each form are copied, moved in time, or given an odd value."""
    rng = random.Random(seed)
    with project_file.writing() as batch:
        for form in (form for form in project_file.forms.values() if "species" in form.entered):
            rows = project_file.records.find(form.name, {})
            for row in rng.sample(rows, min(len(rows), 2 + len(rows) // 25)):
                slips = {name: rng.choice(SLIPS[name]) for name in SLIPS if name in form.entered}
                slips |= (
                    {"date": add_days(row["date"], rng.choice((-40, 30)))} if form.is_dated else {}
                )
                name = rng.choice([*slips, None])
                if (form.name, name) in REFUSED or (
                    name == "catch" and "cwt_log" in project_file.protocol.forms
                ):
                    continue
                if name:
                    batch.edit(row["id"], {name: slips[name]})
                elif form.is_dated:
                    batch.add(form.name, {n: row[n] for n in form.entered if row[n] is not None})


def estimate(project, method):
    options = {"draws": 200} if any(o.name == "draws" for o in METHODS[method].options) else {}
    return project.estimate(method, **options)


def test_every_estimate_of_a_project_is_tried():
    tried = {name for methods in STUDIES.values() for name in methods.split()}
    assert tried == {name for name, method in METHODS.items() if PROJECT in method.sources}


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize(
    ("protocol", "method"), [(p, m) for p, methods in STUDIES.items() for m in methods.split()]
)
def test_every_record_is_used_or_listed_with_its_reason(demos, protocol, method, seed):
    with Project.open(demos(protocol)) as project:
        project_file = file_of(project)
        spoil(project_file, seed)
        found = estimate(project, method)
        listed = {row["id"]: row for row in found["records"]}
        species, year = found["defaults"]["species"], str(project_file.protocol.year)
        for form in (form for form in project_file.forms.values() if "species" in form.entered):
            for row in project_file.records.find(form.name, {"species": species}):
                if method in ALL_SEASONS or row.get("date", year).startswith(year):
                    assert listed[row["id"]]["used_as"] or listed[row["id"]]["left_out"], row
        reasons = Counter(
            why for row in listed.values() for why in (row["left_out"] or "").split("; ")
        )
        assert not reasons[UNEXPLAINED], [
            r for r in listed.values() if r["left_out"] == UNEXPLAINED
        ][:3]
        assert all(found["left_out"][why] == count for why, count in reasons.items() if why)
        json.dumps(found, allow_nan=False)

        # What is said to be left out must really have no part in the estimate.
        with project_file.writing() as batch:
            for row in (row for row in listed.values() if not row["used_as"]):
                batch.delete(row["id"])
        assert estimate(project, method)["estimate"] == approx(found["estimate"])


def test_the_digest_follows_the_data_that_was_used(taku, make_project):
    first = estimate(taku_season(taku), "abundance")["data_digest"]
    assert (
        estimate(taku_season(make_project("taku", file="b.fieldapp")), "abundance")["data_digest"]
        == first
    )
    taku.add("harvest", FISHERY | {"date": week(1), "site": "District 111", "catch": 8000})
    assert estimate(taku, "abundance")["data_digest"] == first
    taku.add("harvest", {"date": week(1), "catch": 1} | FISHERY)
    assert estimate(taku, "abundance")["data_digest"] != first


def test_json_pdf_and_workbook_each_say_what_they_were_made_from(taku, run, write, tmp_path):
    taku_season(taku).add("recovery", {"date": week(1, 3), "tag": 7777} | FISHERY)
    taku.import_tables(
        "harvest", write("date,species,catch\n6/31/2022,sockeye,50\n7/5/2022,coho,5")
    )
    words = (
        "estimate",
        "abundance",
        file_of(taku).path,
        "--draws",
        500,
        "--dropout",
        0.2,
        "--json",
    )
    for name in ("a.pdf", "a.xlsx"):
        found = run(*words, "-o", name).json
    assert (found["version"], found["seed"], found["options"]) == (
        __version__,
        1,
        {"dropout": 0.2, "draws": 500},
    )
    assert (found["defaults"]["model"], found["defaults"]["year"]) == ("pooled", 2022)
    assert {"never_put_out", "held"} <= {
        row["rule"].split(".")[0] for row in found["open_problems"]
    }
    assert "holding 1 row" in " ".join(found["warnings"])
    (reached,) = found["precision"]
    assert (reached["within"], reached["objective"], reached["is_met"]) == (
        approx(1.96 * found["cv"]),
        0.2,
        True,
    )
    paper = " ".join(pdf_pages(tmp_path / "a.pdf"))
    book = CalamineWorkbook.from_path(tmp_path / "a.xlsx")
    cells = str([book.get_sheet_by_name(name).to_python() for name in book.sheet_names])
    for words in (
        __version__,
        found["data_digest"],
        "Seed",
        "Dropout",
        "7777",
        "objective of 20% is met",
    ):
        assert words in paper and words in cells, words
    assert "500 records. Tags 1–500." in paper
    assert len(book.get_sheet_by_name("records").to_python()) == 1 + len(found["records"])
