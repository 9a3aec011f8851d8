"""How well would the forecast have done on this fleet's own history?"""

from dataclasses import asdict
from typing import Any

from ..calc.markov import Backtest, NoEstimateError, backtest
from ..calc.markov.history import Obstacle
from . import words
from .findings import Field, Findings, Plot, ResultTable, Section
from .forecast import Model
from .study import Study, Subject

CLEAR_SKILL = 0.03
"""A smaller gain or loss against the naive forecasts is called no difference."""
TOO_SHORT = "The record is too short to test past forecasts. That takes about three weeks."


def replay(subject: Subject, model: Model = "two-speed") -> Backtest | str:
    """The scores, or a plain reason why there are none."""
    try:
        return backtest(subject.history, model, subject.options.seed)
    except NoEstimateError as error:
        return TOO_SHORT if error.obstacle is Obstacle.SHORT else words.NO_ESTIMATE[error.obstacle]


def record_sentences(subject: Subject, result: Backtest) -> list[str]:
    horizon = min(result.horizons, key=lambda horizon: abs(horizon.days - 7))
    ahead = f"{words.plural(horizon.days, 'day')} ahead"
    sentences = [
        f"In {result.forecasts:,} replayed forecasts the range held {result.in_range:.0%} of the "
        "time; it should hold at least 80%.",
        f"The typical miss {ahead} was {subject.noun.count(horizon.mean_miss)}.",
    ]
    if result.skill is not None and abs(result.skill) < CLEAR_SKILL:
        sentences.append("That is about as good as a simple guess from past counts.")
    elif result.skill is not None:
        way = "better" if result.skill > 0 else "worse"
        sentences.append(f"It scored {abs(result.skill):.0%} {way} than simple guesses.")
    return sentences


def score_table(result: Backtest) -> ResultTable:
    scores = [Field(name, 3) for name in ("Forecast", "Persistence", "Climatology")]
    shares = [Field(name, 0, percent=True) for name in ("Skill", "In 80% band", "In range")]
    return ResultTable(
        "Ranked probability scores (lower is better)",
        [Field("Days ahead", 0), Field("Tries", 0), *scores, *shares],
        [
            (
                h.days,
                h.forecasts,
                h.score,
                h.persistence,
                h.climatology,
                h.skill,
                h.coverage,
                h.in_range,
            )
            for h in result.horizons
        ],
        Plot("Score by days ahead (lower is better)", "Score", (2, 3, 4), kind="columns"),
    )


def backtest_findings(study: Study, model: Model = "two-speed") -> Findings:
    sections, fleets, notes = [], [], []
    for subject in study.each_fleet():
        result = replay(subject, model)
        data: dict[str, Any] = subject.identity() | {"model": model, "explanation": None}
        totals = ("skill", "coverage", "in_range")
        if isinstance(result, str):
            fleets.append(data | dict.fromkeys(totals) | {"horizons": [], "explanation": result})
            sections.append(Section(subject.fleet.name, [result]))
            notes.append(subject.warning("no backtest was made.", result))
            continue
        horizons = [asdict(horizon) | {"skill": horizon.skill} for horizon in result.horizons]
        fleets.append(data | {key: getattr(result, key) for key in totals} | {"horizons": horizons})
        sentences = record_sentences(subject, result)
        sections.append(Section(subject.fleet.name, sentences, [score_table(result)]))
    return study.findings("Backtest", sections, {"fleets": fleets}, notes)
