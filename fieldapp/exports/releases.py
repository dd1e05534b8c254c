"""Draft release records for RMIS, in the Pacific Salmon Commission's format 4.2."""

import unicodedata
from collections.abc import Iterator
from datetime import date
from fractions import Fraction

from fieldapp.clock import today
from fieldapp.exports.context import ExportContext
from fieldapp.forms import rmis_settings
from fieldapp.forms.catalog.brood_years import brood_year
from fieldapp.forms.catalog.cwt.valid_tags import released_on, tested_on
from fieldapp.forms.form import Row
from fieldapp.forms.values.base import Unreadable
from fieldapp.forms.values.codes import Species
from fieldapp.forms.values.dates import season_of
from fieldapp.forms.values.numbers import round_half_up, show_rounded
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
_STAGES = {"smolt": "S", "parr": "P", "fry": "F"}
_ORIGINS = {
    "W": "Wild fish.",
    "H": "Hatchery fish.",
    "M": "Wild and hatchery fish.",
    "U": "Rearing unknown.",
}
_LONGEST_COMMENT, _LARGEST_SAMPLE = 80, 99_999
_NEEDED = {
    "reporting_agency": "Enter it under RMIS in Settings",
    "coordinator": "Enter it under RMIS in Settings",
    "release_location_code": "Enter it under RMIS in Settings",
    "species": "Use the same salmon species on all of its sheets",
    "release_stage": "Use the same stage on all of its sheets",
    "brood_year": "Enter it under Tag codes in Settings",
}


def _cell(value: object) -> str:
    text = unicodedata.normalize("NFKD", "" if value is None else str(value))
    plain = "".join(c for c in text if c.isascii() and c.isprintable() and c != '"')
    return f'"{plain}"' if plain else ""


def _days_to_test(tested: list[Row]) -> int:
    """From tagging to the retention test, for the average fish."""
    fish_days = sum(
        (date.fromisoformat(tested_on(row)) - date.fromisoformat(row["date"])).days * row["live"]
        for row in tested
    )
    return round_half_up(Fraction(fish_days, sum(row["live"] for row in tested)))


def _record(context: ExportContext, total: Row, tested: list[Row]) -> Row:
    protocol, code = context.project.protocol, total["tag_code"]
    settings, season = protocol.rmis.of_code(code), season_of(total["first_date"])
    spool = context.project.spool(code, season)
    days = sorted(released_on(row).replace("-", "") for row in tested)
    loss = round_half_up(Fraction(10_000 * total["shed"], total["released"]))
    about = "MADE-UP DEMO DATA. " if protocol.is_demo else ""
    about += f"{_ORIGINS[settings['rearing_type']]} {protocol.name}"
    return {
        "record_code": "T",
        "format_version": "4.2",
        "submission_date": today().replace("-", ""),
        "reporting_agency": settings.get("agency"),
        "release_agency": settings.get("agency"),
        "coordinator": settings.get("coordinator"),
        "tag_code_or_release_id": code,
        "tag_type": 15 if len(code.partition("*")[0]) == 10 else 12,
        "species": _SPECIES.get(total["species"]),
        "brood_year": brood_year(spool, total["species"], total["stage"], season),
        "first_release_date": days[0],
        "last_release_date": days[-1],
        "release_location_code": settings.get("location"),
        "hatchery_location_code": settings.get("hatchery_location"),
        "stock_location_code": settings.get("stock_location"),
        "release_stage": _STAGES.get(total["stage"] or spool.stage or ""),
        "rearing_type": settings["rearing_type"],
        "avg_weight": total["mean_weight_g"] and show_rounded(total["mean_weight_g"], 2),
        "avg_length": total["mean_length_mm"] and round_half_up(Fraction(total["mean_length_mm"])),
        "cwt_1st_mark": settings["mark"],
        "cwt_1st_mark_count": total["valid_tagged"],
        "non_cwt_1st_mark": settings["shed_mark"] if total["shed"] else None,
        "non_cwt_1st_mark_count": total["shed"] or None,
        "tag_loss_rate": f"{loss / 10_000:.4f}",
        "tag_loss_days": _days_to_test(tested),
        "tag_loss_sample_size": total["tested"] if total["tested"] <= _LARGEST_SAMPLE else None,
        "tag_reused": "Y" if "*" in code else None,
        "comments": _cell(about).strip('"')[:_LONGEST_COMMENT],
    }


def _faults_of_settings(context: ExportContext) -> Iterator[str]:
    project = context.project
    for mistake in project.protocol_errors:
        if mistake.path[0] == "rmis":
            yield f"This setting was not used. {mistake}"
    for field in rmis_settings.OF_THE_PROJECT:
        try:
            field.kind.read(
                project.protocol.rmis.project.get(field.name, ""), project.parse_options()
            )
        except Unreadable as cause:
            yield f"Settings, RMIS, {field.label}: {cause}"


def _faults_of_record(total: Row, record: Row) -> Iterator[str]:
    """What RMIS would reject."""
    code = total["tag_code"]
    for name, remedy in _NEEDED.items():
        if not record[name]:
            yield f"Code {code} has no {name}. {remedy}."
    if record["last_release_date"] > record["submission_date"]:
        yield f"Code {code} has fish that are still held. Export it again after their release."
    if record["tag_loss_sample_size"] is None:
        yield (
            f"Code {code} had {total['tested']:,} fish tested, which is more than RMIS has room "
            "for. Its tag_loss_sample_size is left blank."
        )


def rmis(context: ExportContext) -> bytes:
    """The filters choose the codes. A code's totals are always whole, or they would be false."""
    codes, lines = {row["tag_code"] for row in context.rows("cwt_log")}, [",".join(COLUMNS)]
    context.includes = lambda row: row.get("tag_code") in codes
    context.warnings += _faults_of_settings(context)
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
            tested = [row for row in sheets if row["valid_tagged"] is not None and row["live"]]
            record = _record(context, total, tested)
            context.warnings += _faults_of_record(total, record)
            held = (r for r in tested if tested_on(r) < released_on(r) <= today())
            context.warn(
                sum(row["later_share"] is None for row in held),
                f"Code {code}: sheets of a longer hold whose later deaths are blank, so count as 0",
            )
            lines.append(",".join(_cell(record.get(name)) for name in COLUMNS))
    if len(lines) == 1:
        context.warnings.append("The filters leave no tested batches, so the file has no releases.")
    return "".join(f"{line}\r\n" for line in lines).encode("ascii")
