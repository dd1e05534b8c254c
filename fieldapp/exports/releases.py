"""Draft release records for RMIS, in the Pacific Salmon Commission's format 4.1."""

import unicodedata
from fractions import Fraction

from fieldapp.clock import today
from fieldapp.exports.context import ExportContext
from fieldapp.forms.catalog.brood_years import YEARS_TO_TAGGING
from fieldapp.forms.form import Row
from fieldapp.forms.values.codes import Species
from fieldapp.forms.values.dates import add_days, season_of
from fieldapp.forms.values.numbers import round_half_up
from fieldapp.summaries.build import summary_listing
from fieldapp.summaries.catalog import SUMMARIES

COLUMNS = (
    "record_code", "format_version", "submission_date", "reporting_agency", "release_agency",
    "coordinator", "tag_code_or_release_id", "tag_type", "first_sequential_number",
    "last_sequential_number", "related_group_type", "related_group_id", "species", "run",
    "brood_year", "first_release_date", "last_release_date", "release_location_code",
    "hatchery_location_code", "stock_location_code", "release_stage", "rearing_type", "study_type",
    "release_strategy", "avg_weight", "avg_length", "study_integrity", "cwt_1st_mark",
    "cwt_1st_mark_count", "cwt_2nd_mark", "cwt_2nd_mark_count", "non_cwt_1st_mark",
    "non_cwt_1st_mark_count", "non_cwt_2nd_mark", "non_cwt_2nd_mark_count", "counting_method",
    "tag_loss_rate", "tag_loss_days", "tag_loss_sample_size", "tag_reused", "comments",
)  # fmt: skip
_SPECIES = {name: number for number, name in enumerate(Species.ONE_DIGIT["rmis"], 1)}
_STAGES = {"smolt": "S", "parr": "P"}
_ADIPOSE_CLIP, _LONGEST_COMMENT = 5000, 80
_NEEDED = {
    "coordinator": "Set rmis.coordinator in Settings",
    "release_location_code": "Set rmis.location in Settings",
    "species": "Use the same salmon species on all of its sheets",
    "release_stage": "Use the same stage on all of its sheets",
    "brood_year": "Enter it under Tag codes in Settings",
}


def _cell(value: object) -> str:
    text = unicodedata.normalize("NFKD", "" if value is None else str(value))
    plain = "".join(c for c in text if c.isascii() and c.isprintable() and c != '"')
    return f'"{plain}"' if plain else ""


def _record(context: ExportContext, total: Row, tested: list[Row]) -> Row:
    protocol, code = context.project.protocol, total["tag_code"]
    first, last = (add_days(tested[end]["date"], 1).replace("-", "") for end in (0, -1))
    years = YEARS_TO_TAGGING.get(total["stage"]) if total["species"] == "chinook" else None
    season = season_of(tested[0]["date"])
    brood = context.project.spool(code, season).brood_year or (years and season - years)
    sample = sum(
        (row["retest_with_cwt"] or 0) + (row["retest_without_cwt"] or 0) or row["tested"]
        for row in tested
    )
    loss = round_half_up(Fraction(10_000 * total["shed"], total["released"]))
    about = ("MADE-UP DEMO DATA. " if protocol.is_demo else "") + f"Wild fish. {protocol.name}"
    return {
        "record_code": "T",
        "format_version": "4.1",
        "submission_date": today().replace("-", ""),
        "reporting_agency": protocol.rmis.get("agency"),
        "release_agency": protocol.rmis.get("agency"),
        "coordinator": protocol.rmis.get("coordinator"),
        "tag_code_or_release_id": code,
        "tag_type": 15 if len(code.partition("*")[0]) == 10 else 12,
        "species": _SPECIES.get(total["species"]),
        "brood_year": brood,
        "first_release_date": first,
        "last_release_date": last,
        "release_location_code": protocol.rmis.get("location"),
        "release_stage": _STAGES.get(total["stage"]),
        "rearing_type": "W",
        "avg_weight": total["mean_weight_g"] and f"{total['mean_weight_g']:.2f}",
        "avg_length": total["mean_length_mm"] and round_half_up(Fraction(total["mean_length_mm"])),
        "cwt_1st_mark": _ADIPOSE_CLIP,
        "cwt_1st_mark_count": total["valid_tagged"],
        "non_cwt_1st_mark": _ADIPOSE_CLIP if total["shed"] else None,
        "non_cwt_1st_mark_count": total["shed"] or None,
        "tag_loss_rate": f"{loss / 10_000:.4f}",
        "tag_loss_days": 1,
        "tag_loss_sample_size": sample,
        "tag_reused": "Y" if "*" in code else None,
        "comments": _cell(about).strip('"')[:_LONGEST_COMMENT],
    }


def rmis(context: ExportContext) -> bytes:
    """The filters choose the codes. A code's totals are always whole, or they would be false."""
    codes, lines = {row["tag_code"] for row in context.rows("cwt_log")}, [",".join(COLUMNS)]
    context.includes = lambda row: row.get("tag_code") in codes
    for total in (
        t
        for t in summary_listing(context.project, SUMMARIES["cwt_summary"]).rows
        if t["tag_code"] in codes
    ):
        code = total["tag_code"]
        context.warn(
            total["pending"], f"Code {code}: fish left out because their retention test is pending"
        )
        if total["released"]:
            sheets = context.project.records.find("cwt_log", {"tag_code": code})
            record = _record(
                context, total, [row for row in sheets if row["valid_tagged"] is not None]
            )
            context.warnings += [
                f"Code {code} has no {name}. {remedy}."
                for name, remedy in _NEEDED.items()
                if not record[name]
            ]
            lines.append(",".join(_cell(record.get(name)) for name in COLUMNS))
    if len(lines) == 1:
        context.warnings.append("The filters leave no tested batches, so the file has no releases.")
    return "".join(f"{line}\r\n" for line in lines).encode("ascii")
