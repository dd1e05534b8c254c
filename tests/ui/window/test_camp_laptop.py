"""Whose laptop this is, and what a camp's window then shows and allows."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from fieldapp import Project, laptop
from tests.support import FISH, SHEET, column, file_of, pdf_pages, rows

DAY = FISH["date"]
CAMP_TOOLS = ["Review", "Print", "Devices", "Send/receive", "More…"]


@pytest.fixture
def on_another_laptop(monkeypatch, tmp_path):
    return lambda name: monkeypatch.setenv("FIELDAPP_HOME", str(tmp_path / name))


@pytest.fixture
def lower(make_project, give):
    """It has received a sheet and a fish from Upper."""
    upper, lower = (make_project(file=f"{site}.fieldapp", site=site) for site in ("Upper", "Lower"))
    upper.add("cwt_log", SHEET)
    upper.add("asl", FISH)
    give(upper, lower)
    return lower


def test_a_project_that_is_new_to_the_laptop_asks_once(start, unuk, on_another_laptop):
    on_another_laptop("new")
    crew = start(unuk, asks_whose=True)
    crew.type("||")
    crew.type("|")
    assert crew.dialog.notice.text() == "Enter the camp's site."
    crew.type("Ker Creak|GH|")
    assert "Did you mean Kerr Creek?" in crew.dialog.notice.text()
    crew.press("Alt+S")
    crew.type("kerr creek||")
    crew.settle()
    assert crew.window.top_bar.project_name.text().endswith("Kerr Creek")
    assert (crew.page.project.who, laptop.recorder()) == ("GH", "GH")
    assert crew.sidebar()[-5:] == CAMP_TOOLS
    assert not {"Harvest", "Past escapements", "Analysis"} & set(crew.sidebar())
    crew.window.close()
    assert start(unuk, asks_whose=True).dialog is None


def test_the_office_sees_every_page_and_a_demo_is_never_asked(start, project, demos):
    crew = start(project, asks_whose=True)
    crew.type("o|CD|")
    crew.settle()
    assert crew.window.top_bar.project_name.text().endswith("Office")
    assert {"Harvest", "Analysis"} <= set(crew.sidebar())
    demo = start(demos("general"), asks_whose=True)
    assert demo.dialog is None
    assert "Analysis" in demo.sidebar()


def test_the_rest_is_one_step_away(start, unuk):
    crew = start(unuk)
    crew.press("Ctrl+.")
    menu = QApplication.activePopupWidget()
    next(action for action in menu.actions() if action.text().startswith("Harvest")).trigger()
    menu.close()
    assert (crew.page.form.name, "Harvest" in crew.sidebar()) == ("harvest", True)
    crew.press("Ctrl+U")
    assert ("Summaries" in crew.sidebar(), "Harvest" in crew.sidebar()) == (True, False)


def test_a_camps_copy_opens_ready_to_type(start, make_project, tmp_path, on_another_laptop):
    office = make_project("unuk")
    desk = start(office, "exchange")
    desk.press("Alt+M")
    desk.type("Kerr Creek|")
    desk.settle()
    copy = tmp_path / "Unuk Kerr Creek.fieldapp"
    assert f"Made {copy}" in desk.page.notice.text()
    assert file_of(office).site is None
    desk.window.close()

    on_another_laptop("camp")
    crew = start(copy, asks_whose=True)
    crew.type("GH|")
    assert (crew.dialog, crew.text("own.site"), laptop.recorder()) == (None, "Kerr Creek", "GH")
    crew.window.close()
    with Project.open(copy) as camp:
        camp.add("asl", FISH)
        assert column(camp, "asl", "site") == ["Kerr Creek"]


def test_another_camps_copy_does_not_change_the_laptop_unasked(start, unuk, run, tmp_path):
    laptop.remember("recorder", "GH")
    run("camp-copy", "camp.fieldapp", "-o", "kerr.fieldapp", "--site", "Kerr Creek")
    assert "already exists" in (
        run("camp-copy", "camp.fieldapp", "-o", "kerr.fieldapp", "--site", "A", status=1).err
    )
    assert run("laptop", "kerr.fieldapp").out == "A camp's: Clear Creek\n"
    assert start(tmp_path / "kerr.fieldapp", asks_whose=True).dialog.site.text() == "Clear Creek"


def test_the_cwt_page_starts_this_camps_own_sheet(start, lower):
    crew = start(lower, "cwt_log")
    crew.go_to(SHEET["date"])
    assert (crew.text("own.site"), crew.text("own.counter_end")) == ("Lower", "")


def test_changing_another_camps_record_takes_a_deliberate_step(start, lower, answer):
    crew = start(lower, "asl")
    crew.go_to(DAY)
    assert (crew.text("site"), crew.page.day_list.rows) == ("Lower", [])
    crew.page.controller.record_wanted.emit("asl", rows(lower, "asl")[0]["id"], "length_mm")
    asked = answer(Qt.Key.Key_Return)
    crew.type("900|")
    assert "another camp's records at Upper" in asked[0]
    assert column(lower, "asl", "length_mm") == [800]
    crew.dialog.reject()


def test_a_fish_can_be_added_to_another_camps_day_once_that_is_agreed(start, lower, answer):
    crew = start(lower, "asl")
    crew.go_to(DAY)
    crew.page.editors["site"].type_in("Upper")
    crew.page.editors["species"].type_in("chinook")
    crew.page.enter()
    asked = answer(Qt.Key.Key_Tab, Qt.Key.Key_Space)
    crew.type("m900|m910|")
    assert len(asked) == 1
    assert [row["length_mm"] for row in crew.page.day_list.rows] == [910, 900, 800]
    assert file_of(lower).own().records.count("asl", {}) == 0


def test_one_fish_with_no_site_does_not_take_the_next_with_it(start, unuk):
    crew = start(unuk, "asl")
    crew.go_to(DAY)
    crew.page.editors["site"].type_in("")
    crew.type("m900|")
    assert "Site is blank" in crew.page.notice.text()
    crew.type("m910|")
    assert column(unuk, "asl", "site") == [None, "Clear Creek"]


def test_a_form_that_arrives_joins_the_sidebar(start, make_project, give):
    office, camp = make_project("unuk"), make_project("unuk", file="other.fieldapp", site="A")
    desk = start(file_of(office).path)
    camp.add("weir_count", {"date": DAY, "count": 4})
    give(camp, office)
    desk.page.controller.received()
    desk.settle()
    assert file_of(camp).form("weir_count").title in desk.sidebar()


def test_a_crew_retypes_only_its_own_sheet_of_a_shared_stream(start, make_project, give):
    upper, lower = (make_project(file=f"{site}.fieldapp", site=site) for site in ("Upper", "Lower"))
    for camp, length in ((upper, 700), (lower, 800)):
        camp.add("asl", FISH | {"site": "Cripple Creek", "length_mm": length})
    give(upper, lower)
    crew = start(lower, "verify")
    assert [sheet["records"] for sheet in crew.page.table.table.rows] == [1]
    crew.type("CD||")
    crew.settle()
    assert "row 1 of 1" in crew.page.retyping.where.text()


def test_a_page_that_shows_every_camp_prints_every_camp(start, lower):
    def printed():
        crew.settle()
        crew.press("Ctrl+P")
        crew.settle()
        text = " ".join(pdf_pages(crew.dialog.preview.pdf.content))
        crew.dialog.reject()
        crew.settle()
        return text

    lower.edit(column(lower, "asl", "id")[0], {"length_mm": 80})
    crew = start(lower, "summaries")
    assert "1,221" in printed()
    crew.window.show_page("review")
    assert "80 mm" not in printed()
    crew.press("Alt+W", "Down")
    assert "80 mm" in printed()
