"""Numbers in a commander's words, rounded to what the data can bear."""

import math
import re
from dataclasses import dataclass

from ..calc.markov.history import MIN_STEPS, Obstacle

_NOUNS = (
    *("aircraft", "ambulance", "boat", "carrier", "escalator", "generator", "helicopter"),
    *("howitzer", "launcher", "mortar", "radar", "radio", "tank", "trailer", "truck", "vehicle"),
)
NO_ESTIMATE = {
    Obstacle.SHORT: "There is too little history to estimate from. "
    f"It takes at least {MIN_STEPS + 1} reports, and a month of them is better.",
    Obstacle.FLAT: "The count has hardly changed, so the record cannot show how often "
    "equipment breaks or how fast it is repaired.",
}


@dataclass(frozen=True)
class Noun:
    """What to call one of a fleet's items."""

    one: str

    @classmethod
    def for_equipment(cls, equipment: str) -> "Noun":
        last_word = re.split(r"\W+", equipment.casefold())[-1].removesuffix("s")
        return cls(last_word if last_word in _NOUNS else "system" if equipment else "vehicle")

    @property
    def many(self) -> str:
        return self.one if self.one == "aircraft" else f"{self.one}s"

    def count(self, number: float, between: str = "") -> str:
        """ "4 tanks", or with `between`, "4 more tanks"."""
        text = rough(number)
        return " ".join(filter(None, [text, between, self.one if text == "1" else self.many]))


def plural(number: int, word: str) -> str:
    return f"{number:,} {word}{'' if number == 1 else 's'}"


def rough(number: float) -> str:
    """One decimal below 3, where it matters, and none above."""
    if 0 < abs(number) < 0.05:
        return "under 0.1"
    return f"{number:z,.0f}" if abs(number) >= 3 else f"{number:z.1f}".removesuffix(".0")


def goal(value: float) -> str:
    return f"{100 * value:.4g}%"


def rate(value: float, *thresholds: float) -> str:
    """To a tenth of a point, but never rounded up to a threshold that it misses."""
    shown = round(value, 3)
    if any(value < threshold - 1e-9 <= shown for threshold in (*thresholds, 1)):
        shown = math.floor(value * 1000) / 1000
    return f"{shown:.1%}"


def chance(value: float) -> str:
    """To the nearest 5%, and never a certainty."""
    if value < 0.05:
        return "under 5%"
    return "over 95%" if value > 0.95 else f"{round(value * 20) * 5}%"


def move(change: int) -> str:
    return f"{'up' if change > 0 else 'down'} {abs(change):,}" if change else "no change"


def between(low: int, high: int) -> str:
    return f"{low:,}" if low == high else f"{low:,} to {high:,}"


def series(items: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
