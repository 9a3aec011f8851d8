"""Models of a fleet's daily mission-capable (MC) count, after Olwell.

The names exported here are public and stable. The modules behind them are not.
"""

from .chain import Chain
from .estimate import ChainFit, Effect, fit_chain
from .forecast import fit_forecaster
from .history import Factor, History, NoEstimateError
from .scoring import Backtest, backtest

__all__ = [
    "Backtest",
    "Chain",
    "ChainFit",
    "Effect",
    "Factor",
    "History",
    "NoEstimateError",
    "backtest",
    "fit_chain",
    "fit_forecaster",
]
