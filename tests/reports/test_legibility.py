"""No type is under 8 points, and nothing is lost or cut off to get there."""

import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text

from fieldapp import Project
from fieldapp.forms import protocol_file
from fieldapp.reports import catalog
from tests.reports.pages import drawn, pdf_of, printed
from tests.support import FISH, file_of

DAY = FISH["date"]
EVERYTHING = FISH | {
    "wheel": "1", "time": "0815", "shift": "AM", "adipose_clip": "Y", "clip_quality": "good",
    "cwt_detected": "Y", "head_no": "433110", "tag": "20417", "tag_color": "yellow",
    "pit": "3DD.003BC9A5F2", "radio_mhz": 150.122, "radio_code": 34, "caf_mm": 665, "card": "017",
    "position": 9, "vial": "V7731", "marks": "LAA UOP", "recap_tag": "19990", "bottle": "B52",
    "sampler": "Kowalski", "release_time": "0822", "comments": "Seal bite", "fish_no": 8642,
}  # fmt: skip


def assert_legible(content, name):
    for page in drawn(content):
        assert min(page.sizes) >= 8, name
        for left, bottom, right, top in page.texts:
            assert 30 < left <= right < page.width - 30, name
            assert 18 < bottom <= top < page.height - 18, name


@pytest.mark.parametrize("protocol", protocol_file.built_in_names())
def test_every_printout_of_a_demo(demos, protocol):
    with Project.open(demos(protocol)) as demo:
        for printout in catalog.available_printouts(file_of(demo)):
            # Upright A4 is the narrowest page, and letter is the narrowest on its side.
            for paper in catalog.PAPERS:
                day = None
                if paper == "a4" or printout.name in ("read_aloud", "fish"):
                    forms = printout.forms or file_of(demo).protocol.forms[:1]
                    day = file_of(demo).latest_day(
                        [name for name in forms if file_of(demo).form(name).is_dated], {}
                    )
                for blank in {False, printout.has_blank}:
                    content = pdf_of(demo, printout.name, day, blank=blank, paper=paper)
                    assert_legible(content, (printout.name, paper, blank))


def test_the_text_in_charts(demos, monkeypatch):
    sizes, save = set(), Figure.savefig

    def save_and_measure(figure, *arguments, **options):
        save(figure, *arguments, **options)
        sizes.update(text.get_fontsize() for text in figure.findobj(Text) if text.get_text())

    monkeypatch.setattr(Figure, "savefig", save_and_measure)
    with Project.open(demos("taku")) as demo:
        pdf_of(demo, "season")
    assert min(sizes) >= 8


@pytest.mark.parametrize("report", ["wheel_fish", "daily", "read_aloud"])
def test_a_fish_with_every_column_loses_none(project, report):
    project.add("wheel_fish", EVERYTHING | {"age": "1.3", "stock": "Tatsamenie"})
    assert_legible(pdf_of(project, report, DAY), report)
    text = " ".join(printed(project, report, DAY))
    for name in ("head_no", "tag", "pit", "vial", "recap_tag", "bottle", "sampler", "comments"):
        assert EVERYTHING[name] in text
    assert all(words in text for words in ("150.122", "665", "08:22", "yellow", "good"))
    assert "8642" in text or report == "read_aloud"  # the page numbers the fish, not the crew
    assert ("Tatsamenie" in text, "1.3" in text, "Lab results" in text) == (False, False, True)


def test_an_asl_sheet_has_ages_once_they_are_read(project):
    project.add("asl", FISH)
    assert "Age error" not in printed(project, "asl")[0]
    project.add("asl", FISH | {"age": "1.3"})
    assert "F 800 1.3" in printed(project, "asl")[0]


def test_a_long_sheet_of_many_columns_says_whose_each_page_is(project):
    for number in range(40):
        project.add("wheel_fish", EVERYTHING | {"site": "Upper", "vial": f"V{number}x"})
    pages = printed(project, "wheel_fish")
    assert all("Continued: Tue 12 Jul 2022, Upper" in page for page in pages[1:])
    assert (len(pages) > 1, "Continued" in pages[0]) == (True, False)
    for page in pages:
        assert page.count("3DD.003BC9A5F2") == page.count("Seal bite") == page.count("20417")
    assert all(f"V{number}x" in " ".join(pages) for number in range(40))


@pytest.mark.parametrize("report", ["asl", "bottle_labels"])
def test_long_names_wrap(make_project, report):
    name = "Transboundary river Chinook and sockeye salmon stock assessment " * 2 + "END"
    project = make_project(name=name)
    for number in range(30):
        project.add("asl", FISH | {"bottle": "1", "sampler": f"Sampler number {number}"})
    assert_legible(pdf_of(project, report), report)
    assert name in printed(project, report)[0]
    assert "number 29" in " ".join(printed(project, report))
