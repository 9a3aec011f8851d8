"""What goes with more failures? Cox regression, with its hazard ratios in words."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...calc.arrays import Floats, Ints
from ...calc.recurrence import CoxFit, fit_cox
from ...calc.recurrence.uneven import fit_cox_for_uneven_use
from ...workbook.audience import option
from ...workbook.problems import CallError, DataError, Problem
from ...workbook.reading.text import fold
from ..findings import Field, Findings, Plot, ResultTable, Section, Value
from ..study import Study
from ..words import plural, series
from .effects import Effect
from .factors import MOST_TERMS, Factors, Term
from .log import FailureLog, FailureOptions
from .sources import read_log

_FEW_ITEMS = 30
_FAILURES_A_TERM = 10
_FEWEST_FOR_UNEVEN_USE = 30


@dataclass(frozen=True, eq=False)
class Regression:
    log: FailureLog
    spells: pd.DataFrame
    fit: CoxFit
    effects: list[Effect]
    strata: str | None
    problems: list[Problem]


def regress(
    study: Study, options: FailureOptions, names: Sequence[str] = (), strata: str | None = None
) -> Regression:
    """Each type of equipment has its own baseline, unless `strata` names another or is "none"."""
    log = read_log(study, options, overlaps="warning")
    spells = pd.concat([log.spells, log.overlapping]).sort_index()
    unasked = not names
    factors = Factors(study, log, spells)
    names = list({fold(name): name for name in names or factors.usual()}.values())
    terms = [term for name in names for term in factors.terms(name)]
    if len(terms) > MOST_TERMS:
        raise CallError(f"These factors make {len(terms)} terms, over the limit of {MOST_TERMS}.")
    if strata is None and log.items["Equipment"].nunique() > 1:
        strata = None if {"equipment", "unit"} & set(map(fold, names)) else "Equipment"
    strata = None if strata is None or fold(strata) == "none" else strata
    layers = factors.column(strata) if strata else pd.Series(0, spells.index)
    if layers is None:
        raise CallError(f'There is no column "{strata}" for {option("strata")}.')
    problems = [*log.problems, *factors.problems]
    study.refuse_if_strict(problems)

    values = np.column_stack([term.values.to_numpy(float) for term in terms])
    used = layers.notna() & (spells["Failed"] | (spells["Stop"] > spells["Start"]))
    used &= np.isfinite(values.sum(axis=1))
    spells = spells[used]
    if not spells["Failed"].any():
        message = "There is no failure with all its factors, so no coefficient can be estimated."
        raise DataError(message, (*study.problems, *problems))
    fit, effects = _estimate(
        log, spells, terms, values[used], pd.factorize(layers[used])[0], unasked
    )
    return Regression(log, spells, fit, effects, strata, problems + _warnings(spells, fit, effects))


def _estimate(
    log: FailureLog,
    spells: pd.DataFrame,
    terms: list[Term],
    values: Floats,
    strata: Ints,
    unasked: bool,
) -> tuple[CoxFit, list[Effect]]:
    """Factors that the user gave or named get the paper's fit, and only their verdicts allow more.

    No record can tell uneven use from failures that cause failures, so a count of earlier failures
    is never clear.
    """
    built = unasked and all(it.origin == "earlier event" for it in terms)
    uneven = None
    if spells["Failed"].sum() >= _FEWEST_FOR_UNEVEN_USE and any(
        it.origin == "earlier event" for it in terms
    ):
        units = pd.factorize(spells["item"].map(log.items["Unit"]))[0]
        uneven = fit_cox_for_uneven_use(log.timeline(spells), values, strata, units)
    start, stop, failed, item = (spells[name] for name in ("Start", "Stop", "Failed", "item"))
    fit = uneven if built and uneven else fit_cox(start, stop, failed, values, item, strata)
    tried = max(int((~np.isnan(fit.coefficient)).sum()), 1) if unasked else 1
    effects = []
    for at, term in enumerate(terms):
        effect = replace(_effect(term, fit, at, cautious=built), tried=tried, built=built)
        if term.origin == "earlier count":
            effect = replace(effect, uneven_p=1.0)
        elif term.origin == "earlier event" and uneven and not built:
            p = _effect(term, uneven, at, cautious=True).p
            effect = replace(effect, uneven_p=p if math.isfinite(p) else 1.0)
        effects.append(effect)
    return fit, effects


def _effect(term: Term, fit: CoxFit, at: int, cautious: bool) -> Effect:
    """With few items, or if `cautious`, the bounds use the larger of the two errors."""
    coefficient, se, robust = (float(it[at]) for it in (fit.coefficient, fit.se, fit.robust_se))
    trusted = robust > (se if cautious or fit.clusters < _FEW_ITEMS else 0)
    return Effect(term, coefficient, se, robust, robust if trusted else se)


def _warnings(spells: pd.DataFrame, fit: CoxFit, effects: list[Effect]) -> list[Problem]:
    found = [
        (effect.words(), "Leave it out, or gather more data.")
        for effect in effects
        if not math.isfinite(effect.coefficient)
    ]
    if instant := int((spells["Start"] == spells["Stop"]).sum()):
        fault = f"{plural(instant, 'failure')} came at the very start of a spell."
        found.append((fault, "Each is counted as coming just after it."))
    if fit.clusters < _FEW_ITEMS:
        fault = (
            f"With {plural(fit.clusters, 'item')}, clustered errors run small, so the bounds use "
            "the larger of the two errors."
        )
        found.append((fault, ""))
    if fit.failures < _FAILURES_A_TERM * len(effects):
        fault = f"{plural(fit.failures, 'failure')} is little for {plural(len(effects), 'factor')}."
        found.append(
            (fault, f"Have about {_FAILURES_A_TERM} for each, or take the ratios as rough.")
        )
    return [Problem("warning", *each, kind="regression-caveat") for each in found]


def coefficients(regression: Regression) -> ResultTable:
    keys = ("coef", "se", "robust_se", "hazard_ratio", "low", "high", "p")
    headers = ("Coefficient", "SE", "Robust SE", "Hazard ratio", "Low", "High")
    rows = [(it.term.name, *map(it.data().get, keys)) for it in regression.effects]
    fields = [Field("Factor"), *(Field(it, 4 if at < 3 else 3) for at, it in enumerate(headers))]
    fields.append(Field("p", 3, p_value=True))
    return ResultTable("Coefficients, for a rise of 1", fields, rows)


def _ratio_chart(effects: list[Effect]) -> list[ResultTable]:
    drawn = [it for it in effects if all(map(math.isfinite, it.ratios(it.step)))]
    if not drawn:
        return []
    clear = [it for it in drawn if it.clear]
    title = "No factor's effect is clear of chance."
    if clear:
        title = f"{min(clear, key=lambda it: it.p).term.name} has the clearest effect."
    rows: list[tuple[Value, ...]] = [
        (it.term.name + f" (+{it.step:,.12g})" * (it.term.kind == "number"), *it.ratios(it.step))
        for it in drawn
    ]
    fields = [Field("Factor"), *(Field(header, 2) for header in ("Hazard ratio", "Low", "High"))]
    plot = Plot(title, "Times as likely to fail next (1 is no effect)", (1,), "bars", band=(2, 3))
    return [ResultTable("Hazard ratios", fields, rows, plot, detail=True)]


def _spell_table(regression: Regression) -> ResultTable:
    spells = regression.spells
    columns = [spells["item"].map(regression.log.items["Serial"]), spells["Start"], spells["Stop"]]
    columns += [spells["Failed"].astype(int)]
    columns += [it.term.values[spells.index] for it in regression.effects]
    headers = ["Serial", "Start", "Stop", "Failed", *(it.term.name for it in regression.effects)]
    rows = list(zip(*(column.tolist() for column in columns), strict=True))
    return ResultTable("The spells and their factors", [*map(Field, headers)], rows, detail=True)


def _findings(regression: Regression) -> list[str]:
    """Of the factors that the product built, only the clear ones are given a ratio."""
    effects = regression.effects
    if not effects[0].built:
        return [it.words() for it in effects]
    unclear = [it for it in effects if math.isfinite(it.coefficient) and not it.clear]
    sentences = [it.words() for it in effects if it not in unclear]
    if unclear:
        names = series([it.term.name for it in unclear])
        sentences.append(f"No effect is clear of chance for {names}.")
    allowed = f"The bounds and p-values allow for the {plural(effects[0].tried, 'factor')} tried."
    if regression.fit.failures >= _FEWEST_FOR_UNEVEN_USE:
        allowed += " Each item's failures so far, and its unit's tempo, are held equal."
    return [*sentences, allowed]


def cox_findings(
    study: Study, options: FailureOptions, names: Sequence[str] = (), strata: str | None = None
) -> Findings:
    regression = regress(study, options, names, strata)
    fit, effects, log = regression.fit, regression.effects, regression.log
    own = f" Each {regression.strata} has its own baseline." * bool(regression.strata)
    sentences = [
        *_findings(regression),
        "Each ratio compares items of the same age, with the other factors held equal. It shows "
        "what goes with failures, not what causes them.",
        f"This rests on {plural(fit.failures, 'failure')} in "
        f"{plural(len(regression.spells), 'spell')} of {plural(fit.clusters, 'item')}.{own}",
        *log.notes,
    ]
    tables = [coefficients(regression), *_ratio_chart(effects), _spell_table(regression)]
    data = {
        "source": log.source,
        "clock": log.clock,
        "items": fit.clusters,
        "spells": len(regression.spells),
        "failures": fit.failures,
        "strata": regression.strata,
        "tried": effects[0].tried,
        "loglik": fit.loglik,
        "null_loglik": fit.null_loglik,
        "coefficients": {effect.term.name: effect.data() for effect in effects},
    }
    title = "What goes with more failures"
    whole = Section(title, sentences, tables)
    answer = replace(whole, tables=[*whole.charts[:1], tables[0]])
    return study.findings(title, [whole], data, regression.problems, [answer])
