"""A camp's laptop may hold every camp's records, but works with its own."""

import shutil
from pathlib import Path

import pytest

from fieldapp import Project, laptop
from fieldapp.core import entry_page
from fieldapp.daily import sign_offs
from tests.support import FISH, SHEET, column, file_of, pdf_pages, prompts, rows, rules

DAY = FISH["date"]
SOCKEYE = FISH | {"species": "sockeye", "length_mm": 550}


@pytest.fixture
def upper(make_project):
    return make_project(file="upper.fieldapp", site="Upper")


@pytest.fixture
def lower(make_project):
    return make_project(file="lower.fieldapp", site="Lower")


def closed_sites(project):
    return sorted(filter(None, column(project, "closed_days", "site")))


def test_closing_covers_this_camp_and_the_streams_it_walked(upper, lower, give, run):
    upper.add("asl", FISH)
    upper.add("asl", FISH | {"site": "Kerr Creek"})
    lower.add("asl", FISH)
    lower.add("asl", FISH | {"site": "Clear Creek"})
    give(lower, upper)
    report, _, message = run("close", "upper.fieldapp", "--date", DAY).out.splitlines()
    assert closed_sites(upper) == ["Kerr Creek", "Upper"]
    for text in (" ".join(pdf_pages(Path(report))), Path(message).read_text()):
        named = [word for word in ("upper", "kerr", "lower", "clear") if word in text.lower()]
        assert named == ["upper", "kerr"]

    give(upper, lower)
    assert sign_offs.for_day(file_of(lower).own(), DAY) is None
    lower.add("asl", FISH)

    run("close", "upper.fieldapp", "--date", DAY, "--site", "lower")
    assert closed_sites(upper) == ["Kerr Creek", "Lower", "Upper"]
    run("close", "upper.fieldapp", "--date", DAY, "--reopen", "A fish was missed")
    assert closed_sites(upper) == ["Lower"]


def test_a_stream_is_each_crews_on_the_day_that_it_walked_there(upper, lower, give):
    upper.add("asl", FISH | {"site": "Kerr Creek"})
    upper.add("asl", FISH | {"date": "2022-07-13"})
    lower.add("asl", FISH | {"site": "Kerr Creek", "date": "2022-07-13"})
    before = upper.message("2022-07-13")
    give(lower, upper)
    assert upper.message("2022-07-13") == before


def test_a_site_typed_by_mistake_is_not_covered_once_it_is_corrected(upper, lower, give):
    upper.edit(upper.add("asl", FISH | {"site": "Lower"}), {"site": "Upper"})
    before = upper.message(DAY)
    lower.add("asl", FISH)
    give(lower, upper)
    assert upper.message(DAY) == before


def test_a_laptop_with_no_site_closes_and_sends_every_site(upper, lower, office, give, run):
    for camp in (upper, lower):
        camp.add("asl", FISH)
    give(upper, office)
    sign_offs.sign(file_of(lower).own(), DAY, "AB")
    give(lower, office)
    assert sign_offs.for_day(file_of(office), DAY).describe().endswith("Not closed at Upper")
    run("close", "office.fieldapp", "--date", DAY)
    assert closed_sites(office) == ["Lower", "Upper"]
    assert all(site in " ".join(office.message(DAY)).lower() for site in ("lower", "upper"))


def test_a_stale_copy_of_another_camps_totals_is_not_sent(upper, lower, office, give, write):
    upper.add("wheel_fish", SOCKEYE | {"count": 1})
    tally = lower.add("wheel_fish", {"date": DAY, "species": "sockeye", "count": 6})
    give(lower, upper)
    lower.edit(tally, {"count": 36})
    for camp in (lower, upper):
        office.receive(write("\n".join(camp.message(DAY)), "message.txt"))
    sent = {row["site"]: row["fish"] for row in rows(office, "daily_report")}
    assert sent == {"Lower": 36, "Upper": 1}


def test_a_mistyped_site_closes_nothing(upper, run):
    upper.add("asl", FISH)
    refusal = run("close", "upper.fieldapp", "--date", DAY, "--site", "Uper", status=1).err
    assert "Did you mean Upper?" in refusal
    assert closed_sites(upper) == []


def test_offers_ignore_another_camps_machine_and_vials(upper, lower, give):
    lower.add("cwt_log", SHEET | {"machine": "1", "counter_begin": 0, "counter_end": 700})
    lower.add("asl", FISH | {"vial": "1"})
    upper.add("cwt_log", SHEET | {"machine": "1", "date": "2022-10-04", "tag_code": "043804"})
    upper.add("asl", FISH | {"vial": "2"})
    give(upper, lower)
    sheet = prompts(lower, "cwt_log", date="2022-10-05", machine="1")[1]
    assert sheet["counter_begin"] == "700"
    assert prompts(lower, "asl", **FISH)[1]["vial"] == "2"
    assert rules(lower) == []
    assert entry_page.starting_values(file_of(lower), file_of(lower).form("juvenile"), DAY) == {
        "site": "Lower"
    }


def test_every_nth_tagged_fish_is_counted_at_each_camp(make_project, give):
    here, there = (
        make_project("unuk", file=f"{n}.fieldapp", site=site)
        for n, site in enumerate(("Clear Creek", "Kerr Creek"))
    )
    for camp in (here, there):
        camp.add("cwt_log", SHEET | {"stage": "parr"})
    give(there, here)
    said = prompts(here, "juvenile", date=SHEET["date"], stage="parr")[0]
    assert "Next is the 1,300th tagged" in said


def test_a_blank_site_is_a_warning_and_does_not_stick(lower, project):
    fish = lower.add("asl", FISH | {"site": ""})
    assert rules(lower, fish) == ["no_site"]
    asl = file_of(lower).form("asl")
    assert entry_page.starting_values(file_of(lower), asl, DAY)["site"] == "Lower"

    unplaced = project.add("asl", FISH)
    assert rules(project) == []
    project.add("asl", FISH | {"site": "Weir"})
    assert rules(project, unplaced) == ["no_site"]


def test_records_from_before_the_site_was_chosen_stay_this_laptops(project):
    project.add("asl", FISH)
    file_of(project).set_role(laptop.Role(("Lower",)))
    assert file_of(project).own().records.count("asl", {}) == 1


def test_the_default_site_of_format_1_makes_a_camp_that_keeps_its_records(tmp_path):
    path = Path(shutil.copy(Path(__file__).parents[1] / "fixtures/format-1.fieldapp", tmp_path))
    laptop.remember("name", "camp")
    laptop.remember("sites", {str(path): "Weir"})
    with Project.open(path) as old:
        old.add("asl", FISH | {"date": "2022-07-30"})
        assert column(old, "asl", "site")[-1] == "Weir"
        assert file_of(old).own().records.count("asl", {}) == 3
        assert not sign_offs.for_day(file_of(old).own(), SHEET["date"]).has_changed


def test_another_camps_site_is_never_this_camps_to_send_or_close(upper, lower, office, give):
    moved = upper.add("asl", FISH | {"site": "Kerr Creek"})
    upper.add("asl", FISH | {"site": "Lower"})
    upper.add("asl", FISH)
    for sender, receiver in ((upper, office), (lower, office)):
        give(sender, receiver)
    office.edit(moved, {"site": "Lower"})
    give(office, upper)
    assert "lower" not in " ".join(upper.message(DAY)).lower()
    sign_offs.sign(file_of(upper).own(), DAY, "AB")
    assert closed_sites(upper) == ["Upper"]


def test_a_fish_that_the_office_moves_to_a_stream_stays_its_camps(upper, office, give):
    fish = upper.add("asl", FISH)
    give(upper, office)
    office.edit(fish, {"site": "Kerr Creek"})
    give(office, upper)
    assert "kerr" in " ".join(upper.message(DAY)).lower()


def test_streams_walked_before_the_laptop_was_a_camps_are_its_own_by_day(project, office, give):
    project.add("asl", FISH | {"site": "Kerr Creek"})
    project.edit(project.add("asl", FISH | {"site": "Lower"}), {"site": "Upper"})
    office.add("asl", FISH | {"site": "Kerr Creek", "date": "2022-07-13"})
    office.add("asl", FISH | {"site": "Lower"})
    give(office, project)
    file_of(project).set_role(laptop.Role(("Upper",)))
    own = [(row["date"], row["site"]) for row in file_of(project).own().records.find("asl", {})]
    assert own == [(DAY, "Kerr Creek"), (DAY, "Upper")]


@pytest.mark.parametrize(
    ("site", "found"), [("Uper", ["unlisted_site"]), ("Upper 2", []), ("Bear Creek", [])]
)
def test_a_near_miss_of_the_camps_site_is_a_warning_even_with_no_list(upper, site, found):
    assert rules(upper, upper.add("asl", FISH | {"site": site})) == found
