"""Each camp's status: when its data last arrived, its latest date, and any gaps."""

from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import counted
from fieldapp.forms.catalog.shared import SITE
from fieldapp.forms.form import Field, Row
from fieldapp.forms.transfer import TransferHeader
from fieldapp.forms.values.base import Text, normalize_name
from fieldapp.forms.values.dates import Date
from fieldapp.sync import satellite

COLUMNS = (
    SITE,
    Field("laptop", "Sent from", Text()),
    Field("last_heard", "Last received", Text(), "When data from this camp was last received"),
    Field("latest_date", "Latest records", Date()),
    Field("latest_message", "Latest message", Date()),
    Field("gap", "Missing", Text()),
)


def note_contact(project: ProjectFile, label: TransferHeader, at: str) -> None:
    """Bundles can come in any order, so the most that the sender ever claimed is kept."""
    same = (
        c
        for c in project.store.contacts()
        if (c["laptop"], c["site"]) == (label.laptop, label.site)
    )
    before: Row = next((contact["expected"] for contact in same), {})
    claims = sorted([*before.get("changes", ()), *label.changes_held], key=lambda claim: claim[2])
    readings = before.get("readings", {})
    expected = {
        "changes": list({(claim[0], claim[1]): claim for claim in claims}.values()),
        "readings": readings
        | {log: max(n, readings.get(log, 0)) for log, n in label.readings_held.items()},
    }
    project.store.note_contact(label.laptop, label.site, at, expected)


def gaps(project: ProjectFile) -> dict[str, str]:
    """By camp: what its partial bundles left out that this file does not have."""
    contacts, found = (
        [contact for contact in project.store.contacts() if any(contact["expected"].values())],
        {},
    )
    has_readings = any(contact["expected"]["readings"] for contact in contacts)
    held = project.store.detections.by_log() if has_readings else {}
    for contact in contacts:
        lacking = project.store.outgoing.lacking(contact["expected"]["changes"])
        readings = sum(
            max(0, n - held.get(log, {}).get("readings", 0))
            for log, n in contact["expected"]["readings"].items()
        )
        parts = [counted(readings, "device reading")] if readings else []
        if lacking:
            periods = sorted(period for _, period, _ in lacking)
            when = " to ".join(dict.fromkeys((periods[0], periods[-1])))
            parts.insert(0, f"{counted(sum((n for _, _, n in lacking)), 'change')} from {when}")
        if parts:
            found[contact["site"] or contact["laptop"]] = (
                f"there is a gap of {' and '.join(parts)}. Ask the camp to send everything."
            )
    return found


def list_camps(project: ProjectFile) -> list[Row]:
    camps: dict[str, Row] = {}
    # Records with no site are assigned to a camp only if just one laptop has sent any.
    nameless = {c["laptop"] for c in project.store.contacts() if not c["site"]} - {satellite.SENDER}

    def camp(site: str | None, laptop: str = "") -> Row:
        return camps.setdefault(
            normalize_name(site or "") or (laptop if len(nameless) > 1 else ""),
            dict.fromkeys(c.name for c in COLUMNS) | {"site": site},
        )

    for table in (
        *(form.name for form in project.forms.values() if form.is_dated and not form.is_for_office),
        "daily_report",
    ):
        column = "latest_message" if table == "daily_report" else "latest_date"
        for site, day in project.records.latest_by_site(table).items():
            camp(site)[column] = max(day, camp(site)[column] or "")
    missing = gaps(project)
    for contact in project.store.contacts():
        row = camp(contact["site"], contact["laptop"])
        row |= {"laptop": contact["laptop"], "last_heard": contact["heard_at"][:16]}
        row["gap"] = row["gap"] or missing.get(contact["site"] or contact["laptop"])
    return sorted(camps.values(), key=lambda row: (not row["last_heard"], row["site"] or "~"))
