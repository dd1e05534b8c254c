"""A result as a PDF or a workbook."""

from fieldapp.estimates.result import EstimateResult
from fieldapp.formats.workbook import workbook_bytes
from fieldapp.forms.form import text_columns
from fieldapp.forms.protocol import Protocol
from fieldapp.progress import Progress, check_cancelled, no_progress
from fieldapp.reports import catalog
from fieldapp.reports.layouts import document, overview_paper
from fieldapp.reports.layouts.overview_paper import Overview, OverviewSection


def pdf(result: EstimateResult, protocol: Protocol, progress: Progress = no_progress) -> bytes:
    paper = document.PageSetup(
        protocol, "Estimate", lambda: check_cancelled(progress), catalog.default_paper_size()
    )
    value, precision = result.headline()
    facts = [(result.label, value)] if value else []
    if value and precision:
        facts.append(("Precision", precision))
    sections = [
        OverviewSection("", text=result.advice),
        OverviewSection("Warnings", text=result.warnings),
        OverviewSection("", charts=result.charts),
        *(
            OverviewSection(table.title, table.columns_in_use(), table.rows)
            for table in result.all_tables()
        ),
        OverviewSection("Method", text=[result.method]),
    ]
    return document.build(
        paper, [overview_paper.overview_part(paper, Overview(result.title, facts, sections))]
    )


def workbook(result: EstimateResult, protocol: Protocol) -> bytes:
    summary = EstimateResult("", "")
    if result.estimate:
        summary.compare("", {result.label: result.estimate})
    notes = [("Title", result.title), ("Project", protocol.name), ("Method", result.method)]
    notes += [
        *(("Advice", words) for words in result.advice),
        *(("Warning", words) for words in result.warnings),
    ]
    sheets = [
        *(("result", table.columns, table.rows) for table in summary.tables),
        (
            "notes",
            text_columns(kind="Kind", words="Text"),
            [{"kind": k, "words": w} for k, w in notes],
        ),
        *((table.name, table.columns, table.rows) for table in result.all_tables()),
    ]
    return workbook_bytes(sheets, protocol.name, lambda: None)
