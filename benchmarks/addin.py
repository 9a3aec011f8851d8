"""A warm RDY_FIT beside the bare solve that is at its heart."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy.optimize import lsq_linear

from readiness.addin.excel.bridge import calculate
from readiness.calc.markov import Chain

from .harness import Figure, Report, best_times, cold

DAYS, ON_HAND, FLEETS, TARGET = 365, 58, 40, 10
FIELD = np.arange(DAYS) % 30 < 4
FIRST_CALL = """
from readiness.addin.excel.bridge import calculate
calculate("RDY_STEADY", False, [(value, "", 1, 1, False, 1, None) for value in (0.95, 0.8, 58.0)])
"""


def _packed(values: Any) -> tuple[Any, ...]:
    """As the add-in's VBA sends a range."""
    return values, "Daily Status", 1, 1, False, 1, None


def _sheet(mc: Sequence[int], **others: Sequence[Any]) -> tuple[Any, ...]:
    columns = {"Date": 46_000.0 + np.arange(DAYS), "On Hand": np.full(DAYS, float(ON_HAND))}
    lists = {name: column.tolist() for name, column in columns.items()}
    lists |= {"MC": list(map(float, mc)), **others}
    return _packed((tuple(lists), *zip(*lists.values(), strict=True)))


def _compare(what: str, arguments: Callable[[Any], Any], field: bool = False) -> Figure:
    series = Chain(0.97, 0.3).simulate(52, ON_HAND, DAYS, FLEETS)
    calls = [[data, _packed("p1"), *rest] for data, *rest in map(arguments, series)]
    problems = []
    for mc in series.astype(float):
        columns = [mc[:-1], ON_HAND - mc[:-1], mc[:-1] * FIELD[1:]][: 2 + field]
        problems.append((np.column_stack(columns), mc[1:], ([0, 0, -1][: 2 + field], 1)))

    def ours() -> list[float]:
        return [calculate("RDY_FIT", False, call)[1][0] for call in calls]

    def bare() -> list[float]:
        return [lsq_linear(*problem).x[0] for problem in problems]

    np.testing.assert_allclose(ours(), bare(), rtol=1e-9)
    mine, theirs = (seconds / FLEETS for seconds in best_times(ours, bare))
    measured = f"{mine / theirs:.1f} times ({1e3 * mine:.2f} ms against {1e3 * theirs:.2f} ms)"
    return Figure(what, measured, f"{TARGET} times or less", mine / theirs <= TARGET)


def run() -> Report:
    flags = {"In Field": ["Yes" if day else "No" for day in FIELD]}
    typed = ["58"] * DAYS
    figures = [
        _compare("Date, On Hand and MC", lambda mc: [_sheet(mc)]),
        _compare(
            "One column of counts, and on_hand",
            lambda mc: [_packed(tuple((float(it),) for it in mc)), _packed(float(ON_HAND))],
        ),
        _compare("With In Field, so two fits", lambda mc: [_sheet(mc, **flags)], field=True),
        _compare(
            "Numbers as text, so through the full reader",
            lambda mc: [_sheet(mc, **{"On Hand": typed})],
        ),
    ]
    seconds, megabytes = cold("-c", FIRST_CALL)
    figures.append(Figure("First call in a new process", f"{seconds:.1f} s, {megabytes:.0f} MB"))
    method = (
        f"A warm `RDY_FIT` on {DAYS} days, as a multiple of scipy's `lsq_linear` on the same "
        f"numbers. Each of {FLEETS} calls has different synthetic counts, so no cache helps. "
        "It is timed from the values "
        "that Excel would send to those that it would receive, with the checks and standard "
        "errors. Excel's own share, in VBA and COM, is not measured. Gaps in the dates, several "
        "fleets, a plan or settings also take the full reader."
    )
    return Report("Cell functions", method, figures)
