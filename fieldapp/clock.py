"""The laptop's date and time, read in one place so that tests can set them."""

from datetime import datetime


def now() -> datetime:
    return datetime.now()


def today() -> str:
    return now().date().isoformat()
