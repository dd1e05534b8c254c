"""Listing, finding and opening serial ports and network addresses."""

import socket
import sys
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fieldapp.devices.setup import DeviceSetup
from fieldapp.errors import FieldappError, quoted

_SCHEMES = ("socket", "loop")
_WINDOWS_BUFFER = 1 << 16
_KEEP_ALIVE = {"TCP_KEEPIDLE": 10, "TCP_KEEPINTVL": 5, "TCP_KEEPCNT": 3}
KEEP_ALIVE_SECONDS = 10 + 5 * 3


class PortError(FieldappError):
    """The port is not there, or has stopped answering. It may come back."""


@dataclass(frozen=True)
class Port:
    name: str
    description: str
    adapter: str = ""


def list_ports() -> list[Port]:
    from serial.tools import list_ports

    found = []
    for port in sorted(list_ports.comports()):
        about = port.product or port.description.replace(f"({port.device})", "").strip()
        plain = "Serial port" if about in ("n/a", "", port.name) else about
        # Cheap adapters have no serial number, and are known by the socket that they are in.
        adapter = f"{port.vid}:{port.pid}:{port.serial_number or port.location}" if port.vid else ""
        found.append(Port(port.device, f"{plain} ({port.device})", adapter))
    return found


def adapter_on(name: str) -> str:
    return "" if "://" in name else next((p.adapter for p in list_ports() if p.name == name), "")


def _is_file(name: str) -> bool:
    # Not asked on Windows, where looking at COM3 opens it.
    return sys.platform != "win32" and Path(name).is_file()


def check_name(name: str) -> None:
    scheme, has_scheme, address = name.partition("://")
    is_address = scheme != "socket" or address.rpartition(":")[2].isdigit()
    is_unknown = has_scheme and (scheme not in _SCHEMES or not is_address)
    if not name or is_unknown or (not has_scheme and _is_file(name)):
        raise FieldappError(
            f"{quoted(name)} is not a port. Enter one like COM3 or /dev/ttyUSB0, or an address "
            "like socket://192.168.0.7:10001."
        )


def open_port(name: str, setup: DeviceSetup, baud: int) -> Any:
    import serial

    bits, parity, stop = list(setup.framing)
    try:
        port: Any = serial.serial_for_url(
            name, baud, int(bits), parity, int(stop), timeout=0, write_timeout=1, exclusive=True,
            do_not_open=True,
        )  # fmt: skip
        # pyserial would throw away whatever arrived while it was opening the port.
        port.reset_input_buffer = port._reset_input_buffer = lambda: None
        port.open()
    except (OSError, ValueError) as error:
        raise PortError(f"Cannot open {name}: {_cause(error)}") from error
    if sys.platform == "win32" and hasattr(port, "set_buffer_size"):
        port.set_buffer_size(rx_size=_WINDOWS_BUFFER)
    if name.startswith("socket://"):
        _keep_alive(port._socket)
    return port


def close_port(port: Any) -> None:
    # pyserial leaves a socket open if the other end has already gone.
    for each in filter(None, (getattr(port, "_socket", None), port)):
        with suppress(OSError):
            each.close()


def _keep_alive(connection: socket.socket) -> None:
    """A pulled network cable closes nothing, so without this it would look like a quiet river."""
    connection.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
    for name, value in _KEEP_ALIVE.items():
        # Older Windows cannot be tuned, and notices later.
        with suppress(AttributeError, OSError):
            connection.setsockopt(socket.IPPROTO_TCP, getattr(socket, name), value)


def _cause(error: Exception) -> str:
    text = str(error).lower()
    if "no such file" in text or "filenotfound" in text:
        return "there is no such port. Plug the device in, or pick another port."
    if "lock" in text or "busy" in text or "access is denied" in text:
        return "another program is using it. Close that program."
    if "permission" in text:
        return (
            "this user does not have permission. On Linux, join the dialout group and log in again."
        )
    if "refused" in text or "timed out" in text:
        return "there is no response. Check the address, the cable and the power."
    return f"{error}. Check the port and its settings."
