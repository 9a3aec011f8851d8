"""Durations in cells: the Weibull and its companions."""

from dataclasses import asdict
from typing import Any

from ...analysis.findings import Value
from ...analysis.repairs import group_report as report
from ...analysis.repairs.durations import Request, gather_measures, group_warnings, wholes
from ...analysis.repairs.groups import DurationGroup, Method
from ...analysis.repairs.plots import empirical_distribution
from ...analysis.repairs.pooling import pooling_by
from ...calc.lifetimes.bootstrap import RESAMPLES
from ...calc.lifetimes.weibull import Bounds
from ...workbook.problems import Problem, doubts_of
from ...workbook.reading.grid import Grid
from ...workbook.tables import DURATIONS, WORK_ORDERS
from .answers import Answer
from .arguments import DAY, RATE, SEED, TEXT, Argument, choice, number
from .cells import CellError, Error
from .ranges import refuse_errors, rows_of, study_of
from .registry import Example, cell_function

TIMES = Argument(
    "durations",
    rows_of(DURATIONS, bare=("Duration", "Failed", "Count")),
    "Times, then optionally Failed (0 if still running) and Count. With headers: any Durations "
    "table, such as Lower and Upper, or the Work Orders or Parts table.",
)
AS_OF = Argument("as_of", DAY, "Use nothing later. By default, the last date in the range.", None)
_WHICH = (
    Argument("column", TEXT, 'Which times, such as "Man Hours". By default, the first.', None),
    Argument(
        "work",
        choice(*WORK_ORDERS["Type"].choices),
        "For Work Orders: the Type of work. By default, corrective.",
        None,
    ),
    AS_OF,
)
LEVEL = Argument("level", RATE, "The confidence level of the bounds.", 0.95)
_BOUNDS = {"low": "Its lower bound.", "high": "Its upper bound."}
# Each example's answer is from scipy.stats, or for a share observed, from counting.
_DAYS = [[3, 1], [5, 1], [8, 1], [12, 0], [14, 1], [21, 1], [30, 0], [44, 1]]
_EXAMPLE = [["Days", "Failed"], *_DAYS]


def _group(
    durations: Grid,
    column: str | None,
    work: str | None,
    as_of: int | None,
    by: tuple[str, ...] = (),
    **method: Any,
) -> tuple[DurationGroup, list[str], list[Problem]]:
    """The group asked for, the labels `by` as the data spells them, and the warnings."""
    if method.get("level") == 1:
        raise CellError("level is 100%. Give less, such as 95%.")
    study = study_of(durations, needs=("Man Hours", "Trade", "Mission"), as_of=as_of)
    measures, labels, notes = gather_measures(study, Request(column, by))
    refuse_errors(notes)
    groups = wholes(measures[:1], Method(**method), labels)
    groups = [it for it in groups if work in (None, it.labels.get("Type"))]
    if not groups:
        raise CellError(f"There are no {str(work).lower()} work orders in the range.")
    return groups[0], labels, [*study.problems, *notes]


def _fitted(durations: Grid, **choices: Any) -> tuple[DurationGroup, list[Problem]]:
    group, _, notes = _group(durations, **{"resamples": 0, **choices})
    if not group.fit:
        raise CellError(report.verdict_sentence(group), Error.NO_ESTIMATE)
    return group, [*group_warnings(group), *notes]


def _with_bounds(name: str, bounds: Bounds | None, prefix: str = "") -> dict[str, Value]:
    return dict(zip((name, f"{prefix}low", f"{prefix}high"), bounds or [None] * 3, strict=True))


@cell_function(
    "RDY_WEIBULL",
    "Fits a Weibull to durations by maximum likelihood, allowing for those still running.",
    TIMES,
    *_WHICH,
    LEVEL,
    figures={
        "shape": "Below 1, the longer it has lasted the longer it is likely to go on.",
        "scale": "The time by which 63% have ended.",
        "shape_se": "The shape's standard error.",
        "scale_se": "The scale's standard error.",
        "loglik": "The log-likelihood.",
        "mean": "The mean duration.",
        "median": "The time by which half have ended.",
        **{
            f"{name}_{side}": f"The {name}'s {word} profile-likelihood bound."
            for name in ("shape", "scale", "mean", "median")
            for side, word in (("low", "lower"), ("high", "upper"))
        },
        "n": "How many durations there are.",
        "ended": "How many of them have ended.",
        "note": "Any warning, such as that the Weibull is the wrong choice.",
    },
    example=Example({"durations": _EXAMPLE}, "shape", 1.20536, 1e-4),
)
def weibull(durations: Grid, **choices: Any) -> Answer:
    group, notes = _fitted(durations, **choices)
    names = ("shape", "scale", "shape_se", "scale_se", "loglik")
    figures: dict[str, Value] = {name: getattr(group.fit, name) for name in names}
    for name in ("shape", "scale", "mean", "median"):
        bounds = group.bounds(lambda it, name=name: getattr(it, name))  # type: ignore[misc]
        figures |= _with_bounds(name, bounds, f"{name}_")
    cautions = (it.message.removeprefix(f"{group.name}: ") for it in group_warnings(group))
    note = " ".join([*doubts_of(notes), *cautions])
    return Answer(
        {**figures, "n": group.data.n, "ended": group.data.ended, "note": note}, None, notes
    )


@cell_function(
    "RDY_PERCENTILE",
    "The time by which a share of durations will have ended, by their Weibull, with bounds.",
    TIMES,
    Argument("share", RATE, "Such as 90%."),
    *_WHICH,
    LEVEL,
    figures={"estimate": "By the Weibull.", **_BOUNDS, "observed": "By Kaplan-Meier."},
    example=Example({"durations": _EXAMPLE, "share": 0.9}, "estimate", 45.8822, 1e-4),
)
def percentile(durations: Grid, share: float, **choices: Any) -> Answer:
    if share == 1:
        raise CellError("share is 100%, which no Weibull reaches. Give less, such as 99%.")
    group, notes = _fitted(durations, **choices)
    figures = _with_bounds("estimate", group.quantile(share))
    return Answer({**figures, "observed": group.curve.quantile(share)}, None, notes)


@cell_function(
    "RDY_WITHIN",
    "The chance that it is back within so many more days, given how long it has waited.",
    TIMES,
    Argument("within", number(0), "How much longer, in the durations' own unit."),
    Argument("waited", number(0), "How long it has lasted already.", 0),
    *_WHICH,
    LEVEL,
    figures={
        "chance": "By the Weibull, or as observed if the Weibull is the wrong choice.",
        "weibull": "By the Weibull.",
        **_BOUNDS,
        "observed": "By Kaplan-Meier.",
    },
    example=Example({"durations": _EXAMPLE, "within": 7, "waited": 10}, "chance", 0.280178, 1e-4),
)
def chance_within(durations: Grid, within: float, waited: float, **choices: Any) -> Answer:
    group, notes = _fitted(durations, **choices)
    found = group.chance(within, waited)
    figures = {"chance": found.best, **_with_bounds("weibull", found.weibull)}
    return Answer({**figures, "observed": found.observed}, None, notes)


@cell_function(
    "RDY_FITTEST",
    "Whether the Weibull suits these durations: bootstrapped tests, and the rival distributions.",
    TIMES,
    *_WHICH,
    SEED,
    figures={
        "verdict": "In a sentence.",
        "ks": "The misfit's size: the largest gap in the share ended (Kolmogorov-Smirnov).",
        "ad": "The Anderson-Darling statistic.",
        "ks_p": "The bootstrap p-value of ks.",
        "ad_p": "The bootstrap p-value of ad.",
        "exponential_p": "The likelihood-ratio p-value of a shape of 1.",
        "best": "The family with the lowest AIC.",
        **{
            f"{name}_aic": f"The AIC of the {name}."
            for name in ("weibull", "exponential", "lognormal", "gamma")
        },
        "bootstrap_shape_se": "The shape's bootstrap standard error.",
        "bootstrap_scale_se": "The scale's bootstrap standard error.",
        "rank_shape": "The shape by rank regression.",
        "rank_scale": "The scale by rank regression.",
    },
    example=Example({"durations": _EXAMPLE}, "lognormal_aic", 52.8838, 1e-4),
)
def fit_test(durations: Grid, **choices: Any) -> Answer:
    group, notes = _fitted(durations, resamples=RESAMPLES, **choices)
    families, rank = group.families, group.rank_fit
    assert group.misfit
    figures: dict[str, Value] = {"verdict": report.verdict_sentence(group), **asdict(group.misfit)}
    figures["exponential_p"] = families.exponential.p_value if families.exponential else None
    figures["best"] = families.best
    figures |= {f"{name}_aic": fit.aic for name, fit in families.fits.items()}
    figures |= {f"{name}_aic": None for name in families.failures}
    for name in ("shape", "scale"):
        figures[f"bootstrap_{name}_se"] = getattr(group.bootstrap, f"{name}_se", None)
    for name in ("shape", "scale"):
        figures[f"rank_{name}"] = getattr(rank.distribution, name) if rank else None
    return Answer(figures, None, notes)


@cell_function(
    "RDY_SURVIVAL",
    "The share of durations ended by each time, with no distribution assumed (Kaplan-Meier).",
    TIMES,
    *_WHICH,
    LEVEL,
    figures={
        "median": "The time by which half had ended.",
        "mean": "The mean, up to the longest time observed.",
    },
    example=Example({"durations": _EXAMPLE}, "median", 14),
)
def survival(durations: Grid, **choices: Any) -> Answer:
    group, _, notes = _group(durations, **choices)
    if not group.data.ended:
        raise CellError("Nothing has ended, so there is no curve to give.", Error.NO_ESTIMATE)
    figures = {"median": group.curve.quantile(0.5), "mean": group.curve.restricted_mean()}
    return Answer(figures, empirical_distribution(group, every_step=True), notes)


@cell_function(
    "RDY_POOL",
    "Whether groups such as trades or units can share one distribution of durations.",
    TIMES,
    Argument("by", TEXT, 'The header of the column that names the groups, such as "Trade".'),
    *_WHICH,
    SEED,
    figures={
        "verdict": "In a sentence.",
        "ratio_p": "The likelihood-ratio p-value of one Weibull for all.",
        "permutation_p": "The permutation p-value, which assumes no distribution.",
        "gap": "The largest difference between two groups in the share ended.",
    },
    example=Example(
        {
            "durations": [["Hours", "Trade"]]
            + [[hours, "Radio"] for hours in (2, 3, 5, 6, 9)]
            + [[hours, "Vehicle"] for hours in (4, 8, 15, 22, 40)],
            "by": "Trade",
        },
        "ratio_p",
        0.0186155,
        1e-3,
    ),
)
def pool(durations: Grid, by: str, **choices: Any) -> Answer:
    group, labels, notes = _group(durations, by=(by,), **choices)
    if not (test := pooling_by(group, labels[0])):
        reason = f"{labels[0]} does not give two groups in which something has ended."
        raise CellError(reason, Error.NO_ESTIMATE)
    figures: dict[str, Value] = {
        "verdict": test.sentence(),
        "ratio_p": test.ratio.p_value if test.ratio else None,
        "permutation_p": test.shuffled_p,
        "gap": test.permutation.gap,
    }
    return Answer(figures, None, notes)
