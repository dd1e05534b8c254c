from tests.support import FISH, column, file_of, rows


def test_ages_go_to_the_one_fish_of_their_card_and_position(project, run, write):
    fish = project.add("asl", FISH | {"card": "012", "position": 1, "age": "1.2"})
    project.add("wheel_fish", FISH | {"card": "012", "fish_no": 2})
    project.add("asl", FISH | {"card": "012", "position": 1, "date": "2021-07-12"})
    for site in "AB":
        project.add("asl", FISH | {"card": "012", "position": 3, "site": site})
    lab = write("Card,Position,Age\n12,1,13\n12,2,E3\n12,3,1.4\n12,9,1.4\n12,4,old\n", "ages.csv")
    said = run("results", file_of(project).path, "ages", lab).out
    assert "5 results: 2 applied, 0 already there, 3 not applied" in said
    assert ["line 4" in said, "matches 2 fish" in said, "matches no fish" in said] == [True] * 3
    assert (column(project, "asl", "age"), column(project, "wheel_fish", "age_error")) == (
        [None, "1.3", None, None],
        ["3"],
    )
    last = project.history(fish)[-1]
    assert (last["values"], last["reason"]) == (
        {"age": ("1.2", "1.3")},
        "Lab results from ages.csv",
    )
    assert (
        "1 applied, 0"
        in run(
            "results",
            file_of(project).path,
            "ages",
            write("Card,Pos,Age\n12,3,1.4\n"),
            "--set",
            "site=B",
        ).out
    )


def test_a_file_that_gives_one_fish_two_ages_applies_neither(project, run, write):
    project.add("asl", FISH | {"card": "1", "position": 1})
    assert (
        "two different ages"
        in run(
            "results",
            file_of(project).path,
            "ages",
            write("Card,Position,Age\n1,1,1.3\n001,1,1.4\n"),
        ).out
    )
    assert column(project, "asl", "age") == [None]


def test_a_head_result_reaches_its_fish_however_it_comes_and_waits_for_a_late_one(
    project, run, write
):
    for head in ("433110", "433111"):
        project.add("spawning", FISH | {"head_no": head})
    project.add("head_result", {"head_no": "433110", "tag_code": "04-38-03"})
    project.import_tables("head_result", write("Head,Status\n433111,no tag\n433112,lost\n"))
    project.add("spawning", FISH | {"head_no": "433112"})
    assert "1 applied, 2 already there" in run("results", file_of(project).path, "heads").out
    assert [(r["head_status"], r["tag_code"]) for r in rows(project, "spawning")] == [
        ("read", "043803"),
        ("no tag", None),
        ("lost", None),
    ]


def test_a_vial_gets_its_likeliest_stock_of_its_own_season(project, run, write):
    for year in (2021, 2022):
        project.add("wheel_fish", FISH | {"vial": "0412", "date": f"{year}-07-12"})
    lab = write("Vial,Stock,Probability\n412,Nakina,0.91\n412,Mainstem,0.09\n")
    run("results", file_of(project).path, "stocks", lab, "--year", 2021)
    assert [(r["stock"], r["stock_probability"]) for r in rows(project, "wheel_fish")] == [
        ("Nakina", 0.91),
        (None, None),
    ]


def test_a_labs_spelling_of_a_site_finds_that_sites_fish(project, run, write):
    for site in ("Clear Creek", "Kerr Creek"):
        project.add("asl", FISH | {"site": site, "card": "1", "position": 1})
    ages = write("Site,Card,Position,Age\nKERR CREEK.,001,1,1.3\n")
    run("results", file_of(project).path, "ages", ages)
    assert column(project, "asl", "age") == [None, "1.3"]
