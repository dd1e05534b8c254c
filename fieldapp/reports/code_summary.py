"""The totals of each tag code, above the daily batches that add up to them."""

from collections.abc import Sequence

from reportlab.platypus import Flowable, PageBreak, Spacer

from fieldapp.forms.form import Field, Form, Row
from fieldapp.forms.values.salmon import TAG_CODE
from fieldapp.reports import document, grids
from fieldapp.reports.document import Paper
from fieldapp.reports.text import paragraph

_TITLE = "CWT summary by tag code"
_ADDED_UP = ("injections", "tagged", "overnight_morts", "live", "tested", "valid_tagged")
_BATCH_COLUMNS = (
    "date",
    "machine",
    *_ADDED_UP[:-1],
    "retention",
    "valid_tagged",
    "cumulative_valid",
)


def render(
    paper: Paper, columns: Sequence[Field], codes: Sequence[Row], log: Form, batches: Sequence[Row]
) -> bytes:
    story: list[Flowable] = []
    room = paper.text_width(False)
    for code in codes:
        own = [batch for batch in batches if batch["tag_code"] == code["tag_code"]]
        total = {name: sum(batch[name] or 0 for batch in own) for name in _ADDED_UP}
        story += [PageBreak()] * bool(story)
        story += document.title(f"Tag code {TAG_CODE.show(code['tag_code'])}")
        story += [
            grids.facts([(c.heading, c.show(code[c.name])) for c in columns[1:]], room, 5),
            Spacer(0, 6),
            paragraph(_working(code), 8.5),
            Spacer(0, 8),
            grids.ruled([log.columns[name] for name in _BATCH_COLUMNS], own, room, total),
        ]
    return document.build(paper, _TITLE, story or document.nothing_entered(_TITLE, paper))


def _working(code: Row) -> str:
    return (
        f"Released = {code['tagged']:,} tagged − {code['overnight_morts']:,} overnight deaths − "
        f"{code['pending']:,} pending a test = {code['released']:,}.\n"
        f"Shed = {code['released']:,} released − {code['valid_tagged']:,} valid = {code['shed']:,}."
    )
