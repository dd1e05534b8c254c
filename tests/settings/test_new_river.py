import pytest

from fieldapp import FieldappError
from fieldapp.formats import table_files
from fieldapp.settings import checklist, form_from_sheet, goals, rule_sentence
from fieldapp.settings.base import tables_at
from fieldapp.settings.form_draft import FormDraft, remove_form
from fieldapp.settings.project import use_forms, use_species
from fieldapp.settings.rule_sentence import RuleSentence
from tests.support import column, file_of, prompts, values

DAY = "2022-07-12"
RADIOS = RuleSentence(
    "wheel_fish", 5, is_healthy=True, species="sockeye", from_mm=350, gets=("radio_mhz", "vial")
)
REDD_SHEET = """Kestrel River redd survey 2021,,,,,,,,,,,
Date,Stream,Surveyor,Reach #,New redds,Old redds,Total redds,Length (m),Substrate,Flag,Flagged,Notes
9/3/2021,Upper,AB,1,4,0,4,2.5,gravel,007,Y,
9/3/2021,Upper,AB,2,2,1,3,3,cobble,012,N,bear
9/3/2021,Upper,AB,3,0,0,0,1.5,gravel,031,Y,
9/3/2021,Lower,CD,1,7,2,9,2,gravel,002,Y,
9/3/2021,Lower,CD,2,n/a,3,3,2,Gravel,040,N,
9/10/2021,Upper,CD,1,5,4,9,2,cobble,041,Y,
Total,,,,18,10,28,,,,,
"""


def add_rule(project, sentence):
    name, keys = rule_sentence.changes(file_of(project), sentence)
    file_of(project).change_settings(keys)
    return name


def drafted(project, path):
    draft = FormDraft(file_of(project), keys={"title": "Redd survey"})
    form_from_sheet.fill(draft, table_files.read_file(path)[0])
    return draft


def test_a_sentence_becomes_a_rule_that_picks_just_those_fish(project):
    assert RADIOS.in_words(file_of(project)) == (
        "Every 5th healthy sockeye of 350 mm or more gets a radio and a vial."
    )
    name = add_rule(project, RADIOS)
    fish = {"date": DAY, "species": "sockeye", "length_mm": 350}
    for other in ({"length_mm": 349}, {"species": "coho"}, {"untagged_reason": "INJ"}, {}, {}, {}):
        project.add("wheel_fish", fish | other)
    assert prompts(project, "wheel_fish", **fish)[0] == ""
    project.add("wheel_fish", fish)
    assert prompts(project, "wheel_fish", **fish)[0] == "A radio and a vial (every 5th)"
    written = tables_at(file_of(project), "rules")[name]
    assert rule_sentence.from_table(file_of(project), written) == RADIOS


def test_a_rule_with_no_lengths_asks_nothing_of_a_tally(project):
    add_rule(
        project, RuleSentence("wheel_fish", per_day=2, species="pink", gets=("card",), scales=3)
    )
    pink = {"date": DAY, "species": "pink"}
    assert prompts(project, "wheel_fish", **pink, count=40)[0] == ""
    assert prompts(project, "wheel_fish", **pink, length_mm=450)[0] == "3 scales (2 to go)"


def test_a_rule_that_says_more_than_a_sentence_is_not_reworded(taku):
    rules = tables_at(file_of(taku), "rules")
    fuller = [table for table in rules.values() if table.keys() & {"any_of", "fill", "schedule"}]
    assert fuller and not any(rule_sentence.from_table(file_of(taku), table) for table in fuller)


def test_a_goal_can_count_only_tagged_fish(project):
    form = file_of(project).form("wheel_fish")
    for label, counts in zip(("Caught", "Tagged"), goals.countables(form), strict=False):
        goals.add(file_of(project), label, 100, form, counts, "sockeye")
    for more in ({"tag": "1"}, {"pit": "3DD.003BC9A5F2"}, {"recap_tag": "1"}, {"count": 30}):
        project.add("wheel_fish", {"date": DAY, "species": "sockeye"} | more)
    project.add("wheel_fish", {"date": DAY, "species": "coho", "tag": "2"})
    assert values(project, "goals", "label", "reached") == [("Caught", 33), ("Tagged", 2)]


def test_a_form_from_a_spreadsheet_takes_that_spreadsheet(project, write):
    draft = drafted(project, sheet := write(REDD_SHEET))
    assert {each.name: each.keys for each in draft.fields} == {
        "surveyor": {"label": "Surveyor", "header": True},
        "reach": {"label": "Reach #", "type": "whole", "add_up": False}
        | {"count_up": True, "restart": True, "ask": True},
        "new_redds": {"label": "New redds", "type": "whole", "min": 0},
        "old_redds": {"label": "Old redds", "type": "whole", "min": 0},
        "total_redds": {
            "label": "Total redds",
            "formula": "sum(new_redds, old_redds)",
            "add_up": True,
        },
        "length": {"label": "Length", "type": "number", "unit": "m"},
        "substrate": {"label": "Substrate", "type": "list", "choices": ["gravel", "cobble"]},
        "flag": {"label": "Flag"},
        "flagged": {"label": "Flagged", "type": "yes_no"},
    }
    draft.save()
    project.import_tables("redd_survey", sheet)
    assert column(project, "redd_survey", "total_redds") == [4, 3, 0, 9, 3, 9]
    assert values(project, "redd_survey", "site", "length", "flag", "comments")[1] == (
        "Upper", 3, "012", "bear",
    )  # fmt: skip


def test_a_sheet_of_fish_gets_our_own_kinds(project, write):
    text = "Date,Spp,FL (mm),Weight (g),PIT tag\n5/1/21,coho,88,7.1,3DD.003BC9A5F2\n"
    assert [(each.name, each.type) for each in drafted(project, write(text)).fields] == [
        ("species", "species"), ("length_mm", "length"), ("weight_g", "weight"), ("pit", "pit"),
    ]  # fmt: skip


def test_a_change_that_touches_stored_values_is_explained_first(project, write):
    drafted(project, sheet := write(REDD_SHEET)).save()
    project.import_tables("redd_survey", sheet)
    draft = FormDraft.of(file_of(project), "redd_survey")
    fields = {each.name: each for each in draft.fields}
    fields["surveyor"].keys["label"] = "Observer"
    draft.name_anew(fields["surveyor"])
    assert list(draft.cautions()) == []
    fields["length"].keys["unit"] = "cm"
    draft.remove(fields["flag"])
    assert [words.partition(".")[0] for words in draft.cautions()] == [
        "Length has 6 values in m, which will NOT be converted",
        "Flag has 6 values",
    ]
    draft.remove(fields["old_redds"])
    with pytest.raises(FieldappError, match="Total redds: the form has no field “old_redds”"):
        draft.save()


def test_a_formula_follows_a_new_fields_label(project):
    draft = FormDraft(file_of(project))
    caught = draft.add({"label": "Sum", "type": "whole"})
    double = draft.add({"label": "Twice", "formula": "sum(sum, sum)"})
    caught.keys["label"] = "Fish caught"
    draft.name_anew(caught)
    assert double.keys["formula"] == "sum(fish_caught, fish_caught)"


def test_forms_and_species_are_chosen_and_the_checklist_follows(project, write):
    own = file_of(project)
    drafted(project, write(REDD_SHEET)).save()
    use_species(own, ["coho"], ["King salmon", "Pacific lamprey"])
    assert own.protocol.species == ("coho", "chinook", "pacific lamprey")
    use_forms(own, ["juvenile_catch"])
    assert own.protocol.forms == ("juvenile_effort", "juvenile_catch")
    use_forms(own, ["redd_survey"])
    done = {step.name: step.words for step in checklist.steps(own) if step.state == checklist.DONE}
    assert done == {"species": "Coho, Chinook, Pacific lamprey", "forms": "Redd survey"}
    remove_form(own, "redd_survey")
    assert ("redd_survey" in own.forms, own.protocol_errors) == (False, [])


def test_the_designer_counts_the_values_that_a_change_would_affect(make_project):
    trap = make_project("smolt-trap")
    for hours in (24, 23.5, 22.5):
        trap.add("trap_check", {"date": "2022-05-01", "hours": hours})
    trap.add("trap_trial", {"date": "2022-05-01", "species": "coho", "stage": "fry", "released": 9})
    checks, trials = (FormDraft.of(file_of(trap), name) for name in ("trap_check", "trap_trial"))
    checks.fields[1].keys["type"] = "whole"
    trials.fields[-1].keys["formula"] = "100 * recaptured / released"
    assert "has 3 values, and its new type does not fit 2" in next(checks.cautions())
    assert "Efficiency will be calculated again" in next(trials.cautions())
