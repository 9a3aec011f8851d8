"""Plain values from the rows of the record's frames."""

from collections.abc import Iterator
from typing import Any

import pandas as pd


def day_of(moment: Any) -> int | None:
    return None if pd.isna(moment) else int(moment.toordinal())


def rows_of(frame: pd.DataFrame, *columns: str) -> Iterator[tuple[Any, ...]]:
    """Column by column, since pandas would convert every category for each row."""
    return zip(*(frame[name].array.tolist() for name in columns), strict=True)
