"""Adding up any form's records, as its `Totaling` says."""

from collections.abc import Iterator, Sequence
from statistics import fmean

from fieldapp.forms.form import Form, Row, Totaling, Totals
from fieldapp.forms.values.codes import species_title
from fieldapp.forms.values.numbers import show_rounded

_MEANS = ("length_mm", "weight_g")


def show_sum(value: float) -> str:
    return show_rounded(value, 2).rstrip("0").rstrip(".")


def sum_of(rows: Sequence[Row], name: str) -> float | None:
    """Blank is not zero, so a column with no values has no sum."""
    values = [row[name] for row in rows if row.get(name) is not None]
    return sum(values) if values else None


def _with_effort(how: Totaling, total: Row, rows: Sequence[Row], efforts: Sequence[Row]) -> Row:
    is_whole = all(each[how.effort] is not None for each in efforts)
    effort = sum_of(efforts, how.effort) if is_whole else None
    # Fish from a day with no effort would be divided by the other days' effort alone.
    is_covered = {row["date"] for row in rows} <= {each["date"] for each in efforts}
    has_cpue = effort and is_covered and total["fish"] is not None
    return total | {"effort": effort, "cpue": total["fish"] / effort if has_cpue else None}


def add_up(
    form: Form, rows: Sequence[Row], efforts: Sequence[Row] = (), usual: str | None = None
) -> list[Row]:
    """A total for each site, group and species. Effort with no catch gets one of `usual`."""
    how = form.totaling or Totaling()

    def place(row: Row) -> tuple[str | None, str | None]:
        group = form.columns[how.by].show(row.get(how.by)) if how.by else None
        return form.value(row, "site"), group or None

    def gear(site: str | None, group: str | None) -> tuple[str | None, str | None]:
        return site, None if how.shares_effort else group

    groups: dict[tuple[str | None, str | None, str | None], list[Row]] = {}
    for row in rows:
        groups.setdefault((*place(row), form.value(row, "species")), []).append(row)
    for site, group in set(map(place, efforts)) - {gear(*key[:2]) for key in groups}:
        groups[site, group, usual if form.field_as("species") else None] = []
    found = []
    for (site, group, species), own in groups.items():
        sums = {name: sum_of(own, name) for name in how.sums}
        total: Row = {"site": site, "group": group, "species": species, "records": len(own)}
        total["sums"] = {name: value for name, value in sums.items() if value is not None}
        total["fish"] = (sum_of(own, how.count) if own else 0) if how.count else None
        if how.effort_form:
            fished = [each for each in efforts if place(each) == gear(site, group)]
            total["gear"] = gear(site, group)[1]
            total = _with_effort(how, total, own, fished)
        found.append(total)
    return sorted(found, key=lambda t: [t[name] or "" for name in ("site", "group", "species")])


def _fish_lines(form: Form, rows: Sequence[Row], efforts: Sequence[Row]) -> Iterator[Row]:
    totals = add_up(form, rows, efforts)
    has_sites = len({total["site"] for total in totals}) > 1
    for total in (total for total in totals if total["fish"] is not None):
        species = total["species"] and species_title(total["species"])
        site = (total["site"] or "No site") if has_sites else None
        yield total | {"label": ", ".join(filter(None, (site, species or "Fish", total["group"])))}


def on_sheet(form: Form, rows: Sequence[Row], efforts: Sequence[Row] = ()) -> Totals:
    """The figures beside a day's table, and under a printed one."""
    if form.totals_with_effort:
        return form.totals_with_effort(rows, efforts)
    if form.totals:
        return form.totals(rows)
    lines = [("Records", f"{len(rows):,}")]
    for total in _fish_lines(form, rows, efforts):
        cpue = "" if total.get("cpue") is None else f"  (CPUE {show_rounded(total['cpue'], 2)})"
        lines.append((total["label"], show_sum(total["fish"]) + cpue))
    for name in form.totaling.sums if form.totaling else ():
        value = sum_of(rows, name)
        lines.append((form.columns[name].heading, "–" if value is None else show_sum(value)))
    if len({form.value(row, "species") for row in rows}) == 1:
        for field in (form.entered[name] for name in map(form.field_as, _MEANS) if name):
            if values := [row[field.name] for row in rows if row[field.name] is not None]:
                mean = f"{show_rounded(fmean(values), 1)} {field.kind.unit}"
                lines.append((f"Mean {field.word or field.label}", mean))
    return lines
