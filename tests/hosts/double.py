"""A double of the part of xlwings that the buttons use, over openpyxl.

test_double.py holds every member here to xlwings' own signature, and every `api` member to
Excel's type library. Nothing else can be read or set.
"""

from contextlib import contextmanager
from datetime import UTC, date, datetime
from pathlib import Path
from types import SimpleNamespace

import openpyxl
from openpyxl.utils import range_boundaries
from openpyxl.utils.datetime import to_excel
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.formula import ArrayFormula

from readiness.addin.functions.cells import EXCEL_ERRORS
from readiness.addin.ribbon.buttons import BUTTONS
from readiness.addin.ribbon.runner import Runner

API = {
    "Application": {"Workbooks"},
    "Workbooks": {"Add"},
    "Workbook": {
        "Activate",
        "IsAddin",
        "Date1904",
        "Excel8CompatibilityMode",
        "ProtectStructure",
        "Path",
        "LinkSources",
        "ChangeLink",
    },
    "Worksheet": {"Activate", "Visible", "ProtectContents"},
    "Range": {"MergeCells", "Value2", "Font"},
    "Font": {"Strikethrough"},
}
_COM_ERRORS = {text: 0x800A0000 + number - 2**32 for number, text in EXCEL_ERRORS.items()}


def _api(kind, **members):
    assert members.keys() == API[kind]
    return SimpleNamespace(**members)


class ComError(Exception):
    hresult, excepinfo = -2147352567, (0, "Microsoft Excel", "That cannot be done.")


class ImpossibleDate(float):
    """A number in a cell that is formatted as a date, which Excel shows as #####."""


class App:
    """`calculate(worksheet, address)` gives a formula's value, where a test needs one.

    `spill(formula)` gives its rows. Without that, this is an Excel that cannot spill.
    """

    __slots__ = ("_books", "_calculate", "_calculation", "_recalculations", "_spill")

    def __init__(self, calculate=None, spill=None):
        self._spill = spill
        self._books, self._calculate = Books(self), calculate
        self._calculation, self._recalculations = "automatic", 0

    books = property(lambda self: self._books)
    api = property(
        lambda self: _api("Application", Workbooks=_api("Workbooks", Add=self.books.open))
    )

    @contextmanager
    def properties(self, **kwargs):
        assert kwargs.keys() <= {"screen_updating", "calculation"}
        before, self._calculation = self._calculation, kwargs.get("calculation", self._calculation)
        try:
            yield self
        finally:
            self._calculation = before
            if "calculation" in kwargs:
                self._changed()

    def _changed(self):
        self._recalculations += self._calculation == "automatic"


class Books:
    __slots__ = ("_app", "_open")

    def __init__(self, app):
        self._app, self._open = app, []

    def __iter__(self):
        return iter(self._open)

    def __getitem__(self, key):
        return {book.name: book for book in self._open}[key]

    def open(self, fullname=None, *, add_to_mru=None):
        path = Path(fullname)
        is_addin = path.suffix == ".xlam"
        content = openpyxl.Workbook() if is_addin else openpyxl.load_workbook(path)
        self._open.append(Book(self._app, content, path))
        self._open[-1].api.IsAddin = is_addin
        return self._open[-1]

    def add(self):
        self._open.append(Book(self._app, openpyxl.Workbook(), Path("Book1")))
        return self._open[-1]


class Book:
    __slots__ = ("_api", "_app", "_links", "_name", "_selection", "_sheets")

    def __init__(self, app, content, path):
        self._app, self._name, self._links, self._selection = app, path.name, [], None
        self._sheets = Sheets([Sheet(self, cells) for cells in content.worksheets])
        self._api = _api(
            "Workbook",
            Activate=lambda: None,
            IsAddin=False,
            Date1904=content.epoch.year == 1904,
            Excel8CompatibilityMode=False,
            ProtectStructure=False,
            Path=str(path.parent),
            LinkSources=lambda kind: tuple(self._links) or None,
            ChangeLink=lambda old, new, kind: self._links.__setitem__(self._links.index(old), new),
        )

    api = property(lambda self: self._api)
    app = property(lambda self: self._app)
    name = property(lambda self: self._name)
    sheets = property(lambda self: self._sheets)
    sheet_names = property(lambda self: [sheet.name for sheet in self.sheets])

    @property
    def selection(self):
        if self._selection == "chart":
            raise AttributeError("'ChartArea' object has no attribute 'Address'")
        return self._selection

    def close(self):
        self.app.books._open.remove(self)

    def macro(self, name):
        return {"RdyDescribe": lambda: True, "RdyTestPress": self._press}[name]

    def _press(self, button):
        runner = Runner()
        outcome = runner.press(BUTTONS[button].action, self.app.books._open[-1], self.name)
        while outcome.state == "working":
            outcome = runner.wait(stop=False)
        return outcome.message


class Sheets:
    __slots__ = ("_active", "_all")

    def __init__(self, sheets):
        self._all, self._active = sheets, sheets[0]

    active = property(lambda self: self._active)

    def __iter__(self):
        return iter(list(self._all))

    def __len__(self):
        return len(self._all)

    def __getitem__(self, key):
        return self._all[key] if isinstance(key, int) else {it.name: it for it in self._all}[key]


class Sheet:
    __slots__ = ("_api", "_book", "_cells", "_name", "_names")

    def __init__(self, book, cells):
        self._book, self._cells, self._name, self._names = book, cells, cells.title, Names(self)
        visible = -1 if cells.sheet_state == "visible" else 0
        self._api = _api(
            "Worksheet", Activate=self._activate, Visible=visible, ProtectContents=False
        )

    api = property(lambda self: self._api)
    names = property(lambda self: self._names)
    tables = property(lambda self: [Table(self, table) for table in self._cells.tables.values()])
    used_range = property(lambda self: self.range(self._cells.dimensions))

    @property
    def name(self):
        return self._name

    @name.setter
    def name(self, value):
        others = [sheet.name.casefold() for sheet in self._book.sheets if sheet is not self]
        if len(value) > 31 or set(value) & set("[]:*?/\\") or value.casefold() in others:
            raise ComError
        self._name = value

    def range(self, cell1, cell2=None):
        if isinstance(cell1, str):
            left, top, right, bottom = range_boundaries(cell1)
            return Range(self, top, left or 1, bottom, right or 16_384)
        return Range(self, *cell1, *(cell2 or cell1))

    def _activate(self):
        if self.api.Visible != -1:
            raise ComError
        self._book.sheets._active = self

    def clear(self):
        self._cells.delete_rows(1, self._cells.max_row)

    def copy(self, *, after=None):
        book = after._book
        if book.api.Excel8CompatibilityMode:
            raise ComError
        # Excel copies a date as its number, whichever day each workbook counts from.
        assert book.api.Date1904 == self._book.api.Date1904 or not any(
            it.is_date and it.value for it in self._cells._cells.values()
        )
        copy = Sheet(book, self._cells)
        while copy.name in book.sheet_names:
            copy._name = f"{copy.name[:27]} (2)"
        book.sheets._all.insert(book.sheets._all.index(after) + 1, copy)
        return copy

    def delete(self):
        self._book.sheets._all.remove(self)


class Names:
    __slots__ = ("_all", "_sheet")

    def __init__(self, sheet):
        self._sheet, self._all = sheet, []

    def __iter__(self):
        return iter(self._all)

    def add(self, name, refers_to):
        self._all.append(Name(self._sheet, name, refers_to))


class Name:
    __slots__ = ("_name", "_refers_to", "_sheet")

    def __init__(self, sheet, name, refers_to):
        self._sheet, self._name, self._refers_to = sheet, name, refers_to

    name = property(lambda self: f"'{self._sheet.name}'!{self._name}")
    refers_to = property(lambda self: self._refers_to)


class Table:
    __slots__ = ("_sheet", "_table")

    def __init__(self, sheet, table):
        self._sheet, self._table = sheet, table

    range = property(lambda self: self._sheet.range(self._table.ref))

    def resize(self, range):
        self._table.ref = range._area.coord


class RangeApi:
    __slots__ = ("_range",)

    def __init__(self, cells):
        self._range = cells

    MergeCells = property(lambda self: None if self._range._merges() else False)
    Value2 = property(lambda self: self._range._from_com(with_dates=False))

    @property
    def Font(self):
        area, cells = self._range._area, self._range.sheet._cells._cells
        lines = {bool(at in cells and cells[at].font.strike) for at in area.cells}
        return _api("Font", Strikethrough=lines.pop() if len(lines) == 1 else None)


class Range:
    __slots__ = ("_area", "_ndim", "_sheet")

    def __init__(self, sheet, top, left, bottom, right, ndim=None):
        self._sheet, self._ndim = sheet, ndim
        self._area = CellRange(None, left, top, right, bottom)

    sheet = property(lambda self: self._sheet)
    row = property(lambda self: self._area.min_row)
    column = property(lambda self: self._area.min_col)
    shape = property(lambda self: (self._area.size["rows"], self._area.size["columns"]))
    last_cell = property(lambda self: self.sheet.range((self._area.max_row, self._area.max_col)))
    api = property(lambda self: RangeApi(self))
    merge_area = property(lambda self: self.sheet.range([*self._merges(), self._area][0].coord))

    def _merges(self):
        return [it for it in self.sheet._cells.merged_cells.ranges if not it.isdisjoint(self._area)]

    def _read(self, convert):
        stored = self.sheet._cells._cells
        return [[convert(self._shown(stored.get(at))) for at in row] for row in self._area.rows]

    def _shown(self, cell):
        if cell is None or cell.data_type != "f":
            return cell and cell.value
        calculate = self.sheet._book.app._calculate
        is_ours = "RDY_" in getattr(cell.value, "text", cell.value)
        return calculate(self.sheet._cells, cell.coordinate) if calculate and is_ours else None

    @property
    def raw_value(self):
        return self._from_com(with_dates=True)

    def _from_com(self, with_dates):
        """Floats, dates in UTC or as numbers, whole numbers for errors, and one cell bare."""

        def convert(value):
            if isinstance(value, ImpossibleDate):
                if with_dates:
                    raise ComError
                return float(value)
            if isinstance(value, datetime):
                return value.replace(tzinfo=UTC) if with_dates else float(to_excel(value))
            return float(value) if type(value) is int else _COM_ERRORS.get(value, value)

        rows = self._read(convert)
        return rows[0][0] if self.shape == (1, 1) else tuple(map(tuple, rows))

    @property
    def value(self):
        self._from_com(with_dates=True)
        rows = self._read(lambda value: float(value) if type(value) is int else value)
        if self._ndim == 2 or min(self.shape) > 1:
            return rows
        return rows[0][0] if self.shape == (1, 1) else [cell for row in rows for cell in row]

    @value.setter
    def value(self, data):
        if self.sheet.api.ProtectContents:
            raise ComError
        self.sheet._book.app._changed()
        for down, row in enumerate(data if isinstance(data, list) else [[data]]):
            for across, value in enumerate(row):
                cell = self.sheet._cells.cell(self.row + down, self.column + across)
                cell.value = datetime(*value.timetuple()[:3]) if type(value) is date else value
                if isinstance(value, str) and value.startswith("'"):
                    cell.value, cell.data_type = value[1:], "s"

    @property
    def formula(self):
        stored = self.sheet._cells._cells
        texts = [
            [str(stored[at].value or "") if at in stored else "" for at in row]
            for row in self._area.rows
        ]
        return texts[0][0] if self.shape == (1, 1) else tuple(map(tuple, texts))

    @formula.setter
    def formula(self, value):
        self.value = value

    def _set_array(self, value):
        assert len(value) <= 255, "Excel's limit for FormulaArray"
        self.value = ArrayFormula(self._area.coord, value)

    formula_array = property(None, _set_array)

    def _spill(self, value):
        self.value = self.sheet._book.app._spill(value)

    formula2 = property(None, _spill)

    def options(self, convert=None, **options):
        assert options.keys() <= {"ndim", "err_to_str"}
        left, top, right, bottom = self._area.bounds
        return Range(self.sheet, top, left, bottom, right, options.get("ndim"))

    def insert(self, shift=None):
        assert (shift, self.shape[1]) == ("down", 16_384)
        self.sheet._cells.insert_rows(self.row, self.shape[0])

    def select(self):
        if self.sheet._book.sheets.active is not self.sheet:
            raise ComError
        self.sheet._book._selection = self
