"""Doubts about whether a fleet's last good row of Daily Status is how it stands now."""

from dataclasses import replace
from datetime import date

import numpy as np

from . import days
from .audience import option
from .fleet_checks import STRAY_GAP, Series
from .reading.grid import Indices
from .status_rows import DAY_COLUMNS, StatusRows

_STALE = "so the count may be out of date."


def check_latest(
    rows: StatusRows, places: Indices, series: Series, fleet: str, as_of: int | None
) -> None:
    """`places` are all of the fleet's rows, and `series` the good ones.

    The errors in those rows must have been reported.
    """
    if not (shown := series.reports_by(as_of)):
        return
    last, today = int(series.days[shown - 1]), date.today().toordinal()
    if last > today + 1 and as_of is None:
        doubt = f"The latest report is dated {days.label(last)}, which is in the future."
        remedy = (
            "Check the date. If rows were filled in ahead, clear their counts, or give today as "
            f"{option('as_of')}."
        )
        at = int(series.places[-1])
        problem = rows.warning(at, DAY_COLUMNS, doubt, remedy, kind="future-report")
        rows.sheet_of(at).problems.append(replace(problem, doubt=doubt, fleet=fleet))
    # Counts that were made from statuses have a doubt of their own.
    elif len(places) > len(series.days) and not rows.sheet_of(series.places[-1]).counted:
        day = rows.day[places]
        is_newer = (day > last) & (day <= min(as_of or today, last + STRAY_GAP))
        if len(newer := places[is_newer]):
            at = int(newer[rows.day[newer].argmax()])
            doubt = f"The report for {days.label(int(rows.day[at]))} is set aside, {_STALE}"
            rows.doubt_error(at, doubt, fleet)
        elif shown == len(series.days):
            at = _newest_row(rows, places, series)
            if np.isnan(rows.day[at]) or abs(rows.day[at] - last) > STRAY_GAP:
                doubt = f"The newest row has no date that can be used, {_STALE}"
                rows.doubt_error(at, doubt, fleet)


def _newest_row(rows: StatusRows, places: Indices, series: Series) -> int:
    """By where it stands: last on the latest report's sheet, or first if the newest are on top."""
    latest = series.places[-1]
    own, good = (it[rows.source[it] == rows.source[latest]] for it in (places, series.places))
    return int(own.min() if latest < good[0] else own.max())
