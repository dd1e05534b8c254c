"""Unsaved rows, and fish that are put in among others or taken out."""

import random

import pytest

from fieldapp.core import corrections, held_rows, history, renumbering, review, unsaved_rows
from fieldapp.core.corrections import Correction
from fieldapp.core.editing import InvalidRecord
from fieldapp.core.live_entry import LiveEntry
from fieldapp.forms import ids
from tests.support import column, dump, file_of, rows, rules

DAY = "2022-07-12"


def page(project, form, **texts):
    blank = dict.fromkeys(file_of(project).form(form).entered, "")
    return blank | {"date": DAY, "site": file_of(project).site, "species": "chinook"} | texts


def type_in(project, *lengths, form="asl", **texts):
    typed = [{"sex": "F", "length_mm": str(length)} for length in lengths]
    opened = file_of(project)
    corrections.add_rows(opened, opened.form(form), page(project, form, **texts), set(), typed)


def numbers(project, *names, form="asl"):
    return [tuple(row[name] for name in names) for row in rows(project, form)]


def insert(project, index, length, form="asl", **texts):
    opened = file_of(project)
    declared, stored = opened.form(form), opened.records.find(form, {})
    place, live = renumbering.place_before(stored[index], stored), LiveEntry(opened, declared)
    live.catch_up((DAY, place))
    texts = page(project, form, length_mm=str(length), **texts)
    texts |= live.offers(texts, {"length_mm"})
    fish = live.validate(texts).row | {"id": place.record, "entry_order": place.order}
    planned = renumbering.plan(opened, declared, fish, is_added=True)
    correction = Correction(renumbering.edits_of(planned), inserted=(declared, texts, place))
    return corrections.apply(opened, correction).batch, [each.description for each in planned]


def test_an_unsaved_row_keeps_its_numbers_and_its_place(unuk):
    type_in(unuk, 700, "7o5", 710)
    names = ("fish_no", "position", "length_mm")
    assert numbers(unuk, *names) == [(1, 1, 700), (3, 3, 710)]
    (finding,) = review.findings_on(file_of(unuk), DAY)
    assert (finding.problem.rule, finding.place) == (
        "held.not_saved",
        "2022-07-12, Clear Creek, fish 2, card 001, length 7o5",
    )
    with pytest.raises(InvalidRecord, match="7o5"):
        held_rows.add(file_of(unuk), finding.record, {"sex": "M"})
    held_rows.add(file_of(unuk), finding.record, {"length_mm": "705"})
    type_in(unuk, 715)
    assert numbers(unuk, *names) == [(1, 1, 700), (2, 2, 705), (3, 3, 710), (4, 4, 715)]
    assert rules(unuk) == []


def test_an_unsaved_sockeye_keeps_its_tag_and_counts_toward_the_fifth(taku):
    first = page(taku, "wheel_fish", species="sockeye", length_mm="500", tag="20001", card="201")
    taku.add("wheel_fish", first | {"position": "1", "tag_color": "orange"})
    type_in(taku, "5o5", 510, 515, 520, form="wheel_fish", species="sockeye")
    (held,) = unsaved_rows.rows_of(file_of(taku), file_of(taku).form("wheel_fish"))
    assert (held["tag"], held["position"]) == ("20002", 2)
    assert numbers(taku, "tag", "card", form="wheel_fish")[1:] == [
        ("20003", "201"),
        ("20004", "201"),
        ("20005", "001"),
    ]


def test_a_skipped_fish_moves_later_numbers_across_cards_and_days_as_one_undo(unuk):
    type_in(unuk, *range(700, 750, 5))
    type_in(unuk, 800, date="2022-07-13")
    before = rows(unuk, "asl")
    batch, said = insert(unuk, 8, 900)
    assert numbers(unuk, "fish_no", "card", "position", "length_mm")[7:] == [
        (8, "001", 8, 735),
        (9, "001", 9, 900),
        (10, "001", 10, 740),
        (11, "002", 1, 745),
        (12, "002", 2, 800),
    ]
    assert said == [
        "Fish #: 9–11 become 10–12 (3 fish, through 13 Jul 2022)",
        "Card and Position: 001/9–002/1 become 001/10–002/2 (3 fish, through 13 Jul 2022)",
    ]
    assert rules(unuk) == []
    history.undo(file_of(unuk), batch)
    assert rows(unuk, "asl") == before


def test_renumbering_ends_at_a_gap(unuk):
    type_in(unuk, 700, 705, 710)
    unuk.edit(column(unuk, "asl", "id")[-1], {"fish_no": 4})
    insert(unuk, 1, 900)
    assert numbers(unuk, "fish_no", "length_mm") == [(1, 700), (2, 900), (3, 705), (4, 710)]


def test_taking_out_a_doubled_fish_closes_the_gap(unuk):
    type_in(unuk, 700, 700, 710, form="spawning")
    opened = file_of(unuk)
    doubled = opened.records.find("spawning", {})[1]
    planned = renumbering.plan(opened, opened.form("spawning"), doubled, is_added=False)
    corrections.apply(opened, Correction(renumbering.edits_of(planned), [doubled["id"]]))
    names = ("fish_no", "scale_no", "position", "length_mm")
    assert numbers(unuk, *names, form="spawning") == [(1, 1, 1, 700), (2, 2, 2, 710)]


def test_inserted_fish_stand_in_order_on_every_laptop(unuk, make_project, give):
    rng, lengths = random.Random(1), [700, 705]
    type_in(unuk, *lengths)
    for length in range(800, 860, 5):
        lengths.insert(index := rng.randrange(len(lengths)), length)
        insert(unuk, index, length)
    assert numbers(unuk, "fish_no", "length_mm") == list(enumerate(lengths, 1))
    give(unuk, town := make_project("unuk", file="town.fieldapp"))
    assert dump(town)["asl"] == dump(unuk)["asl"]


def test_an_id_can_be_drawn_between_two():
    first, last = sorted(ids.random_id(ids.RECORD) for _ in range(2))
    assert first < ids.record_id_between(first, last) < last < ids.record_id_between(last, None)


def test_the_scale_number_and_the_place_on_the_card_keep_in_step(unuk):
    type_in(unuk, *range(700, 740, 5))
    type_in(unuk, 800, 805, 810, form="spawning")
    names = ("card", "scale_no", "position")
    assert numbers(unuk, *names, form="spawning") == [
        ("001", 9, 9),
        ("001", 10, 10),
        ("002", 11, 1),
    ]
    unuk.edit(column(unuk, "spawning", "id")[-1], {"scale_no": 14})
    assert numbers(unuk, *names, form="spawning")[-1] == ("002", 14, 4)


def test_what_is_remembered_between_saves_is_what_a_fresh_look_finds(taku):
    opened, rng = file_of(taku), random.Random(2)
    form = opened.form("wheel_fish")
    live = LiveEntry(opened, form)
    for number in range(40):
        day = f"2022-07-1{rng.randint(1, 3)}"
        texts = page(taku, "wheel_fish", species="sockeye", length_mm="500", date=day)
        texts["tag"] = "" if number > 5 else str(20001 + number)
        typed = {"length_mm", *(["tag"] if texts["tag"] else [])}
        fresh = LiveEntry(opened, form)
        assert (live.catch_up(), fresh.catch_up()) == (True, True)
        offers = live.offers(texts, typed)
        assert offers == fresh.offers(texts, typed)
        assert live.validate(texts | offers).problems == fresh.validate(texts | offers).problems
        live.commit(texts | offers)
        if number % 7 == 0:
            taku.add(
                "asl", {"date": day, "species": "sockeye", "card": "201", "position": number + 1}
            )
