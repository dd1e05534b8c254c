import pytest
from pytest import approx
from python_calamine import CalamineWorkbook

from fieldapp import FieldappError, Project
from fieldapp.estimates import runner
from fieldapp.estimates.methods import METHODS, PROJECT
from tests.estimates.records import store, taku_season
from tests.estimates.test_published_answers import CONNE_1991, CONNE_1992
from tests.support import FISH, file_of, pdf_pages

OF_A_PROJECT = [name for name, method in METHODS.items() if PROJECT in method.sources]


def spas(write, text, between=","):
    return write("\n".join(between.join(row.split()) for row in text.split(";")))


def test_petersen_from_the_command_line(run):
    words = ("estimate", "petersen", "--marked", 100, "--examined", 100, "--recaptured")
    found = run(*words, 20, "--json").json
    assert (found["estimate"], found["se"], found["warnings"]) == (
        approx(484.7619),
        approx(82.03151),
        [],
    )
    less = run(*words, 20, "--dropout", 0.22, "--dropout-of", 50, "--json").json
    variance = 484.7619**2 * 0.003432 + 0.78**2 * 82.03151**2 - 0.003432 * 82.03151**2
    assert (less["estimate"], less["se"] ** 2) == approx((484.7619 * 0.78, variance))
    assert "needs recaptures" in run(*words, 0, status=1).err
    assert "only 100 were marked" in run(*words, 101, status=1).err
    assert "Recaptured" in run(*words, "many", status=2).err


@pytest.mark.parametrize("between", [",", "\t", " ", ";"])
def test_darroch_reads_a_spas_matrix(run, write, between):
    found = run("estimate", "darroch", spas(write, CONNE_1992, between), "--json").json
    assert (found["estimate"], found["se"]) == approx((71_127, 2_246), abs=0.5)


def test_a_singular_matrix_is_explained_and_can_be_pooled(run, write):
    path = spas(write, CONNE_1991)
    assert "68,228" in run("estimate", "darroch", path, status=1).err
    runs = run(
        "estimate", "darroch", path, "--pool-rows", "1-2,4-6", "--pool-columns", "5-6", "--json"
    ).json
    labels = run(
        "estimate", "darroch", path, "--pool-rows", "1,1,2,3,3,3", "--pool-columns", "5+6", "--json"
    ).json
    assert runs == labels
    assert "Maximum likelihood, on a matrix of 3 by 5" in runs["method"]
    assert "1 to 6" in run("estimate", "darroch", path, "--pool-rows", "6-7", status=2).err


def test_a_negative_capture_probability_is_a_warning(run, write):
    path = write("week,a,b,unseen\nfirst,10,9,300\nsecond,9,10,20\nunmarked,500,500\n")
    assert "is negative" in run("estimate", "darroch", path).err


def test_sample_sizes_from_the_command_line(run):
    words = "estimate sample-size robson-regier --population 3000000 --fixed 5048 --error 0.25"
    assert run(*words.split(), "--json").json["estimate"] == approx(40_867.56, abs=0.01)
    weeks = run(
        "estimate", "sample-size", "schedule", "--tags", 10, "--catches", "14 33 53", "--json"
    ).json
    assert [row["tags"] for row in weeks["tables"]["schedule"]] == [2, 3, 5]
    assert "--sd" in run("estimate", "sample-size", "mean", "--error", 1, status=2).err


def test_run_timing_weights_days_by_catch_per_hour(taku):
    for day, stop, count in (("7/10", "0500", 1), ("7/11", "0600", 4), ("7/12", "0800", 4)):
        taku.add("wheel_effort", {"date": day, "wheel": "1", "start": "0400", "stop": stop})
        taku.add("wheel_fish", {"date": day, "wheel": "1", "species": "sockeye", "count": count})
    (row,) = taku.estimate("run-timing")["tables"]["timing"]
    assert (row["mean_date"], row["variance"], row["q25"], row["q90"]) == (
        "2022-07-11",
        0.5,
        "2022-07-10",
        "2022-07-12",
    )


def test_composition_leaves_out_selected_fish_and_those_seen_before(unuk):
    for values in (
        {"age": "1.3"},
        {"age": "1.3", "length_mm": 700},
        {"age": "1.4"},
        {"age": "x.3"},
        {"llop": "Y"},
        {"sample_type": "select"},
    ):
        unuk.add("spawning", FISH | values)
    found = unuk.estimate("composition", abundance=900)
    age = next(
        row for row in found["tables"]["composition"] if (row["sex"], row["age"]) == ("all", "1.3")
    )
    assert (age["estimate"], age["se"], age["mean_length_mm"], age["length_se"]) == approx(
        (2 / 3, 1 / 3, 750, 50)
    )
    assert found["tables"]["escapement"][0]["estimate"] == approx(600)
    assert found["left_out"]["Fish seen before, or selected"] == 2


@pytest.fixture
def brood(make_project):
    """40 adults of brood 2017, of which 10 are clipped. 5 heads are read: 4 ours, and a stray."""
    project = make_project("stikine")
    project.add(
        "past_release",
        {
            "tag_code": "040001",
            "brood_year": 2017,
            "stage": "smolt",
            "released": 10_000,
            "valid_tagged": 9_900,
        },
    )
    for n in range(40):
        project.add(
            "asl",
            FISH
            | {
                "age": "1.3",
                "adipose_clip": "YN"[n >= 10],
                "head_no": 900_000 + n if n < 5 else None,
            },
        )
    for n in range(5):
        project.add(
            "head_result", {"head_no": 900_000 + n, "tag_code": "040001" if n else "630000"}
        )
    sample = {"date": "6/1", "site": "Troll", "species": "chinook"}
    project.add(
        "harvest", sample | {"catch": 1000, "inspected": 500, "clips_seen": 10, "heads_received": 8}
    )
    for _ in range(4):
        project.add("recovery", sample | {"source": "fishery", "tag_code": "040001"})
    return project


def test_theta_harvest_and_smolt_from_the_file(brood):
    theta = brood.estimate("marked-fraction", draws=2000)
    assert theta["estimate"] == approx(10 / 40 * 4 / 5)
    assert [row["tag_code"] for row in theta["tables"]["strays"]] == ["63-00-00"]
    assert theta["tables"]["ages"] == [{"tag_age": 5, "scale_age": 5, "fish": 4, "agrees": "yes"}]
    assert brood.estimate("harvest", draws=2000)["estimate"] == approx(4 / (0.5 * 0.8 * 0.2))
    smolt = brood.estimate("smolt", escapement=450, draws=2000)
    rates = {row["of"]: row["estimate"] for row in smolt["tables"]["brood"]}
    assert smolt["estimate"] == approx(10_001 * 41 / 11 - 1)
    assert (rates["Exploitation rate"], rates["Marine survival"]) == approx(
        (0.1, 500 / smolt["estimate"])
    )


def test_genetic_mark_recapture_from_draws_in_either_shape(run, write):
    wide = write("Deshka,Susitna,Yentna\n0.9,0.1,0\n0.2,0.7,0.1\n0.25,0.75,0\n", "wide.csv")
    lines = "".join(
        f"{n},{name},{share}\n"
        for n, row in enumerate(((0.9, 0.1, 0), (0.2, 0.7, 0.1), (0.25, 0.75, 0)))
        for name, share in zip(("Deshka", "Susitna", "Yentna"), row, strict=True)
    )
    words = "--weir 9999 --mixture 380 --stocks deshka --outside Yentna --burn-in 1 --json"
    for path in (wide, write("sweep,repunit,pi\n" + lines, "long.csv")):
        found = run("estimate", "genetic", path, *words.split()).json
        assert found["estimate"] == approx((10_000 * 343 / 77 + 10_000 * 381 / 96) / 2 - 1)
    assert (
        "Did you mean Deshka"
        in run("estimate", "genetic", wide, *words.replace("deshka", "Deska").split(), status=1).err
    )


def test_genetic_mark_recapture_from_weekly_shares(run, write):
    path = write("week,catch,share\n27,100,0.1\n28,300,0.3\n")
    found = run(
        "estimate",
        "genetic",
        path,
        "--weir",
        4000,
        "--reached",
        0.8,
        "--catch",
        1000,
        "--catch-share",
        0.2,
        "--json",
    ).json
    assert found["estimate"] == approx((5000 + 200) / 0.25)
    assert (found["se"], found["warnings"][0][:27]) == (None, "There is no standard error.")


@pytest.mark.parametrize("method", OF_A_PROJECT)
def test_an_empty_project_gets_an_explanation(project, method):
    with pytest.raises(FieldappError, match=r"\. [A-Z]"):
        project.estimate(method)


@pytest.mark.parametrize(
    ("protocol", "methods"),
    [
        ("taku", "abundance fates run-timing genetic composition"),
        ("susitna", "abundance fates genetic"),
        ("unalakleet", "abundance fates composition"),
        ("unuk", "smolt marked-fraction harvest expansion composition"),
        ("stikine", "smolt harvest"),
    ],
)
def test_each_demo_gives_its_studys_results(demos, protocol, methods):
    with Project.open(demos(protocol)) as demo:
        for method in methods.split():
            found = runner.run(method, file_of(demo), {})
            assert 0 < found.estimate.se < found.estimate.value / 2, method
            assert found.charts and found.counts, method


def test_a_result_is_written_as_a_pdf_and_a_workbook(run, demos, tmp_path):
    for ending in ("pdf", "xlsx"):
        found = run("estimate", "fates", demos("taku"), "-o", f"fates.{ending}", "--json").json
    assert f"Dropout rate {found['estimate']:.3f}" in pdf_pages(tmp_path / "fates.pdf")[0]
    sheets = CalamineWorkbook.from_path(tmp_path / "fates.xlsx")
    assert sheets.get_sheet_by_name("result").to_python()[1][1] == approx(found["estimate"])
    assert (
        len(sheets.get_sheet_by_name("fish").to_python()) == 1 + found["counts"]["Radios put out"]
    )


MATRIX = "first,40,9,1300\nsecond,12,55,1220\nunmarked,2500,3500\n"


@pytest.mark.parametrize(
    "text",
    [
        MATRIX,
        "# Lower river 1992,,,\nweek,27,28,unseen\n" + MATRIX,
        MATRIX.replace(",40,", ",4.0E+01,"),
        "40;9;1.300\n12;55;1.220\n2.500;3.500\n",
    ],
)
def test_a_matrix_is_read_however_it_is_headed_or_spelled(run, write, text):
    # Each column's 1/p solves 40a + 9b = 1,349 and 12a + 55b = 1,287.
    a, b = (1349 * 55 - 9 * 1287) / 2092, (40 * 1287 - 12 * 1349) / 2092
    found = run("estimate", "darroch", write(text), "--json").json
    assert found["estimate"] == approx(2552 * a + 3564 * b)


@pytest.mark.parametrize("cell", ["", "NaN", "n/a", "#DIV/0!", "about 40"])
@pytest.mark.parametrize("heading", ["", "week,a,b,unseen\n"])
def test_a_first_row_with_a_bad_cell_is_not_passed_over_as_a_heading(run, write, heading, cell):
    path = write(heading + MATRIX.replace(",40,", f",{cell},"))
    assert f"line {1 + bool(heading)}" in run("estimate", "darroch", path, status=1).err


@pytest.mark.parametrize(
    "rows",
    [
        "1997;2.970;990;27,5\n1998;4.000;800;",
        "1997;2970;990;27.5\n1998;4000.000;800.000;",
        '1997,"2,970",990,27.5\n1998,"4,000",800,',
    ],
)
def test_a_tables_own_decimals_settle_its_thousands(run, write, rows):
    path = write("year;escapement;index_count;se\n".replace(";", rows[4]) + rows)
    found = run("estimate", "expansion", path, "--json").json
    assert found["estimate"] == approx((3 + 5) / 2)
    assert "no standard error for 1998" in " ".join(found["warnings"])


def test_blanks_in_a_table_are_never_silently_nought(run, write):
    assert "no rows" in run("estimate", "harvest", write("m,catch,phi,lambda\n"), status=1).err
    path = write("brood_year,sampled,clips,sacrificed,cwt_total\n1993,900,40,35,\n")
    assert "line 2 has a blank count" in run("estimate", "marked-fraction", path).err


def test_each_section_of_a_sport_fishery_has_its_share_of_other_stocks(make_project):
    susitna = make_project("susitna")
    for site, others in (("Deshka mouth to island", 24), ("Deshka island to weir", 0)):
        fish = [{"stock": "Yentna"}] * others + [{"stock": "Deshka"}] * (95 - others)
        store(susitna, "asl", fish, date="2022-06-10", site=site, species="chinook")
    found = susitna.estimate("stocks")
    upper, lower = found["tables"]["others"]
    # Wilson's limits for 0 and for 24 of 95.
    assert [upper[n] for n in ("estimate", "lower", "upper")] == approx([0, 0, 0.0389], abs=1e-4)
    assert [lower[n] for n in ("estimate", "lower", "upper")] == approx(
        [24 / 95, 0.1760, 0.3485], abs=1e-3
    )
    assert found["precision"][0]["within"] == approx(
        1.645 * (24 * 71 / 95**2 / 94) ** 0.5, abs=1e-4
    )
    assert found["precision"][0]["is_met"]


def test_a_genetic_estimate_leaves_out_the_catch_below_the_border(demos):
    with Project.open(demos("taku")) as demo:
        before, year = demo.estimate("genetic")["estimate"], file_of(demo).protocol.year
        demo.add(
            "harvest",
            {"date": f"{year}-07-10", "site": "District 111", "species": "sockeye", "catch": 9000},
        )
        assert demo.estimate("genetic")["estimate"] == before


def test_the_calculators_give_the_interval_that_a_project_gives(taku, run):
    found = taku_season(taku).estimate("abundance", draws=100)
    typed = run(
        "estimate", "petersen", "--marked", 500, "--examined", 2000, "--recaptured", 100, "--json"
    ).json
    assert [typed[n] for n in ("lower", "upper", "cv")] == approx(
        [found[n] for n in ("lower", "upper", "cv")]
    )
