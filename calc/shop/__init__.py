"""The AMES simulation of a fleet and its maintenance shop (Gold and others, 1980).

Describe a `Scenario`, then `simulate` it, `compare` courses of action, or `size_staff`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .scenario import Component, Mission, Multipliers, Policy, Scenario, Service, Shift, Task
from .terms import Basis, Order
from .times import Time

if TYPE_CHECKING:
    from .courses import Comparison, Course, compare
    from .outcome import Estimate, Outcome
    from .replication import Runs, simulate
    from .staffing import Staffing, size_staff

__all__ = [
    "Basis",
    "Comparison",
    "Component",
    "Course",
    "Estimate",
    "Mission",
    "Multipliers",
    "Order",
    "Outcome",
    "Policy",
    "Runs",
    "Scenario",
    "Service",
    "Shift",
    "Staffing",
    "Task",
    "Time",
    "compare",
    "simulate",
    "size_staff",
]


def __getattr__(name: str) -> Any:
    """What runs a scenario loads numba, which describing or checking one has no need of."""
    for module in ("outcome", "replication", "courses", "staffing") if name in __all__ else ():
        if found := getattr(import_module(f".{module}", __name__), name, None):
            return found
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
