"""A day's totals by site and species, as a satellite message carries them."""

from collections.abc import Callable, Iterator, Sequence

from fieldapp.core import tables
from fieldapp.core.book import Book
from fieldapp.forms.catalog import catch
from fieldapp.forms.catalog.effort import hours_fished
from fieldapp.forms.form import Row


def _sum(rows: Sequence[Row], name: str) -> int:
    return sum(row[name] or 0 for row in rows)


def _of_catch(rows: Sequence[Row]) -> Row:
    counts = {name: n or None for name, n in catch.tag_counts(rows).items()}
    return {"fish": sum(map(catch.fish_count, rows))} | counts


def _of_batches(rows: Sequence[Row]) -> Row:
    """With one batch, its own line n. With several, theirs weighted by the fish released."""
    tested = [row for row in rows if row["valid_tagged"] is not None]
    live = _sum(tested, "live")
    retention = (
        round(sum(row["retention"] * row["live"] for row in tested) / live, 4) if live else None
    )
    return {
        "tagged": _sum(rows, "tagged"),
        "retention": retention,
        "valid_tagged": _sum(tested, "valid_tagged") if tested else None,
    }


_KINDS: dict[str, tuple[tuple[str, ...], Callable[[Sequence[Row]], Row]]] = {
    "wheel": (("wheel_fish",), _of_catch),
    "net": (("net_fish",), _of_catch),
    "cwt": (("cwt_log",), _of_batches),
    "weir": (("weir_count",), lambda rows: {"fish": _sum(rows, "count")}),
    "adults": (("asl", "spawning"), lambda rows: {"fish": len(rows)}),
    "juveniles": (("juvenile",), lambda rows: {"fish": len(rows)}),
}


def of_kind(book: Book, day: str, kind: str) -> Iterator[Row]:
    names, figures = _KINDS[kind]
    groups: dict[tuple[str | None, str | None], list[Row]] = {}
    for row in (row for name in names for row in tables.day_rows(book, book.form(name), day)):
        groups.setdefault((row["site"], row["species"]), []).append(row)
    effort = book.form(names[0]).effort
    spells = book.records.find(effort, {"date": day}) if effort else []
    for site in {spell["site"] for spell in spells} - {site for site, _ in groups}:
        groups[site, next(iter(book.protocol.species), None)] = []
    for (site, species), rows in groups.items():
        fished = [spell for spell in spells if spell["site"] == site]
        hours = {"hours": round(hours_fished(fished), 2)} if fished else {}
        yield {"date": day, "site": site, "kind": kind, "species": species} | figures(rows) | hours


def of_day(book: Book, day: str) -> list[Row]:
    rows = (row for kind in _KINDS for row in of_kind(book, day, kind))
    return sorted(
        rows,
        key=lambda row: (row["site"] or "", list(_KINDS).index(row["kind"]), row["species"] or ""),
    )
