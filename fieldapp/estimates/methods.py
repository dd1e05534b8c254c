"""The available estimates and their options. Quick to import, unlike the estimators."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import quoted
from fieldapp.estimates import trap_forms
from fieldapp.forms.catalog import CATCH_FORMS, FISH_FORMS, VIAL_FORMS, shared
from fieldapp.forms.form import Field
from fieldapp.forms.study_design import DESIGNS, TAG_SOURCES
from fieldapp.forms.values.base import ParseOptions, Text, Unreadable
from fieldapp.forms.values.codes import Code, YesNo, choice
from fieldapp.forms.values.dates import Date, Year
from fieldapp.forms.values.numbers import Count, Integer, Number

PROJECT, TABLE = "project", "table"
TABLE_FILES = "Tables (*.csv *.tsv *.txt *.xlsx *.xls *.ods)"
SAMPLE_SIZE_KINDS = ("robson-regier", "mean", "binomial", "multinomial", "regression", "schedule")


class FilePath(Text):
    """The path of a second file."""

    def __init__(self, kinds: str = TABLE_FILES) -> None:
        super().__init__()
        self.kinds = kinds  # for the dialog that finds it


@dataclass(frozen=True)
class Method:
    """One estimate that can be run: its name, sources and options."""

    name: str
    title: str
    about: str
    sources: tuple[str, ...]  # with none, it takes numbers alone
    options: tuple[Field, ...]
    needs_source: bool = True
    forms: tuple[str, ...] = ()  # the window lists it first where one of these has records
    reads: tuple[str, ...] = ()  # each record of these is used, or left out for a reason
    files: tuple[str, ...] = ()  # where its table is a folder of these
    own_forms: Callable[[ProjectFile], Sequence[str]] | None = None  # that it reads, if any fit

    def in_project(self, project: ProjectFile) -> "Method":
        """With the forms that it finds by their fields, not by their names."""
        names = tuple(self.own_forms(project)) if self.own_forms else ()
        return replace(self, forms=(*self.forms, *names), reads=(*self.reads, *names))


def _one_of(name: str, label: str, about: str, *values: str, required: bool = False) -> Field:
    kind = Code(name, *map(choice, values), width=max(map(len, values)))
    return Field(name, label, kind, about, required=required)


class _Proportion(Number):
    def parse(self, text: str, reading: ParseOptions) -> Any:
        try:
            return super().parse(text, reading)
        except Unreadable:
            raise Unreadable(
                f"{quoted(text)} is not a proportion from 0 to 1. For 20%, enter 0.2."
            ) from None


def _share(name: str, label: str, about: str) -> Field:
    return Field(name, label, _Proportion(most=1, width=5), about)


def _amount(name: str, label: str, about: str = "") -> Field:
    return Field(name, label, Number(width=8), about)


def _count(name: str, label: str, about: str = "", required: bool = False) -> Field:
    return Field(name, label, Count(width=7), about, required=required)


_YEAR = Field("year", "Season", Year(), "Default: the latest season with records")
_SPECIES = Field("species", "Species", shared.SPECIES_CODE, "Default: the protocol's first species")
_SITE = Field("site", "Site", Text(14), "Use only fish from this site")
_BROOD = Field("brood", "Brood year", Year(), "Default: every brood year")
_ALPHA = _share("alpha", "Alpha", "A test is rejected at or below this P value. Usually 0.05")
_SIMULATION = (
    Field(
        "draws", "Draws", Count(least=100, most=10_000_000, width=8), "Number of simulation draws"
    ),
    Field("seed", "Seed", Integer(width=4), "The same seed gives the same draws. Default: 1"),
)
_POSTERIOR = (
    Field("draws", "Draws", Count(least=100, most=100_000, width=8), "Number of posterior draws"),
    _SIMULATION[1],
)
_DROPOUT = (
    _share("dropout", "Dropout", "Proportion of marked fish that never go upriver"),
    _count(
        "dropout_of",
        "Dropout sample size",
        "Number of radios the dropout is based on. Blank treats it as exact",
    ),
)
_MARK_RECAPTURE = (*CATCH_FORMS, "recovery", "harvest", "weir_count", "asl")
_RELEASES = ("cwt_log", "past_release", "recovery")
_BROODS = (*_RELEASES, *FISH_FORMS, "rack_sample")
_STOCKS = Field(
    "stocks",
    "Counted stocks",
    Text(20),
    "Stock names, separated by commas. Default: as set in the protocol",
)
_YEARS = (
    Field("first_year", "From year", Year(), "First year to use"),
    Field("last_year", "To year", Year()),
)
_OF_THE_STUDY = (
    _YEAR,
    _SPECIES,
    _one_of("design", "Second event", "Default: as set in the protocol", *DESIGNS),
    _one_of(
        "model",
        "Model",
        "Default: the model that the tests support",
        "pooled",
        "size",
        "darroch",
        "time-stratified",
    ),
    Field(
        "fisheries",
        "Fisheries",
        Text(16),
        "The second event's sites, separated by commas. Default: those listed as upriver",
    ),
    _one_of(
        "tags_from",
        "Tags come from",
        "The whole catch, or only the fish inspected. Default: as set in the protocol",
        *TAG_SOURCES,
    ),
)
_OF_LOSSES = (
    *_DROPOUT,
    _share(
        "tag_loss",
        "Tag loss",
        "Proportion of tags lost. Default: from fish with the secondary mark but no tag",
    ),
)
_IN_SEASON = (
    Field(
        "as_of", "As of", Date(), "Estimate the run to this date, and project the season's total"
    ),
    Field(
        "timing",
        "Earlier years' timing",
        FilePath(),
        "A table of date and count, for the projection. Alt+Down finds it. Default: the project's "
        "earlier seasons",
    ),
)

METHODS = {
    method.name: method
    for method in (
        Method(
            "abundance",
            "Abundance",
            "Mark-recapture, with tests of its assumptions.",
            (PROJECT,),
            (
                *_OF_THE_STUDY,
                Field(
                    "split",
                    "Split sizes at",
                    Text(14),
                    "Lengths where each class starts, like 500, 600. Or plan for the plan's "
                    "split, or none. Default: from the tests",
                ),
                _one_of(
                    "sexes", "Sexes", "Default: apart if the tests call for it", "together", "apart"
                ),
                Field(
                    "pool_rows",
                    "Marking strata",
                    Text(18),
                    "Stat weeks to pool, like 25-27, 28-30, or the dates on which later strata "
                    "start, like 6/26. Default: Darroch's best fit",
                ),
                Field("pool_columns", "Recovery strata", Text(18), "Same format as Marking strata"),
                *_OF_LOSSES,
                *_IN_SEASON,
                _ALPHA,
                *_SIMULATION,
            ),
            forms=CATCH_FORMS,
            reads=_MARK_RECAPTURE,
        ),
        Method(
            "bulletin",
            "Weekly bulletin",
            "The run to date, the projected total, and how both have moved, on one page.",
            (PROJECT,),
            (*_IN_SEASON, *_OF_THE_STUDY, *_OF_LOSSES, _SIMULATION[1]),
            forms=CATCH_FORMS,
            reads=_MARK_RECAPTURE,
        ),
        Method(
            "fates",
            "Radio fates",
            "Each radio-tagged fish's fate, dropout, travel and spawning, with a map.",
            (PROJECT,),
            (
                _YEAR,
                _SPECIES,
                Field("radio", "Radio", Text(11), "Also chart this radio, such as 150.122-34"),
                Field(
                    "rivers",
                    "River lines",
                    FilePath("GeoJSON (*.geojson *.json)"),
                    "A GeoJSON file of the rivers, to draw under the map. Alt+Down finds it",
                ),
            ),
            forms=CATCH_FORMS,
            reads=(*CATCH_FORMS, "recovery"),
        ),
        Method(
            "run-timing",
            "Run timing",
            "Mean date, spread and quantiles, overall and by stock.",
            (PROJECT,),
            (_YEAR, _SPECIES, _SITE),
            forms=(*CATCH_FORMS, "weir_count"),
            reads=(*CATCH_FORMS, "weir_count"),
        ),
        Method(
            "timing-history",
            "Timing over the years",
            "The earliest, average and latest dates of past runs, and how long they took.",
            (PROJECT, TABLE),
            (_SPECIES, *_YEARS),
            forms=(*CATCH_FORMS, "weir_count"),
            reads=(*CATCH_FORMS, "weir_count"),
        ),
        Method(
            "smolt",
            "Smolt and parr",
            "Juvenile abundance and survival, and the brood's exploitation rate.",
            (PROJECT, TABLE),
            (
                _SPECIES,
                _BROOD,
                Field(
                    "returns",
                    "Table of returns",
                    FilePath(),
                    "Use together with a table of releases",
                ),
                _amount(
                    "examined_se",
                    "SE of adults examined",
                    "Enter this if their number is estimated from age proportions",
                ),
                _amount(
                    "harvest", "Harvest", "Total harvest of the brood. Default: from the project"
                ),
                _amount("harvest_se", "Harvest SE"),
                _amount(
                    "escapement",
                    "Escapement",
                    "Total escapement of the brood. Default: from the project",
                ),
                _amount("escapement_se", "Escapement SE"),
                *_SIMULATION,
            ),
            forms=("head_result",),
            reads=_BROODS,
        ),
        Method(
            "passage",
            "Trap passage",
            "Juveniles past a trap, from its catch and its efficiency trials, week by week.",
            (PROJECT,),
            (
                _YEAR,
                _SPECIES,
                replace(_SITE, help="Default: the trap with the largest catch"),
                Field("stage", "Stage", Text(8), "Default: the one with the largest catch"),
                Field("gear", "Gear", Text(8), "If the catch is totaled by gear or by trap"),
                Field("first", "First day", Date(), "Default: the first day fished"),
                Field("last", "Last day", Date(), "Default: the last day fished"),
                Field(
                    "whole_day",
                    "Whole day",
                    Number(positive=True),
                    "The effort of a whole day's fishing, such as 24 hours",
                ),
                Field("catch", "Catch form", Text(14), "Its name, if several could be meant"),
                Field("trials", "Trial form", Text(14), "Its name, if several could be meant"),
                *_POSTERIOR,
            ),
            own_forms=trap_forms.all_of,
        ),
        Method(
            "marked-fraction",
            "Marked fraction",
            "Theta by brood year, the clip rate over time, recovery by tag code, and strays.",
            (PROJECT, TABLE),
            (_SPECIES, _BROOD, *_SIMULATION),
            forms=("head_result",),
            reads=_BROODS,
        ),
        Method(
            "harvest",
            "CWT harvest",
            "A brood's harvest, from its tags in fishery samples.",
            (PROJECT, TABLE),
            (
                _SPECIES,
                _BROOD,
                _share("theta", "Theta", "The marked fraction. Default: from the project"),
                _amount("g_theta", "G(1/theta)", "var(1/theta) times theta squared"),
                *_SIMULATION,
            ),
            forms=("head_result",),
            reads=(*_RELEASES, "harvest"),
        ),
        Method(
            "expansion",
            "Index expansion",
            "Escapement from peak index counts.",
            (PROJECT, TABLE),
            (
                _YEAR,
                _SPECIES,
                _SITE,
                _count("count", "Index count", "Default: the season's peak survey counts"),
                Field(
                    "streams",
                    "Index streams",
                    Text(24),
                    "Their sites, separated by commas. Default: as set in the protocol",
                ),
                *_YEARS,
                *_SIMULATION,
            ),
            forms=("past_escapement",),
            reads=("past_escapement", "survey"),
        ),
        Method(
            "composition",
            "Age, sex and length",
            "Composition, mean lengths, and escapement by age.",
            (PROJECT,),
            (
                _YEAR,
                _SPECIES,
                _SITE,
                _one_of(
                    "by",
                    "Group by",
                    "Also give results for each group",
                    "size",
                    "site",
                    "week",
                    "form",
                ),
                _amount("abundance", "Abundance", "Total fish of all sizes, to apportion by age"),
                _amount(
                    "large",
                    "Large fish",
                    "Abundance of large fish, used to estimate the other sizes",
                ),
                _amount("se", "Standard error"),
                Field(
                    "strata",
                    "Abundance by site",
                    Text(20),
                    "Like North=2355; Main=4533, 2422, with the SE after the comma",
                ),
                *_SIMULATION,
            ),
            forms=FISH_FORMS,
            reads=VIAL_FORMS,
        ),
        Method(
            "genetic",
            "Genetic mark-recapture",
            "Abundance from the proportion of the run that is from counted stocks.",
            (PROJECT, TABLE),
            (
                _YEAR,
                _SPECIES,
                _STOCKS,
                Field(
                    "outside",
                    "Stocks from other rivers",
                    Text(14),
                    "Stock names to leave out of the run",
                ),
                _count(
                    "weir", "Weir count", "Total for the counted stocks. Default: from the project"
                ),
                _count(
                    "mixture", "Fish genotyped", "Sample size for a table of proportions or draws"
                ),
                _count(
                    "burn_in", "Draws to drop", "Number of burn-in draws at the start of the table"
                ),
                _count("catch", "River catch"),
                _share(
                    "catch_share",
                    "Counted stocks in catch",
                    "Proportion of the river catch from counted stocks",
                ),
                _share(
                    "reached",
                    "Proportion reaching a weir",
                    "From the radio-tagged fish of the counted stocks",
                ),
                *_SIMULATION,
            ),
            forms=("genetic_result",),
            reads=(*CATCH_FORMS, "weir_count", "harvest", "asl"),
        ),
        Method(
            "stocks",
            "Stock proportions",
            "Each stock's share at each site, such as each section of a sport fishery.",
            (PROJECT,),
            (_YEAR, _SPECIES, _SITE, _STOCKS),
            forms=("genetic_result",),
            reads=FISH_FORMS,
        ),
        Method(
            "petersen",
            "Petersen",
            "Chapman's estimate from three numbers.",
            (),
            (
                _count("marked", "Marked", required=True),
                _count(
                    "examined", "Examined", "Fish examined, including the recaptures", required=True
                ),
                _count("recaptured", "Recaptured", required=True),
                *_DROPOUT,
            ),
            needs_source=False,
        ),
        Method(
            "darroch",
            "Darroch",
            "A stratified estimate from a matrix in SPAS layout.",
            (TABLE,),
            (
                Field(
                    "pool_rows",
                    "Pool rows",
                    Text(),
                    "Ranges like 1-2,5-6, or a label for each row: 1,1,2,3",
                ),
                Field("pool_columns", "Pool columns", Text(), "Same format as Pool rows"),
                Field("ml", "Maximum likelihood", YesNo(), "Use it even if the matrix is square"),
                _ALPHA,
            ),
        ),
        Method(
            "time-stratified",
            "Time-stratified",
            "The Bayesian estimate, from the n1.csv, m2.csv and u2.csv of a BTSPAS export.",
            (TABLE,),
            (
                *_DROPOUT,
                _ALPHA,
                *_POSTERIOR,
            ),
            files=("n1.csv", "m2.csv", "u2.csv"),
        ),
        Method(
            "sample-size",
            "Sample size",
            "Fish needed for a given precision, or a weekly tag schedule.",
            (),
            (
                _one_of(
                    "kind",
                    "Method",
                    "The kind of sample size to calculate",
                    *SAMPLE_SIZE_KINDS,
                    required=True,
                ),
                Field(
                    "error",
                    "Error",
                    Number(positive=True, width=5),
                    "Allowed error: relative for Robson-Regier, absolute for the others",
                ),
                _ALPHA,
                _share("loss", "Loss", "Proportion of samples that cannot be used"),
                _count(
                    "population", "Population", "For Robson-Regier: the expected population size"
                ),
                _count(
                    "fixed",
                    "Other event",
                    "For Robson-Regier: the number marked, or the number examined",
                ),
                Field(
                    "d",
                    "D",
                    Number(positive=True, width=5),
                    "For Robson-Regier: a value to use instead of the exact D",
                ),
                _amount("sd", "SD", "For a mean: the standard deviation"),
                _share(
                    "proportion",
                    "Proportion",
                    "For a binomial: the expected proportion. Default: 0.5",
                ),
                _count("tags", "Tags", "For a schedule: the number of tags"),
                Field(
                    "catches",
                    "Weekly catches",
                    Text(24),
                    "For a schedule: expected catches, separated by spaces",
                ),
                Field(
                    "first_week",
                    "First week",
                    Integer(width=3),
                    "For a schedule: the first stat week",
                ),
            ),
            needs_source=False,
        ),
    )
}
