"""The window with no console behind it, for shortcuts. It says itself what is refused."""

import sys
from pathlib import Path


def main() -> None:
    from fieldapp.ui.application import run

    run(Path(sys.argv[1]) if sys.argv[1:] else None)


if __name__ == "__main__":
    main()
