from dataclasses import replace
from datetime import date, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fieldapp.forms import protocol_file
from fieldapp.forms.catalog import FORMS
from fieldapp.forms.protocol_reader import read_protocol
from fieldapp.forms.values.base import (
    Impossible,
    MultipleValues,
    ParseOptions,
    Unreadable,
    next_number,
)
from fieldapp.forms.values.dates import stat_week

TYPED = ParseOptions(read_protocol(protocol_file.load("general") | {"year": 2022}), 2022)
IN_TABLE = replace(TYPED, from_table=True)
FIELDS = {field.name: field for form in FORMS.values() for field in form.fields}
FIELDS["count"] = FORMS["weir_count"].entered["count"]  # the one that can be negative


def read(name, text, reading=TYPED):
    return FIELDS[name].kind.read(text, reading)


def assert_refused(name, texts, reading, error):
    for text in texts.split("|"):
        with pytest.raises(Unreadable) as raised:
            read(name, text, reading)
        assert raised.type is error, text


@pytest.mark.parametrize(
    ("name", "texts", "value"),
    [
        (
            "date",
            "2019-06-01|20190601|6/1/2019|1-Jun-19|June 1 2019|Sat 1 Jun 2019|6/1/19|2019/6/1",
            "2019-06-01",
        ),
        ("date", "43617|6/1/2019 0:00|2019-06-01T00:00:00Z|June 1st, 2019", "2019-06-01"),
        ("date", "8/3|3-Aug|Aug 3", "2022-08-03"),
        ("time", "0815|815|8:15|08:15:00|8:15 am|0.34375", "08:15"),
        ("time", "8:15 PM|2015", "20:15"),
        ("species", "Chinook|KING|ks|410|411|Chinook Salmon|1", "chinook"),
        ("species", "red|SO|420|2", "sockeye"),
        ("species", "HWF", "humpback whitefish"),
        ("sex", "m|Male|1|1.0", "M"),
        ("sex", "F|female|2", "F"),
        ("sex", "unk|u", "U"),
        ("sex", "NA|N/A|N/D|ND|-|--|?|none|-1", None),
        ("length_mm", "1005|1,005|1 005|1005.0|100.5 cm|1005mm|1.005 m", 1005),
        ("length_mm", '30 in|30"', 762),
        ("length_mm", "-1|NA", None),
        ("mesh_in", "7.25|7,25|7¼|7 1/4|7.25 in", 7.25),
        ("air_min_c", "-1|−1|30.2 F", -1),
        ("age", "1.3|1,3|13", "1.3"),
        ("age", "x.3|X.3|M3", "x.3"),
        ("age", "1.10", "1.10"),
        ("age", "NR|x.x", None),
        ("age", "E3|e3", MultipleValues({"": None, "age_error": "3"})),
        ("age", "RG", MultipleValues({"": None, "age_error": "RG"})),
        ("tag_code", "043803|04-38-03|04/38/03|43803|4-38-03", "043803"),
        ("tag_code", "04-30-47", "043047"),
        ("tag_code", "1301010101", "1301010101"),
        ("tag_code", "b4-14-09*1", "B41409*1"),
        ("card", "012", "012"),
        ("adipose_clip", "433110", MultipleValues({"": "Y", "head_no": "433110"})),
        ("adipose_clip", "YES|y", "Y"),
    ],
)
def test_every_spelling_gives_the_same_value(name, texts, value):
    assert {text: read(name, text, IN_TABLE) for text in texts.split("|")} == dict.fromkeys(
        texts.split("|"), value
    )


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("date", "6/31/2022", "June 2022 has 30 days"),
        ("date", "0219-06-01", "year 219"),
        ("time", "2575", "not a valid time"),
        ("retags", "-1", "cannot be negative"),
        ("length_mm", "0", "cannot be zero"),
        ("retags", "9" * 30, "too large"),
        ("tag_code", "4/30/1947", "spreadsheet has turned the tag code"),
        ("tag_code", "2003-04-03", "spreadsheet has turned the tag code"),
    ],
)
def test_impossible_values_name_their_cause(name, text, cause):
    with pytest.raises(Impossible, match=cause):
        read(name, text)


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("length_mm", "812.5", "not a whole number"),
        ("length_mm", "8,60", "not a whole number"),
        ("length_mm", "860 kg", "not a number of mm"),
        ("weight_kg", "1,250", "could be 1250 or 1.250"),
        ("species", "chinok", "Did you mean chinook"),
        ("sex", "M?", "not on the list"),
        ("age_error", "1.1", "not on the list"),
        ("age", "5", "not a European age"),
        ("tag_code", "0438", "six digits"),
    ],
)
def test_doubtful_text_is_never_guessed_at(name, text, cause):
    with pytest.raises(Unreadable, match=cause):
        read(name, text)


def test_a_typed_remark_is_kept_even_if_it_looks_blank():
    assert read("comments", "none") == "none"


def test_one_digit_species_follow_the_format():
    assert read("species", "2", replace(TYPED, species_codes="rmis")) == "coho"


@pytest.mark.parametrize(
    ("day", "week"), [("2022-05-15", 21), ("2022-01-02", 2), ("2000-12-31", 54)]
)
def test_published_stat_weeks(day, week):
    assert stat_week(day) == week


@given(st.dates(date(1950, 1, 1), date(2100, 1, 1)))
def test_the_stat_week_rises_by_one_each_sunday(day):
    since_new_year = (day - timedelta(back) for back in range(day.timetuple().tm_yday - 1))
    assert stat_week(day.isoformat()) == 1 + sum(each.weekday() == 6 for each in since_new_year)


@pytest.mark.parametrize("name", FIELDS)
@given(text=st.text(max_size=12) | st.text("0123456789.,-/: eExm*²٣", max_size=12))
def test_any_text_is_refused_or_survives_being_shown(name, text):
    try:
        value = read(name, text)
    except Unreadable as error:
        assert str(error).endswith((".", "?"))
        return
    if value is not None and not isinstance(value, MultipleValues):
        assert read(name, FIELDS[name].show(value)) == value


def test_numbers_count_up_with_their_zeros():
    assert [next_number(n) for n in ("009", "CS099", "999", "A")] == ["010", "CS100", "1000", None]
