import re
import sqlite3
from contextlib import closing

import pytest

from fieldapp import FieldappError
from fieldapp.core import history
from fieldapp.daily import sign_offs
from fieldapp.db.schema import TABLES
from fieldapp.exports import any_table
from fieldapp.forms import own_forms, totaling
from fieldapp.forms.catalog.shared import COMMENTS
from fieldapp.forms.form import Form
from fieldapp.reports import catalog
from fieldapp.settings import edit_protocol
from fieldapp.summaries import day_totals
from fieldapp.sync import changed_settings
from fieldapp.ui.window import page_table
from tests.support import column, dump, file_of, messages, pdf_pages, prompts, rows, rules, values

DAY = "2022-08-10"
REDDS = """
name = "Redd River"
forms = ["conditions"]
own_forms.redds.title = "Redd survey"

[fields.redds]
surveyor = { header = true }
redd_no = { type = "text", count_up = true, unique = true }
fish = { type = "species" }
new = { type = "whole", required = true, max = 50, label = "New redds" }
old = { type = "whole" }
depth = { type = "number", unit = "cm", min = 5 }
bottom = { type = "list", choices = ["gravel", "sand"] }
share_new = { formula = "new / total", max = 0.9 }
total = { formula = "new + old" }
"""


@pytest.fixture
def river(make_project, write):
    return make_project(write(REDDS, "river.toml"), site="Upper")


@pytest.fixture
def stranger(make_project):
    """The same project, without the form."""
    return make_project(name="Redd River", file="office.fieldapp")


def change(project, *removed, **keys):
    named = {key.replace("__", "."): value for key, value in keys.items()}
    return edit_protocol.set_keys(file_of(project), named, removed)


def plain(project, sql):
    with closing(sqlite3.connect(file_of(project).path)) as other:
        return other.execute(sql).fetchall()


def test_an_own_form_is_a_plain_typed_table_with_its_formulas(river):
    river.add("redds", {"date": DAY, "new": 3, "old": 1, "depth": "0.3 m", "redd_no": "007"})
    river.add("redds", {"date": DAY, "new": 0, "old": 0})
    sql = (
        "SELECT site, redd_no, new, depth, total, share_new, extra FROM redds ORDER BY entry_order"
    )
    assert plain(river, sql) == [
        ("Upper", "007", 3, 30.0, 4, 0.75, None),
        ("Upper", None, 0, None, 0, None, None),
    ]


def test_its_fields_are_checked(river):
    with pytest.raises(FieldappError, match="New redds is blank"):
        river.add("redds", {"date": DAY, "old": 2})
    with pytest.raises(FieldappError, match="total is calculated"):
        river.add("redds", {"date": DAY, "new": 2, "total": 2})
    record = river.add("redds", {"date": DAY, "new": 60, "old": 1, "depth": 2, "redd_no": "A1"})
    assert sorted(problem["message"].partition(". ")[0] for problem in river.check()) == [
        "Depth 2 cm is under the usual minimum of 5 cm",
        "New redds 60 is over the usual maximum of 50",
        "Share new 0.984 is over the usual maximum of 0.9",
    ]
    river.accept(record, "out_of_range", note="A big day")
    assert rules(river) == []
    river.edit(record, {"old": 2})
    assert "Share new 0.968" in messages(river)
    other = river.add("redds", {"date": DAY, "new": 1, "old": 1, "redd_no": "A1"})
    assert rules(river, other) == ["used_twice"]


def test_our_own_kinds_bring_their_checks_under_any_name(river):
    kinds = {"fork": "length", "chip": "pit", "wire": "tag_code"}
    change(river, **{f"fields__redds__{name}__type": kind for name, kind in kinds.items()})
    change(river, **{"tag_codes__04-38-03__spool": 5000})
    fish = {"date": DAY, "new": 1, "old": 1, "fish": "red", "chip": "3DD.003BC9A5F2"}
    river.add("redds", fish | {"fork": 550, "wire": "43803"})
    odd = river.add("redds", fish | {"fork": 55, "wire": "04-38-04"})
    assert {(p["field"], p["rule"]) for p in river.check(record=odd)} == {
        ("fork", "length_for_species"),
        ("chip", "used_twice"),
        ("wire", "unlisted_code"),
    }
    assert column(river, "redds", "fish") == ["sockeye"] * 2


def test_a_number_counts_up_with_its_zeros_and_only_where_a_rule_gives_one(river):
    river.add("redds", {"date": DAY, "new": 1, "redd_no": "R009"})
    assert prompts(river, "redds", date=DAY, new=1)[1] == {"redd_no": "R010"}
    rule = {"forms": ["redds"], "when": {"bottom": "sand"}, "say": "Flag it", "needs": ["redd_no"]}
    change(river, rules__flag=rule)
    assert prompts(river, "redds", date=DAY, new=1) == ("", {})
    assert prompts(river, "redds", date=DAY, bottom="sand") == ("Flag it", {"redd_no": "R010"})


def test_a_number_can_start_again_each_day(river):
    change(river, fields__redds__reach={"type": "whole", "count_up": True, "restart": True})
    river.add("redds", {"date": DAY, "new": 1, "reach": 4})
    assert prompts(river, "redds", date=DAY)[1] == {"reach": "5"}
    assert prompts(river, "redds", date="2022-08-11")[1] == {"reach": "1"}


def test_no_change_to_a_field_loses_its_values(river):
    record = river.add("redds", {"date": DAY, "new": 1, "old": 4, "depth": 12.5, "redd_no": "007"})
    before = rows(river, "redds")
    steps = [
        change(river, fields__redds__redd_no={"type": "whole", "label": "Nest"}),
        change(river, fields__redds__depth__type="whole"),
        change(river, "fields.redds.share_new", "fields.redds.total", "fields.redds.old"),
    ]
    assert values(river, "redds", "redd_no", "depth", "depth (extra)", "old") == [
        (7, None, "12.5", "4")
    ]
    assert "Depth was entered as “12.5”, but it now takes a whole number" in messages(river, record)
    for step in reversed(steps):
        history.undo(file_of(river), step)
    assert (rows(river, "redds"), rules(river)) == (before, [])


def test_a_choice_taken_off_its_list_stays_on_its_records(river):
    record = river.add("redds", {"date": DAY, "new": 1, "old": 1, "bottom": "sand"})
    change(river, fields__redds__bottom__choices=["gravel"])
    river.edit(record, {"new": 2})
    assert (column(river, "redds", "bottom"), rules(river)) == (["sand"], ["type_changed"])


def test_a_field_made_required_later_does_not_stop_earlier_days_from_closing(river):
    record = river.add("redds", {"date": DAY, "new": 1, "old": 1})
    change(river, fields__redds__depth__required=True)
    assert [(p["level"], p["rule"]) for p in river.check()] == [("warning", "required")]
    river.edit(record, {"old": 2})
    sign_offs.sign(file_of(river), DAY, "EF")


def test_a_closed_day_needs_a_reason_except_for_the_next_mornings_value(river):
    change(river, fields__redds__old__next_morning=True)
    record = river.add("redds", {"date": DAY, "new": 1})
    sign_offs.sign(file_of(river), DAY, "EF")
    river.edit(record, {"old": 3})
    assert not sign_offs.for_day(file_of(river), DAY).has_changed
    assert f"{DAY} / at Upper / redds / all records:1 new:1 old:3" in river.message("2022-08-11")[0]
    with pytest.raises(FieldappError, match="closed by EF"):
        river.edit(record, {"new": 2})


def test_records_that_come_before_their_form_wait_for_it(river, stranger, give):
    river.add("redds", {"date": DAY, "new": 3, "old": 1})
    river.import_tables("redds", _sheet(river, f"Date,New redds\n{DAY},many\n"))
    with closing(sqlite3.connect(file_of(river).path)) as clock, clock:
        clock.execute("UPDATE changes SET stored_at = '2020-01-01' WHERE form = 'settings'")
    receipt = give(river, stranger, since="2021-01-01")
    assert any("1 record must wait" in words for words in receipt["warnings"])
    assert rules(stranger) == ["no_form"]
    stranger.export("csv", file_of(river).path.with_name("out"))
    give(river, stranger)
    assert values(stranger, "redds", "new", "total") == [(3, 4)]
    assert rules(stranger) == ["held.unreadable"]


def _sheet(project, text):
    path = file_of(project).path.with_name("sheet.csv")
    path.write_text(text)
    return path


def test_a_preview_or_a_failed_change_leaves_no_table(river, stranger, tmp_path):
    river.add("redds", {"date": DAY, "new": 3})
    river.send(tmp_path / "day.fieldbundle")
    preview = stranger.receive(tmp_path / "day.fieldbundle", dry_run=True)
    assert preview["files"][0]["added"]["redds"] == 1
    assert plain(stranger, "SELECT name FROM sqlite_master WHERE name LIKE 'redds%'") == []
    assert "redds" not in file_of(stranger).forms


def test_two_laptops_that_change_one_form_end_up_alike(river, stranger, give):
    give(river, stranger)
    change(stranger, "fields.redds.share_new", "fields.redds.total", "fields.redds.old")
    change(river, fields__redds__double__formula="2 * old")
    river.add("redds", {"date": DAY, "new": 3, "old": 2})
    give(river, stranger), give(stranger, river)
    assert dump(river) == dump(stranger)
    assert rows(river, "redds") == rows(stranger, "redds")
    assert values(river, "redds", "new", "old") == [(3, "2")]
    assert "double" not in file_of(river).form("redds").columns
    assert rules(river) == ["protocol"]


def test_a_form_with_records_is_neither_removed_nor_lost_by_loading_a_protocol(river):
    river.add("redds", {"date": DAY, "new": 3})
    with pytest.raises(FieldappError, match="Redd survey has 1 record"):
        change(river, "own_forms.redds", "fields.redds")
    edit_protocol.load(file_of(river), "taku")
    edit_protocol.start_season(file_of(river), 2023)
    assert column(river, "redds", "new") == [3]


def test_a_form_that_one_laptop_removed_comes_back_for_anothers_records(river, stranger, give):
    give(river, stranger)
    change(stranger, "own_forms.redds", "fields.redds")
    river.add("redds", {"date": DAY, "new": 3, "old": 1})
    assert "is kept, since it has records" in give(stranger, river)["files"][0]["details"][0]
    give(river, stranger)
    assert (values(river, "redds", "new", "total"), rules(river)) == ([(3, 4)], [])
    assert dump(river) == dump(stranger)


def test_a_form_with_no_date_has_totals_without_declaring_any():
    form = Form("traps", "Traps", "trap", "net", "", (COMMENTS,))
    assert totaling.on_sheet(form, [{"comments": "New cone"}]) == [("Records", "1")]


def test_the_tables_can_be_rebuilt_from_the_log(river):
    river.add("redds", {"date": DAY, "new": 3})
    before = rows(river, "redds")
    file_of(river).store.rebuild_tables()
    assert rows(river, "redds") == before


def test_it_is_in_the_totals_the_message_and_the_commands(river, stranger, give, write, run):
    for species, new in (("coho", 3), ("coho", 4), ("chum", 1)):
        river.add("redds", {"date": DAY, "fish": species, "new": new, "depth": 20})
    project_file = file_of(river)
    shown = day_totals.display_listing(project_file, day_totals.for_day(project_file, DAY))
    assert [(row["kind"], row["species"], row["others"]) for row in shown.rows] == [
        ("Redd survey", "chum", "Records 1; New redds 1"),
        ("Redd survey", "coho", "Records 2; New redds 7"),
    ]
    [message] = river.message(DAY)
    assert f"{DAY} / at Upper / redds / chum records:1 new:1 / coho records:2 new:7" in message
    stranger.receive(write(message, "message.txt"))
    river.add("redds", {"date": DAY, "fish": "coho", "new": 2})
    give(river, stranger)
    assert values(stranger, "daily_report", "others", "status") == [
        ("Records 1; New redds 1", "agrees with the records"),
        ("Records 2; New redds 7", "differs: the records have Records 3; New redds 9"),
    ]
    path = project_file.path
    assert "New redds 9" in run("today", path, "--date", DAY).out
    assert "share_new" in run("forms", "redds", "--project", path).out
    assert "--project" in run("forms", "redds", status=1).err
    assert [row["new"] for row in run("show", path, "redds_daily", "--json").json] == [1, 9]


def test_a_built_in_forms_added_fields_can_do_the_same(project, tmp_path):
    change(
        project,
        fields__asl__girth={"type": "whole", "required": True, "max": 600},
        fields__asl__stoutness={"formula": "girth / length_mm", "max": 0.7},
    )
    fish = {"date": DAY, "species": "chinook", "length_mm": 800}
    with pytest.raises(FieldappError, match="Girth is blank"):
        project.add("asl", fish)
    project.add("asl", fish | {"girth": 640})
    assert (column(project, "asl", "stoutness"), rules(project)) == ([0.8], ["out_of_range"] * 2)
    project.print("asl", tmp_path / "asl.pdf")
    assert "0.800" in pdf_pages(tmp_path / "asl.pdf")[0]


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ('own_forms."a b".title = "A"', "not a valid table name"),
        ('own_forms.asl.title = "A"', "uses this name itself"),
        ('own_forms.json_each.title = "A"', "uses this name itself"),
        ('own_forms.a.about = "A"', "own_forms.a.title: this is missing"),
        ('own_forms.a.title = "A"\nfields.a.date.type = "date"', "already has a field"),
        ('own_forms.a.title = "A"\nfields.a.b.formula = "b + 1"', "goes in a circle"),
        ('own_forms.a.title = "A"\nfields.a.b = { min = 1 }', "only for a number"),
        ('own_forms.a.title = "A"\nfields.a.b = { type = "whole", min = 3, max = 2 }', "above the"),
        ('own_forms.a = { title = "A", count = "b" }', "own_forms.a.count"),
        ('own_forms.a = { title = "A", effort = "hours" }', "go together"),
        ('own_forms.a.title = "A"\nfields.a.b = { type = "length", unit = "cm" }', "stored in mm"),
    ],
)
def test_a_mistake_in_a_form_is_named(make_project, write, lines, words):
    with pytest.raises(FieldappError, match=re.escape(words)):
        make_project(write(lines, "bad.toml"))


def test_no_form_can_take_the_name_of_anything_of_ours(project):
    project_file = file_of(project)
    taken = {name for (name,) in plain(project, "SELECT name FROM sqlite_master")}
    taken |= {*TABLES, *any_table.table_names(project_file), *catalog.OWN_NAMES}
    taken |= {
        *day_totals.kinds(project_file),
        *(page.name for page in (*page_table.TOOL_PAGES, page_table.CHECKLIST)),
    }
    assert list(filter(own_forms.is_free_name, taken)) == []


def test_a_record_that_a_formulas_total_leaves_out_is_warned_of(river):
    change(river, fields__redds__total__add_up=True)
    river.add("redds", {"date": DAY, "new": 3})
    river.add("redds", {"date": DAY, "new": 0})
    assert rules(river) == ["left_out_of_total"]


def test_a_longitude_that_lost_its_minus_sign_is_warned_of(river):
    change(river, fields__redds__lon__type="longitude")
    for lon in (-135.53, -135.54, 135.55):
        river.add("redds", {"date": DAY, "new": 1, "lon": lon})
    assert rules(river) == ["wrong_sign"]


def test_a_change_to_a_form_is_told_in_words(river):
    before = file_of(river).settings()
    change(river, "fields.redds.depth", fields__redds__new__label="Fresh redds")
    assert changed_settings.of_the_rest(before, file_of(river).settings()) == [
        'Redd survey: the field New redds, label: "New redds" becomes "Fresh redds"',
        "Redd survey: the field depth is removed",
    ]
