"""CSV and TSV in any common encoding and with any common separator."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..limits import MAX_ROWS
from ..problems import Problem, UnreadableError
from .distinct import Distinct
from .grid import HEADER_ROWS, Grid, check_size

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = [
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257"),
    *("cp850", "mac_roman", "cp932", "gb18030", "cp949", "big5"),
]
_UNLIKE_WESTERN = re.compile(r"[^\x00-\x7f]{4}|[^\x00-\x7fÀ-ÿœ’–—\xa0°][a-z]|[a-z][À-ÞŠŽšžŸ†‡ˆ‚„]")
_SAVE_AS = 'Save it from Excel as a workbook or as "CSV UTF-8".'
_SAMPLE = 200_000
_WIDEST_PACKED = 60


def read_text(
    data: bytes, name: str, is_header: Callable[[str], bool], problems: list[Problem]
) -> Grid:
    """`is_header` says whether a word is a known header, which shows the right separator."""
    data = _as_utf8(data, name, problems).removeprefix(codecs.BOM_UTF8).rstrip(b"\x1a\0")
    sample = data[:_SAMPLE].decode(errors="ignore")
    if b"\0" in data or sample.lstrip().startswith(("%PDF", "<", "{")):
        raise UnreadableError("It is not a workbook or a table of text.", _SAVE_AS)
    if not data.strip():
        raise UnreadableError("It is empty.", "Choose the file that holds the data.")
    lines = max(data.count(end) for end in (b"\n", b"\r") if end in data or end == b"\n")
    if lines > MAX_ROWS:
        check_size(lines, 1)
    separator = max(",;\t|", key=lambda candidate: _fit(sample, candidate, is_header))
    try:
        try:
            cells = _split(data, separator, _widths(sample, separator), lines)
        except pd.errors.ParserError:
            cells = _split(data, separator, _widths(data.decode(), separator), lines)
    except (pd.errors.ParserError, csv.Error) as error:
        row = re.search(r"row (\d+)", str(error))
        where = f" in row {int(row[1]) + 1}" if row else ""
        raise UnreadableError(
            f"A quotation mark{where} is never closed.", "Close it or remove it."
        ) from error
    rows, columns = np.arange(len(cells[0])), np.arange(len(cells))
    grid = Grid(name, name, cells, rows, columns, separator)
    if len(rows) < lines + (not data.endswith((b"\n", b"\r"))):
        problems += _swallowed_rows(grid)
    return grid


def _as_utf8(data: bytes, name: str, problems: list[Problem]) -> bytes:
    encoding = next((code for mark, code in _MARKS.items() if data.startswith(mark)), None)
    head = data[:2000]
    if not encoding and head.count(0) > len(head) / 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        return (
            data if not encoding and data.isascii() else data.decode(encoding or "utf-8").encode()
        )
    except UnicodeDecodeError as error:
        if encoding or b"\0" in data:
            raise UnreadableError("Its text cannot be decoded.", _SAVE_AS) from error
    mended = data.decode(errors="replace")
    if 5 * (strays := mended.count("\ufffd")) < len(data) - len(mended):
        fault = f"It is UTF-8, but for {strays:,} of its characters, which could not be read."
        problems.append(
            Problem(
                "warning",
                fault,
                "Retype any that show as \ufffd.",
                name,
                name,
                kind="unreadable-characters",
            )
        )
        return mended.encode()
    western = data.decode("cp1252", errors="replace")
    if "\ufffd" not in western and not _UNLIKE_WESTERN.search(western):
        return western.encode()

    from charset_normalizer import from_bytes

    telling = {
        word for word in re.split(rb"[,;\t\r\n]", data[: 10 * _SAMPLE]) if not word.isascii()
    }
    guess = from_bytes(b" ".join(sorted(telling)), cp_isolation=_CODE_PAGES).best()
    encoding = guess.encoding if guess else "cp1252"
    fault = f"It does not say how its text is encoded, and was read as {encoding}."
    remedy = 'If names look wrong, save it as "CSV UTF-8".'
    problems.append(Problem("warning", fault, remedy, name, name, kind="guessed-encoding"))
    return data.decode(encoding, errors="replace").encode()


def _rows(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)


def _fit(sample: str, separator: str, is_header: Callable[[str], bool]) -> tuple[int, int]:
    try:
        rows = list(islice(_rows(sample[:100_000], separator), HEADER_ROWS))
    except csv.Error:
        return 0, 0
    headers = max((sum(map(is_header, row)) for row in rows), default=0)
    return headers, sum(len(row) > 1 for row in rows)


def _widths(text: str, separator: str) -> list[int]:
    """The most bytes in any cell of each column."""
    widths = [0]
    for row in _rows(text, separator):
        widths += [0] * (len(row) - len(widths))
        widths[: len(row)] = map(max, widths, (len(cell.encode()) for cell in row))
    return widths


def _split(data: bytes, separator: str, widths: list[int], lines: int) -> list[NDArray[Any]]:
    """Pack each column as bytes, with room to spare. One that outgrows it is read again."""
    check_size(lines, len(widths))
    kinds: dict[Any, Any] = {
        at: f"S{8 * ((width + 11) // 8)}" if width < _WIDEST_PACKED else "O"
        for at, width in enumerate(widths)
    }
    while True:
        frame = pd.read_csv(
            io.BytesIO(data),
            sep=separator,
            header=None,
            names=range(len(widths)),
            dtype=kinds,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
        columns = [np.ascontiguousarray(frame[at], kind) for at, kind in kinds.items()]
        full = [at for at, column in enumerate(columns) if _is_full(column)]
        if not full:
            return columns
        kinds |= dict.fromkeys(full, "O")


def _is_full(column: NDArray[Any]) -> bool:
    size = column.itemsize
    return column.dtype.kind == "S" and bool(column.view(np.uint8)[size - 1 :: size].any())


def _swallowed_rows(grid: Grid) -> list[Problem]:
    """Find cells in which a stray quotation mark has taken in the rows after it."""
    separators = max(len(grid.columns) - 2, 1)

    def runs_on(cell: str) -> bool:
        return cell.partition("\n")[2].count(grid.separator) >= separators

    fault = "A quotation mark in this cell runs on over later rows, which were not read."
    return [
        grid.problem("error", row, at, fault, "Close it or remove it.", kind="unclosed-quote")
        for at in range(len(grid.columns))
        for row in np.flatnonzero(Distinct.of(grid.column(at)).where(runs_on)).tolist()
    ]
