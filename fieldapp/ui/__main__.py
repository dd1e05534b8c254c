"""The window with no console behind it, for shortcuts. It says itself what is refused."""

import gc
import sys
from collections.abc import Callable
from importlib import import_module
from pathlib import Path


def load() -> Callable[[Path | None], None]:
    """What runs the window, imported in the quickest way."""
    gc.disable()  # until the window is up: nothing that the imports make is garbage
    # Before Qt, which reads the source of every module that is imported after it.
    for name in ("backups", "entry", "fishing", "history", "pages", "sign_offs", "tables"):
        import_module(f"fieldapp.core.{name}")
    from fieldapp.ui.application import run

    return run


def main() -> None:
    load()(Path(sys.argv[1]) if sys.argv[1:] else None)


if __name__ == "__main__":
    main()
