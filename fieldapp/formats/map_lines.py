"""Reading the lines of a GeoJSON file, such as a river's channels, to draw under a map."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from fieldapp.errors import FieldappError
from fieldapp.files import read_input

Line = list[tuple[float, float]]  # longitude and latitude
_LARGEST_FILE = 20_000_000
_REMEDY = "Save the rivers from a GIS as GeoJSON, in latitude and longitude (WGS 84)."


def _lines(part: Any) -> Iterator[Line]:
    """Every geometry is lists of points, however deeply they are nested."""
    if isinstance(part, dict):
        for key in ("features", "geometries", "geometry", "coordinates"):
            yield from _lines(part.get(key))
    elif isinstance(part, list) and part and isinstance(part[0], list | dict):
        if isinstance(part[0], list) and part[0] and not isinstance(part[0][0], list):
            yield [(float(point[0]), float(point[1])) for point in part]
        else:
            for each in part:
                yield from _lines(each)


def read(path: Path) -> list[Line]:
    if len(raw := read_input(path, _LARGEST_FILE + 1)) > _LARGEST_FILE:
        raise FieldappError(f"{path.name} is over 20 MB. Save only this river's lines.")
    try:
        lines = list(_lines(json.loads(raw)))
    except (ValueError, TypeError, LookupError, OverflowError, RecursionError):
        raise FieldappError(f"{path.name} cannot be read as GeoJSON. {_REMEDY}") from None
    if not lines or not all(abs(x) <= 180 and abs(y) <= 90 for line in lines for x, y in line):
        raise FieldappError(f"{path.name} has no lines in latitude and longitude. {_REMEDY}")
    return lines
