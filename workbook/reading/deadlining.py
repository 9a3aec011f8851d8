"""Work orders with no column that says which of them stop a vehicle."""

import numpy as np

from ..problems import Problem
from ..tables import WORK_ORDERS, exports
from ..tables.mapping import BLANK
from .columns import keys_of
from .renames import how_to_map, translations
from .rows import Sheet
from .samples import meanings
from .text import fold

_DEADLINED = WORK_ORDERS["Deadlined"]


def says_which_stop(sheet: Sheet) -> bool:
    """Whether orders have Deadlined or a Category, or are dated by when the vehicle went down."""
    layout = sheet.layout
    if "Transaction" in layout.columns:
        return True
    if sheet.table is not WORK_ORDERS or sheet.counted or "Deadlined" in sheet.arrays:
        return True
    return "Opened" in layout.columns and fold(layout.header("Opened")) in keys_of(
        exports.WENT_DOWN
    )


def answer_of(sheet: Sheet) -> str:
    """What a Mapping gives for a blank Deadlined, which serves where there is no such column."""
    return translations(sheet.layout.renames, _DEADLINED, "Deadlined").get("", "")


def take_answer(sheet: Sheet) -> None:
    """Give orders that have no Deadlined column the one that a Mapping answers for."""
    if sheet.table is not WORK_ORDERS or "Deadlined" in sheet.arrays:
        return
    if answer := answer_of(sheet):
        stops = meanings(_DEADLINED)(answer) in ("Yes", 1)
        sheet.arrays["Deadlined"] = np.full(len(sheet.good), float(stops))
        sheet.layout.columns["Deadlined"] = _DEADLINED
        sheet.layout.positions["Deadlined"] = sheet.layout.positions["Serial"]


def unsaid(sheet: Sheet) -> Problem:
    """The note that asks, for orders from which a count is worked out."""
    return Problem(
        "warning",
        "Nothing says which of these orders stop a vehicle, so the count is of those with no open "
        "order, and has no colour.",
        f"If every order does, {how_to_map(BLANK, 'Yes', 'Deadlined')}. If only some do, add a "
        "Deadlined column that says Yes or No.",
        sheet.grid.file,
        sheet.grid.sheet,
        kind="deadlining-not-said",
    )
