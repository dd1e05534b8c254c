"""Checking a recaptured tag against the fish that it was put on."""

from collections.abc import Iterator

from fieldapp.errors import counted
from fieldapp.forms.checks.tags import describe_tag, tags_on
from fieldapp.forms.context import Context, same_season
from fieldapp.forms.form import Form, Row
from fieldapp.forms.problem import Problem, warning
from fieldapp.forms.values.codes import species_name
from fieldapp.forms.values.dates import days_between, long_date


def recaptured_tags(row: Row, form: Form) -> list[tuple[str, Row]]:
    """The tags that this record found on a fish, as opposed to those it applied."""
    if not form.is_adult:
        return list(tags_on(row))
    return [("recap_tag", {"tag": row["recap_tag"]})] if row.get("recap_tag") else []


def tagged_fish(row: Row, context: Context, values: Row) -> Row | None:
    """A PIT code spans seasons. Of two fish with one number, the last tagged before this."""
    where = values if "pit" in values else values | same_season(row)
    found = [fish for _, fish in context.adults(where) if fish["id"] != row.get("id")]
    found.sort(key=lambda fish: fish["date"])
    earlier = [fish for fish in found if fish["date"] <= row["date"]]
    return earlier[-1] if earlier else next(iter(found), None)


def _where_and_when(fish: Row) -> str:
    when = " ".join(filter(None, (long_date(fish["date"]), fish["time"])))
    unit = fish.get("wheel") and f"wheel {fish['wheel']}"
    place = ", ".join(filter(None, (fish["site"], unit)))
    return f"{when} at {place}" if place else when


def describe_recaptures(row: Row, context: Context) -> Iterator[str]:
    for _, values in recaptured_tags(row, context.form)[:1] if row["date"] else ():
        if fish := tagged_fish(row, context, values):
            size = fish["length_mm"] and f"{fish['length_mm']} mm"
            looks = ", ".join(filter(None, (species_name(fish["species"]), fish["sex"], size)))
            days = days_between(fish["date"], row["date"])
            ago = f", {counted(days, 'day')} earlier" if days > 0 else ""
            yield f"{describe_tag(values)} was applied on {_where_and_when(fish)}{ago}: {looks}"


def check(row: Row, context: Context) -> Iterator[Problem]:
    first: Row | None = None
    for name, values in recaptured_tags(row, context.form):
        tag, fish = describe_tag(values), tagged_fish(row, context, values)
        if fish is None:
            yield warning(
                "never_put_out",
                name,
                f"{tag} is not on any fish tagged "
                f"{'in this file' if 'pit' in values else 'this season'}. Read it again. If "
                "another camp applied it, this warning clears when their data arrives.",
            )
        elif first is None:
            first = fish
            for rule, field, message in _differences(row, fish, context):
                yield warning(rule, field or name, f"{tag} {message}", name, other=fish["id"])
        elif fish["id"] != first["id"]:
            yield warning(
                "tags_of_two_fish",
                name,
                f"{tag} was put on a different fish ({_where_and_when(fish)}) than this record's "
                "first tag. Read both again.",
                other=fish["id"],
            )


def _differences(row: Row, fish: Row, context: Context) -> Iterator[tuple[str, str, str]]:
    times = (row.get("time"), fish["time"])
    is_earlier_that_day = row["date"] == fish["date"] and None not in times and times[0] < times[1]
    if row["date"] < fish["date"] or is_earlier_that_day:
        yield (
            "seen_before_tagging",
            "",
            f"was not applied until {_where_and_when(fish)}. Check the number and the date.",
        )
    if row.get("species") not in (None, fish["species"]):
        yield (
            "recapture_species",
            "species",
            f"was put on a {species_name(fish['species'])}, not a {species_name(row['species'])}. "
            "Check the number and the species.",
        )
    share = context.protocol.limits["recapture_length_share_max"]
    is_alike = (row.get("length_type") or "METF") == (fish["length_type"] or "METF")
    for name in ("length_mm", "caf_mm") if row["date"][:4] == fish["date"][:4] else ():
        now, then = row.get(name), fish.get(name)
        if now and then and (is_alike or name == "caf_mm") and abs(now - then) > share * then:
            yield (
                "recapture_length",
                name,
                f"was put on a fish of {then} mm, but this one is {now} mm. "
                "Check the number and the length.",
            )
