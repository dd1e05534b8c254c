import pytest

from fieldapp import FieldappError, Project
from fieldapp.forms import protocol_file
from fieldapp.reports import render
from fieldapp.reports.catalog import PrintRequest
from fieldapp.summaries.build import summaries_in_use
from tests.support import FISH, SHEET, file_of, pdf_pages


def printed(project, report, day=None, most=None):
    return pdf_pages(render.render(file_of(project), PrintRequest(report, day)), most)


def test_the_cwt_sheet_shows_every_line_with_its_arithmetic(unuk):
    unuk.add("cwt_log", SHEET | {"recaps_with_cwt": 7, "recaps_without_cwt": 2})
    (page,) = printed(unuk, "cwt_log", "2022-10-03")
    for line in (
        "04-38-03",
        "a Machine ending number 12,480",
        "b Machine beginning number 11,230",
        "c Injections (a − b) 12,480 − 11,230 1,250",
        "d1 Retags, misses, practice 14",
        "d Retags and deaths (d1 + d2) 14 + 0 14",
        "e Tagged this day (c − d) 1,250 − 14 1,236",
        "f Overnight mortality 3",
        "g Total tagged fish (e − f) 1,236 − 3 1,233",
        "h With CWTs 7",
        "i Without CWTs 2",
        "j Total recaptures (h + i) 7 + 2 9",
        "k With CWTs 99",
        "l Without CWTs 1",
        "m Total tested (k + l) 99 + 1 100",
        "n Retention (k / m) 99 / 100 99%",
        "o Valid tagged (n × g) 99% × 1,233 = 1,220.67 1,221",
    ):
        assert line in page


def test_the_sport_sheet_opens_with_yesterdays_batch_even_with_no_tagging(make_project):
    stikine = make_project("stikine")
    stikine.add("cwt_log", SHEET)
    stikine.add("conditions", {"date": "2022-10-04", "water_level": 131})
    (page,) = printed(stikine, "cwt_log", "2022-10-04")
    assert "1a Number held 24 hours 1,236" in page
    assert "99% × 1,233 = 1,220.67 1,221" in page
    assert "131 cm" in page


def test_the_code_summary_has_a_page_for_each_code(project):
    project.add("cwt_log", SHEET)
    project.add("cwt_log", SHEET | {"tag_code": "040001"})
    first, second = printed(project, "cwt_summary")
    assert "Shed = 1,233 released − 1,221 valid = 12" in first
    assert "Tag code 04-00-01" in second


@pytest.mark.parametrize(("form", "values"), [("asl", FISH), ("cwt_log", SHEET)])
def test_users_text_prints_as_typed_however_long(project, form, values):
    comment = 'Łingít ♀ 4°C <b>a<b & c <img src="x"/> 鮭 ' + "net torn " * 1500 + "END"
    project.add(form, values | {"comments": comment})
    text = " ".join(printed(project, form))
    assert 'Łingít ♀ 4°C <b>a<b & c <img src="x"/> [U+9BAD]' in text
    assert (text.count("torn"), text.count("END")) == (1500, 1)


def test_headings_repeat_and_totals_follow(project, write):
    project.import_tables("asl", write("date,species,sex,length\n" + "7/14,coho,M,600\n" * 150))
    pages = printed(project, "asl")
    assert len(pages) > 2
    assert all("Sex Length (mm)" in page for page in pages if "M 600" in page)
    assert "Fish 150 Males 150" in pages[-1]


@pytest.mark.parametrize("protocol", protocol_file.built_in_names())
def test_every_report_prints_empty_and_full(make_project, demos, protocol):
    empty = make_project(protocol)
    with Project.open(demos(protocol)) as demo:
        project_file = file_of(demo)
        for report in (
            each.name for each in (*project_file.forms_in_use(), *summaries_in_use(project_file))
        ):
            assert "Nothing has been entered" in printed(empty, report)[0]
            assert "made up" in printed(demo, report, most=1)[0]


def test_a_printout_never_replaces_a_project_file(project):
    with pytest.raises(FieldappError, match="never overwritten"):
        project.print("asl", file_of(project).path)


def test_a_wheels_paper_has_its_effort_its_night_fish_and_their_cpue(taku, tmp_path):
    taku.add("wheel_effort", {"date": "2022-07-12", "wheel": "1", "start": "2200", "stop": "0200"})
    fish = {"species": "sockeye", "sex": "F", "length_mm": 545, "tag": "120417", "time": "0115"}
    taku.add("wheel_fish", fish | {"date": "2022-07-13"})
    for report in ("wheel_fish", "wheel_effort"):
        taku.print(report, tmp_path / "out.pdf", date="2022-07-12")
        [page] = pdf_pages(tmp_path / "out.pdf")
        for words in ("22:00 02:00 4.00", "545 20417", "1 (CPUE 0.25)"):
            assert words in page
    taku.print("fish", tmp_path / "out.pdf")
    [page] = pdf_pages(tmp_path / "out.pdf")
    assert ("F 545" in page, "District 111" in page) == (True, True)
