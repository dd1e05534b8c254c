"""Whose laptop this is, and keeping a camp's writes to its own records."""

from collections.abc import Iterable, Mapping, Set
from dataclasses import replace
from functools import cached_property
from typing import Any

from fieldapp import laptop
from fieldapp.db.changes import DEFAULT, DELETED
from fieldapp.db.log import Batch
from fieldapp.db.records import Records
from fieldapp.db.store import Store
from fieldapp.errors import AnotherCamp
from fieldapp.forms.ids import content_id
from fieldapp.forms.protocol import Protocol
from fieldapp.forms.scope import CAMP, Scope
from fieldapp.laptop import Role

MADE_FOR = "made_for"  # in a camp's copy: the role that it opens with
IS_NEW = "is_being_set_up"  # in a file that was started in the window, and not in its copies


def find_role(store: Store, protocol: Protocol) -> Role:
    """This laptop's, unless the file is a camp's copy that is new to it."""
    by_path = _stored_role(store, protocol, str(store.path.resolve()))
    known = by_path or _stored_role(store, protocol, protocol.name)
    made_for = Role.from_stored(store.local.get(MADE_FOR))
    if made_for is None or (known and known.copy == made_for.copy):
        return known or Role(is_office=protocol.is_demo, is_confirmed=protocol.is_demo)
    if known is None or not (by_path or known.is_camp):
        return made_for
    ours, its = (set(role.renamed(protocol.renamed_sites).sites) for role in (known, made_for))
    agrees = bool(ours & its)
    return known if agrees else replace(known, is_confirmed=False)


def _stored_role(store: Store, protocol: Protocol, key: str) -> Role | None:
    if (known := laptop.role(key)) or (site := laptop.default_site(key)) is None:
        return known
    if protocol.is_demo or not site:
        return Role(site, is_office=protocol.is_demo, is_confirmed=protocol.is_demo)
    # Records of format 1 do not say which camp entered them, so that is worked out once.
    unmarked = tuple(store.log.entered_only_here(laptop.name(), site))
    upgraded = Role(site, is_confirmed=False, unmarked=unmarked)
    laptop.set_role(store.path, protocol.name, upgraded)
    return upgraded


def taking_over(store: Store, old: Role, new: Role) -> Role:
    """The new role, with what this laptop entered before it had one."""
    made_for = Role.from_stored(store.local.get(MADE_FOR)) or Role()
    unmarked = old.unmarked if set(old.sites) & set(new.sites) else ()
    if new.is_camp and not old.is_camp:
        entered = store.log.entered_only_here(laptop.name(), new.sites)
        # What the office entered at a site is that site's.
        unmarked = tuple(each for each in entered if each[0] is None or not old.is_confirmed)
    return replace(new, unmarked=unmarked, copy=made_for.copy)


def camp_sites(records: Records) -> tuple[str, ...]:
    """The sites at which some laptop has been set up."""
    return tuple(records.distinct("camp_sites", "site", {}))


def list_camp(
    batch: Batch, records: Records, sites: Iterable[str], left: Iterable[str] = ()
) -> None:
    """Tell the other laptops whose sites these are."""
    listed = camp_sites(records)
    for site in sites:
        if site not in listed:
            batch.add("camp_sites", {"site": site}, content_id("camp site", site), DEFAULT)
    for row in records.find("camp_sites", {"site": tuple(set(left).difference(sites))}):
        batch.delete(row["id"])


def scope_of(role: Role, records: Records) -> Scope | None:
    if not role.is_camp:
        return None
    others = tuple(site for site in camp_sites(records) if site not in role.sites)
    return Scope(role.sites, role.sites, role.unmarked, others)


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

    @cached_property
    def _scope(self) -> Scope | None:
        return scope_of(self._role, self._records)

    def __call__(
        self, table: str, old: Mapping[str, Any], new: Mapping[str, Any]
    ) -> dict[str, Any]:
        if CAMP not in self._records.tables[table].columns:
            return {}
        # An import that was undone and is made again gives every value anew.
        is_new = not old or (DELETED in new and "date" in new)
        if self._scope is None:
            return {} if is_new else self._keep_its_camp(old, new)
        if not is_new and not self._scope.covers(old):
            self._require_unlocked(old.get("site"))
            return self._keep_its_camp(old, new)
        if not is_new and not new.keys() & {"site", "date"}:
            return {}
        date, site = ({**old, **new}.get(name) for name in ("date", "site"))
        if site in self._scope.never or self._is_anothers_sheet(table, date, site):
            self._require_unlocked(site)
            return {CAMP: None} if CAMP in old else {}
        return {} if CAMP in old and not is_new else camp_mark(self._role, site)

    def _keep_its_camp(self, old: Mapping[str, Any], new: Mapping[str, Any]) -> dict[str, Any]:
        """A fish that the office moves from a camp's site to a stream is still that camp's."""
        if "site" not in new or CAMP in old or CAMP in new:
            return {}
        camps = camp_sites(self._records)
        return {CAMP: old["site"]} if old.get("site") in camps and new["site"] not in camps else {}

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
