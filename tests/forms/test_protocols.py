import pytest

from fieldapp import FieldappError
from fieldapp.forms import protocol_file, rules
from fieldapp.summaries import goals
from tests import support
from tests.support import FISH, SHEET, file_of


def prompts(project, form, values):
    project_file = file_of(project)
    declared = project_file.form(form)
    return [
        prompt.text
        for prompt in rules.prompts(declared.calculate(values), project_file.context(declared))
    ]


@pytest.mark.parametrize("name", protocol_file.built_in_names())
def test_a_built_in_protocol_survives_being_stored(make_project, name):
    stored = file_of(make_project(name)).store.settings()
    assert protocol_file.nest(stored) == protocol_file.nest(
        protocol_file.load(name) | {"year": 2022, "demo": False}
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('name = "X"\nforms = [', "not valid TOML"),
        ('name = "X"\nforms = asl', "line 2"),
        ('form = ["asl"]', "key form: .* Did you mean forms"),
        ('forms = ["als"]', "key forms: “als” is not known"),
        ("[limits]\nretention_min = 98", "limits.retention_min: .*proportion"),
        ('[limits]\nretention_sample = "many"', "limits.retention_sample: .*a number"),
        ('[rules.a]\nforms = ["asl"]', "rules.a.say: this is missing"),
        ('[rules.a]\nforms = ["asl"]\nsay = "x"\nwhen = { sex = "Q" }', "rules.a.when.sex: “Q”"),
        ('[rules.a]\nforms = ["asl"]\nsay = "x"\nevery = 0', "rules.a.every: 0 is too small"),
        ('[sites."A b"]\ncode = "1"', 'sites."A b".code'),
        ('[season]\nfirst = "02-30"', "season.first"),
        pytest.param("year = " + "9" * 5000, "river.toml", id="an endless number"),
    ],
)
def test_a_mistake_in_a_protocol_names_its_line_or_key(
    make_project, write, tmp_path, text, message
):
    with pytest.raises(FieldappError, match=message):
        make_project(write(text, "river.toml"))
    assert not (tmp_path / "camp.fieldapp").exists()


def test_a_protocol_saved_by_notepad_extends_a_code_list(make_project, write):
    project = make_project(
        write('[codes.age_error]\r\n12 = "wet"\r\n'.encode("utf-16"), "river.toml")
    )
    project.add("asl", FISH | {"age": "E12"})
    assert support.column(project, "asl", "age_error") == ["12"]


def test_the_next_parr_to_measure_is_counted_from_the_log(unuk):
    unuk.add("cwt_log", SHEET | {"stage": "parr"})
    today = {"date": "2022-10-04", "stage": "parr", "counter_begin": 12480}
    assert prompts(unuk, "cwt_log", today) == [
        "Measure and weigh: every 100th. Next is the 1,300th tagged, at counter 12,544. 12 "
        "due, 0 entered"
    ]
    assert (
        "Next is the 25th" in prompts(unuk, "juvenile", {"date": "2022-10-04", "stage": "smolt"})[0]
    )


def test_a_clipped_fish_is_not_ruled_on_until_enough_is_known(unuk):
    def says(**values):
        return [
            text
            for text in prompts(unuk, "spawning", FISH | {"adipose_clip": "Y"} | values)
            if "head" in text
        ]

    assert says() == []
    assert says(condition="dead") == ["Take the head"]
    assert says(condition="pre") == ["Leave the head on and release the fish"]


def test_every_nth_counts_across_days_and_a_deletion_is_no_miss(make_project, write):
    text = (
        '[rules.vial]\nforms = ["asl"]\nsay = "Vial"\nevery = 3\nneeds = ["vial"]\nwhen = '
        '{ sex = "F" }'
    )
    project = make_project(write(text, "river.toml"))
    due, ids = [], []
    for number in range(1, 10):
        fish = FISH | {"date": f"2022-07-0{number}"}
        project.add("asl", fish | {"sex": "M"})
        due.append(bool(prompts(project, "asl", fish)))
        ids.append(project.add("asl", fish | {"vial": number if due[-1] else None}))
    assert due == [False, False, True] * 3
    project.delete(ids[0])
    assert project.check() == []
    project.edit(ids[5], {"vial": None})
    assert support.rules(project) == ["rule.vial"]


def test_the_unuk_parr_goal_allows_for_smolt_tagged(unuk):
    unuk.add("cwt_log", SHEET | {"stage": "smolt"})
    targets = {goal.label: goal.target for goal in goals.season_progress(file_of(unuk), 2022)}
    assert targets["Parr tagged"] == (19_000 - 1221) * 2


def test_only_a_machines_last_sheet_of_the_day_names_the_counter(unuk):
    unuk.add("cwt_log", SHEET | {"stage": "parr"})
    unuk.add("cwt_log", SHEET | {"stage": "parr", "counter_begin": 12480, "counter_end": 12594})
    first, last = (
        prompts(unuk, "cwt_log", row)[0] for row in file_of(unuk).records.find("cwt_log", {})
    )
    # 1,236 + 100 are tagged, so the 1,400th is 64 fish away.
    assert "1,400th tagged, at counter 12,658." in last
    assert "1,400th tagged. " in first
