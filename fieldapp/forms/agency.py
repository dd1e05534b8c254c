"""The agency that a project's printouts name."""

from functools import cache

from fieldapp.forms import protocol_file
from fieldapp.forms.protocol import Protocol
from fieldapp.forms.values.base import normalize_name


@cache
def _adfg_descriptions() -> set[str]:
    """A built-in protocol that names its species is for a river, and from one of its plans."""
    built_in = map(protocol_file.load, protocol_file.built_in_names())
    return {each["about"] for each in built_in if each.get("species")}


def agency_name(protocol: Protocol) -> str:
    """The protocol's `agency`, or else what its RMIS agency code stands for."""
    code = protocol.rmis.project.get("agency", "")
    if protocol.agency or normalize_name(code) != "adfg":
        return protocol.agency or code.upper()
    # ADFG is every protocol's default, so by itself it does not say whose project this is.
    is_chosen = "coordinator" in protocol.rmis.project or protocol.about in _adfg_descriptions()
    return "Alaska Department of Fish and Game" if is_chosen else ""
