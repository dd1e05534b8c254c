import shutil

import pytest

from fieldapp import FieldappError, close_day, laptop
from fieldapp.daily import sign_offs, todo
from tests.support import FISH, SHEET, column, file_of, pdf_pages

DAY = FISH["date"]
PENDING = SHEET | dict.fromkeys(("overnight_morts", "tested_with_cwt", "tested_without_cwt"))


def kinds(project, day=DAY):
    return [item.kind for item in todo.list_todos(file_of(project), day)]


def test_one_step_signs_backs_up_and_writes_all_that_goes_to_town(project, office, tmp_path):
    project.add("asl", FISH | {"length_mm": 80})
    assert {"not_sent", "not_backed_up"} <= set(kinds(project))
    closed = close_day.close_day(file_of(project), DAY, "EF", "High water", tmp_path / "out")
    assert (closed.failures, closed.open_warnings) == ([], 1)
    assert not {"not_sent", "not_backed_up"} & set(kinds(project))
    (cover,) = pdf_pages(closed.report)
    assert all(words in cover for words in ("Closed by EF", "High water", "Length 80 mm is short"))
    assert "Age, sex and length samples" in cover
    office.receive([closed.message, closed.bundle])
    assert column(office, "closed_days", "closed_by") == ["EF"]
    assert column(office, "daily_report", "status") == ["agrees with the records"]
    with type(project).open(shutil.copy(closed.backup, tmp_path / "back.fieldapp")) as backup:
        assert column(backup, "closed_days", "date") == [DAY]


def test_only_the_laptop_that_entered_records_with_no_site_is_asked_for_one(
    project, make_project, give
):
    fish = project.add("asl", FISH)
    assert "no_site" in kinds(project)
    laptop.remember("name", "Office PC")
    office = make_project(file="office.fieldapp")
    give(project, office)
    office.edit(fish, {"length_mm": 745})
    assert "no_site" not in kinds(office)


def test_a_step_that_fails_is_named_and_the_rest_are_done(project, tmp_path):
    project.add("asl", FISH)
    (tmp_path / "out" / f"General {DAY} packet.pdf").mkdir(parents=True)
    closed = close_day.close_day(file_of(project), DAY, "EF", folder=tmp_path / "out")
    assert [failure[:25] for failure in closed.failures] == ["No daily report was made."]
    assert closed.bundle.is_file()


@pytest.mark.parametrize("change", ["add", "edit", "delete", "move in", "move out", "import"])
def test_any_change_to_a_closed_day_needs_a_reason(project, write, change):
    fish, other = project.add("asl", FISH), project.add("asl", FISH | {"date": "2022-07-13"})
    sign_offs.sign(file_of(project), DAY, "EF")
    table = write(f"date,species,length_mm\n{DAY},chinook,700\n")
    act = {
        "add": lambda **why: project.add("asl", FISH, **why),
        "edit": lambda **why: project.edit(fish, {"sex": "M"}, **why),
        "delete": lambda **why: project.delete(fish, **why),
        "move in": lambda **why: project.edit(other, {"date": DAY}, **why),
        "move out": lambda **why: project.edit(fish, {"date": "2022-07-14"}, **why),
        "import": lambda **why: project.import_tables("asl", table, **why),
    }[change]
    with pytest.raises(FieldappError, match=r"12 Jul 2022 was closed by EF.*--reason"):
        act()
    assert "changed" not in kinds(project)
    act(reason="Late sheet")
    assert "changed" in kinds(project)
    sign_offs.sign(file_of(project), DAY, "EF")
    assert "changed" not in kinds(project)


def test_the_mornings_test_and_the_labs_ages_are_no_change_to_a_closed_day(project):
    sheet, fish = (
        project.add("cwt_log", PENDING),
        project.add("asl", FISH | {"date": SHEET["date"]}),
    )
    sign_offs.sign(file_of(project), SHEET["date"], "EF")
    project.edit(sheet, {"overnight_morts": 3, "tested_with_cwt": 99, "tested_without_cwt": 1})
    project.edit(fish, {"age": "1.3"})
    assert not sign_offs.for_day(file_of(project), SHEET["date"]).has_changed
    with pytest.raises(FieldappError, match="needs a reason"):
        project.edit(sheet, {"overnight_morts": 4})


def test_another_camps_closing_leaves_this_camps_day_open(make_project, give):
    upper, lower = (make_project(file=f"{site}.fieldapp", site=site) for site in ("Upper", "Lower"))
    upper.add("asl", FISH)
    lower.add("asl", FISH)
    sign_offs.sign(file_of(upper), DAY, "EF")
    give(upper, lower)
    lower.add("asl", FISH)
    assert sign_offs.for_day(file_of(lower).own(), DAY) is None
    with pytest.raises(FieldappError, match="closed by EF"):
        lower.add("asl", FISH | {"site": "Upper"})


def test_a_reopened_day_can_be_changed_freely(project):
    sign_offs.sign(file_of(project), DAY, "EF")
    sign_offs.reopen(file_of(project), DAY, "Wrong day")
    project.add("asl", FISH)
    assert column(project, "closed_days", "date") == []


@pytest.mark.parametrize(
    ("day", "by", "why"), [(DAY, " ", "Enter the name"), ("2150-01-01", "EF", "in the future")]
)
def test_a_closing_needs_a_name_and_a_day_that_has_come(project, day, by, why):
    with pytest.raises(FieldappError, match=why):
        sign_offs.sign(file_of(project), day, by)


def test_an_error_left_by_a_merge_must_be_fixed_first(project, office, give):
    sheet = project.add("cwt_log", SHEET)
    give(project, office)
    project.edit(sheet, {"counter_end": 11_500})
    office.edit(sheet, {"counter_begin": 12_000})
    give(office, project)
    with pytest.raises(FieldappError, match="error to fix"):
        sign_offs.sign(file_of(project), SHEET["date"], "EF")


def test_a_batch_needs_its_test_only_from_the_next_morning(project, clock):
    project.add("cwt_log", PENDING)
    clock("2022-10-03 20:00")
    assert "retention_test" not in kinds(project, "2022-10-03")
    clock("2022-10-04 07:00")
    assert {"retention_test", "conditions", "not_closed"} <= set(kinds(project, "2022-10-04"))


def test_a_wheel_never_stopped_is_a_todo_with_its_record(taku):
    period = taku.add("wheel_effort", {"date": "2022-07-11", "wheel": "2", "start": "0400"})
    (item,) = (each for each in todo.list_todos(file_of(taku), DAY) if each.kind == "no_stop")
    assert (item.record, item.field) == (period, "stop")
    assert item.words == "Wheel 2 started at 04:00 on 11 Jul 2022 and was never stopped"


def test_the_weir_needs_two_antenna_tests_a_day(make_project):
    susitna = make_project("susitna", site="Deshka weir")
    susitna.add("weir_count", {"date": DAY, "count": 5})
    for time in ("0800", "2000"):
        assert "goal.antenna_tests" in kinds(susitna)
        susitna.add("station_check", {"date": DAY, "time": time, "test_tag_ok": "Y"})
    assert "goal.antenna_tests" not in kinds(susitna)


def test_an_array_that_read_fish_but_no_test_tag_needs_a_test(project, write):
    project.load(
        write("TAG: 01 07/12/2022 09:00:00.000 3DD.003BC9A5F2\n", "a.log"), site="Weir", antenna="1"
    )
    assert "antenna_test" in kinds(project)
    project.add("station_check", {"date": DAY, "site": "Weir", "test_tag_ok": "Y"})
    assert "antenna_test" not in kinds(project)


def test_a_short_bundle_that_leaves_changes_behind_does_not_count_as_sent(
    project, office, give, tmp_path
):
    project.add("asl", FISH)
    project.send(tmp_path / "short.fieldbundle", since="2150-01-01")
    assert "not_sent" in kinds(project)
    give(project, office)
    assert "not_sent" not in kinds(project)
    laptop.remember("name", "office")
    assert "not_sent" not in kinds(office)


def test_the_commands_show_verify_and_close_a_day(run):
    run("new", "c.fieldapp", "--protocol", "unuk", "--year", 2022)
    fish = run("add", "c.fieldapp", "asl", f"date={DAY}", "sex=F", "length_mm=800").out.strip()
    assert "Length" in run("verify", "c.fieldapp", fish, "length_mm=805", status=1).err
    run("verify", "c.fieldapp", fish, "length_mm=800", "sex=f", "--by", "CD")
    assert run("show", "c.fieldapp", "verifications", "--json").json[0]["verified_by"] == "CD"
    assert len(run("close", "c.fieldapp", "--date", DAY, "--by", "EF").out.splitlines()) == 3
    day = run("today", "c.fieldapp", "--date", DAY, "--json").json
    assert (day["closed"]["by"], day["totals"][0]["fish"]) == ("EF", 1)
    assert "To do: Weather and water" in run("today", "c.fieldapp", "--date", DAY).out
    assert "--reason" in run("add", "c.fieldapp", "asl", f"date={DAY}", status=1).err
    run("add", "c.fieldapp", "asl", f"date={DAY}", "--reason", "Late")
    run("close", "c.fieldapp", "--date", DAY, "--reopen", "More to come")
    run("delete", "c.fieldapp", fish)


def test_a_batchs_results_belong_to_the_morning_that_was_closed(project):
    sheet = project.add("cwt_log", SHEET)
    sign_offs.sign(file_of(project), "2022-10-04", "EF")
    with pytest.raises(FieldappError, match="4 Oct 2022 was closed"):
        project.edit(sheet, {"tested_with_cwt": 58})
    project.edit(sheet, {"tested_with_cwt": 58}, reason="Misread")
    assert "changed" in kinds(project, "2022-10-04")
