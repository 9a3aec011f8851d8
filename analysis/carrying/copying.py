"""The rows of an old tracker's tables, as the new workbook's sheets take them."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from ...workbook import days
from ...workbook.reading.files import Tables
from ...workbook.reading.headers import is_known
from ...workbook.reading.renames import translations
from ...workbook.reading.rows import Sheet
from ...workbook.reading.samples import is_figures
from ...workbook.reading.sheet_frames import counts_of
from ...workbook.reading.text import clean
from ...workbook.schema import Kind, Table
from ...workbook.settings import Settings
from ...workbook.tables import DAILY_STATUS, PARTS, WORK_ORDERS

Row = dict[str, Any]
_ENDS = {WORK_ORDERS: "Closed", PARTS: "Received"}
NOT_RECORDED = "Not recorded"
"""Stands in a column of end dates that the old sheet lacked, where a blank would mean not yet."""


def as_cell(value: Any, kind: Kind = Kind.MOMENT) -> Any:
    """A value as it was read, for writing. A blank is None."""
    if pd.isna(value) or value == "":
        return None
    if kind is Kind.DAY:
        return days.as_value(int(value))
    if kind is Kind.FLAG:
        return "Yes" if value else "No"
    return value.to_pydatetime() if isinstance(value, pd.Timestamp) else value


def own_cells(sheet: Sheet, row: int) -> Row:
    """What a row has in the columns that its table does not use."""
    cells = {header: sheet.grid.cell(row, at) for at, header in sheet.layout.others.items()}
    return {header: cell for header, cell in cells.items() if clean(cell)}


def as_remarks(cells: Row) -> str:
    return "; ".join(f"{header}: {clean(cell)}" for header, cell in cells.items())


@dataclass
class Copier:
    """`left` gathers the headers of the columns that could not be carried."""

    tables: Tables
    settings: Settings
    left: dict[str, None] = field(default_factory=dict)

    def unit(self, name: str) -> str | None:
        """The unit that the Unit sheet names need not be named again."""
        return name if name.casefold() != " ".join(self.settings.name.split()).casefold() else None

    def typed(self, table: Table) -> list[Sheet]:
        return [it for it in self.tables.of(table) if not it.counted and len(it.rows)]

    def rows(self, sheet: Sheet, without: Collection[int] = ()) -> dict[int, Row]:
        """By position. What could not be read is copied as typed, so that it can be mended."""
        columns, end = sheet.layout.columns, _ENDS.get(sheet.table)
        home, copied = " ".join(sheet.settings.name.split()), {}
        takes_unit = any(it.name == "Unit" for it in sheet.table.columns)
        given = zip(sheet.rows.index, sheet.rows.to_dict("records"), strict=True)
        for at, (row, values) in enumerate(given):
            if row in without:
                continue
            cells = {name: as_cell(values[name], columns[name].kind) for name in columns}
            for name, cell in cells.items():
                unread = not sheet.good[at] or (name in sheet.lost and sheet.lost[name][at])
                unknown = cell is not None and cell == columns[name].unknown
                if ((cell is None and unread) or unknown) and name in sheet.layout.positions:
                    cells[name] = sheet.text(row, name) or None
            if takes_unit and not sheet.table.shared_fleet:
                cells["Unit"] = cells.get("Unit") or self.unit(home)
            if end and end not in cells:
                cells[end] = NOT_RECORDED
            copied[row] = cells | self._own(sheet, row)
        return copied

    def _own(self, sheet: Sheet, row: int) -> Row:
        """A header that means something to us would be read on the new sheet, as it was not here.

        A further figure beside the counts, such as a rate, would be one more to type each day.
        """
        own = own_cells(sheet, row)
        if sheet.table.keeps_others:
            return own
        known = [header for header in own if is_known(header) or not header]
        if sheet.table is DAILY_STATUS:
            known += [header for header, cell in own.items() if is_figures(cell)]
        self.left |= dict.fromkeys(filter(None, known))
        return {header: cell for header, cell in own.items() if header not in known}

    def counts(self) -> list[Row]:
        """Every typed count once, with its day, MC and On Hand worked out."""
        found: dict[Any, Row] = {}
        sheets = self.typed(DAILY_STATUS)
        worked = list(map(counts_of, sheets))
        calendar = "Date" if any(days.is_date(it["day"].max()) for it in worked) else "Day"
        for sheet, counts in zip(sheets, worked, strict=True):
            numbers = counts[["day", "On Hand", "MC"]].to_numpy(float).tolist()
            rows = zip(self.rows(sheet).values(), numbers, sheet.good, strict=True)
            for cells, (day, on_hand, mc), good in rows:
                typed = cells.pop("Date", None) or cells.pop("Day", None)
                cells = {calendar: as_cell(day, Kind.DAY) or typed, **cells}
                if good:
                    cells = _in_our_columns(cells, on_hand, mc)
                found.setdefault(
                    tuple((it, cells[it]) for it in cells if cells[it] is not None), cells
                )
        return list(found.values())

    def answers(self) -> list[Row]:
        """Rows of a Mapping for the names that the user has said stand for themselves."""
        found = {
            (column, name): {"Theirs": name, "Ours": name, "Column": column}
            for sheet in self.tables.of(DAILY_STATUS)
            for column in ("Unit", "Equipment")
            for key, name in translations(
                sheet.layout.renames, DAILY_STATUS[column], column
            ).items()
            if name and key == name.casefold()
        }
        return list(found.values())

    def shared(self, table: Table, units: dict[str, set[str]]) -> list[Row]:
        """A row that names no unit is for its own file's. `units` has those of each file."""
        every, rows = set().union(*units.values()), []
        for sheet in self.typed(table):
            own = units.get(sheet.grid.file, every)
            for row in self.rows(sheet).values():
                named = [row.get("Unit")] if row.get("Unit") or own == every else sorted(own)
                rows += [it for unit in named if (it := {**row, "Unit": unit}) not in rows]
        return rows


def _in_our_columns(cells: Row, on_hand: float, mc: float) -> Row:
    """Without those that say the same again. One of NMCS and NMCM gives the other."""
    for name, other in (("NMCM", "NMCS"), ("NMCS", "NMCM")):
        if name not in cells and cells.get(other) is not None and cells[other] <= on_hand - mc:
            cells[name] = on_hand - mc - cells[other]
    spare = ("NMC",) if "PMC" in cells else ("NMC", "FMC")
    return {name: it for name, it in cells.items() if name not in spare} | {
        "On Hand": on_hand,
        "MC": mc,
    }


def one_settings(given: Sequence[Settings], marking: str) -> tuple[Settings, bool]:
    """The first that are not the usual ones, and whether others differ in more than names."""
    names = {it.name for it in given} - {""}
    first = next((it for it in given if replace(it, name="") != Settings()), Settings())
    chosen = replace(first, name=names.pop() if len(names) == 1 else "", marking=marking)
    others = (replace(it, name=chosen.name, marking=marking) for it in given)
    return chosen, any(it != chosen for it in others)
