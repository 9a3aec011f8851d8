"""Functions of a fleet's daily counts. Each asks the analysis that the commands ask."""

from collections.abc import Callable, Iterator
from typing import Any, TypeVar, get_args

from ...analysis.counts.fit import METHODS, estimate
from ...analysis.counts.levers import IN_FIELD
from ...analysis.counts.no_estimate import why_no_estimate
from ...analysis.counts.status import Status
from ...analysis.findings import Value
from ...analysis.forecast.outlook import Outlook, look_ahead
from ...analysis.study import FleetAsOf
from ...analysis.study.options import Model
from ...calc.markov import ChainFit, NoEstimateError, counts, fit_chain
from ...calc.markov.estimate import Method
from ...calc.markov.forecast import Model as CountModel
from ...workbook import days as calendar
from ...workbook.problems import Problem
from .answers import Answer
from .arguments import DAY, RATE, SEED, YES_NO, Argument, choice
from .cells import CellError, Error
from .chain import DAYS, check_work
from .counts import CONTEXT, DATA, PLANNED, WHICH, Counts
from .examples import TANKS
from .recent import Recent
from .registry import Example, cell_function

GOAL = Argument("goal", RATE, "The OR rate to meet. It overrides settings.", None)
FACTORS = Argument("factors", YES_NO, "FALSE ignores field days and Factor: columns.", True)
METHOD = Argument(
    "method", choice(*METHODS), '"ls" is least squares, and "mle" the exact likelihood.', "ls"
)
MODEL = Argument(
    "model",
    choice("best", *get_args(CountModel)),
    'The briefing uses "best", which for counts alone is "two-speed". "chain" is Olwell\'s, and '
    '"plain-chain" also takes its estimates as exact.',
    "best",
)
_PLAIN_CHAIN = {"data": TANKS, "model": "plain-chain"}
_Result = TypeVar("_Result")
_results: Recent[Any] = Recent(most=512, room=5_000_000)


def _kept(
    work: Callable[..., _Result], subject: FleetAsOf, *arguments: Any, size: int = 0
) -> _Result:
    """`work(subject, *arguments)`, done once for all the cells that ask. `size` counts numbers."""
    key = id(subject), work, arguments, subject
    size += 10 * subject.history.span
    return _results.get(key, lambda: work(subject, *arguments), size)


@cell_function(
    "RDY_FIT",
    "A fleet's daily chances of staying up (p1) and of repair (p2), and the effect of field "
    "days (p3), estimated from its daily counts.",
    DATA,
    *WHICH,
    *CONTEXT,
    METHOD,
    FACTORS,
    figures={
        "p1": "The daily chance that an MC vehicle stays MC, on an ordinary day.",
        "p2": "The daily chance that an NMC vehicle is repaired.",
        "p1_se": "The standard error of p1.",
        "p2_se": "The standard error of p2.",
        "sse": "The sum of squared errors.",
        "steady_state_rate": "The long-run OR rate.",
        "on_hand": "On Hand at the last report.",
        "mc": "MC at the last report.",
        "p3": "The change in p1 on a field day.",
        "p3_se": "Its standard error.",
        "loglik": 'The log-likelihood, for the method "mle".',
        "Factor: <name>": 'That column\'s effect. Add "_se" for its standard error.',
    },
    example=Example({"data": TANKS}, "p2", 0.5975, 1e-4),
)
def fit(method: Method, factors: bool, **arguments: Any) -> Answer:
    subject, problems = Counts(**arguments).subject(factors=factors)
    try:
        found = _kept(_chain, subject, method)
    except NoEstimateError as error:
        reason = why_no_estimate(subject.history, error.obstacle)
        raise CellError(reason, Error.NO_ESTIMATE) from None
    figures = _fit_figures(found, subject.on_hand, subject.mc)
    absent = dict.fromkeys(("p3", "p3_se", "loglik"))
    return Answer(absent | figures, list(figures.items()), _fit_notes(subject, problems, method))


def _chain(subject: FleetAsOf, method: Method) -> ChainFit:
    return fit_chain(subject.history, method)


def _fit_figures(found: ChainFit, on_hand: int, mc: int) -> dict[str, Value]:
    figures: dict[str, Value] = {
        "p1": found.chain.p1,
        "p2": found.chain.p2,
        "p1_se": found.p1_se,
        "p2_se": found.p2_se,
        "sse": found.sse,
        "steady_state_rate": found.chain.steady_state_rate,
        "on_hand": on_hand,
        "mc": mc,
    }
    for effect in found.effects:
        name = "p3" if effect.name == IN_FIELD else effect.name
        figures |= {name: effect.estimate, f"{name}_se": effect.se}
    return figures if found.loglik is None else figures | {"loglik": found.loglik}


def _fit_notes(
    subject: FleetAsOf, problems: list[Problem], method: Method
) -> Iterator[Problem | str]:
    """Worked out only if they are asked for."""
    yield from problems
    yield from _kept(estimate, subject, method).diagnostics()


def _look_ahead(subject: FleetAsOf, length: int, model: Model) -> Outlook:
    return look_ahead(Status(subject), length, model)


def _outlook(
    given: Counts, length: int, model: Model, **options: Any
) -> tuple[Outlook, list[Problem]]:
    subject, problems = given.subject(**options)
    check_work(length, subject.on_hand + 1, "days times on hand")
    outlook = _kept(_look_ahead, subject, length, model, size=length * subject.on_hand)
    return outlook, [*problems, *outlook.notes()]


@cell_function(
    "RDY_FORECAST",
    "The MC count to expect on each coming day, with its 80% range and the chance of meeting the "
    "goal. A figure is for the last of the days.",
    DATA,
    DAYS,
    *WHICH,
    GOAL,
    *CONTEXT,
    MODEL,
    FACTORS,
    SEED,
    PLANNED,
    figures={
        "day": "Days after the as-of date.",
        "date": "The date, or the day's number if data has no dates.",
        "mean": "The expected MC count.",
        "low": "The count is below this less than 1 time in 10.",
        "high": "The count is above this at most 1 time in 10.",
        "p_goal": "The chance of meeting the goal that day.",
    },
    # 55 p1 + 3 p2, from Olwell's estimates.
    example=Example({**_PLAIN_CHAIN, "days": 1}, "mean", 54.0673),
)
def forecast(
    days: int, goal: float | None, model: Model, factors: bool, seed: int, **arguments: Any
) -> Answer:
    outlook, notes = _outlook(
        Counts(**arguments), days, model, goal=goal, factors=factors, seed=seed
    )
    keys = ("day", "date", "mean", "low", "high", "p_goal")
    rows = [[row[key] for key in keys] for row in outlook.day_rows()]
    return Answer(dict(zip(keys, rows[-1], strict=True)), [keys, *rows], notes)


@cell_function(
    "RDY_PGOAL",
    "The chance of meeting the goal on the day that matters, and over the reporting period.",
    DATA,
    *WHICH,
    GOAL,
    Argument(
        "key_date",
        DAY,
        "The day that matters. Without it: the one in settings, or the end of the period.",
        None,
    ),
    *CONTEXT,
    MODEL,
    FACTORS,
    SEED,
    PLANNED,
    figures={
        "p_goal": "The chance of meeting the goal on the key date.",
        "date": "The key date.",
        "goal": "The goal that was used.",
        "needed": "The MC count that meets it.",
        "mean": "The expected MC count that day.",
        "low": "The low end of its 80% range.",
        "high": "The high end.",
        "p_period": "The chance that the reporting period's OR rate meets the goal.",
    },
    # Binomial(55, p1) + Binomial(3, p2) is 53 or more, from Olwell's estimates.
    example=Example({**_PLAIN_CHAIN, "key_date": 37}, "p_goal", 0.8120, 1e-3),
)
def p_goal(
    goal: float | None,
    key_date: int | None,
    model: Model,
    factors: bool,
    seed: int,
    **arguments: Any,
) -> Answer:
    options = {"goal": goal, "key_date": key_date, "factors": factors, "seed": seed}
    outlook, notes = _outlook(Counts(**arguments), 1, model, **options)
    subject = outlook.subject
    if key_date not in (None, outlook.key_day):
        raise CellError(
            f"key_date must be in the ten years after {calendar.label(subject.today)}. Correct it."
        )
    low, high = outlook.key_band
    figures: dict[str, Value] = {
        "p_goal": outlook.key_chance,
        "date": calendar.as_value(outlook.key_day),
        "goal": subject.goal,
        "needed": subject.needed,
        "mean": float(counts.mean(outlook.key_pmf)),
        "low": low,
        "high": high,
        "p_period": outlook.period_chance,
    }
    return Answer(figures, notes=notes)


_LEVERS = {
    "steady_mc": "The MC count at which the fleet settles in garrison.",
    "mean_repair_days": "How long a repair takes on average, long deadlines included.",
    "tenth_fewer_breakdowns": "Vehicles gained on an average day by 10% fewer breakdowns.",
    "tenth_shorter_repairs": "Vehicles gained on an average day by 10% shorter repairs.",
    "point_of_p1": "Vehicles gained by one point more of p1, in Olwell's chain.",
    "point_of_p2": "Vehicles gained by one point more of p2, in Olwell's chain.",
    "goal": "The goal that was used.",
    "cut_to_goal": "The share of breakdowns to prevent, to average the goal with field days as "
    "they have been.",
    "field_day_vehicles": "Vehicles that a day in the field takes down.",
    "field_day_nmc_days": "The bank time that it spends, counting the recovery.",
    "field_level": "The MC count at which a long exercise levels off.",
    "recovery_days": "Days to recover from a week in the field.",
}


@cell_function(
    "RDY_LEVERS",
    "What fewer breakdowns, shorter repairs and field days are worth, in vehicles and days, "
    "from a fleet's last year of daily counts. A figure that they cannot support is #N/A.",
    DATA,
    *WHICH,
    GOAL,
    *CONTEXT,
    METHOD,
    FACTORS,
    figures=_LEVERS,
    # One point of p1 on Olwell's estimates: 58 p2 / (0.99 - p1 + p2), less his steady count.
    example=Example({"data": TANKS}, "point_of_p1", 0.8407, 1e-3),
)
def levers(goal: float | None, method: Method, factors: bool, **arguments: Any) -> Answer:
    subject, problems = Counts(**arguments).subject(goal=goal, factors=factors)
    estimates = _kept(estimate, subject, method)
    found, sentences = estimates.levers, estimates.lever_sentences()
    if not found:
        raise CellError(sentences[0], Error.NO_ESTIMATE)
    figures: dict[str, Value] = {
        "steady_mc": found.level,
        "mean_repair_days": found.repair_days and found.repair_days.value,
        **found.gains._asdict(),
        "goal": subject.goal,
        "cut_to_goal": found.cut.value if found.cut else 0,
    }
    # As in the briefing, a cost that chance could explain is not given.
    if cost := found.field_cost and found.field_day(found.field_cost):
        figures |= {
            "field_day_vehicles": cost["vehicles"],
            "field_day_nmc_days": cost["nmc_days"],
            "field_level": cost["level"],
            "recovery_days": cost["recovery_days"],
        }
    rows = [(name, figures[name]) for name in _LEVERS if name in figures]
    return Answer(dict.fromkeys(_LEVERS) | figures, rows, [*problems, *sentences])


@cell_function(
    "RDY_BANKTIME",
    "The NMC days that a fleet can still afford this reporting period and meet its goal.",
    DATA,
    *WHICH,
    GOAL,
    *CONTEXT,
    figures={
        "left": "NMC days left. Below zero, the goal is out of reach.",
        "allowed": "NMC days that the whole period allows.",
        "used": "NMC days used so far.",
        "rate": "The period's OR rate so far.",
        "goal": "The goal that was used.",
        "start": "The period's first day. Without dates, periods are 30 days.",
        "end": "Its last day.",
        "unreported_days": "Days with no report, which repeat the one before.",
    },
    # Days 31 to 60 allow 174 NMC days, and days 31 to 36 used 29.
    example=Example({"data": TANKS}, "left", 145),
)
def bank_time(goal: float | None, **arguments: Any) -> Answer:
    subject, problems = Counts(**arguments).subject(goal=goal)
    bank = Status(subject).bank
    figures: dict[str, Value] = {
        "left": bank.left,
        "allowed": bank.allowed,
        "used": bank.used,
        "rate": bank.rate,
        "goal": subject.goal,
        "start": calendar.as_value(subject.period[0]),
        "end": calendar.as_value(subject.period[1]),
        "unreported_days": bank.unreported_days,
    }
    return Answer(figures, notes=problems)
