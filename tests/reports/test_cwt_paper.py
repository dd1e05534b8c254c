"""The CWT log and the Tagging Summary, on days that are not the usual one."""

import pytest

from fieldapp.reports.catalog import PrintRequest
from fieldapp.reports.render import render
from tests.support import file_of, pdf_pages

BATCH = {"date": "2022-05-03", "species": "chinook", "stage": "smolt", "tag_code": "043047"}
BATCH |= {"wire_sample": "Y", "machine": "1", "counter_begin": 0, "counter_end": 600}
MORNING = {"overnight_morts": 5, "tested_with_cwt": 99, "tested_without_cwt": 1}
EVERYTHING = {
    "pen": "A", "counter_begin": 99_900, "counter_reset_at": 100_000, "counter_end": 500,
    "seine_counter_begin": 500, "seine_counter_end": 700, "tested_with_cwt": 90,
    "tested_without_cwt": 10, "retest_with_cwt": 1200, "retest_without_cwt": 190, "retagged": 190,
    "overnight_morts": 10, "later_morts": 7, "release_date": "5/8",
}  # fmt: skip


def pages(project, report, **options):
    return pdf_pages(render(file_of(project), PrintRequest(report, **options)))


def test_line_d_is_the_number_that_line_e_takes_off(unuk):
    unuk.add("cwt_log", BATCH | {"counter_end": 500, "retags": 4, "tagging_morts": 6})
    [page] = pages(unuk, "cwt_log")
    assert "d1 Retags, misses, practice 4 d2 Deaths while tagging 6" in page
    assert "d Retags and deaths (d1 + d2) 4 + 6 10 e Tagged this day (c − d) 500 − 10 490" in page


@pytest.mark.parametrize("paper", ["letter", "a4"])
@pytest.mark.parametrize("protocol", ["unuk", "stikine"])
def test_a_sheet_is_one_page_blank_or_with_every_line(make_project, protocol, paper):
    project = make_project(protocol)
    project.add("cwt_log", BATCH | EVERYTHING)
    project.add("cwt_log", BATCH | {"machine": "2", "pen": "A"})
    project.add("cwt_log", BATCH | EVERYTHING | {"date": "2022-05-04", "retags": 190})
    [blank] = pages(project, "cwt_log", blank=True, paper=paper)
    assert all(words in blank for words in ("Pen", "Retagged", "Release date", "Later deaths"))
    assert all("CWT daily log Date" in page for page in pages(project, "cwt_log", paper=paper))


def test_every_one_of_yesterdays_batches_is_on_a_sport_fish_sheet(make_project):
    stikine = make_project("stikine")
    stikine.add("cwt_log", BATCH | MORNING)
    stikine.add("cwt_log", BATCH | MORNING | {"machine": "2", "counter_end": 405})
    stikine.add("cwt_log", BATCH | {"date": "2022-05-04", "counter_begin": 600, "counter_end": 900})
    for options in ({"day": "2022-05-04"}, {"year": 2022}):
        text = " ".join(pages(stikine, "cwt_log", **options))
        assert "99% × 595" in text and "99% × 400" in text


def test_the_tagging_summary_has_a_brood_year_and_counts_a_pen_once(make_project):
    stikine = make_project("stikine")
    stikine.add("cwt_log", BATCH | MORNING | {"pen": "A"})
    stikine.add("cwt_log", BATCH | MORNING | {"pen": "A", "machine": "2", "counter_end": 400})
    [page] = pages(stikine, "cwt_summary")
    assert "Brood year 2020" in page and "First release 2022-05-04" in page
    assert "Total 1,000 1,000 5 995 100 985" in page
