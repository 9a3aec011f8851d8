"""Which orders are only booked: written up for work that has not begun."""

import pandas as pd

from ...workbook.planned_starts import from_start_of_work
from ...workbook.tables.words import PLANNED_TYPES

_SOON = pd.Timedelta(days=7)
"""A vehicle that is down may wait so long for its turn in the shop."""


def as_begun(orders: pd.DataFrame, now: pd.Timestamp | None, whole_days: bool) -> pd.DataFrame:
    """Planned work keeps its item down from its start, and until then it is only `booked`.

    An order of no known Type is booked only if it is said not to have begun, and starts far ahead.
    """
    if now is None or not (orders["unstarted"].any() or orders["due"].notna().any()):
        return orders.assign(booked=False)
    is_ahead = orders["due"].dt.normalize() > now
    booked = (orders["unstarted"] | is_ahead) & orders["Type"].isin(PLANNED_TYPES)
    booked |= orders["unstarted"] & starts_far_ahead(orders, now)
    booked &= orders["Closed"].isna() & (orders["Status"] != "Closed") & ~orders["under_way"]
    due = orders["due"].dt.normalize() if whole_days else orders["due"]
    begun = due.mask(due > now, now).mask(booked | is_ahead)
    return orders.assign(
        Opened=from_start_of_work(orders, begun),
        Deadlined=orders["Deadlined"] & ~booked,
        booked=booked,
    )


def starts_far_ahead(orders: pd.DataFrame, now: pd.Timestamp) -> "pd.Series[bool]":
    """Whether each order's work is planned for more than a week on, and is not under way."""
    return (orders["due"] > now + _SOON) & ~orders["under_way"]
