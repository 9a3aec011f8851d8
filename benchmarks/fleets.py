"""The default forecast on fleets of many kinds, with and without what the shop knows."""

from collections.abc import Iterator

from ._scoring import Case, score
from .harness import Figure, Report

_PARTS = Case("synthetic/parts", orders=True)
_CASES = (
    ("Escalators, from counts", Case("metro"), None),
    ("Escalators, from orders", Case("metro", orders=True), None),
    ("Escalators, from 14 days of orders", Case("metro", orders=True, history=14), 0.04),
    ("Escalators in fours, from 30 counts", Case("metro", size=4, history=30, step=60), 0.04),
    ("Reactors, from orders", Case("reactors", orders=True), 0),
    ("Synthetic Monday inspections, from counts", Case("synthetic/monday"), 0.18),
    ("Synthetic groundings, from counts", Case("synthetic/grounding"), 0.02),
    ("Synthetic waits for parts, from orders", _PARTS, None),
    ("The same, with rough dates (hindsight)", _PARTS._replace(dates="rough"), 0.11),
    (
        "Synthetic services, from orders and their calendar (hindsight)",
        Case("synthetic/services", orders=True, services=True),
        0.55,
    ),
)
_NOISE = (
    ("Waits for parts, with those dates shuffled among the jobs", "shuffled"),
    ("Waits for parts, with dates drawn evenly from the next 30 days", "random"),
)


def run() -> Report:
    method = (
        "Each fleet is forecast through the command line from every fifth day (in fours, every "
        "60th) from day 90, on the past alone. Skill is the gain in ranked probability score over "
        "the better of persistence and climatology, averaged over 1, 7, 14 and 30 days. The "
        "escalators are the Washington Metro's. The reactors are those of the US in 1999 and in "
        "2024 to 2025, from the Nuclear Regulatory Commission's daily reports. Each synthetic set "
        "is six fleets of 58 over 540 days. **All of these were in view while the forecast was "
        "developed**, so expect less on another fleet. The reactors' skill comes from following "
        "their seasonal waves, which was added with them in view. The hindsight rows show what "
        "such knowledge is worth, and not what a unit will get: the calendar lists the next 30 "
        "days' services as they turned out, and 70% of open orders have a date that is 30% too "
        "soon in the median and out by a factor of two. That error is assumed, and is close to "
        "the forecast's own prior. The check for meaningless dates was built with both kinds of "
        "noise in view. A target is also missed if the 80% band holds under 75% or over "
        "85%, or if any forecast is refused."
    )
    return Report("Forecasts on many fleets", method, list(_figures()))


def _figures() -> Iterator[Figure]:
    skills = {}
    for what, case, least in _CASES:
        found = score(case)
        skills[case], measured = found.skill, f"{found.skill:.1%}; {found.band}"
        if least is None:
            yield Figure(what, measured)
        else:
            met = found.skill >= least and 0.75 <= found.coverage <= 0.85 and not found.refused
            yield Figure(what, measured, f"at least {least:.0%}", met)
    for what, kind in _NOISE:
        skill = score(_PARTS._replace(dates=kind)).skill
        change = skill - skills[_PARTS]
        measured = f"{skill:.1%}, or {100 * change:+.1f} points"
        yield Figure(what, measured, "costs under 2 points", change > -0.02)
