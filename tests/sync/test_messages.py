import re
import string
import textwrap

import pytest

from fieldapp import FieldappError
from fieldapp.formats import satellite_message
from tests.support import SHEET, column, file_of, rows

DAY, SITE = "2022-07-12", "Canyon Island (é)"
ALLOWED = string.ascii_uppercase + string.digits + " +-/=.:"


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
    assert len(parts) == 2
    assert all(len(part) <= 120 and set(part.upper()) <= set(ALLOWED) for part in parts)
    said = " ".join(re.sub(r"^FA \S+ \S+ | CK:.*", "", part) for part in parts)
    assert "sockeye fish:50 hours:12.5 tagged:1" in said
    assert "chinook tagged:1236 retention:99 valid:1221" in said


def test_retyped_in_lower_case_inside_an_email_it_is_accepted_and_later_compared(
    project, office, parts, write, give
):
    body = "\n\n".join(
        textwrap.fill(
            p.lower(), 60, initial_indent="> ", subsequent_indent="> ", break_on_hyphens=False
        )
        for p in (parts[1], parts[0], parts[1])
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
            "ABC", DAY, [{"date": DAY, "site": None, "kind": "weir", "species": "coho", "fish": 7}]
        ),
    ):
        text = "\n".join(sent).upper()
        assert satellite_message.read(text).errors == []
        for at, right in enumerate(text):
            for wrong in set(ALLOWED) - {right} if right != "\n" else ():
                found = satellite_message.read(text[:at] + wrong + text[at + 1 :])
                assert found.errors and not found.messages, (at, wrong)


def test_a_missing_or_mistyped_part_is_named(office, parts, write):
    with pytest.raises(FieldappError, match=r"Part 2 of 2 .* is missing"):
        office.receive(write(parts[0]))
    with pytest.raises(FieldappError, match="Part 1 of 2 is mistyped"):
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
