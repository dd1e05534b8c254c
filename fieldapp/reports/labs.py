"""The lists and labels that go to the tag, scale and genetics labs."""

from dataclasses import replace

from fieldapp.core.project_file import ProjectFile
from fieldapp.forms.catalog import FISH_FORMS, VIAL_FORMS
from fieldapp.forms.catalog.brood_years import brood_year
from fieldapp.forms.catalog.effort import WHEEL
from fieldapp.forms.form import Row
from fieldapp.forms.match import PRESENT, in_season
from fieldapp.forms.values.base import number_in, number_key
from fieldapp.forms.values.dates import season_of
from fieldapp.reports import form_printouts
from fieldapp.reports.context import PrintContext
from fieldapp.reports.layouts import code_summary, lab_paper, list_paper
from fieldapp.reports.layouts.document import DocumentPart
from fieldapp.reports.layouts.lab_paper import FishGroup
from fieldapp.summaries import tables
from fieldapp.summaries.build import summary_listing
from fieldapp.summaries.catalog import SUMMARIES


def _brood_year(project: ProjectFile, code: Row) -> int | None:
    season = season_of(code["first_date"])
    spool = project.spool(code["tag_code"], season)
    return brood_year(spool, code["species"], code["stage"], season)


def releases(context: PrintContext) -> list[DocumentPart]:
    """A code's totals run over every season and camp in which it was used."""
    project, log = context.project, context.project.form("cwt_log")
    codes = project.records.distinct(log.name, "tag_code", context.where(log))
    project = project.within(None)
    listing = summary_listing(project, SUMMARIES["cwt_summary"])
    rows = [
        row | {"brood_year": _brood_year(project, row)}
        for row in listing.rows
        if row["tag_code"] in codes
    ]
    batches = tables.form_rows(project, log, {"tag_code": tuple(codes)})
    return [code_summary.code_sheets(context.paper, listing.columns, rows, log, batches)]


def asl_sheets(context: PrintContext) -> list[DocumentPart]:
    """A fish is entered once, so the sheets take the sampled ones from every form."""
    asl = context.project.form("asl")
    if context.project.protocol.tag_digits_after_wheel:
        at = list(asl.entered).index("tag")
        asl = replace(asl, fields=(*asl.fields[:at], WHEEL, *asl.fields[at:]))
    if context.paper.is_blank:
        return [form_printouts.blank_part(context, asl)]
    rows = [
        dict.fromkeys(asl.columns) | {"gear": form.title.lower()} | row
        for form in map(context.project.form, FISH_FORMS)
        for row in context.rows(form)
        if any(row[each] for each in ("sex", "length_mm", "card"))
        and row.get("untagged_reason") != "REC"
    ]
    rows.sort(key=lambda row: (row["date"], row["card"] or "~", row["card_position"] or 0))
    return [list_paper.form_list(context.paper, asl, rows)]


def _in_order(number: str) -> tuple[str, int]:
    return number_in(number) or (number, 0)


def _groups(context: PrintContext, name: str, *within: str) -> list[FishGroup]:
    """A card or bottle that was used on the day is listed whole, with its other days' fish."""
    found: dict[tuple[str, ...], list[Row]] = {}
    for form in map(context.project.form, FISH_FORMS):
        for fish in context.rows(form, {name: PRESENT, "date": in_season(context.year)}):
            key = (*(fish[each] or "" for each in within), number_key(fish[name]))
            found.setdefault(key, []).append(fish)
    return [
        FishGroup(fish[0][name], sorted(fish, key=lambda each: each["card_position"] or 0))
        for _, fish in sorted(
            found.items(), key=lambda pair: (pair[0][:-1], _in_order(pair[0][-1]))
        )
        if any(context.day in (None, each["date"]) for each in fish)
    ]


def scale_cards(context: PrintContext) -> list[DocumentPart]:
    firsts = [rule.first_card for rule in context.project.protocol.rules if rule.scales == 0]
    # Sheets of fish that gave no scales are numbered like cards, from a number of their own.
    first_sheet = min((first for first in firsts if first > 1), default=None)
    cards = [
        card
        for card in _groups(context, "card", "site", "species")
        if first_sheet is None or _in_order(card.number)[1] < first_sheet
    ]
    return [lab_paper.scale_cards(context.paper, cards)]


def genetics(context: PrintContext) -> list[DocumentPart]:
    forms = map(context.project.form, VIAL_FORMS)
    vials = [row for form in forms for row in context.rows(form, {"vial": PRESENT})]
    vials.sort(key=lambda row: _in_order(row["vial"]))
    return [lab_paper.genetics(context.paper, vials, _groups(context, "bottle"))]


def bottle_labels(context: PrintContext) -> list[DocumentPart]:
    return [lab_paper.bottle_labels(context.paper, _groups(context, "bottle"))]
