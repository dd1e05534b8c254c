"""Sampling rules and their rates and schedules."""

import re
from dataclasses import replace

from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import FieldappError, quoted
from fieldapp.forms import selection_text
from fieldapp.forms.form import Field, Row
from fieldapp.forms.protocol import SamplingRule
from fieldapp.forms.protocol_file import Settings, join_key
from fieldapp.forms.setting_words import rate_in_words
from fieldapp.forms.values.base import Text
from fieldapp.forms.values.codes import YesNo
from fieldapp.forms.values.dates import Date
from fieldapp.forms.values.numbers import Integer
from fieldapp.settings.base import SettingList, one_of, tables_at

_RULE = Field("rule", "Rule", Text(16))
_IN_USE = Field("on", "In use", YesNo(), "N turns the rule off for the whole season", required=True)
_EVERY = Field(
    "every",
    "Every Nth fish",
    Integer(),
    "Enter 5 for every 5th fish, or 0 to stop sampling",
    required=True,
)
_FROM = Field(
    "from", "Starting on", Date(), "The first day of the new rate. Blank changes it for all days"
)
_QUOTA = (
    Field("per_day", "Daily maximum", Integer(positive=True)),
    Field("total", "Season maximum", Integer(positive=True)),
)
_BEGINS = Field(
    "begins",
    "Surge begins",
    Date(),
    "The first day of the surge. Blank starts it automatically from the catch",
)


def _in_words(project: ProjectFile, rule: SamplingRule) -> Row:
    fish = selection_text.describe(rule.fish, project.form(rule.forms[0]))
    return {"rate": rate_in_words(rule), "fish": fish}


class RateList(SettingList):
    title, noun = "Sampling rules", "rule"
    about = (
        "What each fish needs, and how often. The count starts over on the first day of a new rate."
    )
    columns = (
        _RULE,
        Field("rate", "Rate", Text(20)),
        Field("fish", "Which fish", Text(30)),
        Field("say", "Prompt for the crew", Text(30)),
    )
    naming = ("rule",)

    def rows(self, project: ProjectFile) -> list[Row]:
        in_use = {rule.name: rule for rule in project.protocol.rules}
        return [
            {"path": ("rules", name), "rule": name, "say": table["say"], "table": table}
            | (_in_words(project, in_use[name]) if name in in_use else {"rate": "not in use"})
            for name, table in tables_at(project, "rules").items()
            if table.get("say")
        ]

    def details(self, row: Row) -> str:
        if "fish" not in row:
            return ""
        return f"Which fish: {row['fish']}\nRate: {row['rate']}\nPrompt: {row['say']}"

    def editable_fields(self, project: ProjectFile, row: Row | None) -> list[Field]:
        table = row["table"] if row else {}
        if "schedule" in table:
            return [_IN_USE]
        if "per_day" in table or "total" in table:
            return [*_QUOTA, *([_BEGINS] if "surge" in table else []), _IN_USE]
        return [_EVERY, _FROM, _IN_USE]

    def starting_values(self, project: ProjectFile, row: Row | None, day: str) -> Row:
        table = row["table"] if row else {}
        every = self._every(project, row["rule"] if row else "", table, day)
        begins = table.get("surge", {}).get("begins")
        return table | {
            "on": "Y" if table.get("on", True) else "N",
            "every": every,
            "from": day,
            "begins": begins,
        }

    def _every(self, project: ProjectFile, name: str, table: Row, day: str | None) -> int:
        rule = next((rule for rule in project.protocol.rules if rule.name == name), None)
        return rule.rate_on(day)[0] if rule and day else int(table.get("every", 1))

    def keys(self, project: ProjectFile, path: tuple[str, ...], values: Row) -> Settings:
        keys: Settings = {
            join_key(*path, f.name): values[f.name] for f in _QUOTA if f.name in values
        }
        if (values["on"] == "Y") != values["table"].get("on", True):
            keys[join_key(*path, "on")] = values["on"] == "Y"
        if "begins" in values:
            keys[join_key(*path, "surge", "begins")] = values["begins"]
        day = values.get("from")
        if "every" in values and values["every"] != self._every(
            project, path[1], values["table"], day
        ):
            keys[join_key(*path, *(("changes", day) if day else ("every",)))] = values["every"]
        return keys


class ScheduleList(SettingList):
    title, noun = "Schedules", "day"
    about = (
        "Tags that go on the first fish of scheduled days. Unused tags roll over to the next shift."
    )
    columns = (
        _RULE,
        Field("day", "Day", Date()),
        Field(
            "numbers",
            "Tags by shift",
            Text(),
            "One number for each shift, like: 1 0",
            required=True,
        ),
    )
    naming = ("rule", "day")

    def _scheduled(self, project: ProjectFile) -> dict[str, Row]:
        rules = tables_at(project, "rules").items()
        return {name: table["schedule"] for name, table in rules if "schedule" in table}

    def rows(self, project: ProjectFile) -> list[Row]:
        how = replace(project.parse_options(), year=2000)
        found = [
            {
                "path": ("rules", name, "schedule", written),
                "rule": name,
                "day": f"{project.protocol.year}{Date().read(written, how)[4:]}",
                "numbers": " ".join(map(str, numbers if isinstance(numbers, list) else [numbers])),
            }
            for name, days in self._scheduled(project).items()
            for written, numbers in days.items()
        ]
        return sorted(found, key=lambda row: (row["day"], row["rule"]))

    def editable_fields(self, project: ProjectFile, row: Row | None) -> list[Field]:
        if row is None and not self._scheduled(project):
            raise FieldappError(
                "No rule has a schedule. Add the first day of one under Edit as text."
            )
        rule = one_of("rule", "Rule", dict.fromkeys(self._scheduled(project), ""))
        return [
            rule if field is _RULE else field for field in super().editable_fields(project, row)
        ]

    def path(self, values: Row) -> tuple[str, ...]:
        return "rules", values["rule"], "schedule", values["day"][5:]

    def keys(self, project: ProjectFile, path: tuple[str, ...], values: Row) -> Settings:
        if not re.fullmatch(r"[0-9]{1,6}([ ,]+[0-9]{1,6})*", values["numbers"]):
            raise FieldappError(
                f"Tags by shift: {quoted(values['numbers'])} is not valid. Enter whole numbers "
                "separated by spaces."
            )
        return {join_key(*path): [int(n) for n in re.findall("[0-9]+", values["numbers"])]}
