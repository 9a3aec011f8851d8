"""What-if functions of a chain whose p1 and p2 are given, as in Olwell's Figures 3 and 4."""

from ...calc.markov import Chain
from ...workbook.limits import MAX_ITEMS
from .answers import Answer
from .arguments import CHANCE, Argument, number
from .cells import CellError, Error
from .registry import Example, cell_function

P1 = Argument("p1", CHANCE, "The daily chance that an MC vehicle stays MC.")
P2 = Argument("p2", CHANCE, "The daily chance that an NMC vehicle is repaired.")
ON_HAND = Argument("on_hand", number(1, MAX_ITEMS, whole=True), "How many the unit holds.")
_OLWELL = {"p1": 0.95, "p2": 0.8, "on_hand": 58}


def _chain(p1: float, p2: float) -> Chain:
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
