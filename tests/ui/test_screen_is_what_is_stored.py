"""What is on screen is what is stored, whatever keys are pressed."""

import random

import pytest
from PySide6.QtWidgets import QApplication, QLineEdit

from fieldapp.core import editing, entry_page, unsaved_rows
from fieldapp.errors import FieldappError
from fieldapp.forms.values.dates import long_date
from fieldapp.ui.entry.sheet_page import SheetPage
from tests.support import file_of, values

TODAY = "2022-07-12"
PAGES = [
    ("unuk", "asl", ["f745|", "m|860|", "21005|"]),
    ("unuk", "spawning", ["f|820|n|n|n|l|a||", "m|655|y|y|y|433110|s|p|ok|"]),
    ("unuk", "juvenile", ["71|3.6|", "68|3.1|"]),
    ("unuk", "cwt_log", ["12480|11230|14|", "3|||99|1||", "p|M4|200|43803|y|"]),
    ("stikine", "cwt_log", ["2|14|6|131|||", "12980|12480|5|", "99|1|3|", "43047|"]),
    ("taku", "wheel_fish", ["f545|", "sm340|", "20417|", "kf800|n|", "0400|1200|2.5|"]),
    ("general", "weir_count", ["0800|k|12|", "|s|3|"]),
]
SLIPS = ["7o5|", "x|", "||", "f7", "8", "12480|", "m", "-", "6/31|"]
KEYS = [
    "Up", "Down", "Down", "Left", "Right", "Tab", "Tab", "Shift+Backtab", "Esc", "Backspace", "Del",
    "F2", "F6", "Shift+Down", "Ctrl+S", "Return", "Num+PgUp", "Num+Down", "Num+Home",
]  # fmt: skip
DATES = ["PgUp", "PgDown", "Alt+0", "Ctrl+PgUp", "7/10|", "7/11", "6/31|"]
PASTES = ["785", "785\r\n", "785\n790\n", "F\t700\nM\t7o5\n", "a\tb\tc\td"]
# What a blank box may be stored as, since it follows from the protocol or from another value.
FILLED_IN = {
    "species", "length_type", "count", "adipose_clip", "head_no", "untagged_reason",
    "stream_code", "water_level_unit", "wheel", "radio_code", "no_scale", "age_error",
}  # fmt: skip


class Watcher:
    """Reads the screen before each key, and compares it with what that key stored."""

    def __init__(self, crew, project, form):
        self.crew, self.file, self.form = crew, file_of(project), file_of(project).form(form)
        self.added = self.changed = 0

    def stored(self):
        return {row["id"]: row for row in self.file.records.find(self.form.name, {})}

    def boxes(self):
        editors = self.crew.page.editors.items()
        return {
            key.removeprefix("own."): box
            for key, box in editors
            if "." not in key or key.startswith("own.")
        }

    def press(self, action, is_paste=False):
        page, before = self.crew.page, self.stored()
        shown = {name: box.text() for name, box in self.boxes().items()}
        assert [
            name for name, box in self.boxes().items() if shown[name] and not box.isVisible()
        ] in ([], ["site"])
        day = page.dates.box.text()
        cell = getattr(page, "day_list", None) and page.day_list.grid.cell
        typed = cell and (cell.row["id"], cell.field.name, cell.box.text())
        action()
        if self.crew.dialog:
            self.crew.press("Esc")
        for record, row in self.stored().items():
            if is_paste or row == before.get(record):
                continue
            if typed:
                self.changed += 1
                assert row[typed[1]] == self.read({typed[1]: typed[2]})[typed[1]]
                assert record == typed[0] or record not in before
            elif record not in before or isinstance(page, SheetPage):
                self.added += 1
                self.compare(row, before.get(record), shown, day)
        assert before.keys() <= self.stored().keys()
        self.check_page()

    def read(self, texts):
        return editing.parse_values(self.file, self.form, texts)

    def compare(self, row, old, shown, day):
        # The Sport Fish sheet shows yesterday's batch too.
        is_sport = old and "yesterday" in self.crew.page.records.sources
        if (
            is_sport
            and old["date"] != self.day_of(day)
            and {n for n in self.form.later if row[n] != old[n]}
        ):
            assert {n for n in self.form.entered if row[n] != old[n]} <= set(self.form.later)
            return
        assert row["date"] == (old["date"] if old else self.day_of(day))
        for name, value in self.read(shown).items():
            assert row[name] == value or (value is None and name in FILLED_IN), name

    def day_of(self, text):
        try:
            return entry_page.read_day(self.file, text, 2022)
        except FieldappError:
            return None

    def check_page(self):
        page = self.crew.page
        assert page.day_bar.away.isVisible() == (page.day != TODAY)
        assert page.dates.box.is_touched or page.dates.box.text() == long_date(
            page.day, weekday=True
        )
        if isinstance(page, SheetPage):
            return
        table, on_day = (
            page.day_list.grid.table,
            {i: r for i, r in self.stored().items() if r["date"] == page.day},
        )
        listed = [(n, row) for n, row in enumerate(table.rows) if unsaved_rows.HELD not in row]
        assert {row["id"] for _, row in listed} == on_day.keys()
        for number, row in listed:
            for across, column in enumerate(table.columns):
                if column.name in self.form.entered:
                    assert table.text(number, across) == column.show(on_day[row["id"]][column.name])


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(("protocol", "form", "records"), PAGES)
def test_after_any_keys(start, make_project, clock, protocol, form, records, seed):
    clock(f"{TODAY} 10:00")
    project, rng = make_project(protocol, site="Clear Creek"), random.Random(f"{seed}{form}")
    crew = start(project, form)
    watcher = Watcher(crew, project, form)

    def type_in(text):
        for key in text:
            watcher.press(lambda key=key: crew.type(key))

    def press(name):
        watcher.press(lambda: crew.press(name))

    def change_date(how):
        if how[0].isdigit():
            press("Alt+D")
            type_in(how)
        else:
            press(how)

    if form == "cwt_log":
        crew.page.editors["own.tag_code"].type_in("043803")
    for _ in range(70):
        kind = rng.choices(range(7), (8, 3, 6, 2, 1, 1, 2))[0]
        if kind == 0:
            type_in(rng.choice(records))
        elif kind == 1:
            type_in(rng.choice(SLIPS))
        elif kind == 2:
            press(rng.choice(KEYS))
        elif kind == 3:
            change_date(rng.choice(DATES))
        elif kind == 4:
            watcher.press(lambda: crew.paste(rng.choice(PASTES)), is_paste=True)
        elif kind == 5:
            key = rng.choice([("7", "7"), ("Del", ""), ("Return", ""), ("PgUp", "")])
            watcher.press(lambda key=key: crew.hold(*key, repeats=4))
        else:
            # Someone looks up, and starts afresh.
            if isinstance(box := QApplication.focusWidget(), QLineEdit):
                press("Ctrl+A")
                press("Backspace")
            if form == "cwt_log":
                good = {"own.tag_code": "043803", "own.counter_end": str(rng.randint(500, 900))}
                for key, box in crew.page.editors.items():
                    if key in good or box.is_touched:
                        box.type_in(good.get(key, "100" if key == "own.counter_begin" else ""))
            press("Esc")
            press("Ctrl+S")
    assert watcher.added


@pytest.mark.parametrize("seed", range(3))
def test_a_sheet_typed_without_looking_loses_nothing_and_mixes_nothing(start, unuk, clock, seed):
    clock(f"{TODAY} 10:00")
    crew, rng = start(unuk, "asl"), random.Random(seed)
    good, slipped = [], []
    for number in range(1, 41):
        sex, length = rng.choice("FM"), str(5 * rng.randint(100, 190))
        key = rng.choice((sex.lower(), {"M": "1", "F": "2"}[sex]))
        if number < 40 and rng.random() < 0.25:
            length = rng.choice((f"{length[0]}o{length[2]}", f"{length}'", f"{length}..5"))
            slipped.append((str(number), sex, length))
        else:
            good.append((number, (number - 1) % 10 + 1, sex, int(length)))
        crew.type(f"{key}{rng.choice(('', '|'))}{length}|")
    assert values(unuk, "asl", "fish_no", "position", "sex", "length_mm") == good
    held = (row["cells"] for row in file_of(unuk).records.find("held_rows", {}))
    assert [(cells["fish_no"], cells["sex"], cells["length_mm"]) for cells in held] == slipped
