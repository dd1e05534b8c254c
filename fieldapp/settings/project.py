"""The project's season, the forms that it uses, and the fields that it adds to them."""

from collections.abc import Sequence

from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import FieldappError
from fieldapp.forms.agency import agency_name
from fieldapp.forms.catalog import FORMS
from fieldapp.forms.catalog.shared import SPECIES
from fieldapp.forms.custom_fields import TYPE_TITLES, TYPES, key_of, name_for
from fieldapp.forms.form import Field, Row
from fieldapp.forms.protocol_file import Settings, join_key
from fieldapp.forms.values.base import Text
from fieldapp.forms.values.codes import Code, YesNo, choice
from fieldapp.forms.values.dates import Date, Year
from fieldapp.settings.base import SettingList, comma_list, one_of, tables_at


class CustomFieldList(SettingList):
    title, noun = "Extra fields", "field"
    about = (
        "Add your own fields to a built-in form. Removing a field keeps the values already entered."
    )
    columns = (
        one_of("form", "Form", {name: form.title for name, form in FORMS.items()}),
        Field("label", "Field", Text(16)),
        Field(
            "type",
            "Type",
            Code("", *(choice(TYPE_TITLES[name], also=name) for name in TYPES)),
            required=True,
        ),
        Field("unit", "Unit", Text(5), "The unit, for a number"),
        Field("choices", "Choices", Text(20), "The choices for a list, separated by commas"),
        Field("ask", "Enter stops here", YesNo()),
        Field("sticky", "Carries over", YesNo()),
    )
    naming = ("form", "label")

    def rows(self, project: ProjectFile) -> list[Row]:
        written = tables_at(project, "fields")
        return [
            own
            | {"type": TYPE_TITLES[own.get("type", "text")]}
            | {"path": ("fields", form, key), "form": form, "label": field.label}
            | {"choices": ", ".join(map(str, own.get("choices", ()))) or None}
            | {"ask": "Y" if field.is_asked else "N", "sticky": "Y" if field.sticky else "N"}
            for form, fields in project.protocol.custom_fields.items()
            if form in FORMS
            for field in fields
            if not field.formula
            for key in [key_of(FORMS[form], field.name)]
            for own in [written[form][key]]
        ]

    def starting_values(self, project: ProjectFile, row: Row | None, day: str) -> Row:
        return row or {"type": "Text", "ask": "N", "sticky": "N"}

    def path(self, values: Row) -> tuple[str, ...]:
        return "fields", values["form"], name_for(values["label"])

    def keys(self, project: ProjectFile, path: tuple[str, ...], values: Row) -> Settings:
        own = {name: values[name] for name in ("label", "unit")}
        own["type"] = next(name for name in TYPES if TYPE_TITLES[name] == values["type"])
        own |= {name: values[name] == "Y" or None for name in ("ask", "sticky")}
        own["choices"] = comma_list(values["choices"]) or None
        return {join_key(*path, name): value for name, value in own.items()}


class FormList(SettingList):
    title, noun = "Forms", "form"
    about = "The forms in the sidebar. A form that has records is always shown."
    columns = (
        Field("title", "Form", Text(18)),
        Field("used", "Used", YesNo()),
        Field("about", "What it is for", Text(40)),
    )

    def rows(self, project: ProjectFile) -> list[Row]:
        """A built-in effort form comes with the form of its catch. The project's own are first."""
        efforts = {form.effort_form for form in project.forms.values() if not form.is_own}
        return [
            {"path": (form.name,), "title": form.title, "about": form.about}
            | {"used": "Y" if form.name in project.protocol.forms else "N"}
            for form in sorted(project.forms.values(), key=lambda form: not form.is_own)
            if form.name not in efforts
        ]

    def editable_fields(self, project: ProjectFile, row: Row | None) -> list[Field]:
        return []

    def keys(self, project: ProjectFile, path: tuple[str, ...], values: Row) -> Settings:
        return {}


def use_forms(project: ProjectFile, names: Sequence[str], reason: str | None = None) -> str:
    """Those in use already keep their order in the sidebar."""
    if not names:
        raise FieldappError("Tick at least one form.")
    kept = [name for name in project.protocol.forms if name in names]
    changes: Settings = {"forms": list(dict.fromkeys((*kept, *names)))}
    for form in (form for form in project.forms.values() if form.is_own):
        changes[join_key("own_forms", form.name, "on")] = None if form.name in names else False
    return project.change_settings(changes, reason)


def use_species(
    project: ProjectFile,
    names: Sequence[str],
    others: Sequence[str] = (),
    reason: str | None = None,
) -> str:
    """`others` are names that are not on the list of species, unless as another spelling."""
    how, changes = project.parse_options(), dict[str, object]()
    wanted = [*(name for name in project.protocol.species if name in names), *names]
    for text in others:
        if (known := SPECIES.kind.read_or_none(text, how)) is None:
            changes[join_key("codes", "species", text.lower())] = ""
        wanted.append(known or text.lower())
    return project.change_settings(
        changes | {"species": list(dict.fromkeys(wanted)) or None}, reason
    )


class SeasonList(SettingList):
    title, noun = "Season", "season"
    about = "A date outside the season gets a warning."
    columns = (
        Field(
            "name",
            "Project",
            Text(20),
            "Use the same name at every camp, so the files can be merged",
            required=True,
        ),
        Field("year", "Current season", Year(), required=True),
        Field("first", "First day", Date(), required=True),
        Field("last", "Last day", Date(), required=True),
        Field(
            "species",
            "Species",
            Text(24),
            "Species names, separated by commas. Leave blank for any",
        ),
        Field("agency", "Agency", Text(34), "The name printed at the top of every page"),
    )

    def rows(self, project: ProjectFile) -> list[Row]:
        protocol = project.protocol
        first, last = (f"{protocol.year}-{day}" for day in protocol.season)
        row = {"path": (), "name": protocol.name, "year": protocol.year}
        row["agency"] = agency_name(protocol)
        return [row | {"first": first, "last": last, "species": ", ".join(protocol.species)}]

    def keys(self, project: ProjectFile, path: tuple[str, ...], values: Row) -> Settings:
        keys = {f"season.{end}": values[end][5:] for end in ("first", "last")}
        if (values["agency"] or "") != agency_name(project.protocol):
            keys["agency"] = values["agency"]
        return keys | {
            "name": values["name"],
            "year": values["year"],
            "species": comma_list(values["species"]) or None,
        }
