"""What the RMIS export says of every tag code, and of single ones."""

from fieldapp.core.project_file import ProjectFile
from fieldapp.forms import rmis_settings
from fieldapp.forms.catalog import shared
from fieldapp.forms.form import Row
from fieldapp.forms.protocol_file import Settings, join_key
from fieldapp.settings.base import SettingList, tables_at


class RmisList(SettingList):
    title, noun = "RMIS", "release setting"
    about = "What the RMIS export says of every tag code, in every season."
    columns = rmis_settings.OF_THE_PROJECT

    def rows(self, project: ProjectFile) -> list[Row]:
        values = project.protocol.rmis.project
        return [{"path": ("rmis",)} | {c.name: values.get(c.name) or None for c in self.columns}]

    def describe(self, row: Row) -> str:
        return "RMIS releases of every tag code"

    def keys(self, project: ProjectFile, path: tuple[str, ...], values: Row) -> Settings:
        """Only what was changed, so that a default is not stored as someone's choice."""
        [before] = self.rows(project)
        names = (column.name for column in self.columns)
        return {join_key(*path, n): values[n] for n in names if values[n] != before[n]}


class RmisCodeList(SettingList):
    title, noun = "RMIS by code", "tag code"
    about = "Tag codes whose releases differ from the rest. A blank is the same as under RMIS."
    columns = (shared.CODE, *rmis_settings.OF_A_CODE)
    naming = ("tag_code",)

    def rows(self, project: ProjectFile) -> list[Row]:
        how, listed = project.parse_options(), project.protocol.rmis.codes
        rows = []
        for written in tables_at(project, "rmis").get("codes", {}):
            code = shared.CODE.kind.read(written, how)
            own = {column.name: listed.get(code, {}).get(column.name) for column in self.columns}
            rows.append(own | {"path": ("rmis", "codes", written), "tag_code": code})
        return rows

    def path(self, values: Row) -> tuple[str, ...]:
        return "rmis", "codes", shared.CODE.show(values["tag_code"])
