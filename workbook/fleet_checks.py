"""Checks that look across a fleet's rows. Each row carries its `sheet`, `row` and `day`."""

from datetime import date
from difflib import SequenceMatcher
from itertools import combinations
from typing import Any, Literal

import numpy as np
import pandas as pd

from . import days
from .limits import MAX_ITEMS
from .reading.headers import factor_parts
from .reading.rows import Sheet
from .reading.text import fold

_STRAY_GAP = 300
_DAY, _MC, _ON_HAND = "Date|Day|MC|FMC", "MC|FMC", "On Hand|NMC"


def report(
    severity: Literal["error", "warning"], row: Any, columns: str, fault: str, remedy: str
) -> None:
    """Report at the first of these columns, split by `|`, that the row's sheet has."""
    sheet: Sheet = row["sheet"]
    column = next(name for name in f"{columns}|{_MC}".split("|") if name in sheet.rows)
    sheet.report(severity, int(row["row"]), column, fault, remedy)


def check_derived_counts(sheet: Sheet, rows: pd.DataFrame) -> None:
    """On Hand worked out from MC and NMC is held to the limits of one that was typed."""
    for row in sheet.where(sheet.good & ~rows["On Hand"].between(1, MAX_ITEMS).to_numpy()):
        fault = (
            f"MC and NMC make {rows['On Hand'][row]:,.0f}, and a fleet holds 1 to {MAX_ITEMS:,}."
        )
        sheet.report("error", row, "NMC", fault, "Correct them, or split the fleet.")


def settle_days(rows: pd.DataFrame) -> tuple[pd.DataFrame, list[int | None]]:
    """One good row a day, indexed by day, and the days of the rows set aside."""
    kept = rows[rows["good"]].sort_values("day", kind="stable")
    strays = _strays(kept)
    conflicts = _conflicts(kept.drop(strays))
    bad = rows[~rows["good"] | rows.index.isin(conflicts)]["day"]
    set_aside = [None if np.isnan(day) else int(day) for day in bad]
    # Where two rows agree, each may still fill the other's blanks.
    kept = kept.drop([*strays, *conflicts])
    kept = kept.groupby(kept["day"].astype(int).rename(None)).first()
    return kept, set_aside + [None] * len(strays)


def _strays(rows: pd.DataFrame) -> list[int]:
    """Set aside the odd row far from all the rest, which would pass for the latest report."""
    if rows.empty:
        return []
    dated = rows["day"] >= days.FIRST_DATE
    mixed = rows[~dated] if dated.any() else rows[:0]
    for _, row in mixed.iterrows():
        fault = "This row has no date, while other rows of the same fleet have one."
        report("error", row, _DAY, fault, "Give it a date.")
    rows = rows.drop(mixed.index)
    cluster = (rows["day"].diff() > _STRAY_GAP).cumsum()
    sizes = cluster.map(cluster.value_counts())
    strays = rows[(sizes <= 2) & (sizes.max() >= 5)]
    for _, row in strays.iterrows():
        fault = f"The row for {days.label(int(row['day']))} is far from this fleet's other reports."
        report("error", row, _DAY, fault, "Check the year.")
    return [*mixed.index, *strays.index]


def _conflicts(rows: pd.DataFrame) -> list[int]:
    compared = ["MC", "On Hand", "NMCM", "NMCS", "In Field", "Breakdowns", "Repairs"]
    compared += [name for name in rows.columns if factor_parts(name)]
    conflicts: list[int] = []
    for _, same_day in rows[rows["day"].duplicated(keep=False)].groupby("day"):
        differing = [name for name in compared if same_day[name].nunique() > 1]
        entries = [row for _, row in same_day.iterrows()]
        when = days.label(int(entries[0]["day"]))
        for at, row in enumerate(entries):
            other = entries[0 if at else 1]
            if differing:
                name = differing[0]
                values = " and ".join(
                    f"{value:g}" for value in same_day[name].dropna().unique()[:4]
                )
                fault = f"There is another row for {when} ({_place(other, row)})"
                fault += f", and {name} is {values}."
                remedy = "Delete the wrong one. If they are different fleets, name each one."
                report("error", row, name, fault, remedy)
            elif at:
                fault = f"This repeats {when} ({_place(other, row)}), and is counted once."
                report("warning", row, _DAY, fault, "Delete one of the two.")
        conflicts += same_day.index.tolist() if differing else []
    return conflicts


def _place(row: Any, seen_from: Any) -> str:
    grid = row["sheet"].grid
    names = [] if row["sheet"] is seen_from["sheet"] else dict.fromkeys([grid.file, grid.sheet])
    return ", ".join([*names, f"row {grid.rows[row['row']] + 1}"])


def check_series(rows: pd.DataFrame, factors: list[str]) -> None:
    """Warn of what is possible but unlikely in a fleet's good rows."""
    if rows.empty:
        return
    _check_gaps(rows)
    _check_jumps(rows)
    last = int(rows.index[-1])
    if last > date.today().toordinal() + 1:
        fault = f"The latest report is dated {days.label(last)}, which is in the future."
        report("warning", rows.iloc[-1], _DAY, fault, "Check the date.")
    change, net = rows["MC"].diff(), rows["Repairs"] - rows["Breakdowns"]
    for day in rows.index[((change - net).abs() > 0) & (rows["On Hand"].diff() == 0)]:
        fault = (
            f"Repairs less Breakdowns is {net[day]:+g}, but MC changed by {change[day]:+g}. "
            "The day is left out of the direct estimate."
        )
        report("warning", rows.loc[day], "Breakdowns", fault, "Correct the counts.")
    for name in factors:
        blank = rows[rows[name].isna()]
        if len(blank) and not is_flag(rows[name]):
            fault = f"{name} is blank in {len(blank):,} of this fleet's rows, and is interpolated."
            report("warning", blank.iloc[0], name, fault, "Fill it in, with 0 if there was none.")


def is_flag(values: "pd.Series[float]") -> bool:
    return bool(values.dropna().isin([0, 1]).all())


def _check_gaps(rows: pd.DataFrame) -> None:
    reported = rows.index.to_numpy()
    weekends = []
    for at in np.flatnonzero(np.diff(reported) > 1) + 1:
        first, last = int(reported[at - 1]) + 1, int(reported[at]) - 1
        if days.is_date(first) and all(
            date.fromordinal(d).weekday() > 4 for d in range(first, last + 1)
        ):
            weekends.append(at)
        else:
            fault = f"There is no usable report for {days.span_label(first, last)}."
            remedy = "Add it if you have it. Otherwise the model steps over the gap."
            report("warning", rows.iloc[at], _DAY, fault, remedy)
    if weekends:
        fault = f"There is a gap in the reports on {len(weekends):,} of this fleet's weekends."
        report("warning", rows.iloc[weekends[0]], _DAY, fault, "The model steps over them.")


def _check_jumps(rows: pd.DataFrame) -> None:
    mc, on_hand = rows["MC"].to_numpy(), rows["On Hand"].to_numpy()
    if len(mc) < 2:
        return
    resized = np.abs(np.diff(on_hand)) > np.maximum(0.2 * on_hand[:-1], 2)
    change = np.abs(mc[1:] - mc[:-1] * on_hand[1:] / on_hand[:-1])
    limit = np.maximum(0.15 * on_hand[1:], max(4, 8 * float(np.median(change))))
    # Going to the field, or coming back, explains a larger step.
    limit *= np.where(np.diff(rows["In Field"].fillna(0)) != 0, 2.5, 1)
    for at in np.flatnonzero(resized | (change > limit)):
        columns, name, counts = (_ON_HAND, "On Hand", on_hand) if resized[at] else (_MC, "MC", mc)
        fault = f"{name} jumps from {counts[at]:g} to {counts[at + 1]:g}, which is unusually far."
        report("warning", rows.iloc[at + 1], columns, fault, "Check for a typing slip.")


def check_names(first_rows: list[Any], reported: list[set[int]]) -> None:
    """Two names that are nearly the same, and never report on the same day, may be one fleet."""
    fleets = sorted(zip(first_rows, reported, strict=True), key=lambda fleet: -len(fleet[1]))
    for (usual, usual_days), (other, other_days) in combinations(fleets, 2):
        differing = [name for name in ("Unit", "Equipment") if usual[name] != other[name]]
        if len(differing) != 1:
            continue
        column = differing[0]
        first, second = fold(usual[column]), fold(other[column])
        if first == second or (usual_days.isdisjoint(other_days) and _alike(first, second)):
            fault = (
                f'{column} "{other[column]}" is nearly the same as "{usual[column]}", '
                "but is counted as a separate fleet."
            )
            report("warning", other, column, fault, "If they are one fleet, spell it one way.")


def _alike(first: str, second: str) -> bool:
    if sorted(first) == sorted(second) or first.startswith(second) or second.startswith(first):
        return True
    return SequenceMatcher(None, first, second).ratio() >= 0.75
