"""Errors caused by the user or the machine, as opposed to bugs."""

import re
from collections.abc import Iterable, Sequence
from difflib import get_close_matches


class FieldappError(Exception):
    """A request failed and nothing changed. The message gives the place, cause and remedy."""


class StorageError(FieldappError):
    """The disk, not the data, is at fault: full, locked, read-only or damaged."""


class FileInUse(StorageError):
    """Another program is holding the file. Nothing is wrong with it, and it may soon be free."""


class DamagedFile(StorageError):
    """The project file is damaged, and cannot be read."""


class ConsentNeeded(FieldappError):
    """A write that the window repeats once it has asked. `declined` is said if it is refused."""

    declined: str


class Declined(FieldappError):
    """The user was asked about a write, and said no."""


class AnotherCamp(ConsentNeeded):
    """A camp's window was about to change another camp's records."""

    def __init__(self, site: str | None, own: Iterable[str]) -> None:
        whose = f"another camp's records at {site}" if site else "another laptop's records"
        super().__init__(f"This would change {whose}. This laptop is for {', '.join(own)}.")
        self.site, self.declined = site, str(self)


class ReasonNeeded(ConsentNeeded):
    """A change to a day that has been closed came with no reason."""

    def __init__(self, day: str, closed: str) -> None:
        super().__init__(f"{closed} Changing it needs a reason (on the command line, --reason).")
        self.day, self.closed = day, closed
        self.declined = f"{closed} Changing it needs a reason."


class CannotEstimate(FieldappError):
    """The data cannot support this estimate. The text says why, and what would."""


class BadOption(FieldappError):
    """An estimate's option cannot be used. `name` lets the window point at its box."""

    def __init__(self, name: str, message: str) -> None:
        super().__init__(message)
        self.name = name


class Cancelled(FieldappError):
    """The user stopped a long job."""


def suggest(word: str, known: Iterable[str]) -> str:
    """The remedy for a mistyped name: the nearest known one, or else the whole list."""
    names = list(known)
    by_lower = {name.lower(): name for name in names}
    by_words = {frozenset(name.split("_")): name for name in by_lower}
    if reordered := by_words.get(frozenset(word.lower().split("_"))):
        return f"Did you mean {by_lower[reordered]}?"
    if near := get_close_matches(word.lower(), by_lower, n=1, cutoff=0.7):
        return f"Did you mean {by_lower[near[0]]}?"
    return f"Use one of: {', '.join(names)}." if names else "Remove it."


def quoted(text: object) -> str:
    """Users' text as a message shows it, cut where it would bury the remedy."""
    shown = str(text)
    return f"“{shown if len(shown) <= 80 else shown[:77] + '…'}”"


def joined(words: Sequence[str]) -> str:
    """Such as: a, b and c."""
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def counted(number: int, noun: str) -> str:
    plural = noun if noun.endswith("fish") else noun + ("es" if noun.endswith(("ch", "x")) else "s")
    plural = re.sub("(?<=[^aeo])ys$", "ies", plural)
    return f"{number:,} {noun if number == 1 else plural}"
