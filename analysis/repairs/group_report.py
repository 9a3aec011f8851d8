"""A group's results in sentences and tables."""

from collections.abc import Sequence
from typing import Any

from ...calc.lifetimes import NoFitError
from ...calc.lifetimes.sample import Reason
from ...workbook import days
from ...workbook.problems import Problem
from .. import words
from ..findings import Field, ResultTable, Section, finite
from ..words import as_given, decimals, length, p_text, points
from .groups import FEW, SIGNIFICANCE, Chance, DurationGroup
from .measures import DOWNTIME, SUPPLY_TIME
from .plots import group_plots

VERDICTS = {
    "good": "Fits",
    "close": "Close",
    "wrong": "Does not fit",
    "too few": "Too few",
    "no estimate": "No estimate",
}
_NO_ESTIMATE = {
    Reason.NONE_ENDED: ("no failure or completion is recorded", "Wait until some have ended."),
    Reason.NO_SPREAD: (
        "one single duration would explain every row, as when all times are equal or the only "
        "failure is the longest",
        "It takes a failure that is shorter than some other time.",
    ),
    Reason.NO_PEAK: ("the likelihood has no peak", "It takes more times that were seen to end."),
}


def cautions(group: DurationGroup) -> list[Problem]:
    """What must not be missed by somebody who reads only the numbers."""
    if group.verdict in ("good", "close"):
        return []
    return [Problem("warning", f"{group.name}: {verdict_sentence(group)}", "", kind="poor-fit")]


def _misfit(group: DurationGroup) -> str:
    assert group.misfit
    gap = f"it misses the observed share ended by up to {points(group.misfit.ks)}"
    return gap + (f", and the {group.better_family} fits better" if group.better_family else "")


def _summary(group: DurationGroup) -> str:
    data, unit, curve = group.data, group.measure.unit, group.curve
    running = data.n - data.ended
    text = f"Of {data.n:,}, {running:,} {'is' if running == 1 else 'are'} still running. " * bool(
        running
    )
    text = text or f"All {data.n:,} have ended. " * (data.n > 1)
    median, late = group.quantile(0.5), group.quantile(0.9)
    if median and late and group.verdict != "wrong":
        text += (
            f"By the Weibull, half end within {length(median.estimate, unit)} "
            f"({group.method.level * 100:g}% bounds {length(median.low, unit)} to "
            f"{length(median.high, unit)}), and nine in ten within {length(late.estimate, unit)}."
        )
        if late.estimate > curve.last:
            text += f" Nothing beyond {length(curve.last, unit)} was seen, so that is a guess."
    elif half := curve.quantile(0.5):
        most = curve.quantile(0.9)
        text += f"As observed, half ended within {length(half, unit)}"
        text += f", and nine in ten within {length(most, unit)}." if most else "."
    return text.strip()


def plain_summary(group: DurationGroup) -> str:
    """As observed, so that it rests on no fit. Where nothing can be fitted, it says why."""
    curve, unit = group.curve, group.measure.unit
    said = [verdict_sentence(group)] if group.verdict in ("too few", "no estimate") else []
    if half := curve.quantile(0.5):
        most = curve.quantile(0.9)
        rest = f", and nine in ten within {length(most, unit)}" if most else ""
        said.insert(0, f"Half ended within {length(half, unit)}{rest}.")
    return " ".join(said) or _summary(group)


def _shape(group: DurationGroup) -> str:
    test = group.families.exponential
    if not group.fit or not test or group.verdict == "too few":
        return ""
    shape = f"The shape is {group.fit.shape:.2f}"
    if test.p_value >= SIGNIFICANCE:
        return f"{shape}, not clearly other than an exponential's 1 ({p_text(test.p_value)})."
    if group.verdict == "wrong":
        return f"{shape}, and an exponential would fit worse still ({p_text(test.p_value)})."
    way = "less" if group.fit.shape < 1 else "more"
    return (
        f"{shape}: the longer one has lasted, the {way} likely it is to end soon. "
        f"An exponential would not do ({p_text(test.p_value)})."
    )


def verdict_sentence(group: DurationGroup) -> str:
    if isinstance(group.outcome, NoFitError):
        reason, remedy = _NO_ESTIMATE[group.outcome.reason]
        return f"No finite Weibull estimate exists, because {reason}. {remedy}"
    if group.verdict == "too few":
        return (
            f"The estimate rests on only {words.plural(group.data.ended, 'failure')} or "
            f"completion{'s' * (group.data.ended > 1)}, and is very uncertain. "
            f"Go by its bounds until about {FEW} have ended."
        )
    misfit = group.misfit
    assert misfit
    tests = f" (Kolmogorov-Smirnov {p_text(misfit.ks_p)}, Anderson-Darling {p_text(misfit.ad_p)})"
    tests *= misfit.ks_p is not None
    if group.verdict == "wrong":
        return (
            f"The Weibull is the wrong choice: {_misfit(group)}{tests}. Go by the observed figures."
        )
    if group.verdict == "close":
        return f"The Weibull is not exact, but close enough to plan with: {_misfit(group)}{tests}."
    return f"The Weibull fits: its largest miss, {points(misfit.ks)}, could be chance{tests}."


def _validation(group: DurationGroup) -> str:
    if not (found := group.validation):
        asked = group.method.split is not None
        return "There are too few dated durations on one side of the split to test the fit." * asked
    text = (
        f"A fit to the {found.earlier.data.n:,} begun before {days.label(found.split.toordinal())} "
        f"{'holds' if found.holds else 'does not hold'} for the {found.later.n:,} since: it misses "
        f"by up to {points(found.misfit.ks)} ({p_text(found.misfit.ks_p)})"
    )
    if found.beyond is not None:
        text += f", and {found.beyond:.0%} outlasted the time that it gave for 10%"
    if found.holds or not group.method.resamples:
        return f"{text}."
    change = f"{points(found.change.gap)} ({p_text(found.change.p_value)})"
    return f"{text}. The two periods themselves differ by up to {change}."


def chance_sentence(group: DurationGroup, chance: Chance) -> str:
    unit = group.measure.unit
    verb = {DOWNTIME: "is back", SUPPLY_TIME: "has all its parts"}.get(group.measure.name, "ends")
    given = f", given that it has lasted {as_given(chance.waited, unit)}," * bool(chance.waited)
    question = f"The chance that it {verb} within {'a further ' * bool(given)}"
    question += f"{as_given(chance.within, unit)}{given}"
    if chance.best is None:
        return f"{question} cannot be told from these records."
    if not chance.weibull or chance.best != chance.weibull.estimate:
        return f"{question} is {chance.best:.0%}, as observed among {chance.lasted:,}."
    bounds = f"{chance.weibull.low:.0%} to {chance.weibull.high:.0%}"
    beyond = ", but no record reaches that far" * (chance.waited >= group.curve.last)
    return f"{question} is {chance.best:.0%} ({bounds}){beyond}."


def estimates_table(group: DurationGroup, detail: bool = False) -> ResultTable:
    fit, level, resampled = group.fit, group.method.level, group.bootstrap
    assert fit
    rank = group.rank_fit.distribution if group.rank_fit else None
    rows: list[list[Any]] = [
        [
            name.capitalize(),
            *fit.bounds(lambda it, name=name: getattr(it, name), level),  # type: ignore[misc]
            getattr(fit, f"{name}_se"),
            getattr(resampled, f"{name}_se", None),
            getattr(rank, name, None),
        ]
        for name in ("shape", "scale")
    ]
    names = ["Estimate", "Low", "High", "Std. error", "Bootstrap error", "Rank regression"]
    fields = [Field("Parameter"), *(Field(it, max(3, decimals([fit.scale]) + 2)) for it in names)]
    return ResultTable(
        f"Weibull, with {level * 100:g}% bounds", fields, _finite(rows), None, detail
    )


def percentiles_table(
    group: DurationGroup, shares: Sequence[float], detail: bool = False
) -> ResultTable:
    curve, nothing = group.curve, (None, None, None)
    whole = not curve.survival.min(initial=1)
    rows: list[list[Any]] = [
        ["Mean", *(group.mean() or nothing), curve.restricted_mean() if whole else None]
    ]
    for share in shares:
        name = "Median" if share == 0.5 else f"{share * 100:g}% end within"
        rows.append([name, *(group.quantile(share) or nothing), curve.quantile(share)])
    rows = _finite(rows)
    places = decimals(row[1] or row[4] for row in rows)
    fields = [Field(group.measure.unit.capitalize() or group.measure.name)]
    fields += [Field(it, places) for it in ("Weibull", "Low", "High", "Observed")]
    return ResultTable("Mean and percentiles", fields, rows, None, detail)


def families_table(group: DurationGroup, detail: bool = False) -> ResultTable:
    fits = group.families.fits
    least = min((fit.aic for fit in fits.values()), default=0)
    rows: list[list[Any]] = [
        [
            name.capitalize(),
            fit.loglik,
            fit.aic - least,
            fit.distribution.median,
            fit.distribution.mean,
        ]
        for name, fit in sorted(fits.items(), key=lambda pair: pair[1].aic)
    ]
    rows = _finite(rows)
    rows += [
        [f"{name.capitalize()} (no estimate)", *[None] * 4] for name in group.families.failures
    ]
    places = decimals(row[3] for row in rows)
    fields = [Field("Family"), Field("Log-likelihood", 2), Field("AIC above the best", 1)]
    fields += [Field("Median", places), Field("Mean", places)]
    return ResultTable("Other distributions", fields, rows, None, detail)


def chances_table(chances: Sequence[Chance], detail: bool = False) -> ResultTable:
    fields = [Field("Having lasted"), Field("Ends within")]
    fields += [Field(it, 0, True) for it in ("Weibull", "Low", "High", "Observed")]
    rows = [
        [_tidy(it.waited), _tidy(it.within), *(it.weibull or [None] * 3), it.observed, it.lasted]
        for it in chances
    ]
    return ResultTable(
        "The chance of ending soon", [*fields, Field("Out of", 0)], rows, None, detail
    )


def _tidy(value: float) -> float:
    return int(value) if value == int(value) else value


def _finite(rows: list[list[Any]]) -> list[list[Any]]:
    return [[name, *map(finite, values)] for name, *values in rows]


def group_section(
    group: DurationGroup,
    shares: Sequence[float],
    chances: Sequence[Chance],
    asked: bool,
    detail: bool,
) -> Section:
    """`asked` says that the user chose the chances. With `detail`, tables are for the workbook."""
    sentences = [_summary(group), _shape(group), verdict_sentence(group), _validation(group)]
    sentences += [chance_sentence(group, it) for it in chances[: 4 * asked]]
    tables = [estimates_table(group, detail)] if group.fit else []
    if group.data.ended:
        tables += [percentiles_table(group, shares, detail), families_table(group, detail)]
        tables += [chances_table(chances, detail and not (asked and len(chances) > 4))] * bool(
            chances
        )
    return Section(group.name, list(filter(None, sentences)), [*tables, *group_plots(group)])
