"""The window with no console behind it, for shortcuts. It says itself what is refused."""

import gc
import sys
from pathlib import Path


def main() -> None:
    gc.disable()  # until the window is up: nothing that the imports make is garbage
    from fieldapp.ui.application import run

    run(Path(sys.argv[1]) if sys.argv[1:] else None)


if __name__ == "__main__":
    main()
