"""What a receive did or would do, as data and in words."""

from dataclasses import dataclass, field

from fieldapp.errors import counted
from fieldapp.forms.catalog import FORMS
from fieldapp.forms.own_forms import is_free_name

TABLE_TITLES = {name: form.title for name, form in FORMS.items()} | {
    "settings": "Settings",
    "season_settings": "Settings of the season",
    "device_logs": "Device logs",
    "daily_report": "Satellite totals",
    "verifications": "Checks against paper",
    "closed_days": "Closed days",
    "fate_overrides": "Fates",
}


@dataclass
class ReceivedFile:
    source: str
    sender: str = ""
    # Each of these is a table to a number of records.
    added: dict[str, int] = field(default_factory=dict)
    changed: dict[str, int] = field(default_factory=dict)
    deleted: dict[str, int] = field(default_factory=dict)
    changes: int = 0
    readings: int = 0
    conflicts: int = 0  # that this file brought
    refusal: str = ""
    details: list[str] = field(default_factory=list)  # what changes, in words
    is_separate: bool = False  # from a project of this name that was started by itself


@dataclass
class ReceiveReport:
    """What receiving did. Its fields are the keys of `receive --json`."""

    files: list[ReceivedFile] = field(default_factory=list)
    conflicts: int = 0
    likely_duplicates: int = 0
    warnings: list[str] = field(default_factory=list)
    passed_over: list[str] = field(default_factory=list)


def title_of(table: str) -> str | None:
    """An own form goes by its name, since its title may not have arrived."""
    is_own = is_free_name(table)
    return table.replace("_", " ").capitalize() if is_own else TABLE_TITLES.get(table)


def describe(receipt: ReceiveReport, is_preview: bool = False) -> list[str]:
    lines = []
    for each in receipt.files:
        lines.append(each.source + (f", from {each.sender}" if each.sender else "") + ":")
        outcomes = (
            {"to add": each.added, "to change": each.changed, "to delete": each.deleted}
            if is_preview
            else {"added": each.added, "changed": each.changed, "deleted": each.deleted}
        )
        own = sorted(filter(is_free_name, each.added | each.changed | each.deleted))
        parts = [
            f"{title_of(table)}: "
            + ", ".join(
                f"{counts[table]:,} {verb}" for verb, counts in outcomes.items() if table in counts
            )
            for table in dict.fromkeys((*FORMS, *own, *TABLE_TITLES))
            if any(table in counts for counts in outcomes.values())
        ]
        if each.readings:
            parts.append(counted(each.readings, "device reading"))
        if each.conflicts:
            parts.append(f"{counted(each.conflicts, 'value')} in conflict with this file")
        nothing = "History only, no values changed" if each.changes else "Nothing new"
        lines += [
            f"    {words}"
            for words in ([f"REJECTED. {each.refusal}"] if each.refusal else parts or [nothing])
        ]
        if each.details:
            lines += ["    In detail:", *(f"        {words}" for words in each.details)]
    return lines + follow_up_messages(receipt)


def follow_up_messages(receipt: ReceiveReport) -> list[str]:
    conflicts, alike = receipt.conflicts, receipt.likely_duplicates
    return [
        *([f"{counted(conflicts, 'conflict')} to resolve."] if conflicts else []),
        *([f"{counted(alike, 'likely duplicate')} to merge or keep."] if alike else []),
    ]


def separate_messages(receipt: ReceiveReport) -> list[str]:
    return [
        f"{each.source} has this project's name, but comes from a file that was started "
        "separately. Check that it is the same project."
        for each in receipt.files
        if each.is_separate
    ]


def skipped_messages(receipt: ReceiveReport) -> list[str]:
    names = ", ".join(receipt.passed_over[:20])
    return [f"Skipped, because not a data file, project file or message: {names}"] if names else []
