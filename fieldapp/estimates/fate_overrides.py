"""Overriding the fate that the rules propose for a radio-tagged fish."""

from fieldapp.core import editing
from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import FieldappError, quoted, suggest
from fieldapp.estimates.formulas.fates import FATES, SPAWNED
from fieldapp.forms.ids import content_id


def override(project: ProjectFile, fish: str, fate: str | None, area: str, reason: str) -> str:
    """With no fate, the override is removed. Returns the batch."""
    _, row = editing.require_record(project, fish)
    if row.get("radio_mhz") is None or "fish_no" not in row:
        raise FieldappError(
            f"Record {fish} is not a radio-tagged fish. The table of fates lists each fish's id."
        )
    if fate is not None and fate not in FATES:
        raise FieldappError(f"There is no fate {quoted(fate)}. {suggest(fate, FATES)}")
    if fate == SPAWNED and not area.strip():
        raise FieldappError("Enter the area where this fish spawned.")
    if not reason.strip():
        raise FieldappError("Enter a reason for overriding the fate.")
    record = content_id("fate", fish)
    with project.writing(reason.strip()) as batch:
        if fate:
            values = {
                "fish": fish,
                "radio": f"{row['radio_mhz']:.3f}-{row['radio_code']}",
                "fate": fate,
            }
            decided = {
                "area": area.strip() or None,
                "reason": reason.strip(),
                "decided_by": project.who,
            }
            batch.add("fate_overrides", values | decided, record)
        elif project.records.get("fate_overrides", record):
            batch.delete(record)
    return batch.id
