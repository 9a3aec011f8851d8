"""The forecast on real fleets that it was not developed on, and how often its chances came true."""

from itertools import pairwise

import numpy as np

from readiness.workbook.markdown import markdown_table

from ._scoring import Case, Score, score
from .harness import Figure, Report, public_data

_HELD_OUT = {
    "Seattle": Case("seattle", step=1),
    "New York": Case("new_york", step=1, first=14),
}
_DEVELOPED_ON = {
    "Escalators (development)": Case("metro", step=15),
    "Reactors (development)": Case("reactors"),
}
_BIN_EDGES = (25, 50, 75, 90, 99)
"""Between the bins of stated chance, in percent. A chance on an edge is in the bin above."""

_METHOD = (
    "**The forecast was not developed on these two real fleets, and nothing is tuned to them**, so "
    "they have no targets. Seattle is Sound Transit's 86 lifts, seen once a day for 498 days "
    "(sllvn/seattle-escalators on GitHub, ISC by its package.json). A misspelt station may count "
    "one twice. New York is the MTA's lifts for 90 days of 2018, dealt into four groups of 58 "
    "(jeremiak/mta-elevator-outages on GitHub, CC BY-SA by its package.json). Most of its outages "
    "last hours. Each is forecast from every day, on the past alone: Seattle from day 90, and New "
    "York from day 14. Skill and the 80% band are as for "
    "[the development fleets](#forecasts-on-many-fleets). A skill of zero is no better than the "
    "better naive guess. Forecasts made a day apart share most of their luck, so these short "
    "records show the skill only roughly."
)
_CHANCES = (
    "Each forecast states a chance of meeting a goal of 70, 80, 90 and 95% of the fleet, at 1, 7, "
    "14 and 30 days. The columns are bins of those chances. A cell has the mean chance stated, the "
    "share that came true, and the number of chances. One bad spell settles many of them at once, "
    "so those numbers overstate the evidence. The development fleets are there to compare: the "
    "escalators from every 15th day, and the reactors from every fifth."
)


def run() -> Report:
    for case in (_HELD_OUT | _DEVELOPED_ON).values():
        public_data(case.folder)
    held_out, developed_on = _scores(_HELD_OUT), _scores(_DEVELOPED_ON)
    figures = [Figure(what, _skill(found)) for what, found in held_out.items()]
    bins = [f"{low} to {high}%" for low, high in pairwise((0, *_BIN_EDGES, 100))]
    rows = (
        (what, *calibration(found.chances, found.came_true))
        for what, found in (held_out | developed_on).items()
    )
    table = markdown_table(("Stated chance", *bins), rows)
    more = ["### How often the stated chances came true", "", _CHANCES, "", *table]
    return Report("Forecasts on held-out fleets", _METHOD, figures, more)


def _scores(fleets: dict[str, Case]) -> dict[str, Score]:
    return {
        f"{name}, from {source}": score(case._replace(orders=source == "orders"))
        for name, case in fleets.items()
        for source in ("counts", "orders")
    }


def _skill(found: Score) -> str:
    by_horizon = ", ".join(f"{skill:z.0%}" for skill in found.skills)
    return (
        f"{found.skill:z.1%} over {found.origins} forecasts ({by_horizon} at 1, 7, 14 and 30 "
        f"days); {found.band}"
    )


def calibration(chances: np.ndarray, came_true: np.ndarray) -> list[str]:
    """For each bin of stated chance, what was said beside what happened."""
    bin_of = np.digitize(chances, np.divide(_BIN_EDGES, 100))
    return [
        f"said {chances[own].mean():.0%}, true {came_true[own].mean():.0%} of {own.sum():,}"
        if own.any()
        else "none"
        for own in (bin_of == each for each in range(len(_BIN_EDGES) + 1))
    ]
