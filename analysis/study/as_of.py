"""The moment at which a study stands."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...calc.records.window import last_before_bookings, last_day
from ...workbook import days
from ...workbook.audience import option
from ...workbook.fleet_names import could_be
from ...workbook.fleets import Fleet
from ...workbook.moments import DAY, in_days
from ...workbook.phrases import plural
from ...workbook.problems import CallError, Problem
from ...workbook.record_links import FLEET_NAMES
from ...workbook.records import Records
from ...workbook.tables.words import PLANNED_TYPES
from .options import Options

_MOSTLY = 0.9
_WELL_PAST = pd.Timedelta(days=7)


class AsOf(NamedTuple):
    """The record's last moment, or None if it holds no date, its rows, and what was left out."""

    now: pd.Timestamp | None
    rows: Records
    problems: list[Problem]


def chosen_moment(options: Options) -> pd.Timestamp | None:
    """The last second that the caller wants used, if they named a date."""
    if options.as_of is None or not days.is_date(options.as_of):
        return None
    clock = DAY - 1 if options.as_of_time is None else options.as_of_time
    return pd.Timestamp.fromordinal(options.as_of) + pd.Timedelta(seconds=clock)


def check_calendar(options: Options, last_days: Sequence[int]) -> None:
    """Raises CallError if a date is asked for where the counts have day numbers, or the reverse."""
    for name, day in (("as_of", options.as_of), ("on", options.key_date)):
        if day is not None and last_days and days.is_date(day) not in map(days.is_date, last_days):
            kind = "day number" if days.is_date(day) else "date"
            raise CallError(f"{option(name)} must be a {kind}, as in Daily Status.")


def settle_as_of(
    rows: Records, fleets: Sequence[Fleet], last_entry: pd.Timestamp | None, options: Options
) -> AsOf:
    """The moment chosen, or else the last in the data that is not a plan.

    Where every fleet with orders also has typed counts, it is the end of the last count's day,
    unless the options ask for the latest order. `last_entry` is that of any Transactions.
    """
    counted = [it.last_day for it in fleets if len(it.arrays)]
    last_count = max(filter(days.is_date, counted), default=0)
    if rows.orders.empty and rows.parts.empty:
        return AsOf(rows.last_report and (chosen_moment(options) or rows.last_report), rows, [])
    if chosen := chosen_moment(options):
        timed = options.as_of_time is not None
        return AsOf(chosen if timed else _end_of(chosen.toordinal(), rows), rows, [])
    if options.as_of is not None and (not counted or options.latest_order):
        raise CallError(f"{option('as_of')} must be a date, as in the work orders and parts.")
    reported = max(
        last_count, *(it.toordinal() if it else 0 for it in (last_entry, rows.last_report))
    )
    last = _last_moment(rows, reported)
    if last.toordinal() > last_count > 0 and not options.latest_order and _all_typed(rows, fleets):
        fault = f"The orders run on to {days.label(last.toordinal())}, past the last count."
        remedy = f"To use them, add the counts since, or give that date as {option('as_of')}."
        return AsOf(
            _end_of(last_count, rows),
            rows,
            [Problem("warning", fault, remedy, kind="orders-after-counts")],
        )
    now = last if last.toordinal() >= reported else _end_of(reported, rows)
    # An order that is marked as finished has ended, whatever date was once planned for it.
    orders = rows.orders
    if (ended := (orders["Closed"] > now) & (orders["Status"] == "Closed")).any():
        orders = orders.assign(
            Closed=orders["Closed"].mask(ended), closes=orders["closes"] & ~ended
        )
        rows = replace(rows, orders=orders)
    return AsOf(now, rows, _plans(rows, now))


def _end_of(day: int, rows: Records) -> pd.Timestamp:
    """Among dates with no time of day, a day's end is its date."""
    return pd.Timestamp.fromordinal(day) + pd.Timedelta(seconds=0 if rows.whole_days else DAY - 1)


def _all_typed(rows: Records, fleets: Sequence[Fleet]) -> bool:
    ordered = rows.orders[FLEET_NAMES].drop_duplicates().itertuples(index=False)
    return all(any(could_be(names, (it.unit, it.equipment)) for it in fleets) for names in ordered)


def _last_moment(rows: Records, reported: int) -> pd.Timestamp:
    """A date of joining or leaving may be a plan, and so may the finish of an order marked open."""
    orders, parts = rows.orders, rows.parts
    finished = orders["Closed"].mask((orders["Status"] == "Open") | _unconfirmed(orders))
    begun, ended = (orders["Opened"], parts["Ordered"]), (finished, parts["Received"])
    starts, ends = (np.concatenate([in_days(column) for column in side]) for side in (begun, ended))
    # Where the work has a start of its own, Opened is when the order was written.
    may_be_booked = (orders["Type"].isin(PLANNED_TYPES) | orders["unstarted"]) & orders[
        "due"
    ].isna()
    may_be_booked &= finished.isna() & (orders["Status"] != "Closed") & ~orders["under_way"]
    booked = np.r_[may_be_booked, np.zeros(len(parts), bool)]
    today = date.today().toordinal()
    last = last_before_bookings(starts, ends, booked, today, reported)
    beyond = pd.Timestamp.fromordinal(int(last or last_day(starts, ends, today, reported)) + 1)
    within = (column[column < beyond] for column in (*begun, *ended))
    return max(column.max() for column in within if len(column))


def _unconfirmed(orders: pd.DataFrame) -> "pd.Series[bool]":
    """Where finished orders are marked so, any others whose Closed dates run well past theirs."""
    marked, closed = orders["Status"] == "Closed", orders["Closed"]
    last_opening = orders["Opened"].max()
    if not marked.any() or not marked[closed <= last_opening].mean() >= _MOSTLY:
        return marked & False
    known = max(last_opening, closed[marked].max())
    later = (orders["Status"] == "") & (closed > known)
    return later & (closed[later] > known + _WELL_PAST).any()


def _plans(rows: Records, now: pd.Timestamp) -> list[Problem]:
    """Say which dates lie beyond the record, and what is made of them."""
    end, beyond = days.label(now.toordinal()), now.normalize() + pd.Timedelta(days=1)
    problems = []
    for frame, noun, start, finish, state in (
        (rows.orders, "order", "Opened", "Closed", "still open"),
        (rows.parts, "part", "Ordered", "Received", "still awaited"),
    ):
        unbegun = frame[start] >= beyond
        for column, late, effect in (
            (start, frame[unbegun], "left out"),
            (finish, frame[~unbegun & (frame[finish] >= beyond)], state),
        ):
            if late.empty:
                continue
            latest, several = days.label(late[column].max().toordinal()), len(late) > 1
            doubt = (
                f"The record ends on {end}, but {column} is later for {plural(len(late), noun)} "
                f"({'up to ' if several else ''}{latest}). "
                f"{'Those are taken as plans' if several else 'That is taken as a plan'}, "
                f"so {'they are' if several else 'it is'} {effect}."
            )
            problems += rows.warnings(
                late,
                column,
                lambda row, column=column, effect=effect: (  # type: ignore[misc]
                    f"{column} is {days.label(row[column].toordinal())}, but the rest of the "
                    f"records end on {end}. It is taken as a plan, so this is {effect}."
                ),
                f"Check the year. If it has happened, give that date as {option('as_of')}.",
                doubt=doubt if noun == "order" else "",
                kind="dated-ahead",
                moves=int(late["Deadlined"].sum()) if noun == "order" else 0,
            )
    return problems
