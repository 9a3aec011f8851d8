"""Spread a given number of people over a work centre's shifts and grades."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from .scenario import Scenario

_USUAL_MIX = (1, 2, 2)


def people_at(scenario: Scenario) -> dict[str, int]:
    return {
        centre: sum(shift.people for shift in scenario.shifts if shift.centre == centre)
        for centre in scenario.centres
    }


def with_people(scenario: Scenario, people: Mapping[str, int]) -> Scenario:
    """Give these centres so many people, keeping the proportions of their shifts and grades.

    A shift that has an inspector keeps one for as long as it has anyone.
    """
    shifts = list(scenario.shifts)
    for centre, total in people.items():
        rows = [at for at, shift in enumerate(shifts) if shift.centre == centre]
        sizes = apportion(total, [shifts[at].people for at in rows], least=1)
        for at, size in zip(rows, sizes, strict=True):
            mix = (shifts[at].inspectors, shifts[at].seniors, shifts[at].juniors)
            inspectors, seniors, juniors = apportion(size, mix if any(mix) else _USUAL_MIX, least=1)
            shifts[at] = replace(
                shifts[at], inspectors=inspectors, seniors=seniors, juniors=juniors
            )
    return replace(scenario, shifts=tuple(shifts))


def apportion(total: int, weights: Sequence[int], least: int = 0) -> list[int]:
    """Whole shares in proportion. First, in order, each that has any weight gets `least`."""
    weights = weights if any(weights) else [1] * len(weights)
    shares = [0] * len(weights)
    for at, weight in enumerate(weights):
        shares[at] = min(least, total - sum(shares)) if weight else 0
    owed = [total * weight / sum(weights) for weight in weights]
    if all(share <= due for share, due in zip(shares, owed, strict=True)):
        shares = [int(due) for due in owed]
    for _ in range(total - sum(shares)):
        shares[max(range(len(shares)), key=lambda at: owed[at] - shares[at])] += 1
    return shares
