"""The declaration of a summary table."""

from __future__ import annotations

import typing
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from fieldapp.forms.form import Field, Row

if TYPE_CHECKING:
    import pandas as pd

RowFilter = Callable[[Row], bool]


class Frames(typing.Protocol):
    def __call__(
        self, name: str, every_season: bool = False, only: Sequence[str] = ()
    ) -> pd.DataFrame:
        """A form, `device_logs`, or a kind of detections with a row to a fish, antenna and hour."""


@dataclass(frozen=True)
class Summary:
    """A calculated table: its name, columns and the forms that it is built from."""

    name: str
    title: str
    about: str
    forms: tuple[str, ...]
    columns: tuple[Field, ...]
    detections: tuple[str, ...] = ()  # it is offered only once the file holds some of these
