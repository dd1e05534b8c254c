"""The same paper typed twice, whoever typed it."""

import random
import shutil

import pytest

from fieldapp import FieldappError, Project
from fieldapp.sync import duplicates
from tests.support import FISH, SHEET, column, file_of, pdf_pages, rows, rules


def paper(count, seed=1, numbered_from=None):
    rng = random.Random(seed)
    return [
        FISH
        | {"sex": rng.choice("MF"), "length_mm": rng.randrange(600, 1000, 5)}
        | ({} if numbered_from is None else {"fish_no": numbered_from + n})
        for n in range(count)
    ]


def type_in(project, sheet):
    return [project.add("asl", fish) for fish in sheet]


def paired(project):
    return {frozenset((row["id"], row["other_id"])) for row in rows(project, "duplicates")}


@pytest.fixture
def copy_of(tmp_path):
    """A backup or a spare laptop: the same file, laptop name and recorder."""
    opened = []

    def copy_of(project):
        path = shutil.copy(file_of(project).path, tmp_path / f"copy {len(opened)}.fieldapp")
        opened.append(Project.open(path, who="AB"))
        return opened[-1]

    yield copy_of
    for each in opened:
        each.close()


@pytest.mark.parametrize("numbers", [(None, None), (1, 1), (41, 1), (3, 1)])
@pytest.mark.parametrize("typo_in", [0, 4, 9])
@pytest.mark.parametrize("other_work", [0, 15])
def test_a_sheet_retyped_after_a_restore_is_paired_row_for_row(
    project, copy_of, give, numbers, typo_in, other_work
):
    restored, again = copy_of(project), paper(10, numbered_from=numbers[1])
    lost = type_in(project, paper(10, numbered_from=numbers[0]))
    type_in(restored, [FISH | {"date": "2022-07-13"}] * other_work)
    again[typo_in]["length_mm"] += 1000
    retyped = type_in(restored, again)
    receipt = give(project, restored)
    give(restored, project)
    assert receipt["likely_duplicates"] == 10
    assert (
        "ASL, 12 Jul 2022: the whole sheet looks entered twice (10 pairs)." in receipt["warnings"]
    )
    assert (
        paired(project) == paired(restored) == set(map(frozenset, zip(lost, retyped, strict=True)))
    )


def test_fish_that_merely_look_alike_are_not_paired(project, copy_of, give):
    type_in(project, [FISH] * 4)
    spare = copy_of(project)
    type_in(spare, [FISH, *paper(30, seed=2)])
    type_in(project, paper(30, seed=3)[:12])
    ours = {(fish["sex"], fish["length_mm"]) for fish in paper(30, seed=3)[:12]}
    alike = ours & {(fish["sex"], fish["length_mm"]) for fish in [FISH, *paper(30, seed=2)]}
    assert give(spare, project)["likely_duplicates"] == len(alike) < 4
    assert not any(sheet.is_whole for sheet in duplicates.of_season(file_of(project)))


@pytest.mark.parametrize(
    "slip",
    [
        {"machine": "m 1"},
        {"machine": ""},
        {"counter_begin": 11320},
        {"tag_code": "04-38-30"},
        {"site": ""},
    ],
)
def test_a_cwt_sheet_is_paired_in_spite_of_one_slip(project, copy_of, give, slip):
    spare, sheet = copy_of(project), SHEET | {"machine": "M1", "site": "Upper"}
    project.add("cwt_log", sheet)
    spare.add("cwt_log", sheet | slip)
    assert give(spare, project)["likely_duplicates"] == 1


def test_two_machines_and_two_camps_are_no_duplicates(project, copy_of, give):
    spare, sheet = copy_of(project), SHEET | {"machine": "M1", "site": "Upper"}
    project.add("cwt_log", sheet)
    spare.add("cwt_log", sheet | {"site": "Lower"})
    spare.add("cwt_log", sheet | {"machine": "M2", "counter_begin": 0, "counter_end": 900})
    assert give(spare, project)["likely_duplicates"] == 0


def test_only_identical_pairs_are_merged_in_bulk(project, office, give):
    type_in(project, [FISH | {"fish_no": 1}, FISH | {"fish_no": 2, "sex": "M"}])
    type_in(office, [FISH | {"fish_no": 1}, FISH | {"fish_no": 2, "length_mm": 900}])
    give(project, office)
    pairs = duplicates.pairs_in(duplicates.of_season(file_of(office)))
    assert [pair.is_identical for pair in pairs] == [True, False]
    with pytest.raises(FieldappError, match="one at a time"):
        duplicates.merge(file_of(office), pairs)


def test_what_a_duplicate_or_conflict_affects_names_it(project, office, give, run, tmp_path):
    for laptop in (project, office):
        laptop.add("cwt_log", SHEET)
    fish = project.add("asl", FISH | {"age": "1.3"})
    give(project, office)
    project.edit(fish, {"length_mm": 810})
    office.edit(fish, {"length_mm": 820})
    give(project, office)
    sheet, conflict = "CWT daily log, 3 Oct 2022: 1 sheet looks entered twice", "Open conflict. ASL"

    def named(text):
        return [each for each in (sheet, conflict) if each in text]

    def printed(*words):
        run("print", "office.fieldapp", *words, "-o", "out.pdf")
        pages = pdf_pages(tmp_path / "out.pdf")
        assert ("See the last page" in pages[0]) == bool(named(pages[-1]))
        return named(pages[-1])

    def exported(*words):
        return named(run("export", "office.fieldapp", *words).err)

    assert exported("rmis", "-o", "rmis.csv") == [sheet]
    assert exported("xlsx", "-o", "all.xlsx") == [sheet, conflict]
    assert exported("csv", "-o", "all", "--to", "2022-08-01") == [conflict]
    assert printed("cwt_summary") == [sheet]
    assert printed("asl") == [conflict]
    assert printed("season") == [sheet, conflict]
    assert printed("cwt_log", "--date", "2022-10-05") == printed("asl", "--blank") == []
    assert named(" ".join(office.estimate("composition")["warnings"])) == [conflict]
    owed = run("today", "office.fieldapp", "--date", "2022-10-03", "--json").json["owed"]
    assert {"conflicts", "duplicates"} <= {each["kind"] for each in owed}

    (pair,) = rows(office, "duplicates")
    run("merge", "office.fieldapp", pair["id"], pair["other_id"])
    assert exported("rmis", "-o", "rmis.csv") == []


@pytest.mark.parametrize("both_typed_at_camp", [False, True])
def test_deleting_a_different_copy_on_each_laptop_is_flagged(
    project, copy_of, give, run, both_typed_at_camp
):
    office = copy_of(project)
    one = project.add("cwt_log", SHEET)
    other = (project if both_typed_at_camp else office).add("cwt_log", SHEET)
    give(project, office)
    give(office, project)
    assert "Merge the two" in project.check()[0]["message"]
    project.delete(one)
    office.delete(other)
    assert "not counted at all" in " ".join(give(project, office)["warnings"])
    give(office, project)
    assert rules(office) == rules(project) == ["both_copies_deleted"]
    assert "not counted at all" in run("export", "camp.fieldapp", "csv", "-o", "all").err
    assert "1 record lost" in run("today", "camp.fieldapp").out

    office.undelete(office.check()[0]["id"])
    assert (rules(office), column(office, "cwt_summary", "valid_tagged")) == ([], [1221])
    project.accept(project.check()[0]["id"], "both_copies_deleted", note="It was a trial")
    assert rules(project) == []


def test_deleting_both_copies_on_one_laptop_is_meant(project, office, give):
    copies = [laptop.add("cwt_log", SHEET) for laptop in (project, office)]
    give(project, office)
    for record in copies:
        office.delete(record)
    assert rules(office) == []


def merge_identical(project):
    pairs = duplicates.pairs_in(duplicates.of_season(file_of(project)))
    duplicates.merge(file_of(project), [pair for pair in pairs if pair.is_identical])


def test_the_mistyped_row_is_still_paired_once_the_rest_are_merged(project, office, give):
    again = paper(8)
    again[3]["length_mm"] += 1
    ours, theirs = type_in(project, paper(8)), type_in(office, again)
    give(project, office)
    merge_identical(office)
    assert (len(rows(office, "asl")), paired(office)) == (9, {frozenset((ours[3], theirs[3]))})


def test_deleting_one_copy_pairs_no_other_fish(project, office, give):
    ours, theirs = type_in(project, paper(8, 1, 1)), type_in(office, paper(8, 1, 2))
    give(project, office)
    office.delete(ours.pop(6))
    office.delete(theirs.pop(7))
    assert paired(office) == set(map(frozenset, zip(ours[:6], theirs[:6], strict=True)))


def test_a_restored_laptop_that_receives_first_is_caught_too(project, office, copy_of, give):
    give(project, office)
    restored, lower = copy_of(project), copy_of(project)
    type_in(project, paper(8))
    give(project, office)
    type_in(lower, [FISH | {"date": "2022-07-01"}] * 30)
    give(lower, restored)
    type_in(restored, paper(8))
    assert give(restored, office)["likely_duplicates"] == 8


def test_a_change_of_recorder_pairs_a_retyped_sheet_but_no_lookalikes(project):
    tally = {"date": FISH["date"], "species": "pink", "count": 100}
    for who, sheet in (("AB", paper(25, seed=1)), ("CD", paper(25, seed=2))):
        file_of(project).who = who
        type_in(project, [*sheet, FISH])
        project.add("wheel_fish", tally)
    assert paired(project) == set()
    file_of(project).who = "EF"
    type_in(project, paper(25, seed=1))
    assert len(paired(project)) == 25


def test_a_retyped_tally_and_a_misspelled_site_are_paired(unuk, copy_of, give):
    spare, tally = copy_of(unuk), {"date": FISH["date"], "species": "pink", "wheel": "1"}
    unuk.add("wheel_fish", tally | {"count": 4})
    spare.add("wheel_fish", tally | {"count": 5})
    slips = [{}, {"site": "Clear Crek"}, {}, {"site": ""}]
    type_in(unuk, [fish | slip for fish, slip in zip(paper(4, 1, 1), slips, strict=True)])
    type_in(spare, paper(4, 1, 7))
    assert give(spare, unuk)["likely_duplicates"] == 5


def test_keeping_both_does_not_hide_a_third_copy(project, copy_of, give):
    laptops = [copy_of(project) for _ in range(3)]
    for laptop, length in zip(laptops, (700, 800, 810), strict=True):
        laptop.add("asl", FISH | {"fish_no": 1, "length_mm": length})
    for laptop in laptops[:2]:
        give(laptop, project)
    duplicates.keep_both(
        file_of(project), duplicates.pairs_in(duplicates.of_season(file_of(project)))
    )
    assert give(laptops[2], project)["likely_duplicates"] == 1


def test_merging_with_different_values_on_two_laptops_is_a_conflict(project, office, give, run):
    one, other = (
        laptop.add("asl", FISH | {"fish_no": 1, "length_mm": length})
        for laptop, length in ((project, 536), (office, 563))
    )
    give(project, office)
    give(office, project)
    run("merge", "camp.fieldapp", one, other)
    run("merge", "office.fieldapp", other, one)
    assert give(project, office)["conflicts"] == 1


def test_a_merge_keeps_the_camps_spelling_and_needs_a_look_at_extra_columns(
    make_project, office, give, write
):
    camp = make_project(site="Upper")
    for laptop, site, boat in ((camp, "Kerr Creek", "Red"), (office, "kerr creek", "Blue")):
        table = f"date,site,species,fish_no,Boat\n2022-07-12,{site},chinook,1,{boat}\n"
        laptop.import_tables("asl", write(table))
    give(camp, office)
    (pair,) = duplicates.pairs_in(duplicates.of_season(file_of(office)))
    assert not pair.is_identical
    assert pair.as_row()["differences"] in ("Boat Red or Blue", "Boat Blue or Red")
    duplicates.merge(file_of(office), [pair])
    assert column(office, "asl", "site") == ["Kerr Creek"]
