"""Page one's chart, as SVG: the fleet's history and its forecast."""

import numpy as np
from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ..analysis import words
from ..analysis.briefing.contents import FleetBrief
from ..analysis.forecast.outlook import Outlook
from ..workbook import days
from ..workbook.writing.book import GREY, INK, NAVY
from .canvas import Hover, as_svg, canvas, day_axis
from .drawing import BAND, FIELD, GOAL, SERVICE
from .measure import text_width


def outlook_chart(fleet: FleetBrief, width: float, height: float, hover: bool = False) -> Markup:
    """History and forecast band, with the goal, the training events and the services."""
    subject, outlook = fleet.subject, fleet.outlook
    first, last = fleet.charted_days[0], fleet.charted_days[-1]
    history = subject.history.between(first, subject.last_day)
    label = f"Goal: {subject.needed:,}"
    margins = 18 + 5 * len(str(subject.on_hand)), 20, max(text_width(label, 10.5) + 7, 50), 16
    with canvas(width, height, margins) as axes:
        marker = "o" if len(history.days) < 12 or len(history.days) < history.span else ""
        axes.plot(history.days, history.mc, color=INK, linewidth=1.6, marker=marker, markersize=2.5)
        axes.plot(subject.last_day, subject.mc, "o", color=INK, markersize=6, zorder=5)
        needed = subject.needed_of(history.on_hand)
        goal = [first - 0.5, *history.days, last + 0.5], [needed[0], *needed, needed[-1]]
        axes.step(*goal, where="mid", color=GOAL, linewidth=1.1, dashes=(5, 3))
        lowest, top = min(history.mc.min(), needed.min()), history.on_hand.max()
        if outlook:
            _draw_forecast(axes, outlook)
            lowest = min(lowest, outlook.band[0].min())
        room = max(top - lowest, min(top, 4))
        axes.set_ylim(max(top - 1.15 * room, -0.06 * room), top + 0.05 * room)
        axes.yaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
        axes.annotate(
            label,
            (last + 0.5, subject.needed),
            (4, 0),
            textcoords="offset points",
            va="center",
            color=GOAL,
            annotation_clip=False,
        )
        day_axis(axes, first, last, subject.today)
        _draw_plans(axes, fleet, first, last)
        return as_svg(axes, _tips(fleet) if hover else ())


def _tips(fleet: FleetBrief) -> Hover:
    history = fleet.subject.history.between(fleet.charted_days[0], fleet.subject.last_day)
    counts = zip(history.days.tolist(), history.mc, history.on_hand, strict=True)
    tips = [
        (day, f"{days.label(day)}\n{mc} of {held} {fleet.subject.state}")
        for day, mc, held in counts
    ]
    for row in fleet.outlook.day_rows() if fleet.outlook else ():
        day = fleet.subject.today + row["day"]
        expected = f"Expect {words.between(row['low'], row['high'])}"
        chance = f"Chance of the goal: {words.chance(row['p_goal'])}"
        tips.append((day, "\n".join([days.label(day), expected, chance])))
    return tips


def _draw_forecast(axes: Axes, outlook: Outlook) -> None:
    subject = outlook.subject
    ahead = subject.today + np.arange(1, outlook.length + 1)
    low, high = outlook.band
    edges = np.r_[ahead - 0.5, ahead[-1] + 0.5]
    axes.stairs(high, edges, baseline=low, fill=True, color=BAND, linewidth=0, zorder=1.5)
    line = ahead, outlook.mean
    if not outlook.status.age:
        line = np.r_[subject.today, ahead], np.r_[subject.mc, outlook.mean]
    axes.plot(*line, color=NAVY, linewidth=1.8, dashes=(1, 1.6), dash_capstyle="round")
    if outlook.key_day <= ahead[-1]:
        at = outlook.key_day - subject.today - 1
        axes.plot([outlook.key_day] * 2, [low[at], high[at]], color=NAVY, linewidth=1.2)
        axes.plot(outlook.key_day, outlook.mean[at], "D", color=NAVY, markersize=6.5, zorder=5)


def _draw_plans(axes: Axes, fleet: FleetBrief, first: int, last: int) -> None:
    """Shade each spell in the field, and put a bar over each of services.

    As many are named as have room, the next one first.
    """
    subject, above = fleet.subject, axes.get_xaxis_transform()
    days_a_letter = (last - first + 1) / (axes.bbox.width * 72 / axes.figure.dpi / 4.2)
    taken: list[tuple[float, float]] = []
    spells = [(it, GREY) for it in subject.field_spells(first, last)]
    spells += [(it, SERVICE) for it in fleet.service_spells]
    for spell, colour in sorted(spells, key=lambda it: (it[0].end <= subject.today, it[0].start)):
        edges = spell.start - 0.5, spell.end + 0.5
        if colour == SERVICE:
            axes.axvspan(*edges, ymin=0.975, color=SERVICE, linewidth=0, zorder=1.6)
        else:
            axes.axvspan(*edges, color=FIELD, linewidth=0, zorder=0)
        name = spell.name if len(spell.name) <= 26 else f"{spell.name[:20]}…{spell.name[-5:]}"
        half = days_a_letter * (len(name) + 2) / 2
        middle = min(
            max((spell.start + spell.end) / 2, first + half), last + 6 * days_a_letter - half
        )
        if name and all(middle + half < start or middle - half > end for start, end in taken):
            taken.append((middle - half, middle + half))
            axes.text(middle, 1.02, name, transform=above, ha="center", color=colour, fontsize=10)
