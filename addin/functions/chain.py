"""What-if functions of a chain whose p1 and p2 are given, as in Olwell's Figures 3 and 4."""

import numpy as np

from ...analysis.forecast.withholding import withholding
from ...calc.markov import Chain, counts
from ...calc.markov.levers import improvements
from ...calc.markov.soundness import check_distribution
from ...workbook.limits import MAX_DAYS_AHEAD, MAX_ITEMS, MAX_SIMULATED
from ...workbook.settings import Settings
from .answers import Answer
from .arguments import CHANCE, RATE, SEED, Argument, number
from .cells import CellError, Error
from .registry import Example, cell_function

P1 = Argument("p1", CHANCE, "The daily chance that an MC vehicle stays MC.")
P2 = Argument("p2", CHANCE, "The daily chance that an NMC vehicle is repaired.")
ON_HAND = Argument("on_hand", number(1, MAX_ITEMS, whole=True), "How many the unit holds.")
MC = Argument("mc", number(0, MAX_ITEMS, whole=True), "How many are MC at the start.")
DAYS = Argument("days", number(1, MAX_DAYS_AHEAD, whole=True), "How many days ahead.")
_MOST_RUNS = 10_000
_OLWELL = {"p1": 0.95, "p2": 0.8, "on_hand": 58}


def check_work(days: int, each: int, what: str) -> None:
    if days * each > MAX_SIMULATED:
        raise CellError(
            f"{what.capitalize()} is over the limit of {MAX_SIMULATED:,}. Ask for fewer."
        )


def _chain(p1: float, p2: float, mc: int = 0, on_hand: int = 0) -> Chain:
    if mc > on_hand:
        raise CellError(f"mc ({mc}) is above on_hand ({on_hand}). Correct whichever is wrong.")
    if (p1, p2) == (1, 0):
        reason = "With p1 = 1 and p2 = 0 nothing ever changes. Lower p1, or raise p2."
        raise CellError(reason, Error.NO_ESTIMATE)
    return Chain(p1, p2)


@cell_function(
    "RDY_STEADY",
    "Where a fleet settles in the long run, given its daily chances of staying up and of repair.",
    P1,
    P2,
    ON_HAND,
    figures={
        "rate": "The long-run OR rate.",
        "mc": "The long-run MC count.",
        "nmc": "The long-run NMC count.",
    },
    example=Example(_OLWELL, "mc", 54.5882),
)
def steady(p1: float, p2: float, on_hand: int) -> Answer:
    rate = _chain(p1, p2).steady_state_rate
    return Answer({"rate": rate, "mc": rate * on_hand, "nmc": (1 - rate) * on_hand})


@cell_function(
    "RDY_GRADIENT",
    "How the long-run MC count responds to p1 and to p2. Read it beside the gains from 10% fewer "
    "breakdowns and 10% shorter repairs, since a point of each is not the same effort.",
    P1,
    P2,
    ON_HAND,
    figures={
        "by_p1": "Vehicles gained per unit of p1.",
        "by_p2": "Vehicles gained per unit of p2.",
        "share_p1": "The gradient's share for p1.",
        "share_p2": "The gradient's share for p2.",
        "tenth_fewer_breakdowns": "Vehicles gained by 10% fewer breakdowns.",
        "tenth_shorter_repairs": "Vehicles gained by 10% shorter repairs.",
    },
    example=Example(_OLWELL, "by_p1", 64.2215),
)
def gradient(p1: float, p2: float, on_hand: int) -> Answer:
    chain = _chain(p1, p2)
    gains = improvements(chain, on_hand)
    return Answer(
        {
            **dict(zip(("by_p1", "by_p2"), chain.gradient(on_hand), strict=True)),
            **dict(zip(("share_p1", "share_p2"), chain.effort_split, strict=True)),
            "tenth_fewer_breakdowns": gains.tenth_fewer_breakdowns,
            "tenth_shorter_repairs": gains.tenth_shorter_repairs,
        }
    )


@cell_function(
    "RDY_PROJECT",
    "The MC count to expect on each day from a given start, with its exact 80% range, for given "
    "p1 and p2. A figure is for the last of the days.",
    P1,
    P2,
    ON_HAND,
    MC,
    DAYS,
    Argument("goal", RATE, "The OR rate to meet.", Settings.goal),
    figures={
        "day": "Days after the start.",
        "mean": "The expected MC count.",
        "low": "The count is below this less than 1 time in 10.",
        "high": "The count is above this at most 1 time in 10.",
        "p_goal": "The chance of meeting the goal that day.",
    },
    # 54 p1 + 4 p2.
    example=Example({**_OLWELL, "mc": 54, "days": 1}, "mean", 54.5),
)
def project(p1: float, p2: float, on_hand: int, mc: int, days: int, goal: float) -> Answer:
    chain = _chain(p1, p2, mc, on_hand)
    check_work(days, on_hand + 1, "days times on_hand")
    pmf = np.array([chain.distribution(mc, on_hand, day) for day in range(days + 1)])
    with withholding("this fleet"):
        check_distribution(pmf, on_hand)
    columns = {
        "day": np.arange(days + 1),
        "mean": np.r_[mc, chain.expected_path(mc, on_hand, days)],
        "low": counts.quantile(pmf, counts.BAND[0]),
        "high": counts.quantile(pmf, counts.BAND[1]),
        "p_goal": counts.at_least(pmf, counts.needed(goal, on_hand)),
    }
    rows = np.column_stack(list(columns.values())).tolist()
    return Answer(dict(zip(columns, rows[-1], strict=True)), [list(columns), *rows])


@cell_function(
    "RDY_SIMULATE",
    "Simulated histories of the MC count from a given start, one in each column, for given p1 "
    "and p2.",
    P1,
    P2,
    ON_HAND,
    MC,
    DAYS,
    Argument("runs", number(1, _MOST_RUNS, whole=True), "How many histories.", 20),
    SEED,
    figures={
        "mean": "The average MC count over every run and day after the start.",
        "rate": "That average as an OR rate.",
        "lowest": "The lowest count in any run.",
        "last": "The average count on the last day.",
    },
    # Many long runs average the steady state.
    example=Example({**_OLWELL, "mc": 54, "days": 100}, "mean", 54.5882, 3e-3),
)
def simulate(
    p1: float, p2: float, on_hand: int, mc: int, days: int, runs: int, seed: int
) -> Answer:
    chain = _chain(p1, p2, mc, on_hand)
    check_work(days, runs, "days times runs")
    paths = chain.simulate(mc, on_hand, days, runs, seed)
    figures = {
        "mean": paths.mean(),
        "rate": paths.mean() / on_hand,
        "lowest": paths.min(),
        "last": paths[:, -1].mean(),
    }
    rows = [[day, *each] for day, each in enumerate([[mc] * runs, *paths.T.tolist()])]
    return Answer(figures, [["day", *(f"run {run + 1}" for run in range(runs))], *rows])
