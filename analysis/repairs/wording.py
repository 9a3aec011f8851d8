"""Lengths of time and test results, in words and for JSON."""

import math
from collections.abc import Iterable
from typing import Any

from ...calc.lifetimes.weibull import Bounds
from ..words import rough


def finite(value: Any) -> float | None:
    """JSON and cells have no infinity and no NaN."""
    return float(value) if value is not None and math.isfinite(value) else None


def bounds_data(bounds: Bounds | None) -> dict[str, float | None] | None:
    return bounds and {key: finite(value) for key, value in bounds._asdict().items()}


def decimals(values: Iterable[float | None]) -> int:
    """Enough places to give the least of these two figures, and at least one place below 100."""
    least = min((value for value in values if value), default=1)
    return 0 if least >= 100 else min(max(1, 1 - math.floor(math.log10(least))), 12)


def figure(value: float) -> str:
    """To three significant figures."""
    if not math.isfinite(value):
        return "no limit"
    return f"{float(f'{value:.3g}'):,.0f}" if 1000 <= abs(value) < 1e12 else f"{value:.3g}"


def length(value: float, unit: str) -> str:
    """ "12 days", or below a day, "5 hours". In the user's own unit it is a bare figure."""
    if not unit or not value < 1e6:
        return f"{figure(value)} {unit * math.isfinite(value)}".strip()
    if unit == "days" and 0 < value < 0.95:
        value, unit = (value * 24, "hours") if value * 24 >= 0.95 else (value * 1440, "minutes")
    text = f"{value:.1f}".removesuffix(".0") if 3 <= value < 10 else rough(value)
    return f"{text} {unit.removesuffix('s') if text == '1' else unit}"


def as_given(value: float, unit: str) -> str:
    return f"{value:,.10g} {unit.removesuffix('s') if value == 1 else unit}".strip()


def p_text(value: float | None) -> str:
    return "not tested" if value is None else "p < 0.001" if value < 0.001 else f"p = {value:.3f}"


def points(gap: float) -> str:
    text = rough(100 * gap)
    return f"{text} point{'s' * (text != '1')}"
