"""An error rate as a sentence and a table give it."""

from ...calc.shop.errors import Share
from ..findings import Field


def rate_text(it: Share) -> str:
    return f"{it.rate:.1%} (95% interval {it.low:.1%} to {it.high:.1%})"


def rate_fields(name: str) -> list[Field]:
    return [Field(header, 1, percent=True) for header in (name, "Low", "High")]


def rate_cells(it: Share | None) -> tuple[float | None, ...]:
    """To go under `rate_fields`. A rate that the records cannot show is blank, and never zero."""
    return it[:3] if it else (None,) * 3
