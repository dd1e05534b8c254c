import io
from pathlib import Path

import pytest
from pypdf import PdfReader

from fieldapp import FieldappError, Project
from fieldapp.reports import catalog, render
from fieldapp.reports.catalog import PrintRequest
from tests.reports.pages import printed
from tests.support import FISH, SHEET, file_of, pdf_pages

DAY = FISH["date"]


@pytest.mark.parametrize("protocol", ["general", "stikine", "taku"])
def test_every_printout_and_blank_form_prints_with_no_rows(make_project, protocol):
    project = make_project(protocol)
    for printout in catalog.available_printouts(file_of(project)):
        for blank in {False, printout.has_blank}:
            page, *more = printed(project, printout.name, blank=blank)
            assert blank or not more
            assert all(
                words in page for words in (protocol.capitalize(), "Page 1 of", "Checked by")
            )


@pytest.mark.parametrize("protocol", ["unuk", "susitna"])
def test_the_reports_and_lab_lists_of_a_demo_print(demos, protocol):
    with Project.open(demos(protocol)) as demo:
        for name in catalog.OWN_NAMES:
            assert all("made up" in page for page in printed(demo, name)), name
        season = PdfReader(io.BytesIO(render.render(file_of(demo), PrintRequest("season"))))
    assert sum(len(page.images) for page in season.pages) >= 4


def test_the_daily_report_has_the_days_totals_then_each_form_turned_as_it_needs(taku):
    taku.add("wheel_effort", {"date": DAY, "wheel": "1", "start": "0400", "stop": "1200"})
    taku.add("wheel_fish", {"date": DAY, "wheel": "1", "species": "pink", "count": 30})
    taku.add("conditions", {"date": DAY, "water_level": 6.5})
    content = render.render(file_of(taku), PrintRequest("daily", DAY, paper="a4"))
    cover, wheel = pdf_pages(content)
    assert "Fish wheel pink 30 8.00 3.75" in cover
    assert "Weather, water temperature and depth" in cover
    assert "30 (CPUE 3.75)" in wheel
    sizes = [
        (round(p.mediabox.width), round(p.mediabox.height))
        for p in PdfReader(io.BytesIO(content)).pages
    ]
    assert sizes[:2] == [(595, 842), (842, 595)]


def test_the_week_runs_from_sunday_to_saturday(project):
    for day in ("10/1", "10/2", "10/8", "10/9"):
        project.add("cwt_log", SHEET | {"date": day})
    page = printed(project, "weekly", "2022-10-05")[0]
    assert "Week 41" in page
    assert (
        "the week Source Species Tagged Retention Valid tagged CWT chinook 2,472 99% 2,442" in page
    )


def test_the_tag_lab_form_lists_its_heads(unuk):
    unuk.add("spawning", FISH | {"adipose_clip": "123456", "condition": "dead"})
    unuk.add("spawning", FISH | {"adipose_clip": "N"})
    unuk.add("rack_sample", {"date": DAY, "sample_no": "06933001", "checked": 2, "clips_seen": 1})
    (page,) = printed(unuk, "rack_sample", DAY)
    assert all(
        words in page for words in ("101-75-10300-2014-3004", "chinook 410 2 1", "123456 410 800")
    )


def test_a_bottle_used_on_the_day_is_labelled_with_all_of_its_fish(unuk):
    for day, bottle in (("7/11", "7"), ("7/12", "007"), ("7/11", "8")):
        unuk.add("spawning", FISH | {"date": day, "bottle": bottle})
    (page,) = printed(unuk, "bottle_labels", DAY)
    assert page.count("Fish sampled") == 1
    assert "11 Jul 2022 to 12 Jul 2022 Samplers Fish sampled 2" in page


def test_sheets_of_fish_that_gave_no_scales_are_no_scale_cards(taku):
    for card in ("001", "201"):
        taku.add("wheel_fish", FISH | {"species": "sockeye", "card": card, "position": 1})
    (page,) = printed(taku, "scale_cards")
    assert ("Card 001" in page, "Card 201" in page) == (True, False)


def test_a_blank_form_has_the_columns_that_the_protocol_asks_for(run):
    for river in ("taku", "unalakleet"):
        run("new", f"{river}.fieldapp", "--protocol", river, "--year", 2022)
    run("print", "taku.fieldapp", "wheel_fish", "--blank", "--paper", "A4", "-o", "wheel.pdf")
    run("print", "unalakleet.fieldapp", "net_fish", "--blank", "-o", "net.pdf")
    wheel, net = (pdf_pages(Path(name))[-1] for name in ("wheel.pdf", "net.pdf"))
    assert ("CAF" in wheel, "CAF" in net, "Radio" in net) == (True, False, True)
    assert (
        "no blank form"
        in run("print", "taku.fieldapp", "daily", "--blank", "-o", "x.pdf", status=1).err
    )


@pytest.mark.parametrize("report", ["daily", "read_aloud", "scale_cards", "rack_sample"])
def test_comments_print_as_typed_however_long(unuk, report):
    odd = "Łingít ♀ 4°C <b>a<b & c"
    for comment in (odd, "Q" * 3000):
        unuk.add("spawning", FISH | {"card": "001", "comments": comment})
        unuk.add("rack_sample", {"date": DAY, "comments": comment})
    text = " ".join(printed(unuk, report, DAY))
    assert odd in text
    assert text.count("Q") in (3000, 6000)


def test_a_sites_name_is_text_in_a_chart(make_project):
    project = make_project(site="$\\frac{a$ 鮭")
    project.add("weir_count", {"date": DAY, "species": "chinook", "count": 5})
    assert "Weir chinook 5" in printed(project, "season")[0]


def test_an_unknown_paper_is_refused(project):
    with pytest.raises(FieldappError, match="letter, a4"):
        printed(project, "daily", paper="legal")


def test_short_sheets_share_the_daily_reports_pages(project):
    project.add("conditions", {"date": DAY, "water_level": 6.5})
    project.add("juvenile", {"date": DAY, "species": "chinook", "length_mm": 71})
    project.add("weir_count", {"date": DAY, "species": "chinook", "count": 5})
    for site in ("Kerr", "Lake"):
        project.add("survey", {"date": DAY, "site": site, "species": "chinook", "live": 9})
    pages = printed(project, "daily", DAY)
    assert len(pages) == 2
    assert "Continued" not in " ".join(pages)
    titles = ("Weather, water", "Juvenile length and", "Weir and tower", "Escapement survey")
    assert [" ".join(pages).count(title) for title in titles] == [1, 1, 1, 2]
