"""Score forecasts on any fleet record through the command line, with rivals of its own.

A folder holds daily_status.csv, fleet.csv and work_orders.csv, with counts taken at 17:00. Each
origin becomes a unit of its own, moved by whole weeks so that a Monday stays a Monday.
"""

import json
import math
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from .harness import public_data

HOUR, MONDAY = pd.Timedelta(hours=17), pd.Timestamp("2026-06-22")
HORIZONS, GOALS, BATCH = (1, 7, 14, 30), (70, 80, 90, 95), 150

Dates = Literal["", "rough", "shuffled", "random"]


class Case(NamedTuple):
    """With `size`, the items are dealt into fleets of so many. Each origin sees `history` days.

    The origins are `step` days apart, from the day numbered `first`.
    """

    folder: str
    orders: bool = False
    services: bool = False
    dates: Dates = ""
    size: int = 0
    history: int = 10**6
    step: int = 5
    first: int = 90


class Fleet(NamedTuple):
    dates: pd.DatetimeIndex
    mc: np.ndarray
    on_hand: np.ndarray
    items: pd.DataFrame
    orders: pd.DataFrame


class Origin(NamedTuple):
    fleet: Fleet
    seen: np.ndarray


class Score(NamedTuple):
    """`skills` are by horizon. `chances` are those stated for a goal, beside `came_true`."""

    skills: np.ndarray
    coverage: float
    origins: int
    refused: int
    chances: np.ndarray
    came_true: np.ndarray

    @property
    def skill(self) -> float:
        return float(self.skills.mean())

    @property
    def band(self) -> str:
        """How often the 80% band held, with any refusals, as a benchmark's row says it."""
        refusals = f"; {self.refused} refused" if self.refused else ""
        return f"the band held {self.coverage:.0%}{refusals}"


def score(case: Case) -> Score:
    origins = [
        Origin(fleet, np.arange(max(today + 1 - case.history, 0), today + 1))
        for fleet in _fleets(public_data(case.folder), case.size)
        for today in range(case.first - 1, len(fleet.dates) - HORIZONS[-1], case.step)
    ]
    forecasts = _forecasts(origins, case)
    rows = np.array(
        [[_judged(origins[at], h, pmfs[h - 1]) for h in HORIZONS] for at, pmfs in forecasts.items()]
    ).mean(axis=0)
    goals = [
        goal
        for at, pmfs in forecasts.items()
        for h in HORIZONS
        for goal in goal_chances(pmfs[h - 1], _outcome(origins[at], h))
    ]
    chances, came_true = np.transpose(goals)
    return Score(
        skills=1 - rows[:, 1] / rows[:, 2:].min(axis=1),
        coverage=float(rows[:, 0].mean()),
        origins=len(origins),
        refused=len(origins) - len(forecasts),
        chances=chances,
        came_true=came_true,
    )


def goal_chances(pmf: np.ndarray, outcome: int) -> list[tuple[float, bool]]:
    """For each count that a goal needs, the stated chance of reaching it, and whether it was."""
    needs = sorted({math.ceil(goal * (len(pmf) - 1) / 100) for goal in GOALS})
    return [(float(pmf[need:].sum()), outcome >= need) for need in needs]


def _fleets(folder: Path, size: int) -> Iterator[Fleet]:
    daily = pd.read_csv(folder / "daily_status.csv", parse_dates=["Date"])
    orders = pd.read_csv(folder / "work_orders.csv", parse_dates=["Opened", "Closed"])
    items = pd.read_csv(folder / "fleet.csv")
    for column in {"In Service", "Out of Service"} & set(items):
        items[column] = pd.to_datetime(items[column])
    for unit, rows in daily.groupby("Unit", sort=False) if not size else ():
        own = (it[it["Unit"] == unit] for it in (items, orders))
        yield Fleet(pd.DatetimeIndex(rows["Date"]), *rows[["MC", "On Hand"]].to_numpy().T, *own)
    dates = pd.DatetimeIndex(daily["Date"].unique())
    for first in range(0, len(items) - size + 1, size) if size else ():
        held = items.iloc[first : first + size]
        log = orders[orders["Serial"].isin(held["Serial"])]
        down = np.zeros((size, len(dates)), bool)
        ends = log["Opened"], log["Closed"].fillna(pd.Timestamp("2200-01-01"))
        rows = pd.Index(held["Serial"]).get_indexer(log["Serial"])
        for row, start, stop in zip(rows, *map((dates + HOUR).searchsorted, ends), strict=True):
            down[row, start:stop] = True
        yield Fleet(dates, size - down.sum(axis=0), np.full(len(dates), size), held, log)


def _outcome(origin: Origin, horizon: int) -> int:
    """The count that came, scaled to what was on hand at the origin."""
    fleet, today = origin.fleet, origin.seen[-1]
    return round(fleet.mc[today + horizon] * fleet.on_hand[today] / fleet.on_hand[today + horizon])


def _judged(origin: Origin, horizon: int, pmf: np.ndarray) -> list[float]:
    """The share in the 80% band, and the scores of the forecast, persistence and climatology."""
    fleet, seen = origin
    size, outcome = fleet.on_hand[seen[-1]], _outcome(origin, horizon)
    mc = np.round(fleet.mc[seen] * size / fleet.on_hand[seen]).astype(int)
    span = min(horizon, len(mc) - 5)
    changes = mc[span:] - mc[:-span]
    rivals = (
        np.bincount(it.clip(0, size), minlength=size + 1) / len(it)
        for it in (mc[-1] + np.r_[changes, -changes], mc)
    )
    below, at = pmf[:outcome].sum(), max(pmf[outcome], 1e-12)
    inside = max(min(below + at, 0.9) - max(below, 0.1), 0) / at
    reached = np.arange(size + 1) >= outcome
    return [inside, *(((it.cumsum() - reached) ** 2).sum() for it in (pmf, *rivals))]


def _tables(origin: Origin, number: int, as_of: pd.Timestamp, case: Case) -> list[pd.DataFrame]:
    """What the unit would have had on that day. Services and dates come from hindsight."""
    (fleet, seen), name = origin, f"F{number}"
    shift, own = as_of - fleet.dates[seen[-1]], {"Unit": name, "Equipment": name}
    if not case.orders:
        counts = {"On Hand": fleet.on_hand[seen], "MC": fleet.mc[seen]}
        return [pd.DataFrame({"Date": fleet.dates[seen] + shift, **own, **counts})]
    start, now = fleet.dates[seen[[0, -1]]] + HOUR
    items = fleet.items[fleet.items["In Service"] <= now].assign(**own)
    items["In Service"] = items["In Service"].clip(lower=start) + shift
    if "Out of Service" in items:
        items = items[~(items["Out of Service"] <= start)]
        left = items["Out of Service"]
        items["Out of Service"] = left.where(left <= now) + shift
    orders = fleet.orders[fleet.orders["Serial"].isin(items["Serial"])]
    orders = orders.assign(end=orders["Closed"].fillna(fleet.dates[-1] + pd.Timedelta(days=60)))
    log = orders[(orders["Opened"] <= now) & (orders["end"] >= start)]
    if case.dates:
        log = log.assign(Expected=_guesses(log["end"] - now, number, case.dates) + now + shift)
        log["Expected"] = log["Expected"].dt.floor("min")
    closed = log["Closed"].where(log["Closed"] <= now) + shift
    log = log.assign(**own, Opened=log["Opened"] + shift, Closed=closed)
    tables = [log.drop(columns=["Work Order", "end"]), items]
    if case.services:
        soon = (orders["Opened"] <= now + pd.Timedelta(days=30)) & (orders["end"] > now)
        due = orders[soon & (orders["Type"] == "Scheduled")]
        spans = {"Start": due["Opened"] + shift, "End": due["end"] + shift}
        tables.append(pd.DataFrame({"Serial": due["Serial"], **spans}).assign(**own))
    return [it.assign(Serial=it["Serial"] + f" {name}") for it in tables]


def _guesses(left: pd.Series, seed: int, kind: Dates) -> pd.Series:
    """For 70% of open orders. A rough one is 30% short in the median, and out by a factor of 2."""
    rng, is_open = np.random.default_rng(seed), left > pd.Timedelta(0)
    guess = left * np.exp(rng.normal(-0.35, 0.7, len(left)))
    dated = is_open & (rng.random(len(left)) < 0.7)
    if kind == "shuffled":
        guess[is_open] = rng.permutation(guess[is_open].to_numpy())
    if kind == "random":
        guess = pd.Series(pd.to_timedelta(rng.uniform(0, 30, len(left)), "D"), left.index)
    return guess.where(dated)


def _forecasts(origins: list[Origin], case: Case) -> dict[int, np.ndarray]:
    """By origin, days by counts. One that was refused is left out."""
    found = {}
    weekdays = np.array([it.fleet.dates[it.seen[-1]].day_of_week for it in origins])
    for weekday in np.unique(weekdays).tolist():
        as_of, numbers = MONDAY + pd.Timedelta(days=weekday), np.flatnonzero(weekdays == weekday)
        asked = ["availability", "--as-of", str(as_of + HOUR)] if case.orders else ["forecast"]
        for batch in np.split(numbers, range(BATCH, len(numbers), BATCH)):
            tables = (_tables(origins[at], at, as_of, case) for at in batch.tolist())
            with tempfile.TemporaryDirectory() as folder:
                for at, frames in enumerate(zip(*tables, strict=True)):
                    pd.concat(frames).to_csv(Path(folder) / f"table{at}.csv", index=False)
                files = sorted(Path(folder).iterdir())
                command = [sys.executable, "-m", "readiness", *asked, *files, "--days", "30"]
                answer = subprocess.run([*command, "--json"], check=True, capture_output=True)
            for fleet in json.loads(answer.stdout)["fleets"]:
                if fleet["forecast"]:
                    pmfs = [day["pmf"] for day in fleet["forecast"]]
                    found[int(fleet["unit"][1:])] = np.array(pmfs)
    return found
