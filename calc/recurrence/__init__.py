"""Repairable items, which fail again and again: trend tests, recurrence models and regression.

The names exported here are public and stable. The modules behind them are not.
"""

from .comparison import Comparison, compare_groups
from .cox import CoxFit, fit_cox
from .histories import Gaps, Histories, NoEstimateError
from .mcf import MeanCumulative, mean_cumulative
from .power_law import FitTest, PowerLaw, fit_power_law
from .trend import Correlogram, TrendTest, correlogram, laplace, lewis_robinson
from .workload import Workload, expected_failures

__all__ = [
    "Comparison",
    "Correlogram",
    "CoxFit",
    "FitTest",
    "Gaps",
    "Histories",
    "MeanCumulative",
    "NoEstimateError",
    "PowerLaw",
    "TrendTest",
    "Workload",
    "compare_groups",
    "correlogram",
    "expected_failures",
    "fit_cox",
    "fit_power_law",
    "laplace",
    "lewis_robinson",
    "mean_cumulative",
]
