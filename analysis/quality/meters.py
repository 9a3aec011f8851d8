"""Which Usage readings can be believed."""

import numpy as np
import pandas as pd

from ...calc.intervals import firsts
from ...calc.records.meters import in_order, out_of_order
from ...workbook.moments import DAY, seconds
from ...workbook.problems import Problem
from ...workbook.records import Records

STALLED_ORDERS, STALLED_DAYS = 3, 30
_COLUMNS = ["item", "Serial", "Opened", "Usage", "sheet", "row"]


def meter_readings(orders: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The readings that rise, by item and time, and the slips that would make a meter fall."""
    rows = orders[_COLUMNS][orders["Usage"].notna()]
    item, usage = rows["item"].to_numpy(), rows["Usage"].to_numpy()
    order = in_order(item, seconds(rows["Opened"]), usage)
    slips = out_of_order(item[order], usage[order])
    return rows.iloc[order[~slips]], rows.iloc[np.sort(order[slips])]


def stalled_meters(readings: pd.DataFrame) -> pd.DataFrame:
    """The last of each run of equal readings, with how many `times` over what `span` of days."""
    changed = np.diff(readings["Usage"], prepend=0) != 0
    first, opened = (
        np.flatnonzero(firsts(readings["item"].to_numpy()) | changed),
        seconds(readings["Opened"]),
    )
    last = np.r_[first[1:], len(readings)][: len(first)] - 1
    times, span = last - first + 1, (opened[last] - opened[first]) // DAY
    long = (times >= STALLED_ORDERS) & (span >= STALLED_DAYS)
    return readings.iloc[last[long]].assign(times=times[long], span=span[long]).sort_index()


def meter_warnings(records: Records, slips: pd.DataFrame) -> list[Problem]:
    return records.warnings(
        slips,
        "Usage",
        lambda row: (
            f"Usage of {row['Usage']:,.10g} is out of order with the other readings of "
            f"{row['Serial']}: its meter runs backwards. This one is estimated from the date."
        ),
        "Correct it. If the meter was replaced, add the old meter's total to the later readings.",
        kind="meter-backwards",
    )


def stalled_warnings(records: Records, stalled: pd.DataFrame) -> list[Problem]:
    return records.warnings(
        stalled,
        "Usage",
        lambda row: (
            f"The usage of {row['Serial']} has stalled at {row['Usage']:,.10g}, on {row['times']} "
            f"orders over {row['span']:,} days."
        ),
        "Read the meter afresh for each order.",
        kind="meter-stalled",
    )
