"""The page, the sheet and the summary give one peak, and never add up repeat counts."""

import pytest

from tests.support import column, file_of, pdf_pages, rows

SURVEY = {"date": "2022-08-01", "site": "Kerr", "species": "chinook", "method": "foot"}


def page_totals(project):
    return dict(file_of(project).form("survey").totals(rows(project, "survey")))


@pytest.mark.parametrize(
    ("counts", "peak"),
    [
        ([{"live": 40, "dead": 1}, {"date": "2022-08-08", "live": 50, "dead": 10}], 60),
        ([{"live": 40, "observer": "AB"}, {"live": 50, "observer": "CD"}], 50),
        ([{"live": 40}, {"live": 50, "method": "aerial"}], 50),
        ([{"live": 40}, {"live": 50}], 50),
        ([{"live": 40, "reach": "lower"}, {"live": 50, "reach": "upper"}], 90),
        ([{"live": n, "reach": reach} for n, reach in ((40, "a"), (45, "A"), (7, "b"))], 52),
        ([{"live": 40, "reach": "lower"}, {"live": 9, "reach": "upper"}, {"live": 50}], 50),
        ([{"live": 40}, {"dead": 5}], 45),
    ],
)
def test_repeat_counts_are_not_added(project, tmp_path, counts, peak):
    for count in counts:
        project.add("survey", SURVEY | count)
    project.print("survey", tmp_path / "out.pdf")
    assert column(project, "survey_peaks", "peak") == [peak]
    assert page_totals(project)["Peak count"] == str(peak)
    assert f"Peak count {peak} " in pdf_pages(tmp_path / "out.pdf")[0]


def test_each_stream_and_size_has_its_own_peak(project):
    for site, size, live in (("Kerr", "large", 40), ("Kerr", "small", 3), ("Lake", "large", 9)):
        project.add("survey", SURVEY | {"site": site, "size_class": size, "live": live})
    assert page_totals(project) == {
        "Counts": "3",
        "Peak: Kerr, large": "40",
        "Peak: Kerr, small": "3",
        "Peak: Lake, large": "9",
    }
    later = {"date": "2022-08-08", "site": "Lake", "size_class": "large", "live": 12}
    project.add("survey", SURVEY | later)
    assert page_totals(project)["Peak: Lake, large"] == "12 on 8 Aug 2022"
