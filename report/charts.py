"""The briefing's charts, as SVG. Each reads in grey: marks differ in shape, not only in hue."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import matplotlib
import numpy as np
from markupsafe import Markup
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ..analysis.briefing import FleetBrief
from ..analysis.fit import Estimates
from ..analysis.forecast import Outlook
from ..workbook import days
from ..workbook.writing.book import GREY, INK, NAVY, RULE
from . import typeface

_BAND, _FIELD, _GOAL = "#C3D5EA", "#EFE9DA", "#9A3B12"
_PAST_DAYS = 60
_STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",
    "svg.hashsalt": "readiness",
    "text.parse_math": False,
    "font.family": "Source Sans Pro",
    "font.size": 10.5,
    "text.color": INK,
    "axes.edgecolor": RULE,
    "axes.labelcolor": GREY,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.spines.left": False,
    "axes.grid": True,
    "axes.grid.axis": "y",
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#E4E8ED",
    "grid.linewidth": 0.6,
    "xtick.color": RULE,
    "xtick.labelcolor": GREY,
    "ytick.labelcolor": GREY,
    "ytick.left": False,
}


@cache
def _load_typeface() -> None:
    font_manager.fontManager.addfont(typeface.FILES[400])


@contextmanager
def _canvas(
    width: float, height: float, margins: tuple[float, float, float, float]
) -> Iterator[Axes]:
    """Axes on a figure, both in points, with left, bottom, right and top margins."""
    _load_typeface()
    left, bottom, right, top = margins
    defaults: dict[Any, Any] = {
        key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"
    }
    with matplotlib.rc_context(defaults | _STYLE), warnings.catch_warnings():
        # The PDF engine sets the text, and finds any letter that the typeface lacks.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=(width / 72, height / 72))
        box = left / width, bottom / height, 1 - (left + right) / width, 1 - (bottom + top) / height
        yield figure.add_axes(box)


def _svg(axes: Axes) -> Markup:
    stream = io.StringIO()
    figure = axes.get_figure(root=True)
    assert figure
    blank = dict.fromkeys(("Creator", "Date", "Format", "Type"))
    figure.savefig(stream, format="svg", transparent=True, metadata=blank)
    svg = stream.getvalue()
    svg = re.sub(
        r"<defs>\s*<style.*?</defs>", "", svg[svg.index("<svg") :], count=1, flags=re.DOTALL
    )
    # matplotlib has escaped every label.
    return Markup(
        svg.replace("font-family: 'Source Sans Pro'", f"font-family: '{typeface.FAMILY}'")
    )


def _day_axis(axes: Axes, first: int, last: int, anchor: int) -> None:
    """Ticks at whole weeks from `anchor`."""
    span = last - first
    step = 1 if span <= 8 else 7 * -(-span // 63)
    ticks = [day for day in range(first, last + 1) if (day - anchor) % step == 0]
    if days.is_date(first) and span > 300:
        labels = [f"{days.label(day).split(maxsplit=1)[1]}" for day in ticks]
    else:
        labels = [days.label(day, year=False).replace("day", "Day") for day in ticks]
    axes.set_xticks(ticks, labels)
    axes.set_xlim(first - 0.5, last + 0.5)


def outlook_chart(fleet: FleetBrief, width: float, height: float) -> Markup:
    """History and forecast band, with the goal and the training events."""
    subject, outlook = fleet.subject, fleet.outlook
    history = subject.history
    history = history.between(subject.last_day - _PAST_DAYS, subject.last_day)
    first = int(history.days[0])
    last = subject.today + (outlook.length if outlook else 0)
    with _canvas(width, height, (18 + 5 * len(str(subject.on_hand)), 20, 50, 16)) as axes:
        marker = "o" if len(history.days) < 12 or len(history.days) < history.span else ""
        axes.plot(history.days, history.mc, color=INK, linewidth=1.6, marker=marker, markersize=2.5)
        axes.plot(subject.last_day, subject.mc, "o", color=INK, markersize=6, zorder=5)
        needed = subject.needed_of(history.on_hand)
        goal = [first - 0.5, *history.days, last + 0.5], [needed[0], *needed, needed[-1]]
        axes.step(*goal, where="mid", color=_GOAL, linewidth=1.1, dashes=(5, 3))
        lowest, top = min(history.mc.min(), needed.min()), history.on_hand.max()
        if outlook:
            _draw_forecast(axes, outlook)
            lowest = min(lowest, outlook.band[0].min())
        room = max(top - lowest, min(top, 4))
        axes.set_ylim(max(top - 1.15 * room, -0.06 * room), top + 0.05 * room)
        axes.yaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
        axes.annotate(
            f"Goal: {subject.needed:,}",
            (last + 0.5, subject.needed),
            (4, 0),
            textcoords="offset points",
            va="center",
            color=_GOAL,
            annotation_clip=False,
        )
        _day_axis(axes, first, last, subject.today)
        _draw_field(axes, fleet, first, last)
        return _svg(axes)


def _draw_forecast(axes: Axes, outlook: Outlook) -> None:
    subject = outlook.subject
    ahead = subject.today + np.arange(1, outlook.length + 1)
    low, high = outlook.band
    edges = np.r_[ahead - 0.5, ahead[-1] + 0.5]
    axes.stairs(high, edges, baseline=low, fill=True, color=_BAND, linewidth=0, zorder=1.5)
    joined = not outlook.status.age
    line = np.r_[[subject.today] * joined, ahead], np.r_[[subject.mc] * joined, outlook.mean]
    axes.plot(*line, color=NAVY, linewidth=1.8, dashes=(1, 1.6), dash_capstyle="round")
    if outlook.key_day <= ahead[-1]:
        at = outlook.key_day - subject.today - 1
        axes.plot([outlook.key_day] * 2, [low[at], high[at]], color=NAVY, linewidth=1.2)
        axes.plot(outlook.key_day, outlook.mean[at], "D", color=NAVY, markersize=6.5, zorder=5)


def _draw_field(axes: Axes, fleet: FleetBrief, first: int, last: int) -> None:
    """Shade each spell in the field, and name as many as have room, the next one first."""
    subject = fleet.subject
    days_a_letter = (last - first + 1) / 105
    taken: list[tuple[float, float]] = []
    for spell in sorted(
        subject.field_spells(first, last), key=lambda it: (it.end <= subject.today, it.start)
    ):
        axes.axvspan(spell.start - 0.5, spell.end + 0.5, color=_FIELD, linewidth=0, zorder=0)
        name = spell.name if len(spell.name) <= 26 else f"{spell.name[:25]}…"
        half = days_a_letter * (len(name) + 2) / 2
        middle = min(
            max((spell.start + spell.end) / 2, first + half), last + 6 * days_a_letter - half
        )
        if name and all(middle + half < start or middle - half > end for start, end in taken):
            taken.append((middle - half, middle + half))
            above = axes.get_xaxis_transform()
            axes.text(middle, 1.02, name, transform=above, ha="center", color=GREY, fontsize=10)


def key_day_chart(outlook: Outlook, width: float, height: float) -> Markup:
    """The chance of each count on the key day. Solid bars meet the goal."""
    pmf, needed = outlook.key_pmf, outlook.subject.needed
    likely = np.flatnonzero(pmf > pmf.max() / 150)
    shown = np.arange(likely[0], likely[-1] + 1)
    with _canvas(width, height, (34, 34, 6, 8)) as axes:
        for side, colour in ((shown[shown < needed], _BAND), (shown[shown >= needed], NAVY)):
            if len(shown) <= 60:
                axes.bar(side, 100 * pmf[side], 0.82, color=colour)
            elif len(side):
                axes.stairs(
                    100 * pmf[side], np.r_[side, side[-1] + 1] - 0.5, fill=True, color=colour
                )
        axes.xaxis.set_major_locator(MaxNLocator(12, integer=True, min_n_ticks=1))
        axes.set_xlim(shown[0] - 0.6, shown[-1] + 0.6)
        axes.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
        axes.yaxis.set_major_formatter("{x:g}%")
        axes.set_xlabel(f"Number mission capable. Dark bars meet the goal of {needed:,}.")
        return _svg(axes)


def residual_chart(estimates: Estimates, width: float, height: float) -> Markup:
    fit = estimates.fit
    with _canvas(width, height, (30, 20, 24, 6)) as axes:
        stems = np.c_[np.zeros(len(fit.days)), fit.residuals, np.zeros(len(fit.days))]
        thickness = min(3.0, 0.6 * width / (fit.days[-1] - fit.days[0]))
        axes.plot(
            np.repeat(fit.days, 3),
            np.where([1, 1, 0], stems, np.nan).ravel(),
            color=NAVY,
            linewidth=max(thickness, 0.4),
            solid_capstyle="butt",
        )
        axes.axhline(0, color=GREY, linewidth=0.6)
        axes.yaxis.set_major_locator(MaxNLocator(4, integer=True, symmetric=True))
        _day_axis(axes, int(fit.days[0]), int(fit.days[-1]), int(fit.days[-1]))
        return _svg(axes)
