"""When the work on an order began or is to begin, where an export tells that from its creation.

A service is written up weeks ahead, and its vehicle stays in use until the work starts.
"""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from .moments import NO_TIME
from .problems import UnreadableError
from .reading.columns import keys_of
from .reading.distinct import Distinct, Mask
from .reading.moments import Moments
from .reading.rows import Sheet, conventions_of
from .reading.text import clean, fold
from .tables import WORK_ORDERS
from .tables.words import PLANNED_TYPES

_ON = r"(date|dt|datetime|on|at|for|termin|datum)?"
_HEADERS = {
    "began": re.compile(
        rf"(act(ual)?(work|order)?start|(date|work)?started|ist(start|beginn)){_ON}|gstri"
    ),
    "due": re.compile(
        r"(bas(ic)?|bsc|sched(uled?)?|plan(ned)?|targ(et)?|est(imated)?|exp(ected)?|earliest"
        rf"|req(uired|uested)?|eck|geplanter|soll|work|service)?(start|beginn?){_ON}"
        r"|(sched(uled?)?|plan(ned)?|booked|appointment)(date|on|for)|gstr[ps]|eckstartermin"
    ),
}
_WENT_DOWN = re.compile(r"down|outofservice|outservice|outage|malf|fail|deadl|datedl|storung|ausvn")
_NOT_BEGUN = keys_of(
    "Deferred|Scheduled|WSCH|Not Started|Not Yet Started|Planned|Booked|Upcoming|Created|WAPPR"
    "|Awaiting Approval|Waiting on Approval|Geplant"
)
_NOT_RELEASED = re.compile(r"\b(CRTD|EROF)\b")
_UNDER_WAY = re.compile(r"in(progress|process|prg|work|shop|arbeit|bearb)|prgs|pcnf|^(wip|started)")
_KEPT_UP = 0.9
"""If this share of the finished orders have an actual start, then a blank one means not yet."""


def planned_starts(sheet: Sheet) -> dict[str, Any]:
    """When each order's work `began` or is `due` to, and if it is `unstarted` or `under_way`.

    They are blank for an order that may have stopped its item from the first: one that is
    corrective, that gives Deadlined, or that opened on a date of going down.
    """
    if sheet.counted:
        return {}
    rows = sheet.rows
    may_wait = ~sheet.filled("Deadlined") & ~_opens_by_going_down(sheet)
    if "Type" in rows:
        may_wait &= (rows["Type"] != "Corrective").to_numpy()
    if not may_wait.any():
        return {}
    dates = _dates(sheet)
    began, due = (dates.get(name, NO_TIME.repeat(len(rows))) for name in _HEADERS)
    not_begun, under_way = _statuses(sheet)
    if "began" in dates and _keeps_actual_starts(sheet, ~np.isnat(began), may_wait):
        not_begun = ~under_way
    waits = may_wait & np.isnat(began)
    return {
        "began": np.where(may_wait, began, NO_TIME),
        "due": np.where(waits, due, NO_TIME),
        "unstarted": waits & not_begun,
        "under_way": under_way,
    }


def _opens_by_going_down(sheet: Sheet) -> Mask:
    places = [at for at, text in sheet.layout.headers.items() if _WENT_DOWN.search(fold(text))]
    own = sheet.sources.get("Opened")
    if own is None:
        return np.full(len(sheet.rows), sheet.layout.positions["Opened"] in places)
    return own[sheet.rows.index].isin(places).to_numpy()


def _dates(sheet: Sheet) -> dict[str, Any]:
    """The earliest date in the columns of each kind.

    They are read beside Opened and Closed, which may be all that tells day from month.
    """
    layout, grid = sheet.layout, sheet.grid
    spare = [*layout.others, *layout.standbys.get("Opened", [])]
    places = {
        kind: [at for at in spare if pattern.fullmatch(fold(layout.headers[at]))]
        for kind, pattern in _HEADERS.items()
    }
    positions = {str(at): at for own in places.values() for at in own}
    if not positions:
        return {}
    positions |= {it: layout.positions[it] for it in ("Opened", "Closed") if it in layout.positions}
    column = WORK_ORDERS["Opened"]
    columns = dict.fromkeys(positions, column)
    moments = Moments(grid, replace(layout, columns=columns, positions=positions, standbys={}))
    try:
        typed = [(column, cells) for cells in moments.days.values()]
        parsed = moments.parse(conventions_of(grid, typed, sheet.settings))
    except UnreadableError:
        return {}
    rows = sheet.arrays.index - layout.header_row - 1
    return {
        kind: np.fmin.reduce([parsed[str(at)].values[rows] for at in own])
        for kind, own in places.items()
        if own
    }


def _statuses(sheet: Sheet) -> tuple[Mask, Mask]:
    """The rows whose Status says that work has not begun, and those where it says that it has."""
    if "Status" not in sheet.layout.positions:
        return np.zeros(len(sheet.rows), bool), np.zeros(len(sheet.rows), bool)
    cells = Distinct.of(sheet.grid.column(sheet.layout.positions["Status"])[sheet.arrays.index])
    return (
        cells.where(lambda it: fold(it) in _NOT_BEGUN or _NOT_RELEASED.search(clean(it).upper())),
        cells.where(lambda it: _UNDER_WAY.search(fold(it))),
    )


def _keeps_actual_starts(sheet: Sheet, given: Mask, may_wait: Mask) -> bool:
    """Some shops give the start only with the finish, so that no open repair has one either."""
    if sheet.current is None or not (finished := sheet.filled("Closed")).any():
        return False
    repairs = sheet.current & ~may_wait
    is_late = repairs.any() and not given[sheet.current].any()
    return bool(given[finished].mean() >= _KEPT_UP and not is_late)


def from_start_of_work(orders: pd.DataFrame, start: "pd.Series[Any]") -> "pd.Series[Any]":
    """Opened, moved on to this start for planned work that began on a later day."""
    opened, closed, day = orders["Opened"], orders["Closed"], start.dt.normalize()
    later = orders["Type"].isin(PLANNED_TYPES) & (day > opened) & ~(day > closed)
    return opened.mask(later, start.mask(start > closed, closed)) if later.any() else opened
