"""Distributions of durations that may be censored, after Hartmann.

The names exported here are public and stable. The modules behind them are not.
"""

from .distributions import Gamma, Lognormal, Weibull
from .empirical import Curve, kaplan_meier, plot_points, rank_regression
from .rivals import Fit, fit_exponential, fit_gamma, fit_lognormal
from .sample import Lifetimes, NoFitError
from .weibull import WeibullFit, fit_weibull

__all__ = [
    "Curve",
    "Fit",
    "Gamma",
    "Lifetimes",
    "Lognormal",
    "NoFitError",
    "Weibull",
    "WeibullFit",
    "fit_exponential",
    "fit_gamma",
    "fit_lognormal",
    "fit_weibull",
    "kaplan_meier",
    "plot_points",
    "rank_regression",
]
