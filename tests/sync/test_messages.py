import re
import string
import textwrap
from operator import itemgetter
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fieldapp import FieldappError
from fieldapp.formats import satellite_message
from tests.support import SHEET, column, file_of, rows, values

DAY, SITE = "2022-07-12", "Canyon Island (é)"
ALLOWED = string.ascii_uppercase + string.digits + " +-/=.:"
# As the first release wrote it.
RELEASED = (
    "FA 1/2 ABCYX6 2022-07-12 / at Canyon Island / wheel / chinoo"
    "k fish:3 hours:12.5 tagged:3 / dolly varden CK:35D5\n"
    "FA 2/2 ABCYX6 fish:10 hours:12.5 / sockeye fish:50 hours:12."
    "5 CK:1171\n"
)


@pytest.fixture
def parts(project):
    where = {"date": DAY, "site": SITE}
    project.add("wheel_effort", where | {"start": "0400", "stop": "1630"})
    project.add("wheel_fish", where | {"species": "sockeye", "count": 49})
    project.add("wheel_fish", where | {"species": "sockeye", "tag": "1"})
    project.add("wheel_fish", where | {"species": "dolly varden", "count": 10})
    project.add("cwt_log", SHEET | {"date": "2022-07-11"})
    return project.message(DAY)


def test_parts_are_short_plain_and_readable(parts):
    assert len(parts) == 3
    assert all(len(part) <= 120 and set(part.upper()) <= set(ALLOWED) for part in parts)
    said = " ".join(re.sub(r"^FA \S+ \S+ | CK:.*", "", part) for part in parts)
    assert "sockeye fish:50 hours:12.5 tagged:1" in said
    assert "chinook tagged:1236 retention:99 valid:1221 code:043803" in said


def test_retyped_in_lower_case_inside_an_email_it_is_accepted_and_later_compared(
    project, office, parts, write, give
):
    body = "\n\n".join(
        textwrap.fill(
            p.lower(), 60, initial_indent="> ", subsequent_indent="> ", break_on_hyphens=False
        )
        for p in (parts[1], parts[2], parts[0], parts[1])
    )
    office.receive(
        write(
            f"From: camp\r\nSubject: inReach message\r\n\r\n{body}\n\nView the location at "
            "58.5, -133.6."
        )
    )
    names = ("date", "kind", "species", "fish", "hours", "valid_tagged", "is_provisional")
    assert sorted(tuple(row[n] for n in names) for row in rows(office, "daily_report")) == [
        ("2022-07-11", "cwt", "chinook", None, None, 1221, 1),
        (DAY, "wheel", "dolly varden", 10, 12.5, None, 1),
        (DAY, "wheel", "sockeye", 50, 12.5, None, 1),
    ]
    assert (set(column(office, "daily_report", "status")), rows(office, "wheel_daily")) == (
        {"records awaited"},
        [],
    )
    project.add("wheel_fish", {"date": DAY, "site": SITE, "species": "sockeye"})
    assert "differ from 1 total" in give(project, office)["warnings"][0]
    assert set(column(office, "daily_report", "status")) == {
        "agrees with the records",
        "differs: the records have fish 51",
    }


def test_every_single_wrong_character_is_caught(parts):
    for sent in (
        parts,
        satellite_message.compose(
            "ABC", [{"date": DAY, "site": None, "kind": "weir", "species": "coho", "fish": 7}]
        ),
    ):
        text = "\n".join(sent).upper()
        assert satellite_message.read(text).errors == []
        for at, right in enumerate(text):
            for wrong in set(ALLOWED) - {right} if right != "\n" else ():
                found = satellite_message.read(text[:at] + wrong + text[at + 1 :])
                assert found.errors and not found.messages, (at, wrong)


def test_a_missing_or_mistyped_part_is_named(office, parts, write):
    with pytest.raises(FieldappError, match=r"Part 2 of 3 .* is missing"):
        office.receive(write(parts[0]))
    with pytest.raises(FieldappError, match="Part 1 of 3 is mistyped"):
        office.receive(write("\n".join(parts).replace("fish:10", "fish:16")))
    assert rows(office, "daily_report") == []


def test_a_correction_is_not_undone_by_the_old_message(project, office, parts, write, run):
    project.add("wheel_fish", {"date": DAY, "site": SITE, "species": "sockeye"})
    corrected = run("message", file_of(project).path, "--date", DAY).out
    for text in ("\n".join(parts), corrected, "\n".join(parts)):
        office.receive(write(text.encode("utf-16")))
    assert sorted(filter(None, column(office, "daily_report", "fish"))) == [10, 51]


def test_an_encoded_email_is_read_and_another_projects_is_refused(
    office, make_project, parts, write
):
    taku = make_project("taku", file="taku")
    text = "\n".join(parts)
    mail = write(f"Content-Transfer-Encoding: quoted-printable\n\n{text[:50]}=\n{text[50:]}")
    assert office.receive(mail)["files"][0]["added"] == {"daily_report": 3}
    with pytest.raises(FieldappError, match="a project other than"):
        taku.receive(mail)


def bodies(parts):
    return [re.sub(r"^FA \S+ \S+ | CK:.*", "", part) for part in parts]


def test_each_part_says_its_day_site_source_and_species(taku):
    taku.add("wheel_effort", {"date": DAY, "start": "0400", "stop": "1630"})
    for species, count in (("chinook", 3), ("coho", 14), ("dolly varden", 10), ("sockeye", 50)):
        taku.add("wheel_fish", {"date": DAY, "species": species, "count": count})
    head = f"{DAY} / at Canyon Island / wheel"
    assert bodies(taku.message(DAY)) == [
        f"{head} / chinook fish:3 hours:12.5 / coho fish:14 hours:12.5",
        f"{head} / dolly varden fish:10 hours:12.5",
        f"{head} / sockeye fish:50 hours:12.5",
    ]


COUNT = st.integers(0, 9_999_999)
WORD = st.text(string.ascii_uppercase + "12.-", min_size=1, max_size=12).map("S{}".format)
CODES = st.lists(st.from_regex(r"04[0-9]{4}([0-9]{4})?(\*[1-9])?", fullmatch=True), unique=True)
TOTAL = st.fixed_dictionaries(
    {
        "date": st.sampled_from([DAY, "2022-07-11"]),
        "site": st.none() | st.lists(WORD, min_size=1, max_size=5).map(" ".join),
        "kind": st.sampled_from(["wheel", "cwt", "juveniles"]),
        "species": st.sampled_from([None, "coho", "humpback whitefish"]),
        "fish": COUNT,
    },
    optional=dict.fromkeys(("tagged", "radios", "recaptures", "valid_tagged"), COUNT)
    | {"hours": st.just(12.25), "tag_code": CODES.filter(bool).map(", ".join)},
)


@given(
    st.lists(TOTAL, min_size=1, max_size=6, unique_by=itemgetter("date", "site", "kind", "species"))
)
def test_any_totals_come_back_whole_from_parts_that_stand_alone(totals):
    parts = satellite_message.compose("ABC", totals)
    assert all(len(part) <= 120 and set(part.upper()) <= set(ALLOWED) for part in parts)
    for body in bodies(parts):
        head = r"2022-07-1\d( / at [^/]+)?"
        assert re.match(rf"{head}($| / (wheel|cwt|juveniles) / [a-z -]+ [a-z]+:\d)", body)
        assert not body.endswith("/")
    assert satellite_message.read("\n".join(parts[::-1])).messages == [("ABC", totals)]


def test_a_released_message_cut_anywhere_is_still_read():
    found = satellite_message.read(RELEASED)
    assert found.errors == []
    assert [(row["site"], row["species"], row["fish"]) for row in found.messages[0][1]] == [
        ("CANYON ISLAND", "chinook", 3),
        ("CANYON ISLAND", "dolly varden", 10),
        ("CANYON ISLAND", "sockeye", 50),
    ]


def test_the_office_sees_the_water_level_and_every_tag_code(project, office, write, give):
    where = {"date": DAY, "site": "Clear Creek"}
    for code in ("04-38-03", "0401010203*1", "04-38-03"):
        project.add("cwt_log", SHEET | where | {"tag_code": code})
    for time, level in (("1800", "-0.125 m"), ("0700", "3 m")):
        project.add("conditions", where | {"time": time, "water_level": level})
    project.add("conditions", where | {"time": "1900", "water_temp_c": 4})
    parts = project.message(DAY)
    assert "water level:-0.125m" in parts[-1] and "code:043803" in " ".join(parts)
    office.receive(write("\n".join(parts).lower()))
    names = ("site", "kind", "tag_code", "water_level", "water_level_unit")
    assert values(office, "daily_report", *names) == [
        ("Clear Creek", "cwt", "0401010203*1, 043803", None, None),
        ("Clear Creek", "water", None, -0.125, "m"),
    ]
    project.add("conditions", where | {"time": "2300", "water_level": "0.5 m"})
    give(project, office)
    assert column(office, "daily_report", "status") == ["agrees with the records"] * 2


def test_a_corrected_level_or_code_differs_until_it_is_sent_again(project, office, write, give):
    sheet = project.add("cwt_log", SHEET | {"date": DAY})
    reading = project.add("conditions", {"date": DAY, "water_level": "6.5 ft"})
    office.receive(write("\n".join(project.message(DAY))))
    project.edit(sheet, {"tag_code": "043804"})
    project.edit(reading, {"water_level": "0 in"})
    give(project, office)
    assert column(office, "daily_report", "status") == [
        "differs: the records have tag code 043804",
        "differs: the records have water level 0, level unit in",
    ]
    office.receive(write("\n".join(project.message(DAY))))
    assert column(office, "daily_report", "status") == ["agrees with the records"] * 2


def test_a_day_with_only_a_water_level_has_a_message(project):
    project.add("conditions", {"date": DAY, "water_level": 0})
    assert bodies(project.message(DAY)) == [f"{DAY} / water level:0"]


def test_a_batch_too_long_for_one_part_has_its_code_in_both(unuk):
    unuk.add("cwt_log", SHEET | {"recaps_with_cwt": 41})
    head = "2022-10-03 / at Clear Creek / cwt / chinook"
    assert bodies(unuk.message(SHEET["date"])) == [
        f"{head} tagged:1236 recaps:41 retention:99 code:043803",
        f"{head} valid:1221 code:043803",
    ]


def test_a_released_message_does_not_differ_for_what_it_never_sent(make_project):
    office = make_project(name="Made-up fixture")
    office.add("cwt_log", SHEET | {"recaps_with_cwt": 41})
    office.receive(Path(__file__).parents[1] / "fixtures/format-1.txt")
    assert values(office, "daily_report", "tag_code", "status") == [
        (None, "agrees with the records")
    ]
