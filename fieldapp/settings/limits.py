"""The limits outside which a value gets a warning."""

from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import FieldappError
from fieldapp.forms.catalog import shared
from fieldapp.forms.form import Field, Row
from fieldapp.forms.protocol_file import Settings, join_key, with_defaults
from fieldapp.forms.setting_words import limit_in_words
from fieldapp.forms.values.base import Text
from fieldapp.forms.values.numbers import Integer, Number
from fieldapp.settings.base import SettingList, int_if_whole, tables_at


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
            {"path": ("limits", name), "limit": limit_in_words(name), "value": value}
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
