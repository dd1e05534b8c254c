"""Every summary table and its columns. `builders` calculates them."""

from fieldapp.forms.catalog import CATCH_FORMS, FISH_FORMS, FORMS, adults
from fieldapp.forms.catalog.shared import CODE, COMMENTS, DATE, SITE, SPECIES, STAGE, YEAR
from fieldapp.forms.form import Field, Form
from fieldapp.forms.values.base import Text
from fieldapp.forms.values.dates import Date
from fieldapp.forms.values.numbers import Count, Integer, Proportion, Rounded
from fieldapp.summaries.detection_summaries import DETECTION_SUMMARIES
from fieldapp.summaries.summary import Summary

_BATCH_TOTALS = (
    Field("tagged", "Tagged", Count(), "Sum of line e"),
    Field("overnight_morts", "Overnight deaths", Count(), "Sum of line f"),
    Field("later_morts", "Later deaths", Count(), "After the first morning, up to release"),
    Field("released", "Released", Count(), "Sum of line g over tested batches"),
    Field("valid_tagged", "Valid tagged", Count(), "Sum of line o"),
)
_PENDING = Field("pending", "Pending", Count(), "Sum of line g over batches not yet tested")
_FURTHER_TOTALS = (
    Field("tested", "Tested", Count(), "Fish in the tests behind line n. A pen's test counts once"),
    Field("retagged", "Retagged", Count(), "After a failed test. Included in valid tagged"),
    Field("recaps_with_cwt", "Recaptures with CWTs", Count(), "Sum of line h"),
    Field("recaps_without_cwt", "Recaptures without CWTs", Count(), "Sum of line i"),
    Field("recaptures", "Recaptures", Count(), "Lines h and i"),
)
_FISH_COLUMNS = (
    Field("id", "Id", Text(17), "The record's id on its form"),
    Field("form", "Form", Text(), "The form on which the fish was entered"),
    *adults.FISH_FIELDS,
    Field("count", "Count", Integer(), "1, or the number of fish in a tally of unmeasured fish"),
    COMMENTS,
    *adults.CALCULATED,
    adults.SIZE_CLASS,
)


def _daily_catch(form: Form) -> Summary:
    assert form.totaling
    effort = FORMS[form.effort]
    return Summary(
        f"{form.totaling.kind or form.name}_daily",
        form.totaling.table or f"{form.title} by day",
        f"Fish are counted on the day their {effort.noun} started. A day with no fishing has no "
        "row.",
        (form.name, effort.name),
        (
            DATE,
            SITE,
            SPECIES,
            Field("catch", "Catch", Count(), "Includes tallies and recaptures"),
            Field("hours", "Hours", Rounded(places=2), f"Total of the day's {effort.noun}s"),
            Field(
                "cpue", "CPUE", Rounded(places=2), "Catch / hours. Blank until fishing has stopped"
            ),
            Field("tagged", "Tagged", Count(), "Given an external or a PIT tag"),
            Field("radios", "Radios", Count()),
            Field("recaptures", "Recaptures", Count()),
            Field("cumulative_catch", "Cumulative catch", Count(), "For the site and season"),
        ),
    )


CATCH_SUMMARIES = [_daily_catch(FORMS[name]) for name in CATCH_FORMS]
_WEIR, _SURVEY = FORMS["weir_count"].columns, FORMS["survey"].columns

SUMMARIES = {
    summary.name: summary
    for summary in (
        Summary(
            "cwt_summary",
            "Tags by code",
            "One row per tag code. Batches that have not been tested are pending, not valid.",
            ("cwt_log",),
            (
                CODE,
                SPECIES,
                STAGE,
                Field("first_date", "First day", Date()),
                Field("last_date", "Last day", Date()),
                *_BATCH_TOTALS,
                Field("shed", "Shed", Count(), "Released minus valid tagged"),
                Field(
                    "retention",
                    "Retention",
                    Proportion(),
                    "Line n, weighted by line g. Before any retagging",
                ),
                _PENDING,
                Field("mean_length_mm", "Mean length", Rounded("mm", places=1)),
                Field("mean_weight_g", "Mean weight", Rounded("g", places=2)),
                *_FURTHER_TOTALS,
            ),
        ),
        Summary(
            "cwt_daily",
            "Daily release log",
            "Fish released with CWTs, by tagging day and species, with the season's running total.",
            ("cwt_log",),
            (
                DATE,
                SPECIES,
                *_BATCH_TOTALS,
                _PENDING,
                Field(
                    "cumulative_valid", "Valid this season", Count(), "For the species and season"
                ),
                *_FURTHER_TOTALS,
            ),
        ),
        *CATCH_SUMMARIES,
        Summary(
            "weir_daily",
            "Daily passage",
            "Fish past each weir or tower. Basis says whether a day was counted or estimated.",
            ("weir_count",),
            (
                DATE,
                SITE,
                SPECIES,
                Field("count", "Counted", Count(), "Fish seen"),
                Field("passage", "Passage", Rounded(), "With partial hours expanded"),
                Field(
                    "basis",
                    "Basis",
                    Text(),
                    "counted, expanded, part of the day, hours interpolated, interpolated or gap",
                ),
                Field(
                    "hours_missing",
                    "Hours missing",
                    Integer(),
                    "Hours with no count, on a day counted by the hour",
                ),
                _WEIR["tags_seen"],
                Field("cumulative_passage", "Cumulative", Rounded(), "For the site and season"),
                Field(
                    "passage_se",
                    "Standard error",
                    Rounded(places=1),
                    "Of the day's passage, from counting only part of each hour",
                ),
            ),
        ),
        Summary(
            "survey_peaks",
            "Peak survey counts",
            "Each stream's highest survey count of the season: live plus dead, in all reaches.",
            ("survey",),
            (
                YEAR,
                *(_SURVEY[name] for name in ("site", "stream_code", "species", "size_class")),
                *(_SURVEY[name] for name in ("date", "method", "live", "dead")),
                Field("peak", "Peak count", Count(), "Live plus dead"),
                Field("surveys", "Surveys", Count(), "Number of surveys"),
            ),
        ),
        Summary(
            "fish",
            "All adult fish",
            "Every adult fish from every form.",
            FISH_FORMS,
            _FISH_COLUMNS,
        ),
        *DETECTION_SUMMARIES,
    )
}
