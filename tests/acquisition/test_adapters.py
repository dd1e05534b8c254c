import pytest

from fieldapp.devices import adapters, ports
from fieldapp.devices.setup import DeviceSetup
from tests.acquisition.wires import send, tag
from tests.support import wait_for

A, B, C, D = (f"6790:29987:1-{socket}" for socket in (1, 2, 3, 4))
SERIAL_NUMBER, OTHER_MAKE = "6790:29987:A50285BI", "1027:24577:1-3"


@pytest.fixture
def plugged(monkeypatch):
    found = []
    monkeypatch.setattr(ports, "list_ports", lambda: list(found))
    return found


@pytest.mark.parametrize(("ours", "moved"), [(SERIAL_NUMBER, SERIAL_NUMBER), (A, C)])
def test_an_adapter_is_found_again_in_another_socket(make_wire, listen, plugged, ours, moved):
    first, second = make_wire(), make_wire()
    plugged[:] = [ports.Port(first.port, "", ours)]
    reader = listen("is1001", first.port)
    wait_for(lambda: reader.links() == [True])
    plugged[:] = [ports.Port(first.port, "", OTHER_MAKE)]
    first.unplug()
    first.plug()
    send(first, tag(1))
    wait_for(lambda: reader.links() == [True, False])
    plugged.append(ports.Port(second.port, "", moved))
    send(second, tag(2))
    wait_for(reader.lines)
    assert (reader.lines(), reader.transport.setup.port) == ([tag(2).decode().strip()], second.port)
    assert f"is now on {second.port}" in reader.notes()


def test_a_twin_plugged_in_later_is_not_taken_for_ours(make_wire, listen, plugged, monkeypatch):
    monkeypatch.setattr("fieldapp.devices.transport.TWINS_SECONDS", 0)
    wire = make_wire()
    plugged[:] = [ports.Port(wire.port, "", A)]
    reader = listen("is1001", wire.port)
    wait_for(reader.links)
    plugged.append(ports.Port("COM9", "", B))
    wait_for(lambda: reader.transport.setup.twins == B)


@pytest.mark.parametrize(
    ("twins", "present", "outcome"),
    [
        (B, [B, C], C),
        ("", [SERIAL_NUMBER, OTHER_MAKE], "not plugged in"),
        (B, [B], "not plugged in"),
        (B, [C], "cannot be told from another"),
        ("", [C, D], "cannot be told from another"),
        (None, [C], "cannot be told from another"),
    ],
)
def test_an_adapter_with_no_serial_number_is_never_guessed_at(plugged, twins, present, outcome):
    plugged[:] = [ports.Port(adapter, "", adapter) for adapter in present]
    try:
        found = adapters.current_port_name(DeviceSetup("counter", "COM3", adapter=A, twins=twins))
    except ports.PortError as error:
        found = str(error)
    assert found == outcome if outcome == C else outcome in found
