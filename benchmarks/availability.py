"""The item forecast: its skill on real data, and its speed and memory."""

import random
import tempfile
import tracemalloc
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import simpy

from readiness.analysis.forecast.backtest import replay
from readiness.analysis.study import Options, open_study
from readiness.calc.availability import Alternating, Phase, Spells, backtest_items
from readiness.calc.markov import History, backtest
from readiness.calc.markov.scoring import together

from .harness import DATA, Figure, Report, best_times, cold

ITEMS, DAYS, RUNS = 600, 300, 500
MEAN_UP, MEAN_DOWN = np.repeat([[14.57, 26.1], [6.83, 3.07]], ITEMS // 2, axis=1)
IS_DOWN = np.arange(ITEMS) % 3 == 0
_SIMPY_RUNS = 20
_REGROUPINGS = 3


def run() -> Report:
    return Report(
        "Availability, item by item",
        "Skill is the gain in ranked probability score over the better naive forecast, with all "
        "groups' forecasts scored together, at 1, 7, 14 and 30 days. Regroupings deal the 290 "
        "Metro escalators into new groups of 58, by station. The model's form was chosen on this "
        "data, so they test the grouping and not a new fleet. Mimms's case is 600 items, 300 days "
        f"and 500 runs of exponential spells; SimPy is timed on {_SIMPY_RUNS} runs and scaled. The "
        "large fleets are synthetic, and are timed as whole commands, net of a tiny one.",
        [*_skill(), *_speed(), *_memory(), *_scale()],
    )


def _skill() -> Iterator[Figure]:
    study = open_study(sorted((DATA / "metro").glob("*.csv")), Options())
    fleets = [
        (it.reconciliation.items.spells, it.history) for it in study.subjects if it.reconciliation
    ]
    each = [replay(it) for it in study.subjects]
    found = together(each)
    skill, held = found.skill or 0, found.coverage
    yield Figure("Metro: skill of the default", f"{skill:.1%}", "at least 17%", skill >= 0.17)
    yield Figure(
        "Metro: outcomes in the 80% band", f"{held:.1%}", "75 to 85%", 0.75 <= held <= 0.85
    )
    scores = ", ".join(f"{it.score:.3f}" for it in found.horizons)
    yield Figure("Metro: scores at the four horizons", scores)
    own = [it.skill or 0 for it in each]
    yield Figure(
        "Metro: each group against its own best guess", f"{min(own):.1%} to {max(own):.1%}"
    )
    for model in ("learned", "exponential", "weibull", "lognormal"):
        rival = together([backtest_items(spells, model, history) for spells, history in fleets])
        yield Figure(f"Metro: skill of {model} spells alone", f"{rival.skill:.1%}")
    by_item, by_count = [], []
    for spells in _regroupings():
        days, up, on_hand = spells.daily_counts()
        history = History.of(up, on_hand, days=days)
        by_item.append(backtest_items(spells, "learned", history))
        by_count.append(backtest(history))
    items, counts = together(by_item), together(by_count)
    yield Figure(
        f"{len(by_item)} regrouped fleets, on varied weekdays: skill and coverage of learned spells"
        " alone",
        f"{items.skill:.1%} and {items.coverage:.1%} (from counts alone, {counts.skill:.1%})",
    )


def _regroupings() -> Iterator[Spells]:
    orders = pd.read_csv(DATA / "metro" / "work_orders.csv", parse_dates=["Opened", "Closed"])
    serials = pd.read_csv(DATA / "metro" / "fleet.csv")["Serial"]
    zero, rng = orders["Opened"].min().normalize(), np.random.default_rng(5)
    station, stations = pd.factorize(serials.str[:3])
    for turn in range(_REGROUPINGS):
        dealt = serials.to_numpy()[np.argsort(rng.random(len(stations))[station], kind="stable")]
        for at, group in enumerate(dealt.reshape(-1, 58)):
            own = orders[orders["Serial"].isin(group)]
            opened, closed = (
                (own[it] - zero) / pd.Timedelta(days=1) for it in ("Opened", "Closed")
            )
            kind = own["Type"].map({"Corrective": 0, "Scheduled": 1, "Other": 2})
            item, joined = (
                pd.Index(group).get_indexer(own["Serial"]),
                np.full(58, 1 + (5 * turn + at) % 7),
            )
            yield Spells.of(joined, item, opened, closed, 562 + 17 / 24, kind=kind)


def _model(runs: int) -> Alternating:
    return Alternating(IS_DOWN, Phase(1 / MEAN_UP), Phase(1 / MEAN_DOWN), runs=runs)


def _with_simpy(runs: int) -> float:
    """The mean of the daily counts, from a process for each item and one that counts."""
    draw, counts, up = random.Random(1).expovariate, [], [0]

    def item(
        env: simpy.Environment, mean_up: float, mean_down: float, down: bool
    ) -> Iterator[simpy.Event]:
        while True:
            yield env.timeout(draw(1 / (mean_down if down else mean_up)))
            up[0] += 1 if down else -1
            down = not down

    def counter(env: simpy.Environment) -> Iterator[simpy.Event]:
        while True:
            yield env.timeout(1)
            counts.append(up[0])

    for _ in range(runs):
        env, up[0] = simpy.Environment(), int((~IS_DOWN).sum())
        for each in zip(MEAN_UP.tolist(), MEAN_DOWN.tolist(), IS_DOWN.tolist(), strict=True):
            env.process(item(env, *each))
        env.process(counter(env))
        env.run(DAYS + 0.5)
    return float(np.mean(counts)) / ITEMS


def _speed() -> Iterator[Figure]:
    model, rng = _model(RUNS), np.random.default_rng(1)
    needed, block = round(RUNS * (ITEMS + DAYS * model.changes_a_day())), np.empty(30_000)

    def draw() -> None:
        for _ in range(needed // len(block)):
            rng.standard_exponential(out=block)

    ours, floor, peer = best_times(
        lambda: model.simulation(DAYS), draw, lambda: _with_simpy(_SIMPY_RUNS), repeats=3
    )
    faster = peer * RUNS / _SIMPY_RUNS / ours
    measured = f"{faster:.0f} times faster ({ours:.2f} s)"
    yield Figure("Mimms's case, against SimPy", measured, "at least 50", faster >= 50)
    what = f"The same, against drawing its {needed / 1e6:.1f} million random numbers"
    yield Figure(what, f"{ours / floor:.1f} times", "within 5", ours <= 5 * floor)
    found, exact = model.simulation(DAYS), model.exact_average([DAYS])[0]
    error = found.average_error[-1]
    yield Figure(
        "Its average availability",
        f"{found.average[-1]:.3%} ± {error:.3%} (SimPy, {_with_simpy(_SIMPY_RUNS):.2%})",
        f"{exact:.3%}, within 3 standard errors",
        bool(abs(found.average[-1] - exact) <= 3 * error),
    )


def _memory() -> Iterator[Figure]:
    peaks = []
    for runs in (RUNS, 20 * RUNS):
        tracemalloc.start()
        _model(runs).simulation(DAYS)
        peaks.append(tracemalloc.get_traced_memory()[1] / 1e6)
        tracemalloc.stop()
    measured = f"{peaks[0]:.1f} and {peaks[1]:.1f} MB"
    yield Figure("Peak memory at 500 and 10,000 runs", measured, "flat", peaks[1] < 1.1 * peaks[0])


def write_fleet(folder: Path, items: int) -> list[Path]:
    """Fifty orders an item over about two years, with lognormal repairs."""
    rng, start = np.random.default_rng(items), np.datetime64("2025-01-01T00:00")
    repair = rng.lognormal(-0.5, 1.4, (items, 50))
    closed = (rng.exponential(13, repair.shape) + repair).cumsum(axis=1)
    closed *= (730 + rng.exponential(1, (items, 1))) / closed[:, -1:]
    opened, closed = (
        start + (1440 * it.ravel()).astype("m8[m]")
        for it in (np.maximum(closed - repair, 0), closed)
    )
    serials = np.array([f"S{at:05}" for at in range(items)])
    paths = [folder / f"fleet_{items}.csv", folder / f"orders_{items}.csv"]
    pd.DataFrame({"Serial": serials, "In Service": start}).to_csv(paths[0], index=False)
    orders = {"Serial": serials.repeat(50), "Opened": opened, "Closed": closed}
    pd.DataFrame(orders).to_csv(paths[1], index=False)
    return paths


def _scale() -> Iterator[Figure]:
    asked = ("--days", 30, "--as-of", "2026-12-20", "--json")
    with tempfile.TemporaryDirectory() as folder:
        (tiny, _), (small, _), (large, peak) = (
            cold("-m", "readiness", "availability", *write_fleet(Path(folder), items), *asked)
            for items in (10, 2_500, 10_000)
        )
    measured = f"{peak:,.0f} MB, {large:.1f} s"
    yield Figure("10,000 items with 500,000 orders", measured, "under 2 GB", peak < 2_000)
    growth = (large - tiny) / (small - tiny)
    yield Figure("Time for 4 times the fleet", f"{growth:.1f} times", "linear: under 5", growth < 5)
