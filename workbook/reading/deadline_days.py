"""On which day each row of a deadline report was listed, and which report came next.

A `source` is one of the user's sheets, of which a stacked table has many.
"""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import Any

import numpy as np
import pandas as pd

from ..moments import NO_TIME, as_moments
from ..tables import DEADLINE_REPORT
from ..tables.words import CAME, UP
from .distinct import Distinct
from .rows import Sheet
from .sheet_frames import stacked_rows
from .text import fold
from .trackers.pieces import Reshaped

_NO_COUNT = "A list of statuses has no date, so only those that it has down are read."


def deadline_rows(sheets: Sequence[Sheet]) -> pd.DataFrame:
    """The good rows, with their `source`, whether it `is_log`, and if Date Up is `unread`.

    A part that `has_come` is said to have been received, but not when.
    """
    rows = stacked_rows(sheets, DEADLINE_REPORT)
    source, is_log, unread, has_come, offset = [], [], [], [], 0
    for sheet in sheets:
        own, grid = sheet.labels(sheet.good), sheet.grid
        source.append(offset + (grid.source_of[own] if isinstance(grid, Reshaped) else 0 * own))
        offset += len(grid.originals)
        is_log.append(np.full(len(own), "Date Up" in sheet.rows))
        unread.append(sheet.lost.get("Date Up", np.zeros_like(sheet.good))[sheet.good])
        at = sheet.layout.positions.get("Received")
        cells = np.full(len(own), "", object) if at is None else grid.column(at)[own]
        has_come.append(Distinct.of(cells).where(lambda cell: fold(cell) == fold(CAME)))
    added = {"source": source, "is_log": is_log, "unread": unread, "has_come": has_come}
    return rows.assign(**{name: np.concatenate(own) for name, own in added.items()})


def _titled_days(sheets: Sequence[Sheet]) -> list[int]:
    """For each source, the day in its title or name, or 0."""
    return [
        day for it in sheets for day in (it.grid.days if isinstance(it.grid, Reshaped) else [0])
    ]


def with_days_seen(
    sheets: Sequence[Sheet], rows: pd.DataFrame, last_count: pd.Timestamp | None
) -> pd.DataFrame:
    """Add the day on which each row was `seen`, and whether its report `is_dated`.

    A report with no date is taken as of the latest date in it, or else of the `last_count`.
    """
    began, source = rows["Deadline Date"].dt.normalize(), rows["source"]
    ended = rows["Date Up"].dt.normalize()
    changed = ended.where(ended <= pd.Timestamp(date.today() + timedelta(1))).fillna(began)
    latest = changed.groupby(source).transform("max")
    given = pd.Series(as_moments(rows["Date"]), rows.index)
    # In a log, a Date beside each row is when it was entered, and a title's date may be an old one.
    entered = (given == began).groupby(source).transform("mean") > 0.8
    entered &= given.groupby(source).transform("nunique") > 2
    well_titled = (np.array(_titled_days(sheets))[source] > 0) & (given >= latest)
    given = given.mask(entered | (rows["is_log"] & ~well_titled))

    lengths = pd.to_timedelta(rows["Days Down"], "D").astype("m8[s]")
    counted_to = (began + lengths)[rows["Date Up"].isna() & given.isna()].dropna()
    usual = counted_to.groupby(source).agg(lambda days: days.mode().max()).astype("M8[s]")
    seen = given.fillna(pd.Series(usual.reindex(source).to_numpy(), rows.index))

    is_up = rows["Status"].isin(UP)
    if last_count:
        latest = latest.mask(latest.isna() & lengths.isna(), last_count)
    rows = rows.assign(is_dated=seen.notna(), seen=seen.fillna(latest))
    rows["Deadline Date"] = rows["Deadline Date"].fillna((seen - lengths).mask(is_up))
    lacking = rows[rows["Deadline Date"].isna() & lengths.notna() & ~is_up]
    for at in lacking["sheet"].unique():
        sheets[at].report_rows(
            "error",
            lacking["row"][lacking["sheet"] == at].to_numpy(),
            "Days Down",
            lambda _: "Nothing says from which day these days are counted.",
            "Add a Deadline Date, or put the report's date in its title.",
            kind="days-down-from-no-date",
        )
    return rows


def lists_every_vehicle(rows: pd.DataFrame, by: str) -> "pd.Series[bool]":
    """For each row, whether its sheet or source has so many up that it is no list of those down."""
    return rows["Status"].isin(("FMC", "MC")).groupby(rows[by]).transform("mean") > 1 / 3


def full_reports(sheets: Sequence[Sheet], rows: pd.DataFrame) -> pd.DataFrame:
    """The `source` and `day` of each report that lists all that was then down, even if nothing.

    One with no date is among them only if it shares a vehicle with another.
    """
    undated = rows[~rows["is_dated"] & ~rows["is_log"] & rows["seen"].notna()]
    shared = undated
    if len(undated):
        sources = rows.groupby("Serial")["source"].nunique()
        shared = undated[undated["Serial"].map(sources) > 1]
    doubt = "Some status reports have no date, and are put in order by their latest faults."
    for source, at, row in undated.drop_duplicates("source")[["source", "sheet", "row"]].to_numpy():
        own = undated[undated["source"] == source]
        day = (
            "its latest Deadline Date" if own["Deadline Date"].notna().any() else "the latest count"
        )
        no_count = _NO_COUNT if lists_every_vehicle(own, "source").all() else ""
        sheets[at].report_rows(
            "warning",
            [row],
            "Serial",
            lambda _, day=day: f"This report has no date, so it is taken as of {day}.",
            "Put its date in its title, or in the name of its tab or file.",
            doubt=doubt if (shared["source"] == source).any() else no_count,
            kind="undated-report",
        )
    listed = pd.concat([rows[rows["is_dated"]], shared])[["source", "seen"]].drop_duplicates()
    days = np.array(_titled_days(sheets), float)
    empty = np.setdiff1d(np.flatnonzero(days), rows["source"])
    blank = pd.DataFrame({"source": empty, "seen": as_moments(days[empty])})
    return pd.concat([listed, blank], ignore_index=True).rename(columns={"seen": "day"})


def next_report(rows: pd.DataFrame, reports: pd.DataFrame) -> Any:
    """For each row, the day of the next report that would list its vehicle if it were down."""
    following = np.full(len(rows), NO_TIME)
    if reports.empty or rows.empty:
        return following
    series = _series_of_sources(rows, reports)
    is_empty = ~reports["source"].isin(rows["source"])
    is_reported = rows["source"].isin(reports["source"]).to_numpy()
    for each in np.unique(series[rows["source"]]):
        days = np.unique(reports["day"][(series[reports["source"]] == each) | is_empty])
        own = (series[rows["source"]] == each) & is_reported
        following[own] = np.append(days, NO_TIME)[days.searchsorted(rows["seen"][own], "right")]
    return following


def _series_of_sources(rows: pd.DataFrame, reports: pd.DataFrame) -> Any:
    """A number for each source, which is the same for those that report on the same vehicles.

    With one report a day, all do. Otherwise those do that share a unit, or failing that a serial.
    """
    count = max(reports["source"].max(), rows["source"].max()) + 1
    if not reports["day"].duplicated().any():
        return np.zeros(count, np.int64)
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    has_unit = (rows["Unit"] != "") & (rows["Unit"].nunique() > 1)
    owner, owners = pd.factorize(rows["Unit"].where(has_unit, rows["Serial"]))
    ends, size = (rows["source"].to_numpy(), count + owner), count + len(owners)
    links = coo_array((np.ones(len(rows)), ends), (size, size))
    return connected_components(links, directed=False)[1][:count]
