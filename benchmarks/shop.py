"""The shop simulation's speed beside SimPy, its use of cores and memory, and its compile time."""

import os
import sys
import tempfile
import time
from unittest import mock

import numpy as np
from scipy import stats

from readiness.calc.shop import Runs, simulate
from readiness.calc.shop.replication import cores

from .harness import ROOT, Figure, Report, best_times, cold
from .shop_f14 import plan_of

F14 = ROOT / "sample_workbooks" / "f14_squadron.xlsx"
_DAYS = 720


def run() -> Report:
    sys.path.append(str(ROOT / "tests" / "shop"))
    import simpy_shop

    with tempfile.TemporaryDirectory() as empty, mock.patch.dict(os.environ, NUMBA_CACHE_DIR=empty):
        before = os.times().children_user
        cold("-m", "readiness", "simulate", F14, "--runs", 2, "--days", 1)
        first = os.times().children_user - before
        simulate(simpy_shop.scenario(1), Runs(1))
        seconds, megabytes = cold("-m", "readiness", "simulate", F14, "--runs", 100)
        few, many = (
            cold("-m", "readiness", "simulate", F14, "--days", 3, "--runs", runs)[1]
            for runs in (500, 10_000)
        )

    reduced = simpy_shop.scenario(_DAYS)
    theirs, ours = best_times(
        lambda: simpy_shop.run(_DAYS, 0), lambda: simulate(reduced, Runs(20, workers=1)), repeats=2
    )
    ratio = theirs / (ours / 20)
    samples = [simpy_shop.run(_DAYS, seed) for seed in range(10)], simpy_shop.kernel_runs(_DAYS, 60)
    errors = [
        abs(stats.ttest_ind(*([run[key] for run in runs] for runs in samples)).statistic)
        for key in samples[0][0]
    ]
    squadron = plan_of(F14).scenario
    one, every = (_wall(squadron, Runs(60, workers=workers)) for workers in (1, cores()))
    figures = [
        Figure(
            "A 720-day run of the reduced squadron, on one core",
            f"{ours / 20 * 1000:.0f} ms, {ratio:.0f} times as fast as SimPy ({theirs:.2f} s)",
            "25 times",
            ratio >= 25,
        ),
        Figure(
            f"The largest difference from SimPy in {len(errors)} measures",
            f"{np.max(errors):.1f} standard errors",
            "under 3",
            bool(np.max(errors) < 3),
        ),
        Figure(
            "`simulate f14_squadron.xlsx --runs 100`, from start to exit",
            f"{seconds:.1f} s, {megabytes:.0f} MB",
            "seconds",
            seconds < 20,
        ),
        Figure(f"Speed on {cores()} cores, over one", f"{one / every:.2f} times"),
        Figure(
            "Peak memory for 500 and 10,000 short runs",
            f"{few:.0f} MB and {many:.0f} MB",
            "flat",
            many < 1.05 * few,
        ),
        Figure(
            "Processor time of the first use, which compiles", f"{first:.0f} s", "40 s", first < 40
        ),
    ]
    method = (
        "The reduced squadron and its SimPy model are in `tests/shop/simpy_shop.py`. That ratio is "
        "of processor time, and counts loading the scenario and gathering the results. The 100 "
        "runs and the use of cores are timed by the clock, so they need an idle machine."
    )
    return Report("The shop simulation", method, figures)


def _wall(*arguments: object) -> float:
    start = time.perf_counter()
    simulate(*arguments)
    return time.perf_counter() - start
