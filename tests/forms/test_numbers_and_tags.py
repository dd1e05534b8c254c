"""Measurements, positions and tag numbers: conversions, and the edges of what is accepted."""

from dataclasses import replace

import pytest

from fieldapp.forms.values import pit
from fieldapp.forms.values.base import (
    MAX_TEXT_LENGTH,
    Impossible,
    MultipleValues,
    Unreadable,
    next_number,
    number_in,
)
from fieldapp.forms.values.numbers import Count, Number, Proportion, Rounded
from fieldapp.forms.values.salmon import HeadNumber, WaterLevel, is_multiple, ocean_years, total_age
from fieldapp.forms.values.tags import TagNumber
from tests.forms.test_values import FIELDS, IN_TABLE, TYPED, assert_refused, read

COMMAS, POINTS = (replace(IN_TABLE, decimal_comma=each) for each in (True, False))


def both(value, **others):
    return MultipleValues({"": value} | others)


@pytest.mark.parametrize(
    ("name", "reading", "texts", "value"),
    [
        ("water_temp_c", TYPED, "212 F|100 C|100|1e+02", 100),
        ("water_temp_c", TYPED, "-40 F|−40", -40),
        ("water_temp_c", TYPED, "50.5 °F", 10.278),
        ("water_temp_c", replace(IN_TABLE, unit="°F"), "50|10 C|5e+01", 10),
        ("weight_kg", TYPED, "10 lb|160 oz|4536 g", 4.536),
        ("weight_kg", TYPED, "1.23456", 1.23456),
        ("weight_kg", COMMAS, "1,250|1,25", 1.25),
        ("weight_kg", POINTS, "1,250|1'250|1.250,0", 1250),
        ("weight_g", COMMAS, "1.250|1 250,0", 1250),
        ("mesh_in", TYPED, "3/8|⅜|.375", 0.375),
        ("mesh_in", TYPED, "127 mm|12.7 cm", 5),
        ("length_mm", TYPED, "2 ft|60.95 cm|61.04 cm|６１０", 610),
        ("length_mm", COMMAS, "1,005|1.005", 1005),
        ("retags", TYPED, "0", 0),
        ("retags", TYPED, "999,999,999,999", 10**12 - 1),
        ("retags", IN_TABLE, "-1|-1.0|−1", None),
        ("count", IN_TABLE, "-1", -1),
        ("probability", TYPED, "1|1.0", 1),
        ("probability", TYPED, "0.5|.5", 0.5),
        ("adipose_clip", IN_TABLE, "433110.0", both("Y", head_no="433110")),
        ("latitude", TYPED, "58.5425|58,5425|58 32.55 N|N 58°32'33\"|+58.5425", 58.5425),
        ("latitude", TYPED, "58 59 59", 58.9997222),  # 59 - 1 / 3,600
        ("latitude", TYPED, "58.123456789", 58.123456789),
        ("latitude", IN_TABLE, "-1|1 S", -1),
        ("latitude", TYPED, "90", 90),
        ("latitude", TYPED, "NA|-", None),
        ("longitude", TYPED, "-133.675|−133 40.5|133 40 30 W|w133.675|-133.675 W", -133.675),
        ("longitude", TYPED, "180 E", 180),
        ("radio_mhz", TYPED, "150.122|150,122|150122|150122 kHz|150.122 MHz", 150.122),
        ("radio_mhz", COMMAS, "150.122|150,122", 150.122),
        ("radio_mhz", TYPED, "150.122-34|150122/34|150.122 34", both(150.122, radio_code=34)),
        ("radio_mhz", TYPED, "25", 25),
        ("radio_mhz", TYPED, "500", 500),
        # 0x3DD is 989, and 0x3BC9A5F2 is 1,003,070,962.
        ("pit", TYPED, "3dd.003bc9a5f2|989.001003070962|LA 989001003070962", "3DD.003BC9A5F2"),
        ("pit", IN_TABLE, "989.0000001600|989,00000016000", "3DD.0000027100"),  # 160,000
        ("pit", TYPED, "3FF.3FFFFFFFFF", "3FF.3FFFFFFFFF"),
        ("pit", TYPED, "7f7d0b5a21", "7F7D0B5A21"),
        ("tag", IN_TABLE, "12,345|12 345|12345.0", "12345"),
        ("tag", COMMAS, "12.345|12345,0", "12345"),
        ("tag", TYPED, "417.0", "417.0"),
        ("tag", TYPED, "NT|no tag|-", None),
        ("card", TYPED, "no scale|NoScales", both(None, no_scale="Y")),
        ("age", TYPED, "1F|1.x|1x", "1.x"),
        ("age_error", TYPED, "E1|01|otolith", "1"),
        ("age_error", TYPED, "8|e 8", "8"),
        ("species", TYPED, "5|5.0", "chum"),
        ("species", replace(TYPED, species_codes="rmis"), "6", "pink"),
        ("tag_code", IN_TABLE, "401010101|0401010101.0", "0401010101"),
    ],
)
def test_values(name, reading, texts, value):
    assert {text: read(name, text, reading) for text in texts.split("|")} == dict.fromkeys(
        texts.split("|"), value
    )


@pytest.mark.parametrize(
    ("name", "reading", "texts", "error"),
    [
        ("retags", TYPED, "1,000,000,000,000|1,000,000,000,001", Impossible),
        ("retags", IN_TABLE, "-2", Impossible),
        ("probability", TYPED, "1.001|-0.001", Impossible),
        ("weight_kg", TYPED, "3 mm|3 fish|1.2.3|12,34,567", Unreadable),
        ("latitude", TYPED, "90.001|58 60|58 30 60|58 61", Impossible),
        ("latitude", TYPED, "58 E|-58 N|north", Unreadable),
        ("longitude", TYPED, "-180.001", Impossible),
        ("radio_mhz", TYPED, "24.999|500.001", Unreadable),
        ("pit", TYPED, "400.0000000001|401.0000000001|3DD.4000000000|3DD.4000000001", Unreadable),
        ("pit", TYPED, "989.00000016", Unreadable),
        ("pit", IN_TABLE, "9.89001E+14|9890010030709|989.00000016", Unreadable),
        ("tag", IN_TABLE, "1.2E+05|lost", Unreadable),
        ("species", TYPED, "6", Unreadable),
        ("comments", IN_TABLE, "caf\udce9", Unreadable),
        ("age", TYPED, "E|E99", Unreadable),
        ("tag_code", TYPED, "04-3-803|04-3803|043803*x", Unreadable),
    ],
)
def test_refusals(name, reading, texts, error):
    assert_refused(name, texts, reading, error)


def test_text_is_kept_as_typed_up_to_what_a_spreadsheet_cell_holds():
    assert read("comments", "Łingít  ６") == "Łingít  ６"
    assert len(read("comments", "x" * MAX_TEXT_LENGTH)) == MAX_TEXT_LENGTH < 32_767
    with pytest.raises(Impossible):
        read("comments", "x" * (MAX_TEXT_LENGTH + 1))


def test_a_least_value_and_a_conversion_to_fahrenheit():
    assert [Number("°F").read(text, TYPED) for text in ("100 C", "1 C")] == [212, 33.8]
    assert Number(least=2).read("2", TYPED) == 2
    with pytest.raises(Impossible):
        Number(least=2).read("1.9", TYPED)


def test_a_water_level_keeps_the_unit_in_which_it_was_read():
    level = WaterLevel().read
    assert level("-6.5", TYPED) == -6.5
    assert level("6.5 ft", TYPED) == both(6.5, water_level_unit="ft")
    assert level("6.5", replace(IN_TABLE, unit="cm")) == both(6.5, water_level_unit="cm")
    for text in ("6.5 kg", "6.5 cubits"):
        with pytest.raises(Unreadable):
            level(text, TYPED)


def test_a_wheels_number_in_front_of_a_tag_is_taken_off():
    taku = replace(TYPED, protocol=replace(TYPED.protocol, tag_digits_after_wheel=5))
    assert TagNumber(gives_wheel=True).read("120417", taku) == both("20417", wheel="1")
    texts = ("120417", "20417", "020417")
    assert [TagNumber().read(text, taku) for text in texts] == ["20417", "20417", "020417"]
    assert TagNumber().read("120417", TYPED) == "120417"


def test_yes_or_no_in_place_of_a_head_number():
    found = [HeadNumber().read(text, IN_TABLE) for text in ("Yes", "n", "433110.0")]
    assert found == [both(None, adipose_clip="Y"), None, "433110"]


def test_figures_as_they_are_shown():
    assert [Proportion().show(n) for n in (0.97999, 0.29, 1)] == ["97.99%", "29%", "100%"]
    assert [Number(places=1).show(n) for n in (2, 2.25)] == ["2.0", "2.25"]
    assert (Count().show(12480), Rounded(places=2).show(1234.567)) == ("12,480", "1,234.57")
    shown = [FIELDS["latitude"].show(n) for n in (58.5425, 0.00005, 0.0)]
    assert shown == ["58.5425", "0.00005", "0.0"]
    assert FIELDS["tag_code"].show("043803*1") == "04-38-03*1"


def test_ages_in_years():
    ages = ("1.3", "2.10", "0.2", "x.3", "1.x", None)
    assert [total_age(age) for age in ages] == [5, 13, 3, None, None, None]
    assert [ocean_years(age) for age in ages] == [3, 10, 2, 3, None, None]


def test_steps_and_series_of_numbers():
    assert [is_multiple(n, 0.1) for n in (0, 0.3, 0.35)] == [True, True, False]
    assert [next_number("CS002A", step) for step in (3, -2, -3)] == ["CS005A", "CS000A", None]
    assert [number_in(text) for text in ("cs009", "A", None)] == [("CS", 9), None, None]


def test_pit_makers_and_test_tags():
    codes = [f"{maker:03X}.0000000001" for maker in (899, 900, 998, 999, 1000)] + ["7F7D0B5A21"]
    assert [pit.maker(code) for code in codes] == [899, 900, 998, 999, 1000, None]
    assert [pit.maker(code) for code in codes if pit.has_unknown_maker(code)] == [899, 1000]
    assert [pit.maker(code) for code in codes if pit.is_test(code, {codes[1]})] == [900, 999]
