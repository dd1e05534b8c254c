"""A season keeps the settings that it was run with."""

import csv

import pytest

from fieldapp import FieldappError, Project
from fieldapp.settings import edit_protocol
from tests.support import FISH, SHEET, column, file_of, pdf_pages, rows, rules

NEXT_SHEET = SHEET | {"date": "2023-10-03", "tag_code": "04-50-01"}


def change(project, values, *removed):
    edit_protocol.set_keys(file_of(project), values, removed)


@pytest.fixture
def tagging(project):
    goal = {"forms": ["cwt_log"], "add_up": "valid_tagged", "target": 5000}
    change(project, {"tag_codes.04-38-03": {"brood_year": 2019}, "goals.tags": goal})
    project.add("cwt_log", SHEET)
    project.add("asl", FISH)
    return project


@pytest.mark.parametrize("how", ["next-season", "by changing the year, as format 1 did"])
def test_the_old_season_keeps_its_codes_limits_rules_and_goals(tagging, run, tmp_path, how):
    if how == "next-season":
        run("next-season", "camp.fieldapp", "--year", 2023)
    else:
        run("settings", "camp.fieldapp", "year=2023")
    rule = {"forms": ["asl"], "say": "Vial", "needs": ["vial"]}
    change(tagging, {"tag_codes.04-50-01": {}, "rules.vial": rule}, "tag_codes.04-38-03")
    change(tagging, {"limits.retention_min": 0.995, "goals.tags.target": 9000})
    change(tagging, {"lengths.chinook.large_from": 850})
    assert rules(tagging) == []

    assert rules(tagging, tagging.add("cwt_log", NEXT_SHEET)) == ["low_retention"]
    assert rules(tagging, tagging.add("asl", FISH | {"date": "2023-07-12"})) == ["rule.vial"]
    assert [tagging.table("goals", year=y)["target"][0] for y in (2022, 2023)] == [5000, 9000]
    assert column(tagging, "asl", "size_class") == column(tagging, "fish", "size_class")
    assert column(tagging, "asl", "size_class") == ["large", "medium"]
    tagging.print("season", tmp_path / "old.pdf", year=2022)
    assert "1,221 of 5,000" in pdf_pages(tmp_path / "old.pdf")[0]
    run("export", "camp.fieldapp", "rmis", "-o", "rmis.csv")
    with (tmp_path / "rmis.csv").open() as file:
        assert next(csv.DictReader(file))["brood_year"] == "2019"
    assert "04-38-03" not in run("settings", "camp.fieldapp").out
    assert "goals.tags.target (from 2023)" in run("settings", "camp.fieldapp", "--history").out


def test_an_old_season_is_corrected_by_going_back_to_it(tagging, run):
    run("next-season", "camp.fieldapp")
    change(tagging, {"year": 2022})
    change(tagging, {"goals.tags.target": 4000})
    run("next-season", "camp.fieldapp")
    assert [tagging.table("goals", year=y)["target"][0] for y in (2022, 2023)] == [4000, 5000]


def test_the_next_season_must_be_a_later_one(project):
    with pytest.raises(FieldappError, match="current season is 2022, so 2022 cannot"):
        edit_protocol.start_season(file_of(project), 2022)


def test_receiving_never_changes_this_files_season(tagging, office, give, run):
    give(tagging, office)
    run("next-season", "office.fieldapp")
    change(office, {"tag_codes.04-50-01": {}}, "tag_codes.04-38-03")
    change(tagging, {"tag_codes.04-38-04": {}})
    tagging.add("cwt_log", SHEET | {"tag_code": "04-38-04", "machine": "2"})
    office.receive(file_of(tagging).path, dry_run=True)
    assert "For 2023: Tag code 04-50-01 is added" in give(office, tagging)["files"][0]["details"]
    give(tagging, office)
    with Project.open(file_of(tagging).path) as reopened:
        protocol = file_of(reopened).protocol
        assert (protocol.year, list(protocol.tag_codes)) == (2022, ["043803", "043804"])
    assert list(file_of(office).protocol.tag_codes) == ["045001"]
    assert (rules(tagging), rules(office), rows(office, "conflicts")) == ([], [], [])

    run("next-season", "camp.fieldapp")
    assert file_of(tagging).settings() == file_of(office).settings()


def test_a_file_from_a_later_year_leaves_the_season_alone(project, make_project, give):
    later = make_project(year=2023, file="later.fieldapp")
    project.receive(file_of(later).path, dry_run=True)
    give(later, project)
    assert (file_of(project).protocol.year, file_of(later).protocol.year) == (2022, 2023)


def test_two_laptops_can_both_start_the_season(tagging, office, give, run):
    give(tagging, office)
    for name in ("office.fieldapp", "camp.fieldapp"):
        run("next-season", name)
    change(office, {"goals.tags.target": 9000}, "tag_codes.04-38-03")
    give(office, tagging)
    give(tagging, office)
    for each in (office, tagging):
        protocol = file_of(each).protocol
        assert (protocol.goals[0].target, protocol.tag_codes, rows(each, "conflicts")) == (
            9000,
            {},
            [],
        )


def test_a_camp_that_starts_the_season_unaware_undoes_none_of_the_offices_changes(
    tagging, office, give, run
):
    give(tagging, office)
    change(office, {"limits.rpm_max": 9}, "tag_codes.04-38-03")
    run("next-season", "office.fieldapp")
    for _ in range(30):
        tagging.add("asl", FISH)
    run("next-season", "camp.fieldapp")
    assert give(tagging, office)["conflicts"] == 0
    protocol = file_of(office).protocol
    assert (protocol.limits["rpm_max"], protocol.tag_codes) == (9, {})


def test_a_new_season_at_a_camp_with_format_1_leaves_the_old_one_alone(
    tagging, office, give, run, monkeypatch
):
    give(tagging, office)
    run("next-season", "office.fieldapp")
    # Format 1 writes every setting to the one table, whatever its year.
    monkeypatch.setattr(
        "fieldapp.core.seasons.SeasonSettings._shares_with_a_past_season", lambda *_: False
    )
    change(tagging, {"year": 2023})
    change(tagging, {"tag_codes.04-50-01": {}}, "tag_codes.04-38-03")
    tagging.add("cwt_log", NEXT_SHEET)
    with monkeypatch.context() as patch:
        patch.setattr("fieldapp.db.migrations.STEPS", [])
        tagging.send("old.fieldbundle")
    said = office.receive("old.fieldbundle")["files"][0]["details"]
    assert "Tag code 04-50-01 is added" in said
    codes = [list(file_of(office).protocol_in(year).tag_codes) for year in (2022, 2023)]
    assert (codes, rules(office)) == ([["043803"], ["045001"]], [])


def test_imports_and_summaries_use_each_rows_season(project, run, write):
    change(project, {"sites.Weir.stream_code": "032", "interpolate_counts": True})
    for day, count in ((10, 100), (12, 300)):
        project.add("weir_count", {"date": f"2022-07-{day}", "species": "pink", "count": count})
    run("next-season", "camp.fieldapp")
    change(project, {"sites.Weir.stream_code": "099", "interpolate_counts": False})
    table = "date,site,species,live\n2022-08-01,Weir,chinook,4\n2023-08-01,Weir,chinook,5\n"
    project.import_tables("survey", write(table))
    assert column(project, "survey", "stream_code") == ["032", "099"]
    assert column(project, "weir_daily", "passage") == [100, 200, 300]
