"""The Tag Lab's sampling form, which goes to the lab with a sample's heads."""

from collections.abc import Sequence

from reportlab.platypus import Flowable, Spacer

from fieldapp.forms.catalog import adults, shared
from fieldapp.forms.catalog.rack_sample import RACK_SAMPLE
from fieldapp.forms.form import Field, Row
from fieldapp.forms.values.base import Text
from fieldapp.forms.values.codes import Code
from fieldapp.reports.layouts import document, grids, legends
from fieldapp.reports.layouts.blank_paper import PAGE_BOX
from fieldapp.reports.layouts.document import DocumentPart, PageSetup
from fieldapp.reports.layouts.text import labeled_paragraph

# As printed on the Tag Lab's own form: Appendix I of Frost and others (2023).
_SPECIES = {
    "chinook": ("410", "CHIN"), "jack": ("411", "JACK (Chinook only)"), "sockeye": ("420", "SOCK"),
    "coho": ("430", "COHO"), "pink": ("440", "PINK"), "chum": ("450", "CHUM"),
    "steelhead": ("540", "STHD"),
}  # fmt: skip
_DISTRICTS = (*range(101, 117), 150, 152, 154, 156, 157, 181, 182, 183, 189, 191, 192)
_ABOVE = (
    "sample_no", "date", "source", "sample_type", "site", "district", "water_type",
    "anadromous_stream", "sampler",
)  # fmt: skip
_CODE = Field("species_code", "Species code", Text(4))
_COUNTS = tuple(RACK_SAMPLE.columns[name] for name in ("checked", "clips_seen", "all_checked"))
_HEADS = (
    Field("packed", "Packed", Text(2)), adults.HEAD_NO, _CODE, adults.LENGTH, adults.LENGTH_TYPE,
    adults.CLIP_QUALITY, adults.SEX,
)  # fmt: skip
_HEADING = RACK_SAMPLE.paper_title
_CHECKED = "Fish checked for adipose clips (random samples only)"
_APART = " " * 6


def _legend(paper: PageSetup) -> Flowable:
    species = ", ".join(" ".join(printed) for printed in _SPECIES.values())
    return labeled_paragraph([(_CODE.label, species), *legends.legend(_HEADS, paper.protocol)])


def _filled(paper: PageSetup, sample: Row, fish: Sequence[Row]) -> list[Flowable]:
    room, fields = paper.text_width(False), (RACK_SAMPLE.columns[name] for name in _ABOVE)
    code = {"species_code": _SPECIES.get(sample["species"], [None])[0]}
    heads = [each | code | {"packed": "☐"} for each in fish]
    body = [
        grids.labeled_boxes([(f.heading, f.show(sample[f.name])) for f in fields], room, 3),
        *document.subtitle(_CHECKED),
        grids.ruled_table((shared.SPECIES, _CODE, *_COUNTS), [sample | code], room),
        *document.subtitle(f"Heads: {len(heads)}"),
        grids.ruled_table_or_text("No heads were taken.", _HEADS, heads, room),
        Spacer(0, 10),
        grids.box("Comments", sample["comments"] or "", room, 44),
        Spacer(0, 6),
        _legend(paper),
    ]
    name = ", ".join(filter(None, (sample[name] for name in ("sample_no", "date", "site"))))
    return [*document.title(_HEADING), *document.continued_as(name, body)]


def _blank(paper: PageSetup) -> list[list[Flowable]]:
    room, columns = paper.text_width(False), RACK_SAMPLE.columns

    def boxes(*names: str) -> list[tuple[str, str]]:
        return [(columns[name].heading, "") for name in names]

    def choices(name: str) -> list[str]:
        kind = columns[name].kind
        return (
            [each.value for each in kind.choices(paper.protocol)] if isinstance(kind, Code) else []
        )

    def with_heads(top: list[Flowable], *below: Flowable) -> list[Flowable]:
        foot = [Spacer(0, 6), *below, _legend(paper)]
        return [*top, grids.BlankRows(_HEADS, leave=document.height_of(foot, room) + 1), *foot]

    named = [*boxes("sample_no", "date", "site"), PAGE_BOX]
    circled = (
        ("Source (circle one)", _APART.join(choices("source"))),
        ("Sample type", _APART.join(choices("sample_type"))),
        ("Water type", _APART.join(("saltwater", "freshwater"))),
        ("District", "   ".join(f"{district}-" for district in _DISTRICTS) + "   other"),
    )
    species = [
        (f"({code}) {name}", "", "", f"{_APART}y{_APART}n") for code, name in _SPECIES.values()
    ]
    place = [("District-subdistrict", ""), *boxes("anadromous_stream", "sampler")]
    first = [
        *document.title(_HEADING),
        grids.boxes_to_fill(named, room),
        *(grids.box(label, text, room, 22, 110) for label, text in circled),
        grids.boxes_to_fill(place, room),
        *document.subtitle(_CHECKED),
        grids.BlankRows((Field("code", "Species (code)", Text(16)), *_COUNTS), printed=species),
        *document.subtitle("Heads"),
    ]
    second = [
        *document.title(f"{_HEADING}, continued"),
        grids.boxes_to_fill(named, room),
        *document.subtitle("Heads"),
    ]
    comments = grids.box("Comments", "", room, 36, 110)
    return [with_heads(first, comments, Spacer(0, 6)), with_heads(second)]


def tag_lab_forms(paper: PageSetup, samples: Sequence[tuple[Row, Sequence[Row]]]) -> DocumentPart:
    """Each sample with the fish whose heads go with it."""
    sheets = _blank(paper) if paper.is_blank else [_filled(paper, *each) for each in samples]
    return DocumentPart(_HEADING, document.one_to_a_page(sheets))
