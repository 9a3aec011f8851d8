"""The good rows of Work Orders, Fleet and Parts, from every sheet and file, as one frame each."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
import pandas as pd

from .moments import DAY, seconds
from .problems import MOST_NAMED, Problem, gathered
from .reading.rows import Sheet


def no_promises() -> pd.DataFrame:
    kinds = {"order": np.int64, "part": np.int64, "made": "M8[s]", "Expected": "M8[s]"}
    return pd.DataFrame({name: np.zeros(0, kind) for name, kind in kinds.items()})


def _as_promised(
    rows: pd.DataFrame, promises: pd.DataFrame, key: str, now: pd.Timestamp
) -> pd.DataFrame:
    """With the Expected that each row had at that moment, if its promises are dated."""
    then = promises[promises["made"] <= now].groupby(key)["Expected"].last().reindex(rows.index)
    return rows.assign(Expected=rows["Expected"].mask(rows.index.isin(promises[key]), then))


@dataclass(frozen=True, eq=False)
class Records:
    """Each frame has every column of its table, whether or not the user gave it.

    Text is categorical, with "" for a blank, and a name has the same code in all three frames.
    Other blanks are NaN or NaT. Type is never blank, and Deadlined is true or false. Beside those:

    - `item`, in `orders` and `fleet`, numbers each Unit, Equipment and Serial. An item has two
      rows in `fleet` if it left and came back, and none if only its orders name it.
    - `order`, in `parts`, is the index in `orders` of the part's job, or -1.
    - `waiting`, in `orders`, is 1 where a tracker last said NMCS and 0 where NMCM. `earlier` marks
      a spell that was under way at a vehicle's first daily status, and so began at a time unknown.
    - `due`, in `orders`, is when its work is planned to start. Its Status or a blank actual start
      may say that it is `unstarted` or `under_way`. One that was entered `afterwards` opens on the
      date that it had for Closed, and is finished at a time unknown.
    - `sheet` and `row` lead back to the cells, through `problem`.
    - `dated`, in `orders` and `parts`, is false where Closed or Received is absent or unreadable,
      so that a blank there says nothing. `closes` is true of an order that has any Closed date.

    `promises` has each estimated date that a dated report gave, in the order `made`. It is the
    `Expected` of the row `part` of `parts`, or where that is -1, of the row `order` of `orders`.

    `every_item` are the items that Fleet lists at any time. `no_orders` says that the files hold
    none at any time.
    """

    orders: pd.DataFrame
    fleet: pd.DataFrame
    parts: pd.DataFrame
    sheets: list[Sheet]
    every_item: Any = ()
    no_orders: bool = False
    promises: pd.DataFrame = field(default_factory=no_promises)

    @cached_property
    def whole_days(self) -> bool:
        """Whether the orders and parts have dates alone, with no time of day."""
        orders, parts = self.orders, self.parts
        moments = orders["Opened"], orders["Closed"], parts["Ordered"], parts["Received"]
        return not any((seconds(it, 0) % DAY).any() for it in moments)

    @property
    def worked_out(self) -> list[int]:
        """The positions of the sheets that were made from a tracker, and not typed as they are."""
        return [at for at, sheet in enumerate(self.sheets) if sheet.counted]

    @property
    def from_reports(self) -> list[int]:
        """The positions of the sheets that were made from a series of full status reports."""
        return [at for at, sheet in enumerate(self.sheets) if sheet.reports and not sheet.is_log]

    @property
    def last_report(self) -> pd.Timestamp | None:
        """The day of the latest status report, on which there may have been no change at all."""
        return max((sheet.reports[-1] for sheet in self.sheets if sheet.reports), default=None)

    def until(self, now: pd.Timestamp) -> "Records":
        """What was known at that moment. A job that closed later is open, its labour unknown."""

        def cut(rows: pd.DataFrame, start: str, end: str, **blanks: Any) -> pd.DataFrame:
            unborn = rows[start] > now
            rows = rows[~unborn] if unborn.any() else rows
            if not (later := rows[end] > now).any():
                return rows
            blanks[end] = pd.NaT
            return rows.assign(**{name: rows[name].mask(later, it) for name, it in blanks.items()})

        unknown: dict[str, Any] = {"Man Hours": np.nan, "Result": "", "Malfunction Code": ""}
        orders = cut(self.orders, "Opened", "Closed", **unknown)
        parts, promises = cut(self.parts, "Ordered", "Received"), self.promises
        if self.last_report is not None and now < self.last_report:
            orders = orders.assign(waiting=np.nan)
            orders = _as_promised(orders, promises[promises["part"] < 0], "order", now)
            parts = _as_promised(parts, promises[promises["part"] >= 0], "part", now)
            promises = promises[promises["made"] <= now]
        fleet = cut(self.fleet, "In Service", "Out of Service")
        return replace(self, orders=orders, fleet=fleet, parts=parts, promises=promises)

    def without(self, dropped: "pd.Index[Any]") -> "Records":
        """Less these orders and their parts."""
        parts = self.parts[~self.parts["order"].isin(dropped)]
        return replace(self, orders=self.orders.drop(dropped), parts=parts)

    def problem(
        self,
        severity: Literal["error", "warning"],
        row: Any,
        column: str,
        fault: str,
        remedy: str,
        *,
        kind: str,
    ) -> Problem:
        """A problem at a cell of `row`, a row of one of the frames."""
        sheet = self.sheets[row["sheet"]]
        at = sheet.layout.positions.get(column, min(sheet.layout.positions.values()))
        return sheet.grid.problem(severity, int(row["row"]), at, fault, remedy, kind=kind)

    def warnings(
        self,
        rows: pd.DataFrame,
        column: str,
        fault: Callable[[Any], str],
        remedy: str,
        doubt: str = "",
        fleet: str = "",
        *,
        kind: str,
        moves: int = 0,
    ) -> list[Problem]:
        """A warning at each of these rows, or if they are many, one for them all.

        Between them, they may put the count out by `moves`.
        """
        # Row by row, pandas would first convert every category, of which there may be millions.
        columns = [rows[name].array[:MOST_NAMED].tolist() for name in rows] if len(rows) else []
        first = [dict(zip(rows, values, strict=True)) for values in zip(*columns, strict=True)]
        found = [
            self.problem("warning", row, column, fault(row), remedy, kind=kind) for row in first
        ]
        return [
            replace(it, doubt=doubt, fleet=fleet, moves=0 if at else moves)
            for at, it in enumerate(gathered(found, len(rows)))
        ]

    def place(self, row: Any, column: str) -> str:
        return self.problem("warning", row, column, "", "", kind="").place
