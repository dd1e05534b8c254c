"""Tags being put on a fish: their numbering, and the inventory that they should come from."""

from collections.abc import Iterator

from fieldapp.forms.context import Context, same_season
from fieldapp.forms.form import Row
from fieldapp.forms.match import PRESENT
from fieldapp.forms.numbering import tag_string
from fieldapp.forms.problem import Problem, warning
from fieldapp.forms.values.base import next_number, number_in
from fieldapp.forms.values.pit import has_unknown_maker, is_test, maker
from fieldapp.forms.values.salmon import TAG_CODE

# Each kind of tag, and the fields that name one.
KINDS = {"tag": ("tag",), "pit": ("pit",), "radio_mhz": ("radio_mhz", "radio_code")}


def tags_on(row: Row) -> Iterator[tuple[str, Row]]:
    """Each complete tag on a record: its first field, and its values."""
    for name, names in KINDS.items():
        if all(row.get(each) is not None for each in names):
            yield name, {each: row[each] for each in names}


def describe_tag(values: Row) -> str:
    if "radio_mhz" in values:
        return f"Radio {values['radio_mhz']:.3f}-{values['radio_code']}"
    return f"PIT {values['pit']}" if "pit" in values else f"Tag {values['tag']}"


def none_skipped(row: Row, context: Context) -> Iterator[Problem]:
    own = number_in(row["tag"])
    last = context.previous(row, tag_string(row)) if own else None
    before = number_in(last["tag"]) if last else None
    if not (own and last and before) or own[0] != before[0] or own[1] <= before[1] + 1:
        return
    # Two crews can draw on one string, so only a number that is on no fish has been skipped.
    missing = next_number(row["tag"], -1)
    if not context.adults(same_season(row) | {"tag": missing}, 1):
        yield warning(
            "tag_skipped",
            "tag",
            f"Tag {row['tag']} follows {last['tag']}, and {missing} is not on any fish. Check the "
            "number, or accept this warning if a tag was lost or a new string was started.",
            other=last["id"],
        )


def in_range(row: Row, context: Context) -> Iterator[Problem]:
    least, most = (context.protocol.limits[f"tag_number_{end}"] for end in ("min", "max"))
    if most and (number := number_in(row["tag"])) and not least <= number[1] <= most:
        yield warning(
            "tag_out_of_range",
            "tag",
            f"Tag {row['tag']} is outside this project's range, {least:.0f} to {most:.0f}. Read "
            "it again.",
        )


def in_inventory(row: Row, context: Context) -> Iterator[Problem]:
    """No warning for a kind of tag that has no inventory."""
    find = context.records.find
    for name, values in tags_on(row):
        listed = find("tag_inventory", values)
        if not listed and context.records.has("tag_inventory", name):
            yield warning(
                "not_in_inventory",
                name,
                f"{describe_tag(values)} is not in the tag inventory. "
                "Read it again, or add it there.",
                *values,
            )
    if row["tag"] and row.get("pit"):
        pairs = find("tag_inventory", {"tag": row["tag"], "pit": PRESENT})
        if pairs and row["pit"] not in {pair["pit"] for pair in pairs}:
            yield warning(
                "pair_differs",
                "pit",
                f"The inventory pairs tag {row['tag']} with PIT {pairs[0]['pit']}, not "
                f"{row['pit']}. Check which tag went on this fish.",
                "tag",
                other=pairs[0]["id"],
            )


def likely_pit(row: Row, context: Context) -> Iterator[Problem]:
    if (code := row["pit"]) and has_unknown_maker(code):
        yield warning(
            "pit_maker",
            "pit",
            f"PIT {code} starts with {maker(code)}, which is not a known manufacturer's code. "
            "Scan it again.",
        )
    elif code and is_test(code):
        yield warning("pit_maker", "pit", f"PIT {code} is a test tag. Scan the fish's tag.")


def listed_code(row: Row, context: Context) -> Iterator[Problem]:
    code, listed = row["tag_code"], context.protocol.tag_codes
    if code and listed and code not in listed:
        yield warning(
            "unlisted_code",
            "tag_code",
            f"Tag code {TAG_CODE.show(code)} is not on this project's list "
            f"({', '.join(map(TAG_CODE.show, listed))}). Check it against the spool.",
        )
