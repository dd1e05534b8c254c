"""Totals of years that have no daily records."""

from collections.abc import Iterator
from dataclasses import replace

from fieldapp.forms.catalog import shared
from fieldapp.forms.catalog.brood_years import YEARS_TO_TAGGING
from fieldapp.forms.checks.common import at_most, dates_in_order
from fieldapp.forms.checks.used_twice import entered_once
from fieldapp.forms.context import Context
from fieldapp.forms.form import Field, Form, Row
from fieldapp.forms.problem import Problem, warning
from fieldapp.forms.values.codes import Code, choice
from fieldapp.forms.values.dates import Date, Year, season_of
from fieldapp.forms.values.numbers import Number

# The two stages that camps tag, then the others of the coastwide database, by its letters.
_STAGE = Code(
    "stage",
    *shared.STAGES,
    choice("emergent fry", also="E"),
    choice("fed fry", also="F"),
    choice("fingerling", also="G"),
    choice("advanced fingerling", also="V"),
    choice("yearling", also="Y"),
    choice("egg", also="Z"),
    choice("adult", also="A"),
    choice("mixed", also="M"),
    width=10,
)


def _year_fits_brood(row: Row, context: Context) -> Iterator[Problem]:
    name = "first_date" if row["first_date"] else "last_date"
    if row[name] is None or row["brood_year"] is None:
        return
    years = season_of(row[name]) - row["brood_year"]
    usual = YEARS_TO_TAGGING.get(row["stage"]) if row["species"] == "chinook" else None
    if years != usual if usual else not 0 <= years <= 5:
        expected = (
            f", when {row['stage']} are tagged in {row['brood_year'] + usual}" if usual else ""
        )
        yield warning(
            "brood_year_disagrees",
            "brood_year",
            f"A release in {season_of(row[name])} does not fit brood year {row['brood_year']}"
            f"{expected}. Check the brood year and the dates.",
            name,
            "stage",
        )


def _not_logged_too(row: Row, context: Context) -> Iterator[Problem]:
    for sheet in context.records.find("cwt_log", {"tag_code": row["tag_code"]}, limit=1):
        yield warning(
            "code_logged_too",
            "tag_code",
            "This tag code also has daily logs, which are used instead of this total. Delete "
            "this row, or correct its code.",
            other=sheet["id"],
        )


PAST_RELEASE = Form(
    name="past_release",
    is_for_office=True,
    title="Past releases",
    paper_title="Coded wire tag releases of past years",
    noun="release",
    icon="archive",
    about="One tag code's totals, for years with no daily logs.",
    fields=(
        shared.SPECIES,
        replace(
            shared.REQUIRED_CODE, sticky=False, aliases="code, cwt code, tag code or release id"
        ),
        Field("brood_year", "Brood year", Year(), aliases="brood, BY"),
        Field("stage", "Stage", _STAGE, aliases="life stage, season, fall/spring, release stage"),
        Field(
            "first_date", "First day", Date(), aliases="date start, start date, first release date"
        ),
        Field(
            "last_date",
            "Last day",
            Date(),
            aliases="date end, end date, last release date, date last released",
        ),
        shared.count_field(
            "released",
            "Released",
            "Clipped fish released, with or without a CWT",
            "released clipped, total released",
        ),
        shared.count_field(
            "valid_tagged",
            "Valid tagged",
            "Fish released that kept their CWT",
            "released valid cwt, clipped tagged, cwt 1st mark count",
        ),
        shared.COMMENTS,
    ),
    checks=(
        dates_in_order("first_date", "last_date"),
        _year_fits_brood,
        at_most("valid_tagged", "released"),
        entered_once("tag_code"),
        _not_logged_too,
    ),
    header=("species",),
    paper=(
        "tag_code",
        "brood_year",
        "stage",
        "first_date",
        "last_date",
        "released",
        "valid_tagged",
    ),
    ask=("tag_code", "brood_year", "stage", "first_date", "last_date", "released", "valid_tagged"),
    names_record=("tag_code",),
    indexes=(("tag_code",),),
    same_record=(("tag_code",),),
    totals=shared.sums("Tag codes", released="Released", valid_tagged="Valid tagged"),
)

PAST_ESCAPEMENT = Form(
    name="past_escapement",
    is_for_office=True,
    title="Past escapements",
    noun="year",
    icon="trend",
    about="Each year's index count and escapement estimate, for expansion factors.",
    fields=(
        shared.SITE,
        shared.SPECIES,
        replace(shared.YEAR, required=True),
        shared.count_field(
            "index_count", "Index count", "The peak survey count", "peak count, weir count"
        ),
        Field(
            "estimate", "Estimate", Number(width=8), "The year's estimated escapement", "escapement"
        ),
        Field(
            "se",
            "SE",
            Number(width=7),
            "The estimate's standard error. Blank if the escapement is exact",
            "standard error",
        ),
        shared.COMMENTS,
    ),
    checks=(at_most("index_count", "estimate"), entered_once("year", "site", "species")),
    header=("site", "species"),
    ask=("year", "index_count", "estimate", "se"),
    paper=("year", "index_count", "estimate", "se"),
    names_record=("year",),
    same_record=(("year",),),
    totals=shared.sums("Years"),
)
