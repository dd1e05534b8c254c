"""Every summary table: its columns and how it is built."""

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from fieldapp.analysis import cwt
from fieldapp.forms.catalog import FISH_FORMS, adults
from fieldapp.forms.catalog.shared import CODE, COMMENTS, DATE, SPECIES, STAGE
from fieldapp.forms.form import Field
from fieldapp.forms.protocol import Protocol
from fieldapp.forms.values.base import Text
from fieldapp.forms.values.dates import Date
from fieldapp.forms.values.numbers import Count, Proportion, Rounded

Frames = Callable[[str], pd.DataFrame]


@dataclass(frozen=True)
class Summary:
    name: str
    title: str
    about: str
    forms: tuple[str, ...]
    columns: tuple[Field, ...]
    build: Callable[[Frames, Protocol], pd.DataFrame]


_BATCH_TOTALS = (
    Field("tagged", "Tagged", Count(), "Sum of line e"),
    Field("overnight_morts", "Overnight deaths", Count(), "Sum of line f"),
    Field("released", "Released", Count(), "Sum of line g over tested batches"),
    Field("valid_tagged", "Valid tagged", Count(), "Sum of line o"),
)
_PENDING = Field("pending", "Pending", Count(), "Sum of line g over batches not yet tested")
_FISH_COLUMNS = (
    Field("id", "Id", Text(17), "The record's id on its own form"),
    Field("form", "Form", Text(), "The form on which the fish was entered"),
    *adults.FISH_FIELDS,
    COMMENTS,
    *adults.CALCULATED,
    adults.SIZE_CLASS,
)


def _all_fish(frames: Frames, protocol: Protocol) -> pd.DataFrame:
    names = [column.name for column in _FISH_COLUMNS]
    stacked = pd.concat(frames(form).assign(form=form)[names] for form in FISH_FORMS)
    return stacked.sort_values("date", kind="stable")


SUMMARIES = {
    summary.name: summary
    for summary in (
        Summary(
            "cwt_summary",
            "Tags by code",
            "A row for each tag code. Batches not yet tested are pending, not valid.",
            ("cwt_log",),
            (
                CODE,
                SPECIES,
                STAGE,
                Field("first_date", "First day", Date()),
                Field("last_date", "Last day", Date()),
                *_BATCH_TOTALS,
                Field("shed", "Shed", Count(), "Released less valid"),
                Field("retention", "Retention", Proportion(), "Valid / released"),
                _PENDING,
                Field("mean_length_mm", "Mean length", Rounded("mm", places=1)),
                Field("mean_weight_g", "Mean weight", Rounded("g", places=2)),
            ),
            lambda frames, protocol: cwt.by_code(frames("cwt_log"), frames("juvenile")),
        ),
        Summary(
            "cwt_daily",
            "Daily release log",
            "Fish released with wire, by day of tagging and species, and the season's total.",
            ("cwt_log",),
            (
                DATE,
                SPECIES,
                *_BATCH_TOTALS,
                _PENDING,
                Field(
                    "cumulative_valid", "Cumulative valid", Count(), "For the species and season"
                ),
            ),
            lambda frames, protocol: cwt.by_day(frames("cwt_log")),
        ),
        Summary(
            "fish",
            "All adult fish",
            "Every adult, whichever form it was entered on.",
            FISH_FORMS,
            _FISH_COLUMNS,
            _all_fish,
        ),
    )
}
