"""The entry point for shortcuts. It has no console, so it shows errors in a dialog."""

import builtins
import gc
import sys
from collections.abc import Callable
from importlib import import_module
from pathlib import Path


def load() -> Callable[[Path | None], None]:
    """What runs the window, imported in the quickest way."""
    gc.disable()  # until the window is up: nothing that the imports make is garbage
    plain_import = builtins.__import__
    import_module("PySide6.QtCore")
    # PySide's import hook reads every module's source, for a naming style that we do not use.
    builtins.__import__ = plain_import
    from fieldapp.ui.application import run

    return run


def main() -> None:
    load()(Path(sys.argv[1]) if sys.argv[1:] else None)


if __name__ == "__main__":
    main()
