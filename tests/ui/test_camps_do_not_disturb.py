"""Receiving another camp's records changes nothing that this camp's work does.

One camp works the same days twice, key for key. The second time it keeps receiving a camp that
uses the same machine, wheel, shifts and fish numbers. All that it sees and sends must be the same.
"""

import random
from pathlib import Path

import pytest
from PySide6.QtTest import QTest

from fieldapp.daily import sign_offs
from fieldapp.ui.entry.sheet_page import SheetPage
from tests.support import file_of, rows

DAYS = ("2022-07-11", "2022-07-12", "2022-07-13")
FORMS = ("cwt_log", "juvenile", "asl", "wheel_fish", "wheel_effort", "conditions")
PROTOCOL = """
name = "Two camps"
forms = ["cwt_log", "juvenile", "asl", "wheel_fish", "conditions"]
species = ["chinook"]
cwt_layout = "{layout}"

[rules.measure]
forms = ["juvenile"]
counted_on = "cwt_log"
every = 100
say = "Measure"
needs = ["length_mm"]

[rules.first_five]
forms = ["wheel_fish"]
total = 5
say = "Note it"
needs = ["length_mm"]

[goals.fish]
forms = ["asl"]
target = 100
"""


def work_at_upper(upper, rng):
    """Some of any day, including days that Lower has not reached."""
    day = {"date": rng.choice(DAYS)}
    fish = day | {"sex": "M", "length_mm": rng.randrange(600, 900, 5)}
    begin = rng.randrange(0, 9000, 10)
    sheet = {"machine": "M1", "tag_code": "049999", "counter_begin": begin, "wire_sample": "Y"}
    entries = [
        ("cwt_log", day | sheet | {"counter_end": begin + 730}),
        ("asl", fish | {"fish_no": rng.randint(1, 9), "card": "1", "gear": "seine"}),
        ("asl", fish | {"site": "Side Creek"}),
        ("wheel_effort", day | {"wheel": "1", "start": "0600"}),
        ("wheel_fish", fish | {"wheel": "1"}),
        ("juvenile", day | {"length_mm": 70}),
        ("conditions", day | {"air_min_c": 3}),
    ]
    for form, values in rng.sample(entries, 5):
        upper.add(form, values, reason="Entered late")
    if rng.random() < 0.4:
        sign_offs.sign(file_of(upper).own(), day["date"], "UP")


def on_screen(page):
    seen = [{key: box.text() for key, box in page.editors.items()}, page.prompt.text()]
    if isinstance(page, SheetPage):
        return [*seen, page.waiting.text(), page.sheets.count()]
    while page.day_list.is_counting:
        QTest.qWait(20)
    columns = [column.name for column in page.day_list.grid.table.columns]
    return [*seen, columns, len(page.day_list.rows), page.day_list.totals.figures()]


def type_a_sheet(crew, rng):
    boxes = crew.page.editors
    begin = int(boxes["own.counter_begin"].text().replace(",", "") or 0)
    typed = {"machine": "M1", "tag_code": "043803", "counter_end": begin + rng.randint(150, 900)}
    for name, text in (typed | ({} if begin else {"counter_begin": 0})).items():
        boxes[f"own.{name}"].take_focus()
        crew.type(str(text))
    crew.press("Ctrl+S")


def type_on(form, crew, rng):
    if form == "cwt_log":
        type_a_sheet(crew, rng)
    elif form == "wheel_fish":
        crew.press(*["F7"] * rng.randint(1, 3))
    elif form == "juvenile":
        crew.type(f"{rng.randint(60, 80)}")
        crew.press("Ctrl+S")
    else:
        if rng.random() < 0.3:
            crew.page.editors["site"].type_in("Kerr Creek")
        crew.type(f"{rng.choice('mf')}{rng.randrange(600, 900, 5)}|")


@pytest.mark.parametrize(("seed", "layout"), [(1, "commercial"), (2, "sport"), (3, "sport")])
def test_camps_do_not_disturb_each_other(seed, layout, start, make_project, give, run, write):
    protocol = write(PROTOCOL.format(layout=layout), "camps.toml")

    def season(name, receives):
        rng, other_rng, seen = random.Random(seed), random.Random(-seed), []
        upper = make_project(protocol, file=f"upper {name}", site="Upper")
        lower = make_project(protocol, file=name, site="Lower")
        crew = start(lower)

        def maybe_receive():
            if receives and other_rng.random() < 0.6:
                work_at_upper(upper, other_rng)
                give(upper, lower)
                crew.page.controller.received()
                crew.settle()

        for day in DAYS:
            for form in rng.sample(FORMS[:4], 4):
                maybe_receive()
                crew.window.show_page(form)
                crew.go_to(day)
                for _ in range(1 if form == "cwt_log" else 2):
                    maybe_receive()
                    seen.append(on_screen(crew.page))
                    type_on(form, crew, rng)
                    seen.append(on_screen(crew.page))
            maybe_receive()
            crew.window.show_page("today")
            crew.settle()
            today = run("today", name, "--date", day, "--json").json
            owed = [each["words"] for each in today["owed"] if each["page"] != "exchange"]
            seen += [crew.page.totals.table.rows, crew.page.goals.goals, today["closed"], owed]
            message = run("close", name, "--date", day, "--by", "LO").out.splitlines()[-1]
            seen += [Path(message).read_text(), run("message", name, "--date", day).out]
        crew.window.close()
        own = file_of(lower).own().records
        stored = [
            row | {"id": None, "entry_order": None} for form in FORMS for row in own.find(form, {})
        ]
        closed = [
            (row["date"], row["site"], row["open_problems"])
            for row in rows(lower, "closed_days")
            if row["closed_by"] == "LO"
        ]
        return [*seen, *stored, *closed], sum(len(rows(lower, form)) for form in FORMS)

    alone, own_count = season("alone.fieldapp", receives=False)
    together, count = season("together.fieldapp", receives=True)
    assert 18 == own_count < count / 2
    for each, expected in zip(together, alone, strict=True):
        assert each == expected
