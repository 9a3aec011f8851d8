"""Settle which columns name a sheet's fleets and vehicles, by what the other tables call them."""

from collections.abc import Sequence

from ..tables import DAILY_STATUS, DEADLINE_REPORT, FLEET, VEHICLE_STATUS, WORK_ORDERS, exports
from .columns import Layout, keys_of
from .grid import Grid
from .samples import sample_of, share
from .text import clean, fold
from .trackers.labels import is_same_name
from .trackers.name_columns import TYPES

Found = tuple[Grid, Layout]
_OF_FLEETS = (DAILY_STATUS, VEHICLE_STATUS, DEADLINE_REPORT, FLEET, WORK_ORDERS)
_HEADERS = {
    "Unit": {*keys_of(exports.UNIT), *keys_of(DAILY_STATUS["Unit"].exports)},
    "Equipment": {*keys_of(exports.EQUIPMENT), *TYPES},
}


def agree_on_names(found: Sequence[Found]) -> None:
    for grid, layout in found:
        if layout.table is FLEET:
            _choose_serial(grid, layout, [it for it in found if it[1].table is WORK_ORDERS])
    # An export's plant or model code must not make fleets that the unit's own tables do not have.
    for table, elders in (
        (FLEET, (DAILY_STATUS, VEHICLE_STATUS)),
        (WORK_ORDERS, (DAILY_STATUS, VEHICLE_STATUS, FLEET)),
    ):
        if not any(layout.table is table for _, layout in found):
            continue
        others = [it for it in found if it[1].table in elders and _has_rows(*it)]
        for grid, layout in found if others else ():
            for name in layout.exported & {"Unit", "Equipment"} if layout.table is table else ():
                if _names([(grid, layout)], name).isdisjoint(_names(others, name)):
                    layout.drop(name)
    for grid, layout in found:
        if layout.table.shared_fleet:
            _place_names(grid, layout, [it for it in found if it[1].table in _OF_FLEETS])


def _place_names(grid: Grid, layout: Layout, fleets: Sequence[Found]) -> None:
    """On a sheet such as Services, CO is the unit if it holds the units that have the fleets."""
    declared = {it.name for it in layout.table.columns}
    for name in (it for it in _HEADERS if it in declared and it not in layout.columns):
        places = [at for at, text in layout.others.items() if fold(text) in _HEADERS[name]]
        known = {
            clean(cell)
            for theirs, it in (fleets if places else ())
            if name in it.positions
            for cell in sample_of(theirs, it.header_row, it.positions[name])
        }

        def is_known(cell: object, known: set[str] = known) -> bool:
            return any(is_same_name(clean(cell), it) for it in known)

        shares = {at: share(sample_of(grid, layout.header_row, at), is_known) for at in places}
        if shares and max(shares.values()) > 0.5:
            layout.place(name, max(shares, key=shares.__getitem__))


def _has_rows(grid: Grid, layout: Layout) -> bool:
    return bool(grid.filled(slice(layout.header_row + 1, layout.header_row + 100)).any())


def _values(grid: Grid, layout: Layout, at: int) -> set[str]:
    return set(map(fold, sample_of(grid, layout.header_row, at)))


def _names(found: Sequence[Found], name: str) -> set[str]:
    places = ((grid, it) for grid, it in found if name in it.positions)
    return {value for grid, it in places for value in _values(grid, it, it.positions[name])}


def _choose_serial(grid: Grid, fleet: Layout, orders: Sequence[Found]) -> None:
    """A list of items may have several numbers for each, of which its orders use one."""
    candidates = [
        at for at, text in fleet.headers.items() if fold(text) in keys_of(FLEET["Serial"].exports)
    ]
    chosen = fleet.positions["Serial"]
    if not orders or candidates in ([], [chosen]):
        return
    used = _names(orders, "Serial")
    best = max([chosen, *candidates], key=lambda at: len(used & _values(grid, fleet, at)))
    if used.isdisjoint(_values(grid, fleet, chosen)) and best != chosen:
        for name in [name for name, at in fleet.positions.items() if at in (best, chosen)]:
            fleet.drop(name)
        fleet.place("Serial", best)
