"""The protocol as short lists, each of which a crew leader can change without writing TOML."""

from fieldapp.settings import limits, names, project, sampling
from fieldapp.settings.base import SettingList

LISTS: tuple[SettingList, ...] = (
    names.Crew(),
    names.Sites(),
    names.Codes(),
    sampling.Rates(),
    sampling.Schedules(),
    sampling.Goals(),
    names.TagCodes(),
    limits.Limits(),
    limits.Lengths(),
    project.OwnFields(),
    project.FormsUsed(),
    project.Season(),
)

__all__ = ["LISTS", "SettingList"]
