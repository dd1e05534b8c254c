"""The agency's name, and the codes at the head of an ASL sheet."""

import re

import pytest

from fieldapp.forms import protocol_file
from tests.reports.pages import printed
from tests.settings.test_settings import save
from tests.support import FISH, file_of

ADFG = "Alaska Department of Fish and Game"
SOCKEYE = FISH | {"species": "sockeye", "length_mm": 545}


def code(page, label):
    found = re.search(rf"{label} code (\d*)", page)
    return found and found[1]


@pytest.mark.parametrize("protocol", protocol_file.built_in_names())
def test_only_the_departments_protocols_print_its_name(make_project, protocol):
    project = make_project(protocol, name="Our camp")
    pages = printed(project, "conditions", blank=True) + printed(project, "daily")
    assert {ADFG in page for page in pages} == {protocol not in ("general", "smolt-trap")}


def test_another_agencys_project_does_not(taku):
    file_of(taku).change_settings({"rmis.agency": "CDFO"})
    page = printed(taku, "asl", blank=True)[0]
    assert (ADFG in page, "CDFO" in page) == (False, True)


def test_the_agency_is_set_in_settings(taku):
    save(taku, "Season", "Taku", last="11/15")
    assert "agency" not in file_of(taku).settings()
    save(taku, "Season", "Taku", agency="Taku River Tlingit <First> Nation")
    page = printed(taku, "wheel_fish", blank=True)[0]
    assert (ADFG in page, "Taku River Tlingit <First> Nation" in page) == (False, True)


@pytest.mark.parametrize("report", ["asl", "fish"])
def test_each_gear_has_its_own_sheet_and_only_a_wheel_is_code_8(taku, report):
    for gear in ("fish wheel", "drift gillnet", None, "fish wheel"):
        taku.add("asl", SOCKEYE | {"gear": gear})
    wheel, net, unknown = printed(taku, report)
    assert ("Gear fish wheel" in wheel, "Gear drift gillnet" in net) == (True, True)
    assert [code(page, "Gear") for page in (wheel, net, unknown)] == ["8", "", ""]
    assert {code(page, "Species") for page in (wheel, net, unknown)} == {"2"}


def test_fish_from_the_catch_forms_have_their_forms_gear(taku):
    taku.add("wheel_fish", SOCKEYE | {"tag": "220417"})
    taku.add("net_fish", SOCKEYE)
    wheel, net = printed(taku, "fish")
    assert (code(wheel, "Gear"), code(net, "Gear")) == ("8", "")
    assert ("Wheel Tag" in wheel, "2 20417" in wheel) == (True, True)


def test_a_protocol_can_give_other_gears_their_codes(taku):
    file_of(taku).change_settings({'gear_codes."Drift gillnet"': "03"})
    taku.add("asl", SOCKEYE | {"gear": "drift gillnet"})
    assert code(printed(taku, "asl")[0], "Gear") == "03"


def test_another_gear_code_belongs_to_the_projects_own_gear(make_project):
    project = make_project("unalakleet")
    file_of(project).change_settings({"asl_header.gear": "2"})
    for gear in ("seine", "weir"):
        project.add("asl", FISH | {"gear": gear})
    assert [code(page, "Gear") for page in printed(project, "asl")] == ["2", ""]


@pytest.mark.parametrize(("types", "shown"), [(["METF"], "2"), (["FL"], ""), (["METF", "FL"], "")])
def test_length_type_2_is_only_for_mid_eye_to_fork(taku, types, shown):
    for length_type in types:
        taku.add("asl", SOCKEYE | {"length_type": length_type})
    assert code(printed(taku, "asl")[0], "Length type") == shown


def test_a_site_on_another_stream_does_not_get_the_projects_stream(taku):
    file_of(taku).change_settings({'sites."Canyon Island".stream_code': "108-40-015"})
    taku.add("asl", SOCKEYE)
    assert "District 108 Subdistrict 40 Stream 015" in printed(taku, "asl")[0]
