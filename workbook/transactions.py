"""Assemble a log of 0/A, 0/C and 9/C transactions into the work orders that it describes."""

from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from .gathering import gather_records
from .lazy_frame import LazyFrame
from .problems import MOST_NAMED
from .reading.files import Tables
from .reading.rows import Sheet
from .reading.sheet_frames import stacked_rows
from .records import Records
from .serials import one_serial_in_text
from .tables import FLEET, TRANSACTIONS, WORK_ORDERS

_NAMES = ["Unit", "Equipment", "Serial"]
_FAULTS = {
    "unopened": (
        "Transaction",
        "No order is open for this serial, and there is no Deadline Date to start one from.",
        "Add its 0/A, or give the Deadline Date.",
    ),
    "second": (
        "Category",
        "This serial already has a category M order open. It is taken to be up at the next 9/C, "
        "unless a second 9/C follows.",
        "Delete the repeat, or add a Work Order column to tell the orders apart.",
    ),
    "late": (
        "Deadline Date",
        "Deadline Date is after the transaction's Date, so Date is used.",
        "Correct whichever is wrong.",
    ),
}


@dataclass
class _Deadline:
    """A spell in category M, which began with the transaction at `row` of `sheet`."""

    sheet: int
    row: int
    opened: int
    closed: float = np.nan


@dataclass(eq=False)
class _Order:
    """An open order. It has a `deadline` while it is in category M."""

    number: str
    entered: int
    deadline: _Deadline | None = None


class _Log:
    def __init__(self, sheets: list[Sheet]) -> None:
        self.deadlines: list[_Deadline] = []
        self._sheets = sheets
        self._open: dict[int, list[_Order]] = defaultdict(list)
        self._doubled: dict[int, list[_Deadline]] = defaultdict(list)
        self._warned = dict.fromkeys(_FAULTS, 0)

    def enter(self, entry: Any) -> None:
        orders = self._open[entry.item]
        order = None if entry.Transaction == "0/A" else _meant(orders, entry)
        if entry.Transaction == "9/C":
            self._close(order, entry)
            return
        if order is None:
            order = _Order(entry.number, entry.when)
            orders.append(order)
        if entry.category == "M" and not order.deadline:
            order.deadline = self._deadline(entry)
        elif entry.category == "M" and order.deadline and entry.since <= entry.when:
            order.deadline.opened = int(entry.since)
        elif entry.category not in ("M", ""):
            self._lift(order, entry)

    def _deadline(self, entry: Any) -> _Deadline:
        if entry.since > entry.when:
            self._warn("late", entry)
        since = int(entry.since) if entry.since <= entry.when else entry.when
        self.deadlines.append(_Deadline(entry.sheet, entry.row, since))
        return self.deadlines[-1]

    def _close(self, order: _Order | None, entry: Any) -> None:
        if order:
            self._open[entry.item].remove(order)
            self._lift(order, entry)
        elif entry.category not in ("M", ""):
            return
        elif self._doubled[entry.item]:
            self._doubled[entry.item].pop().closed = entry.when
        elif entry.since <= entry.when:
            self._deadline(entry).closed = entry.when
        else:
            self._warn("unopened", entry)

    def _lift(self, order: _Order, entry: Any) -> None:
        """End a deadline. An item has one at a time, unless order numbers say otherwise."""
        if not order.deadline:
            return
        order.deadline.closed, order.deadline = entry.when, None
        for other in list(self._open[entry.item]):
            if other.deadline and not other.number and other.entered < entry.when:
                other.deadline.closed = entry.when
                self._open[entry.item].remove(other)
                self._doubled[entry.item].append(other.deadline)
                self._warn("second", other.deadline)

    def _warn(self, kind: str, at: Any) -> None:
        self._warned[kind] += 1
        column, fault, remedy = _FAULTS[kind]
        sheet = self._sheets[at.sheet]
        if self._warned[kind] == MOST_NAMED:
            fault += " Any more like this are not named."
        if self._warned[kind] <= MOST_NAMED:
            column = column if column in sheet.rows else "Transaction"
            sheet.report("warning", at.row, column, fault, remedy, kind="unpaired-transaction")


def _meant(orders: list[_Order], entry: Any) -> _Order | None:
    """The open order that a 0/C or 9/C is about: by its number, or else by its category."""
    if entry.number and any(order.number for order in orders):
        return next((order for order in orders if order.number == entry.number), None)
    # A 0/C names the category that an order moves to, and a 9/C the one that it is in.
    deadlined = entry.category != "M" if entry.Transaction == "0/C" else entry.category in ("M", "")

    def rank(order: _Order) -> tuple[bool, bool]:
        unlike, new = bool(order.deadline) != deadlined, order.entered == entry.when
        return (unlike, new) if entry.category else (new, unlike)

    return min(orders, key=rank, default=None)


def last_entry(tables: Tables) -> pd.Timestamp | None:
    dates = (sheet.rows["Date"][sheet.good] for sheet in tables.of(TRANSACTIONS))
    return max((it.max() for it in dates if len(it)), default=None)


def with_transactions(tables: Tables, until: pd.Timestamp | None) -> Records | None:
    """The records, with an order for each spell in category M that was entered by `until`.

    None if there is no log.
    """
    sheets = [sheet for sheet in tables.of(TRANSACTIONS) if sheet.good.any()]
    if not sheets:
        return None
    entries = pd.concat(
        [_entries(at, it, until) for at, it in enumerate(sheets)], ignore_index=True
    )
    listed = stacked_rows(tables.of(FLEET), FLEET).reindex(columns=_NAMES, fill_value="")
    entries["Serial"] = one_serial_in_text(entries, listed).str.upper()
    entries["item"] = entries.groupby(_NAMES).ngroup()
    entries = entries.drop(columns=_NAMES).sort_values(["when", "Transaction", "category", "since"])
    if len(sheets) > 1:
        # Exports that overlap repeat entries. Within one, an item can go down twice in a day.
        same = [name for name in entries if name not in ("sheet", "row")]
        line = entries.groupby([*same, "sheet"], dropna=False).cumcount()
        entries = entries[~entries[same].assign(line=line).duplicated()]
    log = _Log(sheets)
    for entry in entries.itertuples(index=False):
        log.enter(entry)
    spells = pd.DataFrame(map(vars, log.deadlines), columns=["sheet", "row", "opened", "closed"])
    # A serial that was never deadlined has no job, but is known to be in the fleet.
    unfailed = entries.drop_duplicates("item").rename(columns={"when": "opened"})
    spells = pd.concat([spells.assign(down=1.0), unfailed[spells.columns[:3]].assign(down=0.0)])
    spells = spells.drop_duplicates(["sheet", "row"])
    made = [_as_orders(it, spells[spells["sheet"] == at]) for at, it in enumerate(sheets)]
    return gather_records(Tables([*tables.sheets, *made], tables.settings))


def _entries(at: int, sheet: Sheet, until: pd.Timestamp | None) -> pd.DataFrame:
    rows = sheet.rows[sheet.good]
    rows = rows if until is None else rows[rows["Date"] <= until]
    if "Category" not in rows:
        fault = "There is no Category column, so every order is taken to deadline its item."
        row = int(sheet.rows.index[0])
        sheet.report(
            "warning",
            row,
            "Transaction",
            fault,
            "Add it, with M where that is so.",
            kind="no-category",
        )

    def text(name: str, default: str = "") -> "pd.Series[str]":
        given = rows[name].astype(str) if name in rows else pd.Series(default, rows.index)
        return given.astype(str).str.upper()

    def seconds(name: str) -> Any:
        given = rows[name].to_numpy("M8[s]") if name in rows else np.datetime64("NaT", "s")
        return np.where(np.isnat(given), np.nan, given.astype(np.int64))

    names = {name: text(name) for name in _NAMES}
    names["Unit"] = names["Unit"].replace("", " ".join(sheet.settings.name.upper().split()))
    return pd.DataFrame(
        {
            **names,
            "Transaction": text("Transaction"),
            "category": text("Category", "M"),
            "number": text("Work Order"),
            "when": seconds("Date").astype(np.int64),
            "since": seconds("Deadline Date") + np.zeros(len(rows)),
            "sheet": at,
            "row": rows.index,
        }
    )


def _as_orders(sheet: Sheet, spells: pd.DataFrame) -> Sheet:
    """The sheet as one of Work Orders, whose rows still lead back to the log's cells."""
    names = [name for name in _NAMES if name in sheet.rows]
    rows = sheet.rows.loc[spells["row"].to_numpy(np.int64), names]
    for name in ("Opened", "Closed"):
        rows[name] = pd.to_datetime(spells[name.lower()].to_numpy(float), unit="s").as_unit("s")
    rows["Status"] = np.where(spells["down"], "", "Cancelled").astype(object)
    date = sheet.layout.positions["Date"]
    positions = sheet.layout.positions | {"Opened": date, "Closed": date}
    layout = replace(sheet.layout, table=WORK_ORDERS, positions=positions)
    return replace(
        sheet, layout=layout, arrays=LazyFrame.of(rows), good=np.ones(len(rows), bool), lost={}
    )
