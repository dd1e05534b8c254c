import pytest

from fieldapp import FieldappError
from fieldapp.core import history
from fieldapp.forms import protocol_file
from fieldapp.forms.protocol_reader import read_protocol
from fieldapp.settings import edit_protocol
from fieldapp.settings.catalog import LISTS
from tests.support import FISH, column, file_of, pdf_pages, rules

BY_TITLE = {each.title: each for each in LISTS}


def save(project, title, row=None, **texts):
    project_file, listed = file_of(project), BY_TITLE[title]
    row = row and next(r for r in listed.rows(project_file) if row in listed.describe(r))
    start = listed.starting_values(project_file, row, "2022-07-12")
    shown = {
        field.name: field.show(start.get(field.name))
        for field in listed.editable_fields(project_file, row)
    }
    return listed.save(project_file, row, shown | texts, "Because")


@pytest.mark.parametrize("protocol", protocol_file.built_in_names())
def test_saving_any_row_as_it_stands_changes_nothing(make_project, protocol):
    project_file = file_of(make_project(protocol))
    for listed in LISTS:
        for row in listed.rows(project_file)[:12]:
            start = listed.starting_values(project_file, row, "2022-07-12")
            listed.save(
                project_file,
                row,
                {
                    f.name: f.show(start.get(f.name))
                    for f in listed.editable_fields(project_file, row)
                },
            )
    assert edit_protocol.changes(project_file) == []


@pytest.mark.parametrize("protocol", protocol_file.built_in_names())
def test_a_protocol_saved_as_text_loads_as_the_same(make_project, write, protocol):
    project_file = file_of(make_project(protocol))
    copy = make_project(
        write(edit_protocol.as_text(project_file), "copy.toml"), file="copy.fieldapp"
    )
    assert file_of(copy).store.settings() == project_file.store.settings()


def test_each_list_changes_the_protocol_with_history(taku):
    save(taku, "Crew", name="A.B.", about="")
    save(taku, "Sites", name='Mile "7.5"', stream_code="111-32")
    save(taku, "Code lists", list="age_error", code="12", meaning="mounted twice")
    save(taku, "Tag codes", tag_code="43803", spool="10,000")
    save(taku, "Goals", "Sockeye", target="500")
    save(taku, "Lengths", "coho", least="300")
    save(taku, "Season", "Taku", last="11/15")
    save(taku, "Sampling rules", "sockeye_radio", every="6")
    save(taku, "Limits", "Wheel speed in RPM, maximum", value="3.5")
    protocol = file_of(taku).protocol
    assert (list(protocol.crew), protocol.sites['Mile "7.5"'].stream_code) == (["A.B."], "111-32")
    assert (protocol.codes["age_error"], protocol.tag_codes["043803"].spool) == (
        {"12": "mounted twice"},
        10_000,
    )
    assert (protocol.goals[0].target, protocol.lengths["coho"].likely) == (500, (300, 800))
    assert protocol.season == ("04-25", "11-15")
    radio = next(rule for rule in protocol.rules if rule.name == "sockeye_radio")
    assert [radio.rate_on(day)[0] for day in ("2022-07-11", "2022-07-12")] == [5, 6]
    latest = edit_protocol.changes(file_of(taku))[0]
    assert [latest[n] for n in ("key", "old", "new", "who", "reason")] == [
        "limits.rpm_max",
        "3.0",
        "3.5",
        "AB",
        "Because",
    ]


def test_a_change_is_undone_and_a_removed_row_can_be_added_again(project):
    project_file, sites = file_of(project), BY_TITLE["Sites"]
    history.undo(project_file, save(project, "Sites", name="Weir"))
    assert project_file.protocol.sites == {}
    save(project, "Sites", name="Weir", district="101")
    save(project, "Sites", "Weir", district="")
    assert list(project_file.protocol.sites) == ["Weir"]
    sites.remove(project_file, sites.rows(project_file))
    assert project_file.protocol.sites == {}


@pytest.mark.parametrize(
    ("title", "row", "texts", "words"),
    [
        ("Limits", "Wheel speed in RPM, minimum", {"value": "4"}, "above its maximum"),
        ("Limits", "Wheel speed in RPM, minimum", {"value": "fast"}, "not a number"),
        ("Sites", None, {"name": ""}, "Site is blank"),
        ("Lengths", None, {"species": "king"}, "already listed"),
        (
            "Extra fields",
            None,
            {"form": "asl", "label": "Sex"},
            "already has a field with this name",
        ),
        ("Extra fields", None, {"form": "asl", "label": "Hue", "type": "list"}, "choices"),
    ],
)
def test_a_bad_setting_is_refused_and_changes_nothing(taku, title, row, texts, words):
    with pytest.raises(FieldappError, match=words):
        save(taku, title, row, **texts)
    assert edit_protocol.changes(file_of(taku)) == []


def test_an_extra_field_is_typed_imported_printed_and_outlives_its_removal(
    project, write, tmp_path
):
    save(project, "Extra fields", form="asl", label="Girth", type="whole", unit="mm")
    project.add("asl", FISH | {"girth": "41 cm"})
    project.import_tables("asl", write("Date,Species,Girth\n2022-07-12,chinook,395\n"))
    with pytest.raises(FieldappError, match="Girth"):
        project.add("asl", FISH | {"girth": "fat"})
    assert column(project, "asl", "girth") == [410, 395]
    project.print("asl", tmp_path / "out.pdf")
    assert "Girth (mm)" in pdf_pages(tmp_path / "out.pdf")[0]
    edit_protocol.set_keys(file_of(project), {}, ["fields.asl.girth"])
    assert column(project, "asl", "girth") == ["410", "395"]


def test_text_edits_leave_a_change_made_meanwhile_alone(taku):
    project_file = file_of(taku)
    before = edit_protocol.as_text(project_file)
    project_file.change_settings({"limits.rpm_min": 1})
    edit_protocol.replace_with_text(
        project_file, before.replace("rpm_max = 3.0", "rpm_max = 4"), before
    )
    assert (project_file.protocol.limits["rpm_min"], project_file.protocol.limits["rpm_max"]) == (
        1,
        4,
    )


def test_the_command_sets_removes_loads_and_lists(taku, run):
    path = file_of(taku).path
    period = taku.add("wheel_effort", {"date": "2022-07-12", "start": "4", "stop": "5", "rpm": 3.4})
    assert rules(taku, period) == ["out_of_range"]
    run("settings", path, "limits.rpm_max=3.5", "asl_header.gear=9", "--reason", "High water")
    assert rules(taku, period) == []
    assert 'gear = "9"' in run("settings", path).out
    assert "High water" in run("settings", path, "--history").out
    assert "Did you mean rpm_max?" in run("settings", path, "limits.rpm_mx=3", status=1).err
    assert "never mixed" in run("settings", path, "demo=true", status=1).err
    run("settings", path, "--remove", "rules.pink")
    assert "rules.pink]" not in run("settings", path).out
    run("settings", path, "--load", "susitna")
    protocol = file_of(taku).protocol
    assert (protocol.name, protocol.species, protocol.limits["rpm_max"]) == (
        "Taku",
        ("chinook",),
        6,
    )


def test_tomls_own_dates_are_taken(make_project, write):
    rule = 'forms = ["net_fish"]\nsay = "Radio"\nneeds = ["radio_mhz"]\ntotal = 9\n'
    surge = "surge = { catch_per_hour = 2, share = 0.9, days = 21, begins = 2022-06-25 }"
    camp = make_project(write(f"[rules.radio]\n{rule}{surge}", "river.toml"))
    assert file_of(camp).protocol.rules[0].quota.surge.begins == "2022-06-25"


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("rules.dart.when.adipose_clip", True, 'write "Y" or "N"'),
        ("rules.dart.when.length_mm", ">=500", "from = 400"),
        ("rules.dart.when.site", "Deshka wier", "Did you mean Deshka weir?"),
        ("limits.min_rpm", 2, "Did you mean rpm_min?"),
        ("shifts.AM", "06-14", '["04:00", "12:00"]'),
    ],
)
def test_a_natural_mistake_is_refused_with_its_remedy(make_project, key, value, words):
    with pytest.raises(FieldappError) as error:
        edit_protocol.set_keys(file_of(make_project("susitna")), {key: value})
    assert key in str(error.value)
    assert words in str(error.value)


def test_a_rate_says_which_fish_it_is_for(taku):
    fish = {row["rule"]: row["fish"] for row in BY_TITLE["Sampling rules"].rows(file_of(taku))}
    assert fish["chinook_head"] == "chinook, ad clip Y, and either (sex M) or (length under 660 mm)"
    assert fish["sockeye_radio"] == ("sockeye, length at least 350 mm, healthy")


def test_the_study_design_places_and_objectives_are_set_from_lists(taku):
    save(taku, "Study design", "Secondary mark", secondary_mark="")
    save(taku, "Study design", "Index streams", index_sites="Kuthai, Nahlin")
    save(taku, "Places", name="Personal use", order="-1")
    save(taku, "Objectives", "Abundance", within="")
    save(taku, "Objectives", "Smolt", within="30", confidence="90")
    protocol = file_of(taku).protocol
    assert protocol.abundance.secondary_mark == ""
    assert protocol.abundance.index_sites == ("Kuthai", "Nahlin")
    assert protocol.tracking.places["Personal use"].order == -1
    assert "abundance" not in protocol.objectives
    assert (protocol.objectives["smolt"].within, protocol.objectives["smolt"].confidence) == (
        0.3,
        0.9,
    )


def test_a_project_made_before_its_plan_had_objectives_gets_them():
    stored = protocol_file.load("susitna")
    older = {k: v for k, v in stored.items() if "objectives" not in k and "secondary" not in k}
    protocol = read_protocol(older | {"year": 2021})
    assert (protocol.abundance.secondary_mark, protocol.objectives["abundance"].within) == (
        "LO",
        0.25,
    )
