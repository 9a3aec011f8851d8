"""The commands that work from daily counts."""

from typing import Annotated, Literal

from .keywords import Day, Model, Rate, Seed, Within, checked
from .loading import Study, inputs, prepared
from .results import Result


@checked
def status(study: Study, *, goal: Rate | None = None) -> Result:
    """The morning's status: each slant, who is down, what changed, and the period's days so far.

    Args:
        study: From `load`, with counts, statuses by bumper number, or a list of those down.
        goal: Such as 0.9 or "90%". It overrides the Unit sheet.
    """
    from .analysis.status.findings import status_findings

    return Result(status_findings(prepared(study, goal=goal)), inputs(study))


@checked
def plan(
    study: Study,
    *,
    on: Day | None = None,
    expedite: Annotated[int, Within(0)] | None = None,
    no_exchange: bool = False,
    goal: Rate | None = None,
    seed: Seed = 1,
) -> Result:
    """The fewest actions that give the best chance of the goal, and the maintenance meeting's list.

    Args:
        study: From `load`.
        on: As for `forecast`.
        expedite: The most stock numbers to chase. It overrides the Unit sheet.
        no_exchange: Move no part from one vehicle to another.
        goal, seed: As for `forecast`.
    """
    from .analysis.plan.findings import plan_findings
    from .analysis.plan.plan import make_plan

    ready = prepared(study, on=on, goal=goal, seed=seed)
    return Result(plan_findings(make_plan(ready, expedite, not no_exchange)), inputs(study))


@checked
def fit(
    study: Study,
    *,
    method: Literal["ls", "mle"] = "ls",
    no_factors: bool = False,
    goal: Rate | None = None,
) -> Result:
    """Each fleet's breakdown and repair rates, and what would change them.

    Args:
        study: From `load`.
        method: "ls" for least squares, or "mle" for the exact likelihood.
        no_factors: Ignore field days and Factor: columns.
        goal: Such as 0.9 or "90%". It overrides the Unit sheet.
    """
    from .analysis.counts.fit import fit_findings

    ready = prepared(study, goal=goal, factors=not no_factors)
    return Result(fit_findings(ready, method), inputs(study))


@checked
def forecast(
    study: Study,
    *,
    days: int = 30,
    histories: Annotated[int, Within(0)] = 0,
    on: Day | None = None,
    goal: Rate | None = None,
    model: Model = "best",
    no_factors: bool = False,
    seed: Seed = 1,
) -> Result:
    """A forecast of each day's count, and the chance of meeting the goal.

    Args:
        study: From `load`.
        days: How many days ahead.
        histories: Also simulate this many futures.
        on: The day that matters. It overrides the Unit sheet.
        goal: Such as 0.9 or "90%". It overrides the Unit sheet.
        model: "best" blends in work orders that bear out the counts, and else is "two-speed".
        no_factors: Ignore field days and Factor: columns.
        seed: For the random draws.
    """
    from .analysis.forecast.findings import forecast_findings

    ready = prepared(study, on=on, goal=goal, factors=not no_factors, seed=seed)
    return Result(forecast_findings(ready, days, model, histories), inputs(study))


@checked
def backtest(
    study: Study, *, model: Model = "best", no_factors: bool = False, seed: Seed = 1
) -> Result:
    """The forecast's score on the unit's own history, beside two naive forecasts.

    Args:
        study: From `load`.
        model: As for `forecast`.
        no_factors: Ignore field days and Factor: columns.
        seed: For the random draws.
    """
    from .analysis.forecast.backtest import backtest_findings

    ready = prepared(study, factors=not no_factors, seed=seed)
    return Result(backtest_findings(ready, model), inputs(study))
