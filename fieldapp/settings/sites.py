"""The list of sites, and renaming one."""

from collections.abc import Sequence
from dataclasses import asdict
from itertools import pairwise

from fieldapp.core import entry_page
from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import FieldappError, quoted
from fieldapp.forms import renamed_sites
from fieldapp.forms.form import Field, Row
from fieldapp.forms.protocol_file import Settings, join_key
from fieldapp.forms.values.base import BLANK_WORDS, Text, normalize_name
from fieldapp.settings.base import SettingList


class SiteList(SettingList):
    title, noun = "Sites", "site"
    about = "Once you list sites here, a record with any other site gets a warning."
    columns = (
        Field("name", "Site", Text(20)),
        Field("stream_code", "Stream code", Text()),
        Field("anadromous_stream", "Anadromous stream #", Text(18)),
        Field("district", "District", Text(6)),
        Field("water_type", "Water type", Text(10)),
        Field(
            "sample_prefix",
            "Sample # prefix",
            Text(7),
            "The first digits of this site's Tag Lab sample numbers",
        ),
    )
    naming = ("name",)

    def rows(self, project: ProjectFile) -> list[Row]:
        sites = project.protocol.sites.items()
        return [{"path": ("sites", name), "name": name} | asdict(facts) for name, facts in sites]

    def path(self, values: Row) -> tuple[str, ...]:
        return "sites", values["name"]

    def keys(self, project: ProjectFile, path: tuple[str, ...], values: Row) -> Settings:
        return _freeing(project, path[1]) | super().keys(project, path, values)


def _chain(names: Sequence[str | None]) -> Settings:
    """Each leads to the next. Two that led straight to one name would be two sites."""
    return {join_key(renamed_sites.KEY, str(name)): later for name, later in pairwise(names)}


def _freeing(project: ProjectFile, name: str) -> Settings:
    """What lets a name be used again, while no record here or at a camp can have it."""
    for old, new in project.protocol.renamed_sites.items():
        if normalize_name(old) == normalize_name(name) and new != name:
            if project.camp_sites() or project.store.contacts() or project.log.entered_at([old]):
                raise FieldappError(
                    f"{quoted(old)} was the name of {new}, and its records and camps may still "
                    "use it. Choose another name."
                )
            former = (name for name in project.protocol.names_of_site(new)[1:] if name != old)
            return {join_key(renamed_sites.KEY, old): None} | _chain([*former, new])
    return {}


def rename(project: ProjectFile, old: str, new: str, reason: str | None = None) -> str:
    """In every season, and in every record, including those that have yet to arrive."""
    new, known = " ".join(new.split()), entry_page.known_sites(project)
    if not normalize_name(new) or new.lower() in BLANK_WORDS:
        raise FieldappError("Enter the site's new name.")
    if new == old:
        raise FieldappError(f"{quoted(new)} is its name already. Enter another, or press Cancel.")
    if taken := [s for s in known if s != old and normalize_name(s) == normalize_name(new)]:
        raise FieldappError(
            f"{quoted(taken[0])} is another site. To put records there, move them on their page."
        )
    former = project.protocol.names_of_site(old)
    is_its_own = normalize_name(new) in (normalize_name(name or "") for name in former)
    stored = project.settings()
    changes = dict.fromkeys(stored) | renamed_sites.in_settings(stored, {old: new})
    changes |= {} if is_its_own else _freeing(project, new)
    changes |= _chain([*(name for name in (*former[1:], old) if name != new), new])
    changes[join_key(renamed_sites.KEY, new)] = None
    return project.change_settings(changes, reason)
