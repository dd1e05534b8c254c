import pytest

from fieldapp.acquisition.listener import Listener
from fieldapp.devices.events import LinkChange, Note, ReceivedLine
from fieldapp.devices.setup import DeviceSetup
from tests.support import file_of


@pytest.fixture
def listen(project):
    started = []

    def listen(device, port, **setup):
        events = []
        listening = Listener(
            file_of(project), DeviceSetup(device, port, site="Weir", **setup), events.extend
        )

        def received():
            return [each for each in events if isinstance(each, ReceivedLine)]

        listening.lines = lambda: [each.line for each in received() if each.line]
        listening.notes = lambda: " ".join(
            event.text for each in received() for event in each.events if isinstance(event, Note)
        )
        listening.links = lambda: [not e.cause for e in events if isinstance(e, LinkChange)]
        started.append(listening)
        listening.start()
        return listening

    yield listen
    for listening in started:
        listening.stop(0)
