"""Duplicates, changed rules and seasons, in the window."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from fieldapp.settings import edit_protocol
from tests.support import FISH, SHEET, column, file_of, rows


def links(crew):
    return " ".join(link.text() for link in crew.page.links)


def test_duplicates_are_counted_and_only_identical_ones_merge_together(
    start, project, office, give
):
    for number in range(1, 5):
        fish = FISH | {"fish_no": number, "length_mm": 700 + 10 * number}
        project.add("asl", fish)
        office.add("asl", fish | ({"sex": "M"} if number == 2 else {}))
    give(project, office)
    staff = start(office)
    assert "Send/receive (4)" in staff.sidebar()
    assert "4 likely duplicates to merge or keep: ASL, 12 Jul 2022 (the whole sheet)" in links(
        staff
    )
    staff.press("Ctrl+M", "Alt+P")
    staff.settle()
    staff.press("Ctrl+A", "Alt+M")
    staff.settle()
    assert staff.page.notice.text().startswith("Merged 3 identical pairs. Left 1 pair")
    assert (len(rows(office, "asl")), "Send/receive (1)" in staff.sidebar()) == (5, True)
    with_male = ["Sex M" in side.value.text() for side in staff.page.duplicates.sides].index(True)
    assert (
        staff.page.duplicates.table.table.rows[0]["differences"]
        == ("Sex M or F", "Sex F or M")[with_male]
    )
    staff.qtbot.wait(QApplication.doubleClickInterval() + 50)
    staff.press(("Alt+M", "Alt+W")[with_male])
    assert sorted(column(office, "asl", "sex")) == ["F", "F", "F", "M"]


def test_a_double_click_decides_one_conflict(start, project, office, give):
    fish = [project.add("asl", FISH) for _ in range(2)]
    give(project, office)
    for laptop, length in ((project, 740), (office, 745)):
        for each in fish:
            laptop.edit(each, {"length_mm": length})
    give(project, office)
    staff = start(office, "exchange")
    staff.press("Alt+C")
    QApplication.setDoubleClickInterval(60_000)
    staff.press("Alt+K", "Alt+K")
    QApplication.setDoubleClickInterval(400)
    assert len(rows(office, "conflicts")) == 1


def test_review_leads_to_merge_and_restores_a_lost_copy(start, project, office, give):
    one, other = (laptop.add("cwt_log", SHEET) for laptop in (project, office))
    give(project, office)
    staff = start(office, "review")
    staff.press("Alt+M")
    staff.settle()
    assert len(staff.page.duplicates.table.table.rows) == 1
    project.delete(one)
    office.delete(other)
    give(project, office)
    staff.page.controller.received()
    staff.press("Ctrl+R")
    staff.settle()
    assert "not counted at all" in staff.page.detail.text()
    staff.press("Alt+O")
    assert (column(office, "cwt_log", "valid_tagged"), staff.page.problems.count()) == ([1221], 0)


def test_a_separate_origin_is_asked_about_first(start, project, office, answer):
    project.add("asl", FISH)
    staff = start(office, "exchange")
    staff.page.transfer.receive([file_of(project).path])
    staff.settle()
    asked = answer(Qt.Key.Key_Return)
    staff.press("Alt+R")
    staff.settle()
    assert ("started separately" in asked[0], rows(office, "asl")) == (True, [])


def test_a_changed_rule_is_acknowledged_on_today(start, taku, make_project, give):
    office = make_project("taku", file="office.fieldapp")
    edit_protocol.set_keys(file_of(office), {"rules.sockeye_radio.changes.2022-07-12": 10})
    give(office, taku)
    crew = start(taku)
    assert "every 5th becomes every 10th from 12 July" in crew.page.changed_rules.text()
    crew.press("Alt+A")
    crew.settle()
    assert not crew.page.changed_rules.isVisible()


def test_today_and_review_show_the_current_season(start, project):
    odd = FISH | {"length_mm": 80}
    for date in ("2021-07-12", "2022-07-12", "2022-07-13"):
        project.add("asl", odd | {"date": date})
    staff = start(project)
    assert "2 problems" in links(staff)
    staff.press("Ctrl+,", "Alt+N")
    staff.type("|")
    staff.settle()
    assert (file_of(project).protocol.year, staff.page.problems.count()) == (2023, 0)
    assert staff.page.notice.text().startswith("The season is now 2023.")

    staff.press("Ctrl+R", "Alt+W", "Down")
    staff.settle()
    assert [row["place"][:10] for row in staff.page.table.table.rows] == [
        "2022-07-12",
        "2022-07-13",
    ]
    staff.window.show_page("asl")
    staff.go_to("2021-07-12")
    staff.settle()
    assert staff.page.problems.count() == 0
    assert len(staff.page.problems.of(staff.page.form, staff.page.day_list.rows[0])) == 1


def test_a_camp_reviews_its_own_records(start, make_project, give):
    upper, lower = (make_project(file=f"{site}.fieldapp", site=site) for site in ("Upper", "Lower"))
    upper.add("asl", FISH | {"length_mm": 80})
    give(upper, lower)
    crew = start(lower, "review")
    assert crew.page.table.table.rows == []
    crew.press("Alt+W", "Down")
    crew.settle()
    assert len(crew.page.table.table.rows) == 1


def test_summaries_set_the_seasons_side_by_side(start, project, qtbot):
    for date in ("2021-07-12", "2022-07-12", "2022-07-12"):
        project.add("asl", FISH | {"date": date})
    staff = start(project, "summaries")
    staff.page.tabs.setCurrentIndex(staff.page.tabs.count() - 1)
    staff.settle()
    seasons = staff.page.seasons
    assert seasons.table.table.rows == [{"day": "12 Jul", "2021": 1, "2022": 2}]
    qtbot.waitUntil(lambda: seasons.charts.is_drawn, timeout=30_000)
    assert [series.label for series in seasons.charts.cards[0].chart.series] == ["2022", "2021"]
