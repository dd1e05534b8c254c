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
    "retention_min": "Retention, least (0.98 is 98%)",
    "retention_sample": "Fish to test for retention",
    "retag_share_max": "Retags as a share of a batch, most",
    "death_share_max": "Deaths as a share of a batch, most",
    "losses_ignored": "Retags or deaths that are never unusual",
    "fish_per_bottle": "Fish in a genetics bottle",
    "times_verified": "Times that each record is checked against its paper",
    "adult_length_step_mm": "Adult lengths to the nearest mm (0 for any)",
    "adult_weight_kg": "Adult weight in kg",
    "juvenile_length_mm": "Juvenile length in mm",
    "condition_factor": "Juvenile condition factor",
    "air_temp_c": "Air temperature in °C",
    "water_temp_c": "Water temperature in °C",
    "temperature_step_c": "Temperatures to the nearest °C (0 for any)",
    "water_level_step": "Water level to the nearest (0 for any)",
    "rpm": "Wheel turns a minute",
    "minutes_between_checks": "Minutes between live-box checks, most",
    "checks_from_daily_catch": "Daily catch from which checks must be that close",
    "set_minutes_max": "Minutes in a gillnet set, most",
    "tag_number": "External tag number (0 for any)",
    "recapture_length_share_max": "Change in a recapture's length as a share, most",
    "battery_v": "Station battery in volts",
    "detection_window_minutes": "Minutes between a sighting and its detection, most",
    "clock_offset_s_max": "Seconds that a device's clock is off, most",
}


def _in_words(limit: str) -> str:
    stem, _, end = limit.rpartition("_")
    return _WORDS.get(limit) or f"{_WORDS[stem]}, {'least' if end == 'min' else 'most'}"


class LimitList(SettingList):
    title, noun = "Limits", "limit"
    about = (
        "A value outside these is saved, with a warning. They hold for every record in the file."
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
    about = "Likely mid-eye to fork lengths of adults, and where the size classes begin."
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
            raise FieldappError("Shortest and Longest go together. Give both, or neither.")
        sizes = {join_key(*path, name): values[name] for name in ("medium_from", "large_from")}
        return sizes | {join_key(*path, "likely"): None if None in likely else likely}
