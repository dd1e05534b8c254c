"""Converting between rows and typed data frames."""

from collections.abc import Sequence

import pandas as pd

from fieldapp.forms.form import Field, Row
from fieldapp.forms.values.dates import Date

_DTYPES = {"TEXT": "string", "INTEGER": "Int64", "REAL": "Float64"}


def as_frame(columns: Sequence[Field], rows: Sequence[Row]) -> pd.DataFrame:
    """Nullable types, so that a blank never turns counts into floats."""

    def series(column: Field) -> pd.Series:
        values = [row.get(column.name) for row in rows]
        dtype = "datetime64[s]" if isinstance(column.kind, Date) else _DTYPES[column.kind.sql]
        return pd.Series(values, dtype=dtype)

    return pd.DataFrame({column.name: series(column) for column in columns})


def plain_rows(frame: pd.DataFrame) -> list[Row]:
    """With None for blanks, as the forms' own functions expect."""
    names = list(map(str, frame.columns))
    cells = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    return [dict(zip(names, values, strict=True)) for values in cells]


def as_rows(columns: Sequence[Field], frame: pd.DataFrame) -> list[Row]:
    """Plain Python values, with ISO dates and None for blanks."""
    plain = {}
    for column in columns:
        convert = {"INTEGER": int, "REAL": float}.get(column.kind.sql, str)
        width = 10 if isinstance(column.kind, Date) else None
        values = frame[column.name].tolist()
        converted = (None if pd.isna(value) else convert(value) for value in values)
        plain[column.name] = [v[:width] if isinstance(v, str) else v for v in converted]
    return [dict(zip(plain, values, strict=True)) for values in zip(*plain.values(), strict=True)]
