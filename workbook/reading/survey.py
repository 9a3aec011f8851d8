"""What calamine does not tell about a spreadsheet, read from the file's own records.

calamine returns an error cell, or a formula with no saved value, as a blank. It also lays out the
whole rectangle up to the farthest cell, so the size must be known before it starts.
"""

import io
import posixpath
import re
import struct
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree import ElementTree
from zipfile import ZipFile

from ..tables import own_sheets
from .grid import check_size, position
from .sums import Sum, from_ods, may_be_sum
from .text import UNSAVED

_ERROR_CODES = {
    0: "#NULL!",
    7: "#DIV/0!",
    15: "#VALUE!",
    23: "#REF!",
    29: "#NAME?",
    36: "#NUM!",
    42: "#N/A",
}
_CHUNK = 1 << 23
_SUSPECT = re.compile(rb"f(?<=[<:]f)[ >/]"), re.compile(rb"""e(?<=t=["']e)["']""")
"""What marks a formula or an error in a sheet's XML. A search is quickest from a rare letter."""


@dataclass
class SheetSurvey:
    """`merges` are (top row, bottom row, left column). Everything counts from 0."""

    faults: dict[tuple[int, int], str] = field(default_factory=dict)
    merges: list[tuple[int, int, int]] = field(default_factory=list)
    height: int = 0
    width: int = 0
    sparse: bool = False
    struck: frozenset[tuple[int, int]] = frozenset()
    sums: dict[tuple[int, int], Sum] = field(default_factory=dict)

    def reach(self, row: int, column: int) -> None:
        self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)


@dataclass
class Survey:
    sheets: dict[str, SheetSurvey] = field(default_factory=dict)
    dates_from_1904: bool = False


def survey_xlsx(archive: ZipFile) -> Survey:
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    parts = _parts(archive, "xl/_rels/workbook.xml.rels")

    def is_set(tag: str, attribute: str) -> bool:
        return any(node.get(attribute) in ("1", "true") for node in book.findall(f"{{*}}{tag}"))

    survey = Survey(dates_from_1904=is_set("workbookPr", "date1904"))
    sheets = book.findall("{*}sheets/{*}sheet")
    ours = own_sheets([sheet.attrib["name"] for sheet in sheets])
    struck_styles = _struck_styles(archive)
    for sheet in (it for it in sheets if it.attrib["name"] not in ours):
        link = next(value for key, value in sheet.items() if key.endswith("}id"))
        found = survey.sheets[sheet.attrib["name"]] = SheetSurvey()
        if _skim_xlsx(archive, parts[link], found):
            _read_xlsx_cells(archive, parts[link], found, is_set("calcPr", "fullCalcOnLoad"))
        if struck_styles:
            found.struck = _cells_in_styles(archive, parts[link], struck_styles)
    return survey


def _struck_styles(archive: ZipFile) -> set[str]:
    """The numbers of the cell formats whose font has a line through it."""
    name = "xl/styles.xml"
    if name not in archive.namelist() or b"strike" not in (content := archive.read(name)):
        return set()
    styles = ElementTree.fromstring(content)
    fonts = {
        str(number)
        for number, font in enumerate(styles.findall("{*}fonts/{*}font"))
        if any(it.get("val") not in ("0", "false") for it in font.findall("{*}strike"))
    }
    formats = enumerate(styles.findall("{*}cellXfs/{*}xf"))
    return {str(number) for number, it in formats if it.get("fontId") in fonts}


def _cells_in_styles(archive: ZipFile, part: str, styles: set[str]) -> frozenset[tuple[int, int]]:
    numbers = "|".join(styles).encode()
    cell = re.compile(rb"""c r=["']([A-Z]+\d+)["'][^>]*? s=["'](?:%b)["']""" % numbers)
    found, tail = set(), b""
    with archive.open(part) as stream:
        while chunk := stream.read(_CHUNK):
            found.update(cell.findall(tail + chunk))
            tail = chunk[-80:]
    return frozenset(position(it.decode()) for it in found)


def _parts(archive: ZipFile, relations: str) -> dict[str, str]:
    return {
        link.attrib["Id"]: posixpath.normpath(posixpath.join("/xl", link.attrib["Target"]))[1:]
        for link in ElementTree.fromstring(archive.read(relations))
    }


def _skim_xlsx(archive: ZipFile, part: str, found: SheetSurvey) -> bool:
    """Measure the sheet from its bytes, and say whether it has formulas or errors at all."""
    suspect, cells, tail = False, 0, b""
    with archive.open(part) as stream:
        while chunk := stream.read(_CHUNK):
            chunk, tail = tail + chunk, chunk[-40:]
            suspect = suspect or any(mark.search(chunk) for mark in _SUSPECT)
            cells += chunk.count(b"c>")
            for letters in set(re.findall(rb""" r=["']([A-Z]{1,3})\d""", chunk)):
                found.reach(0, position(f"{letters.decode()}1")[1])
            numbers = re.findall(rb""" r=["'](\d+)""", chunk)
            found.reach(max(map(int, numbers), default=1) - 1, 0)
    found.sparse = found.height * found.width > max(8 * cells, 1_000_000)
    return suspect


def _read_xlsx_cells(
    archive: ZipFile, part: str, found: SheetSurvey, never_calculated: bool
) -> None:
    """Note the errors, the formulas that add, and those that have no value.

    A library that writes formulas without calculating them stores 0, or nothing, for each.
    """
    filled: dict[str | None, tuple[str, int, int]] = {}
    placeholders = (None, "", "0") if never_calculated else (None, "")
    row = -1
    with archive.open(part) as stream:
        for _, node in ElementTree.iterparse(stream):
            if not node.tag.endswith("}row"):
                continue
            space = node.tag.removesuffix("row")
            row, column = int(node.get("r", row + 2)) - 1, -1
            for cell in node:
                column = position(cell.attrib["r"])[1] if "r" in cell.attrib else column + 1
                kind, value = cell.get("t"), cell.findtext(f"{space}v")
                is_text = kind == "inlineStr" or (kind == "str" and value is not None)
                formula = cell.find(f"{space}f")
                if kind == "e":
                    found.faults[row, column] = value or "#VALUE!"
                elif value in placeholders and not is_text and formula is not None:
                    found.faults[row, column] = UNSAVED
                if formula is None:
                    continue
                if formula.text:
                    filled[formula.get("si")] = formula.text, row, column
                text, top, left = filled.get(formula.get("si"), ("", 0, 0))
                if may_be_sum(text):
                    found.sums[row, column] = Sum(text, row - top, column - left)
            node.clear()


def survey_xlsb(archive: ZipFile) -> Survey:
    """Record numbers and layouts are those of Microsoft's [MS-XLSB]."""
    row_header, workbook_properties, sheet_entry, merge = 0, 153, 156, 176
    value_cells, error_cells = range(2, 12), (3, 11)
    parts = _parts(archive, "xl/_rels/workbook.bin.rels")
    survey = Survey()
    for kind, body in _records(archive.read("xl/workbook.bin")):
        if kind == workbook_properties:
            survey.dates_from_1904 = bool(body[0] & 1)
        if kind != sheet_entry:
            continue
        link, rest = _wide_string(body[8:])
        found = survey.sheets[_wide_string(rest)[0]] = SheetSurvey()
        row = 0
        for record, data in _records(archive.read(parts[link])):
            if record == row_header:
                row = int.from_bytes(data[:4], "little")
            elif record in value_cells:
                column = int.from_bytes(data[:4], "little")
                found.reach(row, column)
                if record in error_cells:
                    found.faults[row, column] = _ERROR_CODES.get(data[8], "#VALUE!")
            elif record == merge:
                found.merges.append(struct.unpack_from("<3I", data))
    return survey


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(data):
        header = []
        for _ in ("kind", "length"):
            number = shift = 0
            while True:
                number |= (data[at] & 0x7F) << shift
                at, shift = at + 1, shift + 7
                if data[at - 1] < 0x80:
                    break
            header.append(number)
        yield header[0], data[at : at + header[1]]
        at += header[1]


def _wide_string(data: bytes) -> tuple[str, bytes]:
    end = 4 + 2 * int.from_bytes(data[:4], "little")
    return data[4:end].decode("utf-16-le"), data[end:]


def survey_ods(archive: ZipFile) -> Survey:
    table = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
    office = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
    calc = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
    survey, found, row = Survey(), SheetSurvey(), 0
    with archive.open("content.xml") as stream:
        for _, node in ElementTree.iterparse(stream):
            if node.tag == f"{table}null-date":
                survey.dates_from_1904 = node.get(f"{table}date-value", "").startswith("1904")
            elif node.tag == f"{table}table":
                survey.sheets[node.get(f"{table}name", "")], found, row = found, SheetSurvey(), 0
            elif node.tag == f"{table}table-row":
                rows, column = range(row, row + int(node.get(f"{table}number-rows-repeated", 1))), 0
                for cell in node:
                    width = int(cell.get(f"{table}number-columns-repeated", 1))
                    text, has_value = "".join(cell.itertext()), f"{office}value-type" in cell.attrib
                    unsaved = f"{table}formula" in cell.attrib and not (has_value or len(cell))
                    if has_value or unsaved:
                        found.reach(rows[-1], column + width - 1)
                        # calamine lays out every sheet of an .ods as it opens the file.
                        check_size(found.height, found.width)
                    if unsaved or cell.get(f"{calc}value-type") == "error":
                        places = ((r, c) for r in rows for c in range(column, column + width))
                        found.faults |= dict.fromkeys(places, UNSAVED if unsaved else text.strip())
                    if may_be_sum(formula := cell.get(f"{table}formula", "")):
                        found.sums[row, column] = Sum(from_ods(formula))
                    if (span := int(cell.get(f"{table}number-rows-spanned", 1))) > 1:
                        found.merges.append((row, row + span - 1, column))
                    column += width
                row = rows.stop
                node.clear()
    return survey


def survey_xls(path: Path) -> Survey:
    import xlrd

    book = xlrd.open_workbook(path, logfile=io.StringIO(), ragged_rows=True, use_mmap=False)
    survey = Survey(dates_from_1904=bool(book.datemode))
    for sheet in book.sheets():
        faults = {
            (row, column): _ERROR_CODES.get(sheet.cell_value(row, column), "#VALUE!")
            for row in range(sheet.nrows)
            for column, kind in enumerate(sheet.row_types(row))
            if kind == xlrd.XL_CELL_ERROR
        }
        survey.sheets[sheet.name] = SheetSurvey(faults, height=sheet.nrows, width=sheet.ncols)
    return survey
