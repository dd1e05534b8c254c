import shutil
from pathlib import Path

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication

from tests.support import FISH, column, file_of, rows


@pytest.fixture
def asl(start, unuk):
    driver = start(unuk, "asl")
    driver.go_to("7/12")
    return driver


@pytest.mark.parametrize(
    ("keys", "sex", "length"), [("m860|", "M", 860), ("f|745|", "F", 745), ("21005|", "F", 1005)]
)
def test_a_usual_fish_takes_at_most_six_keys(asl, unuk, keys, sex, length):
    asl.type("f700|")
    asl.keys = 0
    asl.type(keys)
    fish = rows(unuk, "asl")[-1]
    assert asl.keys <= 6
    assert [
        fish[n] for n in ("sex", "length_mm", "fish_no", "card", "position", "date", "site")
    ] == [sex, length, 2, "001", 2, "2022-07-12", "Clear Creek"]
    assert asl.window.top_bar.status.text().startswith("Saved")


def test_cards_roll_over_and_numbers_carry_on_next_day(asl, unuk):
    asl.type("m800|" * 10)
    asl.press("PgDown")
    assert [asl.text(name) for name in ("fish_no", "card", "position")] == ["11", "002", "1"]
    assert asl.page.day_list.totals.figures()["Fish"] == "0"


def test_enter_on_an_empty_row_saves_no_fish(asl, unuk):
    asl.type("||||")
    assert rows(unuk, "asl") == []


def test_an_error_stays_on_screen_until_fixed(asl, unuk):
    asl.type("m86o|")
    assert (rows(unuk, "asl"), asl.text("length_mm")) == ([], "86o")
    assert "“86o” is not a number" in asl.page.hint.text()
    assert asl.window.top_bar.status.text() == "Not saved"
    asl.type("860|")
    assert column(unuk, "asl", "length_mm") == [860]


def test_the_last_fishs_saved_is_not_shown_over_a_half_typed_one(asl):
    status = asl.window.top_bar.status
    asl.type("m860|")
    height = status.height()
    asl.type("f7")
    assert (status.text(), status.height()) == ("Unsaved", height)
    asl.type("45|")
    assert status.text().startswith("Saved")


def test_each_outcome_has_its_sound(asl, monkeypatch):
    heard = []
    monkeypatch.setattr("fieldapp.ui.sounds.play", heard.append)
    asl.type("m860|m85|m8x|")
    assert heard == ["saved", "warning", "error"]


def test_a_warning_is_saved_said_and_counted(asl, unuk):
    asl.type("m85|")
    assert "Was it 850?" in asl.page.notice.text()
    assert "Review (1)" in asl.sidebar()


def test_undo_takes_back_typing_and_then_fish(asl, unuk):
    asl.type("m860|f")
    asl.press("Ctrl+Z")
    assert (asl.text("sex"), len(rows(unuk, "asl"))) == ("", 1)
    asl.press("Ctrl+Z")
    assert (rows(unuk, "asl"), asl.text("fish_no")) == ([], "1")
    asl.press("Ctrl+Y")
    assert column(unuk, "asl", "length_mm") == [860]


def test_a_half_typed_row_is_on_disk_and_comes_back(asl, start, unuk, tmp_path):
    asl.type("m860|f72")
    asl.qtbot.waitUntil(lambda: "72" in str(file_of(unuk).store.drafts.all()))
    # The file as a kill would leave it: the first window is never told to close.
    after = start(Path(shutil.copy(file_of(unuk).path, tmp_path / "killed.fieldapp")))
    assert (after.page.day, after.text("sex"), after.text("length_mm")) == ("2022-07-12", "F", "72")
    after.type("5|")
    assert [row["length_mm"] for row in after.page.day_list.rows] == [725, 860]
    assert after.page.project.store.drafts.all() == {}


def test_another_writers_record_appears_without_disturbing_typing(asl, unuk):
    asl.type("m86")
    unuk.add("asl", FISH | {"fish_no": 7, "card": "001", "position": 7})
    asl.qtbot.waitUntil(lambda: len(asl.page.day_list.rows) == 1)
    asl.type("0|")
    assert [(row["fish_no"], row["length_mm"]) for row in rows(unuk, "asl")] == [(7, 800), (8, 860)]


def test_a_bad_date_leaves_the_day_as_it_was_and_another_year_is_reported(asl):
    asl.go_to("6/31")
    assert asl.page.notice.level == "error"
    asl.press("Esc")
    assert asl.page.dates.box.text() == "Tue 12 Jul 2022"
    asl.go_to("7/12/2021")
    assert "current season is 2022" in asl.page.season.text()


def test_spawning_fish_are_typed_across_the_paper_with_prompts(start, unuk):
    crew = start(unuk, "spawning")
    crew.go_to("8/4")
    crew.type("m|655|n|n|y|")
    assert "Take the head" in crew.page.prompt.text()
    crew.type("433110|l|a|Adsac|")
    crew.type("female|820|n|u|433111||post||")
    crew.type("m|860|y|y|YES|snag|p")
    assert "release the fish" in crew.page.prompt.text()
    crew.type("||")
    names = ("sex", "scale_no", "uop", "adipose_clip", "head_no", "gear", "condition")
    assert [tuple(row[name] for name in names) for row in rows(unuk, "spawning")] == [
        ("M", 1, "N", "Y", "433110", "lure", "active"),
        ("F", 2, "U", "Y", "433111", "lure", "post"),
        ("M", 3, "Y", "Y", None, "snag", "pre"),
    ]
    assert unuk.check() == []


def test_a_project_of_many_species_asks_for_one_first(start, project):
    crew = start(project, "juvenile")
    crew.go_to("5/3")
    crew.type("c|s|||71|3.6|68|3.1|")
    assert [(r["species"], r["stage"], r["weight_g"]) for r in rows(project, "juvenile")] == [
        ("coho", "smolt", 3.6),
        ("coho", "smolt", 3.1),
    ]


def test_the_windows_shortcuts_are_not_taken_by_the_box_being_typed_in(asl):
    asl.type("m86")
    box = asl.page.editors["length_mm"]
    for key in (Qt.Key.Key_U, Qt.Key.Key_H, Qt.Key.Key_A):
        asked = QKeyEvent(QEvent.Type.ShortcutOverride, key, Qt.KeyboardModifier.ControlModifier)
        asked.ignore()
        QApplication.sendEvent(box, asked)
        assert not asked.isAccepted()
    asl.press("Ctrl+A")
    assert box.selectedText() == "86"
