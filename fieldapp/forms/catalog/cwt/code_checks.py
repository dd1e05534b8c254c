"""Checks on a CWT sheet's tag code and its spool."""

from collections.abc import Iterator

from fieldapp.forms.catalog.cwt import counters
from fieldapp.forms.checks.tags import listed_code
from fieldapp.forms.context import Context, same_season
from fieldapp.forms.form import Row, position
from fieldapp.forms.problem import Problem, warning
from fieldapp.forms.protocol import Spool
from fieldapp.forms.scope import owner_of
from fieldapp.forms.values.dates import long_date
from fieldapp.forms.values.salmon import TAG_CODE


def use_of_tag_code(row: Row, context: Context) -> Iterator[Problem]:
    if (code := row["tag_code"]) is None:
        return
    shown, listed = TAG_CODE.show(code), context.protocol.tag_codes
    spool = listed.get(code, Spool())
    sheets = context.others(row, {"tag_code": code})
    earlier = [sheet for sheet in sheets if position(sheet) < position(row)]
    yield from listed_code(row, context)
    for name, meant in (("species", spool.species), ("stage", spool.stage)):
        first = next((sheet for sheet in earlier if sheet[name]), None)
        usual = meant or (first and first[name])
        if row[name] and usual and row[name] != usual:
            yield warning(
                "code_shared",
                name,
                f"Tag code {shown} is for {usual}, but this sheet says {row[name]}. Each code is "
                f"for one {name}: check the code and the {name}.",
                "tag_code",
                other=first["id"] if first else None,
            )
    used = sum(sheet["injections"] or 0 for sheet in (*earlier, row))
    if spool.spool and row["injections"] and used > spool.spool:
        yield warning(
            "spool_exceeded",
            "tag_code",
            f"Tag code {shown} has now had {used:,} injections, but its spool holds "
            f"{spool.spool:,}. Was a new spool started?",
            "injections",
        )
    first_day = [row, *(sheet for sheet in sheets if sheet["date"] == row["date"])]
    if not earlier and not any(sheet["wire_sample"] == "Y" for sheet in first_day):
        yield warning(
            "no_wire_sample",
            "wire_sample",
            f"This is the first use of {shown}. Tape a piece of its wire to the sheet, and set "
            "Wire sample to Y.",
            "tag_code",
        )


def one_camp_to_a_spool(row: Row, context: Context) -> Iterator[Problem]:
    """Once for each camp, on its first sheet since another camp began to use the code."""
    if row["tag_code"] is None or (camp := owner_of(row)) is None:
        return
    sheets = context.others(row, same_season(row, "tag_code"))
    theirs = [s for s in sheets if owner_of(s) not in (None, camp) and s["date"] <= row["date"]]
    if not theirs or any(
        owner_of(s) == camp and s["date"] >= theirs[0]["date"] and position(s) < position(row)
        for s in sheets
    ):
        return
    # A machine whose counter carries on has been moved, with its spool.
    moved = {
        owner_of(other)
        for own in (row, *(s for s in sheets if owner_of(s) == camp))
        for other in sheets
        if other["machine"] == own["machine"] and owner_of(other) != camp
        if counters.follows(own, other) or counters.follows(other, own)
    }
    if other := next((sheet for sheet in theirs if owner_of(sheet) not in moved), None):
        yield warning(
            "code_at_two_camps",
            "tag_code",
            f"Tag code {TAG_CODE.show(row['tag_code'])} was also used at {owner_of(other)} on "
            f"{long_date(other['date'])}, and a spool can be at only one camp. Check the code "
            "against the spool, or accept this warning if the spool was handed over.",
            other=other["id"],
        )
