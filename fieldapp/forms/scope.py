"""Whose a record is: its site's, and that of the camp whose crew entered it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

# The entering laptop's main site, stored only where the record's own site is another. The
# underscores keep both apart from any field that a project adds.
CAMP = "_camp"
OWNER = "_owner"  # for queries only: the camp, or else the site

SiteDay = tuple[str | None, str]


def owner_of(row: Mapping[str, Any]) -> str | None:
    owner: str | None = row.get(CAMP) or row.get("site")
    return owner


@dataclass(frozen=True)
class Scope:
    """The records at some sites, and those that some camps entered elsewhere."""

    sites: tuple[str | None, ...]
    camps: tuple[str, ...] = ()
    unmarked: tuple[SiteDay, ...] = ()  # entered elsewhere before its records carried their camp
    never: tuple[str, ...] = ()  # other camps' own sites

    @cached_property
    def _unmarked_days(self) -> dict[str | None, tuple[str, ...]]:
        sites = dict.fromkeys(site for site, _ in self.unmarked)
        return {site: tuple(day for own, day in self.unmarked if own == site) for site in sites}

    def covers(self, row: Mapping[str, Any]) -> bool:
        site, camp = row.get("site"), row.get(CAMP)
        if site in self.sites or site in self.never:
            return site in self.sites
        return camp in self.camps if camp else row.get("date") in self._unmarked_days.get(site, ())

    def elsewhere(self) -> list[dict[str, Any]]:
        """Queries for what it covers away from its own sites, but for those in `never`."""
        unmarked = self._unmarked_days.items()
        return [
            {CAMP: self.camps},
            *({"site": s, "date": days, CAMP: None} for s, days in unmarked),
        ]

    def describe(self) -> str:
        return ", ".join(filter(None, self.sites))
