"""The tags on hand. Two people scan each dart and PIT pair separately, to catch mistakes."""

from collections.abc import Iterator, Sequence

from fieldapp.forms.catalog import shared
from fieldapp.forms.checks import tags
from fieldapp.forms.checks.common import together
from fieldapp.forms.context import Context
from fieldapp.forms.form import Field, Form, Row, Totals
from fieldapp.forms.problem import Problem, warning
from fieldapp.forms.values.base import next_number, number_key
from fieldapp.forms.values.codes import Person


def _scans_agree(row: Row, context: Context) -> Iterator[Problem]:
    for name, values in tags.tags_on(row):
        others = context.others(row, values)
        partner = {"tag": "pit", "pit": "tag"}.get(name, "tag")
        for other in others:
            pair = row[partner], other[partner]
            if all(pair) and number_key(pair[0]) != number_key(pair[1]):
                yield warning(
                    "scans_disagree",
                    partner,
                    f"{tags.describe_tag(values)} is paired with {pair[0]} here, but "
                    f"{other['scanned_by'] or 'another scan'} has {pair[1]}. Scan it once more, "
                    "and correct the wrong row.",
                    name,
                    other=other["id"],
                )
                return
        if again := [
            o
            for o in others
            if o["scanned_by"] == row["scanned_by"] and bool(o[partner]) == bool(row[partner])
        ]:
            yield warning(
                "entered_twice",
                name,
                f"{tags.describe_tag(values)} is listed twice by the same person. Someone else "
                "must do the second scan. Delete this one, or correct Scanned by.",
                "scanned_by",
                other=again[0]["id"],
            )
            return


def _names_a_tag(row: Row, context: Context) -> Iterator[Problem]:
    if all(row[name] is None for name in tags.KINDS):
        yield warning("no_tag", "tag", "This row has no tag, PIT code or radio. Enter one.")


def _offer(row: Row, context: Context) -> Row:
    """The next after this person's last, so that a second scan is independent of the first."""
    last = context.previous(row, {"scanned_by": row["scanned_by"]})
    return {"tag": last and last["tag"] and next_number(last["tag"])}


def _totals(rows: Sequence[Row]) -> Totals:
    scanners: dict[tuple[str, str], set[str | None]] = {}
    for row in rows:
        if row["tag"] and row["pit"]:
            scanners.setdefault((number_key(row["tag"]), row["pit"]), set()).add(row["scanned_by"])
    twice = sum(len(people) > 1 for people in scanners.values())
    radios = {(row["radio_mhz"], row["radio_code"]) for row in rows if row["radio_mhz"]}
    return [
        ("Tags", f"{len({number_key(row['tag']) for row in rows if row['tag']}):,}"),
        ("Radios", f"{len(radios):,}"),
        ("Pairs scanned twice", f"{twice:,}"),
        ("Need a second scan", f"{len(scanners) - twice:,}"),
    ]


TAG_INVENTORY = Form(
    name="tag_inventory",
    title="Tag inventory",
    noun="tag",
    icon="tag",
    about="External tags, PIT codes and radios on hand.",
    fields=(
        Field("scanned_by", "Scanned by", Person(), aliases="scanner, checked by", sticky=True),
        shared.TAG,
        shared.PIT,
        shared.RADIO_MHZ,
        shared.RADIO_CODE,
        shared.COMMENTS,
    ),
    checks=(_scans_agree, _names_a_tag, tags.likely_pit, together("radio_mhz", "radio_code")),
    header=("scanned_by",),
    ask=("tag", "pit"),
    paper=("tag", "pit", "radio_mhz", "radio_code", "scanned_by"),
    names_record=("tag", "pit", "radio_mhz", "radio_code"),
    indexes=(("tag",), ("pit",), ("radio_mhz", "radio_code")),
    has_ranges=True,
    saves_scans=True,
    offer=_offer,
    totals=_totals,
)
