"""The Tagging Summary and Release sheet: a code's totals, its wire sample and its daily batches."""

from collections.abc import Sequence

from reportlab.platypus import Flowable, Spacer

from fieldapp.forms.form import Field, Form, Row
from fieldapp.forms.protocol import Spool
from fieldapp.forms.values.salmon import TAG_CODE
from fieldapp.reports.layouts import document, grids
from fieldapp.reports.layouts.document import DocumentPart, PageSetup
from fieldapp.reports.layouts.text import paragraph

_TITLE = "Tagging Summary and Release"
_ADDED_UP = ("injections", "tagged", "overnight_morts", "live", "tested", "valid_tagged")
_BATCH_COLUMNS = (
    "date",
    "machine",
    *_ADDED_UP[:-1],
    "retention",
    "valid_tagged",
    "cumulative_valid",
)
_WIRE = "Tape 5 cm of wire from this spool here on the first day the code is used."


def code_sheets(
    paper: PageSetup,
    columns: Sequence[Field],
    codes: Sequence[Row],
    log: Form,
    batches: Sequence[Row],
) -> DocumentPart:
    room, shown = paper.text_width(False), [log.columns[name] for name in _BATCH_COLUMNS]

    def sheet(code: Row) -> list[Flowable]:
        own = [batch for batch in batches if batch["tag_code"] == code.get("tag_code")]
        spool = paper.protocol.tag_codes.get(code.get("tag_code", ""), Spool())
        pairs = [(c.heading, c.show(code.get(c.name))) for c in columns]
        pairs += [
            ("Brood year", str(spool.brood_year or "")),
            ("Tagging site", ", ".join(dict.fromkeys(b["site"] for b in own if b["site"]))),
        ]
        story = [
            *document.title(f"{_TITLE}: {TAG_CODE.show(code['tag_code'])}" if code else _TITLE),
            grids.labeled_boxes(pairs, room, 4),
            Spacer(0, 6),
            grids.box("Wire sample", _WIRE, room, 56),
            Spacer(0, 6),
        ]
        if not code:
            return [*story, grids.BlankRows(shown)]
        total = {name: sum(batch[name] or 0 for batch in own) for name in _ADDED_UP}
        table = grids.ruled_table(shown, own, room, total)
        return [*story, paragraph(_working(code), 8.5), Spacer(0, 8), table]

    return DocumentPart(
        _TITLE, document.one_to_a_page(map(sheet, [{}] if paper.is_blank else codes))
    )


def _working(code: Row) -> str:
    return (
        f"Released = {code['tagged']:,} tagged − {code['overnight_morts']:,} overnight deaths − "
        f"{code['pending']:,} pending a test = {code['released']:,}.\n"
        f"Shed = {code['released']:,} released − {code['valid_tagged']:,} valid = {code['shed']:,}."
    )
