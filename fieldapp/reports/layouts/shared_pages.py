"""Several sheets to a page, for a report that gathers many short ones."""

from collections.abc import Sequence
from itertools import groupby

from reportlab.platypus import CondPageBreak, Flowable, PageBreak, Spacer

from fieldapp.reports.layouts import document
from fieldapp.reports.layouts.document import DocumentPart, PageSetup

_GAP, _LEAST_START = 18, 220


class _Gap(Spacer):
    """Takes no room at the top of a page, where a full-page sheet needs all of it."""

    def getSpaceBefore(self) -> float:
        return _GAP


def _sheets(part: DocumentPart) -> list[list[Flowable]]:
    runs = groupby(part.story, lambda each: isinstance(each, PageBreak))
    return [list(run) for is_break, run in runs if not is_break]


def _packing_order(heights: Sequence[float], page: float, cover: float) -> list[int]:
    """The tallest sheet first, each onto the first page with room, so short ones fill the gaps."""
    left = [-cover % page]
    pages: list[list[int]] = [[]]
    for index in sorted(range(len(heights)), key=lambda index: -heights[index]):
        needed = heights[index] + _GAP
        at = next((at for at, room in enumerate(left) if needed <= room), None)
        if at is None:
            left.append(-heights[index] % page)
            pages.append([index])
        else:
            left[at] -= needed
            pages[at].append(index)
    return [index for own in pages for index in sorted(own, key=lambda i: (heights[i] <= page, i))]


def share_pages(
    paper: PageSetup, cover: DocumentPart, parts: Sequence[DocumentPart]
) -> list[DocumentPart]:
    """The cover, then the sheets turned its way, then the others. A page has only one way up."""
    shared = []
    for wide in (cover.wide, not cover.wide):
        room, page = paper.text_width(wide), paper.text_height(wide, cover.heading)
        sheets = [sheet for part in parts if part.wide == wide for sheet in _sheets(part)]
        heights = [document.height_of(sheet, room) for sheet in sheets]
        story = list(cover.story) if wide == cover.wide else []
        for index in _packing_order(heights, page, document.height_of(story, room)):
            if story:
                # A sheet that one page can hold is not split.
                needed = heights[index] if heights[index] <= page else _LEAST_START
                story += [CondPageBreak(min(needed + _GAP, page)), _Gap(0, 0)]
            story += sheets[index]
        if story:
            shared.append(DocumentPart(cover.heading, story, wide))
    return shared
