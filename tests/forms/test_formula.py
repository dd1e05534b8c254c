import pytest

from fieldapp.forms import formula
from fieldapp.forms.values.base import Text
from fieldapp.forms.values.dates import Time
from fieldapp.forms.values.numbers import Integer, Number

KINDS = {"a": Integer(), "b": Integer(), "class": Number(), "none": Integer(), "zero": Integer()}
KINDS |= {"note": Text(), "start": Time(), "stop": Time()}
ROW = {"a": 6, "b": 4, "class": 2.5, "none": None, "zero": 0, "start": "22:30", "stop": "06:00"}


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("a / b", 1.5),
        ("=A - B * 2", -2),
        ("-(a + b) * class", -25.0),
        ("100000 * class / a ^ 2", 250000 / 36),
        ("a / zero", None),
        ("a + none", None),
        ("sum(a, none, b)", 10),
        ("sum(none)", None),
        ("mean(a, none, b)", 5.0),
        ("max(a, b) - min(a, none, b)", 2),
        ("count(a, none, note, start)", 2),
        ("round(class)", 3),
        ("sqrt(b) + abs(b - a)", 4.0),
        ("sqrt(b - a)", None),
        ("(b - a) ^ 0.5", None),
        ("hours(start, stop)", 7.5),
        ("a ^ 9 ^ 9 ^ 9", None),
        ("a * 999999999999", None),
        ("round(a * 10 ^ 308 * 10)", None),
        ("a + " + "9" * 190, None),
    ],
)
def test_a_formula_gives_its_value_or_a_blank(text, value):
    found = formula.parse(text, KINDS)(ROW)
    assert (found, type(found)) == (value, type(value))


@pytest.mark.parametrize(
    "text",
    [
        "", "7", "a +", "a b", "a.real", "a[0]", "a if b else 0", "a < b", "a // b", "a % b",
        "__import__('os').system('true')", "open(a)", "(lambda: a)()", "'x' * a", "1e9 * a",
        "0x10 * a", "1j * a", "... * a", "sum(*a)", "sum()", "sum(a)(b)", "abs(a, b)",
        "note + 1", "c + 1", "a, b",
        "hours(a, b)", "count(a + 1)", "a\x00", "ａ + 1", "(" * 5000 + "a", "-" * 5000 + "a",
    ],
    ids=lambda text: ascii(text[:30]),
)  # fmt: skip
def test_anything_but_arithmetic_on_the_forms_numbers_is_refused(text):
    with pytest.raises(formula.BadFormula):
        formula.parse(text, KINDS)
