"""Whose laptop this is, and keeping a camp's writes to its own records."""

from collections.abc import Mapping, Set
from dataclasses import replace
from typing import Any

from fieldapp import laptop
from fieldapp.db.changes import DELETED
from fieldapp.db.records import Records
from fieldapp.db.store import Store
from fieldapp.errors import AnotherCamp
from fieldapp.forms.catalog import FORMS
from fieldapp.forms.protocol import Protocol
from fieldapp.forms.scope import CAMP, Scope
from fieldapp.laptop import Role

MADE_FOR = "made_for"  # in a camp's copy: the role that it opens with


def find_role(store: Store, protocol: Protocol) -> Role:
    """This laptop's, unless the file is a camp's copy that is new to it."""
    by_path = _stored_role(store, protocol, str(store.path.resolve()))
    known = by_path or _stored_role(store, protocol, protocol.name)
    made_for = Role.from_stored(store.local.get(MADE_FOR))
    if made_for is None or (known and known.copy == made_for.copy):
        return known or Role(is_office=protocol.is_demo, is_confirmed=protocol.is_demo)
    if known is None or not (by_path or known.is_camp):
        return made_for
    agrees = bool(set(known.sites) & set(made_for.sites))
    return known if agrees else replace(known, is_confirmed=False)


def _stored_role(store: Store, protocol: Protocol, key: str) -> Role | None:
    if (known := laptop.role(key)) or (site := laptop.default_site(key)) is None:
        return known
    if protocol.is_demo or not site:
        return Role(site, is_office=protocol.is_demo, is_confirmed=protocol.is_demo)
    # Records of format 1 do not say which camp entered them, so its other sites are found once.
    entered = store.log.sites_entered_only_here(laptop.name())
    sites = tuple(dict.fromkeys((*site, *filter(None, entered))))
    upgraded = Role(sites, is_confirmed=False, has_unplaced=None in entered)
    laptop.set_role(store.path, protocol.name, upgraded)
    return upgraded


def scope_of(role: Role) -> Scope | None:
    if not role.is_camp:
        return None
    return Scope((*role.sites, *([None] if role.has_unplaced else [])), role.sites)


def camp_mark(role: Role, site: str | None) -> dict[str, Any]:
    """What a record that this laptop enters at a site must carry, to stay this camp's."""
    return {CAMP: role.sites[0]} if role.is_camp and site != role.sites[0] else {}


class CampStamp:
    """Marks what a camp enters away from its main site, and stops slips on others' records.

    `unlocked` has the sites at which someone has agreed to change them. With None, as in a
    script, all are.
    """

    def __init__(self, records: Records, role: Role, unlocked: Set[str | None] | None) -> None:
        self._records, self._role, self._unlocked = records, role, unlocked
        self._scope = scope_of(role)

    def __call__(
        self, table: str, old: Mapping[str, Any], new: Mapping[str, Any]
    ) -> dict[str, Any]:
        if self._scope is None or table not in FORMS or not FORMS[table].is_dated:
            return {}
        # An import that was undone and is made again gives every value anew.
        is_new = not old or (DELETED in new and "date" in new)
        if not is_new and not self._scope.covers(old):
            self._require_unlocked(old.get("site"))
            return {}
        if not is_new and not new.keys() & {"site", "date"}:
            return {}
        date, site = ({**old, **new}.get(name) for name in ("date", "site"))
        if self._is_anothers_sheet(table, date, site):
            self._require_unlocked(site)
            return {CAMP: None} if CAMP in old else {}
        is_kept = not is_new and site == old.get("site")
        return {} if is_kept else camp_mark(self._role, site)

    def _is_anothers_sheet(self, table: str, date: str | None, site: str | None) -> bool:
        where = {"date": date, "site": site}
        return (
            site not in (None, *self._role.sites)
            and not self._records.within(self._scope).find(table, where, limit=1)
            and bool(self._records.find(table, where, limit=1))
        )

    def _require_unlocked(self, site: str | None) -> None:
        if self._unlocked is not None and site not in self._unlocked:
            raise AnotherCamp(site, self._role.sites)
