"""Workbooks of every kind, told apart by their contents and not by their names."""

import re
import struct
import warnings
import zlib
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any
from xml.etree import ElementTree
from zipfile import BadZipFile, ZipFile

import numpy as np
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum

from ..limits import FORMAT_PROPERTY, FORMAT_VERSION, MAX_UNPACKED_BYTES
from ..problems import Problem, UnreadableError
from ..tables import own_sheets
from .grid import Cells, Grid, Indices, check_size, position
from .survey import SheetSurvey, Survey, survey_ods, survey_xls, survey_xlsb, survey_xlsx

ZIP, COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_DAMAGE = (
    *(BadZipFile, CalamineError, ElementTree.ParseError, EOFError, LookupError, RuntimeError),
    *(StopIteration, ValueError, struct.error, zlib.error),
)
TOO_LARGE = UnreadableError(
    f"It is over the limit of {MAX_UNPACKED_BYTES // 10**9} GB a file once unpacked.",
    "Split it, or drop old rows.",
)
_UNOPENABLE = UnreadableError(
    "It cannot be opened as a workbook. It may be damaged, or locked with a password.",
    "Open it in Excel and save a copy with no password.",
)


def read_spreadsheet(path: Path, name: str, zipped: bool, problems: list[Problem]) -> list[Grid]:
    try:
        survey = _survey_archive(path) if zipped else _survey_compound(path)
        grids = []
        with path.open("rb") as stream, CalamineWorkbook.from_filelike(stream) as book:
            ours = own_sheets(book.sheet_names)
            for sheet in book.sheets_metadata:
                if sheet.typ != SheetTypeEnum.WorkSheet or sheet.name in ours:
                    continue
                found = survey.sheets.get(sheet.name, SheetSurvey())
                try:
                    layout = _sparse(path, sheet.name, found) if found.sparse else None
                    layout = layout or _dense(book, sheet.name, found)
                except UnreadableError as error:
                    problems.append(
                        Problem(
                            "error",
                            error.fault,
                            error.remedy,
                            name,
                            sheet.name,
                            kind="unreadable-sheet",
                        )
                    )
                    continue
                grid = Grid(name, sheet.name, *layout, dates_from_1904=survey.dates_from_1904)
                _restore(grid, found)
                grids.append(replace(grid, struck=found.struck, sums=found.sums))
    except _DAMAGE as error:
        raise _UNOPENABLE from error
    return grids


def stamps(archive: ZipFile) -> dict[str, str]:
    """The workbook's custom document properties."""
    if "docProps/custom.xml" not in archive.namelist():
        return {}
    properties = ElementTree.fromstring(archive.read("docProps/custom.xml"))
    return {node.get("name", ""): "".join(node.itertext()) for node in properties}


def _survey_compound(path: Path) -> Survey:
    try:
        return survey_xls(path)
    except Exception as error:  # xlrd meets damage with errors of many kinds.
        raise _UNOPENABLE from error


def _survey_archive(path: Path) -> Survey:
    with ZipFile(path) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise TOO_LARGE
        # A member that unpacks to more than it declares fails its checksum here.
        if archive.testzip():
            raise _UNOPENABLE
        version = stamps(archive).get(FORMAT_PROPERTY, "0")
        if float(version) > FORMAT_VERSION:
            raise UnreadableError(
                f"It is in workbook format {version}, and this release reads up to "
                f"{FORMAT_VERSION}.",
                "Install a newer Readiness.",
            )
        if "xl/workbook.bin" in archive.namelist():
            return survey_xlsb(archive)
        return survey_ods(archive) if "content.xml" in archive.namelist() else survey_xlsx(archive)


def _dense(book: CalamineWorkbook, name: str, found: SheetSurvey) -> tuple[Cells, Indices, Indices]:
    check_size(found.height, found.width)
    sheet = book.get_sheet_by_name(name)
    values = sheet.to_python(skip_empty_area=False)
    found.merges += [(top, end[0], left) for (top, left), end in sheet.merged_cell_ranges or ()]
    height = max([len(values), *(row + 1 for row, _ in found.faults)])
    width = max([len(values[0]) if values else 0, *(column + 1 for _, column in found.faults)])
    cells = np.full((height, width), "", dtype=object)
    if bool in set(map(type, chain.from_iterable(values))):
        values = [list(map(_plain, line)) for line in values]
    if values:
        read = np.fromiter(chain.from_iterable(values), object).reshape(len(values), -1)
        cells[: len(read), : read.shape[1]] = read
    return cells, np.arange(height), np.arange(width)


def _sparse(path: Path, name: str, found: SheetSurvey) -> tuple[Cells, Indices, Indices]:
    """Keep only the rows and columns in use, for an .xlsx with a stray cell far from the rest."""
    from openpyxl import load_workbook

    with path.open("rb") as stream, warnings.catch_warnings(action="ignore"):
        sheet: Any = load_workbook(stream, read_only=True, data_only=True)[name]
        sheet.reset_dimensions()
        values: dict[tuple[int, int], Any] = {
            (row, column): _plain(value)
            for row, line in enumerate(sheet.iter_rows(values_only=True))
            for column, value in enumerate(line)
            if value is not None
        }
        with sheet._get_source() as source:
            merges = re.findall(rb'mergeCell ref="(\w+):(\w+)"', source.read())
    for first, last in merges:
        (top, left), (bottom, _) = position(first.decode()), position(last.decode())
        found.merges.append((top, bottom, left))
    values |= found.faults
    places = np.array(list(values), dtype=np.int64).reshape(-1, 2)
    rows, row_of = np.unique(places[:, 0], return_inverse=True)
    columns, column_of = np.unique(places[:, 1], return_inverse=True)
    check_size(len(rows), len(columns))
    cells = np.full((len(rows), len(columns)), "", dtype=object)
    cells[row_of, column_of] = np.fromiter(values.values(), object)
    return cells, rows, columns


def _plain(value: Any) -> Any:
    """TRUE becomes text, or Python would take it for the number 1."""
    return str(value).upper() if isinstance(value, bool) else value


def _restore(grid: Grid, found: SheetSurvey) -> None:
    """Put back the error cells, and give each row of a merged cell its value."""
    for (row, column), text in found.faults.items():
        grid.column(int(grid.columns.searchsorted(column)))[grid.rows.searchsorted(row)] = text
    for top, bottom, left in found.merges:
        first, stop = grid.rows.searchsorted([top, bottom + 1])
        column = int(grid.columns.searchsorted(left))
        if stop > first + 1 and grid.rows[first] == top and left in grid.columns:
            grid.column(column)[first:stop] = grid.cell(first, column)
