"""What a file's rows will mean once stored, in a few lines that a person can check at a glance."""

from collections import Counter
from collections.abc import Iterator, Sequence

from fieldapp.errors import counted
from fieldapp.forms.catalog.catch import fish_count
from fieldapp.forms.form import Form, Row, Totaling
from fieldapp.forms.totaling import show_sum
from fieldapp.forms.values.codes import species_title
from fieldapp.forms.values.dates import long_date
from fieldapp.forms.values.numbers import Count

_MOST_SPECIES, _MOST_YEARS = 8, 6
_SEXES = {"F": "female", "M": "male"}


def _fish(form: Form, row: Row) -> int:
    if form.counts:
        return sum(row[name] or 0 for name in form.counts)
    return fish_count(row) if form.has("count") else 1


def _span(form: Form, name: str, values: Sequence[object]) -> str:
    field = form.entered[name]
    ends = dict.fromkeys(field.show(end) for end in (values[0], values[-1]))
    return f"{' to '.join(ends)} {field.kind.unit}".strip()


def _of_species(form: Form, rows: Sequence[Row]) -> str:
    parts = [counted(sum(_fish(form, row) for row in rows), "fish")]
    if form.has("sex") and any(row["sex"] for row in rows):
        sexes = Counter[str]()
        for row in rows:
            sexes[_SEXES.get(row["sex"], "not sexed")] += _fish(form, row)
        parts[0] += f" ({', '.join(f'{n:,} {sex}' for sex, n in sorted(sexes.items()))})"
    if lengths := sorted(filter(None, (form.value(row, "length_mm") for row in rows))):
        parts.append(
            f"{len(lengths):,} measured, {_span(form, form.field_as('length_mm'), lengths)}"
        )
    ages = sorted(filter(None, (form.value(row, "age") for row in rows)))
    if whole := [age for age in ages if "x" not in age] or ages:
        parts.append(f"{len(ages):,} aged, {_span(form, 'age', whole)}")
    return "; ".join(parts)


def _counts(form: Form, rows: Sequence[Row]) -> Iterator[str]:
    groups: dict[str, list[Row]] = {}
    for row in rows:
        groups.setdefault(row["species"], []).append(row)
    in_order = sorted(groups, key=lambda name: -sum(abs(_fish(form, row)) for row in groups[name]))
    for species in in_order[:_MOST_SPECIES]:
        yield f"{species_title(species)}: {_of_species(form, groups[species])}"
    if rest := in_order[_MOST_SPECIES:]:
        others = [row for species in rest for row in groups[species]]
        yield f"{len(rest)} other species: {_of_species(form, others)}"
    years = Counter[str]()
    for row in rows:
        years[row["date"][:4]] += _fish(form, row)
    if len(years) > 1:
        listed = [f"{n:,} in {year}" for year, n in sorted(years.items())]
        if listed[_MOST_YEARS:]:
            listed[_MOST_YEARS // 2 : -_MOST_YEARS // 2] = ["…"]
        yield f"By year: {', '.join(listed)}"
    down = -sum(min(_fish(form, row), 0) for row in rows)
    net = f", which is {years.total() + down:,} up less {down:,} down" if down else ""
    yield f"Total count: {counted(years.total(), 'fish')}{net}"


def _figures(form: Form, rows: Sequence[Row]) -> Iterator[str]:
    """Of a form that is not of fish: its counts added up, and the range of its measurements."""
    parts = []
    for field in (field for field in form.fields if field.kind.is_number):
        if values := sorted(row[field.name] for row in rows if row[field.name] is not None):
            is_added = isinstance(field.kind, Count) and "counter" not in field.name
            is_added |= field.name in (form.totaling or Totaling()).sums
            figure = (
                f"{show_sum(sum(values))} in all" if is_added else _span(form, field.name, values)
            )
            parts.append(f"{field.label} {figure}")
    yield "; ".join([f"Total: {counted(len(rows), form.noun)}", *parts])


def lines(form: Form, rows: Sequence[Row]) -> list[str]:
    if not rows:
        return []
    found = []
    if days := sorted({row["date"] for row in rows if row.get("date")}):
        span = " to ".join(map(long_date, dict.fromkeys((days[0], days[-1]))))
        found.append(f"Dates: {span} ({counted(len(days), 'day')})")
    is_of_fish = form.is_dated and form.has("species") and (form.counts or form.has("fish_no"))
    return [
        *found,
        *(_counts if is_of_fish and all(r["species"] for r in rows) else _figures)(form, rows),
    ]
