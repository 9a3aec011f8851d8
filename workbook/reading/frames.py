"""A pandas DataFrame as a grid, so that it is read and checked just as a file would be."""

import math
from dataclasses import dataclass
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..problems import DataError, Problem, UnreadableError
from .grid import Cells, Grid, check_size
from .text import shown

_WIDEST_PACKED = 60


@dataclass(frozen=True)
class FrameProblem(Problem):
    """A problem in a DataFrame. `labels` names its row and column as pandas does."""

    labels: str = ""

    @property
    def place(self) -> str:
        names = ", ".join(dict.fromkeys([self.file, self.sheet]))
        return f"{names}, {self.labels} (cell {self.cell})"


@dataclass(frozen=True, kw_only=True)
class FrameGrid(Grid):
    """The cells that the frame would have in a sheet, with its headers in row 1."""

    index: "pd.Index[Any]"

    def problem(
        self,
        severity: Literal["error", "warning"],
        row: int,
        column: int,
        fault: str,
        remedy: str,
        *,
        kind: str,
    ) -> Problem:
        header = shown(self.cell(0, column))
        labels = f'column "{header}"' if header else f"column {column}"
        if row > 0:
            labels = f"row {self._label(row - 1)}, {labels}"
        plain = super().problem(severity, row, column, fault, remedy, kind=kind)
        return FrameProblem(**vars(plain), labels=labels)

    def _label(self, position: int) -> str:
        label = self.index[position]
        text = " / ".join(map(shown, label if isinstance(label, tuple) else [label]))
        return text if self.index.is_unique else f"{text} at position {position}"


def frame_grid(frame: pd.DataFrame, file: str, sheet: str) -> Grid:
    """A copy of the frame's cells. `file` and `sheet` are what messages call it."""
    headers = list(map(_header, frame.columns))
    columns = [
        *_index_columns(frame.index, headers),
        *((header, frame.iloc[:, at]) for at, header in enumerate(headers)),
    ]
    try:
        check_size(len(frame), len(columns))
    except UnreadableError as error:
        raise DataError(f"{sheet} is too large. {error}") from None
    cells = [_under(header, _cells(values)) for header, values in columns]
    rows = np.arange(len(frame) + 1)
    return FrameGrid(file, sheet, cells, rows, np.arange(len(cells)), index=frame.index)


def _header(label: Any) -> Any:
    """pandas calls a column that has no header "Unnamed: 3", or 3."""
    if isinstance(label, tuple):
        return " ".join(str(part) for part in map(_header, label) if part != "")
    unnamed = label.startswith("Unnamed: ") if isinstance(label, str) else isinstance(label, int)
    return "" if unnamed else _cell(label)


def _index_columns(index: "pd.Index[Any]", headers: list[Any]) -> list[tuple[Any, Any]]:
    """Each level that has a name or holds dates, unless it is among the columns too."""
    columns = []
    for at, name in enumerate(index.names):
        level = index.get_level_values(at)
        dated = level.inferred_type in ("datetime64", "datetime", "date", "period")
        header = "Date" if name is None and dated else _header(name)
        if header != "" and header not in headers:
            columns.append((header, pd.Series(level)))
    return columns


def _cells(values: "pd.Series[Any]") -> NDArray[Any]:
    """A column as cells. Text is packed where it can be, since the reader is quickest with that."""
    if isinstance(values.dtype, pd.CategoricalDtype):
        return _spread(_cells(pd.Series(values.cat.categories)), values.cat.codes.to_numpy())
    if values.dtype.kind == "M":
        codes, moments = pd.factorize(values)
        return _spread(_moments(pd.DatetimeIndex(moments)), codes)
    if values.dtype.kind in "iufb":
        codes, numbers = pd.factorize(values)
        return _spread(_numbers(np.array(numbers, getattr(values.dtype, "type", None))), codes)
    cells = values.to_numpy(object, copy=True)
    cells[pd.isna(cells)] = ""
    if pd.api.types.infer_dtype(cells) == "string":
        return _packed(cells)
    return np.fromiter(map(_cell, cells), object, len(cells))


def _spread(distinct: NDArray[Any], codes: NDArray[Any]) -> NDArray[Any]:
    """Each row's cell. The code of a missing value is -1, which finds the blank at the end."""
    return np.concatenate([distinct, np.array([""], distinct.dtype)])[codes]


def _numbers(numbers: NDArray[Any]) -> NDArray[Any]:
    if numbers.dtype.kind in "iu":
        widest = max(len(str(it)) for it in (numbers.min(initial=0), numbers.max(initial=0)))
        return numbers.astype(f"S{widest}")
    if numbers.dtype.kind == "f" and numbers.itemsize < 8:
        # By way of text, 0.1 stays 0.1 and does not become 0.10000000149.
        numbers = numbers.astype(str).astype(float)
    cells = numbers.astype(object)
    cells[np.isinf(numbers)] = numbers[np.isinf(numbers)].astype(str)
    return cells


def _moments(moments: pd.DatetimeIndex) -> NDArray[np.bytes_]:
    """As an export writes them: 2026-12-17, 2026-12-17 08:30:00 or 2026-12-17 08:30:00+0100."""
    local = moments.tz_localize(None).to_numpy()
    text = local.astype("M8[s]").astype("S24")
    if moments.tz is None and (local == local.astype("M8[D]")).all():
        return text.astype("S10")
    letters = text.view(np.uint8).reshape(-1, 24)
    letters[:, 10] = ord(" ")
    if moments.tz is not None:
        leads = local - moments.tz_convert(None).to_numpy()
        for lead in np.unique(leads):
            zone = moments[int((leads == lead).argmax())].strftime("%z")
            letters[leads == lead, 19:] = list(zone.encode()[:5])
    return text


def _packed(texts: Cells) -> NDArray[Any]:
    widest = max(map(len, texts))
    if widest >= _WIDEST_PACKED:
        return texts
    try:
        return texts.astype(f"S{widest or 1}")
    except UnicodeEncodeError:
        return texts


def _cell(value: Any) -> Any:
    """One value as a spreadsheet would give it. What a cell cannot hold becomes its text."""
    if isinstance(value, np.datetime64):
        value = pd.Timestamp(value)
    elif isinstance(value, np.generic) and not isinstance(value, np.timedelta64):
        value = value.item()
    elif isinstance(value, Decimal):
        value = float(value)
    if isinstance(value, datetime) and value.tzinfo:
        return value.isoformat(" ", "seconds")
    if isinstance(value, pd.Timestamp):
        return value.to_pydatetime(warn=False)
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, float) and math.isinf(value):
        return str(value)
    return value if isinstance(value, str | int | float | date | time) else str(value)


def _under(header: Any, cells: NDArray[Any]) -> NDArray[Any]:
    if cells.dtype.kind == "S":
        return np.concatenate([np.array([str(header).encode()]), cells])
    return np.concatenate([np.array([header], object), cells])
