"""How long work reports its progress, and learns that the user has canceled it."""

from collections.abc import Callable

# Called now and then with the work done and its total. It may raise Cancelled.
Progress = Callable[[int, int], None]


def no_progress(done: int, total: int) -> None:
    pass


def check_cancelled(progress: Progress) -> None:
    """Raises Cancelled if the user has asked to stop. For work whose total is not known."""
    progress(0, 0)
