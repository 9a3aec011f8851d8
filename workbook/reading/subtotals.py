"""Take the totals out of Daily Status, so that nothing is counted twice, and check their sums."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from .. import days
from ..phrases import plural, series, some
from ..problems import Answers, Problem, question
from .find_totals import Match, Verdict, find_totals
from .fleet_series import (
    COUNTS,
    MOST_FLEETS,
    count_column,
    count_rows,
    has_several_fleets,
    report_name,
    series_of,
)
from .renames import how_to_map
from .rows import Sheet
from .spellings import join_spellings


def settle_fleets(sheets: Sequence[Sheet]) -> None:
    """Leave these sheets of Daily Status with each fleet under one name, and with no totals."""
    if not has_several_fleets(sheets):
        return
    rows = count_rows(sheets)
    if not 1 < rows["fleet"].nunique() <= MOST_FLEETS:
        return
    fleets = series_of(_without_unlabelled(rows, sheets), sheets)
    if join_spellings(fleets, sheets):
        fleets = series_of(count_rows(sheets), sheets)
    asked: dict[tuple[str, str], Verdict] = {}
    for verdict in find_totals(fleets, sheets):
        total, parts = verdict.match.series, verdict.match.parts
        if verdict.asks:
            key = verdict.asks, total.named(verdict.asks)
            if key not in asked or len(parts) > len(asked[key].match.parts):
                asked[key] = verdict
            continue
        if verdict.stays:
            report_name(total, sheets, "Equipment", _like_a_total(verdict.match))
            continue
        _check_sums(verdict.match, sheets)
        what = f'"{total.name}", which is the total of {_named(verdict.match)}'
        _take_out(total.rows, sheets, what)
        total.sheet.taken_for_totals += [total.name] * verdict.by_counts
    for match, column, *_ in asked.values():
        report_name(match.series, sheets, column, _question(match, column))


def _named(match: Match) -> str:
    return some([it.name for it in match.parts], 4)


def _question(match: Match, column: str) -> Problem:
    name = match.series.named(column)
    own = "a unit of its own" if column == "Unit" else "a type of its own"
    parts = series(list(dict.fromkeys(it.named(column) for it in match.parts)))
    if match.is_same_size:
        fault = f'"{match.series.name}" has the counts of {_named(match)} together.'
    else:
        fault = (
            f'"{match.series.name}" is named like a total, but is not the sum of {_named(match)}.'
        )
    return question(
        "total-or-fleet",
        fault,
        f'Is "{name}" the total of {parts}, or {own}?',
        f'If it is the total, call it "Total", or {how_to_map(name, "Total", column)}. If it is '
        f"{own}, {how_to_map(name, name, column, brief=True)}.",
        Answers(column, name, ("Total", name)),
    )


def _like_a_total(match: Match) -> Problem:
    own, name = match.series, match.series.equipment
    doubt = f'"{own.name}" equals {_named(match)} together, and is counted as a fleet of its own.'
    remedy = f'If it is a total, call it "Total". If not, {how_to_map(name, name, "Equipment")}.'
    return Problem("warning", doubt, remedy, doubt=doubt, kind="like-a-total", moves=int(own.size))


def _take_out(rows: pd.DataFrame, sheets: Sequence[Sheet], what: str) -> None:
    for at in rows["sheet"].unique():
        sheets[at].leave_out(rows["row"][rows["sheet"] == at].to_numpy(), what)


def _without_unlabelled(rows: pd.DataFrame, sheets: Sequence[Sheet]) -> pd.DataFrame:
    """A total with a blank label has taken the name above it, and so seems to repeat that row."""
    again = rows[rows.duplicated(["sheet", "fleet", "day"]) & rows["day"].notna()]
    totals: list[Any] = []
    for label, row in again.head(MOST_FLEETS).iterrows():
        sheet = sheets[row["sheet"]]
        names = [it for it in ("Unit", "Equipment") if it in sheet.arrays]
        typed = [it for it in names if sheet.text(row["row"], it)]
        if typed == names:
            continue
        shared = ["sheet", "day", *typed]
        above = rows[(rows[shared] == row[shared]).all(axis=1) & (rows.index < label)]
        counts = above.drop(totals, errors="ignore")[COUNTS].to_numpy()
        if (counts[::-1].cumsum(axis=0)[1:] == row[COUNTS].to_numpy(float)).all(axis=1).any():
            totals.append(label)
    if totals:
        _take_out(rows.loc[totals], sheets, f"{plural(len(totals), 'unlabelled row')} of totals")
    return rows.drop(totals)


def _warn(
    rows: pd.DataFrame, sheets: Sequence[Sheet], faults: Sequence[str], remedy: str, **details: Any
) -> None:
    """At each row's count, with its own one of the `faults`."""
    for at in rows["sheet"].unique():
        own, sheet = rows.assign(fault=faults)[rows["sheet"] == at], sheets[at]
        said = dict(zip(own["row"], own["fault"], strict=True))
        sheet.report_rows(
            "warning", list(said), count_column(sheet), said.__getitem__, remedy, **details
        )


def _check_sums(match: Match, sheets: Sequence[Sheet]) -> None:
    """A total that is not its parts' sum shows that one or the other was mistyped, or is late."""
    total = match.series
    rows = total.rows[total.rows["number"] >= 0]
    each = np.array([part.counts[rows["number"].to_numpy()] for part in match.parts])
    own, sums = rows[COUNTS].to_numpy(), np.nansum(each, axis=0)
    unmatched = np.isnan(each[:, :, 1]).any(axis=0) & (sums[:, 0] != own[:, 0])
    is_latest = rows["number"].to_numpy() == total.reported[-1]
    wrong = (sums != own).any(axis=1) & ~unmatched
    doubt = f'The latest total for "{total.name}" is not the sum of its parts, which are used.'
    latest = {"doubt": doubt, "moves": int(np.abs(own - sums)[is_latest].max())}
    for chosen, details in ((wrong & ~is_latest, {}), (wrong & is_latest, latest)):
        faults = [
            f"This total is {typed[1]:g}/{typed[0]:g}, but the sum for {_named(match)} is "
            f"{added[1]:g}/{added[0]:g}. The total is not used."
            for typed, added in zip(own[chosen], sums[chosen], strict=True)
        ]
        remedy = "Correct whichever is wrong."
        _warn(rows[chosen], sheets, faults, remedy, kind="total-differs", **details)
    if unmatched.any():
        last, lacking = rows[unmatched].nlargest(1, "day"), plural(int(unmatched.sum()), "day")
        fault = (
            f'"{total.name}" is a total, and is not used. It has {lacking} '
            f"that its parts do not all have, up to {days.label(int(last['day'].iloc[0]))}."
        )
        remedy = "To use those days, add them to its parts, or give the total without its parts."
        doubt = fault if (unmatched & is_latest).any() else ""
        _warn(last, sheets, [fault], remedy, kind="total-without-parts", doubt=doubt)
