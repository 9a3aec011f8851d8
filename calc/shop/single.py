"""One run after another of one scenario, each giving its totals month by month."""

import threading
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Floats, Ints
from .kernel.compiled import Advance, compiled_advance
from .loading import load
from .scenario import Scenario
from .terms import NONE

MONTH = 30


class OverloadError(ValueError):
    """Work piled up without end, past what a run has room for."""


class StoppedError(Exception):
    """The run was no longer wanted."""


@dataclass(frozen=True)
class Books:
    """A run's totals: rows of `Tally`, `MissionTally` and `CentreTally` fields, as plain numbers.

    `items` is by month and item, `missions` by month, and `centres` by centre for the whole run.
    `pools` says where each item was as each month ended.
    """

    items: Floats
    missions: Floats
    centres: Floats
    pools: Ints


def month_ends(days: int) -> list[int]:
    return [*range(MONTH, days, MONTH), days]


class Runner:
    """Holds a loaded shop, so that it serves many runs. Use each on one thread only."""

    def __init__(self, scenario: Scenario, advance: Advance | None = None) -> None:
        self.scenario = scenario
        self._advance = advance or compiled_advance()
        self._shops = load(scenario)
        shop, centres = self._shops[0], len(scenario.centres)
        self._items = _numbers(shop["tallies"][: scenario.fleet])
        self._missions = _numbers(self._shops["mission_tally"])[0]
        self._centres = _numbers(shop["centre_tallies"][:centres])
        dues = shop["dues"][: scenario.fleet * len(scenario.services)]
        tables = (shop["fleet"][: scenario.fleet], shop["centres"][:centres], dues)
        first, last = (self._shops.dtype.fields[name][1] for name in ("now", "changed_centres"))
        self._cleared = [
            self._shops.view(np.uint8)[first:last],
            *(table.view(np.uint8) for table in tables),
            self._items,
            self._centres,
        ]
        self._pools = shop["fleet"]["pool"][: scenario.fleet]
        self._key, self._full = self._shops["key"], self._shops["full"]

    def run(self, seed: int, number: int, stop: threading.Event | None = None) -> Books:
        """The same seed and number give the same run, whatever was run before."""
        for table in self._cleared:
            table.fill(0)
        self._key[0] = np.random.SeedSequence([seed, number]).generate_state(1, np.uint64)[0]
        warm_up, ends = self.scenario.warm_up_days, month_ends(self.scenario.days)
        for day in month_ends(warm_up):
            self._run_to(day, stop)
        items = np.empty((len(ends) + 1, *self._items.shape))
        missions = np.empty((len(ends) + 1, *self._missions.shape))
        items[0], missions[0], centres = self._items, self._missions, self._centres.copy()
        pools = np.empty((len(ends), len(self._pools)), np.int64)
        for month, day in enumerate(ends, 1):
            self._run_to(warm_up + day, stop)
            items[month], missions[month] = self._items, self._missions
            pools[month - 1] = self._pools
        centres = self._centres - centres
        return Books(items[1:] - items[:-1], missions[1:] - missions[:-1], centres, pools)

    def trace(self, seed: int, number: int, item: int | None, job: int | None) -> Any:
        """The run's `Entry` records, for one item (from 0) or job, or for all."""
        shop = self._shops[0]
        shop["traced_aircraft"] = NONE if item is None else item
        shop["traced_job"] = NONE if job is None else job
        shop["tracing"] = True
        try:
            self.run(seed, number)
        finally:
            shop["tracing"] = False
        return shop["trace"][: shop["trace_count"]].copy()

    def _run_to(self, day: int, stop: threading.Event | None) -> None:
        if stop and stop.is_set():
            raise StoppedError
        self._advance(self._shops, 24.0 * day)
        if self._full[0]:
            raise OverloadError(f"work piled up without end by day {day} of a run")


def _numbers(table: Any) -> Floats:
    return table.view(np.float64).reshape(len(table), -1)
