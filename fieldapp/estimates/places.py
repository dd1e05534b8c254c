"""Which of a season's fisheries are upriver of the tagging, and so a part of the study."""

from collections.abc import Iterable

from fieldapp.errors import BadOption, quoted, suggest
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.forms.values.base import normalize_name

HOW_TO_LIST = "List each under Settings, Places."


def site_key(site: str | None) -> str:
    return normalize_name(site or "")


def site_names(sites: Iterable[str | None]) -> str:
    return ", ".join(sorted({site or "no site" for site in sites}))


def is_upriver(inputs: EstimateInput, site: str | None) -> bool | None:
    """None for a place that the protocol does not list."""
    places = inputs.protocol.tracking.places.items()
    return next((p.order > 0 for name, p in places if site_key(name) == site_key(site)), None)


def fishery_sites(inputs: EstimateInput) -> list[str | None]:
    """Those asked for, or else those listed as upriver, or else the only one that could be."""
    sites = list(dict.fromkeys(row["site"] for row in inputs.rows(["harvest"], ())))
    if asked := inputs.get("fisheries"):
        wanted = {site_key(name): name.strip() for name in asked.split(",")}
        for name in (wanted[key] for key in wanted.keys() - set(map(site_key, sites))):
            raise BadOption(
                "fisheries",
                f"No harvest is entered for {quoted(name)}. {suggest(name, filter(None, sites))}",
            )
        return [site for site in sites if site_key(site) in wanted]
    unlisted = [site for site in sites if is_upriver(inputs, site) is None]
    return [site for site in sites if is_upriver(inputs, site)] or (
        unlisted if len(set(map(site_key, unlisted))) == 1 else []
    )
