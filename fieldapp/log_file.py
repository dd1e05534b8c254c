"""The laptop's log of faults, which a crew can send to the office."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from fieldapp import laptop

_LARGEST_LOG = 1_000_000


class _QuietHandler(logging.FileHandler):
    def handleError(self, record: logging.LogRecord) -> None:
        """A full disk is reported by whatever met it, and needs no traceback from here too."""


def path() -> Path:
    return laptop.home() / "fieldapp.log"


def start(version: str) -> logging.FileHandler | None:
    """None if it cannot be written, which must not keep a project from opening."""
    # Rotated only here: Windows cannot rename a log that a second window holds open.
    with suppress(OSError):
        if path().stat().st_size > _LARGEST_LOG:
            path().replace(path().with_suffix(".old.log"))
    try:
        handler = _QuietHandler(path(), encoding="utf-8")
    except OSError:
        return None
    handler.setFormatter(logging.Formatter(f"%(asctime)s {version} %(message)s"))
    logging.getLogger().addHandler(handler)
    return handler


@contextmanager
def recording(version: str) -> Iterator[None]:
    handler = start(version)
    try:
        yield
    finally:
        if handler:
            logging.getLogger().removeHandler(handler)
            with suppress(OSError):
                handler.close()
