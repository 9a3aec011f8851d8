"""How often does the fleet break, how fast is it repaired, and what moves either?"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...calc.arrays import Floats
from ...calc.markov import ChainFit, Effect, NoEstimateError, fit_chain
from ...calc.markov.direct import DirectEstimate, count_directly
from ...calc.markov.estimate import SIGNIFICANCE, BacklogFit, Method, fit_backlog
from ...calc.markov.three_state import STATES, ThreeStateFit, fit_three_states
from ...workbook import days
from ...workbook.problems import NoAnswerError
from .. import words
from ..findings import Field, Findings, Plot, ResultTable, Section, one_screen
from ..study import FleetAsOf, Study
from .levers import Levers, factor_name
from .long_run import typed_moves
from .no_estimate import unsettled_rates, why_no_estimate
from .status import Status

PATH_DAYS = 30
METHODS = {"ls": "least squares", "mle": "exact binomial likelihood"}
TERM_FIELDS = (
    Field("Term"),
    Field("Estimate", 4),
    Field("Std. error", 4),
    Field("p-value", 3, p_value=True),
    Field("Earns its place"),
)
_HEADLINE_KEYS = ("p1", "p2", "sse", "steady_state_rate", "gradient")


@dataclass(frozen=True)
class Estimates:
    """A fleet's fitted chain, and the further models that its columns allow."""

    subject: FleetAsOf
    fit: ChainFit

    @cached_property
    def levers(self) -> Levers | None:
        return Levers.of(self.subject, self.fit)

    @cached_property
    def backlog(self) -> BacklogFit | None:
        return fit_backlog(self.subject.history, self.fit.method)

    @cached_property
    def direct(self) -> DirectEstimate | None:
        return count_directly(self.subject.history, *typed_moves(self.subject))

    @cached_property
    def split(self) -> tuple[Any, Floats]:
        """The days that give NMCM and NMCS, and their counts in the order of STATES."""
        counts = self.subject.fleet.reports[list(STATES)].dropna()
        if not counts[["NMCM", "NMCS"]].to_numpy().any():
            counts = counts[:0]
        return counts.index.to_numpy(), counts.to_numpy(dtype=float)

    @cached_property
    def three_state(self) -> ThreeStateFit | None:
        return fit_three_states(*self.split)

    @property
    def parts_sentence(self) -> str | None:
        down = self.split[1][:, 1:].sum(axis=0)
        if len(self.split[0]) < len(self.subject.history.days) / 2 or not down.sum():
            return None
        return (
            f"Waiting for parts accounts for {down[1] / down.sum():.0%} of the reported downtime."
        )

    def lever_sentences(self) -> list[str]:
        if self.fit.chain.p1 == 1 or self.fit.chain.p2 == 0:
            lack = unsettled_rates(self.subject.history)
            return [f"{lack} So the record cannot say what would help."]
        if not self.levers:
            return [
                "The last year has too few reports or changes, so it cannot say what would help."
            ]
        return [*self.levers.sentences(), *filter(None, [self.parts_sentence])]

    def diagnostics(self) -> list[str]:
        fit, serial = self.fit, self.fit.serial_correlation()
        verdict = (
            "more pattern than chance" if serial.p_value < SIGNIFICANCE else "no clear pattern"
        )
        notes = [
            f"Olwell's chain is fitted by {METHODS[fit.method]} to {len(fit.residuals):,} steps "
            f"between reports, with a sum of squared errors of {fit.sse:,.2f}.",
            f"The residuals show {verdict} (lag-one correlation {serial.lag_one:z.2f}; Ljung-Box "
            f"{words.p_text(serial.p_value)})."
            + " One speed does not describe this fleet, so the standard errors are too small."
            * (serial.p_value < SIGNIFICANCE),
        ]
        if fit.on_bound:
            notes.append("An estimate is at 0 or 1, so its standard error is only a rough guide.")
        notes += [
            f'"{name}" is left out: it does not vary enough on its own to measure.'
            for name in fit.left_out
        ]
        if self.backlog and self.backlog.effect.earns_place and self.backlog.effect.estimate < 0:
            notes.append(
                "Repair slows as the backlog grows: each extra vehicle down takes "
                f"{-100 * self.backlog.effect.estimate:.2g} points off the daily repair chance. "
                "A crowded shop and a few long deadlines both look like this."
            )
        if len(self.split[0]) and not self.three_state:
            notes.append("NMCM and NMCS are too few, or vary too little, for a three-state chain.")
        return notes

    def table(self) -> ResultTable:
        fit = self.fit
        rows: list[tuple[str, float, float, float | None, str | None]] = [
            ("p1: stays MC for a day", fit.chain.p1, fit.p1_se, None, None),
            ("p2: is repaired in a day", fit.chain.p2, fit.p2_se, None, None),
            *(_effect_row(effect, f"{factor_name(effect)}, on") for effect in fit.effects),
        ]
        if self.backlog:
            row = _effect_row(self.backlog.effect, "Backlog (own fit), on")
            speeds_up = self.backlog.effect.earns_place and self.backlog.effect.estimate > 0
            rows.append((*row[:4], "no slowing") if speeds_up else row)
        if self.direct:
            rows.append(("p1, counted directly", self.direct.p1, self.direct.p1_se, None, None))
            rows.append(("p2, counted directly", self.direct.p2, self.direct.p2_se, None, None))
        return ResultTable("Estimates of Olwell's chain", TERM_FIELDS, rows)

    def three_state_table(self) -> ResultTable | None:
        if not (found := self.three_state):
            return None
        moves = [Field(f"From {state}", 3) for state in STATES]
        errors = Field("Largest std. error", 3)
        rows = [
            (f"To {state}", *found.matrix[at].tolist(), found.se[at].max(), found.steady_state[at])
            for at, state in enumerate(STATES)
        ]
        fields = [Field("Daily chance"), *moves, errors, Field("Steady share", 1, percent=True)]
        return ResultTable("Three-state chain", fields, rows)


def estimate(subject: FleetAsOf, method: Method = "ls") -> Estimates:
    """Fit the fleet's chain. Raises NoAnswerError if its record is too short or too flat."""
    try:
        return Estimates(subject, fit_chain(subject.history, method))
    except NoEstimateError as error:
        raise NoAnswerError(why_no_estimate(subject.history, error.obstacle)) from None


def fit_findings(study: Study, method: Method = "ls") -> Findings:
    sections, answer, fleets, notes = [], [], [], []
    for subject in study.each_fleet():
        status = Status(subject)
        data = subject.identity() | {"method": method, "period": status.period_data()}
        sentences = [status.headline, status.period_sentence]
        if subject.reconciliation and subject.reconciliation.derived:
            notes += subject.item_notes()
        try:
            found = estimate(subject, method)
        except NoAnswerError as error:
            reason = str(error)
            fleets.append(
                data | dict.fromkeys(_HEADLINE_KEYS) | {"effects": {}, "explanation": reason}
            )
            sections.append(Section(subject.fleet.name, [*sentences, reason]))
            answer.append(sections[-1])
            notes.append(subject.warning("no estimate was made.", reason, kind="no-estimate"))
            continue
        fleets.append(data | _data(found))
        sentences += found.lever_sentences()
        whole = Section(subject.fleet.name, [*sentences, *found.diagnostics()], _tables(found))
        sections.append(whole)
        lone = [found.table(), *whole.charts[-1:]] if len(study.subjects) == 1 else []
        answer.append(whole.first(len(sentences), *lone))
    title = "Breakdown and repair rates"
    return study.findings(title, sections, {"fleets": fleets}, notes, one_screen(title, answer, 2))


def _effect_row(effect: Effect, label: str) -> tuple[str, float, float, float, str]:
    side = "p2" if effect.acts_on == "repair" else "p1"
    verdict = "yes" if effect.earns_place else "no"
    return f"{label} {side}", effect.estimate, effect.se, effect.p_value, verdict


def _effect_data(effect: Effect) -> dict[str, Any]:
    keys = ("name", "acts_on", "baseline", "estimate", "se", "p_value", "earns_place")
    return {key: getattr(effect, key) for key in keys}


def _data(found: Estimates) -> dict[str, Any]:
    fit, chain, subject = found.fit, found.fit.chain, found.subject
    backlog, three = found.backlog, found.three_state
    return {
        "p1": chain.p1,
        "p2": chain.p2,
        "effects": {effect.name: effect.estimate for effect in fit.effects},
        "sse": fit.sse,
        "steady_state_rate": chain.steady_state_rate,
        "gradient": chain.gradient(subject.on_hand),
        "explanation": None,
        "p1_se": fit.p1_se,
        "p2_se": fit.p2_se,
        "loglik": fit.loglik,
        "factors": [_effect_data(effect) for effect in fit.effects],
        "factors_left_out": fit.left_out,
        "steady_state_interval": found.levers and found.levers.long_run.garrison[1:],
        "steady_state_pmf": chain.steady_state_distribution(subject.on_hand),
        "effort_split": chain.effort_split,
        "transition_matrix": chain.transition_matrix,
        "expected_path": chain.expected_path(subject.mc, subject.on_hand, PATH_DAYS),
        "days_to_settle": chain.days_to_settle(subject.mc, subject.on_hand),
        "residuals": [
            {"date": days.as_value(day), "residual": residual}
            for day, residual in zip(fit.days.tolist(), fit.residuals.tolist(), strict=True)
        ],
        "serial_correlation": fit.serial_correlation()._asdict(),
        "levers": found.levers and found.levers.data(),
        "backlog": backlog and backlog._asdict() | {"effect": _effect_data(backlog.effect)},
        "direct": found.direct and found.direct._asdict(),
        "three_state": three and {"states": STATES} | three._asdict(),
    }


def _tables(found: Estimates) -> list[ResultTable]:
    fit, chain, subject = found.fit, found.fit.chain, found.subject
    history, on_hand = subject.history, subject.on_hand
    gradient, split = chain.gradient(on_hand), chain.effort_split
    steady = ResultTable(
        "Steady state of Olwell's chain",
        [Field("Figure"), Field("Value", 4)],
        [
            ("Rate", chain.steady_state_rate),
            ("MC count", chain.steady_state_rate * on_hand),
            ("Days to settle from the last report", chain.days_to_settle(subject.mc, on_hand)),
            ("Gradient by p1", gradient[0]),
            ("Gradient by p2", gradient[1]),
            ("Effort share for p1", split[0]),
            ("Effort share for p2", split[1]),
        ],
    )
    matrix = ResultTable(
        "Transition matrix",
        [Field("Daily chance"), Field("From MC", 4), Field("From NMC", 4)],
        [
            (name, *row)
            for name, row in zip(("To MC", "To NMC"), chain.transition_matrix, strict=True)
        ],
    )
    actual = history.mc[history.days.searchsorted(fit.days)]
    residuals = ResultTable(
        "Residuals",
        [Field("Day"), Field("MC", 0), Field("Expected", 2), Field("Residual", 2)],
        [
            (days.as_value(day), mc, mc - miss, miss)
            for day, mc, miss in zip(fit.days.tolist(), actual.tolist(), fit.residuals, strict=True)
        ],
        Plot("Each report, and what the chain expected from the one before", "MC", (1, 2)),
        detail=True,
    )
    path = ResultTable(
        "Expected path",
        [Field("Days on", 0), Field("Expected MC", 2)],
        list(enumerate(chain.expected_path(subject.mc, on_hand, PATH_DAYS), 1)),
        Plot("The chain's expected count on ordinary days after the last report", "MC", (1,)),
        detail=True,
    )
    pmf = chain.steady_state_distribution(on_hand)
    spread = ResultTable(
        "Long-run distribution",
        [Field("MC", 0), Field("Share of days", 2, percent=True)],
        [(count, pmf[count]) for count in np.flatnonzero(pmf > 5e-5).tolist()],
        Plot(
            "How often the chain gives each count in the long run",
            "Share of days",
            (1,),
            kind="columns",
        ),
        detail=True,
    )
    extras = filter(
        None, [found.levers.table() if found.levers else None, found.three_state_table()]
    )
    return [found.table(), matrix, steady, *extras, path, spread, residuals]
