"""Scans, weights and lengths waiting to go into a form. The queue survives a crash."""

from dataclasses import asdict, dataclass
from datetime import datetime, timedelta

from fieldapp.core.project_file import ProjectFile
from fieldapp.forms.form import Form

DRAFT = "waiting readings"
# A reader held near a tag reads it again and again.
_SAME_SCAN = timedelta(seconds=4)


@dataclass(frozen=True)
class QueuedReading:
    kind: str  # pit, weight_g or length_mm
    text: str
    is_simulated: bool
    is_trial: bool = False  # made while setting the device up, so perhaps of no fish at all


class ReadingQueue:
    """Readings that wait for a record, kept as a draft in the project file."""

    def __init__(self, project: ProjectFile) -> None:
        self._project = project
        self.readings = [
            QueuedReading(**each) for each in project.store.drafts.all().get(DRAFT, [])
        ]
        self._kept = list(self.readings)
        self._last_scan: tuple[str, datetime] | None = None

    def add(self, reading: QueuedReading, at: datetime) -> None:
        if reading.kind == "pit":
            last, self._last_scan = self._last_scan, (reading.text, at)
            if last and last[0] == reading.text and at - last[1] < _SAME_SCAN:
                return
        self.readings.append(reading)

    def first(self, kind: str) -> QueuedReading | None:
        return next(
            (each for each in self.readings if each.kind == kind and not each.is_trial), None
        )

    def save(self) -> None:
        if self.readings != self._kept:
            self._project.store.drafts.save(DRAFT, [asdict(each) for each in self.readings] or None)
            self._kept = list(self.readings)


def target_field(project: ProjectFile, form: Form, reading: QueuedReading) -> tuple[str, str]:
    """The field that a reading belongs in, and its text there. A tagged fish is a recapture."""
    from fieldapp.acquisition import device_state

    name = form.field_as(reading.kind)
    if reading.kind == "weight_g" and (name := name or form.field_as("weight_kg")):
        field = form.entered[name]
        if field.kind.unit != "g":
            return name, field.show(field.kind.read(f"{reading.text} g", project.parse_options()))
    is_recapture = reading.kind == "pit" and form.has("recap_tag")
    fish = device_state.tagged_fish(project, reading.text) if is_recapture else None
    return ("recap_tag", fish["tag"]) if fish and fish["tag"] else (name, reading.text)
