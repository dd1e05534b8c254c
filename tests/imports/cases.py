"""Made-up files, one for each way in which a table can be misread, and what each must store."""

from dataclasses import dataclass, field
from pathlib import Path

from tests.support import rows, rules

FOLDER = Path(__file__).parents[1] / "fixtures" / "imports"
COHO, CHUM, CHINOOK = ({"values": {"species": name}} for name in ("coho", "chum", "chinook"))


@dataclass
class Step:
    file: str
    options: dict = field(default_factory=dict)  # as `import_tables` takes them
    asks: str = ""  # the option that it must stop and offer
    says: str = ""


@dataclass
class Case:
    form: str
    steps: list[Step]
    stored: dict[str, list]
    rules: list[str] | None = None

    def check(self, project):
        found = rows(project, self.form)
        # Sorted as text, so that a blank can be among them.
        assert sorted(repr(tuple(row[name] for name in self.stored)) for row in found) == sorted(
            map(repr, zip(*self.stored.values(), strict=True))
        )
        assert self.rules in (None, rules(project))


def once(form, file, stored, options=None, rules=None, says=""):
    return Case(form, [Step(file, options or {}, says=says)], stored, rules)


def asked(form, file, first, answer, stored):
    option = f"--{next(iter(answer))}"
    return Case(form, [Step(file, first, asks=option), Step(file, first | answer)], stored)


def corrected(file, first, second, stored):
    steps = [Step(file, first), Step(file, second, asks="--replace")]
    return Case("asl", [*steps, Step(file, second | {"replace": True})], stored)


def days(year, *numbers):
    return [f"{year}-06-{number:02}" for number in numbers]


BY_SPECIES = {"species": ["coho", "coho", "chum", "chum"], "count": [3, 5, 40, 62]}
FOUR_FISH = {"length_mm": [812, 700, 710, 820]}
CASES = {
    "a second year": Case(
        "weir_count",
        [
            Step("g5_weir_2024.csv", COHO | {"year": 2024}),
            Step("g5_weir_2025.csv", COHO | {"year": 2025}),
        ],
        {"date": days(2024, 1, 2, 3) + days(2025, 1, 2, 3), "count": [0, 0, 4, 0, 7, 4]},
    ),
    "a second species": Case(
        "weir_count",
        [Step("g7_coho.csv", COHO), Step("g7_chum.csv", CHUM)],
        {"species": ["coho"] * 2 + ["chum"] * 3, "count": [0, 3, 0, 3, 9]},
    ),
    "a column at a time": Case(
        "weir_count",
        [
            Step("g6_species_as_columns.csv", COHO | {"mapping": {"Coho": "count"}}),
            Step(
                "g6_species_as_columns.csv", CHUM | {"mapping": {"Coho": "extra", "Chum": "count"}}
            ),
        ],
        BY_SPECIES,
    ),
    "species across": asked(
        "weir_count", "g6_species_as_columns.csv", {}, {"across": "species"}, BY_SPECIES
    ),
    "date order corrected": corrected(
        "g3_reimport_day_first.csv", {}, {"dates": "dmy"}, {"date": days(2026, 3, 4)}
    ),
    "year corrected": corrected(
        "g2_reimport_with_year.csv", {}, {"year": 2019}, {"date": ["2019-07-12", "2019-07-13"]}
    ),
    "column corrected": corrected(
        "g1_reimport_with_map.csv",
        {"mapping": {"Fork": "extra"}},
        {"mapping": {"Fork": "length_mm"}},
        {"length_mm": [760, 880]},
    ),
    "adipose corrected": corrected(
        "g4_reimport_adipose.csv",
        {},
        {"mapping": {"Adipose": "adipose_present"}},
        {"length_mm": [760, 880], "adipose_clip": ["N", "Y"]},
    ),
    "Gilbert-Rich": asked(
        "asl",
        "a2_gilbert_rich_plain.csv",
        {},
        {"ages": "gilbert-rich"},
        {"length_mm": [760, 640, 700, 810], "age": ["1.3", "1.2", "1.4", None]},
    ),
    "Gilbert-Rich by name": asked(
        "asl",
        "a2_gilbert_rich.csv",
        {"mapping": {"Age (GR)": "age"}},
        {"ages": "gilbert-rich"},
        {"length_mm": [760, 640, 880], "age": ["1.3", "1.2", "1.4"]},
    ),
    "rounded tags": once(
        "wheel_fish", "a1_pit_rounded_by_excel.csv", {"pit": [None] * 3}, says="rounded by a spread"
    ),
    "a legend": once(
        "asl",
        "a4_sex_f_is_1_heading.csv",
        {"length_mm": [860, 640], "sex": ["F", None]},
        {"mapping": {"Sex f=1 m=0": "sex"}},
        says="1 as f",
    ),
    "UTC": once("asl", "a6_utc.csv", {"date": ["2026-07-05"]}, rules=["utc_times"], says="UTC"),
    "1904 dates": once("asl", "a9_mac_1904_serial.xlsx", {"date": days(2026, 3, 3)}),
    "ditto marks": once("asl", "a3_ditto_marks.csv", FOUR_FISH),
    "stray quotes": once("asl", "a3_two_stray_quotes.csv", FOUR_FISH),
    "only a remark": once(
        "asl",
        "a12_row_with_only_extra_cells.csv",
        {"length_mm": [760, 640]},
        says="wheel stopped by a log",
    ),
    "a date written once": Case(
        "weir_count",
        [
            Step("a12_tower_date_written_once.csv", CHINOOK, asks="--across"),
            Step("a12_tower_date_written_once.csv", CHINOOK | {"across": "time"}),
        ],
        {"date": days(2026, 23) * 9, "count": [0, 2, 1, 4, 0, 3, 1, 1, 0]},
    ),
    "error cells": once(
        "asl", "a7_error_cells.xlsx", {"length_mm": [None, 700, 710]}, says="#VALUE!"
    ),
    "formulas": once(
        "asl", "a7_formulas_not_calculated.xlsx", {"length_mm": [None, None]}, says="=D2*10"
    ),
    "merged cells": once(
        "asl", "a8_merged_cells.xlsx", {"site": ["Otter Bend"] * 3, "card": ["7"] * 3}
    ),
    "direction": once("weir_count", "a5_direction.csv", {"count": [3, -1]}, says="count: 2 fish"),
    "years across": asked(
        "weir_count",
        "b1_years_as_columns.csv",
        COHO,
        {"across": "year"},
        {
            "date": days(2023, 1, 2) + days(2024, 1, 2) + days(2025, 1, 2),
            "count": [4, 11, 0, 6, 7, 9],
        },
    ),
    "no catch": once(
        "wheel_fish", "b2_zero_catch_day.csv", {"length_mm": [760]}, CHINOOK, says="1 held"
    ),
    "a plus count": once(
        "juvenile",
        "b3_plus_count.csv",
        {"length_mm": [38, None], "count": [1, 250]},
        says="251 fish",
    ),
    "two rows of headings": once(
        "asl",
        "b4_two_row_heading.csv",
        {"length_mm": [760, 880], "sex": ["M", "F"], "age": ["1.3", "1.4"]},
        CHINOOK,
    ),
    "species codes": once(
        "juvenile",
        "d3_species_codes.csv",
        {
            "length_mm": [61, 95, 41, 120, 130, 60, 70, 33, 90],
            "species": [
                *("chinook", "coho", "chum", "rainbow trout", "cutthroat trout"),
                *("chinook", "sockeye", "pink", "coho"),
            ],
        },
    ),
    "a day number": once("asl", "d1_day_number.csv", {"date": ["2019-07-12"] * 2}, CHINOOK),
    "a date in parts": once("asl", "d2_year_month_day.csv", {"date": days(2025, 3, 14)}),
    "PIT codes as tag codes": once(
        "wheel_fish", "d4_tag_code_is_pit.csv", {"pit": ["3DD.003B9ACA65", "3DD.003B9ACAFA"]}
    ),
    "only a year": once(
        "spawning",
        "d5_year_only.csv",
        {"date": ["2019-08-01", "2021-08-01"]},
        {"values": {"date": "8/1"}},
    ),
    "usual headings": once(
        "asl",
        "d6_usual_headings.csv",
        {"length_mm": [760], "sex": ["M"], "age": ["1.3"], "tag": ["101"]},
    ),
    "a stray last cell": once("asl", "f1_stray_cell_last_row.xlsx", {"species": ["chinook"]}),
}
