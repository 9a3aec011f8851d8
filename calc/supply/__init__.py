"""Supply times by part, the critical index and stock levels, after Hartmann.

The names exported here are public and stable. The modules behind them are not.
"""

from .stock import StockLevel, stock_level
from .waits import SupplyTimes, critical_index, supply_times

__all__ = ["StockLevel", "SupplyTimes", "critical_index", "stock_level", "supply_times"]
