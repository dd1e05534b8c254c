"""The peak count of a stream. Repeat counts see the same fish, so they are never added."""

from collections.abc import Callable, Hashable, Iterable, Sequence

from fieldapp.forms.form import Row
from fieldapp.forms.values.dates import season_of

STREAM = ("site", "stream_code", "species", "size_class")


def _grouped(rows: Iterable[Row], key: Callable[[Row], Hashable]) -> list[list[Row]]:
    groups: dict[Hashable, list[Row]] = {}
    for row in rows:
        groups.setdefault(key(row), []).append(row)
    return list(groups.values())


def _fish(rows: Sequence[Row]) -> int:
    return sum(row["total"] for row in rows)


def _highest_count(reach: Sequence[Row]) -> list[Row]:
    """One count of a reach, whose live and dead fish may be on a row each."""
    kinds = _grouped(reach, lambda row: (row["live"] is None, row["dead"] is None))
    best = [max(rows, key=lambda row: row["total"]) for rows in kinds]
    whole = [row for row in best if None not in (row["live"], row["dead"])]
    return max(whole, [row for row in best if row not in whole], key=lambda r: (_fish(r), bool(r)))


def _survey(rows: Sequence[Row]) -> Row:
    """Named reaches add up. A count with no reach is of the whole stream, so it stands alone."""
    reaches = _grouped(rows, lambda row: (row["reach"] or "").casefold())
    best = [row for reach in reaches for row in _highest_count(reach)]
    counted = max(_grouped(best, lambda row: row["reach"] is None), key=_fish)
    survey = {name: rows[0][name] for name in (*STREAM, "date", "method")}
    for name in ("live", "dead"):
        given = [row[name] for row in counted if row[name] is not None]
        survey[name] = sum(given) if given else None
    return survey | {"year": season_of(survey["date"]), "peak": _fish(counted)}


def peaks(counts: Iterable[Row]) -> list[Row]:
    """Each stream's highest survey of a season: one observer's reaches, on one day."""

    def stream(row: Row) -> tuple[object, ...]:
        return season_of(row["date"]), *((row[name] is None, row[name]) for name in STREAM)

    found = []
    for own in _grouped((row for row in counts if row["total"] is not None), stream):
        surveys = _grouped(own, lambda row: (row["date"], row["method"], row["observer"]))
        highest = min(map(_survey, surveys), key=lambda each: (-each["peak"], each["date"]))
        found.append(highest | {"surveys": len(surveys)})
    return sorted(found, key=stream)
