import re
import shutil
from datetime import date
from pathlib import Path

import pytest

from fieldapp.devices.setup import DeviceSetup
from fieldapp.errors import StorageError
from tests.acquisition.cases import CASE_FOLDER, CASES, detections
from tests.support import column, file_of, locked, rows, rules

A, B = "3DD.003BC9A5F2", "3DD.003BC9A5F3"


def hub(crew):
    return crew.window.workspace.controller.hub


def plug_in(crew, make_wire, device, **setup):
    """A device on a real pty. The function returned sends text, and waits until it is heard."""
    wire = make_wire()
    added = hub(crew).add(DeviceSetup(device, wire.port, **setup))

    def latest():
        return next((each for each in reversed(added.state.lines) if each.line), None)

    def say(text):
        before = latest()
        assert wire.write(text.encode()) == len(text)
        last = text.replace("#", "\r").split("\r")[-2].strip("\n")
        crew.qtbot.waitUntil(
            lambda: latest() is not before and latest().line == last, timeout=20_000
        )

    say.wire, say.device = wire, added
    return say


def add_by_keyboard(crew, kind, address=None):
    crew.press("Ctrl+D", "Alt+A")
    crew.type(f"{kind}|")
    crew.press("End")
    if address:
        crew.press("Up", "Alt+A")
        crew.type(address)
    crew.press("Alt+C")
    device = hub(crew).devices[-1]
    crew.qtbot.waitUntil(lambda: device.state.is_up)
    return device


def test_a_simulated_counter_and_detector_carry_a_sheet_to_its_valid_tags(start, unuk):
    crew = start(unuk, "cwt_log")
    crew.go_to("10/3")
    crew.type("p|M1||043803|y|")
    devices = [add_by_keyboard(crew, kind) for kind in ("Tag", "CWT")]
    for device in devices:
        device.simulator.seconds = None
    counter, detector = devices
    assert all("/pts/" in str(Path(device.simulator.port).resolve()) for device in devices)

    def play(device, readings):
        for _ in range(readings):
            device.simulator.give_reading()

    crew.qtbot.wait(400)
    crew.press("Ctrl+1", "F3")
    begin = counter.state.count
    play(counter, 1250)
    crew.qtbot.waitUntil(lambda: counter.state.count == begin + 1250, timeout=20_000)
    crew.press("F3", "F7")
    play(detector, 100)
    crew.qtbot.waitUntil(lambda: "100 fish have been tested" in crew.page.counts.notice.text())
    crew.press("F7")
    [sheet] = rows(unuk, "cwt_log")
    names = ("counter_begin", "injections", "tested_with_cwt", "tested_without_cwt", "valid_tagged")
    assert [sheet[name] for name in names] == [begin, 1250, 99, 1, 1238]
    assert "simulated" in rules(unuk)


@pytest.fixture
def sheet(start, unuk):
    crew = start(unuk, "cwt_log")
    crew.go_to("10/3")
    crew.type("p|M1||043803|y|")
    return crew


def test_a_counter_fills_a_sheet_only_when_asked_and_runs_on_through_a_reset(
    sheet, unuk, make_wire
):
    counter = plug_in(sheet, make_wire, "counter")
    counter("11230\r")
    assert sheet.text("own.counter_end") == ""
    sheet.press("F3")
    counter("12000\r")
    file_of(unuk).change_settings({"limits.losses_ignored": 6})
    page = sheet.page
    sheet.qtbot.waitUntil(lambda: sheet.page is not page)
    counter("0\r480\r")
    sheet.press("PgDown")
    counter("500\r")
    [saved] = rows(unuk, "cwt_log")
    assert (saved["counter_begin"], saved["counter_end"], sheet.text("own.counter_end")) == (
        11_230,
        12_480,
        "",
    )
    assert "went back to 0 at 12,000" in saved["comments"]


def test_an_impossible_jump_never_reaches_the_sheet(sheet, make_wire):
    counter, notice = plug_in(sheet, make_wire, "counter"), sheet.page.counts.notice
    counter("12470\r")
    sheet.press("F3")
    counter("12480\r12412490\r")
    assert (sheet.text("own.counter_end"), notice.level) == ("12,480", "warning")
    assert "12,412,490 after 12,480" in notice.text()
    counter("12491\r")
    counter("850000\r850001\r")
    counter("850002\r")
    assert (sheet.text("own.counter_end"), sheet.page.counts.is_counting) == ("12,491", False)
    assert "jumped from 12,491 to 850,000" in notice.text()


def test_each_reset_is_noted_and_a_false_one_stops_the_count(sheet, make_wire):
    counter = plug_in(sheet, make_wire, "counter")
    counter("1300\r")
    sheet.press("F3")
    for lines in ("1305\r0\r", "40\r0\r", "500\r", "1\r"):
        counter(lines)
    assert re.findall("at ([0-9,]+)", sheet.text("own.comments")) == ["1,305", "40", "500"]
    counter("502\r")
    assert (sheet.text("own.counter_end"), sheet.page.counts.is_counting) == ("1,846", False)


def test_injections_count_on_from_the_typed_beginning_until_typed_over(sheet, make_wire):
    sheet.type("|500")
    counter = plug_in(sheet, make_wire, "counter", mode="event")
    sheet.press("F3")
    counter("a\rb\rc\r")
    assert sheet.text("own.counter_end") == "503"
    sheet.press("Up")
    sheet.type("600")
    counter("d\r")
    assert sheet.text("own.counter_end") == "600"


def test_an_unplugged_antenna_is_loud_on_every_page_and_heals(start, project, make_wire):
    project.add(
        "wheel_fish", {"date": "2022-07-02", "species": "chinook", "length_mm": 700, "pit": A}
    )
    wire, crew = make_wire(), start(project)
    reader = add_by_keyboard(crew, "", wire.port)
    line = f"TAG: 01 07/12/2022 08:00:0{{}}.000 {A}\r\n"
    wire.write((line.format(1) + line.format(2)[:-4]).encode())
    crew.qtbot.waitUntil(lambda: reader.state.detected == 1)
    crew.press("Ctrl+1")
    wire.unplug()
    banner = crew.window.workspace.devices.banner
    crew.qtbot.waitUntil(lambda: banner.isVisible() and banner.level == "error")
    wire.plug()
    wire.write((line.format(3)[-8:] + line.format(4)).encode())
    crew.qtbot.waitUntil(lambda: reader.state.detected == 2 and not banner.isVisible())
    crew.press("Ctrl+D")
    # The pane is not redrawn while the reader is writing to the file.
    crew.qtbot.waitUntil(lambda: bool(crew.page.pane.detections.table.rows))
    assert crew.page.pane.detections.table.rows[0]["fish"] == "Chinook, 700 mm, tagged 2 Jul 2022"
    crew.window.close()
    assert [(row["time"][-6:], row["pit"]) for row in rows(project, "pit_detections")] == [
        ("01.000", A),
        ("04.000", A),
    ]
    assert len(rows(project, "device_outages")) == 1
    reopened = start(project)
    reopened.qtbot.waitUntil(lambda: hub(reopened).devices[0].state.is_up)


def test_the_daily_check_goes_into_the_logbook(start, project, make_wire):
    crew = start(project)
    reader = plug_in(crew, make_wire, "is1001", site="Weir")
    reader("TAG: 01 07/12/2022 08:00:00.000 999.000000007425\r  Input Voltage:  23.5 V\r")
    crew.press("Ctrl+D", "Alt+D")
    crew.qtbot.waitUntil(lambda: crew.dialog is not None)
    crew.type("|")
    [check] = rows(project, "station_check")
    assert [check[n] for n in ("site", "battery_v", "test_tag_ok")] == ["Weir", 23.5, "Y"]
    assert check["clock_offset_s"] < -86_400


def test_an_early_scan_waits_its_turn_even_through_a_kill(start, make_project, make_wire, tmp_path):
    camp = make_project("susitna")
    for tag, code in (("10001", A), ("10007", B)):
        camp.add("tag_inventory", {"tag": tag, "pit": code})
    crew = start(camp, "wheel_fish")
    plug_in(crew, make_wire, "pit-generic")(f"{A}\r{A}\r{B}\r")
    assert (crew.text("pit"), crew.text("tag"), crew.page.feed.text()) == (
        A,
        "10001",
        f"Waiting for the next fish: {B}",
    )
    after = start(Path(shutil.copy(file_of(camp).path, tmp_path / "killed.fieldapp")))
    after.type("700|1|")
    assert [(r["tag"], r["pit"]) for r in after.page.day_list.rows] == [("10001", A)]
    assert (after.text("pit"), after.text("tag"), after.page.feed.text()) == (B, "10007", "")


def test_a_scan_of_a_tagged_fish_is_a_recapture_and_on_search_finds_it(start, project, make_wire):
    project.add("wheel_fish", {"date": "2022-07-02", "species": "chinook", "tag": "417", "pit": A})
    crew = start(project, "wheel_fish")
    plug_in(crew, make_wire, "pit-generic")(f"{A}\r")
    assert (crew.text("recap_tag"), crew.text("pit")) == ("417", "")
    crew.press("Ctrl+F")
    plug_in(crew, make_wire, "pit-generic")(f"{B}\r")
    assert (crew.page.box.text(), hub(crew).queue.readings) == (B, [])


def test_a_weight_and_a_length_land_but_not_those_made_while_setting_up(start, unuk, make_wire):
    crew = start(unuk, "devices")
    balance, board = (plug_in(crew, make_wire, device) for device in ("balance", "board"))
    board("%l,150#")
    crew.window.show_page("juvenile")
    assert (
        crew.text("length_mm"),
        "not used unless you choose to: 150 mm" in crew.page.feed.text(),
    ) == (
        "",
        True,
    )
    board("%l,71#")
    balance(" 3.9 g ?\r 3.6 g\r")
    crew.type("|")
    crew.press("Alt+I")
    assert [(r["length_mm"], r["weight_g"]) for r in rows(unuk, "juvenile")] == [(71, 3.6)]
    assert hub(crew).queue.readings == []


def test_scanning_builds_the_inventory_and_a_second_scan_checks_it(start, project, make_wire):
    crew = start(project, "tag_inventory")
    scanner = plug_in(crew, make_wire, "pit-generic")
    for who, codes in (("AB", (A, B)), ("CD", (A, "3DD.003BC9A5F9"))):
        crew.press("Up")
        crew.type(f"{who}|10001")
        scanner("".join(f"{code}\r" for code in codes))
    assert column(project, "tag_inventory", "tag") == ["10001", "10002"] * 2
    assert rules(project) == ["scans_disagree"] * 2


def test_a_simulated_position_lands_in_todays_fix_and_marks_it(start, make_project):
    camp = make_project(year=date.today().year)
    crew = start(camp)
    add_by_keyboard(crew, "GPS")
    crew.window.show_page("radio_fix")
    crew.qtbot.waitUntil(lambda: crew.text("longitude") == "-133.675")
    crew.type("0900|150.122-4|||||")
    assert column(camp, "radio_fix", "longitude") == [-133.675]
    assert "simulated" in rules(camp)


def test_a_counter_is_set_up_by_example(start, project, make_wire):
    crew = start(project, "devices")
    counter = plug_in(crew, make_wire, "counter")
    counter("CNT 12480 BAT 12\r")
    assert counter.device.state.count == 12
    shown = crew.page.pane.lines.model()
    crew.qtbot.waitUntil(lambda: shown.index(0, 2).data() == "Counter at 12")
    crew.press("Alt+S")
    crew.dialog.examples.lines[0].setCurrentIndex(1)
    crew.dialog.examples.numbers[0].setText("12,480")
    crew.press("Alt+C")
    counter.wire.write(b"CNT 12481 BAT 11\r")
    crew.qtbot.waitUntil(lambda: hub(crew).devices[0].state.count == 12_481)


def test_a_dropped_log_is_loaded_and_its_clock_put_right(start, project, write):
    crew = start(project)
    text = f"TAG: 01 07/12/2022 08:00:00.000 {A}\nTAG: 01 01/01/2012 00:10:00.000 {B}\nTAG: 01 0\n"
    crew.window.open_dropped_files([write(text, "01_00439.log")])
    crew.type("Weir|")
    crew.settle()
    assert "2 added" in crew.dialog.report.toPlainText()
    assert "Damaged: line 3" in crew.dialog.report.toPlainText()
    crew.press("Esc")
    crew.settle()
    crew.press("Alt+C")
    crew.type("2012-01-01 00:00|2022-07-13 09:00")
    crew.press("Alt+S")
    assert [(row["site"], row["time"][:16]) for row in rows(project, "pit_detections")] == [
        ("Weir", "2022-07-12 08:00"),
        ("Weir", "2022-07-13 09:10"),
    ]


@pytest.mark.parametrize("name", CASES)
def test_converted_and_resaved_files_load_in_the_window(start, make_project, name):
    project = make_project(year=2026)
    crew = start(project)
    crew.window.open_dropped_files([CASE_FOLDER / name])
    crew.type("X|")
    crew.settle()
    assert f"{len(CASES[name])} added" in crew.dialog.report.toPlainText()
    assert detections(project) == CASES[name]


def test_an_assumed_date_order_is_changed_in_the_load_dialog(start, make_project):
    project = make_project(year=2026)
    crew = start(project)
    crew.window.open_dropped_files([CASE_FOLDER / "a10_oregon_resaved_in_excel.csv"])
    crew.type("X|")
    crew.settle()
    assert "Nothing in this file shows the order" in crew.dialog.report.toPlainText()
    crew.dialog.dates.setFocus()
    crew.type("D")
    crew.press("Alt+L")
    crew.settle()
    assert "replaces the earlier load" in crew.dialog.report.toPlainText()
    assert [row["time"][:10] for row in rows(project, "pit_detections")] == ["2026-03-06"] * 2


def test_scans_made_while_the_file_is_locked_survive_closing_the_window(
    start, make_project, make_wire
):
    camp = make_project("susitna")
    crew, codes = start(camp, "wheel_fish"), [f"3DD.003BC9A5{n:02}" for n in range(20)]
    scanner = plug_in(crew, make_wire, "pit-generic")
    with locked(file_of(camp).path):
        scanner("".join(f"{code}\r" for code in codes))
        crew.window.close()
    again = start(camp)
    again.qtbot.waitUntil(lambda: "Saved 20 waiting" in again.window.workspace.devices.news.text())
    assert sorted(column(camp, "pit_detections", "pit")) == codes
    assert [again.text("pit"), *(each.text for each in hub(again).queue.readings)] == codes


def test_a_device_disconnected_while_the_file_is_locked_goes_on_saving(start, project, make_wire):
    crew = start(project, "devices")
    counter, banner = plug_in(crew, make_wire, "counter"), crew.window.workspace.devices.banner
    with locked(file_of(project).path):
        counter("12480\r")
        crew.press("Alt+C")
        assert counter.device.listener is None
        crew.qtbot.waitUntil(lambda: "not in the project yet" in banner.text())
    crew.qtbot.waitUntil(lambda: not banner.isVisible())
    assert column(project, "device_readings", "value") == [12_480]


def test_the_window_asks_before_losing_readings_that_no_disk_has(
    start, project, make_wire, monkeypatch
):
    def fail(*_):
        raise StorageError("The disk is full.")

    crew, asked = start(project), []
    with monkeypatch.context() as full:
        full.setattr("fieldapp.db.spool.ReadingSpool.write", fail)
        full.setattr("fieldapp.acquisition.live_log.store", fail)
        full.setattr("fieldapp.ui.window.main_window.ask", lambda *a, **_: bool(asked.append(a[1])))
        plug_in(crew, make_wire, "counter")("12480\r")
        crew.qtbot.waitUntil(lambda: bool(hub(crew).troubles))
        assert not crew.window.close()
    assert asked[0].startswith("1 device reading could not be saved")
    crew.qtbot.waitUntil(lambda: not hub(crew).troubles)


def test_a_logs_outages_are_listed(start, project, make_wire):
    crew = start(project, "devices")
    counter = plug_in(crew, make_wire, "counter")
    counter("12480\r")
    counter.wire.unplug()
    crew.qtbot.waitUntil(lambda: bool(rows(project, "device_outages")))
    crew.press("Alt+O")
    crew.settle()
    crew.qtbot.waitUntil(lambda: crew.page.logs.log is not None)
    crew.press("Alt+G")
    [outage] = crew.dialog.table.table.rows
    assert (outage["ended"], "was lost" in outage["cause"]) == ("Not connected since", True)
    crew.press("Esc")


def test_a_second_window_leaves_the_devices_to_the_first(start, project, make_wire):
    plug_in(start(project), make_wire, "counter")("12480\r")
    assert [device.listener for device in hub(start(project)).devices] == [None]
