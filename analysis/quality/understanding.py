"""Say in a line how a sheet was understood, and what in it was left out."""

from collections.abc import Sequence

from ...workbook import days
from ...workbook.phrases import plural, series
from ...workbook.reading.rows import Sheet
from ...workbook.reading.text import fold
from ...workbook.reading.trackers.pieces import Reshaped
from ...workbook.tables import DAILY_STATUS, FLEET, PARTS, WORK_ORDERS

_WORKED_OUT = {DAILY_STATUS: "daily count", FLEET: "vehicle", WORK_ORDERS: "job", PARTS: "part"}


def where(sheet: Sheet) -> str:
    grid = sheet.grid
    sources = grid.originals
    files = list(dict.fromkeys(it.file for it in sources))
    tabs = list(dict.fromkeys(it.sheet for it in sources))
    if len(files) > 1:
        return f"{files[0]} and {plural(len(files) - 1, 'more file')}"
    if len(tabs) > 1:
        return f"{grid.file}, {tabs[0]} and {plural(len(tabs) - 1, 'more tab')}"
    return ", ".join(dict.fromkeys([grid.file, grid.sheet]))


def understood(sheet: Sheet, every: Sequence[Sheet]) -> str:
    grid, good = sheet.grid, sheet.rows[sheet.good]
    said = f"{plural(len(good), 'row')} of {sheet.table.name}"
    if "Date" in good and good["Date"].dtype.kind == "f" and good["Date"].notna().any():
        said += f", for {days.span_label(int(good['Date'].min()), int(good['Date'].max()))}"
    sentences = [f"{said}.", *(grid.how if isinstance(grid, Reshaped) else ())]
    layout = sheet.layout
    if "MC" in layout.columns and "fmc" in fold(layout.header("MC")):
        sentences.append("There is no PMC, so FMC is all that is mission capable.")
    made = [
        plural(int(it.good.sum()), _WORKED_OUT[it.table])
        for it in every
        if it.counted and it.grid is grid and it.table in _WORKED_OUT
    ]
    sentences += [f"That gives {series(made)}."] if made else []
    of_layout = grid.left_out if isinstance(grid, Reshaped) else ()
    if left_out := list(dict.fromkeys([*of_layout, *sheet.left_out])):
        sentences.append(
            f"Left out: {'; '.join(left_out[:6])}{'; and more' * (len(left_out) > 6)}."
        )
    return " ".join(sentences)
