"""Finding the earlier imports of a file, and whether this one would read it differently."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from statistics import fmean
from typing import Any

from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import counted
from fieldapp.formats import headers
from fieldapp.formats.import_options import KEEP, ImportOptions, ImportQuestion
from fieldapp.formats.import_table import ImportTable
from fieldapp.formats.table_rows import Candidate
from fieldapp.forms import ids
from fieldapp.forms.form import Form, Row
from fieldapp.forms.values.base import normalize_name
from fieldapp.imports import changed_rows
from fieldapp.imports.changed_rows import naming_fields
from fieldapp.imports.row_ids import RowId, held_id
from fieldapp.imports.stored_rows import StoredRow, as_logged, differing, likeness, stored_row

# Of an earlier import's rows, how many must be in a file for it to be the same file. Two weirs' or
# two years' counts have many rows alike, so under another name or year it takes more.
_MOST, _NEARLY_ALL = 0.5, 0.9
_WORDS = {
    "mapping": "columns", "values": "values for all rows", "dates": "date order",
    "fill_down": "blank dates", "across": "headings across the top",
    "detected": "the date order that its rows show",
}  # fmt: skip


@dataclass
class EarlierImport:
    row: Row  # in `imports`
    rows: dict[str, str]  # each of its records, and the key of the file's row that gave it
    details: Row | None = None  # the first release kept none
    held: list[str] = field(default_factory=list)
    other_options: list[str] = field(default_factory=list)
    misread: int = 0  # its records that this reading would store differently
    gone: int = 0  # and those whose rows are no longer in the file

    def describe(self) -> str:
        return f"{self.row['source']}, imported {(self.row['imported_at'] or '')[:10]}"


def headings_key(table: ImportTable) -> str:
    return ids.content_id(
        [normalize_name(c.name) for c in table.columns if not c.name.startswith("column ")]
    )


def signature(options: ImportOptions, candidates: Sequence[Candidate], site: str | None) -> Row:
    """The choices that decide what is stored, without those that this file has no use for."""
    given: dict[str, Any] = {}
    for candidate in candidates:
        given |= candidate.given
    chosen = {
        "year": given.pop(headers.YEAR, None),
        "values": {"site": site} | given,
        "mapping": dict(options.mapping),
        "units": dict(options.units),
        "codes": {name: dict(codes) for name, codes in options.codes.items()},
    } | {name: getattr(options, name) for name in ("dates", "ages", "across", "fill_down")}
    return {name: value for name, value in chosen.items() if value not in (None, {})}


class EarlierImports:
    def __init__(
        self,
        project: ProjectFile,
        form: Form,
        table: ImportTable,
        options: ImportOptions,
        rows: Sequence[tuple[Candidate, RowId]],
        others: Collection[str | None] = (),
    ) -> None:
        """`others` are imports that are known to be of other files."""
        self._others = others
        self._days = {day for candidate, _ in rows if (day := candidate.row.get("date"))}
        self._project, self._form, self._table, self._options = project, form, table, options
        self.stored = cache(partial(stored_row, project, form))
        self.signature = signature(options, [candidate for candidate, _ in rows], project.site)
        self.by_key: dict[str, list[tuple[Candidate, RowId]]] = defaultdict(list)
        for candidate, row_id in rows:
            self.by_key[row_id.key].append((candidate, row_id))
        self.stand_ins: dict[str, str] = {}  # a row's id, to the edited record that was kept for it
        self.changed: dict[str, str] = {}  # a row's id, to the record that it gave before an edit
        self.since_format_2: set[str] = set()  # the records of imports that have details
        self.of_this_file: list[EarlierImport] = []
        self.of_other_fish: list[EarlierImport] = []
        self.namesakes: list[EarlierImport] = []  # with other counts for the same days
        older = []
        for row in project.records.find("imports", {"form": form.name}) if rows else ():
            if found := project.records.find("import_details", {"import_id": row["id"]}, limit=1):
                self._consider(row, found[0])
            else:
                older.append(row)
        for earlier in self._first_release(older) if older else ():
            self._consider_older(earlier)

    def _is_this_file(self, earlier: EarlierImport, share: float, is_other_year: bool) -> bool:
        if earlier.row["source"] == self._table.grid.source:
            return share >= (_NEARLY_ALL if is_other_year else _MOST)
        return share >= _NEARLY_ALL and not is_other_year

    def _pairs(self, earlier: EarlierImport) -> Iterator[tuple[StoredRow, list[Row]]]:
        for record, key in earlier.rows.items():
            stored = self.stored(record)
            if stored and stored.is_imported and key in self.by_key:
                yield (
                    stored,
                    [as_logged(self._form, candidate) for candidate, _ in self.by_key[key]],
                )

    def _share_found(self, earlier: EarlierImport, paired: changed_rows.Pairs) -> float:
        """Counts of zero say nothing, since every weir has them on the same days."""
        again, found = {stored.id for stored, _ in paired.values()}, list[tuple[bool, bool]]()
        for record, key in earlier.rows.items():
            stored = self.stored(record) if self._form.counts else None
            is_zero = stored is not None and not any(map(stored.values.get, self._form.counts))
            found.append((is_zero, key in self.by_key or record in again))
        telling = [is_found for is_zero, is_found in found if not is_zero]
        return fmean(telling or [is_found for _, is_found in found])

    def _consider(self, row: Row, details: Row) -> None:
        form = self._form
        earlier = EarlierImport(row, dict(details["rows"] or {}), details, details["held"] or [])
        self.stand_ins |= details["stand_ins"] or {}
        self.since_format_2 |= earlier.rows.keys()
        theirs, ours = details["options"] or {}, self.signature
        is_same_name = row["source"] == self._table.grid.source
        is_alike = is_same_name or details["headings"] == headings_key(self._table)
        absent = [record for record, key in earlier.rows.items() if key not in self.by_key]
        if not (earlier.rows and is_alike) or row["id"] in self._others:
            return
        if not is_same_name and len(absent) > len(earlier.rows) * _MOST:
            return
        gone = [s for s in map(self.stored, absent) if s and not s.is_deleted]
        new = self._new_rows() if gone else {}
        kept, paired = (changed_rows.pair(form, gone, new, loosely) for loosely in (False, True))
        then, now = (
            each if isinstance(each := o.get("values"), dict) else {} for o in (theirs, ours)
        )
        other = {name for name in then.keys() & now.keys() if then[name] != now[name]}
        is_other_year = theirs.get("year") != ours.get("year")
        if (share := self._share_found(earlier, kept)) >= _MOST and not is_other_year:
            share = self._share_found(earlier, paired)
        if not self._is_this_file(earlier, share, is_other_year):
            self.namesakes += [earlier] if is_same_name and form.counts and paired else []
            return
        if other and (absent or not other.isdisjoint(naming_fields(form))):
            self.of_other_fish.append(earlier)
            return
        self._compare_readings(earlier, theirs)
        # A file of the last few days has dropped the older ones, which are still right.
        first = min(self._days, default="")
        unpaired = {s.id: s for s in gone}.keys() - {stored.id for stored, _ in paired.values()}
        older = {s.id for s in gone if s.id in unpaired and (s.values.get("date") or first) < first}
        earlier.rows = {record: key for record, key in earlier.rows.items() if record not in older}
        earlier.gone = len(unpaired - older)
        self.changed |= {own: stored.id for own, (stored, differs) in paired.items() if differs}
        self.of_this_file.append(earlier)

    def _compare_readings(self, earlier: EarlierImport, theirs: Row) -> None:
        form, ours = self._form, self.signature
        earlier.other_options = [n for n in {**theirs, **ours} if theirs.get(n) != ours.get(n)]
        if earlier.other_options or self._options.replace:
            earlier.misread = sum(
                likeness(form, stored.values) not in [likeness(form, values) for values in read]
                for stored, read in self._pairs(earlier)
            )
            return
        for stored, read in self._pairs(earlier) if form.is_dated else ():
            days = [values["date"] for values in read]
            if not any(days):
                # Its date no longer looks written once, but the row was imported when it did.
                rows = self.by_key[earlier.rows[stored.id]]
                self.stand_ins |= {row_id.own: stored.id for _, row_id in rows}
            elif not (stored.is_edited or stored.is_deleted or stored.values.get("date") in days):
                earlier.other_options, earlier.misread = ["detected"], earlier.misread + 1

    def _new_rows(self) -> dict[str, Row]:
        return {
            row_id.own: as_logged(self._form, candidate)
            for rows in self.by_key.values()
            for candidate, row_id in rows
            if not self.stored(row_id.own)
        }

    def _first_release(self, imports: Sequence[Row]) -> list[EarlierImport]:
        """Their records are found by their ids. An import's own row was written after them."""
        log, found = self._project.log, dict[str, EarlierImport]()
        ticks = {row["id"]: log.of_record(row["id"])[0].tick for row in imports}
        for key, own in self.by_key.items():
            for record in own[0][1].first_release:
                stored = None if record in self.since_format_2 else self.stored(record)
                held = (
                    None
                    if stored
                    else self._project.records.get("held_rows", held_id(record, own[0][0]))
                )
                first = stored or (log.of_record(held["id"])[0] if held else None)
                after = [
                    r
                    for r in imports
                    if first and r["batch"] == first.batch and ticks[r["id"]] > first.tick
                ]
                if after:
                    row = min(after, key=lambda each: ticks[each["id"]])
                    earlier = found.setdefault(row["id"], EarlierImport(row, {}))
                    earlier.rows[record] = key
                    earlier.held += [held["id"]] if held else []
        return list(found.values())

    def _consider_older(self, earlier: EarlierImport) -> None:
        """Its options are not known, so only what this import's own options decide can differ."""
        fields, is_other_year = set[str](), False
        for stored, read in self._pairs(earlier):
            own = min((differing(self._form, stored.values, values) for values in read), key=len)
            earlier.misread += bool(own)
            fields |= own
            days = stored.values.get("date") or "", read[0].get("date") or ""
            is_other_year |= days[0][:4] != days[1][:4] and days[0][4:] == days[1][4:]
        counts = earlier.row["counts"] if isinstance(earlier.row["counts"], dict) else {}
        size = sum(n for name in ("added", "held") if isinstance(n := counts.get(name), int))
        is_same_name = earlier.row["source"] == self._table.grid.source
        share = len(earlier.rows) / max(size, 1)
        if not is_same_name and isinstance(added := counts.get("added"), int) and added:
            # Zeros, and rows held under a date written once, are alike from file to file.
            share = share if len(earlier.rows) - len(earlier.held) >= added else 0
        if not self._is_this_file(earlier, share, is_other_year):
            return
        given = {
            name for candidate, _ in next(iter(self.by_key.values())) for name in candidate.given
        }
        named = (
            fields
            & (given | {"site"} - {c.target for c in self._table.columns})
            & set(naming_fields(self._form))
        )
        if named - ({"date"} if is_other_year and is_same_name else set()):
            self.of_other_fish.append(earlier)
            return
        earlier.other_options = [name for name, own in self._decided().items() if own & fields]
        self.of_this_file.append(earlier)

    def _decided(self) -> dict[str, set[str]]:
        """The fields that each option has a say in."""
        options, everything = self._options, set(self._form.entered)

        def fields(targets: Mapping[str, object] | Sequence[str]) -> set[str]:
            own = {
                headers.HELPERS[name][0] if name in headers.HELPERS else name for name in targets
            }
            return everything if KEEP in own else own | ({"count"} if "tags_seen" in own else set())

        return {
            "year": {"date"} if options.year else set(),
            "dates": set(headers.date_fields(self._form)) if options.dates else set(),
            "ages": {"age"} if options.ages else set(),
            "across": everything if options.across else set(),
            "units": fields(options.units),
            "codes": fields(options.codes),
            "values": fields(options.values),
            "mapping": fields(list(options.mapping.values())),
        }

    def records_of(self, earlier: EarlierImport) -> list[str]:
        """With those whose rows are no longer in the file."""
        if earlier.details:
            return list(earlier.rows)
        changes, own = self._project.log.of_batch(earlier.row["batch"]), list[str]()
        for change in sorted(changes, key=lambda each: each.tick):
            if change.record == earlier.row["id"]:
                break
            own = [] if change.form == "imports" else own
            if change.form == self._form.name and change.action == "import":
                own.append(change.record)
            elif change.form == "held_rows":
                earlier.held.append(change.record)
        return list(dict.fromkeys((*earlier.rows, *own)))

    def require_a_choice(self) -> None:
        """Unless the file has also been imported in just this way, and both were kept."""
        changed = [each for each in self.of_this_file if each.other_options and each.misread]
        if not changed or any(
            each.details and not each.other_options for each in self.of_this_file
        ):
            return
        options = dict.fromkeys(_WORDS.get(name, name) for e in changed for name in e.other_options)
        raise ImportQuestion(
            f"This file was imported before ({changed[-1].describe()}) with other choices ("
            f"{', '.join(options)}), and {counted(sum(e.misread for e in changed), 'record')} "
            "would now be stored differently. Nothing has been changed.",
            "To correct the earlier import, use --replace. To keep both, use --keep-repeats.",
            "Beside If imported before, choose whether to replace it or keep both.",
            "replace",
        )
