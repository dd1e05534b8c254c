"""Blank forms hold a day's work, in boxes that a pencil fits."""

from itertools import pairwise

import pytest

from fieldapp.forms import protocol_file
from tests.reports.pages import drawn, pdf_of, printed
from tests.reports.test_legibility import assert_legible
from tests.support import file_of

PENCIL = 0.3 * 72


def grid(page):
    """The rows with room for a pencil, and the narrowest column of the lowest table."""
    across = {round(y, 1) for left, y, right, top in page.lines if top - y < 3 and y > 50}
    rows = [high - low for low, high in pairwise(sorted(across))]
    foot = min(across) + 10
    down = {round(x) for x, y, right, top in page.lines if right - x < 3 and y < foot < top}
    narrowest = min(right - left for left, right in pairwise(sorted(down)))
    return sum(PENCIL <= height < PENCIL + 2 for height in rows), narrowest


@pytest.mark.parametrize("paper", ["letter", "a4"])
@pytest.mark.parametrize("protocol", protocol_file.built_in_names())
def test_a_list_has_a_days_rows_on_pages_that_say_whose_they_are(make_project, protocol, paper):
    project = make_project(protocol)
    wanted = {"wheel_fish": 8 + 100, "net_fish": 30 + 40, "asl": 60, "spawning": 60, "survey": 25}
    for name in wanted.keys() & set(file_of(project).protocol.forms):
        rows, narrowest = zip(
            *map(grid, drawn(pdf_of(project, name, blank=True, paper=paper))), strict=True
        )
        assert (sum(rows) >= wanted[name], min(narrowest) >= 22) == (True, True), name
        for page in printed(project, name, blank=True, paper=paper):
            assert all(words in page for words in ("Date", "Site", "Page ____ of ____")), name


def test_the_takus_asl_has_a_tag_column_and_species_codes(taku):
    for report in ("asl", "fish"):
        page = printed(taku, report, blank=True)[0]
        assert all(
            w in page for w in (" Tag ", "Species code: 1 Chinook, 2 sockeye", "8 fish wheel")
        )
        assert "Age error" not in page


def test_a_catch_form_explains_its_codes(make_project):
    page = printed(make_project("susitna"), "net_fish", blank=True)[-1]
    assert all(w in page for w in ("KS Chinook", "NP northern pike", "INJ injured", "AD adipose"))


def test_the_tag_labs_form_has_its_printed_codes_and_a_second_page_for_heads(unuk):
    first, second = printed(unuk, "rack_sample", blank=True)
    codes = ("(410) CHIN", "(411) JACK", "(420) SOCK", "(430) COHO", "(440) PINK", "(450) CHUM")
    choices = ("(540) STHD", "rack return", "select", "saltwater", "101-", "192-")
    assert [words for words in (*codes, *choices) if words not in first] == []
    assert all(words in second for words in ("Sample #", "Date", "Site", "Head #", "____ of ____"))


def test_more_columns_than_fit_take_a_second_line(taku):
    labels = [f"Measure{letter}" for letter in "ABCDEFGHIJ"]
    for label in labels:
        key = f"fields.wheel_fish.{label.lower()}"
        file_of(taku).change_settings({f"{key}.label": label, f"{key}.ask": True})
    assert_legible(pdf_of(taku, "wheel_fish", blank=True), "wheel_fish")
    for page in printed(taku, "wheel_fish", blank=True)[1:]:
        assert all(label in page for label in (*labels, "Recap", "Comments", "____ of ____"))
