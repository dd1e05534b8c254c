"""A result as a PDF or a workbook."""

from collections import Counter
from dataclasses import replace
from itertools import groupby

from fieldapp.errors import counted
from fieldapp.estimates.result import (
    EstimateResult,
    ResultTable,
    format_option,
    make_table,
)
from fieldapp.estimates.strata_options import short_date
from fieldapp.formats.workbook import workbook_bytes
from fieldapp.forms.form import Row, text_columns
from fieldapp.forms.protocol import Protocol
from fieldapp.progress import Progress, check_cancelled, no_progress
from fieldapp.reports import catalog
from fieldapp.reports.layouts import document, overview_paper
from fieldapp.reports.layouts.overview_paper import Overview, OverviewSection

_WIDEST_MATRIX = 14  # columns on a page
_PROBLEM_LABELS = {
    "form": "Form",
    "record": "Record",
    "rule": "Rule",
    "message": "Problem",
    "id": "Id",
}
_NOT_IN_SEASON = ("pool_rows", "pool_columns", "draws", "sexes")
_RECORD_LABELS = {
    "form": "Form", "date": "Date", "record": "Record", "used_as": "Used as",
    "left_out": "Left out", "id": "Id",
}  # fmt: skip


def _tag_ranges(tags: list[str]) -> list[str]:
    numbers = sorted((int(tag), tag) for tag in tags if tag.isdecimal())
    runs = (
        [tag for _, (_, tag) in run]
        for _, run in groupby(enumerate(numbers), lambda n: n[1][0] - n[0])
    )
    return [
        *("–".join(dict.fromkeys((run[0], run[-1]))) for run in runs),
        *(t for t in tags if not t.isdecimal()),
    ]


def _which(records: list[Row]) -> str:
    """Tag numbers as ranges, and the rest by day: a line for each fish would run to 100 pages."""
    tags = _tag_ranges([row["tag"] for row in records if row["tag"]])
    days = Counter(row["date"] for row in records if row["date"] and not row["tag"])
    parts = [f"Tags {', '.join(tags)}."] if tags else []
    for year, own in groupby(sorted(days), lambda day: day[:4]):
        parts.append(f"{year}: {', '.join(f'{short_date(day)} ({days[day]})' for day in own)}.")
    if others := [row["record"] for row in records if not row["date"] and not row["tag"]]:
        parts.append(f"{'; '.join(others)}.")
    return " ".join(parts)


def _records_used(result: EstimateResult) -> list[str]:
    groups: dict[tuple[str, str], list[Row]] = {}
    for row in result.provenance.records:
        for role in row["used_as"].split("; ") if row["used_as"] else ():
            groups.setdefault((role, row["form"]), []).append(row)
    return [
        f"{role}, from {result.form_titles[form]}: {counted(len(rows), 'record')}. {_which(rows)}"
        for (role, form), rows in groups.items()
    ]


def _sections(table: ResultTable) -> list[OverviewSection]:
    """A matrix too wide for the page goes on in parts, each with its first column."""
    first, *rest = table.columns_in_use()
    size = _WIDEST_MATRIX if table.name == "matrix" else max(len(rest), 1)
    return [
        OverviewSection(
            table.title + (", continued" if start else ""),
            [first, *rest[start : start + size]],
            table.rows,
        )
        for start in range(0, max(len(rest), 1), size)
    ]


def _full(result: EstimateResult) -> list[OverviewSection]:
    return [
        OverviewSection("", text=[*result.notes(), *result.advice]),
        OverviewSection("Warnings", text=result.warnings),
        OverviewSection("", charts=result.charts),
        *(section for table in result.all_tables() for section in _sections(table)),
        OverviewSection("Method", text=[result.method]),
        OverviewSection("The records that went in", text=_records_used(result)),
    ]


def _bulletin(result: EstimateResult) -> list[OverviewSection]:
    source = result.provenance
    options = "; ".join(
        f"{n.replace('_', ' ')} {format_option(v)}"
        for n, v in (source.options | source.defaults).items()
        if n in source.options or n not in _NOT_IN_SEASON
    )
    made = (
        f"fieldapp {source.version}. Options: {options}. Data digest: {source.data_digest}. The "
        "workbook of this estimate lists every record that went in."
    )
    # With the SE too, a run of six figures is too wide for the page. The chart shows it.
    if moved := result.table("moved"):
        moved = replace(moved, columns=[each for each in moved.columns if each.name != "se"])
    return [
        OverviewSection(
            "", text=[*result.advice, *result.notes(), *(f"Warning: {w}" for w in result.warnings)]
        ),
        OverviewSection("", charts=result.charts[:2]),
        *(_sections(moved) if moved else ()),
        OverviewSection("", text=[made]),
    ]


def pdf(result: EstimateResult, protocol: Protocol, progress: Progress = no_progress) -> bytes:
    kind = "Weekly bulletin" if result.is_bulletin else "Estimate"
    paper = document.PageSetup(
        protocol, kind, lambda: check_cancelled(progress), catalog.default_paper_size()
    )
    value, precision = result.headline()
    facts = [(result.label, value)] if value else []
    if value and precision:
        facts.append(("Precision", precision))
    if result.projected:
        facts.append(("Projected season total", ", ".join(filter(None, result.projection()))))
    sections = _bulletin(result) if result.is_bulletin else _full(result)
    overview = Overview(result.title, facts, sections, is_one_page=result.is_bulletin)
    return document.build(paper, [overview_paper.overview_part(paper, overview)])


def workbook(result: EstimateResult, protocol: Protocol) -> bytes:
    summary = EstimateResult("", "")
    if result.estimate:
        summary.compare("", {result.label: result.estimate})
    notes = [("Title", result.title), ("Project", protocol.name), ("Method", result.method)]
    notes += [
        *(("Advice", words) for words in (*result.advice, *result.notes())),
        *(("Warning", words) for words in result.warnings),
    ]
    records = make_table("records", "", result.provenance.records, _RECORD_LABELS)
    problems = make_table("open_problems", "", result.provenance.open_problems, _PROBLEM_LABELS)
    sheets = [
        *(("result", table.columns, table.rows) for table in summary.tables),
        (
            "notes",
            text_columns(kind="Kind", words="Text"),
            [{"kind": k, "words": w} for k, w in notes],
        ),
        *(
            (table.name, table.columns, table.rows)
            for table in (*result.all_tables(), problems, records)
            if table.rows
        ),
    ]
    return workbook_bytes(sheets, protocol.name, lambda: None)
