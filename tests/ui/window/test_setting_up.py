import pytest
from PySide6.QtWidgets import QApplication

from fieldapp import Project, laptop
from fieldapp.settings import edit_protocol
from tests.made_up_forms import DAY, made_up_form
from tests.settings.test_new_river import REDD_SHEET
from tests.support import column, file_of, rows, values


def save(crew):
    crew.press("Ctrl+S")
    crew.settle()


def test_a_river_is_set_up_from_the_checklist_and_handed_to_a_camp(start, write, tmp_path, clock):
    clock("2022-07-12 09:00")
    crew = start()
    crew.press("Alt+N")
    for box, text in (("name", "Kestrel"), ("year", "2022"), ("file", str(tmp_path / "river"))):
        getattr(crew.dialog, box).setText(text)
    crew.press("Alt+C")
    crew.settle()
    assert crew.window.workspace.current == "setup"

    crew.press("Alt+1")
    for site in ("Uper", "Lower"):
        crew.press("Alt+A")
        crew.type(site)
        save(crew)
    crew.dialog.panel.table.focus_row(0)
    crew.press("Alt+R")
    crew.type("Upper|")
    crew.settle()
    crew.press("Esc", "Alt+2", "Down", "Space")
    save(crew)

    crew.press("Alt+3", "Alt+U")
    crew.type("Fish")
    crew.press("Space", "Alt+N")
    crew.dialog.read_sheet(write(REDD_SHEET, "redd survey 2021.csv"))
    crew.settle()
    boxes = crew.dialog.preview.row.editors
    boxes["new_redds"].setFocus()
    crew.type("4|3")
    assert boxes["total_redds"].text() == "7"
    save(crew)
    save(crew)

    crew.press("Alt+4", "Alt+A")
    crew.type("||5|||350")
    rule = crew.dialog
    for name in ("radio_mhz", "vial"):
        crew.click(rule.gets[name])
    words = "Every 5th healthy sockeye of 350 mm or more gets a radio and a vial"
    assert rule.sentence.text() == f"{words}."
    rule.trial.editors["length_mm"].setFocus()
    crew.type("340")
    assert "passes over this one" in rule.verdict.text()
    crew.press("Backspace", "Backspace")
    crew.type("50")
    assert "5th, 10th, 15th" in rule.verdict.text()
    save(crew)
    crew.press("Esc", "Alt+5", "Alt+A")
    crew.type("Tagged|500||T")
    save(crew)
    crew.press("Esc")
    assert [each.text() for each in crew.page.words.values()][:5] == [
        "Lower, Upper", "Sockeye", "Fish wheel, Redd survey", words, "Tagged (500)",
    ]  # fmt: skip

    crew.press("Alt+8")
    crew.type("Upper|")
    crew.settle()
    laptop.remember("roles", {})
    camp = start(copy := tmp_path / "Kestrel Upper.fieldapp")
    assert camp.sidebar()[:3] == ["Today", "Fish wheel", "Redd survey"]
    camp.press("Ctrl+2")
    camp.type("|4|1|2.5|g|007|y||2||||||")
    with Project.open(copy) as sent:
        assert values(sent, "redd_survey", "site", "reach", "total_redds", "substrate") == [
            ("Upper", 1, 5, "gravel"),
            ("Upper", 2, 2, None),
        ]


def test_a_form_is_designed_by_keyboard_and_its_mistakes_are_named(start, project, answer):
    crew = start(project, "setup")
    crew.press("Alt+3", "Alt+N")
    crew.type("Trials")
    for keys in ("Released|W", "Back|W", "Share|Fo|||1|back / relased"):
        crew.press("Alt+A")
        crew.type(keys)
        crew.qtbot.wait(
            QApplication.keyboardInputInterval() + 50
        )  # or a list runs the keys together
    save(crew)
    assert "Share: the form has no field “relased”. Did you mean" in crew.dialog.notice.text()
    asked = answer("\r")
    crew.press("Esc")
    assert asked == ["This form has changes that are not saved."]
    crew.dialog.boxes.texts["formula"].setFocus()
    crew.press("End", *["Backspace"] * 4)
    crew.type("eased")
    save(crew)
    project.add("trials", {"date": DAY, "released": 50, "back": 60})
    assert column(project, "trials", "share") == [1.2]
    assert [problem["rule"] for problem in project.check()] == ["out_of_range"]


@pytest.mark.parametrize("seed", range(100, 104))
def test_any_form_can_be_typed_and_shown_on_every_page(start, make_project, write, seed):
    form = made_up_form(seed)
    camp = make_project(write(form.protocol, "river.toml"), site="Upper")
    crew = start(camp, form.name)
    crew.go_to(DAY)
    for record in form.records:
        for name in form.fields.keys() - {"ratio"}:
            crew.page.editors[name].type_in(form.texts(record).get(name, ""))
        save(crew)
    crew.catch_up()
    stored = [{name: row[name] for name in form.fields} for row in rows(camp, form.name)]
    assert stored == form.expected()
    assert crew.page.day_list.totals.figures()["Records"] == str(len(stored))
    for page in ("today", "review", "records", "verify", "summaries", "import", "settings"):
        crew.window.show_page(page)
        crew.settle()


def test_a_page_follows_a_field_that_is_removed_while_a_record_is_half_typed(
    start, make_project, write
):
    lines = (
        'own_forms.redds.title = "Redds"\nfields.redds = { new.type = "whole", old.type = "whole" }'
    )
    camp = make_project(write(lines, "river.toml"), site="Upper")
    crew = start(camp, "redds")
    crew.go_to(DAY)
    crew.type("1|2|3|4")
    edit_protocol.set_keys(file_of(camp), {"fields.redds.live.type": "whole"}, ["fields.redds.old"])
    crew.qtbot.waitUntil(lambda: "live" in crew.page.editors)
    assert crew.text("new") == "3"
    assert "“old 4” is now under Comments" in crew.page.notice.text()
    save(crew)
    assert values(camp, "redds", "new", "old") == [(1, "2"), (3, None)]


def test_a_length_typed_at_a_species_that_carried_over_is_a_length(start, make_project, clock):
    clock("2022-05-01 09:00")
    trap = make_project("smolt-trap", site="Lower")
    trap.add("trap_check", {"date": "2022-05-01", "hours": 24})
    crew = start(trap, "trap_catch")
    crew.type("coho|95||131||")
    assert values(trap, "trap_catch", "species", "length_mm") == [("coho", 95), ("coho", 131)]


def test_enter_stops_at_a_tag_number_that_no_rule_gives(start, make_project, clock):
    clock("2022-07-12 09:00")
    river = make_project(site="Canyon")
    river.add(
        "wheel_fish", {"date": "2022-07-12", "species": "sockeye", "length_mm": 500, "tag": "1001"}
    )
    crew = start(river, "wheel_fish")
    crew.page.editors["length_mm"].setFocus()
    crew.type("510|")
    assert (crew.page.focused_key(), crew.page.editors["tag"].text()) == ("tag", "1002")
    assert len(rows(river, "wheel_fish")) == 1


def test_typing_the_effort_clears_the_catchs_warning(start, make_project, clock):
    clock("2022-05-01 09:00")
    crew = start(make_project("smolt-trap", site="Lower"), "trap_catch")
    crew.type("coho|95||")
    crew.settle()
    assert crew.window.workspace.problems.count() == 1
    crew.window.show_page("trap_check")
    crew.settle()
    crew.type("0800|24|||")
    crew.settle()
    assert crew.window.workspace.problems.count() == 0
