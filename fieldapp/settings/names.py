"""The lists of crew, codes and tag codes."""

from dataclasses import asdict, replace

from fieldapp.core.project_file import ProjectFile
from fieldapp.forms.catalog import shared
from fieldapp.forms.form import Field, Row
from fieldapp.forms.protocol_file import Settings, join_key
from fieldapp.forms.protocol_reader import CODE_LISTS
from fieldapp.forms.values.base import Text
from fieldapp.forms.values.dates import Year
from fieldapp.forms.values.numbers import Count
from fieldapp.settings.base import SettingList, one_of, tables_at


class CrewList(SettingList):
    title, noun = "Crew", "person"
    about = "These names are suggested as you type under Recording, Crew, Sampler and Observer."
    columns = (Field("name", "Name or initials", Text(14)), Field("about", "Full name", Text(24)))
    naming = ("name",)

    def rows(self, project: ProjectFile) -> list[Row]:
        crew = project.protocol.crew.items()
        return [{"path": ("crew", name), "name": name, "about": about} for name, about in crew]

    def path(self, values: Row) -> tuple[str, ...]:
        return "crew", values["name"]

    def keys(self, project: ProjectFile, path: tuple[str, ...], values: Row) -> Settings:
        return {join_key(*path): values["about"] or ""}


class CodeList(SettingList):
    title, noun = "Code lists", "code"
    about = "Extra codes for this project, in addition to the built-in ones."
    columns = (
        one_of("list", "List", dict.fromkeys(CODE_LISTS, "")),
        Field("code", "Code", Text()),
        Field("meaning", "Meaning", Text(24)),
    )
    naming = ("list", "code")

    def rows(self, project: ProjectFile) -> list[Row]:
        return [
            {"path": ("codes", name, code), "list": name, "code": code, "meaning": meaning}
            for name, codes in project.protocol.codes.items()
            for code, meaning in codes.items()
        ]

    def path(self, values: Row) -> tuple[str, ...]:
        return "codes", values["list"], values["code"]

    def keys(self, project: ProjectFile, path: tuple[str, ...], values: Row) -> Settings:
        return {join_key(*path): values["meaning"] or ""}


class TagCodeList(SettingList):
    title, noun = "Tag codes", "tag code"
    about = (
        "Your spools of coded wire. Once you list codes here, a sheet with any other code gets a "
        "warning."
    )
    columns = (
        shared.CODE,
        Field("spool", "Tags on the spool", Count(positive=True, width=7)),
        replace(shared.SPECIES, required=False),
        shared.STAGE,
        Field(
            "brood_year",
            "Brood year",
            Year(),
            "Enter this only if it is not the usual year for Chinook of this stage",
        ),
    )
    naming = ("tag_code",)

    def rows(self, project: ProjectFile) -> list[Row]:
        codes = {
            w: shared.CODE.kind.read(w, project.parse_options())
            for w in tables_at(project, "tag_codes")
        }
        return [
            {"path": ("tag_codes", written), "tag_code": code}
            | asdict(project.protocol.tag_codes[code])
            for written, code in codes.items()
        ]

    def path(self, values: Row) -> tuple[str, ...]:
        return "tag_codes", shared.CODE.show(values["tag_code"])
