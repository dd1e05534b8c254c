"""Made-up detections of the demo's own fish, by an antenna array and by radio towers."""

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta

from fieldapp.acquisition.writer import ReadingWriter
from fieldapp.demo.crew import DemoCrew
from fieldapp.devices.events import Detection, DeviceEvent, RadioDetection
from fieldapp.devices.parser import stamp
from fieldapp.devices.simulated_lines import TEST_TAG
from fieldapp.forms.form import Row


def _log(crew: DemoCrew, site: str, device: str, events: Iterable[DeviceEvent]) -> None:
    values = {"source": "Made up for the demo", "format": "Demo", "device": device, "site": site}
    ReadingWriter(crew.project, crew.batch.add("device_logs", values)).store(events)


def _some_time(crew: DemoCrew, day: str, days_later: float = 0) -> datetime:
    return datetime.fromisoformat(day) + timedelta(days_later, crew.rng.uniform(6, 22) * 3600)


def array(crew: DemoCrew, site: str, passed: Sequence[tuple[str, str]]) -> None:
    """Each antenna misses one fish in 12, and one fish slips past both."""
    events = [
        Detection(TEST_TAG, f"{day} 08:00:00.000", antenna, "01")
        for day in dict(passed)
        for antenna in ("01", "02")
    ]
    for day, code in passed[:-1]:
        at = _some_time(crew, day)
        events += [
            Detection(code, stamp(at + timedelta(seconds=4 * number)), f"0{number}", "01")
            for number in (1, 2)
            if crew.chance(11 / 12)
        ]
    _log(crew, site, "is1001", events)


def tower(crew: DemoCrew, site: str, fish: Iterable[Row], days_out: float) -> None:
    events = []
    for each in (each for each in fish if each["radio_mhz"]):
        at = _some_time(crew, each["date"], max(1, round(crew.rng.gauss(days_out, days_out / 4))))
        events += [
            RadioDetection(
                each["radio_mhz"],
                each["radio_code"],
                f"{at + timedelta(minutes=9 * n):%Y-%m-%d %H:%M}:00",
                "2" if n > 1 else "1",
                crew.about(120),
            )
            for n in range(4)
        ]
    _log(crew, site, "ats", events)
