"""Deciding for a whole file whether its dates are month first or day first."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import pairwise

from fieldapp.devices.times import DateReader, is_year_first, read_day
from fieldapp.forms.values.dates import days_between

ORDERS = {"mdy": "month first", "dmy": "day first"}
_DAYS_IN_A_RUN = 14
_HOW_TO_CHANGE = (
    "If that is wrong, load the file again with Dates set to {words} (--dates {order}). "
    "That replaces this load."
)


@dataclass
class OrderChoice:
    order: str
    is_swapped: bool = False
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def _other(order: str) -> str:
    return "dmy" if order == "mdy" else "mdy"


def proved_by(written: str) -> str | None:
    possible = [order for order in ORDERS if read_day(written, order)]
    return possible[0] if len(possible) == 1 else None


def _is_ambiguous(written: str) -> bool:
    return not proved_by(written) and read_day(written, "mdy") != read_day(written, "dmy")


def _only(fits: Callable[[str], bool]) -> str | None:
    orders = [order for order in ORDERS if fits(order)]
    return orders[0] if len(orders) == 1 else None


def _span(days: Iterable[str | None]) -> int:
    known = sorted(filter(None, days))
    return days_between(known[0], known[-1]) if known else 0


class DateSurvey(DateReader):
    """Collects the dates that a parser meets, on a first pass through a file."""

    def __init__(self) -> None:
        super().__init__()
        self._runs: list[str] = []  # each date, whenever it changes
        self._lines: Counter[str] = Counter()
        self._downloads: dict[tuple[str, str], None] = {}
        self._titles: list[str] = []

    def day(self, written: str) -> str | None:
        return self.add(written, 1)

    def add(self, written: str, lines: int) -> str | None:
        day = read_day(written, "mdy") or read_day(written, "dmy")
        if day:
            self._lines[written] += lines
            if self._runs[-1:] != [written]:
                self._runs.append(written)
        return day

    def note_download(self, scanned: str, downloaded: str) -> None:
        self._downloads[scanned, downloaded] = None

    def note_title(self, written: str) -> None:
        self._titles.append(written)

    def choose(
        self, usual: str, is_fixed: bool, given: str | None, before: str | None, is_workbook: bool
    ) -> OrderChoice:
        """By proof, then the user's word, then the last load, then evidence, then what is usual.

        `is_fixed` is for a device that has no setting for the order.
        """
        proofs = self._proofs(is_fixed)
        if len(proofs) == 2:
            return self._mixed(proofs, given or before, usual)
        if proofs:
            [(order, dates)] = proofs.items()
            choice = OrderChoice(order, is_workbook and self._are_cells_swapped(order))
            words = f"Dates were read {ORDERS[order]}, since {dates[0]} can be read no other way."
            if given not in (None, order) or (is_fixed and order != usual):
                choice.warnings.append(words)
            elif order != usual:
                choice.notes.append(words)
            if choice.is_swapped:
                choice.warnings.append(
                    "A spreadsheet exchanged the day and month of the dates up to the 12th, and "
                    "left the others as text. They were changed back. Check the first and last."
                )
            return choice
        example = next(filter(_is_ambiguous, self._lines), None)
        if example is None:
            return OrderChoice(usual)
        if is_fixed:
            words = f"Dates were read {ORDERS[usual]}, which is how this reader always writes them."
            return OrderChoice(usual, warnings=[words] if given not in (None, usual) else [])
        return self._unproved(example, usual, given, before)

    def _proofs(self, is_fixed: bool) -> dict[str, list[str]]:
        """The dates that prove each order."""
        runs = self._runs
        # Against the device's own rule, one odd line in the middle of a day is only damage.
        strays = {
            date
            for earlier, date, later in zip(runs, runs[1:], runs[2:], strict=False)
            if is_fixed and earlier == later and self._lines[date] == 1
        }
        proofs: dict[str, list[str]] = {}
        for dates in (self._lines, dict.fromkeys(date for _, date in self._downloads)):
            for date in dates:
                if date not in strays and (order := proved_by(date)):
                    proofs.setdefault(order, []).append(date)
            if proofs:
                break
        return proofs

    def _mixed(self, proofs: dict[str, list[str]], given: str | None, usual: str) -> OrderChoice:
        order = given or max(
            (usual, _other(usual)), key=lambda each: sum(self._lines[d] for d in proofs[each])
        )
        other = _other(order)
        words = (
            f"This file has dates in both orders, such as {proofs[order][0]} and "
            f"{proofs[other][0]}. All were read {ORDERS[order]}, and lines that do not fit are "
            "listed as damaged. If the order changes partway, split the file there."
        )
        return OrderChoice(order, warnings=[words])

    def _are_cells_swapped(self, order: str) -> bool:
        """A spreadsheet set to the other order makes dates only of those that it can misread."""
        cells = [date for date in self._lines if is_year_first(date)]
        texts = [date for date in self._lines if not is_year_first(date)]
        swapped = DateReader(order, is_swapped=True)
        return (
            bool(texts)
            and all(map(proved_by, texts))
            and all(map(swapped.day, cells))
            and _span(map(swapped.day, self._lines)) < _span(self._days(order))
        )

    def _unproved(
        self, example: str, usual: str, given: str | None, before: str | None
    ) -> OrderChoice:
        likely, evidence = self._evidence()
        order = given or before or likely or usual
        other, choice = _other(order), OrderChoice(order)
        read = f"Dates were read {ORDERS[order]}, so {example} is {read_day(example, order)}"
        change = _HOW_TO_CHANGE.format(words=ORDERS[other], order=other)
        if likely == other:
            choice.warnings.append(f"{read}. But {evidence} only {ORDERS[other]}. {change}")
        elif given:
            choice.notes.append(f"{read}, as you chose.")
        elif likely:
            messages = choice.notes if order == usual else choice.warnings
            messages.append(f"{read}, since {evidence} only that way. {change}")
        else:
            cause = "as when it was last loaded" if before else "which is usual for this format"
            choice.warnings.append(
                f"Nothing in this file shows the order of day and month. {read}, {cause}. {change}"
            )
        return choice

    def _days(self, order: str) -> list[str]:
        # A lost clock restarts on January 1, which says nothing of the order.
        days = (read_day(date, order) for date in self._runs)
        return [day for day in days if day and not day.endswith("-01-01")]

    def _evidence(self) -> tuple[str | None, str]:
        def precedes_download(order: str) -> bool:
            return all(
                (read_day(scanned, order) or "") <= (read_day(downloaded, order) or "~")
                for scanned, downloaded in self._downloads
            )

        def runs_forward(order: str) -> bool:
            return all(earlier <= later for earlier, later in pairwise(self._days(order)))

        def is_one_run(order: str) -> bool:
            is_enough = len(self._lines) > 2 or any(map(is_year_first, self._lines))
            return is_enough and _span(self._days(order)) <= _DAYS_IN_A_RUN

        def fits_title(order: str) -> bool:
            return all(read_day(date, order) for date in self._titles)

        for fits, words in (
            (precedes_download, "the detections come before their download"),
            (is_one_run, "the days are close together"),
            (runs_forward, "the lines run forward in time"),
            (fits_title, "the date of the export can be read"),
        ):
            if order := _only(fits):
                return order, words
        return None, ""
