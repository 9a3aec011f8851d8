"""The workbook as it stands in Excel, saved or not, as the reader's grids."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from ... import loading
from ...analysis.study import Options, Study, study_tables
from ...workbook.problems import DataError, UnreadableError
from ...workbook.reading.files import ReadOptions, read_files
from ...workbook.reading.grid import Cells, Grid, check_size
from ...workbook.reading.sums import Sum, may_be_sum
from ...workbook.reading.trackers.labels import key_of, spellings_of
from ...workbook.tables import VEHICLE_STATUS, WORK_ORDERS, own_sheets
from ..functions.cells import Block
from .runner import Report

_SERIAL = spellings_of(VEHICLE_STATUS["Serial"]) | spellings_of(WORK_ORDERS["Serial"])
_LAST_SERIAL = 2_958_465
"""The number of 31 December 9999, which is Excel's last date."""
_MOST_FORMULAS = 200_000
"""A sheet with more cells is an export, and is not read a second time for its formulas."""


def folder_of(book: Any) -> Path | None:
    """One that is unsaved, or on OneDrive or SharePoint, has no folder."""
    folder = book.api.Path
    return Path(folder) if folder and "://" not in folder else None


def selected_cell(book: Any) -> Any:
    """The selected range, or None. With a chart or a shape selected, xlwings raises."""
    try:
        return book.selection
    except AttributeError:
        return None


def read_book(book: Any) -> list[Grid]:
    ours, folder = own_sheets(book.sheet_names), folder_of(book)
    path = folder / book.name if folder else None
    return [replace(read_sheet(book, it), path=path) for it in book.sheets if it.name not in ours]


def study_grids(
    grids: Sequence[Grid], report: Report = lambda status: None, options: Options | None = None
) -> Study:
    """With the files that any Other Units sheet lists."""
    options = replace(options or Options(), progress=loading.counted_out(report))
    return study_tables(read_files([], ReadOptions(), grids), options)


def load_grids(grids: Sequence[Grid], report: Report, strict: bool) -> loading.Study:
    """As `study_grids`, for the commands' own functions."""
    return loading.Study(grids, None, None, None, strict, report)


def read_sheet(book: Any, sheet: Any) -> Grid:
    used = sheet.used_range
    top, left = used.row - 1, used.column - 1
    try:
        check_size(*used.shape)
    except UnreadableError as error:
        raise DataError(f'The sheet "{sheet.name}" is too large. {error}') from None
    cells = values_of(used)
    if used.api.MergeCells is not False:
        _fill_merges(sheet, cells, top, left)
    rows, columns = top + np.arange(cells.shape[0]), left + np.arange(cells.shape[1])
    from_1904 = bool(book.api.Date1904)
    grid = Grid(
        book.name, sheet.name, cells, rows, columns, dates_from_1904=from_1904, sums=_sums(used)
    )
    if used.api.Font.Strikethrough is False:
        return grid
    # Each question to Excel is slow, and only a line through a serial is of any account.
    heads = {at for _, row in grid.top_rows() for at, it in enumerate(row) if key_of(it) in _SERIAL}
    struck = (_struck(sheet, range(top, top + len(cells)), left + at) for at in heads)
    return replace(grid, struck=frozenset().union(*struck))


def _sums(used: Any) -> dict[tuple[int, int], Sum]:
    """The formulas that may add other cells. Excel gives a constant's text in place of one."""
    if used.shape[0] * used.shape[1] > _MOST_FORMULAS:
        return {}
    top, left = used.row - 1, used.column - 1
    return {
        (top + row, left + column): Sum(text)
        for (row, column), text in np.ndenumerate(np.array(used.formula, dtype=object, ndmin=2))
        if isinstance(text, str) and text.startswith("=") and may_be_sum(text)
    }


def _struck(sheet: Any, rows: range, column: int) -> set[tuple[int, int]]:
    """The cells with a line through them. Of a range that has only some, Excel says None."""
    area = sheet.range((rows[0] + 1, column + 1), (rows[-1] + 1, column + 1))
    if (is_struck := area.api.Font.Strikethrough) is None and (half := len(rows) // 2):
        return _struck(sheet, rows[:half], column) | _struck(sheet, rows[half:], column)
    return {(row, column) for row in rows} if is_struck else set()


def values_of(area: Any) -> Cells:
    """As in a file. They are read raw, because xlwings would turn an error cell into a blank."""
    try:
        values = area.raw_value
    except Exception:
        # One number that is formatted as a date, and cannot be one, fails the whole read. Value2
        # never fails so, but it gives every date as its number.
        values = np.array(area.api.Value2, dtype=object, ndmin=2)
        for at in range(values.shape[1]):
            _restore_dates(area.sheet, area.row, area.column + at, values[:, at])
    return np.frompyfunc(_without_zone, 1, 1)(Block.of(values).cells)


def _restore_dates(sheet: Any, top: int, column: int, cells: Cells) -> None:
    """Read part of a column again, halving it until each impossible date stands alone."""
    if not any(isinstance(it, float) and 0 <= it <= _LAST_SERIAL for it in cells):
        return
    try:
        again = sheet.range((top, column), (top + len(cells) - 1, column)).raw_value
    except Exception:
        if half := len(cells) // 2:
            _restore_dates(sheet, top, column, cells[:half])
            _restore_dates(sheet, top + half, column, cells[half:])
    else:
        cells[:] = np.array(again, dtype=object, ndmin=2)[:, 0]


def _without_zone(cell: Any) -> Any:
    """pywin32 labels Excel's times as UTC, though they have no zone."""
    return datetime(*cell.timetuple()[:6]) if isinstance(cell, datetime) else cell


def _fill_merges(sheet: Any, cells: Cells, top: int, left: int) -> None:
    """Give each row of a merged cell its value, as reading a file does."""
    filled = cells != ""
    could_merge = filled[:-1] & ~filled[1:]
    for at in np.flatnonzero(could_merge.any(axis=0)).tolist():
        column = sheet.range((top + 1, left + at + 1), (top + len(cells), left + at + 1))
        if column.api.MergeCells is False:
            continue
        for row in np.flatnonzero(could_merge[:, at]).tolist():
            height = sheet.range((top + row + 1, left + at + 1)).merge_area.shape[0]
            cells[row : row + height, at] = cells[row, at]
