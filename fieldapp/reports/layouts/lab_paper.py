"""Printouts that go to the labs with scales and tissue."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from reportlab.lib import colors
from reportlab.platypus import Flowable, KeepTogether, Spacer, Table

from fieldapp.forms.catalog import adults, shared
from fieldapp.forms.form import Field, Row
from fieldapp.forms.values.base import Text
from fieldapp.forms.values.codes import species_title
from fieldapp.forms.values.dates import long_date
from fieldapp.reports.layouts import document, grids
from fieldapp.reports.layouts.document import DocumentPart, PageSetup
from fieldapp.reports.layouts.text import SMALLEST, paragraph

_LABEL_LINES = (
    "Bottle", "Lab code (SILLY)", "Location", "Sample dates", "Samplers", "Fish sampled", "Species",
    "Latitude, longitude",
)  # fmt: skip
_LABEL_HEIGHT = 162


@dataclass(frozen=True)
class FishGroup:
    """Fish that share a scale card or a bottle."""

    number: str
    fish: Sequence[Row]

    def listed(self, name: str) -> str:
        return ", ".join(dict.fromkeys(str(each[name]) for each in self.fish if each.get(name)))

    @property
    def dates(self) -> str:
        days = sorted(each["date"] for each in self.fish)
        return " to ".join(map(long_date, dict.fromkeys((days[0], days[-1]))))

    @property
    def species(self) -> str:
        return ", ".join(map(species_title, self.listed("species").split(", ")))


def scale_cards(paper: PageSetup, cards: Sequence[FishGroup]) -> DocumentPart:
    """With empty columns for the ager."""
    room, heading, story = paper.text_width(False), "Scale cards", list[Flowable]()
    columns = (
        Field("card_position", "Position", adults.POSITION.kind), shared.DATE, shared.FISH_NO,
        adults.SEX, adults.LENGTH, adults.NO_SCALE, adults.AGE, adults.AGE_ERROR_CODE,
        shared.COMMENTS,
    )  # fmt: skip
    for card in cards:
        facts = (card.species, card.listed("site"), card.listed("stream_code"), card.dates)
        words = " · ".join(filter(None, (f"Card {card.number}", *facts, card.listed("sampler"))))
        table = grids.ruled_table(columns, card.fish, room)
        story.append(KeepTogether([Spacer(0, 10), paragraph(words, 10, True), Spacer(0, 3), table]))
    return DocumentPart(heading, story)


def genetics(paper: PageSetup, vials: Sequence[Row], bottles: Sequence[FishGroup]) -> DocumentPart:
    room, heading, story = paper.text_width(False), "Genetic samples", list[Flowable]()
    if vials:
        columns = (
            shared.VIAL, shared.DATE, shared.SITE, shared.SPECIES, adults.SEX, adults.LENGTH,
            shared.TAG, adults.CARD, adults.POSITION,
        )  # fmt: skip
        used = [c for c in columns if any(row.get(c.name) is not None for row in vials)]
        story += [
            *document.subtitle(f"Vials: {len(vials):,}"),
            grids.ruled_table(used, vials, room),
        ]
    if bottles:
        rows = [_label_values(bottle) for bottle in bottles]
        named = [Field(name, name, Text()) for name in _LABEL_LINES if name in rows[0]]
        story += [
            *document.subtitle(f"Bottles: {len(rows):,}"),
            grids.ruled_table(named, rows, room),
        ]
    return DocumentPart(heading, [*document.title(heading), *story] if story else [])


def _label_values(bottle: FishGroup) -> dict[str, str]:
    return {
        "Bottle": bottle.number,
        "Location": bottle.listed("site"),
        "Sample dates": bottle.dates,
        "Samplers": bottle.listed("sampler"),
        "Fish sampled": f"{len(bottle.fish):,}",
        "Species": bottle.species,
    }


def _label(values: dict[str, str], room: float) -> list[Flowable]:
    cells = [
        [paragraph(name, SMALLEST), paragraph(values.get(name, ""), 8.5, bold=True)]
        for name in _LABEL_LINES
    ]
    style: list[Any] = [
        ("LINEBELOW", (1, 0), (1, -1), 0.3, colors.grey),
        ("VALIGN", (0, 0), (-1, -1), "BOTTOM"),
        ("TOPPADDING", (0, 0), (-1, -1), 3),
        ("BOTTOMPADDING", (0, 0), (-1, -1), 1),
    ]
    lines = Table(
        cells, [94, room - 94], style=style, minRowHeights=[17] * len(cells), splitInRow=1
    )
    note = paragraph("Preserved in ethanol. Write in pencil.", SMALLEST)
    return [lines, Spacer(0, 5), note]


def bottle_labels(paper: PageSetup, bottles: Sequence[FishGroup]) -> DocumentPart:
    """To be cut out along the dashes."""
    half = paper.text_width(False) / 2
    values = [{}] * 8 if paper.is_blank else list(map(_label_values, bottles))
    labels: list[Any] = [_label(each, half - 16) for each in values]
    labels += [""] * (len(labels) % 2)
    rows = [labels[start : start + 2] for start in range(0, len(labels), 2)]
    style: list[Any] = [
        ("GRID", (0, 0), (-1, -1), 0.5, colors.black, None, (3, 3)),
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
    ]
    story = [
        Table([row], [half] * 2, style=style, minRowHeights=[_LABEL_HEIGHT], splitInRow=1)
        for row in rows
    ]
    return DocumentPart("Bottle labels", story)
