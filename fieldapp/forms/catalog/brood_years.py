"""The brood year of a tag code's fish."""

from fieldapp.forms.protocol import Spool

# Years from brood to tagging, for Chinook that spend a winter in the river.
YEARS_TO_TAGGING = {"fry": 1, "parr": 1, "smolt": 2}


def brood_year(spool: Spool, species: str | None, stage: str | None, season: int) -> int | None:
    """As the code's spool lists it, or else the usual one. Only Chinook have a usual one."""
    years = YEARS_TO_TAGGING.get(stage or spool.stage or "")
    is_chinook = (species or spool.species) == "chinook"
    return spool.brood_year or (season - years if years and is_chinook else None)
