"""The agency that a project's printouts name."""

from functools import cache

from fieldapp.forms import protocol_file
from fieldapp.forms.protocol import Protocol
from fieldapp.forms.values.base import normalize_name


@cache
def _adfg_descriptions() -> set[str]:
    """Every built-in river's protocol is from one of the department's plans."""
    rivers = set(protocol_file.built_in_names()) - {"general"}
    return {protocol_file.load(name)["about"] for name in rivers}


def agency_name(protocol: Protocol) -> str:
    """The protocol's `agency`, or else what its RMIS agency code stands for."""
    code = protocol.rmis.project.get("agency", "")
    if protocol.agency or normalize_name(code) != "adfg":
        return protocol.agency or code.upper()
    # ADFG is every protocol's default, so by itself it does not say whose project this is.
    is_chosen = "coordinator" in protocol.rmis.project or protocol.about in _adfg_descriptions()
    return "Alaska Department of Fish and Game" if is_chosen else ""
