"""Formulas that only add other cells up, and so show that their own cell is a total."""

import re
from typing import NamedTuple

_SHEET = r"(?:'(?:[^']|'')+'|[\w.]+(?::[\w.]+)?)!"
_CELL = r"\$?[A-Z]{1,3}\$?\d+"
_REFERENCE = re.compile(
    rf"(?<![\w$])({_SHEET})?({_CELL}(?::{_CELL})?|\$?[A-Z]{{1,3}}:\$?[A-Z]{{1,3}})(?![\w(])"
)
_TEXT = re.compile(r'"(?:[^"]|"")*"')
_ONLY_ADDS = re.compile(r"(?:SUM(?:IFS?)?\(|SUBTOTAL\((?:10)?9[,;]|[=+,;()&\s])*")
_OF_ODS = re.compile(r"\[\$?((?:'[^']+'|[^.\]]+)?)\.([^:\]]+)(?::[^.\]]*\.([^\]]+))?\]")
_LAST_ROW = 1_048_576


class Area(NamedTuple):
    """Cells, counted from 0. `sheets` is blank for the formula's own, or names one or a run."""

    sheets: str
    top: int
    left: int
    bottom: int
    right: int

    def holds(self, own_sheet: str, sheet: str, row: int, column: int) -> bool:
        """Whether a formula on `own_sheet` reaches that cell."""
        if ":" in self.sheets:
            is_on_sheet = sheet != own_sheet
        else:
            is_on_sheet = sheet.casefold() == (self.sheets or own_sheet).casefold()
        return is_on_sheet and self.top <= row <= self.bottom and self.left <= column <= self.right


class Sum(NamedTuple):
    """A formula as it was typed, so many rows above and columns to the left of its own cell.

    A workbook keeps a formula that was filled down or across only once, in its first cell.
    """

    text: str
    down: int = 0
    across: int = 0

    @property
    def is_selective(self) -> bool:
        """Whether it adds only some of the cells that it names."""
        return "SUMIF" in self.text.upper()

    def areas(self) -> list[Area]:
        """The cells that it names, or none if it does anything but add."""
        text = _TEXT.sub("", self.text)
        if not _ONLY_ADDS.fullmatch(_REFERENCE.sub("", text).upper()):
            return []
        return [self._area(*it.groups("")) for it in _REFERENCE.finditer(text)]

    def _area(self, sheets: str, cells: str) -> Area:
        first, _, last = cells.partition(":")
        (top, left), (bottom, right) = (
            self._corner(first, 1),
            self._corner(last or first, _LAST_ROW),
        )
        return Area(sheets.rstrip("!").strip("'").replace("''", "'"), top, left, bottom, right)

    def _corner(self, cell: str, otherwise: int) -> tuple[int, int]:
        from xlsxwriter.utility import xl_cell_to_rowcol_abs

        whole = cell if cell[-1].isdigit() else f"{cell}${otherwise}"
        row, column, is_row_fixed, is_column_fixed = xl_cell_to_rowcol_abs(whole)
        return row + self.down * (not is_row_fixed), column + self.across * (not is_column_fixed)


def may_be_sum(formula: str) -> bool:
    """A quick test, for every formula on a sheet."""
    return "+" in formula or "SU" in formula


def from_ods(formula: str) -> str:
    """An OpenDocument formula as Excel would write it: of:=SUM([.B2:.B5]) is =SUM(B2:B5)."""

    def reference(found: re.Match[str]) -> str:
        sheet, first, last = found.groups("")
        return f"{sheet and f'{sheet}!'}{first}{last and f':{last}'}"

    return _OF_ODS.sub(reference, formula.removeprefix("of:"))
