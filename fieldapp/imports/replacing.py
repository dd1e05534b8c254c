"""Taking out an earlier import of a file, but for the records that people have worked on."""

from dataclasses import dataclass, field

from fieldapp.core.history import UNDO
from fieldapp.core.project_file import ProjectFile
from fieldapp.db.log import Batch
from fieldapp.forms.form import Form
from fieldapp.imports.earlier_imports import EarlierImports
from fieldapp.imports.stored_rows import as_logged, differing


@dataclass
class Replacement:
    records: set[str] = field(default_factory=set)
    others: list[tuple[str, str]] = field(default_factory=list)  # table and id
    kept: dict[str, str] = field(default_factory=dict)  # edited or deleted since, to its row's key
    stand_ins: dict[str, str] = field(default_factory=dict)

    def take_out(self, project: ProjectFile, batch: Batch) -> None:
        for record in sorted(self.records):
            batch.delete(record, UNDO)
        for table, record in dict.fromkeys(self.others):
            if project.records.get(table, record):
                batch.delete(record, UNDO)


def plan(form: Form, earlier: EarlierImports, is_asked: bool) -> Replacement:
    """Unasked, only the rows that were held under other options give way."""
    found = Replacement()
    for each in earlier.of_this_file:
        records = earlier.records_of(each) if is_asked else []
        if is_asked or each.other_options:
            found.others += [("held_rows", held) for held in each.held]
        if not is_asked:
            continue
        found.others += [("imports", each.row["id"])]
        found.others += [("import_details", each.details["id"])] if each.details else []
        for stored in filter(None, map(earlier.stored, records)):
            if not (stored.is_edited or stored.is_deleted):
                found.records.add(stored.id)
                continue
            found.kept[stored.id] = key = each.rows.get(stored.id, "")
            found.stand_ins |= {own: r for own, r in earlier.changed.items() if r == stored.id}
            free = [
                pair for pair in earlier.by_key.get(key, ()) if pair[1].own not in found.stand_ins
            ]
            if free:
                _, row_id = min(
                    free,
                    key=lambda pair: (
                        pair[1].own != stored.id,
                        len(differing(form, stored.values, as_logged(form, pair[0]))),
                    ),
                )
                found.stand_ins[row_id.own] = stored.id
    return found
