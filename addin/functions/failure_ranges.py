"""A range of failures as Events or Work Orders, however little of the table it spells out."""

from dataclasses import replace

import numpy as np

from ...workbook.reading.grid import HEADER_ROWS, Cells, Grid
from ...workbook.reading.headers import find_layout
from ...workbook.reading.text import fold
from ...workbook.tables import EVENTS, WORK_ORDERS
from .arguments import number
from .cells import Block, CellError
from .ranges import as_grid, is_label, with_headers

_OPENED = {fold(spelling) for spelling in WORK_ORDERS["Opened"].spellings}


def failure_grid(name: str, block: Block, between: bool = False) -> Grid:
    """With `between`, the range is one item's times between failures, in order."""
    top = [*block.headers, *block.cells[:HEADER_ROWS, :HEADER_ROWS].ravel()]
    if 1 in block.cells.shape and not block.headers[1:] and not is_label(block.cells[-1, -1]):
        block = _one_item(name, block, between)
    elif between:
        raise CellError(f"With between, {name} must be one column of times, oldest first.")
    elif _OPENED & {fold(cell) for cell in top if isinstance(cell, str)}:
        return as_grid(name, with_headers(name, block, WORK_ORDERS, ()), WORK_ORDERS.name)
    else:
        block = with_headers(name, block, EVENTS, _bare)
    layout = find_layout(as_grid(name, block, EVENTS.name), {})
    if layout and layout.table is EVENTS and "Age" in layout.columns and not layout.others:
        for header, value in (("Serial", "The item"), ("Event", "failure")):
            if header in layout.missing:
                filled = block.cells[:, layout.positions["Age"]] != ""
                column = np.where(filled, value, "").astype(object)
                column[: layout.header_row + 1] = [""] * layout.header_row + [header]
                block = replace(block, cells=np.column_stack([block.cells, column]))
    return as_grid(name, block, EVENTS.name)


def _bare(cells: Cells) -> list[str]:
    width = cells.shape[1]
    if width == 2:
        return ["Age", "Event"] if is_label(cells[0, 1]) else ["Serial", "Age"]
    if width == 3:
        return ["Serial", "Age", "Event"]
    return ["Serial", "Start", "Stop", "Failed", *(f"Factor {at}" for at in range(1, width - 3))]


def _one_item(name: str, block: Block, between: bool) -> Block:
    """Times between failures mistaken for ages give a false trend, so ages must be in order."""
    block = block.turned() if len(block.cells) == 1 else block
    labelled = is_label(block.cells[0, 0])
    cells = np.vstack([np.array(["Age"], dtype=object), block.cells[labelled:]])
    rows = [at for at, cell in enumerate(cells[:, 0]) if at and cell != ""]
    origin = block.origin.moved(labelled - 1, 0)
    times = np.array([_time(name, block, at - 1 + labelled) for at in rows])
    if between:
        cells[rows, 0] = np.cumsum(times).tolist()
    elif (np.diff(times) < 0).any():
        raise CellError(
            f"{name} is one column, so it is read as an item's ages at failure, but they do not "
            "rise. Sort them, or if they are times between failures, set between to TRUE."
        )
    return Block(cells, origin, block.dates_from_1904)


def _time(name: str, block: Block, row: int) -> float:
    return number(0).read(name, Block.of(block.cells[row, 0], block.origin.moved(row, 0)))
