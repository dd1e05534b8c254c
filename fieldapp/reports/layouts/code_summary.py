"""The Tagging Summary and Release sheet: a code's totals, its wire sample and its daily batches."""

from collections.abc import Sequence
from dataclasses import replace

from reportlab.platypus import Flowable, PageBreak, Spacer

from fieldapp.forms.catalog.cwt.pens import pens_of
from fieldapp.forms.form import Field, Form, Row
from fieldapp.forms.values.salmon import TAG_CODE
from fieldapp.reports.layouts import document, grids
from fieldapp.reports.layouts.document import DocumentPart, PageSetup
from fieldapp.reports.layouts.text import paragraph

_TITLE = "Tagging Summary and Release"
_BATCH_COLUMNS = (
    "date", "machine", "pen", "injections", "tagged", "overnight_morts", "later_morts", "live",
    "tested", "retention", "retagged", "valid_tagged", "cumulative_valid",
)  # fmt: skip
_UNUSUAL = ("pen", "later_morts", "retagged")
_ADDED_UP = (
    "injections", "tagged", "overnight_morts", "later_morts", "live", "tested", "retagged",
    "valid_tagged",
)  # fmt: skip
_SHORT = {"overnight_morts": "Deaths", "cumulative_valid": "Running total"}
_WIRE = "Tape 5 cm of wire from this spool here on the first day the code is used."


def _lines(batches: Sequence[Row]) -> list[Row]:
    """Each sheet's own part of its pen's figures, so that the columns add up."""
    firsts = {pen.sheets[0]["id"] for pen in pens_of(batches)}
    return [
        batch
        | {"overnight_morts": batch["overnight_share"], "later_morts": batch["later_share"]}
        | {"retagged": batch["retagged_share"]}
        | {"tested": batch["test_size"] if batch["id"] in firsts else None}
        for batch in batches
    ]


def _facts(code: Row, batches: Sequence[Row]) -> list[tuple[str, str]]:
    released = sorted(batch["released_on"] for batch in batches if batch["retention"] is not None)
    return [
        ("Brood year", str(code.get("brood_year") or "")),
        ("Tagging site", ", ".join(dict.fromkeys(b["site"] for b in batches if b["site"]))),
        ("First release", released[0] if released else ""),
        ("Last release", released[-1] if released else ""),
    ]


def code_sheets(
    paper: PageSetup,
    columns: Sequence[Field],
    codes: Sequence[Row],
    log: Form,
    batches: Sequence[Row],
) -> DocumentPart:
    room = paper.text_width(False)

    def sheet(code: Row) -> list[Flowable]:
        own = _lines([batch for batch in batches if batch["tag_code"] == code.get("tag_code")])
        used = [n for n in _BATCH_COLUMNS if n not in _UNUSUAL or any(row[n] for row in own)]
        shown = [log.columns[name] for name in used]
        if len(shown) > len(_BATCH_COLUMNS) - len(_UNUSUAL):
            shown = [replace(each, label=_SHORT.get(each.name, each.label)) for each in shown]
        pairs = [(c.heading, c.show(code.get(c.name))) for c in columns] + _facts(code, own)
        story = [
            *document.title(f"{_TITLE}: {TAG_CODE.show(code['tag_code'])}" if code else _TITLE),
            grids.labeled_boxes(pairs, room, 4),
            Spacer(0, 6),
            grids.box("Wire sample", _WIRE, room, 56),
            Spacer(0, 6),
        ]
        if not code:
            return [*story, grids.BlankRows(shown), PageBreak(), *continuation(shown)]
        total = {name: sum(row[name] or 0 for row in own) for name in _ADDED_UP}
        table = grids.ruled_table(shown, own, room, total)
        name = f"Tag code {TAG_CODE.show(code['tag_code'])}"
        return [
            *story,
            paragraph(_working(code, own), 8.5),
            Spacer(0, 8),
            *document.continued_as(name, [table]),
        ]

    def continuation(shown: Sequence[Field]) -> list[Flowable]:
        head = grids.boxes_to_fill([("Tag code", ""), ("Tagging site", "")], room)
        return [*document.title(f"{_TITLE}, continued"), head, Spacer(0, 6), grids.BlankRows(shown)]

    return DocumentPart(
        _TITLE, document.one_to_a_page(map(sheet, [{}] if paper.is_blank else codes))
    )


def _working(code: Row, batches: Sequence[Row]) -> str:
    later = f"{code['later_morts']:,} later deaths − " if code["later_morts"] else ""
    lines = [
        f"Released = {code['tagged']:,} tagged − {code['overnight_morts']:,} overnight deaths − "
        f"{later}{code['pending']:,} pending a test = {code['released']:,}.",
        f"Shed = {code['released']:,} released − {code['valid_tagged']:,} valid = "
        f"{code['shed']:,}.",
    ]
    if code["retagged"]:
        lines.append(
            f"Valid includes {code['retagged']:,} fish retagged after a failed test. Retention is "
            "before retagging."
        )
    if any(batch["pen"] for batch in batches):
        lines.append(
            "A sheet has its part of its pen's deaths. A pen's test is listed whole, once."
        )
    return "\n".join(lines)
