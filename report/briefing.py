"""Lay the briefing out from its templates."""

from functools import cache
from typing import Any

from jinja2 import PackageLoader, StrictUndefined
from jinja2.sandbox import ImmutableSandboxedEnvironment
from markupsafe import Markup

from .. import __version__
from ..analysis.briefing import Briefing, FleetBrief
from ..analysis.rollup import RollUp
from ..workbook import days
from . import charts, typeface

_SPARK_DAYS = 30


def briefing_html(briefing: Briefing) -> str:
    template = _environment().get_template("briefing.html")
    rollup = RollUp(briefing) if len(briefing.fleets) > 1 else None
    return template.render(briefing=briefing, rollup=rollup)


@cache
def _environment() -> ImmutableSandboxedEnvironment:
    environment = ImmutableSandboxedEnvironment(
        loader=PackageLoader("readiness.templates", ""),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        css_string=_css_string,
        shorten=_shorten,
        day=days.label,
        span=lambda span: days.span_label(span[0], span[1], year=False),
    )
    environment.globals.update(
        version=__version__,
        family=typeface.FAMILY,
        outlook_chart=charts.outlook_chart,
        key_day_chart=charts.key_day_chart,
        residual_chart=charts.residual_chart,
        sparkline=_sparkline,
    )
    return environment


def _css_string(text: str) -> Markup:
    """A quoted CSS string that no text can break out of."""
    escaped = "".join(letter if letter.isalnum() else f"\\{ord(letter):06x} " for letter in text)
    return Markup(f'"{escaped}"')


def _shorten(text: str, length: int) -> str:
    """Cut from the middle, since names most often differ at their ends."""
    if len(text) <= length:
        return text
    head = (length - 1) // 2
    return f"{text[:head].rstrip()}…{text[head + 1 - length :].lstrip()}"


def _sparkline(fleet: FleetBrief, width: float, height: float) -> dict[str, Any]:
    """Points for a month of history and a month of forecast band."""
    subject, outlook = fleet.subject, fleet.outlook
    history = subject.history
    recent = history.days >= subject.today - _SPARK_DAYS
    past = list(
        zip(
            history.days[recent] - subject.today,
            (history.mc / history.on_hand)[recent],
            strict=True,
        )
    )
    band = []
    if outlook:
        low, high = (
            list(enumerate(side[:_SPARK_DAYS] / subject.on_hand, 1)) for side in outlook.band
        )
        band = low + high[::-1]
    goal = [(day, subject.needed / subject.on_hand) for day in (-_SPARK_DAYS, _SPARK_DAYS)]
    floor = min(0.9, *(rate for _, rate in past + band + goal))

    def points(pairs: list[Any]) -> str:
        return " ".join(
            f"{width * (day + _SPARK_DAYS) / (2 * _SPARK_DAYS):.1f},"
            f"{1 + (height - 2) * (1 - rate) / (1 - floor):.1f}"
            for day, rate in pairs
        )

    return {"past": points(past), "band": points(band), "goal": points(goal)}
