"""The durations that the user lists in a Durations table."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from .audience import at_prompt
from .durations_outcomes import Outcomes, names_outcome, read_outcomes, set_aside
from .own_columns import looks_like_count, unused_counts
from .phrases import series
from .problems import Problem
from .reading.files import Tables
from .reading.rows import Sheet
from .reading.text import fold
from .record_links import one_spelling
from .schema import Kind
from .serials import painted
from .tables import DURATIONS
from .tables.common import SERIAL

BOUNDS = "Lower and Upper"
_TIMES = re.compile(
    r"hour|hrs|\bh\b|day|time|durat|\bage\b|life|mile|\bkm\b|cycle|round|minute|week|month|years"
    r"|tbf|tt[fr]|wait|stunden|tage|dauer|zeit",
    re.IGNORECASE,
)
_NAMES = re.compile(
    r"(^|[ _])(id|no|nr|number|serial|index|row|unit|group|year|date|order|wo|nsn|code)\.?$|#",
    re.IGNORECASE,
)
_DATES = ("date", "opened", "started", "startdate", "datum")


def headers(tables: Tables) -> list[str]:
    """Those of the Durations sheets' own columns."""
    sheets = (sheet for sheet in tables.of(DURATIONS) if len(sheet.rows))
    return list(dict.fromkeys(header for sheet in sheets for header in sheet.others))


def same_header(header: str, wanted: str) -> bool:
    """ "Time (days)" answers to "time"."""
    return fold(wanted) in (fold(header), fold(re.sub(r"[(\[].*", "", header)))


def listed_durations(
    tables: Tables, column: str | None = None, by: Sequence[str] = ()
) -> tuple[dict[str, pd.DataFrame], list[Problem]]:
    """The rows of the column named, or else of each that holds times. Sheets add together.

    Each frame has `lower`, `upper`, `count` and `entry`, any labels asked for, and any `start`.
    """
    problems: list[Problem] = []
    pieces = defaultdict(list)
    names: dict[str, str] = {}
    for sheet in tables.of(DURATIONS):
        if not len(sheet.rows):
            continue
        chosen = _chosen(sheet, column, by, problems)
        if chosen and not sheet.filled("Count").any():
            unused = [it for it in _free(sheet, by) if it not in chosen]
            remedy = "If it says how many items a row stands for, rename it Count."
            problems += unused_counts(sheet, unused, remedy)
        for header in chosen:
            # A bad cell in one column of times must not set aside the time beside it.
            name = header or BOUNDS
            names.setdefault(fold(name), name)
            pieces[fold(name)].append(_rows(sheet.copy(problems), header, by, len(chosen) == 1))
    found = {}
    for key, frames in pieces.items():
        rows = pd.concat(frames, ignore_index=True)
        for label in {*by, "Serial"} & set(rows):
            spelling = painted if fold(label) == "serial" else str.casefold
            (rows[label],) = one_spelling([rows[label].fillna("")], spelling)
        if len(rows):
            found[names[key]] = rows
    return found, list(dict.fromkeys(problems))


def _values(sheet: Sheet, header: str) -> tuple[Any, int]:
    """The numbers in a column's first rows, and how many of its cells there are something else."""
    trial = sheet.copy([])
    trial.drop(trial.arrays.index[500:])
    trial.read_other(header, Kind.NUMBER)
    return trial.rows[header].dropna(), sum(it.count for it in trial.problems)


def _free(sheet: Sheet, by: Sequence[str]) -> list[str]:
    """The sheet's own columns, less those to group by."""
    return [it for it in sheet.others if not any(same_header(it, name) for name in by)]


def _chosen(
    sheet: Sheet, column: str | None, by: Sequence[str], problems: list[Problem]
) -> list[str | None]:
    """None stands for Lower and Upper alone."""
    bounded = (sheet.filled("Lower") | sheet.filled("Upper")).any()
    if column:
        found: list[str | None] = [it for it in sheet.others if same_header(it, column)]
        return found[:1] or ([None] if bounded and fold(column) in fold(BOUNDS) else [])
    free = [it for it in _free(sheet, by) if fold(it) not in _DATES]
    trials = {header: _values(sheet, header) for header in free}
    numeric = [it for it, (values, faults) in trials.items() if len(values) > faults]
    numeric = [it for it in numeric if not names_outcome(it) or trials[it][0].max() > 2]
    timed = [it for it in free if _TIMES.search(it) and not _NAMES.search(it)]
    # What is named like a count or an outcome is fitted only if nothing else can be.
    plain = [it for it in numeric if not (names_outcome(it) or looks_like_count(it))]
    numeric = [it for it in numeric if it in plain or it in timed] or numeric
    likely = [it for it in numeric if it in timed]
    if bounded:
        return [likely[0] if len(likely) == 1 else None]
    likely = likely or [it for it in numeric if not _NAMES.search(it)]
    likely = likely or [it for it in timed if trials[it][1]] or numeric
    at = min(sheet.layout.others, default=0)
    unused = [f'"{it}"' for it in numeric if it not in likely and not _NAMES.search(it)]
    if not likely:
        note = "No column of durations was found.", "Add a column of numbers, such as Hours."
        problems.append(
            sheet.grid.problem("error", sheet.layout.header_row, at, *note, kind="no-durations")
        )
    elif unused:
        fault = f"The durations are taken from {series(likely)}, and not from {series(unused)}."
        remedy = at_prompt("To fit another column, use --column.", "Name the column to fit.")
        problems.append(
            sheet.grid.problem(
                "warning",
                sheet.layout.header_row,
                at,
                fault,
                remedy,
                kind="durations-column-chosen",
            )
        )
    return list(likely)


def _rows(sheet: Sheet, header: str | None, by: Sequence[str], alone: bool) -> pd.DataFrame:
    """A row's own bounds come before its time. In one column of several, a blank is no fault."""
    if header:
        sheet.read_other(header, Kind.NUMBER, minimum=0)
    labels = _labels(sheet, header, by)
    groups = [it for it in sheet.others if it not in _free(sheet, by)]
    given = sheet.rows.reindex(columns=["Lower", "Upper", "Count", "Entry", header or ""])
    lower, upper = _bounds(sheet, given, given[header or ""], read_outcomes(sheet, groups))
    # What was found to have ended by some age was still running when the watch began.
    spans_entry = (lower < given["Entry"]) & (given["Entry"] < upper) & (upper < np.inf)
    lower = lower.mask(spans_entry, given["Entry"])
    if alone:
        column = header or ("Lower" if "Lower" in sheet.rows else "Upper")
        set_aside(sheet, lower.isna(), column, f"{column} is blank.", "Fill it in.")
    set_aside(
        sheet,
        given["Entry"] > lower,
        "Entry",
        lambda row: (
            f"Entry ({sheet.text(row, 'Entry')}) is not below the duration "
            f"({(upper if upper[row] < np.inf else lower)[row]:g})."
        ),
        "Give both as ages since the duration began.",
    )
    count, entry = given["Count"].fillna(1), given["Entry"].fillna(0)
    rows = pd.DataFrame({"lower": lower, "upper": upper, "count": count, "entry": entry, **labels})
    return rows[sheet.good & lower.notna() & (count > 0)]


def _bounds(
    sheet: Sheet, given: pd.DataFrame, time: "pd.Series[float]", outcomes: Outcomes
) -> tuple["pd.Series[float]", "pd.Series[float]"]:
    """What each duration outlasted, and what it ended by. A word says what a lone time means."""
    header, kind, worded = outcomes
    low, high = given["Lower"], given["Upper"]
    bounded = low.notna() | high.notna()
    lower, upper = low.fillna(0).where(bounded, time), high.fillna(np.inf).where(bounded, time)
    upper = upper.mask(worded & kind.isin(["ended", "exact", "left"]) & (upper == np.inf), lower)
    lower = lower.mask((kind == "exact") & low.isna(), upper)
    lone = lower == upper
    lower, upper = (
        lower.mask(lone & (kind == "left"), 0),
        upper.mask(lone & (kind == "running"), np.inf),
    )
    fault = "This row is marked as still running, but Upper says that it has ended."
    mend = "Correct whichever is wrong."
    set_aside(sheet, (kind == "running") & (upper < np.inf), "Upper", fault, mend)
    ranged = ((kind == "exact") & (lower < upper)) | ((kind == "left") & (lower > 0))
    set_aside(
        sheet, ranged, header, f"Lower and Upper differ, so {header} should say Interval.", mend
    )
    unranged = (kind == "interval") & (lone | (upper == np.inf))
    fault = f"{header} says that it ended within an interval, but the row has only one time."
    set_aside(sheet, unranged, header, fault, "Give both ends, as Lower and Upper.")
    return lower, upper


def _labels(sheet: Sheet, header: str | None, by: Sequence[str]) -> dict[str, Any]:
    labels: dict[str, Any] = {}
    for other in (it for it in sheet.others if it != header):
        names = [name for name in by if same_header(other, name)]
        names += ["Serial"] * (fold(other) in map(fold, SERIAL.spellings))
        if names:
            sheet.read_other(other, Kind.NAME)
            labels |= dict.fromkeys(names, sheet.rows[other].astype(object))
        elif fold(other) in _DATES:
            # The date serves only to test the fit, so a row can do without it.
            trial = sheet.copy([])
            trial.read_other(other, Kind.MOMENT)
            labels["start"] = trial.rows[other]
    return labels
