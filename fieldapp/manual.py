"""The manual's pages, which are installed with the program so that they need no internet."""

from pathlib import Path


def folder() -> Path:
    installed = Path(__file__).with_name("manual_pages")
    return installed if installed.is_dir() else Path(__file__).parents[1] / "docs"
