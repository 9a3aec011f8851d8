"""A censored Weibull fit against four peers, and how often its bounds hold the truth."""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from readiness.calc.lifetimes import Lifetimes, Weibull, fit_weibull

from .harness import Figure, Report, best_times

TRUTH = Weibull(0.886, 29.692)
TARGETS = {100: 40, 4_000: 40, 100_000: 5}
SAMPLES = 4_000
_QUANTITIES: dict[str, Callable[[Weibull], Any]] = {
    "shape": lambda it: it.shape,
    "scale": lambda it: it.scale,
    "mean": lambda it: it.mean,
    "median": lambda it: it.median,
    "90th percentile": lambda it: it.quantile(0.9),
}


def _sample(rng: np.random.Generator, n: int, longest_watch: float = 120) -> tuple[Any, Any]:
    times, watched = TRUTH.scale * rng.weibull(TRUTH.shape, n), rng.uniform(0, longest_watch, n)
    return np.minimum(times, watched), times <= watched


def _ours(times: Any, failed: Any) -> tuple[float, float]:
    fit = fit_weibull(Lifetimes.of(times, failed))
    return fit.shape, fit.scale


def _scipy(times: Any, failed: Any) -> tuple[float, float]:
    from scipy import stats

    return stats.weibull_min.fit(stats.CensoredData.right_censored(times, ~failed), floc=0)[::2]


def _lifelines(times: Any, failed: Any) -> tuple[float, float]:
    from lifelines import WeibullFitter

    fit = WeibullFitter().fit(times, failed)
    return fit.rho_, fit.lambda_


def _surpyval(times: Any, failed: Any) -> tuple[float, float]:
    import surpyval

    return surpyval.Weibull.fit(times, c=(~failed).astype(int)).params[::-1]


def _reliability(times: Any, failed: Any) -> tuple[float, float]:
    from reliability.Fitters import Fit_Weibull_2P

    quiet = {"show_probability_plot": False, "print_results": False}
    fit = Fit_Weibull_2P(times[failed], times[~failed], **quiet)
    return fit.beta, fit.alpha


PEERS = {
    "scipy": _scipy,
    "lifelines": _lifelines,
    "surpyval": _surpyval,
    "reliability": _reliability,
}


def _speed(n: int) -> list[Figure]:
    data = _sample(np.random.default_rng(n), n)
    calls = max(1, 50_000 // (n + 200))
    works = [partial(peer, *data) for peer in PEERS.values()]
    ours, *theirs = best_times(
        lambda: [_ours(*data) for _ in range(calls)], *works, repeats=1 if n > 10_000 else 5
    )
    ours, fastest = ours / calls, int(np.argmin(theirs))
    ratio = theirs[fastest] / ours
    gap = max(np.abs(np.divide(_ours(*data), it(*data)) - 1).max() for it in (_scipy, _lifelines))
    return [
        Figure(
            f"Fit with standard errors, n = {n:,}",
            f"{ours * 1e3:.3f} ms: {ratio:,.0f} times as fast as {list(PEERS)[fastest]}",
            f"{TARGETS[n]} times the fastest peer",
            ratio >= TARGETS[n],
        ),
        Figure("Largest relative gap to scipy and lifelines", f"{gap:.0e}", "1e-4", gap <= 1e-4),
    ]


def _coverage(name: str, longest_watch: float) -> Figure:
    rng, held = np.random.default_rng(30), np.zeros(len(_QUANTITIES))
    for _ in range(SAMPLES):
        fit = fit_weibull(Lifetimes.of(*_sample(rng, 30, longest_watch)))
        bounds = ((fit.bounds(it), it(TRUTH)) for it in _QUANTITIES.values())
        held += [found.low <= truth <= found.high for found, truth in bounds]
    shares = held / SAMPLES
    text = ", ".join(f"{it} {share:.1%}" for it, share in zip(_QUANTITIES, shares, strict=True))
    met = bool(((shares >= 0.93) & (shares <= 0.97)).all())
    return Figure(f"95% bounds at n = 30, {name}", text, "93 to 97%", met)


def run() -> Report:
    with warnings.catch_warnings(action="ignore"):
        figures = [figure for n in TARGETS for figure in _speed(n)]
    figures += [_coverage("none censored", 1e12), _coverage("a quarter censored", 120)]
    return Report(
        "Weibull fits",
        "Synthetic samples from Hartmann's supply-time fit, a quarter of them right-censored. Each "
        "library starts from the same two arrays. The peers are scipy (which gives no standard "
        "errors), lifelines, surpyval and reliability. Coverage is of the profile-likelihood "
        f"bounds over {SAMPLES:,} samples, so each figure is good to about 0.7 points.",
        figures,
    )
