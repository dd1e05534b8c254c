"""Whose a record is: its site's, and that of the camp whose crew entered it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

# The entering laptop's main site, stored only where the record's own site is another. The
# underscores keep both apart from any field that a project adds.
CAMP = "_camp"
OWNER = "_owner"  # for queries only: the camp, or else the site


def owner_of(row: Mapping[str, Any]) -> str | None:
    owner: str | None = row.get(CAMP) or row.get("site")
    return owner


@dataclass(frozen=True)
class Scope:
    """The records at some sites, and those that some camps entered anywhere."""

    sites: tuple[str | None, ...]
    camps: tuple[str, ...] = ()

    def covers(self, row: Mapping[str, Any]) -> bool:
        site, camp = row.get("site"), row.get(CAMP)
        is_at_site = site in self.sites and (site is not None or camp is None)
        return is_at_site or camp in self.camps

    def alternatives(self) -> list[dict[str, Any]]:
        """The same, as a query."""
        found: list[dict[str, Any]] = [{"site": tuple(filter(None, self.sites))}]
        if None in self.sites:
            found.append({"site": None, CAMP: None})
        return [*found, {CAMP: self.camps}]

    def describe(self) -> str:
        return ", ".join(filter(None, self.sites))
