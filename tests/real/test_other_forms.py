"""Expected totals were counted apart from this program, and come with the files."""

import pytest

from fieldapp import FieldappError
from tests.support import rows

CHINOOK = {"species": "chinook"}


def test_the_wheel_workbook_is_in_centimetres(make_project, real):
    camp, path = make_project(year=2007), real / "tables/wheel_yukon_2007.xls"
    with pytest.raises(FieldappError, match="--unit length_mm=cm"):
        camp.import_tables("wheel_fish", path, sheet="WR", values=CHINOOK)
    for sheet, expected in (
        ("WR", (763, 568, 195, 760, 575_200)),
        ("SR", (699, 461, 237, 696, 548_130)),
    ):
        values = CHINOOK | {"wheel": sheet}
        camp.import_tables(
            "wheel_fish", path, sheet=sheet, values=values, units={"length_mm": "cm"}
        )
        fish = camp.table("wheel_fish").query("wheel == @sheet")
        sexes = fish.sex.value_counts()
        assert (
            len(fish),
            sexes["M"],
            sexes["F"],
            fish.length_mm.count(),
            fish.length_mm.sum(),
        ) == expected


@pytest.mark.parametrize(
    ("name", "species", "counts", "passage"),
    [("weir_deshka_2023", "chinook", 86, 3741), ("weir_hughsmith_coho", "coho", 3056, 54_713)],
)
def test_weir_counts(project, real, name, species, counts, passage):
    path = real / f"tables/{name}.csv"
    assert (
        project.import_tables("weir_count", path, values={"species": species})[0]["added"] == counts
    )
    assert project.table("weir_daily")["passage"].sum() == passage


def test_surveys(project, real):
    project.import_tables("survey", real / "tables/survey_seak_coho.csv")
    counts = project.table("survey")
    assert (len(counts), counts.live.sum(), counts.dead.sum()) == (6081, 4_927_216, 23_540)
    assert counts.method.value_counts().to_dict() == {
        "foot": 2642, "aerial": 1779, "helicopter": 1167, "boat": 378, "snorkel": 115,
    }  # fmt: skip


@pytest.mark.parametrize(
    ("name", "added", "held", "valid", "species"),
    [
        ("cwt_release_adfg_wild", 1681, 1, 13_184_528, {"coho": 1015, "chinook": 475}),
        ("cwt_release_feather", 156, 0, 30_621_700, {"chinook": 156}),
    ],
)
def test_coastwide_releases(project, real, name, added, held, valid, species):
    report = project.import_tables("past_release", real / f"tables/{name}.csv")[0]
    releases = project.table("past_release")
    assert (report["added"], report["held"], releases.valid_tagged.sum()) == (added, held, valid)
    found = [*releases.species, *(r["cells"] for r in rows(project, "held_rows"))]
    assert {s: sum(s in each for each in found) for s in species} == species


def test_the_published_releases_and_their_misprints(unuk, make_project, real):
    report = unuk.import_tables("past_release", real / "published/000_appA_releases.csv")[0]
    doubted = {problem["id"] for problem in unuk.check()}
    lines = [row["line"] for row in rows(unuk, "past_release") if row["id"] in doubted]
    assert (report["added"], lines) == (116, ["715", "803", "804", "831", "854"])
    stikine = make_project("stikine", file="other.fieldapp")
    report = stikine.import_tables("past_release", real / "published/001_table2_releases.csv")[0]
    assert (report["added"], rows(stikine, "past_release")[0]["tag_code"]) == (36, "040357")


def test_the_rmis_export_has_a_real_files_heading(project, real, tmp_path):
    with pytest.warns(UserWarning, match="no releases"):
        project.export("rmis", tmp_path / "out.csv")
    heading = (real / "tables/cwt_release_feather.csv").read_text("utf-8").splitlines()[0]
    assert (tmp_path / "out.csv").read_text("ascii").splitlines() == [heading]
