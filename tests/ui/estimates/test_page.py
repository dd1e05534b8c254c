import pytest

from fieldapp import Project
from tests.estimates.records import taku_season
from tests.support import column, pdf_pages


def test_a_calculator_is_filled_in_by_keyboard_and_a_refusal_clears_its_figure(start, project):
    crew = start(project, "analysis")
    crew.page.topics.choose("petersen")
    crew.press("Tab")
    for number in ("100", "100", "20"):
        crew.type(number)
        crew.press("Tab")
    crew.type("|")
    crew.settle()
    assert crew.page.view.figure.text() == "485"
    crew.page.editors["recaptured"].take_focus()
    crew.type("0|")
    crew.settle()
    assert "needs recaptures" in crew.page.status.text()
    assert not crew.page.view.isVisible()


def test_a_fate_is_overridden_from_the_window_and_the_result_follows(start, demos, tmp_path):
    path = demos("unalakleet")
    crew = start(path, "analysis")
    crew.page.topics.choose("fates")
    crew.settle()
    before, view = crew.page.view.figure.text(), crew.page.view
    view.tabs.setCurrentWidget(view.tables["fish"])
    view.tables["fish"].focus_row(
        next(n for n, row in enumerate(view.tables["fish"].table.rows) if row["area"])
    )
    crew.press("Return")
    crew.dialog.fate.choose("dead below")
    crew.dialog.reason.setFocus()
    crew.type("Tag found on a bar|")
    crew.settle()
    assert float(view.figure.text()) > float(before)
    crew.press("Ctrl+P")
    crew.settle()
    assert "Tag found" in " ".join(pdf_pages(crew.dialog.preview.pdf.content))
    crew.press("Esc")
    crew.page.save_workbook(tmp_path / "fates.xlsx")
    crew.settle()
    assert (tmp_path / "fates.xlsx").is_file()
    with Project.open(path) as demo:
        assert column(demo, "fate_overrides", "fate") == ["dead below"]


def test_defaults_show_in_their_boxes_and_strata_are_chosen_by_keyboard(start, taku):
    crew = start(taku_season(taku, (250, 250, 750, 750)), "analysis")
    crew.page.topics.choose("abundance")
    crew.settle()
    boxes, view = crew.page.editors, crew.page.view
    shown = [boxes[name].placeholderText() for name in ("year", "species", "model", "alpha")]
    assert shown == ["2022", "sockeye", "pooled", "0.05"]
    assert "CV 8." in view.precision.text()
    for name, text in (("model", "d"), ("pool_rows", "28-29, 30-31"), ("pool_columns", "7/17|")):
        boxes[name].take_focus()
        crew.type(text)
    crew.settle()
    assert view.figure.text() == "10,000"
    assert [row["marked_in"] for row in view.tables["matrix"].table.rows] == [
        "28-29",
        "30-31",
        "Unmarked",
    ]


@pytest.mark.parametrize(
    ("name", "start_of_file"), [("c.png", b"\x89PNG"), ("c.svg", b"<?xml"), ("c.pdf", b"%PDF")]
)
def test_a_chart_is_enlarged_and_saved(start, taku, tmp_path, name, start_of_file):
    crew = start(taku_season(taku), "analysis")
    crew.page.topics.choose("abundance")
    crew.settle()
    (small := crew.page.view.charts.cards[0]).setFocus()
    crew.press("Return")
    crew.settle()
    assert crew.dialog.charts.cards[0].height() > 1.5 * small.height()
    crew.dialog.save(tmp_path / name)
    crew.settle()
    assert (tmp_path / name).read_bytes().startswith(start_of_file)
