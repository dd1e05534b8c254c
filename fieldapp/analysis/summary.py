"""What a summary table is."""

import typing
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import pandas as pd

from fieldapp.forms.form import Field
from fieldapp.forms.protocol import Protocol


class Frames(typing.Protocol):
    def __call__(
        self, name: str, every_season: bool = False, only: Sequence[str] = ()
    ) -> pd.DataFrame:
        """A form, `device_logs`, or a kind of detections with a row to a fish, antenna and hour."""


@dataclass(frozen=True)
class Summary:
    name: str
    title: str
    about: str
    forms: tuple[str, ...]
    columns: tuple[Field, ...]
    build: Callable[[Frames, Protocol], pd.DataFrame]
    detections: tuple[str, ...] = ()  # it is offered only once the file holds some of these
