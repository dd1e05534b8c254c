"""Tying a result to what it came from: its records, their open problems, and a digest."""

import hashlib
import json
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from pathlib import Path

from fieldapp.core import review
from fieldapp.errors import counted
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.estimates.methods import FilePath, Method
from fieldapp.estimates.result import EstimateResult, Provenance
from fieldapp.forms.form import Form, Row
from fieldapp.forms.match import Where, in_season
from fieldapp.progress import check_cancelled
from fieldapp.version import __version__

UNEXPLAINED = "Not used"  # by a fault of ours: an estimate should give each of its records a reason
_NOT_DATA = ("comments", "crew", "sampler", "observer")
_PAGE = 500


def scope_of(form: Form, species: str | None, year: int | None) -> Where | None:
    """A form's records of this species and season. None if it has no species."""
    if not form.field_as("species"):
        return None
    return {form.field_as("species"): species} | (
        {"date": in_season(year)} if year and form.is_dated else {}
    )


def _account_for_the_rest(inputs: EstimateInput, method: Method, result: EstimateResult) -> None:
    ledger, records = result.ledger, inputs.project.store.records
    for record, entry in ledger.borrowed.items():
        if record not in ledger.entries:
            result.leave_out([{"id": record, "form": entry.form}], entry.left_out[0])
    for form in inputs.project.forms.values():
        if where := scope_of(form, ledger.species, ledger.year):
            rest = (r for r in records.ids(form.name, [(where, ())]) if r not in ledger.entries)
            other = f"Records that this estimate does not need: {form.title}"
            result.leave_out(
                ({"id": record, "form": form.name} for record in rest),
                UNEXPLAINED if form.name in method.reads else other,
            )


def _digest(parts: Iterable[object]) -> str:
    """Ids and order are left out, so the same data gives the same digest in any file."""
    lines = sorted(json.dumps(part, sort_keys=True, default=str) for part in parts)
    return hashlib.sha256("\n".join(lines).encode()).hexdigest()


def _stored(inputs: EstimateInput, result: EstimateResult) -> list[tuple[Form, list[Row]]]:
    ids: dict[str, list[str]] = {}
    for record, entry in result.ledger.entries.items():
        ids.setdefault(entry.form, []).append(record)
    project = inputs.project
    return [
        (form, list(project.store.records.by_ids(name, ids[name]).values()))
        for name, form in project.forms.items()
        if name in ids
    ]


def _problems(
    inputs: EstimateInput,
    method: Method,
    result: EstimateResult,
    stored: Sequence[tuple[Form, list[Row]]],
) -> list[Row]:
    project, ledger = inputs.project, result.ledger
    found = [
        held
        for held in review.held_findings(project)
        if held.form in method.reads
        and (not ledger.year or held.held_year in (None, str(ledger.year)))
    ]
    if found:
        result.warnings.append(
            f"Review is holding {counted(len(found), 'row')} that could belong in this estimate. "
            "A held row is not counted until it is fixed."
        )
    for form, rows in stored:
        context = project.cached_context(form)
        for done, row in enumerate(rows):
            if done % _PAGE == 0:
                check_cancelled(inputs.progress)
            # A problem may be the very reason that a record was left out.
            if form.name in method.reads or ledger.entries[row["id"]].used_as:
                found += review.findings_of(project, row, context)
    return [review.problem_row(finding) for finding in found]


def _record(form: Form, row: Row, result: EstimateResult) -> Row:
    entry = result.ledger.entries[row["id"]]
    return {
        "form": form.name,
        "date": row.get("date"),
        "record": form.describe(row | {"date": None}),
        "tag": form.value(row, "tag"),
        "used_as": "; ".join(entry.used_as) or None,
        "left_out": "; ".join(entry.left_out) or None,
        "id": row["id"],
    }


def _file_digests(path: Path, method: Method) -> list[object]:
    folder = path if path.is_dir() else path.parent
    files = [folder / name for name in method.files] or [path]
    return [hashlib.sha256(each.read_bytes()).hexdigest() for each in files]


def of(inputs: EstimateInput, method: Method, result: EstimateResult) -> Provenance:
    given = {name: value for name, value in inputs.options.items() if value is not None}
    defaults = {
        option.name: inputs.defaults[option.name]
        for option in method.options
        if option.name not in given and inputs.defaults.get(option.name) is not None
    }
    paths = [
        Path(given[o.name])
        for o in method.options
        if isinstance(o.kind, FilePath) and o.name in given
    ]
    data = [
        each
        for path in filter(None, (inputs.table, *paths))
        for each in _file_digests(path, method)
    ]
    problems, records = [], []
    if inputs.project_or_none:
        _account_for_the_rest(inputs, method, result)
        stored, protocol = _stored(inputs, result), inputs.project.protocol_in(result.ledger.year)
        problems = _problems(inputs, method, result, stored)
        result.form_titles = {name: form.title for name, form in inputs.project.forms.items()}
        records = [_record(form, row, result) for form, rows in stored for row in rows]
        data += [*result.ledger.readings, asdict(protocol.abundance), asdict(protocol.tracking)]
        data += [
            (
                form.name,
                {n: row[n] for n in form.entered if row[n] is not None and n not in _NOT_DATA},
            )
            for form, rows in stored
            for row in rows
            if result.ledger.entries[row["id"]].used_as
        ]
    seed = (given | defaults).get("seed")
    digest = _digest(data) if data else None
    return Provenance(__version__, given, defaults, seed, digest, problems, records)
