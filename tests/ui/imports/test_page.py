import pytest
from PySide6.QtCore import Qt

from tests.imports.cases import CASES, FOLDER
from tests.support import column

QUESTIONS = {"--replace": "If imported before", "--ages": "Ages", "--across": "Across the top"}


@pytest.fixture
def crew(start, project):
    return start(project, "import")


@pytest.fixture
def project(make_project):
    return make_project(year=2026)


def wait(crew):
    for _ in range(2):
        crew.qtbot.waitUntil(lambda: not crew.page._pause.isActive())
        crew.settle()


def pick(crew, picker, value):
    """With the arrow keys."""
    assert picker.isVisible()
    picker.showPopup()
    crew.qtbot.keyClick(picker.view(), Qt.Key.Key_Home)
    for _ in range(picker.findData(value)):
        crew.qtbot.keyClick(picker.view(), Qt.Key.Key_Down)
    crew.qtbot.keyClick(picker.view(), Qt.Key.Key_Return)
    wait(crew)
    assert picker.currentData() == value


def drop(crew, path, form="asl"):
    crew.page.open_dropped_files([path])
    wait(crew)
    pick(crew, crew.page.forms, form)


def choose(crew, options):
    page = crew.page
    typed = [(page.choices.given[name], text) for name, text in options.get("values", {}).items()]
    typed += [(page.choices.year, str(options["year"]))] if "year" in options else []
    for box, text in typed:
        box.setFocus()
        crew.type(text)
    wait(crew)
    for name, target in options.get("mapping", {}).items():
        pick(crew, page.columns.pickers[name], target)
    for name in options.keys() & page.choices.pickers.keys():
        pick(crew, page.choices.pickers[name], options[name])
    if "replace" in options:
        pick(crew, page.earlier, "replace")


def shown(page):
    remarks = (row["_remark"] for row in page.table.table.rows)
    return "\n".join((page.notice.text(), page.meaning.text(), page.notes.text(), *remarks))


def save(crew):
    crew.press("Alt+I")
    wait(crew)
    assert crew.page.notice.text().startswith("Imported.")


@pytest.mark.parametrize("name", CASES)
def test_in_the_window(crew, project, name):
    case = CASES[name]
    for step in case.steps:
        drop(crew, FOLDER / step.file, case.form)
        choose(crew, step.options)
        assert "--" not in shown(crew.page)
        if step.asks:
            assert QUESTIONS[step.asks].lower() in crew.page.notice.text().lower()
            assert not (crew.page.go.isEnabled() and crew.page.go.text() == "&Import")
        else:
            assert step.says in shown(crew.page)
            save(crew)
    case.check(project)


def test_codes_are_asked_for_and_remembered(crew, project, write):
    drop(crew, write("Date,Species,Sex,Length\n7/1/2026,CH,1,800\n7/1/2026,CH,0,700\n"))
    assert "under Codes" in crew.page.notice.text()
    crew.press("Alt+D")
    for key, meaning in {("species", "CH"): "chum", ("sex", "1"): "F", ("sex", "0"): "M"}.items():
        crew.dialog.boxes[key].setFocus()
        crew.type(meaning)
    crew.press("Alt+U")
    wait(crew)
    assert "Chum: 2 fish (1 female, 1 male); 2 measured, 700 to 800 mm" in crew.page.meaning.text()
    save(crew)
    drop(crew, write("Date,Species,Sex,Length\n7/2/2026,CH,1,810\n", "next.csv"))
    save(crew)
    assert column(project, "asl", "sex") == ["F", "M", "F"]
    assert set(column(project, "asl", "species")) == {"chum"}


def test_a_replacement_is_undone_in_one_step(crew, project):
    for options in ({}, {"dates": "dmy", "replace": True}):
        drop(crew, FOLDER / "g3_reimport_day_first.csv")
        choose(crew, options)
        save(crew)
    crew.press("Ctrl+Z")
    wait(crew)
    assert column(project, "asl", "date") == ["2026-03-06", "2026-04-06"]


def test_columns_that_fit_several_forms_say_so(crew):
    crew.page.open_file(FOLDER / "g3_reimport_day_first.csv")
    wait(crew)
    assert crew.page.meaning.text().startswith("Is ASL the right form? The columns also fit")


def test_holding_every_row_is_not_shown_as_a_success(crew, write):
    drop(crew, write("Date,Species,Length\n7/1/2026,sculpin,800\n"))
    assert crew.page.notice.text().startswith("No row can be imported")
    crew.press("Alt+I")
    wait(crew)
    assert crew.page.notice.text().startswith("Nothing was imported")


def test_a_remembered_unit_is_said_and_still_questioned(crew, write):
    def open_lengths(length):
        drop(crew, write(f"Date,Species,Length\n7/1/2026,coho,{length}\n", f"{length}.csv"))

    open_lengths(55)
    assert crew.page.focusWidget() is crew.page.columns.unit_pickers["Length"]
    pick(crew, crew.page.focusWidget(), "cm")
    save(crew)
    open_lengths(56)
    assert "Read like the last file with these headings: its units" in crew.page.meaning.text()
    open_lengths(550)
    assert "looks like a different unit" in crew.page.notice.text()


def test_keeping_a_column_as_extra_answers_a_question(crew, write):
    table = "Date,Species,Count,Side\n7/1/2026,coho,5,upstream\n7/1/2026,coho,2,downstream\n"
    drop(crew, write(table), "weir_count")
    assert "may say which fish went downstream" in crew.page.notice.text()
    pick(crew, crew.page.columns.pickers["Side"], "extra")
    assert "Total count: 7 fish" in crew.page.meaning.text()


def test_a_preview_can_arrive_while_the_year_is_half_typed(crew):
    drop(crew, FOLDER / "g2_reimport_with_year.csv")
    crew.page.choices.changed.emit()
    crew.page.choices.year.set_text("201")
    crew.settle()
    assert "Chinook: 2 fish" in crew.page.meaning.text()
