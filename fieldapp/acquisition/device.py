"""One real or simulated device on this laptop: starting, stopping and collecting its events."""

from dataclasses import dataclass, field, replace
from queue import SimpleQueue

from fieldapp.acquisition import device_logs, reading_queue
from fieldapp.acquisition.device_state import DeviceState
from fieldapp.acquisition.listener import Listener
from fieldapp.core.project_file import ProjectFile
from fieldapp.devices.drivers import DRIVERS, Driver
from fieldapp.devices.events import Detection, LiveEvent, Measurement, ReceivedLine
from fieldapp.devices.setup import DeviceSetup
from fieldapp.devices.simulated_lines import PACE, SimulatedLines
from fieldapp.devices.simulator import Simulator
from fieldapp.devices.virtual_ports import new_virtual_port
from fieldapp.forms.catalog import CATCH_FORMS

SIMULATED_PORT = "simulated"


@dataclass(eq=False)
class Device:
    """One device on this laptop: its setup, listener, state and any simulator."""

    setup: DeviceSetup
    state: DeviceState = field(default_factory=lambda: DeviceState(set()))
    listener: Listener | None = None
    simulator: Simulator | None = None
    events: SimpleQueue[list[LiveEvent]] = field(default_factory=SimpleQueue)

    @property
    def driver(self) -> Driver:
        return DRIVERS[self.setup.device]

    @property
    def is_antenna(self) -> bool:
        chosen = self.setup.is_antenna
        return self.driver.gives == "pit" and (self.driver.is_antenna if chosen is None else chosen)

    @property
    def name(self) -> str:
        return self.driver.short + (f" {self.setup.antenna}" if self.setup.antenna else "")

    @property
    def problems(self) -> list[str]:
        found = []
        if self.listener and self.state.cause:
            found.append(f"{self.name}, since {self.state.since:%H:%M}: {self.state.cause}")
        if self.listener and self.listener.failure:
            found.append(f"{self.name}: {self.listener.failure}")
        return found

    def holds_port_of(self, setup: DeviceSetup) -> bool:
        return bool(self.listener) and self.setup.port == setup.port != SIMULATED_PORT

    def start(self, project: ProjectFile) -> None:
        setup = self.setup
        setup.check()
        self.state = DeviceState(device_logs.test_tags(project))
        if setup.port == SIMULATED_PORT:
            tagging = CATCH_FORMS if self.is_antenna else ()
            ours = [pit for form in tagging for pit in project.records.distinct(form, "pit", {})]
            self.simulator = Simulator(
                SimulatedLines(setup.device, ours), new_virtual_port(), PACE.get(setup.device)
            )
            self.state.is_simulated = True
            setup = DeviceSetup(
                setup.device, self.simulator.port, site=setup.site, antenna=setup.antenna
            )
        self.listener = Listener(project, setup, self.events.put)
        self.listener.start()

    def disconnect(self, queue: reading_queue.ReadingQueue, is_trial: bool) -> None:
        """Its listener may still be saving afterward."""
        if self.listener:
            self.listener.disconnect()
            self.drain(queue, is_trial)
        if self.simulator:
            self.simulator.stop()
        self.listener = self.simulator = None
        self.state.is_up = False

    def drain(self, queue: reading_queue.ReadingQueue, is_trial: bool) -> bool:
        """Process the events received so far. Returns whether there were any."""
        has_events = not self.events.empty()
        for _ in range(self.events.qsize()):
            for event in self.events.get():
                self.state.update(event)
                if isinstance(event, ReceivedLine) and self.driver.gives and not self.is_antenna:
                    self._enqueue(event, queue, is_trial)
        if self.listener and not self.simulator:
            found = self.listener.transport.setup
            self.setup = replace(
                self.setup, port=found.port, adapter=found.adapter, twins=found.twins
            )
        return has_events

    def _enqueue(
        self, line: ReceivedLine, queue: reading_queue.ReadingQueue, is_trial: bool
    ) -> None:
        for event in line.events:
            if isinstance(event, Measurement) and event.is_new_fish:
                kind, text = event.kind, f"{event.value:.10g}"
            elif (
                isinstance(event, Detection)
                and event.is_live
                and not event.is_noise
                and not self.state.is_test(event.pit)
            ):
                kind, text = "pit", event.pit
            else:
                continue
            reading = reading_queue.QueuedReading(kind, text, self.state.is_simulated, is_trial)
            queue.add(reading, line.at)
