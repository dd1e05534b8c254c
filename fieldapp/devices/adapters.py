"""Finding a USB adapter again, when its port's name or its socket has changed."""

import re
from dataclasses import replace

from fieldapp.devices import ports
from fieldapp.devices.setup import DeviceSetup

# A cheap adapter has no serial number, so its id is its model and then the socket that it is in.
_BY_SOCKET = re.compile(r"([0-9]+:[0-9]+):(?:None|[0-9]+-[0-9.]+(?::.*)?)")


def _model(adapter: str) -> str | None:
    """None if it has a serial number."""
    return match[1] if (match := _BY_SOCKET.fullmatch(adapter)) else None


def is_anonymous(setup: DeviceSetup) -> bool:
    return _model(setup.adapter) is not None


def _twins(adapter: str, plugged: list[ports.Port]) -> set[str]:
    model = _model(adapter)
    return {port.adapter for port in plugged if model and _model(port.adapter) == model} - {adapter}


def identified(setup: DeviceSetup) -> DeviceSetup:
    """With the adapter that is on its port, and the others that cannot be told from it."""
    try:
        plugged = [] if "://" in setup.port else ports.list_ports()
    # pyserial raises various errors if any adapter is pulled out while it is listing them.
    except Exception:
        return setup
    adapter = next((port.adapter for port in plugged if port.name == setup.port), "")
    if not adapter:
        return setup
    return replace(setup, adapter=adapter, twins=" ".join(sorted(_twins(adapter, plugged))))


def current_port_name(setup: DeviceSetup) -> str:
    """Where the adapter is now. Its old name may since have gone to another device."""
    if not setup.adapter:
        return setup.port
    plugged = ports.list_ports()
    names = [port.name for port in plugged if port.adapter == setup.adapter]
    if setup.port in names:
        return setup.port
    present, known = _twins(setup.adapter, plugged), set((setup.twins or "").split())
    if not names and present - known:
        if len(present - known) > 1 or known - present or setup.twins is None:
            raise ports.PortError(
                f"The adapter that was on {setup.port} cannot be told from another of the same "
                "make. Put it back in its USB socket, or pick its port under Devices, Set up."
            )
        names = [port.name for port in plugged if port.adapter in present - known]
    if len(names) != 1:
        raise ports.PortError(f"The adapter that was on {setup.port} is not plugged in.")
    return names[0]
