"""The limits outside which a value gets a warning."""

from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import FieldappError
from fieldapp.forms.catalog import shared
from fieldapp.forms.form import Field, Row
from fieldapp.forms.protocol_file import Settings, join_key, with_defaults
from fieldapp.forms.values.base import Text
from fieldapp.forms.values.numbers import Integer, Number
from fieldapp.settings.base import SettingList, int_if_whole, tables_at

_WORDS = {
    "retention_min": "Minimum retention (0.98 is 98%)",
    "retention_sample": "Fish to test for retention",
    "retag_share_max": "Maximum retags, as a proportion of the batch",
    "death_share_max": "Maximum deaths, as a proportion of the batch",
    "losses_ignored": "Retags or deaths allowed in a batch of any size",
    "fish_per_bottle": "Fish in a genetics bottle",
    "times_verified": "Times each record must be checked against the paper",
    "adult_length_step_mm": "Precision of adult lengths in mm (0 for any)",
    "adult_weight_kg": "Adult weight in kg",
    "juvenile_length_mm": "Juvenile length in mm",
    "condition_factor": "Juvenile condition factor",
    "air_temp_c": "Air temperature in °C",
    "water_temp_c": "Water temperature in °C",
    "temperature_step_c": "Precision of temperatures in °C (0 for any)",
    "water_level_step": "Precision of the water level (0 for any)",
    "rpm": "Wheel speed in RPM",
    "minutes_between_checks": "Maximum minutes between live-box checks",
    "checks_from_daily_catch": "Daily catch at which the live-box limit applies",
    "set_minutes_max": "Maximum minutes in a gillnet set",
    "tag_number": "External tag number (0 for any)",
    "recapture_length_share_max": "Maximum change in a recapture's length, as a proportion",
    "battery_v": "Station battery in volts",
    "detection_window_minutes": "Maximum minutes between a sighting and its detection",
    "clock_offset_s_max": "Maximum error of a device's clock, in seconds",
}


def _in_words(limit: str) -> str:
    stem, _, end = limit.rpartition("_")
    return _WORDS.get(limit) or f"{_WORDS[stem]}, {'minimum' if end == 'min' else 'maximum'}"


class LimitList(SettingList):
    title, noun = "Limits", "limit"
    about = (
        "A value outside these limits is saved with a warning. Seasons before the last Start "
        "next season keep their own."
    )
    columns = (
        Field("limit", "Limit", Text(40)),
        Field("value", "Value", Number(least=None), required=True),
        Field("usual", "Default", Number()),
    )

    def rows(self, project: ProjectFile) -> list[Row]:
        usual = with_defaults({})
        return [
            {"path": ("limits", name), "limit": _in_words(name), "value": value}
            | {"usual": usual[f"limits.{name}"]}
            for name, value in project.protocol.limits.items()
        ]

    def editable_fields(self, project: ProjectFile, row: Row | None) -> list[Field]:
        return [self.columns[1]]

    def keys(self, project: ProjectFile, path: tuple[str, ...], values: Row) -> Settings:
        return {join_key(*path): int_if_whole(values["value"])}


class LengthList(SettingList):
    title, noun = "Lengths", "species"
    about = "Expected mid-eye to fork (METF) lengths of adults, and where each size class starts."
    columns = (
        shared.SPECIES,
        Field("least", "Shortest", Integer("mm")),
        Field("most", "Longest", Integer("mm")),
        Field("medium_from", "Medium from", Integer("mm", positive=True)),
        Field("large_from", "Large from", Integer("mm", positive=True)),
    )
    naming = ("species",)

    def rows(self, project: ProjectFile) -> list[Row]:
        found = []
        for written in tables_at(project, "lengths"):
            species = shared.SPECIES.kind.read(written, project.parse_options())
            sizes = project.protocol.lengths[species]
            least, most = sizes.likely or (None, None)
            found.append(
                {"path": ("lengths", written), "species": species, "least": least, "most": most}
                | {"medium_from": sizes.medium_from, "large_from": sizes.large_from}
            )
        return found

    def path(self, values: Row) -> tuple[str, ...]:
        return "lengths", values["species"]

    def keys(self, project: ProjectFile, path: tuple[str, ...], values: Row) -> Settings:
        likely = [values["least"], values["most"]]
        if likely.count(None) == 1:
            raise FieldappError("Enter both Shortest and Longest, or leave both blank.")
        sizes = {join_key(*path, name): values[name] for name in ("medium_from", "large_from")}
        return sizes | {join_key(*path, "likely"): None if None in likely else likely}
