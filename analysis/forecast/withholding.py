"""What is said in place of a forecast that fails the check of its own arithmetic."""

from collections.abc import Iterator
from contextlib import contextmanager

from ...calc.markov.soundness import UnsoundError
from ...workbook.problems import OWN_FAULT, NoAnswerError, Problem
from ..study import FleetAsOf


class WithheldError(NoAnswerError):
    """A fleet's figures could not be true. `problem` goes with whatever else is still given."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem.doubt)
        self.problem = problem


@contextmanager
def withholding(fleet: str, what: str = "forecast") -> Iterator[None]:
    """Turn unsound figures for the fleet of this name into a WithheldError."""
    try:
        yield
    except UnsoundError as error:
        doubt = (
            f"The {what} for {fleet} is withheld, because it failed a check of its arithmetic. "
            "The fault is Readiness's own, and is not in your data."
        )
        remedy = f"Please report that {error}."
        problem = Problem("warning", doubt, remedy, doubt=doubt, fleet=fleet, kind=OWN_FAULT)
        raise WithheldError(problem) from error


def lack_note(subject: FleetAsOf, what: str, error: NoAnswerError) -> Problem:
    """Why the fleet has no forecast or no backtest, whether for its record or a fault of ours."""
    if isinstance(error, WithheldError):
        return error.problem
    return subject.warning(f"no {what} was made.", str(error), kind=f"no-{what}")
