"""Gather the good rows of Work Orders, Fleet and Parts from every sheet and file, each once."""

from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from . import record_links as links
from .moments import FOREVER, NO_TIME, seconds
from .phrases import also_written
from .planned_starts import from_start_of_work, planned_starts
from .problems import Problem
from .reading.files import Tables
from .reading.rows import Sheet
from .record_links import FLEET_NAMES, Ints, codes
from .records import Records, no_promises
from .schema import Kind, Table
from .serials import one_serial_each
from .tables import DAILY_STATUS, FLEET, PARTS, WORK_ORDERS

_TABLES = (WORK_ORDERS, FLEET, PARTS)
_WORDS = (Kind.NAME, Kind.NOTE, Kind.CHOICE)
_ENDS = {WORK_ORDERS: "Closed", PARTS: "Received"}
_KEPT_AS_TYPED = ("Work Order", "Fault", "Item", "Decision")
_IMPLIED: dict[Table, dict[str, Any]] = {
    WORK_ORDERS: {"fault": np.int32(-1), "waiting": np.float32("nan"), "earlier": False},
    PARTS: {"fault": np.int32(-1), "line": np.int32(-1)},
}
"""Columns that only sheets made from a tracker have, and their value for any other."""
_NO_STARTS: dict[str, Any] = {
    "began": NO_TIME,
    "due": NO_TIME,
    "unstarted": False,
    "under_way": False,
}


def gather_records(tables: Tables) -> Records:
    """Problems that span rows are added to `tables.problems`."""
    sheets = (it for table in _TABLES for it in tables.of(table))
    if tables.promises is None and not any(len(it.arrays) or it.counted for it in sheets):
        return replace(no_records(), sheets=tables.sheets)
    return _gathered(tables)


@cache
def no_records() -> Records:
    """Those of a unit that keeps only daily counts. Making empty frames is as slow as any."""
    return _gathered(Tables())


def _gathered(tables: Tables) -> Records:
    orders, fleet, parts = _frames(tables.sheets)
    records = Records(orders, fleet, parts, tables.sheets)
    _spell_serials(records, tables.problems)
    orders = orders[_name_fleets(records)]
    both = pd.concat([it[[*FLEET_NAMES, "Serial"]] for it in (fleet, orders)])
    item = links.group_numbers(*(codes(both[name]) for name in both))
    fleet, orders = fleet.assign(item=item[: len(fleet)]), orders.assign(item=item[len(fleet) :])
    orders = _each_order_once(records, orders, tables.problems).reset_index(drop=True)
    orders["Type"] = orders["Type"].mask(codes(orders["Type"]) == 0, "Corrective")
    orders["Deadlined"] = orders["Deadlined"] != 0
    orders = _redated(orders)

    order = links.link(parts, "Ordered", orders, ("Opened", "Closed"), "Work Order")
    if tables.promises is not None:
        own = _positions(orders["fault"], parts["fault"])
        order = np.where(own >= 0, own, order)
    order = np.where(order >= 0, order, _by_serial(parts, orders, order))
    parts = parts.drop(columns="Serial")
    parts["order"] = np.maximum(order, links.NO_MATCH)
    _copy_names(parts, orders, order)
    _default_names(parts, orders)
    if parts["sheet"].nunique() > 1:
        keys = [codes(parts[name]) for name in (*FLEET_NAMES, "Work Order", "Stock Number")]
        # With no number to go by, the same part for another fault is another part.
        fault = np.where(codes(parts["Work Order"]) == 0, parts["order"] + 1, 0)
        job = links.group_numbers(*keys, fault, seconds(parts["Ordered"]))
        parts = _across_sheets(records, parts, job, PARTS, tables.problems)

    fleet = _each_spell_once(records, fleet, tables.problems)
    frames = (it.drop(columns="home").reset_index(drop=True) for it in (orders, fleet, parts))
    orders, fleet, parts = frames
    orders["closes"] = orders["Closed"].notna()
    for rows, end in ((orders, "Closed"), (parts, "Received")):
        rows["dated"] |= rows[end].notna()
    promises = _promises(tables.promises, orders, parts)
    orders, parts = orders.drop(columns="fault"), parts.drop(columns=["fault", "line"])
    every_item = fleet["item"].to_numpy()
    none = orders.empty and not any(it.counted for it in tables.of(FLEET))
    return Records(orders, fleet, parts, tables.sheets, every_item, none, promises)


def _spell_serials(records: Records, problems: list[Problem]) -> None:
    """Give each item one spelling, and say so at the first cell of any other."""
    orders, parts = records.orders, records.parts
    both = pd.concat([it[[*FLEET_NAMES, "Serial", "sheet", "row"]] for it in (orders, parts)])
    usual = one_serial_each(both, records.fleet)
    changed = usual.codes != codes(both["Serial"])
    problems += records.warnings(
        both[changed].assign(usual=usual[changed]).drop_duplicates(["Serial", "usual"]),
        "Serial",
        lambda row: also_written(row["Serial"], row["usual"]),
        "Spell it one way. If they are two items, list both in Fleet.",
        kind="spelled-two-ways",
    )
    orders["Serial"], parts["Serial"] = usual[: len(orders)], usual[len(orders) :]


def _redated(orders: pd.DataFrame) -> pd.DataFrame:
    """Opened is not when the job began if it was written up afterwards, or planned ahead."""
    opened, closed = orders["Opened"], orders["Closed"]
    orders["afterwards"] = (opened > closed) & ~orders["Status"].isin(["Open", "Cancelled"])
    if (opened > closed).any():
        status = orders["Status"].mask(orders["afterwards"], "Closed")
        orders = orders.assign(
            Opened=opened.mask(orders["afterwards"], closed),
            Closed=closed.mask(opened > closed),
            Status=status,
        )
    began = orders.pop("began")
    return orders.assign(Opened=from_start_of_work(orders, began))


def _by_serial(parts: pd.DataFrame, orders: pd.DataFrame, otherwise: Ints) -> Ints:
    """For a part that names its vehicle, the deadlining order that was open when it was ordered."""
    if not codes(parts["Serial"]).any() or not orders["Deadlined"].any():
        return otherwise
    down = np.flatnonzero(orders["Deadlined"])
    found = links.link(parts, "Ordered", orders.iloc[down], ("Opened", "Closed"), "Serial")
    order = down[found.clip(0)]
    own, day = orders.iloc[order], parts["Ordered"].dt.normalize().to_numpy()
    had_begun = (own["Opened"].dt.normalize().to_numpy() <= day) | own["earlier"].to_numpy()
    return np.where((found >= 0) & had_begun & ~(own["Closed"].to_numpy() < day), order, otherwise)


def _positions(numbers: "pd.Series[int]", wanted: "pd.Series[int]") -> Ints:
    """Where each of the `wanted` stands among these numbers, or -1. A number of -1 is none."""
    held = np.flatnonzero(numbers >= 0)
    found = pd.Series(held, numbers.to_numpy()[held])
    return found.reindex(wanted, fill_value=links.NO_MATCH).to_numpy()


def _promises(
    given: pd.DataFrame | None, orders: pd.DataFrame, parts: pd.DataFrame
) -> pd.DataFrame:
    if given is None:
        return no_promises()
    order, part = (
        _positions(orders["fault"], given["fault"]),
        _positions(parts["line"], given["line"]),
    )
    promises = given[["made", "Expected"]].assign(order=order, part=part)
    placed = np.where(given["line"] >= 0, part, order) >= 0
    return promises[placed].sort_values("made", kind="stable", ignore_index=True)


def _frames(sheets: list[Sheet]) -> list[pd.DataFrame]:
    """`home` is the name on the Unit sheet that goes with the row."""
    texts: dict[str, list[tuple[pd.DataFrame, str, pd.Series[Any]]]] = {}
    pieces: dict[Table, list[pd.DataFrame]] = {table: [] for table in _TABLES}
    for table in _TABLES:
        own = [(at, sheet) for at, sheet in enumerate(sheets) if sheet.table is table]
        for at, sheet in own or [(0, None)]:  # type: ignore[list-item]
            given = sheet.rows if sheet else pd.DataFrame()
            given = given[sheet.good] if sheet and not sheet.good.all() else given
            piece = pd.DataFrame({"sheet": at, "row": given.index.to_numpy(np.int64)})
            if end := _ENDS.get(table):
                piece["dated"] = _can_say(sheet, end)
            for name, otherwise in _IMPLIED.get(table, {}).items():
                piece[name] = given[name].to_numpy() if name in given else otherwise
            if table is WORK_ORDERS:
                starts = planned_starts(sheet) if sheet and len(given) else {}
                for name, otherwise in _NO_STARTS.items():
                    piece[name] = starts[name][sheet.good] if sheet and starts else otherwise
            pieces[table].append(piece)
            home = " ".join(sheet.settings.name.split()) if sheet else ""
            texts.setdefault("Unit", []).append((piece, "home", _repeated(home, len(piece))))
            for column in (*table.columns, *[WORK_ORDERS["Serial"]] * (table is PARTS)):
                name = column.name
                if column.kind in _WORDS:
                    values = given[name] if name in given else _repeated("", len(piece))
                    texts.setdefault(name, []).append((piece, name, values))
                else:
                    kind = "M8[s]" if column.kind is Kind.MOMENT else float
                    blank = np.array(None, kind).repeat(len(piece))
                    piece[name] = given[name].to_numpy(kind) if name in given else blank
    # Daily Status has a say in the spelling, and every choice is a category even if none has it.
    for sheet in (it for it in sheets if it.table is DAILY_STATUS):
        for name in set(FLEET_NAMES) & set(sheet.arrays):
            texts[name].append((pd.DataFrame(), name, sheet.rows[name]))
    for name in ("Type", "Status"):
        texts[name].append((pd.DataFrame(), name, pd.Series(list(WORK_ORDERS[name].choices))))
    for name, uses in texts.items():
        key = links.stock_key if name == "Stock Number" else str.casefold
        spelled = links.one_spelling(
            [it for *_, it in uses], None if name in _KEPT_AS_TYPED else key
        )
        for (piece, column_name, _), column_values in zip(uses, spelled, strict=True):
            piece[column_name] = column_values
    return [it[0] if len(it) == 1 else pd.concat(it, ignore_index=True) for it in pieces.values()]


def _can_say(sheet: Sheet | None, column: str) -> Any:
    """For each good row, whether it has that column and its cell there could be read."""
    if sheet is None or column not in sheet.arrays:
        return False
    return ~sheet.lost[column][sheet.good] if column in sheet.lost else True


def _repeated(text: str, length: int) -> "pd.Series[Any]":
    return pd.Series(pd.Categorical.from_codes(np.zeros(length, np.int8), pd.Index([text])))


def _name_fleets(records: Records) -> Any:
    """Fill in Unit and Equipment between Fleet and Work Orders. Returns which orders are usable."""
    orders, fleet = records.orders, records.fleet
    if not fleet.empty and not orders.empty:
        blank = np.any([codes(fleet[name]) == 0 for name in FLEET_NAMES], axis=0)
        if blank.any():
            whole = orders.drop_duplicates([*FLEET_NAMES, "Serial", "home"])
            whole = whole.assign(Opened=np.datetime64("NaT", "s"), Closed=np.datetime64("NaT", "s"))
            source = links.link(fleet, "In Service", whole, ("Opened", "Closed"), "Serial")
            _copy_names(fleet, whole, source)
    _default_names(fleet, orders)
    source = np.full(len(orders), links.NO_MATCH)
    blank = np.any([codes(orders[name]) == 0 for name in FLEET_NAMES], axis=0)
    span = ("In Service", "Out of Service")
    source[blank] = links.link(orders[blank], "Opened", fleet, span, "Serial")
    _copy_names(orders, fleet, source)
    _default_names(orders, fleet)
    unclear = orders[source == links.AMBIGUOUS]
    for at, row, serial in zip(unclear["sheet"], unclear["row"], unclear["Serial"], strict=True):
        fault = f'Fleet lists "{serial}" in more than one fleet, and this row does not say which.'
        records.sheets[at].report(
            "error",
            row,
            "Serial",
            fault,
            "Give its Unit and Equipment.",
            kind="serial-in-several-fleets",
        )
    return source != links.AMBIGUOUS


def _copy_names(rows: pd.DataFrame, targets: pd.DataFrame, source: Ints) -> None:
    for name in FLEET_NAMES if (source >= 0).any() else ():
        own = codes(rows[name])
        theirs = np.where(source >= 0, codes(targets[name])[np.maximum(source, 0)], 0)
        rows[name] = links.recoded(rows[name], np.where(own, own, theirs))


def _default_names(rows: pd.DataFrame, others: pd.DataFrame) -> None:
    """A name still blank is the only one that `others` use beside it, or else the Unit sheet's."""
    home, their_home = codes(rows["home"]), codes(others["home"])
    for name in FLEET_NAMES:
        own = codes(rows[name]).copy()
        for each in np.unique(home[own == 0]):
            used = pd.unique(codes(others[name])[their_home == each])
            fallback = each if name == "Unit" else 0
            own[(own == 0) & (home == each)] = used[0] if len(used) == 1 and used[0] else fallback
        rows[name] = links.recoded(rows[name], own)


def _each_order_once(
    records: Records, orders: pd.DataFrame, problems: list[Problem]
) -> pd.DataFrame:
    number = codes(orders["Work Order"])
    reused = orders[(np.bincount(number)[number] > 1) & (number > 0)]
    twice = reused[reused.duplicated([name for name in reused if name != "row"])]
    problems += records.warnings(
        twice,
        "Work Order",
        lambda row: f"Work order {row['Work Order']} is an exact repeat, and is counted once.",
        "Delete the repeat.",
        kind="repeated-order",
    )
    orders = orders.drop(twice.index) if len(twice) else orders
    if orders["sheet"].nunique() < 2:
        return orders
    return _across_sheets(records, orders, links.jobs(orders), WORK_ORDERS, problems)


def _across_sheets(
    records: Records, rows: pd.DataFrame, job: Ints, table: Table, problems: list[Problem]
) -> pd.DataFrame:
    """Of a row in several sheets, keep the finished one, and then the later export's."""
    start, end = ("Opened", "Closed") if table is WORK_ORDERS else ("Ordered", "Received")
    latest = np.maximum(seconds(rows[start]), seconds(rows[end], 0))
    reach = pd.Series(latest).groupby(rows["sheet"].to_numpy()).transform("max").to_numpy()
    dropped, kept = links.copies(rows, job, reach + FOREVER * rows[end].notna().to_numpy())
    cells = rows[["sheet", "row"]]
    for column in table.columns:
        values = rows[column.name]
        old, new = values.iloc[dropped].to_numpy(), values.iloc[kept].to_numpy()
        had, has = (it != "" if column.kind in _WORDS else pd.notna(it) for it in (old, new))
        # What was so far true of an open job, such as its labour, is no conflict.
        differ = had & has & (old != new) & rows[end].iloc[dropped].notna().to_numpy()
        problems += records.warnings(
            rows.iloc[dropped[differ]].assign(kept=kept[differ]),
            column.name,
            lambda row, name=column.name: (  # type: ignore[misc]
                f"This row is also at {records.place(cells.iloc[row['kept']], name)}, with another "
                f"{name}. That one is used."
            ),
            "Correct whichever is wrong.",
            kind="copies-differ",
        )
        if (had & ~has).any():
            values = values.copy()
            values.iloc[kept[had & ~has]] = old[had & ~has]
            rows = rows.assign(**{column.name: values})
    return rows.drop(rows.index[dropped])


def _each_spell_once(
    records: Records, fleet: pd.DataFrame, problems: list[Problem]
) -> pd.DataFrame:
    """Rows of one item whose spells overlap are one spell. Dates given beat dates left blank."""
    span = ["In Service", "Out of Service"]
    rows = fleet.sort_values(["item", *span], na_position="last")
    left = pd.Series(seconds(rows[span[1]]), rows.index).groupby(rows["item"]).shift()
    spell = (~left.gt(seconds(rows[span[0]], -FOREVER))).cumsum()
    for name in span:
        first = rows[name].groupby(spell).transform("first")
        problems += records.warnings(
            rows[rows[name].notna() & (rows[name] != first)],
            name,
            lambda row, name=name: (  # type: ignore[misc]
                f"{row['Serial']} is listed twice, with different {name} dates. "
                "This one is not used."
            ),
            "Correct whichever is wrong.",
            kind="twice-on-fleet",
        )
        rows[name] = first
    return rows[~spell.duplicated()].sort_index()
