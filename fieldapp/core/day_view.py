"""All that Today says about a day, but for its charts."""

from dataclasses import dataclass

from fieldapp.core import day_totals, goals, owed, sign_offs
from fieldapp.core.book import Book, Progress
from fieldapp.core.owed import Owed
from fieldapp.core.tables import Listing


@dataclass(frozen=True)
class DayView:
    owed: list[Owed]
    totals: Listing
    standings: list[goals.Standing]
    signed: sign_offs.SignOff | None


def of(book: Book, day: str, progress: Progress) -> DayView:
    items, totals = owed.listed(book, day), day_totals.for_people(day_totals.of_day(book, day))
    progress(0, 0)
    return DayView(items, totals, goals.as_of(book, day), sign_offs.of_day(book, day))
