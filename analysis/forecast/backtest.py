"""How well would the forecast have done on this fleet's own history?"""

from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

from ...calc.markov import Backtest, NoEstimateError
from ...calc.markov.history import Obstacle
from ...calc.markov.scoring import HORIZONS, HorizonScore, together
from ...workbook.problems import NoAnswerError
from .. import words
from ..counts.no_estimate import why_no_estimate
from ..findings import Field, Findings, Plot, ResultTable, Section, one_screen
from ..study import FleetAsOf, Study
from ..study.options import Model
from .choice import chosen_model, replay_model
from .outlook import key_day
from .withholding import lack_note, withholding

CLEAR_SKILL = 0.03
"""A smaller gain or loss against the naive forecasts is called no difference."""
_CLEAR_ERRORS = 2
"""So is one within this many standard errors."""
STANDS_FOR = 1.5
"""A horizon that was tested stands for one up to this many times as far."""
_TESTABLE = 30
_TOTALS = ("skill", "coverage", "in_range")
TOO_SHORT = "The record is too short to test past forecasts. That takes about three weeks."


def days_briefed(subject: FleetAsOf) -> int:
    """From the last report to the key day."""
    return key_day(subject)[0] - subject.last_day


def replay(
    subject: FleetAsOf, model: Model = "best", most_origins: int | None = None, far: int = 0
) -> Backtest:
    """Score the forecast on the fleet's own past. Raises NoAnswerError if it cannot be.

    If `far` is well beyond the usual horizons, it is scored that many days ahead too.
    """
    horizons = (*HORIZONS, far) if far > STANDS_FOR * HORIZONS[-1] else HORIZONS
    try:
        with withholding(subject.fleet.name, "backtest"):
            return replay_model(subject, model, most_origins, horizons)
    except NoEstimateError:
        flat = subject.history.span > _TESTABLE and model in ("chain", "plain-chain")
        reason = why_no_estimate(subject.history, Obstacle.FLAT) if flat else TOO_SHORT
        raise NoAnswerError(reason) from None


def clear_skill(score: HorizonScore) -> float:
    """The skill if it is more than chance would give, and otherwise 0."""
    skill = score.skill or 0
    return skill if abs(skill) > max(CLEAR_SKILL, _CLEAR_ERRORS * score.skill_se) else 0


def record_sentences(subject: FleetAsOf, result: Backtest) -> list[str]:
    """How it did at the horizon nearest to the one that is briefed."""
    score = result.nearest(days_briefed(subject))
    sentences = [
        f"Replayed {words.plural(score.days, 'day')} ahead, the range held in "
        f"{round(score.in_range * score.forecasts):,} of {score.forecasts:,} tries (it should hold "
        f"4 in 5), and the typical miss was {subject.noun.count(score.mean_miss)}."
    ]
    if skill := clear_skill(score):
        way = (
            "better than simple guesses"
            if skill > 0
            else "worse than simple guesses, which may not last"
        )
        sentences.append(f"In those tries it scored {abs(skill):.0%} {way}.")
    elif score.skill is not None:
        sentences.append("Against simple guesses it was too close to call.")
    return sentences


def weakest_sentence(named: Sequence[tuple[str, HorizonScore]]) -> str:
    """Of several fleets' scores, each on its own: a total would hide the one that did badly."""
    name, worst = min(named, key=lambda it: (not it[1].too_narrow, it[1].in_range))
    if narrow := sum(score.too_narrow for _, score in named):
        fleets = f"{words.plural(narrow, 'fleet')}, above all " if narrow > 1 else ""
        return f"Past ranges were too narrow for {fleets}{name} ({worst.in_range:.0%} held)."
    best = max(score.in_range for _, score in named)
    if f"{best:.0%}" == f"{worst.in_range:.0%}":
        return f"Past ranges held {best:.0%} of the time, and should hold 80%."
    return (
        f"Past ranges should hold 80% of the time. They held {worst.in_range:.0%} for the weakest "
        f"fleet, {name}, and {best:.0%} for the best."
    )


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


def backtest_findings(study: Study, model: Model = "best") -> Findings:
    sections, fleets, notes, results, briefed = [], [], [], [], []
    for subject in study.each_fleet():
        data: dict[str, Any] = subject.identity() | {
            "model": chosen_model(subject, model),
            "explanation": None,
        }
        notes += subject.item_notes()
        try:
            result = replay(subject, model)
        except NoAnswerError as error:
            reason = str(error)
            fleets.append(data | dict.fromkeys(_TOTALS) | {"horizons": [], "explanation": reason})
            sections.append(Section(subject.fleet.name, [reason]))
            notes.append(lack_note(subject, "backtest", error))
            continue
        results.append(result)
        briefed.append((subject.fleet.name, result.nearest(days_briefed(subject))))
        fleets.append(data | _scores(result))
        sentences = record_sentences(subject, result)
        sections.append(Section(subject.fleet.name, sentences, [score_table(result)]))
    overall = together(results) if results else None
    if overall and len(results) > 1:
        sentence = f"The 80% bands held {overall.coverage:.0%} of outcomes"
        sentence += "." if overall.skill is None else f", and skill was {overall.skill:.1%}."
        sentences = [sentence, weakest_sentence(briefed)]
        sections.append(Section("All fleets together", sentences, [score_table(overall)]))
    data = {"fleets": fleets, "overall": overall and _scores(overall)}
    pooled = sections[len(fleets) :]
    each = [replace(it, tables=()) for it in sections[: len(fleets)]] if pooled else sections
    answer = [*pooled, *one_screen("Each fleet", each)]
    return study.findings("Backtest", sections, data, notes, answer)


def _scores(result: Backtest) -> dict[str, Any]:
    horizons = [asdict(horizon) | {"skill": horizon.skill} for horizon in result.horizons]
    return {key: getattr(result, key) for key in _TOTALS} | {"horizons": horizons}
