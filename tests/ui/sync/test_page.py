from pathlib import Path

import pytest
from PySide6.QtWidgets import QApplication

from fieldapp import laptop
from fieldapp.core import backups
from fieldapp.ui.sync.auto_backup import AutoBackup
from tests.support import FISH, SHEET, column, file_of, rows


def finish(crew):
    """One job often starts the next."""
    for _ in range(2):
        crew.settle()


def test_one_button_sends_and_one_drop_receives_after_a_preview(
    start, project, office, tmp_path, give
):
    (stick := tmp_path / "stick").mkdir()
    laptop.remember("send_folder", str(stick))
    file_of(project).set_role(laptop.Role(("Weir",)))
    give(project, office)
    project.add("asl", FISH)
    file_of(project).change_settings({"limits.rpm_max": 3})
    crew = start(project, "exchange")
    crew.type("|")
    finish(crew)
    assert "Wrote" in crew.page.notice.text()
    staff = start(office)
    staff.window.open_dropped_files([stick])
    finish(staff)
    assert ("ASL: 1 to add" in staff.dialog.report.toPlainText(), rows(office, "asl")) == (True, [])
    staff.type("|")
    finish(staff)
    assert "ASL: 1 added" in staff.dialog.report.toPlainText()
    staff.type("|")
    finish(staff)
    [camp] = staff.page.transfer.camps.table.rows
    assert (camp["site"], camp["latest_date"], bool(camp["last_heard"])) == (
        "Weir",
        "2022-07-12",
        True,
    )


@pytest.mark.parametrize(("key", "side"), [("Alt+K", 0), ("Alt+U", 1)])
def test_a_conflict_is_resolved_side_by_side(start, project, office, give, key, side):
    fish = project.add("asl", FISH)
    give(project, office)
    project.edit(fish, {"length_mm": 740})
    office.edit(fish, {"length_mm": 745})
    give(project, office)
    staff = start(office, "exchange")
    assert "Send/receive (1)" in staff.sidebar()
    staff.press("Alt+C")
    shown = [(each.value.text(), each.author.text()[:5]) for each in staff.page.conflicts.sides]
    assert sorted(shown) == [("740", "By AB"), ("745", "By CD")]
    staff.press(key)
    staff.settle()
    assert (column(office, "asl", "length_mm"), "Send/receive" in staff.sidebar()) == (
        [int(shown[side][0])],
        True,
    )


def test_a_conflict_is_foretold_and_shown_with_its_reasons(start, project, office, give, tmp_path):
    fish = project.add("asl", FISH)
    give(project, office)
    project.edit(fish, {"length_mm": 740}, reason="Read from the paper")
    office.edit(fish, {"length_mm": 745})
    project.send(tmp_path / "camp.fieldbundle")
    staff = start(office)
    staff.window.open_dropped_files([tmp_path / "camp.fieldbundle"])
    finish(staff)
    assert "1 value in conflict" in staff.dialog.report.toPlainText()
    assert staff.dialog.notice.text() == "Nothing is saved yet. 1 conflict to resolve."
    for _ in range(2):
        staff.type("|")
        finish(staff)
    staff.press("Alt+C")
    sides = {each.value.text(): each for each in staff.page.conflicts.sides}
    assert sides["740"].author.text().endswith("Reason: Read from the paper")
    assert "Reason" not in sides["745"].author.text()
    assert "It was 800" in sides["745"].heading.text()


def test_one_camp_with_no_site_is_listed_once(start, project, office, give):
    project.add("asl", FISH)
    give(project, office)
    staff = start(office, "exchange")
    [camp] = staff.page.transfer.camps.table.rows
    assert (camp["latest_date"], bool(camp["last_heard"])) == (FISH["date"], True)


def test_enter_exports_under_a_plain_name(start, project, monkeypatch):
    offered = []
    monkeypatch.setattr(
        "fieldapp.ui.widgets.file_dialogs.file_to_save",
        lambda parent, title, path, kinds: offered.append(path) or path,
    )
    project.add("asl", FISH)
    crew = start(project)
    crew.press("Ctrl+E", "Return")
    finish(crew)
    assert [(Path(path).name, Path(path).is_file()) for path in offered] == [("General.xlsx", True)]


def test_a_duplicate_is_merged(start, project, office, give):
    for laptop_file in (project, office):
        laptop_file.add("cwt_log", SHEET)
    give(project, office)
    staff = start(office, "exchange")
    staff.press("Alt+P")
    finish(staff)
    staff.press("Alt+M")
    assert column(office, "cwt_summary", "valid_tagged") == [1221]


def test_a_message_is_copied_at_camp_and_pasted_at_the_office(start, project, office):
    project.add("cwt_log", SHEET)
    start(project, "exchange").press("Alt+Y")
    staff = start(office, "exchange")
    staff.page.transfer.pasted.setFocus()
    staff.press("Ctrl+V", "Alt+A")
    QApplication.clipboard().clear()
    finish(staff)
    staff.type("|")
    finish(staff)
    assert column(office, "daily_report", "valid_tagged") == [1221]


def test_backups_are_made_daily_and_at_closing_and_one_is_restored(start, project, monkeypatch):
    path = file_of(project).path
    crew = start(project, "asl")
    crew.window.findChild(AutoBackup).look()
    finish(crew)
    project.add("asl", FISH)
    project.close()
    crew.window.close()
    assert [each.reason for each in backups.list_backups(backups.backup_folder(path))] == [
        "at closing",
        "daily",
    ]
    monkeypatch.setattr("fieldapp.ui.window.restoring.ask", lambda *question, is_risky: True)
    crew = start(path, "exchange")
    crew.press("Alt+B")
    shown = crew.page.backups.table.model()
    assert [shown.index(0, n).data() for n in (1, 2)] == ["at closing", "This laptop"]
    crew.press("Down", "Alt+O")
    crew.qtbot.waitUntil(
        lambda: bool(crew.window.workspace) and "Restored" in crew.page.notice.text()
    )
    assert crew.page.project.records.count("asl", {}) == 0


def test_a_stick_is_given_a_copy_when_it_is_plugged_in_and_today_follows(start, project, tmp_path):
    project.add("asl", FISH)
    laptop.remember("backup_folder", str(stick := tmp_path / "stick"))
    crew = start(project)

    def is_asked_for():
        return any("Plug in the USB stick" in each.words for each in crew.page._todos or ())

    crew.window.findChild(AutoBackup).look()
    crew.qtbot.waitUntil(is_asked_for, timeout=60_000)
    crew.settle()
    stick.mkdir()
    crew.window.findChild(AutoBackup).look()
    crew.qtbot.waitUntil(lambda: not is_asked_for(), timeout=60_000)
    assert len(list(stick.rglob("*.fieldapp"))) == 1


def test_an_export_takes_its_filters(start, project, tmp_path):
    for species in ("chinook", "coho"):
        project.add("asl", FISH | {"species": species, "vial": species})
    crew = start(project)
    crew.press("Ctrl+E")
    crew.type("Gen")
    crew.press("Alt+P")
    crew.type("c")
    crew.dialog.export_to(tmp_path / "list.csv")
    finish(crew)
    assert [line[:4] for line in (tmp_path / "list.csv").read_text("utf-8-sig").splitlines()] == [
        "vial",
        "coho",
    ]


def test_lab_results_are_previewed_and_then_applied(start, project, write):
    project.add("asl", FISH | {"card": "1", "position": 1})
    crew = start(project, "import")
    crew.press("Alt+L")
    crew.dialog.open_file(write("Card,Position,Age\n1,1,1.3\n1,2,1.3\n"))
    finish(crew)
    assert [row["status"] for row in crew.dialog.table.table.rows] == ["cannot apply", "to apply"]
    assert column(project, "asl", "age") == [None]
    crew.press("Alt+A")
    finish(crew)
    assert column(project, "asl", "age") == ["1.3"]
