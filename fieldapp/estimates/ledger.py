"""What became of each record that an estimate read: how it was used, or why it was not."""

from dataclasses import dataclass, field

from fieldapp.forms.form import Row


@dataclass
class LedgerEntry:
    form: str
    used_as: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)  # a used record may be left out of one part


@dataclass
class Ledger:
    entries: dict[str, LedgerEntry] = field(default_factory=dict)  # by record id
    # The reasons of estimates that this one drew on, for records that it gives none of its own.
    borrowed: dict[str, LedgerEntry] = field(default_factory=dict)
    readings: list[object] = field(default_factory=list)  # data used that is in no form's record
    species: str | None = None
    year: int | None = None  # None for every season

    def _entry(self, row: Row) -> LedgerEntry:
        """A row of a table is no record, and gets one that is not kept."""
        if "id" not in row:
            return LedgerEntry("")
        return self.entries.setdefault(row["id"], LedgerEntry(row["form"]))

    def use(self, row: Row, role: str) -> None:
        if role not in (roles := self._entry(row).used_as):
            roles.append(role)

    def leave_out(self, row: Row, reason: str) -> bool:
        """Returns whether that is news."""
        if is_new := reason not in (reasons := self._entry(row).left_out):
            reasons.append(reason)
        return is_new

    def include(self, other: "Ledger") -> None:
        self.readings += other.readings
        for record, entry in (other.borrowed | other.entries).items():
            for role in entry.used_as:
                self.use({"id": record, "form": entry.form}, role)
            if not entry.used_as:
                self.borrowed.setdefault(record, entry)
