from tests.support import SHEET, rows


def test_a_measured_fish_takes_the_code_of_its_site_and_stage_only_if_one_fits(project):
    for code, site, stage in (
        ("040001", "Lower", "parr"),
        ("040002", "Upper", "parr"),
        ("040003", "Upper", "smolt"),
    ):
        project.add("cwt_log", SHEET | {"tag_code": code, "site": site, "stage": stage})
    for length, known in (
        (60, {"site": "Lower"}),
        (70, {"site": "Upper", "stage": "parr"}),
        (80, {"stage": "smolt"}),
        (90, {"site": "Lower", "tag_code": "040003"}),
        (99, {"site": "Upper"}),
    ):
        fish = {"date": SHEET["date"], "species": "chinook", "length_mm": length}
        project.add("juvenile", fish | known)
    lengths = {row["tag_code"]: row["mean_length_mm"] for row in rows(project, "cwt_summary")}
    assert lengths == {"040001": 60, "040002": 70, "040003": 85}
