"""The protocol as short lists, each of which a crew leader can change without writing TOML."""

from fieldapp.settings import estimates, goals, limits, names, project, rmis, sampling, sites
from fieldapp.settings.base import SettingList

LISTS: tuple[SettingList, ...] = (
    names.CrewList(),
    sites.SiteList(),
    names.CodeList(),
    sampling.RateList(),
    sampling.ScheduleList(),
    goals.GoalList(),
    names.TagCodeList(),
    limits.LimitList(),
    limits.LengthList(),
    project.CustomFieldList(),
    project.FormList(),
    project.SeasonList(),
    estimates.DesignList(),
    estimates.PlaceList(),
    estimates.ObjectiveList(),
    rmis.RmisList(),
    rmis.RmisCodeList(),
)

__all__ = ["LISTS", "SettingList"]
