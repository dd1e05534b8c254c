"""The settings that estimates read: the study's design, its places and its objectives."""

from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import FieldappError
from fieldapp.forms.catalog import shared
from fieldapp.forms.form import Field, Row
from fieldapp.forms.protocol_file import Settings, join_key
from fieldapp.forms.study_design import DESIGNS, OBJECTIVES, TAG_SOURCES
from fieldapp.forms.values.base import Text
from fieldapp.forms.values.codes import Code, YesNo, choice
from fieldapp.forms.values.numbers import Count, Integer, Number
from fieldapp.settings.base import SettingList, comma_list, int_if_whole

_NAMES = Text(40)
_DESIGN = (
    Field("design", "Second event", Code("", *map(choice, DESIGNS)), ", ".join(DESIGNS)),
    Field("site", "Weir or tower", Text(20), "The site of the second event's counts"),
    Field("area", "Area above the tower", Text(20), "As it is named under Places"),
    Field("sample_sites", "Second event's ASL sites", _NAMES, "Separated by commas"),
    Field("least_length_mm", "Shortest fish that counts", Integer("mm"), "Blank for all"),
    Field("secondary_mark", "Secondary mark", Text(6), "As crews write it under Marks, like LO"),
    Field(
        "tags_from",
        "Fishery tags come from",
        Code("", *map(choice, TAG_SOURCES)),
        "catch if fishers turn in every tag, or inspected if samplers find them",
    ),
    Field("in_season_dropout", "Agreed in-season dropout", Number(most=1), "22% is 0.22"),
    Field("in_season_dropout_of", "Radios behind that dropout", Count(), "Blank if it is exact"),
    Field("index_sites", "Index streams", _NAMES, "Their sites, separated by commas"),
    Field("counted_stocks", "Stocks counted at weirs", _NAMES, "Separated by commas"),
    Field("outside_stocks", "Stocks of other rivers", _NAMES, "Separated by commas"),
    Field("alpha", "Alpha", Number(most=1), "A test is rejected at or below this P value"),
)


class DesignList(SettingList):
    title, noun = "Study design", "setting"
    about = "How the run is counted. The Analysis page uses these as its defaults."
    columns = (Field("setting", "Setting", Text(26)), Field("shown", "Value", Text(50)))

    def rows(self, project: ProjectFile) -> list[Row]:
        found = []
        for field in _DESIGN:
            value = getattr(project.protocol.abundance, field.name)
            if isinstance(value, tuple):
                value = ", ".join(value)
            if field.name != "in_season_dropout":
                value = value or None
            found.append(
                {"path": ("abundance", field.name), "setting": field.heading}
                | {"shown": field.show(value) or None, field.name: value}
            )
        return found

    def editable_fields(self, project: ProjectFile, row: Row | None) -> list[Field]:
        return [field for field in _DESIGN if row and field.name == row["path"][1]]

    def keys(self, project: ProjectFile, path: tuple[str, ...], values: Row) -> Settings:
        (field,) = self.editable_fields(project, values)
        if (value := values[field.name]) == self.rows(project)[_DESIGN.index(field)][field.name]:
            return {}
        if field.kind is _NAMES:
            value = comma_list(value)
        elif isinstance(field.kind, Text | Code):
            value = value or ""  # stored, or else a built-in protocol's own would come back
        return {join_key(*path): value}


class PlaceList(SettingList):
    title, noun = "Places", "place"
    about = (
        "Fisheries, radio stations and spawning areas, named as the records name them. Order "
        "counts upstream. At 0 or less, a place is below the study."
    )
    columns = (
        Field("name", "Place", Text(22)),
        Field(
            "order",
            "Order",
            Number(least=None, width=4),
            "1 or more if it is upriver, and 0 or less if it is below the tagging site or border",
            required=True,
        ),
        Field("area", "Spawning area", Text(16), "Where a fish that stays here is taken to spawn"),
        Field("outside", "Another river", YesNo(), "Y if a fish here has left the study"),
        shared.LATITUDE,
        shared.LONGITUDE,
        Field("radius_km", "Radius", Number("km"), "A radio fix this close is at this place"),
    )
    naming = ("name",)

    def rows(self, project: ProjectFile) -> list[Row]:
        return [
            {"path": ("places", name), "name": name, "order": place.order}
            | {"area": place.area or None, "outside": "Y" if place.is_outside else None}
            | dict(zip(("latitude", "longitude"), place.center or (None, None), strict=True))
            | {"radius_km": place.radius_km if place.center else None}
            for name, place in project.protocol.tracking.places.items()
        ]

    def path(self, values: Row) -> tuple[str, ...]:
        return "places", values["name"]

    def keys(self, project: ProjectFile, path: tuple[str, ...], values: Row) -> Settings:
        own = {name: values[name] for name in ("latitude", "longitude", "radius_km")}
        if None in own.values() and any(value is not None for value in own.values()):
            raise FieldappError("Enter Latitude, Longitude and Radius, or leave all three blank.")
        own |= {"order": int_if_whole(values["order"]), "area": values["area"], "spawning": None}
        if values["area"] == path[1]:
            own |= {"area": None, "spawning": True}
        own["outside"] = values["outside"] == "Y" or None
        return {join_key(*path, name): value for name, value in own.items()}


class ObjectiveList(SettingList):
    title, noun = "Objectives", "objective"
    about = (
        "The precision that the plan asks for. Each estimate says whether it was reached. Within "
        "is a percent of the estimate, or for proportions, percentage points."
    )
    columns = (
        Field("estimate", "Estimate", Text(24)),
        Field("within", "Within", Number("%", least=1, most=100), "Such as 20. Blank for none"),
        Field("confidence", "Confidence", Number("%", least=50, most=99.9), "Blank for 95"),
    )

    def rows(self, project: ProjectFile) -> list[Row]:
        return [
            {"path": ("objectives", name), "estimate": title}
            | {key: own and round(100 * getattr(own, key), 6) for key in ("within", "confidence")}
            for name, title in OBJECTIVES.items()
            for own in [project.protocol.objectives.get(name)]
        ]

    def editable_fields(self, project: ProjectFile, row: Row | None) -> list[Field]:
        return list(self.columns[1:])

    def keys(self, project: ProjectFile, path: tuple[str, ...], values: Row) -> Settings:
        if values["within"] is None and path[1] not in project.protocol.objectives:
            return {}
        own = {"within": values["within"] or 0, "confidence": values["confidence"] or 95}
        return {join_key(*path, key): percent / 100 for key, percent in own.items()}
