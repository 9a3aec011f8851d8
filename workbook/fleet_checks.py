"""Checks that look across a fleet's rows of Daily Status."""

from dataclasses import replace
from functools import partial
from statistics import median
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import days
from .problems import Problem
from .reading.distinct import Mask
from .reading.grid import Indices
from .reading.trackers.pieces import Reshaped
from .status_rows import CARRIED, DAY_COLUMNS, MC_COLUMNS, Columns, StatusRows

STRAY_GAP = 300
"""So many days from a fleet's other reports, a date or two is taken for a slip."""
_USUAL_STEP = 6
"""A platoon of four goes into services, or comes back, and one or two others change that day."""
_ON_HAND = "On Hand|NMC"


class Series(NamedTuple):
    """A fleet's reports, one for each of its rising `days`, and the position of each one's row."""

    days: Indices
    places: Indices
    values: Columns

    def reports_by(self, as_of: int | None) -> int:
        """How many of them there were on that day."""
        return len(self.days) if as_of is None else int(self.days.searchsorted(as_of, "right"))


class Jump(NamedTuple):
    """A sudden change to the count of that `name`, between the reports of two days.

    Its `problem` stands unless something else in the record explains the change.
    """

    before: int
    day: int
    name: str
    problem: Problem


def settle_days(rows: StatusRows, places: Indices) -> tuple[Series, list[int | None]]:
    """From a fleet's rows, one good one a day, and the days of those set aside."""
    kept = places[rows.good[places]]
    kept = kept[rows.day[kept].argsort(kind="stable")]
    sound = _without_strays(rows, kept)
    strays = len(kept) - len(sound)
    bad = ~rows.good[places]
    if (conflicts := _conflicts(rows, sound)).any():
        bad |= np.isin(places, sound[conflicts])
        sound = sound[~conflicts]
    set_aside = [None if np.isnan(day) else int(day) for day in rows.day[places[bad]].tolist()]
    starts = _is_first(rows.day[sound]).nonzero()[0]
    # Where two rows agree, each may still fill the other's blanks.
    values = {name: np.fmax.reduceat(it[sound], starts) for name, it in rows.values.items()}
    values = {name: it for name, it in values.items() if name in CARRIED or not np.isnan(it).all()}
    series = Series(rows.day[sound[starts]].astype(np.int64), sound[starts], values)
    return series, set_aside + [None] * strays


def _is_first(day: NDArray[Any]) -> Mask:
    """Among days in order, which rows are the first of their day."""
    first = np.ones(len(day), dtype=bool)
    first[1:] = day[1:] != day[:-1]
    return first


def _when(rows: StatusRows, at: int) -> str:
    return days.label(int(rows.day[at]))


def _without_strays(rows: StatusRows, places: Indices) -> Indices:
    """Set aside the odd row far from all the rest, which would pass for the latest report."""
    dated = rows.day[places] >= days.FIRST_DATE
    if dated.any():
        fault = "This row has no date, while other rows of the same fleet have one."
        rows.note(
            "error",
            places[~dated],
            DAY_COLUMNS,
            lambda _: fault,
            "Give it a date.",
            kind="undated-count",
        )
        places = places[dated]
    day = rows.day[places]
    cluster = np.zeros(len(day), np.int64)
    cluster[1:] = (day[1:] - day[:-1] > STRAY_GAP).cumsum()
    sizes = np.bincount(cluster)
    stray = (sizes[cluster] <= 2) & (sizes.max(initial=0) >= 5)
    far = "The row for {} is far from this fleet's other reports."
    rows.note(
        "error",
        places[stray],
        DAY_COLUMNS,
        lambda at: far.format(_when(rows, at)),
        "Check the year.",
        kind="stray-date",
    )
    return places[~stray]


def _conflicts(rows: StatusRows, places: Indices) -> Mask:
    """Which of these rows, in order of day, differ from another for the same day."""
    day = rows.day[places]
    first, agreed = _is_first(day), np.ones(len(places), dtype=bool)
    if first.all():
        return ~agreed

    def twin(at: int) -> str:
        others = places[(day == rows.day[at]) & (places != at)]
        return f"{_when(rows, at)} ({_place(rows, others[0], at)})"

    def differs(name: str, at: int) -> str:
        given = rows.values[name][places[day == rows.day[at]]]
        values = list(dict.fromkeys(given[~np.isnan(given)].tolist()))[:4]
        listed = " and ".join(f"{value:g}" for value in values)
        return f"There is another row for {twin(at)}, and {name} is {listed}."

    starts, which = first.nonzero()[0], first.cumsum() - 1
    for name, column in rows.values.items():
        own = column[places]
        differing = agreed & (np.fmin.reduceat(own, starts) < np.fmax.reduceat(own, starts))[which]
        remedy = "Delete the wrong one. If they are different fleets, name each one."
        rows.note(
            "error",
            places[differing],
            name,
            partial(differs, name),
            remedy,
            kind="conflicting-counts",
        )
        agreed &= ~differing
    counted = np.array([sheet.counted for sheet in rows.sheets])[rows.source[places]]
    typed = places[agreed & ~counted]
    rows.note(
        "warning",
        typed[~_is_first(rows.day[typed])],
        DAY_COLUMNS,
        lambda at: f"This repeats {twin(at)}, and is counted once.",
        "Delete one of the two.",
        kind="repeated-count",
    )
    return ~agreed


def _place(rows: StatusRows, at: int, seen_from: int) -> str:
    there, here = (rows.warning(it, MC_COLUMNS, "", "", kind="") for it in (at, seen_from))
    same = (there.file, there.sheet) == (here.file, here.sheet)
    names = [] if same else dict.fromkeys([there.file, there.sheet])
    grid = rows.sheet_of(at).grid
    is_plain = not isinstance(grid, Reshaped)
    cell = f"row {grid.rows[rows.row[at]] + 1}" if is_plain else f"cell {there.cell}"
    return ", ".join([*names, cell])


def check_series(rows: StatusRows, series: Series, fleet: str, as_of: int | None) -> list[Jump]:
    """Warn of what is possible but unlikely in a fleet's good rows. Returns its jumps."""
    if not len(series.days):
        return []
    _check_gaps(rows, series)
    jumps = _check_jumps(rows, series, fleet, series.reports_by(as_of))
    _check_changes(rows, series)
    for name, values in series.values.items():
        if name not in CARRIED and len(blank := series.places[np.isnan(values)]):
            fault = f"{name} is blank in {len(blank):,} of this fleet's rows, and is interpolated."
            if not is_flag(values):
                rows.note_first(
                    blank, name, fault, "Fill it in, with 0 if there was none.", kind="blank-factor"
                )
    return jumps


def is_flag(values: NDArray[Any]) -> bool:
    return bool(((values == 0) | (values == 1) | np.isnan(values)).all())


def _check_gaps(rows: StatusRows, series: Series) -> None:
    reported = series.days
    missed = days.missed(reported.tolist(), int(reported[0]), int(reported[-1]))
    gaps: dict[int, list[int]] = {}
    after = series.places[reported.searchsorted(missed)]
    for at, day in zip(after.tolist(), missed, strict=True):
        gaps.setdefault(at, []).append(day)
    rows.note(
        "warning",
        np.array(list(gaps), np.int64),
        DAY_COLUMNS,
        lambda at: f"There is no usable report for {days.span_label(gaps[at][0], gaps[at][-1])}.",
        "Add it if you have it. Otherwise the model steps over the gap.",
        kind="missing-report",
    )


def _check_jumps(rows: StatusRows, series: Series, fleet: str, shown: int) -> list[Jump]:
    """A jump is a doubt if it gives the count of the last of the reports that are `shown`."""
    mc, on_hand, in_field = (series.values[name] for name in ("MC", "On Hand", "In Field"))
    if len(mc) < 2:
        return []
    resized = np.abs(on_hand[1:] - on_hand[:-1]) > np.maximum(0.2 * on_hand[:-1], 2)
    change = np.abs(mc[1:] - mc[:-1] * on_hand[1:] / on_hand[:-1])
    limit = np.maximum(0.15 * on_hand[1:], max(_USUAL_STEP, 8 * median(change.tolist())))
    # Going to the field, or coming back, explains a larger step.
    limit[(in_field[1:] > 0) != (in_field[:-1] > 0)] *= 2.5

    def fault(name: str, at: int) -> str:
        before, now = series.values[name][series.days.searchsorted(rows.day[at]) - 1 :][:2]
        return f"{name} jumps from {before:g} to {now:g}, which is unusually far."

    found = []
    for columns, name, jumped in (
        (_ON_HAND, "On Hand", resized),
        (MC_COLUMNS, "MC", ~resized & (change > limit)),
    ):
        steps, remedy = jumped.nonzero()[0] + 1, "Check for a typing slip."
        latest = steps[steps < shown][-1:]
        for step in steps.tolist():
            at = int(series.places[step])
            problem = rows.warning(at, columns, fault(name, at), remedy, kind="jump")
            # Days that were left blank may be a run of zeros, by way of a formula.
            if step in latest and (step == shown - 1 or not mc[step:shown].any()):
                moves = int(abs(np.diff(series.values[name])[step - 1]))
                problem = replace(problem, doubt=problem.fault, fleet=fleet, moves=moves)
            found.append(Jump(int(series.days[step - 1]), int(series.days[step]), name, problem))
    return found


def _check_changes(rows: StatusRows, series: Series) -> None:
    """Repairs less Breakdowns should be the change in MC."""
    mc, on_hand = series.values["MC"], series.values["On Hand"]
    change, net = mc[1:] - mc[:-1], (series.values["Repairs"] - series.values["Breakdowns"])[1:]

    def fault(at: int) -> str:
        step = series.days.searchsorted(rows.day[at]) - 1
        return (
            f"Repairs less Breakdowns is {net[step]:+g}, but MC changed by "
            f"{change[step]:+g}. The day is left out of the direct estimate."
        )

    wrong = (np.abs(change - net) > 0) & (on_hand[1:] == on_hand[:-1])
    rows.note(
        "warning",
        series.places[1:][wrong],
        "Breakdowns",
        fault,
        "Correct the counts.",
        kind="changes-do-not-add-up",
    )
