"""Forms made up at random, with records for them whose stored values are known."""

import random
from typing import NamedTuple

import tomli_w

from fieldapp.formats.headers import HELPERS
from fieldapp.forms.catalog import FORMS
from fieldapp.forms.custom_fields import TYPES

DAY = "2022-07-12"
# A project's field may have any built-in field's name, and mean something else by it.
_NAMES = sorted(
    {name for form in FORMS.values() for name in form.columns}
    - {"date", "site", "comments", "fishing_date"}
    | {"class", "order", "group", "select", "fish", "records", "effort", "by", "catch", "cpue"}
    | HELPERS.keys()
)
_FAVORITES = [
    "species", "count", "card", "fish_no", "tag", "length_mm", "sex", "pit", "time", "shift",
    "stat_week", "age", "year", "tag_code", "latitude", "recap_tag", "released", "fish",
    "month", "direction", "unmeasured", "upstream",
]  # fmt: skip
_WORDS = ["<b>gravel", "Łąka & co", "=1+1", "it's", "50%", "cobble"]
_FORM_NAMES = ["redds", "order", "trap_2", "a_very_long_name_for_a_form_of_gravel_x", "x"]


class MadeUp(NamedTuple):
    name: str
    protocol: str  # as TOML
    fields: dict
    records: list  # each has a text and its stored value, by field

    def texts(self, record):
        return {name: text for name, (text, _) in record.items()}

    def expected(self):
        """Of each record, every field's value. The formula is worked out here, independently."""
        found = []
        for record in self.records:
            values = dict.fromkeys(self.fields) | {n: value for n, (_, value) in record.items()}
            for name, field in self.fields.items():
                if "formula" in field:
                    top, bottom = (values[each] for each in field["formula"].split(" / "))
                    values[name] = top / bottom if top is not None and bottom else None
            found.append(values)
        return found


def _value(rng, field, number):
    """Its text, and what is stored. `number` keeps tags apart."""
    kind, whole = field["type"], rng.randint(0, 40)
    word = rng.choice(field.get("choices") or _WORDS)
    return {
        "text": (word, word),
        "list": (word, word),
        "number": (f"{whole}.5", whole + 0.5),
        "whole": (str(whole), whole),
        "yes_no": ("Y", "Y"),
        "date": ("2022-06-03", "2022-06-03"),
        "time": ("0815", "08:15"),
        "species": rng.choice([("king", "chinook"), ("coho", "coho")]),
        "sex": ("F", "F"),
        "length": (str(600 + whole), 600 + whole),
        "weight": (f"{whole + 1}.2", whole + 1.2),
        "tag": (f"00{number}7", f"00{number}7"),
        "pit": (f"3DD.003BC9A5F{number}", f"3DD.003BC9A5F{number}"),
        "tag_code": ("04-38-03", "043803"),
        "latitude": (f"58.{whole + 1}1", float(f"58.{whole + 1}1")),
        "longitude": ("-133.25", -133.25),
    }[kind]


def _field(rng, number):
    kind = rng.choice([*TYPES, "whole", "whole", "number", "text", "list"])
    field = {"type": kind, "label": f"{rng.choice(['Box', 'Łęg <i>', 'R&D'])} {number}"}
    if kind == "list":
        field["choices"] = rng.sample(["gravel", "sand", "01", "bed rock", "A+"], 3)
    if kind in ("number", "whole") and rng.random() < 0.4:
        field |= {"min": 5, "max": 30}
    if rng.random() < 0.2:
        field["required"] = True
    if kind not in ("tag", "pit") and rng.random() < 0.25:
        field[rng.choice(["sticky", "header"])] = True
    return field


def made_up_form(seed):
    rng = random.Random(seed)
    names = list(dict.fromkeys([*rng.sample(_FAVORITES, 4), *rng.sample(_NAMES, 4)]))
    rng.shuffle(names)
    fields = {name: _field(rng, n) for n, name in enumerate(names[: rng.randint(1, len(names))])}
    # One that is typed for every record, so that no two are alike.
    fields["line"] = {"type": "whole", "label": "Line", "add_up": False}
    records = [
        {"line": (str(90 + number), 90 + number)}
        | {
            name: _value(rng, field, number)
            for name, field in fields.items()
            if name != "line" and (field.get("required") or rng.random() < 0.8)
        }
        for number in range(rng.randint(1, 4))
    ]
    numbers = [name for name, field in fields.items() if field["type"] in ("whole", "number")]
    fields["ratio"] = {"formula": f"{rng.choice(numbers)} / {rng.choice(numbers)}"}
    name, form = rng.choice(_FORM_NAMES), {"title": f"Made-up <form> & {seed}"}
    if rng.random() < 0.5:
        form["count"] = rng.choice([n for n in numbers if fields[n]["type"] == "whole"])
    if lists := [n for n, field in fields.items() if field.get("type") == "list"]:
        form["by"] = lists[0]
    protocol = {"name": "Made-up", "forms": ["asl"], "own_forms": {name: form}}
    return MadeUp(name, tomli_w.dumps(protocol | {"fields": {name: fields}}), fields, records)
