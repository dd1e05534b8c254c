"""Running an estimate on a project's own records, on a table, or on bare numbers."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import BadOption, FieldappError, counted, quoted, suggest
from fieldapp.estimates.methods import METHODS, PROJECT, TABLE, Method
from fieldapp.forms import protocol_file
from fieldapp.forms.checks.common import SIMULATED_MARK
from fieldapp.forms.match import Contains
from fieldapp.forms.parsing import as_text
from fieldapp.forms.protocol import Protocol
from fieldapp.forms.protocol_reader import read_protocol
from fieldapp.forms.values.base import ParseOptions, Unreadable
from fieldapp.progress import Progress, no_progress
from fieldapp.sync import unresolved

if TYPE_CHECKING:
    from fieldapp.estimates.result import EstimateResult


def find_method(name: str) -> Method:
    if name not in METHODS:
        raise FieldappError(f"There is no estimate {quoted(name)}. {suggest(name, METHODS)}")
    return METHODS[name]


def default_protocol() -> Protocol:
    return read_protocol(protocol_file.load("general") | {"year": 2000, "name": "fieldapp"})


def _read(method: Method, given: Mapping[str, Any], how: ParseOptions) -> dict[str, Any]:
    known = {option.name: option for option in method.options}
    for name in given.keys() - known.keys():
        raise BadOption(name, f"{method.name} has no option {quoted(name)}. {suggest(name, known)}")
    values = {}
    for name, option in known.items():
        try:
            values[name] = option.kind.read(as_text(given.get(name)), how)
        except Unreadable as cause:
            raise BadOption(name, f"{option.label}: {cause}") from None
        if option.required and values[name] is None:
            raise BadOption(name, f"{option.label} is blank. Fill it in and try again.")
        if name == "year" and values[name]:
            how = replace(how, year=values[name])  # for a date that is typed without one
    return values


def run(
    name: str,
    source: ProjectFile | Path | None,
    options: Mapping[str, Any],
    progress: Progress = no_progress,
) -> "EstimateResult":
    from fieldapp.estimates import provenance
    from fieldapp.estimates.estimators import ESTIMATORS
    from fieldapp.estimates.inputs import EstimateInput

    method = find_method(name)
    project, table = (source, None) if isinstance(source, ProjectFile) else (None, source)
    project = project.noting_reads() if project and PROJECT in method.sources else None
    method = method.in_project(project) if project else method
    if (table and TABLE not in method.sources) or (method.needs_source and not (project or table)):
        wanted = " or ".join(f"a {each} file" for each in method.sources) or "numbers alone"
        raise FieldappError(f"{method.title} is calculated from {wanted}. Use that as the input.")
    protocol = project.protocol if project else default_protocol()
    values = _read(method, options, ParseOptions(protocol, protocol.year))
    inputs = EstimateInput(project, table, protocol, values, progress)
    result = ESTIMATORS[name](inputs)
    if values.get("dropout_of") and values["dropout"] is None:
        result.warnings.append("The dropout sample size is not used, since no dropout is entered.")
    result.provenance = provenance.of(inputs, method, result)
    in_doubt = unresolved.warnings(project, progress=progress) if project else []
    result.warnings = list(
        dict.fromkeys([*_simulated_warnings(project), *in_doubt, *result.warnings])
    )
    return result


def _simulated_warnings(project: ProjectFile | None) -> list[str]:
    if project is None or project.protocol.is_demo:
        return []
    marked = {"comments": Contains(SIMULATED_MARK)}
    forms = (form.name for form in project.forms.values() if "comments" in form.entered)
    count = sum(project.records.count(name, marked) for name in forms)
    if not count:
        return []
    return [
        f"This file has {counted(count, 'record')} with made-up values from a simulated device, "
        "and they are included in this estimate. Fix or delete them in Review."
    ]
