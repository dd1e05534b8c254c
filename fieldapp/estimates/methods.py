"""The estimates on offer and what each is asked with. Quick to import, unlike the estimators."""

from dataclasses import dataclass

from fieldapp.forms.catalog import shared
from fieldapp.forms.form import Field
from fieldapp.forms.study_design import DESIGNS
from fieldapp.forms.values.base import Text
from fieldapp.forms.values.codes import Code, YesNo, choice
from fieldapp.forms.values.dates import Year
from fieldapp.forms.values.numbers import Count, Integer, Number

PROJECT, TABLE = "project", "table"
SAMPLE_SIZE_KINDS = ("robson-regier", "mean", "binomial", "multinomial", "regression", "schedule")


class FilePath(Text):
    """The path of a second table."""


@dataclass(frozen=True)
class Method:
    name: str
    title: str
    about: str
    sources: tuple[str, ...]  # with none, it takes numbers alone
    options: tuple[Field, ...]
    needs_source: bool = True
    forms: tuple[str, ...] = ()  # the window lists it first where one of these has records


def _one_of(name: str, label: str, about: str, *values: str, required: bool = False) -> Field:
    kind = Code(name, *map(choice, values), width=max(map(len, values)))
    return Field(name, label, kind, about, required=required)


def _share(name: str, label: str, about: str) -> Field:
    return Field(name, label, Number(most=1, width=5), about)


def _amount(name: str, label: str, about: str = "") -> Field:
    return Field(name, label, Number(width=8), about)


def _count(name: str, label: str, about: str = "", required: bool = False) -> Field:
    return Field(name, label, Count(width=7), about, required=required)


_YEAR = Field("year", "Season", Year(), "By default the latest with records")
_SPECIES = Field("species", "Species", shared.SPECIES_CODE, "By default the protocol's first")
_SITE = Field("site", "Site", Text(14), "Only this site's fish")
_BROOD = Field("brood", "Brood year", Year(), "By default every brood")
_ALPHA = _share("alpha", "Alpha", "A test rejects at this P or less. Usually 0.05")
_SIMULATION = (
    Field("draws", "Draws", Count(least=100, most=10_000_000, width=8), "Of the simulation"),
    Field("seed", "Seed", Integer(width=4), "The same seed gives the same draws. By default 1"),
)
_DROPOUT = (
    _share("dropout", "Dropout", "The share of marked fish that never go upriver"),
    _count(
        "dropout_of", "Dropout seen in", "How many radios that share is of. Blank takes it as known"
    ),
)
_TAGGED = ("wheel_fish", "net_fish")
_ADULTS = ("spawning", "asl")

METHODS = {
    method.name: method
    for method in (
        Method(
            "abundance",
            "Abundance",
            "Mark-recapture, with the tests of its assumptions.",
            (PROJECT,),
            (
                _YEAR,
                _SPECIES,
                _one_of("design", "Second event", "By default the protocol's", *DESIGNS),
                _one_of(
                    "model",
                    "Model",
                    "By default the one that the tests advise",
                    "pooled",
                    "size",
                    "darroch",
                ),
                Field(
                    "split",
                    "Large from",
                    Integer("mm", positive=True),
                    "By default where the tests find it",
                ),
                *_DROPOUT,
                _share("tag_loss", "Tag loss", "By default from fish with a mark but no tag"),
                _ALPHA,
                *_SIMULATION,
            ),
            forms=_TAGGED,
        ),
        Method(
            "fates",
            "Radio fates",
            "Each radio-tagged fish's fate, dropout, travel and spawning.",
            (PROJECT,),
            (
                _YEAR,
                _SPECIES,
                Field("radio", "Radio", Text(11), "Also chart this one, as in 150.122-34"),
            ),
            forms=_TAGGED,
        ),
        Method(
            "run-timing",
            "Run timing",
            "Mean date, spread and quantiles, overall and by stock.",
            (PROJECT,),
            (_YEAR, _SPECIES, _SITE),
            forms=(*_TAGGED, "weir_count"),
        ),
        Method(
            "smolt",
            "Smolt and parr",
            "Their abundance and survival, and the brood's exploitation.",
            (PROJECT, TABLE),
            (
                _SPECIES,
                _BROOD,
                Field("returns", "Table of returns", FilePath(), "Goes with a table of releases"),
                _amount(
                    "examined_se", "SE of adults examined", "Where their number rests on age shares"
                ),
                _amount("harvest", "Harvest", "Of the brood. By default from the file"),
                _amount("harvest_se", "Harvest SE"),
                _amount("escapement", "Escapement", "Of the brood. By default from the file"),
                _amount("escapement_se", "Escapement SE"),
                *_SIMULATION,
            ),
            forms=("head_result",),
        ),
        Method(
            "marked-fraction",
            "Marked fraction",
            "Theta by brood year, tag ages and strays.",
            (PROJECT, TABLE),
            (_SPECIES, _BROOD, *_SIMULATION),
            forms=("head_result",),
        ),
        Method(
            "harvest",
            "CWT harvest",
            "A brood's harvest, from its tags in fishery samples.",
            (PROJECT, TABLE),
            (
                _SPECIES,
                _BROOD,
                _share("theta", "Theta", "The marked fraction. By default from the file"),
                _amount("g_theta", "G(1/theta)", "var(1/theta) times theta squared"),
                *_SIMULATION,
            ),
            forms=("head_result",),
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
                _count("count", "Index count", "By default the season's peak survey counts"),
                Field("first_year", "From year", Year(), "Of those that give the factor"),
                Field("last_year", "To year", Year()),
                *_SIMULATION,
            ),
            forms=("past_escapement",),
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
                _one_of("by", "By", "Also for each of these", "size", "site", "week", "form"),
                _amount("abundance", "Abundance", "Of all sizes, to split by age"),
                _amount("large", "Large fish", "Their abundance, to scale the other sizes from"),
                _amount("se", "Its SE"),
                Field(
                    "strata",
                    "Sites' abundances",
                    Text(20),
                    "As in: North=2355; Main=4533, 2422, with the SE after the comma",
                ),
                *_SIMULATION,
            ),
            forms=(*_ADULTS, *_TAGGED),
        ),
        Method(
            "genetic",
            "Genetic mark-recapture",
            "Abundance from the share of stocks that are counted.",
            (PROJECT, TABLE),
            (
                _YEAR,
                _SPECIES,
                Field(
                    "stocks",
                    "Counted stocks",
                    Text(20),
                    "With commas between. By default the protocol's",
                ),
                Field("outside", "Other rivers' stocks", Text(14), "Left out of the run"),
                _count("weir", "Weir count", "Of the counted stocks. By default from the file"),
                _count("mixture", "Fish genotyped", "Behind a table of proportions or draws"),
                _count("burn_in", "Draws to drop", "From the start of the table"),
                _count("catch", "River catch"),
                _share("catch_share", "Counted share of it", "Of the river catch"),
                _share("reached", "Share that reach a weir", "Of the counted stocks' radios"),
                *_SIMULATION,
            ),
            forms=("genetic_result",),
        ),
        Method(
            "petersen",
            "Petersen",
            "Chapman's estimate from three numbers.",
            (),
            (
                _count("marked", "Marked", required=True),
                _count("examined", "Examined", "With the recaptures", required=True),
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
                    "As in 1-2,5-6, or a label for each row: 1,1,2,3",
                ),
                Field("pool_columns", "Pool columns", Text(), "As for the rows"),
                Field("ml", "Maximum likelihood", YesNo(), "Even if the matrix is square"),
                _ALPHA,
            ),
        ),
        Method(
            "sample-size",
            "Sample size",
            "Fish needed for a given precision, or a weekly tag schedule.",
            (),
            (
                _one_of(
                    "kind", "For", "What is to be estimated", *SAMPLE_SIZE_KINDS, required=True
                ),
                Field(
                    "error",
                    "Error",
                    Number(positive=True, width=5),
                    "Relative for Robson-Regier, absolute for the rest",
                ),
                _ALPHA,
                _share("loss", "Loss", "The share of samples that cannot be used"),
                _count("population", "Population", "Robson-Regier"),
                _count("fixed", "Other event", "Robson-Regier: the fish marked, or those examined"),
                Field(
                    "d",
                    "D",
                    Number(positive=True, width=5),
                    "Robson-Regier: in place of the exact D",
                ),
                _amount("sd", "SD", "For a mean"),
                _share("proportion", "Proportion", "Binomial. By default 0.5"),
                _count("tags", "Tags", "For a schedule"),
                Field("catches", "Weekly catches", Text(24), "For a schedule, with spaces between"),
                Field("first_week", "First week", Integer(width=3), "For a schedule"),
            ),
            needs_source=False,
        ),
    )
}
